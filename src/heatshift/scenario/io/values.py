"""Models as plain values, and plain values changed by dotted key. Nothing is changed in place."""

from collections.abc import Iterator, Mapping
from difflib import get_close_matches
from types import NoneType
from typing import Any

import numpy as np
import pandas as pd

from heatshift.errors import Fault, InputError, suggest
from heatshift.scenario.base import MARKS, Model
from heatshift.scenario.control import OWN, foreign_options
from heatshift.scenario.functions import UserFunction
from heatshift.scenario.io.document import MAX_DEPTH
from heatshift.scenario.io.shapes import TAGS, KeyShape, as_keys, shapes
from heatshift.scenario.names import as_key
from heatshift.scenario.root import Scenario
from heatshift.series.frames import FrameFile, frame_file

_STRATEGY, _CONTROLLER = "control.strategy", "control.controller"


def plain(value: Any, depth: int = 0) -> Any:
    """A copy in dicts and lists, with text for keys. Of a model it holds the keys that were given."""
    if value is None or type(value) in (float, int, str):
        return value
    if depth > MAX_DEPTH:
        raise InputError(f"The values are nested more than {MAX_DEPTH} deep.", "Check that no part contains itself.")
    if isinstance(value, Scenario) and depth:  # a reference
        return {"scenario": plain(value), "changes": {}, "name": value.name}
    if isinstance(value, Model):
        value = {name: item for name, item in value if name in value.model_fields_set or name in TAGS}
    if isinstance(value, Mapping):
        return {str(key): plain(item, depth + 1) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item, depth + 1) for item in value]
    if isinstance(value, pd.Series | np.ndarray):
        return value.copy()
    if isinstance(value, pd.DataFrame):
        return frame_file(value)
    if callable(value):
        return UserFunction(value)
    return value.item() if isinstance(value, np.number | np.bool_) else value


def with_changes(
    data: dict[str, Any], model: type[Model], values: Mapping[str, Any]
) -> tuple[dict[str, Any], list[Fault]]:
    """`data` with `values` set by dotted key, and the faults of keys that lead nowhere. None removes a key."""
    faults: list[Fault] = []
    if values.get(_CONTROLLER) is not None:
        values = {_STRATEGY: OWN, **values}
    if _STRATEGY in values and isinstance(control := data.get("control"), dict):
        strategy = as_key(str(values[_STRATEGY]))
        if strategy != control.get("strategy", "optimal"):
            foreign = foreign_options(strategy)
            data = data | {"control": {key: value for key, value in control.items() if key not in foreign}}
    for key in sorted(values, key=_precedence) if len(values) > 1 else values:
        try:
            data = _set(data, KeyShape(models=[model]), key.split(".", MAX_DEPTH), plain(values[key], 1), "")
        except InputError as error:
            faults += [Fault(fault.cause, fault.remedy, key) for fault in error.faults]
    return data, faults


def without(data: dict[str, Any], key: str) -> tuple[dict[str, Any], str]:
    """`data` less a dotted key or, where that is absent, the nearest entry that would hold it; and the key removed."""
    name = max((name for name in data if f"{key}.".startswith(f"{name}.")), key=len, default=None)
    if name is None:
        return data, ""
    if isinstance(data[name], dict):
        inner, removed = without(data[name], key[len(name) + 1 :])
        if removed:
            return data | {name: inner}, f"{name}.{removed}"
    return {other: value for other, value in data.items() if other != name}, name


def differing_keys(old: dict[str, Any], new: dict[str, Any]) -> Iterator[str]:
    """The dotted keys at which `new` has another value."""
    for name, value in new.items():
        if isinstance(value, dict) and isinstance(old.get(name), dict):
            yield from (f"{name}.{inner}" for inner in differing_keys(old[name], value))
        elif value != old.get(name):
            yield name


def _precedence(key: str) -> tuple[int, bool]:
    """A whole is set before its parts, and its kind before the others."""
    return key.count("."), key.rpartition(".")[2] not in (*TAGS, *MARKS)


def _set(holder: Any, shape: KeyShape, parts: list[str], value: Any, above: str) -> Any:
    if isinstance(holder, list) or (shape.items and parts[0].isdecimal() and shape.forms == 1):
        return _set_item(
            holder if isinstance(holder, list) else [holder] * (holder is not None), shape, parts, value, above
        )
    holder = holder if isinstance(holder, dict) else _opened(holder, shape, parts[0], above)
    if shape.named and Any in shape.named.kinds:  # dotted keys of another file
        return holder | {".".join(parts): value}
    length = next((count for count in range(len(parts), 1, -1) if ".".join(parts[:count]) in holder), 1)
    name, rest = ".".join(parts[:length]), parts[length:]
    named = shape.named is not None and shape.model(holder | {name: value}) is None
    if named and name not in holder:
        _check_new_name(name, list(holder), rest, value, above)
    if rest:
        return holder | {name: _set(holder.get(name), shape.child(holder, name), rest, value, f"{above}{name}.")}
    if (
        value is None
        and (named or NoneType not in (child := shape.child(holder, name)).kinds)
        and (named or child.forms)
    ):
        return {key: item for key, item in holder.items() if key != name}
    return holder | {name: value}


def _set_item(items: list[Any], shape: KeyShape, parts: list[str], value: Any, above: str) -> list[Any]:
    if not parts[0].isdecimal() or (index := int(parts[0][:9])) >= len(items):
        cause = f"{above[:-1]} is a list of {len(items)}, with no item {parts[0]}."
        raise InputError(cause, f"Count its items from 0, as in {above}0, or set the whole list.")
    if parts[1:]:
        value = _set(items[index], shape.child(items, index), parts[1:], value, f"{above}{index}.")
    return [*items[:index], *[value] * (value is not None), *items[index + 1 :]]


def _opened(value: Any, shape: KeyShape, key: str, above: str) -> dict[str, Any]:
    """A single value as the map that means the same, so that `key` can be set in it."""
    if value is None or (shape.models and key in (*TAGS, *MARKS)):
        return {}
    if isinstance(value, pd.Series | np.ndarray):
        return {"series": value}
    if isinstance(value, FrameFile | UserFunction):
        return as_keys(value, shape)
    if isinstance(value, str) and value in shape.tagged("model"):
        return {"model": value}
    if any("value" in shapes(model) for model in shape.models):
        return {"value": value}
    raise InputError(f"{above[:-1]} is a single value, with no {key} in it.", f"Set {above[:-1]} itself.")


def _check_new_name(name: str, names: list[str], rest: list[str], value: Any, above: str) -> None:
    """A slip in a name would add a second unit or fee. So it must be given whole, or be unlike the rest."""
    whole = rest[0] in (*TAGS, *MARKS) if rest else isinstance(value, dict) or name.isdecimal()
    if not whole and (rest or value is None or get_close_matches(name.lower(), names, n=1, cutoff=0.75)):
        remedy = suggest(name, names) if names else f"To add it, set {above}{name} to all its keys: {{key: value}}."
        raise InputError(f"{above}{name} does not exist.", remedy)
