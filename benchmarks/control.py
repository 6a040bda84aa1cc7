"""What controllers lose against the optimum, and the speed of on/off units and of rules."""

import time

import numpy as np
import pandas as pd

import heatshift
from benchmarks import peers
from benchmarks.cases import flensburg
from benchmarks.harness import SERIES, Row, best_time, duration, faster

MILP_SECONDS = 120
MIN_LOAD, START_COST = 0.25, 200
PRICES = {
    "DE": ("price_de_2020_2025.csv", [2024, 2021, 2022, 2023]),
    "DK1": ("price_dk1_2021_2024.csv", [2024, 2022]),
    "FI": ("price_fi_2015_2024.csv", [2023]),
}


def year_of(year=2024, area="DE"):
    """Flensburg's load at 50 GWh with a heat pump sized to its peak: as scenario keys, and for the peers."""
    keys = flensburg(
        period={"start": f"{year}-01-01", "end": f"{year + 1}-01-01"},
        demand={"heat_mw": {"file": SERIES / "flensburg_heat_2020_2024.csv", "scale_to_mwh": 50_000}},
        grid={"price_per_mwh": {"file": SERIES / PRICES[area][0]}},
    )
    series = heatshift.run(keys).series
    load, price = series["demand.heat_mw"].to_numpy(), series["grid.price_per_mwh"].to_numpy()
    keys["units"]["pump"]["capacity_mw"] = float(load.max())
    return keys, peers.Year(load, price, pump_mw=load.max())


def cost(scenario):
    return heatshift.run(scenario).summary["cost"]["operating"]


def timed(work):
    start = time.perf_counter()
    return work(), time.perf_counter() - start


def rolling_rows():
    years = {f"{area} {year}": year_of(year, area)[0] for area, (_, years) in PRICES.items() for year in years}
    years["no boiler"] = years["DE 2024"] | {"units": {"pump": years["DE 2024"]["units"]["pump"]}}
    for horizon, replan, most in ((120, 24, 3.5), (24, 1, 9)):
        control = {"control": {"strategy": "rolling", "horizon_hours": horizon, "replan_hours": replan}}
        extra = {name: 100 * (cost(keys | control) / cost(keys) - 1) for name, keys in years.items()}
        own, alone = extra.pop("DE 2024"), extra.pop("no boiler")
        others = ", ".join(f"{name} {share:.1f} %" for name, share in extra.items())
        yield Row(
            f"`rolling`, {horizon} h replanned every {replan} h",
            f"within {most:g} % of the optimum",
            f"{own:.1f} % above the cost of `optimal`",
            own <= most,
            "Flensburg and German prices of 2024, perfect forecast. The 20 MW electric boiler fills the store at "
            f"slightly negative prices and misses deeper ones: without it, {alone:.1f} %. With it elsewhere: {others}.",
        )


def highspy_milp(year, seconds):
    """The peers' LP with a binary and a start for each step. Returns the best cost and its proven gap."""
    import highspy

    steps = len(year.load)
    solver = peers.highspy_model(year, steps)
    pump = np.array([highspy.highs_var(column, solver) for column in range(steps)]).view(highspy.HighspyArray)
    pump.highs = solver
    on, start = solver.addBinaries(steps), solver.addVariables(steps, ub=1, obj=START_COST)
    solver.addConstrs(pump <= year.pump_mw * on)
    solver.addConstrs(pump >= MIN_LOAD * year.pump_mw * on)
    solver.addConstrs(start[1:] >= on[1:] - on[:-1])
    solver.addConstr(start[0] >= on[0])
    solver.setOptionValue("time_limit", float(seconds))
    solver.run()
    return solver.getObjectiveValue(), solver.getInfo().mip_gap


def commitment_rows(keys, year):
    scenario = heatshift.load(keys, {"units.pump.min_load": MIN_LOAD, "units.pump.start_cost": START_COST})
    (theirs, gap), seconds = timed(lambda: highspy_milp(year, MILP_SECONDS))
    extra, what = 100 * (cost(scenario) / theirs - 1), "`commitment` against HiGHS"
    method = f"25 % minimum load and {START_COST} a start. HiGHS had {MILP_SECONDS} s and proved a gap of {gap:.2%}."
    yield Row(f"{what}: cost", "within 0.1 %", f"{extra:+.3f} %", extra <= 0.1, method)
    yield faster(f"{what}: time", best_time(lambda: cost(scenario)), seconds, 300, "`heatshift.run` against the MILP.")


def rule_rows(keys, year):
    cheap = pd.Series(1.0 * (year.price < 50), pd.date_range("2023-12-31 23:00Z", periods=len(year.price), freq="h"))
    optimal = heatshift.load(keys)
    limit = best_time(lambda: cost(optimal), 30)
    for control in (
        {"strategy": "fixed_order"},
        {"strategy": "surplus_hours", "surplus": cheap},
        {"strategy": "trigger_price", "trigger_price_per_mwh": 50},
    ):
        scenario = heatshift.load(keys | {"control": control})
        ours = best_time(lambda scenario=scenario: cost(scenario), 30)
        measured = f"{ours / limit:.2f} times as long as `optimal` ({duration(ours)} against {duration(limit)})"
        yield Row(f"A year of `{control['strategy']}`", "at most twice `optimal`", measured, ours <= 2 * limit)


def measure() -> list[Row]:
    case = year_of()
    return [*rolling_rows(), *commitment_rows(*case), *rule_rows(*case)]
