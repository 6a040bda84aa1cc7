"""Warnings about a scenario's investments, rates and CO2 that would mislead its appraisal."""

from heatshift.caveats import NOTE, SERIOUS, warn
from heatshift.dispatch.problem import IMPORT
from heatshift.project.investments import priced, stated_sizes
from heatshift.project.simulate import Simulated
from heatshift.project.years import ProjectYears
from heatshift.scenario.economics import Economics
from heatshift.scenario.root import Scenario

_HIGH_RATE = 0.25


def warn_of_high_rates(economics: Economics) -> None:
    for key, rate in (("discount_rate", max(economics.discount_rates.values())), ("inflation", economics.inflation)):
        if rate > _HIGH_RATE:
            warn(
                "rate_as_percent",
                "{key} is {percent:g} % a year. If you meant {rate:g} %, write {meant:g}.",
                key=f"economics.{key}",
                percent=100 * rate,
                rate=rate,
                meant=rate / 100,
            )


def warn_of_free_plant(scenario: Scenario) -> None:
    """Where other plant has its cost, one that is missing was more likely forgotten. Bought heat has its price."""
    plant = {
        f"{section}.{name}": own
        for section, parts in (("units", scenario.units), ("stores", scenario.stores))
        for name, own in parts.items()
    }
    built = {key: own for key, own in plant.items() if vars(own).get("count", 1) and all(stated_sizes(own).values())}
    free = [key for key, own in built.items() if own.investment is None and own.type != "heat_supply"]
    if free and any(own.investment for own in plant.values()):
        warn(
            "no_investment",
            "No investment is given for {names}, so the cost of heat counts that plant as free. Give {key}, or leave "
            "it empty as {{}} for plant that is paid for.",
            key=f"{free[0]}.investment",
            names=", ".join(key.partition(".")[2] for key in free),
        )


def warn_of_idle_depreciation(scenario: Scenario) -> None:
    for one in priced(scenario) if scenario.economics and scenario.economics.finance is None else ():
        if one.investment.depreciation_years:
            wording = "{key} counts only in the statements and the tax of economics.finance, which is not given."
            warn("depreciation_without_finance", wording, key=f"{one.key}.depreciation_years", severity=NOTE)


def warn_of_uncounted_co2(first: Simulated, years: ProjectYears) -> None:
    bills = [own["bill"] for own in years.figures if own and "bill" in own]
    if any(
        first.accounts.metered(IMPORT, name).any() or any(bill.get(name, {}).get("energy") for bill in bills)
        for name, tariff in first.inputs.tariffs.items()
        if tariff.co2_kg is None
    ):
        warn(
            "avoided_co2_overstated",
            "The CO2 avoided counts the project's electricity as free of CO2. Set {key}.",
            key="grid.co2_kg_mwh",
            severity=SERIOUS,
        )
