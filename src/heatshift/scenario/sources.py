"""Where a heat pump takes its heat from."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from heatshift.scenario.adjusted import Adjusted
from heatshift.scenario.base import Model
from heatshift.scenario.files import FileSeries, PandasSeries
from heatshift.scenario.one_of import OneOf
from heatshift.scenario.series import Series

Celsius = Annotated[float, Field(ge=-90, le=200)]
Record = Annotated[FileSeries | PandasSeries, OneOf]


class Air(Adjusted):
    """The weather's air temperature."""

    model: Literal["air"] = "air"


class Ground(Adjusted):
    """Undisturbed ground, which follows the air's yearly swing damped and late."""

    model: Literal["ground"] = "ground"
    depth_m: float = Field(
        3, ge=0, le=500, description="Depth below the surface. The default is that of Siddiqui (2022)."
    )
    diffusivity_m2_s: float = Field(
        1e-6, ge=1e-8, le=1e-4, description="The soil's thermal diffusivity. The default is assumed."
    )
    mean_c: Celsius | None = Field(None, description="The surface's yearly mean. Default: fitted to the air.")
    amplitude_k: float | None = Field(None, ge=0, le=50, description="Half its yearly swing. Default: fitted.")
    coldest_day: float | None = Field(None, ge=0, le=366, description="Its coldest day of the year. Default: fitted.")


class RiverRecord(Model):
    """Air and water temperatures of the same days, which need not lie in the period."""

    air_c: Record = Field(description="The air temperature near the river.")
    water_c: Record = Field(description="The river's temperature, on at least 180 days.")


class River(Adjusted):
    """A river that follows a weighted mean of the last two weeks' air. The defaults are the Swiss lowland Mentue."""

    model: Literal["river"] = "river"
    slope: float | None = Field(None, ge=0, le=2, description="Kelvin of water for each of air. Default: 0.825.")
    offset_c: Celsius | None = Field(None, description="The water's temperature after air of 0 °C. Default: 1.41.")
    floor_c: Celsius | None = Field(None, description="The lowest that the water gets. Default: 0.41.")
    memory_days: float | None = Field(
        None, ge=0.1, le=1000, description="The days in which the air's weight falls by the factor e. Default: 2.14."
    )
    fit_to: RiverRecord | None = Field(None, description="Measurements of your own river, which give all four.")

    @model_validator(mode="after")
    def _fitted_or_stated(self) -> Self:
        if self.fit_to and (self.slope, self.offset_c, self.floor_c, self.memory_days) != (None,) * 4:
            raise ValueError("fit_to finds slope, offset_c, floor_c and memory_days.\nGive either it or them.")
        if self.slope is not None and self.offset and self.offset_c is None:
            raise ValueError(
                "offset would be added on top of the default river's own offset.\n"
                "For the line through your river's temperatures, write offset_c."
            )
        return self


SourceSeries = Annotated[Series | Air | Ground | River, OneOf]
