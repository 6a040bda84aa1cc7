import warnings

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from heatshift.demand.electricity import KWH_PER_M2, electricity_mw
from heatshift.series.grid import TimeGrid


@pytest.mark.parametrize("sector", KWH_PER_M2)
def test_a_year_comes_to_its_total(year, sector):
    load = electricity_mw(year, sector, 1000, 0.5, 0.5)
    assert load.sum() == approx(1000) and load.min() > 0
    assert ("error", None, Warning, None, 0) not in warnings.filters  # as demandlib's older profiles would leave it


def test_homes_peak_in_the_evening_and_offices_in_the_morning(year):
    homes, offices = (
        pd.Series(electricity_mw(year, sector, 1), year.local) for sector in ("residential", "commercial")
    )
    for day in ("2016-01-12", "2016-07-12"):
        assert homes[day].idxmax().hour in (18, 19) and offices[day].idxmax().hour in (10, 11)
    assert offices["2016-01-10"].sum() < 0.6 * offices["2016-01-12"].sum()


def test_part_of_a_year_at_another_step_is_that_part_of_the_year(year):
    part = TimeGrid(year.utc[3000], 5, 12 * 48, year.timezone)
    whole = electricity_mw(year, "industrial", 1000, 0.1, 0.1)
    assert electricity_mw(part, "industrial", 1000, 0.1, 0.1).reshape(48, 12).mean(axis=1) == approx(whole[3000:3048])


def test_variation_has_its_stated_size_and_follows_the_seed(year):
    plain, daily, hourly = (electricity_mw(year, "industrial", 1, *sizes) for sizes in [(0, 0), (0.1, 0), (0, 0.2)])
    assert (daily / plain)[:24] == approx((daily / plain)[0])
    assert (np.std(daily / plain), np.std(hourly / plain)) == approx((0.1, 0.2), rel=0.1)
    assert (daily == electricity_mw(year, "industrial", 1, 0.1)).all()
    assert (daily != electricity_mw(year, "industrial", 1, 0.1, seed=1)).any()
