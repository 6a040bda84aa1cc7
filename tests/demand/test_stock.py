from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from heatshift.demand import zones
from heatshift.demand.archetypes import bundled_library
from heatshift.demand.stock import Changes, Habits, Station, archetype_loads, set_points, stratified_samples
from heatshift.demand.zones import StockLoad, calibration_factors, densest, density_ranks

LIBRARY = bundled_library()
NAMES = list(LIBRARY.archetypes)
NAN = np.nan


def loads(grid, air_c, name="flat_1918_1964", habits=None, ghi=0.0, library=LIBRARY, **changes):
    station = Station(np.broadcast_to(air_c, grid.steps), np.full(grid.steps, ghi), np.zeros(grid.steps), 52)
    used = np.array(NAMES) == name
    result = archetype_loads(library, used, station, grid, habits or Habits(samples=100), Changes(**changes))
    return result._make(values[NAMES.index(name)] for values in result)


def test_a_stock_that_is_always_heated_needs_its_loss_less_its_gains(year):
    always = replace(LIBRARY, schedules={**LIBRARY.schedules, "home": np.ones((2, 24))})
    flat = loads(year, 0.0, habits=Habits(diversity=1, firing_share=1), library=always, hot_water_factor=0)
    loss_w_k = 86 / (1 / 2.1 + 1 / 5.8) + 14 / (1 / 3.1 + 1 / 5.8) + 0.76 * 131.6 / 3
    assert flat.heat_mw * 1e6 == approx(loss_w_k * 20 - 54 * 1.9 - 5.6 - 105)


def test_every_dwelling_draws_3_to_5_kwh_of_hot_water_a_day(year):
    hot = Station(np.full(year.steps, 35.0), np.zeros(year.steps), np.zeros(year.steps), 52)
    heat_mw = archetype_loads(LIBRARY, LIBRARY.domestic, hot, year, Habits(samples=4), Changes()).heat_mw[:20]
    assert heat_mw.sum(axis=1) * 1000 / 366 == approx(4, abs=1.01)
    assert heat_mw[0, year.local.month == 1].mean() / heat_mw[0, year.local.month == 7].mean() == approx(
        1.1 / 0.9, 0.01
    )


@pytest.mark.parametrize(
    "change", [{"heat_loss_factor": 0.7}, {"warming_k": 2}, {"set_point_change_k": -1}, {"glazing_factor": 2}]
)
def test_retrofit_warmth_and_sun_lower_demand(year, air_c, change):
    assert loads(year, air_c, ghi=30, **change).heat_mw.sum() < 0.97 * loads(year, air_c, ghi=30).heat_mw.sum()


def test_a_warmer_climate_is_a_lower_set_point(year, air_c):
    assert loads(year, air_c, warming_k=2).heat_mw == approx(loads(year, air_c, set_point_change_k=-2).heat_mw)


def test_diversity_lowers_the_peak(year, air_c):
    together = Habits(diversity=1, firing_share=1, samples=100)
    assert loads(year, air_c).heat_mw.max() < 0.8 * loads(year, air_c, habits=together).heat_mw.max()


def test_the_seed_moves_the_hours_but_hardly_the_year(year, air_c):
    first, again, other = (loads(year, air_c, habits=Habits(seed=seed)).heat_mw for seed in (0, 0, 1))
    assert (first == again).all() and (first != other).any()
    assert first.sum() == approx(other.sum(), rel=0.005)


def test_a_heater_below_the_heat_loss_is_reported(year):
    # A station building loses 3.8 kW/K and has a heater of 20.4 kW.
    transport, flat = loads(year, 0.0, "transport"), loads(year, 0.0)
    assert transport.undersized and not flat.undersized
    assert transport.cold_hours == approx(
        0.8 * np.average(LIBRARY.schedules["transport"].sum(1), weights=[5, 2]) * 366, 0.01
    )


def test_set_points_lie_from_15_to_25_about_20():
    points = set_points(Habits())
    assert (points.min(), points.mean(), points.max()) == approx((15, 20, 25))


def test_lots_heat_the_right_number_in_every_hour():
    assert ((stratified_samples(100, 0) < 0.3).sum(axis=1) == 30).all()
    assert all(stratified_samples(5000, seed).max() < 1 for seed in range(8))


def test_a_group_is_shared_out_and_floor_area_becomes_buildings():
    assert LIBRARY.mixes("domestic")["flat"][15:20] == approx([0.2, 0.35, 0.2, 0.08, 0.17])
    assert 552 * LIBRARY.mixes("non_domestic")["office"].sum() == approx(2)


@given(st.integers(0, 999))
def test_the_factored_load_equals_the_whole_table(seed):
    random = np.random.default_rng(seed)
    units, station, weights = random.random((3, 4, 30)), random.integers(0, 3, 11), random.random((11, 4))
    table = np.einsum("za,zah->zh", weights, units[station])
    load = StockLoad(list(units), station, weights)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(zones, "CHUNK_VALUES", 60)
        assert load.peaks_mw() == approx(table.max(axis=1))
    assert load.total_mw() == approx(table.sum(axis=0))
    assert load.zone_mw(5) == approx(table[5])
    assert load.energy_mwh(np.ones(30)).sum(axis=1) == approx(table.sum(axis=1))


def test_calibration_meets_what_is_known_and_lends_the_regional_mean_to_the_rest():
    modelled = np.array([[100, 50], [300, 0], [10, 10], [10, 10], [100, 100]], dtype=float)
    known = np.array([[200, NAN, NAN], [300, NAN, NAN], [NAN] * 3, [NAN] * 3, [50, NAN, NAN]])
    factors = calibration_factors(modelled, known, np.array([0, 0, 0, 1, 2]))
    assert factors == approx(np.array([[2, 1.25], [1, 1.25], [1.25, 1.25], [1.1, 1.1], [0.5, 0.5]]))


def test_a_total_calibrates_both_sectors_and_nothing_known_changes_nothing():
    modelled, station = np.array([[100.0, 50.0]]), np.array([0])
    assert calibration_factors(modelled, np.array([[NAN, NAN, 300]]), station) == approx(2)
    assert calibration_factors(modelled, np.full((1, 3), NAN), station) == approx(1)


def test_zones_are_ranked_by_density():
    density = np.array([5, NAN, 50, 20, 1])
    assert density_ranks(density).tolist() == [3, 5, 1, 2, 4]
    assert np.flatnonzero(densest(density, 0.5)).tolist() == [2, 3]
    assert np.flatnonzero(densest(density, 0.05)).tolist() == [2]
