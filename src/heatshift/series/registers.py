"""From the readings of a meter's register to what was used between them."""

from typing import Any

import numpy as np

from heatshift.arrays import Array, Ints
from heatshift.caveats import NOTE, warn
from heatshift.errors import InputError
from heatshift.series.record import RegularSeries
from heatshift.series.steps import check_length, nearest_step, shared_out, slots_of
from heatshift.series.units import is_amount
from heatshift.series.zones import DAY, label

_LEAP = 30
"""A register that rises so many times faster than at its busiest has not counted that."""
_LONGEST_GLITCH = 200


def looks_like_register(record: RegularSeries) -> bool:
    """Whether amounts, or values without a unit, hardly ever fall and rise unevenly, as no load or price does."""
    rises = np.diff(record.values[~np.isnan(record.values)])
    return (
        (is_amount(record.unit) or not record.unit)
        and len(rises) >= 47
        and (rises < 0).mean() < 0.005
        and (rises > 0).mean() > 0.25
        and np.std(rises) > 0.01 * abs(np.mean(rises))
    )


def used_between(
    times: Ints, readings: Array, name: str, zone: str, phase_offset: int | None
) -> tuple[int, int, Array, Array]:
    """Start, step and the amount in each interval; and the same with the amount across each gap spread evenly."""
    times, readings = times[~np.isnan(readings)], readings[~np.isnan(readings)]
    if len(times) < 2:
        raise InputError(f"{name} has one reading, and a register needs two.", "Check the option cumulative.")
    times, amounts = _increments(times, readings, name, zone)
    slots = slots_of(times, name, ends=False, phase_offset=phase_offset)
    if slots is None or slots.first[-1] == 0:
        step = min(nearest_step(times), DAY)
        check_length(int(times[-1] - times[0]) // step, step, times, name)
        edges = np.arange(times[0] + (-times[0] - (phase_offset or 0)) % step, times[-1] + 1, step)
        if len(edges) < 2:
            raise InputError(f"{name} covers less than one step.", "Give a longer series.")
        warn(
            "register_read_unevenly",
            "{file} is read at uneven times: what was used between two readings is spread evenly.",
            severity=NOTE,
            file=name,
        )
        spread = shared_out(times, amounts, edges)
        return int(edges[0]), step, spread, spread
    kept = np.flatnonzero(slots.count)
    amounts, first = np.add.reduceat(amounts[: kept[-1]], kept[:-1]), slots.first[kept]
    spans = np.diff(first)
    bridged = np.repeat(amounts / spans, spans)
    return slots.start, slots.step, np.where(np.repeat(spans > slots.count[kept[:-1]], spans), np.nan, bridged), bridged


def _increments(times: Ints, readings: Array, name: str, zone: str) -> tuple[Ints, Array]:
    """The rise from each sound reading to the next, through roll-overs; NaN where the meter was changed."""
    rates = np.diff(readings) / np.diff(times)
    if (rates < 0).sum() > max(2, 0.1 * len(rates)) or (not (rates > 0).any() and (rates < 0).any()):
        raise InputError(
            f"{name} falls in {(rates < 0).sum():,} of {len(rates):,} steps, so it is no register.",
            "Check the options cumulative and column.",
        )
    fastest = _LEAP * np.quantile(rates[rates > 0], 0.9, method="lower") if (rates > 0).any() else np.inf
    sound = _without_glitches(times, readings, fastest)
    if not sound.all():
        warn(
            "stray_register_readings",
            "{file}: {readings:,} stray readings are passed over, the first at {time}.",
            file=name,
            readings=int((~sound).sum()),
            time=label(times[np.argmin(sound)], zone),
        )
    times, readings = times[sound], readings[sound]
    amounts, seconds = np.diff(readings), np.diff(times)
    odd = np.flatnonzero((amounts < 0) | (amounts > fastest * seconds))
    over = amounts[odd] + 10 ** np.ceil(np.log10(np.maximum(readings[odd], 1)))
    rolled = (amounts[odd] < 0) & (over >= 0) & (over <= fastest / 10 * seconds[odd]) & (over < readings[odd] / 2)
    amounts[odd] = np.where(rolled, over, np.nan)

    def first_of(rows: Ints) -> dict[str, Any]:
        return {
            "file": name,
            "time": label(times[rows[0] + 1], zone),
            "times": len(rows),
            "more": f" and {len(rows) - 1:,} more times" * (len(rows) > 1),
            "before": float(readings[rows[0]]),
            "after": float(readings[rows[0] + 1]),
        }

    if rolled.any():
        warn(
            "register_rolls_over",
            "{file}: at {time}{more} the register rolls over ({before:.10g} to {after:.10g}).",
            severity=NOTE,
            **first_of(odd[rolled]),
        )
    if not rolled.all():
        warn(
            "register_jumps",
            "{file}: at {time}{more} the register jumps, as when a meter is changed, which leaves a gap "
            "({before:.10g} to {after:.10g}).",
            **first_of(odd[~rolled]),
        )
    return times, amounts


def _without_glitches(times: Ints, readings: Array, fastest: float) -> np.ndarray:
    """False for readings that leave the register's course for a while, such as zeros while a logger is off."""
    sound = np.ones(len(times), dtype=bool)
    rises = np.diff(readings)
    odd = (rises < 0) | (rises > fastest * np.diff(times))
    for last in np.flatnonzero(odd):
        later = slice(last + 2, last + 2 + _LONGEST_GLITCH)
        rise = readings[later] - readings[last]
        resumed = (rise >= 0) & (rise <= fastest * (times[later] - times[last]))
        if sound[last] and resumed.any():
            back = last + 2 + int(np.argmax(resumed))
            sound[last + 1 : back] = not (odd[back - 1] or back == last + 2)
    return sound
