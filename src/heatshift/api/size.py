"""Find the cheapest design."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd

from heatshift.api.base import Place
from heatshift.api.load import ControllerFunction, Source, under_controller
from heatshift.api.run import Result
from heatshift.api.study import StudyResult, resources
from heatshift.report.outputs import Files, csv_text, json_text
from heatshift.studies import sizing
from heatshift.studies.limits import Limits
from heatshift.studies.varying import Vary

if TYPE_CHECKING:
    from heatshift.report.page import Chart


def size(
    scenario: Source,
    vary: Vary,
    *,
    limits: Limits = None,
    max_designs: int | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    checkpoint: Place | None = None,
    controller: ControllerFunction | None = None,
) -> "Sizing":
    """Find the feasible design with the lowest levelised cost, over one to twelve keys.

    Args:
        scenario: A `Scenario`, or what `load` takes.
        vary: For each key a range, as `(low, high)` or `"LOW:HIGH"`, or a catalogue, as `[a, b, c]` or `"a,b"`.
        limits: Which designs are feasible, such as `["co2_t<=2000"]`.
        max_designs: The most designs that it tries. A search that begins on a quicker model may try as many there.
        workers: How many cores it uses. Default: all.
        scheduler: The address of a Dask cluster to use instead.
        checkpoint: A file that keeps the finished rows, from which the same call resumes.
        controller: Your own function, which runs the plant in place of the scenario's strategy.

    Example:
        >>> sized = heatshift.size(demo, {"stores.tank.capacity_mwh": (0, 200)}, workers=1)
        >>> 0 < sized.best["stores.tank.capacity_mwh"] < 200
        True
    """
    return Sizing(
        sizing.size(
            under_controller(scenario, controller), vary, limits, max_designs, resources(workers, scheduler, checkpoint)
        )
    )


class Sizing(StudyResult):
    """What `size` gives. `best` has the varied keys, `result` their run, and `table` every design that was tried.

    `on_bound` names the keys whose best value is the `low` or the `high` end of their range.

    Example:
        >>> heatshift.size(demo, {"stores.tank.capacity_mwh": (500, 900)}, workers=1).on_bound
        {'stores.tank.capacity_mwh': 'low'}
    """

    def __init__(self, sized: sizing.Sized) -> None:
        super().__init__(sized.designs)
        self.best, self.on_bound, self.result = sized.best, sized.on_bound, Result(sized.outcome)
        self._sized = sized

    @property
    def summary(self) -> dict[str, Any]:
        """That of the best design."""
        return self.result.summary

    @property
    def near(self) -> pd.DataFrame:
        """The feasible designs that were tried and cost at most 1 % more than the best."""
        return self._sized.near

    def _overview(self) -> dict[str, Any]:
        near = self.near[[*self.best, "economics.lcoh_per_mwh"]].to_dict("records")
        search = {"on_bound": self.on_bound, "designs": len(self.table), "within_1_percent": near}
        return {"best": self.best, "summary": self.summary, **search, "warnings": self.warnings}

    def _answer(self) -> list[str]:
        from heatshift.report.studies.sizing import size_answer

        return size_answer(self._sized)

    def _charts(self) -> "dict[str, Chart]":
        from heatshift.report.studies.charts import size_charts

        return size_charts(self._sized)

    def _tables(self, folder: Path) -> Files:
        from heatshift.report.run.files import run_files

        own: Files = {"size.json": json_text(self._overview()), "designs.csv": csv_text(self.table)}
        files = run_files(self.result._view(), folder, report=False)
        return own | {name: content for name, content in files.items() if content is not None}

    def _report(self) -> str:
        from heatshift.report.studies.sizing import size_report

        return size_report(self._sized, self.result._view(savings=True))

    def _workbook(self) -> bytes:
        from heatshift.report.studies.sizing import size_workbook

        return size_workbook(self._sized, self.result._view())
