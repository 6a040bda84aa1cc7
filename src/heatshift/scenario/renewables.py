"""Units that live on sun and wind, and may be curtailed."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from heatshift.scenario.base import FilePath, Model, Share, Size
from heatshift.scenario.one_of import OneOf
from heatshift.scenario.series import Series
from heatshift.scenario.units import Metered, OnCircuits, Switchable, Unit


def _refuse_beside_series(unit: Model, kind: type[Model]) -> None:
    """`capacity_factor` leaves a model's keys without effect."""
    shared = {*Unit.model_fields, *Metered.model_fields, "type", "capacity_mw", "capacity_factor"}
    own = {name: field.default for name, field in kind.model_fields.items() if name not in shared}
    if idle := [name for name, default in own.items() if getattr(unit, name) != default]:
        raise ValueError(
            f"capacity_factor is the whole output, so {', '.join(idle)} would have no effect.\nGive one or the other."
        )


class Tilted(Model):
    tilt: float | None = Field(
        None, ge=0, le=90, description="Degrees from the horizontal. Default: the weather file's plane, or else 35."
    )
    azimuth: float | None = Field(
        None,
        ge=0,
        le=360,
        description="Degrees clockwise from north, so south is 180. Default: the weather file's plane, or the equator.",
    )
    albedo: Share = Field(0.2, description="The share of light that the ground reflects.")


class Pv(Tilted, Metered, Unit):
    """A photovoltaic array."""

    type: Literal["pv"] = "pv"
    capacity_mw: Size | None = Field(None, description="Peak power. Default: that of `modules`.")
    capacity_factor: Series | None = Field(None, description="Measured output as a share of the capacity.")
    module: str | None = Field(None, description="From pvlib's CEC or Sandia database. Default: generic silicon.")
    modules: int | None = Field(None, ge=0, description="The number of these modules, in place of `capacity_mw`.")
    inverter: str | None = Field(None, description="From pvlib's CEC database. Default: a generic one.")
    inverter_efficiency: float = Field(0.96, ge=0.5, le=1, description="The generic inverter's nominal efficiency.")
    dc_ac_ratio: float = Field(1.1, ge=0.3, le=5, description="The modules' peak power over the inverters' rating.")
    losses: Share = Field(0.1, description="Dirt, shade, mismatch, wiring and ageing, before the inverter.")

    @model_validator(mode="after")
    def _says_each_thing_once(self) -> Self:
        if self.capacity_factor is not None:
            _refuse_beside_series(self, Pv)
        if (self.capacity_mw is None) == (self.modules is None) or (self.modules is not None and not self.module):
            raise ValueError("The array's size is missing or given twice.\nGive capacity_mw, or module and modules.")
        if self.inverter and self.inverter_efficiency != 0.96:
            raise ValueError("The database gives this inverter's efficiency.\nLeave inverter_efficiency out.")
        return self


class CurveFile(Model):
    """A table of wind speed in m/s, in its first column, and power, in its second."""

    file: FilePath = Field(description="The table. Power is in MW unless its column names a unit.")
    sheet: int | str | None = Field(None, description="The workbook's sheet, by name or zero-based index.")


class Wind(Metered, Unit):
    """A wind turbine."""

    type: Literal["wind"] = "wind"
    capacity_mw: Size | None = Field(None, description="Rated power, to which the curve is scaled. Default: its own.")
    capacity_factor: Series | None = Field(None, description="Measured output as a share of the capacity.")
    turbine: str | None = Field(None, description="From windpowerlib's database. Default: the curve of the E-82/2300.")
    power_curve: Annotated[tuple[tuple[Size, Size], ...] | CurveFile, OneOf] | None = Field(
        None, description="Your own turbine: pairs of wind speed in m/s and power in MW, or a file of them."
    )
    cut_out_m_s: float | None = Field(
        None, ge=10, le=60, description="The wind speed above which it stops. Default: where its curve ends."
    )
    hub_height_m: float = Field(100, ge=5, le=400, description="Height of the hub above the ground.")
    roughness_m: float = Field(0.1, gt=0, le=3, description="Roughness length: sea 0.0002, fields 0.1, forest 1.")
    correct_for_density: bool = Field(False, description="Correct the curve for the air's temperature and pressure.")
    elevation_m: float = Field(0, ge=-500, le=6000, description="The ground's height above the sea, for that pressure.")
    losses: Share = Field(0, description="Wakes, downtime and cables.")

    @model_validator(mode="after")
    def _says_each_thing_once(self) -> Self:
        if self.capacity_factor is not None:
            _refuse_beside_series(self, Wind)
        if self.elevation_m and not self.correct_for_density:
            raise ValueError("elevation_m matters only to the air's density.\nSet correct_for_density: true.")
        if self.turbine and self.power_curve is not None:
            raise ValueError("A turbine from the database has its own power curve.\nGive turbine or power_curve.")
        if self.capacity_mw is None and not self.turbine and self.power_curve is None:
            raise ValueError("The turbine's size is missing.\nGive capacity_mw, turbine or power_curve.")
        return self


class SolarThermal(Tilted, OnCircuits, Switchable):
    """A field of collectors that heats the return to the supply temperature. The defaults are large flat plates."""

    type: Literal["solar_thermal"] = "solar_thermal"
    area_m2: Size | None = Field(None, description="The collectors' area, of the kind that their figures are for.")
    capacity_mw: Size | None = Field(None, description="Nominal output at 0.7 kW/m², in place of the area.")
    peak_efficiency: Share = Field(0.78, description="Efficiency for a perpendicular beam with no heat loss (η0,b).")
    a1_w_m2k: Size = Field(2.5, description="Heat loss coefficient.")
    a2_w_m2k2: Size = Field(0.009, description="Its growth with the temperature.")
    beam_modifier_50: Share = Field(0.94, description="Incidence angle modifier at 50 degrees.")
    diffuse_modifier: float = Field(0.93, ge=0, le=2, description="Incidence angle modifier for diffuse light (Kd).")
    exchanger_k: float = Field(3, ge=0, le=50, description="How much hotter the fluid is than the network's water.")
    losses: Share = Field(0.05, description="Shade between rows, dirt and the field's pipes.")

    @model_validator(mode="after")
    def _has_one_size(self) -> Self:
        if (self.area_m2 is None) == (self.capacity_mw is None):
            raise ValueError("The field's size is missing or given twice.\nGive one of area_m2 and capacity_mw.")
        return self


Renewable = Pv | Wind | SolarThermal
