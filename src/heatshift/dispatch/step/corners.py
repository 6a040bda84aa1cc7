"""A step's cost as a function of what it does to the store."""

import numpy as np

from heatshift.arrays import Array
from heatshift.compiled import step_kernel
from heatshift.dispatch.step.supply import SupplyCurve
from heatshift.tolerances import CLOSED


@step_kernel
def find_corners(curve: SupplyCurve, row: int, lowest: float, highest: float, gain: Array, cost: Array) -> int:
    """The part of a row that keeps the store's charge within its rates, in MW. Returns the number of corners."""
    charge, spent, corner = curve.least[row] - curve.demand[row], curve.cost[row], 0
    if np.isnan(charge):
        return 0
    gain[0], cost[0] = charge, spent
    for segment in range(curve.first[row], curve.end[row]):
        width, price = min(curve.width[segment], highest - charge), curve.price[segment]
        needed = min(width, lowest - charge)
        if needed > 0:
            gain[0], cost[0] = charge + needed, spent + needed * price
        if width > max(needed, 0.0) + CLOSED:
            corner += 1
            gain[corner], cost[corner] = charge + width, spent + width * price
        charge, spent = charge + max(width, 0.0), spent + max(width, 0.0) * price
    return corner + 1
