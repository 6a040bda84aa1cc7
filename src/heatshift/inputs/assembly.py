"""Put the resolved units, meters and stores together as one dispatch problem."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from heatshift.arrays import Array
from heatshift.dispatch import problem as p
from heatshift.dispatch.by_step import by_step
from heatshift.dispatch.problem import Problem, reach
from heatshift.errors import InputError
from heatshift.inputs.meters import SITE, Tariff
from heatshift.inputs.peaks import Billing
from heatshift.inputs.stores import ResolvedStore
from heatshift.inputs.units.service import ResolvedUnit
from heatshift.inputs.unmet import POWER_OVER_HEAT, UnmetPrice
from heatshift.series.grid import TimeGrid
from heatshift.tolerances import CLOSED, DUST

_LONG_AGO = 10**9  # steps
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


@dataclass
class Layout:
    """Where each named thing is in the problem's arrays. Units, stores and meters keep the order of their names."""

    heat_node: int = 0
    unmet_heat: int = p.NONE  # a flow
    meter_nodes: dict[str, int] = field(default_factory=dict)
    units: dict[str, range] = field(default_factory=dict)  # flows
    modules: dict[str, range] = field(default_factory=dict)  # of the units that have on/off rules
    meters: dict[str, dict[int, int]] = field(default_factory=dict)  # flows by kind
    power_terms: dict[int, int] = field(default_factory=dict)  # by flow, its term at a meter
    billings: list[tuple[str, Billing, slice]] = field(default_factory=list)  # owner, charge, its periods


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
    """`power_demand` and the batteries are at the site's meter."""
    layout, flows = Layout(meter_nodes={name: node for node, name in enumerate(tariffs, 1)}), list[Flow]()
    for index, (name, unit) in enumerate(units.items()):
        layout.units[name] = range(len(flows), len(flows) + len(unit.segments))
        flows += _unit_flows(name, index, unit, layout, time, units.values())
    demands = {name: power_demand if name == SITE else 0.0 for name in tariffs}
    for name, tariff in tariffs.items():
        node, batteries = layout.meter_nodes[name], [store for store in stores if store.is_battery and name == SITE]
        sources = [
            flow.upper * flow.terms[node] for flow in flows if node in flow.terms and np.max(flow.terms[node]) > 0
        ]
        sources += [np.minimum(store.max_discharge, store.nominal_mwh / time.hours) for store in batteries]
        own = _meter_flows(name, tariff, node, demands[name], sources, unmet.penalty)
        layout.meters[name] = {flow.kind: len(flows) + index for index, flow in enumerate(own)}
        flows += own
    layout.unmet_heat = len(flows)
    flows.append(Flow("", p.UNMET_HEAT, load, unmet.penalty, {layout.heat_node: 1.0}))

    views, modules = _store_views(stores, layout, time), _modules(units, layout)
    problem = Problem(
        hours=time.hours,
        nodes=np.array([p.HEAT, *[p.METER] * len(tariffs)], dtype=np.int64),
        demand=by_step([load, *demands.values()], time.steps),
        flows=_flow_table(flows, modules, units, layout, time),
        modules=modules,
        stores=views,
        final=reach(views.level, unmet.firmness(views.node == layout.heat_node)),
        peaks=_peaks(flows, layout, time),
        firm_steps=time.steps,
        dearest=dearest,
        machines=_machines(units),
    )
    return problem, layout


def _flow_table(
    flows: Sequence[Flow], modules: p.Modules, units: Mapping[str, ResolvedUnit], layout: Layout, time: TimeGrid
) -> p.Flows:
    terms = [(index, node) for index, flow in enumerate(flows) for node in flow.terms]
    layout.power_terms = {flow: term for term, (flow, node) in enumerate(terms) if node != layout.heat_node}
    shares = {
        terms.index((flow, layout.heat_node)): unit.performance.share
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
    name: str, index: int, unit: ResolvedUnit, layout: Layout, time: TimeGrid, all_units: Iterable[ResolvedUnit]
) -> list[Flow]:
    able = unit.performance
    capacity = able.capacity
    if np.ndim(capacity) == 0 and capacity == np.inf:  # a dump for all that is made
        capacity = sum(o.performance.capacity * o.count for o in all_units if o.performance.kind == p.UNIT)
    upper = unit.available * (capacity * (1 if unit.rules else unit.count))
    limits = [(0.0, upper)] * unit.modules if unit.fixed is None else _sold(unit, unit.fixed, upper, time)
    terms: dict[int, Array | float] = {layout.heat_node: _HEAT[able.kind]} if able.kind in _HEAT else {}
    if unit.meter is not None:
        terms[layout.meter_nodes[unit.meter]] = 0.0 if able.power is None else -able.power
    cost = unit.cost
    flows = [Flow(name, able.kind, most, cost, terms, least, unit.peaks, index) for least, most in limits]
    return flows if len(able.segments) == 1 else [part for flow in flows for part in _segments(flow, unit, layout)]


def _segments(whole: Flow, unit: ResolvedUnit, layout: Layout) -> Iterator[Flow]:
    fuel_cost = 0.0 if unit.performance.fuel_cost is None else unit.performance.fuel_cost
    for width, fuel, power in unit.performance.segments:
        terms = {node: mw if node == layout.heat_node else mw * power for node, mw in whole.terms.items()}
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


def _store_views(stores: Sequence[ResolvedStore], layout: Layout, time: TimeGrid) -> p.StoreViews:
    return p.StoreViews(
        np.array(
            [layout.meter_nodes[SITE] if store.is_battery else layout.heat_node for store in stores], dtype=np.int64
        ),
        _each(stores, "level"),
        _each(stores, "cyclic", np.bool_),
        *(_each(stores, name) for name in ("floor", "charge_efficiency", "discharge_efficiency")),
        *(
            by_step([getattr(store, name) for store in stores], time.steps)
            for name in ("capacity", "retention", "max_charge", "max_discharge")
        ),
    )


def _modules(units: Mapping[str, ResolvedUnit], layout: Layout) -> p.Modules:
    flows, rules = list[int](), []
    for name, unit in units.items():
        if unit.rules:
            layout.modules[name] = range(len(flows), len(flows) + unit.modules)
            segments = unit.performance.segments
            flows += layout.units[name][:: len(segments)]
            rules += [replace(unit.rules, min_load=unit.rules.min_load / segments[0].width)] * unit.modules
    return p.Modules(
        np.array(flows, dtype=np.int64),
        _each(rules, "min_load"),
        _each(rules, "start_cost"),
        _each(rules, "min_up", np.int64),
        _each(rules, "min_down", np.int64),
        np.full(len(flows), -_LONG_AGO, dtype=np.int64),
    )


def _machines(units: Mapping[str, ResolvedUnit]) -> p.Machines | None:
    each = [(unit, unit.rules) for unit in units.values() if unit.rules for _ in range(unit.modules)]
    segments = np.array([len(unit.performance.segments) for unit, _ in each], dtype=np.int64)
    ramp = np.array([rules.ramp for _, rules in each])
    plain = (segments == 1).all() and np.isinf(ramp).all()
    return None if plain else p.Machines(segments, ramp, np.full(len(each), np.nan))


def _peaks(flows: Sequence[Flow], layout: Layout, time: TimeGrid) -> p.Peaks:
    charged, periods, prices = [], [], list[float]()
    for index, flow in enumerate(flows):
        for charge in flow.peaks:
            layout.billings.append((flow.owner, charge, slice(len(prices), len(prices) + len(charge.price))))
            charged.append(index)
            periods.append(np.where(charge.period == p.NONE, p.NONE, charge.period + len(prices)))
            prices += list(charge.price)
    period = by_step(periods, time.steps, np.int64)
    paid = np.array([charge.free_mw for _, charge, _ in layout.billings for _ in charge.price], dtype=float)
    stated = [charge.interval for _, charge, _ in layout.billings]
    intervals = [
        np.arange(time.steps) if own is None else own for own in stated if any(own is not None for own in stated)
    ]
    weights = [1 / np.bincount(own)[own] for own in intervals]
    means = by_step(intervals, time.steps, np.int64), by_step(weights, time.steps)
    return p.Peaks(
        np.array(charged, dtype=np.int64),
        period,
        np.array(prices, dtype=float),
        paid,
        *(table if intervals else table[:0] for table in means),
    )


def _each(items: Sequence[Any], name: str, kind: Any = np.float64) -> Any:
    return np.array([getattr(item, name) for item in items], dtype=kind)
