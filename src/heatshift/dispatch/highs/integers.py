"""The search for whole numbers, which a programme gets only where they are needed."""

import time
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from heatshift.arrays import Array, Bools, Ints
from heatshift.dispatch import costs
from heatshift.dispatch.highs.engine import STAGE, Engine, SearchLimits
from heatshift.dispatch.highs.formulation import Formulation, add_direction
from heatshift.dispatch.highs.machines import add_room
from heatshift.dispatch.highs.programme import Vertex
from heatshift.dispatch.highs.stretches import STRETCH, improve_stretches
from heatshift.dispatch.highs.ties import add_shortfall
from heatshift.dispatch.machines import in_order, later_segments, out_of_order
from heatshift.dispatch.problem import Plan, Problem
from heatshift.tolerances import RUNNING, SAME_COST

GAP = 1e-4  # share of the cost at which a search stops
_DISCERNIBLE = 1e-6  # of an objective
GRACE_SECONDS = 10  # beyond the time limit, for a search that has no plan to start from
FEW_INTEGERS = 100  # up to here a search goes on until it is exact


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


class IntegerSearch:
    """From the relaxed programme to a solution that is physical in every firm step."""

    def __init__(
        self, problem: Problem, model: Formulation, engine: Engine, deadline: float, nodes: int, *, exact: bool = True
    ) -> None:
        self.problem, self.model, self.programme = problem, model, model.programme
        self.engine, self.deadline, self.nodes, self.stopped = engine, deadline, nodes, False
        self.exact = exact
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

    @property
    def integers(self) -> Ints:
        return np.append(self.on, self.direction)

    def with_every_rule(self) -> Ints:
        self._guard_floors()
        self._direct(self.model.cycling.forward[self.undirected], self.model.cycling.backward[self.undirected])
        return self.integers

    def run(self) -> Vertex | None:
        solution = self._relaxed()
        if solution is None:
            return None
        bound, exact = solution.bound, not self._discharges_below_floor(solution)
        solution = self._whole(solution) if exact else self._settle_floors()
        while solution is not None:
            bound, late = max(bound, solution.bound) if exact else bound, time.monotonic() >= self.deadline
            if self._discharges_below_floor(solution):
                exact, solution = False, self._settle_floors()
            elif self._direct_batteries(solution) or (not late and self._order_segments(solution.values)):
                solution = self._whole(self._relaxed())
            elif self._out_of_order(solution.values).any():
                self.stopped = True
                return (self._physical(solution.values, whole=True) or solution)._replace(bound=bound)
            else:
                return solution._replace(bound=bound)
        return None

    def run_from(self, plan: Plan) -> Vertex | None:
        """Search on from a plan. None if nothing better is found, and no bound either."""
        if len(self.integers) <= 2 * FEW_INTEGERS and time.monotonic() < self.deadline:
            return self.run()
        if (best := self._physical(self._take_over(plan))) is None:
            return None
        bound, exact, integers = self._bound_of(plan), not self.unguarded.any(), np.empty(0, np.int64)
        tolerance = GAP * self._scale(best)
        while best.objective - bound > tolerance and len(integers) < len(self.integers):
            integers, seconds = self.integers, self._search_ends - time.monotonic()
            self.stopped = seconds <= 0
            start = (
                best if self.stopped or len(best.values) == len(self.programme.cost) else self._physical(best.values)
            )
            if self.stopped or not (found := self._search(integers, start, seconds, tolerance)):
                break
            bound = max(bound, found.bound) if exact else bound
            best = self._cheaper(best, found.values)
        return best._replace(bound=bound)

    def mend(self, blind: Plan) -> Vertex | None:
        """Keep the ramps within the pattern of a plan that is `blind` to them. While time lasts, improve a long one.

        The stretches in which the ramps cost most come first.
        """
        values = self._take_over(blind)
        best = self._solve_at(self.on.ravel(), values[self.on].ravel())
        best = best and self._raised(best)
        if best and (len(self.direction) or self._burning(best).any() or self._out_of_order(best.values).any()):
            best = self._physical(best.values)
        if best and len(self.on) > 4 * STRETCH:
            worth = np.abs(best.duals) * self.programme.rows_on("ramp")
            found = improve_stretches(self.programme, self.integers, best.values, worth, self._search_ends)
            best = self._cheaper(best, found)
        return best and best._replace(bound=self._bound_of(blind))

    def _raised(self, solution: Vertex) -> Vertex:
        """In the same pattern, with each flow that has half of its least value raised to that, where it can be."""
        flow, least = solution.values[self.least], self.programme.upper[self.lacking]
        if not ((flow >= least / 2) & (flow < least - RUNNING)).any():
            return solution
        with _changed(self.programme.cost, self.lacking[flow >= least / 2], self.problem.dearest):
            return self._solve_at(self.on.ravel(), solution.values[self.on].ravel()) or solution

    def _take_over(self, plan: Plan) -> Array:
        """The plan as the columns' values. The programme is held to its batteries' floors."""
        self._direct_batteries(None)
        model, values = self.model, np.zeros(len(self.programme.cost))
        assert plan.flows is not None
        values[model.flow], values[model.on], values[model.level] = plan.flows, plan.on, plan.level
        values[model.cycling.backward] = np.maximum(-plan.charge[:, model.batteries], 0)
        _hold_floors(self.problem, model, values)
        self.programme.spans_time = True
        return values

    def _scale(self, solution: Vertex) -> float:
        """What it pays, unless its penalties for unmet demand are so large that HiGHS could not tell the difference."""
        level, flows = solution.values[self.model.level[-1]], solution.values[self.model.flow]
        paid = costs.paid_cost(self.problem, solution.objective, level, flows)
        return max(abs(paid), _DISCERNIBLE / GAP * costs.unmet_penalties(self.problem, flows))

    def _bound_of(self, plan: Plan) -> float:
        return plan.bound + float(self.problem.peaks.price @ self.problem.peaks.paid)

    def _cheaper(self, best: Vertex, found: Array) -> Vertex:
        """Of the best solution so far, and what a search has `found` once that is made physical."""
        if found @ self.programme.cost[: len(found)] >= best.objective - SAME_COST * abs(best.objective):
            return best
        better = self._physical(found, whole=True)
        return better if better and better.objective < best.objective else best

    def _physical(self, values: Array, *, whole: bool = False) -> Vertex | None:
        """The optimum with the modules and directions of `values`, whose integers are taken as they are if `whole`.

        Where it burns energy or runs segments out of order, further directions are held.
        """
        known = self.integers[self.integers < len(values)] if whole else self.on.ravel()
        self._order_segments(values, everywhere=True)
        while True:
            held: Array = np.append(np.round(values[known]), self._directions(values)[len(known) - self.on.size :])
            if (solution := self._solve_at(self.integers, held)) is None:
                return None
            if not self._direct_batteries(solution) | self._order_segments(solution.values, everywhere=True):
                return solution

    def _relaxed(self) -> Vertex | None:
        """With shares for whole numbers. Minimum times are left out where they would slow the interior point method."""
        programme = self.programme
        slow = programme.rows_on("min_up", "min_down") & (programme.spans_time and programme.steps > 2 * STAGE)
        with _changed(programme.row_upper, slow, np.inf):
            return self._linear()

    def _linear(self) -> Vertex | None:
        """Among many whole numbers no search is exact, so this need not be either."""
        began, exact = time.monotonic(), self.exact and len(self.integers) <= FEW_INTEGERS
        solution = self.engine.solve(self.programme) if exact else self.engine.solve_nearly(self.programme)
        self.engine.linear_seconds = time.monotonic() - began
        return solution

    @property
    def _search_ends(self) -> float:
        """So early that a linear programme can still settle what it finds."""
        return self.deadline - self.engine.linear_seconds

    def _search(self, integers: Ints, start: Vertex | None, seconds: float, tolerance: float) -> Vertex | None:
        found = self.engine.search(self.programme, integers, start, SearchLimits(seconds, tolerance, self.nodes))
        self.stopped |= time.monotonic() >= self._search_ends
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

    def _out_of_order(self, values: Array) -> Bools:
        """[step] The firm ones in which segments run out of order, and have no binaries against that."""
        if self.problem.machines is None:
            return np.zeros_like(self.unordered)
        return out_of_order(self.problem, values[self.model.flow]).any(axis=1) & self.unordered

    def _order_segments(self, values: Array, *, everywhere: bool = False) -> bool:
        """If there are such steps, give binaries to them, or at once to the firm steps `everywhere`."""
        if not (steps := self._out_of_order(values)).any():
            return False
        steps = self.unordered if everywhere else steps
        chosen = np.repeat(steps[:, None], len(later_segments(self.problem)), axis=1)
        self._direct(*add_room(self.programme, self.problem, self.model.flow, chosen))
        self.unordered = self.unordered & ~steps
        return True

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
        held = self._relaxed()
        if held is None:
            return None
        programme.cost[shortfall], self.unguarded = 0, np.zeros_like(self.unguarded)
        _hold_floors(self.problem, model, held.values)
        return self._whole(self._relaxed())

    def _whole(self, relaxed: Vertex | None) -> Vertex | None:
        """Round the relaxed solution, so that there is a plan in any case, and search from there while time lasts."""
        integers = self.integers
        if relaxed is None or not len(integers):
            return relaxed
        tolerance = self._scale(relaxed) * (GAP if len(integers) > FEW_INTEGERS else SAME_COST)
        best, bound = self._solve_at(integers, self._round(relaxed.values)), relaxed.bound
        seconds = max(self._search_ends - time.monotonic(), 0 if best else GRACE_SECONDS)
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
        return np.append(on, self._directions(values))

    def _directions(self, values: Array) -> Bools:
        """[direction] Whether it is forward, so that the net flows and the modules' outputs in `values` can stay."""
        flow, values = self.model.flow, np.pad(values, (0, len(self.programme.cost) - len(values)))
        values[self.lacking] = self.programme.upper[self.lacking] - values[self.least]  # it may be idly above that
        optional = self.lacking  # nothing can always be held, but more may not be
        if self.problem.machines is not None:
            values[flow] = in_order(self.problem, values[flow])
            optional = np.append(optional, flow[:, later_segments(self.problem)])
        barred = np.isin(self.backward, self.model.cycling.backward[self._below_floor(values)])
        against = np.where(np.isin(self.backward, optional), 0.0, values[self.forward])
        return barred | (values[self.backward] <= against + RUNNING)

    def _solve_at(self, columns: Ints, values: Array) -> Vertex | None:
        """The `columns` begin with `on`. What follows from that is held too, so that the rows of switching go."""
        model, flows, firm = self.model, self.problem.flows, len(self.on)
        on = values[: self.on.size].reshape(self.on.shape)
        started = np.diff(on, axis=0, prepend=[self.problem.modules.history > 0]).clip(0)
        stands = np.column_stack([on == 0, np.zeros(firm, bool)])[:, flows.module] & (flows.lower[:firm] == 0)
        idle = model.flow[:firm][stands]
        columns = np.concatenate([columns, model.started[:firm].ravel(), idle])
        held = np.concatenate([values, started.ravel(), np.zeros(len(idle))])
        lower, upper, rules = self.programme.lower, self.programme.upper, self.problem.modules
        leads = model.flow[:firm, rules.flow]
        least = np.maximum(lower[leads], on * rules.min_load * flows.upper[:firm, rules.flow])
        with _changed(lower, leads, least), _changed(lower, columns, held), _changed(upper, columns, held):
            return self._linear()


@contextmanager
def _changed(bounds: Array, places: Ints | Bools, values: Array | float) -> Iterator[None]:
    before, bounds[places] = bounds[places], values
    yield
    bounds[places] = before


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
