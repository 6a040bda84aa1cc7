import re
from collections import Counter

import pytest
from pytest import approx

import heatshift
from heatshift.report.run import tables
from heatshift.report.run.charts import run_charts
from heatshift.report.run.flows import ELECTRICITY, HEAT, energy_flows
from heatshift.report.run.page import run_report
from tests import cases
from tests.report.runs import DAY, MARKUP, series, view, whole_site

BOILER = {"type": "boiler", "capacity_mw": 1, "efficiency": 1, "fuel_price_per_mwh": 50}


@pytest.fixture
def site():
    return whole_site()


@pytest.fixture(scope="module")
def small():
    """A boiler of 1 MW for 1 and then 3 MW."""
    return view(demand={"heat_mw": series([1, 3])}, units={"gas": BOILER})


def test_only_charts_that_apply_are_offered(small, site):
    assert list(run_charts(small)) == ["operation", "monthly", "duration", "energy_flow", "part_load"]
    assert {"electricity", "price_paid", "cycles", "layers.tank", f"cop.{MARKUP}"} <= set(run_charts(site))
    with pytest.raises(heatshift.InputError, match="Did you mean duration"):
        heatshift.run(small.scenario).chart("durations")


def test_every_axis_has_a_title_and_a_unit_keeps_its_colour(site):
    colours = set()
    for name in run_charts(site):
        figure = run_charts(site)[name]().figure
        assert name == "energy_flow" or figure["layout"]["yaxis"]["title"]["text"]
        for trace in (trace for trace in figure["data"] if trace.get("name") == "engine"):
            colours.add((trace.get("line") or trace["marker"])["color"])
    assert len(colours) == 1


def test_the_stack_of_the_operation_chart_is_the_load(site):
    stacked = sum(trace["y"] for trace in run_charts(site)["operation"]().figure["data"] if "stackgroup" in trace)
    assert stacked == approx(3.2 - DAY)


def test_the_stack_of_the_electricity_chart_balances(site):
    assert sum(
        trace["y"] for trace in run_charts(site)["electricity"]().figure["data"] if "stackgroup" in trace
    ) == approx(0, abs=1e-6)


def test_the_flow_diagram_conserves_energy(site):
    net = Counter()
    for start, end, mwh in energy_flows(site):
        net.update({start: -mwh, end: mwh})
    inner = [node for node in net if node in (HEAT, ELECTRICITY) or (node.kind == "unit" and node.label != "roof")]
    assert [net[node] for node in inner] == approx([0] * 5, abs=1e-5)


def test_the_itemised_bill_sums_to_the_operating_cost(site):
    assert tables.bill(site).rows[-1] == tables.costs(site).rows[-1][:2]
    assert {"Site meter: levy", "engine: Fuel"} <= {row[0] for row in tables.bill(site).rows}


def test_the_bill_and_the_first_page_have_the_reserves_and_the_bill_its_links():
    # Two hours of 1 MW at COP 2 and 20 a MWh cost 20, and the link takes 3 a MWh. Holding 0.25 MW earns 5.
    down = {"direction": "down", "price_per_mw_hour": 10, "offers": [{"units": ["pump"], "max_mw": 0.25}]}
    run = heatshift.run(
        {
            "demand": {"heat_mw": series([0.5, 0.5])},
            "grid": {"price_per_mwh": 20},
            "units": {"pump": {"type": "heat_pump", "capacity_mw": 2, "cop": 2}},
            "circuits": {"east": {"demand": {"heat_mw": 0.5}}},
            "links": {"pipe": {"from": "main", "to": "east", "variable_cost_per_mwh": 3}},
            "reserves": {"afrr": down},
        }
    )._view(savings=True)
    assert [money for _, money in tables.bill(run).rows] == ["20", "3", "-5", "18"]
    first_page = run_report(run).partition("<nav")[0]
    for said in ("after 5.00 EUR earned on reserves", "operation would cost 5.00 EUR more", "known beforehand"):
        assert said in first_page
    assert "up to 0.25 MW from pump" in run_report(run)


def test_unmet_heat_stands_above_the_answer(small):
    text = re.sub(r"(?s)<(script|style).*?</\1>", "", run_report(small))
    assert text.index("2.00 MWh of heat are missing, over 1 h") < text.index(
        "costs 100 EUR to operate, or 50.0 EUR/MWh"
    )
    assert "<h2>Stores</h2>" not in text


def test_a_plant_with_nothing_to_do_has_a_report():
    idle = view(
        demand={"heat_mw": series([0, 0])}, units={"gas": BOILER}, stores={"tank": {"type": "ideal", "capacity_mwh": 0}}
    )
    assert "Delivering 0 MWh of heat costs 0 EUR to operate." in run_report(idle)


def test_security_of_supply_is_worked_out_line_by_line():
    units = {"old": BOILER | {"capacity_mw": 4}, "new": BOILER | {"capacity_mw": 6}}
    run = view(demand={"heat_mw": series([1, 3])}, units=units, security={"design_peak_mw": 5, "n_minus_1": True})
    assert [row[1] for row in tables.security(run).rows] == ["4.00", "6.00", "-6.00", "-5.00", "-1.00"]
    assert "Security of supply" in run_report(run)


def test_a_slow_search_is_not_repeated_for_the_report(small, tmp_path):
    changes = {
        "units.gas.min_load": 0.5,
        "control.solver": "highs",
        "stores.tank": {"type": "ideal", "capacity_mwh": 1},
    }
    heatshift.run(heatshift.load(small.scenario, set=changes)).save(tmp_path)
    report = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert ("another slow search" in report, "What tank changes" in report) == (True, False)


def test_a_notebook_gets_the_summary_and_plotly_figures(site):
    result = heatshift.run(site.scenario)
    assert "&lt;img" in result._repr_html_()
    assert "<img" not in result._repr_html_()
    assert all(result.chart(name).data for name in result.charts)


@pytest.mark.parametrize(
    ("n_minus_1", "changes"),
    [(False, ["-6.00", "-3.00", "6.00"]), (True, ["-5.00", "-6.00", "-3.00", "1.00"])],
)
def test_the_table_of_security_shows_an_import_limit_apart_from_a_failure(n_minus_1, changes):
    # 2 MW of import give 4 MW of the pump's 10. Without the boiler's 5 they are all that is left, for a peak of 3.
    units = {"hp": cases.pump(5, count=2), "gas": cases.boiler(5)}
    scenario = cases.site([3, 3], 50, units, grid={"import_limit_mw": 2}, security={"n_minus_1": n_minus_1})
    rows = tables.security(heatshift.run(scenario)._view()).rows
    assert [mw for _, mw in rows] == ["10.0", "5.00", *changes]
