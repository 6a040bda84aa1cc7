"""A long search of HiGHS in a process of its own, since HiGHS can overrun its time limit by minutes."""

import os
import pickle
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from heatshift.progress import report_progress
from heatshift.subprocesses import start_process, take_standard_output

_PATIENCE_SECONDS = 1.0  # beyond the limit, for HiGHS to stop by itself


def supervised(work: Callable[..., None], arguments: tuple[Any, ...], seconds: float) -> Any:
    """The last thing that `work(tell, *arguments)` tells within the time, or None."""
    told: list[Any] = [None]
    began, process = time.monotonic(), start_process(serve)

    def listen(sending: Any, receiving: Any) -> None:
        with suppress(OSError, EOFError, ValueError, pickle.UnpicklingError):
            pickle.dump((work, arguments), sending)
            sending.flush()
            while True:
                told[0] = pickle.load(receiving)

    listener = threading.Thread(target=listen, args=(process.stdin, process.stdout), daemon=True)
    listener.start()
    try:
        while listener.is_alive() and (spent := time.monotonic() - began) < seconds + _PATIENCE_SECONDS:
            report_progress(int(min(spent, seconds)), int(seconds) + 1)
            listener.join(0.2)
    finally:
        process.kill()
        listener.join()
        with suppress(OSError), process:
            pass
    return told[0]


def serve() -> None:
    replies = take_standard_output()
    work, arguments = pickle.load(sys.stdin.buffer)
    threading.Thread(target=lambda: (os.read(0, 1), os._exit(0)), daemon=True).start()  # ends with its parent

    def tell(news: Any) -> None:
        pickle.dump(news, replies)
        replies.flush()

    work(tell, *arguments)
    os._exit(0)
