"""What a user may say about how a file is read and laid on the period."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from heatshift.errors import InputError


@dataclass(frozen=True)
class SeriesOptions:
    """The options of a `{file: ...}`. Hashable: a `select` given as a mapping is kept as its pairs."""

    column: str | int | None = None
    select: Mapping[str, object] | tuple[tuple[str, object], ...] | None = None
    sheet: str | int | None = None
    unit: str | None = None
    timezone: str | None = None
    stamps: Literal["start", "end"] | None = None
    cumulative: bool | None = None
    day_first: bool | None = None
    decimal: Literal[".", ","] | None = None
    year: int | None = None
    """The year in which a typical year or a bare column is placed."""
    fill_gaps_hours: float = 3.0
    align: Literal["weekday", "date"] | None = None
    converts_currency: bool = False
    """A factor is given, so the file may be in another currency than the scenario."""
    keep_gaps: bool = False
    """Give NaN wherever the series has no value, within its span or outside it: nothing is filled or refused."""
    calibrate_to: "tuple[tuple[Path, ...], SeriesOptions] | None" = None
    """The files and options of a station's series."""

    def __post_init__(self) -> None:
        for name, allowed in (("stamps", ("start", "end")), ("decimal", (".", ",")), ("align", ("weekday", "date"))):
            if getattr(self, name) not in (None, *allowed):
                raise InputError(
                    f"{name} cannot be {getattr(self, name)!r}.", f"Give {allowed[0]!r} or {allowed[1]!r}."
                )
        if self.year is not None and not 1900 <= self.year <= 2199:
            raise InputError(f"The year {self.year} is out of range.", "Give a year from 1900 to 2199.")
        object.__setattr__(self, "select", tuple(dict(self.select or ()).items()))
