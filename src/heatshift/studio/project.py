"""The scenario that is being worked on: its values, their history, and the file that they are saved to."""

import json
from collections import deque
from collections.abc import Iterator
from itertools import count
from pathlib import Path
from typing import Any

from heatshift.errors import InputError
from heatshift.report.outputs import write_outputs
from heatshift.scenario.io.document import Document, parse_document, read_document
from heatshift.scenario.io.editing import edited_text, yaml_text
from heatshift.scenario.io.examples import example
from heatshift.scenario.io.values import differing_keys
from heatshift.scenario.paths import DOCUMENTS
from heatshift.studio.folder import Folder, holds, is_free, named_files
from heatshift.studio.paths import Data

_UNDO_STEPS = 500
_revisions = count(1)


class Conflict(Exception):
    """Saving would replace something that the studio has not read."""


class OpenScenario:
    def __init__(self, folder: Folder, opened: Document, *, on_disk: bool) -> None:
        assert opened.path
        self.folder, self.path, self.data = Folder(folder.root, opened), opened.path, opened.data
        self.revision = next(_revisions)
        self._opened = opened  # its comments and layout are those of every text that is saved
        self._content = self.path.read_bytes() if on_disk else None
        self._saved = opened.data if on_disk else None
        self._past: deque[Data] = deque(maxlen=_UNDO_STEPS)
        self._future: deque[Data] = deque()
        self._gesture = ""

    @classmethod
    def from_file(cls, folder: Folder, path: Path) -> "OpenScenario":
        return cls(folder, read_document(path), on_disk=True)

    @classmethod
    def from_example(cls, folder: Folder, name: str) -> "OpenScenario":
        """Its data files are copied to the project folder, or to a new one in it where their names are taken."""
        chosen = example(name)
        files, home = chosen.files(), folder.root
        text = files.pop(chosen.file.name).decode()
        if not is_free(home / chosen.file.name) or not all(_fits(home / own, files[own]) for own in files):
            home = next(path for number in count(1) if is_free(path := home / f"{chosen.name}-{number}"))
            home.mkdir()
        for own, content in files.items():
            folder.add(home, own, content)
        return cls(folder, parse_document(text, home / chosen.file.name), on_disk=False)

    @property
    def saved(self) -> bool:
        return self.data == self._saved

    def state(self) -> dict[str, Any]:
        return {
            "file": self.path.name,
            "place": str(self.path.absolute()),
            "in_folder": self._in_folder(),
            "data": self.data,
            "revision": self.revision,
            "saved": self.saved,
            "can_undo": bool(self._past),
            "can_redo": bool(self._future),
        }

    def document(self) -> Document:
        """The present values. They are those of a file, whose checksum a report gives, only while it holds them."""
        if self.saved and self._is_as_read():
            return Document(self.data, self.path.parent, self.path)
        return Document(self.data, self.path.parent, changed=frozenset(differing_keys(self._opened.data, self.data)))

    def text(self, data: Data | None = None, path: Path | None = None) -> str:
        """In the format that the file's ending says."""
        data, path = self.data if data is None else data, path or self.path
        if path.suffix.lower() == ".json":
            return json.dumps(data, indent=2, ensure_ascii=False) + "\n"
        was_json = self._opened.path and self._opened.path.suffix.lower() == ".json"
        return yaml_text(data) if was_json else edited_text(self._opened, data)

    def history(self) -> Iterator[Data]:
        """The values that undoing leads to, the latest first."""
        return reversed(self._past)

    def discard(self, path: Path) -> None:
        """Remove a file that was brought in, unless the scenario names it or an undo or redo would."""
        states = (*self._past, self.data, *self._future)
        if all(named.path != path for data in states for named in named_files(data, self.path.parent)):
            self.folder.discard(path)

    def edit(self, data: Data, gesture: str = "") -> None:
        """Edits of one `gesture`, such as the drag of a slider, are undone together."""
        if data == self.data:
            return
        if not gesture or gesture != self._gesture:
            self._past.append(self.data)
        self._future.clear()
        self._move_to(data, gesture)

    def undo(self) -> None:
        self._step(self._past, self._future)

    def redo(self) -> None:
        self._step(self._future, self._past)

    def save(self, name: str = "", *, overwrite: bool = False) -> None:
        """Write to the scenario's file, or to one of another `name` beside it."""
        path = self.folder.checked(self._named(name) if name else self.path)
        self.folder.files_of(self.document())
        if not overwrite and path.exists():
            if path != self.path or self._content is None:
                raise Conflict(f"There is a file called {path.name} already.")
            if not self._is_as_read():
                raise Conflict(f"{path.name} was changed on disk after it was opened here.")
        content = self.text(path=path).replace("\n", "\r\n" if b"\r\n" in (self._content or b"") else "\n").encode()
        write_outputs(path.resolve().parent, {path.resolve().name: content})
        self.path, self._content, self._saved = path, content, self.data

    def _named(self, name: str) -> Path:
        if any(mark in name for mark in "/\\:\0") or name.startswith("."):
            raise InputError(f"{name} is not a plain file name.", "The scenario is saved in its own folder.")
        return self.path.with_name(name if name.lower().endswith(DOCUMENTS) else f"{name}.yaml")

    def _in_folder(self) -> str:
        """The way to the file from the project folder."""
        home, root = self.path.parent.resolve(), self.folder.root
        return (home.relative_to(root) / self.path.name).as_posix() if home.is_relative_to(root) else self.path.name

    def _is_as_read(self) -> bool:
        return self._content is not None and holds(self.path, self._content)

    def _step(self, origin: deque[Data], target: deque[Data]) -> None:
        if origin:
            target.append(self.data)
            self._move_to(origin.pop())

    def _move_to(self, data: Data, gesture: str = "") -> None:
        self.data, self._gesture, self.revision = data, gesture, next(_revisions)


def _fits(path: Path, content: bytes) -> bool:
    return is_free(path) or (not path.is_symlink() and holds(path, content))
