"""What users stored with format 1 opens whole and gives the same results, and the examples still run.

Each folder of `format_1/` holds an example as it was released, and its summary. `released/` holds the files that each
release wrote, and more of its results. Never edit any of them: a result that was wrong goes in `CORRECTED`.
"""

import re
from fnmatch import fnmatch
from functools import cache
from pathlib import Path
from zipfile import ZipFile

import pandas as pd
import pytest
from pytest import approx
from ruamel.yaml import YAML

import heatshift
from docs.fields import SERIES, SUMMARY
from tests.released.changes import losses
from tests.released.surface import COMMAND_FOR, DAILY, RELEASES, command, files_in, flat, read_json, run_example

# (case, field or pattern): (the right value, why the stored one is wrong).
# A case is a folder of `format_1/`, or `plant`, `next_plan` or `billund`. `warnings` takes their number.
_FITTED = "The plant followed a plan for useful heat that the tank did not have. The plan is now fitted to the tank."
_SALE = "The last year's debt cover bore the tax on the plant's sale, without its proceeds."
CORRECTED = {
    ("transformation", "economics.finance.least_debt_cover"): (1.391864, _SALE),
    ("transformation", "economics.finance.least_debt_cover_year"): (2037, _SALE),
    ("community", "cost.operating"): (17_456, _FITTED),
    ("community", "control.plant_cost"): (16_556, _FITTED),
    ("community", "control.plan_cost"): (16_536, _FITTED),
}

NO_RESULTS = {
    "version": "It names the release.",
    "inputs.*": "A checksum changes with the line endings of a checkout.",
    "warnings*": "Words may be improved, added to and put in another order. None may be lost, which is tested apart.",
    "control.solver": "A faster solver may find the same result. A slower one may not, which is tested apart.",
    "control.solver_reason": "It is words, about that choice.",
    "solver": "A daily plan too may be found by another solver.",
}

# Where plans are equally cheap, HiGHS may pick any. What then differs has a relative tolerance here, or None if it is
# free; the first pattern that fits holds. Giving the units of `community` in reverse order shows each of these.
_CURTAILED = "Sun and wind cost the same, so either may be curtailed."
_FREE_POWER = "Power that would be curtailed is free, so the heat pump or the heater may make the same heat from it."
_LAYERED = "Equally cheap plans mix a layered tank differently. The cost as planned has no tolerance."
EQUALLY_CHEAP = {
    "units.*.curtailed_mwh": (None, _CURTAILED),
    "units.*.starts": (None, "Without a start cost, the same energy may come in other hours of the same price."),
    "units.*.operating_hours": (None, "The same energy may come in fewer hours."),
    "units.*.part_load_hours": (None, "The same energy may come in fewer hours."),
    "units.turbine.*": (0.01, _CURTAILED),
    "units.roofs.*": (0.04, _CURTAILED),
    "units.backup.*": (0.02, _FREE_POWER),
    "units.*": (2e-3, _FREE_POWER),
    "control.plan_deviation": (4e-3, _LAYERED),
    **dict.fromkeys(["control.plant_cost", "cost.*", "bill.*", "co2_t", "economics.*"], (2e-4, _LAYERED)),
    **dict.fromkeys(["electricity.*", "stores.*"], (2e-4, _LAYERED)),
}
# `commitment` finds a pattern near the best, and may find another that costs the same to a millionth.
_PATTERN = "Another pattern of the same cost runs the units in other hours."
SAME_COST = {
    **dict.fromkeys(["cost.operating", "control.plan_cost", "control.plant_cost", "heat.*_mwh"], (1e-5, _PATTERN)),
    **dict.fromkeys(["units.*", "stores.*", "bill.*", "cost.*", "electricity.*", "control.gap"], (0.01, _PATTERN)),
}
# Cases whose operation is corrected as a whole. Their costs are in CORRECTED, and what follows from it may move so far.
REPLANNED = {
    "community": {
        **dict.fromkeys(["cost.operating", "control.plan_cost", "control.plant_cost"], (1e-3, _LAYERED)),
        **{name: entry for name, entry in EQUALLY_CHEAP.items() if entry[0] is None},
        **dict.fromkeys(
            ["control.plan_deviation", "units.backup.*", "*.change_mwh", "*.final_level_mwh"], (None, _FITTED)
        ),
        "units.*.electricity_sources.*": (None, _FITTED),
        **dict.fromkeys(["units.*", "stores.*", "bill.*", "cost.*", "electricity.*", "economics.*"], (0.05, _FITTED)),
        **dict.fromkeys(["co2_t", "heat.produced_mwh"], (0.02, _FITTED)),
    }
}
# Its plan is no vertex, so rounding can move it.
REPLANNED["seasonal"] = {"economics.parts.stored_heat": (None, "The pit ends as it began, but for a trace.")}
REPLANNED["seasonal"] |= REPLANNED["community"] | dict.fromkeys(
    ["control.gap", "circuits.*", "links.*"], (0.05, _LAYERED)
)
REPLANNED["seasonal"] |= dict.fromkeys(["heat.renewable_share", "heat.delivered_per_electricity"], (3e-3, _LAYERED))
EXACT = 1e-6

FROZEN = sorted(path.parent for path in Path(__file__).with_name("format_1").glob("*/summary.json"))
EXAMPLES = sorted(path for path in (Path(heatshift.__file__).parent / "examples").iterdir() if any(path.glob("*.yaml")))
each_stored = pytest.mark.parametrize("stored", FROZEN, ids=lambda stored: stored.name)
each_release = pytest.mark.parametrize("release", RELEASES, ids=lambda release: release.name)


def first_fitting(name, table, otherwise=None):
    return next((entry for pattern, entry in table.items() if fnmatch(name, pattern)), otherwise)


def assert_same_results(case, then, now):
    corrected = {field: entry for (own, field), entry in CORRECTED.items() if own == case}
    least_warnings, _ = corrected.get("warnings", (len(then.get("warnings", [])), ""))
    assert len(now.get("warnings", [])) >= least_warnings
    then, now, changed = flat(then), flat(now), {}
    assert now.get("control.solver") != "highs" or then["control.solver"] == "highs"
    tolerances = {"highs": EQUALLY_CHEAP, "commitment": SAME_COST}.get(then.get("control.solver"), {})
    tolerances = REPLANNED.get(case, tolerances)
    for name, stored in then.items():
        if first_fitting(name, NO_RESULTS) or stored in ({}, []):
            continue
        value, _ = first_fitting(name, corrected, (stored, ""))
        tolerance, _ = first_fitting(name, tolerances, (EXACT, ""))
        expected = approx(value, rel=tolerance, abs=EXACT) if type(value) in (int, float) else value
        if name not in now:
            changed[name] = (value, "gone")
        elif tolerance and now[name] != expected:
            changed[name] = (value, now[name])
    assert changed == {}


@pytest.mark.parametrize(
    ("case", "change"),
    [
        ("demo", lambda now: now["units"]["heat_pump"].update(starts=now["units"]["heat_pump"]["starts"] + 1)),
        ("demo", lambda now: now["heat"].pop("peak_mw")),
        ("demo", lambda now: now["control"].update(solver="highs")),
        ("community", lambda now: now["control"].update(plan_cost=now["control"]["plan_cost"] + 0.1)),
        ("community", lambda now: now["warnings"].clear()),
    ],
)
def test_a_small_change_of_a_result_is_noticed(case, change):
    then, now = (read_json(FROZEN[0].with_name(case) / "summary.json") for _ in range(2))
    change(now)
    with pytest.raises(AssertionError):
        assert_same_results("a copy", then, now)


@pytest.fixture(scope="module")
def results_of(tmp_path_factory):
    """The folder of an example's results, from the command line."""

    @cache
    def folder_of(example):
        run_example(example, out := tmp_path_factory.mktemp(example.name))
        return out

    return folder_of


@each_stored
def test_a_stored_study_gives_its_stored_results(stored, results_of):
    assert_same_results(stored.name, read_json(stored / "summary.json"), read_json(results_of(stored) / "summary.json"))


@each_release
@each_stored
def test_a_stored_study_keeps_its_files_columns_and_defaults(release, stored, results_of):
    def values(path):
        filled = flat(YAML(typ="safe").load(path))
        filled |= {key: 10_000 for key in filled if key.endswith("unmet_cost_per_mwh") and filled[key] == "auto"}
        return {key: Path(value).name if isinstance(value, str) else value for key, value in filled.items()}

    out = results_of(stored)
    assert losses(read_json(release / "examples.json").get(stored.name, {}), files_in(out)) == []
    for filled in (release / "filled" / stored.name).glob("*.yaml"):
        assert losses(values(filled), values(out / filled.name)) == []


@pytest.mark.parametrize(
    "filled",
    [path for release in RELEASES for path in sorted(release.glob("filled/*/*.yaml"))],
    ids=lambda filled: f"{filled.parents[2].name}-{filled.parent.name}",
)
def test_a_filled_scenario_gives_the_results_of_the_run_that_wrote_it(filled, tmp_path):
    command(COMMAND_FOR[filled.name.replace(".filled", "")], filled, "--out", tmp_path, "--no-report")
    stored = read_json(FROZEN[0].with_name(filled.parent.name) / "summary.json")
    assert_same_results(filled.parent.name, stored, read_json(tmp_path / "summary.json"))


@each_release
def test_a_plan_goes_on_from_a_stored_state(release):
    now = heatshift.plan(DAILY, state=release / "next_state.json").summary
    assert_same_results("next_plan", read_json(release / "next_plan.json"), now)


@each_release
def test_a_zip_from_the_studio_runs_where_it_is_unpacked(release, tmp_path):
    with ZipFile(release / "studio.zip") as packed:
        packed.extractall(tmp_path)
    assert_same_results("plant", read_json(release / "plant.json"), heatshift.run(tmp_path / "plant.yaml").summary)


@each_release
def test_a_real_plant_gives_its_released_results(release, plants, tmp_path):
    command("run", plants / "billund.yaml", "--out", tmp_path, "--no-report")
    assert_same_results("billund", read_json(release / "billund.json"), read_json(tmp_path / "summary.json"))


def undocumented(names, fields):
    return [name for name in names if not any(fnmatch(name, known) for names in fields for known in names.split())]


@pytest.mark.parametrize("example", EXAMPLES, ids=lambda example: example.name)
def test_an_example_runs_has_a_stored_twin_and_gives_only_documented_fields(example, results_of):
    out = results_of(example)
    assert example.name in [stored.name for stored in FROZEN]
    if (example / "scenario.yaml").is_file():
        summary = read_json(out / "summary.json")
        assert summary["heat"]["unmet_mwh"] == 0
        filled = [name for name, value in flat(summary).items() if value != {}]
        assert undocumented({re.sub(r"\.\d+(\..*)?$", "", name) for name in filled}, SUMMARY) == []
        assert undocumented(pd.read_csv(out / "timeseries.csv", nrows=1).columns, SERIES) == []
