"""A problem in the form that the search needs: fewer flows and nodes, and its either-or decisions in groups.

Identical modules are one, of which a number run. A meter whose export pays more than its import costs has the lower of
two linear costs, so the choice between its two prices is a decision like any other.
"""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from heatshift.arrays import Array, Bools, IntMatrix, Ints, Matrix
from heatshift.compiled import entry_kernel
from heatshift.dispatch.commitment.switch_states import Group, assign_modules, count_states
from heatshift.dispatch.problem import (
    EARLIER_FLOW,
    EXPORT,
    FLOOR,
    IMPORT,
    METER,
    NONE,
    UNMET_HEAT,
    UNMET_POWER,
    Flows,
    Modules,
    Problem,
)

UNDECIDED = -1  # in place of a number of running modules: any load will do
_MOST_STATES = 100  # of a group of several modules
_REGRET = 0.2  # of a usual step's dearest price: what is lost on a MWh that a minimum time forces or forbids


class Decision(NamedTuple):
    """How many of some modules run, or whether a meter has its export price."""

    group: Group
    modules: list[int]  # of the whole problem; none for a meter
    flows: Ints  # of one module, with the one that leads first; or a meter's import and export
    min_load: float
    history: Ints


@dataclass(frozen=True)
class Grouped:
    problem: Problem  # without on/off rules; a group's flows are those of one module
    decisions: list[Decision]
    constant: float  # what its objective lacks: the demand at the meters that it no longer has

    @property
    def free(self) -> Problem:
        """With nothing decided."""
        return self.held(np.full((self.problem.steps, len(self.decisions)), UNDECIDED))

    @property
    def switched(self) -> list[int]:
        """The flows of the modules."""
        return [flow for each in self.decisions if each.modules for flow in each.flows.tolist()]

    def both_orders(self) -> list["Grouped"]:
        """Also with the lowest stakes first. The first machines count on shares of the others, which can mislead."""
        machines = sum(bool(each.modules) for each in self.decisions)
        turned = [*self.decisions[:machines][::-1], *self.decisions[machines:]]
        return [self, replace(self, decisions=turned)] if machines > 1 else [self]

    def held(self, running: IntMatrix) -> Problem:
        """With `running[step, decision]` in each step."""
        flows = self.problem.flows
        flows = flows._replace(lower=flows.lower.copy(), upper=flows.upper.copy(), cost=flows.cost.copy())
        for decision, count in zip(self.decisions, running.T, strict=True):
            hold(flows, self.problem.flows, decision, count)
        return replace(self.problem, flows=flows)

    def pattern(self, running: IntMatrix, modules: int) -> Bools:
        """[step, module] of the whole problem."""
        on = np.empty((len(running), modules), bool)
        for decision, count in zip(self.decisions, running.T, strict=True):
            if decision.modules:
                on[:, decision.modules] = assign_modules(count, decision.history)
        return on


def hold(flows: Flows, one: Flows, decision: Decision, count: Ints) -> None:
    """Write a decision into `flows`, from the flows of `one` module."""
    if not decision.modules:
        bought, sold = (one.cost[:, flow] for flow in decision.flows)
        price = np.where(count > 0, -sold, bought)
        flows.cost[:, decision.flows[0]] = np.maximum(bought, price)
        flows.cost[:, decision.flows[1]] = np.maximum(sold, -price)
        return
    limits, count = (flows.lower, flows.upper, one.lower, one.upper), np.ascontiguousarray(count)
    hold_modules(*limits, one.kind, decision.flows, count, decision.group.modules, decision.min_load)


def against_limits(one: Flows, decision: Decision, count: Ints) -> Bools:
    """[step] Where a module is on in an outage, or off although it has to deliver."""
    lower, upper = one.lower[:, decision.flows[0]], one.upper[:, decision.flows[0]]
    idle = (count != UNDECIDED) & (count < decision.group.modules)
    return (((count > 0) & (upper <= 0)) | (idle & (lower > 0))) & bool(decision.modules)


@entry_kernel
def hold_modules(
    lower: Matrix, upper: Matrix, one_lower: Matrix, one_upper: Matrix, kind: Ints, own: Ints, count: Ints,
    modules: int, min_load: float,
) -> None:  # fmt: skip
    for step in range(len(count)):
        most = modules if count[step] == UNDECIDED else count[step]
        for flow in own:
            loaded = count[step] > 0 and (flow == own[0] or kind[flow] == FLOOR)
            least = one_upper[step, flow] * min_load if loaded else 0.0
            lower[step, flow] = max(one_lower[step, flow], least) * most
            upper[step, flow] = one_upper[step, flow] * most


def identical_modules(problem: Problem) -> list[list[int]]:
    """The modules, grouped where nothing but their history tells them apart."""
    flows, rules = problem.flows, problem.modules
    members: dict[tuple, list[int]] = {}
    for module in range(len(rules.flow)):
        own = flows.module == module
        terms = own[flows.term_flow]
        series = [table[:, own] for table in (flows.lower, flows.upper, flows.cost)]
        series += [flows.term_node[terms], flows.coefficient[:, terms], flows.share[:, terms[flows.preheaters]]]
        rule = [part[module] for part in (rules.min_load, rules.start_cost, rules.min_up, rules.min_down)]
        billed = module if own[problem.peaks.flow].any() else NONE
        members.setdefault((*(part.tobytes() for part in series), *rule, billed), []).append(module)
    return [part for own in members.values() for part in _small_enough(rules, own)]


def _small_enough(rules: Modules, own: list[int]) -> list[list[int]]:
    size = len(own)
    while size > 1 and count_states((_group(rules, own[:size]),)) > _MOST_STATES:
        size -= 1
    return [own[first : first + size] for first in range(0, len(own), size)]


def _group(rules: Modules, own: list[int]) -> Group:
    return Group(len(own), float(rules.start_cost[own[0]]), int(rules.min_up[own[0]]), int(rules.min_down[own[0]]))


def grouped(problem: Problem) -> Grouped:
    """The highest stakes come first. Meters that only ever buy, or only sell, become costs of their flows."""
    flows, rules, members = problem.flows, problem.modules, identical_modules(problem)
    kept = np.append(np.isin(np.arange(len(rules.flow)), [own[0] for own in members]), True)[flows.module]
    cost, nodes, constant = flows.cost.copy(), np.ones(len(problem.nodes), bool), 0.0
    for node in np.flatnonzero(problem.nodes == METER).tolist():
        if (price := _one_price(problem, node)) is not None:
            terms = flows.term_node == node
            cost[:, flows.term_flow[terms]] -= flows.coefficient[:, terms] * price[:, None]
            kept[[flow for kind in (IMPORT, EXPORT, UNMET_POWER) for flow in flows.of(kind, node)]] = False
            nodes[node], constant = False, constant + float(price @ problem.demand[:, node]) * problem.hours
    simple, place = _without(problem.with_flows(cost=cost).relaxed(), kept, nodes), np.cumsum(kept) - 1
    decisions = []
    stake = _stakes(problem)
    for own in sorted(members, key=lambda own: -stake[own[0]]):
        lead = rules.flow[own[0]]
        following = [flow for flow in np.flatnonzero(flows.module == own[0]) if flow != lead]
        min_load = float(rules.min_load[own[0]])
        decisions.append(Decision(_group(rules, own), own, place[[lead, *following]], min_load, rules.history[own]))
    for _, bought, sold in simple.flows.trades():
        if (simple.flows.cost[:, bought] + simple.flows.cost[:, sold] < 0).any():
            decisions.append(Decision(Group(1, 0.0, 1, 1), [], np.array([bought, sold]), 0.0, np.array([-1])))
    return Grouped(simple, decisions, constant)


def _stakes(problem: Problem) -> Array:
    """[module] What a wrong switch costs: the start, and the heat to which the minimum times bind it.

    The first searches count on the other machines to fill any gap, so the most flexible ones must come last.
    """
    flows, rules = problem.flows, problem.modules
    price = np.median(np.abs(flows.cost[:, ~np.isin(flows.kind, (UNMET_HEAT, UNMET_POWER))]).max(axis=1))
    steps = rules.min_load * rules.min_up + (rules.min_down - 1) / 2
    mwh = flows.upper[:, rules.flow].mean(axis=0) * steps * problem.hours
    return rules.start_cost + _REGRET * price * mwh


def _one_price(problem: Problem, node: int) -> Matrix | None:
    """[step] What a meter's electricity is worth whatever the flows do, if there is such a price."""
    flows, bought, sold = problem.flows, problem.flows.of(IMPORT, node)[0], problem.flows.of(EXPORT, node)
    terms = (flows.term_node == node) & (flows.kind[flows.term_flow] < IMPORT)
    if node in problem.stores.node or np.isin(flows.term_flow[flows.term_node == node], problem.peaks.flow).any():
        return None
    if np.count_nonzero(flows.term_flow == bought) > 1:
        return None
    drawn, demand = -flows.coefficient[:, terms] * flows.upper[:, flows.term_flow[terms]], problem.demand[:, node]
    least, most = demand + np.minimum(drawn, 0).sum(axis=1), demand + np.maximum(drawn, 0).sum(axis=1)
    exported = flows.upper[:, sold].sum(axis=1)
    if (most > flows.upper[:, bought]).any() or (-least > exported * (1 + 1e-12)).any():
        return None
    price, paid = flows.cost[:, bought], -flows.cost[:, sold].sum(axis=1)
    return np.where(least < 0, paid, price) if ((least >= 0) | (most <= 0) | (price == paid)).all() else None


def _without(problem: Problem, kept: Bools, nodes: Bools) -> Problem:
    """With only these flows and nodes."""
    flows, place, node_place = problem.flows, np.cumsum(kept) - 1, np.cumsum(nodes) - 1
    terms = kept[flows.term_flow] & nodes[flows.term_node]
    preheaters = terms[flows.preheaters]
    by_flow = {
        name: getattr(flows, name).compress(kept, -1) for name in ("kind", "unit", "module", "lower", "upper", "cost")
    }
    flows = Flows(
        **by_flow,
        term_flow=place[flows.term_flow[terms]],
        term_node=node_place[flows.term_node[terms]],
        coefficient=flows.coefficient.compress(terms, 1),
        preheaters=(np.cumsum(terms) - 1)[flows.preheaters[preheaters]],
        share=flows.share.compress(preheaters, 1),
    )
    stores, peaks, ties = problem.stores._replace(node=node_place[problem.stores.node]), problem.peaks, problem.ties
    if ties is not None:
        moved = np.where(ties.what <= EARLIER_FLOW, place.take(ties.place, mode="clip"), ties.place)
        ties = ties._replace(place=moved, least=ties.least[kept])
    return replace(
        problem, nodes=problem.nodes[nodes], demand=problem.demand.compress(nodes, 1), flows=flows, stores=stores,
        peaks=peaks._replace(flow=place[peaks.flow]), ties=ties,
    )  # fmt: skip
