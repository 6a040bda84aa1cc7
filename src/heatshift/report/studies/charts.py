"""Charts of many designs."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from heatshift.report.charts import ALARM, GREY, INK, PALETTE, Figure, Trace, axis, evenly, figure, line_chart, text
from heatshift.report.labels import phrase
from heatshift.report.page import Chart
from heatshift.report.studies.parts import cost_title, in_words, titled
from heatshift.studies.design_table import Designs
from heatshift.studies.designs import COST
from heatshift.studies.search import NEAR
from heatshift.studies.sizing import Sized

_MOST_CELLS = 150  # along one side of the surface
_MOST_DOTS = 1500
_SHADED = 0.3  # of the best cost: dearer designs all get the last colour
_FEW_DOTS = 40
_SCALE = [[0, "#fde725"], [0.08, "#90d743"], [0.25, "#35b779"], [0.5, "#21918c"], [0.75, "#31688e"], [1, "#443983"]]


def sweep_charts(designs: Designs) -> dict[str, Chart]:
    if designs.ranked.empty:
        return {}
    if designs.unfinished:
        return _around(designs, designs.labels(designs.ranked.index[0]))
    keys = [key for key in designs.keys if designs.table[key].nunique() > 1]
    keys.sort(key=lambda key: not _numeric(designs.table[key]))
    charts = {"surface": _surface(designs, keys[0], keys[1])} if len(keys) > 1 else {}
    charts |= {f"cost.{key}": _least_by(designs, key) for key in keys}
    return charts | _front(designs)


def size_charts(sized: Sized) -> dict[str, Chart]:
    return _around(sized.designs, sized.best)


def _around(designs: Designs, best: Mapping[str, Any]) -> dict[str, Chart]:
    """For designs that fill no grid."""
    keys = [key for key in designs.keys if designs.table[key].nunique() > 1]
    charts = {f"cost.{key}": _around_best(designs, best, key) for key in keys}
    numeric = [key for key in keys if _numeric(designs.table[key])]
    if len(numeric) > 1:
        charts["designs"] = _tried(designs, *numeric[:2])
    return charts | _front(designs)


def _numeric(column: pd.Series) -> bool:
    return column.dtype.kind in "fiu"


def _positions(column: Any) -> Any:
    return column.to_numpy(float) if column.dtype.kind in "fiu" else [text(label) for label in column]


def _key_axis(designs: Designs, key: str) -> dict[str, Any]:
    column = designs.table[key]
    year = key.endswith(("year", ".count")) and _numeric(column) and np.ptp(column) < 12
    plain = (
        {"separatethousands": False, "tickformat": "d", "dtick": 1}
        if year
        else {"separatethousands": not key.endswith("year"), "nticks": 5}
    )
    kind = "linear" if _numeric(column) else "category"
    return axis(titled(key, designs.scenario.currency), type=kind, zeroline=False, **plain)


def _dots(name: str, x: Any, y: Any, colour: Any, size: int = 6, **marker: Any) -> dict[str, Any]:
    look = {"marker": {"color": colour, "size": size, **marker}, "hovertemplate": "%{x}, %{y}<extra></extra>"}
    return {"type": "scatter", "mode": "markers", "name": name, "x": _positions(x), "y": _positions(y), **look}


def _cloud(name: str, x: Any, y: Any) -> dict[str, Any]:
    """Many dots are faint, and a few are plain to see."""
    return _dots(name, x, y, GREY, 4, opacity=0.5) if len(x) > _FEW_DOTS else _dots(name, x, y, GREY, 7)


def _best(designs: Designs, x: str, y: str) -> dict[str, Any]:
    best = designs.ranked.iloc[:1]
    return _dots(
        "Best" + " so far" * designs.unfinished,
        best[x],
        best[y],
        ALARM,
        15,
        symbol="star",
        line={"color": "#fff", "width": 1},
    )


def _shading(designs: Designs) -> tuple[float, float, dict[str, Any]]:
    least, most = designs.ranked[COST].iloc[[0, -1]]
    bar = {"title": {"text": text(cost_title(designs.scenario)), "side": "right"}, "thickness": 12, "outlinewidth": 0}
    return least, min(most, least + _SHADED * abs(least)) + 1e-9, {"colorscale": _SCALE, "colorbar": bar}


def _surface(designs: Designs, x: str, y: str) -> Chart:
    sides = [designs.table[key].drop_duplicates() for key in (x, y)]
    sides = [side.sort_values() if _numeric(side) else side for side in sides]
    across, up = (side.iloc[evenly(len(side), _MOST_CELLS)] for side in sides)
    cheapest = designs.ranked.drop_duplicates([x, y])
    known = dict(zip(zip(cheapest[x], cheapest[y], strict=True), cheapest[COST], strict=True))
    costs = np.array([[known.get((a, b), np.nan) for a in across] for b in up])
    least, most, colours = _shading(designs)
    cells = {"x": _positions(across), "y": _positions(up), "z": costs}
    hover = {"hovertemplate": "%{x}, %{y}: %{z:,.2f}<extra></extra>", "hoverongaps": False}
    data = [{"type": "heatmap", **cells, **colours, **hover, "zmin": least, "zmax": most}]
    note = "Blank designs are not feasible. " * bool(np.isnan(costs).any())
    if min(costs.shape) > 2 and _numeric(across) and _numeric(up):
        edge = least + NEAR * abs(least)
        lines = {"contours": {"coloring": "none", "start": edge, "end": edge, "size": 1}, "line": {"color": INK}}
        data.append({"type": "contour", **cells, **lines, "name": "1 % above the best", "hoverinfo": "skip"})
    note += "Each cell shows the best of all else that was varied. " * (len(designs.keys) > 2)
    note += f"Designs more than {100 * _SHADED:g} % above the best share the darkest colour."
    chart = figure([*data, _best(designs, x, y)], 460, xaxis=_key_axis(designs, x), yaxis=_key_axis(designs, y))
    chart["layout"]["showlegend"] = True
    return Chart(chart, "The cost surface", note)


def _cost_chart(designs: Designs, key: str, data: list[dict[str, Any]], **y_options: Any) -> Figure:
    y_axis = axis(cost_title(designs.scenario), hoverformat=",.2f", **y_options)
    return figure([*data, _best(designs, key, COST)], xaxis=_key_axis(designs, key), yaxis=y_axis, hovermode="closest")


def _line(name: str, rows: pd.DataFrame, key: str) -> dict[str, Any]:
    numeric = _numeric(rows[key])
    rows = rows.sort_values(key).iloc[evenly(len(rows))] if numeric else rows.sort_index()
    dots = _dots(name, rows[key], rows[COST], PALETTE[0], 5 if numeric else 10)
    return dots | {"mode": "lines+markers" if len(rows) < 40 else "lines"} if numeric else dots


def _least_by(designs: Designs, key: str) -> Chart:
    data = [_line("Cheapest feasible design", designs.ranked.drop_duplicates(key), key)]
    note = "With all else that was varied at its best for each value." * (len(designs.keys) > 1)
    title = f"Cost against {phrase(key)}"
    return Chart(_cost_chart(designs, key, data), title, note, half=True)


def _around_best(designs: Designs, best: Mapping[str, Any], key: str) -> Chart:
    ranked = designs.ranked
    held = np.ones(len(ranked), dtype=bool)
    for other in (other for other in designs.keys if other != key):
        held &= (ranked[other] == best[other]).to_numpy()
    least, most, _ = _shading(designs)
    most = max(most, least + NEAR * abs(least))  # or a trifle would look like a slope
    rest = _some(ranked[~held & (ranked[COST] <= most)])
    data = [_cloud("Other designs", rest[key], rest[COST])] * bool(len(rest))
    data += [_line("Only this changed", ranked[held], key)] * bool(held.sum() > 1)
    chart = _cost_chart(designs, key, data, range=[least - 0.06 * (most - least), most + 0.03 * (most - least)])
    title = f"Cost against {phrase(key)}"
    near = f" within {100 * _SHADED:g} % of the best" * bool(ranked[COST].iloc[-1] > most)
    return Chart(chart, title, f"Only feasible designs{near} are shown.", half=True)


def _some(rows: pd.DataFrame) -> pd.DataFrame:
    return rows.sample(_MOST_DOTS, random_state=0) if len(rows) > _MOST_DOTS else rows


def _tried(designs: Designs, x: str, y: str) -> Chart:
    table = designs.table
    missed, ranked = _some(table[~table["feasible"]]), _some(designs.ranked).sort_values(COST, ascending=False)
    least, most, colours = _shading(designs)
    shades = ranked[COST].to_numpy(float)
    data = [_dots("Not feasible", missed[x], missed[y], GREY, 5, symbol="x-thin-open")] * bool(len(missed))
    data += [_dots("Feasible", ranked[x], ranked[y], shades, 7, cmin=least, cmax=most, **colours), _best(designs, x, y)]
    chart = figure(data, 400, xaxis=_key_axis(designs, x), yaxis=_key_axis(designs, y), hovermode="closest")
    return Chart(
        chart,
        "The designs that were tried",
        "All else that was varied differs from dot to dot." * (len(designs.keys) > 2),
    )


def _front(designs: Designs) -> dict[str, Chart]:
    ranked, front, co2, currency = designs.ranked, designs.front, designs.co2, designs.scenario.currency
    if len(ranked) < 2 or not ranked[co2].any():
        return {}
    most = front[COST].max() + _SHADED * abs(front[COST].min())
    cloud, front = _some(ranked[ranked[COST] <= most]), front.iloc[evenly(len(front), 200)]
    chart = line_chart(front[co2], [Trace("Front", front[COST], PALETTE[0])], titled(co2, currency), "")
    names = [text(in_words(designs.scenario, designs.labels(place))) for place in front.index]
    hover = "%{text}<br>%{y:,.2f} at %{x:,.0f} t<extra></extra>"
    chart["data"][0] |= {"mode": "lines+markers", "text": names, "hovertemplate": hover}
    others = _cloud("Feasible designs", cloud[co2], cloud[COST]) | {"hoverinfo": "skip"}
    chart["data"] = [others | {"hovertemplate": None}, *chart["data"], _best(designs, co2, COST)]
    chart["layout"] |= {"yaxis": axis(cost_title(designs.scenario)), "hovermode": "closest", "height": 380}
    note = "Among the designs that were run, those on the front give the least CO2 for their cost."
    return {"front": Chart(chart, "Cost against CO2", note)}
