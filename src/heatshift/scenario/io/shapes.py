"""What each key of a model may hold, and values as people type them turned into that."""

import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from heatshift.errors import InputError
from heatshift.scenario.base import MARKS, Model
from heatshift.scenario.functions import UserFunction
from heatshift.scenario.names import as_key
from heatshift.series.frames import FrameFile

TAGS = ("model", "type")  # keys that say which model a map is

_UNIT_WORD = "per|[kmg]?wh?|c|k|[km]?m[23]?k?|s|h|t|l|kg|hours?|minutes|days?|years?|percent"
_UNIT = re.compile(rf"(?:^|_)((?:{_UNIT_WORD})(?:_(?:{_UNIT_WORD}))*)$")
_MONEY = ("fixed", "cost", "start_cost", "grant", "connection_fee", "per_connection")
# A rate is taken only for its key's own period: a loss of 24 % a day is not one of 1 % an hour.
_RATES = {"per_hour": ("h|hour", ""), "per_year": ("a|yr?|year", "money")}
_IN_HOLDERS_UNIT = ("value", "default", "offset", "bands")


@dataclass
class KeyShape:
    """The forms that a value may take."""

    models: list[type[Model]] = field(default_factory=list)
    choices: list[Any] = field(default_factory=list)
    kinds: set[Any] = field(default_factory=set)  # float, str, NoneType and the like
    items: list["KeyShape"] = field(default_factory=list)  # of a list: one for all its items, or one for each
    named: "KeyShape | None" = None  # of a map whose keys the user chooses
    forms: int = 0

    @property
    def number(self) -> bool:
        return float in self.kinds or int in self.kinds

    def model(self, value: Mapping[str, Any]) -> type[Model] | None:
        """The model that a map describes."""
        if self.forms == 1 and self.models:
            return self.models[0]
        for tag in TAGS:
            if tag in value and (tagged := self.tagged(tag)):
                return tagged.get(as_key(str(value[tag])))
        if len(self.models) == 1 and not self.named:
            return self.models[0]
        plain = [model for model in self.models if not any(tag in shapes(model) for tag in TAGS)]
        marked = [model for mark in MARKS if mark in value for model in plain if mark in shapes(model)]
        if marked or self.named:
            return marked[0] if marked else None
        files = [model for model in plain if "file" in shapes(model)]
        return max(files or plain, key=lambda model: len(shapes(model).keys() & value.keys()), default=None)

    def tagged(self, tag: str) -> dict[str, type[Model]]:
        """The models by the names that their key `tag` takes."""
        return {name: model for model in self.models if tag in shapes(model) for name in shapes(model)[tag].choices}

    def child(self, value: Any, key: str | int) -> "KeyShape":
        """The shape of what stands at `key` in `value`."""
        if isinstance(key, int):
            return self.items[min(key, len(self.items) - 1)] if self.items else KeyShape()
        if isinstance(value, Mapping) and (model := self.model(value)):
            return shapes(model).get(key) or KeyShape()
        return self.named or (self.items[0].child(value, key) if self.items else KeyShape())


@cache
def shapes(model: type[Model]) -> dict[str, KeyShape]:
    """The shape of each of a model's keys."""
    return {info.alias or name: shape_of(info.annotation) for name, info in model.model_fields.items()}


def shape_of(annotation: Any) -> KeyShape:
    shape = KeyShape()
    for member in _members(annotation):
        origin, arguments = get_origin(member), [part for part in get_args(member) if part is not ...]
        shape.forms += member is not NoneType
        if origin is Literal:
            shape.choices += arguments
        elif origin in (tuple, list):
            shape.items = [shape_of(argument) for argument in arguments]
        elif origin is dict:
            shape.named = shape_of(arguments[1])
        elif isinstance(member, type) and issubclass(member, Model):
            shape.models.append(member)
        else:
            shape.kinds.add(member)
    return shape


def _members(annotation: Any) -> Iterator[Any]:
    if get_origin(annotation) in (Union, UnionType):
        for member in get_args(annotation):
            yield from _members(member)
    elif get_origin(annotation) is Annotated:
        yield from _members(get_args(annotation)[0])
    else:
        yield annotation


@cache
def unit_of(key: str, holders: str = "") -> str:
    """The unit of a model's key as `parse_quantity` spells it, given that of the key that holds the model."""
    if key in _IN_HOLDERS_UNIT:
        return "k" if (key, holders) == ("offset", "c") else holders
    if unit := _UNIT.search(key):
        return unit[1]
    return "money" if key in _MONEY else ""


@dataclass(frozen=True)
class Unreadable:
    """Stands in for a value that pydantic would misread, such as `true` for a number, so that it is refused."""

    value: Any


def tidied(value: Any, shape: KeyShape, currency: str | None, unit: str = "") -> Any:
    """A copy of `value` with names in the schema's spelling and quantities as numbers in their key's unit."""
    if isinstance(value, dict):
        return _tidied_map(value, shape, currency, unit)
    if isinstance(value, list):
        return [tidied(item, shape.child(value, index), currency, unit) for index, item in enumerate(value)]
    if isinstance(value, str):
        return _tidied_text(value, shape if shape.forms > 1 or not shape.items else shape.items[0], currency, unit)
    if isinstance(value, FrameFile | UserFunction) and shape.models:
        return as_keys(value, shape)
    if isinstance(value, bool) and shape.number and bool not in shape.kinds:
        return Unreadable(value)
    return value


def as_keys(value: FrameFile | UserFunction, shape: KeyShape) -> Any:
    """A bare DataFrame or function as the map that it stands for."""
    models = shape.tagged("model")
    if isinstance(value, UserFunction):
        return {"model": "function", "function": value} if "function" in models else value
    return {"model": "table", "file": value} if "table" in models and not value.dated else {"file": value}


def _tidied_map(value: dict[str, Any], shape: KeyShape, currency: str | None, unit: str) -> dict[str, Any]:
    if not (model := shape.model(value)):
        if shape.named:
            return {key: tidied(item, shape.named, currency, unit) for key, item in value.items()}
        return _tidied_map(value, shape.items[0], currency, unit) if shape.items else value
    known = shapes(model)
    if "file" in known and "file" not in value:  # a DataFrame of rows, in place of their list, is read as a table
        value = {_key_of(key, item, known): item for key, item in value.items()}
    return {
        key: tidied(item, known[key], currency, unit_of(key, unit)) if key in known else item
        for key, item in value.items()
        if item is not None or key not in known or not _is_section(known[key])
    }


def _key_of(key: str, item: Any, known: dict[str, KeyShape]) -> str:
    return "file" if isinstance(item, FrameFile) and key in known and known[key].items else key


def _is_section(shape: KeyShape) -> bool:
    """Whether the key is a heading, which means nothing when there is nothing under it."""
    return shape.forms == 1 and bool(shape.models or shape.named or shape.items) and NoneType not in shape.kinds


def _tidied_text(text: str, shape: KeyShape, currency: str | None, unit: str) -> Any:
    for choice in shape.choices:
        if as_key(text) == as_key(str(choice)):
            return choice
    if shape.number and not shape.kinds & {str, Path}:
        with suppress(InputError):  # the schema may read it, as a clock time; if not, its fault gives the reason
            return quantity(text, unit, currency)
    return text


def quantity(text: str, unit: str, currency: str | None) -> float:
    from heatshift.series.units import parse_quantity

    if unit in _RATES:
        period, unit = _RATES[unit]
        text = re.sub(rf"\s*(?:/|per )\s*(?:{period})$", "", text)
    return float(f"{parse_quantity(text, unit=unit, currency=currency):.15g}")
