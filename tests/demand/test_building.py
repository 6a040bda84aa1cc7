import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy.integrate import solve_ivp

from heatshift.demand.archetypes import bundled_library
from heatshift.demand.building import Buildings, Hours, average_sky, heat_buildings, window_irradiance
from heatshift.demand.hot_water import design_peak_kw

ARCHETYPES = bundled_library().archetypes


def hours(count, air_c=0.0, loss_kw_k=0.25, gains_kw=0.0, heated_share=1.0):
    columns = (np.full(count, value, dtype=float) for value in (air_c, loss_kw_k, gains_kw, heated_share))
    return Hours(*columns, np.zeros(count, dtype=np.int64))


def house(heater_kw=20.0, mass_kwh_k=10.0):
    return Buildings(mass_kwh_k, heater_kw, np.array([20.0]), np.zeros((1, 1)))


@pytest.mark.parametrize("elapsed", [1, 10, 40, 200])
def test_an_unheated_building_follows_the_cooling_curve(elapsed):
    # 10 kWh/K over 0.25 kW/K is a time constant of 40 hours.
    indoor_c = np.array([20.0])
    heat_kw, _ = heat_buildings(house(), hours(elapsed, air_c=5, heated_share=0), indoor_c)
    assert indoor_c[0] == approx(5 + 15 * np.exp(-elapsed / 40), rel=1e-12)
    assert not heat_kw.any()


def test_steady_heat_is_the_loss_less_the_gains():
    heat_kw, cold = heat_buildings(house(), hours(5, air_c=-4, gains_kw=1), np.array([20.0]))
    assert heat_kw == approx(0.25 * 24 - 1)
    assert not cold.any()


def test_a_small_heater_settles_below_the_set_point_and_is_counted():
    indoor_c = np.array([20.0])
    heat_kw, cold = heat_buildings(house(heater_kw=3.0), hours(1000), indoor_c)
    assert (heat_kw == 3).all() and cold.all()
    assert indoor_c[0] == approx(3 / 0.25)


@given(seed=st.integers(0, 999), mass=st.floats(0.5, 50), heater=st.floats(0, 30))
def test_heat_in_equals_losses_plus_stored_heat(seed, mass, heater):
    random, indoor_c = np.random.default_rng(seed), np.array([17.0])
    supplied = lost = 0
    for air, loss, gains, heated in zip(*random.uniform([-10, 0.1, 0, 0], [25, 1, 3, 1], (6, 4)).T, strict=True):
        start_c = indoor_c[0]
        heat = heat_buildings(house(heater, mass), hours(1, air, loss, gains, round(heated)), indoor_c)[0][0]

        def slopes(_, state, heat=heat, gains=gains, loss=loss, air=air):
            return [(heat + gains - loss * (state[0] - air)) / mass, loss * (state[0] - air)]

        supplied += heat + gains
        lost += solve_ivp(slopes, (0, 1), [start_c, 0], rtol=1e-9, atol=1e-9).y[1, -1]
    assert supplied == approx(lost + mass * (indoor_c[0] - 17), abs=1e-5)


def test_only_buildings_whose_lot_is_below_the_share_are_heated():
    seven = Buildings(10.0, 20.0, np.full(7, 20.0), np.array([[0.9, 0.1, 0.8, 0.7, 0.2, 0.6, 0.3]]))
    heat_kw, _ = heat_buildings(seven, hours(1, heated_share=0.5), np.full(7, 20.0))
    assert heat_kw[0] == approx(5 * 3 / 7)


@pytest.mark.parametrize(
    ("name", "printed_w_k"),
    [("terraced_pre_1918", 311.79), ("semi_detached_1965_1980", 348.98), ("detached_post_1990", 427.97),
     ("flat_1918_1964", 257.42), ("office", 1100), ("sports", 6200), ("emergency", 18600)],
)  # fmt: skip
def test_the_archetypes_add_up_to_the_printed_heat_loss(name, printed_w_k):
    assert ARCHETYPES[name].heat_loss_w_k() == approx(printed_w_k, rel=5e-4)


def test_wind_thins_the_air_film_on_one_side():
    flat = ARCHETYPES["flat_1918_1964"]  # 86 m² of wall at 2.1 and 14 m² of glass at 3.1 W/m²K

    def side(film):
        return (86 / (1 / 2.1 + 1 / film) + 14 / (1 / 3.1 + 1 / film)) / 4

    calm, windy = flat.heat_loss_w_k(np.array([0.0, 10.0]))
    assert calm == approx(4 * side(5.8) + 0.76 * 131.6 / 3)
    assert windy - calm == approx(side(46.8) - side(5.8))


def test_gains_are_sun_people_and_appliances():
    gains = ARCHETYPES["terraced_pre_1918"].gains_w(np.array([100.0]), np.array([1.0]))
    assert gains == approx(21.75 * 0.85 * 100 + 54 * 3 + 0.1 * 87 + 105)


@pytest.mark.parametrize("latitude", [45, -45])
def test_a_window_gets_the_horizontal_irradiance_when_the_noon_sun_is_at_45_degrees(latitude):
    assert window_irradiance(np.array([300.0]), np.array([81]), latitude) == approx(300)


def test_window_irradiance_stays_finite_in_the_polar_night():
    assert window_irradiance(np.array([1.0]), np.array([355]), 70) == approx(1 / np.tan(np.radians(10)))


def test_the_average_sky_is_dark_at_night_and_overhead_at_the_equator():
    assert average_sky(np.array([81, 81]), np.array([0.0, 12.0]), 0, clearness=1) == approx([0, 1361])


def test_the_design_peak_of_ds_439():
    assert [design_peak_kw(count) for count in (0, 1, 100, 700)] == approx([0, 37.59, 324.6, 1348.0], abs=0.01)
