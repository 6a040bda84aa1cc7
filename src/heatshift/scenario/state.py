"""The state file of `heatshift plan`: what the plant holds and remembers at one time."""

from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from heatshift.scenario.base import Model, Size, Time, as_list


class StoreState(Model):
    level_mwh: Size | None = Field(None, description="The useful energy in the store.")
    water: tuple[float, ...] | None = Field(
        None,
        description="In its place, for a tank: each node's temperature from the top, or the hot and the cold layer's "
        "and the hot share, and then a thermocline's share of the height. For a heat pump's source: each layer's "
        "temperature and its share of the volume, in turn.",
    )

    @model_validator(mode="after")
    def _says_it_once(self) -> Self:
        if (self.level_mwh is None) == (self.water is None):
            raise ValueError("The store's content is missing or given twice.\nGive level_mwh, or water for a tank.")
        return self


class ModuleState(Model):
    running: bool = Field(description="Whether the module is on.")
    for_hours: Size = Field(1e6, description="How long it has been so. Default: long enough to switch.")
    output_mw: Size | None = Field(None, description="For a ramp: its output now. Default: the first step is free.")


class PeakState(Model):
    paid_mw: Size = Field(description="The highest power so far in the billing period.")
    until: Time | None = Field(None, description="When that billing period ends. Default: after this plan.")


class SoldReserve(Model):
    start: Time = Field(description="When it begins.")
    end: Time = Field(description="When it ends.")
    mw: Size = Field(description="What is to be held in that time; 0 where the market has closed without a sale.")


class PlantState(Model):
    """The plant at the start of a plan."""

    format: Literal[1] = Field(1, description="The version of this file format.")
    time: Time | None = Field(None, description="The time for which it holds.")
    stores: dict[str, StoreState] = Field({}, description="Every store, by name.")
    units: dict[str, Annotated[tuple[ModuleState, ...], BeforeValidator(as_list)]] = Field(
        {}, description="Each module of the units that have on/off rules. Default: off."
    )
    peaks: dict[str, PeakState] = Field({}, description="Each peak charge, by its key. Default: nothing is paid yet.")
    reserves: dict[str, Annotated[tuple[SoldReserve, ...], Field(max_length=10_000), BeforeValidator(as_list)]] = Field(
        {}, description="What is already sold of each product. Default: all steps are still to be offered."
    )
