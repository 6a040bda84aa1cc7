import pickle
import subprocess
import sys
import threading

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import heatshift
from heatshift import InputError
from heatshift.scenario.functions import UserFunction
from tests.cases import boiler, cost, pump, site, timed

DAY = {"start": "2025-01-06", "end": "2025-01-07"}
AIR = np.linspace(-5, 12.125, 24)
POINTS = pd.DataFrame(
    [
        (source, supply, 0.5 * (supply + 273.15) / (supply - source))
        for source in (-5, 5, 15)
        for supply in (60, 70, 80)
    ],
    columns=["source_c", "supply_c", "cop"],
).round(3)


def plant(cop="carnot", **sections):
    keys = {"period": DAY, "weather": {"air_c": timed(AIR)}, "network": {"supply_c": 70, "return_c": 40}}
    return site(1, 100, {"hp": pump(2, cop)}, **keys | sections)


@pytest.mark.parametrize("column", ["air_c", "temp_air"])
@pytest.mark.parametrize("zone", ["UTC", "Europe/Berlin"])
def test_weather_from_a_dataframe(column, zone):
    frame = pd.DataFrame({column: timed(AIR), "global_w_m2": 100.0, "wind_m_s": 3.0}).tz_convert(zone)
    series = heatshift.run(plant(weather=frame)).series
    assert series["weather.air_c"].tolist() == approx(AIR)
    assert series[["weather.global_w_m2", "weather.wind_m_s"]].mean().tolist() == approx([100, 3])


def test_a_dataframe_takes_the_options_of_a_file_and_is_copied():
    frame = pd.DataFrame({"heat_kw": timed([1.125] * 24), "other": 5})
    scenario = heatshift.load(plant(2, demand={"heat_mw": {"file": frame, "column": "heat_kw"}}))
    frame["heat_kw"] = 0
    assert heatshift.run(scenario).summary["heat"]["demand_mwh"] == approx(0.027)


def test_a_makers_table_from_a_dataframe_is_that_from_a_file(tmp_path):
    POINTS.to_csv(tmp_path / "maker.csv", index=False, float_format="%.4f")
    filed = cost(heatshift.run(plant({"model": "table", "file": tmp_path / "maker.csv"})))
    assert cost(heatshift.run(plant(POINTS))) == cost(heatshift.run(plant({"model": "table", "file": POINTS}))) == filed
    assert cost(heatshift.run(plant(POINTS.assign(cop=POINTS.cop / 2)))) == approx(2 * filed)


def test_a_fault_in_a_dataframe_names_its_row():
    with pytest.raises(InputError, match="the DataFrame, row 4"):
        heatshift.run(plant(POINTS.assign(cop=POINTS.cop.where(POINTS.index != 4))))


@pytest.mark.parametrize("key", ["file", "buildings"])
def test_a_building_schedule_from_a_dataframe(key):
    rows = pd.DataFrame({"name": ["A", "B"], "use": ["office"] * 2, "annual_mwh": [100, 50]})
    keys = {"weather": {"reference_year": "potsdam"}, "demand": {"heat_mw": {"model": "buildings", key: rows}}}
    assert heatshift.run_demand(keys).summary["heat"]["demand_mwh"] == approx(150, rel=0.01)


def test_arrays_take_the_periods_steps():
    load = np.arange(24) / 24
    keys = plant(
        np.full(24, 2), demand={"heat_mw": load}, grid={"price_per_mwh": {"series": np.ones(24), "factor": 10}}
    )
    assert heatshift.run(keys).series["demand.heat_mw"].tolist() == approx(load)
    assert cost(heatshift.run(keys)) == approx(load.sum() * 5)
    assert cost(heatshift.run(heatshift.load(keys, {"demand.heat_mw.factor": 2}))) == approx(load.sum() * 10)
    with pytest.raises(InputError, match=r"(?s)23 values, but 24 steps.*pd\.Series"):
        heatshift.run(keys | {"demand": {"heat_mw": load[1:]}})


def test_a_scenario_as_the_reference():
    year = {"period": {"start": "2025-01-01", "end": "2026-01-01"}}
    gas = heatshift.load(site(1, None, {"gas": boiler(2, 80)}, **year))
    keys = site(1, 100, {"hp": pump(2)}, economics={"years": 1, "discount_rate": 0, "reference": gas}, **year)
    assert heatshift.run(keys).summary["economics"]["reference"]["npv"] == approx(30 * 8760)
    with pytest.raises(InputError, match="reference is in EUR"):
        heatshift.run(keys | {"currency": "DKK"})


def carnot(source_c, supply_c):
    return 0.5 * (supply_c + 273.15) / (supply_c - source_c)


def test_a_cop_function_equal_to_a_model_gives_its_result():
    assert cost(heatshift.run(plant(carnot))) == approx(cost(heatshift.run(plant("carnot"))), rel=1e-12)
    assert cost(heatshift.run(plant(heatshift.physics.lorenz_cop))) == approx(cost(heatshift.run(plant("lorenz"))))


def test_a_function_is_asked_again_in_each_run():
    state = {"cop": 2}
    scenario = heatshift.load(plant(lambda: state["cop"]))
    assert cost(heatshift.run(scenario)) == approx(1200)
    state["cop"] = 4
    assert cost(heatshift.run(scenario)) == approx(600)


@pytest.mark.parametrize(
    ("function", "says"),
    [
        (lambda air: 3, "needs air"),
        (lambda: [1, 2], "a number for each"),
        (lambda source_c: None, "no COP at source_c -5"),
    ],
)
def test_a_cop_function_that_does_not_fit_is_refused(function, says):
    with pytest.raises(InputError, match=says):
        heatshift.run(plant(function))


def test_an_exception_in_a_cop_function_is_its_own():
    with pytest.raises(ValueError, match="truth value") as raised:
        heatshift.run(plant(lambda source_c: 3 if source_c > 0 else 2))
    assert "with arrays" in raised.value.__notes__[0]


def test_a_function_reaches_a_process_that_cannot_import_it(tmp_path):
    code = "import pickle, sys; print(pickle.load(sys.stdin.buffer).function(20, 70))"
    sent = pickle.dumps(UserFunction(carnot))
    answer = subprocess.run(
        [sys.executable, "-P", "-c", code], input=sent, cwd=tmp_path, capture_output=True, check=True
    )
    assert float(answer.stdout) == approx(3.4315)


def test_a_checkpoint_tells_functions_apart():
    def of(cop):
        return UserFunction(lambda: cop).fingerprint()

    assert of(2) == of(2) != of(3)


def test_a_function_that_cannot_be_sent_runs_here():
    lock = threading.Lock()
    study = heatshift.sweep(plant(lambda: 2 + lock.locked()), {"units.hp.capacity_mw": [1, 2]}, workers=2)
    assert study.table["cost.operating"].tolist() == approx([1200, 1200])
    assert any("uses one core" in text for text in study.warnings)


def test_advice_about_python_values_is_python():
    price = timed([5] * 24).mask(np.arange(24) // 6 == 1)
    with pytest.raises(InputError, match=r'\{"series": values, "fill_gaps_hours": \.\.\.\}') as raised:
        heatshift.run(plant(grid={"price_per_mwh": price}))
    assert "file" not in str(raised.value)
    with pytest.raises(InputError, match=r"np\.array"):
        heatshift.run(plant(grid={"price_per_mwh": [5] * 24}))


def test_a_list_that_looks_like_a_load_is_added_up_with_a_warning():
    keys = {"period": {"start": "2025-01-06", "end": "2025-01-07"}, "demand": {"heat_mw": [0.5] * 24}}
    assert "added up to a steady 12 MW" in heatshift.run_demand(keys).summary["warnings"][0]


def test_an_array_that_begins_with_a_gap_gets_advice_without_a_file():
    prices = np.array([np.nan] * 8 + [50] * 4)
    with pytest.raises(heatshift.InputError, match="Give a pandas Series that covers it"):
        heatshift.run(site([1] * 12, 0, {"hp": pump(1)}, grid={"price_per_mwh": prices}))
