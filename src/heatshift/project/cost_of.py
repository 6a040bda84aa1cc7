"""What some of the plant costs to run by itself, for `economics.cost_of`."""

from collections.abc import Sequence

import numpy as np

from heatshift.arrays import Array
from heatshift.caveats import NOTE, warn
from heatshift.dispatch.problem import UNIT
from heatshift.errors import InputError, suggest
from heatshift.inputs.resolve import Inputs
from heatshift.project.investments import network_name
from heatshift.results.accounts import Accounts
from heatshift.results.figures import Figures
from heatshift.scenario.economics import Economics
from heatshift.scenario.root import Scenario


def heat_units(inputs: Inputs) -> list[str]:
    made = [name for name, unit in inputs.units.items() if unit.performance.kind == UNIT]
    return [name for name in made if not (inputs.system and inputs.system.unit_cools(name))]


def own_cost(accounts: Accounts, names: tuple[str, ...]) -> Array:
    """What these units cost to run, by year. The peak and standing charges of the site's meter belong to no unit."""
    cost = np.zeros(len(accounts.years))
    for name, unit in accounts.inputs.units.items():
        if name in names:
            cost -= _reserve_income(accounts, name)
            for kind in ("unit", "meter"):
                cost += sum(accounts.items.get((kind, name), {}).values())
            if unit.tariff and unit.meter != name:
                cost += accounts.energy(accounts.electricity_cost(name)) / accounts.inputs.time.hours
                cost += accounts.energy(np.minimum(accounts.drawn[name], 0), unit.tariff.export_price)
    for name in names:
        cost += sum(accounts.items.get(("link", name), {}).values())
    return cost


def _reserve_income(accounts: Accounts, name: str) -> Array | float:
    """By year. Its own meter is billed for its schedule, and its share of the site's for what it really drew."""
    reserves, layout = accounts.inputs.reserves, accounts.inputs.reserve_layout
    if reserves is None or layout is None or (meter := reserves.meter_of.get(name)) is None:
        return 0.0
    income = np.zeros(len(accounts.years))
    for product, terms in reserves.products.items():
        held = accounts.record.flows[:, [flow for flow, unit in layout.parts[product].items() if unit == name]]
        undone = -terms.sign * terms.activated * reserves.meters[meter].price if meter == name else 0.0
        income += accounts.energy(held.sum(axis=1), terms.price - reserves.premium(product, meter) + undone)
    return income


def check_cost_of(scenario: Scenario, inputs: Inputs, economics: Economics) -> None:
    if names := economics.cost_of:
        network, key = network_name(scenario), "economics.cost_of"
        known = [*inputs.units, *inputs.stores, *scenario.links, *economics.items, network]
        if scenario.network.investment and "network" in names and network not in names:
            wording = "In {key}, network is the plant of that name. For the network's investment, add {name}."
            warn("cost_of_network_ambiguous", wording, key=key, severity=NOTE, name=network)
        if unknown := [name for name in names if name not in known]:
            raise InputError(f"{unknown[0]} is no unit, store or item.", suggest(unknown[0], known), key=key)
        if not set(names) & set(heat_units(inputs)):
            raise InputError("None of these makes heat.", "Add the unit whose heat is to bear their cost.", key=key)


def warn_of_left_out(names: tuple[str, ...], years: Sequence[Figures | None]) -> None:
    """Of what these heat pumps take from a circuit or tank."""
    key = "economics.cost_of"
    for name in names:
        if ratio := _per_heat(name, "cooling_mwh", years):
            wording = "{key} counts no income for the cooling of {name}, which is {ratio:.2f} MWh for each of its heat."
            warn("cost_of_without_cooling", wording, key=key, name=name, ratio=ratio)
        if ratio := _per_heat(name, "source_mwh", years):
            wording = "{key} counts as free the heat that {name} takes from its source, {ratio:.0%} of its output."
            warn("cost_of_without_source", wording, key=key, name=name, ratio=ratio)


def _per_heat(name: str, figure: str, years: Sequence[Figures | None]) -> float:
    """A unit's figure over its heat, in the last year that has both."""
    runs = (year["units"].get(name, {}) for year in reversed(years) if year)
    return next((own[figure] / own["heat_mwh"] for own in runs if own.get(figure) and own["heat_mwh"]), 0.0)
