"""The circuit of a site that has waste heat of its own and buys the rest."""

from typing import Annotated, Self

from pydantic import Field, field_validator, model_validator

from heatshift.scenario.base import Model, Positive
from heatshift.scenario.network import HeatingCurve
from heatshift.scenario.one_of import OneOf
from heatshift.scenario.series import Series

WaterTemperature = Annotated[float, Field(gt=0, le=200)]
CoolingPoint = tuple[WaterTemperature, Annotated[float, Field(gt=0, le=150)]]


class Prosumer(Model):
    """Adds the prosumer's figures to any run. Its temperatures and flows are those that `collocation` must keep."""

    bought_heat: str | None = Field(
        None, description="The `heat_supply` unit that is bought. Default: the one with a peak charge, or the dearest."
    )
    waste_heat: str | None = Field(
        None, description="The `heat_supply` unit that feeds the return line. Default: the other one, if there is one."
    )
    min_supply_c: Annotated[Series | HeatingCurve, OneOf] | None = Field(
        None, description="The coldest supply that the buildings accept. Default: `network.supply_c`."
    )
    max_supply_c: WaterTemperature | None = Field(
        None, description="The hottest water from either heat exchanger. Default: 5 K above the hottest supply."
    )
    max_cooling_k: tuple[CoolingPoint, CoolingPoint] | None = Field(
        None,
        description="Two points of supply temperature and the most that the buildings then cool their water, on a "
        "straight line. Default: down to `network.return_c`.",
    )
    min_flow_kg_s: Positive | None = Field(
        None, description="The least flow through the buildings. Default: a twentieth of the most."
    )
    max_flow_kg_s: Positive | None = Field(
        None, description="The most flow through the buildings. Default: what the demand needs at the network's supply."
    )
    max_charge_flow_kg_s: Positive | None = Field(
        None, description="The most flow through the heat exchanger that charges the tank. Default: `max_flow_kg_s`."
    )
    max_lift_flow_kg_s: Positive | None = Field(
        None, description="The most flow through the heat exchanger that lifts the supply. Default: no limit."
    )
    max_tank_flow_kg_s: Positive | None = Field(
        None, description="The most return water that may pass through the tank. Default: no limit."
    )
    max_waste_flow_kg_s: Positive | None = Field(
        None, description="The most return water that may pass the source of waste heat. Default: no limit."
    )
    max_waste_c: WaterTemperature | None = Field(
        None, description="The hottest water that the waste heat can make. Default: `max_supply_c`."
    )
    ground_c: Series | None = Field(
        None,
        description="Around the pipes, whose loss is in proportion to the water's excess over it. Default: that of "
        "the `pipes` model, or 8.",
    )
    window_hours: float = Field(48, ge=1, le=8784, description="The time that each optimisation decides.")
    lookahead_hours: float = Field(24, ge=0, le=8784, description="How much further it looks.")
    max_iterations: int = Field(
        1000, ge=1, le=100_000, description="The solver's iterations before a window falls back to the linear plan."
    )

    @field_validator("max_cooling_k")
    @classmethod
    def _cooling_rises(cls, points: tuple[CoolingPoint, CoolingPoint] | None) -> tuple[CoolingPoint, ...] | None:
        if points is None:
            return None
        cool, hot = sorted(points)
        if cool[0] == hot[0] or hot[1] < cool[1]:
            raise ValueError(
                "The points need different supply temperatures, and the hotter supply cannot be cooled less.\n"
                "Write them as [[supply, cooling], [supply, cooling]], such as [[60, 15], [100, 43]]."
            )
        return cool, hot

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.min_flow_kg_s and self.max_flow_kg_s and self.min_flow_kg_s > self.max_flow_kg_s:
            raise ValueError("min_flow_kg_s is above max_flow_kg_s.\nSwap them.")
        if self.bought_heat and self.bought_heat == self.waste_heat:
            raise ValueError("bought_heat and waste_heat name the same unit.\nGive each a unit of its own.")
        return self
