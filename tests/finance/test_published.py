import numpy as np
from pytest import approx

import heatshift
from heatshift.finance.assets import Asset
from heatshift.finance.project import OperatingYears, ProjectFinance, Terms
from heatshift.scenario.io.examples import example
from validation.money import VARIANTS

MEAN_PRICES, LEVIES = np.linspace(58.3, 72.8, 15), np.linspace(58.9, 13.6, 15)


def cost_from_tables(variant):
    """The levelised cost from the paper's tables alone, at its seasonal COP of 3.7."""
    heat = np.full(15, variant.mw * variant.full_load_hours)
    price = MEAN_PRICES * (1 - variant.below_mean_price) + 0.4 * LEVIES
    operation = OperatingYears(heat, 0 * heat, ("running",), (heat * (price / 3.7 + 1.8))[:, None], 0 * heat)
    pump = Asset("pump", variant.pump_cost, 20, 2700 * variant.mw, 0.3 * variant.pump_cost)
    tank = Asset("tank", variant.tank_cost, 25, variant.tank_upkeep, 0.3 * variant.tank_cost)
    return ProjectFinance(Terms(0.08, 15), [pump, tank], operation).levelised_cost("cash_flow").total


def test_levelised_costs_from_the_tables_of_trabert():
    # Worked by hand from Tables 2 and 3. The paper, with its private hourly prices, has 30.9 and 6 % more.
    assert cost_from_tables(VARIANTS["Basis"]) == approx(31.4, abs=0.05)
    assert cost_from_tables(VARIANTS["HP30"]) == approx(33.1, abs=0.05)


def test_the_river_example_is_the_study_of_trabert():
    result = heatshift.run(example("river").file)
    economics = result.summary["economics"]
    assert result.cash_flow["year"][1:].tolist() == list(range(2024, 2039))
    assert economics["investment"] == approx(2.74e6 + 0.49e6, rel=0.005)
    assert economics["cost_of"]["lcoh_per_mwh"] == approx(30.9, rel=0.05)
    assert economics["cost_of"]["heat_mwh_per_year"] == approx(4.7 * 5904, rel=0.05)
