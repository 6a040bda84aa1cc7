"""The problem as a controller believes it: its beliefs about prices, demand and weather, and all that follows."""

from dataclasses import replace
from typing import Annotated, Any, NamedTuple

import numpy as np

from heatshift.arrays import Array, Bools, Ints, Matrix
from heatshift.compiled import entry_kernel, inline_kernel
from heatshift.control.beliefs import Belief, belief_in, revise_belief
from heatshift.dispatch.by_step import by_step
from heatshift.dispatch.problem import EXPORT, IMPORT, NONE, UNMET_HEAT, UNMET_POWER, Flows
from heatshift.dispatch.step.workspace import record_type
from heatshift.inputs.forecasts import ForecastTable, ForecastTables
from heatshift.inputs.resolve import Inputs

# A flow: the place of its `unit` among the exposed ones, its `meter`, and the `node` and `term` of that or of its heat.
# `width` and `power` are those of its segment.
_EXPOSURE = record_type("max_price width power", "unit meter node term has_bonus")


class Beliefs(NamedTuple):
    """The three beliefs have the columns of `ForecastTables`. The tables are what the flows are without them."""

    prices: Belief
    demands: Belief
    weather: Belief
    exposure: Annotated[Any, _EXPOSURE]  # [flow]
    scale: Matrix  # [step, unit] from one module's capacity to a flow's upper limit; NaN where the output is sold
    cost: Matrix  # [step, unit] without `bonus`
    bonus: Matrix  # [step, unit] support that is paid only at positive prices
    fees: Matrix  # [step, meter]
    export_limit: Matrix  # [step, meter]
    stale: Bools  # [step] where the problem does not yet follow the beliefs


class Forecast:
    """`problem` has what is believed of the steps that were last revised. Past steps are known."""

    def __init__(self, inputs: Inputs) -> None:
        tables, self.problem = inputs.forecast, inputs.problem
        self.exact = tables is None
        self.news: Ints = np.empty(0, np.int64)  # the steps at which new prices are published
        self.beliefs = _NO_BELIEFS if tables is None else _beliefs(inputs, tables)
        self.price: Array = np.zeros(inputs.time.steps) if inputs.price is None else inputs.price  # before fees
        if tables is not None:
            flows = self.problem.flows
            own = {name: getattr(flows, name).copy() for name in ("upper", "cost", "coefficient", "share")}
            self.problem = replace(self.problem, demand=self.problem.demand.copy(), flows=flows._replace(**own))
            self.price = self.beliefs.prices.believed[:, 0] if inputs.tariffs else self.price
            if tables.published is not None:
                self.news = np.flatnonzero(np.diff(tables.published)) + 1

    def revise(self, now: int, begin: int, end: int) -> None:
        """Bring the steps from `begin` to `end` up to what is believed before step `now`."""
        if not self.exact:
            revise_problem(self.beliefs, self.problem.flows, self.problem.demand, now, begin, end)
            self.beliefs.stale[begin:end] = False

    @property
    def kernels(self) -> list[Any]:
        return [] if self.exact else [revise_problem, revise_belief]


def _beliefs(inputs: Inputs, tables: ForecastTables) -> Beliefs:
    time, layout, flows = inputs.time, inputs.layout, inputs.problem.flows
    exposure = np.array([(np.inf, 1.0, 1.0, NONE, NONE, layout.heat_node, NONE, False)] * len(flows.kind), _EXPOSURE)
    for name, flow in inputs.wiring.unmet.items():
        exposure["node"][flow] = inputs.wiring.nodes[name]
    for meter, (name, own) in enumerate(layout.meters.items()):
        exposure["meter"][list(own.values())], exposure["node"][list(own.values())] = meter, layout.meter_nodes[name]
    for place, (name, exposed) in enumerate(tables.exposed.items()):
        unit = inputs.units[name]
        meter = NONE if unit.meter is None else list(layout.meters).index(unit.meter)
        max_price = np.inf if unit.max_price is None else unit.max_price
        for flow, segment in zip(layout.units[name], unit.segments, strict=True):
            exposure[flow] = (
                max_price,
                segment.width,
                segment.power,
                place,
                meter,
                NONE,
                layout.power_terms.get(flow, NONE),
                exposed.bonus is not None,
            )
    units = tables.exposed.values()
    columns = (
        [unit.scale for unit in units],
        [unit.cost for unit in units],
        [0.0 if unit.bonus is None else unit.bonus for unit in units],
        [sum(tariff.fees.values(), 0.0) for tariff in inputs.tariffs.values()],
        _export_limits(inputs),
    )
    believed = (belief_in(table, time.hours, tables.published) for table in tables[:3])
    known = (by_step(each, time.steps) for each in columns)
    return Beliefs._make([*believed, exposure, *known, np.ones(time.steps, bool)])


def _export_limits(inputs: Inputs) -> list[Any]:
    """The problem's own limits follow the true output of sun and wind, so a forecast takes a bound that does not."""
    limits = []
    for name, tariff in inputs.tariffs.items():
        flow = inputs.layout.meters[name].get(EXPORT)
        most = 0.0 if flow is None else inputs.problem.flows.upper[:, flow].max()
        limits.append(most if tariff.export_limit is None else np.minimum(tariff.export_limit, most))
    return limits


_NOTHING = np.empty((0, 0))
_NO_BELIEFS = Beliefs._make(
    [
        *[belief_in(ForecastTable("perfect", _NOTHING, _NOTHING), 1.0)] * 3,
        np.empty(0, _EXPOSURE),
        *[_NOTHING] * 5,
        np.empty(0, bool),
    ]
)


@entry_kernel
def revise_problem(beliefs: Beliefs, flows: Flows, demand: Matrix, now: int, begin: int, end: int) -> None:
    """Rewrite the steps whose beliefs have changed, and leave them marked as `stale` for the caller to clear."""
    revise_belief(beliefs.prices, now, begin, end, beliefs.stale)
    revise_belief(beliefs.demands, now, begin, end, beliefs.stale)
    revise_belief(beliefs.weather, now, begin, end, beliefs.stale)
    for step in range(begin, end):
        if beliefs.stale[step]:
            _follow_beliefs(beliefs, flows, demand, step)


@inline_kernel
def _follow_beliefs(beliefs: Beliefs, flows: Flows, demand: Matrix, step: int) -> None:
    prices, weather = beliefs.prices.believed[step], beliefs.weather.believed[step]
    for node in range(demand.shape[1]):
        demand[step, node] = beliefs.demands.believed[step, node]
    for preheater in range(len(flows.preheaters)):
        flows.share[step, preheater] = weather[2 * beliefs.scale.shape[1] + preheater]
    for flow in range(len(flows.kind)):
        own, kind = beliefs.exposure[flow], flows.kind[flow]
        price = prices[2 * own.meter] if own.meter != NONE else 0.0
        if own.unit != NONE:
            upper = own.width * beliefs.scale[step, own.unit] * weather[2 * own.unit] * (price <= own.max_price)
            flows.upper[step, flow] = flows.upper[step, flow] if np.isnan(upper) else upper
            if own.term != NONE:
                flows.coefficient[step, own.term] = -own.power * weather[2 * own.unit + 1]
            if own.has_bonus:
                flows.cost[step, flow] = beliefs.cost[step, own.unit] - beliefs.bonus[step, own.unit] * (price > 0)
        elif kind == IMPORT:
            flows.cost[step, flow] = price + beliefs.fees[step, own.meter]
        elif kind == EXPORT:
            flows.cost[step, flow] = -prices[2 * own.meter + 1]
            flows.upper[step, flow] = beliefs.export_limit[step, own.meter]
        elif kind in (UNMET_HEAT, UNMET_POWER):
            flows.upper[step, flow] = demand[step, own.node]
