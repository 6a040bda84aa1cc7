"""Choose the solver for a run."""

from typing import Protocol

from heatshift.dispatch.commitment import Commitment
from heatshift.dispatch.highs import Highs
from heatshift.dispatch.one_store import Convex
from heatshift.dispatch.problem import Plan, Problem
from heatshift.errors import InputError, suggest


class Solver(Protocol):
    """Made once for a run, and asked once for each window."""

    name: str

    def solve(self, problem: Problem) -> Plan: ...


def choose(problem: Problem, name: str = "auto", time_limit_seconds: float = 60.0) -> tuple[Solver, str]:
    """The named solver, or the fastest that covers the problem together with the reason why no faster one does."""
    names = ["auto", Convex.name, Commitment.name, Highs.name]
    if name not in names:
        raise InputError(f"{name} is not a solver.", suggest(name, names), key="control.solver")
    refused: dict[str, list[str]] = {}
    for solver in (Convex, Commitment):
        if name not in ("auto", solver.name):
            continue
        if not (refusal := solver.refusal(problem)):
            return solver(time_limit_seconds), _reason(refused)
        if name == solver.name:
            cause = f"The {name} solver does not cover this scenario: {refusal}."
            raise InputError(cause, "Use solver: auto, which takes the fastest that does.", key="control.solver")
        refused.setdefault(refusal, []).append(solver.name)
    return Highs(time_limit_seconds), _reason(refused)


def _reason(refused: dict[str, list[str]]) -> str:
    return " ".join(f"Not {' or '.join(names)}: {refusal}." for refusal, names in refused.items())
