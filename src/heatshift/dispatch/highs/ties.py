"""`Ties` in a programme."""

import numpy as np

from heatshift.arrays import Bools, Ints
from heatshift.dispatch.highs.programme import Programme
from heatshift.dispatch.problem import CHARGE, EARLIER_FLOW, EARLIER_LEVEL, FLOW, LEVEL, Problem, Ties


def add_ties(programme: Programme, ties: Ties, flow: Ints, start: Ints, level: Ints, charge: list[list[Ints]]) -> None:
    """`charge` has for each store the columns of what it takes, and those of what it gives if they are others."""
    programme.topic, programme.needs_vertex = "tie", True  # so that few flows lie below their least
    for tie in range(ties.lower.shape[1]):
        entries = np.flatnonzero(ties.tie == tie)
        binds = np.isfinite(ties.lower[:, tie]) | np.isfinite(ties.upper[:, tie])
        binds[0] &= EARLIER_FLOW not in ties.what[entries]
        rows = programme.rows(ties.lower[binds, tie], ties.upper[binds, tie])
        for entry in entries:
            what, place = ties.what[entry], ties.place[entry]
            if what == CHARGE:
                columns = charge[place]
            elif what in (FLOW, EARLIER_FLOW):
                columns = [np.roll(flow[:, place], int(what == EARLIER_FLOW))]
            else:
                assert what in (LEVEL, EARLIER_LEVEL)
                columns = [level[:, place] if what == LEVEL else np.append(start[place], level[:-1, place])]
            for own, sign in zip(columns, (1.0, -1.0), strict=False):
                programme.add(rows, own[binds], sign * ties.coefficient[binds, entry])


def has_least(problem: Problem) -> Bools:
    """[step, flow] The firm steps in which it is either 0 or at least its `Ties.least`."""
    found = np.zeros(problem.flows.upper.shape, bool)
    if problem.ties is not None:
        found[: problem.firm_steps] = (problem.flows.upper[: problem.firm_steps] > 0) & (problem.ties.least > 0)
    return found


def add_shortfall(programme: Programme, problem: Problem, flow: Ints) -> tuple[Ints, Ints]:
    """The columns of the flows that have a least value, and of what they lack of it."""
    programme.topic, chosen = "least", has_least(problem)
    least = np.broadcast_to(0.0 if problem.ties is None else problem.ties.least, chosen.shape)[chosen]
    lacking = programme.columns(0.0, least, step=programme.step[flow[chosen]])
    programme.rows(least, np.inf, (flow[chosen], 1.0), (lacking, 1.0))
    return flow[chosen], lacking
