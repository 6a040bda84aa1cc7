"""A DataFrame in the place of a file. It is read as the text that it would be saved as, so every option applies."""

import hashlib
import re
from dataclasses import dataclass, field, replace
from typing import ClassVar

import numpy as np
import pandas as pd

from heatshift.errors import Fault, InputError
from heatshift.series.numbers import unmistakable


@dataclass(frozen=True)
class FrameFile:
    """Equal where the content is, so it can key a cache."""

    name: ClassVar[str] = "the DataFrame"

    checksum: str
    rows: int
    dated: bool
    content: bytes = field(repr=False, compare=False)


def frame_file(values: pd.DataFrame | pd.Series | np.ndarray) -> FrameFile:
    """An index becomes a column if it holds times or labels, or has a name."""
    frame = pd.DataFrame({"value": values} if isinstance(values, np.ndarray) and values.ndim == 1 else values)
    if frame.empty:
        raise InputError("The DataFrame is empty.", "Give one with rows and named columns.")
    if frame.columns.nlevels > 1:
        raise InputError(
            "The DataFrame has several levels of columns.", "Keep one, as with frame.droplevel(0, axis=1)."
        )
    frame = frame.rename(columns=lambda name: name if isinstance(name, str) else f"column_{name}")
    frame = frame.to_timestamp() if isinstance(frame.index, pd.PeriodIndex) else frame
    dated = isinstance(frame.index, pd.DatetimeIndex)
    frame = frame.rename_axis(frame.index.name or "time") if dated else frame
    indexed = frame.index.name is not None or not pd.api.types.is_integer_dtype(frame.index.dtype)
    content = frame.to_csv(index=indexed, sep="\t", lineterminator="\n", float_format=unmistakable).encode()
    return FrameFile(hashlib.sha256(content).hexdigest(), len(frame), dated, content)


def in_python_words(fault: Fault) -> Fault:
    """A fault of a DataFrame or a Series, with rows counted as `iloc` does and no advice that needs a file."""
    if fault.remedy.endswith(": ...}.") or not (kind := re.search(r"[Tt]he (DataFrame|pandas Series)", fault.cause)):
        return fault
    cause = re.sub(r"\bline (\d+)", lambda line: f"row {int(line[1]) - 2}", fault.cause)
    remedy = fault.remedy.replace(" heatshift inspect lists them.", "").replace("the file", f"the {kind[1]}")
    remedy = remedy.replace("a file that covers", f"a {kind[1]} that covers")
    remedy = re.sub(r"(?<=: )(true|false)\b", lambda own: own[1].title(), remedy)
    if option := re.search(r"\b[Ss]et (\w+)", remedy):
        values = '"file": frame' if kind[1] == "DataFrame" else '"series": values'
        remedy += f' An option goes beside the data: {{{values}, "{option[1]}": ...}}.'
    return replace(fault, cause=cause, remedy=remedy)
