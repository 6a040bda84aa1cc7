"""Yearly limits and caps on support as linear sums of the flows, and the problem with a price on each.

Both have one form: the largest of some sums, where it is above 0, is an excess. That over a cap is support which the
problem's costs count on and which is not paid, so it costs 1. That over a limit costs more than any flow.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from heatshift.arrays import Array, Matrix
from heatshift.dispatch.problem import DUMP, IMPORT, UNIT, UNMET_HEAT, UNMET_POWER, Problem
from heatshift.finance.support import BEW_MOST
from heatshift.inputs.meters import SITE
from heatshift.inputs.resolve import Inputs
from heatshift.inputs.units.service import ResolvedUnit
from heatshift.inputs.units.support import SupportTerms
from heatshift.inputs.yearly_limits import CO2, SHARE, YearlyLimit, twelve_months
from heatshift.tolerances import KEPT

_UNMET_OVER_PRICES = 20  # as in the penalty itself: no loss of a store makes unmet heat the cheaper way


class YearlySum(NamedTuple):
    """Its excess is `weights` times the flows' MWh, plus `peak_weights` times the billed MW, less what is `allowed`."""

    group: tuple[str, int]  # the name of a limit or the key of a support, and which twelve months
    is_limit: bool
    steps: slice
    weights: Matrix  # [step, flow]
    allowed: float
    peak_weights: Array | None = None  # [billing period]

    @property
    def largest_weight(self) -> float:
        return float(np.abs(self.weights).max()) or 1.0

    def excess(self, problem: Problem, flows: Matrix, peak: Array) -> float:
        of_peaks = 0.0 if self.peak_weights is None else float(self.peak_weights @ (peak - problem.peaks.paid))
        return float(np.einsum("ij,ij", self.weights, flows[self.steps])) * problem.hours + of_peaks - self.allowed

    def missed(self, problem: Problem, flows: Matrix, peak: Array) -> float:
        """The excess over a limit; 0 where it is kept, and for a cap."""
        excess = self.excess(problem, flows, peak)
        return excess if self.is_limit and excess > self.slack(problem) else 0.0

    def slack(self, problem: Problem) -> float:
        """An excess that is only rounding."""
        return (
            KEPT / 10 * max(abs(self.allowed), self.largest_weight * problem.demand[self.steps].sum() * problem.hours)
        )


def priced(problem: Problem, sums: Sequence[YearlySum], prices: Array) -> Problem:
    """Unmet demand and the stores' final levels keep their lead over all flows."""
    if not prices.any():
        return problem
    extra, peak_price, rise = np.zeros_like(problem.flows.cost), problem.peaks.price.copy(), 0.0
    for own, price in zip(sums, prices.tolist(), strict=True):
        if price:
            extra[own.steps] += price * own.weights
            peak_price += 0.0 if own.peak_weights is None else price * own.peak_weights
            rise = max(rise, price * own.largest_weight * own.is_limit)
    cost, kinds = problem.flows.cost + extra, problem.flows.kind
    factor = 1 + _UNMET_OVER_PRICES * rise / unmet_penalty(problem)
    cost[:, (kinds == UNMET_HEAT) | (kinds == UNMET_POWER)] *= factor
    return replace(
        problem.with_flows(cost=cost),
        final=problem.final._replace(price=problem.final.price * factor),
        peaks=problem.peaks._replace(price=np.maximum(peak_price, 0)),
        dearest=problem.dearest + float(np.abs(extra).max()),
    )


def unmet_penalty(problem: Problem) -> float:
    return float(problem.flows.cost[0, problem.flows.kind == UNMET_HEAT].max())


def yearly_sums(inputs: Inputs) -> list[YearlySum]:
    """Those that some operation could exceed."""
    found = [own for limit in inputs.limits for own in _of_limit(inputs, limit)]
    for name, unit in inputs.units.items():
        if unit.support and unit.rating_mw and (unit.support.per_mwh * unit.available).any():
            found += _of_support(inputs, name, unit, unit.support)
    return [own for own in found if _can_be_exceeded(inputs.problem, own)]


def _can_be_exceeded(problem: Problem, own: YearlySum) -> bool:
    counted = own.weights > 0
    return float(own.weights[counted] @ problem.flows.upper[own.steps][counted]) * problem.hours > own.allowed


def _on_unit(inputs: Inputs, name: str, weight: Array | float) -> Matrix:
    weights, own = np.zeros_like(inputs.problem.flows.cost), inputs.layout.units[name]
    weights[:, own.start : own.stop] = np.reshape(weight, (-1, 1))
    return weights


def _of_limit(inputs: Inputs, limit: YearlyLimit) -> Iterator[YearlySum]:
    for year, ((steps, _), value) in enumerate(zip(twelve_months(inputs.time), limit.values, strict=True)):
        if value is None:
            continue
        weights = np.zeros_like(inputs.problem.flows.cost)
        for name, unit in inputs.units.items():
            own = inputs.layout.units[name]
            weights[:, own.start : own.stop] = np.reshape(_weight(limit, value, name, unit), (-1, 1))
            if limit.name == SHARE:
                weights[:, own.start : own.stop] *= _heat_added(inputs, name)
            else:
                weights[:, own.start : own.stop] *= [
                    segment.fuel if np.any(unit.performance.fuel) else 1.0 for segment in unit.segments
                ]
        for meter, tariff in inputs.tariffs.items():
            if limit.name == CO2 and tariff.co2_kg is not None:
                weights[:, inputs.layout.meters[meter][IMPORT]] = tariff.co2_kg / 1000
        yield YearlySum((limit.name, year), True, steps, weights[steps], 0.0 if limit.name == SHARE else value)


def _heat_added(inputs: Inputs, name: str) -> Matrix | float:
    """For each MWh of a unit's flows. A pump that lifts heat which was made already adds only its electricity."""
    system, unit = inputs.system, inputs.units[name]
    if system is None:
        return 1.0
    if system.units[name].source and not system.source_cools(name):
        assert unit.performance.power is not None
        return np.outer(unit.performance.power, [segment.power for segment in unit.segments])
    return float(not system.unit_cools(name))


def _weight(limit: YearlyLimit, value: float, name: str, unit: ResolvedUnit) -> Array | float:
    """A share is kept while the renewable heat is no less than that share of all heat, both less what is dumped."""
    able = unit.performance
    if limit.name == SHARE:
        return {UNIT: value - unit.renewable_share, DUMP: 1 - value}.get(able.kind, 0.0)
    if limit.name == CO2:
        return 0.0 if able.co2_kg is None else able.co2_kg / 1000
    return able.fuel if name == limit.unit else 0.0


def _of_support(inputs: Inputs, name: str, unit: ResolvedUnit, terms: SupportTerms) -> Iterator[YearlySum]:
    """Each sum is what the dispatch counts on, less one of the amounts that the payment may not exceed."""
    caps, power, paid = terms.caps, unit.performance.power, terms.per_mwh > 0
    counted = terms.offered if terms.hours_counted == "all" else paid
    for year, (steps, share) in enumerate(twelve_months(inputs.time)):
        if not paid[steps].any():
            continue
        sums: list[tuple[Array, float, Array | None]] = []
        if terms.bew and power is not None:
            sums.append((terms.per_mwh - BEW_MOST * (1 - power) * paid, 0.0, None))
        if (most := caps.max_share_of_electricity_cost) is not None and unit.tariff and power is not None:
            fixed, by_peak = _charges(inputs, name, steps, share) if terms.electricity_cost == "bill" else (0.0, None)
            weight = terms.per_mwh - most * power * unit.tariff.import_cost
            sums.append((weight, most * fixed, None if by_peak is None else -most * by_peak))
        rate = float(terms.per_mwh[steps][paid[steps]].mean())
        by_hours = np.where(counted, rate, 0.0)
        if caps.full_load_hours is not None:
            sums.append((by_hours, rate * caps.full_load_hours * share * unit.rating_mw, None))
        if caps.hours_left is not None and not paid[: steps.start].any():  # all the period's years spend the same hours
            allowed, whole = rate * caps.hours_left * unit.rating_mw, slice(0, len(paid))
            yield YearlySum((terms.key, year), False, whole, _on_unit(inputs, name, by_hours), allowed)
        for weight, allowed, by_peak in sums:
            yield YearlySum((terms.key, year), False, steps, _on_unit(inputs, name, weight)[steps], allowed, by_peak)


def _charges(inputs: Inputs, name: str, steps: slice, share: float) -> tuple[float, Array | None]:
    """The fixed charges of a unit's meter and the price of each of its peaks, if the meter serves nothing else."""
    unit, by_peak = inputs.units[name], np.zeros(len(inputs.problem.peaks.price))
    tariff, users = unit.tariff, sum(other.meter == unit.meter for other in inputs.units.values())
    if tariff is None or users > 1 or (unit.meter == SITE and inputs.power_demand.any()):
        return 0.0, None
    for owner, charge, periods in inputs.layout.billings:
        if owner == unit.meter:
            by_peak[periods] = charge.price * (charge.first_step >= steps.start) * (charge.first_step < steps.stop)
    rating = unit.performance.electric_rating_mw * unit.count
    connection = min(rating, np.inf if tariff.import_limit is None else tariff.import_limit.max())
    charges = (tariff.standing_per_year, 1.0), (tariff.capacity_per_mw_year, tariff.connection_mw or connection)
    return share * sum(float(price[steps].mean()) * size for price, size in charges if price is not None), by_peak


def least_scop(inputs: Inputs, name: str) -> list[YearlySum]:
    """The limits that keep a heat pump's seasonal COP at its support's `min_scop`."""
    unit = inputs.units[name]
    assert unit.support and unit.support.caps.min_scop and unit.performance.power is not None
    weights, own = _on_unit(inputs, name, unit.performance.power), inputs.layout.units[name]
    power = weights[:, own.start : own.stop] * [segment.power for segment in unit.segments]
    weights[:, own.start : own.stop] = unit.support.caps.min_scop * (1 + KEPT) * power - 1
    return [
        YearlySum((f"{unit.support.key}.min_scop", year), True, steps, weights[steps], 0.0)
        for year, (steps, _) in enumerate(twelve_months(inputs.time))
        if unit.support.per_mwh[steps].any()
    ]


def claimed_support(inputs: Inputs, name: str) -> Matrix:
    """[step, flow] The support per MWh that the problem's costs count on for this unit."""
    support = inputs.units[name].support
    return _on_unit(inputs, name, 0.0 if support is None else support.per_mwh)
