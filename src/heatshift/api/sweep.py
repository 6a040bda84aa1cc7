"""Run every combination of some values."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd

from heatshift.api.base import Place
from heatshift.api.load import ControllerFunction, Source, under_controller
from heatshift.api.study import StudyResult, resources
from heatshift.report.outputs import Files, csv_text
from heatshift.studies import sweep as sweeping
from heatshift.studies.limits import Limits
from heatshift.studies.varying import Vary

if TYPE_CHECKING:
    from heatshift.report.page import Chart


def sweep(
    scenario: Source,
    vary: Vary,
    *,
    limits: Limits = None,
    workers: int | None = None,
    scheduler: str | None = None,
    checkpoint: Place | None = None,
    controller: ControllerFunction | None = None,
) -> "Sweep":
    """Run every combination of some values.

    Args:
        scenario: A `Scenario`, or what `load` takes.
        vary: `{KEY: [a, b, c]}`, `{KEY: "LOW:HIGH:COUNT"}` or `{KEY: {name: value}}`, in each key's unit.
        limits: Which designs are feasible, such as `["co2_t<=2000"]`.
        workers: How many cores it uses. Default: all.
        scheduler: The address of a Dask cluster to use instead.
        checkpoint: A file that keeps the finished rows, from which the same call resumes.
        controller: Your own function, which runs the plant in place of the scenario's strategy.

    Example:
        >>> len(heatshift.sweep(demo, {"stores.tank.capacity_mwh": [20, 40, 60]}, workers=1).table)
        3
    """
    return Sweep(
        sweeping.sweep(under_controller(scenario, controller), vary, limits, resources(workers, scheduler, checkpoint))
    )


class Sweep(StudyResult):
    """What `sweep` gives. `table` is the content of `sweep.csv`, a row for each design.

    Example:
        >>> heatshift.sweep(demo, {"stores.tank.capacity_mwh": [40, 4000]}, workers=1).best
        {'stores.tank.capacity_mwh': 40}
    """

    def __init__(self, designs: sweeping.Designs) -> None:
        super().__init__(designs)
        self._designs = designs

    @property
    def best(self) -> dict[str, Any] | None:
        """The varied keys of the cheapest feasible design."""
        ranked = self._designs.ranked
        return self._designs.labels(ranked.index[0]) if len(ranked) else None

    @property
    def front(self) -> pd.DataFrame:
        """The feasible designs that no other beats in both cost and CO2."""
        return self._designs.front

    def _overview(self) -> dict[str, Any]:
        counts = {"feasible": len(self._designs.ranked), "failed": int((self.table["error"] != "").sum())}
        return {"designs": len(self.table), **counts, "best": self.best, "warnings": self.warnings}

    def _answer(self) -> list[str]:
        from heatshift.report.studies.sweep import sweep_answer

        return sweep_answer(self._designs)

    def _charts(self) -> "dict[str, Chart]":
        from heatshift.report.studies.charts import sweep_charts

        return sweep_charts(self._designs)

    def _tables(self, folder: Path) -> Files:
        return {"sweep.csv": csv_text(self.table)}

    def _report(self) -> str:
        from heatshift.report.studies.sweep import sweep_report

        return sweep_report(self._designs)

    def _workbook(self) -> bytes:
        from heatshift.report.studies.sweep import sweep_workbook

        return sweep_workbook(self._designs)
