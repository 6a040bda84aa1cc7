"""Slips that leave a valid series and give a wrong answer. Each function returns a caveat, or None."""

import numpy as np

from heatshift.arrays import Array
from heatshift.caveats import Caveat, make_caveat
from heatshift.series.record import RegularSeries, duration, runs
from heatshift.series.zones import DAY, label

LEAST_HOURS = 72
"""Nothing is said of a shorter series, which is more likely a made-up case than a measurement."""

_LOW_PRICE = {"EUR": 20, "GBP": 25, "USD": 15, "CHF": 20}


def stuck(record: RegularSeries, zone: str) -> Caveat | None:
    """A value that stays for a day or more, in a series that otherwise changes at nearly every step."""
    same = np.diff(record.values) == 0
    firsts, ends = runs(same)
    lengths = ends - firsts + 1
    long = (lengths >= 8) & (lengths * record.step >= DAY)
    others = len(record.values) - lengths[long].sum()
    if not long.any() or others < 12 or long.sum() > 20 or same.sum() - lengths[long].sum() > 0.4 * others:
        return None  # it is set by hand
    if record.unit not in ("per_mwh", "kg_mwh", "C") and (others < len(same) / 2 or (record.values == 0).mean() > 0.1):
        long &= (ends == len(same)) & (record.values[firsts] == 0)  # it is switched off, unless the data ends early
    if not (lengths := lengths * long).any():
        return None
    worst = int(np.argmax(lengths))
    return make_caveat(
        "stuck_meter",
        "{file} stays at {value:g} {unit} for {duration} from {time}, like {fault}.{others} If that is so, "
        "leave those cells empty.",
        file=record.source,
        value=float(record.values[firsts[worst]]),
        unit={"per_mwh": "per MWh", "kg_mwh": "kg/MWh"}.get(record.unit, record.unit),
        fault="a price that was not published" if record.unit == "per_mwh" else "a stuck meter",
        duration=duration(lengths[worst] * record.step),
        time=label(record.start + firsts[worst] * record.step, zone),
        times=int(long.sum()),
        others=f" It does so {long.sum()} times." * int(long.sum() > 1),
    )


def spike(record: RegularSeries, zone: str) -> Caveat | None:
    """A few values far beyond all the others. Prices have real spikes, so theirs must be much larger."""
    known = record.values[~np.isnan(record.values)]
    if len(known) < 48:
        return None
    low, high = np.quantile(known, [0.005, 0.995], method="lower") if len(known) > 400 else np.sort(known)[[2, -3]]
    margin = {"C": 15, "MW": 1.5 * high}.get(record.unit, 30 * max(abs(low), abs(high)))
    beyond = (record.values > high + margin) | (record.values < low - margin)
    if not beyond.any() or margin <= 0:
        return None
    worst = int(np.nanargmax(np.abs(record.values - np.median(known))))
    return make_caveat(
        "spike",
        "{file} has a spike of {value:,.6g} at {time}{more}, while nearly all values lie between {low:,.4g} and "
        "{high:,.4g}. If it is a fault, leave the cell empty.",
        file=record.source,
        value=float(record.values[worst]),
        time=label(record.start + worst * record.step, zone),
        spikes=int(beyond.sum()),
        more=f" and {beyond.sum() - 1} more" * int(beyond.sum() > 1),
        low=float(low),
        high=float(high),
    )


def price_per_kwh(prices: Array | float, currency: str) -> Caveat | None:
    """A price so low that it looks like one per kWh."""
    mean = float(np.nanmean(np.abs(prices)))
    if not 0 < mean < _LOW_PRICE.get(currency, 5):
        return None
    unit = (
        f"{currency}/kWh"
        if mean < 1.5 or currency not in _LOW_PRICE
        else {"GBP": "p/kWh", "CHF": "Rp/kWh"}.get(currency, "ct/kWh")
    )
    return make_caveat(
        "price_may_be_per_kwh",
        "{mean:.3g} {currency}/MWh is a very low price. If it is in {unit}, give that unit.",
        mean=mean,
        currency=currency,
        unit=unit,
    )
