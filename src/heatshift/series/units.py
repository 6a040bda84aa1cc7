"""Units as people and publishers write them, and conversion to the unit of a scenario key."""

import math
import re
import unicodedata
from dataclasses import dataclass, replace
from functools import lru_cache

from heatshift.arrays import Array
from heatshift.errors import InputError

_BASES = ("energy", "time", "length", "mass", "money", "temperature")


@dataclass(frozen=True)
class MeasurementUnit:
    """`scale` times a product of powers of MWh, h, m, kg, money and K. A temperature scale reads `zero` at 0 °C."""

    scale: float = 1.0
    powers: tuple[int, ...] = (0,) * len(_BASES)
    zero: float = 0.0
    currencies: frozenset[str] = frozenset()

    def times(self, other: "MeasurementUnit", power: int = 1) -> "MeasurementUnit":
        powers = tuple(own + power * its for own, its in zip(self.powers, other.powers, strict=True))
        scale = self.scale * other.scale if power > 0 else self.scale / other.scale
        return MeasurementUnit(scale, powers, currencies=self.currencies | other.currencies)


def _family(sizes: dict[str, float], **powers: int) -> dict[str, MeasurementUnit]:
    exponents = tuple(powers.get(base, 0) for base in _BASES)
    return {name: MeasurementUnit(size, exponents) for names, size in sizes.items() for name in names.split()}


def _money(names: str, currencies: str, scale: float = 1.0) -> dict[str, MeasurementUnit]:
    unit = replace(_family({"money": scale}, money=1)["money"], currencies=frozenset(currencies.split()))
    return dict.fromkeys(names.split(), unit)


_BTU = 1055.05585262 / 3.6e9
_CALORIE = 4.1868 / 3.6e9
_CODES = "EUR GBP USD CHF DKK NOK SEK ISK PLN CZK HUF RON BGN RSD UAH TRY CAD AUD NZD JPY CNY KRW INR ZAR BRL"
_DOLLARS = "USD CAD AUD NZD"
_DEGREE = _family({"k": 1}, temperature=1)["k"]
_ATOMS = {
    **_family({"wh": 1e-6, "kwh": 1e-3, "mwh": 1, "gwh": 1e3, "twh": 1e6}, energy=1),
    **_family({"j": 1 / 3.6e9, "kj": 1 / 3.6e6, "mj": 1 / 3600, "gj": 1 / 3.6, "tj": 1000 / 3.6}, energy=1),
    **_family({"btu": _BTU, "kbtu": 1e3 * _BTU, "therm therms": 1e5 * _BTU, "mmbtu": 1e6 * _BTU}, energy=1),
    **_family({"kcal": 1e3 * _CALORIE, "mcal": 1e6 * _CALORIE, "gcal": 1e9 * _CALORIE}, energy=1),
    **_family({"w watt watts": 1e-6, "kw": 1e-3, "mw": 1, "gw": 1e3}, energy=1, time=-1),
    **_family({"s sec second seconds": 1 / 3600, "min minute minutes": 1 / 60, "h hr hrs hour hours": 1}, time=1),
    **_family({"d day days": 24, "week weeks": 168, "month months": 730, "a y yr year years": 8760}, time=1),
    **_family({"mm": 1e-3, "cm": 1e-2, "m metre metres meter meters": 1, "km": 1e3, "ft": 0.3048}, length=1),
    **_family({"cm2": 1e-4, "m2": 1, "ha": 1e4, "km2": 1e6, "ft2": 0.3048**2}, length=2),
    **_family({"l litre litres liter liters": 1e-3, "m3": 1, "ft3": 0.3048**3}, length=3),
    **_family({"kn kt knot knots": 1852, "mph": 1609.344, "kmh kph": 1e3}, length=1, time=-1),
    **_family({"g": 1e-3, "kg": 1, "t tonne tonnes": 1e3, "lb lbs": 0.45359237}, mass=1),
    **_family({"share relative fraction 1 -": 1, "% percent prozent pct": 0.01}),
    **dict.fromkeys(["c", "celsius"], _DEGREE),
    **dict.fromkeys(["k", "kelvin"], replace(_DEGREE, zero=273.15)),
    **dict.fromkeys(["f", "fahrenheit"], replace(_DEGREE, scale=5 / 9, zero=32)),
    **{code.lower(): _money("code", code)["code"] for code in _CODES.split()},
    **_money("money", ""),
    **_money("€ euro euros", "EUR"),
    **_money("£", "GBP"),
    **_money("$", _DOLLARS),
    **_money("kr", "DKK NOK SEK ISK"),
    **_money("zł", "PLN"),
    **_money("kč", "CZK"),
    **_money("ct cts cent cents ¢ snt", f"EUR {_DOLLARS}", 0.01),
    **_money("eurct eurocent €ct c€", "EUR", 0.01),
    **_money("p pence", "GBP", 0.01),
    **_money("rp", "CHF", 0.01),
    **_money("øre öre ore", "DKK NOK SEK", 0.01),
}
_HOUR, _MONEY = _ATOMS["h"], _ATOMS["money"]
_KEYS = {"kg_mwh": "kg/MWh", "m_s": "m/s", "w_m2": "W/m2", "m3_s": "m3/s", "m3_h": "m3/h", "kg_s": "kg/s"}
# Only as divisors: by itself, such a word more often says which rows or which tariff a column has.
GERMAN_TIMES = {"stunde": "h", "tag": "d", "woche": "week", "monat": "month", "jahr": "a"}
_SPELLINGS = [
    (r"(?:kilo|кило|千) ?(?=w|j|[ck]al|ват|瓦)|^к(?=вт|дж|кал)", "k"),
    (r"(?:m[eé]ga|мега|兆) ?(?=w|j|[ck]al|ват|瓦)|^м(?=вт|дж)", "m"),
    (r"(?:giga|гига|吉) ?(?=w|j|[ck]al|ват|焦)|^г(?=вт|дж|кал)", "g"),
    (r"(?<=/)к(?=вт)", "k"),
    (r"(?<=/)м(?=вт)", "m"),
    (r"(?:watts?|ватт|вт|瓦)[-·⋅*. ]?(?:hours?|stunden?|heures?|timm?[ea]r?|uur|час\w*|ч|год|时|時)", "wh"),
    (r"watts?|ватт|вт|瓦", "w"),
    (r"joules?|дж|焦", "j"),
    (r"[ck]alorie[sn]?|кал", "cal"),
    (r"/ч(?:ас)?$", "/h"),
    (r"^\((.*)\)(?= ?/)", r"\1"),
    (r"(?:[°º˚]|\bdeg(?:rees?)?|\bgrad(?:er)?)[ _.]*(?=(?:[cfk]|celsius|fahrenheit|kelvin)$)", ""),
    (r"[ _-]?co2(?:[ _-]?(?:eq?|äq))?", ""),
    (r"(?<=[kmg]w)[ _]?(?:p|th|el|e)\b|(?<=[kmg]wh)[ _]?(?:th|el|e)\b", ""),
    (r"(?<=w)[-·* ]?h(?:rs?|ours?)?\b", "h"),
    (r"\^|\*\*", ""),
    (r"square met(?:er|re)s?", "m2"),
    (r"[ .·*]+([a-z]+)[-−]([123])", r"/\1\2"),
    (r"(?<=[a-z])1\b", ""),
    (r"\s+(?:per|pro|je)\s+|\s*/\s*", "/"),
    *((rf"(?<=/){word}\b", unit) for word, unit in GERMAN_TIMES.items()),
    (r"^c/(?=[km]wh)", "ct/"),
    (r"^mp/h$", "mph"),
    (r"/\((\w+)[ ·*](\w+)\)$", r"/\1/\2"),
]


@lru_cache(maxsize=1024)
def parse_unit(text: str) -> MeasurementUnit | None:
    """The unit that `text` spells, in any letter case, or None."""
    text = unicodedata.normalize("NFKC", text[:60].replace("º", "°").replace("˚", "°")).strip().lower()
    for pattern, spelling in _SPELLINGS:
        text = re.sub(pattern, spelling, text)
    if multiple := re.fullmatch(r"(0\.0*1|10+) (.*)", text):  # tenths of a degree, or 1000 kWh
        unit, factor = parse_unit(multiple[2]), float(multiple[1])
        return unit and replace(unit, scale=unit.scale * factor, zero=unit.zero / factor)
    first, *divisors = text.replace(" ", "").split("/")
    if divisors and (minutes := re.fullmatch(r"([1-9]\d?)min", divisors[-1])):  # kWh/15 min
        unit = parse_unit("/".join([first, *divisors[:-1], "min"]))
        return unit and replace(unit, scale=unit.scale / int(minutes[1]))
    if not all(atom in _ATOMS for atom in (first, *divisors)):
        return None
    unit = _ATOMS[first]
    for atom in divisors:
        unit = unit.times(_ATOMS[atom], -1)
    return unit


def key_unit(unit: str) -> MeasurementUnit | None:
    """The unit of a key that ends in `unit`, such as "MW", "per_mwh" or "kg_mwh"."""
    name = unit.lower()
    if name in ("per_hour", "per_year"):
        return parse_unit(name.replace("per_", "1/"))
    if name.startswith("per_"):
        return parse_unit("money" + name[3:].replace("_", "/"))
    return parse_unit(_KEYS.get(name, unit))


def is_amount(unit: str) -> bool:
    """Whether values in `unit` add up over time, as kWh and kJ/m² do, and so are split when an interval is."""
    return any(same_kind(unit, amount) for amount in ("MWh", "Wh/m2"))


def same_kind(unit: str, other: str) -> bool:
    """Whether `unit` measures what a key in `other` does."""
    have, want = parse_unit(unit), key_unit(other)
    return have is not None and want is not None and have.powers == want.powers


def fits(source: str, unit: str) -> bool:
    """Whether a series in `source` can be converted for a key in `unit`."""
    have, want = parse_unit(source), key_unit(unit)
    return have is not None and want is not None and _ratio(have, want, hours=1.0) is not None


def convert(values: Array, source: str, unit: str, *, hours: float | None = None, currency: str | None = None) -> Array:
    """Values in `source` as values of a key in `unit`.

    With `hours`, an amount per interval of that length becomes a rate. With `currency`, any other is an error.
    """
    if not source or source == unit:
        return values
    have, want = parse_unit(source), key_unit(unit)
    if have is None:
        raise InputError(
            f"{source!r} is not a known unit.", "Write it like kW, kWh, GJ, EUR/MWh, ct/kWh, degC or W/m2."
        )
    if want is None:
        return values if any(have.powers) else values * have.scale
    ratio = _ratio(have, want, hours)
    if ratio is None:
        raise InputError(
            f"{source} cannot be converted to {_unit_in_words(unit)}.", f"Give a value in {_unit_in_words(unit)}."
        )
    if currency and have.currencies and currency.upper() not in have.currencies and _is_known(currency):
        raise InputError(
            f"the unit is {source}, but the scenario's currency is {currency}.",
            f"Give the exchange rate to {currency} as factor, or change currency.",
        )
    if unit.upper() == "C":
        values = values - have.zero
    return values if ratio == 1 else values * ratio


def _is_known(currency: str) -> bool:
    return len(currency) == 3 and currency.isalpha()


def _ratio(have: MeasurementUnit, want: MeasurementUnit, hours: float | None) -> float | None:
    if have.powers == want.powers:
        return have.scale / want.scale
    if hours is not None and any(want.powers) and have.powers == want.times(_HOUR).powers:
        return have.scale / want.scale / hours
    if hours is not None and have.powers == _MONEY.powers and have.scale == 1 and want.powers[_BASES.index("money")]:
        return 1.0  # a column such as price_eur names its currency alone
    return None


def _unit_in_words(unit: str) -> str:
    if unit.startswith("per_"):
        return unit.replace("_", " per ").replace("per per", "an amount per").replace("mw", "MW")
    return {"C": "°C", "kg_mwh": "kg/MWh", "share": "a share"}.get(unit, unit)


_QUANTITY = re.compile(r"([€£$]?)\s*([-+−]?(?:\d[\d_]*\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)\s*(.*)", re.DOTALL)


def parse_quantity(text: str, *, unit: str, currency: str | None = None) -> float:
    """A number with its unit, such as "400 kW", in the unit of its key.

    `unit` is spelled as the key ends ("MW", "mwh", "C", "K" for a difference, "per_mwh", "per_mw_year", "kg_mwh", "m3",
    "hours", "years", "share"), or is "money", or "" for a plain number. Give `currency` to have any other refused.
    """
    match = _QUANTITY.fullmatch(text.strip()[:100])
    if match is None:
        raise InputError(
            f"{text!r} is not a number.", "Write a number, with or without its unit, such as 0.4 or 400 kW."
        )
    symbol, digits, source = match.groups()
    if re.match(r"[,.'’]?\d", source):
        raise InputError(
            f"{text!r} has a comma or a thousands mark in its number.",
            "Write a decimal point and no thousands marks, such as 0.92 or 50000.",
        )
    source, number = symbol + source, float(digits.replace("−", "-").replace("_", ""))
    if not math.isfinite(number):
        raise InputError(f"{text!r} is too large a number.")
    have, want = parse_unit(source), key_unit(unit)
    if have is not None and want is None and any(have.powers):
        raise InputError(f"{text!r} has a unit, but this key takes a plain number.", "Leave the unit out.")
    if have is not None and not any(have.powers) and unit in ("per_hour", "per_year"):
        return number * have.scale
    if have is not None and unit.lower() == "mwh" and have.powers == _ATOMS["mw"].powers:
        # Yearly energies are keyed in MWh.
        source = re.sub(r"\s*(?:/|per |pro |je )\s*(?:a|yr?|year|[Jj]ahr)$", "", source)
    try:
        converted = convert(number, source, unit, currency=currency)  # type: ignore[arg-type]
    except InputError as error:
        fault = error.faults[0]
        remedy = f"Give the value in {currency}." if "currency" in fault.cause else fault.remedy
        raise InputError(f"{text!r}: {fault.cause}", remedy) from None
    return float(f"{converted:.15g}")
