"""Units that live on sun and wind, and may be curtailed."""

from typing import Literal

from pydantic import Field

from heatshift.scenario.base import Size
from heatshift.scenario.series import Series
from heatshift.scenario.units import Metered, Unit


class Pv(Metered, Unit):
    """A photovoltaic array."""

    type: Literal["pv"] = "pv"
    capacity_mw: Size = Field(description="Peak power.")
    capacity_factor: Series = Field(description="Measured output as a share of the capacity.")


class Wind(Metered, Unit):
    """A wind turbine."""

    type: Literal["wind"] = "wind"
    capacity_mw: Size = Field(description="Rated power.")
    capacity_factor: Series = Field(description="Measured output as a share of the capacity.")


Renewable = Pv | Wind
