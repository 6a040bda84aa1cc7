from typing import get_args

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from heatshift.demand.bdew import bdew_shape
from heatshift.demand.clock import calendar, daily_mean
from heatshift.scenario.demand import Bdew
from heatshift.series.grid import TimeGrid

WEEK = TimeGrid(pd.Timestamp("2016-04-30 22:00", tz="UTC"), 60, 168, "Europe/Berlin")


def test_days_follow_the_published_sigmoid(year):
    def sigmoid(air_c):  # single-family houses, class 11, sheltered
        return 3.0469695 / (1 + (-37.1833141 / (air_c - 40)) ** 5.6727847) + 0.1163157

    when = calendar(year)
    daily = daily_mean(bdew_shape(np.where(when.day < 200, -5.0, 12.0), year, "efh"), when.day)
    assert daily[0] == approx(daily[50])  # the first days do not remember the last
    assert daily[50] / daily[250] == approx(sigmoid(-5) / sigmoid(12), rel=2e-3)
    assert daily[200] / daily[250] == approx(sigmoid((12 - 5 * 0.875) / 1.875) / sigmoid(12), rel=2e-3)


def test_the_morning_peak_keeps_its_hour_in_summer_time(year):
    shape = pd.Series(bdew_shape(np.zeros(year.steps), year, "efh"), year.local)
    assert shape["2016-01-12"].idxmax().hour == shape["2016-07-12"].idxmax().hour


@pytest.mark.parametrize("building_type", get_args(Bdew.model_fields["building_type"].annotation))
def test_every_type_survives_a_hard_frost(building_type):
    assert (bdew_shape(np.full(168, -30.0), WEEK, building_type) > 0).all()


def test_a_public_holiday_is_a_sunday():
    days = bdew_shape(np.zeros(168), WEEK, "gko", country="DE").reshape(7, 24)
    assert days[4] == approx(days[0])  # Ascension Day and the Sunday before it
    assert days[3] != approx(days[0])
