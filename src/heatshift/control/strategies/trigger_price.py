"""Charge the stores while electricity costs less than a trigger price (Siddiqui 2022, 4.3)."""

import numpy as np

from heatshift.arrays import Array
from heatshift.caveats import warn
from heatshift.control.flow_costs import mean_heat_cost
from heatshift.control.setup import BuiltStrategy, Setup, Strategy
from heatshift.control.strategies.merit_order import MERIT_ORDER
from heatshift.control.strategies.one_store import charging_flows, charging_units, check_chargers, output, simplified
from heatshift.control.strategies.signals import charge_when
from heatshift.dispatch.problem import Problem
from heatshift.dispatch.rules.modes import best_trigger
from heatshift.inputs.resolve import Inputs
from heatshift.tolerances import DUST


def _build(setup: Setup) -> BuiltStrategy:
    if not setup.problem.heat_stores.any():
        return MERIT_ORDER.build(setup)
    return charge_when(_price(setup.inputs) < trigger(setup), setup)


def _price(inputs: Inputs) -> Array:
    charging_units(inputs)
    assert inputs.price is not None, "an electric unit has a meter"
    return inputs.price


def _charging_cost(problem: Problem, inputs: Inputs) -> float:
    """Per MWh from all the units that charge. Heat that is left at the end is worth this."""
    units = [inputs.layout.units[name] for name in charging_units(inputs)]
    sizes = [problem.flows.upper[:, flows].sum() + DUST for flows in units]
    return float(np.average([mean_heat_cost(problem, flows) for flows in units], weights=sizes))


def trigger(setup: Setup) -> float:
    """The scenario's trigger price, or else the best for the period."""
    inputs, price = setup.inputs, setup.inputs.control.trigger_price_per_mwh
    if price is None:
        simple, chargers = simplified(setup.problem, setup.target_peak), charging_flows(inputs)
        price = best_trigger(simple, output(simple, chargers), _price(inputs), _charging_cost(simple, inputs))
        warn(
            "trigger_from_hindsight",
            "The trigger price of {price_per_mwh:,.2f} per MWh is the best for this period, which no real controller "
            "knows beforehand. Set {key} to give it your own.",
            key="control.trigger_price_per_mwh",
            price_per_mwh=price,
        )
    setup.facts["trigger_price_per_mwh"] = price
    return price


TRIGGER_PRICE = Strategy(name="trigger_price", foresight="none", build=_build, check=check_chargers)
