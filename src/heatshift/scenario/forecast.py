"""What the controller believes about the future."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from heatshift.scenario.base import Model, Share, Size
from heatshift.scenario.demand import HeatSeries
from heatshift.scenario.one_of import OneOf
from heatshift.scenario.series import Series
from heatshift.scenario.weather import Weather

Method = Literal["perfect", "persistence", "error"]
PriceMethod = Literal["perfect", "day_ahead", "persistence", "error"]

_ERRORS = {
    "price_error_per_mwh": "price",
    "demand_error": "demand",
    "air_error_k": "weather",
    "sun_wind_error": "weather",
}


class Forecasts(Model):
    """A forecast for each quantity. An error's size is its standard deviation a day ahead."""

    price: Annotated[PriceMethod | Series, OneOf] = Field("perfect", description="A method, or your own forecast.")
    demand: Annotated[Method | HeatSeries | None, OneOf] = Field(
        None, description="A method, or your own forecast of `demand.heat_mw`. Default: it follows the weather's."
    )
    weather: Annotated[Method | Weather, OneOf] = Field("perfect", description="A method, or your own forecast.")
    price_error_per_mwh: Size = Field(15, description="The size of the price's `error`.")
    demand_error: Share = Field(0.08, description="The size of the demand's `error`, as a share of it.")
    air_error_k: float = Field(1.5, ge=0, le=5, description="The size of the air temperature's `error`.")
    sun_wind_error: Share = Field(0.2, description="The size of the `error` in what sun and wind give, as a share.")
    seed: int = Field(0, ge=0, description="Seeds the errors.")

    @model_validator(mode="after")
    def _errors_are_used(self) -> Self:
        for size, quantity in _ERRORS.items():
            if getattr(self, size) != type(self).model_fields[size].default and getattr(self, quantity) != "error":
                raise ValueError(f"{size} has no effect on this forecast of the {quantity}.\nSet {quantity}: error.")
        return self


Forecast = Annotated[PriceMethod | Forecasts, OneOf]


def spelled_out(forecast: str | Forecasts) -> Forecasts:
    """`day_ahead` is for the price alone; the other names are for every quantity."""
    if isinstance(forecast, Forecasts):
        return forecast
    others = "perfect" if forecast == "day_ahead" else forecast
    return Forecasts.model_validate({"price": forecast, "demand": others, "weather": others})
