"""The weather at the site."""

from pydantic import Field

from heatshift.scenario.base import FilePath, Model
from heatshift.scenario.series import Series


class Weather(Model):
    file: FilePath | None = Field(None, description="A weather file that gives temperature, irradiance and wind.")
    reference_year: str | None = Field(None, description="A German test reference year (DWD), by its station.")
    air_c: Series | None = Field(None, description="Air temperature.")
