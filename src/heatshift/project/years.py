"""Operate a project's years, each of those that differ by itself."""

from collections.abc import Callable, Iterable
from contextlib import nullcontext
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from heatshift.arrays import Array
from heatshift.caveats import NOTE, pass_on, warn
from heatshift.control.operation import Operation
from heatshift.control.yearly.operation import operate_within_limits
from heatshift.dispatch.problem import UNMET_POWER
from heatshift.errors import InputError
from heatshift.finance.project import OperatingYears
from heatshift.inputs.equality import same_values
from heatshift.inputs.resolve import Inputs, resolve
from heatshift.progress import part_of_whole
from heatshift.project.cost_of import check_cost_of, heat_units, own_cost
from heatshift.project.final_levels import charges_for_warmth
from heatshift.project.grid_co2 import co2_by_year
from heatshift.project.investments import Sizes
from heatshift.project.milestones import check_year, years_to_operate
from heatshift.project.period_years import full_years, warn_of_order, warn_of_part_year, years_to_resolve
from heatshift.project.reuse import Operator
from heatshift.project.simulate import Simulated, simulate, with_hours_left
from heatshift.project.sizes import larger, sizes_in
from heatshift.project.supported_hours import SupportedHours
from heatshift.project.year_figures import all_figures, figures_by_year
from heatshift.project.yearly_caveats import YearlyCaveats
from heatshift.results.accounts import COSTS, REVENUES
from heatshift.results.figures import Figures
from heatshift.scenario.economics import Economics
from heatshift.scenario.root import Scenario

PARTS = COSTS + REVENUES
# The columns after the parts in a year's row.
_HEAT, _CO2, _UNMET, _OWN, _COOLING, _UNMET_COOLING, _UNMET_POWER, _WARMTH, _UNITS = range(len(PARTS), len(PARTS) + 9)


@dataclass(frozen=True)
class ProjectYears:
    """All that an appraisal needs of the operation. It holds for any investments, tariff and rates."""

    start_year: int
    operation: OperatingYears
    heat_by_unit: dict[str, Array]
    own_cost: Array  # of running the units in `economics.cost_of`
    sizes: dict[str, Sizes]  # of one module, and of the network, by dotted key
    files: list[Path]
    figures: list[Figures | None]  # of each year's summary; None where it is interpolated
    hours_left: list[dict[str, float]]  # as each year begins, of the support that is capped over a unit's life
    cooling_mwh: Array
    unmet_cooling_mwh: Array
    unmet_electricity_mwh: Array

    @property
    def calendar(self) -> range:
        return range(self.start_year, self.start_year + len(self.figures))

    def table(self) -> pd.DataFrame:
        operated = [own is not None for own in self.figures]
        return pd.DataFrame({"year": self.calendar, "operated": operated, **all_figures(self.figures)})


def operate_years(scenario: Scenario, economics: Economics) -> tuple[Simulated, ProjectYears]:
    """The run that holds the project's first year, and every year's totals."""
    start, time, labels = years_to_resolve(scenario, economics)
    caveats, operate = YearlyCaveats(start), Operator()
    wanted = years_to_operate(scenario, range(start, start + economics.years))
    with caveats.of(start):
        inputs = resolve(scenario, labels[0])
        check_cost_of(scenario, inputs, economics)
        life = SupportedHours(inputs)
        changes = inputs.used_year or bool(life.left)
        inputs = life.within(inputs)
        with part_of_whole(0, economics.years) if changes else nullcontext():
            run = first = _simulate(inputs, operate if changes else operate_within_limits)
    rows, sizes, files = _rows(first, economics), sizes_in(scenario, first), [*inputs.files]
    own, label = figures_by_year(first, len(rows)), labels[0]
    sample = 1 < len(rows) < economics.years and not changes and economics.start_year is None
    warn_of_order(len(rows), economics.years, sample)
    table, figures, hours_left = np.empty((economics.years, rows.shape[1])), list[Figures | None](), []
    co2_in = co2_by_year(scenario, first) if changes and not life.left else None
    for number, year in enumerate(range(start, start + economics.years)):
        if co2_in and number:
            with caveats.of(year):
                own, rows = [first.figures | {"co2_t": (tonnes := co2_in(year))}], rows.copy()
            rows[0, _CO2], changes = tonnes / first.accounts.years[0], False
        skipped = changes and len(rows) == 1 and year not in wanted and not life.runs_out(run)
        if changes and labels[number] != label and not skipped:
            with caveats.of(year), part_of_whole(number, economics.years):
                before, inputs, label = inputs, life.within(resolve(scenario, labels[number])), labels[number]
                files += inputs.files
                if same_values(inputs, before) and not any(unit["shortfall"] for unit in _limits(run)):
                    pass_on(run.warnings)
                else:
                    run = _simulate(inputs, operate)
                    rows, sizes = _rows(run, economics), larger(sizes, sizes_in(scenario, run))
                    own = figures_by_year(run, len(rows))
        table[number] = rows.mean(axis=0) if sample else rows[number % len(rows)]
        figures.append(None if skipped else own[number % len(own)])
        hours_left.append(life.spend(run) if life.left else {})
    _interpolate(table, figures)
    caveats.issue()
    warn_of_part_year(time)
    operation = OperatingYears(table[:, _HEAT], table[:, _CO2], PARTS, table[:, :_HEAT], table[:, _UNMET])
    if inputs.source_stores:
        operation = operation._replace(parts=(*PARTS, "stored_heat"), costs=table[:, [*range(_HEAT), _WARMTH]])
    heat = dict(zip(heat_units(inputs), table[:, _UNITS:].T, strict=True))
    if not scenario.circuits:
        sizes["network"] = {**sizes["network"], "mwh": max(operation.heat_mwh.tolist())}
    files = list(dict.fromkeys(files))
    others = table[:, _COOLING], table[:, _UNMET_COOLING], table[:, _UNMET_POWER]
    return first, ProjectYears(start, operation, heat, table[:, _OWN], sizes, files, figures, hours_left, *others)


def operate_year(scenario: Scenario, years: ProjectYears, year: int) -> Simulated:
    """One year of an operated project again, with its series. The warnings of its inputs and operation are issued."""
    check_year(year, years.calendar)
    inputs = resolve(scenario, year)
    if full_years(inputs.time) > 1:
        cause = "The period spans several years and is run in one piece, so one year cannot be shown by itself."
        raise InputError(cause, "Read that year from years.csv and the time series, or give one year.", key="period")
    return _simulate(with_hours_left(inputs, years.hours_left[year - years.start_year]), Operator())


def _limits(run: Simulated) -> Iterable[Figures]:
    return run.figures.get("yearly_limits", {}).values()


def _interpolate(table: Array, figures: list[Figures | None]) -> None:
    known = [number for number, own in enumerate(figures) if own is not None]
    if len(known) < len(figures):
        for column in table.T:
            column[:] = np.interp(range(len(figures)), known, column[known])
        warn(
            "years_interpolated",
            "{count} of the project's {years} years are interpolated, so no limit or shortfall is checked in them.",
            key="economics.run_years",
            severity=NOTE,
            count=len(figures) - len(known),
            years=len(figures),
        )


def resolve_first_year(scenario: Scenario) -> Inputs:
    """What a run's summary describes: the project's first year, or without economics the period as it is."""
    if scenario.economics is None:
        return resolve(scenario)
    inputs = resolve(scenario, years_to_resolve(scenario, scenario.economics)[2][0])
    return SupportedHours(inputs).within(inputs)


def resolve_years(scenario: Scenario, economics: Economics) -> tuple[int, Inputs]:
    """The first year and its inputs, once the faults and warnings of all years have been raised."""
    start, time, labels = years_to_resolve(scenario, economics)
    caveats = YearlyCaveats(start)
    years_to_operate(scenario, range(start, start + economics.years))
    with caveats.of(start):
        first = resolve(scenario, labels[0])
        SupportedHours(first)
        check_cost_of(scenario, first, economics)
    for number, label in enumerate(labels if first.used_year else ()):
        if label != labels[0]:
            with caveats.of(start + number):
                resolve(scenario, label)
    caveats.issue()
    warn_of_part_year(time)
    return start, first


def _simulate(inputs: Inputs, operate: Callable[[Inputs], Operation]) -> Simulated:
    run = simulate(inputs, operate)
    pass_on(run.warnings)
    return run


def _rows(run: Simulated, economics: Economics) -> Array:
    """A row of totals for each whole year of the period, or for a shorter period scaled up to one."""
    accounts, figures, units = run.accounts, run.figures, heat_units(run.inputs)
    charges, shares = charges_for_warmth(run), accounts.years / accounts.years.sum()
    warmth = sum(charges.values()) * shares
    own = own_cost(accounts, economics.cost_of) + sum(charges.get(name, 0.0) for name in economics.cost_of) * shares
    if len(accounts.years) == 1:  # the summary has these sums already
        money, heat = figures["cost"], figures["heat"]
        totals = [heat["delivered_mwh"], figures["co2_t"], heat["unmet_mwh"], float(own[0])]
        totals += [figures.get("cooling", {}).get(name, 0.0) for name in ("delivered_mwh", "unmet_mwh")]
        totals += [figures["electricity"]["unmet_mwh"], float(warmth[0])]
        totals += [figures["units"][name]["heat_mwh"] for name in units]
    else:
        money = accounts.parts
        totals = [accounts.delivered_mwh, accounts.co2_t, accounts.energy(accounts.unmet), own]
        totals += [accounts.cooling_mwh, accounts.energy(accounts.unmet_cooling)]
        totals += [accounts.energy(accounts.metered(UNMET_POWER)), warmth]
        totals += [accounts.energy(accounts.output[name]) for name in units]
    columns = np.array([*(money[part] for part in COSTS), *(0 - money[part] for part in REVENUES), *totals])
    return (columns.reshape(len(columns), -1) / accounts.years).T[: max(full_years(run.inputs.time), 1)]
