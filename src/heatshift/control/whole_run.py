"""Run a controller through the period, until its cyclic stores end where they began."""

from typing import NamedTuple

from heatshift.arrays import Array, Matrix
from heatshift.control.controller import Controller
from heatshift.control.loop import CompiledController, Loop
from heatshift.inputs.resolve import Inputs
from heatshift.plant.orders import Record, State
from heatshift.tolerances import UNMET

_WARM_UPS = 4


class Finished(NamedTuple):
    record: Record
    first: State
    last: State
    shadow_price: Matrix  # [step, node] of the plans that were followed


def run_through(inputs: Inputs, controller: Controller | CompiledController, state: State) -> Finished:
    """Cyclic stores start as a run through the period leaves them, unless they already end where they began."""
    first, cyclic = state.copy(), inputs.problem.stores.cyclic
    for warm_up in range(_WARM_UPS + 1):
        loop = Loop(inputs, controller, first.copy())
        first = first._replace(level=loop.run.state.level.copy())
        loop.finish()
        _, last, record, _, shadow_price = loop.run
        if not cyclic.any() or warm_up == _WARM_UPS or _closed(inputs, record, warm_up):
            break
        first.contents[cyclic] = last.contents[cyclic]
    return Finished(record, first, last, shadow_price)


def _closed(inputs: Inputs, record: Record, warm_ups: int) -> bool:
    """Whether the cyclic stores end where they began: a tank to 1 % after a warm-up, any other to rounding."""
    change = change_mwh(inputs, record)
    return all(
        abs(change[index]) <= store.nominal_mwh * (0.01 if warm_ups else UNMET) and (warm_ups or not store.tank)
        for index, store in enumerate(inputs.stores.values())
        if store.cyclic
    )


def change_by_store(inputs: Inputs, record: Record) -> dict[str, float]:
    """As `change_mwh`, for the stores that the scenario names: a tank that a heat pump cools is one."""
    changes = dict(zip(inputs.stores, change_mwh(inputs, record).tolist(), strict=True))
    for name, tank in inputs.source_stores.items():
        changes[name] += changes.pop(tank.warm)
        del changes[tank.room]  # which holds no energy
    return changes


def change_mwh(inputs: Inputs, record: Record) -> Array:
    """[store] The energy at the end, less that at the start."""
    return record.charge.sum(axis=0) * inputs.time.hours - record.loss.sum(axis=0)
