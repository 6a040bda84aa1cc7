"""Designs on this computer's cores.

The workers are plain programs on pipes. A pool such as loky's fails every waiting task when one worker dies, cannot
start inside the studio's daemon process, and leaves its workers running when that process is killed.
"""

import pickle
import queue
import subprocess
import threading
from collections import deque
from collections.abc import Iterator, Sequence
from contextlib import suppress

from heatshift.caveats import NOTE, warn
from heatshift.scenario.io.loading import source
from heatshift.scenario.root import Scenario
from heatshift.studies.designs import Row, Values, compact, evaluate_all
from heatshift.studies.workers.batches import batch_size, with_alike
from heatshift.studies.workers.worker import serve
from heatshift.subprocesses import start_process, usable_cores

Done = list[tuple[int, Row]]  # each row with its design's place

_BATCH_SECONDS = 0.1
_SLOW_SECONDS = 2.0  # designs that take longer are left to the workers, so that Ctrl-C and the progress bar respond
_ALONE_SECONDS = 1.5  # a shorter study would be over before a worker had started
_MANY = 1500  # designs that are worth the workers at once
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "NUMBA_NUM_THREADS"), "1")


class LocalPool:
    """This process works too, so the study never waits for a worker to start."""

    def __init__(self, scenario: Scenario, workers: int | None) -> None:
        self.width = workers or usable_cores()
        self._scenario = scenario
        self._designs: Sequence[Values] = ()
        self._waiting: deque[range] = deque()
        self._done: queue.SimpleQueue[Done | None] = queue.SimpleQueue()  # None: a worker has died
        self._changed = threading.Condition()  # guards the designs, what is waiting and the processes
        self._processes: list[subprocess.Popen[bytes]] = []
        self._seconds: float | None = None  # of the latest design
        self._deaths, self._closed = 0, False
        self._timer = threading.Timer(0 if workers else _ALONE_SECONDS, self._start_workers, [self.width - 1])
        self._timer.daemon = True
        self._timer.start()

    def run(self, designs: Sequence[Values]) -> Iterator[Done]:
        """The rows in batches, as they are finished. An empty batch says only that time has passed."""
        with self._changed:
            self._designs, self._waiting = designs, deque([range(len(designs))])
            self._changed.notify_all()
        if len(designs) >= _MANY:
            self._start_workers(self.width - 1)
        missing, slow = len(designs), 0
        while missing:
            if slow >= 2 and self.width > 1:
                self._start_workers(self.width)
            idle = slow >= 2 and self.width > 1 and not self._deaths
            if self._done.empty() and not idle and (places := self._take()):
                done = list(zip(places, evaluate_all(self._scenario, (designs[i] for i in places)), strict=True))
            else:
                done = self._collect()
            for _, row in done[-1:]:
                self._seconds = row.seconds or self._seconds
                slow = slow + 1 if row.seconds * len(done) > _SLOW_SECONDS else slow if idle else 0
            missing -= len(done)
            yield done

    def close(self) -> None:
        self._timer.cancel()
        with self._changed:
            self._closed = True
            self._changed.notify_all()
        for process in self._processes:
            process.kill()
        for process in self._processes:
            process.wait()

    def _collect(self) -> Done:
        try:
            done = self._done.get(timeout=0.2)
        except queue.Empty:
            return []
        if done is None:
            self._deaths += 1
            wording = "A worker process ended early, perhaps for lack of memory. The others took over its designs."
            warn("worker_died", wording, severity=NOTE)
        return done or []

    def _take(self) -> range:
        with self._changed:
            if not self._waiting:
                return range(0)
            places = self._waiting.popleft()
            size = batch_size(self._seconds, len(places), 1 + len(self._processes), _BATCH_SECONDS)
            size = with_alike(self._scenario, self._designs, places, size)
            if places[size:]:
                self._waiting.appendleft(places[size:])
            return places[:size]

    def _start_workers(self, count: int) -> None:
        with self._changed:
            while len(self._processes) < count and not (self._closed or self._deaths):
                try:
                    process = start_process(serve, _ONE_THREAD)
                except OSError:
                    self._done.put(None)
                    return
                self._processes.append(process)
                threading.Thread(target=self._feed, args=[process], daemon=True).start()

    def _feed(self, process: "subprocess.Popen[bytes]") -> None:
        assert process.stdin and process.stdout
        places = range(0)
        with suppress(Exception), process.stdout, process.stdin:
            pickle.dump(source(self._scenario), process.stdin)
            _ask(process, [])
            if self._seconds and self._seconds < _SLOW_SECONDS:  # its first design reads files: keep nobody waiting
                _ask(process, [self._designs[0]])
            while True:
                with self._changed:
                    self._changed.wait_for(lambda: self._waiting or self._closed)
                    if self._closed:
                        return
                    places = self._take()
                    batch = [self._designs[place] for place in places]
                self._done.put(list(zip(places, map(compact, _ask(process, batch)), strict=True)))
                places = range(0)
        with self._changed:
            self._done.put(None)
            self._waiting.extend([places] if places else [])
            self._changed.notify_all()


def _ask(process: "subprocess.Popen[bytes]", designs: list[Values]) -> list[Row]:
    assert process.stdin and process.stdout
    pickle.dump(designs, process.stdin)
    process.stdin.flush()
    return pickle.load(process.stdout)
