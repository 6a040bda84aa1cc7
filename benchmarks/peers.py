"""The Flensburg year in other tools, each written as its own documentation recommends. None imports heatshift.

Run as a script, this is the whole PyPSA or oemof.solph process: `python -m benchmarks.peers pypsa`.
"""

import logging
import sys
import warnings
from dataclasses import dataclass

import numpy as np
import pandas as pd

from benchmarks.harness import SERIES

UNMET_COST = 10_000.0


@dataclass(frozen=True)
class Year:
    """Hourly load and price, a heat pump, an electric boiler and a store that starts empty."""

    load: np.ndarray
    price: np.ndarray
    pump_mw: float = 15
    cop: float = 3.5
    boiler_mw: float = 20
    store_mwh: float = 650
    loss_per_hour: float = 0.0002


def flensburg_2016() -> Year:
    def column(file, name):
        table = pd.read_csv(SERIES / file, index_col="time", parse_dates=True)
        return table[name]["2015-12-31 23:00Z":"2016-12-31 22:00Z"].interpolate().to_numpy()

    load = column("flensburg_heat_2014_2019.csv", "heat_mw")
    return Year(load * 50_000 / load.sum(), column("price_de_2015_2019.csv", "price_eur_mwh"))


def highspy_model(year: Year, steps: int):
    """The LP's first `steps`: columns are pump, boiler, unmet heat and level, and each step has one row."""
    import highspy
    from scipy import sparse

    eye = sparse.identity(steps, format="csc")
    matrix = sparse.hstack([eye, eye, eye, (1 - year.loss_per_hour) * sparse.eye(steps, k=-1) - eye], format="csc")
    load, price, ones = year.load[:steps], year.price[:steps], np.ones(steps)
    lp = highspy.HighsLp()
    lp.num_row_, lp.num_col_ = matrix.shape
    lp.col_cost_ = np.concatenate([price / year.cop, price, UNMET_COST * ones, 0 * ones])
    lp.col_lower_ = np.zeros(4 * steps)
    lp.col_upper_ = np.concatenate([year.pump_mw * ones, year.boiler_mw * ones, load, year.store_mwh * ones])
    lp.row_lower_ = lp.row_upper_ = load
    lp.a_matrix_.start_, lp.a_matrix_.index_, lp.a_matrix_.value_ = matrix.indptr, matrix.indices, matrix.data
    solver = highspy.Highs()
    solver.setOptionValue("output_flag", False)
    solver.passModel(lp)
    return solver


def highspy_year(year: Year) -> float:
    solver = highspy_model(year, len(year.load))
    solver.run()
    solver.getSolution()
    return solver.getObjectiveValue()


def highspy_rolling(year: Year, horizon: int, replan: int, outlook: int = 0) -> float:
    """One model whose costs and bounds are changed for each window, so that each solve starts from the last basis.

    With an `outlook` of 168, each window runs on through a repeat of the week before its end, as heatshift's do.
    """
    size, steps = horizon + outlook, len(year.load)
    solver, rows, level, total = highspy_model(year, size), np.arange(size, dtype=np.int32), 0.0, 0.0
    for now in range(0, steps, replan):
        end = min(now + horizon, steps)
        known = min(end // 24 * 24, 168)
        window = np.concatenate([np.arange(now, end), end - known + np.arange(outlook) % known])[: steps - now]
        demand, prices = np.zeros((2, size))
        demand[: len(window)], prices[: len(window)] = year.load[window], year.price[window]
        solver.changeColsCost(
            2 * size, np.arange(2 * size, dtype=np.int32), np.concatenate([prices / year.cop, prices])
        )
        solver.changeColsBounds(size, 2 * size + rows, np.zeros(size), demand)
        demand[0] -= level * (1 - year.loss_per_hour)
        solver.changeRowsBounds(size, rows, demand, demand)
        solver.run()
        pump, boiler, _, levels = np.reshape(solver.getSolution().col_value, (4, size))[:, :replan]
        total += prices[:replan] @ (pump / year.cop + boiler)
        level = levels[-1]
    return total


def pypsa_plant(year: Year):
    """The load, both units and the store, without a supply of electricity."""
    import pypsa

    logging.disable(logging.WARNING)
    warnings.filterwarnings("ignore", category=FutureWarning)
    network = pypsa.Network()
    network.set_snapshots(pd.RangeIndex(len(year.load)))
    network.add("Bus", ["power", "heat"])
    network.add("Load", "demand", bus="heat", p_set=year.load)
    network.add("Link", "pump", bus0="power", bus1="heat", efficiency=year.cop, p_nom=year.pump_mw / year.cop)
    network.add("Link", "boiler", bus0="power", bus1="heat", p_nom=year.boiler_mw)
    network.add("Store", "tank", bus="heat", e_nom=year.store_mwh, standing_loss=year.loss_per_hour)
    return network


def pypsa_solve(network) -> float:
    network.optimize(solver_name="highs", io_api="direct", log_to_console=False, include_objective_constant=False)
    return float(network.objective)


def pypsa_year(year: Year) -> float:
    network = pypsa_plant(year)
    network.add("Generator", "grid", bus="power", p_nom=1e3, marginal_cost=year.price)
    return pypsa_solve(network)


def oemof_year(year: Year) -> float:
    from oemof import solph
    from pyomo.contrib.appsi.solvers import Highs

    times = pd.date_range("2016-01-01", periods=len(year.load) + 1, freq="h")
    system = solph.EnergySystem(timeindex=times, infer_last_interval=False)
    power, heat, parts = solph.Bus("power"), solph.Bus("heat"), solph.components
    system.add(
        power,
        heat,
        parts.Source("grid", outputs={power: solph.Flow(variable_costs=year.price)}),
        parts.Sink("demand", inputs={heat: solph.Flow(nominal_capacity=1, fix=year.load)}),
        parts.GenericStorage(
            "tank",
            inputs={heat: solph.Flow()},
            outputs={heat: solph.Flow()},
            nominal_capacity=year.store_mwh,
            loss_rate=year.loss_per_hour,
            initial_storage_level=0,
            balanced=False,
        ),
    )
    for name, mw, factor in (("pump", year.pump_mw, year.cop), ("boiler", year.boiler_mw, 1)):
        flows = {"inputs": {power: solph.Flow()}, "outputs": {heat: solph.Flow(nominal_capacity=mw)}}
        system.add(parts.Converter(name, conversion_factors={heat: factor}, **flows))
    return float(Highs().solve(solph.Model(system)).best_feasible_objective)


if __name__ == "__main__":
    print({"pypsa": pypsa_year, "oemof": oemof_year}[sys.argv[1]](flensburg_2016()))
