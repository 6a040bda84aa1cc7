"""A worker process: a scenario and then batches of designs come on standard input, and rows go to standard output."""

import os
import pickle
import queue
import signal
import threading
from contextlib import suppress
from typing import Any

from heatshift.process import tune_process
from heatshift.subprocesses import take_standard_output


def serve() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the study ends its workers
    replies = take_standard_output()
    tune_process()

    from heatshift.scenario.io.loading import load_model
    from heatshift.scenario.root import Scenario
    from heatshift.studies.designs import evaluate_all

    orders: queue.SimpleQueue[Any] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=[orders], daemon=True).start()
    with suppress(BrokenPipeError):
        scenario = load_model(Scenario, orders.get())
        while True:
            pickle.dump(evaluate_all(scenario, orders.get()), replies)
            replies.flush()


def _listen(orders: "queue.SimpleQueue[Any]") -> None:
    """Standard input closes when the study is killed, and the worker then ends in the middle of any design."""
    try:
        with os.fdopen(os.dup(0), "rb") as given:
            while True:
                orders.put(pickle.load(given))
    finally:
        os._exit(1)
