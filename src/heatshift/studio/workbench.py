"""One open scenario with all that the page shows of it, so that a reload loses nothing."""

import hashlib
import secrets
import threading
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

from heatshift.errors import InputError
from heatshift.scenario.io.document import Document
from heatshift.studio.changes import Change, changed
from heatshift.studio.project import OpenScenario
from heatshift.studio.reference import reference_values


class Origin(NamedTuple):
    """Where and when some work was asked for."""

    tab: str
    scenario: str  # the id of its workbench
    file: str
    time: int  # in ms since 1970


class Shown(NamedTuple):
    """A study or plan that has ended."""

    origin: Origin
    content: str  # for the page, as JSON
    downloads: dict[str, str]


class Workbench:
    def __init__(self, project: OpenScenario, scratch: Path) -> None:
        self.id, self.project, self._scratch = secrets.token_hex(8), project, scratch
        self.lock = threading.RLock()  # held while the project is changed
        self.pinned: dict[str, Any] | None = None
        self.shown: dict[str, Any] | None = None  # the values and figures of the last run
        self.studies: dict[str, Shown] = {}  # the last of each kind

    def state(self) -> dict[str, Any]:
        with self.lock:
            own: dict[str, Any] = {"id": self.id, "reference": reference_values(self.project.data)}
            own["studies"] = {kind: study.origin.time for kind, study in list(self.studies.items())}
            return {"project": self.project.state() | own, "pinned": self.pinned}

    def edit(self, changes: list[Change], gesture: str) -> None:
        with self.lock:
            data = self.project.data
            for change in changes:
                data = changed(data, change, self.project.history())
            self.project.edit(data, gesture)

    def pin(self) -> None:
        if self.shown is None or self.shown["data"] != self.project.data:
            raise InputError("This design has no result yet.", "Pin it when its figures are shown.")
        self.pinned = self.shown

    def snapshot(self) -> tuple[Document, Path]:
        """The present scenario, if all its files may be read, and a stamp that changes with it and with them."""
        with self.lock:
            document = self.project.document()
        states = [_file_state(named.path) for named in self.project.folder.files_of(document)]
        return document, self._scratch / hashlib.sha256(ascii([self.id, document.data, states]).encode()).hexdigest()


def _file_state(path: Path) -> tuple[int, int] | None:
    with suppress(OSError):
        return path.stat().st_size, path.stat().st_mtime_ns
    return None
