"""The cheapest plans of a window at all prices of one meter in one step.

Either-or decisions are held in the other steps: on or off, import or export, charge or discharge. In the step itself
the search splits wherever a linear model does what no plant can, and it tries each module the other way.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from heatshift.arrays import Array, Bools, IntMatrix
from heatshift.dispatch.bidding.envelope import Envelope, Line
from heatshift.dispatch.bidding.repricing import AsProgramme, Repriced, Repricer, repricer
from heatshift.dispatch.bidding.switching import switched, switched_through
from heatshift.dispatch.commitment.groups import identical_modules
from heatshift.dispatch.costs import start_cost
from heatshift.dispatch.machines import has_ramps, later_segments, segments_of
from heatshift.dispatch.problem import IMPORT, NONE, Plan, Problem
from heatshift.tolerances import RUNNING, UNMET

_NO_GAIN = 1e-7  # of the dearest price


class Question(NamedTuple):
    """What is best in step `now`, at each price from `low` to `high`?"""

    now: int
    meter: int  # a node
    forecast: float  # the price that the problem has
    low: float
    high: float
    weights: Array  # [flow] the MW that each MW of it buys at that price
    alike: Callable[[Line, Line], bool] = lambda left, right: False  # two plans between which nothing matters


class _NoPlanError(Exception):
    """With the `problems` that rule out what no plant can do; none if the limits contradict each other."""

    def __init__(self, problems: list[Problem]) -> None:
        self.problems = problems


@dataclass
class Replanning:
    problem: Problem
    plan: Plan  # with its flows
    on: Bools  # [firm step, module]
    ring: Callable[[Array], list[int]]  # of a step's flows, those that carry heat round a ring

    def envelope(self, question: Question, problem: Problem) -> Envelope:
        """With the modules as planned. `problem` may differ from the window in the step's flows."""
        found, problem = self._empty(question), directed(problem, self.plan, question.now)
        if not self._search(found, question, problem, self.on):
            self._search(found, question, problem, self.on, soft=True)
        return found

    def with_switches(self, question: Question, problem: Problem) -> Envelope:
        """Each module is tried alone, or with another in its place. Those that pay are then switched together."""
        found, now = self.envelope(question, problem), question.now
        rules, problem = problem.modules, directed(problem, self.plan, now)
        others = {
            module: other[:, module]
            for module in np.flatnonzero((rules.min_load > 0) | (rules.start_cost > 0)).tolist()
            if (other := switched(problem, self.on, now, module)) is not None
        }

        planned, twins, searched = replace(found), _twins(problem), dict[tuple[bytes, float], list[float]]()

        def search(rival: Envelope, *modules: int) -> list[float]:
            on, own = self.on.copy(), replace(rival)
            on[:, modules] = np.column_stack([others[module] for module in modules])
            if (key := ((on @ twins).tobytes(), start_cost(problem, on))) not in searched:
                searched[key] = self._search(own, question, problem, on)
                found.add(own.lines if searched[key] else [])
            return searched[key]

        metered = problem.flows.term_flow[problem.flows.term_node == question.meter]
        paying: list[tuple[float, tuple[int, ...]]] = []
        for module in others:
            deputies = [other for other in others if self.on[now, other] != self.on[now, module]]
            for group in [(module,), *((module, other) for other in deputies if rules.flow[module] in metered)]:
                if prices := search(planned, *group):
                    paying.append((min((price - question.forecast for price in prices), key=abs), group))
                    break
        for side in (1, -1):
            groups = [group for shift, group in sorted(paying, key=lambda each: abs(each[0])) if shift * side > 0]
            for count in range(2, len(groups) + 1):
                search(found, *{module for group in groups[:count] for module in group})
        return found

    def least_cost(self, problem: Problem, steps: range, holders: list[int]) -> float:
        """With the modules as planned, or switched through these steps: one of them, or those of `holders` that are on,
        one or all, with or without another in their place. Infinite if there is no plan."""
        problem, rules = directed(problem, self.plan), problem.modules
        ruled = np.flatnonzero((rules.min_load > 0) | (rules.start_cost > 0)).tolist()
        others = {one: other for one in ruled if (other := switched_through(problem, self.on, steps, one)) is not None}
        running = [one for one in others if self.on[steps[0], one]]
        stopping = [one for one in running if one in holders]
        groups = {(), *((one,) for one in others)}
        for group in [*((one,) for one in stopping), tuple(stopping)]:
            groups |= {group, *((*group, deputy) for deputy in others if deputy not in running)}
        least = np.inf
        for group in sorted(groups):
            on = self.on.copy()
            for module in group:
                on[:, module] = others[module][:, module]
            self._solver.take(problem, on)
            if (best := self._solver.solve(steps[0], np.zeros(len(problem.flows.kind)))) is not None:
                least = min(least, best.objective)
        return least

    def _empty(self, question: Question) -> Envelope:
        return Envelope(question.low, question.high, _NO_GAIN * self.problem.dearest)

    def _search(
        self, found: Envelope, question: Question, problem: Problem, on: Bools, *, soft: bool = False
    ) -> list[float]:
        """Add the plans of this problem and pattern. Returns the prices between which they are the best so far."""
        now, forecast, weights = question.now, question.forecast, question.weights

        def best_at(price: float) -> Line:
            best = solver.solve(now, weights * (price - forecast), int(price >= found.high) - int(price <= found.low))
            if best is None or (problems := self._physical(problem, now, best)):
                raise _NoPlanError([] if best is None else problems)
            volume = float(best.flows @ weights)
            return Line(best.objective / problem.hours - volume * price, volume, best.flows)

        try:
            if self._may_resell and (ways := _either_way(problem, now)):
                raise _NoPlanError(ways)
            solver = self._lenient if soft else self._solver
            solver.take(problem, on)
            return found.add(found.search(best_at, question.alike))
        except _NoPlanError as error:
            return [price for each in error.problems for price in self._search(found, question, each, on, soft=soft)]

    @cached_property
    def _may_resell(self) -> bool:
        return bool(self.problem.flows.resale_pays().any())

    @cached_property
    def _solver(self) -> Repricer:
        return repricer(self.problem)

    @cached_property
    def _lenient(self) -> Repricer:
        """For limits that contradict each other."""
        return AsProgramme(self.problem, soft=True)

    def _physical(self, problem: Problem, now: int, best: Repriced) -> list[Problem]:
        """If no plant can do this, the problems that each rule it out in one way."""
        if best.burning:
            rates = {name: getattr(problem.stores, name).copy() for name in ("max_charge", "max_discharge")}
            for rate in rates.values():
                rate[now, best.burning[0]] = 0.0
            return [replace(problem, stores=problem.stores._replace(**{name: rate})) for name, rate in rates.items()]
        for flow in later_segments(problem).tolist() if problem.machines else ():
            if best.flows[flow] > UNMET and best.flows[flow - 1] < problem.flows.upper[now, flow - 1] - UNMET:
                own = next(own for own in segments_of(problem) if own.start < flow < own.stop)
                if (lower := problem.flows.lower.copy())[now, flow - 1] < problem.flows.upper[now, flow - 1]:
                    lower[now, own.start : flow] = problem.flows.upper[now, own.start : flow]
                    return [problem.with_flows(lower=lower), _closed(problem, now, slice(flow, own.stop))]
        return [_closed(problem, now, flow) for flow in self.ring(best.flows) if problem.flows.upper[now, flow] > 0]


def _twins(problem: Problem) -> IntMatrix:
    """[module, group] 1 for the modules of which only the number that run matters."""
    each = np.eye(len(problem.modules.flow), dtype=np.int64)
    if not each.size or problem.ties is not None or has_ramps(problem):
        return each
    return np.column_stack([each[own].sum(axis=0) for own in identical_modules(problem)])


def directed(problem: Problem, plan: Plan, free: int = NONE) -> Problem:
    """Where running both ways at once would pay, meters and batteries keep the plan's direction, but in one step."""
    flows, stores, held = problem.flows, problem.stores, (np.arange(problem.steps) != free)[:, None]
    resells, burns = flows.resale_pays() & held, np.zeros(stores.capacity.shape, bool)
    for store in np.flatnonzero(stores.charge_efficiency * stores.discharge_efficiency < 1):
        burns[:, store] = (flows.cost[:, flows.of(IMPORT, stores.node[store])[0]] < 0) & held[:, 0]
    if resells.any():
        assert plan.flows is not None
        problem = problem.with_flows(upper=(upper := flows.upper.copy()))
        for (_, bought, sold), own in zip(flows.trades(), resells.T, strict=True):
            selling = plan.flows[: problem.steps, sold] > RUNNING
            upper[own & selling, bought] = upper[own & ~selling, sold] = 0.0
    if burns.any():
        gives = plan.charge[: problem.steps] < -RUNNING
        charge, discharge = (
            np.where(burns & gives, 0, stores.max_charge),
            np.where(burns & ~gives, 0, stores.max_discharge),
        )
        problem = replace(problem, stores=stores._replace(max_charge=charge, max_discharge=discharge))
    return problem


def _either_way(problem: Problem, now: int) -> list[Problem]:
    """Where a meter would earn by importing and exporting at once, the problems in which it does only one."""
    for (_, *ways), pays in zip(problem.flows.trades(), problem.flows.resale_pays()[now], strict=True):
        if pays:
            return [_closed(problem, now, flow) for flow in ways]
    return []


def _closed(problem: Problem, now: int, flows: int | slice) -> Problem:
    upper = problem.flows.upper.copy()
    upper[now, flows] = 0.0
    return problem.with_flows(upper=upper)
