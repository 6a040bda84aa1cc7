"""Improve a solution of a long programme in one stretch of steps after another, while all else is held.

A search of a whole year seldom gets past its first node in time. That of two days takes a moment.
"""

import time

import numpy as np

from heatshift.arrays import Array, Ints
from heatshift.dispatch.highs.engine import Engine, SearchLimits
from heatshift.dispatch.highs.parts import HeldSolution
from heatshift.dispatch.highs.programme import Programme, Vertex
from heatshift.progress import report_progress

STRETCH = 48  # steps
_NODES, _SECONDS = 20, 2.0  # the most for one stretch
_NEAR = 5e-3  # of a stretch's share of the cost: its search ends so near to its bound


def improve_stretches(programme: Programme, integers: Ints, values: Array, worth: Array, deadline: float) -> Array:
    """The stretches overlap by half. They are taken by the `worth` of their rows, and left out if that is 0."""
    engine, solution, whole = Engine(), HeldSolution(programme, values), np.isin(np.arange(len(values)), integers)
    tolerance = _NEAR * float(np.abs(programme.cost) @ np.abs(values)) * STRETCH / programme.steps
    firsts = _first_steps(programme, worth)
    for done, first in enumerate(firsts):
        if (seconds := min(deadline - time.monotonic(), _SECONDS)) <= 0:
            break
        report_progress(done, len(firsts))
        columns = np.flatnonzero((programme.step >= first) & (programme.step < first + STRETCH))
        (part, _), old = solution.part(columns), solution.values[columns]
        start = Vertex(old, float(old @ part.cost), -np.inf, np.empty(0))
        found = engine.search(part, np.flatnonzero(whole[columns]), start, SearchLimits(seconds, tolerance, _NODES))
        if found and found.objective < start.objective:
            solution.put(columns, found.values)
    return solution.values


def _first_steps(programme: Programme, worth: Array) -> list[int]:
    """Of the stretches, each of which lies around the steps for which it counts."""
    half = STRETCH // 2
    total = np.bincount(programme.last_steps().clip(0) // half, worth)
    order = np.argsort(-total, kind="stable")[: np.count_nonzero(total)]
    return np.maximum(order * half - half // 2, 0).tolist()
