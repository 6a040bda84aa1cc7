"""`make bench` rewrites docs/benchmarks.md and prints each figure beside its target. `ONLY="core site"` does some."""

import multiprocessing
import os
import platform
import re
import sys
from concurrent.futures import ProcessPoolExecutor
from importlib.metadata import version
from pathlib import Path

from benchmarks.harness import measure_topic

PAGE = Path(__file__).parents[1] / "docs" / "benchmarks.md"
TOPICS = {
    "core": "One year",
    "startup": "Start-up",
    "reading": "Reading files",
    "tank": "Layered tanks",
    "machines": "Machines and tanks",
    "control": "Control",
    "plants": "Whole plants",
    "circuits": "Circuits",
    "bids": "The daily plan",
    "reserves": "Reserves",
    "scale": "Ten times the size",
    "site": "The whole site",
    "years": "Project years",
    "transformation": "A transformation plan",
    "studies": "Sweeps and sizing",
    "stock": "Building stock",
    "library": "Python",
    "studio": "Studio",
    "market": "Power system",
    "prosumer": "Prosumer",
}
PACKAGES = ("numba", "numpy", "pandas", "highspy", "pypsa", "oemof.solph")


def introduction() -> str:
    versions = ", ".join(f"{name} {version(name)}" for name in PACKAGES)
    return (
        "# Benchmarks\n\n"
        "`make bench` writes this page. Each ratio comes from one process on an otherwise idle computer, with compiled "
        "code already cached, and a time is the shortest of several runs unless one takes seconds. The "
        "computer is a virtual machine that can take nearly twice as long when its host is busy. Ratios against a peer "
        "that stops at a time limit then fall as much. The peers are in "
        "`benchmarks/`. The data is not shipped: set `HEATSHIFT_DATA` to its folder.\n\n"
        "The Flensburg year is that network's measured load of 2016 scaled to 50 GWh, with German day-ahead prices of "
        "2016, a 15 MW heat pump at COP 3.5, a 20 MW electric boiler and a 650 MWh store that loses 0.02 % an hour.\n\n"
        f"Measured on {os.cpu_count()} {platform.machine()} cores, Python {platform.python_version()}, {versions}.\n"
    )


def section(topic: str) -> str:
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as fresh:
        rows = fresh.submit(measure_topic, topic).result()
    for row in rows:
        print(f"{'met' if row.met else 'MISSED':6} {row.what}: {row.measured}. Target: {row.target}.", flush=True)
    lines = ["| What | Measured | Method |", "| --- | --- | --- |"]
    lines += [f"| {row.what} | {row.measured} | {row.method} |" for row in rows]
    return f"## {TOPICS[topic]}\n\n" + "\n".join(lines) + "\n"


def main(topics: list[str]) -> None:
    if unknown := set(topics) - set(TOPICS):
        sys.exit(f"There is no benchmark {', '.join(unknown)}. Choose from: {', '.join(TOPICS)}.")
    page = PAGE.read_text(encoding="utf-8") if PAGE.exists() else ""
    sections = {match[1]: match[0].rstrip() + "\n" for match in re.finditer(r"(?ms)^## (.*?)\n.*?(?=^## |\Z)", page)}
    for topic in topics or TOPICS:
        sections[TOPICS[topic]] = section(topic)
        parts = [sections[title] for title in TOPICS.values() if title in sections]
        PAGE.write_text("\n".join([introduction(), *parts]), encoding="utf-8")


if __name__ == "__main__":
    main(sys.argv[1:])
