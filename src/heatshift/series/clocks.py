"""Fifth stage of reading: from a file's own clock to UTC, checking its zone against its clock changes."""

from dataclasses import dataclass, replace

import numpy as np

from heatshift.arrays import Array, Bools, Ints
from heatshift.caveats import NOTE, warn
from heatshift.errors import InputError
from heatshift.series.record import runs
from heatshift.series.timeline import Timeline
from heatshift.series.zones import DAY, HOUR, clock_changes, label, offset_at, offset_name, to_utc

_RULES = {
    **{zone: zone for zone in ("Europe/Berlin", "Europe/London", "Europe/Helsinki")},
    "America/New_York": "any zone of North America",
    "Australia/Sydney": "any zone of south-east Australia",
}
"""Zones that between them show the usual clock changes, each with all that changes at the same hour of its clocks."""


@dataclass(frozen=True)
class ZoneEvidence:
    """What is known of a file's zone before its stamps are looked at."""

    given: str | None = None
    """By the user."""
    usual: tuple[str, str] | None = None
    """The zone in which its publisher writes, and the publisher."""
    site: str | None = None
    pads: bool = False
    """The user says that values in the skipped hour are padding."""


@dataclass(frozen=True, eq=False)
class Placed:
    """The rows in UTC, if their clock is that of `zone`."""

    zone: str
    utc: Ints
    skipped: Bools
    """The rows whose time never was."""
    repeats: int = 0
    """The rows that fall in the second pass of an hour."""
    unordered: bool = False
    """The two passes stand apart in the file, so that their order is a guess."""
    padding: int = 0
    """The values in a skipped hour that only fill the day, or repeat the value after the change."""
    moved: int = 0
    """The values that were stamped with the old time just after the clocks went forward."""


def place(timeline: Timeline, values: Array, claim: ZoneEvidence, name: str, *, ends: bool) -> Placed:
    """Rows in the order of time, in UTC. With `ends`, a stamp ends its interval."""
    wall, has_value, none = timeline.wall, ~np.isnan(values), np.zeros(len(values), dtype=bool)
    if timeline.offset is not None:
        return Placed(offset_name(int(timeline.offset[0])), wall - timeline.offset, none)
    if timeline.standard and claim.site and not timeline.zones:
        timeline = replace(timeline, zones=(offset_name(min(clock_changes(wall, claim.site)[1])),))
    zones = (claim.given,) if claim.given else timeline.zones or (claim.usual or (claim.site or "UTC",))[:1]
    assumed = not (claim.given or timeline.zones or claim.usual)
    if claim.given and timeline.zones and not any(_agree(wall, claim.given, zone) for zone in timeline.zones):
        warn(
            "time_zone_overridden",
            "{file} says that it is in {stated}, but is read in {zone}, as timezone says.",
            file=name,
            stated=timeline.zones[0],
            zone=claim.given,
        )
    daily = not ((wall - wall[0]) % DAY).any() and len(wall) > 1
    if daily or timeline.typical:  # no clock changes here: keep the offset of the first day
        offset = offset_at(int(wall[0]), zones[0])
        if assumed and not daily and (timeline.stamps or not timeline.settled):
            warn(
                "utc_offset_assumed",
                "{file} states no time zone: it is read in {zone}. Set timezone if that is wrong.",
                file=name,
                zone=offset_name(offset),
            )
        return Placed(offset_name(offset), wall - offset, none)
    tried = (_explained(_in_zone(timeline, zone, ends), timeline, values, claim) for zone in zones)
    placed = min(tried, key=lambda own: _misfits(own, has_value))
    if _misfits(placed, has_value) or _lone_missing_hours(placed).any():
        placed = _checked_against_clock_changes(timeline, placed, has_value, claim, name, ends=ends, assumed=assumed)
    _remark_on_changes(placed, name)
    if assumed:
        reason = (
            "the site's"
            if claim.site
            else "which its clock changes fit"
            if placed.zone != "UTC"
            else "for want of another"
        )
        warn(
            "time_zone_assumed",
            "{file} states no time zone: it is read in {zone}, {reason}. Set timezone if that is wrong.",
            file=name,
            zone=placed.zone,
            reason=reason,
        )
    elif claim.usual and not (claim.given or timeline.zones):
        warn(
            "time_zone_of_publisher",
            "{file} states no time zone: it is read in {zone}, as is usual for {publisher}.",
            severity=NOTE,
            file=name,
            zone=placed.zone,
            publisher=claim.usual[1],
        )
    elif len(zones) > 1 and not _agree(wall, *zones) and not _crosses_change(wall, zones[0]):
        warn(
            "summer_time_unknown",
            "{file} names a zone that may or may not keep summer time: it is read in {zone}. If it keeps none, set "
            'timezone: "{fixed_zone}".',
            file=name,
            zone=placed.zone,
            fixed_zone=zones[1],
        )
    return placed


def _remark_on_changes(placed: Placed, name: str) -> None:
    if placed.padding:
        warn(
            "padding_in_skipped_hour",
            "{file} has values in the hour that the clocks of {zone} skip. They ({rows}) are taken for padding and "
            "passed over.",
            file=name,
            zone=placed.zone,
            rows=placed.padding,
        )
    if placed.moved:
        warn(
            "rows_moved_past_change",
            "{file} has values in the hour that the clocks of {zone} skip, and none an hour later. They ({rows}) are "
            "moved there.",
            file=name,
            zone=placed.zone,
            rows=placed.moved,
        )
    if placed.unordered:
        warn(
            "repeated_hour_unordered",
            "{file} is not in the order of time, so the two passes of the hour that the clocks of {zone} repeat may "
            "be swapped.",
            file=name,
            zone=placed.zone,
        )


def _explained(placed: Placed, timeline: Timeline, values: Array, claim: ZoneEvidence) -> Placed:
    """Account for values in skipped hours, where each such hour shows that the clock does jump there.

    A clock without summer time has a real value in every step of that hour and the next.
    """
    never = placed.skipped & ~np.isnan(values)
    if not never.any() or timeline.midnight is not None or len(values) < 3:
        return placed
    rows = np.flatnonzero(~np.isnan(values))
    rows = rows[np.argsort(timeline.wall[rows], kind="stable")]
    wall, known = timeline.wall[rows], values[rows]
    moved = never & ~np.isin(placed.utc, placed.utc[~placed.skipped & ~np.isnan(values)])
    for first, end in zip(*runs(never[rows]), strict=True):
        around = np.diff(wall[max(0, first - 8) : end + 8])
        step = max(1, int(np.median(around))) if len(around) else HOUR
        jumps = step <= HOUR and np.count_nonzero(np.abs(wall - wall[first] - HOUR + 1) < HOUR) <= HOUR // step + (
            step < HOUR
        )
        gapless = np.count_nonzero(around > step) <= 1
        stated = claim.given or timeline.zones or claim.usual
        if (jumps and gapless and (stated or step < HOUR)) or claim.pads:
            continue
        if not _is_padding(known, first, end, 0.25 if stated else 0.01):
            return placed
    return replace(placed, skipped=placed.skipped & ~moved, padding=int((never & ~moved).sum()), moved=int(moved.sum()))


def _is_padding(values: Array, first: int, end: int, chance: float) -> bool:
    """Whether these values are zeros, or copy or interpolate their neighbours, as few others do by `chance`."""
    before, after = np.roll(values, 1), np.roll(values, -1)
    copies = (0, before, after, np.roll(values, end - first), np.roll(values, first - end))
    last_digit = next((10.0**-digits for digits in range(7) if np.array_equal(values.round(digits), values)), 1e-7)
    is_mean = np.abs(values - (before + after) / 2) < 0.51 * last_digit
    for same in (is_mean, *(values == copy for copy in copies)):
        if same[first:end].all() and same.sum() - (end - first) <= chance * len(values):
            return True
    return False


def _agree(wall: Ints, zone: str, other: str) -> bool:
    return bool((to_utc(wall, zone)[0] == to_utc(wall, other)[0]).all())


def _crosses_change(wall: Ints, zone: str) -> bool:
    changes = clock_changes(wall, zone)[0]
    return bool(((changes > wall.min()) & (changes < wall.max())).any())


def _in_zone(timeline: Timeline, zone: str, ends: bool) -> Placed:
    wall = timeline.wall
    if timeline.midnight is not None:
        start, end = (to_utc(timeline.midnight + days * DAY, zone)[0] for days in (0, 1))
        utc = start + wall - timeline.midnight
        return Placed(zone, utc, utc >= end)
    placed = _by_order(wall, zone)
    if not ends:
        return placed
    # An interval that ends as the clocks change is stamped by some with the old time, and by others with the new.
    just_before = _by_order(wall - 1, zone)
    every = np.ones(len(wall), dtype=bool)
    options = placed, replace(just_before, utc=just_before.utc + 1)
    return min(options, key=lambda tried: (_misfits(tried, every), int(_lone_missing_hours(tried).sum())))


def _by_order(wall: Ints, zone: str) -> Placed:
    """Only the order of the rows tells the two passes of an hour apart."""
    utc, late, skipped = to_utc(wall, zone)
    repeats, doubled = 0, (late != utc) & ~skipped
    for first, end in zip(*runs(doubled), strict=True):
        hour = wall[first:end]
        second = np.ones(end - first, dtype=bool)
        second[np.unique(hour, return_index=True)[1]] = False
        if (back := np.diff(hour, prepend=hour[0]) < 0).sum() == 1:
            second = np.cumsum(back) > 0
        utc[first:end][second] = late[first:end][second]
        repeats += int(second.sum())
    apart = 0
    for day in np.unique(wall[doubled] // DAY):
        rows = np.flatnonzero(doubled & (wall // DAY == day))
        if (utc[rows] != late[rows]).all():
            again = np.delete(rows, np.unique(wall[rows], return_index=True)[1])
            utc[again], apart = late[again], apart + len(again)
    return Placed(zone, utc, skipped, repeats + apart, unordered=apart > 0)


def _misfits(placed: Placed, has_value: Bools) -> int:
    """The values at times that never were, the rows that share a time, and the hours lost without a clock change."""
    doubled = int((np.diff(np.sort(placed.utc[~placed.skipped], kind="stable")) == 0).sum())
    doubled = max(0, doubled - placed.moved)  # each may meet an empty row
    return (
        int((placed.skipped & has_value).sum())
        - placed.padding
        + doubled
        + int((_lone_missing_hours(placed) & ~_at_own_change(placed)).sum())
    )


def _lone_missing_hours(placed: Placed) -> Bools:
    """The rows after which just one hour is absent."""
    steps = np.diff(placed.utc[~placed.skipped])
    usual = np.minimum(np.roll(steps, 1), np.roll(steps, -1))
    return (steps == usual + HOUR) & (usual <= HOUR) & (usual > 0)


def _at_own_change(placed: Placed) -> Bools:
    utc = placed.utc[~placed.skipped]
    return np.diff(np.searchsorted(clock_changes(placed.utc, placed.zone)[0], utc, side="right")) != 0


def _checked_against_clock_changes(
    timeline: Timeline, placed: Placed, has_value: Bools, claim: ZoneEvidence, name: str, *, ends: bool, assumed: bool
) -> Placed:
    """Refuse a zone that the file's clock changes contradict. Without a site, they may name the zone."""
    misfits, never = _misfits(placed, has_value), placed.skipped & has_value & (not placed.padding)
    others = [_in_zone(timeline, zone, ends) for zone in _RULES] if misfits else []
    fitting = [
        other for other in others if _misfits(other, has_value) < misfits and not (other.skipped & has_value).any()
    ]
    fitting = [other for other in fitting if other.repeats or _crosses_spring(other) or timeline.midnight is not None]
    fixed = f'timezone: "{offset_name(min(clock_changes(placed.utc, placed.zone)[1]))}"'.replace('"UTC"', "UTC")
    no_summer_time = (
        f"Only if its clock keeps no summer time, so that it is an hour off the wall clock all summer, set {fixed}"
        f"{'' if 'UTC' in fixed else ' (or UTC, if it is in that)'}."
    )
    if fitting and (assumed or never.any() or fitting[0].repeats):
        if assumed and claim.site is None and len(fitting) == 1 and fitting[0].zone.startswith("Europe"):
            return fitting[0]
        raise InputError(
            f"{name} has clock changes that {placed.zone} does not have.",
            f"They fit {' or '.join(_RULES[other.zone] for other in fitting)}. Set timezone to the zone of its stamps.",
        )
    if never.any() and timeline.midnight is not None:
        day = label(int(timeline.midnight[np.argmax(never)]))[:10]
        raise InputError(
            f"{name} has more periods on {day} than that day has in {placed.zone}.",
            "Set timezone to the zone of its days.",
        )
    if never.any():
        first = label(int(timeline.wall[np.argmax(never)]))
        if not placed.repeats or placed.repeats > 2 * never.sum() + 60:
            cause = f"{name} has a value at {first}, a time that the clocks of {placed.zone} skip."
            raise InputError(
                f"{cause} The file does not show which of two clocks it keeps: ask its source.",
                f"If it follows the wall clock and pads that day to 24 hours, set skipped_hour: drop. {no_summer_time}",
            )
        warn(
            "rows_in_skipped_hour",
            "{file} has a value at {time}, a time that the clocks of {zone} skip. Such rows ({rows}) are passed over.",
            file=name,
            time=first,
            zone=placed.zone,
            rows=int(never.sum()),
        )
    single = _lone_missing_hours(placed) & _at_own_change(placed)
    if assumed and single.any() and not _crosses_spring(placed):
        day = label(int(placed.utc[~placed.skipped][np.argmax(single)]), placed.zone)[:10]
        raise InputError(
            f"{name} does not repeat the hour that the clocks of {placed.zone} repeat on {day}.",
            f"If it follows the wall clock and just lacks that hour, set timezone: {placed.zone}. {no_summer_time}",
        )
    return placed


def _crosses_spring(placed: Placed) -> bool:
    changes, offsets = clock_changes(placed.utc, placed.zone)
    forward = changes[np.diff(offsets) > 0]
    return bool(((forward > placed.utc.min()) & (forward < placed.utc.max())).any())
