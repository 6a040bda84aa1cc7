"""What users stored with format 1 opens whole and gives the same results, and the examples still run.

Each folder of `format_1/` holds an example as it was released, and its summary. Never edit the inputs.
"""

import json
from fnmatch import fnmatch
from pathlib import Path

import pandas as pd
import pytest
from pytest import approx

import heatshift
from docs.fields import SERIES, SUMMARY
from heatshift.cli.main import main

FROZEN = sorted(Path(__file__).with_name("format_1").glob("*/summary.json"))
EXAMPLES = sorted(path for path in (Path(heatshift.__file__).parent / "examples").iterdir() if any(path.glob("*.yaml")))
COMMANDS = {"scenario.yaml": "run", "stock.yaml": "stock", "market.yaml": "market"}
# Words may be improved. Equally cheap operations differ in their counts and peaks, and rounding is not a result.
FREE = ("version", "warnings", "inputs.*", "*reason", "*balance_error*", "*starts", "*hours", "*peak*_mw", "*deviation")


def flat(figures, above=""):
    for name, value in figures.items():
        yield from flat(value, f"{above}{name}.") if isinstance(value, dict) else [(f"{above}{name}", value)]


def summary_of(folder, out):
    name = next(name for name in COMMANDS if (folder / name).is_file())
    with pytest.raises(SystemExit, match="0"):
        main([COMMANDS[name], str(folder / name), "--out", str(out), "--no-report"])
    return dict(flat(json.loads((out / "summary.json").read_text(encoding="utf-8"))))


@pytest.mark.parametrize("stored", FROZEN, ids=lambda stored: stored.parent.name)
def test_a_stored_study_gives_its_stored_results(stored, tmp_path):
    now, then = summary_of(stored.parent, tmp_path), dict(flat(json.loads(stored.read_text(encoding="utf-8"))))
    assert then.keys() <= now.keys()
    loose = 0.05 if now.get("control.solver") == "highs" else 1e-6  # HiGHS may pick another of the optimal plans
    for name, value in then.items():
        if not isinstance(value, list) and not any(fnmatch(name, free) for free in FREE):
            assert now[name] == (approx(value, rel=loose, abs=loose) if isinstance(value, float) else value), name


def undocumented(names, fields):
    return [name for name in names if not any(fnmatch(name, known) for names in fields for known in names.split())]


@pytest.mark.parametrize("example", EXAMPLES, ids=lambda example: example.name)
def test_an_example_runs_has_a_stored_twin_and_gives_only_documented_fields(example, tmp_path):
    summary = summary_of(example, tmp_path)
    assert example.name in [stored.parent.name for stored in FROZEN]
    if (example / "scenario.yaml").is_file():
        assert summary["heat.unmet_mwh"] == 0
        assert undocumented(summary, SUMMARY) == []
        assert undocumented(pd.read_csv(tmp_path / "timeseries.csv", nrows=1).columns, SERIES) == []
