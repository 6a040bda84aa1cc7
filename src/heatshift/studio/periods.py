"""The ways in which a new file and the simulated period can be brought together."""

from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from heatshift.errors import InputError
from heatshift.inputs.units.service import SOLD_KEYS
from heatshift.scenario.io.document import Keys
from heatshift.series.inspection import inspect_file
from heatshift.series.zones import zone_of
from heatshift.studio.folder import named_files
from heatshift.studio.paths import Data, value_at, with_value
from heatshift.studio.reading import options_among

LOAD = ("demand", "heat_mw")
_DAY = pd.Timedelta(days=1)
_OWN_TIME = ("calibrate_to", *SOLD_KEYS)  # these need not cover the period


class Dates(NamedTuple):
    """On the site's clock. The end is excluded."""

    start: pd.Timestamp
    end: pd.Timestamp

    def __str__(self) -> str:
        return " to ".join(f"{time.day} {time:%b %Y}" for time in (self.start, self.end - pd.Timedelta(seconds=1)))

    @classmethod
    def of_year(cls, year: int) -> "Dates":
        return cls(pd.Timestamp(year, 1, 1), pd.Timestamp(year + 1, 1, 1))

    def covers(self, other: "Dates") -> bool:
        return self.start <= other.start and self.end >= other.end

    def years(self) -> list[int]:
        """The calendar years that it holds to within a day, the latest first."""
        wide = Dates(self.start - _DAY, self.end + _DAY)
        return [year for year in range(wide.end.year, wide.start.year - 1, -1) if wide.covers(self.of_year(year))]

    def periods(self) -> list["Dates"]:
        """Its calendar years, the latest first; failing any, its last year or less."""
        whole = [own for own in map(self.of_year, self.years()) if self.covers(own)]
        return whole or [Dates(max(self.start, self.end - pd.DateOffset(years=1)), self.end)]

    def stated(self) -> Data:
        return {name: f"{time:%Y-%m-%d %H:%M}".removesuffix(" 00:00") for name, time in self._asdict().items()}


class DatedFile(NamedTuple):
    """A series from files with real dates, and the way to its keys."""

    path: Keys
    name: str
    dates: Dates

    @property
    def by(self) -> str:
        return "date" if self.path[0] == "weather" or self.path[-1].endswith("_c") else "weekday"

    def sources(self) -> list[int | None]:
        """The years that may be laid on a period. None stands for the whole file."""
        years = self.dates.years()
        return [*years] if years and self.dates.end - self.dates.start > 367 * _DAY else [None]

    def source(self, year: int | None) -> Dates:
        return self.dates if year is None else Dates.of_year(year)

    def laid(self, data: Data, year: int | None) -> Data:
        return with_value(with_value(data, (*self.path, "align"), self.by), (*self.path, "source_year"), year)


class Way(NamedTuple):
    """`data` is the scenario afterwards, and `moved` has each file that is laid on the period with the dates taken."""

    label: str
    data: Data
    moved: tuple[tuple[DatedFile, Dates], ...] = ()


def ways(data: Data, folder: Path, path: Keys, period: Dates | None, zone: str) -> list[Way]:
    """For the file that `data` has at `path`, the likeliest first. The load sets the period, and others follow it."""
    files = list(_dated_files(data, folder, zone))
    new = [own for own in files if own.path[: len(path)] == path]
    if period and new:  # it may have been left to the file that is replaced
        data = data if value_at(data, ("period", "weather_year")) else _during(data, period)
    kept = Way(f"Keep the period, {period}" if period else "Keep the period", data)
    if not new:
        return [kept]
    others, first = [own for own in files if own not in new], new[0]
    own = [_on_own_dates(data, dates, others) for dates in first.dates.periods() if dates != period]
    if period is None:
        return own
    if first.dates.covers(period):
        return [kept, *own]
    laid = [_laid(kept, new, year) for year in first.sources()]
    leads = path[: len(LOAD)] == LOAD or not others or first.dates.end - first.dates.start < 364 * _DAY
    return [*own, *laid] if leads else [*laid, *own]


def _during(data: Data, dates: Dates) -> Data:
    period = with_value(data.get("period"), ["weather_year"], None)
    return with_value(data, ["period"], period | dates.stated())


def _on_own_dates(data: Data, dates: Dates, others: list[DatedFile]) -> Way:
    data, moved = _during(data, dates), []
    for other in others:
        if not other.dates.covers(dates) and not value_at(data, (*other.path, "align")):
            year = other.sources()[0]
            data = other.laid(data, year)
            moved.append((other, other.source(year)))
    return Way(f"Simulate the file's dates, {dates}", data, tuple(moved))


def _laid(kept: Way, files: list[DatedFile], year: int | None) -> Way:
    data, first = kept.data, files[0]
    for file in files:
        data = file.laid(data, year)
    what = "the file" if year is None else f"the file's {year}"
    return Way(f"{kept.label}, and lay {what} onto it by {first.by}", data, ((first, first.source(year)),))


def _dated_files(data: Data, folder: Path, zone: str) -> Iterator[DatedFile]:
    """Without the files that a model reads, and those that cannot be read, whose fault a run will name."""
    series: dict[Keys, list[Path]] = {}
    for keys, file, _ in named_files(data, folder):
        keys = keys[:-1] if keys[-1].isdecimal() else keys
        modelled = any(value_at(data, (*keys[:end], "model")) for end in range(len(keys)))
        if keys[-1] == "file" and not modelled and not set(keys) & set(_OWN_TIME):
            series.setdefault(keys[:-1], []).append(file)
    for path, files in series.items():
        with suppress(InputError):
            options = options_among(value_at(data, path))
            first, last = (_column(inspect_file(file, options, zone)) for file in (files[0], files[-1]))
            if not first["typical_year"]:
                yield DatedFile(path, files[0].name, on_clock(first["start"], last["end"], zone))


def _column(inspected: Data) -> Data:
    return next(column for column in inspected["columns"] if not column["error"])


def on_clock(start: object, end: object, zone: str) -> Dates:
    return Dates(*(pd.Timestamp(str(time)).tz_convert(zone_of(zone)).tz_localize(None) for time in (start, end)))
