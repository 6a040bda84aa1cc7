"""The on/off states of some groups of modules together, and the moves between them.

A module's age is the number of steps for which it has been on (positive) or off (negative), counted no further than its
minimum time. Identical modules form a group, whose state is their ages in order: it does not matter which is which.

With short steps, a minimum time may be counted in ticks of several steps, so that it has no more ages than with long
ones. A module can still switch in any step. If it does so between two ticks, its minimum time counts from the next.
"""

from collections import Counter
from functools import lru_cache
from itertools import combinations_with_replacement, product
from math import ceil, comb, gcd, prod
from typing import NamedTuple

import numpy as np

from heatshift.arrays import Array, Bools, Ints

Ages = tuple[int, ...]

_OUTAGE, _ON_TICK, _BETWEEN_TICKS, _CONDITIONS = 1, 2, 4, 8  # a group's bits in what a move needs and a step allows


class _Wait(NamedTuple):
    """A minimum time, as the ages from 1 to `oldest`."""

    oldest: int
    ticked: bool

    def first(self, on_tick: bool) -> int:
        return 1 + (self.ticked and on_tick)

    def older(self, age: int, on_tick: bool) -> int:
        return min(age + (on_tick or not self.ticked), self.oldest)

    def over(self, age: int, on_tick: bool) -> bool:
        return age + (self.ticked and on_tick) >= self.oldest


class Group(NamedTuple):
    modules: int
    start_cost: float
    min_up: int
    min_down: int
    tick: int = 1  # steps

    def ticked(self, longest: int) -> "Group":
        """With the tick that divides `longest`, and its minimum times above that."""
        times = [steps for steps in (self.min_up, self.min_down) if steps > longest]
        return self._replace(tick=gcd(longest, *times) if times else 1)

    def wait(self, age: int) -> _Wait:
        """That of a module which is on (positive) or off."""
        steps = self.min_up if age > 0 else self.min_down
        ages = steps // self.tick + 2
        return _Wait(ages, True) if steps % self.tick == 0 and ages < steps - 1 else _Wait(steps, False)


class Moves(NamedTuple):
    """Every way from one step's state to the next's. Those from a state are `first[state]:first[state + 1]`."""

    first: Ints  # [state + 1]
    to: Ints  # [move]
    cost: Array  # [move] of its starts
    needs: Ints  # [move] the `conditions` that a step must have for it
    lineup: Ints  # [state] its row in `States.lineups`
    begin: Ints  # [lineup + 1] its first state; states are in the order of their lineups
    ageing: Ints  # [lineup] how many states further on the next lies, for those that are `forced`
    forced: Bools  # [state] in a step without conditions, it can only grow a step older


class States(NamedTuple):
    number: dict[tuple[Ages, ...], int]
    lineups: Ints  # [lineup, group] modules that run
    moves: Moves


def count_states(groups: tuple[Group, ...]) -> int:
    return prod(comb(len(_ages(group)) + group.modules - 1, group.modules) for group in groups)


def conditions(groups: tuple[Group, ...], outages: list[Bools]) -> Ints:
    """[step] Which groups cannot run, and which have a tick, as all do in the first step."""
    allowed = np.zeros(len(outages[0]), np.int64)
    for place, (group, outage) in enumerate(zip(groups, outages, strict=True)):
        own = outage * _OUTAGE
        if _has_ticks(group):
            own += np.where(np.arange(len(own)) % group.tick, _BETWEEN_TICKS, _ON_TICK)
        allowed += own * _CONDITIONS**place
    return allowed


def first_state(states: States, groups: tuple[Group, ...], histories: list[Ints]) -> int:
    ages = (
        sorted(_first_age(group, since or -1) for since in history.tolist())
        for group, history in zip(groups, histories, strict=True)
    )
    return states.number[tuple(map(tuple, ages))]


def _first_age(group: Group, since: int) -> int:
    wait, left = group.wait(since), max((group.min_up if since > 0 else group.min_down) - abs(since), 0)
    if wait.ticked and left:
        left = ceil(left / group.tick) + 1
    return (wait.oldest - left) * (1 if since > 0 else -1)


@lru_cache(maxsize=128)
def enumerate_states(groups: tuple[Group, ...]) -> States:
    options = [
        {ages: _next_ages(group, ages) for ages in combinations_with_replacement(_ages(group), group.modules)}
        for group in groups
    ]
    lineups = {running: row for row, running in enumerate(product(*(range(group.modules + 1) for group in groups)))}
    row_of = {state: lineups[tuple(sum(age > 0 for age in ages) for ages in state)] for state in product(*options)}
    index = {state: number for number, state in enumerate(sorted(row_of, key=row_of.__getitem__))}
    first, to, cost, needs = [0], [], [], []
    for state in index:
        for move in product(*(own[ages] for own, ages in zip(options, state, strict=True))):
            to.append(index[tuple(ages for ages, _, _ in move)])
            cost.append(sum(starts for _, starts, _ in move))
            needs.append(sum(own * _CONDITIONS**place for place, (_, _, own) in enumerate(move)))
        first.append(len(to))
    lineup = np.array([row_of[state] for state in index])
    begin = np.searchsorted(lineup, np.arange(len(lineups) + 1))
    ways = np.array(first), np.array(to), np.array(cost, float), np.array(needs)
    moves = Moves(*ways, lineup, begin, *_forced_moves(ways[0], ways[1], ways[3], lineup))
    return States(index, np.array(list(lineups), np.int64), moves)


def _forced_moves(first: Ints, to: Ints, needs: Ints, lineup: Ints) -> tuple[Ints, Bools]:
    """Within a minimum time most states have one move, and it leads equally far. A state's first move is to age."""
    single = np.add.reduceat((needs == 0).astype(np.int64), first[:-1]) == 1
    further = to[first[:-1]] - np.arange(len(lineup))
    usual = [Counter(further[single & (lineup == own)].tolist()).most_common(1) for own in range(lineup[-1] + 1)]
    ageing = np.array([own[0][0] if own else 0 for own in usual], np.int64)
    return ageing, single & (further == ageing[lineup]) & (further != 0)


def single_state() -> Moves:
    zero, both = np.zeros(1, np.int64), np.arange(2)
    return Moves(both, zero, np.zeros(1), zero, zero, both, zero, np.zeros(1, bool))


def _ages(group: Group) -> list[int]:
    return [*range(-group.wait(-1).oldest, 0), *range(1, group.wait(1).oldest + 1)]


def _has_ticks(group: Group) -> bool:
    return group.wait(1).ticked or group.wait(-1).ticked


def _next_ages(group: Group, ages: Ages) -> list[tuple[Ages, float, int]]:
    """Each state that can follow, its cost, and the conditions that it needs. Swapping modules never pays."""
    up, down, moves = group.wait(1), group.wait(-1), []
    for needs in (_ON_TICK, _BETWEEN_TICKS) if _has_ticks(group) else (0,):
        on_tick = needs == _ON_TICK
        started, stopped = up.first(on_tick), -down.first(on_tick)
        older = [up.older(age, on_tick) if age > 0 else -down.older(-age, on_tick) for age in ages]
        may_start = sum(age < 0 and down.over(-age, on_tick) for age in ages)
        may_stop = sum(age > 0 and up.over(age, on_tick) for age in ages)
        moves += [
            ([started] * count + older[count:], count * group.start_cost, needs) for count in range(may_start + 1)
        ]
        moves += [(older[:-count] + [stopped] * count, 0.0, needs) for count in range(1, may_stop + 1)]
        if may_stop < sum(age > 0 for age in ages):
            moves.append(([stopped if age > 0 else age for age in older], 0.0, needs | _OUTAGE))
    return [(tuple(sorted(following)), cost, needs) for following, cost, needs in moves]


def assign_modules(running: Ints, history: Ints) -> Bools:
    """[step, module] from how many run in each step: the longest on stops first, the longest off starts first."""
    order = np.lexsort((-np.abs(history), history <= 0))
    change = np.diff(running, prepend=np.count_nonzero(history > 0))
    stopped = np.cumsum(np.maximum(-change, 0))
    on = np.empty((len(running), len(history)), bool)
    on[:, order] = (np.arange(len(history)) - stopped[:, None]) % len(history) < running[:, None]
    return on
