"""The reserves that a plan offers, and those that are already sold."""

from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from heatshift.arrays import Array, Bools, Matrix
from heatshift.caveats import SERIOUS, warn
from heatshift.errors import Faults, InputError, suggest
from heatshift.inputs.resolve import Inputs
from heatshift.project.plan.bidding import SLACK, Bidding
from heatshift.scenario.state import PlantState, SoldReserve
from heatshift.series.grid import TimeGrid
from heatshift.tolerances import UNMET

COLUMNS = ("time", "end", "product", "offer_mw", "least_price_per_mw_hour")


class Offer(NamedTuple):
    product: str
    steps: range  # of the window
    mw: float


def held_flows(inputs: Inputs) -> dict[str, int]:
    return inputs.reserve_layout.held if inputs.reserve_layout else {}


def sold_reserves(inputs: Inputs, given: PlantState, now: int, steps: int) -> Matrix:
    """[step, product] The state's MW from `now` on, and NaN where it has none."""
    names, faults, time = list(held_flows(inputs)), Faults(), inputs.time
    sold = np.full((steps, len(names)), np.nan)
    for name, sales in given.reserves.items():
        with faults.at(f"reserves.{name}"):
            if name not in names:
                remedy = suggest(name, names) if names else "Remove it."
                raise InputError(f"The scenario has no {name} among its reserves.", remedy)
            _check_least_bid(inputs, name, sales)
            spans = sorted((*_span(sale, time), sale.mw) for sale in sales)
            if any(later[0] < earlier[1] for earlier, later in pairwise(spans)):
                raise InputError("Two sales cover the same time.", "Give their sum once.")
            for first, end, mw in spans:
                sold[max(first - now, 0) : max(end - now, 0), names.index(name)] = mw
    faults.raise_any()
    return sold


def _check_least_bid(inputs: Inputs, product: str, sales: Iterable[SoldReserve]) -> None:
    assert inputs.reserves is not None
    least = inputs.reserves.products[product].min_bid_mw
    for sale in sales:
        if 0 < sale.mw < least - 100 * UNMET:
            cause = f"The sale of {sale.mw:g} MW from {sale.start:%Y-%m-%d %H:%M} is below the least bid of {least:g}."
            raise InputError(cause, "Correct it, or lower the scenario's min_bid_mw for this plan.")


def _span(sale: SoldReserve, time: TimeGrid) -> tuple[int, int]:
    first, end = (time.position(pd.Timestamp(instant)) for instant in (sale.start, sale.end))
    which = f"The sale from {sale.start:%Y-%m-%d %H:%M}"
    if end <= first:
        raise InputError(f"{which} does not end after its start.", "Correct its end.")
    if first % 1 or end % 1:
        raise InputError(
            f"{which} does not fit the {time.step_minutes}-minute steps.", "Round it, or shorten the step."
        )
    return int(first), int(end)


def warn_of_sales(inputs: Inputs, sold: Matrix, held: Matrix, now: int) -> None:
    """`sold` and `held` are by step of the whole period and by product."""
    time = inputs.time
    today = (time.local.normalize() == time.local[now].normalize()) & (np.arange(time.steps) >= now)
    begun = time.local[now] != time.local[now].normalize()
    for name, own, mw in zip(held_flows(inputs), sold.T, held.T, strict=True):
        key, missed = f"reserves.{name}", np.nan_to_num(own - mw)
        if (short := missed > 100 * UNMET).any():
            wording = "{key}: the plant cannot hold {mw_hours:amount} MW-hours that are sold, in {when}."
            if bound := _with_sold_output(inputs, name, short):
                wording += " A unit with sold output holds no reserve: leave those hours blank for {units}."
            mw_hours, when = float(missed[short].sum()) * time.hours, time.describe(short)
            warn("sold_reserve_missed", wording, key=key, severity=SERIOUS, mw_hours=mw_hours, when=when, units=bound)
        if begun and (late := today & np.isnan(own) & (mw > UNMET)).any():
            warn(
                "reserve_offered_today",
                "{key}: the plan offers {mw_hours:amount} MW-hours for the rest of its first day. If that market has "
                "closed, give what is sold in the state, or 0.",
                key=key,
                mw_hours=float(mw[late].sum()) * time.hours,
            )


def _with_sold_output(inputs: Inputs, product: str, steps: Bools) -> str:
    """The product's units whose output is fixed in any of these steps."""
    assert inputs.reserve_layout is not None
    own = inputs.reserve_layout.parts[product].values()
    fixed = {name: unit.fixed for name, unit in inputs.units.items() if name in own and unit.fixed is not None}
    return ", ".join(name for name, mw in fixed.items() if not np.isnan(mw[steps]).all())


def offers_of(bidding: Bidding) -> Iterator[Offer]:
    """One for each block that has bids and is not yet sold."""
    inputs, steps = bidding.inputs, np.arange(bidding.steps)
    for (name, flow), sold in zip(held_flows(inputs).items(), bidding.sold.T, strict=True):
        assert inputs.reserves is not None
        block = inputs.reserves.products[name].block
        block = np.where(np.isnan(sold[steps]), steps if block is None else block[bidding.now + steps], -1)
        for first, end in pairwise([0, *(np.flatnonzero(np.diff(block)) + 1).tolist(), bidding.steps]):
            if np.isnan(sold[first]):
                mw = float(bidding.flows[first:end, flow].min())
                yield Offer(name, range(first, end), mw if mw > UNMET else 0.0)


def offer_table(bidding: Bidding) -> pd.DataFrame:
    """The content of `offers.csv`."""
    offers = sorted(offers_of(bidding), key=lambda offer: offer.steps[0])
    rows = [
        (*_times(bidding, offer), offer.product, round(offer.mw, 6), price)
        for offer, price in zip(offers, _least_prices(bidding, offers), strict=True)
    ]
    return pd.DataFrame(rows, columns=list(COLUMNS))


def _times(bidding: Bidding, offer: Offer) -> tuple[pd.Timestamp, pd.Timestamp]:
    time = bidding.inputs.time
    first, last = (time.local[bidding.now + offer.steps[place]] for place in (0, -1))
    return first, last + pd.Timedelta(minutes=time.step_minutes)


def _least_prices(bidding: Bidding, offers: list[Offer]) -> Array:
    """At which holding each offer costs as much as a plan without it, in which all that is not sold is free."""
    prices, layout = np.full(len(offers), np.nan), bidding.inputs.reserve_layout
    if layout is None or not any(offer.mw for offer in offers):
        return prices
    replanning = bidding.replanning(0)
    problem, flows = replanning.problem, replanning.problem.flows
    for index, (product, steps, mw) in enumerate(offers):
        if not mw:
            continue
        held, holders = layout.held[product], flows.module[list(layout.parts[product])].tolist()
        lower, upper = flows.lower.copy(), flows.upper.copy()
        lower[steps, held], upper[steps, held] = mw * SLACK, mw
        with_it = replanning.least_cost(problem.with_flows(lower=lower, upper=upper), steps, holders)
        upper = upper.copy()
        upper[steps, held] = 0.0
        without = replanning.least_cost(problem.with_flows(upper=upper), steps, holders)
        gain = (without - with_it) / (mw * len(steps) * problem.hours)
        if np.isfinite(gain):
            prices[index] = bidding.rounded(float(-flows.cost[steps, held].mean() - gain))
    return prices


def still_sold(bidding: Bidding, given: PlantState, after: int) -> dict[str, list[dict[str, Any]]]:
    """For the next state, which is `after` so many steps: earlier sales, and this plan's offers as if all are taken."""
    time, sales = bidding.inputs.time, {name: list[dict[str, Any]]() for name in held_flows(bidding.inputs)}
    for name, earlier in given.reserves.items():
        sales[name] += [one.model_dump(mode="json") for one in earlier if _span(one, time)[1] > bidding.now + after]
    for offer in offers_of(bidding):
        if offer.steps.stop > after:
            start, end = _times(bidding, offer)
            sales[offer.product].append({"start": start.isoformat(), "end": end.isoformat(), "mw": offer.mw})
    return sales
