"""Smaller problems that answer for a window's first steps."""

from dataclasses import replace

import numpy as np

from heatshift.arrays import Array, Bools
from heatshift.dispatch import costs
from heatshift.dispatch.bidding.repricing import has_supply_curves
from heatshift.dispatch.commitment.holding import with_caps
from heatshift.dispatch.convex.schedule import one_store
from heatshift.dispatch.problem import FinalValue, Plan, Problem, StoreViews, reach
from heatshift.dispatch.step.supply import supply_curve
from heatshift.tolerances import DUST


def with_one_store(problem: Problem, plan: Plan) -> Problem:
    """Within the plan's peaks, and with all stores but the smallest of heat running as planned."""
    sizes = np.where(problem.heat_stores, problem.stores.capacity.max(axis=0), 0.0)
    kept = np.flatnonzero(sizes == sizes[sizes > 0].min(initial=np.inf))[:1]
    held = problem.with_charge(plan.charge * ~np.isin(np.arange(len(sizes)), kept))
    stores = StoreViews._make(part.take(kept, -1) for part in problem.stores)
    final = FinalValue._make(part[kept] for part in problem.final)
    return replace(held.with_flows(upper=with_caps(problem, plan)).without_peaks(), stores=stores, final=final)


def shortened(problem: Problem, plan: Plan, on: Bools, steps: int, firmness: Array) -> Problem:
    """The first `steps`. Later ones keep within the plan's peaks, and have their modules held `on`.

    They give a single heat store's last level its exact worth. Other stores are to end as planned, at `firmness`.
    """
    if steps >= problem.steps:
        return problem
    assert plan.flows is not None
    later = problem.with_flows(upper=with_caps(problem, plan)).with_commitment(on).window(slice(steps, None))
    final = reach(plan.level[steps - 1, : len(firmness)], firmness)
    if len(problem.stores.node) and has_supply_curves(problem):
        final = _worth_of_first_level(later, float(problem.stores.capacity[steps - 1, 0])) or final
    first = problem.window(slice(steps), final=final, firm_steps=min(steps, problem.firm_steps))
    return replace(first, peaks=first.peaks._replace(paid=costs.highest_flows(later, plan.flows[steps:])))


def _worth_of_first_level(problem: Problem, capacity: float) -> FinalValue | None:
    """Backward from the final value: more heat in store replaces a step's dearest heat, or is kept for later."""
    curve, store, prohibitive = supply_curve(problem), one_store(problem, 0), costs.prohibitive_price(problem)
    if np.isnan(curve.least).any():
        return None
    width, price = _between(store.final_width, store.final_price, 0.0, store.capacity[-1])
    for step in reversed(range(problem.steps)):
        own, least = slice(curve.first[step], curve.end[step]), curve.least[step] - curve.demand[step]
        rates = max(-store.max_discharge[step], least), store.max_charge[step]
        made, cost = _between(curve.width[own], curve.price[own], rates[0] - least, rates[1] - least)
        most = (rates[0] + made.sum()) * store.hours
        width, price = (
            np.concatenate([width, made * store.hours, [np.inf]]),
            np.concatenate([price, cost, [-prohibitive]]),
        )
        order, kept = np.argsort(-price, kind="stable"), store.retention[step]
        room = (store.capacity[step - 1] if step else capacity) * kept
        width, price = _between(width[order], price[order], most, most + room)
        width, price = width / kept, price * kept
    return FinalValue(np.append(width, np.inf)[None], np.append(price, price.min(initial=0.0))[None])


def _between(width: Array, price: Array, low: float, high: float) -> tuple[Array, Array]:
    """The blocks, laid end to end from 0, that lie between two amounts."""
    ends = np.minimum(np.maximum(width.cumsum(), low), high)
    inside = ends - np.concatenate([[low], ends[:-1]])
    return inside[inside > DUST], price[inside > DUST]
