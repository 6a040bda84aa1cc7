import subprocess
import sys
from itertools import product

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import heatshift
from heatshift import InputError, sweep
from heatshift.errors import HeatshiftWarning
from heatshift.inputs import assembly, resolver
from heatshift.progress import watching
from heatshift.project import economics, reference
from heatshift.project.appraised_keys import APPRAISED
from heatshift.report.sheets import flatten
from heatshift.studies import runner
from heatshift.studies.workers import local
from heatshift.studies.workers.batches import with_alike
from tests.cases import battery, boiler, pump, site, tank, timed

PUMP, TANK = "units.pump.capacity_mw", "stores.tank.capacity_mwh"
GRID = {PUMP: "0:8:9", TANK: "0:40:5"}


@pytest.mark.parametrize(
    ("key", "values"),
    [
        (PUMP, [0, 3, 6]),
        (TANK, [0, 30]),
        ("units.pump.cop", [2, 4]),
        ("units.pump.count", [1, 2]),
        ("units.pump.min_load", [0, 0.5]),
        ("units.gas.fuel_price_per_mwh", [20, 90]),
        ("units.gas.investment.per_mw", [0, 1e6]),
        ("stores.tank.initial", [0.5, "cyclic"]),
        ("stores.tank", [None, tank(5)]),
        ("grid.price_per_mwh.factor", [0.5, 2]),
        ("grid.import_fee_per_mwh", [0, 40]),
        ("demand.heat_mw.factor", [0.5, 3]),
        ("period.end", ["2025-01-09", "2025-01-12"]),
        ("period.step_minutes", [60, 30]),
        ("control.strategy", ["optimal", "rolling", "merit_order"]),
        ("economics.discount_rate", [0, 0.08]),
        ("security.design_peak_mw", [3, 9]),
    ],
)
def test_a_row_is_a_fresh_run_of_its_design(week, key, values, monkeypatch):
    check_against_fresh_runs(week, {key: values}, monkeypatch)


def check_against_fresh_runs(scenario, vary, monkeypatch):
    table = sweep(scenario, vary, workers=1).table
    for values, (_, row) in zip(product(*vary.values()), table.iterrows(), strict=True):
        monkeypatch.setattr(resolver, "_memory", resolver._Memory())
        summary = dict(heatshift.run(heatshift.load(scenario, set=dict(zip(vary, values, strict=True)))).summary)
        assert row["warnings"] == " | ".join(summary.pop("warnings"))
        for name, figure in flatten(summary):
            if name not in (*vary, "format", "name", "currency", "version"):
                assert pd.isna(row[name]) if figure is None else row[name] == figure, name


@pytest.fixture
def operations(monkeypatch):
    """A list that grows with each project that is operated. Batches are as small as those of a slow plant."""
    monkeypatch.setattr(local, "_BATCH_SECONDS", 0)
    return calls_of(monkeypatch, economics, "operate_years")


def calls_of(monkeypatch, module, name):
    calls, function = [], getattr(module, name)
    monkeypatch.setattr(module, name, lambda *args: calls.append(args) or function(*args))
    return calls


APPRAISALS = {
    "economics.discount_rate": [0, 0.08],
    "economics.method": ["annuity", "cash_flow"],
    "economics.rates": ["real", "nominal"],
    "economics.inflation": [0, 0.03],
    "economics.investment_factor": [1, 1.4],
    "economics.tariff.per_mwh": [40, 90],
    "economics.reference.changes.units.gas.fuel_price_per_mwh": [30, 60],
    "economics.co2_value_per_t": [0, 200],
    "economics.cooling_price_per_mwh": [None, 20],
    "economics.finance.tax_rate": [0, 0.3],
    "economics.items.house.from_year": [2025, 2030],
    "units.gas.investment.per_mw": [0, 1e6],  # which the reference has too
    "stores.tank.investment.lifetime_years": [5, 40],
}


@pytest.fixture
def project(week):
    """Its years differ, and it has warnings of the operation, an item and a reference."""
    week["units"]["gas"] |= {"capacity_mw": 3, "fuel_price_per_mwh": {"value": 55, "by_year": {2025: 1, 2027: 2}}}
    other = {"changes": {"units.pump": None, "units.gas.capacity_mw": 10}}
    return week | {"economics": {"years": 8, "tariff": {}, "items": {"house": {"fixed": 1e5}}, "reference": other}}


def test_every_key_that_is_only_appraised_is_tried():
    assert set(APPRAISED) <= {key.split(".")[1] for key in APPRAISALS}


@pytest.mark.parametrize("key", APPRAISALS)
def test_designs_that_differ_only_in_their_appraisal_share_one_operation(project, key, operations, monkeypatch):
    vary = {key: APPRAISALS[key], TANK: [0, 30]}
    references = calls_of(monkeypatch, reference, "operate_years")
    monkeypatch.setattr(resolver, "_memory", resolver._Memory())
    sweep(project, vary, workers=1)
    assert (len(operations), len(references)) == ((4, 4) if "reference" in key else (2, 2))
    check_against_fresh_runs(project, vary, monkeypatch)


@pytest.mark.parametrize(
    "vary",
    [
        {"economics.years": [3, 8]},
        {"economics.start_year": [2025, 2026]},
        {"economics.cost_of": ["pump", "gas"]},
        {"units.pump.investment": [None, {"per_mw": 1e5}], "economics.cost_of": ["pump"]},
        {"demand.heat_mw": [timed([3] * 168), timed([4] * 168)]},
        {"economics.discount_rate": [0, 0.1], TANK: [0, 10, 30], "units.gas.capacity_mw": [0, 9], PUMP: [1, 2, 3]},
    ],
)
def test_a_row_is_a_fresh_run_after_a_design_that_is_operated_otherwise(project, vary, monkeypatch):
    monkeypatch.setattr(local, "batch_size", lambda *_: 1000)
    check_against_fresh_runs(project, vary, monkeypatch)


def test_a_users_function_is_called_for_each_appraisal(week, operations):
    sweep(week, {"economics.discount_rate": [0, 0.04, 0.08]}, workers=1, controller=lambda seen: {})
    assert len(operations) == 3


@pytest.mark.parametrize(
    ("key", "sections", "size"),
    [
        ("economics.discount_rate", {}, 3),
        ("network.investment.fixed", {}, 3),
        ("units.pump.investment", {}, 3),
        ("units.pump.investment.fixed", {"economics": None}, 1),
        ("economics.discount_rate", {"control": {"controller": lambda seen: {}}}, 1),
        ("economics.years", {}, 1),
        ("units.investment.capacity_mw", {}, 1),
        ("grid.price_per_mwh.set.storage.investment.per_mwh", {}, 1),
    ],
)
def test_designs_that_must_each_be_operated_are_spread_over_the_workers(week, key, sections, size):
    designs = [{TANK: mwh, key: value} for mwh in (0, 9) for value in (1, 2, 3)]
    assert with_alike(heatshift.load(week | sections), designs, range(6), 1) == size


def test_the_tables_of_units_and_meters_serve_all_sizes_of_a_heat_store(week, monkeypatch):
    tables = calls_of(monkeypatch, assembly, "_flow_table")
    sweep(week, {TANK: "0:40:5", PUMP: [3.1, 3.2]}, workers=1)
    assert len(tables) == 2


def test_a_batterys_size_reaches_the_limit_of_export():
    scenario = site([1, 1], [10, 200], {"gas": boiler(1)}, {"cell": battery(1)})
    table = sweep(scenario, {"stores.cell.capacity_mwh": [1, 3]}, workers=1).table
    assert list(table["cost.operating"]) == approx([200 - 190, 200 - 3 * 190])


@pytest.mark.parametrize(
    "vary",
    [
        {PUMP: "2:6:3"},
        {PUMP: "2000 kW:6 MW:3"},
        {PUMP: "-50%:+50%:3"},
        {PUMP: "2, 4, 6"},
        {PUMP: "2,4000 kW,6,6"},
        {PUMP: "[2, 4, 6]"},
        {PUMP: (2, 4, 6)},
        {PUMP: {6, 2, 4}},
        {PUMP: range(2, 7, 2)},
        {PUMP: np.linspace(2, 6, 3)},
        {PUMP: pd.Series([2, 4, 6])},
        {PUMP: {"low": 2, "high": 6, "count": 3}},
        {PUMP: {"min": 2, "max": 6, "step": 2}},
        f"{PUMP}=2:6:3",
        [f"{PUMP} = 2,4,6"],
        [(PUMP, [2, 4, 6])],
    ],
)
def test_spellings_of_three_sizes(week, vary):
    table = sweep(week, vary).table
    assert table[PUMP].tolist() == [2, 4, 6]
    assert table["units.pump.peak_mw"].tolist() == approx([2, 4, 6])


def test_alternatives_take_their_names():
    years = {"calm": timed([10, 10]), "wild": timed([0, 100])}
    table = sweep(site([1, 1], 0, {"pump": pump(1)}), {"grid.price_per_mwh": years}).table
    assert dict(zip(table["grid.price_per_mwh"], table["cost.operating"], strict=True)) == {"calm": 10, "wild": 50}


def test_a_range_of_whole_numbers_has_no_fractions(week):
    assert sweep(week, "units.pump.count=1:3").table["units.pump.count"].tolist() == [1, 2, 3]


@pytest.mark.parametrize(
    ("vary", "words"),
    [
        ("units.pump.capacity_kw=1,2", "capacity_mw"),
        ("units.pmup.capacity_mw=1,2", "Did you mean pump"),
        (f"{PUMP}=8:2:3", "reversed"),
        (f"{PUMP}=2:8:0.5", "number of values"),
        (f"{PUMP}=2:x", "not a range"),
        (f"{PUMP}=0,5:1,500", "no comma"),
        (f"{PUMP}=1:2:3:4", "three parts"),
        (f"{PUMP}=-3:-1", PUMP),
        (PUMP, "KEY=VALUES"),
        ({PUMP: []}, "No value"),
        ({}, "Nothing is varied"),
        ([f"{PUMP}=1,2", f"{PUMP}=3"], "twice"),
        ({PUMP: "0:1:5000", TANK: "0:1:5000"}, "25,000,000 designs"),
    ],
)
def test_what_cannot_be_varied_is_refused(week, vary, words):
    with pytest.raises(InputError, match=words):
        sweep(week, vary)


def test_a_failed_design_is_a_row_with_its_reason(week):
    result = sweep(week, {"control.strategy": "roling,optimal"})
    assert "rolling" in result.table["error"][0] and result.table["feasible"].tolist() == [False, True]
    assert result.best == {"control.strategy": "optimal"}
    assert any("1 of 2 designs failed" in warning for warning in result.warnings)


def test_unmet_heat_is_not_cheap():
    # The small plant leaves the dear hour's heat unmet, so what it does deliver is cheaper.
    result = sweep(site([1, 2], [10, 100], {"pump": pump(2)}), {PUMP: [1, 2]})
    assert result.table["ranked_cost_per_mwh"].tolist() == approx([(55 + 10_000) / 3, 105 / 3])
    assert result.table["misses"].tolist() == ["all heat delivered", ""]
    assert result.best == {PUMP: 2}


def test_heat_taken_from_a_full_store_is_not_free():
    scenario = site(
        [1] * 4, 0, {"gas": boiler(1, 30)}, {"tank": tank(3, initial=1)}, control={"strategy": "fixed_order"}
    )
    table = sweep(scenario, {TANK: [0, 30]}).table
    assert table["stores.tank.change_mwh"][1] < 0 and table["cost.operating"][1] < table["cost.operating"][0]
    assert table["ranked_cost_per_mwh"].tolist() == approx([30, 30])


def test_the_front_holds_just_the_designs_that_none_beats(week):
    result = sweep(week, GRID)
    points = result.table[["ranked_cost_per_mwh", "economics.co2_t_per_year"]].to_numpy()
    beaten = [((points <= point).all(axis=1) & (points < point - 1e-9).any(axis=1)).any() for point in points]
    assert sorted(result.front.index) == list(np.flatnonzero(~np.array(beaten))) and len(result.front) > 2


def stop_after(count, then=KeyboardInterrupt):
    def watcher(done, total):
        if done >= count:
            raise then

    return watching(watcher)


def test_a_stopped_sweep_resumes_unless_its_inputs_changed(on_disk, tmp_path):
    whole, checkpoint = sweep(on_disk, GRID).table, tmp_path / "rows"
    with pytest.raises(KeyboardInterrupt), stop_after(10):
        sweep(on_disk, GRID, checkpoint=checkpoint)
    with checkpoint.open("a", encoding="ascii") as file:
        file.write('\n[[["cut short by a cra')
    resumed = sweep(on_disk, GRID, checkpoint=checkpoint)
    assert 10 <= resumed._resumed < 45
    pd.testing.assert_frame_equal(resumed.table, whole, check_exact=True)
    assert sweep(on_disk, GRID, checkpoint=checkpoint)._resumed == 45

    (tmp_path / "cheap.csv").write_bytes((tmp_path / "dear.csv").read_bytes())
    changed = sweep(on_disk, GRID, checkpoint=checkpoint)
    assert changed._resumed == 0 and any("inputs have changed" in warning for warning in changed.warnings)
    assert changed.table["cost.operating"].iloc[-1] > whole["cost.operating"].iloc[-1]


def test_another_file_is_not_taken_for_a_checkpoint(on_disk):
    with pytest.raises(InputError, match="not the checkpoint"):
        sweep(on_disk, GRID, checkpoint=on_disk)


def test_a_long_study_says_so_at_its_start(week, monkeypatch):
    monkeypatch.setattr(runner, "_LONG_SECONDS", 0)
    with pytest.warns(HeatshiftWarning, match="will take about"), pytest.raises(KeyboardInterrupt), stop_after(30):
        sweep(week, GRID)


def test_a_worker_gives_the_same_rows_and_may_die(week, monkeypatch):
    whole = sweep(week, GRID, workers=1).table
    ask, answers = local._ask, []

    def ask_then_kill(process, designs):
        if len(answers) > 5 and process.pid == answers[0]:
            process.kill()
        rows = ask(process, designs)
        answers.extend([process.pid] * len(rows))
        return rows

    monkeypatch.setattr(local, "_ask", ask_then_kill)
    monkeypatch.setattr(local, "_SLOW_SECONDS", 0)  # so that the designs are left to the workers
    result = sweep(week, GRID, workers=2)
    assert len(answers) > 5 and any("ended early" in warning for warning in result.warnings)
    pd.testing.assert_frame_equal(result.table, whole, check_exact=True)


def test_a_script_needs_no_main_guard(on_disk, tmp_path):
    script = tmp_path / "study.py"
    script.write_text(
        "from heatshift import sweep\n"
        "from heatshift.studies.workers import local\n"
        "local._SLOW_SECONDS = 0\n"
        "print('begun')\n"
        f"result = sweep({str(on_disk)!r}, {GRID!r}, workers=2)\n"
        "print(result.table['feasible'].sum(), any('ended early' in warning for warning in result.warnings))\n",
        encoding="utf-8",
    )
    done = subprocess.run([sys.executable, script], capture_output=True, text=True, check=True, timeout=300)
    assert done.stdout.split() == ["begun", "45", "False"]
