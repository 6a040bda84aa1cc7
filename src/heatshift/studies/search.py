"""Find the cheapest feasible point of a box, where the cost has kinks, steps and several valleys.

A wide sample finds the valleys. In each, Nelder and Mead's simplex descends along the keys that are free, while the
others are held: those with a catalogue, and those at zero, where a fixed cost falls away. Held keys then move to their
neighbours for as long as that pays. A missed limit is a penalty, so the simplex can follow the limit's edge. A convex
cost has one valley and nothing special at zero, so one descent is enough. A search that is allowed fewer points than
this usually takes begins with a small sample and one descent, so that its answer is refined wherever it has to stop.

Each part is a generator that yields the points it needs and is sent their scores, so that several can share a batch.
Nothing depends on chance or on the number of workers.
"""

import itertools
import math
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple, TypeVar

import numpy as np

from heatshift.arrays import Array

Point = tuple[float, ...]  # for each key its value, or its place in the catalogue
Branch = tuple[float | None, ...]  # the same for the keys that are held, and None for the free ones
Found = TypeVar("Found")
Steps = Generator[list[Point], None, Found]

NEAR = 0.01  # of the best cost
_EXHAUSTIVE = 400  # combinations of catalogues that are simply all run
_ROUGH, _FINE = 1e-3, 1e-5  # the spread of a simplex's costs at which it ends
_SCAN = 13
_TRIFLE = 0.1  # as a share of a range from zero, where it is a hundredth of the largest size
_PRIMES = (2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37)


class Score(NamedTuple):
    cost: float  # infinite for a design that failed
    excess: float  # 0 if it is feasible


@dataclass(frozen=True)
class SearchRange:
    """Numbers from `low` to `high` or, if `listed`, the places 0 to `high` of a catalogue that may be `ordered`."""

    low: float
    high: float
    listed: bool = False
    ordered: bool = True

    @property
    def _power(self) -> int:
        """Sizes from about nothing are searched more finely at their small end."""
        return 2 if 0 <= self.low < self.high / 20 else 1

    @property
    def optional(self) -> bool:
        return self.low == 0 and not self.listed

    def at(self, share: float) -> float:
        if self.listed:
            return float(min(max(math.floor(share * (self.high + 1)), 0), self.high))
        if not 0 < share < 1:
            return self.low if share <= 0 else self.high
        value, width = self.low + (self.high - self.low) * share**self._power, self.high - self.low
        digits = 3 - math.floor(math.log10(min(max(abs(value), 1e-4 * width), width)))
        return min(max(round(value, digits), self.low), self.high)

    def share(self, value: float) -> float:
        return ((value - self.low) / (self.high - self.low)) ** (1 / self._power)

    def scan(self, count: int) -> list[float]:
        if self.listed and (self.high < 2 * count or not self.ordered):
            return [float(place) for place in range(int(self.high) + 1)]
        return list(dict.fromkeys(self.at(share) for share in np.linspace(0, 1, count).tolist()))


def expected_points(ranges: Sequence[SearchRange], convex: bool) -> int:
    """About how many points a search takes."""
    if _is_small(ranges):
        return math.prod(int(own.high) + 1 for own in ranges)
    usual = (35, 90, 400, 700, 1200) if convex else (60, 250, 600, 1200, 2000)
    return usual[len(ranges) - 1] if len(ranges) <= len(usual) else usual[-1] * len(ranges) ** 2 // len(usual) ** 2


def _is_small(ranges: Sequence[SearchRange]) -> bool:
    return all(own.listed for own in ranges) and math.prod(own.high + 1 for own in ranges) <= _EXHAUSTIVE


def minimise(
    ranges: Sequence[SearchRange],
    score: Callable[[list[Point]], list[Score]],
    most: int | None = None,
    convex: bool = False,
    guess: Point | None = None,
) -> tuple[Point, bool]:
    """The best point, or the least bad if none is feasible, and whether the search ended within `most` points.

    `guess` is tried first where `most` leaves no room for a wide sample.
    """
    search = _BoxSearch(ranges, convex)
    sparing = search.sparingly(most, guess) if most is not None and most < expected_points(ranges, convex) else ()
    for points in itertools.chain(sparing, search.steps()):
        new = [point for point in dict.fromkeys(points) if point not in search.scores]
        allowed = new if most is None else new[: most - len(search.scores)]
        if allowed:
            search.scores.update(zip(allowed, score(allowed), strict=True))
        if len(allowed) < len(new):
            return search.best(), False
    return search.best(), True


def small_sample(ranges: Sequence[SearchRange], most: float = math.inf, guess: Point | None = None) -> list[Point]:
    """A guess, the largest design, the middle one and a few others: a third of `most` at most, but two at least."""
    shares = [[1.0] * len(ranges), [0.5] * len(ranges), *halton(2 * len(ranges), len(ranges)).tolist()]
    spread = [tuple(own.at(share) for own, share in zip(ranges, row, strict=True)) for row in shares]
    points = [guess, *spread] if guess else spread
    return points[: max(int(min(most / 3, len(points))), 2)]


def _together(parts: Iterable[Steps[None]]) -> Steps[None]:
    running = list(parts)
    while running:
        asked = [(part, next(part, None)) for part in running]
        running = [part for part, points in asked if points is not None]
        yield [point for _, points in asked for point in points or ()]


def halton(count: int, dimensions: int) -> Array:
    """Points that fill the unit cube evenly. Importing scipy.stats for them would add 0.8 s and 50 MB to a sizing."""
    shares = np.zeros((count, dimensions))
    for column, base in enumerate(_PRIMES[:dimensions]):
        rest, weight = np.arange(1, count + 1), 1.0
        while rest.any():
            rest, digit = np.divmod(rest, base)
            weight /= base
            shares[:, column] += digit * weight
    return shares


class _BoxSearch:
    def __init__(self, ranges: Sequence[SearchRange], convex: bool) -> None:
        self.ranges, self.convex = ranges, convex
        self.scores: dict[Point, Score] = {}
        self.scale = 1.0  # a usual cost
        self.penalty = 2.0  # in usual costs, for missing a limit wholly
        self.explored: set[Branch] = set()

    def best(self) -> Point:
        """Of equal designs, the smaller."""
        return min(self.scores, key=lambda p: (self.scores[p].excess, float(f"{self.scores[p].cost:.11g}"), p))

    def leader(self) -> Point:
        """The best with its penalty, so that it may miss a limit."""
        return min(self.scores, key=self.merit)

    def merit(self, point: Point) -> float:
        cost, excess = self.scores[point]
        return cost + self.penalty * self.scale * excess if excess else cost

    def branch(self, point: Point) -> Branch:
        held = zip(self.ranges, point, strict=True)
        return tuple(
            value if own.listed or (own.optional and value == 0 and not self.convex) else None for own, value in held
        )

    def steps(self) -> Steps[None]:
        if _is_small(self.ranges):
            yield list(itertools.product(*(own.scan(_EXHAUSTIVE) for own in self.ranges)))
            return
        yield self.sample()
        if math.isinf(self.scores[self.best()].cost):
            return
        self.scale = abs(self.scores[self.best()].cost) or 1.0
        for _ in range(4):
            yield from self.descend_once() if self.convex else self.explore()
            best, slack = self.best(), 10 * _FINE * self.scale
            if not self.scores[best].excess and self.merit(best) < self.merit(self.leader()) + slack:
                break
            self.penalty *= 8  # missing a limit paid
            self.explored.clear()
        if not self.scores[best].excess:
            yield from self.map_surroundings()
            if self.merit(self.best()) < self.merit(best) - slack:
                yield from self.descend_once() if self.convex else self.improve()
            yield self.scans(self.best())

    def sparingly(self, most: int, guess: Point | None) -> Steps[None]:
        """Follow only the leader: along each catalogue, downhill, and to or from each zero, until it stays."""
        yield small_sample(self.ranges, most, guess)
        if math.isinf(self.scores[self.best()].cost):
            return
        self.scale = abs(self.scores[self.best()].cost) or 1.0
        for turn in range(30):
            before = self.merit(self.leader())
            yield from self.move_singly(listed=True)
            yield from self.descend(self.leader(), 0.25 * (-0.6) ** min(turn, 4), _ROUGH, to_zero=True)
            yield from () if self.convex else self.move_singly(listed=False)
            if turn and self.merit(self.leader()) > before - _ROUGH * self.scale:
                break
        self.explored.clear()

    def move_singly(self, *, listed: bool) -> Steps[None]:
        for key, own in enumerate(self.ranges):
            if own.listed == listed:
                leader = self.leader()
                yield [moved(leader, {key: value}) for value in self.moves(own, leader[key])]

    def explore(self) -> Steps[None]:
        yield from _together(self.descend(start, 0.15, _ROUGH) for start in self.seeds())
        yield from self.improve()

    def descend_once(self) -> Steps[None]:
        """A simplex can stall on the edge of a limit, or in more than two dimensions. It then starts afresh."""
        known = len(self.scores)
        yield from self.descend(self.leader(), 0.15, 10 * _FINE)
        latest = list(self.scores.values())[(known + len(self.scores)) // 2 :]
        for turn in range(30 if len(self.ranges) > 2 or any(score.excess for score in latest) else 0):
            before = self.merit(self.leader())
            yield from self.descend(self.leader(), 0.04 * (-1) ** turn, _FINE)
            if turn and self.merit(self.leader()) > before - 5 * _FINE * self.scale:
                break

    def sample(self) -> list[Point]:
        """The largest design comes first, since it is the likeliest to be feasible."""
        count = len(self.ranges)
        if self.convex:
            return small_sample(self.ranges)
        grid = itertools.product(*(own.scan({1: 17, 2: 6, 3: 3}.get(count, 2))[::-1] for own in self.ranges))
        spread = 1.2 * halton({1: 0, 2: 12, 3: 48, 4: 96}.get(count, 32 * count), count) - 0.1  # some lie on the bounds
        inner = [tuple(own.at(share) for own, share in zip(self.ranges, row, strict=True)) for row in spread.tolist()]
        corners = list(itertools.islice(grid, 200))
        return [*corners[:1], *inner, *corners[1:]]

    def seeds(self) -> list[Point]:
        """The best points of the best branches, and one that is far from the very best."""
        ordered = [point for point in sorted(self.scores, key=self.merit) if math.isfinite(self.scores[point].cost)]
        firsts = list({self.branch(point): point for point in reversed(ordered)}.values())
        far = (point for point in ordered if self.distance(point, ordered[0]) > 0.3)
        return list(dict.fromkeys([*sorted(firsts, key=self.merit)[:3], *itertools.islice(far, 1)]))

    def distance(self, one: Point, other: Point) -> float:
        pairs = zip(self.ranges, one, other, strict=True)
        return max((abs(own.share(a) - own.share(b)) for own, a, b in pairs if not own.listed), default=0.0)

    def improve(self) -> Steps[None]:
        """Try the leader's neighbours and its lines through the box, and polish, until the leader stays."""
        for turn in range(60):
            leader = self.leader()
            before = self.merit(leader)
            starts = [point for point in self.neighbours(leader) if self.branch(point) not in self.explored]
            yield from _together(self.descend(start, 0.15, _ROUGH) for start in starts)
            if self.branch(self.leader()) != self.branch(leader):
                continue
            size = 0.04 * (-1) ** turn
            yield from _together(self.descend(start, size, _FINE) for start in self.contenders())
            if self.merit(self.leader()) > before - 5 * _FINE * self.scale:
                leader = self.leader()
                yield self.scans(leader)
                if self.leader() == leader:
                    break

    def contenders(self) -> list[Point]:
        """The best point of each branch that a rough descent left within reach of the lead."""
        ordered = sorted(self.scores, key=self.merit)
        close = [point for point in ordered if self.merit(point) <= self.merit(ordered[0]) + 3 * _ROUGH * self.scale]
        return sorted({self.branch(point): point for point in reversed(close)}.values(), key=self.merit)[:3]

    def neighbours(self, point: Point) -> list[Point]:
        """One key moved to or from zero or along its catalogue, or two at once, as when one unit replaces another."""
        moves = [list(self.moves(own, value)) for own, value in zip(self.ranges, point, strict=True)]
        found = [moved(point, {key: value}) for key, values in enumerate(moves) for value in values]
        for one, other in itertools.combinations(range(len(point)), 2):
            if self.ranges[one].listed == self.ranges[other].listed:
                pairs = itertools.product(moves[one][:2], moves[other][:2])
                listed = self.ranges[one].listed
                found += [moved(point, {one: a, other: b}) for a, b in pairs if listed or (a == 0) != (b == 0)]
        return found

    @staticmethod
    def moves(own: SearchRange, value: float) -> Iterator[float]:
        if own.optional:
            yield 0.0 if value else own.at(0.5)
        elif own.listed:
            near = (value - 1, value + 1, value - 2, value + 2) if own.ordered else own.scan(0)
            yield from (place for place in near if 0 <= place <= own.high and place != value)

    def scans(self, point: Point) -> list[Point]:
        count = 6 if self.convex else _SCAN
        return [moved(point, {key: value}) for key, own in enumerate(self.ranges) for value in own.scan(count)]

    def descend(self, start: Point, size: float, tolerance: float, *, to_zero: bool = False) -> Steps[None]:
        """Within the branch of `start`, from a simplex with edges of `size`.

        With `to_zero`, a size that dwindles goes altogether: a search that may end at any point must not leave a
        trifle that pays a fixed cost.
        """
        self.explored.add(branch := self.branch(start))
        free = [key for key, held in enumerate(branch) if held is None]
        floor = np.array([0.003 * (self.ranges[key].optional and not self.convex) for key in free])  # 0 is held

        def merits(vertices: Sequence[Array]) -> Steps[list[float]]:
            inside = [np.clip(vertex, floor, 1) for vertex in vertices]
            shares = [np.where(to_zero & (floor > 0) & (own < _TRIFLE), 0, own) for own in inside]
            values = ([self.ranges[key].at(s) for key, s in zip(free, own.tolist(), strict=True)] for own in shares)
            points = [moved(start, dict(zip(free, own, strict=True))) for own in values]
            yield points
            outside = [float(np.abs(a - b).sum()) for a, b in zip(vertices, inside, strict=True)]
            return [self.merit(point) + 0.02 * self.scale * gap for point, gap in zip(points, outside, strict=True)]

        if not free:
            yield [start]
            return
        origin = np.array([self.ranges[key].share(start[key]) for key in free])
        edges = np.where((origin + size > 1) | (origin + size < 0), -size, size)
        yield from _simplex([origin, *(origin + np.diag(edges))], merits, tolerance * self.scale)

    def map_surroundings(self) -> Steps[None]:
        """Find how far each key can move at nearly the best cost, and fill a box a little larger with points."""
        best = self.best()
        least = self.scores[best].cost
        most = least + NEAR * abs(least)
        free = [key for key, own in enumerate(self.ranges) if not own.listed]
        centre = np.array([self.ranges[key].share(best[key]) for key in free])
        reach = np.zeros((2, len(free)))

        def stretch(place: int, side: int) -> Steps[None]:
            key, near, far = free[place], 0.0, abs(side - float(centre[place]))
            step = min(0.1, far)
            for _ in range(3 if self.convex else 5):
                yield [point := moved(best, {key: self.ranges[key].at(centre[place] + (2 * side - 1) * step)})]
                cost, excess = self.scores[point]
                near, far = (step, far) if cost <= most and not excess else (near, step)
                room = 0.95 * (most - least) / max(cost - least, 1e-12)
                step *= min(room, room**0.5)  # falls short of the edge, whether the cost is a line or a parabola
                step = step if near < step < far and not excess else (near + far) / 2
            reach[side, place] = near

        yield from _together(stretch(place, side) for place in range(len(free)) for side in (0, 1))
        for _ in range(0 if len(free) < 2 else 1 if self.convex and len(free) == 2 else 2):
            near = [p for p, (cost, excess) in self.scores.items() if cost <= most and not excess]
            shares = np.array([[self.ranges[key].share(point[key]) for key in free] for point in near])
            # Points beyond those that lie furthest out follow a slanting valley, which no box would hit.
            extremes = shares[[*shares.argmin(axis=0), *shares.argmax(axis=0)]]
            beyond = [centre + factor * (extreme - centre) for extreme in extremes for factor in (1.2, 2)]
            width = np.maximum(reach.max(axis=0), np.ptp(shares, axis=0) / 2)
            box = centre + 1.3 * width * (2 * halton((2 if self.convex else 8) * len(free), len(free)) - 1)
            rows = np.array([*beyond, *box]).tolist()
            yield [moved(best, {k: self.ranges[k].at(s) for k, s in zip(free, row, strict=True)}) for row in rows]


def moved(point: Point, changes: dict[int, float]) -> Point:
    return tuple(changes.get(key, value) for key, value in enumerate(point))


def _simplex(
    vertices: list[Array], merits: Callable[[Sequence[Array]], Steps[list[float]]], tolerance: float
) -> Steps[None]:
    """Nelder and Mead (1965), until the vertices are close together and their merits within `tolerance`."""
    values = yield from merits(vertices)
    for _ in range(60 * len(vertices)):
        order = sorted(range(len(values)), key=values.__getitem__)
        vertices, values = [vertices[i] for i in order], [values[i] for i in order]
        width = max(float(np.abs(vertex - vertices[0]).max()) for vertex in vertices[1:])
        if math.isinf(values[0]) or width < 1e-4 or (values[-1] - values[0] <= tolerance and width < 0.05):
            return
        centre = np.mean(vertices[:-1], axis=0)
        away = centre - vertices[-1]
        vertex, (value,) = centre + away, (yield from merits([centre + away]))
        if value < values[0]:
            (further,) = yield from merits([centre + 2 * away])
            vertex, value = (centre + 2 * away, further) if further < value else (vertex, value)
        elif value >= values[-2]:
            bound, vertex = min(value, values[-1]), centre + away * (0.5 if value < values[-1] else -0.5)
            (value,) = yield from merits([vertex])
            if value >= bound:
                vertices = [(vertex + vertices[0]) / 2 for vertex in vertices]
                values = [values[0], *(yield from merits(vertices[1:]))]
                continue
        vertices[-1], values[-1] = vertex, value
