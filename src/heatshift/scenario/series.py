"""Values that may vary in time, and times that are given by the wall clock."""

import re
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field, field_validator

from heatshift.scenario.adjusted import Adjusted, Constant
from heatshift.scenario.base import Model, OneOf, as_list
from heatshift.scenario.files import FileSeries, PandasSeries
from heatshift.scenario.support_years import SupportYears

Day = Literal["mon", "tue", "wed", "thu", "fri", "sat", "sun", "holiday", "weekdays", "weekend"]


def _clock_hours(value: Any) -> Any:
    clock = re.fullmatch(r"(\d\d?):([0-5]\d)", value.strip()) if isinstance(value, str) else None
    return int(clock[1]) + int(clock[2]) / 60 if clock else value


def _day_names(days: Any) -> Any:
    whole = {f"{day}day": day[:3] for day in ("mon", "tues", "wednes", "thurs", "fri", "satur", "sun")}
    whole |= {"weekday": "weekdays", "weekends": "weekend", "holidays": "holiday"}
    return days and [whole.get(str(day).lower(), str(day).lower()) for day in as_list(days)]


Clock = Annotated[float, Field(ge=0, le=24), BeforeValidator(_clock_hours)]
Month = Annotated[int, Field(ge=1, le=12)]


class Window(Model):
    """Times on the site's wall clock. What is left out does not narrow it."""

    hours: tuple[Clock, Clock] | None = Field(
        None, description='From and to, such as [7, 20] or ["22:30", "06:00"]; the end is excluded.'
    )
    days: Annotated[tuple[Day, ...] | None, BeforeValidator(_day_names)] = Field(
        None,
        min_length=1,
        description="Days of the week. With `site.holidays`, a public holiday is part of the weekend.",
    )
    months: Annotated[tuple[Month, ...] | None, BeforeValidator(as_list)] = Field(
        None, min_length=1, description="Each month that counts, 1 to 12."
    )

    @field_validator("hours")
    @classmethod
    def _not_empty(cls, hours: tuple[float, float] | None) -> tuple[float, float] | None:
        if hours and hours[0] == hours[1]:
            raise ValueError("The window ends when it starts.\nLeave hours out for the whole day.")
        return hours


class Band(Window):
    value: float = Field(description="The value in this band, in the key's unit.")


class TimeOfUse(Adjusted):
    """A tariff by wall clock, weekday and month."""

    model: Literal["time_of_use"] = "time_of_use"
    default: float = Field(description="The value outside all bands.")
    bands: tuple[Band, ...] = Field((), description="Where bands overlap, the first one holds.")


Series = Annotated[float | Constant | FileSeries | PandasSeries | TimeOfUse | SupportYears, OneOf]
