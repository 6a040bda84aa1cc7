"""Fuels, as units share them or state them for themselves."""

from typing import Literal, Self

from pydantic import Field, model_validator

from heatshift.scenario.base import Model, Positive
from heatshift.scenario.series import Series
from heatshift.scenario.yearly_limits import SteppedSize

# A unit's own key for each key of a fuel.
OWN_KEYS = {
    "price_per_mwh": "fuel_price_per_mwh",
    "co2_kg_mwh": "fuel_co2_kg_mwh",
    "basis": "fuel_basis",
    "higher_to_lower": "higher_to_lower",
    "kwh_per_kg": "fuel_kwh_per_kg",
}


class Fuel(Model):
    """A fuel that units name, so that one price moves them all."""

    price_per_mwh: Series = Field(description="Its price.")
    co2_kg_mwh: Series | None = Field(None, description="CO2 per MWh of it. Default: none is counted.")
    basis: Literal["lower", "higher"] = Field(
        "lower", description="The heating value on which its price and CO2 are stated."
    )
    higher_to_lower: float = Field(
        1.108, ge=1, le=3, description="Its higher over its lower heating value. Default: natural gas."
    )
    kwh_per_kg: Positive | None = Field(None, le=40, description="The lower heating value, to report its mass.")
    co2_price_per_t: Series = Field(0.0, description="The price of its CO2. A unit's own is paid on top.")


class Fuelled(Model):
    fuel: str | None = Field(None, description="One of `fuels`, in place of the unit's own keys for its fuel.")
    fuel_price_per_mwh: Series | None = Field(None, description="The price of fuel. Required without `fuel`.")
    fuel_co2_kg_mwh: Series | None = Field(None, description="CO2 per MWh of fuel. Default: none is counted.")
    fuel_basis: Literal["lower", "higher"] = Field(
        "lower", description="The heating value on which the fuel's price and CO2 are stated."
    )
    higher_to_lower: float = Field(
        1.108, ge=1, le=3, description="The fuel's higher over its lower heating value. Default: natural gas."
    )
    fuel_kwh_per_kg: Positive | None = Field(None, description="The lower heating value, to report the fuel's mass.")
    co2_price_per_t: Series = Field(0.0, description="The price of the fuel's CO2.")
    max_fuel_mwh_per_year: SteppedSize | None = Field(
        None, description="The most that all its modules burn, at the lower heating value: a number, or steps by year."
    )

    @model_validator(mode="after")
    def _one_fuel(self) -> Self:
        if self.fuel is None and self.fuel_price_per_mwh is None:
            raise ValueError("fuel_price_per_mwh is missing.\nGive it, or name one of the scenario's fuels with fuel.")
        for shared, own in OWN_KEYS.items() if self.fuel is not None else ():
            if own in self.model_fields_set and getattr(self, own) is not None:
                remedy = f"Remove it, and give fuels.{self.fuel}.{shared}."
                raise ValueError(f"{own} has no effect beside fuel.\n{remedy}")
        return self
