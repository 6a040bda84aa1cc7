"""Stores of heat and electricity."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from heatshift.scenario.base import OneOf, Share, Size
from heatshift.scenario.series import Series
from heatshift.scenario.units import Component


class Store(Component):
    initial: Annotated[Share | Literal["cyclic"], OneOf] = Field(
        0.0, description="How full it starts, as a share; `cyclic` ends the period where it began, at the best level."
    )
    max_charge_mw: Size | None = Field(None, description="The fastest charge. Default: no limit.")
    max_discharge_mw: Size | None = Field(None, description="The fastest discharge. Default: no limit.")
    target_level: Series | None = Field(
        None, description="The share of its capacity that `rolling` steers it to. Default, if seasonal: the optimum's."
    )


class RatedStore(Store):
    capacity_mwh: Size = Field(description="The energy that it holds when full.")
    loss_per_hour: float = Field(0, ge=0, lt=1, description="The share of its content that it loses each hour.")


class IdealStore(RatedStore):
    """A heat store without temperatures."""

    type: Literal["ideal"] = "ideal"


class Battery(RatedStore):
    """A battery behind the site's meter. Its rates are at its terminals."""

    type: Literal["battery"] = "battery"
    charge_efficiency: float = Field(0.95, gt=0, le=1, description="Energy stored over electricity taken.")
    discharge_efficiency: float = Field(0.95, gt=0, le=1, description="Electricity given over energy released.")
    min_level: Share = Field(0, description="The share of its capacity below which it is not discharged.")
    max_level: Share = Field(1, description="The share of its capacity above which it is not charged.")

    @model_validator(mode="after")
    def _levels_in_order(self) -> Self:
        if self.max_level < self.min_level:
            raise ValueError("max_level is below min_level.\nSwap them.")
        if self.initial != "cyclic" and self.initial > self.max_level:
            raise ValueError("initial is above max_level.\nLower initial, or raise max_level.")
        return self


AnyStore = IdealStore | Battery
