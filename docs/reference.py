"""Write the manual's reference pages from the code: `python -m docs.reference`. A test checks that they are current."""

import inspect
import re
import textwrap
from collections.abc import Iterator
from pathlib import Path
from types import UnionType
from typing import Annotated, Any, Union, get_args, get_origin

import typer
from pydantic.fields import FieldInfo

import heatshift
from docs.fields import SERIES, SUMMARY
from heatshift.cli.main import application
from heatshift.scenario.base import Model
from heatshift.scenario.io.shapes import TAGS, KeyShape, shapes
from heatshift.scenario.power_system import Market
from heatshift.scenario.root import Scenario
from heatshift.scenario.series import TimeOfUse
from heatshift.scenario.state import PlantState
from heatshift.scenario.stock import StockFile

KEYS = """\
# Keys

`heatshift schema` gives the same as a JSON Schema. A key's name ends in its unit, money is in `currency`, and shares
are 0 to 1. The files are a [scenario](#scenario), a [stock file](#stock-file), a [market file](#market) and a
[state](#plant-state).

A **series** is a number, a [file](#file-series), a [pandas Series](#pandas-series), a [constant](#constant) that
changes by year, or the model [`time_of_use`](#time-of-use) or [`support_years`](#support-years).

A value outside a key's limits is refused. Sizes also end at 1e9, and money and the values of a series at 1e15.
"""
RESULTS = """\
# Results

`run` writes `summary.json` and `timeseries.csv`; in Python they are `Result.summary` and `Result.series`. The JSON is
strict: what is not defined is null. `*` stands for a name, and a field that does not apply is left out. Where the years
of a project differ, all but `economics` describes the first.
[Results of studies](study-results.md) covers the other commands.
"""
PYTHON = """\
# Python

These names of the package `heatshift` are its public interface. All else may change. [Work in
Python](scripting.md) shows them at work. For the examples, first run `heatshift new demo demo`,
`heatshift new market market` and `import heatshift, pandas as pd; demo = "demo/scenario.yaml"`.
"""
_SHARED = {"Adjusted": "Any series", "Unit": "Any unit", "Switchable": "Any switchable unit", "Store": "Any store"}
_SERIES_FORMS = {"Constant", "FileSeries", "PandasSeries", "TimeOfUse", "SupportYears"}


def _table(header: list[str], rows: Iterator[list[str]] | list[list[str]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join(
        "| " + " | ".join(" ".join(cell.split()).replace("|", "\\|") for cell in line) + " |" for line in lines
    )


def _title(model: type) -> str:
    return _SHARED.get(model.__name__) or re.sub(r"(?<=[a-z])(?=[A-Z])", " ", model.__name__).capitalize()


def _tag(model: type[Model]) -> str:
    tags = [(tag, shapes(model)[tag].choices) for tag in TAGS if tag in shapes(model)]
    return next((f"`{tag}: {choices[0]}`" for tag, choices in tags if len(choices) == 1), "")


def _link(model: type[Model]) -> str:
    return f"[{_tag(model) or _title(model).lower()}](#{_title(model).lower().replace(' ', '-')})"


def _takes(shape: KeyShape) -> str:
    series = TimeOfUse in shape.models
    words = {float: "number", int: "whole number", str: "text", bool: "true or false", Path: "path", Any: "function"}
    forms = ["series"] if series else sorted({words.get(kind, "time") for kind in shape.kinds - {type(None)}})
    forms += [f"`{choice}`" for choice in shape.choices]
    forms += [_link(model) for model in shape.models if not (series and model.__name__ in _SERIES_FORMS)]
    forms += [f"list of ({_takes(shape.items[0])})"] if shape.items else []
    forms += [f"map of ({_takes(shape.named)})"] if shape.named else []
    return ", ".join(forms) or "anything"


def _constraints(part: Any) -> Iterator[Any]:
    """Those on a value itself in any of its forms, and not those on its items."""
    if isinstance(part, FieldInfo):
        yield from part.metadata
        yield from _constraints(part.annotation)
    elif get_origin(part) in (Union, UnionType, Annotated):
        for member in get_args(part):
            yield from _constraints(member)


def _limits(field: FieldInfo) -> str:
    words = {"ge": "from {}", "gt": "above {}", "le": "up to {}", "lt": "below {}", "max_length": "up to {} entries"}
    found = {kind: getattr(own, kind) for own in _constraints(field) for kind in words if hasattr(own, kind)}
    shown = {kind: limit for kind, limit in found.items() if limit < 1e9}
    return ", ".join(words[kind].format(f"{shown[kind]:.9g}") for kind in words if kind in shown)


def _models(shape: KeyShape, found: dict[type[Model], None]) -> dict[type[Model], None]:
    for model in shape.models:
        if model not in found:
            found[model] = None
            _models(KeyShape(_bases(model), items=list(shapes(model).values())), found)
    for inner in filter(None, [*shape.items, shape.named]):
        _models(inner, found)
    return found


def _bases(model: type[Model]) -> list[type[Model]]:
    return [base for base in model.__mro__[1:] if base.__name__ in _SHARED][:1]


def _keys_of(model: type[Model]) -> str:
    rows = []
    for name, field in model.model_fields.items():
        if field.description and not any(name in base.model_fields for base in _bases(model)):
            default = field.default if isinstance(field.default, str | int | float) else ""
            shown = "required" if field.is_required() else f"{default:g}" if type(default) is float else str(default)
            rows.append([f"`{name}`", _takes(shapes(model)[name]), _limits(field), shown, field.description])
    inherited = "".join(f"It also takes the keys of {_link(base)}." for base in _bases(model))
    about = " ".join(
        filter(
            None,
            [
                _tag(model) and f"{_tag(model)}.",
                inspect.cleandoc(model.__doc__ or "").partition("\n\nExample:")[0],
                inherited,
            ],
        )
    )
    parts = [f"## {_title(model)}", about, rows and _table(["Key", "Takes", "Limits", "Default", "Meaning"], rows)]
    return "\n\n".join(filter(None, parts)) + "\n"


def keys() -> str:
    return "\n".join([KEYS, *map(_keys_of, _models(KeyShape([Scenario, StockFile, Market, PlantState]), {}))])


def commands() -> str:
    parts = ["# Commands\n\nMessages go to standard error. Exit status: 0 done, 2 wrong input, 1 anything else.\n"]
    for name, command in typer.main.get_command(application()).commands.items():
        rows = [
            [f"`{option.opts[0] if option.param_type_name == 'option' else option.name.upper()}`", option.help or ""]
            for option in command.params
            if not option.hidden
        ]
        parts.append(
            f"## heatshift {name}\n\n{inspect.cleandoc(command.help)}\n\n{_table(['Takes', 'Meaning'], rows)}\n"
        )
    return "\n".join(parts)


def results() -> str:
    parts = [RESULTS]
    for title, fields in (("summary.json", SUMMARY), ("timeseries.csv", SERIES)):
        rows = [[", ".join(f"`{name}`" for name in names.split()), meaning] for names, meaning in fields.items()]
        parts.append(f"## {title}\n\n{_table(['Field', 'Meaning'], rows)}\n")
    return "\n".join(parts)


def _call(name: str, function: object) -> str:
    signature = inspect.signature(function)
    bare = [each.replace(annotation=each.empty) for each in signature.parameters.values() if each.name != "self"]
    return f"{name}{signature.replace(parameters=bare, return_annotation=signature.empty)}"


def public() -> dict[str, object]:
    """Every public function and class, by the name under which a user finds it."""
    names = sorted(heatshift.__all__, key=lambda name: name[0].isupper())
    formulas = {f"physics.{name}": getattr(heatshift.physics, name) for name in heatshift.physics.__all__}
    return {name: getattr(heatshift, name) for name in names} | formulas


def _described(thing: object) -> str:
    """A docstring as Markdown: its arguments in a table, and its example as code."""
    text, *sections = re.split(r"(?m)^(Args|Attributes|Example):\n", inspect.getdoc(thing) or "")
    parts = [text.strip()]
    for title, body in zip(sections[::2], map(textwrap.dedent, sections[1::2]), strict=True):
        if title == "Example":
            parts.append(f"```pycon\n{body.strip()}\n```")
        else:
            rows = [[f"`{name}`", meaning] for name, meaning in re.findall(r"(?m)^(\w+): (.*(?:\n .*)*)", body)]
            parts.append(_table(["Takes" if title == "Args" else "Has", "Meaning"], rows))
    return "\n\n".join(parts)


def python() -> str:
    parts = [PYTHON]
    for name, thing in public().items():
        if not inspect.isclass(thing):
            parts.append(f"## {name}\n\n`{_call(name, thing)}`\n\n{_described(thing)}\n")
            continue
        ours = [base for base in thing.__mro__ if base.__module__.startswith(("heatshift.api", "heatshift.control"))]
        members = {key: value for base in reversed(ours) for key, value in vars(base).items() if key[0] != "_"}
        rows = [
            [f"`{_call(key, value) if inspect.isfunction(value) else key}`", inspect.getdoc(value) or ""]
            for key, value in members.items()
        ]
        parts.append(
            f"## {name}\n\n{_described(thing)}\n" + (f"\n{_table(['Has', 'Meaning'], rows)}\n" if rows else "")
        )
    return "\n".join(parts)


PAGES = {Path(__file__).with_name(f"{page.__name__}.md"): page for page in (keys, commands, results, python)}

if __name__ == "__main__":
    for path, page in PAGES.items():
        path.write_text(page(), encoding="utf-8")
