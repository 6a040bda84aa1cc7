"""The file of `heatshift stock`: a table of zones and their weather."""

from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from heatshift.errors import InputError
from heatshift.scenario.base import FilePath, Model, Name, Positive, Size, Year, as_list
from heatshift.scenario.demand import StockOptions
from heatshift.scenario.site import Period, Site
from heatshift.scenario.weather import Weather

PartOfAll = Annotated[float, Field(gt=0, le=1)]
Names = Annotated[tuple[Name, ...], BeforeValidator(as_list)]


class Calibration(Model):
    """How the consumption in the zone table is read."""

    year: Year | None = Field(None, description="The calendar year in which it was measured. Default: an average year.")
    efficiency: Positive = Field(1, le=5, description="Heat over consumption: 0.85 for metered gas, 1 for heat.")


class Country(Model):
    """The whole of which the zones are a sample. Without a figure of its own, one sector grows as the other does."""

    dwellings: Size | None = Field(None, description="The country's dwellings.")
    non_domestic_m2: float | None = Field(None, ge=0, description="The country's non-domestic floor area.")
    domestic_share: PartOfAll | None = Field(None, description="Or the zones' share of its domestic heat.")
    non_domestic_share: PartOfAll | None = Field(None, description="Or the zones' share of its non-domestic heat.")

    @model_validator(mode="after")
    def _one_figure_a_sector(self) -> Self:
        pairs = [(self.dwellings, self.domestic_share), (self.non_domestic_m2, self.non_domestic_share)]
        if any(None not in pair for pair in pairs) or all(pair == (None, None) for pair in pairs):
            raise ValueError(
                "The country needs a size, and at most one for each sector.\n"
                "Give dwellings or domestic_share, and non_domestic_m2 or non_domestic_share."
            )
        return self


class StockFile(StockOptions):
    """A building stock in zones."""

    format: Literal[1] = Field(1, description="The version of this file format.")
    name: Name = Field("Building stock", description="The title of the results.")
    site: Site = Field(default_factory=Site, description="The time zone, holidays and position.")
    period: Period = Field(default_factory=Period, description="Default: the span of the first station's weather.")
    weather: Weather | None = Field(None, description="The weather, if all zones share it.")
    stations: dict[Name, Weather] = Field({}, description="Or the weather of each station, by name.")
    zones: FilePath = Field(description="The table of zones, as a text file or workbook.")
    sheet: int | str | None = Field(None, description="The workbook's sheet, by name or zero-based index.")
    ignore_columns: Names = Field((), description="Columns of the table that are no input.")
    calibration: Calibration = Field(default_factory=Calibration, description="About the table's consumption.")
    densest_share: PartOfAll = Field(0.05, description="The share of zones that counts as the densest.")
    country: Country | None = Field(None, description="Extrapolates from the zones to a whole country.")
    sensitivity: bool = Field(True, description="Also vary set-point, heat loss and glazing.")
    hourly_zones: Names | None = Field(
        None, description="The zones whose hourly load is written, or `all`. Default: the densest, to a million values."
    )

    @model_validator(mode="after")
    def _one_kind_of_weather(self) -> Self:
        if (self.weather is None) == (not self.stations):
            remedy = "Give weather for all zones, or else stations and a column station in the table."
            raise InputError("The stock needs either weather or stations.", remedy, key="weather")
        if self.period.step_minutes not in (None, 60):
            raise InputError("The stock's results are hourly.", "Leave step_minutes out.", key="period.step_minutes")
        return self
