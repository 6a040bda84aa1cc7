"""What things cost to build, what support they get, and how costs are counted over a project's life."""

from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, field_validator, model_validator
from pydantic.json_schema import SkipJsonSchema

from heatshift.errors import suggest
from heatshift.finance.presets import PRESET_NAMES
from heatshift.scenario.adjusted import Constant
from heatshift.scenario.base import Changes, DocumentPath, Model, Money, Positive, Share, Year, as_list
from heatshift.scenario.financing import Finance, Rate
from heatshift.scenario.one_of import OneOf
from heatshift.scenario.series import Series


def _lifetime(years: float) -> float:
    if not 1 <= years <= 1000:
        raise ValueError(f"A lifetime of {years:g} years is not possible.\nGive the years that it lasts, 1 to 1000.")
    return years


def _no_energy(amount: float | Constant) -> float | Constant:
    if isinstance(amount, Constant) and amount.scale_to_mwh is not None:
        raise ValueError("scale_to_mwh applies only to a power.\nUse factor.")
    return amount


Yearly = Annotated[Money | Constant, OneOf, AfterValidator(_no_energy)]

# The sizes that a cost can follow, by the ending of their keys.
Measure = Literal["mw", "mwh", "m3", "m2"]


class PowerLaw(Model):
    """A cost with economies of scale: `cost * (size / at) ** exponent`."""

    cost: Money = Field(description="The whole cost at the size `at`.")
    at: Positive = Field(1, description="The size at which it is `cost`.")
    exponent: float = Field(description="Of the whole cost: 0.53 where the cost per unit of size falls as size^-0.47.")
    of: Measure | None = Field(
        None, description="The size that it follows. Default: the one that the component states."
    )

    @field_validator("exponent")
    @classmethod
    def _of_the_whole_cost(cls, exponent: float) -> float:
        if not 0 < exponent <= 2:
            remedy = "It is the exponent of the whole cost: add 1 to that of a cost per MW, MWh or m³."
            raise ValueError(f"An exponent of {exponent:g} is not above 0 and at most 2.\n{remedy}")
        return exponent


class Investment(Model):
    """The cost of one module, as the sum of its parts. Something of size 0 costs nothing."""

    preset: str | None = Field(None, description="Published costs, by name. The other keys replace its values.")
    exchange_rate: Positive | None = Field(
        None, description="What one unit of the preset's money is worth in the scenario's currency and price level."
    )
    fixed: Money | None = Field(None, description="The part that does not depend on size.")
    per_mw: Money | None = Field(
        None, description="Per MW of a unit's capacity, of a store's larger rate limit, or of the network's peak load."
    )
    per_mwh: Money | None = Field(
        None, description="Per MWh of a store's capacity, or of what the network delivers in its largest year."
    )
    per_m3: Money | None = Field(None, description="Per m³ of a tank.")
    per_m2: Money | None = Field(None, description="Per m² of a collector field.")
    power_law: PowerLaw | None = Field(None, description="A part with economies of scale.")
    factor: Money = Field(1, description="Multiplies the sum of these parts, as for a contingency.")
    upkeep_per_year: Money | None = Field(None, description="Fixed operation and maintenance.")
    upkeep_per_mw_year: Money | None = Field(None, description="Upkeep per MW, as for `per_mw`.")
    upkeep_per_mwh_year: Money | None = Field(None, description="Upkeep per MWh, as for `per_mwh`.")
    upkeep_per_m3_year: Money | None = Field(None, description="Upkeep per m³ of a tank.")
    upkeep_per_m2_year: Money | None = Field(None, description="Upkeep per m² of a collector field.")
    upkeep_share: Share = Field(0, description="Yearly upkeep as a share of the investment.")
    grant_share: Share = Field(0, description="The share of the first purchase that a grant pays.")
    grant: Money = Field(0, description="A fixed grant for the first purchase, on top of `grant_share`.")
    lifetime_years: Annotated[float, AfterValidator(_lifetime)] | None = Field(
        None, description="It is replaced after this time. Default: the project's years."
    )
    remaining_years: float | None = Field(
        None,
        ge=0,
        le=1000,
        description="It stands already, and costs only upkeep until it is replaced after this time.",
    )
    replacement_share: float = Field(1, ge=0, le=10, description="What a replacement costs, as a share of the first.")
    residual_value: float | None = Field(
        None, description="Its value at the project's end; negative for dismantling. Default: by its remaining life."
    )
    build_years: int = Field(
        1, ge=1, le=30, description="The first purchase is paid in equal parts at the ends of so many years before."
    )
    depreciation_years: Annotated[float, AfterValidator(_lifetime)] | None = Field(
        None, description="For `economics.finance`, it is written off in a straight line over these. Default: its life."
    )

    @field_validator("preset")
    @classmethod
    def _known_preset(cls, name: str | None) -> str | None:
        if name is not None and name not in PRESET_NAMES:
            raise ValueError(f"{name} is not a cost preset.\n{suggest(name, PRESET_NAMES)}")
        return name

    @model_validator(mode="after")
    def _every_key_has_its_effect(self) -> Self:
        if self.exchange_rate is not None and self.preset is None:
            raise ValueError("exchange_rate converts a preset, and there is none.\nGive preset, or use factor.")
        if self.remaining_years is not None and (self.grant or self.grant_share):
            raise ValueError("Plant that stands already gets no grant.\nRemove the grant, or remaining_years.")
        if self.remaining_years is not None and self.build_years > 1:
            raise ValueError("Plant that stands already is not built.\nRemove build_years, or remaining_years.")
        return self


class InService(Model):
    """Something that may serve in only some years."""

    from_year: Year | None = Field(None, description="Its first year in service.")
    until_year: Year | None = Field(None, description="Its last year in service.")

    @model_validator(mode="after")
    def _years_in_order(self) -> Self:
        if self.from_year and self.until_year and self.until_year < self.from_year:
            raise ValueError("until_year is before from_year.\nSwap them.")
        return self


class Item(InService, Investment):
    """An investment that is no unit or store: a building, the grid connection, planning, a phase of the network."""

    income_per_year: Money = Field(0, description="What it earns in each year in which it serves, such as a rent.")


class BewRate(Model):
    """Germany's BEW rate for a heat pump, in EUR per MWh of source heat, from the seasonal COP of each year."""

    model: Literal["bew"] = "bew"


class Support(Model):
    """A payment per MWh. Its caps limit each year's payment, and never the operation."""

    per_mwh: Annotated[Series | BewRate, OneOf] = Field(description="The payment, or `{model: bew}`.")
    of: Literal["heat", "source_heat", "electricity"] | None = Field(
        None,
        description="What it is paid on: the heat, a heat pump's heat less its electricity, or the electricity that "
        "the unit makes or takes. Default: the unit's heat, or its electricity if it makes no heat.",
    )
    years: int | None = Field(
        None, ge=0, description="How long it is paid, from the unit's from_year or the project's start."
    )
    min_scop: Positive | None = Field(None, description="Nothing is paid in a year with a lower seasonal COP.")
    max_share_of_electricity_cost: Share | None = Field(
        None, description="A year's payment is at most this share of what the unit's electricity cost, with fees."
    )
    electricity_cost: Literal["energy", "bill"] | None = Field(
        None,
        description="What that share is of: the price and fees, or also the unit's share of its meter's peak, standing "
        "and capacity charges. Default: energy, with a warning where it matters.",
    )
    full_load_hours_per_year: float | None = Field(
        None, ge=0, le=8784, description="It is paid for at most this many full load hours in a year."
    )
    full_load_hours: float | None = Field(
        None,
        ge=0,
        le=1e6,
        description="It is paid for at most this many full load hours from the first year that is run.",
    )
    only_positive_prices: bool = Field(False, description="It is paid only while the electricity price is above 0.")
    hours_counted: Literal["paid", "all"] | None = Field(
        None,
        description="Which hours use up the full load hours: those that are paid, or also those at prices of 0 "
        "and below. Default: paid, with a warning where it matters.",
    )

    @property
    def has_caps(self) -> bool:
        caps = self.min_scop, self.max_share_of_electricity_cost, self.full_load_hours_per_year, self.full_load_hours
        return any(cap is not None for cap in caps)

    @model_validator(mode="after")
    def _readings_have_their_caps(self) -> Self:
        if self.electricity_cost and self.max_share_of_electricity_cost is None:
            raise ValueError("electricity_cost has no cap to apply to.\nGive max_share_of_electricity_cost.")
        uncapped = self.full_load_hours_per_year is None and self.full_load_hours is None
        if self.hours_counted and (uncapped or not self.only_positive_prices):
            raise ValueError("hours_counted has no effect.\nGive full_load_hours_per_year and only_positive_prices.")
        return self


class HeatTariff(Model):
    """What the customers pay. Each key takes a number or `{value, by_year}`."""

    per_mwh: Yearly = Field(0.0, description="The price of heat delivered.")
    per_year: Yearly = Field(0.0, description="Standing charges of all customers together.")
    per_connection: Yearly = Field(0.0, description="The yearly standing charge of one connection.")
    connection_fee: Yearly = Field(0.0, description="Paid once for each connection, in its first year.")
    connections: Yearly | None = Field(None, description="The number of connections.")

    @model_validator(mode="after")
    def _connections_are_counted(self) -> Self:
        if (self.per_connection or self.connection_fee) and self.connections is None:
            raise ValueError("A charge per connection needs their number.\nGive connections.")
        return self


class ReferenceChanges(Model):
    """The alternative, as changes to this scenario. All that they leave alone is shared, and moves on both sides."""

    changes: Changes = Field(description="By dotted key, as for `--set`; null removes a unit or store.")
    name: str = Field("the reference", description="What results call it.")
    scenario: SkipJsonSchema[Changes | None] = None  # the keys of a `Scenario` that was given in Python

    @field_validator("changes")
    @classmethod
    def _on_the_same_terms(cls, changes: dict[str, Any]) -> dict[str, Any]:
        for key in changes:
            section, name, *_ = *key.split("."), ""
            if section == "currency" or (section == "economics" and name not in ("items", "investment_factor")):
                cause = f"{key} cannot differ, since the reference is appraised on the project's terms."
                raise ValueError(f"{cause}\nRemove it. Of economics, only items and investment_factor may change.")
        return changes


class Economics(Model):
    discount_rate: Annotated[Rate | dict[Annotated[int, Field(ge=0)], Rate], OneOf] = Field(
        0.05, description="0.05 is 5 % a year. `{0: 0.035, 30: 0.03}` changes it after so many years."
    )
    years: int = Field(20, ge=1, le=100, description="The project's length.")
    start_year: Year | None = Field(None, description="Its first year of operation. Default: the period's.")
    run_years: Annotated[tuple[Year, ...] | None, BeforeValidator(as_list)] = Field(
        None,
        description="Operate these years, the first, the last and those on both sides of a change of plant, "
        "connections, support or limits, and interpolate the rest. Default: every year that differs.",
    )
    method: Literal["annuity", "cash_flow"] = Field(
        "annuity", description="Which levelised cost is the headline and is split into parts. Both are reported."
    )
    rates: Literal["real", "nominal"] | None = Field(
        None, description="Whether the discount rate includes inflation. Default: real, or nominal with `inflation`."
    )
    inflation: Rate = Field(0, description="Raises every payment by this share each year, from the project's start.")
    investment_factor: Money = Field(1, description="Multiplies every investment, to test the estimates.")
    items: dict[str, Item] = Field({}, description="Investments that are no unit or store, by name.")
    cost_of: Annotated[tuple[str, ...], BeforeValidator(as_list)] = Field(
        (), description="Units, stores and items whose own levelised cost is also given, per MWh that these units make."
    )
    tariff: HeatTariff | None = Field(None, description="A heat tariff, against which NPV, IRR and payback are given.")
    reference: Annotated[DocumentPath | ReferenceChanges, OneOf] | None = Field(
        None, description="The alternative: a scenario file, or `{changes}`. It has this project's years and rates."
    )
    co2_value_per_t: Yearly | None = Field(
        None, description="What society gains by a tonne avoided against the reference. It gives the social NPV."
    )
    cooling_price_per_mwh: Yearly | None = Field(
        None, description="What the cooling that is delivered earns. It is taken off the cost of the heat."
    )
    finance: Finance | None = Field(None, description="Loans and tax.")

    @property
    def discount_rates(self) -> dict[int, float]:
        """From each project year on, in order."""
        rate = self.discount_rate
        return dict(sorted(rate.items())) if isinstance(rate, dict) else {0: rate}

    @field_validator("discount_rate")
    @classmethod
    def _from_the_start(cls, rate: float | dict[int, float]) -> float | dict[int, float]:
        if isinstance(rate, dict) and (0 not in rate or max(rate) > 1000):
            remedy = "Count the years from the project's start, such as {0: 0.035, 30: 0.03}."
            raise ValueError(f"The rates do not begin at year 0, or are given by calendar year.\n{remedy}")
        return rate

    @model_validator(mode="after")
    def _every_key_has_its_effect(self) -> Self:
        if self.finance is not None and self.tariff is None:
            raise ValueError("finance needs the income from heat.\nGive tariff, such as {per_mwh: 90}.")
        if self.co2_value_per_t is not None and self.reference is None:
            raise ValueError("co2_value_per_t values the CO2 avoided against a reference.\nGive reference.")
        return self

    @model_validator(mode="after")
    def _real_rates_have_no_inflation(self) -> Self:
        if self.rates == "real" and self.inflation:
            raise ValueError("Real rates leave inflation out.\nRemove inflation, or set rates: nominal.")
        return self
