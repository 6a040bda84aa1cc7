"""The minimum of a convex, piecewise linear function of one number, from its values alone."""

from bisect import bisect
from collections.abc import Callable, Iterable
from math import inf

from heatshift.tolerances import SAME_COST

MOST_EVALUATIONS = 200
MARGIN = 0.01  # share of an interval that a new point keeps from its ends


def minimise(function: Callable[[float], float], points: Iterable[float], scale: float = 1.0) -> float:
    """Where the function is within `SAME_COST` of its least value between the outermost `points`.

    That is a share of the value, or of `scale` if the value is smaller.

    A chord, extended, lies below a convex function. The chords on both sides of an interval therefore bound it from
    below, and cross where to look next: at the corner itself, once there is only one left.
    """
    x = sorted(set(points))
    if len(x) == 2:
        x = sorted({*x, (x[0] + x[1]) / 2})
    y = [function(point) for point in x]
    while True:
        best = y.index(min(y))
        intervals = [left for left in (best - 1, best) if 0 <= left < len(x) - 1]
        bound, point = min((_lowest(x, y, left) for left in intervals), default=(inf, 0.0))
        if y[best] - bound <= SAME_COST / 2 * max(abs(y[best]), scale) or len(x) >= MOST_EVALUATIONS:
            return x[best]
        place = bisect(x, point)
        x.insert(place, point)
        y.insert(place, function(point))


def _lowest(x: list[float], y: list[float], left: int) -> tuple[float, float]:
    """How low the function can be between two neighbouring points, and where to try."""
    right, width = left + 1, x[left + 1] - x[left]
    if width <= 1e-13 * (x[-1] - x[0]):
        return inf, x[left]
    falling = (y[left] - y[left - 1]) / (x[left] - x[left - 1]) if left > 0 else None
    rising = (y[right + 1] - y[right]) / (x[right + 1] - x[right]) if right + 1 < len(x) else None
    if falling is None or rising is None:
        bound = y[right] - rising * width if rising is not None else y[left] + (falling or 0.0) * width
        near, far = (left, right) if y[left] <= y[right] else (right, left)
        return bound, x[near] + 0.3 * (x[far] - x[near])
    if rising <= falling:
        return inf, x[left]
    share = min(max((y[left] - y[right] + rising * width) / ((rising - falling) * width), 0.0), 1.0)
    return y[left] + falling * share * width, x[left] + min(max(share, MARGIN), 1 - MARGIN) * width
