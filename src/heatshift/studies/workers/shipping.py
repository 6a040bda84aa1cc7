"""A study's input files, found and packed for a computer that cannot see them."""

import json
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Any

from heatshift.errors import InputError
from heatshift.scenario.io.document import Document, read_document
from heatshift.scenario.io.loading import load_model, source
from heatshift.scenario.paths import DOCUMENTS, beside, is_file_key
from heatshift.scenario.root import Scenario
from heatshift.studies.designs import Values
from heatshift.version import __version__


@dataclass(frozen=True)
class PackedScenario:
    """A scenario whose every path is `../N/NAME`, with the content of those files and where they came from."""

    version: str
    data: dict[str, Any]
    files: dict[str, bytes]
    origins: dict[str, str]

    def unpack(self, root: Path) -> Scenario:
        home = root / "scenario"
        home.mkdir(parents=True, exist_ok=True)
        for name, content in self.files.items():
            (root / name).parent.mkdir(exist_ok=True)
            (root / name).write_bytes(content)
        return load_model(Scenario, Document(self.data, home))


class InputFiles:
    """The files that a scenario names, those that these name in turn, and those that `alternatives` bring in."""

    def __init__(self, scenario: Scenario, alternatives: Iterable[Values] = ()) -> None:
        self._document = document = source(scenario)
        self.names: dict[Path, str] = {}
        self._rewritten: dict[Path, Any] = {}
        self._data = self._moved(document.data, "", document.folder, self._add)
        for values in alternatives:
            self._moved(values, "", document.folder, self._add)

    def bundle(self) -> PackedScenario:
        paths = {name: path for path, name in reversed(self.names.items())}
        files = {
            name: json.dumps(self._rewritten[path]).encode() if path in self._rewritten else path.read_bytes()
            for name, path in paths.items()
        }
        return PackedScenario(__version__, self._data, files, {name: str(path) for name, path in paths.items()})

    def moved(self, values: Values) -> Values:
        """A design's values, with their paths as they are in the bundle."""
        return self._moved(values, "", self._document.folder, self.names.get)

    def _moved(self, value: Any, key: str, folder: Path, name_of: Callable[[Path], str | None]) -> Any:
        if isinstance(value, Mapping):
            return {name: self._moved(item, str(name), folder, name_of) for name, item in value.items()}
        if isinstance(value, list | tuple):
            return [self._moved(item, key, folder, name_of) for item in value]
        if isinstance(value, str | PathLike) and is_file_key(key):
            with suppress(OSError, RuntimeError, ValueError):
                path = beside(folder, str(value)).absolute()
                if name := name_of(path):
                    return f"../{name}"
            return str(value)
        return value

    def _add(self, path: Path) -> str | None:
        if path not in self.names and path.is_file():
            if same := next((name for known, name in self.names.items() if known.samefile(path)), None):
                self.names[path] = same
                return same
            self.names[path] = f"{len(self.names)}/{path.name}"
            if path.suffix.lower() in DOCUMENTS:
                with suppress(InputError):  # a data file, or one whose fault the run will name
                    data = read_document(path).data
                    if (moved := self._moved(data, "", path.parent, self._add)) != data:
                        self._rewritten[path] = moved
        return self.names.get(path)
