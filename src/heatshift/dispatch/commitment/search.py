"""Improve a pattern, one group or one pair of groups at a time, while all else is held.

One heat store stays free. The other stores and the peaks are held where a linear plan left them. A new pattern replaces
the old one stretch by stretch, between the steps in which both have the same level and state, and only where its exact
cost is lower. So no search makes the plan dearer, and searches on different grids add up their gains.
"""

from dataclasses import replace
from math import prod
from typing import NamedTuple

import numpy as np

from heatshift.arrays import Array, Bools, IntMatrix, Ints, Singles
from heatshift.dispatch import costs
from heatshift.dispatch.commitment.groups import UNDECIDED, Grouped, against_limits, hold
from heatshift.dispatch.commitment.holding import buffers_by_fit, held_charge, with_caps, with_leeway
from heatshift.dispatch.commitment.level_grid import Choices, Tables, best_lineups, cost_after_firm_steps, within_band
from heatshift.dispatch.commitment.switch_states import Group, conditions, enumerate_states, first_state
from heatshift.dispatch.commitment.thinning import thinned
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
from heatshift.dispatch.problem import HEAT, IMPORT, METER, UNMET_HEAT, Plan, Problem, StoreViews
from heatshift.dispatch.step.supply import SupplyCurve, joined, supply_curve
from heatshift.tolerances import PREFERENCE, RUNNING, UNMET

_CAP_MARGIN = 1e-5  # above a rough plan's peak, which is no more exact
_KEPT_CURVES = 8  # each grows with the machines, so one for every machine would take their square in memory


class _Drawn(NamedTuple):
    """The curve of some decisions' lineups, and the other decisions for which it was drawn."""

    curve: SupplyCurve
    others: IntMatrix


class _Priced(NamedTuple):
    """A way to follow a pattern, by step."""

    level: Array
    cost: Array  # with breaches and the final level, but without starts
    breach_mwh: Array


class PatternSearch:
    def __init__(self, groups: Grouped, firm: int, tick: int, linear: Plan) -> None:
        self.groups, self.firm, self._tables = groups, firm, Tables()
        self.running = np.full((groups.problem.steps, len(groups.decisions)), UNDECIDED)
        self.penalty = (
            2 * groups.problem.dearest
        )  # on the grid, per MWh that overflows; raised where that was too little
        self.breach_mwh, self.buffers = 0.0, buffers_by_fit(groups.problem)
        self.tick = tick if self.buffers else 1  # the most steps by which minimum times are counted
        self._stuck = np.zeros(len(groups.decisions), bool)  # no pattern was found within its flows' limits
        self._prohibitive, self._band_mwh = costs.prohibitive_price(groups.problem), _band_mwh(groups)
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
        alone = with_leeway(alone.with_flows(upper=upper), self.groups, linear, free)
        self._search_in(replace(alone, stores=at_store))

    def let_the_site_buy(self) -> None:
        """Lift the held peaks to the meters' own load, which a machine that must pause cannot always cover."""
        problem = self._held.problem
        upper, flows = problem.flows.upper.copy(), self.groups.problem.flows
        for node in np.flatnonzero(problem.nodes == METER).tolist():
            bought = flows.of(IMPORT, node)[0]
            upper[:, bought] = np.clip(problem.demand[:, node], upper[:, bought], flows.upper[:, bought])
        self._search_in(problem.with_flows(upper=upper))

    def _search_in(self, problem: Problem) -> None:
        self._held = replace(self.groups, problem=problem)
        self._current = self._held.held(self.running)  # a search tries its lineups in these flows
        self._priced: _Priced | None = None
        self._drawn: dict[tuple[int, ...], _Drawn] = {}
        self._after: dict[tuple[int, float], Singles] = {}  # by the number of levels and the penalty

    def pattern(self, modules: int) -> Bools:
        """[decided step, module] of the whole problem."""
        return self.groups.pattern(self.running[: self.firm], modules)

    def rules(self, chosen: tuple[int, ...]) -> tuple[Group, ...]:
        """Those of some decisions, as the search counts them."""
        problem, decisions = self.groups.problem, [self.groups.decisions[index] for index in chosen]
        nudge = 1e3 * PREFERENCE * problem.dearest  # so that fewer starts win a tie
        groups = [
            each.group._replace(start_cost=each.group.start_cost + nudge * bool(each.modules)) for each in decisions
        ]
        return tuple(group.ticked(self.tick) for group in groups)

    @property
    def counts_ticks(self) -> bool:
        return any(group.tick > 1 for group in self.rules(tuple(range(len(self.groups.decisions)))))

    def improve(self, chosen: tuple[int, ...], levels: int) -> float:
        """Search these decisions together. Returns the money saved, which is 0 while one was undecided."""
        decisions, firm = [self.groups.decisions[index] for index in chosen], self.firm
        states = enumerate_states(groups := self.rules(chosen))
        curve, upper = self._curve(chosen, states.lineups), self._held.problem.flows.upper
        outages = [(upper[:, each.flows[0]] <= 0) & bool(each.modules) for each in decisions]
        corners = np.empty((2, int((curve.end - curve.first).max()) + 1))
        levels = levels if self.store.capacity.any() else 2
        choices = Choices(
            thinned(curve), self.store, np.zeros(len(upper) + 1), firm, conditions(groups, outages), levels,
            self.penalty, 2 * self.groups.problem.dearest, *corners,
        )  # fmt: skip
        state = first_state(states, groups, [each.history for each in decisions])
        if (grid := (levels, self.penalty)) not in self._after:
            self._after[grid] = cost_after_firm_steps(choices, len(states.moves.begin) - 1, self._tables)
        lineups = best_lineups(choices, states.moves, state, self._after[grid], self._tables)
        saved = self._adopt(chosen, states.lineups[lineups], curve)
        if (level := self._level_of_large_store(curve, chosen)) is not None:
            choices = within_band(choices, level, self._band_mwh)
            after = cost_after_firm_steps(choices, len(states.moves.begin) - 1, self._tables)
            lineups = best_lineups(choices, states.moves, state, after, self._tables)
            saved += self._adopt(chosen, states.lineups[lineups], curve)
        for index, decision in zip(chosen, decisions, strict=True):
            hold(self._current.flows, self._held.problem.flows, decision, self.running[:, index])
            self._stuck[index] = against_limits(self._held.problem.flows, decision, self.running[:, index]).any()
        if self._stuck.any():  # the curves of other decisions do not show that
            self._priced, self.breach_mwh, self.tick = None, np.inf, 1
        return saved

    def _level_of_large_store(self, curve: SupplyCurve, chosen: tuple[int, ...]) -> Array | None:
        """[step] Under a whole and lawful pattern, if a grid over all of the store is too coarse to see a run."""
        if self.store.capacity.max() <= 2 * self._band_mwh or (self.running[0] == UNDECIDED).any():
            return None
        self._priced = self._priced or self._price(curve, chosen, self.running[: self.firm, chosen])
        return self._priced.level if self._priced.breach_mwh.sum() <= UNMET else None

    def _adopt(self, chosen: tuple[int, ...], new: IntMatrix, curve: SupplyCurve) -> float:
        """Take the stretches of a new pattern that break less, or else cost less. Returns what they save."""
        groups, old, saved = self.rules(chosen), self.running[: self.firm, chosen], 0.0
        if (old == new).all():
            return saved
        self.running[: self.firm, chosen] = new
        if (self.running[0] == UNDECIDED).any():
            return saved
        priced = self._price(curve, chosen, new)
        if (old != UNDECIDED).all():
            known = self._priced or self._price(curve, chosen, old)
            gain = known.cost - priced.cost
            gain[: self.firm] += self._starts(chosen, old) - self._starts(chosen, new)
            memory = max(max(group.min_up, group.min_down) for group in groups)
            stretch = _stretches(known.level - priced.level, (old != new).any(axis=1), memory)
            gained, mended = (np.bincount(stretch, each) for each in (gain, known.breach_mwh - priced.breach_mwh))
            taken = np.where(np.abs(mended) > RUNNING, mended, gained) > 0
            better, saved = taken[stretch], float(np.maximum(gained[taken], 0).sum())
            self.running[: self.firm, chosen] = new = np.where(better[: self.firm, None], new, old)
            priced = _Priced._make(np.where(better, *parts) for parts in zip(priced, known, strict=True))
        self._priced, self.breach_mwh = priced, float(priced.breach_mwh.sum())
        return saved

    def _starts(self, chosen: tuple[int, ...], running: IntMatrix) -> Array:
        before = [np.count_nonzero(self.groups.decisions[index].history > 0) for index in chosen]
        return np.maximum(np.diff(running, axis=0, prepend=[before]), 0) @ [
            each.start_cost for each in self.rules(chosen)
        ]

    def _price(self, curve: SupplyCurve, chosen: tuple[int, ...], running: IntMatrix) -> _Priced:
        """The exact cost of a pattern."""
        store, rows = self.store, np.arange(len(self.running))
        sizes = [self.groups.decisions[index].group.modules + 1 for index in chosen]
        rows[: self.firm] += np.ravel_multi_index(tuple(running.T), sizes) * self.firm
        rows[self.firm :] += (prod(sizes) - 1) * self.firm
        path, (cost, breach) = StorePath(*np.empty((3, len(rows)))), np.empty((2, len(rows)))
        if np.isnan(curve.least[rows]).any():
            return _Priced(*(np.full(len(rows), value) for value in (np.nan, 1e200, 1e200)))
        first_steps(path, new_book(int((curve.end[rows] - curve.first[rows]).sum())), curve, rows, store)
        step_costs(cost, breach, curve, rows, store, path)
        cost[-1] += final_costs(store, path.level[-1:])[0]
        return _Priced(path.level, cost + self._prohibitive * breach, breach)

    def _curve(self, chosen: tuple[int, ...], lineups: IntMatrix) -> SupplyCurve:
        """Rows as `Choices` has them. Only the steps in which another decision has changed are drawn again."""
        others, firm, known = np.delete(self.running[: self.firm], chosen, axis=1), self.firm, self._drawn.get(chosen)
        steps = np.arange(firm) if known is None else np.flatnonzero((others != known.others).any(axis=1))
        if known is not None and not len(steps):
            return known.curve
        part = slice(firm) if known is None else steps
        problem, one, curves = self._current.window(part), self._held.problem.window(part).flows, []
        for lineup in lineups.tolist():
            impossible = np.zeros(len(steps), bool)
            for index, count in zip(chosen, lineup, strict=True):
                decision = self.groups.decisions[index]
                hold(problem.flows, one, decision, np.full(len(steps), count))
                impossible |= against_limits(one, decision, np.array(count))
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
            self._drawn[()] = _Drawn(supply_curve(self._current.window(slice(self.firm, None))), self.running)
        return [self._drawn[()].curve] if () in self._drawn else []


def _band_mwh(groups: Grouped) -> float:
    """How far a change of pattern moves the level: by a day of the peak load, or by a shortest run either way."""
    problem, upper = groups.problem, groups.problem.flows.upper
    machines = [each for each in groups.decisions if each.modules]
    runs = [2 * each.group.min_up * upper[:, each.flows[0]].max() * problem.hours for each in machines]
    return float(max([24 * np.abs(problem.demand[:, problem.nodes == HEAT]).max(), *runs, RUNNING]))


def _stretches(apart_mwh: Array, differs: Bools, memory: int) -> Ints:
    """[step] Numbers that rise where two patterns have the same level, and the same last `memory` steps."""
    changes = np.cumsum(np.append(differs, np.zeros(len(apart_mwh) - len(differs), bool)))
    same_state = changes == np.append(np.zeros(memory, np.int64), changes)[: len(changes)]
    meets = same_state & (np.abs(apart_mwh) < RUNNING)
    return np.append(0, np.cumsum(meets[:-1]))
