"""Operate the plant within its yearly limits, counting only on the support that will be paid."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from heatshift.arrays import Matrix
from heatshift.caveats import Caveat, collect_warnings, pass_on
from heatshift.control.one_way import one_way
from heatshift.control.operation import Operation
from heatshift.control.plans import counted_cost
from heatshift.control.strategies.table import operate
from heatshift.control.yearly.foresight import operate_with_foresight, unpaid_support
from heatshift.control.yearly.steering import operate_steered
from heatshift.control.yearly.sums import YearlySum, claimed_support, least_scop, yearly_sums
from heatshift.errors import InputError
from heatshift.inputs.resolve import Inputs
from heatshift.inputs.yearly_limits import PRICING_STRATEGIES


class _Attempt(NamedTuple):
    inputs: Inputs
    conditions: list[YearlySum]
    operation: Operation
    warnings: list[Caveat]


def operate_within_limits(inputs: Inputs) -> Operation:
    """Support that a low seasonal COP forfeits is either earned by running less, or not counted on."""
    if inputs.control.strategy not in PRICING_STRATEGIES:
        return operate(inputs)
    best = _attempt(inputs, [])
    for name, unit in inputs.units.items():
        if unit.support and unit.support.caps.min_scop and _exceeds(best.operation, scop := least_scop(inputs, name)):
            attempts = [_attempt(_without_support(best.inputs, name), best.conditions)]
            if inputs.control.strategy == "optimal" and all(own.weights.min() < 0 for own in scop):
                earning = _attempt(best.inputs, [*best.conditions, *scop])
                attempts += [] if _exceeds(earning.operation, scop) else [earning]
            best = min(attempts, key=_cost)
    pass_on(best.warnings)
    return replace(best.operation, inputs=inputs)


def _attempt(inputs: Inputs, conditions: list[YearlySum]) -> _Attempt:
    sums = [*yearly_sums(inputs), *conditions]
    with collect_warnings() as warnings:
        foreseen = sums and inputs.control.strategy == "optimal"
        operation = one_way(partial(operate_with_foresight, sums=sums), inputs) if foreseen else operate(inputs)
    unsteered = operation
    free = dict[tuple[str, int], Matrix]()  # only what is exceeded gets a price, and keeping one sum can break another
    while not foreseen and (more := {own.group for own in sums if _exceeds(operation, [own])} - free.keys()):
        if inputs.control.prove:
            cause = f"No bound is known for {inputs.control.strategy} where a yearly limit or a cap on support binds."
            raise InputError(cause, "Prove the plan of optimal, and compare the two.", key="control.prove")
        free |= dict.fromkeys(more, operation.record.flows)
        steered = [own for own in sums if own.group in free]
        with collect_warnings() as warnings:
            operation = one_way(partial(operate_steered, sums=steered, free=free), inputs)
    if binding := [own.group for own in sums if own.is_limit and own.group in free]:
        # A price that steers toward a limit swings far above its cost: it is no shadow price and no marginal cost.
        operation = replace(operation, shadow_price=unsteered.shadow_price, limit_prices=dict.fromkeys(binding))
    return _Attempt(inputs, conditions, operation, warnings)


def _exceeds(operation: Operation, sums: Sequence[YearlySum]) -> bool:
    problem, flows = operation.inputs.problem, operation.record.flows
    return any(own.excess(problem, flows, operation.last.paid) > own.slack(problem) for own in sums)


def _without_support(inputs: Inputs, name: str) -> Inputs:
    cost = inputs.problem.flows.cost + claimed_support(inputs, name)
    units = inputs.units | {name: replace(inputs.units[name], support=None)}
    return replace(inputs, units=units, problem=inputs.problem.with_flows(cost=cost))


def _cost(attempt: _Attempt) -> float:
    inputs, record = attempt.inputs, attempt.operation.record
    return counted_cost(inputs, record.flows, record.on) + unpaid_support(inputs, yearly_sums(inputs), record.flows)
