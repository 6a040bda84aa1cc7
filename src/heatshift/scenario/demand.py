"""What the network has to deliver."""

from typing import Annotated, Literal

from pydantic import Field

from heatshift.scenario.adjusted import Adjusted
from heatshift.scenario.base import Model, OneOf, Share, Size
from heatshift.scenario.series import Series


class DegreeHours(Adjusted):
    """Space heating in proportion to how far the air is below a base temperature, and steady hot water."""

    model: Literal["degree_hours"] = "degree_hours"
    annual_mwh: Size = Field(description="Heat per year.")
    base_c: float = Field(15, description="The air temperature above which no space heating is needed.")
    hot_water_share: Share = Field(0.2, description="Hot water's share of the yearly heat.")


HeatSeries = Annotated[Series | DegreeHours, OneOf]


class Demand(Model):
    heat_mw: HeatSeries = Field(description="Heat demand.")
    includes_losses: bool = Field(
        False, description="The heat was metered at the plant, so it holds the network's loss."
    )
    electricity_mw: Series | None = Field(None, description="Other electricity demand behind the site's meter.")
