"""Unmet cooling and electricity count in every study as unmet heat does, and in every project year."""

import pytest
from pytest import approx

import heatshift
from heatshift import InputError
from tests.cases import boiler, site, tank, timed

CHILLER = "units.chiller.capacity_mw"


def office(load, **sections):
    chiller = {"type": "chiller", "capacity_mw": 2, "cop": 4, "circuit": "chilled", "investment": {"per_mw": 1e5}}
    circuits = {"chilled": {"demand": {"cooling_mw": timed(load)}}}
    return site([1] * len(load), 40, {"gas": boiler(1), "chiller": chiller}, circuits=circuits) | sections


def test_a_design_that_leaves_cooling_unmet_is_not_feasible():
    table = heatshift.sweep(office([1, 3]), {CHILLER: [2, 3]}, workers=1).table
    assert table["feasible"].tolist() == [False, True]
    assert table["unmet_cooling_mwh"].tolist() == approx([1, 0])
    allowed = heatshift.sweep(office([1, 3]), {CHILLER: [2]}, limits="cooling.unmet_mwh<=1", workers=1).table
    assert allowed["feasible"].all()


def test_size_says_that_no_design_meets_the_cooling():
    with pytest.raises(InputError, match="leaves 1 MWh of cooling unmet"):
        heatshift.size(office([1, 3], economics={}), {CHILLER: [1, 2]}, workers=1)


def test_electricity_that_is_lacking_only_in_a_later_year_makes_a_design_infeasible_and_dear():
    # In the second of two years, 1 MW of 3 is lacking, which is 0.5 MWh an hour for each MWh of heat.
    scenario = site([1, 1], 0, {"gas": boiler(1, 100)}, economics={"start_year": 2025, "years": 2})
    scenario["demand"]["electricity_mw"] = {"value": 1, "by_year": {2025: 1, 2026: 3}}
    table = heatshift.sweep(scenario, {"grid.import_limit_mw": [2, 3]}, workers=1).table
    assert table["feasible"].tolist() == [False, True]
    assert table["ranked_cost_per_mwh"].tolist() == approx([100 + 0.5 * 25 * 10_000, 100])


def test_a_cold_store_is_credited_with_the_cooling_that_only_it_meets(tmp_path):
    scenario = office([1, 3], stores={"cold": tank(2, circuit="chilled")})
    comparison = heatshift.compare(scenario, ["optimal", "merit_order"])
    assert comparison.table["unmet_cooling_mwh"].tolist() == approx([0, 1])
    assert comparison.table["unmet_without_stores_mwh"].tolist() == approx([1, 1])
    assert "MWh of cooling unmet" in comparison._report()
    heatshift.run(scenario).save(tmp_path)
    assert "MWh more cooling would go undelivered" in (tmp_path / "report.html").read_text(encoding="utf-8")


def test_a_plan_warns_of_electricity_that_it_cannot_deliver():
    scenario = site([0, 0], 50, {"gas": boiler(1)}, grid={"import_limit_mw": 1})
    scenario["demand"]["electricity_mw"] = 2
    warnings = heatshift.plan(scenario, "2025-01-06").summary["warnings"]
    assert any("2 MWh of electricity cannot be delivered" in warning for warning in warnings)


def test_a_plan_that_leaves_cooling_unmet_costs_what_the_plant_does():
    scenario = office([1, 3], stores={"tank": tank(1)})
    scenario["units"]["spare"] = boiler(1, 1e4)  # raises the optimiser's penalty above the one that results count
    control = heatshift.run(scenario).summary["control"]
    assert control["plan_cost"] == approx(control["plant_cost"]) == approx(200 + 30 + control["unmet_cost_per_mwh"])
