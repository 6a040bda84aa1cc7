"""Time zones by name or offset, and conversion between their clocks and UTC. Times are seconds since 1970."""

import re
from datetime import UTC, datetime, timedelta, timezone, tzinfo
from functools import cache, lru_cache
from zoneinfo import ZoneInfo, available_timezones

import numpy as np
import pandas as pd

from heatshift.arrays import Bools, Ints
from heatshift.errors import InputError, nearest_name

HOUR = 3600
DAY = 24 * HOUR

_OFFSET = re.compile(r"(?:UTC|GMT)?\s*([-+−])\s*(\d{1,2})(?::?(\d\d))?", re.IGNORECASE)


@cache
def zone_of(name: str) -> tzinfo:
    """The zone called `name`, such as Europe/Berlin, UTC or +01:00."""
    name = name.strip()
    if name.upper() in ("UTC", "GMT", "Z"):
        return UTC
    if (match := _OFFSET.fullmatch(name)) and int(match[2]) <= 14 and int(match[3] or 0) < 60:
        offset = timedelta(hours=int(match[2]), minutes=int(match[3] or 0))
        return timezone(offset if match[1] == "+" else -offset)
    try:
        return ZoneInfo(name)
    except (KeyError, ValueError, OSError):
        known = {zone.lower(): zone for zone in available_timezones()}
    if name.lower() in known:
        return ZoneInfo(known[name.lower()])
    example = nearest_name(name, known.values()) or "Europe/Berlin"
    raise InputError(
        f"{name!r} is not a time zone.", f'Give timezone a name such as {example}, or an offset such as "+01:00".'
    )


def offset_name(seconds: int) -> str:
    """A fixed offset as the `timezone` option spells it."""
    return (
        f"{'-' if seconds < 0 else '+'}{abs(seconds) // HOUR:02d}:{abs(seconds) // 60 % 60:02d}" if seconds else "UTC"
    )


def offset_at(time: int, zone: str) -> int:
    """How far the clocks of `zone` are ahead of UTC at one instant."""
    instant = datetime(1970, 1, 1, tzinfo=UTC) + timedelta(seconds=int(time))
    return int((instant.astimezone(zone_of(zone)).utcoffset() or timedelta()).total_seconds())


@lru_cache(maxsize=4096)
def _changes_in(zone: str, block: int) -> list[tuple[int, int]]:
    """Each clock change within a block of 52 weeks, with the offset after it."""
    changes = []
    for week in range(52 * block, 52 * (block + 1), 2):
        before, after = week * 7 * DAY, (week + 2) * 7 * DAY
        if (offset := offset_at(after, zone)) != offset_at(before, zone):
            while after - before > 1:
                middle = (before + after) // 2
                before, after = (before, middle) if offset_at(middle, zone) == offset else (middle, after)
            changes.append((after, offset))
    return changes


def clock_changes(times: Ints, zone: str) -> tuple[Ints, Ints]:
    """The instants around `times` at which the clocks change, and the offsets before, between and after them."""
    first, last = ((int(end) + margin) // (364 * DAY) for end, margin in ((times.min(), -DAY), (times.max(), DAY)))
    changes = [change for block in range(first, last + 1) for change in _changes_in(zone, block)]
    offsets = [offset_at(first * 364 * DAY, zone), *(offset for _, offset in changes)]
    return np.array([time for time, _ in changes], dtype=np.int64), np.array(offsets, dtype=np.int64)


def to_wall(utc: Ints, zone: str) -> Ints:
    """What the clocks of `zone` show."""
    changes, offsets = clock_changes(utc, zone)
    return utc + offsets[np.searchsorted(changes, utc, side="right")]


def to_utc(wall: Ints, zone: str) -> tuple[Ints, Ints, Bools]:
    """The first and the last instant at which the clocks show `wall`, and where they skip it."""
    changes, offsets = clock_changes(wall, zone)
    before = wall - offsets[np.searchsorted(changes + offsets[:-1], wall, side="right")]
    after = wall - offsets[np.searchsorted(changes + offsets[1:], wall, side="right")]
    old = wall - offsets[np.searchsorted(changes + np.maximum(offsets[:-1], offsets[1:]), wall, side="right")]
    return old, np.maximum(before, after), (before != after) & (old > np.minimum(before, after))


def seconds_of(index: pd.DatetimeIndex) -> Ints:
    """An index as seconds: UTC if it has a zone, and else its own clock."""
    return np.asarray(index.as_unit("s").asi8, dtype=np.int64)


def label(time: int, zone: str = "UTC") -> str:
    """An instant on the clocks of `zone`, for a message."""
    return str(np.datetime64(int(time) + offset_at(time, zone), "s"))[:16].replace("T", " ")


ABBREVIATIONS = {
    **dict.fromkeys(["UTC", "GMT"], (0, "UTC")),
    "BST": (1, "Europe/London"),
    "WET": (0, "Europe/Lisbon"),
    "WEST": (1, "Europe/Lisbon"),
    **dict.fromkeys(["CET", "MEZ"], (1, "Europe/Berlin")),
    **dict.fromkeys(["CEST", "MESZ"], (2, "Europe/Berlin")),
    "EET": (2, "Europe/Helsinki"),
    "EEST": (3, "Europe/Helsinki"),
    "EST": (-5, "America/New_York"),
    "EDT": (-4, "America/New_York"),
    "CST": (-6, "America/Chicago"),
    "CDT": (-5, "America/Chicago"),
    "MST": (-7, "America/Denver"),
    "MDT": (-6, "America/Denver"),
    "PST": (-8, "America/Los_Angeles"),
    "PDT": (-7, "America/Los_Angeles"),
}
"""Each with its hours ahead of UTC, and a zone whose clocks use it."""


def zones_in(text: str) -> tuple[str, ...]:
    """The zones that a heading such as "MTU (CET/CEST)" or "HourUTC" may mean, the likeliest first.

    "CET" alone is written both for the civil time of central Europe and for its winter time all year.
    """
    for name in re.findall(r"\b(?:Europe|America|Asia|Africa|Australia|Pacific|Atlantic)/[\w/]+", text):
        if name in available_timezones():
            return (name,)
    text = re.sub(r"(?i)universal time|(?<=[a-z])utc(?![a-z])", " UTC", text)  # also HOURUTC and hourutc
    words = [word.upper() for word in re.findall(r"[A-Z]{2,}(?![a-z])|[A-Za-z][a-z]*", text)]
    found = [ABBREVIATIONS[word] for word in words if word in ABBREVIATIONS and (word != "WEST" or "WET" in words)]
    civil = next((zone for _, zone in found if zone != "UTC"), "UTC")
    if len({hours for hours, _ in found}) > 1 and civil != "UTC":
        return (civil,)
    if match := re.search(r"(?:UTC|GMT) ?[-+] ?(?:1[0-4]|0?\d)(?::?[0-5]\d)?(?!\d)", text, re.IGNORECASE):
        return (offset_name(offset_at(0, match[0])),)
    return tuple(dict.fromkeys([civil, offset_name(found[0][0] * HOUR)])) if found else ()
