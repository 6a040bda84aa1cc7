"""Let long work say how far it is, to whoever is watching."""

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
