"""A quick stand-in for a project whose years are slow to operate, from which a sizing starts."""

from typing import Any

from heatshift.caveats import collect_warnings
from heatshift.errors import InputError
from heatshift.inputs.meters import meter_key
from heatshift.inputs.resolve import Inputs, resolve
from heatshift.project.milestones import project_calendar
from heatshift.scenario.root import Scenario

_PLANNING = ("optimal", "rolling")
_RULES = ("min_load", "start_cost", "min_up_hours", "min_down_hours")


def plans_source_store(scenario: Scenario) -> bool:
    """Whether it plans for a tank that a heat pump cools, which takes seconds for each design."""
    sources = (vars(unit).get("source") for unit in scenario.units.values())
    return scenario.control.strategy in _PLANNING and any(source in scenario.stores for source in sources)


def relaxing_values(scenario: Scenario) -> dict[str, Any]:
    """The changes that make it quick, by dotted key; none for a scenario that is quick already.

    On/off rules go. Where peaks are charged more than once, each meter pays that price on its connection instead.
    """
    if scenario.control.strategy not in _PLANNING:
        return {}
    try:
        with collect_warnings():
            years = project_calendar(scenario)
            inputs = resolve(scenario, years[0])
    except InputError:
        return {}  # only its varied keys make it whole
    years_differ = inputs.used_year and len(years) >= 3
    if not (years_differ or plans_source_store(scenario)):
        return {}
    values: dict[str, Any] = {
        f"units.{name}.{rule}": 0 for name, unit in scenario.units.items() for rule in _RULES if getattr(unit, rule, 0)
    }
    if len(inputs.problem.peaks.price) > 1:
        values |= _peaks_as_capacity(scenario, inputs)
    if values and years_differ and scenario.economics and scenario.economics.run_years is None:
        values["economics.run_years"] = [years[0]]
    return values and values | {
        "control.solver": "auto",
        "economics.reference": None,
        "economics.co2_value_per_t": None,
    }


def _peaks_as_capacity(scenario: Scenario, inputs: Inputs) -> dict[str, Any]:
    values: dict[str, Any] = {"grid.peak_charge": None} if scenario.grid.peak_charge else {}
    for meter, tariff in inputs.tariffs.items():
        key = meter_key(meter)
        if tariff.peaks:
            per_mw = sum(float(charge.price.sum()) for charge in tariff.peaks if not charge.free_mw) / inputs.time.years
            per_mw += 0.0 if tariff.capacity_per_mw_year is None else float(tariff.capacity_per_mw_year.mean())
            values |= {f"{key}.peak_charge": None, f"{key}.capacity_charge_per_mw_year": per_mw}
    return values
