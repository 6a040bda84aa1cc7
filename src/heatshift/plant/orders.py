"""What a strategy tells the plant, what the plant remembers, and what it did."""

from typing import NamedTuple

import numpy as np

from heatshift.arrays import Array, Bools, Ints
from heatshift.dispatch.problem import Problem
from heatshift.plant.stores import Stores

OFF, ON, FREE = 0, 1, -1
FIRST = -1  # a rank: the flow runs as far as the demand and the stores can take it


class Plant(NamedTuple):
    """The truth. `problem` gives demand, flows and rules for the whole period; its store views are only for plans."""

    problem: Problem
    stores: Stores
    inlet_flows: Ints  # heat pumps whose COP depends on the water that comes in
    inlet_power: Array  # [step, inlet flow, 3] their `power` with that water at the return, half way, at the supply
    dearest: float  # no heat costs or earns more than this per MWh, unmet demand apart


class Orders(NamedTuple):
    """Orders for some steps. Within them the plant runs its flows in merit order.

    Where it cannot keep them and meet the demand, it gives way in this order: the stores' levels, the caps and units
    that were ordered off, the peaks, and last the demand.
    """

    # [step, store] The level to reach. If `low < high`, a thermostat charges to `high` and then discharges to `low`.
    # NaN leaves a heat store idle, and has a battery take the site's surplus and cover its deficit.
    low: Array
    high: Array
    on: Ints  # [step, switch] ON, OFF, or FREE to run when the merit order reaches it
    cap: Array  # [step, flow] MW, or no steps for no caps
    peak: Array  # [period] MW to stay below; what is already paid for is always allowed
    rank: Ints  # [flow] a lower rank runs before a higher one whatever their costs; or FIRST
    shed: bool  # demand is left unmet where that is cheapest at the problem's price, as an exact plan intends


class State(NamedTuple):
    """What the plant carries from step to step. It is changed in place."""

    contents: Array  # [store, place] as in `plant/stores.py`
    history: Ints  # [switch] steps on (positive) or off (negative)
    paid: Array  # [period] the highest MW so far
    charging: Bools  # [store] the thermostat's memory

    def copy(self) -> "State":
        return State(self.contents.copy(), self.history.copy(), self.paid.copy(), self.charging.copy())


class Record(NamedTuple):
    """What happened in each step."""

    flows: Array  # [step, flow] MW
    power: Array  # [step, flow] as in `Flows`, at the real inlet temperature
    charge: Array  # [step, store] net MW
    level: Array  # [step, store] useful MWh at the step's end
    loss: Array  # [step, store] MWh
    contents: Array  # [step, store, place]
    on: Bools  # [step, switch]


def first_state(problem: Problem, contents: Array) -> State:
    history, paid = problem.switching.history.copy(), problem.peaks.paid.copy()
    return State(contents.copy(), history, paid, np.zeros(len(contents), dtype=bool))


def empty_record(plant: Plant, state: State) -> Record:
    power = plant.problem.flows.power
    steps, stores = len(power), len(state.contents)
    return Record(
        np.empty(power.shape),
        power.copy() if len(plant.inlet_flows) else power,
        np.empty((steps, stores)),
        np.empty((steps, stores)),
        np.empty((steps, stores)),
        np.empty((steps, *state.contents.shape)),
        np.empty((steps, len(state.history)), dtype=bool),
    )


def free_orders(problem: Problem, steps: int) -> Orders:
    """Orders that leave everything to the merit order; a strategy replaces the parts that it decides."""
    level = np.full((steps, len(problem.stores.level)), np.nan)
    on = np.full((steps, len(problem.switching.flow)), FREE, dtype=np.int64)
    flows = len(problem.flows.kind)
    peak = np.full(len(problem.peaks.price), np.inf)
    return Orders(level, level, on, np.empty((0, flows)), peak, np.zeros(flows, dtype=np.int64), False)
