"""What controllers lose against the optimum, and the speed of on/off units, rules, whole sites and peak charges."""

import time

import numpy as np
import pandas as pd

import heatshift
from benchmarks import peers
from benchmarks.cases import flensburg
from benchmarks.harness import SERIES, Row, best_time, duration, faster

MILP_SECONDS = 120
MIN_LOAD, START_COST, PEAK_CHARGE = 0.25, 200, 50_000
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
    for horizon, replan, most in ((120, 24, 3.5), (24, 1, 9)):
        control = {"control": {"strategy": "rolling", "horizon_hours": horizon, "replan_hours": replan}}
        extra = {name: 100 * (cost(keys | control) / cost(keys) - 1) for name, keys in years.items()}
        own = extra.pop("DE 2024")
        others = ", ".join(f"{name} {share:.1f} %" for name, share in extra.items())
        yield Row(
            f"`rolling`, {horizon} h replanned every {replan} h",
            f"within {most:g} % of the optimum",
            f"{own:.1f} % above",
            own <= most,
            f"Flensburg and German prices of 2024, perfect forecast. Other years and price areas: {others}.",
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
        measured = f"{ours / limit:.2f} times as long ({duration(ours)} against {duration(limit)})"
        yield Row(f"A year of `{control['strategy']}`", "at most twice `optimal`", measured, ours <= 2 * limit)


def against_pypsa(what, keys, peer, times, method):
    scenario = heatshift.load(keys)
    peers.pypsa_year(peers.Year(np.ones(24), np.ones(24)))  # imports are not timed
    theirs, seconds = min((timed(peer) for _ in range(2)), key=lambda run: run[1])
    agreement = f"objectives differ by {abs(cost(scenario) / theirs - 1):.0e}"
    return faster(what, best_time(lambda: cost(scenario), 3), seconds, times, method, agreement)


def peak_row(keys, year):
    def peer():
        network = peers.pypsa_network(len(year.load))
        network.add("Load", "demand", bus="heat", p_set=year.load)
        grid = {"p_nom_extendable": True, "capital_cost": PEAK_CHARGE, "marginal_cost": year.price}
        network.add("Generator", "grid", bus="power", **grid)
        network.add("Link", "pump", bus0="power", bus1="heat", efficiency=year.cop, p_nom=year.pump_mw / year.cop)
        network.add("Link", "boiler", bus0="power", bus1="heat", p_nom=year.boiler_mw)
        network.add("Store", "tank", bus="heat", e_nom=year.store_mwh, standing_loss=year.loss_per_hour)
        return peers.pypsa_solve(network)

    charged = keys | {"grid": keys["grid"] | {"peak_charge": {"per_mw": PEAK_CHARGE}}}
    method = f"The 2024 case with {PEAK_CHARGE:,} per MW of import, on `convex`."
    return against_pypsa("A yearly peak charge against PyPSA", charged, peer, 50, method)


def site_row(keys, year):
    steps, fee = len(year.load), 140  # keeps import above zero, so that no binary is needed
    weather = pd.read_csv(SERIES / "gb_renewables_cf_2010_2016.csv").tail(steps)
    weather.index = pd.date_range("2023-12-31 23:00Z", periods=steps, freq="h")
    wind, sun = weather["onshore_wind_cf"], weather["solar_pv_cf"]
    rates = {"max_charge_mw": 4, "max_discharge_mw": 4}
    site = keys | {
        "demand": keys["demand"] | {"electricity_mw": 2},
        "grid": keys["grid"] | {"import_fee_per_mwh": fee},
        "units": {
            "pump": {"type": "heat_pump", "capacity_mw": 10, "cop": 3.5},
            "gas": {"type": "boiler", "capacity_mw": 20, "efficiency": 0.9, "fuel_price_per_mwh": 54},
            "chp": {
                "type": "chp",
                "capacity_mw": 5,
                "efficiency": 0.5,
                "electric_efficiency": 0.4,
                "fuel_price_per_mwh": 54,
            },
            "wind": {"type": "wind", "capacity_mw": 6, "capacity_factor": wind},
            "sun": {"type": "pv", "capacity_mw": 6, "capacity_factor": sun},
        },
        "stores": {
            "tank": {"type": "ideal", "capacity_mwh": 300, "loss_per_hour": 0.0002},
            "buffer": {"type": "ideal", "capacity_mwh": 20, "loss_per_hour": 0.001, **rates},
            "cells": {"type": "battery", "capacity_mwh": 8, **rates},
        },
    }

    def peer():
        network = peers.pypsa_network(steps)
        network.add("Bus", "fuel")
        network.add("Load", "heat demand", bus="heat", p_set=year.load)
        network.add("Load", "power demand", bus="power", p_set=2)
        network.add("Generator", "import", bus="power", p_nom=1e3, marginal_cost=year.price + fee)
        network.add("Generator", "export", bus="power", p_nom=1e3, p_min_pu=-1, p_max_pu=0, marginal_cost=year.price)
        network.add("Generator", "wind", bus="power", p_nom=6, p_max_pu=wind.to_numpy())
        network.add("Generator", "sun", bus="power", p_nom=6, p_max_pu=sun.to_numpy())
        network.add("Generator", "gas", bus="fuel", p_nom=1e3, marginal_cost=54)
        network.add("Link", "pump", bus0="power", bus1="heat", efficiency=3.5, p_nom=10 / 3.5)
        network.add("Link", "boiler", bus0="fuel", bus1="heat", efficiency=0.9, p_nom=20 / 0.9)
        network.add("Link", "chp", bus0="fuel", bus1="heat", bus2="power", efficiency=0.5, efficiency2=0.4, p_nom=10)
        network.add("Store", "tank", bus="heat", e_nom=300, standing_loss=0.0002)
        network.add("StorageUnit", "buffer", bus="heat", p_nom=4, max_hours=5, standing_loss=0.001)
        losses = {"efficiency_store": 0.95, "efficiency_dispatch": 0.95}
        network.add("StorageUnit", "cells", bus="power", p_nom=4, max_hours=2, **losses)
        return peers.pypsa_solve(network)

    method = "The 2024 load with a heat pump, boiler, CHP, wind, PV, a battery and two heat stores, on `highs`."
    return against_pypsa("A whole site against PyPSA", site, peer, 3, method)


def measure() -> list[Row]:
    case = year_of()
    return [*rolling_rows(), *commitment_rows(*case), *rule_rows(*case), site_row(*case), peak_row(*case)]
