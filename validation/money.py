"""Levelised costs against those of the thesis and of Trabert et al. (2021)."""

import calendar
from typing import NamedTuple

import numpy as np
import pandas as pd

import heatshift
from validation.harness import SERIES, difference, example, table


class Variant(NamedTuple):
    """Tables 1 to 3 of Trabert et al."""

    mw: float
    m3: float
    pump_cost: float
    tank_cost: float
    tank_upkeep: float
    cover: float
    operating_hours: float
    full_load_hours: float
    cycles: float
    below_mean_price: float  # section 3.4 gives the first and the last; the others lie evenly between


VARIANTS = {
    "Basis": Variant(4.70, 600, 2.74e6, 0.49e6, 12e3, 0.516, 6354, 5904, 224, 0.08),
    "HP10": Variant(5.17, 900, 2.97e6, 0.75e6, 13e3, 0.520, 5668, 5418, 196, 0.08 + 0.11 / 3),
    "HP20": Variant(5.64, 1200, 3.20e6, 0.99e6, 14e3, 0.525, 5199, 5011, 175, 0.08 + 0.22 / 3),
    "HP30": Variant(6.11, 1500, 3.44e6, 1.24e6, 15e3, 0.526, 4794, 4636, 160, 0.19),
}
VARIABLE_COSTS = {"low": 1.3, "medium": 1.52, "high": 1.74}  # £/MWh of a heat pump's heat, in the thesis's Table D-1
RATES = np.arange(0, 121) / 1000


def section() -> str:
    return "\n\n".join(["## The cost of heat", _thesis(), _simulated(), _correlation()])


def thesis_economics(level: str) -> dict:
    """Table D-1 for 50 GWh, 22 MW and 650 MWh, with the thesis's 9 £ of electricity per MWh of heat."""
    pump = {"type": "heat_pump", "capacity_mw": 22, "cop": 4, "variable_cost_per_mwh": VARIABLE_COSTS[level]}
    store = {"type": "ideal", "capacity_mwh": 650, "investment": {"preset": f"siddiqui_store_{level}"}}
    scenario = {
        "currency": "GBP",
        "period": {"start": "2015-01-01", "end": "2016-01-01"},
        "demand": {"heat_mw": 50_000 / 8760},
        "grid": {"price_per_mwh": 36},
        "network": {"investment": {"preset": f"siddiqui_network_{level}"}},
        "units": {"pump": pump | {"investment": {"preset": f"siddiqui_heat_pump_{level}"}}},
        "stores": {"store": store},
        "economics": {"discount_rate": 0.035},
    }
    return heatshift.run(scenario).summary["economics"]


def _thesis() -> str:
    rows = []
    for level, theirs in (("low", 50), ("medium", 88), ("high", 128)):
        ours = thesis_economics(level)
        split = {name: asset["per_mwh"] for name, asset in ours["assets"].items()}
        split["pump"] += ours["parts"]["variable"]
        shown = [f"{split[name]:.2f}" for name in ("network", "pump", "store")]
        total = ours["lcoh_per_mwh"]
        rows.append(
            [level, *shown, f"{split['network'] / total:.0%}", f"{total:.1f}", theirs, difference(total, theirs)]
        )
    header = ["Costs", "Network", "Heat pump", "Store", "Network's share", "heatshift", "Thesis", "Difference"]
    return f"""### Siddiqui (2022), section 4.5

Table D-1's costs as presets, by annuities at 3.5 %, in £/MWh. Electricity is not simulated: all three cases take the
9 £/MWh that the thesis states (5.2). It puts the network near 60 % of the medium cost, and shows its other parts only
in figures, so the difference cannot be traced.

{table(header, rows)}"""


def _break_even(larger: heatshift.Result, smaller: heatshift.Result) -> str:
    """The highest of the rates from 0 to 12 % at which the larger plant is the cheaper."""
    wins = [rate for rate in RATES if _own_cost_at(larger, rate) < _own_cost_at(smaller, rate)]
    return "at no rate from 0 to 12 %" if not wins else f"up to {100 * max(wins):.1f} %"


def _river(variant: Variant, fee: float = 0.0):
    """The example with the variant's sizes and share, on real prices that are scaled to the paper's means."""
    prices = SERIES / "price_de_2020_2025.csv"
    year = pd.read_csv(prices, index_col="time", parse_dates=True)["price_eur_mwh"][
        "2019-12-31 23:00Z":"2020-12-31 22:00Z"
    ]
    price = {"series": year / year.mean(), "unit": "EUR/MWh", "align": "weekday", "by_year": {2024: 58.3, 2038: 72.8}}
    changes = {
        "grid.price_per_mwh": price,
        "grid.import_fee_per_mwh.grid": fee,
        "units.city_network.price_per_mwh": 200,  # so that only the price limit stops the heat pump
        "units.river.capacity_mw": variant.mw,
        "units.river.target_heat_share": variant.cover,
        "stores.tank.volume_m3": variant.m3,
        "stores.tank.type": "multi_node",
        "stores.tank.nodes": 20,
    }
    return heatshift.run(heatshift.load(example("river"), set=changes))


def _own_cost(result: heatshift.Result) -> float:
    return result.summary["economics"]["cost_of"]["lcoh_per_mwh"]


def _own_cost_at(result: heatshift.Result, rate: float) -> float:
    """The same at another discount rate, from the cash flow without the heat that is bought."""
    flow = result.cash_flow
    factors = (1 + rate) ** -flow["project_year"].to_numpy(float)
    return float(factors @ (flow["heat"] - flow["total"]) / (factors @ flow["river.heat_mwh"]))


def _simulated() -> str:
    results = {name: _river(variant) for name, variant in VARIANTS.items()}
    rows = []
    for name, variant in VARIANTS.items():
        years, year = results[name].years, results[name].year(2031).summary
        figures = [
            f"{100 * years['units.river.heat_share'].mean():.1f} ({100 * variant.cover:.1f})",
            f"{years['units.river.heat_mwh'].mean() / variant.mw:,.0f} ({variant.full_load_hours:,})",
            f"{year['units']['river']['operating_hours']:,.0f} ({variant.operating_hours:,})",
            f"{year['stores']['tank']['cycles']:.0f} ({variant.cycles})",
        ]
        rows.append([name, *figures, f"{_own_cost(results[name]):.1f}"])
    fee = (59.2 - 30.9) * 3.7
    cases = [
        ("Basis", results["Basis"], 30.9),
        ("HP30", results["HP30"], 30.9 * 1.06),
        ("Basis with grid fees", _river(VARIANTS["Basis"], fee), 59.2),
        ("HP30 with grid fees", _river(VARIANTS["HP30"], fee), 61.0),
    ]
    costs = [
        [name, f"{theirs:.1f}", f"{(ours := _own_cost(run)):.1f}", difference(ours, theirs)]
        for name, run, theirs in cases
    ]
    wins = _break_even(results["HP10"], results["Basis"])
    header = ["Variant", "Cover ratio (%)", "Full load hours", "Operating hours", "Store cycles", "€/MWh"]
    return f"""### Trabert et al. (2021)

The `river` example's 15 years, each run under `rolling` with the paper's cover ratio as `target_heat_share`. The
paper's hourly price forecast is private: Germany's prices of 2020, scaled to each year's mean, stand in for it, as a
reference year and a Swiss river do for its weather. The price spread sets what a larger plant can save, and the cold
spells how often it stands still. The paper's figures from Table 3 are in brackets. The cover ratio is an input, and the
full load hours follow from it. The paper's operating hours and cycles are means of 15 years, and ours those of 2031.
Ours may run at any part load, which is the likely reason for more operating hours and fewer cycles.

{table(header, rows)}

The paper does not print its grid fees. The {fee:.0f} €/MWh of electricity used here are worked back from its two costs
for Basis, so only HP30's row with fees is a test. HP10 is cheaper than Basis {wins} (paper: below 5 %).

{table(["Levelised cost (€/MWh)", "Paper", "heatshift", "Difference"], costs)}"""


def _correlation() -> str:
    changes = {
        "period": {"start": "2020-01-01", "end": "2026-01-01"},
        "demand.heat_mw.by_year": None,
        "network.loss_mw.by_year": None,
        "grid.price_per_mwh": {"file": SERIES / "price_de_2020_2025.csv"},
        "units.city_network.price_per_mwh": 1000,
        "units.river.max_price_per_mwh": None,
        "stores.tank.type": "multi_node",
        "stores.tank.nodes": 20,
        "control": {"strategy": "optimal"},
        "economics": None,
    }
    rows = []
    for name in ("Basis", "HP30"):
        sizes = {"units.river.capacity_mw": VARIANTS[name].mw, "stores.tank.volume_m3": VARIANTS[name].m3}
        result = heatshift.run(heatshift.load(example("river"), set=changes | sizes))
        coefficients = np.array(result.chart("price_correlation").data[0].y, float)
        rows.append([name, *("-" if np.isnan(each) else f"{each:.2f}" for each in coefficients)])
    return f"""### The price paid against volatility (Trabert et al. 2021, 2.1.3 and Figure 12)

For each month, the correlation from year to year between what the heat pump pays above the mean price and the price's
volatility. Germany's prices of 2020 to 2025 stand in for the paper's forecast of 2030 to 2038, with perfect foresight.
The paper finds it close to -1 from May to September, and for its larger plants from March to October.

{table(["Variant", *calendar.month_abbr[1:]], rows)}"""
