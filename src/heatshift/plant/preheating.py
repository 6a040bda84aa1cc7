"""Lukewarm water from a thermocline tank preheats the network's return, and units lift it in series."""

from heatshift.arrays import Matrix
from heatshift.compiled import inline_kernel, linked_kernel
from heatshift.dispatch.problem import NONE, Flows, StoreViews
from heatshift.plant.stores import RETURN_C, SUPPLY_C, THERMOCLINE, Tanks
from heatshift.plant.thermocline import zone_drawn
from heatshift.plant.workspace import Workspace


@linked_kernel
def allow_preheating(
    work: Workspace, flows: Flows, views: StoreViews, tanks: Tanks, contents: Matrix, hours: float, now: int
) -> None:
    """Let the network's whole flow pass through one tank at each node: the one that then gives the most more.

    Water at T so gives `(T - return) / (supply - return)` of the load. Heat pumps that only preheat keep their share of
    what the units make, and the tank gives no more than leaves both within that limit together.
    """
    for node in range(len(work.nodes)):
        load, chosen, gained = work.nodes[node].demand, NONE, 0.0
        for store in range(len(work.ports)):
            if work.ports[store].node == node and tanks.build[store].kind == THERMOCLINE:
                mw = preheating_mw(flows, views, tanks, contents, store, load, hours, now)
                if mw + work.ports[store].least > gained:
                    chosen, gained = store, mw + work.ports[store].least
        if chosen != NONE:
            work.ports[chosen].least -= gained


@inline_kernel
def preheating_mw(
    flows: Flows, views: StoreViews, tanks: Tanks, contents: Matrix, store: int, load: float, hours: float, now: int
) -> float:
    """The most that a thermocline tank gives, if the whole flow of this `load` passes through it."""
    build, temperature = tanks.build[store], tanks.temperature[now, store]
    volume = load * hours / (build.mwh_per_k * (temperature[SUPPLY_C] - temperature[RETURN_C]))
    mw = build.mwh_per_k * zone_drawn(contents[store], temperature[RETURN_C], volume, build.zone) / hours
    share = _preheated_share(flows, views.node[store], now)
    return min((mw - share * load) / (1 - share), load, views.max_discharge[now, store])


@inline_kernel
def _preheated_share(flows: Flows, node: int, now: int) -> float:
    """The largest share of the flows at a node that can run, but only preheat."""
    largest = 0.0
    for preheater in range(len(flows.preheaters)):
        term, share = flows.preheaters[preheater], flows.share[now, preheater]
        if flows.term_node[term] == node and share < 1 and flows.upper[now, flows.term_flow[term]] > 0:
            largest = max(largest, share)
    return largest
