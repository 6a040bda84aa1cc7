"""The scenario that a project is compared with."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from heatshift.caveats import SERIOUS, collect_warnings, pass_on, warn
from heatshift.errors import Fault, InputError
from heatshift.inputs.resolver import Resolver, memoised
from heatshift.inputs.series_models import resolver_for
from heatshift.project.appraised_keys import operated_alike
from heatshift.project.years import ProjectYears, operate_years
from heatshift.scenario.economics import Economics, ReferenceChanges
from heatshift.scenario.fuels import Fuelled
from heatshift.scenario.functions import UserFunction
from heatshift.scenario.io.loading import load_model, locate, source, with_values
from heatshift.scenario.io.saving import python_keys
from heatshift.scenario.reserves import not_offered_by
from heatshift.scenario.root import Scenario
from heatshift.scenario.units import HeatSupply, Metered

_KEY = "economics.reference"


class OperatedReference(NamedTuple):
    scenario: Scenario
    years: ProjectYears
    operated_as: Scenario  # which differs at most in its appraisal


def operated_reference(scenario: Scenario, start_year: int, earlier: OperatedReference | None) -> OperatedReference:
    other, stated = reference_of(scenario, start_year), _stated(scenario)
    operated_as = earlier.operated_as if earlier and operated_alike(other, earlier.operated_as) else other
    with in_reference(scenario):
        years = _operated(resolver_for(scenario), operated_as)
    if not isinstance(stated, ReferenceChanges):
        years = replace(years, files=[stated, *years.files])
    if not isinstance(stated, ReferenceChanges) or stated.scenario is not None:
        _warn_of_frozen_prices(scenario, other)
    return OperatedReference(other, years, operated_as)


@memoised
def _operated(resolver: Resolver, other: Scenario) -> ProjectYears:
    assert other.economics is not None
    if python_keys(other, UserFunction):
        resolver.calls_user_code()
    _, years = operate_years(other, other.economics)
    return replace(years, files=[resolver.uses(file) for file in years.files])


def reference_of(scenario: Scenario, start_year: int) -> Scenario:
    """The reference, moved into the project's years."""
    stated, own = _stated(scenario), scenario.economics or Economics()
    other = (
        _changed(scenario, stated) if isinstance(stated, ReferenceChanges) else _read(resolver_for(scenario), stated)
    )
    shared: dict[str, Any] = {
        "start_year": start_year,
        "years": own.years,
        "reference": None,
        "cost_of": (),
        "co2_value_per_t": None,
    }
    shared["run_years"] = own.run_years
    return other.model_copy(update={"economics": (other.economics or Economics()).model_copy(update=shared)})


def _stated(scenario: Scenario) -> Path | ReferenceChanges:
    assert scenario.economics is not None and scenario.economics.reference is not None
    return scenario.economics.reference


@memoised
def _read(resolver: Resolver, path: Path) -> Scenario:
    if not resolver.uses(path).is_file():
        raise InputError(f"There is no file {path}.", "Give the path of the reference's scenario file.", key=_KEY)
    return _in_currency(load_model(Scenario, path), resolver.get("currency"))


def _in_currency(other: Scenario, currency: str) -> Scenario:
    if other.currency != currency:
        cause = f"The reference is in {other.currency}, and the scenario in {currency}."
        raise InputError(cause, "State both in one currency.", key=_KEY)
    return other


def _changed(scenario: Scenario, stated: ReferenceChanges) -> Scenario:
    with in_reference(scenario):
        base = scenario if stated.scenario is None else load_model(Scenario, stated.scenario)
        other = _in_currency(with_values(base, stated.changes), scenario.currency)
    dropped: dict[str, Any] = {"name": stated.name}
    if not any(key.partition(".")[0] == "yearly_limits" for key in stated.changes):
        dropped["yearly_limits"] = None
    if other.control.order and (removed := base.units.keys() - other.units.keys()):
        order = tuple(name for name in other.control.order if name not in removed)
        dropped["control"] = other.control.model_copy(update={"order": order or None})
    if other.reserves:
        gone = {*base.units, *base.stores} - {*other.units, *other.stores}
        dropped["reserves"] = not_offered_by(other.reserves, gone)
    return other.model_copy(update=dropped)


@contextmanager
def in_reference(scenario: Scenario) -> Iterator[None]:
    """Say of warnings and faults that they are the reference's."""
    try:
        with collect_warnings() as caveats:
            yield
    except InputError as error:
        if isinstance(stated := _stated(scenario), Path):
            raise locate(load_model(Scenario, stated), error) from None
        raise InputError([_of_changes(fault) for fault in error.faults]) from None
    for caveat in caveats:
        pass_on([replace(caveat.within("The reference: {caveat}"), key=f"{_KEY}.{caveat.key}".rstrip("."))])


def _of_changes(fault: Fault) -> Fault:
    place = "" if fault.key in fault.cause else f", at {fault.key}"
    own_strategy = 'Add "control": None to its changes, so that optimal runs it in place of your controller.'
    remedy = own_strategy if fault.key == "control.controller" else fault.remedy
    return Fault(f"In the reference{place}: {fault.cause}", remedy, f"{_KEY}.changes")


def _warn_of_frozen_prices(scenario: Scenario, other: Scenario) -> None:
    """A study, a slider or `--set` moves only the scenario, and a reference in a file stays as it is."""
    if moved := sorted(key for key in source(scenario).changed if _also_pays(other, key)):
        warn(
            "reference_frozen",
            "{moved_key} is changed in the project alone: the reference is separate, and keeps its own prices. The "
            "figures against it are therefore one-sided. To move both sides, state {key} as changes.",
            key=_KEY,
            severity=SERIOUS,
            moved_key=moved[0],
        )


def _also_pays(other: Scenario, key: str) -> bool:
    """Whether the reference pays the kind of price that stands at this dotted key of the project."""
    parts, units = set(key.split(".")), other.units.values()
    if not parts & {
        "price_per_mwh",
        "export_price_per_mwh",
        "import_fee_per_mwh",
        "fuel_price_per_mwh",
        "co2_price_per_t",
    }:
        return False
    if "grid" in parts:
        return any(isinstance(unit, Metered) for unit in units) or other.demand.electricity_mw is not None
    bought_heat = key.startswith("units.") and "price_per_mwh" in parts
    return any(isinstance(unit, HeatSupply if bought_heat else Fuelled) for unit in units)
