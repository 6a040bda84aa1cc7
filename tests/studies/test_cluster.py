import socket
import subprocess
import sys
from concurrent.futures import Future
from contextlib import contextmanager
from types import SimpleNamespace

import pandas as pd
import pytest

import heatshift
from heatshift import InputError, sweep
from heatshift.progress import watching
from heatshift.studies.designs import failed
from tests.cases import pump, site, tank, timed

distributed = pytest.importorskip("distributed")

from heatshift.studies.workers import cluster  # noqa: E402

VARY = {
    "grid.price_per_mwh.file": "cheap.csv,dear.csv,absent.csv",
    "units.pump.capacity_mw": "0:8:9",
    "stores.tank.capacity_mwh": "0:40:5",
}


@pytest.fixture
def scheduler():
    options = {"host": "127.0.0.1", "scheduler_port": 0, "dashboard_address": "127.0.0.1:0", "processes": False}
    with distributed.LocalCluster(n_workers=0, protocol="tcp://", **options) as own:
        yield own.scheduler_address


@contextmanager
def workers(scheduler, folder, count):
    folder.mkdir()
    command = [sys.executable, "-m", "dask", "worker", scheduler, "--host", "127.0.0.1", "--nthreads", "1"]
    command += ["--no-nanny", "--no-dashboard", "--dashboard-address", "127.0.0.1:0", "--local-directory", str(folder)]
    processes = [subprocess.Popen(command, cwd=folder, stderr=subprocess.DEVNULL) for _ in range(count)]
    try:
        with distributed.Client(scheduler, set_as_default=False) as client:
            client.wait_for_workers(count, timeout=120)
        yield processes
    finally:
        for process in processes:
            process.kill()
            process.wait()


def test_the_rows_are_those_of_a_local_run_though_a_worker_dies_and_none_sees_the_files(on_disk, tmp_path, scheduler):
    local, killed_at = sweep(on_disk, VARY, workers=1).table, []

    def watcher(done, total):
        if done == 0:
            for file in [*tmp_path.glob("*.csv"), *tmp_path.glob("data/*")]:
                file.unlink()
        elif done > 20 and not killed_at:
            processes[0].kill()
            killed_at.append(done)

    with workers(scheduler, tmp_path / "elsewhere", 2) as processes, watching(watcher):
        remote = sweep(on_disk, VARY, scheduler=scheduler).table
    assert killed_at[0] < len(local) and remote["feasible"].sum() == 90
    assert remote["error"][90:].str.contains("absent.csv").all()
    pd.testing.assert_frame_equal(remote[:90], local[:90], check_exact=True)


def test_a_scheduler_that_does_not_answer(week, monkeypatch):
    monkeypatch.setattr(cluster, "_CONNECT_SECONDS", 0.3)
    with socket.create_server(("127.0.0.1", 0)) as silent, pytest.raises(InputError, match="No scheduler answers"):
        sweep(week, "units.pump.cop=2,3", scheduler=f"127.0.0.1:{silent.getsockname()[1]}")


def test_a_scheduler_without_workers(week, scheduler, monkeypatch):
    monkeypatch.setattr(cluster, "_FIRST_WORKER_SECONDS", 0)
    with pytest.raises(InputError, match="no workers"):
        sweep(week, "units.pump.cop=2,3", scheduler=scheduler)


def test_only_a_design_that_kills_its_worker_when_it_runs_alone_has_failed(monkeypatch):
    class OneFragileWorker:
        """It dies of design 2, and all that is queued on it is blamed."""

        def __init__(self):
            self.queued = []

        def nthreads(self):
            return {"worker": 2}

        def submit(self, function, *arguments, **options):
            future = Future()
            if function is cluster._serve:
                self.queued.append((future, arguments[-1]))
                future.done = self.work
            return future

        def work(self):
            dies = any(2 in batch for _, batch in self.queued)
            for future, batch in self.queued:
                if dies:
                    future.set_exception(distributed.KilledWorker("batch", SimpleNamespace(address="worker"), 3))
                else:
                    future.set_result([failed(f"ran {design}") for design in batch])
            self.queued.clear()
            return True

    monkeypatch.setattr(cluster, "_connect", lambda address: OneFragileWorker())
    files = SimpleNamespace(bundle=lambda: None, moved=lambda design: design)
    pool = cluster.ClusterPool(SimpleNamespace(economics=None), files, "nowhere")
    errors = {place: row.error for done in pool.run(range(5)) for place, row in done}
    assert "died" in errors.pop(2)
    assert errors == {place: f"ran {place}" for place in (0, 1, 3, 4)}


def test_functions_and_dataframes_reach_workers_that_cannot_import_them(scheduler, tmp_path):
    weather = timed([0, 10]).to_frame("air_c")
    units = {"hp": pump(2, lambda source_c: 2 + source_c / 5)}
    plant = site([1, 1], [10, 100], units, {"tank": tank(1, initial=0)}, weather=weather, network={"supply_c": 70})
    with workers(scheduler, tmp_path / "worker", 1):
        study = heatshift.sweep(
            plant,
            {"stores.tank.capacity_mwh": [0, 1]},
            scheduler=scheduler,
            controller=lambda now: {"tank": 1 - 2 * now.step},
        )
    assert study.table["cost.operating"].tolist() == pytest.approx([5 + 25, 10])
