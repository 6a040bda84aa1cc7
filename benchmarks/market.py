"""Seven years of the power system model against ten optimal years of a heat network."""

import heatshift
from benchmarks.cases import flensburg
from benchmarks.harness import SERIES, Row, best_time, duration
from heatshift.caveats import collect_warnings
from heatshift.inputs.market.run import run_market
from heatshift.inputs.series_models import resolver_for
from heatshift.results.market import market_summary
from heatshift.scenario.io.loading import load_model
from heatshift.scenario.power_system import Market


def british_series():
    """Demand and capacity factors of 2010 to 2016, as the keys of a market file."""
    columns = {"offshore_wind": "offshore_wind_cf", "onshore_wind": "onshore_wind_cf", "solar": "solar_pv_cf"}
    file = SERIES / "gb_renewables_cf_2010_2016.csv"
    return {
        "demand_mw": {"file": SERIES / "gb_demand_2010_2016.csv", "column": "national_demand_mw"},
        "renewables": {name: {"capacity_factor": {"file": file, "column": column}} for name, column in columns.items()},
    }


def britain(preset):
    return british_series() | {"preset": preset}


def measure() -> list[Row]:
    market, scenario = load_model(Market, britain("two_degrees")), heatshift.load(flensburg())
    with collect_warnings():
        ours = best_time(lambda: market_summary(run_market(resolver_for(market))), 20)
        ten_years = best_time(lambda: [heatshift.run(scenario).summary for _ in range(10)], 20)
    return [
        Row(
            "Seven years of the market",
            "no longer than ten `optimal` years",
            f"{ours / ten_years:.2f} times as long as ten years of `optimal` "
            f"({duration(ours)} against {duration(ten_years)})",
            ours <= ten_years,
            "Britain, 2010 to 2016, against Flensburg 2016. Each goes from a loaded file, whose series were read "
            "before, to its summary.",
        )
    ]
