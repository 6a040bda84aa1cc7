"""What each store (Lyden and Tuohy, Table 1) and the reserves change against the same site without them."""

from collections.abc import Collection
from typing import Any

from heatshift.caveats import collect_warnings
from heatshift.errors import InputError
from heatshift.inputs.resolve import Inputs
from heatshift.project.investments import asset_of, priced, stated_sizes
from heatshift.project.simulate import Simulated, simulate_again
from heatshift.results.figures import Figures
from heatshift.scenario.economics import Economics
from heatshift.scenario.reserves import not_offered_by
from heatshift.scenario.root import Scenario


def sections_without(scenario: Scenario, stores: Collection[str]) -> dict[str, Any]:
    """The sections that change when these stores go, and with them the heat pumps that have them as their source."""
    pumps = [name for name, unit in scenario.units.items() if vars(unit).get("source") in stores]
    return {
        "stores": {name: store for name, store in scenario.stores.items() if name not in stores},
        "units": {name: unit for name, unit in scenario.units.items() if name not in pumps},
        "reserves": not_offered_by(scenario.reserves, [*stores, *pumps]),
    }


def store_savings(scenario: Scenario, period: Simulated) -> dict[str, Figures]:
    """For each store, each figure with it and without it. This costs one more run a store."""
    with_all = _compared(period)
    savings: dict[str, Figures] = {}
    if scenario.control.controller and scenario.stores:
        raise InputError("Your own controller may count on every store.", "heatshift.compare gives its saving.")
    for name in scenario.stores:
        bare = scenario.model_copy(update=sections_without(scenario, [name]))
        without = _compared(simulate_again(bare, period.inputs))
        savings[name] = {
            figure: {"with": value, "without": without[figure], "change": value - without[figure]}
            for figure, value in with_all.items()
        }
        if "prosumer" in period.figures:
            years = _payback_years(scenario, period.inputs, name, -savings[name]["operating_cost"]["change"])
            savings[name]["payback_years"] = {"with": years, "without": None, "change": None}
    return savings


def cost_without_reserves(scenario: Scenario, period: Simulated) -> float:
    """The operating cost of the same plant under the same strategy. This costs one more run."""
    return simulate_again(scenario.model_copy(update={"reserves": {}}), period.inputs).figures["cost"]["operating"]


def _compared(period: Simulated) -> dict[str, float]:
    figures, output = period.figures, period.accounts.output

    def total(kind: str, figure: str) -> float:
        return float(sum(unit[figure] for unit in figures["units"].values() if unit["type"] == kind))

    pumps = [output[name] for name, unit in figures["units"].items() if unit["type"] == "heat_pump"]
    return {
        "operating_cost": figures["cost"]["operating"],
        "unmet_mwh": figures["heat"]["unmet_mwh"],
        "unmet_cooling_mwh": figures.get("cooling", {}).get("unmet_mwh", 0.0),
        "unmet_electricity_mwh": figures["electricity"]["unmet_mwh"],
        "co2_t": figures["co2_t"],
        "peak_import_mw": figures["electricity"]["peak_import_mw"],
        "import_mwh": figures["electricity"]["import_mwh"],
        "export_mwh": figures["electricity"]["export_mwh"],
        "generator_mwh": total("generator", "electricity_mwh"),
        "heat_pump_peak_mw": float(sum(pumps[1:], pumps[0]).max()) if pumps else 0.0,
        "heat_pump_heat_mwh": total("heat_pump", "heat_mwh"),
        "autonomy": figures["electricity"].get("autonomy") or 0.0,
    } | {figure: value for figure, value in figures.get("prosumer", {}).items() if value is not None}


def _payback_years(scenario: Scenario, inputs: Inputs, store: str, saving: float) -> float | None:
    """A store's investment after grants, over a year's share of the period's `saving` less its upkeep.

    None without an investment, for a period that is not whole years, and for a store that never pays.
    """
    own = next((one for one in priced(scenario) if one.key == f"stores.{store}.investment"), None)
    if own is None or not inputs.time.is_whole_years:
        return None
    sizes = stated_sizes(own.owner) | {"mwh": inputs.stores[store].nominal_mwh}
    economics = scenario.economics or Economics()
    with collect_warnings():
        asset = asset_of(own, sizes, economics, economics.start_year or inputs.time.year_from(0), scenario.currency)
    gain = saving / inputs.time.years - asset.upkeep_per_year
    return (asset.cost - asset.grant) / gain if gain > 0 else None
