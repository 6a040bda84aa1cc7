"""Stores whose level follows from those of others, as the room in a tank does from its hot and its warm water.

Such a store's balance repeats theirs. Wherever all of them rest at a limit, the rows of all the steps in between then
depend on each other, and the interior point method cannot close them. One row for each step's levels says the same.
"""

from dataclasses import replace
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from heatshift.arrays import Array, Bools, Matrix
from heatshift.dispatch.problem import CHARGE, Problem
from heatshift.tolerances import DUST


class Dependence(NamedTuple):
    """A store that `follows` has the level `weights @ levels + offset`. Both are 0 for the others."""

    follows: Bools  # [store]
    weights: Matrix  # [store, store]
    offset: Matrix  # [step, store]


def dependence(problem: Problem) -> Dependence:
    stores, count = problem.stores, len(problem.stores.node)
    found = Dependence(np.zeros(count, bool), np.zeros((count, count)), np.zeros((problem.steps, count)))
    plain = np.flatnonzero(_plain(problem)).tolist() if count > 2 else []
    for store in plain:
        alike = [
            other
            for other in plain
            if other < store
            and not found.follows[other]
            and stores.cyclic[other] == stores.cyclic[store]
            and np.array_equal(stores.retention[:, other], stores.retention[:, store])
        ]
        if len(alike) < 2:
            continue
        *theirs, own = (problem.flows.at(node).ravel() for node in stores.node[[*alike, store]])
        terms = np.array(theirs)
        weights = np.linalg.lstsq(terms @ terms.T, terms @ own, rcond=None)[0]
        if np.abs(weights @ terms - own).max() < 100 * DUST:
            found.follows[store], found.weights[store, alike] = True, weights * (np.abs(weights) > DUST)
            found.offset[:, store] = _offset(problem, np.eye(count)[store] - found.weights[store], store)
    return found


def without_balances(problem: Problem, follows: Bools) -> Problem:
    """Nothing goes into the stores that follow, or comes out."""
    if not follows.any():
        return problem
    stores, flows = problem.stores, problem.flows
    kept = ~np.isin(np.arange(len(problem.nodes)), stores.node[follows])
    rates = {name: np.where(follows, 0.0, getattr(stores, name)) for name in ("max_charge", "max_discharge")}
    emptied = problem.with_flows(coefficient=flows.coefficient * kept[flows.term_node])
    return replace(emptied, demand=problem.demand * kept, stores=stores._replace(**rates))


def _plain(problem: Problem) -> Bools:
    """[store] Heat stores that have a node to themselves, no limit on their charge, and a loss if they are cyclic."""
    stores, flows, ties = problem.stores, problem.flows, problem.ties
    plain = problem.heat_stores & (np.bincount(stores.node)[stores.node] == 1)
    plain &= np.isinf(stores.max_charge).all(axis=0) & np.isinf(stores.max_discharge).all(axis=0)
    plain &= ~np.isin(stores.node, flows.term_node[flows.preheaters])
    if ties is not None:
        plain[ties.place[ties.what == CHARGE]] = False
    return plain & ~(stores.cyclic & (stores.retention.prod(axis=0) >= 1))


def _offset(problem: Problem, mix: Array, store: int) -> Array:
    """[step] The `mix` of levels that no flow changes: only the demands at their nodes do, and the losses."""
    stores, retention = problem.stores, problem.stores.retention[:, store]
    gains = -problem.demand[:, stores.node] @ mix * problem.hours
    steps = zip(retention.tolist(), gains.tolist(), strict=True)
    from_nothing = np.array(list(accumulate(steps, lambda level, step: level * step[0] + step[1], initial=0.0))[1:])
    left = np.cumprod(retention)
    first = from_nothing[-1] / (1 - left[-1]) if stores.cyclic[store] else stores.level @ mix
    return from_nothing + first * left
