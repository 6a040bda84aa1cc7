"""Solve a window again and again, with other limits in a few steps and other costs in one."""

from typing import NamedTuple

import numpy as np

from heatshift.arrays import Array, Bools, Ints
from heatshift.dispatch import costs
from heatshift.dispatch.bidding.resolving import Resolving
from heatshift.dispatch.convex.schedule import StorePath, first_steps, new_book, one_store
from heatshift.dispatch.convex.solver import Convex
from heatshift.dispatch.highs.engine import Engine
from heatshift.dispatch.highs.formulation import formulate
from heatshift.dispatch.machines import has_ramps
from heatshift.dispatch.problem import Flows, Problem
from heatshift.dispatch.step.supply import draw_curve, empty_curve, find_flows
from heatshift.dispatch.step.workspace import new_step
from heatshift.tolerances import RUNNING, UNMET


class Repriced(NamedTuple):
    objective: float
    flows: Array  # [flow] in that step
    burning: list[int]  # the batteries that charge and discharge at once there


def _changed_steps(old: Flows, new: Flows) -> Ints:
    return np.flatnonzero(((old.lower != new.lower) | (old.upper != new.upper) | (old.cost != new.cost)).any(axis=1))


class OnSupplyCurves:
    """For what `convex` covers, without peaks. Only the supply curves that change are drawn again."""

    def __init__(self, problem: Problem) -> None:
        self._problem, self._flows, self._step = problem, problem.flows, new_step(problem)
        self._curve = empty_curve(problem.steps, problem.steps * len(self._step.width))
        self._store = store = one_store(problem, 0 if len(problem.stores.node) else None)
        self._book, self._path = new_book(len(self._curve.width)), StorePath(*np.empty((3, problem.steps)))
        widths = np.minimum(store.final_width, store.capacity[-1])
        self._worth = np.append(0, widths.cumsum()), np.append(0, (widths * store.final_price).cumsum())
        self._steps = np.arange(problem.steps)
        self._draw(0, problem.steps)

    def take(self, problem: Problem, on: Bools) -> None:
        flows, self._start_cost = problem.with_commitment(on).flows, costs.start_cost(problem, on)
        changed, self._cost = _changed_steps(self._flows, flows), flows.cost
        self._flows = flows._replace(cost=flows.cost.copy())
        for step in changed.tolist():
            self._draw(step, step + 1)

    def solve(self, now: int, more_cost: Array, side: int = 0) -> Repriced | None:
        path, values = self._path, np.empty((1, len(more_cost)))
        self._flows.cost[now] = self._cost[now] + more_cost
        self._draw(now, now + 1)
        totals = first_steps(path, self._book, self._curve, self._steps, self._store)
        if not (totals.excess_mwh <= UNMET and totals.cost < np.inf):
            return None
        find_flows(values, self._step, self._flows, self._problem.demand, now, path.heat[now : now + 1])
        return Repriced(totals.cost - np.interp(path.level[-1], *self._worth) + self._start_cost, values[0], [])

    def _draw(self, begin: int, end: int) -> None:
        draw_curve(self._curve, self._step, self._flows, self._problem.demand, begin, end, len(self._step.width))


class AsProgramme:
    """For any problem. Each solution goes on from the basis of the last."""

    def __init__(self, problem: Problem, *, soft: bool = False) -> None:
        self._engine, self._soft, self._ramps, self._hours = Engine(), soft, has_ramps(problem), problem.hours
        self._load(problem if self._ramps else problem.relaxed())
        efficiency = problem.stores.charge_efficiency * problem.stores.discharge_efficiency
        self._lossy = efficiency[self._model.batteries] < 1

    def _load(self, problem: Problem) -> None:
        self._model, self._flows = formulate(problem), problem.flows
        programme = self._model.programme
        programme.spans_time = False
        if self._soft:
            programme.soften(costs.prohibitive_price(problem))
        self._nudge = programme.cost[self._model.flow] - problem.flows.cost * problem.hours
        self._linear = Resolving(programme, self._engine, often=not self._ramps)

    def take(self, problem: Problem, on: Bools) -> None:
        if self._ramps:  # whose rows hold the flows' limits, and whose programme counts the starts
            self._load(problem)
            self._change_bounds(self._model.on[: len(on)], on, on)
        model, flows = self._model, problem.flows if self._ramps else problem.with_commitment(on).flows
        changed, self._start_cost = (
            _changed_steps(self._flows, flows),
            costs.start_cost(problem, on) * (not self._ramps),
        )
        self._flows, self._cost = flows._replace(cost=flows.cost.copy()), flows.cost
        self._change_bounds(model.flow[changed], flows.lower[changed], flows.upper[changed])
        self._change_costs(changed)
        for columns, rate in zip(
            model.cycling, (problem.stores.max_charge, problem.stores.max_discharge), strict=False
        ):
            own = np.asarray(columns, np.int64)
            upper = np.minimum(model.programme.upper[own], rate[:, model.batteries])
            self._change_bounds(own, np.zeros(upper.shape), upper)

    def solve(self, now: int, more_cost: Array, side: int = 0) -> Repriced | None:
        """`side` is -1 at the lowest price, 1 at the highest, and 0 between."""
        model, self._flows.cost[now] = self._model, self._cost[now] + more_cost
        self._change_costs(now)
        if (found := self._linear.solve(side)) is None:
            return None
        objective, values = found
        ways = zip(model.batteries[self._lossy], *(way[now, self._lossy] for way in model.cycling[:2]), strict=True)
        burning = [int(store) for store, charge, discharge in ways if min(values[charge], values[discharge]) > RUNNING]
        return Repriced(objective + self._start_cost, values[model.flow[now]], burning)

    def _change_costs(self, steps: int | Ints) -> None:
        cost = self._flows.cost[steps] * self._hours + self._nudge[steps]
        self._linear.cost[self._model.flow[steps]] = cost / self._model.programme.money

    def _change_bounds(self, columns: Ints, lower: Array | Bools, upper: Array | Bools) -> None:
        self._linear.lower[columns], self._linear.upper[columns] = lower, upper


Repricer = OnSupplyCurves | AsProgramme


def has_supply_curves(problem: Problem) -> bool:
    """Whether `convex` covers it once its peaks, its modules and its meters' directions are held."""
    plain = problem.relaxed().with_flows(cost=np.zeros_like(problem.flows.cost)).without_peaks()
    return not has_ramps(problem) and not Convex.refusal(plain)


def repricer(problem: Problem) -> Repricer:
    """The faster one. It is to `take` this problem, or one with other limits and costs, with its modules held."""
    fast = has_supply_curves(problem) and not len(problem.peaks.price)
    return OnSupplyCurves(problem.relaxed()) if fast else AsProgramme(problem)
