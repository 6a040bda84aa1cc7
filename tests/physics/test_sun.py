import numpy as np
import pandas as pd
import pytest
from pytest import approx

from heatshift.physics import sun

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
