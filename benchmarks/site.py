"""A whole site, and a peak charge, beside PyPSA."""

import numpy as np
import pandas as pd

import heatshift
from benchmarks import peers
from benchmarks.cases import flensburg
from benchmarks.core import agreement
from benchmarks.harness import SERIES, Row, best_time, faster

FEE, GAS, PEAK_CHARGE = 20.0, 18.0, 60_000.0


def measure() -> list[Row]:
    year, rows = peers.flensburg_2016(), []
    factors = pd.read_csv(SERIES / "gb_renewables_cf_2010_2016.csv").tail(len(year.load))
    sun, wind = factors["solar_pv_cf"].to_numpy(), factors["onshore_wind_cf"].to_numpy()
    peak = flensburg()
    peak["grid"] |= {"peak_charge": {"per_mw": PEAK_CHARGE}}
    cases = (
        (
            "PV, wind, CHP, a battery and two heat stores",
            _site(year, sun, wind),
            lambda: _pypsa_site(year, sun, wind),
            3,
        ),
        ("One store and a yearly peak charge", peak, lambda: _pypsa_peak(year), 50),
    )
    peers.pypsa_year(year)  # imports PyPSA and its solver
    for what, keys, peer, times in cases:
        scenario, objective = heatshift.load(keys), []
        theirs = best_time(lambda peer=peer, objective=objective: objective.append(peer()), 1)
        ours, summary = best_time(lambda s=scenario: heatshift.run(s), 3), heatshift.run(scenario).summary
        agrees = agreement(summary["cost"]["operating"], objective[0])
        method = f"The Flensburg year, solved by `{summary['control']['solver']}`."
        rows.append(faster(f"{what}, against PyPSA", ours, theirs, times, method, agrees))
    return rows


def _price(year) -> np.ndarray:
    """Kept positive, so that the LP never wants the battery to charge and discharge at once."""
    return np.maximum(year.price, 1)


def _site(year, sun, wind) -> dict:
    index = pd.date_range("2016-01-01", periods=len(year.load), freq="h", tz="Europe/Berlin")
    keys = flensburg(grid={"price_per_mwh": pd.Series(_price(year), index), "import_fee_per_mwh": FEE})
    keys["demand"]["electricity_mw"] = 1
    chp = {"capacity_mw": 4, "efficiency": 0.5, "electric_efficiency": 0.4, "fuel_price_per_mwh": GAS}
    keys["units"] |= {
        "chp": {"type": "chp"} | chp,
        "pv": {"type": "pv", "capacity_mw": 5, "capacity_factor": pd.Series(sun, index)},
        "wind": {"type": "wind", "capacity_mw": 4, "capacity_factor": pd.Series(wind, index)},
    }
    keys["stores"] |= {
        "buffer": {"type": "ideal", "capacity_mwh": 40, "loss_per_hour": 0.002},
        "battery": {"type": "battery", "capacity_mwh": 8, "max_charge_mw": 2, "max_discharge_mw": 2},
    }
    return keys


def _pypsa_site(year, sun, wind) -> float:
    network = peers.pypsa_plant(year)
    network.add("Load", "site", bus="power", p_set=1)
    network.add("Generator", "import", bus="power", p_nom=1e3, marginal_cost=_price(year) + FEE)
    network.add("Generator", "export", bus="power", p_nom=1e3, p_min_pu=-1, p_max_pu=0, marginal_cost=_price(year))
    network.add("Generator", "pv", bus="power", p_nom=5, p_max_pu=sun)
    network.add("Generator", "wind", bus="power", p_nom=4, p_max_pu=wind)
    network.add("Bus", "gas")
    network.add("Generator", "gas", bus="gas", p_nom=1e3, marginal_cost=GAS)
    network.add("Link", "chp", bus0="gas", bus1="heat", bus2="power", efficiency=0.5, efficiency2=0.4, p_nom=8)
    network.add("Store", "buffer", bus="heat", e_nom=40, standing_loss=0.002)
    efficiencies = {"efficiency_store": 0.95, "efficiency_dispatch": 0.95}
    network.add("StorageUnit", "battery", bus="power", p_nom=2, max_hours=4, **efficiencies)
    return peers.pypsa_solve(network)


def _pypsa_peak(year) -> float:
    network = peers.pypsa_plant(year)
    network.add(
        "Generator", "grid", bus="power", p_nom_extendable=True, capital_cost=PEAK_CHARGE, marginal_cost=year.price
    )
    return peers.pypsa_solve(network)
