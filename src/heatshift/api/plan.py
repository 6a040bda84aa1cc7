"""Plan the next days."""

import datetime as dt
from collections.abc import Mapping
from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd

from heatshift.api.base import ChartedResult, Charts, Place
from heatshift.api.load import Source, load
from heatshift.caveats import Caveat, collect_warnings
from heatshift.errors import InputError
from heatshift.inputs.plan_guide import open_guide
from heatshift.project.plan.bids import bid_table
from heatshift.project.plan.break_even import break_even_columns
from heatshift.project.plan.days import DailyPlan, plan_ahead
from heatshift.project.plan.offers import COLUMNS, offer_table
from heatshift.report.outputs import Files, check_outputs, csv_text, json_text
from heatshift.scenario.io.loading import load_model, source
from heatshift.scenario.io.provenance import heading
from heatshift.scenario.root import Scenario
from heatshift.scenario.state import PlantState
from heatshift.series.paths import typed_path

if TYPE_CHECKING:
    from heatshift.report.plan.page import PlannedDays


def plan(
    scenario: Source,
    start: str | dt.datetime | None = None,
    state: str | PathLike[str] | Mapping[str, Any] | None = None,
    *,
    guide: str | PathLike[str] | None = None,
) -> "Schedule":
    """Plan the next days, as `heatshift plan` does.

    Args:
        scenario: A `Scenario`, or what `load` takes.
        start: The first step, in site time. Default: the state's time.
        state: The plant now: a state file, or a dict with the same keys. Default: as the scenario starts.
        guide: The folder of a year's run of the plant, by which seasonal stores are valued.

    Example:
        >>> len(heatshift.plan(demo, "2025-01-15T00:00").series)
        120
    """
    loaded, given = load(scenario), None if state is None else load_model(PlantState, state)
    try:
        time = load_model(PlantState, {"time": start}).time
    except InputError:
        raise InputError(f"The start {start} is not a time.", "Write it as 2025-01-15T00:00.") from None
    with collect_warnings() as warnings:
        year = None if guide is None else open_guide(typed_path(Path(guide)), loaded.site.timezone)
        planned = plan_ahead(loaded, time, given, year)
    files = [*filter(None, [source(loaded).path, source(given).path if given else None]), *planned.files]
    return Schedule(loaded, planned, heading(loaded, files, warnings), warnings, files)


class Schedule(ChartedResult):
    """What `plan` gives. Break-even prices, bids, offers and charts are worked out when they are first asked for.

    Example:
        >>> today = heatshift.plan(demo, "2025-01-15T00:00")
        >>> heatshift.plan(demo, state=today.next_state).series.index[0].day
        16
    """

    def __init__(
        self, scenario: Scenario, planned: DailyPlan, head: dict[str, Any], caveats: list[Caveat], files: list[Path]
    ) -> None:
        super().__init__(caveats, files)
        self._scenario, self._planned, self._head = scenario, planned, head

    @cached_property
    def series(self) -> pd.DataFrame:
        """The content of `plan.csv`, indexed by each step's start in site time."""
        return self._planned.schedule.assign(**break_even_columns(self._planned.bidding))

    @cached_property
    def bids(self) -> pd.DataFrame:
        """The content of `bids.csv`: at prices up to each row's, the meter takes its `import_mw`."""
        return bid_table(self._planned.bidding)

    @cached_property
    def offers(self) -> pd.DataFrame:
        """The content of `offers.csv`: the reserve to offer in each block, and the least price at which that pays."""
        return offer_table(self._planned.bidding)

    @property
    def next_state(self) -> dict[str, Any]:
        """The content of `next_state.json`: the plant when the next plan is due."""
        return self._planned.next_state

    @cached_property
    def summary(self) -> dict[str, Any]:
        """The content of `plan.json`."""
        steps = [{"time": time.isoformat()} | step for time, step in self.series.to_dict("index").items()]
        return self._head | self._planned.figures | {"next_state": self.next_state, "schedule": steps}

    def chart(self, name: str = "operation") -> Any:
        """One of the page's charts as a plotly figure."""
        return self._draw(name)

    def save(self, folder: Place, *, report: bool = True) -> list[Path]:
        """Write the files that `heatshift plan` does, and return their paths."""
        from heatshift.report.plan.page import plan_report

        check_outputs(Path(folder), ())
        files: Files = {"plan.csv": csv_text(self.series), "plan.json": json_text(self.summary)}
        files |= {"next_state.json": json_text(self.next_state), "bids.csv": csv_text(self.bids)}
        if self._scenario.reserves or _has_offers(Path(folder) / "offers.csv"):  # an earlier plan's would mislead
            files["offers.csv"] = csv_text(self.offers) if self._scenario.reserves else None
        if report or (Path(folder) / "plan.json").is_file():  # likewise
            files["plan.html"] = plan_report(self._view()) if report else None
        return self._write(folder, files)

    def _charts(self) -> Charts:
        from heatshift.report.plan.page import plan_charts

        return plan_charts(self._view())

    def _view(self) -> "PlannedDays":
        from heatshift.report.plan.page import PlannedDays
        from heatshift.report.run.view import Run

        inputs, meters = self._planned.bidding.inputs, list(self._planned.bidding.limits)
        facts = {
            "currency": self._scenario.currency,
            "period": {"step_minutes": inputs.time.step_minutes},
            "stores": {name: {"capacity_mwh": store.nominal_mwh} for name, store in inputs.stores.items()},
            "circuits": self._scenario.circuits,
            "control": {"unmet_cost_per_mwh": inputs.unmet_cost},
        }
        run = Run(self._scenario, facts, self.series)
        return PlannedDays(run, self.summary, lambda: self.bids, lambda: self.offers, meters, self._caveats)


def _has_offers(file: Path) -> bool:
    """Whether a plan wrote this file, and not its user."""
    try:
        return file.read_bytes().startswith(",".join(COLUMNS).encode())
    except OSError:
        return False
