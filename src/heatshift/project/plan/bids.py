"""A plan's bids, and the prices at which its units break even."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

import numpy as np
import pandas as pd

from heatshift.arrays import Array, Bools, Matrix
from heatshift.caveats import NOTE, warn
from heatshift.control.one_way import link_ends
from heatshift.dispatch.bidding.curves import Question, Replanning, directed
from heatshift.dispatch.bidding.envelope import Line
from heatshift.dispatch.bidding.repricing import has_supply_curves
from heatshift.dispatch.bidding.shortening import shortened, with_one_store
from heatshift.dispatch.costs import power_of_ten_above
from heatshift.dispatch.problem import (
    DUMP,
    EXPORT,
    FLOOR,
    HELD,
    IMPORT,
    RESERVE,
    ROOM,
    UNMET_HEAT,
    UNMET_POWER,
    Plan,
    Problem,
)
from heatshift.dispatch.step.supply import planned_flows
from heatshift.inputs.circuits.checks import ring_in
from heatshift.inputs.meters import SITE, meter_key
from heatshift.inputs.resolve import Inputs
from heatshift.scenario.root import Scenario
from heatshift.tolerances import UNMET

COLUMNS = ("time", "meter", "price_per_mwh", "import_mw")
_USUAL_LIMIT = 4000.0  # in euros, of Europe's coupled day-ahead market
_SHORT_WINDOW = 400  # steps
SLACK = 1 - 1e-8  # of what a plan holds, since that may be a rounding error beyond the limits
_CLOSE = 0.01  # of the energy that a meter trades
_DIGITS = 6  # of a price on the scale of the dearest, and the decimals of a MW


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

    def bids(self) -> pd.DataFrame:
        """The content of `bids.csv`."""
        replanning, times = self.replanning(self.steps), self.inputs.time.local[self.now :]
        rows = [
            (times[step], meter, price, volume)
            for step in range(self.steps)
            for meter in self.limits
            for price, volume in self._curve(replanning, step, meter)
        ]
        return pd.DataFrame(rows, columns=list(COLUMNS))

    def replanning(self, held_steps: int) -> Replanning:
        """Of the steps that a bid may change, with the planned reserves held in the first so many."""
        return self._replanning(self._shortened(self._holding(held_steps), self._bid_window()))

    def _curve(self, replanning: Replanning, step: int, meter: str) -> list[tuple[float, float]]:
        """Volumes may not rise with the price, so what is needed above a unit's cap is bought below it too."""
        whole, points = self._question(step, meter), list[tuple[float, float]]()
        schedule = self._bought(step, meter, priced_only=False)
        edges = sorted({whole.low, whole.high, *(edge for edge in self._edges(meter) if whole.low < edge < whole.high)})
        for low, high in pairwise(edges):
            found = replanning.with_switches(
                whole._replace(low=low, high=high), self._at_price(replanning.problem, step, meter, high)
            )
            points += zip(found.corners, (float(line.flows @ schedule) for line in found.lines), strict=True)
        kept: list[tuple[float, float]] = []
        for price, volume in reversed(points):
            price, volume = self.rounded(price), round(volume, _DIGITS) + 0.0
            if not kept or volume > kept[-1][1] + 10 * UNMET:
                kept = [*(point for point in kept if point[0] > price), (price, volume)]
        return kept[::-1]

    def _edges(self, meter: str) -> Iterator[float]:
        """The prices at which a unit's cap or its support takes effect."""
        for name, unit in self.inputs.units.items():
            if unit.meter == meter:
                yield from [] if unit.max_price is None else [unit.max_price]
                yield from [0.0] * (name in self._supported)

    @cached_property
    def _supported(self) -> list[str]:
        """The units whose support needs a price above 0."""
        return [name for name, unit in self.inputs.units.items() if unit.support and unit.support.only_positive_prices]

    def _at_price(self, problem: Problem, step: int, meter: str, price: float) -> Problem:
        now, free = self.now + step, self.unbound.problem.flows
        if not list(self._edges(meter)):
            return problem
        upper, cost = problem.flows.upper.copy(), problem.flows.cost.copy()
        upper[step, self._rooms] = free.upper[now, self._rooms]
        for name, unit in self.inputs.units.items():
            if unit.meter == meter and unit.max_price is not None and not self._is_bound(name, step):
                upper[step, self._flows_of(name)] = free.upper[now, self._flows_of(name)] * (price <= unit.max_price)
            if unit.meter == meter and name in self._supported and (support := self.unbound.units[name].support):
                own = self.inputs.layout.units[name]
                cost[step, own] = free.cost[now, own] + support.per_mwh[now] * (price <= 0)
        same = np.array_equal(upper, problem.flows.upper) and np.array_equal(cost, problem.flows.cost)
        return problem if same else problem.with_flows(upper=upper, cost=cost)

    def _is_bound(self, unit: str, step: int) -> bool:
        """Whether its output is sold, or it holds reserve."""
        fixed, layout = self.inputs.units[unit].fixed, self.inputs.reserve_layout
        parts = [flow for own in layout.parts.values() for flow in own if own[flow] == unit] if layout else []
        return (fixed is not None and not np.isnan(fixed[self.now + step])) or self.flows[step, parts].sum() > UNMET

    @cached_property
    def _rooms(self) -> Bools:
        """[flow] The units' room for reserves, which closes with their own flows."""
        return np.isin(self.window.flows.kind, (ROOM, FLOOR))

    def break_even(self) -> dict[str, Array]:
        """By column, the price at which each electric unit begins to pay, and the MW that then do."""
        steps = self.window.firm_steps
        whole = self._holding(self.steps if self.window.ties is None else steps)
        problem = self._shortened(with_one_store(whole, self._plan), steps)
        replanning = self._replanning(held := problem.with_commitment(self._on))
        found = {name: np.full((2, steps), np.nan) for name, unit in self.inputs.units.items() if unit.tariff}
        found = {name: own for name, own in found.items() if self.inputs.units[name].performance.kind != DUMP}
        for meter in self.limits:
            names = [name for name in found if self.inputs.units[name].meter == meter]
            owned = np.array([np.isin(np.arange(len(held.flows.kind)), self._flows_of(name)) for name in names])
            drawn = -held.flows.at(self.inputs.layout.meter_nodes[meter])
            for step in range(steps if names else 0):
                loose, power = self._loosened(held, problem, step), owned * drawn[step]
                for name, *answer in zip(
                    names, *self._begin_to_pay(replanning, loose, step, meter, power), strict=True
                ):
                    found[name][:, step] = answer
        columns = ("break_even_price_per_mwh", "break_even_mw")
        return {f"{name}.{column}": own[row] for name, own in found.items() for row, column in enumerate(columns)}

    def _begin_to_pay(
        self, replanning: Replanning, problem: Problem, step: int, meter: str, power: Matrix
    ) -> tuple[list[float], list[float]]:
        """`power` is what each unit draws for each MW of each flow."""

        def alike(left: Line, right: Line) -> bool:
            return bool(((np.abs(power @ left.flows) > UNMET) == (np.abs(power @ right.flows) > UNMET)).all())

        found = replanning.envelope(self._question(step, meter)._replace(alike=alike), problem)
        ends, prices, volumes = [found.low, *found.corners], [], []
        for drawn in power @ np.array([line.flows for line in found.lines]).T:
            running, draws = np.flatnonzero(np.abs(drawn) > UNMET), drawn.sum() > 0
            place = None if not len(running) else running[-1] if draws else running[0]
            prices.append(np.nan if place is None else self.rounded(ends[place + draws]))
            volumes.append(0.0 if place is None else round(abs(drawn[place]), _DIGITS))
        return prices, volumes

    def _loosened(self, held: Problem, free: Problem, step: int) -> Problem:
        """With no on/off rule, sold output, reserve or cap on the price in this step."""
        lower, upper = free.flows.lower[step].copy(), free.flows.upper[step].copy()
        reserves = np.isin(free.flows.kind, (RESERVE, HELD))
        lower[reserves] = upper[reserves] = 0.0
        upper[self._rooms] = self.unbound.problem.flows.upper[self.now + step, self._rooms]
        for name, unit in self.inputs.units.items():
            if unit.tariff and (unit.fixed is not None or unit.max_price is not None):
                own = self._flows_of(name)
                lower[own], upper[own] = 0.0, self.unbound.problem.flows.upper[self.now + step, own]
        if np.array_equal(lower, held.flows.lower[step]) and np.array_equal(upper, held.flows.upper[step]):
            return held
        loose = held.with_flows(lower=held.flows.lower.copy(), upper=held.flows.upper.copy())
        loose.flows.lower[step], loose.flows.upper[step] = lower, upper
        return loose

    def _flows_of(self, unit: str) -> list[int]:
        return [*self.inputs.layout.units[unit], *self.inputs.wiring.outlets.get(unit, {}).values()]

    def _bought(self, step: int, meter: str, *, priced_only: bool) -> Array:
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

    def _question(self, step: int, meter: str) -> Question:
        weights = self._bought(step, meter, priced_only=True)
        forecast, limit = float(self.inputs.tariffs[meter].price[self.now + step]), self.limits[meter]
        return Question(step, self.inputs.layout.meter_nodes[meter], forecast, -limit, limit, weights)

    def rounded(self, price: float) -> float:
        if abs(price) in self.limits.values():
            return price
        return round(price, _DIGITS - round(math.log10(power_of_ten_above(self.window.dearest)))) + 0.0

    def _bid_window(self) -> int:
        """The steps that a bid may change. Where the later ones cannot be summed up exactly, a short window is kept."""
        window, rules = self.window, self.window.modules
        if has_supply_curves(window) and not len(window.peaks.price):
            return self.steps + int((rules.min_up + rules.min_down).max(initial=0))
        whole = not len(rules.flow) and window.steps <= _SHORT_WINDOW
        return window.steps if whole else self.steps + round(24 / window.hours)

    def _shortened(self, problem: Problem, steps: int) -> Problem:
        later = directed(problem, self._plan)
        firmness = self.inputs.unmet.firmness(problem.heat_stores) * self._dearer
        short = shortened(later, self._plan, self._on, steps, firmness)
        return problem.window(slice(steps), final=short.final, peaks=short.peaks, firm_steps=short.firm_steps)

    def _replanning(self, problem: Problem) -> Replanning:
        ends = link_ends(self.inputs)
        ends = ends if ring_in(ends.values()) else {}

        def ring(flows: Array) -> list[int]:
            used = {flow: way for flow, way in ends.items() if flows[flow] > UNMET}
            along = set(ring_in(used.values())) if len(used) > 1 else set()
            return [flow for flow, way in used.items() if along.issuperset(way)]

        return Replanning(problem, self._plan, self._on[: problem.steps, : len(problem.modules.flow)], ring)

    @cached_property
    def _on(self) -> Bools:
        """A module that has only a curve or a ramp loses nothing by being on."""
        window, rules = self.window, self.window.modules
        free = (rules.min_load == 0) & (rules.start_cost == 0) & (rules.min_up == 1) & (rules.min_down == 1)
        return np.where(free, window.flows.upper[:, rules.flow] > 0, self.plan.on)[: window.firm_steps]

    @cached_property
    def flows(self) -> Matrix:
        """[step, flow] As planned."""
        return planned_flows(self.window, self.plan, self.window.steps)

    @cached_property
    def _plan(self) -> Plan:
        return replace(self.plan, flows=self.flows)

    def _holding(self, steps: int) -> Problem:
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
