"""What a seasonal store's heat is worth where a plan ends, from a year's run of the plant: the guide.

`rolling` and the daily plan both take it from here. One more MWh is worth the dearest heat that it could replace before
the guide's store is next full. One less costs the cheapest heat that could make it up before that store is next empty.
In an optimum these two enclose the store's shadow price, so a plan that sees the truth keeps to the guide.
"""

from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from heatshift.arrays import Array, Bools, Ints
from heatshift.dispatch.pooling import pools
from heatshift.dispatch.problem import FinalValue
from heatshift.inputs.resolve import Inputs
from heatshift.tolerances import DUST

# The blocks on each side of the guide's level, as shares of the way from there to empty or to full.
_SHARES = np.diff(np.linspace(0, 1, 5) ** 3)
BLOCKS = 2 * len(_SHARES) + 1
_MARGIN = 0.1  # of the water value: what a plan must gain on a MWh to leave the guide's level
_NEAR = 0.01  # of its highest level or rate: a store that comes so near to a limit is at it
_LEAST = 1e-3  # of the dearest heat: free heat is worth storing


class StoreRun(NamedTuple):
    """A store in the guide, by the guide's steps."""

    level: Array  # MWh at the step's end, as plans count it
    charge: Array  # net MW
    price: Array  # the marginal cost of heat where it stands


class Course(NamedTuple):
    """By the guide's steps: the store's level, and the worth of a MWh just below and just above it."""

    level: Array
    below: Array
    above: Array
    dearest: float  # the heat that the store replaced

    def value(self, steps: Ints, capacity: Array, firmness: float) -> FinalValue:
        """A row for each of these steps. The further from the guide's level, the more it is worth to return."""
        level, below, above = np.minimum(self.level[steps], capacity), self.below[steps], self.above[steps]
        under, over = np.outer(level, _SHARES[::-1]), np.outer(capacity - level, _SHARES)
        width = np.column_stack([under, over, np.full(len(level), np.inf)])
        under = np.linspace(np.maximum(self.dearest, below), below, len(_SHARES), axis=1)
        over = np.linspace(above, np.minimum(above, 0), len(_SHARES) + 1, axis=1)
        return FinalValue(width, np.minimum(np.hstack([under, over]), firmness))


def with_like_stores(inputs: Inputs, names: Iterable[str]) -> list[str]:
    """These stores, and those that a solver may plan as one with them."""
    names = list(names)
    if not inputs.exact or inputs.target_levels or not names:
        return names
    views = inputs.problem.stores._replace(cyclic=np.zeros_like(inputs.problem.stores.cyclic))  # as in a window
    pool = dict(zip(inputs.stores, pools(replace(inputs.problem, stores=views)).tolist(), strict=True))
    return [name for name in pool if pool[name] in [pool[own] for own in names]]


def courses(inputs: Inputs, names: Iterable[str], run_of: Callable[[str], StoreRun], hours: float) -> dict[str, Course]:
    """For these stores and their parts, from a guide with steps of so many `hours`."""
    found = {}
    for name in names:
        found[name] = whole = _course(run_of(name), hours)
        if tank := inputs.source_stores.get(name):  # warmth that is lacking takes hot water's place; more is of no use
            none = np.zeros(len(whole.level))
            found[tank.warm] = whole._replace(level=run_of(tank.warm).level, above=none)
            found[tank.room] = Course(none, none, none, 0.0)
    return found


def _course(run: StoreRun, hours: float) -> Course:
    level, charge, price = run
    lost = charge[1:].sum() * hours - (level[-1] - level[0])
    kept = float(np.clip(1 - lost / max(level[:-1].sum(), DUST), 0.5, 1))
    full, empty = _at_most(level), level <= _NEAR * level.max()
    saved = _best_ahead(np.where(_at_most(-charge), -np.inf, price), full, kept, min(price.min(), 0.0))
    paid = -_best_ahead(np.where(_at_most(charge), -np.inf, -price), empty, kept, -price.max())
    dearest = max(float(np.quantile(price[charge < 0], 0.95)), 0.0) if (charge < 0).any() else 0.0
    high, low, least = np.maximum(saved, paid), np.minimum(saved, paid), _LEAST * dearest  # a real tank can swap them
    above = np.where(low > -least, np.maximum(low * (1 - _MARGIN), least), low * (1 + _MARGIN))
    return Course(level, np.maximum(high + _MARGIN * np.abs(high), above) + least, above, dearest)


def _at_most(values: Array) -> Bools:
    return values >= (1 - _NEAR) * values.max()


def _best_ahead(gain: Array, stops: Bools, kept: float, last: float) -> Array:
    """[step] The most that a MWh gains in any later step, up to the first that `stops` it. It gains at least `last`."""
    best = [last]
    for own, stop in zip(gain[:0:-1].tolist(), stops[:0:-1].tolist(), strict=True):
        best.append(kept * max(own, last if stop else best[-1]))
    return np.array(best[::-1])
