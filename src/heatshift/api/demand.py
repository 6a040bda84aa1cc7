"""The demand models by themselves: a scenario's demand, and a building stock."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import pandas as pd

from heatshift.api.base import TabledResult
from heatshift.api.load import Source
from heatshift.scenario.base import Model
from heatshift.scenario.io.loading import load_model, located, source
from heatshift.scenario.io.saving import filled_in, input_files
from heatshift.scenario.root import Scenario
from heatshift.studies import demand

if TYPE_CHECKING:
    from heatshift.studies.stock import StockResult


def run_demand(scenario: Source, set: Mapping[str, Any] | None = None) -> "DemandRun":
    """Work out a scenario's heat and electricity demand, as `heatshift demand` does.

    Args:
        scenario: A `Scenario`, or what `load` takes. It needs no units.
        set: Values to change, by dotted key.

    Example:
        >>> load = heatshift.run_demand(demo, set={"demand.heat_mw.annual_mwh": 5000})
        >>> round(load.series["demand.heat_mw"].sum())
        5000
    """
    loaded = load_model(demand.DemandScenario, source(scenario) if isinstance(scenario, Scenario) else scenario, set)
    with located(loaded):
        return DemandRun(loaded, demand.run_demand(loaded))


def run_stock(stock: Source, set: Mapping[str, Any] | None = None) -> "StockRun":
    """Work out the hourly heat load of a building stock from a table of zones, as `heatshift stock` does.

    Args:
        stock: A stock file, or a dict with the same keys. Its `zones` may be a DataFrame.
        set: Values to change, by dotted key.

    Example:
        >>> zones = pd.DataFrame({"zone": ["Old town"], "detached": [100]})
        >>> stock = {"zones": zones, "weather": {"reference_year": "potsdam"}, "sensitivity": False}
        >>> heatshift.run_stock(stock).zones["zone"].tolist()
        ['Old town']
    """
    from heatshift.scenario.stock import StockFile
    from heatshift.studies import stock as stocks

    loaded = load_model(StockFile, stock, set)
    with located(loaded):
        return StockRun(loaded, stocks.run_stock(loaded))


class _LoadRun(TabledResult):
    def __init__(self, loaded: Model, done: "demand.DemandResult | StockResult") -> None:
        super().__init__(done.summary, done.series, done.caveats, input_files(loaded))
        self._loaded = loaded

    def _workbook(self) -> bytes:
        from heatshift.report.sheets import tables_workbook

        return tables_workbook(self.summary, self._tables())


class DemandRun(_LoadRun):
    """What `run_demand` gives.

    Example:
        >>> [file.name for file in heatshift.run_demand(demo).save("load", report=False)]
        ['summary.json', 'timeseries.csv']
    """

    def _report(self) -> str:
        from heatshift.report.demand.page import demand_page

        return demand_page(self.summary, self.series, filled_in(self._loaded), self._caveats)


class StockRun(_LoadRun):
    """What `run_stock` gives.

    Example:
        >>> zones = pd.DataFrame({"zone": ["Old town"], "detached": [100]})
        >>> stock = {"zones": zones, "weather": {"reference_year": "potsdam"}, "sensitivity": False}
        >>> heatshift.run_stock(stock).zone_series.columns.tolist()
        ['Old town.heat_mw']
    """

    def __init__(self, loaded: Model, done: "StockResult") -> None:
        super().__init__(loaded, done)
        self._done = done

    @property
    def zones(self) -> pd.DataFrame:
        """The content of `zone_summary.csv`: a row for each zone."""
        return self._done.zones

    @property
    def zone_series(self) -> pd.DataFrame:
        """The content of `zone_timeseries.csv`: the load in MW of each zone in `hourly_zones`."""
        return self._done.zone_series

    def _tables(self) -> dict[str, pd.DataFrame]:
        return super()._tables() | {"zone_summary": self.zones, "zone_timeseries": self.zone_series}

    def _report(self) -> str:
        from heatshift.report.demand.stock import stock_page

        return stock_page(self.summary, self.series, self.zones, filled_in(self._loaded), self._caveats)
