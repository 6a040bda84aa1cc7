"""The reference as a plant that can be edited, while the scenario keeps only what differs."""

from collections.abc import Iterator
from typing import Any

from heatshift.errors import InputError
from heatshift.scenario.base import MARKS
from heatshift.scenario.io.shapes import TAGS
from heatshift.scenario.io.values import with_changes
from heatshift.scenario.root import Scenario
from heatshift.studio.paths import REFERENCE, Data, holds, value_at, with_value


def reference_values(data: Data) -> Data | None:
    """The scenario with the reference's changes made; None unless its reference is given as changes."""
    if not isinstance(changes := value_at(data, REFERENCE), dict):
        return None
    return _without_nulls(with_changes(with_value(data, REFERENCE[:-1], None), Scenario, changes)[0])


def with_reference(data: Data, wanted: Data) -> Data:
    """`data` with the changes that make its reference `wanted`. Those that have no part in this stay as they are."""
    if (before := reference_values(data)) is None:
        raise InputError("The scenario has no reference that is given as changes.", "Add one under Money.")
    changes = dict(value_at(data, REFERENCE))
    for path in _differing(before, wanted):
        path = next((path[:end] for end in range(1, len(path)) if ".".join(path[:end]) in changes), path)
        key, value = ".".join(path), value_at(wanted, path)
        changes = {other: item for other, item in changes.items() if other == key or not holds(key, other)}
        changes[key] = value
        if value == value_at(data, path):
            del changes[key]
    return with_value(data, REFERENCE, changes)


def _differing(old: Any, new: Any, path: tuple[str, ...] = ()) -> Iterator[tuple[str, ...]]:
    """A value that takes another form differs as a whole."""
    if isinstance(old, dict) and isinstance(new, dict) and _form(old) == _form(new):
        for name in old | new:
            yield from _differing(old.get(name), new.get(name), (*path, name))
    elif old != new:
        yield path


def _form(value: Data) -> list[Any]:
    return [*map(value.get, TAGS), *(mark in value for mark in MARKS)]


def _without_nulls(value: Any) -> Any:
    if not isinstance(value, dict):
        return value
    return {name: _without_nulls(item) for name, item in value.items() if item is not None or name in MARKS}
