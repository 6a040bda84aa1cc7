"""The studio's open scenarios and its workers. Each tab of the browser names the scenario that it shows."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from heatshift.errors import InputError
from heatshift.studio.folder import Folder
from heatshift.studio.project import OpenScenario
from heatshift.studio.workbench import Origin, Workbench
from heatshift.studio.worker import Worker


class Session:
    def __init__(self, folder: Folder, project: OpenScenario | None = None) -> None:
        self.folder = folder
        self.live, self.background = Worker(), Worker()  # so that sliders answer while a study runs
        self.task = ""  # what the background is busy with
        self.origin: Origin | None = None  # of that task
        self.reading = threading.Lock()  # held while the server itself reads data files
        self.workbenches: dict[str, Workbench] = {}
        self._starting = threading.Lock()
        self._scratch = TemporaryDirectory(prefix="heatshift-", ignore_cleanup_errors=True)
        if project:
            self.open(project)

    def open(self, project: OpenScenario) -> Workbench:
        workbench = Workbench(project, Path(self._scratch.name))
        self.workbenches[workbench.id] = workbench
        return workbench

    def workbench(self, id: str = "") -> Workbench:
        """Without an `id`, the one that was opened last."""
        if (id := id or next(reversed(self.workbenches), "")) not in self.workbenches:
            raise InputError("No scenario is open.", "Reload the page.")
        return self.workbenches[id]

    @contextmanager
    def in_background(self, task: str, origin: Origin) -> Iterator[Worker]:
        with self._starting:
            if self.task:
                raise InputError("Other work is still running.", "Wait for it, or cancel it.")
            self.task, self.origin = task, origin
        try:
            yield self.background
        finally:
            self.task = ""

    def close(self) -> None:
        self.live.close()
        self.background.close()
        self._scratch.cleanup()
