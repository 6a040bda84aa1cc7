"""The power system model by itself."""

from collections.abc import Mapping
from typing import Any

from heatshift.api.base import TabledResult
from heatshift.api.load import Source
from heatshift.scenario.io.loading import load_model
from heatshift.scenario.io.saving import filled_in
from heatshift.scenario.power_system import Market
from heatshift.studies.market import study_market


def run_market(market: Source, set: Mapping[str, Any] | None = None) -> "MarketStudy":
    """Work out a future power system's hourly dispatch, prices and CO2, as `heatshift market` does.

    Args:
        market: A market file, or a dict with the same keys.
        set: Values to change, by dotted key.

    Example:
        >>> len(heatshift.run_market("market/market.yaml").series)
        8760
    """
    return MarketStudy(load_model(Market, market, set))


class MarketStudy(TabledResult):
    """What `run_market` gives.

    Example:
        >>> [file.name for file in heatshift.run_market("market/market.yaml").save("prices", report=False)]
        ['summary.json', 'timeseries.csv']
    """

    def __init__(self, market: Market) -> None:
        done = study_market(market)
        super().__init__(done.summary, done.series, done.caveats, done.files)
        self._market = market

    def _report(self) -> str:
        from heatshift.report.market.page import market_page

        return market_page(self.summary, self.series, filled_in(self._market), self._caveats)

    def _workbook(self) -> bytes:
        from heatshift.report.sheets import tables_workbook

        return tables_workbook(self.summary, {"Time series": self.series})
