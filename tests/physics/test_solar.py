import numpy as np
import pytest
from pytest import approx

from heatshift.physics import solar, sun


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
