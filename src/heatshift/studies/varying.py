"""What a study varies: keys with their ranges or alternatives, however they were written."""

import json
import math
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from heatshift.caveats import warn
from heatshift.errors import Fault, InputError
from heatshift.scenario.base import MARKS, Model
from heatshift.scenario.functions import UserFunction
from heatshift.scenario.io.document import parse_value
from heatshift.scenario.io.loading import with_values
from heatshift.scenario.io.shapes import TAGS, quantity, unit_of
from heatshift.scenario.io.values import plain
from heatshift.scenario.root import Scenario
from heatshift.series.frames import FrameFile

Vary = Mapping[str, Any] | Iterable[str] | str

MAX_VALUES = 1_000_000
_EXAMPLE = "For example: stores.tank.capacity_mwh=0:1000:11, or control.strategy=optimal,rolling."
_NUMBER = re.compile(r"\s*[-+]?\.?\d")
_ITEM = re.compile(r"""["'][^"']*["']|[\[\]{},]""")


@dataclass(frozen=True)
class Span:
    """Any number from `low` to `high`, or `count` of them. `relative` ends are changes, as shares of the scenario's."""

    key: str
    low: float
    high: float
    count: int | None = None
    relative: bool = False


@dataclass(frozen=True)
class Choice:
    """Alternatives. A label is the value itself where that is a number or a word."""

    key: str
    labels: tuple[Any, ...]
    values: tuple[Any, ...]

    @property
    def numeric(self) -> bool:
        return all(is_number(label) for label in self.labels)


Axis = Span | Choice


def is_number(value: Any) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool)


def axes_of(scenario: Scenario, vary: Vary, *, pairs_are_ranges: bool) -> list[Axis]:
    axes: list[Axis] = []
    faults = []
    for key, stated in _pairs(vary):
        try:
            if key in (axis.key for axis in axes):
                raise InputError("It is varied twice.", "Give each key once.")
            axes.append(_axis(key, stated, scenario.currency, pairs_are_ranges))
        except InputError as error:
            faults += [Fault(fault.cause, fault.remedy, key) for fault in error.faults]
    if faults:
        raise InputError(faults)
    if not axes:
        raise InputError("Nothing is varied.", f"Give --vary KEY=VALUES. {_EXAMPLE}")
    return axes


def _pairs(vary: Vary) -> Iterator[tuple[str, Any]]:
    for item in vary.items() if isinstance(vary, Mapping) else [vary] if isinstance(vary, str) else vary or ():
        key, stated = item.partition("=")[::2] if isinstance(item, str) else item
        if not str(key).strip() or (isinstance(stated, str) and not stated.strip()):
            raise InputError(f"--vary {item} is not KEY=VALUES.", _EXAMPLE)
        yield str(key).strip(), stated


def _axis(key: str, stated: Any, currency: str, pairs_are_ranges: bool) -> Axis:
    if isinstance(stated, str):
        parts = stated.split(":")
        if len(parts) > 1 and all(map(_NUMBER.match, parts)) and "," not in stated and "-" not in parts[0][4:5]:
            return _span(key, parts, currency)
        if len(parts) > 1 and "," not in stated and (not parts[0].strip() or parts[0].strip().lstrip("-").isdigit()):
            raise InputError(f"{stated} is not a range of numbers.", "Write it as LOW:HIGH or LOW:HIGH:COUNT.")
        if ".hours." not in key and re.fullmatch(r"[-+\d\s.,]*:[-+\d\s.,:]*", stated):
            raise InputError(f"{stated} mixes a range and a list.", "Write numbers with no comma: 0.5:1500:11.")
        items = [parse_value(item) for item in _split(stated)]
        whole = len(items) == 1 and isinstance(items[0], list | dict)
        stated, pairs_are_ranges = items[0] if whole else items, False
    if isinstance(stated, slice):
        stated = {"low": stated.start or 0, "high": stated.stop} | ({"step": stated.step} if stated.step else {})
    if isinstance(stated, Mapping):
        return _from_mapping(key, stated, currency)
    if isinstance(stated, pd.Series | pd.DataFrame) and isinstance(stated.index, pd.DatetimeIndex):
        raise InputError("This is one time series.", "Name the alternatives: {'2023': series, '2024': series}.")
    if isinstance(stated, Model | pd.DataFrame) or not isinstance(stated, Iterable):
        stated = [stated]
    values = [
        plain(value, 1) for value in (sorted(stated, key=_order) if isinstance(stated, set | frozenset) else stated)
    ]
    numeric = all(is_number(value) or (isinstance(value, str) and _NUMBER.match(value)) for value in values)
    if pairs_are_ranges and isinstance(stated, tuple | list) and len(values) == 2 and numeric:
        if not key.endswith(("year", "file", "column", "start", "end")):
            return _span(key, values, currency)
        if key.endswith("_year") and all(map(is_number, values)) and abs(values[1] - values[0]) != 1:
            wording = '{key} takes only the two values {values}. For a range, write "{span}".'
            warn("pair_is_no_range", wording, key=key, values=str(stated), span=":".join(map(str, values)))
    elif isinstance(stated, tuple) and len(values) == 3 and all(map(is_number, values)) and values != sorted(values):
        wording = '{key} takes the three values {values}. For a range, write "{span}".'
        warn("values_look_like_range", wording, key=key, values=str(stated), span=":".join(map(str, values)))
    return _choice(key, [_label(key, value, place, currency) for place, value in enumerate(values, 1)], values)


def _order(value: Any) -> tuple[float, str]:
    return (value, "") if is_number(value) else (math.inf, str(value))


def _split(text: str) -> list[str]:
    """At the commas that stand in no brackets or quotes."""
    depth, cuts = 0, [-1]
    for match in _ITEM.finditer(text):
        depth += (match[0] in "[{") - (match[0] in "]}")
        if match[0] == "," and not depth:
            cuts.append(match.start())
    items = (text[cut + 1 : end] for cut, end in zip(cuts, [*cuts[1:], len(text)], strict=True))
    return [item for item in items if item.strip()]


def _from_mapping(key: str, stated: Mapping[Any, Any], currency: str) -> Axis:
    for low, high in (("low", "high"), ("min", "max"), ("start", "stop"), ("from", "to")):
        if {low, high} <= stated.keys() <= {low, high, "count", "step"} and not any(
            isinstance(value, Mapping | pd.Series) for value in stated.values()
        ):
            span = _span(key, [stated[name] for name in (low, high, "count") if name in stated], currency)
            return _stepped(span, _number(key, stated["step"], currency)) if "step" in stated else span
    if stated.keys() & {*TAGS, *MARKS}:
        return _choice(key, [_label(key, dict(stated), 1, currency)], [plain(stated)])
    return _choice(key, [plain(label) for label in stated], [plain(value, 1) for value in stated.values()])


def _stepped(span: Span, step: float) -> Choice:
    if not step > 0 or (span.high - span.low) / step > MAX_VALUES:
        raise InputError(f"A step of {step:g} is too small.", "Give a larger one.")
    values = [_tidy(span.low + n * step) for n in range(math.floor((span.high - span.low) / step + 1e-9) + 1)]
    return _choice(span.key, values, values)


def _span(key: str, parts: Sequence[Any], currency: str) -> Span:
    if len(parts) > 3:
        raise InputError("A range has at most three parts.", "Write it as LOW:HIGH or LOW:HIGH:COUNT.")
    texts = [part.strip() if isinstance(part, str) else "" for part in parts[:2]]
    relative = all(text.endswith("%") for text in texts) and any(text[0] in "+-" for text in texts)
    low, high = (_number("share" if relative else key, part, currency) for part in parts[:2])
    if low >= high:
        first, second = (str(part).strip() for part in parts[:2])
        remedy = f"Put the lower end first: {second}:{first}." if low > high else "Use --set for a single value."
        raise InputError(f"The range from {first} to {second} is {'reversed' if low > high else 'empty'}.", remedy)
    count = _number("", parts[2], currency) if parts[2:] else None
    if count is not None and (count != int(count) or not 2 <= count <= MAX_VALUES):
        remedy = f"The third part is the number of values, from 2 to {MAX_VALUES:,}, and not a step."
        raise InputError(f"A range cannot have {count:g} values.", remedy)
    return Span(key, low, high, None if count is None else int(count), relative)


def _number(key: str, value: Any, currency: str) -> float:
    """A number, or a quantity such as 400 kW in the key's unit."""
    value = parse_value(value) if isinstance(value, str) else plain(value)
    if isinstance(value, str):
        value = quantity(value, "share" if key == "share" else unit_of_key(key), currency)
    if not is_number(value) or not math.isfinite(value):
        raise InputError(f"{value} cannot be the end of a range.", "Give a number.")
    return float(value)


def unit_of_key(key: str) -> str:
    """As the key's ending spells it, such as `mw` or `per_mwh`."""
    holder, _, name = key.rpartition(".")
    return unit_of(name, unit_of(holder.rpartition(".")[2]))


def _label(key: str, value: Any, place: int, currency: str) -> Any:
    if isinstance(value, str) and _NUMBER.match(value) and unit_of_key(key):
        try:
            return quantity(value, unit_of_key(key), currency)
        except InputError:
            return value
    if isinstance(value, int | float | str):
        return value
    if isinstance(value, pd.Series):
        return f"series {place}" if value.name is None else f"{value.name} ({place})"
    if isinstance(value, UserFunction | FrameFile | np.ndarray):
        return f"{getattr(value, 'name', 'array')} ({place})"
    if value is None or isinstance(value, dict | list):
        return json.dumps(value, ensure_ascii=False, default=lambda item: _label(key, item, place, currency))
    return str(value)


def _choice(key: str, labels: Sequence[Any], values: Sequence[Any]) -> Choice:
    if not values:
        raise InputError("No value is given.", _EXAMPLE)
    distinct = dict(zip(labels, values, strict=True))
    return Choice(key, tuple(distinct), tuple(distinct.values()))


def _tidy(value: float) -> float:
    return float(f"{value:.12g}")


def absolute(scenario: Scenario, span: Span) -> Span:
    """The range in the key's own unit."""
    if not span.relative:
        return span
    if not is_number(own := value_at(scenario, span.key)) or own == 0:
        with_values(scenario, {span.key: 1})  # an unknown key has a better message
        cause = "A range in per cent needs a number other than 0 in the scenario."
        raise InputError(cause, "Give LOW:HIGH in the key's unit.", key=span.key)
    low, high = sorted(_tidy(own * (1 + end)) for end in (span.low, span.high))
    return Span(span.key, low, high, span.count)


def spaced(scenario: Scenario, span: Span, default_count: int) -> Choice:
    """Evenly spaced values, rounded for a key that takes whole numbers."""
    span = absolute(scenario, span)
    values: list[Any] = [_tidy(value) for value in np.linspace(span.low, span.high, span.count or default_count)]
    if takes_whole_numbers(scenario, span):
        values = [min(max(round(value), math.ceil(span.low)), math.floor(span.high)) for value in values]
    return _choice(span.key, values, values)


def takes_whole_numbers(scenario: Scenario, span: Span) -> bool:
    if type(value_at(scenario, span.key)) in (int, float):
        return type(value_at(scenario, span.key)) is int and ".set." not in span.key
    try:
        return type(value_at(with_values(scenario, {span.key: float(math.ceil(span.low))}), span.key)) is int
    except InputError:
        return False


def value_at(scenario: Scenario, key: str) -> Any:
    """The value of a dotted key, defaults included; None where there is none."""
    part: Any = scenario
    while key:
        if isinstance(part, Model | tuple | list):
            part = dict(part) if isinstance(part, Model) else dict(enumerate(part))
        names = {str(name): item for name, item in part.items()} if isinstance(part, dict) else {}
        name = max((name for name in names if f"{key}.".startswith(f"{name}.")), key=len, default=None)
        if name is None:
            return part if key == "value" and is_number(part) else None
        part, key = names[name], key[len(name) + 1 :]
    return part
