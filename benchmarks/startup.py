"""Whole processes, from an empty kernel cache and from a full one, beside a whole script for PyPSA."""

import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import heatshift
from benchmarks.cases import flensburg
from benchmarks.harness import DATA, Row, duration

EXAMPLES = Path(heatshift.__file__).parent / "examples"
COMMANDS = {"scenario.yaml": "run", "stock.yaml": "stock", "market.yaml": "market"}
PLANTS = ("billund", "utility", "pit", "estate", "city")


def seconds(folder: Path, cache: str, *arguments: str) -> float:
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONDONTWRITEBYTECODE"}
    environment["HEATSHIFT_CACHE"] = str(folder / cache)
    start = time.perf_counter()
    subprocess.run([sys.executable, "-m", *arguments], env=environment, capture_output=True, check=True)
    return time.perf_counter() - start


def measure() -> list[Row]:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        first = seconds(folder, "demo", "heatshift", "demo", "--out", str(folder / "first"))
        (file := folder / "year.json").write_text(json.dumps(flensburg(), default=str), encoding="utf-8")
        ours = ("heatshift", "run", str(file), "--no-report", "--out", str(folder / "out"))
        turns = [(seconds(folder, "demo", *ours), seconds(folder, "", "benchmarks.peers", "pypsa")) for _ in range(6)]
        warm, peer = (min(times) for times in zip(*turns, strict=True))
        added = {name: _compiling(folder, name, *command) for name, command in _cases().items()}
    worst, each = max(added, key=added.__getitem__), ", ".join(f"`{name}` {s:.0f} s" for name, s in added.items())
    return [
        _row("The first `heatshift demo`", first, peer, 5, "From an empty kernel cache, with its report."),
        _row(f"What compiling adds to a first run, at most (`{worst}`)", added[worst], peer, 10, f"{each}."),
        _row("A warm `heatshift run --no-report`", warm, peer, 0.25, "The Flensburg year, from start to exit."),
    ]


def _cases() -> dict[str, tuple[str, Path]]:
    cases = {}
    for example in sorted(path for path in EXAMPLES.iterdir() if any(path.glob("*.yaml"))):
        name = next(name for name in COMMANDS if (example / name).is_file())
        cases[example.name] = COMMANDS[name], example / name
    return cases | {name: ("run", DATA.parent / "plants" / f"{name}.yaml") for name in PLANTS}


def _compiling(folder: Path, name: str, command: str, file: Path) -> float:
    arguments = "heatshift", command, str(file), "--no-report", "--out", str(folder / "out" / name)
    return seconds(folder, f"cache-{name}", *arguments) - seconds(folder, f"cache-{name}", *arguments)


def _row(what: str, ours: float, peer: float, times: float, method: str) -> Row:
    measured = f"{ours / peer:.2g} times as long as a PyPSA script ({duration(ours)} against {duration(peer)})"
    return Row(what, f"at most {times:g} times a PyPSA script", measured, ours <= times * peer, method)
