"""Values that may vary in time, and times that are given by the wall clock."""

import re
from collections.abc import Callable, Sequence
from typing import Annotated, Any, Literal, get_args

from pydantic import BeforeValidator, Field, field_validator

from heatshift.scenario.adjusted import Adjusted, Constant
from heatshift.scenario.base import Model, as_list
from heatshift.scenario.files import FileSeries, PandasSeries
from heatshift.scenario.one_of import OneOf
from heatshift.scenario.support_years import SupportYears

Day = Literal["mon", "tue", "wed", "thu", "fri", "sat", "sun", "holiday", "weekdays", "weekend"]
_RANGE = re.compile(r"(?<=\w)(?:\s*[-–]\s*|\s+to\s+)(?=\w)")


def _clock_hours(value: Any) -> Any:
    clock = re.fullmatch(r"(\d\d?):([0-5]\d)", value.strip()) if isinstance(value, str) else None
    return int(clock[1]) + int(clock[2]) / 60 if clock else value


def _from_and_to(hours: Any) -> Any:
    """`14-18` and `14:00 to 18:00` are the pair that they look like."""
    return _RANGE.split(hours.strip()) if isinstance(hours, str) and _RANGE.search(hours) else hours


def _spelled_out(stated: Any, cycle: Sequence[Any], read: Callable[[str], Any]) -> Any:
    """A list, with each text such as `mon-wed, fri` written out. A range may pass the cycle's end."""
    found = []
    for item in as_list(stated) or ():
        for part in item.split(",") if isinstance(item, str) else [item]:
            ends = [read(end.strip().lower()) for end in _RANGE.split(part)] if isinstance(part, str) else [part]
            if len(ends) == 2 and all(end in cycle for end in ends):
                first, last = map(cycle.index, ends)
                found += [cycle[(first + step) % len(cycle)] for step in range((last - first) % len(cycle) + 1)]
            else:
                found.append(ends[0] if len(ends) == 1 else part)
    return stated and found


def _days(days: Any) -> Any:
    whole = {f"{day}day": day[:3] for day in ("mon", "tues", "wednes", "thurs", "fri", "satur", "sun")}
    whole |= {"weekday": "weekdays", "weekends": "weekend", "holidays": "holiday"}
    return _spelled_out(days, get_args(Day)[:7], lambda day: whole.get(day, day))


def _months(months: Any) -> Any:
    return _spelled_out(months, range(1, 13), lambda month: int(month) if month.isdecimal() else month)


Clock = Annotated[float, Field(ge=0, le=24), BeforeValidator(_clock_hours)]
Month = Annotated[int, Field(ge=1, le=12)]
Hours = tuple[Clock, Clock] | None
Days = tuple[Day, ...] | None


class Window(Model):
    """Times on the site's wall clock. What is left out does not narrow it."""

    hours: Annotated[Hours, BeforeValidator(_from_and_to, json_schema_input_type=Hours | str)] = Field(
        None, description="From and to, such as [7, 20] or 22:30-06:00; the end is excluded."
    )
    days: Annotated[Days, Field(min_length=1), BeforeValidator(_days, json_schema_input_type=Days | str)] = Field(
        None,
        description="Days of the week, or a range such as mon-fri. With `site.holidays`, a public holiday is part of "
        "the weekend.",
    )
    months: Annotated[tuple[Month, ...] | None, BeforeValidator(_months)] = Field(
        None, min_length=1, description="Each month that counts, 1 to 12, or a range such as 11-3."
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
