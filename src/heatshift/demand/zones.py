"""From the loads of archetypes to zones, sectors and a country (Siddiqui 2022, sections 2.4.2 and 2.5)."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from heatshift.arrays import Array, Bools, Ints

CHUNK_VALUES = 4_000_000  # zone-hours held at once


@dataclass(frozen=True)
class Zones:
    """A table of zones. An unknown area or consumption is NaN."""

    names: Sequence[str]
    station: Ints
    buildings: Array  # zone by archetype
    land_area_km2: Array
    known_mwh: Array  # zone by (domestic, non-domestic, both): heat in a year


@dataclass(frozen=True)
class StockLoad:
    """The load of every zone, kept as two factors so that memory does not grow with zones times hours."""

    unit_mw: Sequence[Array]  # for each station, archetype by hour
    station: Ints
    weights: Array  # zone by archetype: buildings times calibration

    def total_mw(self, zone_weights: Array | float = 1.0, archetypes: Bools | bool = True) -> Array:
        """The hourly load of any part of the stock."""
        weights = self.weights * np.reshape(zone_weights, (-1, 1)) * archetypes
        return np.sum([weights[self.station == at].sum(axis=0) @ unit for at, unit in enumerate(self.unit_mw)], axis=0)

    def zone_mw(self, zone: int) -> Array:
        return self.weights[zone] @ self.unit_mw[self.station[zone]]

    def energy_mwh(self, hour_weights: Array) -> Array:
        """Zone by archetype, over the hours as weighted."""
        return self.weights * np.array([unit @ hour_weights for unit in self.unit_mw])[self.station]

    def peaks_mw(self) -> Array:
        peaks = np.zeros(len(self.station))
        for at, unit in enumerate(self.unit_mw):
            zones, size = np.flatnonzero(self.station == at), max(1, CHUNK_VALUES // unit.shape[1])
            for chunk in np.split(zones, range(size, len(zones), size)):
                peaks[chunk] = (self.weights[chunk] @ unit).max(axis=1)
        return peaks


def by_sector(values: Array, domestic: Bools) -> Array:
    """Sum a last axis of archetypes into (domestic, non-domestic)."""
    return values @ np.column_stack([domestic, ~domestic])


def calibration_factors(modelled_mwh: Array, known_mwh: Array, station: Ints) -> Array:
    """Zone by sector: the factor that meets each known consumption (section 2.4.2).

    Where nothing is known, a sector takes the mean factor of that sector under the zone's station, or else in the whole
    table. Non-domestic buildings that are known nowhere follow the dwellings' mean, as in the thesis.
    """
    own = known_mwh[:, :2] / np.where(modelled_mwh > 0, modelled_mwh, np.nan)
    total = modelled_mwh.sum(axis=1)
    together = known_mwh[:, 2] / np.where(total > 0, total, np.nan)
    own = np.where(np.isnan(own) & (modelled_mwh > 0), together[:, None], own)
    domestic = _regional_mean(own[:, 0], modelled_mwh[:, 0], station, np.ones(len(station)))
    non_domestic = _regional_mean(own[:, 1], modelled_mwh[:, 1], station, domestic)
    return np.where(np.isnan(own), np.column_stack([domestic, non_domestic]), own)


def _regional_mean(factors: Array, modelled_mwh: Array, station: Ints, otherwise: Array) -> Array:
    weights = np.where(np.isnan(factors), 0, modelled_mwh)
    if not weights.any():
        return otherwise
    known, modelled = np.bincount(station, np.nan_to_num(factors) * weights), np.bincount(station, weights)
    return np.divide(known, modelled, out=np.full(len(known), known.sum() / modelled.sum()), where=modelled > 0)[
        station
    ]


def density_ranks(density: Array) -> Ints:
    """1 for the densest zone; zones of unknown density come last."""
    return np.argsort(np.argsort(-density, kind="stable")) + 1


def densest(density: Array, share: float) -> Bools:
    """The top `share` of the zones whose density is known, and at least one of them (section 2.5.1)."""
    return density_ranks(density) <= np.ceil(share * np.isfinite(density).sum() - 1e-9)
