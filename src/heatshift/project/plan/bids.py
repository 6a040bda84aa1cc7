"""A plan's bids for electricity."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np
import pandas as pd

from heatshift.arrays import Matrix
from heatshift.caveats import warn
from heatshift.dispatch.bidding.curves import Replanning
from heatshift.dispatch.problem import EXPORT, IMPORT, Problem
from heatshift.inputs.meters import meter_key
from heatshift.inputs.units.service import ResolvedUnit
from heatshift.project.plan.bidding import DIGITS, Bidding
from heatshift.tolerances import UNMET

COLUMNS = ("time", "meter", "price_per_mwh", "import_mw")
_CLOSE = 0.01  # of the energy that a meter trades


def bid_table(bidding: Bidding) -> pd.DataFrame:
    """The content of `bids.csv`."""
    replanning, times = bidding.replanning(bidding.steps), bidding.inputs.time.local[bidding.now :]
    rows = [
        (times[step], meter, price, volume)
        for step in range(bidding.steps)
        for meter in bidding.limits
        for price, volume in _curve(bidding, replanning, step, meter)
    ]
    return pd.DataFrame(rows, columns=list(COLUMNS))


def _curve(bidding: Bidding, replanning: Replanning, step: int, meter: str) -> list[tuple[float, float]]:
    """Volumes may not rise with the price, so what is needed above a unit's cap is bought below it too."""
    whole, points = bidding.question(step, meter), list[tuple[float, float]]()
    schedule = bidding.bought(step, meter, priced_only=False)
    edges = sorted({whole.low, whole.high, *(edge for edge in _edges(bidding, meter) if whole.low < edge < whole.high)})
    for low, high in pairwise(edges):
        found = replanning.with_switches(
            whole._replace(low=low, high=high), _at_price(bidding, replanning.problem, step, meter, high)
        )
        points += zip(found.corners, (float(line.flows @ schedule) for line in found.lines), strict=True)
    kept: list[tuple[float, float]] = []
    for price, volume in reversed(points):
        price, volume = bidding.rounded(price), round(volume, DIGITS) + 0.0
        if not kept or volume > kept[-1][1] + 10 * UNMET:
            kept = [*(point for point in kept if point[0] > price), (price, volume)]
    return kept[::-1]


def _edges(bidding: Bidding, meter: str) -> Iterator[float]:
    """The prices at which a unit's cap or its support takes effect."""
    for unit in bidding.inputs.units.values():
        if unit.meter == meter:
            yield from [] if unit.max_price is None else [unit.max_price]
            yield from [0.0] * _needs_positive_price(unit)


def _needs_positive_price(unit: ResolvedUnit) -> bool:
    """For its support to be paid."""
    return bool(unit.support and unit.support.only_positive_prices)


def _at_price(bidding: Bidding, problem: Problem, step: int, meter: str, price: float) -> Problem:
    now, free = bidding.now + step, bidding.unbound.problem.flows
    if not list(_edges(bidding, meter)):
        return problem
    upper, cost = problem.flows.upper.copy(), problem.flows.cost.copy()
    upper[step, bidding.rooms] = free.upper[now, bidding.rooms]
    for name, unit in bidding.inputs.units.items():
        if unit.meter == meter and unit.max_price is not None and not _is_bound(bidding, name, step):
            upper[step, bidding.flows_of(name)] = free.upper[now, bidding.flows_of(name)] * (price <= unit.max_price)
        if unit.meter == meter and _needs_positive_price(unit) and (support := bidding.unbound.units[name].support):
            own = bidding.inputs.layout.units[name]
            cost[step, own] = free.cost[now, own] + support.per_mwh[now] * (price <= 0)
    same = np.array_equal(upper, problem.flows.upper) and np.array_equal(cost, problem.flows.cost)
    return problem if same else problem.with_flows(upper=upper, cost=cost)


def _is_bound(bidding: Bidding, unit: str, step: int) -> bool:
    """Whether its output is sold, or it holds reserve."""
    fixed, layout = bidding.inputs.units[unit].fixed, bidding.inputs.reserve_layout
    parts = [flow for own in layout.parts.values() for flow in own if own[flow] == unit] if layout else []
    return (fixed is not None and not np.isnan(fixed[bidding.now + step])) or bidding.flows[step, parts].sum() > UNMET


def warn_of_other_volumes(bidding: Bidding, real: Matrix) -> None:
    """Bids come from the optimiser's simple store, and `real` are the plant's flows in their steps."""
    planned, hours = bidding.flows[: bidding.steps], bidding.window.hours
    for meter in bidding.limits:
        own = [flow for kind, flow in bidding.inputs.layout.meters[meter].items() if kind in (IMPORT, EXPORT)]
        apart = np.abs(real[:, own] - planned[:, own]).sum(axis=1)
        if apart.sum() > _CLOSE * planned[:, own].sum() + UNMET:
            warn(
                "bids_differ_from_plan",
                "{key}: the bids treat a layered tank as a simple store. At the forecast prices they differ from the "
                "plan's electricity by {mwh:amount} MWh in all, and by up to {mw:amount} MW.",
                key=meter_key(meter),
                mwh=float(apart.sum()) * hours,
                mw=float(apart.max()),
            )
