"""Put the resolved units, meters and stores together as one dispatch problem."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from heatshift.arrays import Array, Ints, Matrix
from heatshift.dispatch import problem as p
from heatshift.dispatch.by_step import by_step
from heatshift.dispatch.problem import Problem, reach
from heatshift.errors import InputError
from heatshift.inputs.meters import SITE, Tariff
from heatshift.inputs.peaks import Billing
from heatshift.inputs.resolver import kept_while_unchanged
from heatshift.inputs.stores import ResolvedStore
from heatshift.inputs.units.service import ResolvedUnit
from heatshift.inputs.unmet import POWER_OVER_HEAT, UnmetPrice
from heatshift.series.grid import TimeGrid
from heatshift.tolerances import CLOSED, DUST

_LONG_AGO = 10**9  # steps
_HEAT_NODE = 0
_HEAT = {p.UNIT: 1.0, p.DUMP: -1.0}


@dataclass(frozen=True)
class Flow:
    """One column of `Flows`. `owner` is the name of a unit or meter, and `terms` are the coefficients by node."""

    owner: str
    kind: int
    upper: Array | float
    cost: Array | float
    terms: dict[int, Array | float]
    lower: Array | float = 0.0
    peaks: Sequence[Billing] = ()
    unit: int = p.NONE


@dataclass(frozen=True)
class Layout:
    """Where each named thing is in the problem's arrays. Units, stores and meters keep the order of their names."""

    heat_node: int
    unmet_heat: int  # a flow
    meter_nodes: dict[str, int]
    units: dict[str, range]  # flows
    modules: dict[str, range]  # of the units that have on/off rules
    meters: dict[str, dict[int, int]]  # flows by kind
    power_terms: dict[int, int]  # by flow, its term at a meter
    billings: list[tuple[str, Billing, slice]]  # owner, charge, its periods


class _Supply(NamedTuple):
    """All of a problem that its heat stores leave as it is."""

    layout: Layout
    nodes: Ints
    demand: Matrix
    flows: p.Flows
    modules: p.Modules
    machines: p.Machines | None
    peaks: p.Peaks


def assemble_problem(
    time: TimeGrid,
    load: Array,
    power_demand: Array,
    units: Mapping[str, ResolvedUnit],
    tariffs: Mapping[str, Tariff],
    stores: Sequence[ResolvedStore],
    unmet: UnmetPrice,
    dearest: float,
) -> tuple[Problem, Layout]:
    """`power_demand` and the batteries are at the site's meter. Problems share the tables in which they are alike."""
    batteries_mw = [np.minimum(own.max_discharge, own.nominal_mwh / time.hours) for own in stores if own.is_battery]
    supply = _supply(time, load, power_demand, units, tariffs, batteries_mw, unmet.penalty)
    views = _store_views(stores, supply.layout.meter_nodes.get(SITE, p.NONE), time.steps)
    problem = Problem(
        hours=time.hours,
        nodes=supply.nodes,
        demand=supply.demand,
        flows=supply.flows,
        modules=supply.modules,
        stores=views,
        final=reach(views.level, unmet.firmness(views.node == _HEAT_NODE)),
        peaks=supply.peaks,
        firm_steps=time.steps,
        dearest=dearest,
        machines=supply.machines,
    )
    return problem, supply.layout


@kept_while_unchanged
def _supply(
    time: TimeGrid,
    load: Array,
    power_demand: Array,
    units: Mapping[str, ResolvedUnit],
    tariffs: Mapping[str, Tariff],
    batteries_mw: list[Array | float],
    penalty: float,
) -> _Supply:
    meter_nodes, flows = {name: node for node, name in enumerate(tariffs, 1)}, list[Flow]()
    unit_flows, meter_flows = dict[str, range](), dict[str, dict[int, int]]()
    for index, (name, unit) in enumerate(units.items()):
        unit_flows[name] = range(len(flows), len(flows) + len(unit.segments))
        flows += _unit_flows(name, index, unit, meter_nodes, time, units.values())
    demands = {name: power_demand if name == SITE else 0.0 for name in tariffs}
    for name, node in meter_nodes.items():
        sources = [
            flow.upper * flow.terms[node] for flow in flows if node in flow.terms and np.max(flow.terms[node]) > 0
        ]
        own = _meter_flows(name, tariffs[name], node, demands[name], sources + batteries_mw * (name == SITE), penalty)
        meter_flows[name] = {flow.kind: len(flows) + index for index, flow in enumerate(own)}
        flows += own
    flows.append(Flow("", p.UNMET_HEAT, load, penalty, {_HEAT_NODE: 1.0}))

    terms = [(index, node) for index, flow in enumerate(flows) for node in flow.terms]
    (modules, unit_modules), (peaks, billings) = _modules(units, unit_flows), _peaks(flows, time)
    power_terms = {flow: term for term, (flow, node) in enumerate(terms) if node != _HEAT_NODE}
    layout = Layout(
        _HEAT_NODE, len(flows) - 1, meter_nodes, unit_flows, unit_modules, meter_flows, power_terms, billings
    )
    nodes = np.array([p.HEAT, *[p.METER] * len(tariffs)], dtype=np.int64)
    demand, table = by_step([load, *demands.values()], time.steps), _flow_table(flows, terms, units, layout, time)
    return _Supply(layout, nodes, demand, table, modules, _machines(units), peaks)


def _flow_table(
    flows: Sequence[Flow],
    terms: list[tuple[int, int]],
    units: Mapping[str, ResolvedUnit],
    layout: Layout,
    time: TimeGrid,
) -> p.Flows:
    """Each term is a flow and a node."""
    shares = {
        terms.index((flow, _HEAT_NODE)): unit.performance.share
        for name, unit in units.items()
        for flow in layout.units[name]
        if unit.performance.share is not None
    }
    module = np.full(len(flows), p.NONE, dtype=np.int64)
    for name, own in layout.modules.items():
        module[layout.units[name]] = np.repeat(own, len(units[name].performance.segments))
    return p.Flows(
        kind=_each(flows, "kind", np.int64),
        unit=_each(flows, "unit", np.int64),
        module=module,
        lower=by_step([flow.lower for flow in flows], time.steps),
        upper=by_step([flow.upper for flow in flows], time.steps),
        cost=by_step([flow.cost for flow in flows], time.steps),
        term_flow=np.array([flow for flow, _ in terms], dtype=np.int64),
        term_node=np.array([node for _, node in terms], dtype=np.int64),
        coefficient=by_step([flows[flow].terms[node] for flow, node in terms], time.steps),
        preheaters=np.array(list(shares), dtype=np.int64),
        share=by_step(list(shares.values()), time.steps),
    )


def _unit_flows(
    name: str,
    index: int,
    unit: ResolvedUnit,
    meter_nodes: Mapping[str, int],
    time: TimeGrid,
    all_units: Iterable[ResolvedUnit],
) -> list[Flow]:
    able = unit.performance
    capacity = able.capacity
    if np.ndim(capacity) == 0 and capacity == np.inf:  # a dump for all that is made
        capacity = sum(o.performance.capacity * o.count for o in all_units if o.performance.kind == p.UNIT)
    upper = unit.available * (capacity * (1 if unit.rules else unit.count))
    limits = [(0.0, upper)] * unit.modules if unit.fixed is None else _sold(unit, unit.fixed, upper, time)
    terms: dict[int, Array | float] = {_HEAT_NODE: _HEAT[able.kind]} if able.kind in _HEAT else {}
    if unit.meter is not None:
        terms[meter_nodes[unit.meter]] = 0.0 if able.power is None else -able.power
    cost = unit.cost
    flows = [Flow(name, able.kind, most, cost, terms, least, unit.peaks, index) for least, most in limits]
    return flows if len(able.segments) == 1 else [part for flow in flows for part in _segments(flow, unit)]


def _segments(whole: Flow, unit: ResolvedUnit) -> Iterator[Flow]:
    fuel_cost = 0.0 if unit.performance.fuel_cost is None else unit.performance.fuel_cost
    for width, fuel, power in unit.performance.segments:
        terms = {node: mw if node == _HEAT_NODE else mw * power for node, mw in whole.terms.items()}
        yield replace(whole, upper=whole.upper * width, cost=whole.cost + fuel_cost * (fuel - 1), terms=terms)


def _sold(unit: ResolvedUnit, fixed: Array, upper: Array, time: TimeGrid) -> list[tuple[Any, Array]]:
    """Each module's limits, where sold output is shared by as few of them as can give it."""
    sold, free = np.nan_to_num(fixed), np.isnan(fixed)
    running = np.ceil(sold / np.maximum(upper, DUST) - CLOSED)
    each = sold / np.maximum(running, 1)
    too_little = (sold > 0) & (each < (unit.rules.min_load if unit.rules else 0) * upper - CLOSED)
    for wrong, why in ((running > unit.modules, "more than it can give"), (too_little, "less than its minimum load")):
        if wrong.any():
            cause = f"The output that is sold is {why} in {time.describe(wrong)}."
            raise InputError(cause, "Correct these hours, or leave them blank.", key=unit.fixed_key)
    outputs = [each * (module < running) for module in range(unit.modules)]
    return [(output, np.where(free, upper, output)) for output in outputs]


def _meter_flows(
    name: str, tariff: Tariff, node: int, demand: Array | float, sources: list[Any], penalty: float
) -> list[Flow]:
    limit = np.inf if tariff.import_limit is None else tariff.import_limit
    flows = [Flow(name, p.IMPORT, limit, tariff.import_cost, {node: 1.0}, peaks=tariff.peaks)]
    if sources:
        most = sum(sources) if tariff.export_limit is None else np.minimum(sum(sources), tariff.export_limit)
        flows.append(Flow(name, p.EXPORT, most, -tariff.export_price, {node: -1.0}))
    if tariff.import_limit is not None and np.any(demand):
        flows.append(Flow(name, p.UNMET_POWER, demand, penalty * POWER_OVER_HEAT, {node: 1.0}))
    return flows


@kept_while_unchanged
def _store_views(stores: Sequence[ResolvedStore], battery_node: int, steps: int) -> p.StoreViews:
    return p.StoreViews(
        np.array([battery_node if store.is_battery else _HEAT_NODE for store in stores], dtype=np.int64),
        _each(stores, "level"),
        _each(stores, "cyclic", np.bool_),
        *(_each(stores, name) for name in ("floor", "charge_efficiency", "discharge_efficiency")),
        *(
            by_step([getattr(store, name) for store in stores], steps)
            for name in ("capacity", "retention", "max_charge", "max_discharge")
        ),
    )


def _modules(units: Mapping[str, ResolvedUnit], unit_flows: Mapping[str, range]) -> tuple[p.Modules, dict[str, range]]:
    """With the modules of each unit that has on/off rules."""
    flows, rules, by_unit = list[int](), [], {}
    for name, unit in units.items():
        if unit.rules:
            by_unit[name] = range(len(flows), len(flows) + unit.modules)
            segments = unit.performance.segments
            flows += unit_flows[name][:: len(segments)]
            rules += [replace(unit.rules, min_load=unit.rules.min_load / segments[0].width)] * unit.modules
    modules = p.Modules(
        np.array(flows, dtype=np.int64),
        _each(rules, "min_load"),
        _each(rules, "start_cost"),
        _each(rules, "min_up", np.int64),
        _each(rules, "min_down", np.int64),
        np.full(len(flows), -_LONG_AGO, dtype=np.int64),
    )
    return modules, by_unit


def _machines(units: Mapping[str, ResolvedUnit]) -> p.Machines | None:
    each = [(unit, unit.rules) for unit in units.values() if unit.rules for _ in range(unit.modules)]
    segments = np.array([len(unit.performance.segments) for unit, _ in each], dtype=np.int64)
    ramp = np.array([rules.ramp for _, rules in each])
    plain = (segments == 1).all() and np.isinf(ramp).all()
    return None if plain else p.Machines(segments, ramp, np.full(len(each), np.nan))


def _peaks(flows: Sequence[Flow], time: TimeGrid) -> tuple[p.Peaks, list[tuple[str, Billing, slice]]]:
    """With each charge's owner and periods."""
    charged, periods, prices, billings = [], [], list[float](), []
    for index, flow in enumerate(flows):
        for charge in flow.peaks:
            billings.append((flow.owner, charge, slice(len(prices), len(prices) + len(charge.price))))
            charged.append(index)
            periods.append(np.where(charge.period == p.NONE, p.NONE, charge.period + len(prices)))
            prices += list(charge.price)
    period = by_step(periods, time.steps, np.int64)
    paid = np.array([charge.free_mw for _, charge, _ in billings for _ in charge.price], dtype=float)
    stated = [charge.interval for _, charge, _ in billings]
    intervals = [
        np.arange(time.steps) if own is None else own for own in stated if any(own is not None for own in stated)
    ]
    weights = [1 / np.bincount(own)[own] for own in intervals]
    means = by_step(intervals, time.steps, np.int64), by_step(weights, time.steps)
    peaks = p.Peaks(
        np.array(charged, dtype=np.int64),
        period,
        np.array(prices, dtype=float),
        paid,
        *(table if intervals else table[:0] for table in means),
    )
    return peaks, billings


def _each(items: Sequence[Any], name: str, kind: Any = np.float64) -> Any:
    return np.array([getattr(item, name) for item in items], dtype=kind)
