"""What the stores' levels are worth at the end of each window of `rolling`."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from heatshift.arrays import Array, Cube
from heatshift.control.water_values import BLOCKS, Course
from heatshift.dispatch.problem import FinalValue, reach
from heatshift.inputs.resolve import Inputs


class EndValues(NamedTuple):
    """A `FinalValue` for the end of each step, or one for all steps. That of the period's end is the problem's."""

    width: Cube  # [step, store, block]
    price: Cube
    complete: bool  # every store has a target or a course

    @property
    def steers(self) -> bool:
        """Whether any store has a target or a course."""
        return len(self.width) > 1

    def after(self, step: int) -> FinalValue:
        row = min(step, len(self.width) - 1)
        return FinalValue(self.width[row], self.price[row])


def end_values(inputs: Inputs, courses: Mapping[str, Course]) -> EndValues:
    """A store is held to its own target if it has one, or valued along its course. Any other is worth nothing."""
    problem, steered = inputs.problem, inputs.target_levels.keys() | courses.keys()
    firm, steps = inputs.unmet.firmness(problem.heat_stores), np.arange(problem.steps if steered else 1)
    nothing = with_blocks(reach(np.zeros(len(firm)), firm), BLOCKS if courses else 2)
    width, price = (np.tile(table, (len(steps), 1, 1)) for table in nothing)
    for index, name in enumerate(inputs.stores):
        if name in inputs.target_levels:
            width[:, index, -2] = inputs.target_levels[name]
        elif name in courses:
            width[:, index], price[:, index] = courses[name].value(
                steps, problem.stores.capacity[:, index], firm[index]
            )
    return EndValues(width, price, steered >= inputs.stores.keys())


def at_period_end(inputs: Inputs, start: Array | None) -> FinalValue:
    """A store ends at its own target, or else no lower than it began. A cyclic one returns to its `start`."""
    problem = inputs.problem
    firm = inputs.unmet.firmness(problem.heat_stores)
    final = reach(problem.final.width[:, 0], firm)
    for index, name in enumerate(inputs.stores):
        if name in inputs.target_levels:
            final.width[index, 0] = inputs.target_levels[name][-1]
        elif start is not None and problem.stores.cyclic[index]:
            cooled = name in inputs.source_stores or name in inputs.tank_parts  # real water cannot meet three levels
            final.width[index, 0], final.price[index, 1] = start[index], 0.0 if cooled else -firm[index]
    return final


def with_blocks(final: FinalValue, count: int) -> FinalValue:
    """The same value in so many blocks, of which the first are empty."""
    padding = ((0, 0), (count - final.width.shape[1], 0))
    return FinalValue(np.pad(final.width, padding), np.pad(final.price, padding, "edge"))
