"""Reading ten years of 15-minute rows, beside pandas told the format."""

import tempfile
import tracemalloc
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.harness import Row, best_time, duration
from heatshift import read_series
from heatshift.series.datafile import forget_files

ZONE = "Europe/Berlin"
DIALECTS = {
    "ISO stamps in UTC": ("UTC", "%Y-%m-%dT%H:%M:%SZ", {}),
    "German stamps in local time, decimal commas": (ZONE, "%d.%m.%Y %H:%M", {"sep": ";", "decimal": ","}),
}


def write(path: Path, years: int, zone: str, form: str, marks: dict) -> Path:
    index = pd.date_range("2015-01-01", periods=years * 35_064, freq="15min", tz=zone)
    prices = np.random.default_rng(0).normal(80, 40, len(index)).round(2)
    pd.DataFrame({"time": index.tz_localize(None).strftime(form), "price": prices}).to_csv(path, index=False, **marks)
    return path


def ours(path: Path, zone: str) -> pd.Series:
    forget_files()
    return read_series(path, timezone=zone)


def with_pandas(path: Path, form: str, marks: dict) -> pd.Series:
    table = pd.read_csv(path, **marks)
    return table["price"].set_axis(pd.to_datetime(table["time"], format=form))


def peak_bytes(work: Callable[[], object]) -> int:
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def measure() -> list[Row]:
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        for name, (zone, form, marks) in DIALECTS.items():
            path = write(Path(folder, "ten.csv"), 10, zone, form, marks)
            read, peer = partial(ours, path, zone), partial(with_pandas, path, form, marks)
            assert np.allclose(read(), peer())
            own, other = best_time(read, 3), best_time(peer, 3)
            rows.append(
                Row(
                    f"Read ten years of 15-minute rows: {name}",
                    "at most 3 times the time of pandas",
                    f"{own / other:.2f} times as long as pandas ({duration(own)} against {duration(other)})",
                    own <= 3 * other,
                    "`read_series` finds the format and places the rows in UTC. "
                    "`read_csv` and `to_datetime` are told it.",
                )
            )
        half = partial(ours, write(Path(folder, "five.csv"), 5, zone, form, marks), zone)
        time, memory = own / best_time(half, 3), (peak := peak_bytes(read)) / peak_bytes(half)
    measured = f"{time:.1f} times the time, {memory:.1f} times the memory ({peak / 1e6:.0f} MB)"
    return [*rows, Row("Read ten years against five", "linear: under 2.5 times", measured, max(time, memory) < 2.5)]
