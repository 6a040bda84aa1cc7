"""Stores of heat and electricity."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from heatshift.scenario.base import Model, Name, Positive, Share, Size
from heatshift.scenario.one_of import OneOf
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


class OnCircuit(Model):
    circuit: Name | None = Field(
        None, description="The circuit that it stands on; on a cooling circuit it stores cold. Default: `main`."
    )


class IdealStore(OnCircuit, RatedStore):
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


Insulation = Annotated[Positive | Literal["polyurethane", "glasswool", "rockwool"], OneOf]


class WaterStore(OnCircuit, Store):
    volume_m3: Size = Field(description="The water that it holds.")
    shape: Literal["cylinder", "pit"] = Field(
        "cylinder", description="An upright cylinder, or a square pit with banks of 1 in 2 and an insulated lid."
    )
    height_m: float | None = Field(
        None,
        ge=0.01,
        le=200,
        description="Default: half a cylinder's diameter, or 0.4 of the cube root of a pit's volume.",
    )
    height_to_diameter: float | None = Field(None, ge=0.01, le=100, description="A cylinder's proportions.")
    insulation: Insulation = Field(0.05, description="The insulation's material, or its conductivity in W/mK.")
    insulation_m: float = Field(0.3, ge=0.001, le=10, description="The insulation's thickness.")
    u_w_m2k: float | None = Field(
        None, ge=0, le=1000, description="A U-value all round, in place of insulation and soil."
    )
    surroundings: Literal["indoors", "outdoors", "ground"] | None = Field(
        None, description="A room at 15 °C, the air, or the ground up to its lid. Default: outdoors; a pit, ground."
    )
    ambient_c: Series | None = Field(None, description="The temperature of the surroundings, in place of these.")
    tolerance_k: float = Field(
        5, ge=0.1, le=100, description="How far below the supply temperature its water still counts as useful heat."
    )
    reserve: float | None = Field(
        None,
        ge=0,
        le=0.9,
        description="The share of its useful heat that is kept to meet the demand or hold a peak. Default: 0.05 where "
        "there is a peak charge or an import limit, or the load exceeds the units' capacity, else 0.",
    )

    @model_validator(mode="after")
    def _says_each_thing_once(self) -> Self:
        if self.height_to_diameter and (self.height_m or self.shape == "pit"):
            raise ValueError("height_to_diameter is for a cylinder without height_m.\nLeave one of them out.")
        if self.u_w_m2k is not None and (self.insulation, self.insulation_m) != (0.05, 0.3):
            raise ValueError("u_w_m2k takes the place of the insulation.\nGive either it or the insulation.")
        if self.shape == "pit" and self.surroundings not in (None, "ground"):
            raise ValueError("A pit lies in the ground.\nLeave surroundings out, or use shape: cylinder.")
        return self


class TwoLayer(WaterStore):
    """A tank of hot water on top of cold, with a sharp boundary."""

    type: Literal["two_layer"] = "two_layer"
    nodes: int = Field(5, ge=1, le=200, description="The number of equal slices whose temperatures are reported.")


class Thermocline(WaterStore):
    """A tank of hot water on top of cold, with a mixed zone between them. Its lukewarm water preheats."""

    type: Literal["thermocline"] = "thermocline"
    nodes: int = Field(5, ge=1, le=200, description="The number of equal slices whose temperatures are reported.")
    thermocline_m: float | None = Field(
        None,
        ge=0.001,
        le=200,
        description="The mixed zone as the inlets make it, before conduction widens it. Default: a fifth of the "
        "height, and at most 2 m.",
    )


class MultiNode(WaterStore):
    """A tank of fully mixed layers of equal volume."""

    type: Literal["multi_node"] = "multi_node"
    nodes: int = Field(5, ge=1, le=200, description="The number of layers. More layers mix less, and so give more.")
    conductivity_w_mk: float = Field(0.65, ge=0, le=1000, description="Between the layers. Default: still water.")


AnyStore = Thermocline | IdealStore | TwoLayer | MultiNode | Battery  # the studio offers the first
