import json
import re

import numpy as np
import pandas as pd
import pytest

from heatshift.caveats import Caveat
from heatshift.report.charts import Node, Panel, Trace, bar_chart, sankey, scatter_chart, time_chart
from heatshift.report.drawing import to_json, to_plotly
from heatshift.report.figures import number, percent
from heatshift.report.page import Chart, Headline, Section, Table, page

MARKUP = '</script><b id="mine">x</b>'


@pytest.mark.parametrize(
    ("value", "text"),
    [(1234567.8, "1,234,568"), (99.96, "100"), (3.456, "3.46"), (0.01234, "0.0123"), (-1e-12, "0"), (None, "-")],
)
def test_numbers_are_rounded_for_a_reader(value, text):
    assert number(value) == text


def test_rounding_leaves_no_negative_zero():
    assert (number(-0.2, 0), percent(-1e-9), percent(0.256, 0)) == ("0", "0.0 %", "26 %")


def test_users_text_is_never_markup():
    chart = Chart(bar_chart([MARKUP], [Trace(MARKUP, [1])], MARKUP), MARKUP, MARKUP)
    blocks = [MARKUP, Table([MARKUP], [[MARKUP, MARKUP]], MARKUP), chart]
    html = page(
        MARKUP,
        answer=[MARKUP],
        headlines=[Headline(MARKUP, MARKUP, MARKUP)],
        sections=[Section(MARKUP, blocks)],
        alerts=[MARKUP],
        caveats=[Caveat("markup", "{text}", figures=(("text", MARKUP),))],
        inputs={MARKUP: "0"},
        assumptions=MARKUP,
    )
    assert "<b id=" not in html
    (drawn,) = re.findall(r'<script type="application/json">(.*?)</script>', html)
    assert json.loads(drawn)["data"][0]["name"] == '&lt;/script&gt;&lt;b id="mine"&gt;x&lt;/b&gt;'


def test_what_is_empty_is_left_out():
    html = page("Title", sections=[Section("Absent", [None, Table(["a"], [])]), None, Section("Present", ["words"])])
    assert ("Absent" in html, "Present" in html, "plotly.js" in html) == (False, True, False)


def test_gaps_become_null():
    assert json.loads(to_json({"y": np.array([1, np.nan])})) == {"y": [1, None]}


def test_a_notebook_gets_wall_clock_times_that_never_run_backward():
    times = pd.date_range("2025-10-25 23:00", periods=16, freq="15min", tz="UTC").tz_convert("Europe/Berlin")
    x = pd.DatetimeIndex(to_plotly(time_chart(times, [Panel("MW", [Trace("a", np.ones(16))])])).data[0].x)
    assert x.is_monotonic_increasing
    assert (x[0], x[-1]) == (pd.Timestamp("2025-10-26 01:00"), pd.Timestamp("2025-10-26 03:45"))


def test_thinning_ten_years_keeps_the_peaks():
    times = pd.date_range("2015", periods=350_400, freq="15min", tz="UTC")
    values = np.random.default_rng(0).random(len(times))
    values[[1234, -1]] = 9, -9
    line = to_plotly(time_chart(times, [Panel("MW", [Trace("a", values)])])).data[0]
    dots = scatter_chart([Trace("a", values, x=np.arange(len(values)))], "x", "y")["data"][0]
    for shown in (line.y, dots["y"]):
        assert (shown.max(), shown.min(), len(shown) <= 20_000) == (9, -9, True)


def test_a_flow_diagram_tells_namesakes_apart_and_drops_empty_links():
    unit, hub, idle = Node("Heat", kind="unit"), Node("Heat"), Node("Idle")
    trace = to_plotly(sankey([(unit, hub, 500), (idle, hub, 0)], "MWh")).data[0]
    assert (trace.node.label, trace.link.source, trace.link.target) == (("Heat<br>500", "Heat<br>500"), (0,), (1,))
