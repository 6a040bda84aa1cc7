"""Add flows, nodes and ties to a problem, whose own keep their places."""

from dataclasses import replace
from typing import Any, Self

import numpy as np

from heatshift.arrays import Array, Ints
from heatshift.dispatch import problem as p
from heatshift.dispatch.by_step import by_step
from heatshift.dispatch.problem import Problem

_BY_TERM = ("term_flow", "term_node", "coefficient")


class Additions:
    def __init__(self, problem: Problem, node_kind: int = p.LIMIT) -> None:
        self.problem, self._node_kind = problem, node_kind
        self.terms: list[tuple[int, int, Any]] = []  # flow, node, coefficient
        self.shares: dict[tuple[int, int], Array] = {}  # of the terms that preheat, by flow and node
        self.least: dict[int, float] = {}  # by flow
        self.demands: list[Any] = []  # of the new nodes
        self._flows: list[tuple[int, int, Any, Any]] = []
        self._ties: list[tuple[Any, Any]] = []
        self._entries: list[tuple[int, int, int, Any]] = []

    @classmethod
    def rewiring(cls, problem: Problem, node_kind: int) -> Self:
        """With the problem's own terms among `terms` and `shares`, where they can be changed."""
        flows = problem.flows
        none = {name: getattr(flows, name)[..., :0] for name in (*_BY_TERM, "preheaters", "share")}
        more = cls(problem.with_flows(**none), node_kind)
        more.terms = list(zip(flows.term_flow.tolist(), flows.term_node.tolist(), flows.coefficient.T, strict=True))
        more.shares = {more.terms[term][:2]: share for term, share in zip(flows.preheaters, flows.share.T, strict=True)}
        return more

    def node(self, demand: Any = 0.0) -> int:
        self.demands.append(demand)
        return len(self.problem.nodes) + len(self.demands) - 1

    def flow(self, kind: int, upper: Any, cost: Any = 0.0, module: int = p.NONE) -> int:
        self._flows.append((kind, module, upper, cost))
        return len(self.problem.flows.kind) + len(self._flows) - 1

    def tie(self, lower: Any, upper: Any, entries: list[tuple[int, int, Any]]) -> None:
        """Each entry is what is tied, its index and its coefficient."""
        self._entries += [(len(self._ties), *entry) for entry in entries]
        self._ties.append((lower, upper))

    def added(self) -> Problem:
        """Ties are given all at once: a problem that has some gets no more."""
        problem, flows = self.problem, self.problem.flows
        preheaters = [place for place, term in enumerate(self.terms) if term[:2] in self.shares]
        more = {
            "kind": _each(self._flows, 0),
            "unit": np.full(len(self._flows), p.NONE),
            "module": _each(self._flows, 1),
            "lower": np.zeros((problem.steps, len(self._flows))),
            "upper": self._by_step(self._flows, 2),
            "cost": self._by_step(self._flows, 3),
            "term_flow": _each(self.terms, 0),
            "term_node": _each(self.terms, 1),
            "coefficient": self._by_step(self.terms, 2),
            "preheaters": len(flows.term_flow) + np.array(preheaters, np.int64),
            "share": by_step([self.shares[self.terms[place][:2]] for place in preheaters], problem.steps),
        }
        flows = flows._replace(**{name: np.concatenate([getattr(flows, name), own], -1) for name, own in more.items()})
        least = np.array([self.least.get(flow, 0.0) for flow in range(len(flows.kind))])
        ties = p.Ties(
            lower=self._by_step(self._ties, 0),
            upper=self._by_step(self._ties, 1),
            tie=_each(self._entries, 0),
            what=_each(self._entries, 1),
            place=_each(self._entries, 2),
            coefficient=self._by_step(self._entries, 3),
            least=least,
        )
        assert problem.ties is None or not (self._ties or self.least)
        if problem.ties is not None:
            ties = problem.ties._replace(least=np.append(problem.ties.least, np.zeros(len(self._flows))))
        return replace(
            problem,
            nodes=np.append(problem.nodes, np.full(len(self.demands), self._node_kind)),
            demand=np.hstack([problem.demand, by_step(self.demands, problem.steps)]),
            flows=flows,
            ties=ties if problem.ties or self._ties or least.any() else None,
        )

    def _by_step(self, rows: list[Any], place: int) -> Array:
        return by_step([row[place] for row in rows], self.problem.steps)


def _each(rows: list[Any], place: int) -> Ints:
    return np.array([row[place] for row in rows], np.int64)


def without_additions(problem: Problem) -> Problem:
    flows, own = problem.flows, problem.flows.kind < p.RESERVE
    nodes, terms = problem.nodes != p.LIMIT, problem.nodes[flows.term_node] != p.LIMIT
    kept = {
        name: getattr(flows, name).compress(own, -1) for name in ("kind", "unit", "module", "lower", "upper", "cost")
    }
    kept |= {name: getattr(flows, name).compress(terms, -1) for name in _BY_TERM}
    demand = problem.demand.compress(nodes, 1)
    return replace(problem, nodes=problem.nodes[nodes], demand=demand, flows=flows._replace(**kept), ties=None)
