"""The cheapest plan that keeps some yearly sums, from a solver that knows nothing of them.

Each round solves the problem at some prices. A small linear programme then finds the best mix of the plans so far, and
the prices at which that mix is best (Dantzig and Wolfe 1960). The mix settles the ties at which a sum jumps. Plans
with different on/off patterns cannot be mixed, so the search ends with a pattern held.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from heatshift.arrays import Array, Matrix
from heatshift.control.yearly.sums import YearlySum, priced, unmet_penalty
from heatshift.dispatch import costs
from heatshift.dispatch.convex.solver import Convex
from heatshift.dispatch.machines import has_ramps, ramp_breaches, with_ramps_as_ties
from heatshift.dispatch.minimum_times import breaches
from heatshift.dispatch.problem import NONE, Plan, Problem
from heatshift.dispatch.solvers import choose
from heatshift.dispatch.step.supply import planned_flows
from heatshift.tolerances import CLOSED, SAME_COST, UNMET

Solve = Callable[[Problem], Plan]

_ROUGH = 3e-4  # of the cost: near enough for a first guess, and for a search with on/off rules
_MOST_ROUNDS = 200
_ROUNDS_WITH_RULES = 4  # after which the first plan that keeps the limits ends the search
_WIDENING = 8
_SPLICES = 200  # steps that are tried for one at which the minimum times allow a change of pattern


class PricedTrial(NamedTuple):
    """A plan with its flows, at the problem's own costs."""

    plan: Plan
    flows: Matrix
    cost: float
    paid: float  # of that cost, as `paid_cost` has it
    excess: Array  # [sum]


class PricedPlan(NamedTuple):
    trial: PricedTrial
    prices: Array  # [sum]
    gap: float
    bound: float
    mixed: bool
    tried: list[tuple[Array, PricedTrial]]  # the solver's plans, each with its prices
    shadow_prices: list[float | None]  # [sum] None where no plan does better than the sum allows


def cheapest_within(
    problem: Problem, sums: Sequence[YearlySum], solve: Solve, guess: Array, before: PricedPlan | None = None
) -> PricedPlan:
    """Where the limits cannot be kept, the plan that exceeds them least.

    A search `before`, in which the same sums allowed other amounts, lends this one its plans.
    """
    search, switched = _PriceSearch(problem, sums, solve), len(problem.modules.flow) > 0 or _has_least(problem)
    for prices, trial in before.tried if before else ():
        search.add(prices, trial.plan, trial.flows)
    search.run(guess, _ROUGH if switched else SAME_COST, _ROUNDS_WITH_RULES if switched else _MOST_ROUNDS)
    shares, prices, least = search.best_mix()
    best, mixed = search.mixed(shares), bool(np.count_nonzero(shares) > 1)
    if switched and mixed:
        best, mixed = min(search.trials, key=search.total), False
        one, other = (search.trials[place] for place in np.argsort(-shares)[:2])
        for pattern in [*_spliced(search, one, other), *(own.plan for own in sorted((one, other), key=search.total))]:
            if search.total(best) - least > _ROUGH / 10 * abs(best.paid):
                held = _PriceSearch(problem, sums, _holding(pattern))
                held.run(prices, _ROUGH / 100, 30)
                found = held.mixed(held.best_mix()[0])
                if search.total(found) < search.total(best) and _is_possible(problem, found):
                    best, mixed = found, True
    tried = list(zip(search.tried, search.trials, strict=True))
    gap = costs.relative_gap(problem, search.total(best), search.bound, best.paid)
    gap = 0.0 if gap < 10 * SAME_COST else gap
    bound = search.bound - (search.total(best) - best.cost)  # for plans that exceed the limits no more than it does
    return PricedPlan(best, prices, gap, bound, mixed, tried, search.shadow_prices(prices))


def first_guess(problem: Problem, sums: Sequence[YearlySum]) -> Array:
    """The prices without on/off rules and peaks, where that takes milliseconds and the problem itself does not."""
    simple, none = problem.relaxed().without_peaks(), np.zeros(len(sums))
    if Convex.refusal(simple) or not (len(problem.modules.flow) or Convex.refusal(problem)):
        return none
    search = _PriceSearch(simple, [own._replace(peak_weights=None) for own in sums], Convex().solve)
    search.run(none, _ROUGH / 10, 30)
    return search.best_mix()[1]


def guide_within(problem: Problem, sums: Sequence[YearlySum], solve: Solve) -> Plan:
    """Roughly the cheapest plan, for a problem without on/off rules."""
    search = _PriceSearch(problem, sums, solve)
    search.run(first_guess(problem, sums), _ROUGH, _ROUNDS_WITH_RULES)
    return search.mixed(search.best_mix()[0]).plan


def _has_least(problem: Problem) -> bool:
    return problem.ties is not None and bool(problem.ties.least.any())


def _spliced(search: "_PriceSearch", one: PricedTrial, other: PricedTrial) -> list[Plan]:
    """The pattern that follows one plan and then the other, and changes over where that keeps the sums best."""
    problem, change = search.problem, (one.flows - other.flows) * search.problem.hours
    if _has_least(problem):
        return []
    cost, excess = (change * problem.flows.cost).sum(axis=1).cumsum(), np.zeros((problem.steps, len(search.sums)))
    for place, own in enumerate(search.sums):
        excess[own.steps, place] = (change[own.steps] * own.weights).sum(axis=1)
    total = cost + (np.maximum(other.excess + excess.cumsum(axis=0), 0) * search.highest).sum(axis=1)
    for step in np.argsort(total, kind="stable")[:_SPLICES] + 1:
        on = np.vstack([one.plan.on[:step], other.plan.on[step:]])
        if not any(broken.any() for broken in breaches(problem, on)):
            return [replace(one.plan, on=on, peak=np.maximum(one.plan.peak, other.plan.peak), caps=None)]
    return []


def _is_possible(problem: Problem, trial: PricedTrial) -> bool:
    """A held pattern may make more heat than can be taken, and a solver then breaks a limit."""
    node, held = problem.main_node, problem.with_commitment(trial.plan.on).flows
    made = (held.at(node) * trial.flows).sum(axis=1) - trial.plan.charge[:, problem.stores.node == node].sum(axis=1)
    level, stores = trial.plan.level, problem.stores
    before = np.vstack([trial.plan.start, level[:-1]]) * stores.retention
    stored = (level - before - trial.plan.charge * problem.hours)[:, problem.heat_stores]
    errors = (abs(made - problem.demand[:, node]), abs(stored), held.lower - trial.flows, level - stores.capacity)
    too_fast = has_ramps(problem) and ramp_breaches(problem, trial.flows, trial.plan.on).any()
    return not too_fast and all(error.max(initial=0) < UNMET for error in errors)


def _held_to(problem: Problem, pattern: Plan) -> Problem:
    """With the modules on and off as in `pattern`, and a least bid made just where it makes one."""
    held = with_ramps_as_ties(problem, pattern.on)
    if problem.ties is None or not _has_least(problem):
        return held
    assert pattern.flows is not None
    least = problem.ties.least
    bids = pattern.flows > least / 2
    lower, upper = np.maximum(held.flows.lower, least * bids), np.where(bids | (least == 0), held.flows.upper, 0.0)
    return held.with_flows(lower=np.minimum(lower, upper), upper=upper)


def _holding(pattern: Plan) -> Solve:
    """Solves with the modules on and off as in `pattern`, and within its peaks."""

    def solve(problem: Problem) -> Plan:
        held = _held_to(problem, pattern)
        upper = held.flows.upper.copy()
        periods = problem.peaks.period
        caps = np.where(periods == NONE, np.inf, pattern.peak[periods]) if pattern.caps is None else pattern.caps
        for flow, cap in zip(problem.peaks.flow, caps.T, strict=True):
            upper[:, flow] = np.minimum(upper[:, flow], cap + CLOSED)
        held = held.with_flows(upper=upper).without_peaks()
        plan = choose(held)[0].solve(held)
        flows = planned_flows(held, plan, held.steps)
        return replace(plan, solver=pattern.solver, on=pattern.on, peak=pattern.peak, caps=pattern.caps, flows=flows)

    return solve


@dataclass
class _PriceSearch:
    problem: Problem
    sums: Sequence[YearlySum]
    solve: Solve

    def __post_init__(self) -> None:
        self.trials: list[PricedTrial] = []
        self.tried: list[Array] = []  # each trial's prices
        self.bound = -np.inf
        groups = list(dict.fromkeys(own.group for own in self.sums))
        self.members = np.array([[own.group == group for own in self.sums] for group in groups])
        self.is_limit = np.array([own.is_limit for own in self.sums])
        self.slack = np.array([own.slack(self.problem) for own in self.sums])
        weight = np.array([own.largest_weight for own in self.sums])
        self.usual = np.where(self.is_limit, self.problem.dearest / weight, 1.0)
        self.highest = np.where(self.is_limit, np.maximum(unmet_penalty(self.problem) / weight, 20 * self.usual), 1.0)

    def total(self, trial: PricedTrial) -> float:
        excess = self.highest * np.where(self.is_limit & (trial.excess < self.slack), 0, trial.excess)
        return trial.cost + float(np.maximum(self.members * excess, 0).max(axis=1).sum())

    def run(self, prices: Array, tolerance: float, rounds: int) -> None:
        """The next prices stay near the best so far, within a width that grows whenever they reach it."""
        width = np.where(prices > 0, 0.2 * prices, 0.2 * self.usual)
        for done in range(1, _MOST_ROUNDS + 1):
            if done > 1 or not self.trials:
                self._try(prices)
            centre, value = self._best_tried()
            prices, trial = self.tried[-1], self.trials[-1]
            _, best_prices, least = self.best_mix()
            kept = any((own.excess < self.slack)[self.is_limit].all() for own in self.trials)
            hopeless = bool((centre >= self.highest)[self.is_limit].any())
            near = least - value <= tolerance * max(abs(trial.paid), self.problem.dearest) + 1e-12 * abs(least)
            if (near and (kept or hopeless or (best_prices < self.highest)[self.is_limit].all())) or (
                done >= rounds and (kept or hopeless)
            ):
                return
            before, prices = prices, self.best_mix(centre - width, centre + width)[1]
            if np.allclose(prices, before, rtol=1e-12, atol=0):
                if np.allclose(best_prices, before, rtol=1e-12, atol=0):
                    return
                prices = best_prices
            width = np.where(np.abs(prices - centre) > 0.999 * width, _WIDENING * width, width)

    def _best_tried(self) -> tuple[Array, float]:
        """The prices that gave the highest bound, and that bound."""
        values = [own.cost + float(at @ own.excess) for at, own in zip(self.tried, self.trials, strict=True)]
        return self.tried[int(np.argmax(values))], max(values)

    def shadow_prices(self, of_mix: Array) -> list[float | None]:
        """A mix tells a price only from plans on both sides of the sum. At the end of what can be done, any fits."""
        excess, centre = np.array([trial.excess for trial in self.trials]), self._best_tried()[0]
        below, above = (excess < -self.slack).any(axis=0), (excess > self.slack).any(axis=0)
        prices = np.where(above, of_mix, centre).tolist()
        return [price if known else None for price, known in zip(prices, below | (~above & (centre == 0)), strict=True)]

    def _try(self, prices: Array) -> None:
        own = priced(self.problem, self.sums, prices)
        plan = self.solve(own)
        flows = plan.flows
        if flows is None:
            flows = planned_flows(own.with_commitment(plan.on), plan, own.steps)
        self.add(prices, plan, flows)

    def add(self, prices: Array, plan: Plan, flows: Matrix) -> None:
        """The solver's plan at these prices."""
        self.trials.append(trial := self._trial(plan, flows))
        self.tried.append(prices)
        unproven = plan.objective - plan.bound if plan.gap else 0.0
        self.bound = max(self.bound, trial.cost + float(prices @ trial.excess) - unproven)

    def _trial(self, plan: Plan, flows: Matrix) -> PricedTrial:
        problem = self.problem
        cost = float(np.einsum("ij,ij", flows, problem.flows.cost)) * problem.hours + costs.start_cost(problem, plan.on)
        cost += costs.peak_cost(problem, plan.peak) - costs.final_value(problem, plan.level[-1])
        excess = np.array([own.excess(problem, flows, plan.peak) for own in self.sums])
        return PricedTrial(plan, flows, cost, costs.paid_cost(problem, cost, plan.level[-1], flows), excess)

    def best_mix(self, low: Array | float = 0.0, high: Array | float = np.inf) -> tuple[Array, Array, float]:
        """Each trial's share, the prices from `low` to `high` at which no mix is cheaper, and the mix's total cost."""
        cost = np.array([trial.cost for trial in self.trials])
        excess = np.array([trial.excess for trial in self.trials])
        excess[np.abs(excess) < 1e-3 * self.slack] = 0
        low, high = np.clip(low, 0, self.highest), np.clip(high, 0, self.highest)
        ceilings = (self.members * self.highest).max(axis=1)
        if len(cost) == 1 and (self.members.sum(axis=1) == 1).all():
            prices = np.where(excess[0] > 0, high, low)
            return np.ones(1), prices, float(cost[0] + prices @ excess[0])
        shares, prices = _saddle_point(cost - cost.min(), excess, self.members, ceilings, low, high)
        return shares, prices, float((cost + excess @ prices).min())

    def mixed(self, shares: Array) -> PricedTrial:
        """It has the shadow prices of the latest of its parts."""
        parts = [(share, trial) for share, trial in zip(shares.tolist(), self.trials, strict=True) if share]
        if len(parts) == 1:
            return parts[0][1]
        flows = np.sum([share * trial.flows for share, trial in parts], axis=0)
        names = ["start", "level", "charge", *["caps"] * all(own.plan.caps is not None for _, own in parts)]
        stores = {name: np.sum([share * getattr(own.plan, name) for share, own in parts], axis=0) for name in names}
        peak = costs.highest_flows(self.problem, flows)
        return self._trial(replace(parts[-1][1].plan, peak=peak, flows=flows, **stores), flows)


def _saddle_point(
    cost: Array, excess: Matrix, members: Matrix, ceilings: Array, low: Array, high: Array
) -> tuple[Array, Array]:
    """The prices that make the cheapest trial dearest. The trials' shares are the duals of their rows."""
    import highspy

    highs, count = highspy.Highs(), len(low)
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("presolve", "off")
    highs.setOptionValue("dual_feasibility_tolerance", 1e-10)
    highs.addVars(count + 1, np.append(low, -np.inf), np.append(high, np.inf))
    highs.changeColCost(count, -1.0)
    rows = np.block([[-excess, np.ones((len(cost), 1))], [members, np.zeros((len(members), 1))]])
    for row, most in zip(rows, [*cost, *ceilings], strict=True):
        highs.addRow(-np.inf, most, count + 1, np.arange(count + 1, dtype=np.int32), row)
    highs.run()
    solution = highs.getSolution()
    shares = -np.array(solution.row_dual[: len(cost)])
    if not abs(shares.sum() - 1) < 1e-6:
        raise RuntimeError(f"the yearly limits' prices were not found: {highs.getModelStatus()}")
    shares[shares < 1e-12] = 0
    return shares / shares.sum(), np.clip(solution.col_value[:count], low, high)
