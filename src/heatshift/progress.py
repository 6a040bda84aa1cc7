"""Let long work say how far it is, to whoever is watching."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

Watcher = Callable[[int, int], None]

_watcher: ContextVar[Watcher | None] = ContextVar("watcher", default=None)


def report_progress(done: int, total: int) -> None:
    if (watcher := _watcher.get()) is not None:
        watcher(done, total)


@contextmanager
def watching(watcher: Watcher | None) -> Iterator[None]:
    """Pass the block's progress to `watcher`, which may raise to cancel the work. None hides it."""
    token = _watcher.set(watcher)
    try:
        yield
    finally:
        _watcher.reset(token)


@contextmanager
def part_of_whole(done: int, total: int) -> Iterator[None]:
    """Report `done` of `total` in place of the block's own progress, and as often, so that it can be cancelled."""
    watcher = _watcher.get()
    report_progress(done, total)
    with watching(watcher and (lambda *_: watcher(done, total))):
        yield


def _print_compiling(done: int, total: int) -> None:
    """One line that is written over on a terminal, and else a line for each part."""
    if sys.stderr is not None:
        end = "\r" if done < total and sys.stderr.isatty() else "\n"
        print(f"{COMPILING}: {done} of {total} parts", end=end, file=sys.stderr, flush=True)


COMPILING = "Compiling for this computer (later runs use the cache)"
_compile_watcher: ContextVar[Watcher | None] = ContextVar("compile_watcher", default=_print_compiling)
_compiled = [0, 0]  # the parts that this process has finished, and begun


@contextmanager
def watching_compiler(watcher: Watcher | None) -> Iterator[None]:
    """Pass the progress of any compiling in the block to `watcher`, in place of standard error."""
    token = _compile_watcher.set(watcher)
    try:
        yield
    finally:
        _compile_watcher.reset(token)


@contextmanager
def compiling(parts: int) -> Iterator[Callable[[], None]]:
    """Say that the block compiles so many parts. What it gives counts one as done, from any thread."""
    watcher = _compile_watcher.get() if parts else None
    goal = _compiled[1] = _compiled[1] + (parts if watcher else 0)

    def reach(done: int) -> None:
        if watcher:
            _compiled[0] = done
            watcher(*_compiled)

    reach(goal - parts)
    with watching_compiler(None):
        yield lambda: reach(_compiled[0] + 1)
    if _compiled[0] < goal:
        reach(goal)
