"""A search for designs that take seconds each: move one key at a time, or two against each other, in shrinking steps.

`roughly` finds the best point of a quick stand-in. `closely` goes on from there with the true model, and runs only the
neighbours that the stand-in holds to be promising. A feasible point always beats one that is not.
"""

import itertools
import math
from collections.abc import Callable, Iterable, Sequence

from heatshift.studies.search import NEAR, Point, Score, SearchRange, moved, small_sample

Scoring = Callable[[list[Point]], list[Score]]

_STEPS = (0.25, 0.12, 0.06, 0.03)  # shares of a range
_GAIN = 2e-4  # of the cost, below which a move ends the round
_BATCH = 4  # true designs at a time
_ALL = 60  # combinations of catalogues that the stand-in simply all runs


class Scores(dict[Point, Score]):
    """Those that are known. With `most`, no more than so many points are run."""

    def __init__(self, score: Scoring, most: int | None = None) -> None:
        self.score, self.most, self.stopped = score, most, False

    def run(self, points: Iterable[Point]) -> None:
        new = [point for point in dict.fromkeys(points) if point not in self]
        allowed = new if self.most is None else new[: max(self.most - len(self), 0)]
        self.stopped |= len(allowed) < len(new)
        if allowed:
            self.update(zip(allowed, self.score(allowed), strict=True))

    def rank(self, point: Point) -> tuple[float, float, Point]:
        return float(f"{self[point].excess:.3g}"), float(f"{self[point].cost:.11g}"), point

    def best(self) -> Point:
        return min(self, key=self.rank)

    def gained_on(self, point: Point) -> bool:
        (cost, excess), before = self[self.best()], self[point]
        return excess < 0.999 * before.excess or cost < before.cost - _GAIN * abs(before.cost)


def roughly(ranges: Sequence[SearchRange], scores: Scores, guess: Point | None = None) -> Point:
    most = scores.most or math.inf
    if all(own.listed for own in ranges) and math.prod(own.high + 1 for own in ranges) <= min(_ALL, most):
        scores.run(itertools.product(*(own.scan(_ALL) for own in ranges)))
        return scores.best()
    scores.run(small_sample(ranges, most, guess))
    for step in _STEPS:
        while True:
            point = scores.best()
            _move_singly(ranges, scores, step)
            if not scores.gained_on(point) and step == _STEPS[1]:
                scores.run(_pairs(ranges, scores, step))
            if not scores.gained_on(point):
                break
    return scores.best()


def _move_singly(ranges: Sequence[SearchRange], scores: Scores, step: float) -> None:
    for key, own in enumerate(ranges):
        point = scores.best()
        ends = [own.low] * (step == _STEPS[0] and own.ordered)  # where a fixed cost falls away
        scores.run(moved(point, {key: value}) for value in [*_moves(own, point[key], step), *ends])


def _moves(own: SearchRange, value: float, step: float) -> list[float]:
    if not own.ordered:
        return [place for place in own.scan(0) if place != value]
    if own.listed:
        places = max(math.floor(step * own.high), 1)
        near = [min(max(value + sign * places, 0), own.high) for sign in (-1, 1)]
    else:
        near = [own.at(own.share(value) + sign * step) for sign in (-1, 1)]
    return [float(each) for each in near if each != value]


def _singles(ranges: Sequence[SearchRange], point: Point, step: float) -> list[tuple[int, float]]:
    return [(key, value) for key, own in enumerate(ranges) for value in _moves(own, point[key], step)]


def _pairs(ranges: Sequence[SearchRange], scores: Scores, step: float) -> list[Point]:
    """Along the edge of a limit: a move that saves money and breaks it, with any move of another key that keeps it."""
    point = scores.best()
    singles = {move: moved(point, dict([move])) for move in _singles(ranges, point, step)}
    scores.run(singles.values())
    known = {move: scores[own] for move, own in singles.items() if own in scores}
    saving = [move for move, own in known.items() if own.cost < scores[point].cost]
    keeping = [move for move, own in known.items() if own.excess <= scores[point].excess]
    pairs = [(one, other) for one in saving for other in keeping if one[0] != other[0]]
    hopeful = (pair for pair in pairs if known[pair[0]].cost + known[pair[1]].cost < (2 + NEAR) * scores[point].cost)
    return [moved(point, dict(pair)) for pair in hopeful]


def closely(ranges: Sequence[SearchRange], rough: Scores, true: Scores, starts: Iterable[Point]) -> Point:
    """The stand-in may be wrong by a per cent between neighbours, and about whether a limit can be kept."""
    true.run(starts)
    idle = 0
    while idle < 2 and not true.stopped:
        point = true.best()
        steps = _STEPS[:2] if true[point].excess else _STEPS[1:3]
        near = [moved(point, dict([move])) for step in steps for move in _singles(ranges, point, step)]
        rough.run([point, *near])
        near, (cost, excess) = [own for own in near if own in rough], rough[point]
        if true[point].excess:  # towards more plant, which costs more
            hopeful = [own for own in near if rough[own].excess <= excess and own not in true]
            hopeful.sort(key=lambda own: (rough[own].excess, rough[own].cost < cost, -rough[own].cost))
        else:
            far = rough.stopped or all(own.listed for own in ranges)
            hopeful = [own for own in (rough if far else near) if own not in true and rough[own].excess <= excess]
            hopeful = sorted((own for own in hopeful if rough[own].cost < cost + NEAR * abs(cost)), key=rough.rank)
        if not hopeful:
            break
        true.run(list(dict.fromkeys(hopeful))[:_BATCH])
        idle = 0 if true.gained_on(point) else idle + 1
    return true.best()
