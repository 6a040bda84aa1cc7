"""Rolling plans with reserves, which are sold before they are held."""

from dataclasses import dataclass, field, replace

import numpy as np

from heatshift.arrays import Ints, Matrix
from heatshift.control.beliefs import Belief, belief_in, revise_belief
from heatshift.control.horizon import RollingHorizon, until_next_plan
from heatshift.control.plans import holding
from heatshift.dispatch.problem import EARLIER_FLOW, Plan, Problem
from heatshift.dispatch.step.supply import planned_flows
from heatshift.errors import InputError
from heatshift.inputs.forecasts import ForecastTable
from heatshift.inputs.reserves.flows import ReserveMarket, true_markets, with_reserves
from heatshift.inputs.reserves.products import Reserves
from heatshift.inputs.resolve import Inputs
from heatshift.plant.orders import Orders, State

_DUTY = 5  # times the dearest price: what a plan counts for holding a MW that has been sold
_LEAST_HORIZON_HOURS = 37.0  # from the last hour before the spot prices to the end of a long next day


@dataclass(kw_only=True)
class ReserveHorizon(RollingHorizon):
    """With a perfect forecast a block is sold as it begins. Otherwise a day is, just before its spot prices are known.

    `problem` and `forecast` are without the reserves, which each window gets as they are then believed.
    """

    inputs: Inputs
    reserves: Reserves
    offered: Matrix = field(init=False)  # [step, product] MW, NaN until they are sold
    beliefs: dict[str, Belief] = field(init=False)  # by product: its price, its activation, and each meter's premium

    def __post_init__(self) -> None:
        self.offered, self.beliefs = np.full((self.problem.steps, len(self.reserves.products)), np.nan), {}
        for name, market in true_markets(self.reserves).items():
            truth = np.column_stack([market.price, market.activated, *market.premium.values()])
            table = ForecastTable("perfect" if self.reserves.foreseen else "day_ahead", truth, truth)
            self.beliefs[name] = belief_in(table, self.problem.hours, np.arange(len(truth)) + 1)

    def followed_steps(self, now: int, window: Problem) -> int:
        steps = super().followed_steps(now, window)
        return steps if self.reserves.foreseen else until_next_plan(self.reserves.gate, now, steps)

    def window(self, now: int, state: State) -> Problem:
        if now == 0:  # a period with a cyclic store is run again
            self.offered[:] = np.nan
        problem, steps = super().window(now, state), self.window_steps(now)[0]
        markets = {name: self._believed(belief, now, steps) for name, belief in self.beliefs.items()}
        stores = list(self.inputs.stores)
        problem, layout = with_reserves(problem, self.inputs.layout, stores, self.reserves, markets, steps)
        require_sold(problem, list(layout.held.values()), self.offered[now : now + problem.firm_steps])
        return problem

    def orders_for(self, now: int, steps: int, problem: Problem, plan: Plan) -> Orders:
        assert self.inputs.reserve_layout is not None
        flows, ahead = planned_flows(problem, plan, problem.firm_steps), slice(now, now + problem.firm_steps)
        held = list(self.inputs.reserve_layout.held.values())
        for sold, flow, product in zip(self.offered[ahead].T, held, self.reserves.products.values(), strict=True):
            block = np.arange(len(sold)) if product.block is None else product.block[ahead]
            due = block <= block[steps - 1] if self.reserves.foreseen else self.reserves.gate[ahead] <= now
            np.copyto(sold, flows[:, flow], where=due & np.isnan(sold))
        orders = super().orders_for(now, steps, problem, replace(plan, flows=flows))
        return holding(orders, held, self.offered[now : now + steps])

    def _believed(self, belief: Belief, now: int, steps: Ints) -> ReserveMarket:
        revise_belief(belief, now, int(steps.min()), int(steps.max()) + 1, np.zeros(self.problem.steps, bool))
        price, activated, *premiums = belief.believed[steps].T
        return ReserveMarket(price, activated, dict(zip(self.reserves.meters, premiums, strict=True)))


def require_sold(window: Problem, held: list[int], offered: Matrix) -> None:
    """Change a window, so that these flows hold what is sold in its first steps if they can. NaN leaves one free."""
    for flow, sold in zip(held, offered.T, strict=True):
        due = np.flatnonzero(~np.isnan(sold))
        window.flows.upper[due, flow], window.flows.cost[due, flow] = sold[due], -_DUTY * window.dearest
        if (ties := window.ties) is not None:  # what cannot be held in one step takes nothing from the next
            for tie in ties.tie[(ties.place == flow) & (ties.what == EARLIER_FLOW)]:
                ties.lower[due, tie], ties.upper[due, tie] = -np.inf, np.inf


def check_horizon(inputs: Inputs) -> None:
    """A plan must reach the end of all that it sells."""
    if inputs.reserves is None:
        return
    control, hours = inputs.control, inputs.time.hours
    blocks = [
        np.bincount(one.block - one.block[0]).max()
        for one in inputs.reserves.products.values()
        if one.block is not None
    ]
    if not inputs.reserves.foreseen:
        least, why = (
            _LEAST_HORIZON_HOURS,
            "Tomorrow's reserves are offered at noon today, and the plan must reach tomorrow's end.",
        )
    else:
        least, why = (
            control.rolling_replan_hours + (max(blocks, default=1) - 1) * hours,
            "A plan must reach the end of each block that it sells.",
        )
    if control.horizon_hours < min(least, inputs.time.steps * hours):
        raise InputError(why, f"Look at least {least:g} hours ahead.", key="control.horizon_hours")
