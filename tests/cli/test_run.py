import hashlib
import json
import os
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest

from heatshift import __version__
from heatshift.cli.main import COMMANDS, main
from heatshift.scenario.io.examples import examples

# 1 MW for two hours at COP 2: making both MWh in the first hour costs 10, following the load 55.
SCENARIO = """\
name: "[bold]Łódź[/red]"
demand: {heat_mw: {file: data.csv, column: heat_mw}}
grid: {price_per_mwh: {file: data.csv, column: price}}
units:
  pump: {type: heat_pump, capacity_mw: 2, cop: 2}
stores:
  tank: {type: ideal, capacity_mwh: 1}
"""
DATA = "time,heat_mw,price\n2025-01-01T00:00Z,1,10\n2025-01-01T01:00Z,1,100\n"


@pytest.fixture
def heatshift(tmp_path, monkeypatch, capsys):
    """Runs a command in a folder that holds the scenario; gives its exit status, output and error output."""
    monkeypatch.chdir(tmp_path)
    Path("scenario.yaml").write_text(SCENARIO, encoding="utf-8")
    Path("data.csv").write_text(DATA)

    def run(line):
        with pytest.raises(SystemExit) as exit:
            main(line.split())
        return exit.value.code, *capsys.readouterr()

    return run


def names(folder="."):
    return sorted(path.name for path in Path(folder).iterdir())


def test_run_writes_its_files_and_shows_the_name_as_typed(heatshift):
    status, out, _ = heatshift("run scenario.yaml")
    assert (status, out.splitlines()[0]) == (0, "[bold]Łódź[/red]")
    assert names("scenario-run") == ["report.html", "scenario.filled.yaml", "summary.json", "timeseries.csv"]
    series = pd.read_csv("scenario-run/timeseries.csv")
    assert (series["time"][0], series["pump.heat_mw"].tolist()) == ("2025-01-01T00:00:00+00:00", [2, 0])
    report = Path("scenario-run/report.html").read_text(encoding="utf-8")
    assert "would cost 45 EUR more" in report
    assert hashlib.sha256(Path("data.csv").read_bytes()).hexdigest() in report


def test_json_is_all_that_standard_output_holds(heatshift):
    status, out, err = heatshift("run scenario.yaml --json --no-report --out . --set units.pump.capacity_mw=500kW")
    assert (status, json.loads(out)["heat"]["unmet_mwh"]) == (0, pytest.approx(1))
    assert json.loads(out) == json.loads(Path("summary.json").read_text())
    assert "not delivered" in err
    assert Path("scenario.yaml").read_text(encoding="utf-8") == SCENARIO


@pytest.mark.parametrize("strategy", ["optimal", "rolling", "merit_order", "fixed_order"])
def test_the_filled_in_scenario_runs_to_the_same_figures(heatshift, strategy):
    first = heatshift(f"run scenario.yaml --json --no-report --out a/b --set control.strategy={strategy}")
    second = heatshift("run a/b/scenario.filled.yaml --json --no-report")
    assert json.loads(second[1]) | {"inputs": 0} == json.loads(first[1]) | {"inputs": 0}


def test_a_result_never_replaces_an_input(heatshift):
    Path("timeseries.csv").write_text(DATA)
    status, _, err = heatshift("run scenario.yaml --out . --set demand.heat_mw.file=timeseries.csv")
    assert (status, "timeseries.csv is an input" in err) == (2, True)
    assert (names(), Path("timeseries.csv").read_text()) == (["data.csv", "scenario.yaml", "timeseries.csv"], DATA)


def test_an_earlier_report_does_not_stay_beside_new_figures(heatshift):
    heatshift("run scenario.yaml --xlsx")
    _, _, err = heatshift("run scenario.yaml --no-report")
    assert "report.html" not in names("scenario-run")
    assert "results.xlsx is from an earlier run" in err


@pytest.mark.parametrize("command", ["run", "check"])
def test_faults_in_keys_and_in_files_come_at_once(heatshift, command):
    text = SCENARIO.replace("capacity_mwh", "capacity_mhw").replace("capacity_mw: 2", "capacity_mw: -2")
    text = text.replace("data.csv, column: price", "absent.csv") + "period: {start: 2025-01-01, end: 2025-01-03}\n"
    Path("scenario.yaml").write_text(text, encoding="utf-8")
    status, out, err = heatshift(f"{command} scenario.yaml --json")
    assert (status, names()) == (2, ["data.csv", "scenario.yaml"])
    assert [fault["line"] for fault in json.loads(out)["errors"]] == [2, 3, 5, 7]
    assert all(words in err for words in ("4 problems", "absent.csv", "Did you mean capacity_mwh?"))


def test_check_writes_nothing(heatshift):
    assert heatshift("check scenario.yaml")[:2] == (0, "scenario.yaml can be run.\n")
    assert names() == ["data.csv", "scenario.yaml"]


@pytest.mark.parametrize(
    "line", ["run", "run absent.yaml", "run data.csv", "rum", "run scenario.yaml --set name", "new rivr here", "new ."]
)
def test_a_wrong_command_line_exits_with_2(heatshift, line):
    status, out, err = heatshift(line)
    assert (status, out, bool(err), "Traceback" in err) == (2, "", True, False)


def test_any_other_failure_exits_with_1(heatshift, monkeypatch):
    monkeypatch.setattr("heatshift.api.run.run", lambda scenario: 1 / 0)
    status, _, err = heatshift("run scenario.yaml")
    assert (status, "ZeroDivisionError" in err, names()) == (1, True, ["data.csv", "scenario.yaml"])


def test_a_copy_of_the_demo_gives_the_demos_figures(heatshift):
    assert "heatshift run" in heatshift("new study")[1]
    demo, copy = (
        json.loads(heatshift(f"{line} --json --no-report")[1]) for line in ("demo", "run study/scenario.yaml")
    )
    assert demo == copy
    assert (demo["warnings"], demo["heat"]["delivered_mwh"]) == ([], pytest.approx(20_000))


def test_new_lists_the_examples(heatshift):
    assert [line.split()[0] for line in heatshift("new")[1].splitlines()[2:-2]] == list(examples())


def test_schema_help_and_version(heatshift):
    assert json.loads(heatshift("schema")[1])["required"] == ["demand", "units"]
    assert heatshift("--version")[:2] == (0, f"heatshift {__version__}\n")
    listed = [line.split()[0] for line in heatshift("")[1].partition("Commands:\n")[2].splitlines()]
    assert listed == [name for name in COMMANDS if name in listed]
    assert {"demo", "new", "check", "run", "schema"} <= set(listed)


def test_a_narrow_code_page_does_not_crash_and_a_run_loads_only_what_it_needs(heatshift):
    command = [sys.executable, "-X", "importtime", "-m", "heatshift", "run", "scenario.yaml", "--no-report"]
    done = subprocess.run(command, capture_output=True, env=os.environ | {"PYTHONIOENCODING": "cp437"}, check=True)
    assert done.stdout.decode("cp437").startswith("[bold]?ód?")
    imported = {line.rpartition("|")[2].strip() for line in done.stderr.decode("cp437").splitlines()}
    assert "numpy" in imported
    assert not imported & {"plotly", "jinja2", "rich", "highspy", "pvlib", "xlsxwriter", "fastapi"}
