"""A stock file to its zones under their weather, calibrated to what is known of their consumption."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from heatshift.arrays import Array
from heatshift.caveats import warn
from heatshift.demand.archetypes import Library
from heatshift.demand.clock import hourly, yearly_weights
from heatshift.demand.stock import ArchetypeLoads, Changes, Habits, Station, archetype_loads
from heatshift.demand.tables import zones_from
from heatshift.demand.zones import Zones, by_sector, calibration_factors
from heatshift.errors import Faults, InputError
from heatshift.inputs.demand.stock import (
    changes_of,
    habits_of,
    library_of,
)
from heatshift.inputs.demand.weather import elsewhere, station_over, twelve_months, year_around
from heatshift.inputs.period import time_grid
from heatshift.inputs.resolver import Resolver
from heatshift.inputs.series_models import resolver_for
from heatshift.scenario.stock import StockFile
from heatshift.scenario.weather import Weather
from heatshift.series.grid import TimeGrid
from heatshift.series.tables import read_table

PLAUSIBLE_FACTORS = (1 / 3, 3)


@dataclass(frozen=True)
class ZonedStock:
    """The zones under their stations' weather on `span`: the period, or a year that holds it."""

    library: Library
    zones: Zones
    habits: Habits
    stations: list[Station]
    span: TimeGrid

    def simulate(self, changes: Changes) -> Iterator[ArchetypeLoads]:
        for at, station in enumerate(self.stations):
            used = self.zones.buildings[self.zones.station == at].any(axis=0)
            yield archetype_loads(self.library, used, station, self.span, self.habits, changes)

    def energy_mwh(self, changes: Changes, hour_weights: Array) -> Array:
        """Of one building, by zone and archetype. Only one station's hours are held at a time."""
        return np.array([loads.heat_mw @ hour_weights for loads in self.simulate(changes)])[self.zones.station]


class StockInputs(NamedTuple):
    stock: ZonedStock
    grid: TimeGrid
    changes: Changes
    factors: Array  # of the calibration, by zone and sector
    files: list[Path]


def resolve_stock_file(spec: StockFile) -> StockInputs:
    resolver = resolver_for(spec)
    stock, grid, changes = _resolve(resolver, spec)
    return StockInputs(stock, grid, changes, _calibration(resolver, spec, stock), resolver.files)


def _weathers(spec: StockFile) -> dict[str, Weather]:
    return (
        {"weather": spec.weather} if spec.weather else {f"stations.{name}": own for name, own in spec.stations.items()}
    )


@contextmanager
def _under(key: str) -> Iterator[None]:
    """A station is resolved as `weather`, but its faults belong to its own key."""
    try:
        yield
    except InputError as error:
        own = [
            replace(f, key=key + f.key.removeprefix("weather")) if f.key.startswith("weather") else f
            for f in error.faults
        ]
        raise InputError(own) from None


def _resolve(resolver: Resolver, spec: StockFile) -> tuple[ZonedStock, TimeGrid, Changes]:
    library, weathers, faults = library_of(resolver, spec), _weathers(spec), Faults()
    with faults.at(""):
        table = read_table(resolver.uses(spec.zones), spec.sheet)
        zones = zones_from(table, library, list(spec.stations), spec.ignore_columns)
    with faults.at("heat_loss_factor"):
        changes = changes_of(spec, library)
    with faults.at("period"):
        first_key, first = next(iter(weathers.items()))
        with _under(first_key):
            grid = hourly(elsewhere(resolver, spec.period, first, time_grid))
        span = year_around(resolver, grid, weathers.values())
        stations = _stations(resolver, spec, grid, span)
    faults.raise_any()
    return ZonedStock(library, zones, habits_of(resolver, spec), stations, span), grid, changes


def _stations(resolver: Resolver, spec: StockFile, grid: TimeGrid, span: TimeGrid) -> list[Station]:
    stations, faults = [], Faults()
    for key, weather in _weathers(spec).items():
        with faults.at(key), _under(key):
            stations.append(station_over(resolver, weather, grid, span, key))
    faults.raise_any()
    return stations


def _calibration(resolver: Resolver, spec: StockFile, stock: ZonedStock) -> Array:
    """Factors by zone and sector, found before any retrofit or warming, which they would otherwise undo."""
    zones = stock.zones
    if np.isnan(zones.known_mwh).all():
        if spec.calibration != type(spec.calibration)():
            remedy = "Add a column heat_mwh, domestic_mwh or non_domestic_mwh, or leave calibration out."
            raise InputError("The zone table has no consumption to calibrate to.", remedy, key="calibration")
        return np.ones((len(zones.names), 2))
    if spec.calibration.year:
        year = twelve_months(stock.span, pd.Timestamp(spec.calibration.year, 1, 1))
        stock = replace(stock, span=year, stations=_stations(resolver, spec, year, year))
    modelled = zones.buildings * stock.energy_mwh(Changes(), yearly_weights(stock.span))
    known_mwh = zones.known_mwh * spec.calibration.efficiency
    factors = calibration_factors(by_sector(modelled, stock.library.domestic), known_mwh, zones.station)
    odd = ((factors < PLAUSIBLE_FACTORS[0]) | (factors > PLAUSIBLE_FACTORS[1])).any(axis=1) & np.isfinite(
        known_mwh
    ).any(axis=1)
    if odd.any():
        warn(
            "calibration_implausible",
            "The known consumption is over three times or under a third of the model's in {count:,} of the zones, "
            "first in {zone}. Check its unit and the zone's buildings.",
            key="zones",
            count=int(odd.sum()),
            zone=zones.names[int(odd.argmax())],
        )
    return factors
