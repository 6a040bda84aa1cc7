"""Improve a pattern, one group or one pair of groups at a time, while all else is held.

One heat store stays free. The other stores and the peaks are held where a linear plan left them. A new pattern replaces
the old one stretch by stretch, between the steps in which both have the same level and state, and only where its exact
cost is lower. So no search makes the plan dearer, and searches on different grids add up their gains.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from heatshift.arrays import Array, Bools, IntMatrix, Ints, Matrix, Singles
from heatshift.dispatch import costs
from heatshift.dispatch.commitment.groups import UNDECIDED, Grouped, hold
from heatshift.dispatch.commitment.level_grid import Choices, Tables, best_lineups, cost_after_firm_steps
from heatshift.dispatch.commitment.switch_states import enumerate_states, first_state
from heatshift.dispatch.convex.prices import step_costs
from heatshift.dispatch.convex.schedule import (
    OneStore,
    StorePath,
    ending_at,
    final_costs,
    first_steps,
    new_book,
    one_store,
)
from heatshift.dispatch.problem import NONE, UNMET_HEAT, Plan, Problem, StoreViews
from heatshift.dispatch.step.supply import SupplyCurve, joined, supply_curve
from heatshift.tolerances import PREFERENCE, RUNNING, UNMET

_CAP_MARGIN = 1e-5  # above a rough plan's peak, which is no more exact
_KEPT_CURVES = 8  # each grows with the machines, so one for every machine would take their square in memory
_BUFFER_HOURS = 8  # of the peak load: about what a store holds that is cycled by the day


class _Drawn(NamedTuple):
    """The curve of some decisions' lineups, and the other decisions for which it was drawn."""

    curve: SupplyCurve
    others: IntMatrix


class _Priced(NamedTuple):
    level: Array
    cost: Array  # [step] with starts, breaches and the final level
    breach_mwh: float


class PatternSearch:
    def __init__(self, groups: Grouped, firm: int, linear: Plan) -> None:
        self.groups, self.firm, self._tables = groups, firm, Tables()
        self.running = np.full((groups.problem.steps, len(groups.decisions)), UNDECIDED)
        self.penalty = (
            2 * groups.problem.dearest
        )  # on the grid, per MWh that overflows; raised where that was too little
        self.breach_mwh, self.buffers = 0.0, _buffers(groups.problem)
        self._prohibitive = costs.prohibitive_price(groups.problem)
        self.hold(linear)

    def hold(self, linear: Plan, turn: int = 0) -> None:
        """Hold the peaks, and all stores but the buffer whose turn it is, at this plan."""
        problem = self.groups.problem
        free = self.buffers[turn] if self.buffers else None
        self.store: OneStore = one_store(problem, free)
        if free is not None and problem.stores.cyclic[free]:
            level = min(max(linear.start[free], 0), self.store.capacity[-1])
            self.store = ending_at(self.store, level, 10 * problem.dearest)
        others = np.where(np.arange(len(problem.stores.node)) == free, 0.0, held_charge(problem, linear))
        alone = problem.with_charge(others)
        upper = with_caps(alone, linear, _CAP_MARGIN)
        for term in np.flatnonzero(problem.flows.kind[problem.flows.term_flow] == UNMET_HEAT):
            unmet, node = problem.flows.term_flow[term], problem.flows.term_node[term]
            upper[:, unmet] = np.maximum(upper[:, unmet], alone.demand[:, node])
        at_store = StoreViews._make(part[..., [free]] for part in problem.stores) if free is not None else alone.stores
        self._held = replace(self.groups, problem=replace(alone.with_flows(upper=upper), stores=at_store))
        self._drawn: dict[tuple[int, ...], _Drawn] = {}
        self._after: dict[tuple[int, float], Singles] = {}  # by the number of levels and the penalty

    def improve(self, chosen: tuple[int, ...], levels: int) -> float:
        """Search these decisions together. Returns the money saved, which is 0 while one was undecided."""
        decisions, firm = [self.groups.decisions[index] for index in chosen], self.firm
        nudge = 1e3 * PREFERENCE * self.groups.problem.dearest  # so that fewer starts win a tie
        groups = tuple(
            each.group._replace(start_cost=each.group.start_cost + nudge * bool(each.modules)) for each in decisions
        )
        states = enumerate_states(groups)
        curve, upper = self._curve(chosen, states.lineups), self._held.problem.flows.upper
        stopped = [(upper[:, each.flows[0]] <= 0) << bit for bit, each in enumerate(decisions) if each.modules]
        corners = np.empty((2, int((curve.end - curve.first).max()) + 1))
        levels = levels if self.store.capacity.any() else 2
        choices = Choices(
            curve, self.store, firm, sum(stopped, np.zeros(len(upper), np.int64)), levels,
            self.penalty, 2 * self.groups.problem.dearest, *corners,
        )  # fmt: skip
        state = first_state(states, groups, [each.history for each in decisions])
        if (grid := (levels, self.penalty)) not in self._after:
            self._after[grid] = cost_after_firm_steps(choices, len(states.moves.begin) - 1, self._tables)
        lineups = best_lineups(choices, states.moves, state, self._after[grid], self._tables)
        old, new = self.running[:firm, chosen], states.lineups[lineups]
        if (old == new).all():
            return 0.0
        before = np.array([np.count_nonzero(each.history > 0) for each in decisions])
        start_cost, sizes = np.array([group.start_cost for group in groups]), states.lineups[-1] + 1

        def priced(running: IntMatrix) -> _Priced:
            starts = np.maximum(np.diff(running, axis=0, prepend=before[None]), 0) @ start_cost
            return self._price(curve, np.ravel_multi_index(tuple(running.T), sizes), len(states.lineups), starts)

        found, saved = priced(new), 0.0
        if (old != UNDECIDED).all():
            memory = max(max(group.min_up, group.min_down) for group in groups)
            better, saved = _better_stretches(priced(old), found, (old != new).any(axis=1), memory)
            new = np.where(better[:firm, None], new, old)
            found = priced(new) if found.breach_mwh > UNMET else found
        self.running[:firm, chosen], self.breach_mwh = new, found.breach_mwh
        return saved

    def _price(self, curve: SupplyCurve, lineup: Ints, lineups: int, starts: Array) -> _Priced:
        """The exact cost of a pattern."""
        store, rows = self.store, np.arange(len(self.running))
        rows[: self.firm] += lineup * self.firm
        rows[self.firm :] += (lineups - 1) * self.firm
        path, (cost, breach) = StorePath(*np.empty((3, len(rows)))), np.empty((2, len(rows)))
        if np.isnan(curve.least[rows]).any():
            return _Priced(np.full(len(rows), np.nan), np.full(len(rows), 1e200), np.inf)
        first_steps(path, new_book(int((curve.end[rows] - curve.first[rows]).sum())), curve, rows, store)
        step_costs(cost, breach, curve, rows, store, path)
        cost[: self.firm] += starts
        cost[-1] += final_costs(store, path.level[-1:])[0]
        return _Priced(path.level, cost + self._prohibitive * breach, float(breach.sum()))

    def _curve(self, chosen: tuple[int, ...], lineups: IntMatrix) -> SupplyCurve:
        """Rows as `Choices` has them. Only the steps in which another decision has changed are drawn again."""
        others, firm, known = np.delete(self.running[: self.firm], chosen, axis=1), self.firm, self._drawn.get(chosen)
        steps = np.arange(firm) if known is None else np.flatnonzero((others != known.others).any(axis=1))
        if known is not None and not len(steps):
            return known.curve
        part = replace(self._held, problem=self._held.problem.window(slice(firm) if known is None else steps))
        problem, curves = part.held(self.running[steps]), []
        for lineup in lineups.tolist():
            impossible = np.zeros(len(steps), bool)
            for index, count in zip(chosen, lineup, strict=True):
                decision, one = part.decisions[index], part.problem.flows
                hold(problem.flows, one, decision, np.full(len(steps), count))
                if decision.modules:  # it is on in an outage, or off although it has to deliver
                    lead = decision.flows[0]
                    impossible |= (count > 0) & (one.upper[:, lead] <= 0)
                    impossible |= (count < decision.group.modules) & (one.lower[:, lead] > 0)
            curves.append(supply_curve(problem))
            curves[-1].least[impossible] = np.nan
        if known is None:
            curve = joined([*curves, *self._tail()])
        else:
            rows = np.arange(len(known.curve.least))
            rows[(steps + firm * np.arange(len(lineups))[:, None]).ravel()] = len(rows) + np.arange(
                len(lineups) * len(steps)
            )
            curve = joined([known.curve, *curves], rows)
        if known is not None or len(self._drawn) < _KEPT_CURVES:
            self._drawn[chosen] = _Drawn(curve, others)
        return curve

    def _tail(self) -> list[SupplyCurve]:
        """The steps after the firm ones, in which all is undecided."""
        if () not in self._drawn and self.firm < len(self.running):
            part = replace(self._held, problem=self._held.problem.window(slice(self.firm, None)))
            self._drawn[()] = _Drawn(supply_curve(part.held(self.running[self.firm :])), self.running)
        return [self._drawn[()].curve] if () in self._drawn else []


def _buffers(problem: Problem) -> list[int]:
    """The heat stores, first that which does most for the machines' runs.

    A store that is too small or too slow bridges no run, and the grid of a seasonal one is too coarse to see a run.
    """
    stores = problem.stores
    size = np.where(problem.heat_stores, stores.capacity.max(axis=0), 0)
    wanted = _BUFFER_HOURS * np.maximum(np.abs(problem.demand).max(axis=0)[stores.node], RUNNING)
    reach = np.minimum(size, _BUFFER_HOURS * stores.max_discharge.max(axis=0))
    fit = np.minimum(reach, wanted) / np.maximum(size, wanted)
    return sorted(np.flatnonzero(size).tolist(), key=lambda store: -fit[store])


def held_charge(problem: Problem, plan: Plan) -> Array:
    """[step, store] The plan's charge. Where no unmet heat can close a node, it is just what the plan's flows leave."""
    charge, flows = plan.charge.copy(), problem.flows
    for store, node in enumerate(problem.stores.node.tolist()):
        if plan.flows is not None and problem.heat_stores[store] and not len(flows.of(UNMET_HEAT, node)):
            left = np.einsum("ij,ij->i", plan.flows, flows.at(node)) - problem.demand[:, node]
            charge[:, store] += left - charge[:, problem.stores.node == node].sum(axis=1)
    return charge


def with_caps(problem: Problem, plan: Plan, margin: float = 0.0) -> Matrix:
    """The flows' upper limits, with those that are billed cut to the plan's peaks."""
    upper, peaks = problem.flows.upper.copy(), problem.peaks
    for charge, (flow, period) in enumerate(zip(peaks.flow, peaks.period.T, strict=True)):
        cap = plan.peak[period] if plan.caps is None else plan.caps[:, charge]
        cap = np.where((period != NONE) & (peaks.price[period] > 0), cap, np.inf)
        upper[:, flow] = np.minimum(upper[:, flow], cap * (1 + margin) + margin)
    return upper


def _better_stretches(old: _Priced, new: _Priced, differs: Bools, memory: int) -> tuple[Bools, float]:
    """[step] Where the new pattern is to be taken, and what that saves. A state is the last `memory` steps."""
    changes = np.cumsum(np.append(differs, np.zeros(len(old.level) - len(differs), bool)))
    same_state = changes == np.append(np.zeros(memory, np.int64), changes)[: len(changes)]
    meets = same_state & (np.abs(old.level - new.level) < RUNNING)
    stretch = np.append(0, np.cumsum(meets[:-1]))
    saved = np.bincount(stretch, old.cost - new.cost)
    return (saved > 0)[stretch], float(saved[saved > 0].sum())
