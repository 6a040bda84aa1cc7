"""The latest results, so that another view, a reload, an undo or a download repeats no slow run.

A stamp is a path in the session's own temporary folder, whose name differs whenever the scenario or one of its data
files does. A slow result is written there, where the other worker and any later one find it.
"""

import os
import pickle
import time
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from heatshift.api.run import Result
from heatshift.progress import watching_compiler
from heatshift.project.run import run_scenario
from heatshift.scenario.io.document import Document
from heatshift.scenario.io.loading import load_model, source
from heatshift.scenario.root import Scenario

_KEPT = 3
_SLOW_SECONDS = 1.0


class TimedResult(NamedTuple):
    result: Result
    seconds: float  # of the run, without compiling


_results: dict[Path, TimedResult] = {}


def loaded(document: Document) -> Scenario:
    os.chdir(document.folder)  # an unsaved scenario's inputs are named from the working folder
    return load_model(Scenario, document)


def result_of(document: Document, stamp: Path) -> TimedResult:
    known = _results.pop(stamp) if stamp in _results else _read(stamp)
    result, seconds = known or _run(document, stamp)
    os.chdir(document.folder)
    if source(result.scenario).path != document.path:  # saving changes only the file that a report names
        result = Result(replace(result._outcome, scenario=loaded(document)))
    _results[stamp] = TimedResult(result, seconds)
    for oldest in list(_results)[:-_KEPT]:
        del _results[oldest]
    return _results[stamp]


def _run(document: Document, stamp: Path) -> TimedResult:
    times = [time.monotonic()]
    with watching_compiler(lambda *_: times.append(time.monotonic())):
        outcome = run_scenario(loaded(document))
    compiling = times[-1] - times[1] if times[1:] else 0.0
    timed = TimedResult(Result(outcome), time.monotonic() - times[0] - compiling)
    if timed.seconds >= _SLOW_SECONDS:
        with suppress(OSError):  # it is then run again
            (part := stamp.with_suffix(f".{os.getpid()}")).write_bytes(pickle.dumps(timed))
            part.replace(stamp.with_suffix(".result"))
            for oldest in sorted(stamp.parent.glob("*.result"), key=os.path.getmtime)[:-_KEPT]:
                oldest.unlink()
    return timed


def _read(stamp: Path) -> TimedResult | None:
    with suppress(OSError):
        return pickle.loads(stamp.with_suffix(".result").read_bytes())
    return None
