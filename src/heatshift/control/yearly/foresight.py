"""The strategy `optimal` within yearly sums: find their prices, and have the plant carry that plan out."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from heatshift.arrays import Array, Matrix
from heatshift.caveats import collect_warnings, pass_on
from heatshift.control.controller import Standing
from heatshift.control.operation import Operation, operate_under
from heatshift.control.plans import against_plan, counted_cost, orders_from
from heatshift.control.setup import BuiltStrategy, Setup
from heatshift.control.strategies.optimal import OPTIMAL, report_plan
from heatshift.control.trials import best_trial
from heatshift.control.yearly.price_search import PricedPlan, cheapest_within, first_guess
from heatshift.control.yearly.sums import YearlySum, priced, unmet_penalty
from heatshift.dispatch import costs
from heatshift.dispatch.machines import in_order
from heatshift.dispatch.problem import DUMP, GENERATOR, RENEWABLE, UNIT, UNMET_HEAT
from heatshift.inputs.resolve import Inputs
from heatshift.plant.orders import Record
from heatshift.tolerances import CLOSED, DUST, RUNNING, UNMET

_CORRECTIONS = 2  # times that a limit is tightened by what a layered tank made the plant miss it
_MARGIN = 1.5


def operate_with_foresight(inputs: Inputs, sums: Sequence[YearlySum]) -> Operation:
    setup, problem = Setup(inputs), inputs.problem
    solver = setup.solver(problem)
    setup.compile_with_plant(solver.kernels(problem), as_planned=inputs.exact)
    prices, aimed, attempts, found = first_guess(problem, sums), sums, [], None
    for _ in range(1 + _CORRECTIONS):
        found = cheapest_within(problem, aimed, solver.solve, prices, found)
        with collect_warnings() as warnings:
            operation = _carried_out(inputs, aimed, found)
        missed = _missed(inputs, sums, operation)
        attempts.append((_ranking(inputs, sums, operation), operation, found.shadow_prices, warnings))
        if inputs.exact or not missed.any() or (found.trial.excess > missed / 2)[missed > 0].any():
            break
        with collect_warnings() as warnings:
            barred = _carried_out(inputs, aimed, found, [own for own, by in zip(sums, missed, strict=True) if by])
        attempts.append((_ranking(inputs, sums, barred), barred, found.shadow_prices, warnings))
        tighter = [own._replace(allowed=own.allowed - _MARGIN * by) for own, by in zip(aimed, missed, strict=True)]
        unreachable = any(own.allowed < 0 and own.weights.min() >= 0 for own in tighter)
        if unreachable or min(attempt[0] for attempt in attempts)[1] == 0:
            break
        aimed, prices = tighter, found.prices
    solver.warn_of_time_limit()
    _, operation, shadow_prices, warnings = min(attempts, key=lambda attempt: attempt[0])
    pass_on(warnings)
    of_limits = {own.group: price for own, price in zip(sums, shadow_prices, strict=True) if own.is_limit}
    return replace(operation, control=operation.control | setup.facts, limit_prices=of_limits)


def _missed(inputs: Inputs, sums: Sequence[YearlySum], operation: Operation) -> Array:
    """[sum] By how much the plant exceeds each limit."""
    return np.array([own.missed(inputs.problem, operation.record.flows, operation.last.paid) for own in sums])


def _ranking(inputs: Inputs, sums: Sequence[YearlySum], operation: Operation) -> tuple[int, float]:
    """The heat comes before the limits."""
    unmet = operation.record.flows[:, inputs.problem.flows.kind == UNMET_HEAT].sum() * inputs.time.hours
    return round(unmet / UNMET), float(_missed(inputs, sums, operation) @ [1 / own.largest_weight for own in sums])


def _carried_out(
    inputs: Inputs, sums: Sequence[YearlySum], found: PricedPlan, barred: Sequence[YearlySum] = ()
) -> Operation:
    """At the plan's prices some units tie, so the plant is held to the plan's flows and not only to its merit order.

    What counts towards a `barred` limit cannot run where the plan leaves it idle, even if that raises a peak.
    """
    problem, flows = priced(inputs.problem, sums, found.prices), found.trial.flows
    ordered = flows if problem.machines is None else in_order(problem, flows)
    held = found.mixed or (inputs.exact and (found.prices.any() or any(own.is_limit for own in sums)))
    lower, upper = problem.flows.lower, problem.flows.upper.copy()
    weather = problem.flows.kind == RENEWABLE  # a real tank may take less of it than planned
    units = np.isin(problem.flows.kind, (UNIT, DUMP, GENERATOR)) | (weather & inputs.exact)
    if held:
        upper[:, weather] = np.minimum(upper[:, weather], ordered[:, weather] + 10 * CLOSED)
        lower = np.maximum(lower, np.where(units & (ordered > RUNNING), np.minimum(ordered, upper) - 10 * CLOSED, 0))
    for own in barred:
        upper[own.steps][units & (own.weights > 0) & (ordered[own.steps] <= RUNNING)] = 0
    problem = problem.with_flows(lower=lower, upper=upper)
    objective = costs.operating_cost(problem, flows, found.trial.plan.on)
    objective -= costs.final_value(problem, found.trial.plan.level[-1])
    plan = replace(found.trial.plan, flows=flows, gap=found.gap, bound=found.bound, objective=objective)
    at_prices = replace(inputs, problem=problem, unmet=inputs.unmet._replace(penalty=unmet_penalty(problem)))
    orders = orders_from(problem, plan, problem.steps, None if inputs.exact else flows)
    if held and inputs.exact:
        most = np.where(ordered > DUST, ordered + 10 * CLOSED, 0.0)
        orders = orders._replace(cap=np.where(units, most, orders.cap if len(orders.cap) else np.inf))

    planned = counted_cost(inputs, flows, plan.on) + unpaid_support(inputs, sums, flows)

    def report(record: Record) -> dict[str, Any]:
        facts = against_plan(inputs, record, planned, unpaid_support(inputs, sums, record.flows))
        return report_plan(inputs, plan, record, facts)

    def build(setup: Setup) -> BuiltStrategy:
        if inputs.exact or held or barred:
            return BuiltStrategy(Standing(orders), setup.first_state(plan.start), report, plan)
        fitted = best_trial(setup, setup.solver(problem), plan)  # to the real tanks, at the same prices
        return BuiltStrategy(Standing(fitted.orders), fitted.run.first, report, plan, finished=fitted.run)

    operation = operate_under(replace(OPTIMAL, build=build), at_prices)
    objective = found.trial.cost + unpaid_support(inputs, sums, flows)
    return replace(operation, inputs=inputs, plan=replace(plan, objective=objective))


def unpaid_support(inputs: Inputs, sums: Sequence[YearlySum], flows: Matrix) -> float:
    """What the problem's costs count on, and the caps take away."""
    peak, unpaid = costs.highest_flows(inputs.problem, flows), dict[tuple[str, int], float]()
    for own in (own for own in sums if not own.is_limit):
        unpaid[own.group] = max(unpaid.get(own.group, 0.0), own.excess(inputs.problem, flows, peak))
    return sum(unpaid.values())
