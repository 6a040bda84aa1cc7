"""One year of a heat pump, a boiler and a store, beside bare highspy, PyPSA and oemof.solph."""

import json
import subprocess
import sys
import tempfile
import time
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
import psutil

import heatshift
from benchmarks import peers
from benchmarks.cases import flensburg
from benchmarks.harness import Row, best_time, duration, faster, side_by_side
from heatshift.caveats import collect_warnings
from heatshift.dispatch.convex.solver import Convex
from heatshift.inputs.resolve import resolve
from heatshift.project.run import run_scenario
from heatshift.scenario.io.loading import with_values


def measure() -> list[Row]:
    scenario, year = heatshift.load(flensburg()), peers.flensburg_2016()
    return [
        _solver(scenario, year),
        *_frameworks(scenario, year),
        *_rolling(year),
        *_processes(),
        _resized(scenario, year),
        *_scaling(year),
    ]


def agreement(ours: float, theirs: float) -> str:
    return f"objectives differ by {abs(ours / theirs - 1):.0e}"


def _cost(scenario) -> float:
    return heatshift.run(scenario).summary["cost"]["operating"]


def _solver(scenario, year) -> Row:
    with collect_warnings():
        problem = resolve(scenario).problem
    ours, highspy = side_by_side(lambda: Convex().solve(problem), lambda: peers.highspy_year(year), 10)
    agrees = agreement(Convex().solve(problem).objective, peers.highspy_year(year))
    method = "Supply curve, schedule and marginal costs, against building the LP and solving it with HiGHS's defaults."
    return faster("`convex` on 8,784 steps, against bare highspy", ours, highspy, 200, method, agrees)


def _frameworks(scenario, year) -> list[Row]:
    ours, rows = best_time(lambda: _cost(scenario), 20), []
    for name, peer in (("PyPSA", peers.pypsa_year), ("oemof.solph", peers.oemof_year)):
        agrees = agreement(_cost(scenario), peer(year))
        theirs = best_time(lambda peer=peer: peer(year), 1)
        method = "Build and solve with HiGHS, the second time in the process; files are already read on both sides."
        rows.append(faster(f"`heatshift.run`, against {name}", ours, theirs, 100, method, agrees))
    return rows


def _rolling(year) -> list[Row]:
    scenario = heatshift.load(flensburg(control={"strategy": "rolling", "horizon_hours": 120, "replan_hours": 24}))
    same, plain = (partial(peers.highspy_rolling, year, 120, 24, outlook) for outlook in (168, 0))
    what = "A year of `rolling` 120/24, against a warm-started highspy loop"
    method = "Both plan through a further week to value the final level."
    cheaper = f"our year costs {1 - _cost(scenario) / plain():.1%} less"
    believing = with_values(scenario, {"control.forecast": "day_ahead"})
    ahead, perfect = side_by_side(lambda: _cost(believing), lambda: _cost(scenario))
    return [
        Row(
            "A year of `rolling` with `day_ahead`, against a perfect forecast",
            "near it",
            f"{ahead / perfect:.1f} times as long ({duration(ahead)} against {duration(perfect)})",
            ahead <= 3 * perfect,
            "It also plans when the next day's prices are published.",
        ),
        faster(what, *side_by_side(lambda: _cost(scenario), same), 10, method, agreement(_cost(scenario), same())),
        faster(
            "The same, against a loop that gives the final level no value",
            *side_by_side(lambda: _cost(scenario), plain),
            10,
            "The peer's windows have 120 steps, and ours 288.",
            cheaper,
        ),
    ]


def _process(*arguments: str) -> tuple[float, float]:
    """Seconds and peak resident MB of a Python process: the best of three."""

    def once() -> tuple[float, float]:
        start, peak = time.perf_counter(), 0
        process = psutil.Popen([sys.executable, *arguments], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        while process.poll() is None:
            peak = max(peak, process.memory_info().rss)
            time.sleep(0.005)
        if process.returncode:
            raise RuntimeError(f"{arguments} failed")
        return time.perf_counter() - start, peak / 1e6

    seconds, megabytes = np.min([once() for _ in range(3)], axis=0)
    return seconds, megabytes


def _processes() -> list[Row]:
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "scenario.json")
        file.write_text(json.dumps(flensburg(), default=str), encoding="utf-8")
        seconds, megabytes = _process("-m", "heatshift", "run", str(file), "--no-report", "--out", f"{folder}/out")
    rows, method = [], "From start to exit, reading the same two files. Only ours writes results."
    for name, argument in (("PyPSA", "pypsa"), ("oemof.solph", "oemof")):
        their_seconds, their_megabytes = _process("-m", "benchmarks.peers", argument)
        time_share, memory_share = seconds / their_seconds, megabytes / their_megabytes
        measured = (
            f"{time_share:.0%} of its time ({duration(seconds)} against {duration(their_seconds)}), "
            f"{memory_share:.0%} of its memory ({megabytes:.0f} against {their_megabytes:.0f} MB)"
        )
        what, met = f"The whole `heatshift run --no-report`, against a script for {name}", time_share <= 0.4
        rows.append(Row(what, "40 % of its time, 65 % of its memory", measured, met and memory_share <= 0.65, method))
    return rows


def _resized(scenario, year) -> Row:
    sizes = iter(np.linspace(600, 700, 200).tolist())
    ours, highspy = side_by_side(
        lambda: run_scenario(with_values(scenario, {"stores.tank.capacity_mwh": next(sizes)})),
        lambda: peers.highspy_year(year),
        10,
    )
    method = "Each run has a store size that has not been seen."
    return faster("Simulate and account again with another size, against bare highspy", ours, highspy, 100, method)


def _scaling(year) -> list[Row]:
    def seconds(case) -> float:
        index = pd.date_range("2016-01-01", periods=len(case.load), freq="h", tz="UTC")
        store = {"type": "ideal", "capacity_mwh": case.store_mwh, "loss_per_hour": case.loss_per_hour}
        series = {
            "demand": {"heat_mw": pd.Series(case.load, index)},
            "grid": {"price_per_mwh": pd.Series(case.price, index)},
        }
        scenario = heatshift.load(flensburg(period={}, stores={"tank": store}, **series))
        return best_time(lambda: _cost(scenario), 10)

    longer = replace(year, load=np.tile(year.load, 10), price=np.tile(year.price, 10))
    base, rows = seconds(year), []
    for what, case in (("steps", longer), ("store", replace(year, store_mwh=10 * year.store_mwh))):
        ratio = seconds(case) / base
        rows.append(
            Row(f"Ten times the {what}", "at most 15 times the time", f"{ratio:.1f} times as long", ratio <= 15)
        )
    return rows
