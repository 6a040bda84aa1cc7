"""Apply what a file's publisher, or the text around its table, says of its stamps and of numbers that mean no value."""

import re
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from heatshift.arrays import Array
from heatshift.caveats import NOTE, warn
from heatshift.series.columns import Column
from heatshift.series.layout import TableLayout
from heatshift.series.options import SeriesOptions
from heatshift.series.publishers import Publisher, declared_for_column, is_named, number_under
from heatshift.series.timeline import Timeline
from heatshift.series.zones import DAY, HOUR, offset_name, zones_in

_ENDS_SAID = re.compile(
    r"(?:time|stamp|averag)[^\n\d]{0,40}(?:end of (?:the |each )?(?:period|interval)|(?:hour|interval|period).ending)"
    r"(?!\W*\d)",
    re.I,
)
_ZONE_SAID = re.compile(
    r"(?:time ?_?zone|time reference|zeitzone|tidszone?|\b(?:times?|hours|(?:time)?stamps)(?: are)? in|zeiten in)"
    r"\W{1,4}((?:(?!, ?\w+ in ).){2,40})",  # up to what is said of another column
    re.I,
)
_NO_VALUE_CODES = (-999, -999.9, -9999, -9999.9, -99999)


def stated_zones(timeline: Timeline, publisher: Publisher, around: str, separator: str) -> tuple[str, ...]:
    if timeline.zones != ("UTC",) and (ahead := _stated_offset(publisher, around, separator)) is not None:
        seconds = round(ahead / publisher.offset_step) * publisher.offset_step
        return (offset_name(seconds),) if abs(seconds) <= 14 * HOUR else ()
    if publisher.stated and publisher.timezone:
        return (publisher.timezone,)
    return timeline.zones or next(filter(None, map(zones_in, _ZONE_SAID.findall(around))), ())


def _stated_offset(publisher: Publisher, around: str, separator: str) -> float | None:
    if publisher.offset and (match := re.search(publisher.offset[0], around)):
        return float(match[1]) * publisher.offset[1]
    if publisher.offset_under and (number := number_under(publisher.offset_under[0], around, separator)) is not None:
        return number * publisher.offset_under[1]
    return None


def as_published(
    timeline: Timeline, publisher: Publisher, layout: TableLayout, column: Column, options: SeriesOptions
) -> Timeline:
    """What the publisher or a title says of the stamps. A day's value belongs to its date, whatever they say."""
    wall, name = timeline.wall, layout.lines.name
    if not ((wall - wall[0]) % DAY).any():
        return timeline
    if publisher.earlier_offset and not options.timezone:
        date, ahead = publisher.earlier_offset
        if (earlier := wall < np.datetime64(date, "s").astype(np.int64)).any():
            warn(
                "earlier_stamps_in_other_zone",
                "{file}: its stamps before {date} are read in {zone}, in which {publisher} wrote until then.",
                severity=NOTE,
                file=name,
                date=date,
                zone=offset_name(ahead),
                publisher=publisher.name,
            )
            timeline = replace(timeline, wall=wall - ahead * earlier)
    if is_named(publisher.instants, column.name) and timeline.settled:
        return replace(timeline, wall=wall + HOUR)
    if publisher.ending:
        return replace(timeline, stamps="end") if is_named(publisher.ending, column.name) else timeline
    if timeline.stamps is None and not options.stamps and (said := _ENDS_SAID.search(layout.around)):
        warn(
            "stamps_said_to_be_ends",
            "{file} says {text!r}, so each stamp is taken to end its interval.",
            severity=NOTE,
            file=name,
            text=said[0],
        )
        return replace(timeline, stamps="end")
    return timeline


def without_codes(
    values: Array, publisher: Publisher, layout: TableLayout, column: Column, numbers: Callable[[int], Array]
) -> Array:
    """NaN for the numbers that mean no value. `numbers` gives another column's, in the same rows."""
    if (code := declared_for_column(publisher.missing, column.name)) is not None:
        values = np.where(values == code, np.nan, values)
    witness = declared_for_column(publisher.void, column.name)
    for at, name in enumerate(layout.names) if witness else ():
        if is_named(str(witness), name) and (void := (values == 0) & (numbers(at) == 0)).any():
            warn(
                "zero_for_no_value",
                "{file}: a price of 0 with a {column} of 0 is taken to mean no value ({rows:,} rows).",
                file=layout.lines.name,
                column=name,
                rows=int(void.sum()),
            )
            values = np.where(void, np.nan, values)
    coded = np.isin(values, _NO_VALUE_CODES)
    if not coded.any() or (values[~coded] < -900).any():
        return values
    warn(
        "no_value_code",
        "{file}: {value:g} in {column} is taken to mean no value ({rows:,} rows).",
        file=layout.lines.name,
        value=float(values[coded][0]),
        column=column.label,
        rows=int(coded.sum()),
    )
    return np.where(coded, np.nan, values)
