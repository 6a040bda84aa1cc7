"""The load that a plant is designed for: heating at the design temperature, diversified hot water, and the losses."""

from typing import Any, NamedTuple

import numpy as np

from heatshift.arrays import Array
from heatshift.caveats import warn
from heatshift.demand.hot_water import design_peak_kw
from heatshift.errors import Faults
from heatshift.inputs.demand import models
from heatshift.inputs.demand.loads import (
    KEY,
    connected,
    diversified,
    phases_by_part,
    scaled_by_the_year,
    scheme_dwellings,
)
from heatshift.inputs.demand.span import WEEK_HOURS, ModelSpan, design_week
from heatshift.inputs.network import network_load
from heatshift.inputs.period import time_grid
from heatshift.inputs.resolver import Resolver, memoised
from heatshift.inputs.series import series, year_factors
from heatshift.scenario.demand import HeatModel
from heatshift.scenario.files import Measured
from heatshift.scenario.network import ShareOfLoad


class DesignLoad(NamedTuple):
    """In MW. `heating_mw` is the highest hour of all that is not the hot water of dwellings."""

    heating_mw: float
    hot_water_mw: float
    loss_mw: float
    dwellings: float

    @property
    def peak_mw(self) -> float:
        return self.heating_mw + self.hot_water_mw + self.loss_mw


@memoised
def design_load(resolver: Resolver, air_c: float) -> DesignLoad:
    """Of the project year, or else of the period's highest calendar year."""
    firsts = np.unique(time_grid(resolver).calendar_year, return_index=True)[1]
    parts, week = phases_by_part(resolver, resolver.get(KEY), KEY, Faults()), design_week(resolver, air_c)
    return max((_in_year(resolver, parts, week, int(step)) for step in firsts), key=lambda load: load.peak_mw)


def _in_year(resolver: Resolver, parts: dict[str, list[Any]], week: ModelSpan, step: int) -> DesignLoad:
    """In the year that `step` stands for. The parts are added hour by hour, so peaks at different times do not add."""
    heating, loss_mw, dwellings = np.zeros(WEEK_HOURS), 0.0, 0.0
    in_scheme = scheme_dwellings(resolver, parts)[step]
    for key, phase in ((key, phase) for key, phases in parts.items() for phase in phases):
        if not _at(connected(resolver, phase), step):
            continue
        if not isinstance(phase, HeatModel):
            heating += _given_peak(resolver, phase, key, step)
            continue
        growth = _at(year_factors(resolver, phase.by_year), step) if phase.by_year else 1.0
        dwellings += models.dwelling_count(resolver, phase, key) * growth * phase.multiplier
        spec = scaled_by_the_year(resolver, diversified(phase, in_scheme), key)
        heating += (models.design_heat(resolver, spec, key, week) * spec.multiplier + spec.offset) * growth
        loss_mw += models.own_loss(resolver, spec, key, week).max() * spec.multiplier * growth
    heating_mw, hot_water_mw = float(heating.max()), design_peak_kw(dwellings) / 1000
    loss_mw += _network_loss_mw(resolver, heating_mw + hot_water_mw + loss_mw)
    return DesignLoad(heating_mw, hot_water_mw, float(loss_mw), dwellings)


def _at(values: Array | float, step: int) -> float:
    return float(values[step] if isinstance(values, np.ndarray) else values)


def _given_peak(resolver: Resolver, part: Any, key: str, step: int) -> float:
    years = time_grid(resolver).calendar_year
    if isinstance(part, Measured):
        warn(
            "measured_load_at_design",
            "{key} is measured, so it counts with its own peak, which does not follow {air_key}. The model fitted "
            "would learn its load at that temperature.",
            key=key,
            air_key="security.design_air_c",
        )
    return float(series(resolver, part, key, "MW", 0)[years == years[step]].max())


def _network_loss_mw(resolver: Resolver, load_mw: float) -> float:
    """A share of the load follows it. Any other loss counts with its highest value in the period."""
    if (spec := resolver.get("network.loss_mw")) is None or resolver.get("demand.includes_losses"):
        return 0.0
    highest_mw = float(series(resolver, spec, "network.loss_mw", "MW", 0).max())
    if not isinstance(spec, ShareOfLoad):
        return highest_mw
    own_peak_mw = network_load(resolver).peak_mw - highest_mw
    return highest_mw * load_mw / own_peak_mw if own_peak_mw > 0 else 0.0
