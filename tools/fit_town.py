"""`python -m tools.fit_town`: learn the weights of the `town` model from measured networks, and rewrite town.csv.

The measurements are not shipped: set HEATSHIFT_DATA to their folder. `heatshift.demand.town` names their publishers.
"""

from collections.abc import Iterable
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.optimize import brentq

from benchmarks.harness import SERIES
from heatshift.demand.archetypes import DATA
from heatshift.demand.fitted import Errors, errors
from heatshift.demand.town import PEAK, town_shape, town_terms
from heatshift.series.grid import TimeGrid

RIDGE = 1e-4


class MeasuredNetwork(NamedTuple):
    hours: TimeGrid
    air_c: np.ndarray
    heat_mw: np.ndarray  # NaN in its gaps
    terms: dict[str, np.ndarray]


def measured(file: str, country: str, air_file: str | None = None, end: str | None = None) -> MeasuredNetwork:
    heat, weather = (pd.read_csv(SERIES / name, index_col=0, parse_dates=True) for name in (file, air_file or file))
    heat_mw = heat.heat_mw[:end]
    air_c = weather.air_temp_c.reindex(heat_mw.index).interpolate(limit_direction="both").to_numpy()
    hours = TimeGrid(heat_mw.index[0], 60, len(heat_mw), "Europe/Berlin")
    return MeasuredNetwork(hours, air_c, heat_mw.to_numpy(), town_terms(air_c, hours, country))


def towns() -> dict[str, MeasuredNetwork]:
    """Sønderborg has no record of the air, and takes that of Flensburg, 30 km away."""
    flensburg, end = "flensburg_heat_2014_2019.csv", "2016-12-31 22:00"
    return {
        "Flensburg": measured(flensburg, "DE-SH", end=end),
        "Sønderborg": measured("sonderborg_heat_2016_2019.csv", "DK", flensburg, end),
        "Billund": measured("billund_2025_2026.csv", "DK"),
    }


def yearly_errors(network: MeasuredNetwork, weights: dict[str, float]) -> list[Errors]:
    """Of the model scaled to each year's measured heat, as a user who knows only that would scale it."""
    found, shape = [], town_shape(network.terms, weights)
    for first, last in pairwise(network.hours.year_edges[: round(network.hours.years) + 1].astype(int)):
        heat_mw, own = network.heat_mw[first:last], shape[first:last]
        found.append(errors(own * np.nansum(heat_mw) / own[np.isfinite(heat_mw)].sum(), heat_mw))
    return found


def fit(networks: Iterable[MeasuredNetwork]) -> dict[str, float]:
    """Least squares on each network's load over its mean, and then the stretch at which peaks are right on average."""
    networks = list(networks)
    names = list(networks[0].terms)
    left, right = RIDGE * np.diag([name != "constant" for name in names]), np.zeros(len(names))
    for network in networks:
        known = np.isfinite(network.heat_mw)
        terms, load = np.column_stack(list(network.terms.values()))[known], network.heat_mw[known]
        left, right = left + terms.T @ terms / len(load), right + terms.T @ load / load.sum()
    weights = dict(zip(names, np.linalg.solve(left, right).tolist(), strict=True))

    def mean_peak_error(stretch: float) -> float:
        years = (yearly_errors(each, weights | {PEAK: stretch}) for each in networks)
        return float(np.mean([np.mean([year.peak for year in own]) for own in years]))

    return weights | {PEAK: brentq(mean_peak_error, -0.5, 1)}


if __name__ == "__main__":
    rows = [f"{name},{weight:.5f}\n" for name, weight in fit(towns().values()).items()]
    (DATA / "town.csv").write_text("".join(["term,weight\n", *rows]), encoding="utf-8")
