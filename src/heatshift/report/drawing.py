"""Take a chart to where it is drawn: a page, through `assets/charts.js`, or a notebook."""

import base64
import json
from importlib.resources import files
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np

from heatshift.report.charts import Figure

NOTEBOOK_STEPS = 20_000
_FEW = 64  # numbers that are written out in full


def plotly_script() -> Path:
    """The copy of plotly.js that is installed with plotly."""
    spec = find_spec("plotly")
    assert spec and spec.origin
    return Path(spec.origin).parent / "package_data" / "plotly.min.js"


def asset(name: str) -> str:
    return (files("heatshift.report") / "assets" / name).read_text(encoding="utf-8")


def to_json(value: Any) -> str:
    """A chart, or anything that holds charts, for `heatshiftCharts.draw`. It is safe inside a script element."""
    return json.dumps(value, default=_packed, separators=(",", ":"), allow_nan=False).replace("<", "\\u003c")


def _packed(values: np.ndarray | np.generic) -> Any:
    if isinstance(values, np.generic):
        return values.item()
    if values.ndim > 1:
        return list(values)
    if values.dtype.kind != "f":
        return values.tolist()
    if len(values) <= _FEW:
        return [value if np.isfinite(value) else None for value in values.tolist()]
    return {"dtype": "f4", "bdata": base64.b64encode(values.astype("<f4").tobytes()).decode()}


def to_plotly(chart: Figure) -> Any:
    """A `plotly.graph_objects.Figure`. Of a long period it keeps the steps that hold each stretch's extremes."""
    from plotly import graph_objects

    data = chart["data"]
    if "clock" in chart:
        times, kept = _wall_times(chart["clock"]), _extreme_steps(chart)
        data = [_over_time(trace, times, kept) for trace in data]
    return graph_objects.Figure({"data": data, "layout": chart["layout"] | {"template": "none"}})


def _over_time(trace: dict[str, Any], times: np.ndarray, kept: np.ndarray) -> dict[str, Any]:
    if "z" in trace:
        return trace | {"x": times[kept], "z": trace["z"][:, kept]}
    return trace | {"x": times[kept], "y": trace["y"][kept], "line": trace.get("line", {}) | {"shape": "hv"}}


def _wall_times(clock: dict[str, Any]) -> np.ndarray:
    """Each step's start. The hour that the clocks repeat is squeezed, so that time never runs backward."""
    steps = np.arange(clock["steps"])
    wall = np.zeros_like(steps)
    for first, start in clock["stretches"]:
        wall[first:] = start + clock["step"] * (steps[first:] - first)
    return (np.maximum.accumulate(wall - steps) + steps).astype("datetime64[ms]")


def _extreme_steps(chart: Figure) -> np.ndarray:
    steps = chart["clock"]["steps"]
    if steps <= NOTEBOOK_STEPS:
        return np.arange(steps)
    rows = np.vstack([trace["z" if "z" in trace else "y"] for trace in chart["data"]])
    length = -(-2 * steps * len(rows) // NOTEBOOK_STEPS)
    padded = np.pad(np.nan_to_num(rows), [(0, 0), (0, -steps % length)], mode="edge").reshape(len(rows), -1, length)
    starts = np.arange(0, steps, length)
    return np.unique([starts + padded.argmin(axis=2), starts + padded.argmax(axis=2)])
