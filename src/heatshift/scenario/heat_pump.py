"""The heat pump and the models of its COP."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, field_validator, model_validator

from heatshift.scenario.base import FilePath, Model, Name
from heatshift.scenario.functions import Function
from heatshift.scenario.one_of import OneOf
from heatshift.scenario.series import Series
from heatshift.scenario.sources import Celsius, SourceSeries
from heatshift.scenario.units import Converter, Metered


class RatedAt(Model):
    """The temperatures of a rating."""

    source_c: Celsius = Field(description="The source's temperature as it enters.")
    supply_c: Celsius = Field(description="The heated water as it leaves.")
    return_c: Celsius | None = Field(None, description="The water as it enters. Default: the network's mean return.")

    @model_validator(mode="after")
    def _has_lift(self) -> Self:
        if self.supply_c <= self.source_c or (self.return_c is not None and self.supply_c <= self.return_c):
            raise ValueError("supply_c is not above source_c and return_c.\nCheck that they are not swapped.")
        return self


class RatedCop(RatedAt):
    """A COP that the maker states."""

    cop: float = Field(gt=1, le=20, description="The COP at these temperatures.")


class CopModel(Model):
    factor: float = Field(1, gt=0, le=3, description="Multiplies the model's COP, as for auxiliary power or ageing.")


class Carnot(CopModel):
    """A share of the Carnot COP."""

    model: Literal["carnot"] = "carnot"
    efficiency: float | None = Field(
        None,
        gt=0,
        le=1,
        description="The share. Default: an assumed 0.5 on the supply, and Siddiqui's 0.65 on the logarithmic mean.",
    )
    sink: Literal["supply", "log_mean"] = Field(
        "supply", description="The hot side: the supply temperature, or the water's logarithmic mean in the condenser."
    )
    approach_k: float = Field(
        5,
        gt=0,
        le=30,
        description="For `log_mean`: how much hotter than the supply it condenses. The default is Siddiqui's.",
    )

    @model_validator(mode="after")
    def _approach_has_effect(self) -> Self:
        if self.sink == "supply" and self.approach_k != 5:
            raise ValueError("approach_k applies only to sink: log_mean.\nSet that, or leave approach_k out.")
        return self


class Lorenz(CopModel):
    """A share of the Lorenz COP, which counts the temperature glide of source and water."""

    model: Literal["lorenz"] = "lorenz"
    efficiency: float | None = Field(
        None, gt=0, le=1, description="The share. Default: from `rated`, or else an assumed 0.5."
    )
    rated: RatedCop | None = Field(None, description="One rated point, to which the efficiency is fitted.")
    source_cooling_k: float = Field(
        3, ge=0, le=60, description="How much the heat pump cools its source. The default is assumed."
    )

    @model_validator(mode="after")
    def _stated_or_fitted(self) -> Self:
        if self.efficiency and self.rated:
            raise ValueError("rated gives the efficiency.\nGive one of efficiency and rated.")
        return self


class AirRegression(CopModel):
    """A survey of household air source heat pumps, for lifts of 15 to 60 K."""

    model: Literal["air_regression"] = "air_regression"


class WaterRegression(CopModel):
    """A survey of household ground source heat pumps, for lifts of 20 to 60 K."""

    model: Literal["water_regression"] = "water_regression"


class CopTable(CopModel):
    """COP and maximum output, fitted to a manufacturer's table with a row for each operating point."""

    model: Literal["table"] = "table"
    file: FilePath = Field(description="The table.")
    sheet: int | str | None = Field(None, description="The workbook's sheet, by name or zero-based index.")
    source_column: str | None = Field(None, description="Default: the one named source, air, ambient or brine.")
    supply_column: str | None = Field(None, description="Default: the one named supply, flow or sink.")
    cop_column: str | None = Field(None, description="Default: the one named COP, or else heat over electricity.")
    heat_column: str | None = Field(None, description="Maximum output. Default: the one named heat, duty or capacity.")
    return_c: Celsius | None = Field(
        None, description="The return at which the table holds. Its COP is then corrected by the Lorenz ratio."
    )


class TwoStageAmmonia(CopModel):
    """A large two-stage ammonia heat pump. Either shift alone matches the offer in Trabert et al. (2021)."""

    model: Literal["two_stage_ammonia"] = "two_stage_ammonia"
    lift_shift_k: float = Field(0, ge=-30, le=30, description="Taken off the temperature lift; 12.8 in the paper.")
    cop_shift: float = Field(0, ge=-1, le=2, description="Added to the COP; 0.37 in the paper.")


class CopFunction(CopModel):
    """Your own function of any of `source_c`, `supply_c` and `return_c`, which are arrays (in Python only)."""

    model: Literal["function"] = "function"
    function: Function


class Defrost(Model):
    """For an air source whose COP data leaves defrosting out. `defrost: true` takes Lyden and Tuohy's defaults."""

    penalty: float = Field(0.15, ge=0, lt=1, description="The share of the COP that is lost.")
    below_c: Celsius = Field(5, description="The source temperature below which it is lost.")
    lowers_output: bool = Field(False, description="The same share is lost of the output.")


Cop = Annotated[
    Series | Carnot | Lorenz | AirRegression | WaterRegression | CopTable | TwoStageAmmonia | CopFunction, OneOf
]


class HeatPump(Metered, Converter):
    """An electric heat pump."""

    type: Literal["heat_pump"] = "heat_pump"
    cop: Cop = Field(description="Heat over electricity: a number, a series, or a model of the temperatures.")
    source: Name | None = Field(None, description="The circuit or tank that it cools, in place of `source_c`.")
    source_c: SourceSeries | None = Field(None, description="The source's temperature. Default: the air.")
    min_source_c: Celsius | None = Field(
        None, description="It stands still while the source is colder. A tank is cooled to this."
    )
    max_source_mw: Series | None = Field(None, description="The most heat that the source gives to all modules.")
    max_supply_c: Celsius | None = Field(
        None, description="The hottest water that it makes. Above this it preheats, and other units make the rest."
    )
    rated_at: RatedAt | None = Field(
        None,
        description="Where `capacity_mw` holds. Elsewhere the output follows the table, or else the COP at a fixed "
        "electrical input. Default: a constant output.",
    )
    max_output_share: float | None = Field(
        None, gt=0, le=10, description="With `rated_at`: the most that it gives, as a share of `capacity_mw`."
    )
    defrost: Defrost | None = Field(None, description="A loss of COP in cold air. Default: none.")
    max_price_per_mwh: float | None = Field(None, description="It stands still while the price is above this.")
    target_heat_share: float | None = Field(
        None, gt=0, le=1, description="Finds the lowest `max_price_per_mwh` at which it makes this share of the heat."
    )

    @field_validator("cop", "source_c", mode="before")
    @classmethod
    def _model_by_name(cls, value: Any) -> Any:
        named = isinstance(value, str) and value.isidentifier() and value.lower() not in ("nan", "inf")
        return {"model": value.lower()} if named else value

    @field_validator("defrost", mode="before")
    @classmethod
    def _defrost_on_or_off(cls, value: Any) -> Any:
        return {} if value is True else None if value is False else value

    @model_validator(mode="after")
    def _has_one_source(self) -> Self:
        if self.source is not None and (self.source_c is not None or self.defrost):
            raise ValueError("source gives the source's temperature.\nLeave source_c and defrost out.")
        return self

    @model_validator(mode="after")
    def _rating_has_a_cop(self) -> Self:
        if self.max_output_share and not self.rated_at:
            raise ValueError("max_output_share has no effect on a constant output.\nGive rated_at, or leave it out.")
        if self.rated_at and not isinstance(self.cop, CopModel | float):
            raise ValueError(
                "rated_at needs the COP at its temperatures, which a series does not give.\n"
                "Use a COP model, or let availability vary the output."
            )
        return self
