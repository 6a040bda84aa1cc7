"""Rows of times and numbers, from a file or from pandas, become a regular series in UTC."""

import re
from dataclasses import dataclass, replace

import numpy as np

from heatshift.arrays import Array, Ints
from heatshift.caveats import NOTE, warn
from heatshift.errors import InputError
from heatshift.series.clocks import ZoneEvidence, place
from heatshift.series.options import SeriesOptions
from heatshift.series.record import RegularSeries, duration, runs
from heatshift.series.registers import used_between
from heatshift.series.stamps import stamps_at
from heatshift.series.steps import Slots, check_length, means_of_held_values, own_rows, slots_of
from heatshift.series.timeline import Timeline
from heatshift.series.units import is_amount, parse_unit, same_kind
from heatshift.series.zones import DAY, HOUR, label, offset_at, to_utc, to_wall, zone_of

_MARKET_ZONE = "Europe/Berlin"  # of the days of Europe's coupled market
_CALENDAR_DAYS = {parse_unit("1/month"): (28, 29, 30, 31), parse_unit("1/year"): (365, 366)}


@dataclass(frozen=True, eq=False)
class Rows:
    source: str
    column: str
    timeline: Timeline
    values: Array
    unit: str
    lines: Ints
    """Each row's line, from 0."""
    held: bool = False
    """A row is left out where it repeats the one before."""

    def taken(self, rows: Ints) -> "Rows":
        timeline = self.timeline
        parts = {
            name: part[rows]
            for name in ("wall", "offset", "midnight", "until")
            if (part := getattr(timeline, name)) is not None
        }
        return replace(self, timeline=replace(timeline, **parts), values=self.values[rows], lines=self.lines[rows])


class SharedTimeError(InputError):
    """Two rows give different values for one time."""

    def __init__(self, cause: str, remedy: str = "") -> None:
        super().__init__(cause, remedy)
        self.cause, self.remedy = cause, remedy


def to_record(rows: Rows, options: SeriesOptions, claim: ZoneEvidence, *, quiet: bool = False) -> RegularSeries:
    """`quiet` is for publishers whose stamps are understood, so that there is nothing to say of them."""
    _check(rows, options)
    steps = np.diff(rows.timeline.wall)
    if (steps < 0).sum() > (steps > 0).sum():
        rows = rows.taken(np.arange(len(rows.values))[::-1])
    timeline = rows.timeline
    step = _step_if_ending(timeline, options) or _step_if_ending(_without_empty_ends(rows).timeline, options)
    if 0 < step < HOUR:  # no time zone would explain that
        warn(
            "stamps_taken_as_ends",
            "{file} starts at {time} and ends at midnight, so each stamp is taken to end its interval. Set stamps: "
            "start if that is wrong.",
            file=rows.source,
            time=label(step)[11:],
        )
        rows = rows if _step_if_ending(timeline, options) else _without_empty_ends(rows)
        timeline, step = replace(rows.timeline, stamps="end"), 0
    ends = not timeline.settled and not options.cumulative and (options.stamps or timeline.stamps) == "end"
    if timeline.offset is None and len(steps) > 30 and (steps == 0).mean() > 0.3:
        _in_order(rows, timeline.wall, "UTC")  # several series in one: say so before doubting the zone
    placed = place(timeline, rows.values, replace(claim, pads=bool(options.skipped_hour)), rows.source, ends=ends)
    real = np.flatnonzero(~placed.skipped)
    times, values = _in_order(rows.taken(real) if len(real) < len(rows.values) else rows, placed.utc[real], placed.zone)
    phase_offset = None if timeline.offset is not None else offset_at(times[0], placed.zone)
    record = RegularSeries(rows.source, rows.column, 0, 0, values, rows.unit, placed.zone, timeline.typical)
    if options.cumulative:
        record = _from_register(record, times, phase_offset)
    elif timeline.until is not None:
        record = _from_blocks(record, times, timeline.until[real][np.unique(placed.utc[real], return_index=True)[1]])
    else:
        record = _from_values(record, times, phase_offset, ends=ends, keep_gaps=options.keep_gaps)
    if rows.held and not options.cumulative:
        record = _with_repeats(record, times)
    if np.isnan(record.values).all() and not options.keep_gaps:
        raise InputError(f"{rows.source} has no values that can be placed in time.", "Check the file's stamps.")
    if not quiet:
        _remark_on_stamps(record, step)
        if not (options.stamps or options.cumulative or timeline.stamps or timeline.settled or step):
            _remark_on_empty_first_row(record)
    return record


def _without_empty_ends(rows: Rows) -> Rows:
    """A table of registers and amounts begins with a row that has no amount yet."""
    filled = np.flatnonzero(~np.isnan(rows.values))
    return rows.taken(np.arange(filled[0], filled[-1] + 1)) if 0 < len(filled) < len(rows.values) else rows


def _from_blocks(record: RegularSeries, times: Ints, until: Ints) -> RegularSeries:
    """Blocks of the wall clock as hours, one more or fewer at a clock change. A block's price per MW is shared."""
    hours = np.maximum((to_utc(until, record.timezone)[0] - times) // HOUR, 1)
    check_length(int(times[-1] - times[0]) // HOUR, HOUR, times, record.source)
    slots = Slots(int(times[0]), HOUR, (times - times[0]) // HOUR, hours)
    values = slots.fill(record.values, amounts=is_amount(record.unit) or same_kind(record.unit, "per_mw"))
    return replace(record, start=slots.start, step=HOUR, values=values)


def _with_repeats(record: RegularSeries, times: Ints) -> RegularSeries:
    """Rows that are absent within a market day repeat the one before. Each day states its first value anew."""
    values, starts = record.values.copy(), record.starts
    day = to_wall(starts, _MARKET_ZONE) // DAY
    for first, end in zip(*runs(np.isnan(values) & ~np.isin(starts, times)), strict=True):
        if first and day[first - 1] == day[end - 1]:
            values[first:end] = values[first - 1]
    if count := int(np.isnan(record.values).sum() - np.isnan(values).sum()):
        warn(
            "left_out_rows_held",
            "{file} leaves out rows ({rows:,}), as its publisher does where a price repeats: the one before is held.",
            severity=NOTE,
            file=record.source,
            rows=count,
        )
    return replace(record, values=values, held=True)


def _check(rows: Rows, options: SeriesOptions) -> None:
    if options.timezone:
        zone_of(options.timezone)
    if rows.unit and parse_unit(rows.unit) is None:
        raise InputError(
            f"{rows.source}: {rows.unit!r} is not a known unit.",
            "Set unit, written like kW, kWh, GJ, EUR/MWh, ct/kWh, degC or W/m2.",
        )
    if np.isnan(rows.values).all() and not (options.keep_gaps and len(rows.values)):
        raise InputError(
            f"{rows.source} has no values{f' in {rows.column}' * bool(rows.column)}.", "Choose another column."
        )


def _in_order(rows: Rows, times: Ints, zone: str) -> tuple[Ints, Array]:
    """Rising times, each once, with their values."""
    values = rows.values
    if not len(times):
        raise InputError(f"{rows.source} has no row at a time that exists in {zone}.", "Check the option timezone.")
    if (np.diff(times) > 0).all():
        return times, values
    order = np.lexsort((np.isnan(values), times))
    times, values = times[order], values[order]
    again = np.diff(times, prepend=times[0] - 1) == 0
    differs = again & ~np.isnan(values) & (values != np.roll(values, 1))
    if differs.any():
        row = int(np.argmax(differs))
        first, second = sorted(rows.lines[order[[row - 1, row]]] + 1)
        no_hours = not (rows.timeline.wall % DAY).any()
        raise SharedTimeError(
            f"{rows.source}, lines {first} and {second}: {label(times[row], zone)} has two values, "
            f"{values[row - 1]:g} and {values[row]:g}{f' ({differs.sum():,} such rows)' * int(differs.sum() > 1)}.",
            "The stamps have no time of day: a spreadsheet may have cut it off. Download the file again, "
            "and use it unopened."
            if no_hours and differs.sum() > 10
            else "Delete the wrong row. If the clocks went back then, set timezone to a zone in which they did.",
        )
    if (copies := again & ~np.isnan(values)).any():
        warn(
            "repeated_rows",
            "{file}: {rows:,} rows repeat others and are passed over, the first at {time}.",
            severity=NOTE,
            file=rows.source,
            rows=int(copies.sum()),
            time=label(times[np.argmax(copies)], zone),
        )
    return times[~again], values[~again]


def _from_values(
    record: RegularSeries, times: Ints, phase_offset: int | None, *, ends: bool, keep_gaps: bool
) -> RegularSeries:
    values, name = record.values, record.source
    own = np.ones(len(times), dtype=bool) if keep_gaps else own_rows(times, ~np.isnan(values))
    if _ends_months(times[own], record.timezone):
        times, ends = times + DAY, True
    slots = slots_of(times[own], name, ends=ends, phase_offset=phase_offset)
    if slots is None:
        if is_amount(record.unit):
            raise InputError(
                f"{name} keeps to no step, so the time that each amount covers is unknown.",
                "If it is a register, set cumulative: true.",
            )
        start, step, values = means_of_held_values(times, values, name, ends=ends)
        return replace(record, start=start, step=step, values=values)
    if not own.all():
        warn(
            "sparse_column_held",
            "{file}: {column} is filled in only some rows, so each value is taken to last until the next.",
            file=name,
            column=record.column,
        )
    unit = _amount_of_each_row(record.unit, slots) or record.unit
    values = slots.fill(values[own], amounts=is_amount(unit))
    return replace(record, start=slots.start, step=slots.step, values=values, unit=unit, lag=slots.lag)


def _amount_of_each_row(unit: str, slots: Slots) -> str:
    """The MWh of MWh/month where each row is a month, and so for years: their lengths differ. Else ""."""
    parts = re.fullmatch(r"(.+?)\s*(?:/|\s(?:per|pro|je)\s)\s*(\w+)", unit.strip(), re.IGNORECASE)
    if not parts or not is_amount(parts[1]) or slots.step != DAY:
        return ""
    days = _CALENDAR_DAYS.get(parse_unit(f"1/{parts[2]}"), ())
    return parts[1] if np.isin(slots.count, days).all() else ""


def _ends_months(times: Ints, zone: str) -> bool:
    """Whether each row is dated the last day of a month, for which it then stands."""
    return (
        1 < len(times) < 3000
        and np.diff(times).min() > 27 * DAY
        and bool((stamps_at(to_wall(times, zone) + DAY).day == 1).all())
    )


def _from_register(record: RegularSeries, times: Ints, phase_offset: int | None) -> RegularSeries:
    start, step, values, bridged = used_between(times, record.values, record.source, record.timezone, phase_offset)
    return replace(record, start=start, step=step, values=values, bridged=bridged)


def _remark_on_stamps(record: RegularSeries, step_if_ending: int) -> None:
    if abs(record.lag) >= 60:
        warn(
            "stamps_off_the_edges",
            "{file}: its stamps lie {lag} {side} the edges of its steps and are moved there.",
            severity=NOTE,
            file=record.source,
            lag=duration(abs(record.lag)),
            side="after" if record.lag > 0 else "before",
        )
    if step_if_ending == record.step:
        warn(
            "stamps_may_be_ends",
            "{file} starts at {time} and ends at midnight, as if each stamp ended its interval. They are read as "
            "starts: set stamps: end, or stamps: start.",
            file=record.source,
            time=label(record.step)[11:],
        )


def _remark_on_empty_first_row(record: RegularSeries) -> None:
    """On any clock, whole days after one empty row look like amounts that are written at their ends."""
    empty = np.isnan(record.values)
    if record.step < DAY and empty[0] and empty.sum() == 1 and (len(empty) - 1) * record.step % DAY == 0:
        warn(
            "empty_first_row_may_mean_ends",
            "{file} has an empty first row and then whole days, as if each stamp ended its interval. They are read as "
            "starts: set stamps: end, or stamps: start.",
            file=record.source,
        )


def _step_if_ending(timeline: Timeline, options: SeriesOptions) -> int:
    """The step of rows that run from one step after midnight to midnight, where nothing explains it; else 0."""
    wall, in_utc = timeline.wall, timeline.offset is not None and not timeline.offset.any()
    if options.stamps or options.cumulative or timeline.stamps or timeline.settled or in_utc or len(wall) < 3:
        return 0
    first = int(wall.min() % DAY)
    return first if wall.max() % DAY == 0 and first == np.median(np.diff(wall)) else 0
