import numpy as np
import numpy_financial as npf
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from heatshift.finance.discounting import annuity_factor, internal_rates, net_present_value, payback_years

rates = st.integers(-50, 300).map(lambda permille: permille / 1000)


def test_annuity_at_no_interest_is_a_straight_line():
    assert annuity_factor(0, 20) == 0.05
    assert annuity_factor(1e-11, 20) == approx(0.05)


@given(rates, st.integers(1, 100))
def test_annuity_equals_numpy_financial(rate, years):
    assert annuity_factor(rate, years) == approx(-npf.pmt(rate, years, 1))


@given(rates, st.lists(st.floats(-1e7, 1e7), min_size=1, max_size=60))
def test_present_value_equals_numpy_financial(rate, flow):
    assert net_present_value(rate, np.array(flow)) == approx(npf.npv(rate, flow), abs=1e-4)


@given(st.floats(1e4, 1e6), st.lists(st.floats(1e3, 1e6), min_size=2, max_size=100))
def test_an_investment_with_returns_has_the_one_rate_of_numpy_financial(outlay, returns):
    flow = np.array([-outlay * 2, *returns])
    assert internal_rates(flow) == [approx(npf.irr(flow), abs=1e-7)]


@pytest.mark.parametrize(
    ("flow", "expected"),
    [
        ([-100, 230, -132], [0.1, 0.2]),  # (1.1 - x)(1.2 - x) = 0
        ([-1000, 3600, -4310, 1716], [0.1, 0.2, 0.3]),
        ([-100, 50, -60], []),
        ([-1, 2, -1], []),  # touches zero without crossing it
        ([100, 100], []),
        ([0, 0, 0], []),
        ([0, 0, -100, 110, 0], [0.1]),
        ([-100, 50, 50], [0.0]),
    ],
)
def test_every_internal_rate_is_found(flow, expected):
    assert internal_rates(np.array(flow, dtype=float)) == approx(expected, abs=1e-9)


@pytest.mark.parametrize(
    ("flow", "years"),
    [
        ([-100, 40, 40, 40], 2.5),
        ([-100, 50, 50], 2),
        ([-100, 40, 40], None),
        ([-100, 150, -100, 100], 2.5),  # a second phase undoes the first payback
        ([0, 10], 0),
    ],
)
def test_payback(flow, years):
    assert payback_years(np.array(flow, dtype=float)) == approx(years)
