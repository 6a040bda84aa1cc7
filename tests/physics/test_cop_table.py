import numpy as np
import pytest
from pytest import approx

from heatshift.errors import InputError
from heatshift.physics.cop_table import fit_surface, fit_table


@pytest.mark.parametrize("column", ["cop", "heat_kw"])
def test_points_left_out_of_a_makers_table_are_met_within_one_percent(data, column):
    table = np.genfromtxt(data / "series/heatpump_wamak_tww220.csv", delimiter=",", names=True)
    source, supply, values = table["source_inlet_temp_c"], table["flow_temp_c"], table[column]
    out = np.arange(len(table)) % 3 == 0
    surface = fit_surface(source[~out], supply[~out], values[~out])
    assert surface.complete
    assert np.sqrt(np.mean((surface(source[out], supply[out]) / values[out] - 1) ** 2)) < 0.01


def test_a_polynomial_is_recovered():
    def true(source, supply):
        return 7 + 0.12 * source - 0.09 * supply + 1e-3 * source**2 + 3e-4 * supply**2 - 1e-3 * source * supply

    source, supply = (grid.ravel() for grid in np.meshgrid([0.0, 10, 20], [40.0, 55, 70]))
    fit = fit_table(source, supply, true(source, supply))
    assert fit.cop(np.array([7.0]), np.array([61.0])) == approx(true(7, 61))
    assert fit.cop_surface.error == approx(0, abs=1e-12)


def test_one_supply_temperature_is_extended_by_carnots_ratio():
    source, cop = np.array([-10.0, 0, 10, 20]), np.array([2.0, 2.5, 3, 3.5])
    fit = fit_table(source, np.full(4, 60.0), cop, 100 * cop)
    at = np.array([0.0, 0, 0]), np.array([60.0, 80, 40])
    hotter, cooler = 353.15 / 80 / (333.15 / 60), 313.15 / 40 / (333.15 / 60)
    assert not fit.cop_surface.complete
    assert fit.outside(*at).tolist() == [False, True, True]
    assert fit.cop(*at) == approx([2.5, 2.5 * hotter, 2.5 * cooler])
    assert fit.heat(*at) == approx([250, 250 * hotter, 250])


def test_a_corner_that_the_table_leaves_out_is_outside():
    source, supply = np.array([0.0, 20, 40, 20, 30, 40]), np.array([50.0, 50, 50, 80, 80, 80])
    fit = fit_table(source, supply, 300 / (supply - source + 30))
    assert fit.outside(np.array([5.0, 11, 9]), np.array([80.0, 65, 65])).tolist() == [True, False, True]


@pytest.mark.parametrize(("source", "supply"), [([0, 10], [60, 60]), ([5, 5, 5], [40, 50, 60]), ([0, 0, 9], [60] * 3)])
def test_a_thin_table_is_refused(source, supply):
    with pytest.raises(InputError, match="too thin"):
        fit_table(np.array(source, float), np.array(supply, float), np.full(len(source), 3.0))
