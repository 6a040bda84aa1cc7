"""The one loop over control windows, which serves every strategy and the daily plan."""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from heatshift.arrays import Matrix
from heatshift.compiled import entry_kernel, step_kernel
from heatshift.control.controller import Controller
from heatshift.inputs.resolve import Inputs
from heatshift.plant.operation import carry_out, read_levels
from heatshift.plant.orders import Orders, Plant, Record, State, empty_record
from heatshift.plant.source_tanks import carry_out_with_water
from heatshift.plant.workspace import Workspace, new_workspace
from heatshift.progress import report_progress


class Running(NamedTuple):
    """A plant in operation, and what is kept of it."""

    plant: Plant
    state: State
    record: Record
    work: Workspace
    shadow_price: Matrix  # [step, node] of the plans that were followed; NaN where there was none


@step_kernel
def run_windows(
    orders_of: Callable[[Any, int, State], Orders], controller: Any, carry: Callable[..., None], run: Running,
    now: int, until: int,
) -> int:  # fmt: skip
    """Ask for orders and `carry` them out, until step `until` is reached. Returns the step that comes next.

    Python runs this as it stands. A controller whose orders are compiled has it compiled with them.
    """
    while now < until:
        orders = orders_of(controller, now, run.state)
        carry(run.plant, orders, now, run.state, run.record, run.work)
        keep_prices(run.shadow_price, now, orders.shadow_price)
        now += len(orders.low)
    return now


@entry_kernel
def keep_prices(kept: Matrix, now: int, price: Matrix) -> None:
    for row in range(len(price)):
        for node in range(price.shape[1]):
            kept[now + row, node] = price[row, node]


def _ask(controller: Controller, now: int, state: State) -> Orders:
    return controller.orders(now, state)


class CompiledController(NamedTuple):
    """`run_windows` compiled with a controller's orders, as `run(memory, running, now, until)`."""

    run: Callable[[Any, Running, int, int], int]
    memory: Any


class Loop:
    """The plant under a controller, from step `now`. `state` is changed in place."""

    def __init__(self, inputs: Inputs, controller: Controller | CompiledController, state: State, now: int = 0) -> None:
        plant, problem = inputs.plant, inputs.problem
        prices = np.full(problem.demand.shape, np.nan)
        self.run = Running(plant, state, empty_record(plant, state), new_workspace(problem), prices)
        self.run = getattr(controller, "watch", lambda run: run)(self.run)  # one that steers by the record
        self.controller, self.now, self.end = controller, now, problem.steps
        self._carry = partial(carry_out_with_water, inputs.source_tanks) if inputs.has_source_tanks else carry_out
        read_levels(plant.tanks, state, now)

    def advance(self, until: int | None = None) -> None:
        """Carry out one window, or as many as reach step `until`."""
        until = min(self.now + 1 if until is None else until, self.end)
        if isinstance(self.controller, CompiledController):
            self.now = self.controller.run(self.controller.memory, self.run, self.now, until)
        else:
            self.now = run_windows(_ask, self.controller, self._carry, self.run, self.now, until)

    def finish(self) -> None:
        while self.now < self.end:
            self.advance(self.end if isinstance(self.controller, CompiledController) else None)
            report_progress(self.now, self.end)
