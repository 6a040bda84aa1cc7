"""Where and when."""

from typing import Self

from pydantic import Field, field_validator, model_validator

from heatshift.scenario.base import Model, Time, Year, Zone


class Site(Model):
    timezone: Zone = Field("UTC", description="The site's time zone, for the period, tariffs and monthly totals.")
    latitude: float | None = Field(None, ge=-90, le=90, description="Degrees north, for the sun's position.")
    longitude: float | None = Field(None, ge=-180, le=180, description="Degrees east.")
    holidays: str | None = Field(None, description="Whose public holidays apply: a country or region, as DE or DE-SH.")


class Period(Model):
    start: Time | None = Field(None, description="In site time. Default: where the heat demand starts.")
    end: Time | None = Field(None, description="In site time, excluded. Default: where the heat demand ends.")
    step_minutes: int | None = Field(None, description="5 to 60, dividing an hour. Default: the heat demand's step.")
    weather_year: Year | None = Field(
        None,
        description="In place of start and end: one whole winter, from 1 July of this year to the next "
        "(the calendar year where site.latitude is negative).",
    )

    @field_validator("step_minutes")
    @classmethod
    def _divides_an_hour(cls, minutes: int | None) -> int | None:
        if minutes is not None and (minutes < 5 or 60 % minutes):
            raise ValueError(f"A step of {minutes} minutes is not possible.\nUse 5, 6, 10, 12, 15, 20, 30 or 60.")
        return minutes

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.weather_year and (self.start or self.end):
            raise ValueError("The period has both a weather_year and a start or end.\nKeep one or the other.")
        if self.start and self.end and self.end.replace(tzinfo=None) <= self.start.replace(tzinfo=None):
            raise ValueError(
                "The period does not end after it starts.\nThe end is excluded: give the day after the last."
            )
        return self
