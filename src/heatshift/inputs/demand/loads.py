"""A demand as the sum of its parts."""

from collections import defaultdict
from typing import Any

import numpy as np

from heatshift.arrays import Array
from heatshift.caveats import NOTE, SERIOUS, warn
from heatshift.errors import Faults
from heatshift.inputs.period import in_years, time_grid
from heatshift.inputs.resolver import Resolver, memoised
from heatshift.inputs.series import series
from heatshift.scenario.buildings import Building
from heatshift.scenario.demand import BuildingSchedule, ConstantPart, HeatModel, Part, Scheme, StandardProfile

KEY = "demand.heat_mw"
_LIKE_A_SERIES = 12  # plain numbers in a list


def heat_demand(resolver: Resolver) -> Array:
    """`demand.heat_mw` as it is stated: with its parts' own losses, and with or without the network's."""
    return total_load(resolver, resolver.get(KEY), KEY)


@memoised
def own_loss(resolver: Resolver) -> Array:
    """What the parts' own pipes, risers and heat interface units take of `heat_demand`."""
    return np.sum(part_losses(resolver, resolver.get(KEY), KEY), axis=0)


def electricity_demand(resolver: Resolver) -> Array | None:
    spec = resolver.get("demand.electricity_mw")
    return None if spec is None else total_load(resolver, spec, "demand.electricity_mw")


@memoised
def total_load(resolver: Resolver, spec: Any, key: str) -> Array:
    """A series, a demand model or a list of parts, in MW."""
    return np.sum(part_loads(resolver, spec, key), axis=0)


def parts_of(spec: Any, key: str) -> dict[str, Any]:
    """The parts of a demand by their keys; one series is its own only part."""
    return {f"{key}.{index}": part for index, part in enumerate(spec)} if isinstance(spec, tuple) else {key: spec}


def part_loads(resolver: Resolver, spec: Any, key: str) -> list[Array]:
    """Each part's load, with its own losses."""
    loads, faults = [], Faults()
    grid = time_grid(resolver)  # a fault in the period belongs to no part
    parts = phases_by_part(resolver, spec, key, faults)
    _warn_of_list_as_series(spec, key)
    dwellings = scheme_dwellings(resolver, parts)
    for own_key, phases in parts.items():
        with faults.at(own_key):
            loads.append(sum((_load(resolver, each, own_key, dwellings) for each in phases), np.zeros(grid.steps)))
        _warn_of_unconnected(resolver, phases, own_key)
    faults.raise_any()
    return loads


def part_losses(resolver: Resolver, spec: Any, key: str) -> list[Array]:
    """The loss within each of `part_loads`."""
    losses = []
    for own_key, phases in phases_by_part(resolver, spec, key, Faults()).items():
        losses.append(np.zeros(time_grid(resolver).steps))
        for phase in (each for each in phases if isinstance(each, Scheme) and each != each.without_losses()):
            scaled = scaled_by_the_year(resolver, phase, own_key)
            gross, net = (series(resolver, each, own_key, "MW") for each in (scaled, scaled.without_losses()))
            losses[-1] += (gross - net) * connected(resolver, phase)
    return losses


def phases_by_part(resolver: Resolver, spec: Any, key: str, faults: Faults) -> dict[str, list[Any]]:
    """Each part as loads that are connected all at once. Only a schedule of buildings has more than one."""
    phases = {}
    for own_key, part in parts_of(spec, key).items():
        with faults.at(own_key):
            phases[own_key] = _phases(resolver, part) if isinstance(part, BuildingSchedule) else [part]
    return phases


def _phases(resolver: Resolver, spec: BuildingSchedule) -> list[Any]:
    from heatshift.inputs.demand.schedule import buildings_of

    rows = defaultdict[tuple[int | None, int | None], list[Building]](list)
    for row in buildings_of(resolver, spec):
        firsts, lasts = (
            filter(None, (getattr(row, name), getattr(spec, name))) for name in ("from_year", "until_year")
        )
        rows[max(firsts, default=None), min(lasts, default=None)].append(row)
    inline = {"file": None, "offset": 0}
    phases: list[Any] = [
        spec.model_copy(update=inline | {"buildings": tuple(own), "from_year": first, "until_year": last})
        for (first, last), own in rows.items()
    ]
    steady = ConstantPart(value=spec.offset, by_year=spec.by_year, from_year=spec.from_year, until_year=spec.until_year)
    return phases + [steady] * bool(spec.offset)


def scheme_dwellings(resolver: Resolver, parts: dict[str, list[Any]]) -> Array:
    """The dwellings that are connected in each step, over which their heating is diversified."""
    schemes = [phase for phases in parts.values() for phase in phases if isinstance(phase, Scheme)]
    dwellings = np.zeros(time_grid(resolver).steps)
    for each in schemes:
        dwellings += each.dwelling_count * connected(resolver, each)
    return dwellings


def diversified(phase: Any, dwellings: float) -> Any:
    if isinstance(phase, Scheme) and phase.dwelling_count and phase.diversity_dwellings is None and dwellings:
        return phase.model_copy(update={"diversity_dwellings": float(dwellings)})
    return phase


def _load(resolver: Resolver, phase: Any, key: str, dwellings: Array) -> Array:
    def among(count: float) -> Array:
        return series(resolver, scaled_by_the_year(resolver, diversified(phase, count), key), key, "MW", 0)

    if not isinstance(phase, Scheme):
        return among(0) * connected(resolver, phase)
    loads = [among(count) * (dwellings == count) for count in np.unique(dwellings)]
    return np.sum(loads, axis=0) * connected(resolver, phase)


def connected(resolver: Resolver, part: Any) -> Array | float:
    """1 in the steps of the part's years, and else 0."""
    if not isinstance(part, Part) or not (part.from_year or part.until_year):
        return 1.0
    return in_years(resolver, part.from_year, part.until_year).astype(float)


def connection_years(resolver: Resolver, spec: Any, key: str) -> set[int]:
    """The first year with, and the first without, each part of a demand and each row of its schedules."""
    phases = (phase for own in phases_by_part(resolver, spec, key, Faults()).values() for phase in own)
    dated = [phase for phase in phases if isinstance(phase, Part)]
    return {year for each in dated for year in (each.from_year, each.until_year and each.until_year + 1) if year}


def _warn_of_list_as_series(spec: Any, key: str) -> None:
    if isinstance(spec, tuple) and len(spec) >= _LIKE_A_SERIES and all(isinstance(part, float) for part in spec):
        warn(
            "list_added_up",
            "{key} is a list of {count:,} numbers, so they are added up to a steady {mw:amount} MW. For a value in "
            "each step, give a file, or in Python a numpy array.",
            key=key,
            severity=SERIOUS,
            count=len(spec),
            mw=sum(spec),
        )


def _warn_of_unconnected(resolver: Resolver, phases: list[Any], key: str) -> None:
    absent = [phase for phase in phases if not np.any(connected(resolver, phase))]
    if not absent or resolver.year is not None:
        return
    if len(absent) == len(phases):
        warn("not_connected", "{key} is not connected in the period, so it adds no load there.", key=key, severity=NOTE)
    else:
        rows = sum(len(phase.buildings) for phase in absent if isinstance(phase, BuildingSchedule))
        wording = "{key}: this period leaves out {rows:,} of the list's rows, which are connected in other years."
        warn("rows_not_connected", wording, key=key, severity=NOTE, rows=rows)


def scaled_by_the_year(resolver: Resolver, spec: Any, key: str) -> Any:
    if not isinstance(spec, HeatModel | StandardProfile) or spec.scale_to_mwh is None:
        return spec
    from heatshift.inputs.demand.models import with_yearly_total

    return with_yearly_total(resolver, spec, spec.scale_to_mwh, key)
