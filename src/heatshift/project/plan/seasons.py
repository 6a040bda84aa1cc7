"""What a seasonal store's level is worth at the end of a plan, from a year's run of the plant."""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import pandas as pd

from heatshift.caveats import NOTE, warn
from heatshift.control.end_values import with_blocks
from heatshift.control.water_values import BLOCKS, Course, StoreRun, courses, with_like_stores
from heatshift.dispatch.problem import Plan, Problem
from heatshift.inputs.plan_guide import Guide
from heatshift.inputs.resolve import Inputs
from heatshift.inputs.stores import SEASONAL_HOURS
from heatshift.scenario.circuits import MAIN

_OTHER_SIZE = 1.05


@dataclass(frozen=True)
class Seasons:
    guide: Guide
    inputs: Inputs
    courses: dict[str, Course]

    def valued(self, window: Problem, end: pd.Timestamp) -> Problem:
        """With the value that each course has at this time of the year."""
        step, final = np.array([self.guide.step_before(end)]), with_blocks(window.final, BLOCKS)
        firmness = self.inputs.unmet.firmness(window.heat_stores)
        for index, name in enumerate(self.inputs.stores):
            if name in self.courses:
                own = self.courses[name].value(step, window.stores.capacity[-1:, index], firmness[index])
                final.width[index], final.price[index] = own
        return replace(window, final=final)


def follow(guide: Guide, inputs: Inputs) -> Seasons | None:
    """For the stores that are seasonal over the guide's year, and have no target of their own."""
    names, load_mw = [], guide["demand.heat_mw"].mean()
    for name, store in inputs.stores.items():
        cools = inputs.system is not None and inputs.system.circuits[inputs.circuit_of(name)].cools
        seasonal = store.seasonal if cools else store.nominal_mwh > SEASONAL_HOURS * load_mw
        if seasonal and not (store.is_battery or name in inputs.tank_parts or name in inputs.target_levels):
            names.append(name)
            _warn_of_other_size(guide, name, store.nominal_mwh)
    if not names:
        wording = "No store follows the guide, since none without a target_level holds two weeks of its mean load."
        warn("guide_unused", wording, severity=NOTE)
        return None
    hours = (guide.times[1] - guide.times[0]) / pd.Timedelta(hours=1)
    return Seasons(
        guide, inputs, courses(inputs, with_like_stores(inputs, names), partial(_read, guide, inputs), hours)
    )


def _warn_of_other_size(guide: Guide, name: str, mwh: float) -> None:
    if (most := guide[f"{name}.level_mwh"].max()) > _OTHER_SIZE * mwh:
        wording = "{key} holds {mwh:amount} MWh, and up to {guide_mwh:amount} in the guide. Is that of this plant?"
        warn("guide_of_other_size", wording, key=f"stores.{name}", mwh=mwh, guide_mwh=most)


def _read(guide: Guide, inputs: Inputs, name: str) -> StoreRun:
    """A store, or the warm part of a tank that a heat pump cools."""
    whole, tank = inputs.tank_parts.get(name, name), inputs.stores[name].tank
    level, circuit = guide[f"{whole}.level_mwh"] - (tank.reserve_mwh if tank else 0.0), inputs.circuit_of(whole)
    if source := inputs.source_stores.get(whole):
        hot = guide[f"{whole}.hot_share"] * source.mwh_per_k * (source.hot_c - source.return_c)
        level = hot if name == whole else level - hot
    price = guide["marginal_cost_per_mwh" if circuit == MAIN else f"circuits.{circuit}.marginal_cost_per_mwh"]
    return StoreRun(np.maximum(level, 0), guide[f"{whole}.charge_mw"] - guide[f"{whole}.discharge_mw"], price)


def warn_of_unguided(inputs: Inputs, guided: list[str], plan: Plan, steps: int) -> None:
    """`guided` are the stores that have a level to keep to."""
    parts = inputs.tank_parts
    for index, (name, store) in enumerate(inputs.stores.items()):
        if store.seasonal and name not in (*guided, *parts):
            warn(
                "seasonal_store_unguided",
                "{key} is seasonal, but this plan gives its heat no value beyond the next two weeks. It takes the "
                "store from {start_mwh:amount} to {end_mwh:amount} MWh in {hours:g} hours. Give a year's run of the "
                "plant as the guide (--guide), or set target_level.",
                key=f"stores.{name}",
                start_mwh=float(plan.start[index]),
                end_mwh=float(plan.level[steps - 1, index]),
                hours=steps * inputs.time.hours,
            )
