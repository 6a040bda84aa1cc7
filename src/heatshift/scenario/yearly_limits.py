"""Limits on what a year may add up to."""

from typing import Annotated

from pydantic import Field

from heatshift.scenario.base import Model, Share, Size, Year
from heatshift.scenario.one_of import OneOf

# A number, or steps by year: each holds until the next, and none before the first.
SteppedShare = Annotated[Share | dict[Year, Share], OneOf]
SteppedSize = Annotated[Size | dict[Year, Size], OneOf]


class YearlyLimits(Model):
    """The dispatch keeps them, but never by leaving heat unmet. Each is a number, or steps such as `{2030: 0.3}`."""

    min_renewable_share: SteppedShare | None = Field(None, description="The least renewable share of a year's heat.")
    max_co2_t: SteppedSize | None = Field(None, description="The most CO2 of a year.")
