"""How the plant is run."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator
from pydantic.json_schema import SkipJsonSchema

from heatshift.scenario.base import Model, Positive, Share
from heatshift.scenario.forecast import Forecast
from heatshift.scenario.functions import Function
from heatshift.scenario.one_of import OneOf
from heatshift.scenario.series import Series

LEAST_UNMET_COST = 10_000  # per MWh, of `auto`
_SOLVING = ("solver", "time_limit_seconds")

# The keys that each strategy takes, besides those that hold for all.
OPTIONS: dict[str, tuple[str, ...]] = {
    "optimal": _SOLVING,
    "rolling": (*_SOLVING, "horizon_hours", "replan_hours", "forecast"),
    "merit_order": (),
    "fixed_order": ("on_below", "off_above", "order"),
    "trigger_price": ("trigger_price_per_mwh",),
    "surplus_hours": (),
    "priority": (),
    "three_mode": (),
    "three_mode_rolling": ("trigger_price_per_mwh", "forecast"),
    "collocation": _SOLVING,
}
OWN = "controller"  # the strategy of a user's function, which only Python can give
OWN_OPTIONS = ("controller", "horizon_hours", "replan_hours", "forecast")

StrategyName = Literal[
    "optimal",
    "rolling",
    "merit_order",
    "fixed_order",
    "trigger_price",
    "surplus_hours",
    "priority",
    "three_mode",
    "three_mode_rolling",
    "collocation",
    "controller",
]


def options_of_strategy(strategy: str) -> tuple[str, ...]:
    return OWN_OPTIONS if strategy == OWN else OPTIONS.get(strategy, ())


def foreign_options(strategy: str) -> set[str]:
    """The keys of `control` that only other strategies take."""
    return {key for keys in (*OPTIONS.values(), OWN_OPTIONS) for key in keys} - set(options_of_strategy(strategy))


class Control(Model):
    """A key that the strategy does not take is refused when the scenario is checked or run."""

    strategy: StrategyName = Field(
        "optimal", description="How the plant is run.", json_schema_extra={"enum": [*OPTIONS]}
    )
    controller: SkipJsonSchema[Function | None] = Field(
        None, description="Your own function, which gives the orders (in Python only). It sets the strategy."
    )
    unmet_cost_per_mwh: Annotated[Annotated[float, Field(gt=0, le=1e12)] | Literal["auto"], OneOf] = Field(
        LEAST_UNMET_COST,
        description="What optimisers count for heat not delivered. `auto` and 10000 are both raised where prices are "
        "higher, and a stated 10000 then gives a warning.",
    )
    unmet_cost_fixed: bool = Field(False, description="Holds `unmet_cost_per_mwh` as it is stated, even at 10000.")
    surplus: Series | None = Field(
        None, description="Above 0 in the hours of surplus electricity. Default: the market model's, or local surplus."
    )
    solver: Literal["auto", "convex", "commitment", "highs"] = Field(
        "auto", description="`auto` takes the fastest that covers the problem."
    )
    time_limit_seconds: Positive = Field(60, description="How long `highs` may search for on/off decisions, per plan.")
    prove: bool = Field(False, description="Work out how far the cost can be from the least, as `run --prove` does.")
    horizon_hours: Annotated[float, Field(gt=0, le=1e6)] = Field(120, description="How far each plan looks ahead.")
    replan_hours: Positive | None = Field(
        None, description="How often it plans. Default: 24, or a shorter horizon; for your own controller, each step."
    )
    forecast: Forecast = Field("perfect", description="What the controller believes about the future.")
    on_below: Share = Field(0.3, description="The thermostat starts charging below this share of the store.")
    off_above: Share = Field(0.95, description="The thermostat stops charging at this share of the store.")
    order: tuple[str, ...] | None = Field(
        None, description="Units in the order in which they run; the others follow. Default: by mean cost at full load."
    )
    trigger_price_per_mwh: float | None = Field(
        None, description="The store is charged below this price. Default: the best one is found."
    )

    @property
    def fixed_unmet_cost(self) -> float | None:
        """None where it is automatic. Release 1.0 wrote its default of 10000 into every filled scenario."""
        stated = float(self.unmet_cost_per_mwh)
        return stated if stated != LEAST_UNMET_COST or self.unmet_cost_fixed else None

    @property
    def states_unmet_cost(self) -> bool:
        return "unmet_cost_per_mwh" in self.model_fields_set

    def with_automatic_unmet_cost(self) -> "Control":
        stated = {name: value for name, value in self if name in self.model_fields_set}
        return Control.model_validate(stated | {"unmet_cost_per_mwh": "auto", "unmet_cost_fixed": False})

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.controller and "strategy" not in self.model_fields_set:
            vars(self)["strategy"] = OWN
            self.model_fields_set.add("strategy")
        if self.strategy == OWN and not self.controller:
            raise ValueError("The strategy controller needs a Python function.\nCall run(scenario, controller=...).")
        if self.replan_hours and self.replan_hours > self.horizon_hours:
            raise ValueError("replan_hours is longer than horizon_hours.\nPlan at least as far as the next plan.")
        if self.unmet_cost_per_mwh == "auto":  # the same as leaving it out, so that programs always find a number
            vars(self)["unmet_cost_per_mwh"] = LEAST_UNMET_COST
            self.model_fields_set.discard("unmet_cost_per_mwh")
        if self.unmet_cost_fixed and not self.states_unmet_cost:
            raise ValueError("unmet_cost_fixed has no value to hold.\nGive unmet_cost_per_mwh as a number.")
        if self.on_below >= self.off_above:
            raise ValueError("on_below is not below off_above.\nLeave a band between them.")
        return self
