import numpy as np
from pytest import approx

from heatshift.physics import network


def test_heating_curve_is_level_beyond_its_points():
    assert network.heating_curve(np.array([-20, 2.5, 30]), [(15, 75), (-10, 95)]) == approx([95, 85, 75])


def test_return_rises_from_15_to_50_degrees_with_the_load():
    assert network.linear_return_c(np.array([0, 0.5, 1])) == approx([15, 32.5, 50])


def test_ten_kilometres_at_half_a_watt_per_metre_and_kelvin():
    assert network.pipe_loss_mw(10_000 * 0.5, 80, 40, 10) == approx(0.25)


def test_pumping_is_flow_times_pressure():
    # 360 m³/h is 0.1 m³/s: against 6 bar, 60 kW; half of it against 1 + 5/4 bar, 11.25 kW.
    assert network.pumping_mw(np.array([360.0, 180]), 6, 1, 0.75) == approx([0.08, 0.015])
    assert network.flow_m3_h(4.187 * 40 / 1000, 80, 40) == approx(3600 / 980.5)  # 1 kg/s
