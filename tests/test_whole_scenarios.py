"""Random whole scenarios: each closes its balances, keeps its limits and beats no optimum.

Each has all that any strategy needs, a heat pump and a signal of surplus, so a refusal is a failure too.
"""

import json
from copy import deepcopy

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

import heatshift
from heatshift.caveats import collect_warnings
from heatshift.inputs.equality import same_values
from heatshift.inputs.resolve import resolve
from heatshift.scenario.circuits import circuits_of
from tests.cases import warned
from tests.properties.drawing import STRATEGIES, CrossedDraw, Draw, PairedDraw

DRAWING = ("heat_pump", "electric_boiler", "chiller")
STORES = ("ideal", "two_layer", "multi_node", "thermocline", "battery")


def circuit_surplus(result):
    """By circuit: all that it gets less all that it gives, in each step."""
    series, scenario = result.series, result.scenario
    zero = 0 * series["unmet_mw"]
    if not scenario.circuits:
        left = {"main": series["unmet_mw"] - series["demand.heat_mw"] - series.get("network.loss_mw", zero)}
    else:
        left = {
            name: series[f"circuits.{name}.unmet_mw"]
            - series[f"circuits.{name}.demand_mw"]
            - series.get(f"circuits.{name}.loss_mw", zero)
            for name in ("main", *scenario.circuits)
        }
    for name, unit in scenario.units.items():
        own = circuits_of(unit) if unit.type not in ("pv", "wind", "generator") else ()
        for circuit in own:
            column = f"to_{circuit}_mw" if len(own) > 1 else "cooling_mw" if circuit == "chilled" else "heat_mw"
            left[circuit] = left[circuit] + series[f"{name}.{column}"] * (-1 if unit.type == "heat_dump" else 1)
        if getattr(unit, "source", None) in left:
            left[unit.source] = left[unit.source] + series[f"{name}.heat_mw"] - series[f"{name}.electricity_mw"]
    for name, store in scenario.stores.items():
        for circuit in circuits_of(store) if store.type != "battery" else ():
            left[circuit] = left[circuit] + series[f"{name}.discharge_mw"] - series[f"{name}.charge_mw"]
    for name, link in scenario.links.items():
        for (start, end), column in zip(link.directions, ("heat_mw", "back_mw"), strict=False):
            taken = series[f"links.{name}.{column}"]
            assert taken.between(0, np.inf if link.capacity_mw is None else link.capacity_mw + 1e-7).all()
            left[start], left[end] = left[start] - taken, left[end] + taken * (1 - link.loss_share)
    return left


def check_machine(result, name, unit, output):
    series, hours = result.series, result.summary["period"]["step_minutes"] / 60
    available = series[f"{name}.available_mw"]
    assert output.between(0, available + 1e-7).all()
    if getattr(unit, "min_load", 0) and unit.count:
        assert (output >= unit.min_load * available / unit.count * series[f"{name}.modules_on"] - 1e-6).all()
        assert (output[series[f"{name}.modules_on"] == 0] == 0).all()
    if getattr(unit, "count", 0) != 1 or not unit.capacity_mw:
        return
    if getattr(unit, "ramp_per_hour", None):
        most = max(unit.ramp_per_hour * hours, unit.min_load) * unit.capacity_mw
        assert (output.diff().fillna(0) <= most + 1e-6).all()
        if not warned(result, f"units.{name}.ramp_per_hour"):
            assert (-output.diff().fillna(0) <= np.maximum(most, -available.diff().fillna(0)) + 1e-6).all()
    taken, stated = (
        ("electricity_mw", unit.cop) if unit.type == "heat_pump" else ("fuel_mw", vars(unit).get("efficiency"))
    )
    if getattr(unit, "part_load", None) and unit.type != "electric_boiler" and isinstance(stated, float):
        loads, factors = np.array(unit.part_load).T
        fuel = np.interp(output / unit.capacity_mw, [0, *loads], [0, *(loads / factors)]) * unit.capacity_mw
        full = available > unit.capacity_mw - 1e-9
        assert series[f"{name}.{taken}"][full].to_numpy() == approx(fuel[full] / stated, abs=1e-6)


def check_reserves_and_limits(result):
    series, summary, scenario = result.series, result.summary, result.scenario
    for name, product in scenario.reserves.items():
        (offer,), held = product.offers, series[f"{name}.held_mw"]
        assert held.between(-1e-7, (offer.max_mw or np.inf) + 1e-6).all()
        assert not (held + series[f"{name}.missed_mw"]).between(1e-4, product.min_bid_mw - 1e-4).any()
        if product.direction == "up" and all(
            scenario.units[unit].type in DRAWING for unit in offer.units if unit != "cell"
        ):
            drawn = sum(series.get(f"{unit}.electricity_mw", 2.5) for unit in offer.units)
            assert (held - series[f"{name}.activated_mw"] <= drawn + 1e-4).all()
    earned = sum(own["capacity_revenue"] + own["energy_revenue"] for own in summary.get("reserves", {}).values())
    assert summary["cost"]["reserve_revenue"] == approx(earned)
    if limit := summary.get("yearly_limits", {}).get("max_co2_t"):
        assert limit["shortfall"] == approx(max(summary["co2_t"] - limit["limit"], 0), abs=1e-4)


def check_physics(result):
    series, summary, scenario = result.series, result.summary, result.scenario
    json.dumps(summary, allow_nan=False)
    zero = 0 * series["unmet_mw"]
    power = series["grid.import_mw"] - series["grid.export_mw"] + series.get("grid.unmet_mw", zero)
    power -= series.get("demand.electricity_mw", zero)
    for name, unit in scenario.units.items():
        columns = (f"{name}.{column}_mw" for column in ("heat", "cooling", "electricity"))
        check_machine(result, name, unit, series[next(column for column in columns if column in series)])
        power += series.get(f"{name}.electricity_mw", zero) * (-1 if unit.type in DRAWING else 1)
    for name, store in scenario.stores.items():
        net = series[f"{name}.discharge_mw"] - series[f"{name}.charge_mw"]
        power += net * (store.type == "battery")
        assert net.between(-(store.max_charge_mw or np.inf) - 1e-7, (store.max_discharge_mw or np.inf) + 1e-7).all()
        assert series[f"{name}.level_mwh"].between(-1e-12, getattr(store, "capacity_mwh", np.inf) + 1e-7).all()
    assert max(left.abs().max() for left in circuit_surplus(result).values()) < 1e-7
    assert power.abs().max() < 1e-7
    assert summary["heat"]["balance_error_mwh"] < 1e-6
    check_reserves_and_limits(result)
    if not scenario.units["hp"].grid:
        assert (series["grid.import_mw"] * series["grid.export_mw"] == 0).all()
        assert (series["grid.import_mw"] <= (scenario.grid.import_limit_mw or np.inf) + 1e-7).all()


def valued(result):
    """The cost with unmet demand, and with any fall in a store's level at the price that `optimal` puts on it."""
    summary, unmet = result.summary, result.summary["control"]["unmet_cost_per_mwh"]
    stores = summary["stores"].values()
    fallen = sum(max(-store["change_mwh"], 0) * (0.5 if store["type"] == "battery" else 0.9) for store in stores)
    lacking = summary["heat"]["unmet_mwh"] + 25 * summary["electricity"]["unmet_mwh"]
    lacking += summary.get("cooling", {}).get("unmet_mwh", 0)
    return summary["cost"]["operating"] + unmet * (lacking + fallen)


@given(st.integers(0, 2**32))
@settings(max_examples=100)
def test_any_scenario(seed):
    check_scenario(Draw(seed))


@pytest.mark.parametrize("seed", [*range(1, 41), 94, 113, 115, 944, 40279])
def test_any_scenario_with_machines_circuits_reserves_and_limits(seed):
    check_scenario(CrossedDraw(seed))


@pytest.mark.parametrize("store", STORES)
@pytest.mark.parametrize("strategy", [name for name in STRATEGIES if name != "optimal"])  # each also runs that
def test_each_strategy_and_store_with_a_curve_and_a_ramp(strategy, store):
    check_scenario(PairedDraw(10 * STRATEGIES.index(strategy) + STORES.index(store), store, strategy))


@pytest.mark.parametrize(("seed", "store"), [*enumerate([*STORES, "source"]), (1215, "thermocline")])
def test_each_store_with_all_features(seed, store):
    check_scenario(PairedDraw(seed, store))


def check_scenario(draw):
    scenario = heatshift.load(draw.scenario())
    with collect_warnings():
        problem = resolve(scenario).problem
    as_assembled, best = deepcopy(problem), heatshift.run(scenario)
    check_physics(best)
    other = heatshift.run(heatshift.load(scenario, set=draw.control()))
    check_physics(other)
    assert same_values(problem, as_assembled)  # later runs share its tables
    control = best.summary["control"]
    layered = any(store.type in ("two_layer", "multi_node", "thermocline") for store in scenario.stores.values())
    if warned(best, "less than its fixed_mw") or warned(other, "less than its fixed_mw"):
        return
    # The plant meets this hour's heat first, even where a ramp then costs more in the next.
    short_and_slow = best.summary["heat"]["unmet_mwh"] and scenario.yearly_limits and scenario.units["hp"].ramp_per_hour
    excused = (scenario.units["hp"].max_supply_c or short_and_slow) and warned(best, "could not keep to the plan")
    if not (layered or excused or warned(best, "without the part below it")):
        assert control["plant_cost"] == approx(control["plan_cost"], rel=1e-6, abs=1e-2)
    cyclic = any(store.initial == "cyclic" for store in scenario.stores.values())
    limits = [own for run in (best, other) for own in run.summary.get("yearly_limits", {}).values()]
    if any(own["shortfall"] for own in limits):
        return
    if control["is_bound"] and not cyclic and not warned(other, "stops before its min_up_hours"):
        assert valued(other) >= valued(best) - 1e-2 - 1e-4 * abs(valued(best))
