"""Demand on the run's time grid."""

import numpy as np

from heatshift.arrays import Array
from heatshift.scenario.demand import DegreeHours
from heatshift.simulation.resolve.period import time_grid
from heatshift.simulation.resolve.resolver import Resolver
from heatshift.simulation.resolve.series import evaluate, series
from heatshift.simulation.resolve.weather import air_temperature


def heat_demand(resolver: Resolver) -> Array:
    """`demand.heat_mw` as it is stated, with or without the network's loss."""
    return series(resolver, resolver.get("demand.heat_mw"), "demand.heat_mw", "MW", 0)


def electricity_demand(resolver: Resolver) -> Array | None:
    spec = resolver.get("demand.electricity_mw")
    return None if spec is None else series(resolver, spec, "demand.electricity_mw", "MW", 0)


@evaluate.register
def _degree_hours(spec: DegreeHours, resolver: Resolver, key: str, unit: str) -> Array:
    grid = time_grid(resolver)
    cold = np.maximum(spec.base_c - air_temperature(resolver, key), 0)
    shape = spec.hot_water_share + (1 - spec.hot_water_share) * cold / cold.mean()
    return shape * spec.annual_mwh * grid.years / (grid.steps * grid.hours)
