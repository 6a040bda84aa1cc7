"""The project folder, and which files the studio may touch: those in it, and those that the opened scenario names."""

import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import lru_cache
from itertools import count
from pathlib import Path
from typing import Any, NamedTuple

from heatshift.errors import Fault, InputError
from heatshift.scenario.io.document import Document, Keys, read_document
from heatshift.scenario.paths import beside, is_file_key

TABLES = (".csv", ".txt", ".tsv", ".dat", ".epw", ".prn", ".xlsx", ".xls", ".xlsm", ".xlsb", ".ods", ".zip", ".gz")

_MOST_LISTED = 200


class NamedFile(NamedTuple):
    """A file that a scenario names, and the way to its key."""

    keys: Keys
    path: Path
    may_name_more: bool  # it is a model's own file or a reference scenario, and no series


class Folder:
    """With a `document`, it also allows that scenario's own file, those that it names and those that they name."""

    def __init__(self, root: Path, document: Document | None = None) -> None:
        self.root = root.resolve()
        paths = [document.path, *(named.path for named in all_files(document))] if document else []
        self._granted = {real for path in paths if path and (real := _real(path))}
        self._added: set[Path] = set()

    def allows(self, path: Path) -> bool:
        real = _real(path)
        return real is not None and (real.is_relative_to(self.root) or real in self._granted)

    def checked(self, path: Path) -> Path:
        if not self.allows(path):
            raise InputError([_outside(path, "")])
        return path

    def files_of(self, document: Document) -> list[NamedFile]:
        """All that a scenario rests on, if the studio may read it."""
        files = list(all_files(document, self.allows))
        if faults := [_outside(path, ".".join(keys)) for keys, path, _ in files if not self.allows(path)]:
            raise InputError(faults)
        return files

    def listing(self, folder: Path, suffixes: tuple[str, ...]) -> list[str]:
        """The files of some kinds in a folder and those just below it."""
        found = [*sorted(folder.glob("[!.]*")), *sorted(folder.glob("[!.]*/[!.]*"))]
        own = (path for path in found if path.suffix.lower() in suffixes and self.allows(path) and path.is_file())
        return [path.relative_to(folder).as_posix() for path in own][:_MOST_LISTED]

    def add(self, folder: Path, name: str, content: bytes) -> Path:
        """Keep a file under its name, or a numbered one where another file has that."""
        plain = Path(re.sub(r'[\x00-\x1f<>:"/\\|?*~]', "_", name).strip(". ")[-120:] or "data")
        for number in count(1):
            path = folder / (plain if number == 1 else f"{plain.stem}-{number}{plain.suffix}")
            if is_free(path):
                with self.checked(path).open("xb") as file:
                    file.write(content)
                self._added.add(path)
            if self.allows(path) and holds(path, content):
                break
        return path

    def discard(self, path: Path) -> None:
        """Remove a file again, if `add` wrote it."""
        if path in self._added:
            self._added.remove(path)
            path.unlink(missing_ok=True)


def is_free(path: Path) -> bool:
    return not path.is_symlink() and not path.exists()


def holds(path: Path, content: bytes) -> bool:
    return path.is_file() and path.stat().st_size == len(content) and path.read_bytes() == content


def named_files(
    value: Any, folder: Path, keys: Keys = (), key: str = "", of_model: bool = False
) -> Iterator[NamedFile]:
    """The paths among plain values, which need not be valid."""
    if isinstance(value, dict):
        for name, item in value.items():
            yield from named_files(item, folder, (*keys, name), name, "model" in value)
    elif isinstance(value, list):
        for index, item in enumerate(value):
            yield from named_files(item, folder, (*keys, str(index)), key)
    elif isinstance(value, str) and is_file_key(key):
        yield NamedFile(keys, beside(folder, value), of_model or key.endswith("reference"))


def all_files(document: Document, opens: Callable[[Path], bool] = lambda _: True) -> Iterator[NamedFile]:
    """With the files that a market file or a reference scenario names, under the key that leads to them."""
    waiting, seen = list(named_files(document.data, document.folder)), set()
    for named in waiting:
        yield named
        place = _real(named.path), _real(named.path.parent)
        if named.may_name_more and place not in seen and opens(named.path) and (inner := inner_document(named.path)):
            seen.add(place)
            waiting += [other._replace(keys=named.keys) for other in named_files(inner.data, inner.folder)]


def inner_document(path: Path) -> Document | None:
    """A named file as keys and values; None for a table, and for one whose fault a run will name."""
    with suppress(OSError, ValueError):
        if path.is_file():
            return _read(path, path.stat().st_size, path.stat().st_mtime_ns)
    return None


@lru_cache(maxsize=64)
def _read(path: Path, *state: int) -> Document | None:
    with suppress(InputError):
        return read_document(path)
    return None


def _real(path: Path) -> Path | None:
    try:
        return path.resolve()
    except (OSError, RuntimeError, ValueError):
        return None


def _outside(path: Path, key: str) -> Fault:
    return Fault(f"{path.name} is outside the project folder.", "Drop the file on this page, which copies it in.", key)
