"""A connection to the electricity grid and its tariff."""

from typing import Annotated, Literal

from pydantic import BeforeValidator, Field

from heatshift.scenario.adjusted import Constant
from heatshift.scenario.base import LARGEST, Model, Money, Positive, Size, as_list
from heatshift.scenario.market import MarketPrice
from heatshift.scenario.one_of import OneOf
from heatshift.scenario.series import Series, Window


class PeakCharge(Model):
    """A charge on the highest power in each billing period. Part of a period is charged pro rata."""

    per_mw: Series = Field(description="The charge for one billing period; of a series, its mean in that period.")
    every: Literal["year", "month"] = Field("year", description="Twelve months from the start, or a calendar month.")
    during: Annotated[tuple[Window, ...] | None, BeforeValidator(as_list)] = Field(
        None, min_length=1, description="One window, or a list of them, outside which the power does not count."
    )
    interval_minutes: int | None = Field(
        None, ge=1, description="The time over which the meter averages. Default: 15 on the grid, 60 for heat."
    )
    target_mw: Size | None = Field(
        None, description="The peak that strategies without full foresight work to. Default: that of the optimum."
    )


Price = Annotated[Series | MarketPrice, OneOf]
YearlyCharge = Annotated[Money | Constant | None, OneOf]
PeakCharges = Annotated[tuple[PeakCharge, ...] | None, BeforeValidator(as_list)]


class Grid(Model):
    """On a unit, this gives it a meter of its own; keys that it leaves out are the site's."""

    price_per_mwh: Price | None = Field(None, description="The price of electricity before fees.")
    import_fee_per_mwh: Annotated[Series | dict[str, Series] | None, OneOf] = Field(
        None, description="Added to the price on import: one fee, or named fees that the bill itemises."
    )
    export_price_per_mwh: Price | None = Field(None, description="What export earns. Default: the price.")
    import_limit_mw: Series | None = Field(None, description="The most that can be imported; 0 is an island.")
    export_limit_mw: Series | None = Field(None, description="The most that can be exported. Default: 0 on an island.")
    co2_kg_mwh: Series | None = Field(None, description="CO2 of imported electricity. Export earns no credit.")
    peak_charge: PeakCharges = Field(None, description="A charge, or a list of them, on the highest import.")
    standing_charge_per_year: YearlyCharge = Field(None, description="A fixed charge for the meter.")
    capacity_charge_per_mw_year: YearlyCharge = Field(None, description="A charge on the size of the connection.")
    connection_mw: Size | None = Field(
        None,
        description="The size that the capacity charge is on. Default: the electrical rating of all that is behind "
        "the meter, at most the import limit.",
    )
    excess_charge_per_mw_month: YearlyCharge = Field(
        None, description="A charge on each calendar month's highest import above `connection_mw`."
    )
    max_bid_price_per_mwh: Positive | None = Field(
        None,
        le=LARGEST,
        description="The exchange's highest price, at which the bids of `plan` end. Default: 4,000, times ten until no "
        "price of the scenario is above it.",
    )
