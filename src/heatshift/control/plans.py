"""Problems for a window of the period, and orders from their plans."""

from typing import Any

import numpy as np

from heatshift.arrays import Bools, Ints, Matrix
from heatshift.compiled import entry_kernel
from heatshift.control.flow_costs import metered
from heatshift.dispatch.costs import final_value, operating_cost
from heatshift.dispatch.machines import has_ramps, in_order, keeps_order, machines_of, segments_of
from heatshift.dispatch.problem import (
    DUMP,
    EXPORT,
    FLOW,
    GENERATOR,
    HELD,
    IMPORT,
    METER,
    RESERVE,
    UNIT,
    UNMET_HEAT,
    UNMET_POWER,
    FinalValue,
    Plan,
    Problem,
    during,
)
from heatshift.dispatch.step.supply import planned_flows
from heatshift.inputs.resolve import Inputs
from heatshift.plant.orders import FIRST, Orders, Record, State
from heatshift.tolerances import RUNNING


def window(
    problem: Problem, believed: Problem, steps: Ints, now: int, state: State, final: FinalValue, firm_steps: int
) -> Problem:
    """The problem from the plant's `state`, with the demand and flows of these `steps`. No store in it is cyclic."""
    ahead = slice(now, now + len(steps))
    stores = during(problem.stores, ahead)
    level = np.minimum(
        state.level, stores.capacity[0] / stores.retention[0]
    )  # a tank may hold more than plans count on
    return believed.window(
        steps,
        stores=stores._replace(level=level, cyclic=np.zeros(len(level), dtype=bool)),
        modules=problem.modules._replace(history=state.history),
        peaks=during(problem.peaks, ahead)._replace(paid=state.paid),
        final=final,
        machines=problem.machines and problem.machines._replace(output=state.output),
        firm_steps=firm_steps,
    )


def own_dearest(problem: Problem) -> float:
    """The scale of money that a window has by itself, whatever period it was cut from."""
    flows, unmet = problem.flows, np.isin(problem.flows.kind, (UNMET_HEAT, UNMET_POWER))
    cost = np.abs(flows.cost).max(axis=0) * ~unmet
    trades = (flows.kind == IMPORT) | (flows.kind == EXPORT)
    drawn = (problem.nodes[flows.term_node] == METER) & ~(trades | unmet)[flows.term_flow]
    power = np.bincount(flows.term_flow, np.abs(flows.coefficient).max(axis=0) * drawn, len(cost))
    return float((cost + power * cost[trades].max(initial=0)).max()) or problem.dearest


def orders_from(problem: Problem, plan: Plan, steps: int, flows: Matrix | None) -> Orders:
    """Orders for a plan's first steps.

    Where the plant may differ from the plan, pass the planned `flows`. Units that the plan leaves idle and that cost
    something are then capped, so that a store gives way before they run.
    """
    count, level = len(problem.flows.kind), np.ascontiguousarray(plan.level[:steps])
    cap = np.empty((0 if flows is None else steps, count))
    if flows is not None:
        cap_idle_flows(cap, np.ascontiguousarray(flows), problem.flows.cost, *cappable(problem))
    if plan.caps is not None:
        cap = cap if len(cap) else np.full((steps, count), np.inf)
        np.minimum.at(cap.T, problem.peaks.flow, plan.caps[:steps].T)
    on, price = plan.on[:steps].astype(np.int64, order="C"), plan.shadow_price[:steps]
    orders = Orders(level, level, on, cap, price, plan.peak, np.zeros(count, dtype=np.int64), flows is None)
    if plan.flows is not None and problem.machines is not None:
        curves = flows is None and keeps_order(problem, plan)
        orders = _with_set_points(orders, problem, plan.flows[:steps], curves=curves)
    if plan.flows is not None and problem.ties is not None:  # the plant does not see them
        held, parts = (np.flatnonzero(problem.flows.kind == kind).tolist() for kind in (HELD, RESERVE))
        orders = holding(orders, held, plan.flows[:steps, held])
        tied = [flow for flow in parts if flow in problem.ties.place[problem.ties.what == FLOW]]
        orders.cap[:, tied] = plan.flows[:steps, tied]
    return orders


def holding(orders: Orders, held: list[int], mw: Matrix) -> Orders:
    """With these flows at so many MW, even if that takes the stores off their levels."""
    cap = orders.cap if len(orders.cap) else np.full((len(mw), len(orders.rank)), np.inf)
    cap[:, held], orders.rank[held] = mw, FIRST
    return orders._replace(cap=cap)


def _with_set_points(orders: Orders, problem: Problem, flows: Matrix, *, curves: bool) -> Orders:
    """Modules with a ramp give what is planned, since the merit order would not have them ready for the next step.

    So do those with `curves`, whose best point it can miss.
    """
    if not (curves or has_ramps(problem)):
        return orders
    cap, planned = orders.cap if len(orders.cap) else np.full(flows.shape, np.inf), in_order(problem, flows)
    for own, ramp in zip(segments_of(problem), machines_of(problem).ramp, strict=True):
        if ramp < np.inf or (curves and own.stop - own.start > 1):
            cap[:, own], orders.rank[own] = planned[:, own], FIRST
    return orders._replace(cap=cap)


def cappable(problem: Problem) -> tuple[Bools, Bools]:
    """[flow] Those that are capped while idle, and those that are exempt wherever they cost nothing.

    A billed flow is held by the plan's peak instead.
    """
    flows = problem.flows
    capped = (flows.kind == UNIT) | (flows.kind == DUMP) | (flows.kind == GENERATOR)
    capped[problem.peaks.flow] = False
    return capped, (flows.kind == UNIT) & ~metered(problem)


@entry_kernel
def cap_idle_flows(cap: Matrix, planned: Matrix, cost: Matrix, capped: Bools, may_be_free: Bools) -> None:
    for step in range(len(planned)):
        for flow in range(len(capped)):
            idle = capped[flow] and planned[step, flow] <= RUNNING
            cap[step, flow] = 0.0 if idle and not (may_be_free[flow] and cost[step, flow] <= 0) else np.inf


def counted_cost(inputs: Inputs, flows: Matrix, on: Bools) -> float:
    """As an optimiser counts it, without fixed charges, and with unmet demand at the price of the results."""
    return operating_cost(inputs.problem, flows, on) - inputs.unmet.surcharge(inputs.problem, flows)


def planned_cost(inputs: Inputs, problem: Problem, plan: Plan) -> float:
    """The same for a plan of the whole period."""
    cost = plan.objective + final_value(problem, plan.level[-1])
    if inputs.unmet.may_arise(problem, plan):
        cost -= inputs.unmet.surcharge(problem, planned_flows(problem.with_commitment(plan.on), plan, problem.steps))
    return cost


def against_plan(inputs: Inputs, record: Record, planned: float, unpaid_support: float = 0.0) -> dict[str, Any]:
    real = counted_cost(inputs, record.flows, record.on) + unpaid_support
    deviation = (real - planned) / abs(planned) if planned else None
    return {"plan_cost": planned, "plant_cost": real, "plan_deviation": deviation}
