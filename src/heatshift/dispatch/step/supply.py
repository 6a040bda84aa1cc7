"""Each step's convex cost of heat at the problem's main node, with all other nodes in balance."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from heatshift.arrays import Array, Ints, Matrix
from heatshift.compiled import entry_kernel, inline_kernel
from heatshift.dispatch.problem import Flows, Plan, Problem
from heatshift.dispatch.step.merit import cut_to_import_limit, read_lanes, sort_lanes
from heatshift.dispatch.step.walk import walk
from heatshift.dispatch.step.workspace import Step, load, new_step


class SupplyCurve(NamedTuple):
    """From the least heat of each step, segments at rising prices. Dumped heat counts as negative."""

    demand: Array  # [step] MW
    least: Array  # [step] MW; NaN where the flows' lower limits cannot be kept
    cost: Array  # [step] per hour, at the least heat
    first: Ints  # [step] where its segments begin
    end: Ints  # [step]
    width: Array  # [segment] MW
    price: Array  # [segment] per MWh


def supply_curve(problem: Problem) -> SupplyCurve:
    """Exact where no meter that can export earns more by it than import costs. The segments lie in order."""
    step, each = new_step(problem), len(problem.flows.kind)
    while True:
        curve = empty_curve(problem.steps, problem.steps * each + len(step.width))
        if draw_curve(curve, step, problem.flows, problem.demand, 0, problem.steps, 0):
            return curve._replace(width=curve.width[: curve.end[-1]], price=curve.price[: curve.end[-1]])
        each *= 2


def joined(curves: Sequence[SupplyCurve], rows: Ints | None = None) -> SupplyCurve:
    """One curve with the steps of all in turn, or with these `rows` of them."""
    offsets = np.cumsum([0, *(len(curve.width) for curve in curves)]).tolist()
    moved = [
        curve._replace(first=curve.first + by, end=curve.end + by) for curve, by in zip(curves, offsets, strict=False)
    ]
    *by_step, width, price = (np.concatenate(parts) for parts in zip(*moved, strict=True))
    return SupplyCurve._make([*(part if rows is None else part[rows] for part in by_step), width, price])


def empty_curve(steps: int, segments: int) -> SupplyCurve:
    (demand, least, cost), (first, end) = np.empty((3, steps)), np.zeros((2, steps), np.int64)
    return SupplyCurve(demand, least, cost, first, end, np.empty(segments), np.empty(segments))


@entry_kernel
def draw_curve(curve: SupplyCurve, step: Step, flows: Flows, demand: Matrix, begin: int, end: int, stride: int) -> bool:
    """Fill in the steps from `begin` to `end`, and return False if there is no room for their segments.

    With a `stride`, each step has so many places of its own and can be drawn again. With 0, the segments are packed.
    """
    count, place = len(flows.kind), 0
    for now in range(begin, end):
        place = now * stride if stride else place
        if place + len(step.lanes) <= len(curve.width) and read_lanes(step, flows, demand, now):
            sort_lanes(step)
            if cut_to_import_limit(step):
                place = _draw_merit_order(curve, step, flows.cost, now, place)
                curve.demand[now] = demand[now, step.node]
                continue
        load(step, flows, demand, now)
        curve.least[now], curve.cost[now], _, segments = walk(step, count, 0, np.inf)
        if place + segments > len(curve.width):
            return False
        for segment in range(segments):
            curve.width[place + segment], curve.price[place + segment] = step.width[segment], step.price[segment]
        curve.demand[now], curve.first[now], curve.end[now] = demand[now, step.node], place, place + segments
        place += segments
    return True


@inline_kernel
def _draw_merit_order(curve: SupplyCurve, step: Step, cost: Matrix, now: int, place: int) -> int:
    """Returns the place after the step's segments."""
    least, spent = 0.0, 0.0
    for side in range(len(step.sides)):
        spent += step.sides[side].demand * cost[now, step.sides[side].supplier]
    curve.first[now] = place
    for turn in range(len(step.lanes)):
        own, lane = step.lanes[turn], step.lanes[np.uint64(step.ranking[turn])]
        least, spent = least + own.lower, spent + own.price * own.lower
        curve.width[np.uint64(place)], curve.price[np.uint64(place)] = lane.upper - lane.lower, lane.price
        place += lane.upper > lane.lower
    curve.least[now], curve.cost[now], curve.end[now] = least, spent, place
    return place


def flows_at(problem: Problem, heat: Array) -> Matrix:
    """[step, flow]: the cheapest flows that make `heat`, in as many of the first steps as it has."""
    values = np.empty((len(heat), len(problem.flows.kind)))
    find_flows(values, new_step(problem), problem.flows, problem.demand, 0, np.ascontiguousarray(heat))
    return values


def planned_flows(problem: Problem, plan: Plan, steps: int) -> Matrix:
    """[step, flow] in the plan's first steps, as if no unit had on/off rules where the plan gives no flows."""
    if plan.flows is not None:
        return plan.flows[:steps]
    return flows_at(problem, problem.demand[:steps, problem.main_node] + plan.charge[:steps].sum(axis=1))


@entry_kernel
def find_flows(values: Matrix, step: Step, flows: Flows, demand: Matrix, begin: int, heat: Array) -> None:
    """Fill a row of `values` for each of `heat`, from step `begin` on."""
    for row in range(len(heat)):
        load(step, flows, demand, begin + row)
        walk(step, len(flows.kind), 0, heat[row])
        for flow in range(len(flows.kind)):
            values[row, flow] = step.offers[flow].value
