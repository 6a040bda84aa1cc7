"""One plan for the whole period, with perfect foresight."""

from collections import defaultdict
from functools import partial
from typing import Any

from heatshift.caveats import SERIOUS, warn
from heatshift.control.controller import Standing
from heatshift.control.plans import against_plan, cap_idle_flows, orders_from, planned_cost
from heatshift.control.setup import BuiltStrategy, Setup, Strategy
from heatshift.control.trials import best_trial, plan_to_try
from heatshift.dispatch.machines import keeps_order
from heatshift.dispatch.problem import Plan, Problem
from heatshift.dispatch.step.supply import find_flows, planned_flows
from heatshift.inputs.resolve import Inputs
from heatshift.plant.orders import Record
from heatshift.tolerances import KEPT


def _build(setup: Setup) -> BuiltStrategy:
    inputs, problem = setup.inputs, setup.problem
    solver, capping = setup.solver(problem), [] if inputs.exact else [find_flows, cap_idle_flows]
    setup.compile_with_plant([*solver.kernels(problem), *capping], as_planned=inputs.exact)
    plan = plan_to_try(inputs, solver, problem)
    if not inputs.exact and inputs.control.strategy == "optimal":  # collocation needs only a first guess
        problem, plan, orders, run = best_trial(setup, solver, plan)
        solver.warn_of_time_limit()
        return BuiltStrategy(Standing(orders), run.first, partial(_report, inputs, problem, plan), plan, problem, run)
    solver.warn_of_time_limit()
    flows = None if inputs.exact else planned_flows(problem, plan, problem.steps)
    controller = Standing(orders_from(problem, plan, problem.steps, flows))
    return BuiltStrategy(controller, setup.first_state(plan.start), partial(_report, inputs, problem, plan), plan)


def _report(inputs: Inputs, problem: Problem, plan: Plan, record: Record) -> dict[str, Any]:
    return report_plan(inputs, plan, record, against_plan(inputs, record, planned_cost(inputs, problem, plan)))


def report_plan(inputs: Inputs, plan: Plan, record: Record, facts: dict[str, Any]) -> dict[str, Any]:
    """`facts` are those of `against_plan`."""
    planned = facts["plan_cost"]
    if not inputs.exact:
        warn(
            "tank_planned_as_ideal",
            "The optimiser plans with a simple store that is fitted to the layered tank. With the real tank, this run "
            "cost {money:money} ({share:.1%}) {side} than planned. A better controller might do better than this run.",
            money=abs(facts["plant_cost"] - planned),
            share=abs(facts["plan_deviation"] or 0.0),
            side="more" if facts["plant_cost"] >= planned else "less",
        )
    rooms = [tank.room for tank in inputs.source_stores.values()]  # hold no energy
    lacking = defaultdict[str, float](float)
    for index, (name, store) in enumerate(inputs.stores.items()):
        last = (record if inputs.exact else plan).level[-1, index]
        if (short := float(plan.start[index] - last)) > KEPT * store.nominal_mwh and name not in rooms:
            lacking[inputs.tank_parts.get(name, name)] += short
    for name, short in lacking.items():
        wording = "{key} ends {short_mwh:amount} MWh below where it began: it cannot be refilled in time."
        warn("store_not_refilled", wording, key=f"stores.{name}", short_mwh=short)
    kept = abs(facts["plant_cost"] - planned) <= KEPT * (abs(planned) + 100 * inputs.problem.dearest)
    if inputs.exact and not kept and not keeps_order(inputs.problem, plan):
        warn(
            "curve_planned_out_of_order",
            "In some steps the plan counts on the best part of a part-load curve without the part below it. The plant "
            "keeps the curve, and cost {money:money} ({share:.2%}) more than planned, so this may not be the optimum.",
            money=facts["plant_cost"] - planned,
            share=facts["plan_deviation"] or 0.0,
        )
    elif inputs.exact and not kept:
        advice = " Add a unit that can lift the preheating heat pump's water to the supply temperature."
        warn(
            "plan_not_kept",
            "The plant could not keep to the plan, so this result may not be the optimum. Its cost is {money:money} "
            "off the plan's, with any unmet demand at its penalty.{advice}",
            severity=SERIOUS,
            money=abs(facts["plant_cost"] - planned),
            advice=advice * (len(inputs.problem.flows.preheaters) > 0),
        )
    return {"gap": plan.gap, "is_bound": inputs.exact and plan.gap == 0 and kept} | facts


OPTIMAL = Strategy(name="optimal", foresight="period", build=_build, check=lambda setup: setup.solver(setup.problem))
