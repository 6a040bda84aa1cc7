"""A supply curve with few corners, so that a table takes no longer among many machines than among a few."""

import numpy as np

from heatshift.compiled import entry_kernel
from heatshift.dispatch.step.supply import SupplyCurve

_FEW_SEGMENTS = 12  # in a step: up to so many are left as they are
_NEARLY = 0.1  # of a price


def thinned(curve: SupplyCurve) -> SupplyCurve:
    """Neighbouring segments of nearly one price become one, at their mean price."""
    counts = curve.end - curve.first
    if counts.max() <= _FEW_SEGMENTS:
        return curve
    (first, end), (width, price) = np.empty((2, len(counts)), np.int64), np.empty((2, counts.sum()))
    thin = curve._replace(first=first, end=end, width=width, price=price)
    join_segments(curve, thin)
    return thin


@entry_kernel
def join_segments(curve: SupplyCurve, thin: SupplyCurve) -> None:
    place = 0
    for row in range(len(curve.first)):
        thin.first[row], segment, end = place, curve.first[row], curve.end[row]
        while segment < end:
            dearest, width, cost = curve.price[segment] + _NEARLY * abs(curve.price[segment]), 0.0, 0.0
            while segment < end and not curve.price[segment] > dearest:
                width, cost = width + curve.width[segment], cost + curve.width[segment] * curve.price[segment]
                segment += 1
            thin.width[place], thin.price[place] = width, cost / width
            place += 1
        thin.end[row] = place
