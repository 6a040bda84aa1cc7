"""What a strategy tells the plant, what the plant remembers, and what it did."""

from typing import NamedTuple

import numpy as np

from heatshift.arrays import Array, BoolMatrix, Bools, Cube, IntMatrix, Ints, Matrix
from heatshift.dispatch.machines import machines_of
from heatshift.dispatch.problem import Flows, Machines, Modules, Peaks, Problem, StoreViews
from heatshift.plant.stores import Tanks

OFF, ON, FREE = 0, 1, -1
FIRST = -1  # a rank: the flow runs as far as the demand and the stores can take it

# Where the plant cannot keep its orders and meet the demand, it gives way in this order: the stores' levels, the flows
# that are to run FIRST, the caps and the modules that were ordered off, the peaks, the heat, and last the electricity.
# It gives up any amount of one before the least of the next.
CONCESSIONS = STORE_LEVELS, FIRST_FLOWS, CAPS, PEAKS, HEAT_DEMAND, POWER_DEMAND = 1, 2, 3, 4, 5, 6
RANKS = 0  # after all of these come the flows' ranks, and only then money


class Inlets(NamedTuple):
    """The heat pumps whose COP depends on the water that comes in."""

    term: Ints  # [heat pump] that of its electricity
    power: Cube  # [step, heat pump, 3] MW for each MW of heat, with water at the return, half way, at the supply


class Plant(NamedTuple):
    """The truth: a problem's arrays for the whole period, and what plans do not see."""

    hours: float
    demand: Matrix
    flows: Flows
    modules: Modules
    stores: StoreViews
    peaks: Peaks
    dearest: float
    tanks: Tanks
    inlets: Inlets
    machines: Machines


def real_plant(problem: Problem, tanks: Tanks, inlets: Inlets) -> Plant:
    arrays = problem.demand, problem.flows, problem.modules, problem.stores, problem.peaks
    return Plant(problem.hours, *arrays, problem.dearest, tanks, inlets, machines_of(problem))


class Orders(NamedTuple):
    """Orders for some steps. Within them the plant runs its flows in merit order."""

    # [step, store] The level to reach. If `low < high`, a thermostat charges to `high` and then discharges to `low`.
    # NaN leaves a heat store idle, and has a battery take the site's surplus and cover its deficit.
    low: Matrix
    high: Matrix
    on: IntMatrix  # [step, module] ON, OFF, or FREE to run when the merit order reaches it
    cap: Matrix  # [step, flow] MW, or no steps for no caps
    shadow_price: Matrix  # [step, node] of the plan behind the orders, or no steps. The plant does not read it.
    peak: Array  # [period] MW to stay below; what is already paid for is always allowed
    rank: Ints  # [flow] a lower rank runs before a higher one whatever their costs; or FIRST
    shed: bool  # demand is left unmet where that is cheapest at the problem's price, as an exact plan intends

    def during(self, steps: slice) -> "Orders":
        return Orders._make(part[steps] if np.ndim(part) == 2 else part for part in self)  # type: ignore[index]


class State(NamedTuple):
    """What the plant carries from step to step. It is changed in place."""

    contents: Matrix  # [store, place] as in `plant/stores.py`
    level: Array  # [store] the useful MWh above the reserve, as last read from `contents`
    history: Ints  # [module] steps on (positive) or off (negative)
    paid: Array  # [period] the highest MW so far
    metered: Matrix  # [charge, 2] the weight of the meter's interval that has passed, and the weighted MW in it
    charging: Bools  # [store] the thermostat's memory
    output: Array  # [module] MW in the last step; NaN if that is not known

    def copy(self) -> "State":
        return State._make(part.copy() for part in self)


class Record(NamedTuple):
    """What happened in each step."""

    flows: Matrix  # [step, flow] MW
    coefficient: Matrix  # [step, term] as in `Flows`, at the real inlet temperature
    charge: Matrix  # [step, store] net MW
    level: Matrix  # [step, store] useful MWh at the step's end
    loss: Matrix  # [step, store] MWh
    contents: Cube  # [step, store, place]
    on: BoolMatrix  # [step, module]


def first_state(problem: Problem, contents: Matrix) -> State:
    history, paid = problem.modules.history.copy(), problem.peaks.paid.copy()
    return State(
        contents.copy(),
        np.zeros(len(contents)),
        history,
        paid,
        np.zeros((len(problem.peaks.flow), 2)),
        np.zeros(len(contents), dtype=bool),
        machines_of(problem).output.copy(),
    )


def empty_record(plant: Plant, state: State) -> Record:
    coefficient, steps = plant.flows.coefficient, len(plant.demand)
    charge, level, loss = np.zeros((3, steps, len(state.contents)))
    return Record(
        np.zeros(plant.flows.upper.shape),
        coefficient.copy() if len(plant.inlets.term) else coefficient,
        charge,
        level,
        loss,
        np.zeros((steps, *state.contents.shape)),
        np.zeros((steps, len(state.history)), dtype=bool),
    )


def free_orders(problem: Problem, steps: int) -> Orders:
    """Orders that leave everything to the merit order; a strategy replaces the parts that it decides."""
    level = np.full((steps, len(problem.stores.level)), np.nan)
    on = np.full((steps, len(problem.modules.flow)), FREE, dtype=np.int64)
    flows, peak = len(problem.flows.kind), np.full(len(problem.peaks.price), np.inf)
    no_caps, no_prices = np.empty((0, flows)), np.empty((0, len(problem.nodes)))
    return Orders(level, level, on, no_caps, no_prices, peak, np.zeros(flows, dtype=np.int64), False)
