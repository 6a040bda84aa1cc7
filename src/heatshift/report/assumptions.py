"""A scenario as tables in words: all that it states, and the defaults that are figures."""

import datetime as dt
from collections.abc import Iterator, Mapping
from pathlib import PurePath
from typing import Any

from heatshift.report.figures import listed
from heatshift.report.labels import capitalised, heading, is_share, key_words, phrase, split, unit_text, words
from heatshift.report.page import Table
from heatshift.scenario.adjusted import Adjusted, Constant
from heatshift.scenario.base import Model
from heatshift.scenario.control import Control, foreign_options
from heatshift.scenario.economics import ReferenceChanges
from heatshift.scenario.root import Scenario

_TITLES = {"economics": "Money", "grid": "Electricity", "network": "Heat network", "control": "Operation"}
_FIRST = ("economics", "demand", "network", "grid", "fuels", "units", "stores")
_UNSAID = ("format", "name", "currency", "type", "model", "value", "file")  # said in another place
# Their defaults are no assumption that a reader would weigh.
_TECHNICAL = (
    "insulation",
    "insulation_m",
    "max_iterations",
    "solver",
    "time_limit_seconds",
    "unmet_cost_per_mwh",
    "seed",
    "samples",
    "higher_to_lower",
    "fuel_basis",
    "fill_gaps_hours",
)
_ALWAYS = ("every", "n_minus_1")  # a figure means nothing without them
_OWN_NAMES = ("type", "model", "strategy", "method", "preset", "of", "air", "kind", "use", "sink", "age", "forecast")
_FLAT = ("investment", "finance", "grid")  # their keys are rows of the table that holds them
_ROW_ORDER = {"capacity_mw": -2, "capacity_mwh": -2, "volume_m3": -2, "count": -1, "support": 1, "investment": 2}
_MOST_ITEMS = 12
_MOST_DIFFERENCES = 4
_STORES = {
    "ideal": "ideal store",
    "two layer": "{} of two layers",
    "multi node": "layered {}",
    "thermocline": "layered {}",
}


def assumption_tables(scenario: Scenario, prefix: str = "") -> list[Table]:
    """One for each part of the scenario, and for each unit, store and fuel. `prefix` leads their titles."""
    parts, tables = dict(scenario), []
    for section in dict.fromkeys([*_FIRST, *parts]):
        if isinstance(part := parts[section], Model):
            owners = {_TITLES.get(section, heading(section)): (section, part)}
        elif isinstance(part, Mapping):
            owners = {f"{name} ({kind_of(section, own)})": (f"{section}.{name}", own) for name, own in part.items()}
        else:
            continue
        for title, (key, own) in owners.items():
            tables.append(Table([], list(_rows(own, key, scenario.currency)), prefix + title, words=True))
    return [table for table in tables if table.rows]


def kind_of(section: str, part: Model) -> str:
    """Such as "heat pump" or "fuel"."""
    kind = words(vars(part).get("type", section.removesuffix("s")))
    return (
        _STORES.get(kind, kind).format("pit" if vars(part).get("shape") == "pit" else "tank")
        if section == "stores"
        else kind
    )


def differences_table(scenarios: Mapping[str, Scenario]) -> Table:
    """The assumptions in which some scenarios differ, side by side."""
    stated = [
        {f"{table.title}: {name}": value for table in assumption_tables(scenario) for name, value in table.rows}
        for scenario in scenarios.values()
    ]
    names = dict.fromkeys(name for own in stated for name in own)
    rows = [[name, *(own.get(name, "-") for own in stated)] for name in names]
    return Table(["Assumption", *scenarios], [row for row in rows if len(set(row[1:])) > 1], words=True)


def _rows(model: Model, key: str, currency: str) -> Iterator[list[str]]:
    if files := _files(model):
        yield ["Read from", files]
    for name, value in sorted(_shown(model, top=True), key=lambda item: _ROW_ORDER.get(item[0], 0)):
        own, label = f"{key}.{name}", capitalised(key_words(name, key.rpartition(".")[2]))
        if (name in _FLAT and isinstance(value, Model)) or (key.startswith("circuits.") and isinstance(value, Model)):
            yield from _rows(value, own, currency)
        elif name in ("items", "loans"):
            for item, terms in value.items():
                yield [f"{name.capitalize()[:-1]}: {item}", in_text(terms, f"{own}.{item}", currency)]
        elif (
            key.endswith("demand")
            and isinstance(value, list | tuple)
            and all(isinstance(part, Model) for part in value)
        ):
            for place, part in enumerate(value, 1):
                yield [f"{label}: {vars(part).get('name') or place}", in_text(part, own, currency)]
        else:
            yield [label, in_text(value, own, currency)]


def _shown(model: Model, *, top: bool = False) -> Iterator[tuple[str, Any]]:
    """A default that changes nothing is left out, and within a value so is one that is a name."""
    foreign = foreign_options(model.strategy) if isinstance(model, Control) else ()
    for name, value in model:
        default = type(model).model_fields[name].get_default(call_default_factory=True)
        plain = value is None or isinstance(value, str | int | float | tuple | dict | Model)
        if name in _UNSAID or name in foreign or value is None:
            continue
        if plain and name not in _ALWAYS and type(value) in (type(default), float) and value == default:
            telling = top if isinstance(value, str) else isinstance(value, int | float) and value not in (0, 1)
            if not telling or name in _TECHNICAL:
                continue
        yield name, value


def in_text(value: Any, key: str, currency: str) -> str:
    """The value of a dotted key, with its unit."""
    name = key.rpartition(".")[2]
    if isinstance(value, ReferenceChanges):
        return _reference(value, currency)
    if isinstance(value, Model):
        return _model(value, key, currency)
    if isinstance(value, Mapping):
        return "; ".join(_entry(own, item, key, currency) for own, item in value.items()) or "none"
    if isinstance(value, list | tuple):
        return _items(value, key, currency)
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int | float):
        return _quantity(value, key, currency)
    if isinstance(value, PurePath):
        return f"as in the file {value.name}"
    if isinstance(value, dt.datetime):
        return f"{value.day} {value:%b %Y %H:%M}".removesuffix(" 00:00")
    if isinstance(value, str):
        return words(value) if name in _OWN_NAMES else value
    return "none" if value is None else "given in Python" if hasattr(value, "__len__") else str(value)


def _quantity(value: float, key: str, currency: str) -> str:
    if is_share(key):
        return f"{100 * value:.6g} %" + " an hour" * key.endswith("per_hour")
    unit = unit_text(key, currency).removesuffix("s" * (value == 1 and key.endswith(("years", "days"))))
    return str(value) if isinstance(value, int) and not unit else f"{value:,.10g} {unit}".strip()


def _entry(name: Any, value: Any, key: str, currency: str) -> str:
    if isinstance(name, int):
        return f"{in_text(value, key, currency)} from {'year ' * (name < 1900)}{name}"
    return f"{name}: {in_text(value, key, currency)}"


def _items(values: list[Any] | tuple[Any, ...], key: str, currency: str) -> str:
    if len(values) > _MOST_ITEMS:
        return f"{len(values):,} entries"
    if key.endswith("supply_c.points") or key.endswith("return_c.points"):
        return ", ".join(f"{water:g} °C at {air:g} °C" for air, water in values)
    if key.startswith("reserves.") and key.endswith(".offers"):
        return "; ".join(_offer(offer, key, currency) for offer in values)
    if key.endswith(".hours") and len(values) == 2:
        return " to ".join("{:02}:{:02}".format(*divmod(round(60 * hour), 60)) for hour in values)
    shown = [in_text(item, key if isinstance(item, Model) else "", currency) for item in values]
    nested = len(values) > 1 and isinstance(values[0], Model | list | tuple)
    return ", ".join(f"({item})" if nested else item for item in shown) or "none"


def _offer(offer: Any, key: str, currency: str) -> str:
    most = "" if offer.max_mw is None else f"up to {_quantity(offer.max_mw, f'{key}.max_mw', currency)} "
    return f"{most}from {listed(offer.units)}"


def _model(model: Model, key: str, currency: str) -> str:
    keys, holder = vars(model), key.rpartition(".")[2]
    details = dict(_shown(model))
    if isinstance(model, Constant) and model.by_year and details.keys() == {"by_year"}:
        years = sorted((year, float(f"{model.value * factor:.5g}")) for year, factor in model.by_year.items())
        return ", ".join(f"{_quantity(value, key, currency)} in {year}" for year, value in years)
    parts = [f"{words(keys['model'])} model"] if "model" in keys else []
    parts += [words(keys["type"])] if "type" in keys else []
    parts += [keys["name"]] if "use" in keys and keys.get("name") else []  # a building
    if "value" in keys:
        parts.append(in_text(keys["value"], key, currency))
    if files := _files(model):
        parts.append(f"from {files}")
    if isinstance(model, Adjusted) and (by_year := details.pop("by_year", None)):
        details["by_year"] = ", ".join(f"× {factor:g} in {year}" for year, factor in sorted(by_year.items()))
    for name, value in details.items():
        own = key if name == "default" else f"{key}.{name}"
        text = in_text(value, own, currency)
        text = f"({text})" if isinstance(value, Model) and ";" in text else text
        bare = name.startswith("per_") or name in ("by_year", "hours")
        parts.append(text if bare else key_words(name, holder) + ("" if value is True else f" {text}"))
    return "; ".join(parts) or "as by default"


def _files(model: Model) -> str:
    files: Any = vars(model).get("file") or ()
    return listed(file.name for file in (files if isinstance(files, tuple | list) else [files]))


def _reference(reference: ReferenceChanges, currency: str) -> str:
    gone = [phrase(key) for key, value in reference.changes.items() if value is None]
    parts = [f"without {listed(gone)}"] * bool(gone)
    for key, value in reference.changes.items():
        if value is not None:
            text = _change(value, key, currency)
            parts.append(f"{phrase(key)} is {text}" if split(key).what else f"{phrase(key)}: {text}")
    base = "the project" if reference.scenario is None else "a scenario of its own"
    named = f"{reference.name}: " * (reference.name != ReferenceChanges.model_fields["name"].default)
    return f"{named}as {base}, but {'; '.join(parts)}" if parts else f"{named}as {base}"


def reference_in_brief(reference: ReferenceChanges | PurePath) -> str:
    """What sets it apart from the project, without the values."""
    if isinstance(reference, PurePath):
        return f"The reference is the plant in the file {reference.name}."
    named = f", {reference.name}," * (reference.name != ReferenceChanges.model_fields["name"].default)
    if reference.scenario is not None:
        return f"The reference{named} is a scenario of its own."
    gone = [phrase(key) for key, value in reference.changes.items() if value is None]
    other = [phrase(key) for key, value in reference.changes.items() if value is not None]
    other[_MOST_DIFFERENCES:] = ["more"] * (len(other) > _MOST_DIFFERENCES)
    without, differs = f" without {listed(gone)}" * bool(gone), f", and differs in {listed(other)}" * bool(other)
    return f"The reference{named} is the same plant{without}{differs if gone else differs.replace('and', 'but', 1)}."


def _change(value: Any, key: str, currency: str) -> str:
    """A value as it was typed, which no model has read yet."""
    if not isinstance(value, Mapping) or not value:
        return in_text(value, key, currency)
    by_name = not split(f"{key}.name").what
    said = {name: _change(item, f"{key}.{name}", currency) for name, item in value.items()}
    parts = (f"{name if by_name else key_words(str(name))} {text}" for name, text in said.items())
    return f"({', '.join(parts)})"
