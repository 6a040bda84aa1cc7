"""A market file from start to finish: the power system, and its heat networks if it has them."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from heatshift.caveats import Caveat, collect_warnings
from heatshift.inputs.market.market_file import run_market_file
from heatshift.results.market import market_series, market_summary
from heatshift.scenario.io.loading import located, source
from heatshift.scenario.io.provenance import heading
from heatshift.scenario.market_presets import SCENARIOS
from heatshift.scenario.power_system import Market


@dataclass(frozen=True)
class MarketResult:
    """What `heatshift market` writes to summary.json and timeseries.csv."""

    summary: dict[str, Any]
    series: pd.DataFrame
    files: list[Path]  # all that was read
    caveats: list[Caveat]


def study_market(market: Market) -> MarketResult:
    with located(market), collect_warnings() as warnings:
        run, files = run_market_file(market)
        figures, series = market_summary(run), market_series(run)
        files = [*filter(None, [source(market).path]), *files]
        if market.heat_networks:
            from heatshift.studies.national import integrate

            integration = integrate(run, market.heat_networks)
            figures["heat_networks"] = integration.summary
            series, files = series.assign(**integration.columns), files + integration.files
    preset = {"source": SCENARIOS[market.preset][0] if market.preset else None}
    return MarketResult(heading(market, files, warnings) | preset | figures, series, files, warnings)
