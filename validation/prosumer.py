"""The Trondheim campus with and without its tank, beside Li, Hou and Nord (2022)."""

from typing import Any

import numpy as np

import heatshift
from benchmarks.prosumer import trondheim, year
from validation.harness import difference, table

_FIGURES = {"bought_mwh": 1e3, "peak_mw": 1, "bill": 1e6}
_PAPER = {False: (26.2, 12.4, 20.7), True: (25.9, 9.5, 19.3)}  # their Figures 6 to 8
_IDEAL = {"type": "ideal", "capacity_mwh": 80, "loss_per_hour": 0.001}


def _row(label: str, summary: dict[str, Any], tank: bool) -> list[str]:
    ours = [summary["prosumer"][figure] / unit for figure, unit in _FIGURES.items()]
    cells = [f"{value:.2f} ({difference(value, theirs)})" for value, theirs in zip(ours, _PAPER[tank], strict=True)]
    return [label, *cells, f"{summary['prosumer']['self_utilisation'] * 100:.1f} %"]


def _saving(without: dict[str, Any], built: dict[str, Any]) -> str:
    return f"{(1 - built['prosumer']['bill'] / without['prosumer']['bill']) * 100:.1f} %"


def _replay(result: heatshift.Result) -> str:
    series, summary = result.series, result.summary
    supply, flow = series["network.supply_c"], series["prosumer.flow_kg_s"]
    cooling = supply - series["network.return_c"]
    beyond = {
        "Supply below the buildings' least, K": np.maximum(60, 56.786 - 1.6191 * series["weather.air_c"]) - supply,
        "Cooling beyond the buildings' most, K": cooling - (0.7017 * supply - 27.1661),
        "Exchanger outlets and tank above 100 °C, K": series.filter(regex="lift_c|charge_c|node").max(axis=1) - 100,
        "Flow through the buildings outside 20 to 120, kg/s": np.maximum(20 - flow, flow - 120),
        "Flows of the tank above 40, kg/s": series.filter(regex="(tank|charge)_flow").max(axis=1) - 40,
    }
    rows = [[label, f"{max(values.max(), 0):.3f}", "0.05"] for label, values in beyond.items()]
    rows += [
        ["Heat unmet, MWh", f"{summary['heat']['unmet_mwh']:.3f}", ""],
        ["Error of the energy balance, MWh", f"{summary['heat']['balance_error_mwh']:.1e}", ""],
        ["Bill against the optimiser's", f"{summary['control']['plan_deviation'] * 100:+.3f} %", "1 %"],
        ["Windows that fell back", f"{summary['control']['failed_windows']} of {summary['control']['windows']}", ""],
    ]
    return table(["The replay's worst hour, or its year", "Ours", "Tolerance"], rows)


def section() -> str:
    linear, collocation = (
        {tank: year(path, tank)[0].summary for tank in _PAPER} for path in ("optimal", "collocation")
    )
    ideal = heatshift.run(heatshift.load(trondheim(), set={"stores.tank": _IDEAL})).summary
    rows = [
        ["Paper, no tank", *_PAPER[False], ""],
        _row("Linear, no tank", linear[False], False),
        _row("Collocation, no tank", collocation[False], False),
        ["Paper, tank", *_PAPER[True], ""],
        _row("Linear, ideal store of 80 MWh", ideal, True),
        _row("Linear, layered tank", linear[True], True),
        _row("Collocation, layered tank", collocation[True], True),
    ]
    header = ["Case", "Heat bought, GWh", "Peak, MW", "Bill, million NOK", "Self-utilisation"]
    return f"""## The heat prosumer (Li, Hou and Nord 2022)

The campus's measured load, air temperature and tariff from June 2017 to June 2018, with the plant and pipes of the
authors' public model. Brackets give the difference from the paper.

{table(header, rows)}

The tank cuts the paper's bill by 7 %. Here it cuts {_saving(collocation[False], collocation[True])} under collocation,
{_saving(linear[False], linear[True])} on the linear path, and {_saving(linear[False], ideal)} as an ideal store.

Stand-ins and causes:

- The data centre offers a constant 1 MW, its limit in the authors' model. The paper's Figure 5 shows a measured supply.
  The load charge is 400 NOK per kW, the rounded sum of the monthly rates.
- Without a tank the peak is the highest hourly load and the pipes' loss, less that 1 MW; no control can lower it. The
  paper's lower figure must rest on a smoother load or on more waste heat in that hour.
- The linear path holds the network at 95 and 50 °C, which are our choice. Collocation runs it as cold as the buildings
  allow, so its pipes lose less and it buys less.
- The linear plan sees the layered tank as a simple store with a small reserve. The real one mixes and cools, so it
  gives less than was planned, and the load charge is on the worst hour in which it falls short.
- The ideal store, losing 0.1 % an hour, is our stand-in for the tank. It is kinder than the authors' 1.2 W/m²K, under
  which even a tank at the return temperature loses heat all year.
- The paper does not give the tank's cost, so its payback of four years cannot be checked.

{_replay(year("collocation")[0])}
"""
