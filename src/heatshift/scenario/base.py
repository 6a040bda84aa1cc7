"""What all parts of a scenario share: a frozen model, and common kinds of value."""

import datetime as dt
import hashlib
import re
from collections.abc import Hashable, Mapping
from functools import cached_property
from pathlib import Path
from typing import Annotated, Any, Self
from zoneinfo import ZoneInfo, available_timezones

import numpy as np
import pandas as pd
from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    PrivateAttr,
    ValidationInfo,
    ValidatorFunctionWrapHandler,
    WrapValidator,
)

from heatshift.errors import InputError, suggest
from heatshift.scenario.paths import beside
from heatshift.series.frames import FrameFile, frame_file

MARKS = ("file", "series", "value")  # keys that say by being there what form a value has


class Model(BaseModel):
    """Frozen, refuses unknown keys, and is equal to any model with the same values, so it can key a cache."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, defer_build=True)

    _source: Any = PrivateAttr(default=None)  # the document that a top-level model was loaded from

    @cached_property
    def _identity(self) -> str:
        values = [comparable(getattr(self, name)) for name in type(self).model_fields]
        return hashlib.sha1(repr((type(self).__name__, values)).encode(), usedforsecurity=False).hexdigest()

    def __hash__(self) -> int:
        return hash(self._identity)

    def __eq__(self, other: object) -> bool:
        return self is other or (isinstance(other, Model) and self._identity == other._identity)

    def __setattr__(self, name: str, value: Any) -> None:
        _refuse_change(self, name)
        super().__setattr__(name, value)

    def __delattr__(self, name: str) -> None:
        _refuse_change(self, name)
        super().__delattr__(name)

    def model_copy(self, *, update: Mapping[str, Any] | None = None, deep: bool = False) -> Self:
        copy = super().model_copy(update=update, deep=deep)
        copy.__dict__.pop("_identity", None)
        return copy


def _refuse_change(model: Model, name: str) -> None:
    if not name.startswith("_"):
        raise InputError(
            f"{name} cannot be changed in place, since a {type(model).__name__} is read-only.",
            'Make a changed copy by dotted key, such as heatshift.load(scenario, set={"units.pump.capacity_mw": 5}).',
        )


def comparable(value: Any) -> Hashable:
    """Equal for equal values, series and arrays among them."""
    if isinstance(value, Model):
        return value._identity
    if isinstance(value, dict):
        return tuple((key, comparable(item)) for key, item in value.items())
    if isinstance(value, list | tuple):
        return tuple(map(comparable, value))
    if isinstance(value, pd.Series):
        content = pd.util.hash_pandas_object(value).to_numpy().tobytes()
        return str(value.name), str(value.index.dtype), value.index.name, hashlib.sha256(content).hexdigest()
    if isinstance(value, np.ndarray):
        return value.shape, hashlib.sha256(value.tobytes()).hexdigest()
    return float(value) if type(value) is int else value


def as_list(value: Any) -> Any:
    """Let one item stand for a list of one."""
    return value if value is None or isinstance(value, list | tuple) else [value]


def _beside_document(path: Path, info: ValidationInfo) -> Path:
    folder = (info.context or {}).get("folder") or Path.cwd()
    return beside(Path(folder), str(path)).absolute()


def _file_or_frame(value: Any, as_path: ValidatorFunctionWrapHandler) -> Any:
    if isinstance(value, pd.DataFrame | pd.Series | np.ndarray):
        return frame_file(value)
    return value if isinstance(value, FrameFile) else as_path(value)


def _files_beside_document(value: Any, info: ValidationInfo, key: Any = "") -> Any:
    if isinstance(value, Mapping):
        return {name: _files_beside_document(item, info, name) for name, item in value.items()}
    if isinstance(value, list | tuple):
        return [_files_beside_document(item, info, key) for item in value]
    return _beside_document(Path(value), info) if isinstance(value, str) and str(key).endswith("file") else value


def _known_zone(name: str) -> str:
    if re.fullmatch(r"[+-](0\d|1[0-4]):[0-5]\d", name):
        return name
    try:
        return str(ZoneInfo(name))
    except (KeyError, ValueError, OSError):
        zones = {zone.lower(): zone for zone in available_timezones()}
        if name.lower() in zones:
            return zones[name.lower()]
        hint = suggest(name, sorted(zones.values()))
        remedy = hint if len(hint) < 80 else 'Give a name such as Europe/Berlin, or an offset such as "+01:00".'
        raise ValueError(f"{name} is not a time zone.\n{remedy}") from None


def _as_time(value: Any) -> Any:
    if isinstance(value, pd.Timestamp):
        return value.to_pydatetime()
    if isinstance(value, int | float) or (isinstance(value, str) and value.strip().isdigit()):
        raise ValueError(f"{value} is not a date.\nWrite it as 2024-01-01 or 2024-01-01 06:00.")
    return value


def _in_range(time: dt.datetime) -> dt.datetime:
    if not 1900 <= time.year <= 2200:
        raise ValueError(f"{time} is out of range.\nGive a date from 1900 to 2200.")
    return time


def _as_text(value: Any) -> Any:
    return str(value) if isinstance(value, int | float) else value


DocumentPath = Annotated[Path, AfterValidator(_beside_document)]  # of a scenario or market file
# Of a data file. In Python it may be a `FrameFile` instead, which has a `name` and which all readers take.
FilePath = Annotated[DocumentPath, WrapValidator(_file_or_frame)]
Name = Annotated[str, BeforeValidator(_as_text)]
Changes = Annotated[dict[str, Any], AfterValidator(_files_beside_document)]  # by dotted key, as for `--set`
Zone = Annotated[str, AfterValidator(_known_zone)]
Time = Annotated[dt.datetime, BeforeValidator(_as_time), AfterValidator(_in_range)]
Share = Annotated[float, Field(ge=0, le=1)]
Size = Annotated[float, Field(ge=0, le=1e9)]
LARGEST = 1e15  # of money or power: sums of more lose their smaller parts
Money = Annotated[float, Field(ge=0, le=LARGEST)]
Positive = Annotated[float, Field(gt=0)]
Year = Annotated[int, Field(ge=1900, le=2200)]
