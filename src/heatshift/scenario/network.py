"""The heat network between plant and buildings."""

from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, field_validator, model_validator

from heatshift.scenario.adjusted import Adjusted
from heatshift.scenario.base import Model, Positive, Share, Size, as_list
from heatshift.scenario.economics import Investment
from heatshift.scenario.one_of import OneOf
from heatshift.scenario.series import Series
from heatshift.scenario.sources import Celsius, Ground, SourceSeries

Points = tuple[tuple[Celsius, Celsius], ...]


class HeatingCurve(Adjusted):
    """A temperature that follows the air."""

    model: Literal["heating_curve"] = "heating_curve"
    points: Points = Field(
        min_length=2, description="Pairs of air and water temperature, joined by straight lines and level beyond."
    )
    air: Literal["hourly", "daily_mean"] = Field("hourly", description="The air temperature that it follows.")

    @field_validator("points")
    @classmethod
    def _one_value_each(cls, points: Points) -> Points:
        if len(dict(points)) < len(points):
            raise ValueError("Two points have the same air temperature.\nGive each as [air, water].")
        if all(air > water for air, water in points):
            raise ValueError("The air is hotter than the water in every point.\nGive each as [air, water].")
        return points


class LinearInLoad(Adjusted):
    """A return temperature that rises with the heat demand."""

    model: Literal["linear_in_load"] = "linear_in_load"
    no_load_c: Celsius = Field(15, description="At no demand.")
    peak_load_c: Celsius = Field(50, description="At and above `peak_mw`.")
    peak_mw: Positive | None = Field(None, description="Default: the period's highest demand.")


class ShareOfLoad(Adjusted):
    """In proportion to the heat that is delivered in each step."""

    model: Literal["share_of_load"] = "share_of_load"
    share: Share = Field(description="Of the heat delivered to the buildings.")


class ConstantLoss(Adjusted):
    """The same in every step."""

    model: Literal["constant"] = "constant"
    share: Share = Field(description="Of the mean heat delivered to the buildings.")


class Pipe(Model):
    length_m: Size = Field(description="Length of trench, which holds a supply and a return pipe.")
    u_w_mk: float = Field(
        ge=0, le=20, description="Both pipes' loss per metre of trench and kelvin of their mean above the ground."
    )


class Pipes(Adjusted):
    """The loss of buried pipes, at the mean of the supply and return temperatures."""

    model: Literal["pipes"] = "pipes"
    pipes: Annotated[tuple[Pipe, ...], BeforeValidator(as_list)] = Field(min_length=1, description="Each kind of pipe.")
    ground_c: SourceSeries = Field(
        default_factory=lambda: Ground(depth_m=1), description="The ground around them. Default: `ground` at 1 m."
    )


class Hydraulic(Adjusted):
    """Pumps that move the network's water against friction which grows with the square of the flow."""

    model: Literal["hydraulic"] = "hydraulic"
    peak_bar: float = Field(6, gt=0, le=100, description="The pumps' pressure rise at the design flow.")
    design_flow_m3_h: Positive | None = Field(
        None, le=1e9, description="Set it so that variants keep the same pipes. Default: the period's highest flow."
    )
    min_bar: Size = Field(1, description="Their pressure rise at no flow.")
    efficiency: float = Field(0.75, gt=0, le=1, description="Of pump and motor.")

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.peak_bar < self.min_bar:
            raise ValueError("peak_bar is below min_bar.\nRaise it, or lower min_bar.")
        return self


class MeteredAt(Model):
    """The network's temperatures while its load was measured."""

    supply_c: Annotated[Series | HeatingCurve, OneOf] = Field(description="The water leaving the plant.")
    return_c: Annotated[Series | HeatingCurve | LinearInLoad, OneOf] = Field(description="The water coming back.")


class Network(Model):
    supply_c: Annotated[Series | HeatingCurve, OneOf] | None = Field(None, description="The water leaving the plant.")
    return_c: Annotated[Series | HeatingCurve | LinearInLoad, OneOf] | None = Field(
        None, description="The water coming back."
    )
    loss_mw: Annotated[Series | ShareOfLoad | ConstantLoss | Pipes, OneOf] | None = Field(
        None, description="Heat lost from the pipes. It does not grow with the demand's `by_year`. Default: none."
    )
    pumping_mw: Annotated[Series | ShareOfLoad | Hydraulic, OneOf] | None = Field(
        None, description="The pumps' electricity, at the site's meter. Default: none."
    )
    investment: Investment | None = Field(None, description="What the network costs.")
