"""Numbers and series side by side, as a problem's tables have them."""

from collections.abc import Sequence
from typing import Any

import numpy as np


def by_step(columns: Sequence[Any], steps: int, kind: Any = np.float64) -> Any:
    """[step, column] A number holds in every step."""
    table = np.zeros((steps, len(columns)), dtype=kind)
    for index, column in enumerate(columns):
        if isinstance(column, np.ndarray) or column:
            table[:, index] = column
    return table
