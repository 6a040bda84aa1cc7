"""What a module or a battery can hold: a full call must fit its limits, and the stores must be able to bear it."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from heatshift.arrays import Array
from heatshift.dispatch import problem as p
from heatshift.dispatch.additions import Additions
from heatshift.dispatch.problem import Problem
from heatshift.inputs.assembly import Layout


class Call(NamedTuple):
    """The MW that one holder has in one product."""

    product: str
    flow: int
    sign: int  # of the change in the draw
    activated: Array


def beyond(calls: list[Call], sign: int) -> list[tuple[int, Array]]:
    """By flow, how far a full call in this direction moves the draw from what it really is, for each MW."""
    return [(call.flow, 1 - call.activated if call.sign == sign else call.activated) for call in calls]


@dataclass
class Holder:
    """A module, whose `flows` draw `power` for each of their MW; or a battery."""

    most_mw: Array
    flows: list[int] = field(default_factory=list)
    power: Any = None  # [step, flow]
    module: int = p.NONE
    battery: int = p.NONE
    calls: list[Call] = field(default_factory=list)


def holders_of(name: str, problem: Problem, layout: Layout, stores: list[str]) -> list[Holder]:
    flows, views = problem.flows, problem.stores
    if name not in layout.units:
        store = stores.index(name)
        return [Holder(views.max_charge[:, store] + views.max_discharge[:, store], battery=store)]
    holders = []
    for module in layout.modules.get(name, [p.NONE]):
        own = [flow for flow in layout.units[name] if flows.module[flow] == module]
        power = -flows.coefficient[:, [layout.power_terms[flow] for flow in own]]
        unsold = ~flows.lower[:, own].any(axis=1)
        holders.append(Holder((np.abs(power) * flows.upper[:, own]).sum(axis=1) * unsold, own, power, module))
    return holders


def keep_within_limits(holder: Holder, more: Additions) -> None:
    """A module has a node for the room up to its capacity, and one for that down to its minimum load."""
    problem = more.problem
    if holder.battery != p.NONE:
        for sign, rate in ((-1, problem.stores.max_discharge), (1, problem.stores.max_charge)):
            held = [(p.FLOW, flow, share) for flow, share in beyond(holder.calls, sign)]
            more.tie(-np.inf, rate[:, holder.battery], [(p.CHARGE, holder.battery, sign), *held])
        return
    rising, mw = 1 if holder.power.mean() > 0 else -1, np.abs(holder.power)
    capacity, above, below = mw * problem.flows.upper[:, holder.flows], more.node(), more.node()
    for flow, each in zip(holder.flows, mw.T, strict=True):
        more.terms += [(flow, above, -each), (flow, below, each)]
    more.terms.append((more.flow(p.ROOM, capacity.sum(axis=1), module=holder.module), above, 1.0))
    for place, each in enumerate(capacity.T):  # the minimum load is a share of the first segment
        more.terms.append((more.flow(p.ROOM if place else p.FLOOR, each, module=holder.module), below, -1.0))
    for node, sign in ((above, rising), (below, -rising)):
        more.terms += [(flow, node, -share) for flow, share in beyond(holder.calls, sign)]


def keep_within_stores(holders: list[Holder], sign: int, hours: float, more: Additions) -> None:
    """At both ends of each step, the stores can bear a full call in this direction for so long."""
    stores, flows = more.problem.stores, more.problem.flows

    def called(holder: Holder, gain: Any) -> list[tuple[int, Any]]:
        return [(call.flow, gain) for call in holder.calls if call.sign == sign]

    for holder in (holder for holder in holders if holder.battery != p.NONE):
        own = holder.battery
        gain = stores.charge_efficiency[own] if sign > 0 else -1 / stores.discharge_efficiency[own]
        _bear([own], called(holder, gain), hours, more)
    for node in np.flatnonzero(more.problem.nodes == p.HEAT).tolist():
        heat, gains = flows.at(node), []
        for holder in (holder for holder in holders if heat[:, holder.flows].any()):
            ratio = heat[:, holder.flows] / holder.power  # of the segments, the one that moves most heat counts
            gains += called(holder, sign * np.take_along_axis(ratio, np.abs(ratio).argmax(axis=1)[:, None], 1)[:, 0])
        _bear(np.flatnonzero(stores.node == node).tolist(), gains, hours, more, rates=True)


def _bear(own: list[int], gains: list[tuple[int, Any]], hours: float, more: Additions, *, rates: bool = False) -> None:
    """`gains` are the MW that these stores would take for each MW of a flow. Filling and emptying count apart."""
    stores = more.problem.stores
    lowest = np.minimum(stores.floor, stores.level)[own].sum()
    capacity = stores.capacity[:, own].sum(axis=1)
    before = np.append(max(capacity[0], stores.level[own].sum()), capacity[:-1])
    for filling in (False, True):
        if not (calls := [(flow, gain) for flow, gain in gains if (np.mean(gain) > 0) == filling]):
            continue
        for end, highest in ((p.EARLIER_LEVEL, before), (p.LEVEL, capacity)):
            entries = [*((end, store, 1.0) for store in own), *((p.FLOW, flow, hours * gain) for flow, gain in calls)]
            more.tie(-np.inf if filling else lowest, highest if filling else np.inf, entries)
        rate = (stores.max_charge if filling else stores.max_discharge)[:, own].sum(axis=1)
        if rates and own and np.isfinite(rate).any():
            entries = [*((p.CHARGE, store, 1.0) for store in own), *((p.FLOW, flow, gain) for flow, gain in calls)]
            more.tie(-np.inf if filling else -rate, rate if filling else np.inf, entries)
