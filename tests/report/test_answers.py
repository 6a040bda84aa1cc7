"""What a reader sees first: it must not pass one year off as the project, or a penalty as money."""

import pytest

import heatshift
from heatshift.report.run.words import alerts, answer, project_answer, subtitle
from heatshift.report.studies.compare import comparison_table
from tests.cases import pump, site, tank


def growing(name="Gas", capacity_mw=2, price=50, **economics):
    # 1 MW in 2030 and 2 MW in 2031; without interest, a MWh costs its fuel.
    return {
        "name": name,
        "period": {"start": "2025-01-01", "end": "2026-01-01"},
        "demand": {"heat_mw": {"value": 1, "by_year": {2030: 1, 2031: 2}}},
        "units": {"gas": {"type": "boiler", "capacity_mw": capacity_mw, "efficiency": 1, "fuel_price_per_mwh": price}},
        "economics": {"discount_rate": 0, "years": 2, "start_year": 2030} | economics,
    }


def test_the_project_comes_first_and_its_first_year_is_named():
    plant = {"house": {"fixed": 26_280}}
    summary = heatshift.run(growing(tariff={"per_mwh": 53}, items=plant)).summary
    assert answer(summary)[:3] == [
        "With investments and upkeep, the heat costs 51.0 EUR/MWh over 2 years from 2030.",
        "Against the heat tariff, the project has a net present value of 52,600 EUR and pays back in 1.0 years.",
        "In the first year, 2030, delivering 8,760 MWh of heat costs 438,000 EUR to operate, or 50.0 EUR/MWh.",
    ]
    assert subtitle(summary).startswith("1 Jan 2025 to 31 Dec 2025, standing for 2030,")
    assert not alerts(summary)


def test_a_cost_of_heat_that_includes_cooling_says_so():
    summary = heatshift.run(growing()).summary
    cooled = summary | {"cooling": {"delivered_mwh": 1}}
    assert ["cost of the cooling" in " ".join(project_answer(own)) for own in (summary, cooled)] == [False, True]


def test_heat_that_is_unmet_only_in_a_later_year_is_an_alert():
    summary = heatshift.run(growing(capacity_mw=1.5)).summary
    assert summary["heat"]["unmet_mwh"] == 0
    assert "leaves 4,380 MWh of heat unmet" in alerts(summary)[0]


@pytest.mark.parametrize("capacity_mw", [0.5, 1.5])
def test_a_plant_that_fails_in_any_year_never_wins_a_comparison(capacity_mw):
    comparison = heatshift.compare([growing("Small", capacity_mw, price=10), growing("Large")])
    page = comparison._report()
    assert "Large meets the demand most cheaply, at 50.00" in page
    assert "The cheapest to run is Large, at 438,000" in page
    assert "Small leaves" in page
    assert "Saving (EUR)" not in comparison_table(comparison.summary["runs"], "EUR").header


def test_a_comparison_says_what_only_the_store_delivers():
    runs = heatshift.compare(site([0, 2], 50, {"hp": pump(1)}, {"tank": tank(1)}), ["optimal"]).summary["runs"]
    assert "up to 1.00 MWh more are unmet" in comparison_table(runs, "EUR").note
