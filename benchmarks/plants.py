"""Five whole plants beside the same MILP in HiGHS, and small random plants against the exact optimum."""

import time

import numpy as np
import pandas as pd

import heatshift
from benchmarks.harness import DATA, SERIES, Row, best_time, duration
from heatshift.caveats import collect_warnings
from heatshift.dispatch.commitment.solver import Commitment
from heatshift.dispatch.costs import final_value
from heatshift.dispatch.highs.engine import Engine, SearchLimits
from heatshift.dispatch.highs.formulation import formulate
from heatshift.dispatch.highs.integers import GAP
from heatshift.dispatch.highs.solver import Highs
from heatshift.inputs.resolve import resolve
from tests.dispatch.problems import random_plant, stiff_plant

BEST_KNOWN = {"billund": 35_118_627, "utility": 3_522_981, "pit": 6_179_247, "estate": 441_605, "city": 16_551_542}
LIMIT_SECONDS = 60
SIZES = {"units.river.capacity_mw": (2, 10), "units.engines.capacity_mw": (2, 8), "stores.tank.capacity_mwh": (50, 900)}
INVESTMENTS = {
    "economics": {"discount_rate": 0.05, "years": 20},
    "units.river.investment.per_mw": 700_000,
    "units.engines.investment.per_mw": 400_000,
    "stores.tank.investment.per_mwh": 3_000,
}
RANDOM_PLANTS, RANDOM_STEPS = 200, 24
STIFF_PLANTS, STIFF_STEPS, STIFF_SECONDS = 40, 168, 5


def plant(name: str, **changes):
    return heatshift.load(DATA.parent / "plants" / f"{name}.yaml", set=changes)


def cold_milp(scenario, cost: float) -> tuple[float, float]:
    """Seconds and cost of the whole MILP from no start, until it is within 0.01 % or its time is up."""
    with collect_warnings():
        problem = resolve(scenario).problem
    start, model = time.perf_counter(), formulate(problem)
    found = Engine().search(model.programme, model.on.ravel(), None, SearchLimits(LIMIT_SECONDS, GAP * cost, 2**31 - 1))
    seconds = time.perf_counter() - start
    return seconds, np.inf if found is None else found.objective + final_value(problem, found.values[model.level[-1]])


def timed(scenario) -> tuple[float, dict]:
    start = time.perf_counter()
    summary = heatshift.run(scenario).summary
    return time.perf_counter() - start, summary


def measure() -> list[Row]:
    return [*(row for name in BEST_KNOWN for row in _plant_rows(name)), _random_plants(), _stiff_plants()]


def _plant_rows(name: str) -> list[Row]:
    scenario, best = plant(name), BEST_KNOWN[name]
    summary, ours = heatshift.run(scenario).summary, best_time(lambda: heatshift.run(scenario), 1)
    peer, peer_cost = cold_milp(scenario, best)
    excess, allowed, provable = (
        summary["cost"]["operating"] / best - 1,
        *((0.003, 0.015) if name == "city" else (0.001, 0.003)),
    )
    proving, proven = timed(plant(name, **{"control.prove": True}))
    day_ahead = plant(name, **{"control.strategy": "rolling", "control.forecast": "day_ahead"})
    rolling = min(timed(day_ahead)[0] for _ in range(2))  # the first also loads its kernels
    gap, unmet = proven["control"]["proven_gap"], summary["heat"]["unmet_mwh"]
    theirs = "no usable plan" if peer_cost > 2 * best else f"{peer_cost / best - 1:+.3%}"
    rows = [
        Row(
            f"`{name}`: cost and time",
            f"within {allowed:.1%} of the best known, 30 times faster",
            f"{excess:+.3%} against the best cost known; {peer / ours:.0f} times as fast "
            f"({duration(ours)} against {duration(peer)})",
            excess <= allowed and unmet == 0 and peer >= 30 * ours,
            f"The peer is the same MILP in HiGHS, started cold, with {LIMIT_SECONDS} s. It reached {theirs}.",
        ),
        Row(
            f"`{name}`: `--prove`",
            f"at most {provable:.1%}, in a third of the peer's time",
            f"A proven gap of {gap:.3%}, in {proving / peer:.0%} of the peer's time ({duration(proving)})",
            gap <= provable and proving <= peer / 3,
        ),
        Row(
            f"`{name}`: `rolling` 120/24 with `day_ahead`",
            "5 times `optimal`, or a fifth of the peer's time",
            f"{rolling / ours:.1f} times as long as `optimal`, and {rolling / peer:.0%} of the peer's time "
            f"({duration(rolling)})",
            rolling <= max(5 * ours, peer / 5),
        ),
    ]
    return [*rows, _sizing(peer)] if name == "utility" else rows


def _sizing(peer: float) -> Row:
    start = time.perf_counter()
    designs = len(heatshift.size(plant("utility", **INVESTMENTS), SIZES).table)
    seconds = time.perf_counter() - start
    measured = f"{seconds / peer:.1f} times as long as one run of the peer ({duration(seconds)})"
    return Row(
        "`size` on `utility` over three keys",
        "two runs of the peer",
        measured,
        seconds <= 2 * peer,
        f"{designs} designs.",
    )


def _random_plants() -> Row:
    excess = []
    for seed in range(RANDOM_PLANTS):
        problem = random_plant(seed, RANDOM_STEPS)
        found, exact = Commitment().search(problem), Highs().solve(problem)
        excess.append(max(found.objective - exact.objective, 0) / abs(exact.objective))
    return Row(
        f"{RANDOM_PLANTS} random plants of {RANDOM_STEPS} steps: cost above the exact optimum",
        "none; the tests check the rules",
        _spread(excess),
        True,
        "The search alone, without the finish by HiGHS that problems this small get. Two to eight machines, with and "
        "without a second store, a battery, peak charges and a fixed export price. "
        "One start weighs far more than in a year.",
    )


def stiff_week(seed: int):
    """A random plant in a random week of 2021 to 2024."""
    price = pd.read_csv(SERIES / "price_dk1_2021_2024.csv").iloc[:, 1].interpolate().to_numpy()
    heat = pd.read_csv(SERIES / "flensburg_heat_2020_2024.csv")["heat_mw"].interpolate().to_numpy()[-len(price) :]
    week = slice(first := 24 * np.random.default_rng(seed).integers(4 * 365 - 7), first + STIFF_STEPS)
    return stiff_plant(seed, 20 * heat[week] / heat.max(), price[week])


def _stiff_plants() -> Row:
    excess, stopped = [], 0
    for problem in map(stiff_week, range(STIFF_PLANTS)):
        found = Commitment().solve(problem)
        better = Highs(STIFF_SECONDS).solve(problem, found)
        stopped += better.stopped
        excess.append(max(found.objective - better.objective, 0) / abs(better.objective))
    return Row(
        f"{STIFF_PLANTS} random plants with stiff rules, a week each: what HiGHS then saves",
        "none",
        _spread(excess),
        True,
        f"Up to 21 machines, with minimum times of up to a day, on Danish prices. HiGHS goes on from the plan for "
        f"{STIFF_SECONDS} s, and stops at that limit for {stopped} plants, so the optimum can lie lower still.",
    )


def _spread(excess: list[float]) -> str:
    middle, most, worst = np.percentile(excess, [50, 90, 100])
    return f"median {middle:.3%}, mean {np.mean(excess):.3%}, nine in ten within {most:.3%}, worst {worst:.2%}"
