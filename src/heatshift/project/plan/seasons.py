"""What a seasonal store's level is worth at the end of a plan, from a year's run of the plant."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from heatshift.arrays import Array, Ints
from heatshift.caveats import NOTE, warn
from heatshift.dispatch.problem import FinalValue, Plan, Problem
from heatshift.inputs.plan_guide import Guide
from heatshift.inputs.resolve import Inputs
from heatshift.inputs.stores import SEASONAL_HOURS
from heatshift.scenario.circuits import MAIN

_MARGIN = 0.25  # of the water value: what a plan must gain on a MWh to leave the guide's level
_BLOCKS = 4  # on each side of that level
_NEAREST_HOURS = 72  # in which the store ran freely, from which its water value is taken
_LEAST = 1e-3  # of the dearest price: free heat is worth storing
_OTHER_SIZE = 1.05


class Course(NamedTuple):
    """A store in the guide, by the guide's steps."""

    level: Array  # MWh, as plans count it
    marginal_cost: Array  # of heat where it stands
    free: Ints  # the steps in which it ran at less than its full rates, so that its heat was worth that cost
    dearest: float  # the heat that it replaced


@dataclass(frozen=True)
class Seasons:
    guide: Guide
    inputs: Inputs
    courses: dict[str, Course]

    def valued(self, window: Problem, end: pd.Timestamp) -> Problem:
        """A MWh below the guide's level is worth more than it was in the guide, and one above it less."""
        step, final = self.guide.step_before(end), window.final
        padding = ((0, 0), (2 * _BLOCKS + 1 - final.width.shape[1], 0))
        final = FinalValue(np.pad(final.width, padding), np.pad(final.price, padding, "edge"))
        firmness = self.inputs.unmet.firmness(window.heat_stores)
        for index, name in enumerate(self.inputs.stores):
            if (course := self.courses.get(name)) is not None:
                capacity, worth = window.stores.capacity[-1, index], self._water_value(course, step)
                level, short = min(course.level[step], capacity), worth * (1 + _MARGIN) + _LEAST * window.dearest
                below = np.linspace(max(course.dearest, short), short, _BLOCKS)
                above = np.linspace(worth * (1 - _MARGIN), 0, _BLOCKS + 1)
                final.width[index] = [*np.repeat([level, capacity - level], _BLOCKS) / _BLOCKS, np.inf]
                final.price[index] = np.minimum([*below, *above], firmness[index])
        return replace(window, final=final)

    def _water_value(self, course: Course, step: int) -> float:
        count = max(pd.Timedelta(hours=_NEAREST_HOURS) // (self.guide.times[1] - self.guide.times[0]), 1)
        nearest = course.free[np.argsort(np.abs(course.free - step), kind="stable")[:count]]
        return max(float(np.median(course.marginal_cost[nearest])), 0.0) if len(nearest) else 0.0


def follow(guide: Guide, inputs: Inputs) -> Seasons | None:
    """For the stores that are seasonal over the guide's year, and have no target of their own."""
    system, courses, load_mw = inputs.system, {}, guide["demand.heat_mw"].mean()
    tanks = system.source_stores if system else {}
    parts = system.tank_parts if system else {}
    for name, store in inputs.stores.items():
        circuit = system.stores.get(name, MAIN) if system else MAIN
        cools = system is not None and system.circuits[circuit].cools
        seasonal = store.seasonal if cools else store.nominal_mwh > SEASONAL_HOURS * load_mw
        if store.is_battery or name in parts or name in inputs.target_levels or not seasonal:
            continue
        courses[name] = whole = _course(guide, name, circuit, inputs)
        if tank := tanks.get(name):
            hot = guide[f"{name}.hot_share"] * tank.mwh_per_k * (tank.hot_c - tank.return_c)
            worthless = Course(0 * hot, whole.marginal_cost, whole.free[:0], 0.0)
            warm = whole._replace(level=np.maximum(whole.level - hot, 0), free=whole.free[:0])
            courses |= {name: whole._replace(level=hot), tank.warm: warm, tank.room: worthless}
    if not courses:
        wording = "No store follows the guide, since none without a target_level holds two weeks of its mean load."
        warn("guide_unused", wording, severity=NOTE)
    return Seasons(guide, inputs, courses) if courses else None


def _course(guide: Guide, name: str, circuit: str, inputs: Inputs) -> Course:
    store, level = inputs.stores[name], guide[f"{name}.level_mwh"]
    cost = guide["marginal_cost_per_mwh" if circuit == MAIN else f"circuits.{circuit}.marginal_cost_per_mwh"]
    charge, discharge = (guide[f"{name}.{way}_mw"] for way in ("charge", "discharge"))
    if level.max() > _OTHER_SIZE * store.nominal_mwh:
        wording = "{key} holds {mwh:amount} MWh, and up to {guide_mwh:amount} in the guide. Is that of this plant?"
        warn("guide_of_other_size", wording, key=f"stores.{name}", mwh=store.nominal_mwh, guide_mwh=level.max())
    free = np.flatnonzero(np.any([(mw > 0.01 * mw.max()) & (mw < 0.99 * mw.max()) for mw in (charge, discharge)], 0))
    free = free if len(free) else np.flatnonzero(charge + discharge)
    dearest = float(np.quantile(cost[discharge > 0], 0.95)) if discharge.any() else 0.0
    return Course(np.maximum(level - (store.tank.reserve_mwh if store.tank else 0.0), 0), cost, free, dearest)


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
