"""A process that does one call at a time, and can be stopped in the middle of any solver."""

import math
import multiprocessing
import signal
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from heatshift.caveats import collect_warnings
from heatshift.errors import InputError
from heatshift.process import tune_process
from heatshift.progress import watching

_PATIENCE = 3.0  # seconds for which a call that is out of date may go on, since a new process takes as long
_GRACE = 1.0  # seconds in which work that reports progress can stop by itself
_TICK = 0.05


class Cancelled(BaseException):
    """The call was cancelled, or a newer one took its place. Work that catches its own errors lets this through."""


class Worker:
    """A new call takes the place of all earlier ones."""

    def __init__(self) -> None:
        self.progress: tuple[int, int] | None = None  # None while there is no call; a total of 0 is unknown
        self._turn = threading.Lock()
        self._wanted: object = None
        self._process: Any = None
        self._pipe: Any = None
        self._stop: Any = None
        self._closed = False

    def start(self) -> None:
        """Have the process ready before it is needed."""
        if self._process is None:
            context = multiprocessing.get_context("spawn")
            (self._pipe, far_end), self._stop = context.Pipe(), context.RawValue("b", 0)
            self._process = context.Process(target=_serve, args=(far_end, self._stop), daemon=True)
            self._process.start()
            far_end.close()

    def call(self, function: Callable[..., Any], *arguments: Any) -> Any:
        self._wanted = ticket = object()
        with self._turn:
            if self._wanted is not ticket or self._closed:
                raise Cancelled
            self.start()
            self._stop.value, self.progress = 0, (0, 0)
            try:
                self._pipe.send((function, arguments))
                return self._answer(ticket)
            except (EOFError, OSError):
                self._end()
                raise RuntimeError("The calculation ended without an answer. Memory may have run out.") from None
            finally:
                self.progress = None

    def cancel(self) -> None:
        self._wanted = None

    def close(self) -> None:
        self._closed = True
        self.cancel()
        with self._turn:
            self._end()

    def _answer(self, ticket: object) -> Any:
        began = asked = math.inf
        while True:
            if self._pipe.poll(_TICK):
                kind, value = self._pipe.recv()
                if kind == "answer":
                    return value
                if kind == "error":
                    raise value
                self.progress, began = value, min(began, time.monotonic())
            if self._wanted is not ticket:
                self._stop.value, asked = 1, min(asked, time.monotonic())
                if time.monotonic() > max(asked + _GRACE, began + _PATIENCE if self._wanted else 0):
                    self._end()
                    raise Cancelled

    def _end(self) -> None:
        if self._process is not None:
            self._process.kill()
            self._process.join()
            self._pipe.close()
            self._process = None


def _serve(pipe: Any, stop: Any) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C is for the server, which ends this process
    tune_process()
    import heatshift.studio.answers  # noqa: F401  # now, while no call waits for it

    with suppress(EOFError, OSError):
        while True:
            function, arguments = pipe.recv()
            pipe.send(("progress", (0, 0)))
            pipe.send(_outcome(function, arguments, _reporter(pipe, stop)))


def _reporter(pipe: Any, stop: Any) -> Callable[[int, int], None]:
    last = time.monotonic()

    def report(done: int, total: int) -> None:
        nonlocal last
        if stop.value:
            raise Cancelled
        if time.monotonic() > last + 2 * _TICK:
            last = time.monotonic()
            pipe.send(("progress", (done, total)))

    return report


def _outcome(function: Callable[..., Any], arguments: Any, report: Callable[[int, int], None]) -> tuple[str, Any]:
    try:
        with watching(report), collect_warnings():  # those that matter are part of each result
            return "answer", function(*arguments)
    except (InputError, Cancelled) as error:
        return "error", error
    except Exception as error:
        return "error", RuntimeError(f"{type(error).__name__}: {error}")
