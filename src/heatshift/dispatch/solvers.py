"""Choose the solver for a run."""

import time
from dataclasses import dataclass, replace
from typing import Any, Protocol

import numpy as np

from heatshift.arrays import Ints
from heatshift.dispatch import costs
from heatshift.dispatch.bound import tight_bound
from heatshift.dispatch.commitment.solver import Commitment
from heatshift.dispatch.convex.solver import Convex
from heatshift.dispatch.highs.engine import LONG
from heatshift.dispatch.highs.solver import Highs
from heatshift.dispatch.machines import has_ramps, keeps_order, without_ramps
from heatshift.dispatch.pooling import pooled, pools, share_charge, shared_out
from heatshift.dispatch.problem import Plan, Problem
from heatshift.errors import InputError, suggest
from heatshift.tolerances import SAME_COST


class Solver(Protocol):
    """Made once for a run, and asked once for each window."""

    name: str

    def __init__(self, time_limit_seconds: float) -> None: ...

    @staticmethod
    def refusal(problem: Problem) -> str:
        """Why it does not cover the problem, or nothing."""

    @staticmethod
    def suits(problem: Problem) -> bool:
        """Whether `auto` takes it for a problem that it covers."""

    @staticmethod
    def kernels(problem: Problem) -> list[Any]:
        """Those that it will probably call, so that they can be compiled side by side."""

    def solve(self, problem: Problem) -> Plan: ...


class HighsFromFastPlan:
    """`highs` as users get it. It begins at the plan of `commitment`, so it can only improve on that."""

    name = Highs.name

    def __init__(self, time_limit_seconds: float) -> None:
        self._highs, self._fast = Highs(time_limit_seconds), Commitment(time_limit_seconds)

    @staticmethod
    def refusal(problem: Problem) -> str:
        return ""

    @staticmethod
    def suits(problem: Problem) -> bool:
        return True

    @staticmethod
    def kernels(problem: Problem) -> list[Any]:
        return (Commitment if Commitment.suits(problem) else Highs).kernels(problem)

    def solve(self, problem: Problem) -> Plan:
        deadline = time.monotonic() + self._highs.seconds
        start = self._start(problem, deadline)
        plan = self._highs.solve(problem, start, max(deadline - time.monotonic(), 0))
        comparable = problem.firm_steps == problem.steps  # later steps are relaxed in other ways
        if (
            start
            and comparable
            and keeps_order(problem, start)
            and start.objective < plan.objective - SAME_COST * (abs(plan.objective) + problem.dearest)
        ):
            bound = min(max(start.bound, plan.bound), start.objective)
            plan = costs.with_bound(problem, replace(start, stopped=plan.stopped), bound)
        return replace(plan, solver=self.name)

    def _start(self, problem: Problem, deadline: float) -> Plan | None:
        """`commitment` knows no ramps, so these are then kept within its pattern."""
        began, blind = time.monotonic(), without_ramps(problem)
        if not Commitment.suits(blind) or Commitment.refusal(blind):
            return None
        if not has_ramps(problem):
            return self._fast.search(problem)
        if (plan := self._fast.pattern(blind)) is None:
            return None
        rules = problem.modules  # a module without on/off rules stays on, so that it can ramp ahead of its hours
        on = plan.on | (rules.unruled() & (problem.flows.upper[:, rules.flow] > 0))
        in_time = time.monotonic() - began < (deadline - began) / 3  # a bound takes longer than the pattern did
        unproved = problem.firm_steps > LONG and in_time  # the search may never get to one
        bound = max(plan.bound, tight_bound(blind)) if unproved else plan.bound
        return self._highs.with_ramps(problem, replace(plan, on=on, bound=bound), deadline - time.monotonic())


@dataclass
class ChosenSolver:
    """A solver, given the stores that differ only in size as one."""

    solver: Solver
    pool: Ints | None  # as `pools` gives it; None where each store stands alone

    @property
    def name(self) -> str:
        return self.solver.name

    def kernels(self, problem: Problem) -> list[Any]:
        if self.pool is None:
            return self.solver.kernels(problem)
        return [*self.solver.kernels(pooled(problem, self.pool)), share_charge]

    def solve(self, problem: Problem) -> Plan:
        if self.pool is None:
            return self.solver.solve(problem)
        return shared_out(self.solver.solve(pooled(problem, self.pool)), problem, self.pool)


SOLVERS: tuple[type[Solver], ...] = (Convex, Commitment, HighsFromFastPlan)  # the fastest first; the last covers all


def choose(
    problem: Problem, name: str = "auto", time_limit_seconds: float = 60.0, *, pooling: bool = True
) -> tuple[ChosenSolver, str]:
    """The named solver, or the fastest that suits the problem together with the reason why no faster one does."""
    names = ["auto", *(solver.name for solver in SOLVERS)]
    if name not in names:
        raise InputError(f"{name} is not a solver.", suggest(name, names), key="control.solver")
    pool = pools(problem) if pooling and problem.ties is None and len(problem.stores.node) > 1 else None
    pool = None if pool is None or len(np.unique(pool)) == len(pool) else pool
    seen, reasons = problem if pool is None else pooled(problem, pool), list[str]()
    for solver in SOLVERS:
        if name not in ("auto", solver.name):
            continue
        if not (refusal := solver.refusal(seen)) and (name == solver.name or solver.suits(seen)):
            return ChosenSolver(solver(time_limit_seconds), pool), " ".join(reasons)
        if name == solver.name:
            cause = f"The {name} solver does not cover this scenario: {refusal}."
            raise InputError(cause, "Use solver: auto, which takes the fastest that does.", key="control.solver")
        reasons += [f"Not {solver.name}: {refusal}."] * bool(refusal)
    raise AssertionError("the last solver covers everything")
