"""The prices of electricity at which a plan's units begin to pay."""

import numpy as np

from heatshift.arrays import Array, Matrix
from heatshift.dispatch.bidding.curves import Replanning
from heatshift.dispatch.bidding.envelope import Line
from heatshift.dispatch.bidding.shortening import with_one_store
from heatshift.dispatch.problem import DUMP, HELD, RESERVE, Problem
from heatshift.project.plan.bidding import DIGITS, Bidding
from heatshift.tolerances import UNMET


def break_even_columns(bidding: Bidding) -> dict[str, Array]:
    """By column, the price at which each electric unit begins to pay, and the MW that then do."""
    steps = bidding.window.firm_steps
    whole = bidding.holding(bidding.steps if bidding.window.ties is None else steps)
    problem = bidding.shortened(with_one_store(whole, bidding.plan_with_flows), steps)
    replanning = bidding.replanning_of(held := problem.with_commitment(bidding.on))
    found = {name: np.full((2, steps), np.nan) for name, unit in bidding.inputs.units.items() if unit.tariff}
    found = {name: own for name, own in found.items() if bidding.inputs.units[name].performance.kind != DUMP}
    for meter in bidding.limits:
        names = [name for name in found if bidding.inputs.units[name].meter == meter]
        owned = np.array([np.isin(np.arange(len(held.flows.kind)), bidding.flows_of(name)) for name in names])
        drawn = -held.flows.at(bidding.inputs.layout.meter_nodes[meter])
        for step in range(steps if names else 0):
            loose, power = _loosened(bidding, held, problem, step), owned * drawn[step]
            for name, *answer in zip(
                names, *_begin_to_pay(bidding, replanning, loose, step, meter, power), strict=True
            ):
                found[name][:, step] = answer
    columns = ("break_even_price_per_mwh", "break_even_mw")
    return {f"{name}.{column}": own[row] for name, own in found.items() for row, column in enumerate(columns)}


def _begin_to_pay(
    bidding: Bidding, replanning: Replanning, problem: Problem, step: int, meter: str, power: Matrix
) -> tuple[list[float], list[float]]:
    """`power` is what each unit draws for each MW of each flow."""

    def alike(left: Line, right: Line) -> bool:
        return bool(((np.abs(power @ left.flows) > UNMET) == (np.abs(power @ right.flows) > UNMET)).all())

    found = replanning.envelope(bidding.question(step, meter)._replace(alike=alike), problem)
    ends, prices, volumes = [found.low, *found.corners], [], []
    for drawn in power @ np.array([line.flows for line in found.lines]).T:
        running, draws = np.flatnonzero(np.abs(drawn) > UNMET), drawn.sum() > 0
        place = None if not len(running) else running[-1] if draws else running[0]
        prices.append(np.nan if place is None else bidding.rounded(ends[place + draws]))
        volumes.append(0.0 if place is None else round(abs(drawn[place]), DIGITS))
    return prices, volumes


def _loosened(bidding: Bidding, held: Problem, free: Problem, step: int) -> Problem:
    """With no on/off rule, sold output, reserve or cap on the price in this step."""
    lower, upper = free.flows.lower[step].copy(), free.flows.upper[step].copy()
    reserves = np.isin(free.flows.kind, (RESERVE, HELD))
    lower[reserves] = upper[reserves] = 0.0
    upper[bidding.rooms] = bidding.unbound.problem.flows.upper[bidding.now + step, bidding.rooms]
    for name, unit in bidding.inputs.units.items():
        if unit.tariff and (unit.fixed is not None or unit.max_price is not None):
            own = bidding.flows_of(name)
            lower[own], upper[own] = 0.0, bidding.unbound.problem.flows.upper[bidding.now + step, own]
    if np.array_equal(lower, held.flows.lower[step]) and np.array_equal(upper, held.flows.upper[step]):
        return held
    loose = held.with_flows(lower=held.flows.lower.copy(), upper=held.flows.upper.copy())
    loose.flows.lower[step], loose.flows.upper[step] = lower, upper
    return loose
