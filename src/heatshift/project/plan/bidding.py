"""A daily plan as its bids, offers and break-even prices solve it again at other prices."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from heatshift.arrays import Array, Bools, Matrix
from heatshift.caveats import NOTE, warn
from heatshift.control.one_way import link_ends
from heatshift.dispatch.bidding.curves import Question, Replanning, directed
from heatshift.dispatch.bidding.repricing import has_supply_curves
from heatshift.dispatch.bidding.shortening import shortened
from heatshift.dispatch.costs import power_of_ten_above
from heatshift.dispatch.problem import EXPORT, FLOOR, HELD, IMPORT, ROOM, UNMET_HEAT, UNMET_POWER, Plan, Problem
from heatshift.dispatch.step.supply import planned_flows
from heatshift.inputs.circuits.checks import ring_in
from heatshift.inputs.meters import SITE
from heatshift.inputs.resolve import Inputs
from heatshift.scenario.root import Scenario
from heatshift.tolerances import UNMET

_USUAL_LIMIT = 4000.0  # in euros, of Europe's coupled day-ahead market
_SHORT_WINDOW = 400  # steps
SLACK = 1 - 1e-8  # of what a plan holds, since that may be a rounding error beyond the limits
DIGITS = 6  # of a price on the scale of the dearest, and the decimals of a MW


def bid_limits(scenario: Scenario, inputs: Inputs, steps: slice) -> dict[str, float]:
    """The highest price of each meter that can trade."""
    limits = {}
    for meter, tariff in inputs.tariffs.items():
        trades = [flow for kind, flow in inputs.layout.meters[meter].items() if kind in (IMPORT, EXPORT)]
        if not inputs.problem.flows.upper[steps, trades].any():
            continue
        own = None if meter == SITE else vars(scenario.units[meter])["grid"].max_bid_price_per_mwh
        usual = _USUAL_LIMIT * max(power_of_ten_above(inputs.problem.dearest / _USUAL_LIMIT), 1)
        limits[meter] = limit = own or scenario.grid.max_bid_price_per_mwh or usual
        if not (own or scenario.grid.max_bid_price_per_mwh) and (usual, scenario.currency) != (_USUAL_LIMIT, "EUR"):
            wording = "The bids end at {price:amount} per MWh, which is assumed. Set {key} to your exchange's limit."
            warn("bid_limit_assumed", wording, key="grid.max_bid_price_per_mwh", severity=NOTE, price=usual)
        if (highest := float(tariff.price[steps].max())) > limit:
            wording = "{key} is below the forecast, which reaches {price:amount}, so the bids do not cover the plan."
            key = f"units.{meter}.grid" if own else "grid"
            warn("bid_limit_low", wording, key=f"{key}.max_bid_price_per_mwh", price=highest)
    return limits


def must_serve_at_any_price(scenario: Scenario, inputs: Inputs, limit: float) -> bool:
    """False where a stated cost of unmet heat holds."""
    if (stated := scenario.control.fixed_unmet_cost) == inputs.unmet.penalty and stated < limit:
        wording = "{key} is below the highest price of the bids, {limit:amount}, so they may leave heat unmet."
        warn("bids_may_leave_heat_unmet", wording, key="control.unmet_cost_per_mwh", limit=limit)
    return stated != inputs.unmet.penalty


def bid_steps(inputs: Inputs, now: int, replan: int, horizon: int) -> int:
    """To the end of the first whole day, at least until the next plan, and on to the end of all reserves' blocks."""
    time, products = inputs.time, inputs.reserves.products.values() if inputs.reserves else ()
    midnight = time.local[now].tz_localize(None).ceil("D") + pd.Timedelta(days=1)
    end = max(math.ceil(time.position(midnight)), now + replan)
    blocks = [product.block for product in products if product.block is not None]
    while end < now + horizon and any(block[end] == block[end - 1] for block in blocks):
        end += 1
    return min(end - now, horizon)


@dataclass(frozen=True)
class Bidding:
    inputs: Inputs
    unbound: Inputs  # with no output sold, and with nothing that depends on the price being above or below another
    now: int
    steps: int  # that have bids
    window: Problem
    plan: Plan
    limits: dict[str, float]
    must_serve: bool  # no cost of unmet heat is stated, so no price is too high for meeting the demand
    sold: Matrix  # [firm step, product] MW of reserve, NaN where they are still to be offered

    def replanning(self, held_steps: int) -> Replanning:
        """Of the steps that a bid may change, with the planned reserves held in the first so many."""
        return self.replanning_of(self.shortened(self.holding(held_steps), self._bid_window()))

    @cached_property
    def rooms(self) -> Bools:
        """[flow] The units' room for reserves, which closes with their own flows."""
        return np.isin(self.window.flows.kind, (ROOM, FLOOR))

    def flows_of(self, unit: str) -> list[int]:
        return [*self.inputs.layout.units[unit], *self.inputs.wiring.outlets.get(unit, {}).values()]

    def bought(self, step: int, meter: str, *, priced_only: bool) -> Array:
        """[flow] What each MW adds to the meter's schedule, in which the activation of reserves is undone.

        Activation that has no price of its own is paid back at the meter's, so `priced_only` leaves it out.
        """
        weights, own = np.zeros(len(self.window.flows.kind)), self.inputs.layout.meters[meter]
        for kind in own.keys() & {IMPORT, EXPORT}:
            weights[own[kind]] = 1.0 if kind == IMPORT else -1.0
        if (reserves := self.inputs.reserves) and (layout := self.inputs.reserve_layout):
            for name, product in reserves.products.items():
                if product.energy_price is not None or not priced_only:
                    behind = [flow for flow, unit in layout.parts[name].items() if reserves.meter_of[unit] == meter]
                    weights[behind] = -product.sign * product.activated[self.now + step]
        return weights

    def question(self, step: int, meter: str) -> Question:
        weights = self.bought(step, meter, priced_only=True)
        forecast, limit = float(self.inputs.tariffs[meter].price[self.now + step]), self.limits[meter]
        return Question(step, self.inputs.layout.meter_nodes[meter], forecast, -limit, limit, weights)

    def rounded(self, price: float) -> float:
        if abs(price) in self.limits.values():
            return price
        return round(price, DIGITS - round(math.log10(power_of_ten_above(self.window.dearest)))) + 0.0

    def _bid_window(self) -> int:
        """The steps that a bid may change. Where the later ones cannot be summed up exactly, a short window is kept."""
        window, rules = self.window, self.window.modules
        if has_supply_curves(window) and not len(window.peaks.price):
            return self.steps + int((rules.min_up + rules.min_down).max(initial=0))
        whole = not len(rules.flow) and window.steps <= _SHORT_WINDOW
        return window.steps if whole else self.steps + round(24 / window.hours)

    def shortened(self, problem: Problem, steps: int) -> Problem:
        later = directed(problem, self.plan_with_flows)
        firmness = self.inputs.unmet.firmness(problem.heat_stores) * self._dearer
        short = shortened(later, self.plan_with_flows, self.on, steps, firmness)
        return problem.window(slice(steps), final=short.final, peaks=short.peaks, firm_steps=short.firm_steps)

    def replanning_of(self, problem: Problem) -> Replanning:
        ends = link_ends(self.inputs)
        ends = ends if ring_in(ends.values()) else {}

        def ring(flows: Array) -> list[int]:
            used = {flow: way for flow, way in ends.items() if flows[flow] > UNMET}
            along = set(ring_in(used.values())) if len(used) > 1 else set()
            return [flow for flow, way in used.items() if along.issuperset(way)]

        return Replanning(problem, self.plan_with_flows, self.on[: problem.steps, : len(problem.modules.flow)], ring)

    @cached_property
    def on(self) -> Bools:
        """A module that has only a curve or a ramp loses nothing by being on."""
        window, rules = self.window, self.window.modules
        return np.where(rules.unruled(), window.flows.upper[:, rules.flow] > 0, self.plan.on)[: window.firm_steps]

    @cached_property
    def flows(self) -> Matrix:
        """[step, flow] As planned."""
        return planned_flows(self.window, self.plan, self.window.steps)

    @cached_property
    def plan_with_flows(self) -> Plan:
        return replace(self.plan, flows=self.flows)

    def holding(self, steps: int) -> Problem:
        """With reserves as planned in so many steps, and wherever they are sold."""
        problem, held = self._problem, self.window.flows.kind == HELD
        due = np.zeros(self.flows.shape, bool)
        due[: len(self.sold), held], due[:steps, held] = ~np.isnan(self.sold), True
        mw = self.flows.clip(0)
        lower, upper = np.where(due, mw * SLACK, problem.flows.lower), np.where(due, mw, problem.flows.upper)
        return problem.with_flows(lower=lower, upper=upper)

    @property
    def _dearer(self) -> float:
        return max(20 * max(self.limits.values(), default=0.0) / self.inputs.unmet.penalty * self.must_serve, 1.0)

    @cached_property
    def _problem(self) -> Problem:
        """Unmet demand and missed target levels cost more than any bid, as they would with that price as forecast."""
        window, unmet, factor = self.window, self.inputs.unmet, self._dearer
        cost = window.flows.cost * np.where(np.isin(window.flows.kind, (UNMET_HEAT, UNMET_POWER)), factor, 1.0)
        firm = window.final.price >= unmet.firmness(window.heat_stores)[:, None]
        final = window.final._replace(price=window.final.price * np.where(firm, factor, 1.0))
        return replace(window.with_flows(cost=cost), final=final)
