"""How a strategy is declared, and what it is built from."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Literal, NamedTuple

import numpy as np

from heatshift.arrays import Array, Matrix
from heatshift.caveats import SERIOUS, Caveat, warn
from heatshift.compiled import prepare
from heatshift.control.controller import Controller
from heatshift.control.loop import CompiledController, keep_prices
from heatshift.control.whole_run import Finished
from heatshift.dispatch.commitment.solver import Commitment
from heatshift.dispatch.costs import cost_of_plan, share_of_cost
from heatshift.dispatch.machines import without_ramps
from heatshift.dispatch.problem import Plan, Problem
from heatshift.dispatch.solvers import ChosenSolver, choose
from heatshift.dispatch.step.supply import planned_flows
from heatshift.inputs.resolve import Inputs
from heatshift.inputs.unmet import UnmetPrice
from heatshift.plant.layers import exchange
from heatshift.plant.operation import plant_kernels
from heatshift.plant.orders import Record, State, first_state
from heatshift.plant.source_tanks import carry_out_with_water, fill_to_levels
from heatshift.scenario.control import options_of_strategy


@dataclass(frozen=True)
class BuiltStrategy:
    """A controller that is ready to run, from `state`.

    `report` is called with the finished run. It gives the strategy's fields of the summary's `control`, and may warn.
    """

    controller: Controller | CompiledController
    state: State
    report: Callable[[Record], dict[str, Any]] = lambda record: {}
    plan: Plan | None = None  # for the whole period, where there is one
    fitted: Problem | None = None  # what `plan` solves, where that was fitted to the tanks
    finished: Finished | None = None  # where building it took a run through the period
    offered: Matrix | None = None  # [step, product] filled with the MW of reserve that it sells


class _Gap(NamedTuple):
    share: float
    money: float
    unmet: Caveat | str  # as `UnmetPrice.in_gap` gives it


@dataclass
class CreditedSolver:
    """A solver that notes in `facts` when it hands a plan over to another."""

    solver: ChosenSolver
    facts: dict[str, Any]
    unmet: UnmetPrice
    plans: int = 0
    handed_over: int = 0
    stopped: list[_Gap] = field(default_factory=list)  # at the time limit
    renew: Callable[[], ChosenSolver] | None = (
        None  # gives a solver for each plan, which knows none of the earlier ones
    )

    @property
    def name(self) -> str:
        return self.solver.name

    def kernels(self, problem: Problem) -> list[Any]:
        return self.solver.kernels(problem)

    def solve(self, problem: Problem) -> Plan:
        plan = (self.renew() if self.renew else self.solver).solve(problem)
        self.plans += 1
        if plan.stopped:
            money = plan.objective - plan.bound
            unmet = self.unmet.in_gap(problem, planned_flows(problem, plan, problem.steps), money)
            self.stopped.append(_Gap(share_of_cost(money, cost_of_plan(problem, plan)), money, unmet))
        if plan.solver != self.name:
            self.handed_over += 1
            self.facts["solver"] = plan.solver
        if self.handed_over:
            which = f" in {self.handed_over:,} of {self.plans:,} plans" * (self.handed_over < self.plans)
            self.facts["solver_reason"] = f"Not {self.name}{which}: it found no plan that keeps all limits."
        return plan

    def warn_of_time_limit(self) -> None:
        if self.stopped:
            widest = max(self.stopped, key=lambda gap: gap.money)
            warn(
                "time_limit_reached",
                "The search stopped at {key} in {stopped:,} of {plans:,} plans. The best plan may cost up to "
                "{gap:.2%} less ({money:money} at most).{unmet} The result may differ between computers. Allow "
                "more time to narrow this.",
                key="control.time_limit_seconds",
                severity=SERIOUS,
                stopped=len(self.stopped),
                plans=self.plans,
                gap=max(gap.share for gap in self.stopped),
                money=widest.money,
                unmet=widest.unmet,
            )


@dataclass
class Setup:
    inputs: Inputs
    facts: dict[str, Any] = field(default_factory=dict)  # for the summary's `control`

    @property
    def problem(self) -> Problem:
        return self.inputs.problem

    def solver(self, problem: Problem, *, afresh: bool = False) -> CreditedSolver:
        """The scenario's solver for problems like this one, which the result then names.

        `afresh`, it takes each problem as its first: from no earlier solution, and with its most thorough search.
        """
        inputs, control = self.inputs, self.inputs.control
        pooling = inputs.exact and not inputs.target_levels
        solver, reason = choose(problem, control.solver, control.time_limit_seconds, pooling=pooling)
        self.facts |= {"solver": solver.name, "solver_reason": reason or None}

        def renew() -> ChosenSolver:
            return replace(solver, solver=type(solver.solver)(control.time_limit_seconds))

        return CreditedSolver(solver, self.facts, inputs.unmet, renew=renew if afresh else None)

    def compile_with_plant(self, kernels: Iterable[Any], *, as_planned: bool = False) -> None:
        """Have these kernels and the plant's compiled side by side, if they are not yet."""
        water = [carry_out_with_water, exchange] * self.inputs.has_source_tanks
        prepare([*kernels, *water, *plant_kernels(self.problem, self.inputs.tanks, as_planned=as_planned), keep_prices])

    def first_state(self, cyclic_level: Array | None = None) -> State:
        """The plant before the first step, with the cyclic stores that have no temperatures at `cyclic_level`."""
        state = first_state(self.problem, self.inputs.contents)
        for index, store in enumerate(self.inputs.stores.values()):
            if store.cyclic and not store.tank and cyclic_level is not None:
                state.contents[index, 0] = cyclic_level[index]
        for tank in self.inputs.source_tanks.build:
            fill_to_levels(tank, state.contents)
        return state

    @cached_property
    def guide(self) -> Plan:
        """The best plan for the whole period without on/off rules, from which other strategies take their targets."""
        problem = self.problem.relaxed()
        solver = choose(problem, "auto", self.inputs.control.time_limit_seconds)[0]
        self.compile_with_plant(solver.kernels(problem))
        return solver.solve(problem)

    @cached_property
    def _optimal_peak(self) -> Array:
        """The guide's can be too low for a module that it runs in part."""
        problem = without_ramps(self.problem)
        if len(problem.modules.flow) and not Commitment.refusal(problem):
            return (Commitment().search(problem) or self.guide).peak
        return self.guide.peak

    @cached_property
    def target_peak(self) -> Array:
        """[billing period] The MW that a strategy without full foresight works to."""
        target = np.zeros(len(self.problem.peaks.price))
        for _, charge, periods in self.inputs.layout.billings:
            target[periods] = self._optimal_peak[periods] if charge.target_mw is None else charge.target_mw
            if charge.target_mw is None:
                warn(
                    "peak_target_from_optimum",
                    "{key}: the controller works to the peak of an optimal run, which no real one knows beforehand. "
                    "Set target_mw to give it your own.",
                    key=charge.key,
                )
        return target


@dataclass(frozen=True, kw_only=True)
class Strategy:
    name: str
    foresight: Literal["none", "forecast", "period"]  # what it knows of the future
    build: Callable[[Setup], BuiltStrategy]
    check: Callable[[Setup], object] = lambda setup: None  # raises what `build` would, without solving anything
    refine: Callable[[Any], Any] | None = None  # makes its `Operation` from the built one, which is only a first guess

    @property
    def options(self) -> tuple[str, ...]:
        """Its keys of `control`. They stand with the schema, which needs them to load a file."""
        return options_of_strategy(self.name)
