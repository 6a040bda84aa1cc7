"""Access to a scenario that remembers what was worked out from it.

A `memoised` function takes a `Resolver` and hashable arguments. Whatever it learns through the resolver (parts of the
scenario, the project year, files) is recorded, and its result serves every later scenario in which those are the same.
So a sweep over a store's size reads no file and computes no COP twice. What is made of such results alone, such as a
problem's tables, is `kept_while_unchanged`. Results are shared: never change one in place.
"""

import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, is_dataclass
from functools import wraps
from pathlib import Path
from typing import Any, Concatenate, ParamSpec, TypeVar

import numpy as np

from heatshift.arrays import Array
from heatshift.caveats import Caveat, collect_warnings, pass_on
from heatshift.inputs.equality import same_values
from heatshift.scenario.base import Model

Arguments = ParamSpec("Arguments")
Value = TypeVar("Value")

_YEAR, _RUN = "<year>", "<run>"
_MEMO_BYTES = 48 * 2**20  # beyond this and beyond _MEMO_KEYS, the least recently used results are forgotten
_MEMO_KEYS = 48
_RESULTS_PER_KEY = 8


class Resolver:
    """Reads `document` (a scenario, stock or market file) for the project year `year`, or for the period as it is.

    Series models are made of other series, so they reach each other through `evaluate`. `resolver_for` in
    `series_models.py` makes a resolver that knows them all.
    """

    def __init__(self, document: Model, year: int | None, evaluate: "SeriesModel") -> None:
        self._document, self.evaluate = document, evaluate
        self._known: dict[str | Path, Any] = {_YEAR: year, _RUN: object(), "": document}
        self._reads: dict[str | Path, Any] = {}

    def get(self, key: str) -> Any:
        """The value of a dotted key; None if the document has no such part. The empty key gives the whole document."""
        self._reads[key] = value = self._look_up(key)
        return value

    @property
    def year(self) -> int | None:
        return self.get(_YEAR)

    @property
    def used_year(self) -> bool:
        """Whether anything resolved so far depends on the project year."""
        return _YEAR in self._reads

    def uses(self, path: Path) -> Path:
        """Note that a file is read, so that a change to it is seen and the result lists it."""
        if isinstance(path, Path):  # a DataFrame is a part of the scenario
            self._reads[path] = self._look_up(path)
        return path

    def calls_user_code(self) -> None:
        """Note that no other run may reuse the result, since a user's function can depend on anything."""
        self.get(_RUN)

    @property
    def files(self) -> list[Path]:
        return [read for read in self._reads if isinstance(read, Path)]

    @contextmanager
    def reading(self, document: Model) -> Iterator["Resolver"]:
        """A resolver for another document in the same project year. Its use of files and of the year counts here."""
        yield (other := Resolver(document, self._known[_YEAR], self.evaluate))
        self._reads |= {read: other._reads[read] for read in (*other.files, _YEAR) if read in other._reads}
        if _RUN in other._reads:
            self.calls_user_code()

    def _look_up(self, read: str | Path) -> Any:
        if read not in self._known:
            if isinstance(read, Path):
                self._known[read] = _file_state(read)
            else:
                part: Any = self._document
                for name in read.split("."):
                    part = getattr(part, name, None)
                self._known[read] = part
        return self._known[read]


SeriesModel = Callable[[Any, Resolver, str, str], Array]  # of the model's keys, a resolver, its dotted key and the unit


def _file_state(path: Path) -> tuple[int, int, int] | None:
    try:
        state = path.stat()
    except (OSError, ValueError):
        return None
    return state.st_size, state.st_mtime_ns, state.st_ctime_ns


@dataclass(frozen=True)
class _Memo:
    value: Any
    reads: dict[str | Path, Any]
    warnings: list[Caveat]
    size: int

    def holds_for(self, resolver: Resolver) -> bool:
        if _YEAR in self.reads and self.reads[_YEAR] != resolver._known[_YEAR]:  # the commonest difference
            return False
        return all((now := resolver._look_up(read)) is then or now == then for read, then in self.reads.items())


@dataclass
class _Memory:
    memos: OrderedDict[Hashable, list[_Memo]] = field(default_factory=OrderedDict)
    size: int = 0
    latest: dict[Hashable, tuple[Any, Any]] = field(default_factory=dict)  # by function, its arguments and result
    lock: threading.Lock = field(default_factory=threading.Lock)

    def find(self, key: Hashable, resolver: Resolver) -> _Memo | None:
        with self.lock:
            if (memos := self.memos.get(key)) is None:
                return None
            self.memos.move_to_end(key)
        return next((memo for memo in memos if memo.holds_for(resolver)), None)

    def add(self, key: Hashable, memo: _Memo) -> None:
        with self.lock:
            memos = [memo, *self.memos.pop(key, [])]
            self.memos[key], forgotten = memos[:_RESULTS_PER_KEY], memos[_RESULTS_PER_KEY:]
            self.size += memo.size - sum(old.size for old in forgotten)
            while self.size > _MEMO_BYTES and len(self.memos) > _MEMO_KEYS:
                self.size -= sum(old.size for old in self.memos.popitem(last=False)[1])


_memory = _Memory()


def memoised(
    function: Callable[Concatenate[Resolver, Arguments], Value],
) -> Callable[Concatenate[Resolver, Arguments], Value]:
    @wraps(function)
    def recall(resolver: Resolver, /, *args: Arguments.args, **kwargs: Arguments.kwargs) -> Value:
        key = (function, args, *kwargs.items())
        if (memo := _memory.find(key, resolver)) is None:
            outer, resolver._reads = resolver._reads, {}
            try:
                with collect_warnings() as warnings:
                    value = function(resolver, *args, **kwargs)
                memo = _Memo(value, resolver._reads, warnings, 4096 + _size_of(value))
            finally:
                resolver._reads = outer
            _memory.add(key, memo)
        resolver._reads.update(memo.reads)
        pass_on(memo.warnings)
        return memo.value

    return recall


def kept_while_unchanged(function: Callable[Arguments, Value]) -> Callable[Arguments, Value]:
    """The latest result serves until an argument has other values. For a function of plain data that never warns."""

    @wraps(function)
    def recall(*args: Arguments.args, **kwargs: Arguments.kwargs) -> Value:
        arguments, value = _memory.latest.pop(function, (None, None))
        if not same_values(arguments, (args, kwargs)):
            arguments, value = (args, kwargs), function(*args, **kwargs)
            if _size_of(value) > _MEMO_BYTES:
                return value
        _memory.latest[function] = arguments, value
        return value

    return recall


def _size_of(value: Any) -> int:
    if isinstance(value, np.ndarray):
        return value.nbytes
    if is_dataclass(value):
        value = vars(value)
    if isinstance(value, dict):
        value = list(value.values())
    return sum(map(_size_of, value)) if isinstance(value, list | tuple) else 0
