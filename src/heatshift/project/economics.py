"""A scenario's project: operate its years once, then appraise them, which is quick and can be repeated."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from heatshift.arrays import Array
from heatshift.caveats import NOTE, Caveat, collect_warnings, pass_on, warn
from heatshift.control.strategies.table import check_strategy
from heatshift.errors import Fault, InputError
from heatshift.finance.appraisal import Appraisal, Income, ReferenceProject
from heatshift.finance.assets import Asset
from heatshift.finance.project import OperatingYears, ProjectFinance, Terms, lead_years
from heatshift.finance.statements import Financing, LoanTerms
from heatshift.inputs.resolve import Inputs
from heatshift.project.appraised_keys import operated_alike
from heatshift.project.cost_of import warn_of_left_out
from heatshift.project.economic_caveats import (
    warn_of_free_plant,
    warn_of_high_rates,
    warn_of_idle_depreciation,
    warn_of_uncounted_co2,
)
from heatshift.project.investments import Sizes, asset_of, priced
from heatshift.project.reference import OperatedReference, in_reference, operated_reference, reference_of
from heatshift.project.simulate import Simulated
from heatshift.project.sizes import sizes_of
from heatshift.project.years import ProjectYears, operate_years, resolve_years
from heatshift.scenario.adjusted import Constant
from heatshift.scenario.economics import Economics, HeatTariff
from heatshift.scenario.financing import Finance
from heatshift.scenario.root import Scenario


@dataclass(frozen=True)
class OperatedProject:
    """`first` is the run that holds the project's first year. `warnings` are those of operating its own years."""

    scenario: Scenario
    first: Simulated
    years: ProjectYears
    warnings: list[Caveat]
    reference: OperatedReference | None

    @property
    def files(self) -> list[Path]:
        return list(dict.fromkeys([*self.years.files, *(self.reference.years.files if self.reference else ())]))


def operate_project(scenario: Scenario, earlier: OperatedProject | None = None) -> OperatedProject:
    """Run each year that differs, of the scenario and of its reference. `earlier` serves if it is operated alike."""
    economics, reference = _economics(scenario), None
    if earlier and operated_alike(scenario, earlier.scenario):
        first, years, warnings = earlier.first, earlier.years, earlier.warnings
    else:
        with collect_warnings() as warnings:
            first, years = operate_years(scenario, economics)
    pass_on(warnings)
    if first.inputs.electricity_demand is not None and not economics.cost_of:
        warn(
            "cost_of_whole_site",
            "The levelised cost is that of the whole site, so it includes the bill for {demand_key}. For the heat "
            "plant alone, name its units and stores in {key}.",
            key="economics.cost_of",
            demand_key="demand.electricity_mw",
        )
    warn_of_left_out(economics.cost_of, [first.figures, *years.figures])
    if economics.reference is not None:
        reference = operated_reference(scenario, years.start_year, earlier.reference if earlier else None)
        if reference.years.operation.co2_t.any():
            warn_of_uncounted_co2(first, years)
    return OperatedProject(scenario, first, years, warnings, reference)


def appraise(operated: OperatedProject) -> Appraisal:
    scenario, years = operated.scenario, operated.years
    economics = _economics(scenario)
    warn_of_high_rates(economics)
    warn_of_idle_depreciation(scenario)
    warn_of_free_plant(scenario)
    assets, others, reference = _assets(scenario, years.sizes, years.start_year), list[Asset](), None
    if operated.reference:
        other, its, _ = operated.reference
        with in_reference(scenario):
            others = _assets(other, its.sizes, its.start_year)
    (_, rate), *later = economics.discount_rates.items()
    terms = Terms(rate, economics.years, economics.inflation, tuple(later), lead_years([*assets, *others]))
    project = ProjectFinance(terms, assets, _less_cooling(scenario, years))
    if operated.reference:
        reference = ReferenceProject(other.name, ProjectFinance(terms, others, _less_cooling(scenario, its)))
    calendar = years.start_year + np.arange(economics.years, dtype=float)
    return Appraisal(
        project,
        economics.method,
        economics.rates or ("nominal" if economics.inflation else "real"),
        years.start_year,
        years.heat_by_unit,
        tariff=_income(economics.tariff, calendar) if economics.tariff else None,
        reference=reference,
        cost_of=_part(project, economics.cost_of, years) if economics.cost_of else None,
        financing=_financing(economics.finance) if economics.finance else None,
        co2_value=None if economics.co2_value_per_t is None else _yearly(economics.co2_value_per_t, calendar),
    )


def _less_cooling(scenario: Scenario, years: ProjectYears) -> OperatingYears:
    """With what the cooling earns as one more part of the running cost."""
    price, operation, key = (
        _economics(scenario).cooling_price_per_mwh,
        years.operation,
        "economics.cooling_price_per_mwh",
    )
    if price is None:
        if years.cooling_mwh.any():
            wording = "The cost of heat includes that of {mwh:amount} MWh of cooling a year. Set {key} to credit it."
            warn("cooling_not_credited", wording, key=key, mwh=float(years.cooling_mwh.mean()))
        return operation
    if not any(circuit.cools for circuit in scenario.circuits.values()):
        warn("cooling_price_unused", "{key} has no effect, since no circuit cools.", key=key, severity=NOTE)
        return operation
    earned = years.cooling_mwh * _yearly(price, years.start_year + np.arange(len(years.cooling_mwh), dtype=float))
    return operation._replace(parts=(*operation.parts, "cooling"), costs=np.column_stack([operation.costs, -earned]))


def _financing(finance: Finance) -> Financing:
    return Financing(tuple(LoanTerms(**dict(loan)) for loan in finance.loans.values()), finance.tax_rate)


def _part(project: ProjectFinance, names: tuple[str, ...], years: ProjectYears) -> ReferenceProject:
    """Some of the plant by itself, as Trabert et al. (2021) count their heat pump and its store."""
    heat = np.sum([made for name, made in years.heat_by_unit.items() if name in names], axis=0)
    operation = years.operation._replace(heat_mwh=heat, parts=("running",), costs=years.own_cost[:, None])
    assets = [asset for asset in project.assets if asset.name in names]
    *others, last = dict.fromkeys(names)
    return ReferenceProject(
        f"{', '.join(others)} and {last}" if others else last, ProjectFinance(project.terms, assets, operation)
    )


def check_project(scenario: Scenario) -> Inputs:
    """Raise and warn as a run would, without running. Returns the first year's inputs."""
    economics = _economics(scenario)
    start, inputs = resolve_years(scenario, economics)
    warn_of_high_rates(economics)
    warn_of_free_plant(scenario)
    peak_mw, heat_mwh = inputs.load.total.max(), inputs.load.delivered.sum() * inputs.time.hours
    _assets(scenario, sizes_of(scenario, inputs, peak_mw, heat_mwh), start)
    if economics.reference is not None:
        other = reference_of(scenario, start)
        with in_reference(scenario):
            check_strategy(check_project(other))
    return inputs


def _economics(scenario: Scenario) -> Economics:
    assert scenario.economics is not None
    return scenario.economics


def _assets(scenario: Scenario, sizes: Mapping[str, Sizes], start_year: int) -> list[Asset]:
    economics, assets, faults = _economics(scenario), [], list[Fault]()
    for one in priced(scenario):
        own = {} if one.owner is one.investment else sizes[one.owner_key]
        try:
            assets.append(asset_of(one, own, economics, start_year, scenario.currency))
        except InputError as error:
            faults += error.faults
    if faults:
        raise InputError(faults)
    return assets


def _income(tariff: HeatTariff, years: Array) -> Income:
    connections = _yearly(tariff.connections or 0.0, years)
    new = np.diff(np.maximum.accumulate(connections), prepend=0)
    fixed = _yearly(tariff.per_year, years) + _yearly(tariff.per_connection, years) * connections
    return Income(_yearly(tariff.per_mwh, years), fixed + _yearly(tariff.connection_fee, years) * new)


def _yearly(amount: float | Constant, years: Array) -> Array:
    if not isinstance(amount, Constant):
        return np.full(len(years), amount)
    known, factors = zip(*sorted((amount.by_year or {0: 1.0}).items()), strict=True)
    value = amount.value * amount.multiplier + amount.offset
    return value * np.interp(years, known, factors)
