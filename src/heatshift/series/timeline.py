"""Fourth stage of reading: put the time columns together, to each row's time on the file's own clock."""

import re
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from heatshift.arrays import Ints
from heatshift.caveats import warn
from heatshift.errors import InputError
from heatshift.series.cells import Cells, Lines
from heatshift.series.numbers import is_blank, read_numbers
from heatshift.series.record import duration
from heatshift.series.separators import most_cells_pass
from heatshift.series.stamps import (
    NO_YEAR,
    YEARS,
    Stamps,
    days_of,
    is_date,
    is_real,
    read_clocks,
    read_dates,
    stamps_at,
)
from heatshift.series.time_columns import END_NAME, PERIODS_A_DAY, PRODUCT, START_NAME, TimeColumns, heading_time
from heatshift.series.zones import DAY, HOUR, zones_in

TYPICAL_YEAR, TYPICAL_LEAP_YEAR = 2023, 2024

_STANDARD = re.compile(r"\bLST\b|standard time|normalzeit|winterzeit|normaltid", re.IGNORECASE)


@dataclass(frozen=True, eq=False)
class Timeline:
    """Each row's time as the file gives it, in seconds since 1970 on the file's own clock."""

    wall: Ints
    offset: Ints | None = None
    zones: tuple[str, ...] = ()
    """What the file says of its zone, the likeliest reading first."""
    stamps: Literal["start", "end"] | None = None
    settled: bool = False
    """`wall` holds the starts of ranges or numbered periods, whatever the option `stamps` says."""
    midnight: Ints | None = None
    """Each row's midnight, where periods are counted from there through a clock change."""
    typical: bool = False
    standard: bool = False
    """It is in the site's standard time, with no summer time."""
    until: Ints | None = None
    """Where each row ends, if it is a block of hours on the wall clock."""


def read_timeline(
    time: TimeColumns, rows: Ints, day_first: bool | None, *, from_1904: bool
) -> tuple[Timeline, Cells | None]:
    """The time of each of the lines `rows`; for a table with one row a day, of each of the cells given with it."""
    stamps, name = _dates(time, rows, day_first, from_1904)
    typical = _place_typical_year(stamps)
    midnight = days_of(stamps.year, stamps.month, stamps.day) * DAY
    timed, cells = bool((stamps.seconds != stamps.seconds[0]).any()), None
    if time.days_across and not timed:
        timeline, cells = _days_across_as_rows(time, rows, midnight)
    elif time.products and not timed:
        timeline = _of_products(time.layout.lines.column(time.products[0], rows), midnight)
    elif (
        timed
        or (at := time.time_of_day(rows, midnight)) is None
        or (stamps.offset is not None and len(np.unique(midnight)) == len(rows))
    ):
        timeline = _stamped(midnight, stamps, name)
    else:
        timeline = _with_time_of_day(time, rows, midnight, at)
        name = f"{time.names[at]} {name}"
    if timeline.stamps == "start" and any(END_NAME.search(time.names[other]) for other in (*time.dates, *time.clocks)):
        timeline = replace(timeline, settled=True)
    zones = zones_in(stamps.zone) or timeline.zones or zones_in(name) or time.zone_elsewhere()
    return replace(timeline, zones=zones, typical=typical, standard=bool(_STANDARD.search(name))), cells


def _dates(time: TimeColumns, rows: Ints, day_first: bool | None, from_1904: bool) -> tuple[Stamps, str]:
    if time.dates:
        at = max(time.dates, key=time.rank)
        cells = time.layout.lines.column(at, rows)
        if not all(shape.text for shape in cells.shapes):
            cells = time.layout.lines.column(at, _dated_rows(cells))
        is_text = most_cells_pass(is_date, time.layout.samples[at], 0.7)
        stamps = read_dates(cells, day_first) if is_text else _serial_dates(cells, from_1904)
        return stamps, f"{time.names[at]} {time.layout.units[at]}"
    year = time.integers(time.parts["year"], rows) if "year" in time.parts else np.full(len(rows), NO_YEAR)
    year = np.where((year >= 0) & (year < 100), year + np.where(year < 70, 2000, 1900), year)
    if {"month", "day"} <= time.parts.keys():
        month, day = (time.integers(time.parts[kind], rows) for kind in ("month", "day"))
    else:
        first = days_of(year.clip(YEARS[0], YEARS[-1]), np.ones_like(year), 1)
        dates = stamps_at((first + time.integers(time.parts["day_of_year"], rows) - 1) * DAY)
        month, day = dates.month, dates.day * (dates.year == year)
    if not (real := is_real(year, month, day)).all():
        raise InputError(f"{time.layout.lines.where(rows[np.argmin(real)])} has no real date.", "Correct it.")
    return Stamps(year, month, day, np.zeros_like(day)), ""


def _with_time_of_day(time: TimeColumns, rows: Ints, midnight: Ints, at: int) -> Timeline:
    lines, name = time.layout.lines, time.names[at]
    if at in time.clocks:
        return _stamped(midnight, read_clocks(lines.column(at, rows)), name)
    number = time.integers(at, rows)
    within = next(
        (time.integers(time.parts[kind], rows) for kind in ("minute", "period") if time.parts.get(kind, at) != at),
        None,
    )
    if within is None or within.max() > 60 or ("minute" not in time.parts and within.max() > 12):
        return _numbered(midnight, number, lines.name)
    if "minute" not in time.parts:  # the hour's intervals are numbered too
        count = max(1, int(within.max()))
        return _numbered(midnight, (number - (number.min() > 0)) * count + within, lines.name)
    if number.min() > 0 and number.max() == 24 and within[number == 24].max() > 0:  # hour 1, minute 15 is 00:15
        return Timeline(midnight + (number - 1) * HOUR + within * 60, stamps="end" if within.max() == 60 else None)
    return _stamped(midnight, Stamps(number, number, number, number * HOUR + within * 60), name)


def _days_across_as_rows(time: TimeColumns, rows: Ints, midnight: Ints) -> tuple[Timeline, Cells]:
    lines, across = time.layout.lines, np.array(time.days_across)
    if len(rows) > 1 and midnight[0] > midnight[-1]:
        rows, midnight = rows[::-1], midnight[::-1]
    cells = lines.column(np.tile(across, len(rows)), np.repeat(rows, len(across)))
    filled = np.zeros(len(cells), dtype=bool)
    for shape in cells.shapes:
        filled[shape.rows] = not is_blank(shape.text)
    if not filled.any():
        raise InputError(f"{lines.name} has no values.", "Check the file.")
    headings = [heading_time(time.names[at])[1] or str(number) for number, at in enumerate(across, 1)]
    day, place = np.divmod(np.flatnonzero(filled), len(across))
    cells = lines.column(across[place], rows[day])
    if all(map(str.isdecimal, headings)):
        numbers = np.array(headings).astype(np.int64)
        return _numbered(midnight[day], numbers[place] + (numbers.min() == 0), lines.name), cells
    row = Lines("\n".join(headings).encode(), "\t", f"the heading of {lines.name}")
    clocks = read_clocks(row.column(0, np.arange(len(headings))))
    clocks.seconds[-1] += DAY * (clocks.seconds[-1] == 0)
    return _stamped(midnight[day], replace(clocks, seconds=clocks.seconds[place], offset=None), ""), cells


def _dated_rows(cells: Cells) -> Ints:
    """For each row the line that gives its date, which may stand only in the first row of a day."""
    lines = cells.numbers.copy()
    for shape in cells.shapes:
        lines[shape.rows] *= bool(shape.text)
    return np.maximum.accumulate(np.maximum(lines, cells.numbers[0]))


def _of_products(cells: Cells, midnight: Ints) -> Timeline:
    codes, texts = cells.labels
    products = [match for match in map(PRODUCT.fullmatch, texts) if match]
    if len(products) < len(texts) or len({bool(product[4]) for product in products}) > 1:
        raise InputError(
            f"{cells.lines.name} has products of several kinds: {', '.join(texts[:20])}.", "Keep the rows of one kind."
        )
    first, end, number = np.array([[int(part or 0) for part in product.groups()[1:]] for product in products])[codes].T
    if number.any():
        return _numbered(midnight, number, cells.lines.name)
    return Timeline(midnight + first * HOUR, stamps="start", settled=True, until=midnight + end * HOUR)


def _stamped(midnight: Ints, stamps: Stamps, name: str) -> Timeline:
    seconds = stamps.seconds
    # The last stamp of a day may read 00:00 under that day's date.
    turns = np.flatnonzero((seconds[1:] == 0) & (seconds[:-1] >= 23 * HOUR)) + 1
    if len(turns) and (midnight[turns] == midnight[turns - 1]).all() and midnight[0] <= midnight[-1]:
        seconds = np.where(seconds == 0, DAY, seconds)
    timeline = Timeline(midnight + seconds, stamps.offset, zones_in(stamps.zone))
    if stamps.ranges:
        return replace(timeline, stamps="start", settled=True)
    if (END_NAME.search(name) and not START_NAME.search(name)) or (seconds.max() == DAY and seconds.min() > 0):
        return replace(timeline, stamps="end")
    return replace(timeline, stamps="start" if START_NAME.search(name) else None)


def _numbered(midnight: Ints, number: Ints, name: str) -> Timeline:
    """Hours or periods that are numbered within the day. From 1, each is the hour or period that ends then."""
    if 2300 <= number.max() <= 2400 and (number % 100 < 60).all():  # 1330 is 13:30
        return _stamped(midnight, Stamps(number, number, number, number // 100 * HOUR + number % 100 * 60), "")
    count = next((count for count in PERIODS_A_DAY if number.max() <= count + count // 24), None)
    if count is None:
        raise InputError(
            f"{name} numbers its periods up to {number.max()}, which fits no day.", "Give each row a time."
        )
    from_zero = number.min() == 0
    number = number + from_zero
    days, day_of = np.unique(midnight, return_inverse=True)
    last = np.zeros(len(days), dtype=np.int64)
    np.maximum.at(last, day_of, number)
    spring = np.isin(stamps_at(days).month, (3, 4, 9, 10)) & (days // DAY % 7 == 3)  # clocks go forward on Sundays
    counted = (last > count).any() or (spring & (last == count - count // 24)).any()
    if from_zero and not counted:
        return Timeline(midnight + (number - 1) * (DAY // count))
    if number.max() < 23:
        warn(
            "periods_taken_for_hours",
            "{file} numbers its periods 1 to {last}: they are taken for hours.",
            file=name,
            last=int(number.max()),
        )
    wall = midnight + (number - 1) * (DAY // count)
    return Timeline(
        wall, stamps="end" if count == 24 else "start", settled=True, midnight=midnight if counted else None
    )


def _serial_dates(cells: Cells, from_1904: bool) -> Stamps:
    values = read_numbers(cells, "the time", None, lambda: "," if "," in cells.text(0) else ".")[0]
    size = np.nanmedian(values)
    day_of_1970 = 24107 if from_1904 else 25569
    wall = (values - day_of_1970) * DAY if size < 1e6 else values / 1000 ** round(np.log10(size / 1.5e9) / 3)
    if not (plausible := (wall > -2e9) & (wall < 7e9)).all():
        row = int(np.argmin(plausible))
        raise InputError(f"{cells.where(row)}: {cells.text(row)[:40]!r} is not a time.", "Correct it.")
    stamps = stamps_at(np.round(wall).astype(np.int64))
    return replace(stamps, offset=None if size < 1e6 else np.zeros(len(cells), dtype=np.int64))


def _place_typical_year(stamps: Stamps) -> bool:
    """Give one year to rows that have none, or whose months come from different years. True if they were such."""
    if stamps.year.min() > NO_YEAR:
        turns = np.flatnonzero(np.diff(stamps.year))
        in_order = len(turns) > 0 and (np.diff(stamps.month * 32 + stamps.day)[:-1] >= 0).all()
        if not (in_order and (np.diff(stamps.month)[turns] == 1).any()):
            return False
    leap_day = (stamps.month == 2) & (stamps.day == 29)
    new_years = np.cumsum(np.diff(stamps.month, prepend=stamps.month[0]) == -11).clip(max=1)
    stamps.year = new_years + (TYPICAL_LEAP_YEAR - new_years[leap_day][0] if leap_day.any() else TYPICAL_YEAR)
    return True


def bare_timeline(count: int, name: str) -> Timeline:
    """The times of values that have none, if they are as many as a year has steps."""
    for year, days in ((TYPICAL_YEAR, 365), (TYPICAL_LEAP_YEAR, 366)):
        if count % days == 0 and count // days in (1, *PERIODS_A_DAY):
            start = int(np.datetime64(f"{year}-01-01", "s").astype(np.int64))
            step = duration(days * DAY // count)
            warn(
                "values_without_times",
                "{file} has no times: its {values:,} values are taken as steps of {step} from 1 January, with no "
                "clock change.",
                file=name,
                values=count,
                step=step,
            )
            return Timeline(start + np.arange(count) * (days * DAY // count), settled=True, typical=True)
    raise InputError(
        f"{name} has no column of times that can be read, and its {count:,} values are not one year of them.",
        "Give each row a time such as 2024-01-31 13:00, or give 8,760, 8,784 or 35,040 values.",
    )
