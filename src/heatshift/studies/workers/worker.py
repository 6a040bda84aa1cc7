"""A worker process: a scenario and then batches of designs come on standard input, and rows go to standard output."""

import pickle
import signal
import sys
from contextlib import suppress

from heatshift.process import tune_process
from heatshift.subprocesses import take_standard_output


def serve() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the study ends its workers
    replies = take_standard_output()
    tune_process()

    from heatshift.scenario.io.loading import load_model
    from heatshift.scenario.root import Scenario
    from heatshift.studies.designs import evaluate_all

    with suppress(EOFError, BrokenPipeError):
        scenario = load_model(Scenario, pickle.load(sys.stdin.buffer))
        while True:
            pickle.dump(evaluate_all(scenario, pickle.load(sys.stdin.buffer)), replies)
            replies.flush()
