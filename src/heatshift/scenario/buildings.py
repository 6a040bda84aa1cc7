"""The rows of a building schedule."""

import datetime as dt
from typing import Annotated, Any, Literal, Self, get_args

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from heatshift.scenario.base import Model, Name, Size, Year
from heatshift.scenario.names import as_key

AsKey = BeforeValidator(as_key)


HomeUse = Literal["flat", "house", "new_flat", "new_house"]
OtherUse = Literal[
    "office",
    "retail",
    "restaurant",
    "hotel",
    "cultural",
    "pool",
    "dry_sports",
    "school",
    "university",
    "clinic",
    "hospital",
    "care_home",
]
HOME_USES = get_args(HomeUse)
USES = (*HOME_USES, *get_args(OtherUse))
DWELLING_M2 = (10, 2000)
MOST_BUILDINGS = 100_000  # rows of a schedule
_OTHER_NAMES = {"new_build_flat": "new_flat", "new_build_house": "new_house", "swimming_pool": "pool"}


def use_named(name: Any) -> Any:
    """A use as people write it, such as `New-build flats`. What is no use comes back as it is."""
    key = as_key(name)
    spellings = (_OTHER_NAMES.get(word, word) for word in (key, key.removesuffix("s"))) if isinstance(key, str) else ()
    return next((use for use in spellings if use in USES), name)


def _month_day(text: str) -> str:
    try:
        return f"{dt.datetime.strptime(f'2000-{text}', '%Y-%m-%d'):%m-%d}"
    except ValueError:
        raise ValueError(f"{text} is not a month and a day.\nWrite 22 July as 07-22.") from None


MonthDay = Annotated[str, AfterValidator(_month_day)]
# Thirteen weeks, as in England.
SCHOOL_HOLIDAYS = (
    ("12-20", "01-02"),
    ("02-15", "02-21"),
    ("04-01", "04-14"),
    ("05-27", "06-02"),
    ("07-23", "09-02"),
    ("10-26", "11-01"),
)


class Connected(Model):
    """What draws heat in some of a project's years."""

    from_year: Year | None = Field(None, description="The first year in which it is connected.")
    until_year: Year | None = Field(None, description="The last year in which it is connected.")

    @model_validator(mode="after")
    def _years_in_order(self) -> Self:
        if self.from_year and self.until_year and self.until_year < self.from_year:
            raise ValueError("until_year is before from_year.\nGive the first and the last year of the connection.")
        return self


class Building(Connected):
    """A building, or several that are alike. One with two uses takes a row for each."""

    name: Name | None = Field(None, min_length=1, description="Its name in the demand report.")
    use: Annotated[Literal[HomeUse, OtherUse], BeforeValidator(use_named)] = Field(description="What it is used for.")
    floor_area_m2: Size | None = Field(None, description="The gross internal area; for homes, of all of them together.")
    dwellings: Size | None = Field(None, description="How many homes it has.")
    annual_mwh: Size | None = Field(None, description="Its known heat (not fuel) in an average year. Default: by use.")
    kwh_per_m2: Size | None = Field(None, description="Or its heat in an average year per floor area.")

    @model_validator(mode="after")
    def _has_a_size(self) -> Self:
        if self.annual_mwh is not None and self.kwh_per_m2 is not None:
            raise ValueError("annual_mwh and kwh_per_m2 both set the yearly heat.\nKeep one of them.")
        if self.kwh_per_m2 is not None and not self.floor_area_m2:
            raise ValueError("kwh_per_m2 needs a floor area.\nGive floor_area_m2.")
        if self.use not in HOME_USES:
            if self.dwellings:
                raise ValueError(f"The use {self.use} has no dwellings.\nGive the homes a row of their own.")
            if not self.floor_area_m2 and self.annual_mwh is None:
                raise ValueError("The building has no size.\nGive floor_area_m2 or annual_mwh.")
        elif not self.dwellings:
            raise ValueError("Homes need their number, which sets their diversity.\nGive dwellings.")
        elif self.floor_area_m2 and not DWELLING_M2[0] <= self.floor_area_m2 / self.dwellings <= DWELLING_M2[1]:
            raise ValueError(
                f"Each dwelling would have {self.floor_area_m2 / self.dwellings:,.3g} m².\n"
                "Give floor_area_m2 for all of the row's dwellings together."
            )
        return self

    @property
    def known_mwh(self) -> float | None:
        return self.annual_mwh if self.kwh_per_m2 is None else self.kwh_per_m2 * (self.floor_area_m2 or 0) / 1000
