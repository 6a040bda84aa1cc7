"""The varied keys as the ranges of a search, and its points as designs."""

import math
from collections.abc import Iterable, Sequence
from typing import Any

from heatshift.scenario.root import Scenario
from heatshift.studies.search import Point, SearchRange
from heatshift.studies.varying import (
    Axis,
    Choice,
    Span,
    Vary,
    absolute,
    axes_of,
    is_number,
    spaced,
    takes_whole_numbers,
    value_at,
)


def search_axes(scenario: Scenario, vary: Vary) -> list[Axis]:
    axes: list[Axis] = []
    for axis in axes_of(scenario, vary, pairs_are_ranges=True):
        if isinstance(axis, Span):
            axis = absolute(scenario, axis)
            if axis.count or takes_whole_numbers(scenario, axis):
                axis = spaced(scenario, axis, min(math.ceil(axis.high - axis.low) + 1, 10_000))
        elif axis.numeric:
            labels, values = zip(*sorted(zip(axis.labels, axis.values, strict=True)), strict=True)
            axis = Choice(axis.key, labels, values)
        axes.append(axis)
    return axes


def search_range(axis: Axis) -> SearchRange:
    return (
        SearchRange(axis.low, axis.high)
        if isinstance(axis, Span)
        else SearchRange(0, len(axis.values) - 1, True, axis.numeric)
    )


def own_point(scenario: Scenario, axes: Sequence[Axis]) -> Point:
    """The scenario's own design, as near as the ranges allow. A key that it does not state is in the middle."""

    def place(axis: Axis) -> float:
        own = value_at(scenario, axis.key)
        if isinstance(axis, Span):
            return float(min(max(own, axis.low), axis.high)) if is_number(own) else search_range(axis).at(0.5)
        if axis.numeric and is_number(own):
            return float(min(range(len(axis.labels)), key=lambda at: abs(axis.labels[at] - own)))
        return (
            float(axis.labels.index(own)) if isinstance(own, str) and own in axis.labels else search_range(axis).at(0.5)
        )

    return tuple(map(place, axes))


def values_at(axes: Sequence[Axis], point: Point, *, labels: bool = False) -> dict[str, Any]:
    return {
        axis.key: value if isinstance(axis, Span) else (axis.labels if labels else axis.values)[int(value)]
        for axis, value in zip(axes, point, strict=True)
    }


def labels_at(axes: Sequence[Axis], points: Iterable[Point]) -> dict[str, list[Any]]:
    designs = [values_at(axes, point, labels=True) for point in points]
    return {axis.key: [design[axis.key] for design in designs] for axis in axes}
