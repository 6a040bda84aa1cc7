import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from heatshift.physics import cop


def at(*temperatures):
    return [np.array([float(value)]) for value in temperatures]


def test_carnot_on_the_supply_temperature():
    assert cop.carnot(*at(0, 50), 0.4) == approx(0.4 * 323.15 / 50)


@pytest.mark.parametrize(("return_c", "source_c", "expected"), [(30, 10, 4.58), (50, 8, 4.00)])
def test_carnot_on_the_condensers_logarithmic_mean(return_c, source_c, expected):
    sink_c = cop.condenser_mean_c(*at(70, return_c), approach_k=5)
    assert cop.carnot(*at(source_c), sink_c, 0.65) == approx(expected, abs=0.005)


def test_lorenz_efficiency_of_traberts_offered_machine():
    assert 2.8 / cop.lorenz(*at(4, 90, 50), cooling_k=2) == approx(0.544, abs=0.0005)


def test_lorenz_without_glides_is_carnot():
    assert cop.lorenz(*at(10, 70, 70), cooling_k=0) == approx(343.15 / 60)


def test_regressions_at_a_lift_of_40_k():
    assert cop.AIR_REGRESSION.cop(*at(40)) == approx(2.978, abs=0.0005)
    assert cop.WATER_REGRESSION.cop(*at(40)) == approx(3.944, abs=0.0005)


@pytest.mark.parametrize(
    ("supply_c", "source_c", "expected"), [(90, 4, [2.445, 2.809, 2.815]), (76, 10, [3.066, 3.708, 3.436])]
)
def test_two_stage_ammonia_with_each_shift(supply_c, source_c, expected):
    shifts = [{}, {"lift_shift_k": 12.8}, {"cop_shift": 0.37}]
    found = [cop.two_stage_ammonia(*at(source_c, supply_c), **shift)[0] for shift in shifts]
    assert found == approx(expected, abs=0.0005)


def test_defrosting_takes_15_percent_below_5_degrees():
    assert cop.defrost_factor(np.array([4.9, 5.0])) == approx([0.85, 1])


def test_preheating_covers_the_way_up_to_the_heat_pumps_limit():
    supply_c, return_c = np.array([85.0, 95, 110]), np.array([50.0, 50, 95])
    assert cop.preheat_share(supply_c, return_c, 90) == approx([1, 40 / 45, 0])


@given(supply_c=st.floats(30, 120))
def test_a_warmer_source_never_lowers_the_cop_or_turns_it_negative(supply_c):
    source_c = np.linspace(-30, 130, 161)
    supply = np.full_like(source_c, supply_c)
    for curve in (
        cop.carnot(source_c, supply, 0.5),
        cop.lorenz(source_c, supply, supply - 20, 3, 0.5),
        cop.AIR_REGRESSION.cop(supply - source_c),
        cop.WATER_REGRESSION.cop(supply - source_c),
        cop.two_stage_ammonia(source_c, supply, 12.8),
    ):
        capped = np.minimum(curve, cop.MAX_COP)
        assert (capped > 0).all() and (np.diff(capped) >= -1e-12).all()
