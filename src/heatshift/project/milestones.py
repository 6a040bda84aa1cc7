"""The years in which a project changes by a step, and those that `run_years` has operated."""

from heatshift.caveats import collect_warnings
from heatshift.errors import InputError
from heatshift.inputs.demand.loads import connection_years
from heatshift.inputs.period import first_year
from heatshift.inputs.series_models import resolver_for
from heatshift.inputs.yearly_limits import stated_limits
from heatshift.scenario.root import Scenario


def project_calendar(scenario: Scenario) -> range:
    if scenario.economics is None:
        raise InputError("The scenario has no project years.", "Add economics: {start_year: 2026, years: 20}.")
    start = first_year(resolver_for(scenario))
    return range(start, start + scenario.economics.years)


def plant_changes(scenario: Scenario) -> set[int]:
    """The first year with or without some plant, or under another limit."""
    plant = [*scenario.units.values(), *scenario.stores.values(), *scenario.links.values()]
    years = {own.from_year for own in plant if own.from_year} | {own.until_year + 1 for own in plant if own.until_year}
    steps = [stated for *_, stated in stated_limits(scenario.yearly_limits, scenario.units) if isinstance(stated, dict)]
    return years.union(*steps)


def _load_changes(scenario: Scenario) -> set[int]:
    """The first year with or without some connection. The inputs of the years say what is wrong with one."""
    demands = [scenario.demand, *(circuit.demand for circuit in scenario.circuits.values())]
    resolver, loads = (
        resolver_for(scenario),
        [(key, spec) for own in demands for key, spec in own if key.endswith("_mw")],
    )
    with collect_warnings():
        return {year for key, spec in loads for year in connection_years(resolver, spec, key)}


def years_to_operate(scenario: Scenario, project: range) -> set[int]:
    stated = scenario.economics.run_years if scenario.economics else None
    if stated is None:
        return set(project)
    for year in stated:
        check_year(year, project, "economics.run_years")
    supports = [(unit.from_year or project[0], unit.support.years) for unit in scenario.units.values() if unit.support]
    changes = (
        plant_changes(scenario)
        | _load_changes(scenario)
        | {first + years for first, years in supports if years is not None}
    )
    sides = {side for year in changes if year in project for side in (year - 1, year)}
    return {project[0], project[-1], *stated, *sides} & set(project)


def check_year(year: int, project: range, key: str = "") -> None:
    if year not in project:
        cause = f"{year} is not a year of the project, which runs from {project[0]} to {project[-1]}."
        raise InputError(cause, "Choose one of those, or change economics.start_year or years.", key=key)
