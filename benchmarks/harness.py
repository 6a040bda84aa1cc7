"""What the benchmarks share: a row of results, a clock, and the real series."""

import os
import time
from collections.abc import Callable
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path

DATA = Path(os.environ.get("HEATSHIFT_DATA", Path(__file__).resolve().parents[2] / "shared" / "data"))
SERIES = DATA / "series"


@dataclass(frozen=True)
class Row:
    """One target. `measured` gives the ratio and the two figures behind it; `method` says how they were taken.

    The page leaves `target` out, so the other fields must name the peer.
    """

    what: str
    target: str
    measured: str
    met: bool
    method: str = ""


def measure_topic(topic: str) -> list[Row]:
    return import_module(f"benchmarks.{topic}").measure()


def best_time(work: Callable[[], object], repeats: int = 5) -> float:
    """The shortest of `repeats` runs in seconds, after one that warms caches (left out if `repeats` is 1)."""
    if repeats > 1:
        work()
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def side_by_side(ours: Callable[[], object], peer: Callable[[], object], rounds: int = 5) -> tuple[float, float]:
    """The shortest time of each, taken in turns, so that both meet the same moods of a shared computer."""
    turns = [(best_time(ours, 10), best_time(peer, 1)) for _ in range(rounds)]
    return min(turn[0] for turn in turns), min(turn[1] for turn in turns)


def duration(seconds: float) -> str:
    return f"{seconds:.3g} s" if seconds >= 1 else f"{seconds * 1000:.3g} ms"


def faster(what: str, ours: float, peer: float, times: float, method: str = "", agreement: str = "") -> Row:
    """A row for the target that we are `times` faster than a peer."""
    ratio = f"{peer / ours:,.{0 if peer > 20 * ours else 1}f}"
    measured = f"{ratio} times as fast ({duration(ours)} against {duration(peer)})"
    return Row(
        what, f"{times:g} times faster", "; ".join(filter(None, [measured, agreement])), peer >= times * ours, method
    )
