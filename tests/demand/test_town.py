import numpy as np
import pandas as pd
from pytest import approx

from heatshift.demand.town import bundled_weights, town_shape, town_terms


def shape(year, air_c, **options):
    return pd.Series(town_shape(town_terms(np.full(year.steps, air_c), year, **options), bundled_weights()), year.local)


def test_every_kelvin_of_cold_adds_load_and_summer_keeps_a_base(year):
    means = [shape(year, air_c).mean() for air_c in (25.0, 15.0, 10.0, 0.0, -10.0, -30.0)]
    assert means[0] > 0.2 and (np.diff(means) > 0).all()


def test_the_seasons_turn_south_of_the_equator(year):
    north, south = shape(year, 5.0), shape(year, 5.0, south=True)
    assert north["2016-12"].mean() > north["2016-06"].mean()
    assert south["2016-06"].mean() == approx(north["2016-12"].mean(), rel=0.01)


def test_the_shipped_weights_are_the_fit_and_it_holds_on_networks_left_out(data):
    from tools.fit_town import fit, towns, yearly_errors

    networks = towns()
    assert fit(networks.values()) == approx(bundled_weights(), abs=1e-5)
    for left_out in networks.values():
        weights = fit(each for each in networks.values() if each is not left_out)
        for errors in yearly_errors(left_out, weights):
            assert errors.cv_rmse < 0.16 and abs(errors.peak) < 0.08
