"""What the validation sections share."""

from collections.abc import Iterable, Sequence

from benchmarks.harness import DATA, SERIES

__all__ = ["DATA", "SERIES", "difference", "table"]


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """A Markdown table."""
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join(f"| {' | '.join(map(str, line))} |" for line in lines)


def difference(ours: float, theirs: float) -> str:
    return f"{(ours / theirs - 1) * 100:+.1f} %"
