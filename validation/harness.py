"""What the validation sections share."""

import subprocess
import sys
from collections.abc import Iterable, Sequence
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.harness import DATA, SERIES

__all__ = ["DATA", "SERIES", "difference", "example", "table"]


@cache
def _copies() -> TemporaryDirectory:
    return TemporaryDirectory()


@cache
def example(name: str) -> Path:
    """The scenario file in a copy of this example."""
    folder = Path(_copies().name, name)
    subprocess.run([sys.executable, "-m", "heatshift", "new", name, folder], check=True, capture_output=True)
    return folder / "scenario.yaml"


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """A Markdown table."""
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join(f"| {' | '.join(map(str, line))} |" for line in lines)


def difference(ours: float, theirs: float) -> str:
    return f"{(ours / theirs - 1) * 100:+.1f} %"
