"""What `sweep`, `size` and `sensitivity` share."""

from abc import abstractmethod
from html import escape
from pathlib import Path
from typing import Any

import pandas as pd

from heatshift.api.base import Place, ReportedResult
from heatshift.caveats import sentences, warn
from heatshift.progress import watching
from heatshift.report.outputs import Files
from heatshift.scenario.io.saving import input_files
from heatshift.scenario.root import Scenario
from heatshift.studies.design_table import Designs
from heatshift.studies.runner import Resources
from heatshift.studies.sensitivity import Risk

_REPORT, _WORKBOOK = "report.html", "results.xlsx"


def resources(workers: int | None, scheduler: str | None, checkpoint: Place | None) -> Resources:
    return Resources(workers, scheduler, None if checkpoint is None else Path(checkpoint))


class StudyResult(ReportedResult):
    """What the results of all studies can do."""

    def __init__(self, done: Designs | Risk) -> None:
        super().__init__(done.caveats, [*input_files(done.scenario), *done.inputs])
        self.scenario: Scenario = done.scenario
        self.table: pd.DataFrame = done.table
        self.warnings = sentences(done.caveats)
        self._resumed = done.resumed

    def chart(self, name: str | None = None) -> Any:
        """One of the report's charts as a plotly figure; by default the first."""
        return self._draw(name)

    def _files(self, folder: Path, *, report: bool, xlsx: bool) -> Files:
        with watching(None):
            files = self._tables(folder)
            again = (folder / next(iter(files))).is_file()
            files |= {_REPORT: self._report()} if report else {_REPORT: None} if again else {}
            files |= {_WORKBOOK: self._workbook()} if xlsx else {}
        if again and not xlsx and (folder / _WORKBOOK).is_file():
            wording = "{file} is from an earlier study. Use --xlsx to write it again."
            warn("stale_study_workbook", wording, file=str(folder / _WORKBOOK))
        return files

    def _repr_html_(self) -> str:
        paragraphs = [" ".join(self._answer()), *(f"Warning: {warning}" for warning in self.warnings)]
        return f"<h3>{escape(self.scenario.name)}</h3>" + "".join(f"<p>{escape(text)}</p>" for text in paragraphs)

    def __repr__(self) -> str:
        return f"<{type(self).__name__} {self.scenario.name!r}: {self._answer()[0]}>"

    @abstractmethod
    def _answer(self) -> list[str]: ...

    @abstractmethod
    def _tables(self, folder: Path) -> Files: ...

    @abstractmethod
    def _report(self) -> str: ...

    @abstractmethod
    def _workbook(self) -> bytes: ...
