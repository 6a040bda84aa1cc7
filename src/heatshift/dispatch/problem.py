"""What every solver is asked, and what it answers.

Arrays are C-contiguous, with steps first. Flows are in MW, levels in MWh and costs per MWh. A node is a balance: a
circuit of heat, an electricity meter, or a limit on reserves with a flow for its room. In every step:

- each node: `sum(coefficient * flow) = demand + net charge of its stores`;
- each preheater: it and its node's preheaters with no larger share give at most its `share` of the node's supply;
- each store: `level = previous level * retention + (charge * efficiency - discharge / efficiency) * hours`;
- no store charges and discharges, and no meter imports and exports;
- each module keeps the rules of `minimum_times.py`, and its flows are 0 while it is off;
- each of the `Ties` holds.

Import, export and unmet demand are flows like any other. The objective is the cost of flows, starts and peaks, less
the value of the final levels.
"""

from dataclasses import dataclass, replace
from typing import Any, NamedTuple, Self, TypeVar

import numpy as np

from heatshift.arrays import Array, Bools, IntMatrix, Ints, Matrix

# What a node is.
HEAT, METER, LIMIT = range(3)
# What a flow is.
UNIT, DUMP, RENEWABLE, GENERATOR, IMPORT, EXPORT, UNMET_HEAT, UNMET_POWER = range(8)
# At LIMIT nodes: one holder's reserve, a product's sum, room to spare, and room that has its module's minimum load.
RESERVE, HELD, ROOM, FLOOR = range(8, 12)
# What a tie is on: in its own step, or in the one before.
FLOW, EARLIER_FLOW, CHARGE, LEVEL, EARLIER_LEVEL = range(5)
# In place of an index: a flow of no unit or module, a step outside every billing period.
NONE = -1


class Flows(NamedTuple):
    """All that can run in a step. A meter has one IMPORT flow, and at most one each of EXPORT and UNMET_POWER.

    A term ties a flow to a node. A flow has at most one at each node, and those at LIMIT nodes come last.
    """

    kind: Ints  # [flow]
    unit: Ints  # [flow]
    module: Ints  # [flow] the one that switches it
    lower: Matrix  # [step, flow]
    upper: Matrix  # [step, flow], finite but for IMPORT and ROOM
    cost: Matrix  # [step, flow], without what it takes from nodes
    term_flow: Ints  # [term]
    term_node: Ints  # [term]
    coefficient: Matrix  # [step, term] MW into the node for each MW of the flow; negative where it takes them
    preheaters: Ints  # [preheater] the terms of flows that cannot always reach their node's supply temperature
    share: Matrix  # [step, preheater], 1 where it can

    def at(self, node: int) -> Matrix:
        """[step, flow] The coefficients at a node."""
        table, own = np.zeros(self.upper.shape), self.term_node == node
        table[:, self.term_flow[own]] = self.coefficient[:, own]
        return table

    def term(self, flow: int, node: int) -> int:
        return int(np.flatnonzero((self.term_flow == flow) & (self.term_node == node))[0])

    def of(self, kind: int, node: int) -> Ints:
        """The flows of a kind at a node."""
        return self.term_flow[(self.term_node == node) & (self.kind[self.term_flow] == kind)]

    def trades(self) -> list[tuple[int, int, int]]:
        """Each meter that can export, with its IMPORT and its EXPORT flow."""
        meters = {
            sold: self.term_node[self.term_flow == sold][0] for sold in np.flatnonzero(self.kind == EXPORT).tolist()
        }
        return [(node, self.of(IMPORT, node)[0], sold) for sold, node in meters.items()]

    def resale_pays(self) -> Bools:
        """[step, meter that can export] Where export pays more than import costs, and both are possible."""
        _, bought, sold = np.array(self.trades(), np.int64).reshape(-1, 3).T
        return (self.cost[:, bought] + self.cost[:, sold] < 0) & (self.upper[:, bought] > 0) & (self.upper[:, sold] > 0)


class Modules(NamedTuple):
    """The machines that are switched on and off one by one.

    Of a module's flows, one leads: it carries the minimum load, and the module is out of service where that flow's
    upper limit is 0.
    """

    flow: Ints  # [module] the one that leads
    min_load: Array  # [module] share of the step's upper limit
    start_cost: Array  # [module]
    min_up: Ints  # [module] steps, at least 1
    min_down: Ints  # [module] steps, at least 1
    history: Ints  # [module] steps for which it has been on (positive) or off (negative) before the first

    def unruled(self) -> Bools:
        """[module] Those that have only a curve or a ramp, and so lose nothing by being on."""
        return (self.min_load == 0) & (self.start_cost == 0) & (self.min_up == 1) & (self.min_down == 1)


class Machines(NamedTuple):
    """The modules' part-load curves and ramps. `machines.py` states the rules."""

    segments: Ints  # [module] so many flows, from the one that leads, make up its output
    ramp: Array  # [module] MW in a step; may be infinite
    output: Array  # [module] MW before the first step; NaN leaves that step free


class StoreViews(NamedTuple):
    """The stores as a plan sees them. One that is or drifts below its floor need not recharge, but gives nothing."""

    node: Ints  # [store]
    level: Array  # [store] before the first step
    cyclic: Bools  # [store] the solver chooses `level`, and the store ends there
    floor: Array  # [store] lowest level; 0 for heat
    charge_efficiency: Array  # [store] 1 for heat
    discharge_efficiency: Array  # [store] 1 for heat
    capacity: Matrix  # [step, store] highest level at the step's end
    retention: Matrix  # [step, store] positive; above 1 where a tank's water gains in usefulness
    max_charge: Matrix  # [step, store], may be infinite
    max_discharge: Matrix  # [step, store], may be infinite


class FinalValue(NamedTuple):
    """The concave worth of each last level: from empty, blocks at falling prices, the last of infinite width."""

    width: Matrix  # [store, block]
    price: Matrix  # [store, block]


def reach(level: Array, price: Array) -> FinalValue:
    """Each store's final level is worth `price` up to `level`, and nothing beyond."""
    width, worth = np.full((len(level), 2), np.inf), np.zeros((len(level), 2))
    width[:, 0], worth[:, 0] = level, price
    return FinalValue(width, worth)


class Peaks(NamedTuple):
    """Charges on a flow's highest mean over a meter's interval, in each billing period."""

    flow: Ints  # [charge]
    period: IntMatrix  # [step, charge] index into `price`, or NONE where the step does not count
    price: Array  # [period] per MW
    paid: Array  # [period] MW that cost nothing more
    interval: IntMatrix  # [step, charge] rising; no steps where each step is an interval
    weight: Matrix  # [step, charge] of the step in its interval's mean; no steps likewise

    def means(self, billed: Matrix) -> Matrix:
        """From the billed flows by step and charge, the mean of each step's interval."""
        if not len(self.interval):
            return billed
        pairs = zip(self.interval.T, (billed * self.weight).T, strict=True)
        return np.column_stack([np.bincount(own - own[0], part)[own - own[0]] for own, part in pairs])


class Ties(NamedTuple):
    """Limits that no step can keep by itself: `lower <= sum(coefficient * what) <= upper` over each tie's entries.

    A tie on an EARLIER_FLOW leaves the first step free.
    """

    lower: Matrix  # [step, tie]
    upper: Matrix  # [step, tie]
    tie: Ints  # [entry]
    what: Ints  # [entry]
    place: Ints  # [entry] the flow or store
    coefficient: Matrix  # [step, entry]
    least: Array  # [flow] in a firm step it is 0, or at least this


Tables = TypeVar("Tables", Flows, StoreViews, Peaks, Ties)


def during(tables: Tables, steps: slice | Ints) -> Tables:
    """With only these steps in each table that has steps."""
    return type(tables)._make(part[steps] if part.ndim == 2 and len(part) else part for part in tables)


@dataclass(frozen=True, kw_only=True, eq=False)
class Problem:
    hours: float  # of one step
    nodes: Ints  # [node] HEAT, METER or LIMIT
    demand: Matrix  # [step, node]; that of heat includes the network's loss
    flows: Flows
    modules: Modules
    stores: StoreViews
    final: FinalValue
    peaks: Peaks
    firm_steps: int  # later steps only value what is left in the stores: a solver may relax on/off rules there
    dearest: float  # no flow costs or earns more per MWh, unmet demand apart: the scale of all money
    machines: Machines | None = None  # None if no module has a curve or a ramp
    ties: Ties | None = None

    @property
    def steps(self) -> int:
        return len(self.demand)

    @property
    def heat_stores(self) -> Bools:
        """[store] False for a battery."""
        return self.nodes[self.stores.node] == HEAT

    @property
    def main_node(self) -> int:
        """The node whose heat a supply curve is for: that of the first heat store, or else the first of heat."""
        nodes = self.nodes.tolist()
        return next((node for node in self.stores.node.tolist() if nodes[node] == HEAT), nodes.index(HEAT))

    @property
    def loaded_flows(self) -> Ints:
        """Those that carry their module's minimum load."""
        return np.append(self.modules.flow, np.flatnonzero((self.flows.kind == FLOOR) & (self.flows.module != NONE)))

    def window(self, steps: slice | Ints, **changes: Any) -> Self:
        """The problem in these steps, all of them firm, with any other fields changed."""
        demand = self.demand[steps]
        cut = {name: during(getattr(self, name), steps) for name in ("flows", "stores", "peaks") if name not in changes}
        ties = self.ties and during(self.ties, steps)
        return replace(self, **{"demand": demand, "firm_steps": len(demand), "ties": ties, **cut, **changes})

    def with_flows(self, **tables: Any) -> Self:
        return replace(self, flows=self.flows._replace(**tables))

    def relaxed(self) -> Self:
        """Without on/off rules and least values."""
        free = self.flows._replace(module=np.full_like(self.flows.module, NONE))
        ties = self.ties and self.ties._replace(least=0 * self.ties.least)
        modules = Modules._make(part[:0] for part in self.modules)
        return replace(self, flows=free, modules=modules, machines=None, ties=ties)

    def without_peaks(self) -> Self:
        none = np.empty((self.steps, 0), np.int64)
        return replace(self, peaks=Peaks(none[0], none, np.empty(0), np.empty(0), none[:0], np.empty((0, 0))))

    def with_commitment(self, on: Bools) -> Self:
        """Without on/off rules, but with the modules held on or off in as many of the first steps as `on` has."""
        if not on.size:
            return self.relaxed()
        flows, modules, steps = self.flows, self.modules, slice(len(on))
        lower, upper, switched = flows.lower.copy(), flows.upper.copy(), np.flatnonzero(flows.module != NONE)
        loaded = self.loaded_flows
        least = upper[steps, loaded] * modules.min_load[flows.module[loaded]]
        lower[steps, loaded] = np.maximum(lower[steps, loaded], least)
        for table in (lower, upper):
            table[steps, switched] *= on[:, flows.module[switched]]
        return self.relaxed().with_flows(lower=lower, upper=upper)

    def with_charge(self, charge: Matrix) -> Self:
        """Without ties and stores, whose `charge` by step and store has become demand."""
        at_node = self.stores.node[:, None] == np.arange(len(self.nodes))
        stores = StoreViews._make(part[..., :0].copy() for part in self.stores)
        final = FinalValue._make(part[:0] for part in self.final)
        return replace(self, demand=self.demand + charge @ at_node, stores=stores, final=final, ties=None)


@dataclass(frozen=True, kw_only=True, eq=False)
class Plan:
    """A solver's answer."""

    solver: str
    objective: float
    gap: float  # proven relative distance from the optimum; 0 is exact
    bound: float = -np.inf  # no plan has a lower objective
    stopped: bool = False  # the search ended at its time limit
    start: Array  # [store] level before the first step
    level: Matrix  # [step, store] at the step's end
    charge: Matrix  # [step, store] net MW into the store
    on: Bools  # [step, module]
    peak: Array  # [period] MW
    caps: Matrix | None = None  # [step, charge] MW that keep the peaks, where these are means over several steps
    flows: Matrix | None  # [step, flow]; None where they follow from `charge` and `on` in merit order
    shadow_price: Matrix  # [step, node] of more demand, with `on` held; NaN where the solver does not tell
