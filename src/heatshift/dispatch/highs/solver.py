"""The solver that takes every problem: a linear programme, with whole numbers only where they are needed."""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from heatshift.arrays import Array, Bools, Ints
from heatshift.dispatch import costs
from heatshift.dispatch.highs.engine import STAGE, Engine, SearchLimits
from heatshift.dispatch.highs.formulation import Formulation, add_direction, formulate
from heatshift.dispatch.highs.interior import factorise, iterate, newton_step
from heatshift.dispatch.highs.machines import add_room
from heatshift.dispatch.highs.presolve import solve_reduced
from heatshift.dispatch.highs.programme import Programme, Vertex
from heatshift.dispatch.highs.ties import add_shortfall
from heatshift.dispatch.machines import has_ramps, out_of_order
from heatshift.dispatch.problem import NONE, UNMET_HEAT, Plan, Problem
from heatshift.tolerances import RUNNING, SAME_COST

GAP = 1e-4  # share of the cost at which a search stops
_ROUGH = 1e-6  # share of the cost within which a guide is optimal
GRACE_SECONDS = 10  # beyond the time limit, for a search that has no plan to start from
FEW_INTEGERS = 100  # up to here a search goes on until it is exact


class Highs:
    """Solves one window after another, each from the basis of the last."""

    name = "highs"

    def __init__(self, time_limit_seconds: float = 60.0, most_nodes: int = 2**31 - 1) -> None:
        self.seconds, self._nodes = time_limit_seconds, most_nodes

    @staticmethod
    def kernels(problem: Problem) -> list[Any]:
        long = problem.firm_steps > 2 * STAGE and (problem.peaks.price.any() or problem.stores.cyclic.any())
        return [iterate, newton_step, factorise] if long else []

    @cached_property
    def _engine(self) -> Engine:
        return Engine()

    def solve(
        self, problem: Problem, start: Plan | None = None, seconds: float | None = None, *, punctual: bool = False
    ) -> Plan:
        """The best plan found in time. Where the rules contradict each other, the plan that breaks them least.

        The search begins at the plan `start`, if there is one; of a problem with ramps, at its pattern. Without one it
        needs the relaxed optimum, however long that takes, unless it is to be `punctual` and raise `TimeoutError`.
        """
        deadline = time.monotonic() + (self.seconds if seconds is None else seconds)
        for soft in (False, True):
            model = formulate(problem)
            if soft:
                model.programme.soften(costs.prohibitive_price(problem))
            search = _IntegerSearch(problem, model, self._engine, deadline, self._nodes)
            if solution := search.run(punctual=punctual) if soft or start is None else search.run_from(start):
                plan = _read_plan(problem, model, solution)
                return replace(plan, stopped=search.stopped and plan.gap > GAP and self.seconds > 0)
            if start is not None and has_ramps(problem):
                return self.solve(problem, None, max(deadline - time.monotonic(), 0))
            if start is not None:
                return replace(start, stopped=time.monotonic() > deadline)
        raise RuntimeError("HiGHS found no plan, although every limit was allowed to give way")


def rough_plan(problem: Problem, tolerance: float = _ROUGH) -> Plan:
    """A guide and a bound, with every either-or decision taken as a share. It is no vertex."""
    model = formulate(problem)
    programme, (bought, sold, tempting) = model.programme, model.trading
    add_direction(programme, bought[tempting], sold[tempting])
    if (inner := solve_reduced(programme.sparse(), tolerance)) is None:
        return Highs(0).solve(problem)
    objective = float(inner.values @ programme.cost)
    bound = objective - 10 * tolerance * float(np.abs(inner.values) @ np.abs(programme.cost))
    plan = _read_plan(problem, model, Vertex(inner.values, objective, bound, inner.duals))
    return replace(plan, bound=bound - float(problem.peaks.price @ problem.peaks.paid))


def whole_model(problem: Problem) -> tuple[Formulation, Ints]:
    """With every rule that a search adds only where it is needed, and the columns that are whole numbers."""
    model = formulate(problem)
    return model, _IntegerSearch(problem, model, Engine(), 0, 0).with_every_rule()


def _drifting(problem: Problem, model: Formulation) -> Bools:
    """[step, battery]: where a battery could be below its floor without having discharged."""
    return (model.programme.lower[model.level] < problem.stores.floor - RUNNING)[:, model.batteries]


def _hold_floors(problem: Problem, model: Formulation, values: Array) -> None:
    """Keep a drifting battery above its floor where it discharges in `values`, and from discharging elsewhere."""
    level, discharge = model.level[:, model.batteries], model.cycling.backward
    floor = np.broadcast_to(problem.stores.floor[model.batteries], level.shape)
    drifting = _drifting(problem, model)
    free = (values[level] > floor + RUNNING) | ((values[discharge] > RUNNING) & (values[level] > floor - RUNNING))
    model.programme.lower[level[drifting & free]] = floor[drifting & free]
    model.programme.upper[discharge[drifting & ~free]] = 0


class _IntegerSearch:
    """From the relaxed programme to a solution that is physical in every firm step."""

    def __init__(self, problem: Problem, model: Formulation, engine: Engine, deadline: float, nodes: int) -> None:
        self.problem, self.model, self.programme = problem, model, model.programme
        self.engine, self.deadline, self.nodes, self.stopped = engine, deadline, nodes, False
        self.on = model.on[: problem.firm_steps]
        self.forward = self.backward = self.direction = np.empty(0, np.int64)
        self.undirected = np.arange(len(model.flow))[:, None] < np.full(len(model.batteries), problem.firm_steps)
        self.unordered = np.arange(problem.steps) < problem.firm_steps
        trading = model.trading
        self._direct(trading.forward[trading.tempting], trading.backward[trading.tempting])
        self.least, self.lacking = add_shortfall(self.programme, problem, model.flow)
        self._direct(self.least, self.lacking)
        self.unguarded = _drifting(problem, model)
        if 0 < self.unguarded.sum() <= FEW_INTEGERS:
            self._guard_floors()

    def with_every_rule(self) -> Ints:
        self._guard_floors()
        self._direct(self.model.cycling.forward[self.undirected], self.model.cycling.backward[self.undirected])
        return np.append(self.on, self.direction)

    def run(self, *, punctual: bool = False) -> Vertex | None:
        solution = self.engine.solve(self.programme, self.deadline if punctual else np.inf)
        if solution is None:
            return None
        bound, exact = solution.bound, not self._discharges_below_floor(solution)
        solution = self._whole(solution) if exact else self._settle_floors()
        while solution is not None:
            bound = max(bound, solution.bound) if exact else bound
            if self._discharges_below_floor(solution):
                exact, solution = False, self._settle_floors()
            elif self._direct_batteries(solution) or self._order_segments(solution):
                solution = self._whole(self.engine.solve(self.programme))
            else:
                return solution._replace(bound=bound)
        return None

    def run_from(self, plan: Plan) -> Vertex | None:
        """Search on from a plan that keeps every rule. None if nothing better is found, and no bound either."""
        model, integers = self.model, np.append(self.on, self.direction)
        if len(integers) <= 2 * FEW_INTEGERS:
            return self.run()
        self._direct_batteries(None)
        values = np.zeros(len(self.programme.cost))
        assert plan.flows is not None
        values[model.flow], values[model.on], values[model.level] = plan.flows, plan.on, plan.level
        values[model.cycling.backward] = np.maximum(-plan.charge[:, model.batteries], 0)
        values[self.lacking] = values[self.least] <= RUNNING
        _hold_floors(self.problem, model, values)
        exact, self.programme.spans_time = not self.unguarded.any(), True
        while True:  # a ramp can leave power over, which a battery would burn where that did not tempt it before
            integers = np.append(self.on, self.direction)
            if (best := self._solve_at(integers, np.append(values[self.on], values[self.backward] <= RUNNING))) is None:
                return None
            if not self._direct_batteries(best):
                break
        bound = plan.bound + float(self.problem.peaks.price @ self.problem.peaks.paid)
        tolerance = GAP * abs(plan.objective + costs.final_value(self.problem, plan.level[-1]))
        seconds = self.deadline - time.monotonic()
        self.stopped = seconds <= 0
        if (
            seconds > 0
            and best.objective - bound > tolerance
            and (found := self._search(integers, best, seconds, tolerance))
        ):
            bound = max(bound, found.bound) if exact else bound
            if found.objective < best.objective - SAME_COST * abs(best.objective):
                better = self._solve_at(integers, np.round(found.values[integers]))
                best = better if better and not self._burning(better).any() else best
        return best._replace(bound=bound)

    def _search(self, integers: Ints, start: Vertex | None, seconds: float, tolerance: float) -> Vertex | None:
        found = self.engine.search(self.programme, integers, start, SearchLimits(seconds, tolerance, self.nodes))
        self.stopped |= time.monotonic() >= self.deadline
        return found

    def _direct(self, forward: Ints, backward: Ints) -> Ints:
        direction = add_direction(self.programme, forward, backward)
        self.direction = np.append(self.direction, direction)
        self.forward, self.backward = np.append(self.forward, forward), np.append(self.backward, backward)
        return direction

    def _guard_floors(self) -> None:
        """Give a binary to each step in which a battery could be below its floor, where it may then only charge."""
        model, steps = self.model, self.unguarded
        floor = np.broadcast_to(self.problem.stores.floor[model.batteries], steps.shape)[steps]
        charging = self._direct(model.cycling.forward[steps], model.cycling.backward[steps])
        self.programme.rows(floor, np.inf, (model.level[:, model.batteries][steps], 1.0), (charging, floor))
        self.undirected, self.unguarded = self.undirected & ~steps, np.zeros_like(steps)

    def _direct_batteries(self, solution: Vertex | None) -> bool:
        """Give a binary to each step in which a battery burns energy, and to those in which it would do so next."""
        charge, discharge, tempting = self.model.cycling
        both = False if solution is None else self._burning(solution) & self.undirected
        if solution is not None and not np.any(both):
            return False
        chosen = self.undirected & (both | tempting)
        self._direct(charge[chosen], discharge[chosen])
        self.undirected &= ~chosen
        return True

    def _order_segments(self, solution: Vertex) -> bool:
        """While time lasts, give binaries to the firm steps in which segments run out of order."""
        if self.problem.machines is None or time.monotonic() >= self.deadline:
            return False
        wrong = out_of_order(self.problem, solution.values[self.model.flow])
        steps = wrong.any(axis=1) & self.unordered
        if steps.any():
            chosen = np.broadcast_to(steps[:, None], wrong.shape)
            self._direct(*add_room(self.programme, self.problem, self.model.flow, chosen))
            self.unordered &= ~steps
        return bool(steps.any())

    def _burning(self, solution: Vertex) -> Bools:
        """[step, battery] Where it charges and discharges at once, and loses by that."""
        (charge, discharge, _), stores = self.model.cycling, self.problem.stores
        lossy = (stores.charge_efficiency * stores.discharge_efficiency < 1)[self.model.batteries]
        return (np.minimum(solution.values[charge], solution.values[discharge]) > RUNNING) & lossy

    def _discharges_below_floor(self, solution: Vertex) -> bool:
        discharging = solution.values[self.model.cycling.backward] > 10 * RUNNING
        return bool((self._below_floor(solution.values) & discharging & self.unguarded).any())

    def _below_floor(self, values: Array) -> Bools:
        return (values[self.model.level] < self.problem.stores.floor - 10 * RUNNING)[:, self.model.batteries]

    def _settle_floors(self) -> Vertex | None:
        """Choose when batteries may discharge by a plan that holds their floors, which gives up only a little."""
        programme, model = self.programme, self.model
        level = model.level[:, model.batteries]
        floor = self.problem.stores.floor[model.batteries]
        shortfall = programme.columns(np.zeros(level.shape), floor, costs.prohibitive_price(self.problem))
        programme.rows(floor, np.inf, (level, 1.0), (shortfall, 1.0))
        held = self.engine.solve(programme)
        if held is None:
            return None
        programme.cost[shortfall], self.unguarded = 0, np.zeros_like(self.unguarded)
        _hold_floors(self.problem, model, held.values)
        return self._whole(self.engine.solve(programme))

    def _whole(self, relaxed: Vertex | None) -> Vertex | None:
        """Round the relaxed solution, so that there is a plan in any case, and search from there while time lasts."""
        integers = np.append(self.on, self.direction)
        if relaxed is None or not len(integers):
            return relaxed
        cost = relaxed.objective + costs.final_value(self.problem, relaxed.values[self.model.level[-1]])
        tolerance = abs(cost) * (GAP if len(integers) > FEW_INTEGERS else SAME_COST)
        best, bound = self._solve_at(integers, self._round(relaxed.values)), relaxed.bound
        seconds = max(self.deadline - time.monotonic(), 0 if best else GRACE_SECONDS)
        self.stopped |= seconds == 0
        if seconds > 0 and (best is None or best.objective - bound > tolerance):
            found = self._search(integers, best, seconds, tolerance)
            if found is not None:
                best = self._solve_at(integers, np.round(found.values[integers])) or best
                bound = max(bound, found.bound)
        return best and best._replace(bound=bound)

    def _round(self, values: Array) -> Array:
        rules, firm = self.problem.modules, len(self.on)
        upper = self.problem.flows.upper[:firm, rules.flow]
        output = values[self.model.flow[:firm, rules.flow]]
        wanted = (output >= np.maximum(upper * rules.min_load - RUNNING, RUNNING)) | (values[self.on] > 1 - RUNNING)
        on = np.zeros(self.on.shape)
        for module, rule in enumerate(zip(rules.min_up, rules.min_down, rules.history, strict=True)):
            on[:, module] = _lawful_runs(wanted[:, module], upper[:, module] <= 0, *rule)
        barred = np.isin(self.backward, self.model.cycling.backward[self._below_floor(values)])
        forward = barred | (values[self.forward] >= values[self.backward])
        lacks = np.isin(self.backward, self.lacking)  # nothing can always be held, but more may not be
        return np.append(on, np.where(lacks, values[self.backward] <= RUNNING, forward))

    def _solve_at(self, columns: Ints, values: Array) -> Vertex | None:
        """The `columns` begin with `on`. What follows from that is held too, so that the rows of minimum times go."""
        model, flows, firm = self.model, self.problem.flows, len(self.on)
        on = values[: self.on.size].reshape(self.on.shape)
        started = np.diff(on, axis=0, prepend=[self.problem.modules.history > 0]).clip(0)
        stands = np.column_stack([on == 0, np.zeros(firm, bool)])[:, flows.module] & (flows.lower[:firm] == 0)
        idle = model.flow[:firm][stands]
        columns = np.concatenate([columns, model.started[:firm].ravel(), idle])
        with _fixed(self.programme, columns, np.concatenate([values, started.ravel(), np.zeros(len(idle))])):
            return self.engine.solve(self.programme)


@contextmanager
def _fixed(programme: Programme, columns: Ints, values: Array) -> Iterator[None]:
    lower, upper = programme.lower[columns], programme.upper[columns]
    programme.lower[columns] = programme.upper[columns] = values
    yield
    programme.lower[columns], programme.upper[columns] = lower, upper


def _lawful_runs(wanted: Bools, outage: Bools, min_up: int, min_down: int, history: int) -> Bools:
    """The wanted runs, begun late or left out where the rules say so. Less output always has somewhere to go."""
    on = np.zeros_like(wanted)
    earliest = min_down + history if history <= 0 else min_down
    for begin, end in np.flatnonzero(np.diff(wanted, prepend=False, append=False)).reshape(-1, 2):
        continued = begin == 0 and history > 0
        first = 0 if continued else max(begin, earliest)
        if first < end and (continued or end - first >= min_up or end == len(on) or outage[end]):
            on[first:end], earliest = True, end + min_down
    return on


def _step_caps(problem: Problem, flows: Array, peak: Array) -> Array | None:
    """Each step's own flow, and what its interval leaves to spare."""
    peaks, billed = problem.peaks, flows[:, problem.peaks.flow]
    if not len(peaks.interval):
        return None
    return np.where(peaks.period == NONE, np.inf, billed + peak[peaks.period] - peaks.means(billed))


def _read_plan(problem: Problem, model: Formulation, solution: Vertex) -> Plan:
    values = np.clip(solution.values, model.programme.lower, model.programme.upper)
    bought, sold, _ = model.trading
    through = np.minimum(values[bought], values[sold])  # a tie, where both have one price
    values[bought] -= through
    values[sold] -= through
    flows, level, charge = values[model.flow], values[model.level], values[model.charge]
    if model.given.size:
        charge[:, problem.heat_stores] -= values[model.given]
    charge[:, model.batteries] -= values[model.cycling.backward]
    on, peak = values[model.on] > 0.5, costs.highest_flows(problem, flows)
    worth = costs.final_value(problem, level[-1])
    objective = float((flows * problem.flows.cost).sum()) * problem.hours - worth
    objective += costs.start_cost(problem, on) + costs.peak_cost(problem, peak)
    bound = objective - (solution.objective - solution.bound)
    gap = costs.relative_gap(problem, objective, bound, worth)
    price = solution.duals[model.balance] / problem.hours
    for term in np.flatnonzero(problem.flows.kind[problem.flows.term_flow] == UNMET_HEAT):
        node, unmet = problem.flows.term_node[term], problem.flows.term_flow[term]
        price[:, node] = np.minimum(price[:, node], problem.flows.cost[:, unmet])
    return Plan(
        solver=Highs.name,
        objective=objective,
        gap=gap,
        bound=bound,
        start=values[model.start],
        level=level,
        charge=charge,
        on=on,
        peak=peak,
        caps=_step_caps(problem, flows, peak),
        flows=flows,
        shadow_price=price,
    )
