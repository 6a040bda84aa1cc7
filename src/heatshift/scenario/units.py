"""Units that make or dump heat or electricity, and the keys that they share."""

from itertools import pairwise
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, field_validator, model_validator

from heatshift.scenario.adjusted import Adjusted
from heatshift.scenario.base import Model, Money, Name, Positive, Share, Size, Time, as_list
from heatshift.scenario.economics import InService, Investment, Support
from heatshift.scenario.fuels import Fuelled
from heatshift.scenario.grid import Grid, PeakCharges
from heatshift.scenario.one_of import OneOf
from heatshift.scenario.series import Series

MOST_EFFICIENT = 1.3  # on the lower heating value, which condensing very wet fuel comes near
Points = tuple[tuple[float, float], ...]


class Component(InService):
    """Something that is built."""

    investment: Investment | None = Field(None, description="What it costs to build and keep.")


class Unit(Component):
    count: int = Field(1, ge=0, le=1000, description="The number of identical modules.")
    availability: Series = Field(1.0, description="The share of its capacity that it can give in each step.")
    outages: tuple[tuple[Time, Time], ...] = Field((), description="Pairs of start and end at which it is stopped.")
    variable_cost_per_mwh: Series = Field(0.0, description="Running cost besides fuel and electricity, on its output.")
    support: Support | None = Field(None, description="Operating support.")
    renewable_share: Share | None = Field(
        None,
        description="How much of its heat is renewable or waste heat. Default: 1 for heat pumps and solar, else 0.",
    )

    @field_validator("outages")
    @classmethod
    def _outages_in_order(cls, outages: tuple[tuple[Time, Time], ...]) -> tuple[tuple[Time, Time], ...]:
        for start, end in outages:
            if end.replace(tzinfo=None) <= start.replace(tzinfo=None):
                raise ValueError(f"The outage from {start} does not end after it starts.\nIts end is excluded.")
        return outages


class Switchable(Unit):
    """A unit that may have on/off rules, which hold for each module."""

    min_load: Share = Field(
        0, description="Its least output when on, as a share of what it can give; 1 is fixed speed."
    )
    start_cost: Money = Field(0, description="The cost of each start.")
    min_up_hours: Size = Field(0, description="The shortest run.")
    min_down_hours: Size = Field(0, description="The shortest stop.")
    fixed_mw: Series | None = Field(None, description="Output that is already sold; blank where it is free.")
    fixed_electricity_mw: Series | None = Field(
        None, description="In its place, the electricity that is already bought or sold for it."
    )


class Metered(Model):
    grid: Grid | None = Field(None, description="A meter of its own, with the site's keys as defaults.")


class OnCircuits(Model):
    circuit: Annotated[Annotated[tuple[Name, ...], Field(min_length=1)] | None, BeforeValidator(as_list)] = Field(
        None, description="The circuit that it serves, or several, which share its capacity. Default: `main`."
    )


class HeatUnit(OnCircuits, Switchable):
    capacity_mw: Size = Field(description="Heat output of one module.")
    ramp_per_hour: Positive | None = Field(
        None,
        le=12,  # the whole capacity in the shortest step
        description="The largest change of a module's output in an hour, as a share of its capacity: 0.5 is 50 %.",
    )


def _loads_in_order(curve: Points) -> Points:
    if any(not 0 < load <= 1 for load, _ in curve) or any(low[0] >= high[0] for low, high in pairwise(curve)):
        raise ValueError(
            "The loads do not rise from above 0 to at most 1.\nGive [load, factor] pairs, lowest load first."
        )
    if any(not 0 < factor <= 3 for _, factor in curve):
        raise ValueError("A factor is not above 0 and at most 3.\nGive it as a share, where 1 is the stated value.")
    return curve


def _input_rises(curve: Points) -> Points:
    for low, high in pairwise(curve):
        if high[0] / high[1] <= low[0] / low[1]:
            raise ValueError(
                f"It would take no more fuel or electricity at a load of {high[0]:g} than at {low[0]:g}.\n"
                "Check these two factors: load over factor must rise."
            )
    return curve


LoadCurve = Annotated[Points, Field(min_length=1, max_length=20), AfterValidator(_loads_in_order)]


class Converter(HeatUnit):
    """A unit that makes heat from fuel or electricity."""

    part_load: Annotated[LoadCurve, AfterValidator(_input_rises)] | None = Field(
        None,
        description="Pairs of a module's load, as a share of what it can give, and a factor on the efficiency or COP.",
    )


class Condensing(Adjusted):
    """The efficiency of a boiler that cools its flue gas against the network's return."""

    model: Literal["condensing"] = "condensing"
    moisture: float | None = Field(
        None, ge=0, le=0.6, description="For wood: the water's share of its wet mass. Default: natural gas."
    )
    approach_k: float = Field(5, ge=0, le=200, description="How much warmer than the return the flue gas leaves.")
    air_ratio: float | None = Field(
        None, ge=1, le=5, description="The air over that which the fuel needs. Default: 1.2 for gas, 1.5 for wood."
    )
    other_losses: float = Field(0.01, ge=0, le=0.5, description="The share of the fuel that is radiated or unburnt.")


class ElectricBoiler(Metered, Converter):
    """A resistance or electrode boiler."""

    type: Literal["electric_boiler"] = "electric_boiler"
    efficiency: Annotated[Series | Annotated[float, Field(gt=0, le=1)], OneOf] = Field(
        1.0, description="Heat over electricity."
    )


class Boiler(Fuelled, Converter):
    """A boiler that burns fuel."""

    type: Literal["boiler"] = "boiler"
    efficiency: Annotated[Series | Annotated[float, Field(gt=0, le=MOST_EFFICIENT)] | Condensing, OneOf] = Field(
        0.9, description="Heat over fuel at the lower heating value."
    )


class Chp(Metered, Fuelled, Converter):
    """Combined heat and power in a fixed ratio."""

    type: Literal["chp"] = "chp"
    efficiency: Annotated[Series | Annotated[float, Field(gt=0, le=MOST_EFFICIENT)], OneOf] = Field(
        description="Heat over fuel at the lower heating value."
    )
    electric_efficiency: float = Field(gt=0, le=0.7, description="Electricity over fuel at the lower heating value.")

    electric_part_load: LoadCurve | None = Field(
        None, description="Pairs of the load of heat and a factor on `electric_efficiency`."
    )

    @model_validator(mode="after")
    def _conserves_energy(self) -> Self:
        if isinstance(self.efficiency, float) and self.efficiency + self.electric_efficiency > MOST_EFFICIENT:
            raise ValueError(
                "Heat and electricity together are more than the fuel holds.\n"
                "Give efficiency as heat over fuel, not as the total efficiency."
            )
        return self


class HeatSupply(HeatUnit):
    """Bought or waste heat."""

    type: Literal["heat_supply"] = "heat_supply"
    price_per_mwh: Series = Field(0.0, description="The price of the heat.")
    co2_kg_mwh: Series = Field(0.0, description="CO2 per MWh of the heat.")
    peak_charge: PeakCharges = Field(None, description="A charge, or a list of them, on the highest heat taken.")
    flow_charge_per_m3: Series | None = Field(
        None, description="A charge on the water that carries the heat, from `network.supply_c` to `return_c`."
    )


class HeatDump(OnCircuits, Switchable):
    """A cooler that may waste heat."""

    type: Literal["heat_dump"] = "heat_dump"
    capacity_mw: Size | None = Field(None, description="The most heat that it can waste. Default: all that is made.")

    @model_validator(mode="after")
    def _min_load_needs_capacity(self) -> Self:
        if self.min_load and self.capacity_mw is None:
            raise ValueError("min_load is a share of the capacity, and there is none.\nGive capacity_mw.")
        return self


class Generator(Metered, Fuelled, Switchable):
    """An engine that makes electricity alone."""

    type: Literal["generator"] = "generator"
    capacity_mw: Size = Field(description="Electrical output of one module.")
    efficiency: Annotated[Series | Annotated[float, Field(gt=0, le=0.7)], OneOf] = Field(
        0.35, description="Electricity over fuel at the lower heating value."
    )
