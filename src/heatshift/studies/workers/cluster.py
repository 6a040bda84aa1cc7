"""Designs on a Dask cluster, whose workers need none of this computer's files."""

import logging
import shutil
import threading
import time
import uuid
import warnings
from collections import deque
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from heatshift.errors import InputError
from heatshift.scenario.root import Scenario
from heatshift.studies.designs import FAULT, Row, Values, compact, evaluate_all, failed
from heatshift.studies.row_caveats import with_texts
from heatshift.studies.workers.batches import batch_size, with_alike
from heatshift.studies.workers.local import Done
from heatshift.studies.workers.shipping import InputFiles, PackedScenario
from heatshift.version import __version__

_CONNECT_SECONDS = 5
_FIRST_WORKER_SECONDS = 15
_LOST_WORKERS_SECONDS = 120
_BATCH_SECONDS = 0.5
_DIED = f"{FAULT}, or a lack of memory: every worker that took the design died."

# On a worker: the scenario of each study that it serves, with the folder of its files.
_unpacked: dict[str, tuple[Scenario, Path]] = {}
_unpacking = threading.Lock()


class ClusterPool:
    """The inputs are one task, on which every batch depends. Dask copies its result once to each worker."""

    def __init__(self, scenario: Scenario, files: InputFiles, address: str) -> None:
        self._scenario, self._files, self._address, self._study = scenario, files, address, uuid.uuid4().hex
        self._client = _connect(address)
        self._seconds: float | None = None
        self._staffed = time.monotonic() - _LOST_WORKERS_SECONDS + _FIRST_WORKER_SECONDS
        self._running: dict[Any, range] = {}  # each future with its designs' places
        self.width = 1
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Sending large graph")
            self._inputs = self._client.submit(_keep, files.bundle(), key=f"heatshift-inputs-{self._study}")

    def run(self, designs: Sequence[Values]) -> Iterator[Done]:
        waiting, counted = deque([range(len(designs))]), -1.0
        running, changed = self._running, threading.Event()
        blamed, alone = deque[range](), False  # Dask blames all that was queued on a dead worker, so each runs alone
        while waiting or running or blamed:
            if not (waiting or running):
                waiting.append(blamed.popleft())
                alone = True
            if time.monotonic() > counted + 1:
                counted = self._count_workers()
            while waiting and len(running) < 2 * self.width:
                places = waiting.popleft()
                size = batch_size(self._seconds, len(places), self.width, _BATCH_SECONDS)
                size = with_alike(self._scenario, designs, places, size)
                waiting.extendleft([places[size:]] if places[size:] else [])
                batch = [self._files.moved(designs[place]) for place in places[:size]]
                future = self._client.submit(_serve, self._study, self._inputs, batch, pure=False)
                future.add_done_callback(lambda _: changed.set())
                running[future] = places[:size]
            changed.wait(0.5)
            changed.clear()
            ended = [future for future in running if future.done()]
            done: Done = []
            for future in ended:
                places = running.pop(future)
                if (rows := self._rows(future)) is not None:
                    done += zip(places, map(compact, rows), strict=True)
                elif len(places) > 1:
                    waiting.extend(range(place, place + 1) for place in places)
                elif alone:
                    done.append((places[0], failed(_DIED)))
                else:
                    blamed.append(places)
            yield done

    def _rows(self, future: Any) -> list[Row] | None:
        """None if the workers that held the batch died."""
        from distributed import KilledWorker

        try:
            rows = future.result(timeout=_LOST_WORKERS_SECONDS)
        except KilledWorker:
            return None
        except ImportError as error:
            raise InputError(f"A worker cannot run the study: {error}.", "Install heatshift on every worker.") from None
        except InputError:
            raise
        except Exception as error:
            raise self._lost(error) from None
        self._seconds = min((row.seconds for row in rows if row.seconds), default=self._seconds)
        return rows

    def _count_workers(self) -> float:
        try:
            threads, now = sum(self._client.nthreads().values()), time.monotonic()
        except Exception as error:
            raise self._lost(error) from None
        if threads:
            self.width, self._staffed = threads, now
        elif now > self._staffed + _LOST_WORKERS_SECONDS:
            remedy = f"Start one with: dask worker {self._address}"
            raise InputError(f"The scheduler at {self._address} has no workers.", remedy)
        return now

    def _lost(self, error: Exception) -> InputError:
        cause = f"The cluster at {self._address} has failed ({type(error).__name__})."
        return InputError(cause, "Read its log, start it again, and repeat the command: finished designs are kept.")

    def close(self) -> None:
        self._running.clear()  # Dask drops a batch whose future is gone
        with suppress(Exception):
            self._client.run(_forget, self._study, on_error="ignore", callback_timeout=_CONNECT_SECONDS)
        with suppress(Exception):
            self._client.close(timeout=_CONNECT_SECONDS)


def _connect(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise InputError("A scheduler needs Dask.", 'Install it with: pip install "heatshift[cluster]"') from None
    remedy = "Give the address that `dask scheduler` printed, such as tcp://127.0.0.1:8786."
    if not address.strip():
        raise InputError("The scheduler's address is empty.", remedy)
    logging.getLogger("distributed.client").setLevel(logging.CRITICAL)
    clients: list[Any] = []

    def connect() -> None:
        with suppress(Exception):
            clients.append(Client(address, timeout=_CONNECT_SECONDS, set_as_default=False))

    # Dask's own timeout does not cover a port that accepts the connection and then says nothing.
    attempt = threading.Thread(target=connect, daemon=True)
    attempt.start()
    attempt.join(1.5 * _CONNECT_SECONDS)
    if not clients:
        raise InputError(f"No scheduler answers at {address}.", remedy)
    return clients[0]


def _keep(bundle: PackedScenario) -> PackedScenario:
    return bundle


def _serve(study: str, bundle: PackedScenario, designs: list[Values]) -> list[Row]:
    from distributed import get_worker

    if bundle.version != __version__:
        cause = f"A worker has heatshift {__version__}, and this computer has {bundle.version}."
        raise InputError(cause, "Install the same version on all of them.")
    with _unpacking:
        if study not in _unpacked:
            root = Path(get_worker().local_directory, f"heatshift-{study}").absolute()
            _unpacked[study] = bundle.unpack(root), root
        scenario, root = _unpacked[study]
    return [_with_own_paths(row, bundle, root) for row in evaluate_all(scenario, designs)]


def _with_own_paths(row: Row, bundle: PackedScenario, root: Path) -> Row:
    """Messages name the user's files, not the worker's copies."""

    def restored(text: str) -> str:
        for name, origin in bundle.origins.items() if root.name in text else ():
            copy = Path(name)
            text = text.replace(str(root / "scenario" / ".." / copy), origin).replace(str(root / copy), origin)
        return text

    return row._replace(
        caveats=tuple(with_texts(caveat, restored) for caveat in row.caveats), error=restored(row.error)
    )


def _forget(study: str) -> None:
    if (known := _unpacked.pop(study, None)) is not None:
        shutil.rmtree(known[1], ignore_errors=True)
