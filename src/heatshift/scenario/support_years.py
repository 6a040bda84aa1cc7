"""A series that is known for a few years and interpolated between them."""

from typing import Annotated, Literal

from pydantic import Field

from heatshift.scenario.adjusted import Adjusted
from heatshift.scenario.base import Year
from heatshift.scenario.files import FileSeries, PandasSeries
from heatshift.scenario.one_of import OneOf


class SupportYears(Adjusted):
    """Step by step between the series of a few years, such as the climates of 2020 and 2040; held outside them."""

    model: Literal["support_years"] = "support_years"
    years: dict[Year, Annotated[float | FileSeries | PandasSeries, OneOf]] = Field(
        min_length=1, description="A number or a series for each year. Series are laid on the period by date."
    )
