"""The order in which the plant gives way, pair by pair. Each is a step solved on paper, and holds at any prices."""

import pytest
from pytest import approx

import heatshift
from tests.cases import boiler, pump, site, tank

pytestmark = pytest.mark.parametrize(("power", "gas"), [(40, 90), (4e-6, 9e-6), (4e7, 9e7), (1e-3, 1e6), (1e6, 1e-3)])


def first_step(scenario, *columns, orders=None):
    series = heatshift.run(scenario, controller=orders and (lambda now: orders)).series
    return approx([series[column].iloc[0] for column in columns], abs=1e-8)


def peak(target_mw):
    return {"peak_charge": {"per_mw": 1, "target_mw": target_mw}}


def in_order(*names):
    return {"strategy": "fixed_order", "order": list(names)}


@pytest.mark.parametrize("grid", [{}, {"import_limit_mw": 1.25}], ids=["merit order", "simplex method"])
def test_a_rank_goes_before_money(power, gas, grid):
    units = {"hp": pump(3), "gas": boiler(2, gas)}
    for order, expected in ((("hp", "gas"), [2.25, 0]), (("gas", "hp"), [0.25, 2])):
        scenario = site([2.25] * 2, power, units, grid=grid, control=in_order(*order))
        assert expected == first_step(scenario, "hp.heat_mw", "gas.heat_mw")


def test_a_store_gives_way_before_a_set_point(power, gas):
    units, stores = {"hp": pump(3), "gas": boiler(3, gas)}, {"tank": tank(10, initial=0.5)}
    orders = {"tank": -1, "hp": 2, "gas": 1}
    assert first_step(
        site([1, 1], power, units, stores), "hp.heat_mw", "gas.heat_mw", "tank.level_mwh", orders=orders
    ) == [2, 1, 7]


def test_a_set_point_gives_way_before_an_idle_unit_runs(power, gas):
    units = {"gas": boiler(3, gas), "cooler": {"type": "heat_dump", "capacity_mw": 5}}
    assert first_step(site([1, 1], power, units), "gas.heat_mw", orders={"gas": 3, "cooler": 0}) == [1]


def test_a_store_gives_way_before_an_idle_unit_runs(power, gas):
    units, stores = {"hp": pump(1), "gas": boiler(3, gas)}, {"tank": tank(10, initial=0.05)}
    scenario = site([2, 2], power, units, stores, control=in_order("hp", "gas"))
    assert first_step(scenario, "hp.heat_mw", "gas.heat_mw", "tank.level_mwh") == [1, 0.5, 0]


def test_an_idle_unit_runs_before_the_peak_is_passed(power, gas):
    scenario = site([3, 3], power, {"hp": pump(4), "gas": boiler(3, gas)}, grid=peak(1), control=in_order("hp", "gas"))
    assert first_step(scenario, "hp.heat_mw", "gas.heat_mw") == [2, 1]


def test_an_idle_unit_runs_before_another_passes_its_own_peak(power, gas):
    bought = {"type": "heat_supply", "capacity_mw": 4, "price_per_mwh": power} | peak(1)
    units = {"hp": pump(1), "bought": bought, "gas": boiler(3, gas)}
    scenario = site([4, 4], power, units, control=in_order("hp", "bought", "gas"))
    assert first_step(scenario, "hp.heat_mw", "bought.heat_mw", "gas.heat_mw") == [1, 1, 2]


def test_the_peak_is_passed_before_heat_is_unmet(power, gas):
    scenario = site([4, 4], power, {"hp": pump(4), "gas": boiler(1, gas)}, grid=peak(1), control=in_order("hp", "gas"))
    assert first_step(scenario, "hp.heat_mw", "gas.heat_mw") == [3, 1]


def test_heat_is_unmet_before_electricity(power, gas):
    units, grid = {"hp": pump(4, cop=20), "gas": boiler(1, gas)}, {"import_limit_mw": 2}
    scenario = site([4, 4], power, units, grid=grid, power=1.95, control={"strategy": "merit_order"})
    assert first_step(scenario, "hp.heat_mw", "gas.heat_mw") == [1, 1]


def test_a_ranked_module_starts_for_the_store_whatever_that_costs(power, gas):
    units, stores = {"gas": boiler(2, gas, min_load=0.5, start_cost=1e3 * gas)}, {"tank": tank(10, initial=0.1)}
    scenario = site([0.5, 0.5], power, units, stores, control=in_order("gas"))
    assert first_step(scenario, "gas.heat_mw") == [2]
