"""Ctrl-C inside CasADi and LLVM, which swallow it or take it for a failure of their own."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from types import FrameType


@contextmanager
def passing_on_interrupts(*, at_once: bool = True) -> Iterator[None]:
    """Whatever the handler of Ctrl-C raises inside the block is raised again at its end.

    Without `at_once` it is raised only there, for short work that an exception could crash.
    """
    usual, raised = signal.getsignal(signal.SIGINT), list[BaseException]()
    if not callable(usual) or threading.current_thread() is not threading.main_thread():
        yield
        return

    def handle(number: int, frame: FrameType | None) -> None:
        try:
            usual(number, frame)
        except BaseException as interrupt:
            raised.append(interrupt)
            if at_once:
                raise

    signal.signal(signal.SIGINT, handle)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, usual)
        if raised:
            raise raised[0] from None
