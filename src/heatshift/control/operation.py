"""Operate the plant through the period under a strategy."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from heatshift.arrays import Array, Matrix
from heatshift.caveats import warn
from heatshift.control.broken_rules import warn_of_broken_rules
from heatshift.control.held_reserves import settle_offers
from heatshift.control.node_prices import NodePrices, within_peaks
from heatshift.control.setup import Setup, Strategy
from heatshift.control.whole_run import change_by_store, run_through
from heatshift.dispatch.convex.solver import optimise
from heatshift.dispatch.problem import Plan, Problem
from heatshift.inputs.resolve import Inputs
from heatshift.plant.orders import Record, State
from heatshift.tolerances import RUNNING, UNMET


@dataclass(frozen=True)
class Operation:
    """An operated period. `columns` are what a strategy adds to the series."""

    inputs: Inputs
    record: Record
    first: State
    last: State
    control: dict[str, Any]
    plan: Plan | None = None  # for the whole period, where there is one
    shadow_price: Matrix | None = None  # [step, node] of the plans that were followed
    columns: dict[str, Array] = field(default_factory=dict)
    fitted: Problem | None = None  # what `plan` solves, where that was fitted to the tanks
    # By yearly limit and twelve months. None where a limit binds, and its price is not known.
    limit_prices: Mapping[tuple[str, int], float | None] = field(default_factory=dict)
    offered: Matrix | None = None  # [step, product] the MW of reserve that were sold

    @cached_property
    def marginal_cost(self) -> Array:
        """[step] Of heat, with on/off states held. A rule has no plan, so its stores' flows are taken as given."""
        return self.inputs.unmet.as_counted(self._price_at(self.inputs.layout.heat_node))

    def marginal_cost_in(self, circuit: str) -> Array:
        """[step] Likewise, of a circuit's heat or cooling."""
        return self.inputs.unmet.as_counted(self._price_at(self.inputs.wiring.nodes[circuit]))

    def _price_at(self, node: int) -> Array:
        planned = self.shadow_price
        return self._node_prices[node] if planned is None or np.isnan(planned[:, node]).all() else planned[:, node]

    @cached_property
    def _node_prices(self) -> NodePrices:
        planned, problem = self.shadow_price, self.inputs.problem
        if planned is not None and not np.isnan(main := planned[:, problem.main_node]).all():
            return NodePrices(self._as_operated(within_peaks(problem, self.last.paid)), main)
        if self.inputs.has_source_tanks:
            problem = problem.with_flows(coefficient=self.record.coefficient)
        given = self._as_operated(problem.with_charge(self.record.charge))
        return NodePrices(given, optimise(given).shadow_price)

    def _as_operated(self, problem: Problem) -> Problem:
        problem = problem.with_commitment(self.record.on)
        upper, cost = problem.flows.upper.copy(), problem.flows.cost
        for _, bought, sold in problem.flows.trades():  # where export pays more than import, its direction is kept
            tempted, selling = cost[:, bought] + cost[:, sold] < 0, self.record.flows[:, sold] > RUNNING
            upper[tempted & selling, bought] = upper[tempted & ~selling, sold] = 0
        return replace(problem.with_flows(upper=upper), ties=None)


def operate_under(strategy: Strategy, inputs: Inputs) -> Operation:
    setup = Setup(inputs)
    built = strategy.build(setup)
    if built.plan is None:
        setup.compile_with_plant([])
    record, first, last, shadow_price = built.finished or run_through(inputs, built.controller, built.state)
    offered = settle_offers(inputs, built, record, first)
    warn_of_broken_rules(inputs, record)
    _warn_of_open_cycles(inputs, record)
    control = {"strategy": strategy.name, "solver": None, "gap": None, "unmet_cost_per_mwh": inputs.unmet_cost}
    if "forecast" in strategy.options:
        control["forecast"] = inputs.control.forecast
    return Operation(
        inputs,
        record,
        first,
        last,
        control | setup.facts | built.report(record),
        built.plan,
        shadow_price,
        fitted=built.fitted,
        offered=offered,
    )


def _warn_of_open_cycles(inputs: Inputs, record: Record) -> None:
    for name, change in change_by_store(inputs, record).items():
        if not (store := inputs.stores[name]).cyclic:
            continue
        served = inputs.problem.demand.sum() * inputs.time.hours
        if abs(change) > UNMET + min(store.nominal_mwh, served) * (0.01 if name in inputs.real_tanks else 0.001):
            warn(
                "cycle_not_closed",
                "{key} is cyclic, but ends {mwh:amount} MWh {side} than it began. The operating cost {effect}.",
                key=f"stores.{name}",
                mwh=abs(change),
                side="fuller" if change > 0 else "emptier",
                effect="includes making this energy" if change > 0 else "counts this energy as free",
            )
