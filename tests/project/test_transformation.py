"""Any year of a project, the years that need not be run, and limits by year in studies."""

import json

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import heatshift
from heatshift.cli.main import main
from heatshift.errors import InputError
from heatshift.progress import watching
from heatshift.project import reuse
from tests.cases import boiler, cost, pump, site, tank, warned

PART = 48 / 8760


def phased(units=None, economics=None, **sections):
    """Two days of 2 MW from gas at 50, and from 2028 half of it from a heat pump at 30."""
    plant = {"gas": boiler(3, 50, fuel_co2_kg_mwh=200), "hp": pump(1, 3, from_year=2028)} | (units or {})
    terms = {"start_year": 2026, "years": 6} | (economics or {})
    return site([2.0] * 48, 90, plant, grid={"co2_kg_mwh": 300}, economics=terms) | sections


@pytest.fixture
def operated(monkeypatch):
    """The years that are operated, with nothing remembered from other tests."""
    years, operate = [], reuse.operate_within_limits
    monkeypatch.setattr(reuse, "_kept", type(reuse._kept)())
    monkeypatch.setattr(reuse, "operate_within_limits", lambda inputs: years.append(inputs.year) or operate(inputs))
    return years


def test_any_year_can_be_seen(tmp_path):
    result = heatshift.run(phased())
    assert result.years["heat.renewable_share"].tolist() == approx([0, 0, 0.5, 0.5, 0.5, 0.5])
    later = result.year(2029)
    assert (cost(result), cost(later)) == approx((4800, 3840))
    assert later.series["hp.heat_mw"].tolist() == approx([1] * 48)
    assert later.summary["economics"] == result.summary["economics"]
    with pytest.raises(InputError, match="2032 is not a year of the project, which runs from 2026 to 2031"):
        result.year(2032)
    result.save(tmp_path)
    assert pd.read_csv(tmp_path / "years.csv")["co2_t"].tolist() == approx([19.2] * 2 + [14.4] * 4)
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert page.index("<td>2028</td>") < page.rindex("The finished plant, in 2028") < page.index("Built later")


def test_the_command_line_shows_a_year(tmp_path, capsys):
    scenario = phased(demand={"heat_mw": 2}, period={"start": "2025-01-01", "end": "2025-01-03"})
    (tmp_path / "s.json").write_text(json.dumps(scenario), encoding="utf-8")
    with pytest.raises(SystemExit):
        main(["run", str(tmp_path / "s.json"), "--year", "2030", "--json"])
    summary = json.loads(capsys.readouterr().out)
    assert (summary["period"]["year"], summary["cost"]["operating"]) == (2030, approx(3840))


@pytest.mark.parametrize("rules", [{}, {"min_load": 0.2}])
def test_a_year_is_operated_only_if_the_dispatch_sees_a_change(operated, rules):
    grid = {"price_per_mwh": 90, "co2_kg_mwh": {"value": 300, "by_year": {2028: 1, 2031: 0}}}
    result = heatshift.run(phased({"hp": pump(1, 3, from_year=2028, **rules)}, grid=grid))
    assert operated == [2026, 2028]
    assert result.years["co2_t"].tolist() == approx([19.2, 19.2, 14.4, 12.8, 11.2, 9.6])


def test_a_falling_co2_factor_alone_is_counted_as_in_the_year_itself():
    grid = {"price_per_mwh": 90, "co2_kg_mwh": {"value": 300, "by_year": {2026: 1, 2031: 0}}}
    result = heatshift.run(phased({"hp": pump(1, 3), "own": pump(0.5, 3, grid={"co2_kg_mwh": 600})}, grid=grid))
    expected = [4.8 + 4.8 + 4.8 * (1 - year / 5) for year in range(6)]  # gas, the meter of its own, and the site's
    assert result.years["co2_t"].tolist() == approx(expected)
    assert (result.cash_flow["co2_t"][1:] * PART).tolist() == approx(expected)
    assert result.year(2029).summary["co2_t"] == approx(expected[3])


def test_designs_share_the_years_before_they_differ(operated):
    def design(count):
        units = {"hp": pump(0.5, 3, count=count, from_year=2028, min_load=0.2), "old": boiler(1, 40, min_load=0.5)}
        return heatshift.run(phased(units, stores={"t": tank(count, from_year=2028)}))

    design(1)
    second = design(3)
    assert operated == [2026, 2028, 2028]
    assert second.years["cost.operating"].tolist() == approx([48 * 90] * 2 + [48 * 65] * 4)
    assert second.series["old.heat_mw"].tolist() == approx([1] * 48)


def test_run_years_keeps_the_steps_and_interpolates_between():
    gas = boiler(3, {"value": 50, "by_year": {2026: 1, 2045: 2}})
    units = {"gas": gas, "hp": pump(1, 3, from_year=2030, support={"per_mwh": 10, "years": 5})}
    every, few = (heatshift.run(phased(units, {"years": 20, "run_years": own})) for own in (None, [2040]))
    assert few.years.query("operated")["year"].tolist() == [2026, 2029, 2030, 2034, 2035, 2040, 2045]
    assert few.years["cost.operating"].tolist() == approx(every.years["cost.operating"].tolist())
    assert few.summary["economics"]["lcoh_per_mwh"] == approx(every.summary["economics"]["lcoh_per_mwh"])
    with pytest.raises(InputError, match="2050 is not a year"):
        heatshift.check(phased(economics={"run_years": [2050]}))


@pytest.mark.parametrize("run_years", [None, [2026]])
def test_hours_over_the_plants_life_are_spent_in_order(run_years):
    # The heat pump costs 30 and gas 25, so it runs only for the support: 8,760 hours a year until 40,000 are used.
    units = {"gas": boiler(3, 25), "hp": pump(1, 3, support={"per_mwh": 10, "full_load_hours": 40_000})}
    result = heatshift.run(phased(units, {"years": 9, "run_years": run_years}))
    hours = [8760] * 4 + [4960] + [0] * 4
    assert (result.years["units.hp.heat_mwh"] / PART).tolist() == approx(hours, abs=0.01)
    assert (result.years["cost.support"] / PART).tolist() == approx(10 * np.array(hours), abs=0.1)
    assert result.year(2030).summary["units"]["hp"]["supported_hours"] == approx(4960 * PART)


def test_a_stepped_limit_holds_from_its_year_and_names_the_year_that_misses_it():
    limits = {"min_renewable_share": {2028: 0.25, 2030: 0.6}}
    result = heatshift.run(phased({"gas": boiler(3, 20)}, yearly_limits=limits))
    assert result.years["heat.renewable_share"].tolist() == approx([0, 0, 0.25, 0.25, 0.5, 0.5])
    assert result.years["yearly_limits.min_renewable_share.shadow_price"][2] == approx(10)
    assert warned(result, "missed in 2030 by 10 percentage points: 50 against 60")


def test_a_binding_limit_without_foresight_is_not_shown_as_missed(tmp_path):
    keys = {"yearly_limits": {"min_renewable_share": {2028: 0.25}}, "control": {"strategy": "merit_order"}}
    result = heatshift.run(phased({"gas": boiler(3, 20)}, **keys))
    assert result.years["heat.renewable_share"][2:].between(0.25, 0.28).all()
    assert result.years["yearly_limits.min_renewable_share.shadow_price"][2:].isna().all()
    result.save(tmp_path)
    assert ">not known<" in (tmp_path / "report.html").read_text(encoding="utf-8")


def test_progress_counts_the_years():
    told = []
    with watching(lambda done, total: told.append((done, total))):
        heatshift.run(phased({"hp": pump(1, 3, from_year=2028, min_load=0.5, start_cost=3)}))
    assert told == sorted(told) and {(0, 6), (2, 6)} <= set(told) and {total for _, total in told} == {6}


def test_max_designs_bounds_the_quick_model_too():
    units = {"hp": pump(1, 3, from_year=2028, min_load=0.5, investment={"per_mw": 4e5})}
    found = heatshift.size(phased(units), {"units.hp.capacity_mw": (0.5, 4)}, max_designs=2, workers=1)
    assert len(found.table) <= 2
    assert any(f"stopped after {2 + len(found.table)} designs" in warning for warning in found.warnings)


DEAR = {"hp": pump(1, 3, from_year=2028, investment={"per_mw": 4e6})}


@pytest.mark.parametrize(("years", "expected"), [("2029", 2029), ("2028:2030", 2028), ("all", 2026)])
def test_a_limit_holds_in_its_years(years, expected):
    vary = {"units.hp.from_year": [2026, 2027, 2028, 2029, 2030]}
    limit = f"heat_pump_share>=0.5@{years}"
    assert heatshift.size(phased(DEAR), vary, limits=limit, workers=1).best["units.hp.from_year"] == expected
    table = heatshift.sweep(phased(DEAR), vary, limits=limit, workers=1).table
    assert table["feasible"].tolist() == [year <= expected for year in range(2026, 2031)]


def test_a_later_year_that_breaks_a_first_year_limit_gets_a_warning():
    sizing = heatshift.size(phased(DEAR), {"units.hp.count": [1, 2, 3]}, limits="heat_pump_share<=0.1", workers=1)
    assert any("4 later years, first in 2028" in warning for warning in sizing.warnings)


@pytest.mark.parametrize(
    ("limit", "words"),
    [("co2_t<=9@2050", "not a year"), ("co2_t<=9@soon", "names no years"), ("economics.investment<=9@all", "whole")],
)
def test_bad_years_in_a_limit(limit, words):
    with pytest.raises(InputError, match=words):
        heatshift.sweep(phased(), {"units.hp.count": [1, 2]}, limits=limit, workers=1)


def test_the_best_design_is_checked_on_all_years():
    demand = {"heat_mw": {"value": 2, "by_year": {2028: 1, 2029: 2, 2030: 1}}}
    scenario = phased({"gas": boiler(3, 50, investment={"per_mw": 1e5}), "hp": pump(0)}, {"run_years": [2026]})
    scenario |= {"demand": demand, "period": {"start": "2025-01-01", "end": "2025-01-03"}}
    vary = {"units.gas.capacity_mw": [2, 3, 4, 5]}
    assert heatshift.size(scenario, vary, workers=1).best == {"units.gas.capacity_mw": 4}
    assert heatshift.sweep(scenario, vary, workers=1).table["feasible"].tolist() == [False, False, True, True]


def test_size_is_within_half_a_percent_of_a_full_enumeration():
    hours = np.arange(48)
    units = {
        "gas": boiler(5, {"value": 40, "by_year": {2026: 1, 2031: 1.8}}),
        "hp": pump(1, 3, min_load=0.5, start_cost=3, from_year=2028, investment={"fixed": 1e5, "per_mw": 6e5}),
    }
    stores = {"t": tank(4, from_year=2028, investment={"per_mwh": 1.5e4})}
    scenario = site(2.5 + np.sin(hours / 3), 110 + 70 * np.cos(hours / 3.8), units, stores)
    scenario |= {"economics": {"start_year": 2026, "years": 6}, "yearly_limits": {"min_renewable_share": {2030: 0.7}}}
    vary = {
        "units.hp.count": [1, 2, 3, 4],
        "units.hp.from_year": [2027, 2028, 2029, 2030],
        "stores.t.capacity_mwh": [0, 3, 6, 12],
    }
    sizing = heatshift.size(scenario, vary, workers=1)
    least = heatshift.sweep(scenario, vary, workers=1).table.query("feasible")["economics.lcoh_per_mwh"].min()
    assert sizing.summary["economics"]["lcoh_per_mwh"] == approx(least, rel=0.005)
    assert len(sizing.table) < 20


def test_size_takes_twelve_keys():
    # Each boiler burns cheaper fuel than the last, at one investment, so the last alone should carry the load.
    units = {f"b{n}": boiler(1, 100 - 5 * n, investment={"per_mw": 1e5}) for n in range(12)}
    sizing = heatshift.size(
        site([2.0] * 2, 0, units, economics={}), {f"units.{name}.count": "0:3" for name in units}, workers=1
    )
    assert list(sizing.best.values()) == [0] * 11 + [2]


def test_run_years_keeps_the_year_in_which_a_link_is_built():
    # From 2029 the east's 1 MW comes from gas at 50 in place of oil at 100.
    east = {
        "circuits": {"east": {"demand": {"heat_mw": 1}}},
        "links": {"trunk": {"from": "main", "to": "east", "from_year": 2029}},
    }
    result = heatshift.run(
        phased({"hp": pump(0), "oil": boiler(1, 100, circuit="east")}, {"run_years": [2026]}, **east)
    )
    assert result.years["cost.operating"].tolist() == approx([48 * 200] * 3 + [48 * 150] * 3)


@pytest.mark.parametrize(("changes", "cost"), [({}, 50), ({"yearly_limits.min_renewable_share": 0.25}, 55)])
def test_the_reference_has_only_the_limits_that_its_changes_name(changes, cost):
    terms = {"reference": {"changes": {"units.hp": None} | changes}}
    scenario = phased({"wood": boiler(2, 70, renewable_share=1)}, terms, yearly_limits={"min_renewable_share": 0.9})
    assert heatshift.run(scenario).summary["economics"]["reference"]["lcoh_per_mwh"] == approx(cost)
