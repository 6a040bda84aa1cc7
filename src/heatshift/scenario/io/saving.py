"""A model written out in full, with its defaults, and the files that it rests on."""

import datetime as dt
import os
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from pydantic import ValidationError

from heatshift.scenario.base import MARKS, Model
from heatshift.scenario.control import Control, foreign_options
from heatshift.scenario.functions import UserFunction
from heatshift.scenario.io.document import Keys
from heatshift.scenario.io.editing import yaml_text
from heatshift.scenario.io.loading import source
from heatshift.scenario.io.shapes import TAGS
from heatshift.series.frames import FrameFile


def filled_in(loaded: Model, folder: Path | None = None) -> str:
    """YAML that loads from `folder`, by default that of its source, as the same model, with every default stated."""
    return yaml_text(filled_values(loaded, folder))


def filled_values(loaded: Model, folder: Path | None = None) -> dict[str, Any]:
    """The same as plain values. Python's own values are only named."""
    values = _filled_model(loaded, checked=False)
    if not _accepts(loaded, values):  # rare, and checking each part by itself is slow
        values = _filled_model(loaded, checked=True)
    return _written(values, (folder or source(loaded).folder).resolve())


def input_files(loaded: Model) -> list[Path]:
    """The model's own file and those that it names."""
    own = source(loaded).path
    return list(dict.fromkeys([*filter(None, [own]), *(path for _, path in _paths(loaded))]))


def file_keys(loaded: Model) -> list[str]:
    """The dotted keys of the parts that name a file."""
    return list(dict.fromkeys(".".join(keys) for keys, _ in _paths(loaded)))


def python_keys(loaded: Model, kinds: Any = UserFunction | FrameFile | pd.Series | np.ndarray) -> list[str]:
    """The dotted keys of the parts that hold what no file can."""
    return list(dict.fromkeys(".".join(keys) for keys, _ in _paths(loaded, kinds=kinds)))


def _paths(value: Any, keys: Keys = (), holder: Keys = (), kinds: Any = Path) -> Iterator[tuple[Keys, Any]]:
    if isinstance(value, kinds):
        yield holder, value
    elif isinstance(value, Model | dict | tuple | list):
        for name, item in enumerate(value) if isinstance(value, tuple | list) else dict(value).items():
            yield from _paths(item, (*keys, str(name)), keys if isinstance(value, Model) else holder, kinds)


def _filled(value: Any, checked: bool) -> Any:
    if isinstance(value, Model):
        return _filled_model(value, checked)
    if isinstance(value, dict):
        return {str(key): _filled(item, checked) for key, item in value.items()}
    return [_filled(item, checked) for item in value] if isinstance(value, tuple | list) else value


def _filled_model(model: Model, checked: bool) -> dict[str, Any]:
    """With `checked`, less the defaults that may not be stated beside the keys that were given."""
    values = dict(sorted(model, key=lambda item: item[0] not in (*TAGS, *MARKS)))
    if isinstance(model, Control) and not model.states_unmet_cost:
        values["unmet_cost_per_mwh"] = "auto"
    given = {name: value for name, value in values.items() if name in model.model_fields_set or name in TAGS}
    left_out = {*given, *(foreign_options(model.strategy) if isinstance(model, Control) else ())}
    defaults = {name: value for name, value in values.items() if name not in left_out and value is not None}
    if checked and not _accepts(model, given | defaults):
        defaults = {name: value for name, value in defaults.items() if _accepts(model, given | {name: value})}
    filled = {name: _filled(value, checked) for name, value in values.items() if name in given or name in defaults}
    return {name: value for name, value in filled.items() if name in given or value not in ([], {})}


def _accepts(model: Model, values: dict[str, Any]) -> bool:
    try:
        type(model).model_validate(values)
    except ValidationError:
        return False
    return True


def _written(value: Any, folder: Path) -> Any:
    if isinstance(value, dict):
        return {key: _written(item, folder) for key, item in value.items()}
    if isinstance(value, list):
        one_file = len(value) == 1 and isinstance(value[0], Path | FrameFile)
        return _written(value[0], folder) if one_file else [_written(item, folder) for item in value]
    if isinstance(value, Path):
        return _relative(value, folder)
    if isinstance(value, dt.date | dt.time):
        return value.isoformat().removesuffix("T00:00:00")
    if isinstance(value, FrameFile):
        return f"a DataFrame of {value.rows:,} rows"
    if isinstance(value, UserFunction):
        return str(value)
    if isinstance(value, np.ndarray):
        return f"an array of {value.size:,} values"
    return f"a pandas Series of {len(value):,} values" if isinstance(value, pd.Series) else value


def _relative(path: Path, folder: Path) -> str:
    """The path from `folder`, so that a study can be moved; the whole path if they have only the root in common."""
    path = path.parent.resolve() / path.name
    return Path(os.path.relpath(path, folder) if path.parts[:2] == folder.parts[:2] else path).as_posix()
