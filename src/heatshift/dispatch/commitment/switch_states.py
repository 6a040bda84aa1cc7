"""The on/off states of some groups of modules together, and the moves between them.

A module's age is the number of steps for which it has been on (positive) or off (negative), counted no further than its
minimum time. Identical modules form a group, whose state is their ages in order: it does not matter which is which.
"""

from collections import Counter
from functools import lru_cache
from itertools import combinations_with_replacement, product
from math import comb, prod
from typing import NamedTuple

import numpy as np

from heatshift.arrays import Array, Bools, Ints

Ages = tuple[int, ...]


class Group(NamedTuple):
    modules: int
    start_cost: float
    min_up: int
    min_down: int


class Moves(NamedTuple):
    """Every way from one step's state to the next's. Those from a state are `first[state]:first[state + 1]`."""

    first: Ints  # [state + 1]
    to: Ints  # [move]
    cost: Array  # [move] of its starts
    outage: Ints  # [move] a bit for each group whose outage alone allows the move
    lineup: Ints  # [state] its row in `States.lineups`
    begin: Ints  # [lineup + 1] its first state; states are in the order of their lineups
    ageing: Ints  # [lineup] how many states further on the next lies, for those that are `forced`
    forced: Bools  # [state] outages apart, it can only grow a step older


class States(NamedTuple):
    number: dict[tuple[Ages, ...], int]
    lineups: Ints  # [lineup, group] modules that run
    moves: Moves


def count_states(groups: tuple[Group, ...]) -> int:
    return prod(comb(group.min_up + group.min_down + group.modules - 1, group.modules) for group in groups)


def first_state(states: States, groups: tuple[Group, ...], histories: list[Ints]) -> int:
    ages = (
        sorted(min(max(since or -1, -group.min_down), group.min_up) for since in history.tolist())
        for group, history in zip(groups, histories, strict=True)
    )
    return states.number[tuple(map(tuple, ages))]


@lru_cache(maxsize=128)
def enumerate_states(groups: tuple[Group, ...]) -> States:
    options = [{ages: _next_ages(group, ages) for ages in _all_ages(group)} for group in groups]
    lineups = {running: row for row, running in enumerate(product(*(range(group.modules + 1) for group in groups)))}
    row_of = {state: lineups[tuple(sum(age > 0 for age in ages) for ages in state)] for state in product(*options)}
    index = {state: number for number, state in enumerate(sorted(row_of, key=row_of.__getitem__))}
    first, to, cost, outage = [0], [], [], []
    for state in index:
        for move in product(*(own[ages] for own, ages in zip(options, state, strict=True))):
            to.append(index[tuple(ages for ages, _, _ in move)])
            cost.append(sum(starts for _, starts, _ in move))
            outage.append(sum(forced << bit for bit, (_, _, forced) in enumerate(move)))
        first.append(len(to))
    lineup = np.array([row_of[state] for state in index])
    begin = np.searchsorted(lineup, np.arange(len(lineups) + 1))
    ways = np.array(first), np.array(to), np.array(cost, float), np.array(outage)
    moves = Moves(*ways, lineup, begin, *_forced_moves(ways[0], ways[1], ways[3], lineup))
    return States(index, np.array(list(lineups), np.int64), moves)


def _forced_moves(first: Ints, to: Ints, outage: Ints, lineup: Ints) -> tuple[Ints, Bools]:
    """Within a minimum time most states have one move, and it leads equally far. A state's first move is to age."""
    single = np.add.reduceat((outage == 0).astype(np.int64), first[:-1]) == 1
    further = to[first[:-1]] - np.arange(len(lineup))
    usual = [Counter(further[single & (lineup == own)].tolist()).most_common(1) for own in range(lineup[-1] + 1)]
    ageing = np.array([own[0][0] if own else 0 for own in usual], np.int64)
    return ageing, single & (further == ageing[lineup]) & (further != 0)


def single_state() -> Moves:
    zero, both = np.zeros(1, np.int64), np.arange(2)
    return Moves(both, zero, np.zeros(1), zero, zero, both, zero, np.zeros(1, bool))


def _all_ages(group: Group) -> list[Ages]:
    ages = [*range(-group.min_down, 0), *range(1, group.min_up + 1)]
    return list(combinations_with_replacement(ages, group.modules))


def _next_ages(group: Group, ages: Ages) -> list[tuple[Ages, float, bool]]:
    """Each state that can follow, its cost, and whether only an outage allows it. Swapping modules never pays."""
    older = [min(age + 1, group.min_up) if age > 0 else max(age - 1, -group.min_down) for age in ages]
    may_start, may_stop = ages.count(-group.min_down), ages.count(group.min_up)
    moves = [([1] * starts + older[starts:], starts * group.start_cost, False) for starts in range(may_start + 1)]
    moves += [(older[:-stops] + [-1] * stops, 0.0, False) for stops in range(1, may_stop + 1)]
    if may_stop < sum(age > 0 for age in ages):
        moves.append(([-1 if age > 0 else age for age in older], 0.0, True))
    return [(tuple(sorted(following)), cost, forced) for following, cost, forced in moves]


def assign_modules(running: Ints, history: Ints) -> Bools:
    """[step, module] from how many run in each step: the longest on stops first, the longest off starts first."""
    order = np.lexsort((-np.abs(history), history <= 0))
    change = np.diff(running, prepend=np.count_nonzero(history > 0))
    stopped = np.cumsum(np.maximum(-change, 0))
    on = np.empty((len(running), len(history)), bool)
    on[:, order] = (np.arange(len(history)) - stopped[:, None]) % len(history) < running[:, None]
    return on
