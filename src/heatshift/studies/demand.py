"""A scenario's demand by itself."""

from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

import numpy as np
import pandas as pd
from pydantic import Field

from heatshift.arrays import Array
from heatshift.caveats import Caveat, collect_warnings
from heatshift.inputs.demand.alone import resolve_demand
from heatshift.inputs.demand.design_peak import DesignLoad
from heatshift.inputs.demand.loads import KEY
from heatshift.inputs.part_names import naming_parts
from heatshift.scenario.base import Model
from heatshift.scenario.io.provenance import heading
from heatshift.scenario.names import distinct_name
from heatshift.scenario.root import AnyUnit, Name, Scenario
from heatshift.series.grid import TimeGrid


class DemandScenario(Scenario):
    """A scenario that may have no units yet."""

    units: dict[Name, Annotated[AnyUnit, Field(discriminator="type")]] = Field({}, description="The units, by name.")


@dataclass(frozen=True)
class DemandResult:
    summary: dict[str, Any]
    series: pd.DataFrame
    caveats: list[Caveat]


def run_demand(scenario: Scenario) -> DemandResult:
    with collect_warnings() as warnings, naming_parts(scenario.demand):
        inputs = resolve_demand(scenario)
    grid, loads, electricity = inputs.grid, inputs.loads_mw, inputs.electricity_mw
    loss = inputs.loss_mw if inputs.loss_mw.any() else None
    heat, parts = np.sum(loads, axis=0), dict[str, Array]()
    for name, load in zip(inputs.names, loads, strict=True) if len(loads) > 1 else ():
        parts[distinct_name(name, parts, "again")] = load  # a part may be named `part 2`, as an unnamed one is
    summary = load_heading(scenario, inputs.files, grid, warnings) | {
        "heat": load_figures(heat, grid, "demand_mwh"),
        "parts": {name: load_figures(load, grid) for name, load in parts.items()},
        "electricity": None if electricity is None else load_figures(electricity, grid, "demand_mwh"),
        "fits": inputs.fits,
        "loss": None if loss is None else load_figures(loss, grid),
        "design": _design_figures(inputs.design),
        "years": {
            str(year): load_figures(own.load_mw, grid) | {"design": _design_figures(own.design)}
            for year, own in inputs.years.items()
        },
        "buildings": inputs.buildings,
    }
    columns = {KEY: heat, **{f"{name}.heat_mw": load for name, load in parts.items()}}
    optional = {"demand.loss_mw": loss, "demand.electricity_mw": electricity, "weather.air_c": inputs.air_c}
    columns |= {name: values for name, values in optional.items() if values is not None}
    return DemandResult(summary, pd.DataFrame(columns, index=grid.local), warnings)


def _design_figures(design: DesignLoad | None) -> dict[str, float] | None:
    return None if design is None else {"peak_mw": design.peak_mw, **design._asdict()}


def load_heading(loaded: Model, files: list[Path], grid: TimeGrid, warnings: list[Caveat]) -> dict[str, Any]:
    return heading(loaded, files, warnings) | {"period": grid.span}


def load_figures(load_mw: Array, grid: TimeGrid, energy_key: str = "heat_mwh") -> dict[str, Any]:
    """Energy and peak over the period. Full-load hours are per year, or over the period if that is shorter."""
    energy_mwh, peak_mw = float(load_mw.sum()) * grid.hours, float(load_mw.max())
    return {
        energy_key: energy_mwh,
        "peak_mw": peak_mw,
        "peak_time": grid.local[int(load_mw.argmax())].isoformat(),
        "lowest_mw": float(load_mw.min()),
        "full_load_hours": energy_mwh / peak_mw / max(grid.years, 1) if peak_mw else None,
    }
