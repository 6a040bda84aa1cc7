"""Between a state file and the plant's state."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from heatshift.arrays import Array, Matrix
from heatshift.caveats import warn
from heatshift.errors import Faults, InputError, suggest
from heatshift.inputs.peaks import Billing
from heatshift.inputs.resolve import Inputs
from heatshift.inputs.stores import ResolvedStore
from heatshift.plant.layers import LAYERS
from heatshift.plant.orders import State, first_state
from heatshift.plant.source_tanks import fill, fill_to_levels, water_of
from heatshift.scenario.state import PlantState, StoreState
from heatshift.series.grid import TimeGrid


def plant_state(inputs: Inputs, given: PlantState, now: int) -> State:
    state, faults, time = first_state(inputs.problem, inputs.contents), Faults(), inputs.time
    charges = {charge.key: (charge, periods) for _, charge, periods in inputs.layout.billings}
    for section, known in (("stores", inputs.stores), ("units", inputs.units), ("peaks", charges)):
        for name in getattr(given, section).keys() - known.keys():
            remedy = suggest(name, known) if known else "Remove it."
            faults.add(f"The scenario has no {name} among its {section}.", remedy, f"{section}.{name}")
    sources = _source_tanks(inputs)
    for index, (name, store) in enumerate(inputs.stores.items()):
        with faults.at(f"stores.{name}"):
            if name in sources:
                _fill(inputs, name, sources[name], given.stores, state.contents)
            elif name not in inputs.tank_parts:
                contents = _contents(store, given.stores.get(name), now)
                state.contents[index, : len(contents)] = contents
    for name, places in inputs.layout.modules.items():
        modules = given.units.get(name, ())
        if modules and len(modules) != len(places):
            faults.add(f"The unit has {len(places)} modules.", "Give a list with each one's state.", f"units.{name}")
        for place, module in zip(places, modules, strict=False):
            state.history[place] = max(int(module.for_hours / time.hours + 1e-6), 1) * (1 if module.running else -1)
            state.output[place] = (np.nan if module.output_mw is None else module.output_mw) if module.running else 0.0
    faults.raise_any()
    for key, peak in given.peaks.items():
        charge, periods = charges[key]
        if peak.until is None or time.position(pd.Timestamp(peak.until)) > now:
            state.paid[periods.start + _billing_period(charge, now)] = max(peak.paid_mw, charge.free_mw)
    return state


def _source_tanks(inputs: Inputs) -> dict[str, Any]:
    """The build of each tank that a heat pump cools."""
    return {list(inputs.stores)[tank["hot"]]: tank for tank in inputs.source_tanks.build}


def _fill(inputs: Inputs, name: str, tank: Any, given: dict[str, StoreState], contents: Matrix) -> None:
    """A tank that a heat pump cools, from its layers, or from its heat above and below the return."""
    store = inputs.source_stores[name]
    if name in given and (water := given[name].water) is not None:
        if store.warm in given:
            raise InputError(f"Both its water and {store.warm} are given.", "Give the water alone, or two levels.")
        layer_c, share = np.array(water[::2]), np.array(water[1::2])
        remedy = f"Give the temperature in °C and the share of the volume of each of up to {LAYERS} layers."
        if not 0 < len(layer_c) == len(share) <= LAYERS or not ((layer_c >= -50) & (layer_c <= 200)).all():
            raise InputError("The water does not fit this store's layers.", remedy)
        if not ((share >= 0).all() and abs(share.sum() - 1) <= 1e-3):
            raise InputError("The shares of the layers do not add up to 1.", remedy)
        return fill(tank, contents, layer_c, share)
    hot = _contents(inputs.stores[name], given.get(name), 0)[0]
    if store.warm not in given:
        raise InputError("level_mwh is only the heat above the return.", f"Add {store.warm} for the heat below it.")
    warm = _contents(inputs.stores[store.warm], given[store.warm], 0)[0]
    if warm < (least := hot / store.room_per_warmth) * (1 - 1e-5):
        cause = f"The hot water alone holds {least:,.6g} MWh between {store.cold_c:g} and {store.return_c:.0f} °C."
        raise InputError(cause, f"Give at least that for {store.warm}, or less for {name}.")
    contents[[tank["hot"], tank["warm"]], 0] = hot, warm
    return fill_to_levels(tank, contents)


def _contents(store: ResolvedStore, given: StoreState | None, now: int) -> Array:
    if given is None:
        raise InputError("The state does not say how full this store is.", 'Add it, such as {"level_mwh": 0}.')
    if given.water is not None:
        if store.tank is None or len(given.water) != len(store.tank.water):
            raise InputError("The water does not fit this store's layers.", "Give level_mwh in its place.")
        if not all(
            0 <= value <= (1 if store.tank.two_layer and place >= 2 else 200) for place, value in enumerate(given.water)
        ):
            raise InputError("The water is out of range.", "Give temperatures in °C, and a share from 0 to 1.")
        return np.array(given.water)
    level, capacity = given.level_mwh or 0.0, float(np.take(store.capacity, now, mode="clip"))
    if store.tank and store.tank.zone:
        capacity += store.tank.reserve_mwh
    if level > capacity * (1 + 1e-9) + 1e-9:
        raise InputError(f"The store holds at most {capacity:,.6g} MWh.", "Correct level_mwh.")
    if store.tank is None:
        return np.array([min(level, capacity)])
    today = {name: getattr(store.tank, name)[now:] for name in ("supply_c", "return_c")}
    return replace(store.tank, initial=min(level / capacity, 1) if capacity else 0.0, **today).water


def _billing_period(charge: Billing, now: int) -> int:
    return int(np.searchsorted(charge.first_step, now, side="right")) - 1


def state_document(inputs: Inputs, state: State, now: int, before: PlantState) -> dict[str, Any]:
    """The state before step `now`, as its file holds it."""
    time, stores, units, peaks = inputs.time, {}, {}, {}
    instant = (time.start + pd.Timedelta(minutes=now * time.step_minutes)).tz_convert(time.local.tz)
    for contents, (name, store) in zip(state.contents, inputs.stores.items(), strict=True):
        tank = store.tank
        level = max(round(float(contents[0]), 12), 0.0)
        stores[name] = {"water": contents[: len(tank.water)].tolist()} if tank else {"level_mwh": level}
    for name, build in _source_tanks(inputs).items():
        stores[name] = {"water": np.column_stack(water_of(build, state.contents)).ravel().tolist()}
    stores = {name: own for name, own in stores.items() if name not in inputs.tank_parts}
    for name, places in inputs.layout.modules.items():
        spells = state.history[places].tolist()
        units[name] = [{"running": steps > 0, "for_hours": min(abs(steps) * time.hours, 1e6)} for steps in spells]
        if (rules := inputs.units[name].rules) and rules.ramp < np.inf:
            for module, mw in zip(units[name], state.output[places].tolist(), strict=True):
                module["output_mw"] = max(mw, 0.0)
    for _, charge, periods in inputs.layout.billings:
        paid_mw = float(state.paid[periods][_billing_period(charge, now - 1)])
        until = _billed_until(charge, time, now - 1, before)
        peaks[charge.key] = {"paid_mw": paid_mw, "until": until.isoformat()}
    return {"format": 1, "time": instant.isoformat(), "stores": stores, "units": units, "peaks": peaks}


def _billed_until(charge: Billing, time: TimeGrid, now: int, before: PlantState) -> pd.Timestamp:
    """A yearly period keeps the end that an earlier state gave it, since each plan's own period starts anew."""
    today = time.local[now].tz_localize(None)
    if charge.every == "month":
        return today.normalize() + pd.offsets.MonthBegin()
    until = before.peaks[charge.key].until if charge.key in before.peaks else None
    end = pd.Timestamp(until).tz_localize(None) if until else today.normalize()
    while end <= today:
        end += pd.DateOffset(years=1)
    if not until:
        wording = "The billing year of {key} is taken to end on {end:%Y-%m-%d}. Set its `until` in the state."
        warn("billing_year_assumed", wording, key=charge.key, end=end)
    return end
