"""Charts as plain dicts in plotly's form, which take microseconds to make.

Pass text as it is: it is escaped here. An axis title names its unit. `report.drawing` takes a chart to a page or a
notebook.
"""

import html
from collections.abc import Iterable, Mapping, Sequence
from itertools import cycle
from typing import Any, Literal, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

Figure = dict[str, Any]
Style = Literal["line", "mean", "dash", "dots", "fill", "area", "below"]

# Okabe and Ito's colours, then some of Tol's: readers with any common colour blindness can tell them apart.
PALETTE = ("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#882255", "#999933", "#332288", "#f0e442", "#44aa99")
INK, GREY, ALARM, RED, RULE = "#1c2733", "#8793a0", "#d55e00", "#b2182b", "#e6eaee"
TEMPERATURE_SCALE = [[0, "#2166ac"], [0.25, "#92c5de"], [0.5, "#f7f2e4"], [0.75, "#f4a582"], [1, "#b2182b"]]
MAX_DOTS = 1500  # of a scatter chart's trace

_FONT = {"family": "system-ui, 'Segoe UI', Helvetica, Arial, sans-serif", "size": 12, "color": INK}


class Trace(NamedTuple):
    """One named series.

    `area` traces stack upward and `below` traces, whose values are negative, downward; `fill` is a shaded line by
    itself. `mean` is a line that a wide view of time averages, as it does the stacks.
    In a bar chart `area` is a bar too. `x` replaces the chart's own.
    """

    name: str
    values: ArrayLike
    colour: str | None = None
    style: Style = "line"
    x: ArrayLike | None = None


class Panel(NamedTuple):
    """One of the plots that share a time axis. `height` is in pixels."""

    title: str
    traces: Sequence[Trace]
    height: int = 200


def colours(names: Iterable[str]) -> dict[str, str]:
    """A colour for each name, by its position."""
    return dict(zip(names, cycle(PALETTE)))


def text(words: object) -> str:
    """Words that plotly shows as they are, for it would read tags and formulas."""
    return html.escape(str(words), quote=False).replace("$", "&#36;").replace("%{", "%&#123;")


def axis(title: str, **options: Any) -> dict[str, Any]:
    return {
        "title": {"text": text(title), "standoff": 8},
        "automargin": True,
        "gridcolor": RULE,
        "zerolinecolor": GREY,
        "exponentformat": "none",
        "separatethousands": True,
        **options,
    }


def figure(data: list[dict[str, Any]], height: int = 320, **layout: Any) -> Figure:
    """Traces in plotly's own form, in the style that all charts share.

    The toolbar stands in the right margin, clear of the legend above the plot, unless a colour bar stands there.
    """
    beside = not any("colorbar" in trace or "colorbar" in trace.get("marker", ()) for trace in data)
    shared = {
        "height": height,
        "font": _FONT,
        "margin": {"l": 64, "r": 36 if beside else 16, "t": 36, "b": 40},
        "modebar": {"orientation": "v" if beside else "h"},
        "paper_bgcolor": "#fff",
        "plot_bgcolor": "#fff",
        "colorway": PALETTE,
        "legend": {"orientation": "h", "x": 0, "y": 1, "yanchor": "bottom", "traceorder": "normal"},
        "hoverlabel": {"namelength": -1, "bgcolor": "#fff", "bordercolor": GREY, "font": _FONT},
    }
    return {"data": data, "layout": shared | layout}


def time_chart(times: pd.DatetimeIndex, panels: Sequence[Panel]) -> Figure:
    """Panels above each other, zoomed together, on the wall clock of the regular index `times`. Pass every step."""
    panels, gap = [panel for panel in panels if panel.traces], 22
    total = top = sum(panel.height + gap for panel in panels) - gap
    data, axes, named = [], {}, set()
    for number, panel in enumerate(panels, 1):
        suffix = str(number) if number > 1 else ""
        domain, top = [(top - panel.height) / total, top / total], top - panel.height - gap
        axes[f"yaxis{suffix}"] = axis(panel.title, domain=domain, fixedrange=True)
        for trace in panel.traces:
            legend = {"legendgroup": text(trace.name), "showlegend": trace.name not in named}
            hover = {"hovertemplate": f"%{{y:,.4~r}} {text(panel.title.rpartition('(')[2].rstrip(')'))}"}
            data.append(_scatter(trace, None, width=1) | legend | hover | {"yaxis": f"y{suffix}"})
            named.add(trace.name)
    time_axis = _time_axis(times, anchor=f"y{len(panels)}" if len(panels) > 1 else "y")
    chart = figure(data, total + 96, xaxis=time_axis, hovermode="x unified", hoversubplots="axis", **axes)
    return chart | {"clock": _clock(times)}


def time_map(times: pd.DatetimeIndex, rows: Mapping[str, ArrayLike], y_title: str, z_title: str) -> Figure:
    """A heat map of `rows`, the first at the top, over time."""
    chart = heat_map([], list(rows), np.array(list(rows.values())), "", y_title, z_title)
    chart["layout"] |= {"xaxis": _time_axis(times), "height": 280}
    chart["layout"]["yaxis"] |= {"autorange": "reversed", "fixedrange": True}
    return chart | {"clock": _clock(times)}


def heat_map(x: Sequence[Any], y: Sequence[Any], z: ArrayLike, x_title: str, y_title: str, z_title: str) -> Figure:
    """`z[row, column]` as colour from blue to red."""
    trace = {
        "type": "heatmap",
        "x": _labels(x),
        "y": _labels(y),
        "z": _floats(z),
        "colorscale": TEMPERATURE_SCALE,
        "colorbar": _colour_bar(z_title),
        "hovertemplate": "%{x}<br>%{y}: %{z:,.4~r}<extra></extra>",
    }
    return figure([trace], xaxis=_label_axis(x_title, x), yaxis=_label_axis(y_title, y))


def line_chart(x: ArrayLike | None, traces: Sequence[Trace], x_title: str, y_title: str) -> Figure:
    """Lines, stacked areas or dots over a number. Of a long series, pass the steps that `evenly` picks."""
    data = [_scatter(trace, x) for trace in traces]
    return figure(data, xaxis=axis(x_title, hoverformat=",.4~r"), yaxis=axis(y_title), hovermode="x unified")


def scatter_chart(
    traces: Sequence[Trace], x_title: str, y_title: str, shade: ArrayLike | None = None, shade_title: str = ""
) -> Figure:
    """A cloud of dots for each trace, which has its own `x`. `shade` colours the dots of a single trace."""
    data = []
    for trace in traces:
        x, y = _floats(trace.x), _floats(trace.values)
        shown = _sample(x, y)
        dots = _scatter(Trace(trace.name, y[shown], trace.colour, "dots"), x[shown])
        dots["marker"] |= {"size": 4, "opacity": 0.5} if len(shown) > 200 else {}
        if shade is not None:
            scale = {"colorscale": "Viridis", "colorbar": _colour_bar(shade_title)}
            dots["marker"] |= {"color": _floats(shade)[shown], **scale}
        data.append(dots | {"hovertemplate": "%{x:,.4~r}, %{y:,.4~r}"})
    return figure(data, xaxis=axis(x_title, zeroline=False), yaxis=axis(y_title), hovermode="closest")


def bar_chart(
    labels: Sequence[str], traces: Sequence[Trace], title: str, *, stacked: bool = True, horizontal: bool = False
) -> Figure:
    """A bar for each label and trace; `title` is that of the value axis. `dash` and `dots` traces lie over the bars."""
    along, across = ("y", "x") if horizontal else ("x", "y")
    data = []
    for trace in traces:
        bar = {"type": "bar", "marker": {"color": trace.colour}, "orientation": "h" if horizontal else "v"}
        shape = _scatter(trace, None) if trace.style in ("dash", "dots") else bar
        values = {along: _labels(labels), across: _floats(trace.values), "hovertemplate": f"%{{{across}:,.4~r}}"}
        data.append(shape | values | {"name": text(trace.name)})
    axes = {
        f"{along}axis": axis("", type="category", showgrid=False, autorange="reversed" if horizontal else True),
        f"{across}axis": axis(title),
    }
    height = 100 + 28 * len(labels) * (1 if stacked else len(traces)) if horizontal else 320
    return figure(data, height, barmode="relative" if stacked else "group", hovermode=f"{along} unified", **axes)


def year_chart(years: Sequence[str], traces: Sequence[Trace], title: str) -> Figure:
    """A bar chart over years, of which a long row names every fifth or tenth. Millions are abbreviated."""
    chart, every = bar_chart(years, traces, title), 5 if len(years) <= 26 else 10
    named = [year for year in years if len(years) < 8 or (year.isdigit() and int(year) % every == 0)]
    chart["layout"]["xaxis"] |= {"tickvals": named, "tickangle": 0, "ticks": "outside"}
    if any((np.abs(_floats(trace.values)) >= 1e6).any() for trace in traces):
        chart["layout"]["yaxis"]["exponentformat"] = "B"
    return chart


class Node(NamedTuple):
    """A place in a flow diagram. Two with the same label are told apart by `kind`."""

    label: str
    colour: str = GREY
    kind: str = ""


def sankey(links: Iterable[tuple[Node, Node, float]], unit: str) -> Figure:
    """A flow diagram of (from, to, amount). Links too thin to see are left out."""
    links = list(links)
    least = 1e-4 * max((amount for *_, amount in links), default=0)
    links = [link for link in links if link[2] > least]
    nodes = list(dict.fromkeys(node for link in links for node in link[:2]))
    amounts = [max(sum(link[2] for link in links if link[end] == node) for end in (0, 1)) for node in nodes]
    labels = [
        f"{text(node.label)}<br>{amount:,.{0 if amount >= 100 else 1 if amount >= 1 else 3}f}"
        for node, amount in zip(nodes, amounts, strict=True)
    ]
    trace = {
        "type": "sankey",
        "valueformat": ",.4~r",
        "valuesuffix": f" {text(unit)}",
        "textfont": {**_FONT, "shadow": "none"},
        "node": {
            "label": labels,
            "color": [node.colour for node in nodes],
            "pad": 32,
            "thickness": 14,
            "line": {"width": 0},
        },
        "link": {
            "source": [nodes.index(link[0]) for link in links],
            "target": [nodes.index(link[1]) for link in links],
            "value": [float(link[2]) for link in links],
            "color": [_faded(end.colour if start.colour == INK else start.colour, 0.3) for start, end, _ in links],
        },
    }
    return figure([trace], 460, margin={"l": 8, "r": 120, "t": 24, "b": 24})


def evenly(count: int, most: int = 600) -> np.ndarray:
    """At most `most` of `count` positions, evenly spaced, with the first and the last."""
    return np.unique(np.linspace(0, count - 1, min(count, most)).round().astype(np.int64))


def _sample(x: np.ndarray, y: np.ndarray) -> np.ndarray:
    """The dots to draw: the extremes, and a fixed random choice, since every nth would favour some hours of the day."""
    known = np.flatnonzero(np.isfinite(x) & np.isfinite(y))
    if len(known) <= MAX_DOTS:
        return known
    extremes = [known[pick(values[known])] for values in (x, y) for pick in (np.argmin, np.argmax)]
    return np.union1d(np.random.default_rng(0).choice(known, MAX_DOTS, replace=False), extremes)


def _scatter(trace: Trace, x: ArrayLike | None, width: float = 2) -> dict[str, Any]:
    line = {"color": trace.colour, "width": width}
    stack = {"stackgroup": trace.style, "line": line | {"width": 0}, "fillcolor": trace.colour}
    styles: dict[str, dict[str, Any]] = {
        "line": {"line": line},
        "mean": {"line": line, "meta": "mean"},
        "dash": {"line": line | {"dash": "dot", "width": 1.5}},
        "dots": {"mode": "markers", "marker": {"color": trace.colour, "size": 8}},
        "fill": {"line": line, "fill": "tozeroy", "fillcolor": _faded(trace.colour or GREY, 0.25)},
        "area": stack,
        "below": stack,
    }
    x = x if trace.x is None else trace.x
    shared = {"type": "scatter", "mode": "lines", "name": text(trace.name), "hovertemplate": "%{y:,.4~r}"}
    return shared | {"y": _floats(trace.values)} | ({} if x is None else {"x": _floats(x)}) | styles[trace.style]


def _time_axis(times: pd.DatetimeIndex, **options: Any) -> dict[str, Any]:
    return axis(f"Time ({times.tz})" if times.tz else "Time", type="date", hoverformat="%a %-d %b %Y, %H:%M", **options)


def _clock(times: pd.DatetimeIndex) -> dict[str, Any]:
    """The step and the wall-clock time at which each stretch between clock changes begins, in milliseconds."""
    step = (times[1] - times[0]) // pd.Timedelta(milliseconds=1) if len(times) > 1 else 3_600_000
    wall = times.tz_localize(None).to_numpy("datetime64[ms]").astype(np.int64)
    firsts = [0, *(np.flatnonzero(np.diff(wall) != step) + 1).tolist()]
    return {"step": step, "steps": len(times), "stretches": [[first, int(wall[first])] for first in firsts]}


def _label_axis(title: str, labels: Sequence[Any]) -> dict[str, Any]:
    words = any(isinstance(label, str) for label in labels)
    return axis(title, showgrid=False, zeroline=False, type="category" if words else "linear")


def _labels(labels: Iterable[Any]) -> list[Any]:
    return [text(label) if isinstance(label, str) else float(label) for label in labels]


def _colour_bar(title: str) -> dict[str, Any]:
    return {"title": {"text": text(title), "side": "right"}, "thickness": 12, "outlinewidth": 0}


def _faded(colour: str, opacity: float) -> str:
    red, green, blue = bytes.fromhex(colour[1:])
    return f"rgba({red},{green},{blue},{opacity})"


def _floats(values: ArrayLike | None) -> np.ndarray:
    return np.asarray(values, dtype=np.float64)
