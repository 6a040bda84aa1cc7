"""Layers of water that move with their flow."""

import math

import numpy as np
import pytest
from pytest import approx

from heatshift.plant import layers


def water(*parts):
    """From pairs of a temperature and a share."""
    return layers.layered(*np.array(parts, float).T)


def slices(tank, count):
    return layers.slice_c(tank[0][None], tank[1][None], count)[0]


def test_return_water_floats_between_hot_and_cold():
    # A fifth of the tank gives 50 K.
    tank = water((90, 0.4), (10, 0.6))
    layers.exchange(*tank, np.inf, 40.0, -10.0)
    assert slices(tank, 5) == approx([90, 40, 10, 10, 10])


def test_a_heat_pump_takes_the_water_that_is_nearest_to_the_return():
    # The fifth at 35 °C gives 5 K of the whole tank, and that at 20 °C 2 K.
    tank = water((90, 0.4), (35, 0.2), (20, 0.2), (10, 0.2))
    assert layers.outflow_c(*tank, 40.0, 10.0, -7.0, 40.0) == approx((5 * 35 + 2 * 20) / 7)
    layers.exchange(*tank, 40.0, 10.0, -7.0)
    assert slices(tank, 5) == approx([90, 90, 10, 10, 10])


def test_the_inlets_make_a_straight_mixed_zone():
    # It reaches from 30 to 70 % of the height, so half of the second slice is 6.25 K colder on average.
    tank = water((90, 0.5), (40, 0.5))
    for _ in range(5):
        layers.mix(*tank, 50 / 0.4)
    assert slices(tank, 5) == approx([90, 90 - 3.125, 65, 40 + 3.125, 40], abs=0.3)


def test_as_much_heat_crosses_a_boundary_as_between_two_half_spaces():
    # 80 K times sqrt(Fourier number / pi): Carslaw and Jaeger, section 2.4.
    tank = water((90, 0.5), (10, 0.5))
    for _ in range(500):
        layers.conduct(*tank, 1e-5)
    assert (slices(tank, 2)[1] - 10) / 2 == approx(80 * math.sqrt(0.005 / math.pi), rel=0.02)


def test_the_ground_cools_hot_water_and_warms_cold_water():
    tank = water((90, 0.5), (10, 0.5))
    assert layers.cool(*tank, 0.1, 0.0, 0.0, 20.0) == approx(0.1 * (50 - 20))
    assert slices(tank, 2) == approx([83, 11])


def test_the_lid_cools_all_the_hot_water_and_no_other():
    tank = water((90, 0.5), (10, 0.5))
    layers.cool(*tank, 1e-3, 1.0, 0.0, 0.0)
    assert slices(tank, 2) == approx([90 * math.exp(-2e-3), 10], abs=1e-3)


@pytest.mark.parametrize("seed", range(3))
def test_energy_and_volume_are_kept_and_hot_water_stays_on_top(seed):
    rng, (layer_c, share), mean_c = np.random.default_rng(seed), water((40, 1)), 40.0
    for _ in range(60):
        inflow_c, near_c = rng.uniform(10, 90), rng.choice([-np.inf, 40, np.inf])
        most = rng.choice([layers.room_below(layer_c, share, inflow_c), -layers.heat_above(layer_c, share, inflow_c)])
        layers.exchange(layer_c, share, near_c, inflow_c, heat := most * rng.choice([1e-9, 0.01, 0.3, 1]))
        layers.mix(layer_c, share, 400)
        layers.conduct(layer_c, share, 1e-4)
        mean_c += heat - layers.cool(layer_c, share, 0.01, 0.5, rng.uniform(10, 60), 12)
        assert layer_c @ share == approx(mean_c, abs=1e-9) and share.sum() == approx(1, abs=1e-12)
        assert share.min() > 0 and np.diff(layer_c).max() < 1e-9 and 10 - 1e-9 < layer_c[-1] <= layer_c[0] < 90
