"""The one rule for what unmet demand costs."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from heatshift.arrays import Array, Bools, Matrix
from heatshift.caveats import Caveat, make_caveat, warn
from heatshift.dispatch.costs import power_of_ten_above, unmet_penalties
from heatshift.dispatch.problem import HEAT, UNMET_POWER, Plan, Problem
from heatshift.inputs.meters import Tariff
from heatshift.inputs.units.service import ResolvedUnit
from heatshift.scenario.control import LEAST_UNMET_COST, Control
from heatshift.tolerances import UNMET

POWER_OVER_HEAT = 25  # unmet electricity costs more than the heat that any COP could make of it
_LEAST_SHORTFALL = 1e-3  # of an hour at the peak load: for this much, a unit is started whatever that costs
_SCARCE = 0.25  # of the penalty: no real cost comes near


class UnmetPrice(NamedTuple):
    """Per MWh of heat. A stated price is both.

    Otherwise optimisers meet the demand whatever it costs. Their penalty is the next power of ten above a multiple of
    the scenario's own prices, peak charges and start costs, so it grows and shrinks with the currency.
    """

    counted: float  # in results, wherever unmet heat is turned into money
    penalty: float  # in the optimisers' objective

    def firmness(self, heat_stores: Bools) -> Array:
        """[store] A price at which a level is reached whenever that leaves no demand unmet."""
        return self.penalty * np.where(heat_stores, 0.9, 0.5)

    def surcharge(self, problem: Problem, flows: Matrix) -> float:
        """How much more an objective has for the unmet demand among these flows than results count."""
        return unmet_penalties(problem, flows) * (1 - self.counted / self.penalty)

    def in_gap(self, problem: Problem, flows: Matrix, money: float) -> Caveat | str:
        """A sentence to follow one on the `money` that a better plan could save, if these flows leave demand unmet."""
        if (mwh := min(money, unmet_penalties(problem, flows)) / self.penalty) <= UNMET:
            return ""
        wording = (
            " Some or all of that may be demand which a better plan could meet: at the optimiser's penalty of "
            "{penalty:money} per MWh of heat or cooling, at most {mwh:amount} MWh."
        )
        return make_caveat("unmet_in_gap", wording, penalty=self.penalty, mwh=mwh)

    def may_arise(self, problem: Problem, plan: Plan) -> bool:
        """False if the plan is sure to meet all demand."""
        price = plan.shadow_price[:, problem.nodes == HEAT]  # NaN at a node that the solver does not price
        return UNMET_POWER in problem.flows.kind or not (price <= _SCARCE * self.penalty).all()

    def as_counted(self, price: Array) -> Array:
        """Shadow prices, with those that come from the penalty brought to the scale of the results."""
        return np.where(np.abs(price) > _SCARCE * self.penalty, price / self.penalty * self.counted, price)


def dearest_price(units: Mapping[str, ResolvedUnit], tariffs: Mapping[str, Tariff]) -> float:
    """A bound on what any flow costs or earns per MWh; 1 where all is free."""
    return max([*(own.dearest for own in tariffs.values()), *(own.dearest for own in units.values())]) or 1.0


def unmet_price(
    control: Control, dearest: float, units: Mapping[str, ResolvedUnit], tariffs: Mapping[str, Tariff], hours: float,
    peak_mw: float,
) -> UnmetPrice:  # fmt: skip
    """`peak_mw` is the lesser of the peak loads of heat and of cooling, where there are both."""
    charges = [charge for owner in (*units.values(), *tariffs.values()) for charge in owner.peaks]  # type: ignore[attr-defined]
    of_peaks = sum(float(charge.price.max()) for charge in charges) / hours
    if (stated := control.fixed_unmet_cost) is not None:
        if stated < dearest + of_peaks:
            wording = "{key} is so low that an optimiser may leave heat unmet to save money."
            warn("unmet_cost_low", wording, key="control.unmet_cost_per_mwh")
        return UnmetPrice(stated, stated)
    whole_peaks = sum(float(charge.whole_price.max()) for charge in charges) / hours
    start = max((unit.rules.start_cost for unit in units.values() if unit.rules), default=0.0)
    least = 20 * dearest + 10 * whole_peaks + (start / (_LEAST_SHORTFALL * peak_mw) if peak_mw else 0.0)
    counted = max(LEAST_UNMET_COST, 1.5 * (dearest + of_peaks))
    if counted > LEAST_UNMET_COST and control.states_unmet_cost:
        warn(
            "unmet_cost_raised",
            "{key}: 10000 stands for auto, and is raised to {counted:,.0f} to stay above all prices and peak charges. "
            "Write auto, or set {fixed_key} to true to hold it.",
            key="control.unmet_cost_per_mwh",
            counted=counted,
            fixed_key="control.unmet_cost_fixed",
        )
    return UnmetPrice(counted, power_of_ten_above(least))
