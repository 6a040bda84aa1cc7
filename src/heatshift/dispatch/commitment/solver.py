"""The `commitment` solver: on/off decisions by dynamic programming, then the exact plan within them.

It solves without on/off rules, decides one group of identical modules after another, and goes round again while that
pays. In between, a linear plan moves the peaks and the stores that the search holds. How long it goes on depends on the
problem alone, never on the clock.
"""

from dataclasses import replace
from functools import partial
from itertools import combinations, cycle
from typing import Any

import numpy as np

from heatshift.arrays import Bools
from heatshift.dispatch import costs
from heatshift.dispatch.commitment.groups import Grouped, grouped, hold_modules
from heatshift.dispatch.commitment.holding import held_charge, with_caps
from heatshift.dispatch.commitment.level_grid import fill_table, follow_table
from heatshift.dispatch.commitment.peaks import (
    best_peaks,
    from_other_peaks,
    peaks_in_doubt,
    peaks_need_more,
    with_engines_free_to_pause,
    with_peak,
)
from heatshift.dispatch.commitment.search import PatternSearch
from heatshift.dispatch.commitment.switch_states import count_states
from heatshift.dispatch.commitment.tied import tied_pattern, tied_plan
from heatshift.dispatch.convex.prices import step_costs
from heatshift.dispatch.convex.solver import Convex
from heatshift.dispatch.highs.engine import LONG
from heatshift.dispatch.highs.integers import GAP
from heatshift.dispatch.highs.interior import factorise, iterate, newton_step
from heatshift.dispatch.highs.solver import Highs, rough_plan
from heatshift.dispatch.highs.ties import has_least
from heatshift.dispatch.machines import has_ramps, keeps_order
from heatshift.dispatch.problem import EXPORT, HEAT, IMPORT, UNMET_HEAT, Plan, Problem
from heatshift.dispatch.step.supply import find_flows, flows_at, planned_flows
from heatshift.progress import report_progress
from heatshift.tolerances import RUNNING, UNMET

ROUGH = 1e-4  # of its cost: how near to the optimum a plan without a vertex comes
MOST_STATES = 5_000  # of one module
FEW_DECISIONS = 150  # in all steps together, or half as many with ties: HiGHS then finishes the search
_LONE_STEPS = 40  # above which it does not for a single module: the fine grid has done as well
_GRIDS = (1.0, 1.45, 1.15, 1.3, 1.8, 1.6)  # times the fewest levels; no two share many of them
_FEWEST_LEVELS, _MOST_LEVELS = 21, 121
_CHEAP_CELLS = 2_000_000  # states × levels × steps that take no time to speak of
_WORTHWHILE = 2e-4  # the share of the cost that a round must save for there to be another
_MOST_ROUNDS = 12
_SHORT = 2_000  # steps below which a further linear plan costs little


class Commitment:
    name = "commitment"

    def __init__(self, time_limit_seconds: float = 60.0) -> None:
        self._general, self._convex = Highs(time_limit_seconds), Convex(time_limit_seconds)
        self._linear, self._tied, self._finishing = Highs(0), Highs(0, exact=False), Highs(np.inf, most_nodes=300)
        self._first = True  # a later window is one of many, and is soon planned again

    @staticmethod
    def refusal(problem: Problem) -> str:
        if has_ramps(problem):
            return "a unit has a ramp limit"
        if (states := int((problem.modules.min_up + problem.modules.min_down).max(initial=0))) > MOST_STATES:
            return f"{states:,} on/off states of one unit are above its budget of {MOST_STATES:,}"
        return ""

    @staticmethod
    def suits(problem: Problem) -> bool:
        switched = len(problem.modules.flow) > 0 or bool(has_least(problem).any())
        return switched or _other_decisions(problem) > FEW_DECISIONS

    @staticmethod
    def kernels(problem: Problem) -> list[Any]:
        linear = [iterate, newton_step, factorise] if Convex.refusal(problem.relaxed()) else []
        return [fill_table, *Convex.kernels(problem), *linear, follow_table, find_flows, step_costs, hold_modules]

    def solve(self, problem: Problem) -> Plan:
        """A plan and its gap to the optimum without on/off rules. If no pattern is lawful, `highs` takes over."""
        first, plan = self._first, self.search(problem)
        if plan is None:
            return self._general.solve(problem)
        decisions = problem.firm_steps * len(problem.modules.flow) + _other_decisions(problem)
        few = decisions <= FEW_DECISIONS / (1 if problem.ties is None else 2) and problem.steps <= 3 * FEW_DECISIONS
        alone = len(problem.modules.flow) == 1 and problem.firm_steps > _LONE_STEPS
        if first and few and ((plan.gap > 0 and not alone) or not keeps_order(problem, plan)):
            finished = self._finishing.solve(problem, plan)
            if finished.gap <= GAP or finished.objective < plan.objective:
                return replace(finished, solver=self.name, stopped=False)
        if peaks_need_more(problem, plan):
            return replace(self._linear.solve(problem, plan), solver=self.name, stopped=False)
        return plan

    def search(self, problem: Problem) -> Plan | None:
        if problem.ties is not None:
            plan, self._first = tied_plan(problem, self.pattern, self._tied), False
            return plan and replace(plan, solver=self.name)
        thorough, self._first = self._first, False
        groups = grouped(problem)
        relaxed = self._plan(free := groups.free, exact=not groups.decisions)
        scale = abs(costs.cost_of_plan(free, relaxed))

        def search_from(
            begin: Plan, orders: list[Grouped], *, thorough: bool = False, site_buys: bool = False
        ) -> list[Plan]:
            searches = (self._decide(problem, order, scale, begin, thorough, site_buys) for order in orders)
            return [plan for search in searches if (plan := self._found(problem, search, relaxed, scale))]

        plans = search_from(relaxed, [groups], thorough=thorough)
        if thorough and (pausing := with_engines_free_to_pause(groups, relaxed)):
            plans += search_from(pausing, [groups], thorough=True, site_buys=True)
        if (best := _cheapest(plans)) and peaks_in_doubt(problem, groups, relaxed, best):
            orders = groups.both_orders() if thorough else [groups]
            if others := from_other_peaks(problem, groups, relaxed, best, partial(search_from, orders=orders)):
                begin = with_peak(problem, relaxed, best_peaks(problem, [best, *others]))
                plans += others + search_from(begin, orders, thorough=thorough)
        return _cheapest(plans)

    def pattern(self, problem: Problem) -> Plan | None:
        """A plan of which only the pattern and the bound count. When a battery may give is part of the pattern."""
        if (
            problem.steps <= LONG
            or problem.stores.floor[~problem.heat_stores].any()
            or not Convex.refusal(problem.relaxed())
        ):
            return self.search(problem)
        return RoughCommitment().search(problem) if problem.ties is None else tied_pattern(problem, self.pattern)

    def _found(self, problem: Problem, search: PatternSearch, relaxed: Plan, scale: float) -> Plan | None:
        """The search's plan, after another round if counting in ticks left heat unmet."""
        plan = self._finished(problem, search, relaxed)
        unmet = _unmet_mwh(problem, plan) if plan and search.counts_ticks else 0.0
        if plan and unmet > UNMET and unmet > _unmet_mwh(search.groups.free, relaxed) + UNMET:
            search.tick = 1  # a machine may have been waiting for a tick
            self._go_round(search, scale, thorough=False)
            again = self._finished(problem, search, relaxed)
            return again if again and again.objective < plan.objective else plan
        return plan

    def _finished(self, problem: Problem, search: PatternSearch, relaxed: Plan) -> Plan | None:
        """The exact plan within the search's pattern."""
        groups = search.groups
        if search.breach_mwh > UNMET:
            return None
        linear = self._plan(groups.held(search.running), exact=True) if groups.decisions else relaxed
        plan = _for_whole_problem(problem, groups, linear, search.pattern(len(problem.modules.flow)))
        if plan is None:
            return None
        bound = (
            rough_plan(problem.relaxed()).bound
            if problem.flows.resale_pays().any()
            else relaxed.bound + groups.constant
        )
        return costs.with_bound(problem, replace(plan, solver=self.name), bound)

    def _decide(
        self, problem: Problem, groups: Grouped, scale: float, begin: Plan, thorough: bool, site_buys: bool
    ) -> PatternSearch:
        """The finished search. At first it holds what the plan `begin` has."""
        firm = min(problem.firm_steps + int(problem.modules.min_up.max(initial=1)) - 1, problem.steps)
        search = PatternSearch(groups, firm, _price_steps(problem) if firm >= _SHORT else 1, begin)
        if site_buys:
            search.let_the_site_buy()
        if groups.decisions:
            self._go_round(search, scale, thorough=thorough)
            for turn in range(1, len(search.buffers) if thorough and problem.steps < _SHORT else 0):
                if search.breach_mwh <= UNMET:
                    search.hold(self._plan(groups.held(search.running), exact=True), turn)
                    for chosen in _searches(search)[0]:
                        search.improve(chosen, 2 * _FEWEST_LEVELS)
        if thorough and len(groups.decisions) == 1 and (levels := 12 * _CHEAP_CELLS // _cells(search, (0,))) > 50:
            search.improve((0,), min(levels, 2 * _MOST_LEVELS))  # nothing is held, so a fine grid finds the optimum
        return search

    def _plan(self, problem: Problem, *, exact: bool) -> Plan:
        """For a problem without on/off rules."""
        if not Convex.refusal(problem):
            return self._convex.solve(problem)
        return self._linear.solve(problem) if exact else rough_plan(problem)

    def _go_round(self, search: PatternSearch, scale: float, *, thorough: bool) -> None:
        """After the first round, a search is repeated while it saves its share of what makes a round worthwhile."""
        problem, decisions = search.groups.problem, search.groups.decisions
        singles, pairs = _searches(search)
        holds = len(problem.stores.node) > 1 or not problem.heat_stores.all()
        holds = bool(holds or problem.peaks.price.any() or problem.stores.cyclic.any())
        quick = (
            problem.peaks.price.any() or problem.steps < _SHORT
        )  # else the last linear plan moves the stores as well
        active, moved, worthwhile = singles, np.inf, _WORTHWHILE * scale
        for done, grid in zip(range(_MOST_ROUNDS), cycle(_GRIDS), strict=False):
            report_progress(done, _MOST_ROUNDS)
            saved = {}
            for chosen in active:
                cheap = _CHEAP_CELLS / (1 if thorough else 15) / len(decisions) / _cells(search, chosen)
                saved[chosen] = search.improve(chosen, int(grid * min(max(cheap, _FEWEST_LEVELS), _MOST_LEVELS)))
            moved += sum(saved.values())
            if search.breach_mwh > UNMET:
                search.penalty *= 30
                search.tick = 1 if done else search.tick
                active = singles + pairs
                if done == 1 and problem.peaks.price.any():
                    search.let_the_site_buy()
                if done > 3:
                    return
            elif not thorough and (done or len(singles) == 1):
                return
            elif done:
                active = [chosen for chosen in saved if saved[chosen] > worthwhile / len(singles)]
                active = active if sum(saved.values()) > worthwhile else []
                if holds and ((quick and done == 1) or (not active and moved > 5 * worthwhile)):
                    search.hold(self._plan(search.groups.held(search.running), exact=False))
                    active, moved = singles, 0.0
                active = active + pairs * (done == 1)
                if not active:
                    return


class RoughCommitment(Commitment):
    """The same search, between linear plans that are no vertices. It takes other either-or decisions as shares."""

    def _finished(self, problem: Problem, search: PatternSearch, relaxed: Plan) -> Plan | None:
        if search.breach_mwh > UNMET:
            return None
        on = search.pattern(len(problem.modules.flow))
        plan = self._plan(problem.with_commitment(on), exact=False)
        objective = plan.objective + costs.start_cost(problem, on)
        bound = min(relaxed.bound + search.groups.constant, plan.bound)
        plan = replace(plan, solver=self.name, objective=objective, on=_on_to_the_end(problem, on))
        return costs.with_bound(problem, plan, bound)

    def _plan(self, problem: Problem, *, exact: bool) -> Plan:
        return rough_plan(problem, ROUGH)


def _cheapest(plans: list[Plan]) -> Plan | None:
    return min(plans, key=lambda plan: plan.objective, default=None)


def _unmet_mwh(problem: Problem, plan: Plan) -> float:
    return float(planned_flows(problem, plan, problem.steps)[:, problem.flows.kind == UNMET_HEAT].sum()) * problem.hours


def _other_decisions(problem: Problem) -> int:
    """Besides those on modules: the directions of meters, and whether a flow with a least value runs."""
    return int(np.count_nonzero(problem.flows.resale_pays()) + np.count_nonzero(has_least(problem)))


def _price_steps(problem: Problem) -> int:
    """For how many steps of each hour every price of electricity holds. Runs mostly begin and end where it changes."""
    price = problem.flows.cost[:, np.isin(problem.flows.kind, (IMPORT, EXPORT))]
    changes = np.flatnonzero((price[1:] != price[:-1]).any(axis=1)) + 1
    return int(np.gcd.reduce(changes, initial=max(round(1 / problem.hours), 1)))


def _cells(search: PatternSearch, chosen: tuple[int, ...]) -> int:
    return count_states(search.rules(chosen)) * search.firm


def _searches(search: PatternSearch) -> tuple[list[tuple[int, ...]], list[tuple[int, ...]]]:
    """Each group with the first meter's price, and the other meters; then the pairs that are cheap to search."""
    machines = [index for index, each in enumerate(search.groups.decisions) if each.modules]
    meters = [index for index, each in enumerate(search.groups.decisions) if not each.modules]
    singles = [(index, *meters[:1]) for index in machines] + [(index,) for index in meters[bool(machines) :]]
    most = _CHEAP_CELLS / _FEWEST_LEVELS / max(len(machines), 1)
    return singles, [pair for pair in combinations(machines, 2) if _cells(search, pair) < most]


def _on_to_the_end(problem: Problem, on: Bools) -> Bools:
    """After the steps that are decided, a module may run wherever it can."""
    return np.vstack([on, problem.flows.upper[len(on) :, problem.modules.flow] > 0])


def _for_whole_problem(problem: Problem, groups: Grouped, plan: Plan, on: Bools) -> Plan | None:
    """The flows and the cost that follow from a pattern and from a plan's stores and peaks. None if they cannot."""
    held = problem.with_commitment(on).with_charge(held_charge(groups.problem, plan))
    upper, cost, tempted = with_caps(held, plan), held.flows.cost, held.flows.resale_pays()
    heat = held.demand[:, held.main_node]
    trades = [
        (bought, sold, own) for (_, bought, sold), own in zip(held.flows.trades(), tempted.T, strict=True) if own.any()
    ]
    flows, least = np.zeros(upper.shape), np.full(problem.steps, np.inf)
    for selling in np.ndindex(*[2] * len(trades)):  # each meter at its import price, and at its export price
        priced = cost.copy() if trades else cost
        for sells, (bought, sold, own) in zip(selling, trades, strict=True):
            priced[own, bought if sells else sold] = -cost[own, sold if sells else bought]
        found = flows_at(held.with_flows(upper=upper, cost=priced), heat)
        for _, bought, sold in held.flows.trades():
            found[:, [bought, sold]] -= np.minimum(found[:, bought], found[:, sold])[:, None]
        paid = np.einsum("ij,ij->i", found, cost)
        flows[paid < least], least = found[paid < least], np.minimum(least, paid)
    given = (flows[:, held.flows.term_flow] * held.flows.coefficient) @ np.eye(len(held.nodes))[held.flows.term_node]
    if not np.abs(given - held.demand).max() < 100 * RUNNING:
        return None
    price = np.full(problem.demand.shape, np.nan)
    price[:, problem.nodes == HEAT] = plan.shadow_price[:, groups.problem.nodes == HEAT]
    objective = costs.operating_cost(problem, flows, on) - costs.final_value(problem, plan.level[-1])
    on, peak = _on_to_the_end(problem, on), costs.highest_flows(problem, flows)
    return replace(plan, objective=objective, on=on, flows=flows, peak=peak, shadow_price=price, stopped=False)
