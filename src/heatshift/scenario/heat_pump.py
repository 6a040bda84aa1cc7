"""The heat pump."""

from typing import Literal

from pydantic import Field

from heatshift.scenario.series import Series
from heatshift.scenario.units import HeatUnit, Metered


class HeatPump(Metered, HeatUnit):
    """An electric heat pump."""

    type: Literal["heat_pump"] = "heat_pump"
    cop: Series = Field(description="Heat over electricity.")
    max_price_per_mwh: float | None = Field(None, description="It stands still while the price is above this.")
    target_heat_share: float | None = Field(
        None, gt=0, le=1, description="Finds the lowest `max_price_per_mwh` at which it makes this share of the heat."
    )
