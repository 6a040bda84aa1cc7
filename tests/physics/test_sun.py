import numpy as np
import pandas as pd
import pytest
from pytest import approx

from heatshift.errors import InputError
from heatshift.physics import solar, sun, wind

TIMES = pd.date_range("2023-03-01 00:30", periods=24 * 60, freq="h", tz="UTC")


@pytest.fixture(scope="module")
def clear():
    position = sun.position(TIMES, 52.0, 15.0)
    return position, 950 * np.maximum(np.cos(np.radians(position.zenith)), 0) ** 1.15


def test_noon_sun_at_the_equinox_stands_at_the_latitude():
    position = sun.position(pd.DatetimeIndex(["2023-03-20 11:07"], tz="UTC"), 52.0, 15.0)
    assert [*position.zenith, *position.azimuth] == approx([52, 180], abs=0.3)


def test_a_flat_plane_gets_the_global_irradiance(clear):
    position, total = clear
    for sky in (sun.Sky(total), sun.Sky(total, None, 0.3 * total), sun.Sky(total, 0.5 * total)):
        assert sun.transpose(position, sky, sun.Plane(0, 180)).total_w_m2 == approx(total)


def test_irradiance_in_the_plane_is_split_but_not_tilted_again(clear):
    position, total = clear
    light = sun.transpose(position, sun.Sky(total), sun.Plane(40, 200))
    again = sun.split_in_plane(position, light.total_w_m2, sun.Plane(40, 200))
    assert again.total_w_m2 == approx(light.total_w_m2)
    assert again.beam_w_m2.sum() == approx(light.beam_w_m2.sum(), rel=0.01)


@pytest.mark.parametrize("hours", [0, 1, -2])
def test_a_wrong_clock_shows_as_a_lag(clear, hours):
    assert sun.lag_minutes(TIMES + pd.Timedelta(hours=hours), clear[1], 15.0) == approx(60 * hours, abs=2)


def test_collector_equation_on_paper():
    collector = solar.Collector(0.8, 3.0, 0.01, beam_modifier_50=0.9, diffuse_modifier=0.85)
    light = sun.Light(np.array([700.0, 10]), np.array([80.0, 10]), np.array([20.0, 0]), np.array([50.0, 0]))
    assert solar.collector_w_m2(collector, light, 70, 20) == approx([0.8 * (630 + 85) - 150 - 25, 0])


@pytest.mark.parametrize("module", ["Canadian Solar Inc. CS5P-220M", "Canadian_Solar_CS5P_220M___2009_"])
def test_a_module_gives_its_peak_power_under_test_conditions(module):
    assert solar.module_dc(solar.library_module(module), np.array([1000.0, 0]), np.full(2, 25.0)) == approx(
        [1, 0], abs=0.01
    )


def test_inverters_clip_at_their_rating():
    assert solar.generic_ac(np.array([1.0, 0]), 1.25, 0.96) == approx([0.8, 0])
    figures = solar.library_inverter("ABB: MICRO-0.25-I-OUTD-US-208 [208V]")
    assert solar.inverter_ac(figures, np.array([1.0, 0]), 1.25) == approx([0.8, 0])


def test_turbine_never_exceeds_its_rating_and_stops_in_a_storm():
    turbine = wind.library_turbine("e-82/2300")  # its published curve reaches 2,350 kW
    assert turbine.rated_mw == 2.3
    assert wind.capacity_factor(turbine, np.array([0.5, 20, 40])) == approx([0, 1, 0])


def test_wind_power_equals_windpowerlibs_model_chain():
    from windpowerlib import ModelChain, WindTurbine

    wind_m_s = np.linspace(0, 20, 81)
    weather = pd.DataFrame({("wind_speed", 10): wind_m_s, ("roughness_length", 0): 0.1})
    theirs_w = ModelChain(WindTurbine(100, turbine_type="V90/2000")).run_model(weather).power_output.to_numpy()
    ours = wind.capacity_factor(wind.library_turbine("V90/2000"), wind.at_height_m_s(wind_m_s, 10, 100, 0.1))
    assert ours == approx(np.minimum(theirs_w / 2e6, 1))


def test_an_unknown_turbine_is_refused_with_the_nearest_name():
    with pytest.raises(InputError, match="Did you mean E-82/2300"):
        wind.library_turbine("E82/2300")
