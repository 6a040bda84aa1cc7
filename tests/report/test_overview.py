"""The first page, and the assumptions in words."""

import html
import re

import pytest

import heatshift
from heatshift.report.assumptions import assumption_tables, differences_table
from heatshift.report.figures import money
from heatshift.report.labels import heading, unit_text
from heatshift.report.run.money import in_spans
from heatshift.report.run.overview import building, overview, price_shifts
from heatshift.report.run.page import run_report
from heatshift.report.run.words import financing
from heatshift.report.studies.parts import in_words
from tests.cases import boiler

# 1 MW for two years without interest. Gas costs 50 a MWh of heat; from the second year the pump makes all at 30.
PLAN = {
    "period": {"start": "2025-01-01", "end": "2026-01-01"},
    "demand": {"heat_mw": 1},
    "grid": {"price_per_mwh": 90},
    "fuels": {"gas": {"price_per_mwh": 50, "co2_kg_mwh": 200}},
    "units": {
        "old": {"type": "boiler", "capacity_mw": 2, "efficiency": 1, "fuel": "gas"},
        "pump": {
            "type": "heat_pump",
            "capacity_mw": 0.5,
            "count": 2,
            "cop": 3,
            "from_year": 2031,
            "investment": {"per_mw": 175_200, "lifetime_years": 1, "grant_share": 0.5},
        },
        "none": {"type": "electric_boiler", "capacity_mw": 0, "investment": {"fixed": 9}},
    },
    "economics": {
        "discount_rate": 0,
        "years": 2,
        "start_year": 2030,
        "items": {"hall": {"fixed": 17_520}},
        "reference": {"name": "gas alone", "changes": {"units.pump": None}},
    },
}


@pytest.fixture(scope="module")
def run():
    return heatshift.run(PLAN)._view(savings=True)


def text_of(page):
    """What a reader sees before the appendix."""
    body = re.sub(r"(?s)<(script|style|nav).*?</\1>", "", page).partition("<h2>Appendix")[0]
    return html.unescape(" ".join(re.sub("<[^>]*>", " ", body).split()))


def test_what_is_built_adds_up_to_the_investment(run):
    assert building(run).rows == [
        ["old", "boiler", "2 MW", "2030", "not counted", ""],
        ["hall", "", "", "2030", "17,520", "0"],
        ["pump", "heat pump", "2 × 0.5 MW", "2031", "175,200", "87,600"],
        ["In all", "", "", "", "192,720", "87,600"],
    ]


def test_a_fifth_more_of_each_payment_on_both_sides(run):
    # Per MWh: fuel 25, electricity 15 and investments 6. The reference has fuel 50 and the hall's 1.
    assert [row[1:] for row in price_shifts(run).rows] == [
        ["46.0", "51.0"],
        ["51.0", "61.0"],
        ["49.0", "51.0"],
        ["47.2", "51.2"],
    ]


def test_the_first_page_has_the_answer_and_the_serious_warnings(run):
    first = text_of(run_report(run)).partition("The way there")[0]
    assert "the heat costs 46.0 EUR/MWh over 2 years from 2030. Without grants and support it would cost 51.0." in first
    assert "Against gas alone, the project has a net present value of 87,600 EUR" in first
    assert "The reference, gas alone, is the same plant without pump." in first
    assert "counts the project's electricity as free of CO2" in first
    assert "The CO2 figure is incomplete" not in first


@pytest.mark.parametrize(
    ("reference", "said"),
    [
        (None, "No other plant or heat tariff is set against it"),
        ({"changes": {"units.pump.cop": 2}}, "The reference is the same plant, but differs in the COP of pump."),
        ({"changes": {"units.pump": None, "units.old.efficiency": 0.9}}, "without pump, and differs in the efficiency"),
    ],
)
def test_the_first_page_says_what_the_cost_is_set_against(reference, said):
    other = heatshift.run(PLAN | {"economics": PLAN["economics"] | {"reference": reference}})
    assert said in overview(other._view())[1].blocks[0]


def test_the_co2_of_a_day_is_not_called_that_of_a_year(run):
    assert "CO2 from 1,750 to 0 t a year" in text_of(run_report(run))
    day = heatshift.run(PLAN | {"period": {"start": "2025-01-01", "end": "2025-01-02"}})._view(savings=True)
    assert re.search(r"CO2 from 4\.80? to 0 t in the period", text_of(run_report(day)))


def test_only_the_appendix_of_any_report_has_keys_options_or_other_files(run):
    vary, options = {"units.pump.from_year": "2030,2031", "units.pump.count": "1:2"}, {"workers": 1}
    pages = [
        run_report(run),
        heatshift.size(PLAN, vary, limits=["heat_pump_share>=0.6@2031"], **options)._report(),
        heatshift.sweep(PLAN, vary, limits=["co2_t<=900"], **options)._report(),
        heatshift.sensitivity(PLAN, vary={"fuels.gas.price_per_mwh": (40, 60)}, samples=2, **options)._report(),
        heatshift.compare({"A": PLAN, "B": heatshift.load(PLAN, set={"units.pump.cop": 4})})._report(),
    ]
    for page in pages:
        assert re.findall(r"\S*(?:\w_\w|[a-z]\.[a-z]{2}|--\w)\S*", text_of(page)) == []
        assert "capacity_mw: 0.5" in page


def test_assumptions_have_words_and_units():
    changes = {"fuels.gas.price_per_mwh": {"value": 50, "by_year": {2030: 1, 2040: 2}}}
    changed = heatshift.load(PLAN, set=changes)
    tables = {table.title: dict(table.rows) for table in assumption_tables(changed)}
    assert tables["pump (heat pump)"] == {
        "Capacity": "0.5 MW",
        "Number of modules": "2",
        "First year": "2031",
        "COP": "3",
        "Investment by size": "175,200 EUR/MW",
        "Lifetime": "1 year",
        "Grant": "50 %",
    }
    assert tables["Money"]["Reference"] == "gas alone: as the project, but without pump"
    assert differences_table({"A": heatshift.load(PLAN), "B": changed}).rows == [
        ["gas (fuel): Price", "50 EUR/MWh", "50 EUR/MWh in 2030, 100 EUR/MWh in 2040"]
    ]


@pytest.mark.parametrize(
    ("key", "label", "unit"),
    [
        ("units.my_pump.grid.peak_charge", "Peak charge of my_pump", ""),
        ("units.v1.2.capacity_mw", "Capacity of v1.2", "MW"),
        ("network.supply_c.offset", "Offset of the supply temperature", "K"),
        ("economics.finance.loans.bank.years", "Duration of bank", "years"),
        ("economics.reference.npv", "Net present value against the reference", "EUR"),
        ("grid.price_per_mwh.set.storage.capacity_mwh", "Capacity of the storage of the electricity price", "MWh"),
        ("co2_t@2035", "CO2 in 2035", "t"),
    ],
)
def test_a_key_has_a_label_and_a_unit(key, label, unit):
    assert (heading(key), unit_text(key, "EUR")) == (label, unit)


def test_a_design_in_words():
    design = {"units.pump.from_year": 2031, "units.pump.count": 3, "units.pump.capacity_mw": 1.5, "units.old.count": 0}
    assert in_words(heatshift.load(PLAN), design) == "pump at 3 × 1.5 MW from 2031 and no old"


@pytest.mark.parametrize(
    ("value", "text"), [(6_552_973, "6.55 million"), (-999_600, "-1.00 million"), (52_560, "52,600"), (45.2, "45")]
)
def test_money_has_three_digits(value, text):
    assert money(value, "EUR") == f"{text} EUR"


def test_the_first_page_names_the_plant_whose_investment_is_left_out(run):
    assert "The cost of heat has no investment or fixed upkeep for old." in overview(run)[-1].blocks[0].sentences


def test_equal_years_share_a_row():
    rows = [["2030", "1"], ["2031", "2"], ["2032", "2"], ["2033", "2"], ["2034", "1"]]
    assert in_spans(rows) == [["2030", "1"], ["2031 to 2033", "2"], ["2034", "1"]]


def test_the_parts_of_a_demand_have_a_row_each_and_hours_are_times():
    parts = [{"name": "flats", "value": 1}, {"name": "school", "value": 2}]
    fee = {"model": "time_of_use", "default": 1, "bands": [{"value": 75, "hours": ["16:30", "19:30"]}]}
    scenario = heatshift.load(
        {"demand": {"heat_mw": parts}, "grid": {"import_fee_per_mwh": fee}, "units": {"gas": boiler(3)}}
    )
    rows = {name: text for table in assumption_tables(scenario) for name, text in table.rows}
    assert (rows["Heat demand: flats"], rows["Heat demand: school"]) == ("1 MW", "2 MW")
    assert "16:30 to 19:30" in rows["Import fee"]


def test_a_negative_debt_cover_is_explained():
    finance = {"funding_gap": 0, "least_debt_cover": -2, "least_debt_cover_year": 2045}
    assert financing({"finance": finance}, "EUR")[1].endswith(
        "-2.00, since the sales do not even cover the running costs."
    )


def test_the_assumptions_name_the_weather_file(tmp_path):
    (file := tmp_path / "town.epw").touch()
    scenario = heatshift.load({"demand": {"heat_mw": 1}, "units": {"gas": boiler(1, 50)}, "weather": {"file": file}})
    assert [table.rows for table in assumption_tables(scenario) if table.title == "Weather"] == [
        [["Read from", "town.epw"]]
    ]
