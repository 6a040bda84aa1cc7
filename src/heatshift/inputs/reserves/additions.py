"""Add flows, nodes and ties to a problem, whose own keep their places."""

from dataclasses import replace
from typing import Any

import numpy as np

from heatshift.arrays import Array, Ints
from heatshift.dispatch import problem as p
from heatshift.dispatch.problem import Problem
from heatshift.inputs.by_step import by_step


class Additions:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.terms: list[tuple[int, int, Any]] = []  # flow, node, coefficient
        self.least: dict[int, float] = {}  # by flow
        self._demands: list[tuple[Any]] = []
        self._flows: list[tuple[int, int, Any, Any]] = []
        self._ties: list[tuple[Any, Any]] = []
        self._entries: list[tuple[int, int, int, Any]] = []

    def node(self, demand: Any = 0.0) -> int:
        self._demands.append((demand,))
        return len(self.problem.nodes) + len(self._demands) - 1

    def flow(self, kind: int, upper: Any, cost: Any = 0.0, module: int = p.NONE) -> int:
        self._flows.append((kind, module, upper, cost))
        return len(self.problem.flows.kind) + len(self._flows) - 1

    def tie(self, lower: Any, upper: Any, entries: list[tuple[int, int, Any]]) -> None:
        """Each entry is what is tied, its index and its coefficient."""
        self._entries += [(len(self._ties), *entry) for entry in entries]
        self._ties.append((lower, upper))

    def added(self) -> Problem:
        problem, flows = self.problem, self.problem.flows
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
        return replace(
            problem,
            nodes=np.append(problem.nodes, [p.LIMIT] * len(self._demands)),
            demand=np.hstack([problem.demand, self._by_step(self._demands, 0)]),
            flows=flows,
            ties=ties if self._ties or least.any() else None,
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
    kept |= {name: getattr(flows, name).compress(terms, -1) for name in ("term_flow", "term_node", "coefficient")}
    demand = problem.demand.compress(nodes, 1)
    return replace(problem, nodes=problem.nodes[nodes], demand=demand, flows=flows._replace(**kept), ties=None)
