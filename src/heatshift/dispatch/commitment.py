"""The `commitment` solver: an on/off pattern by dynamic programming, then the exact schedule within that pattern."""

import numpy as np

from heatshift.arrays import Array, Bools, Ints
from heatshift.dispatch import costs, switch_states
from heatshift.dispatch.highs import Highs
from heatshift.dispatch.level_grid import TABLE_CELLS, Stages, fill_table, final_costs, follow_table, lay_out
from heatshift.dispatch.one_store import ROUNDING_MWH, Optimum, ending_at, optimise, site_refusal, store_columns
from heatshift.dispatch.problem import NONE, Flows, Plan, Problem
from heatshift.dispatch.supply import supply_curve
from heatshift.dispatch.switch_states import Moves

MOST_LINEUPS = 128
MOST_STATES = 2_000
MOST_CELLS = 500_000_000  # states × levels × steps


class Commitment:
    name = "commitment"

    def __init__(self, time_limit_seconds: float = 60.0) -> None:
        self._general = Highs(time_limit_seconds)

    @staticmethod
    def refusal(problem: Problem) -> str:
        peaks = problem.peaks
        if peaks.price[peaks.period[peaks.period != NONE]].any():
            return "there is a peak charge"
        groups = switch_states.describe(problem, switch_states.identical_switches(problem))
        states = switch_states.count_states(groups)
        for count, most, what in (
            (switch_states.count_lineups(groups), MOST_LINEUPS, "combinations of running units"),
            (states, MOST_STATES, "on/off states"),
            (states * _count_levels(problem) * len(problem.demand), MOST_CELLS, "states × levels × steps"),
        ):
            if count > most:
                return site_refusal(problem) or f"{count:,} {what} are above its budget of {most:,}"
        return site_refusal(problem)

    def solve(self, problem: Problem) -> Plan:
        """A plan and its gap to the optimum without on/off rules. If no pattern is lawful, `highs` takes over."""
        relaxed = optimise(problem, problem.flows)
        if np.isnan(relaxed.objective):
            return self._general.solve(problem)
        tried = [_commit(problem, level, relaxed) for level in _start_levels(problem, relaxed)]
        objective, best, on = min(tried, key=lambda attempt: attempt[0])
        if objective == np.inf:
            return self._general.solve(problem)
        level, charge = store_columns(best)
        gap = costs.relative_gap(objective, relaxed.objective, best.schedule.cost - best.objective)
        on = np.vstack([on, problem.flows.upper[len(on) :, problem.switching.flow] > 0])
        return Plan(self.name, objective, gap, best.start, level, charge, on, problem.peaks.paid, None)


def with_pattern(problem: Problem, on: Bools) -> Flows:
    """The flows with the switched units held on or off in as many of the first steps as `on` has."""
    flows, rules = problem.flows, problem.switching
    lower, upper, held = flows.lower.copy(), flows.upper.copy(), (slice(len(on)), rules.flow)
    lower[held] = np.maximum(lower[held], upper[held] * rules.min_load) * on
    upper[held] *= on
    return flows._replace(lower=lower, upper=upper)


def _start_levels(problem: Problem, relaxed: Optimum) -> list[float]:
    """A cycle closes where it would without on/off rules. In a short one that level matters, so others are tried."""
    others = min(2000 // len(problem.demand), 25) if problem.stores.cyclic.any() else 0
    return [relaxed.start.sum(), *(np.linspace(0, problem.stores.capacity[-1, 0], others) if others else [])]


def _commit(problem: Problem, level: float, relaxed: Optimum) -> tuple[float, Optimum, Bools]:
    """The objective, infinite if a rule is broken, with the schedule and the pattern that is best from `level`."""
    on = _find_pattern(problem, level) if len(problem.switching.flow) else np.empty((len(problem.demand), 0), bool)
    best = optimise(problem, with_pattern(problem, on))
    overflows = best.breach_mwh > relaxed.breach_mwh + 1000 * ROUNDING_MWH
    if overflows or np.isnan(best.objective) or _clashes(problem, on).any():
        return np.inf, best, on
    return best.objective + costs.start_cost(problem, on), best, on


def _clashes(problem: Problem, on: Bools) -> Bools:
    """[step]: a unit is on in an outage, or off although it has to deliver."""
    held = slice(len(on)), problem.switching.flow
    return np.where(on, problem.flows.upper[held] <= 0, problem.flows.lower[held] > 0).sum(axis=1) > 0


def _count_levels(problem: Problem) -> int:
    """Several to a step's output of the smallest unit, and many where that is cheap. Round shares are among them."""
    capacity = problem.stores.capacity.max(initial=0)
    if capacity == 0:
        return 2
    largest = problem.flows.upper[:, problem.switching.flow].max(axis=0)
    output = largest.min(where=largest > 0, initial=np.inf) * problem.hours
    per_output = 4 if problem.firm_steps == len(problem.demand) else 2  # a rolling plan is soon made again
    wanted = max(min(per_output * capacity / output, 4800), min(20_000 / len(problem.demand), 2520))
    return 120 * int(np.ceil(wanted / 120)) + 1


def _find_pattern(problem: Problem, level: float) -> Bools:
    """[step, switch] for the firm steps, and for as long as a run that begins in them may have to last."""
    rules, steps = problem.switching, len(problem.demand)
    firm = min(problem.firm_steps + rules.min_up.max() - 1, steps)
    members = switch_states.identical_switches(problem)
    states = switch_states.enumerate_states(switch_states.describe(problem, members))
    stages = _stages(problem, members, states.lineups, firm)

    after = _last_values(problem, level, stages)
    if firm < steps:
        table = np.empty((steps - firm + 1, 1, len(after)))
        table[-1] = after
        fill_table(stages, switch_states.single_state(len(states.lineups)), firm, table)
        after = table[0, 0]
    state = switch_states.first_state(problem, members, states)
    running = states.lineups[_best_lineups(stages, states.moves, after, firm, state, level)]
    on = np.empty((firm, len(rules.flow)), bool)
    for group, own in enumerate(members):
        on[:, own] = switch_states.assign_modules(running[:, group], rules.history[own])
    return on


def _stages(problem: Problem, members: list[list[int]], lineups: Ints, firm: int) -> Stages:
    """A row for each lineup and, if there are steps after the firm ones, a last row without on/off rules."""
    flows, steps = problem.flows, len(problem.demand)
    head = _first_steps(problem, firm)
    curves = []
    for running in lineups:
        on = np.zeros((firm, len(problem.switching.flow)), bool)
        for own, count in zip(members, running, strict=True):
            on[:, own[:count]] = True
        curves.append(supply_curve(with_pattern(head, on), head.power_demand))
        curves[-1].least[_clashes(head, on)] = np.nan
    if firm < steps:
        curves.append(supply_curve(flows, problem.power_demand))
    stopped = flows.upper[:, problem.switching.flow[[own[0] for own in members]]] <= 0
    outage = stopped @ (1 << np.arange(len(members)))
    return lay_out(problem, curves, outage, costs.prohibitive_price(problem))


def _first_steps(problem: Problem, steps: int) -> Problem:
    """The problem with its flows and meters cut short."""
    tables = {name: table[:steps] for name, table in problem.flows._asdict().items() if table.ndim == 2}
    return problem._replace(flows=problem.flows._replace(**tables), power_demand=problem.power_demand[:steps])


def _last_values(problem: Problem, start: float, stages: Stages) -> Array:
    """The cost of ending at each level."""
    levels = np.linspace(0, stages.capacity[-1], _count_levels(problem))
    if not len(problem.stores.level):
        return np.zeros_like(levels)
    return final_costs(ending_at(start, stages.penalty) if problem.stores.cyclic[0] else problem.final, levels)


def _best_lineups(stages: Stages, moves: Moves, after: Array, steps: int, state: int, level: float) -> Ints:
    """A table that is too long for memory is filled in parts, and then once more on the way forward."""
    shape = len(moves.lineup), len(after)
    length = min(max(TABLE_CELLS // (shape[0] * shape[1]), int(np.sqrt(steps))), steps)
    table, ends = np.empty((length + 1, *shape)), {steps: after}
    parts = [(first, min(first + length, steps)) for first in range(0, steps, length)]

    def filled(first: int, end: int) -> Array:
        part = table[: end - first + 1]
        part[-1] = ends[end]
        fill_table(stages, moves, first, part)
        return part

    for first, end in reversed(parts[1:]):
        ends[first] = filled(first, end)[0].copy()
    lineups = np.empty(steps, np.int64)
    for first, end in parts:
        state, level = follow_table(stages, moves, first, filled(first, end), state, level, lineups)
    return lineups
