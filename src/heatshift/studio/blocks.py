"""A report's parts and warnings as the page takes them."""

from collections.abc import Iterable, Iterator
from typing import Any

from heatshift.caveats import Caveat
from heatshift.report.cautions import by_severity, with_remedy
from heatshift.report.page import Chart, Section, Table


def blocks(parts: Iterable[Any]) -> list[dict[str, Any]]:
    """The charts, tables and paragraphs among a report's parts. A section gives its heading and its own."""
    return list(_blocks(parts))


def _blocks(parts: Iterable[Any]) -> Iterator[dict[str, Any]]:
    for part in parts:
        if isinstance(part, Section) and (own := blocks(part.blocks)):
            yield from [{"heading": part.title}, *own]
        elif isinstance(part, Chart) or (isinstance(part, Table) and part.rows):
            yield vars(part)
        elif isinstance(part, str) and part:
            yield {"text": part}


def shown_caveats(caveats: Iterable[Caveat], currency: str) -> list[dict[str, str]]:
    """The warnings with what the page needs to label them, the most serious first."""
    ordered = {with_remedy(caveat, currency): caveat for caveat in by_severity(caveats)}
    return [
        {"code": caveat.code, "key": caveat.key, "severity": caveat.severity.name.lower(), "sentence": sentence}
        for sentence, caveat in ordered.items()
    ]
