"""The market file: a power system, what it costs, and how its hours are priced."""

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from heatshift.errors import InputError, suggest
from heatshift.scenario.base import Model, Name, Positive, Share, Size
from heatshift.scenario.control import Control
from heatshift.scenario.demand import HeatSeries
from heatshift.scenario.economics import Money, Rate
from heatshift.scenario.heat_pump import Carnot, Cop, CopModel
from heatshift.scenario.market_presets import CURRENCY, SCENARIOS, overlaid
from heatshift.scenario.names import as_key
from heatshift.scenario.network import HeatingCurve, LinearInLoad
from heatshift.scenario.one_of import OneOf
from heatshift.scenario.series import Series
from heatshift.scenario.site import Period, Site
from heatshift.scenario.sources import SourceSeries
from heatshift.scenario.weather import Weather

Price = Annotated[float, Field(ge=-1e9, le=1e9)]
Energy = Annotated[float, Field(ge=0, le=1e12)]
Fraction = Annotated[float, Field(gt=0, le=1)]
Loss = Annotated[float, Field(ge=0, lt=1)]

# Assumed: the inverse of a day's road traffic, so most at night and least in the rush hours.
CHARGING_PROFILE = (8, 8, 8, 8, 7.5, 7, 5, 2.5, 1.5, 2.5, 3, 3, 3, 3, 2.5, 2, 1.5, 1.5, 2.5, 4, 5.5, 6.5, 7, 7.5)


class Capital(Model):
    """Keys that are left out have the technology's default."""

    lifetime_years: float | None = Field(None, ge=1, le=1000, description="The years over which it is paid off.")


class CapitalPerMw(Capital):
    per_mw: Money | None = Field(None, description="Investment per MW.")
    upkeep_per_mw_year: Money | None = Field(None, description="Fixed operation and maintenance.")


class CapitalPerMwh(Capital):
    per_mwh: Money | None = Field(None, description="Investment per MWh.")
    upkeep_per_mwh_year: Money | None = Field(None, description="Fixed operation and maintenance.")


class RenewableFleet(Model):
    """All the generators of one kind."""

    capacity_mw: Size = Field(description="Installed capacity.")
    capacity_factor: Series = Field(description="Output over capacity before curtailment, 0 to 1.")
    capacity_factor_exponent: float = Field(
        1,
        gt=0,
        le=10,
        description="Every capacity factor is raised to this power; below 1 it stands for larger rotors.",
    )
    technology: Literal["offshore_wind", "onshore_wind", "solar"] | None = Field(
        None, description="Whose default costs it has. Default: by its name."
    )
    variable_cost_per_mwh: Price | None = Field(None, description="Default: the technology's.")
    curtailment_cost_per_mwh: Price = Field(0, description="What it loses when curtailed, such as support.")
    investment: CapitalPerMw = Field(
        default_factory=CapitalPerMw, description="Only that of `pricing.incremental` enters the prices."
    )


class GridStorage(Model):
    """All electricity storage as one."""

    capacity_mwh: Size = Field(description="What it can deliver when full.")
    power_mw: Size | None = Field(None, description="The limit on charging and on discharging. Default: none.")
    efficiency: Fraction = Field(0.9, description="Of the round trip. The loss is taken on charging.")
    initial: Share = Field(0, description="The share that is full at the start.")
    variable_cost_per_mwh: Price | None = Field(None, description="Per MWh discharged. Default: a battery's.")
    investment: CapitalPerMwh = Field(default_factory=CapitalPerMwh, description="Default: a battery's.")


class DispatchablePlant(Model):
    """What meets the demand that is left. It has no capacity: the result says how much is needed."""

    variable_cost_per_mwh: Price | None = Field(None, description="Fuel, carbon and wear. Default: a gas plant's.")
    co2_kg_mwh: Size = Field(337, description="Per MWh of electricity. The default is gas at 60 % efficiency.")
    outage_rate: Loss = Field(0, description="The share of its capacity that is out of order at the peak.")
    investment: CapitalPerMw = Field(
        default_factory=CapitalPerMw, description="Default: the upkeep of a gas plant that is paid for."
    )


class PricingRules(Model):
    incremental: Name | None = Field(
        None, description="The renewable whose fixed cost sets the charge price. Default: that with most output."
    )
    charge: Literal["uniform", "by_availability", "floored"] = Field(
        "uniform",
        description="One charge price a year; one that rises as the incremental renewable's output falls; or one that "
        "is at least that renewable's variable cost, with the dear hours lowered until it breaks even.",
    )
    discharge: Literal["full_cycles", "break_even"] = Field(
        "full_cycles",
        description="Full cycles bear the storage's whole fixed cost, or only what its other trade does not cover.",
    )
    dispatch: Literal["variable_cost", "above_discharge", "flexibility"] = Field(
        "variable_cost",
        description="Dispatch hours cost the plant's variable cost, at least the dearest discharge, or exactly that.",
    )
    negative_charge_price: bool = Field(
        True, description="If false, it is at least 0, and the incremental renewable may earn more than its fixed cost."
    )
    peak_share: Fraction = Field(0.027, description="The share of dispatch hours that bears the plant's fixed cost.")
    recover_over: Literal["year", "period"] = Field(
        "year", description="Fixed costs are recovered in each twelve months from the start, or over the whole period."
    )


class ElectricVehicles(Model):
    annual_mwh: Energy = Field(description="Their electricity per year.")
    profile: tuple[Size, ...] = Field(
        CHARGING_PROFILE, min_length=24, max_length=24, description="A weight for each hour of the day, in site time."
    )

    @model_validator(mode="after")
    def _charges(self) -> Self:
        if not any(self.profile):
            raise ValueError("Every weight of the profile is 0.\nGive the hours in which vehicles charge a weight.")
        return self


class ConsumerHeatPumps(Model):
    """Air source heat pumps in buildings."""

    heat_mw: HeatSeries = Field(description="Their heat: a series, or any heat demand model.")
    carnot_efficiency: Fraction = Field(0.4, description="Their share of the Carnot COP.")
    supply_c: float = Field(50, ge=20, le=100, description="The temperature that they supply.")
    cop: Series | None = Field(None, description="Their COP, in place of `carnot_efficiency` and `supply_c`.")

    @model_validator(mode="after")
    def _one_cop(self) -> Self:
        if self.cop is not None and (self.carnot_efficiency, self.supply_c) != (0.4, 50):
            raise ValueError("cop leaves carnot_efficiency and supply_c without effect.\nRemove it, or them.")
        return self


class SeasonalLoss(Model):
    """Winter is December to February, or June to August where `site.latitude` is negative."""

    winter: Loss = Field(description="The share that is lost.")
    spring: Loss = Field(description="The share that is lost.")
    summer: Loss = Field(description="The share that is lost.")
    autumn: Loss = Field(description="The share that is lost.")


class GridLosses(Model):
    """As shares of the load. `demand_mw` and the vehicles are taken to include theirs."""

    distribution: Annotated[Loss | SeasonalLoss, OneOf] = Field(0, description="Borne by consumer heat pumps.")
    transmission: Annotated[Loss | SeasonalLoss, OneOf] = Field(
        0, description="Borne by consumer heat pumps, heat networks and the consumer price."
    )


class SecurityOfSupply(Model):
    dispatchable_share: Share = Field(0.02, description="The most that may be dispatched of any year's demand.")


class ConsumerPrice(Model):
    """What a large consumer pays per MWh. Charges per MW or per year belong in the scenario's `grid`."""

    peak_hours: float = Field(
        10, ge=0, le=8760, description="This many hours of highest demand cost the year's highest price."
    )
    fees_per_mwh: dict[Name, Series] = Field({}, description="Named fees, such as distribution bands and a margin.")


class NetworkInvestments(Model):
    network: CapitalPerMwh = Field(default_factory=CapitalPerMwh, description="Per MWh delivered in a year.")
    heat_pump: CapitalPerMw = Field(default_factory=CapitalPerMw, description="Per MW of heat.")
    store: CapitalPerMwh = Field(default_factory=CapitalPerMwh, description="Per MWh of nominal capacity.")


class HeatNetworks(Model):
    """Networks with large heat pumps and heat stores, in place of a share of the consumer heat pumps."""

    share: Share = Field(0.1, description="The share of the heat of `heat_pumps` that moves to networks.")
    cop: Cop = Field(
        default_factory=lambda: Carnot(sink="log_mean"),
        description="Of their heat pumps, as in a scenario. Default: `carnot` on the condenser's logarithmic mean.",
    )
    source_c: SourceSeries | None = Field(
        None, description="For a COP model. Default: the ground; the air for `air_regression`."
    )
    supply_c: Annotated[Series | HeatingCurve, OneOf] = Field(70, description="For a COP model.")
    return_c: Annotated[Series | HeatingCurve | LinearInLoad, OneOf] = Field(
        default_factory=LinearInLoad, description="For a COP model. Default: `linear_in_load`."
    )
    loss_share: Loss = Field(0.12, description="Heat lost from the pipes, as a share of the heat delivered.")
    capacity_share: float = Field(1, ge=1, le=100, description="The heat pumps' capacity over the peak load.")
    store_share: Share = Field(0.013, description="The stores' nominal capacity over a year's delivered heat.")
    usable_share: Fraction = Field(1, description="The share of that capacity that winter's temperatures leave usable.")
    loss_per_hour: Loss = Field(0, description="The share of their contents that the stores lose.")
    control: Control = Field(default_factory=Control, description="How they run when they follow prices.")
    investment: NetworkInvestments = Field(default_factory=NetworkInvestments, description="What they cost to build.")

    @model_validator(mode="after")
    def _every_key_has_its_effect(self) -> Self:
        if not isinstance(self.cop, CopModel) and (self.source_c, self.supply_c, self.return_c) != (
            None,
            70,
            LinearInLoad(),
        ):
            raise ValueError(
                "Temperatures matter only to a COP model.\nRemove source_c, supply_c and return_c, or cop."
            )
        if isinstance(self.return_c, LinearInLoad) and self.return_c.peak_mw:
            raise ValueError("return_c.peak_mw has no meaning for many networks.\nRemove it.")
        return self


Preset = Literal["two_degrees", "community_renewables", "consumer_transformation", "net_zero"]


class Market(Model):
    """A power system of baseload, renewables, storage and dispatchable plant (Siddiqui 2022, chapter 3 and 5.2)."""

    format: Literal[1] = Field(1, description="The version of this file format.")
    name: Name = Field("Market", description="The title of the results.")
    preset: Annotated[Preset | None, BeforeValidator(as_key)] = Field(
        None, description="A published scenario for Britain, without its series. Other keys replace its values."
    )
    currency: str = Field(
        CURRENCY,
        min_length=1,
        max_length=8,
        description="Of all money. Left out, it is that of a scenario that uses it.",
    )
    exchange_rate: Positive | None = Field(
        None, description="What a pound of 2020 is worth in `currency`. It converts the default costs only."
    )
    discount_rate: Rate = Field(0.05, description="Turns investments into yearly costs.")
    site: Site = Field(default_factory=Site, description="The clock, and the place for heat demand models.")
    period: Period = Field(default_factory=Period, description="Default: the span and step of `demand_mw`.")
    weather: Weather = Field(default_factory=Weather, description="The weather for `heat_pumps` and `heat_networks`.")
    demand_mw: Series = Field(description="Electricity demand, without the vehicles and heat pumps below.")
    demand_factor: float = Field(1, ge=0, le=1000, description="Multiplies `demand_mw`, after `demand_mwh_per_year`.")
    demand_mwh_per_year: Energy | None = Field(None, description="Each year of `demand_mw` is scaled to this.")
    electric_vehicles: ElectricVehicles | None = Field(None, description="Demand for charging.")
    heat_pumps: dict[Name, ConsumerHeatPumps] = Field({}, description="Consumer heat pumps, by name.")
    losses: GridLosses = Field(default_factory=GridLosses, description="Losses in the electricity networks.")
    baseload_mw: Series = Field(0, description="Generation that does not follow demand and never sets the price.")
    renewables: dict[Name, RenewableFleet] = Field(min_length=1, description="The renewables, by name.")
    storage: GridStorage | None = Field(None, description="Electricity storage.")
    dispatchable: DispatchablePlant = Field(default_factory=DispatchablePlant, description="The last resort.")
    multiplier: float = Field(1, ge=0, le=1000, description="Multiplies the renewables and the storage.")
    security_of_supply: SecurityOfSupply | None = Field(None, description="Finds the least multiplier that meets it.")
    pricing: PricingRules = Field(default_factory=PricingRules, description="How hours are priced.")
    consumer_price: ConsumerPrice | None = Field(None, description="Adds the price at a large consumer's meter.")
    heat_networks: HeatNetworks | None = Field(None, description="Adds the study of what heat networks change.")

    @model_validator(mode="before")
    @classmethod
    def _over_the_preset(cls, keys: Any) -> Any:
        name = as_key(keys.get("preset")) if isinstance(keys, dict) else None
        return overlaid(SCENARIOS[name][1], keys) if isinstance(name, str) and name in SCENARIOS else keys

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if (name := self.pricing.incremental) is not None and name not in self.renewables:
            raise InputError(f"{name} is not a renewable.", suggest(name, self.renewables), key="pricing.incremental")
        if self.security_of_supply and self.multiplier != 1:
            raise InputError("security_of_supply finds the multiplier itself.", "Remove one of them.", key="multiplier")
        if self.preset and self.currency != CURRENCY:
            remedy = "Remove currency. A scenario converts the prices with `factor`."
            raise InputError(f"The preset {self.preset} is in {CURRENCY}.", remedy, key="currency")
        remedy = "Add, for example, heat_pumps: {homes: {heat_mw: {model: degree_hours, annual_mwh: 362000000}}}."
        if self.preset in ("consumer_transformation", "net_zero") and not self.heat_pumps:
            raise InputError(f"The demand of {self.preset} lacks its heating.", remedy, key="preset")
        if self.heat_networks and not self.heat_pumps:
            raise InputError("Networks replace consumer heat pumps, and there are none.", remedy, key="heat_networks")
        if not self.heat_pumps and self.losses.distribution:
            raise InputError("Only consumer heat pumps bear this loss.", remedy, key="losses.distribution")
        if self.losses.transmission and not (self.heat_pumps or self.consumer_price):
            cause = "Only heat pumps and the consumer price bear this loss, and there is neither."
            raise InputError(cause, "Add consumer_price: {}, or remove it.", key="losses.transmission")
        return self
