"""The performance of a heat pump."""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from heatshift.arrays import Array, Bools
from heatshift.caveats import SERIOUS, warn
from heatshift.inputs.network import return_temperature, supply_temperature
from heatshift.inputs.period import time_grid
from heatshift.inputs.resolver import Resolver, memoised
from heatshift.inputs.series import series
from heatshift.inputs.units.cop import CopCurves, Temperatures, cop_curves, rated_temperatures
from heatshift.inputs.units.performance import Performance
from heatshift.inputs.units.sources import source_facts
from heatshift.physics.cop import MAX_COP, MIN_COP, defrost_factor, preheat_share
from heatshift.scenario.heat_pump import CopModel, Defrost, HeatPump, RatedAt
from heatshift.scenario.sources import Air
from heatshift.series.grid import TimeGrid


class _PumpKeys(NamedTuple):
    """The keys that decide how a heat pump works, whatever its size."""

    cop: Any
    source_c: Any
    min_source_c: float | None
    max_supply_c: float | None
    rated_at: RatedAt | None
    defrost: Defrost | None
    max_output_share: float | None


def heat_pump(unit: HeatPump, resolver: Resolver, key: str) -> Performance:
    one = _one_megawatt(resolver, _PumpKeys(*(getattr(unit, name) for name in _PumpKeys._fields)), key)
    size, capacity = unit.capacity_mw, unit.capacity_mw * one.capacity
    if unit.max_source_mw is not None:
        source_mw = series(resolver, unit.max_source_mw, f"{key}.max_source_mw", "MW", 0) / max(unit.count, 1)
        from_source = 1 - 1 / one.columns["cop"]
        # Availability later multiplies the capacity. It is a share of the machine, and leaves the source whole.
        drawn = from_source * series(resolver, unit.availability, f"{key}.availability", "share", 0, 1)
        capacity = np.minimum(capacity, np.where(drawn > 0, source_mw / np.maximum(drawn, 1e-12), np.inf))
    return replace(one, rating_mw=size, capacity=capacity, electric_rating_mw=size * one.electric_rating_mw)


@memoised
def _one_megawatt(resolver: Resolver, design: _PumpKeys, key: str) -> Performance:
    columns, facts = {}, {}
    modelled = isinstance(design.cop, CopModel)
    if modelled or design.defrost or design.source_c is not None or design.min_source_c is not None:
        source = Air() if design.source_c is None else design.source_c
        columns["source_c"] = series(resolver, source, f"{key}.source_c", "C", -90, 200)
        facts = source_facts(resolver, source, f"{key}.source_c")
    share = _preheat_share(resolver, design, key)
    runs = np.ones(time_grid(resolver).steps, dtype=bool) if share is None else share > 0
    if design.min_source_c is not None:
        runs &= columns["source_c"] >= design.min_source_c
    output: Array | float = 1.0
    by_inlet, follows_cop = None, design.rated_at is not None
    if modelled:
        model = cop_curves(design.cop, resolver, f"{key}.cop")
        at = _temperatures(resolver, design, columns["source_c"], model.uses_inlet, f"{key}.cop")
        _warn_of_range(design, model, at, runs, time_grid(resolver), f"{key}.cop")
        cop, facts = _cop(design, model, at), facts | model.facts
        output, follows_cop = _output(resolver, design, model, at, key), follows_cop and not model.heat
        by_inlet = _power_by_inlet(resolver, design, model, at, key) if model.uses_inlet else None
    else:
        stated = series(resolver, design.cop, f"{key}.cop", "", 0.5, MAX_COP)
        cop = stated * _defrosting(design, columns.get("source_c"))
        if design.rated_at and not design.defrost:
            warn(
                "rated_at_unused",
                "{key} has no effect, since the COP is a constant. Choose a COP model, such as carnot.",
                key=f"{key}.rated_at",
            )
        elif design.rated_at:
            output = cop / stated / _defrosting(design, np.array([design.rated_at.source_c]))
    if design.defrost and not follows_cop:
        output = output * _defrosted_output(design, columns["source_c"], runs, time_grid(resolver), key)
    if design.max_output_share:
        output = np.minimum(output, design.max_output_share)
    if not runs.any():
        warn(
            "never_runs",
            "{key} can never run: in every step min_source_c or max_supply_c stops it.",
            key=key,
            severity=SERIOUS,
        )
    return Performance(
        1.0,
        output if runs.all() else np.where(runs, output, 0.0),
        power=1 / cop,
        electric_rating_mw=float(np.max(output / cop, where=runs if runs.any() else True, initial=0)),
        share=None if share is None else np.where(runs, share, 1.0),
        power_by_inlet=by_inlet,
        columns={"cop": cop, **columns},
        facts=facts,
        boundless=follows_cop and not design.max_output_share,
    )


def _preheat_share(resolver: Resolver, design: _PumpKeys, key: str) -> Array | None:
    if design.max_supply_c is None:
        return None
    supply_c = supply_temperature(resolver, f"{key}.max_supply_c")
    if supply_c.max() <= design.max_supply_c:
        return None
    return preheat_share(supply_c, return_temperature(resolver, f"{key}.max_supply_c"), design.max_supply_c)


def _temperatures(resolver: Resolver, design: _PumpKeys, source_c: Array, uses_inlet: bool, key: str) -> Temperatures:
    supply_c = np.minimum(
        supply_temperature(resolver, key), np.inf if design.max_supply_c is None else design.max_supply_c
    )
    inlet_c = return_temperature(resolver, key) if uses_inlet else np.nan
    return Temperatures(source_c, supply_c, np.minimum(inlet_c, supply_c))


def _defrosting(design: _PumpKeys, source_c: Array | None) -> Array | float:
    if design.defrost is None or source_c is None:
        return 1.0
    return defrost_factor(source_c, design.defrost.penalty, design.defrost.below_c)


def _defrosted_output(design: _PumpKeys, source_c: Array, runs: Bools, grid: TimeGrid, key: str) -> Array | float:
    """What defrosting leaves of an output that does not follow the COP by itself."""
    assert design.defrost
    left = np.asarray(_defrosting(design, source_c))
    if design.rated_at:
        left = left / _defrosting(design, np.array([design.rated_at.source_c]))
    if design.defrost.lowers_output:
        return left
    if (overdrawn := (left < 1) & runs).any():
        warn(
            "defrost_overdraws",
            "{key} lowers the COP but not the output, so at full load the compressor draws {more:.0%} more than its "
            "rating, in {when}. Set lowers_output: true.",
            key=f"{key}.defrost",
            more=float(1 / left.min() - 1),
            when=grid.describe(overdrawn),
        )
    return 1.0


def _uncapped_cop(design: _PumpKeys, model: CopCurves, at: Temperatures) -> Array:
    return design.cop.factor * model.cop(at) * _defrosting(design, at.source_c)


def _cop(design: _PumpKeys, model: CopCurves, at: Temperatures) -> Array:
    return np.clip(_uncapped_cop(design, model, at), MIN_COP, MAX_COP)


def _warn_of_range(
    design: _PumpKeys, model: CopCurves, at: Temperatures, runs: Bools, grid: TimeGrid, key: str
) -> None:
    cop, no_lift = _uncapped_cop(design, model, at), at.lift_k <= 0
    cases = [
        (
            "no_lift",
            no_lift,
            "{key}: the source is at least as warm as the supply in {when}. The COP is capped at {highest:g}.",
        ),
        (
            "cop_capped",
            (cop > MAX_COP) & ~no_lift,
            "{key}: the lift is so small that the COP exceeds {highest:g} in {when}. It is capped there.",
        ),
        ("cop_raised", cop < MIN_COP, "{key}: the model's COP is below {lowest:g} in {when}. It is held there."),
    ]
    for code, where, wording in cases:
        if (where & runs).any():
            warn(code, wording, key=key, when=grid.describe(where & runs), lowest=MIN_COP, highest=MAX_COP)
    if model.outside and (outside := model.outside(at) & runs).any():
        wording = "{key}: the {model} model is outside its valid range in {when}. {beyond}"
        warn(
            "cop_extrapolated",
            wording,
            key=key,
            model=design.cop.model,
            when=grid.describe(outside),
            beyond=model.beyond,
        )


def _output(resolver: Resolver, design: _PumpKeys, model: CopCurves, at: Temperatures, key: str) -> Array | float:
    """The maximum output as a share of `capacity_mw`."""
    if design.rated_at:
        rated = rated_temperatures(resolver, design.rated_at, f"{key}.rated_at", model.uses_inlet)
        if model.outside and model.outside(rated)[0]:
            warn(
                "rated_point_extrapolated",
                "{key} is outside the valid range of the {model} model. {beyond}",
                key=f"{key}.rated_at",
                model=design.cop.model,
                beyond=model.beyond,
            )
    elif model.heat:
        rated = Temperatures(*(values.mean(keepdims=True) for values in at))
        warn(
            "rated_point_assumed",
            "{key} has no rated_at, so the table's output is scaled to give capacity_mw at the period's mean "
            "temperatures: a source of {source_c:.1f} °C and a supply of {supply_c:.1f} °C.",
            key=key,
            source_c=float(rated.source_c[0]),
            supply_c=float(rated.supply_c[0]),
        )
    else:
        return 1.0
    if model.heat:
        return np.maximum(model.heat(at) / model.heat(rated), 0.0)
    return _cop(design, model, at) / _cop(design, model, rated)


def _power_by_inlet(resolver: Resolver, design: _PumpKeys, model: CopCurves, at: Temperatures, key: str) -> Array:
    supply_c, return_c = supply_temperature(resolver, key), return_temperature(resolver, key)
    inlets_c = [np.minimum(inlet_c, at.supply_c) for inlet_c in (return_c, (return_c + supply_c) / 2, supply_c)]
    return np.column_stack([1 / _cop(design, model, at._replace(inlet_c=inlet_c)) for inlet_c in inlets_c])
