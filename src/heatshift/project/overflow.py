"""Refuse a result whose sums are beyond what a number can hold."""

import math
from collections.abc import Iterator
from typing import Any

from heatshift.errors import InputError
from heatshift.results.figures import Figures
from heatshift.scenario.io.loading import source
from heatshift.scenario.root import Scenario


def refuse_overflow(scenario: Scenario, figures: Figures) -> None:
    """Names the scenario's most extreme number, which is nearly always the slip."""
    totals = {name: figures.get(name) for name in ("heat", "electricity", "cost", "co2_t", "economics")}
    if not _is_finite(totals):
        lost = next(name for name, value in _numbers(totals) if not math.isfinite(value))
        stated = [(key, value) for key, value in _numbers(source(scenario).data) if value]
        key, value = max(stated, key=lambda pair: abs(math.log(abs(pair[1]))), default=("", 0))
        cause = f"The result {lost} is too large to compute." + f" The most extreme input is {value:g}." * bool(key)
        raise InputError(cause, "Correct it, and check the units of the files.", key=key)


def _is_finite(tree: dict[Any, Any] | list[Any]) -> bool:
    """Quicker than `_numbers`, since it names none."""
    for value in tree.values() if isinstance(tree, dict) else tree:
        if isinstance(value, float):
            if not math.isfinite(value):
                return False
        elif isinstance(value, (dict, list)) and not _is_finite(value):
            return False
    return True


def _numbers(tree: dict[Any, Any], above: str = "") -> Iterator[tuple[str, float]]:
    for name, value in tree.items():
        if isinstance(value, float):
            yield f"{above}{name}", value
        elif isinstance(value, dict | list):
            yield from _numbers(value if isinstance(value, dict) else dict(enumerate(value)), f"{above}{name}.")
