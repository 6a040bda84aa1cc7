"""What the network has to deliver."""

from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from heatshift.scenario.adjusted import Adjusted, Constant
from heatshift.scenario.base import FilePath, Model, Name, Positive, Share, Size, Time, as_list
from heatshift.scenario.buildings import MOST_BUILDINGS, SCHOOL_HOLIDAYS, AsKey, Building, Connected, MonthDay
from heatshift.scenario.files import FileSeries, PandasSeries
from heatshift.scenario.network import MeteredAt
from heatshift.scenario.one_of import OneOf
from heatshift.scenario.series import Series, TimeOfUse

Seed = Annotated[int, Field(ge=0)]
SetPoint = Annotated[float, Field(ge=5, le=30)]
Factor = Annotated[float, Field(ge=0, le=10)]
LossFactor = Annotated[float, Field(ge=0.01, le=10)]


class Part(Connected):
    """One of the loads that are added up to a demand."""

    name: Name | None = Field(None, min_length=1, description="The part's name in the demand report.")


class ConstantPart(Part, Constant):
    """A steady load, as a part of a demand."""


class FilePart(Part, FileSeries):
    """A measured load, as a part of a demand."""


class PandasPart(Part, PandasSeries):
    """A pandas Series, as a part of a demand."""


class TimeOfUsePart(Part, TimeOfUse):
    """A load by wall clock, as a part of a demand."""


class HeatModel(Part, Adjusted):
    """Heat demand from the weather."""

    annual_mwh: Size | None = Field(
        None,
        description="Heat in an average year, to which the model is scaled. Part of a year gets its season's part.",
    )

    @model_validator(mode="after")
    def _one_total(self) -> Self:
        if self.annual_mwh is not None and self.scale_to_mwh is not None:
            raise ValueError("annual_mwh and scale_to_mwh both set the yearly heat.\nKeep one of them.")
        return self


class Shape(HeatModel):
    """A model that has no size of its own."""

    @model_validator(mode="after")
    def _has_total(self) -> Self:
        if self.annual_mwh is None and self.scale_to_mwh is None:
            raise ValueError("The model needs a size.\nGive annual_mwh, the heat in an average year.")
        if self.annual_mwh is None and self.offset:
            raise ValueError("An offset needs a load of known size.\nGive annual_mwh in place of scale_to_mwh.")
        return self


class DegreeHours(Shape):
    """Space heating in proportion to how far the air is below a base temperature, and steady hot water."""

    model: Literal["degree_hours"] = "degree_hours"
    base_c: float = Field(15, ge=-10, le=35, description="The air temperature above which no space heating is needed.")
    hot_water_share: Share = Field(0.2, description="Hot water's share of the yearly heat.")
    lag_hours: float = Field(
        0, ge=0, le=500, description="The time constant with which the buildings follow the air temperature."
    )


class Town(Shape):
    """A whole town's network from the air temperature, as learned from measured networks with their pipe losses."""

    model: Literal["town"] = "town"


class Bdew(Shape):
    """A German standard heat load profile (BDEW)."""

    model: Literal["bdew"] = "bdew"
    building_type: Annotated[
        Literal["efh", "mfh", "ghd", "gko", "gha", "gmk", "gbd", "gga", "gbh", "gwa", "ggb", "gba", "gpd", "gmf"], AsKey
    ] = Field("mfh", description="BDEW's code: efh for houses, mfh for blocks of flats, ghd for commerce as a whole.")
    building_class: int | None = Field(
        None, ge=1, le=11, description="For efh and mfh: 1 to 10 from mostly old buildings to fewer. Default: 11, all."
    )
    windy: bool = Field(False, description="Use the profile for a windy site.")
    hot_water: bool = Field(True, description="Hot water is part of the load.")

    @model_validator(mode="after")
    def _class_is_residential(self) -> Self:
        if self.building_class and self.building_type not in ("efh", "mfh"):
            raise ValueError("Only efh and mfh have a building_class.\nLeave it out.")
        return self


class Fitted(HeatModel):
    """A load that is learned from measured load and air temperature, and predicted for the scenario's weather."""

    model: Literal["fitted"] = "fitted"
    heat_mw: Annotated[FileSeries | PandasSeries, OneOf] = Field(description="The measured load. It may have gaps.")
    air_c: Annotated[FileSeries | PandasSeries | None, OneOf] = Field(
        None, description="The air temperature measured with it. Default: `weather.air_c`."
    )
    start: Time | None = Field(None, description="Learn from this time on. Default: from the first measurement.")
    end: Time | None = Field(None, description="Learn up to this time, excluded. Default: to the last measurement.")
    keep_measured: bool = Field(False, description="Use the measurement where there is one, and fill only its gaps.")

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.start and self.end and self.end.replace(tzinfo=None) <= self.start.replace(tzinfo=None):
            raise ValueError("The time to learn from does not end after it starts.\nThe end is excluded.")
        return self


class Dwellings(Model):
    """Dwellings of one type, age and size."""

    type: Annotated[
        Literal[
            "detached",
            "semi_detached",
            "mid_terrace",
            "detached_bungalow",
            "semi_detached_bungalow",
            "ground_floor_flat",
            "mid_floor_flat",
            "top_floor_flat",
        ],
        AsKey,
    ] = Field(description="The built form.")
    age: Annotated[Literal["pre_1983", "1983_2002", "2003_2007", "post_2007", "post_2021"], AsKey] = Field(
        description="When they were built; also written 1983-2002."
    )
    count: Size = Field(description="How many there are.")
    bedrooms: int | None = Field(None, ge=1, le=8, description="Gives the floor area. Default: usual for the type.")
    floor_area_m2: float | None = Field(None, ge=10, le=2000, description="Of one dwelling, in place of bedrooms.")

    @model_validator(mode="before")
    @classmethod
    def _age_as_text(cls, values: Any) -> Any:
        """YAML reads 1983_2002 as one number."""
        if isinstance(values, dict) and values.get("age") in (1983_2002, 2003_2007):
            return values | {"age": "{}_{}".format(*divmod(values["age"], 10_000))}
        return values

    @model_validator(mode="after")
    def _one_size(self) -> Self:
        if self.bedrooms and self.floor_area_m2:
            raise ValueError("bedrooms and floor_area_m2 both give the size.\nKeep one of them.")
        return self


class PipeRun(Model):
    """A stretch of trench with a supply and a return pipe."""

    length_m: Size = Field(description="The length of the trench.")
    diameter_mm: float = Field(ge=5, le=2000, description="The outer diameter of each pipe, under its insulation.")
    insulation_mm: float = Field(35, ge=1, le=1000, description="The thickness of the insulation.")
    conductivity_w_mk: Positive = Field(0.027, le=1, description="The insulation's conductivity.")


class Scheme(HeatModel):
    """Buildings that are listed, among them homes."""

    loss_w_per_dwelling: float | None = Field(
        None,
        ge=0,
        le=5000,
        description="The steady loss of risers and heat interface units. It counts as network loss.",
    )
    diversity_dwellings: float | None = Field(
        None,
        ge=1,
        le=1e9,
        description="The dwellings over which heating is diversified. Default: all that are connected, in any part.",
    )

    @property
    def dwelling_count(self) -> float:
        raise NotImplementedError

    def without_losses(self) -> Self:
        return self.model_copy(update={"loss_w_per_dwelling": self.loss_w_per_dwelling and 0})


class BuildingSchedule(Scheme):
    """A schedule with a row for each building. Where its heat is not known, a benchmark for its use stands in."""

    model: Literal["buildings"] = "buildings"
    buildings: Annotated[tuple[Building, ...], BeforeValidator(as_list)] = Field(
        (), max_length=MOST_BUILDINGS, description="The rows."
    )
    file: FilePath | None = Field(None, description="Or a table of them, as a text file or workbook.")
    sheet: int | str | None = Field(None, description="The workbook's sheet, by name or zero-based index.")
    ignore_columns: Annotated[tuple[Name, ...], BeforeValidator(as_list)] = Field(
        (), description="Columns of the table that are no input."
    )
    boiler_efficiency: float = Field(0.85, ge=0.3, le=1.1, description="Turns a benchmark's fuel into heat.")
    school_holidays: tuple[tuple[MonthDay, MonthDay], ...] = Field(
        SCHOOL_HOLIDAYS,
        max_length=50,
        description="The first and last day of each, as month-day. Default: 13 weeks, as in England.",
    )

    @model_validator(mode="after")
    def _one_schedule(self) -> Self:
        if bool(self.buildings) == bool(self.file):
            raise ValueError("The model needs one schedule.\nGive either buildings or file.")
        if not self.file and (self.sheet is not None or self.ignore_columns):
            raise ValueError("sheet and ignore_columns are about a file.\nGive file, or leave them out.")
        if self.annual_mwh is not None or self.scale_to_mwh is not None:
            raise ValueError("A schedule has no total of its own.\nGive annual_mwh in its rows, or a factor on all.")
        return self

    @property
    def dwelling_count(self) -> float:
        """Of the rows that are given inline."""
        return sum(building.dwellings or 0 for building in self.buildings)


class Residential(Scheme):
    """A housing scheme from standard dwelling profiles (Lyden and Tuohy)."""

    model: Literal["residential"] = "residential"
    dwellings: Annotated[tuple[Dwellings, ...], BeforeValidator(as_list)] = Field(
        min_length=1, description="The dwellings, by type, age and bedrooms."
    )
    set_point_c: SetPoint = Field(20, description="The indoor temperature while the heating is on.")
    pipes: Annotated[tuple[PipeRun, ...], BeforeValidator(as_list)] = Field(
        (), description="The scheme's own pipes. Their loss is added to `annual_mwh`, and counts as network loss."
    )
    supply_c: float = Field(70, ge=0, le=200, description="The pipes' supply temperature.")
    return_c: float = Field(40, ge=0, le=200, description="The pipes' return temperature.")

    @property
    def dwelling_count(self) -> float:
        return sum(each.count for each in self.dwellings)

    def without_losses(self) -> Self:
        return super().without_losses().model_copy(update={"pipes": ()})


class HeaterSizing(Model):
    """Heaters that meet each archetype's own heat loss, after any retrofit."""

    design_air_c: float = Field(ge=-70, le=15, description="The air temperature at which they hold the set-point.")
    margin: float = Field(1.2, ge=0.5, le=10, description="Their rating over that loss.")


class StockOptions(Model):
    """How the buildings of a stock are heated, and what is changed about them."""

    archetypes_file: FilePath | None = Field(None, description="A table that changes archetypes or adds some.")
    schedules_file: FilePath | None = Field(None, description="A table that changes daily schedules or adds some.")
    set_point_c: SetPoint = Field(20, description="The mean set-point.")
    set_point_spread_k: float = Field(2.5, ge=0, le=10, description="Its standard deviation, cut off at 5 K.")
    heating: Literal["intermittent", "continuous"] = Field(
        "intermittent", description="By chance and occupancy, as in the thesis, or in every hour."
    )
    heater_sizing: HeaterSizing | None = Field(None, description="Sizes the heaters. Default: the archetypes' own.")
    heater_efficiency: float = Field(1, gt=0, le=1, description="The share of its rating that a heater can give.")
    diversity: Share = Field(0.8, description="Times occupancy, the chance that a building is heated in an hour.")
    firing_share: Share = Field(0.5, description="A further factor on that chance, for dwellings alone.")
    sunlit_share: Share = Field(1, description="The share of the glazing that is taken to face the noon sun.")
    samples: int = Field(500, ge=1, le=10_000, description="The buildings that are simulated for each archetype.")
    seed: Seed = Field(0, description="Seeds the draw of which buildings are heated when.")
    heat_loss_factor: Annotated[LossFactor | dict[str, LossFactor], OneOf] = Field(
        1, description="A retrofit: scales heat loss after calibration, for all or by archetype or group."
    )
    glazing_factor: Factor = Field(1, description="Scales the glazing's solar transmittance, after calibration.")
    hot_water_factor: Factor = Field(1, description="Scales hot water, after calibration.")
    set_point_change_k: float = Field(0, ge=-10, le=10, description="Added to every set-point, after calibration.")
    warming_k: float = Field(0, ge=-20, le=20, description="Added to the air temperature, after calibration.")

    @model_validator(mode="after")
    def _chance_needs_pauses(self) -> Self:
        if self.heating == "continuous" and (self.diversity, self.firing_share) != (0.8, 0.5):
            raise ValueError("diversity and firing_share have no effect on continuous heating.\nLeave them out.")
        return self


class Stock(StockOptions, HeatModel):
    """Dwellings and non-domestic buildings under an hourly thermal model (Siddiqui 2022, chapter 2)."""

    model: Literal["stock"] = "stock"
    dwellings: Annotated[Size | dict[str, Size], OneOf] = Field(
        0, description="A number in the default mix, or numbers by archetype or group."
    )
    non_domestic_m2: Annotated[Size | dict[str, Size], OneOf] = Field(
        0, description="Floor area by archetype, or a number that is shared out by the archetypes' `share`."
    )

    @model_validator(mode="after")
    def _has_buildings(self) -> Self:
        if not self.model_fields_set & {"dwellings", "non_domestic_m2"}:
            raise ValueError("The stock has no buildings.\nGive dwellings or non_domestic_m2.")
        return self

    def before_changes(self) -> Self:
        """The stock as it stands, to which `annual_mwh` refers."""
        changes = ("heat_loss_factor", "glazing_factor", "hot_water_factor", "set_point_change_k", "warming_k")
        return self.model_copy(update={key: StockOptions.model_fields[key].default for key in changes})


class StandardProfile(Part, Adjusted):
    """Electricity demand from a standard profile, with seeded variation."""

    model: Literal["standard_profile"] = "standard_profile"
    type: Annotated[Literal["residential", "commercial", "industrial", "community"], AsKey] = Field(
        "residential", description="Whose profile it is."
    )
    annual_mwh: Size | None = Field(None, description="Electricity in each calendar year.")
    floor_area_m2: Size | None = Field(None, description="Gives the yearly electricity, in place of `annual_mwh`.")
    kwh_per_m2: Size | None = Field(None, description="A year's electricity per floor area. Default: by type.")
    daily_variation: Share = Field(0.1, description="The standard deviation of a random factor on each day.")
    hourly_variation: Share = Field(0.1, description="The standard deviation of a random factor on each hour.")
    seed: Seed = Field(0, description="Seeds those factors.")

    @model_validator(mode="after")
    def _one_size(self) -> Self:
        if [self.annual_mwh, self.floor_area_m2, self.scale_to_mwh].count(None) != 2:
            raise ValueError("The profile needs exactly one size.\nGive annual_mwh or floor_area_m2.")
        if self.kwh_per_m2 is not None and self.floor_area_m2 is None:
            raise ValueError("kwh_per_m2 needs a floor area.\nGive floor_area_m2, or leave it out.")
        if self.scale_to_mwh is not None and self.offset:
            raise ValueError("An offset needs a load of known size.\nGive annual_mwh in place of scale_to_mwh.")
        return self


def _distinct_names(parts: tuple[Any, ...]) -> tuple[Any, ...]:
    if not parts:
        raise ValueError("The list is empty.\nGive at least one part.")
    names = [part.name for part in parts if isinstance(part, Part) and part.name]
    if twice := [name for name in names if names.count(name) > 1 or name in ("demand", "weather")]:
        raise ValueError(f"The name {twice[0]!r} is already in use.\nGive each part its own.")
    return parts


AnyHeatModel = Town | DegreeHours | Bdew | Fitted | BuildingSchedule | Residential | Stock
GivenPart = float | ConstantPart | FilePart | PandasPart | TimeOfUsePart
HeatParts = Annotated[tuple[Annotated[GivenPart | AnyHeatModel, OneOf], ...], AfterValidator(_distinct_names)]
ElectricityParts = Annotated[tuple[Annotated[GivenPart | StandardProfile, OneOf], ...], AfterValidator(_distinct_names)]
HeatSeries = Annotated[Series | AnyHeatModel | HeatParts, OneOf]


class Demand(Model):
    heat_mw: HeatSeries = Field(description="Heat demand: a series, a model, or a list of parts that are added.")
    includes_losses: bool = Field(
        False, description="The heat was metered at the plant, so it holds the network's loss."
    )
    metered_at: MeteredAt | None = Field(
        None, description="With `includes_losses`: keeps the heat delivered when the network's temperatures change."
    )
    electricity_mw: Annotated[Series | StandardProfile | ElectricityParts | None, OneOf] = Field(
        None, description="Other electricity demand behind the site's meter, in the same forms."
    )
