"""Second stage of reading: find the separator, and split a text into lines and cells."""

import csv
import re
from collections.abc import Callable

from heatshift.series.cells import MAX_COLUMNS, MAX_LINES, Lines, clean, too_large
from heatshift.series.numbers import is_number
from heatshift.series.stamps import is_clock, is_date

COMMENT = ("#", "/", "%", "!", "\\")
PROBES = 60  # lines that stand for a whole file

_WRAPPED_HEADING = re.compile(rb'(?:^|(?<=[;,\t]))"[^"\n]{1,100}(?:\n[^"\n]{0,100}){1,4}"(?=[;,\t]|$)', re.MULTILINE)


def most_cells_pass(test: Callable[[str], object], cells: list[str], share: float = 0.5) -> bool:
    """Whether more than `share` of the cells pass a test."""
    return sum(1 for cell in cells if test(cell)) > share * len(cells)


def counts_rows(cells: list[str]) -> bool:
    """Whether cells count up from 0 or 1."""
    return cells in ([str(row + first) for row in range(len(cells))] for first in (0, 1))


def split_lines(content: bytes, name: str, *, dated: bool = True) -> Lines:
    """A text's lines and cells. The rows of a table that is not `dated` may hold no digit at all."""
    if content.count(b"\n") > MAX_LINES:
        raise too_large(name, f"{MAX_LINES:,} lines")
    head = _WRAPPED_HEADING.sub(lambda heading: heading[0].replace(b"\n", b" "), content[:4000])
    content = content if content.startswith(head) else head + content[4000:]
    probes = _probe_lines(content)
    if most_cells_pass(
        re.compile(r'"[^"]*[;\t][^"]*"$|"[^",]*:[^",]*,([^"]|"")*"$').match, probes, 0.9
    ):  # each line is one quoted cell
        content = re.sub(rb'(?m)^"(.*)"$', rb"\1", content).replace(b'""', b'"')
        probes = _probe_lines(content)
    separator = _separator(probes, head.decode(errors="replace"))
    if (
        separator not in "\t;|"
        and not dated
        and most_cells_pass(lambda line: "," in line, head.decode(errors="replace").splitlines(), 0.8)
    ):
        separator = ","
    if separator == " ":
        return Lines(_spaces_to_tabs(content, name), "\t", name)
    return Lines(content, separator, name)


def _probe_lines(content: bytes) -> list[str]:
    starts = {content.rfind(b"\n", 0, at) + 1 for at in range(0, len(content), len(content) // (2 * PROBES) + 1)}
    lines = (content[start : start + 20_000].partition(b"\n")[0].decode(errors="replace") for start in sorted(starts))
    kept = [line for line in lines if line.strip() and not line.startswith("#")]
    return [line for line in kept if re.match(r"\W*\d|.{0,60}[;,|\t]\W*\d", line)] or kept


def _separator(probes: list[str], head: str) -> str:
    unquoted = [re.sub(r'"[^"]*"', "q", line) for line in probes]
    bars_are_text = "|" not in head.partition("\n")[0] and most_cells_pass(  # as in BZN|DE-LU
        lambda line: line.count(",") > line.count("|"), unquoted
    )
    for separator in "\t;" if bars_are_text else "\t;|":
        if sum(separator in line.lstrip(" ") for line in unquoted) > len(probes) / 2:
            return separator
    if most_cells_pass(
        lambda line: is_number(line.strip()) and " " not in line.strip(), probes
    ) and not _has_two_columns(probes, head):
        return "\t"  # one column, perhaps with decimal commas
    if most_cells_pass(_is_spaced, probes):
        return " "
    return "," if most_cells_pass(lambda line: "," in line, unquoted) else "\t"


def _has_two_columns(probes: list[str], head: str) -> bool:
    """Whether lines such as "12,5" stand under two headings, or start with a counter or a date."""
    if not most_cells_pass(lambda line: "," in line, probes, 0.9):
        return False
    lines = [line for line in head.splitlines() if line.strip() and not line.startswith(COMMENT)]
    headings = [line for line in lines[:-1] if not is_number(line.strip())]
    counter = [line.partition(",")[0].strip() for line in lines if is_number(line.strip())][:30]
    counts = len(counter) > 9 and counts_rows(counter)
    named = bool(headings) and "," in re.sub(r"\((?:[^()]|\([^()]*\))*\)|\[.*?\]", "", headings[-1])
    return named or counts or most_cells_pass(lambda cell: is_date(cell) or len(cell) > 9, counter)


def _is_spaced(line: str) -> bool:
    words = line.split()
    if "," in line and any(is_date(clean(cell)) for cell in next(csv.reader([line]))[:3]):
        return False
    known = sum(is_number(word) or is_date(word) or is_clock(word) for word in words[:50])
    return known >= max(2, len(words[:50]) / 2) and ", " not in line and not is_date(line.strip())


def _spaces_to_tabs(content: bytes, name: str) -> bytes:
    """Runs of spaces as separators. A heading may hold single spaces where its line is set out with wider ones."""
    lines = content.split(b"\n")
    for number, line in enumerate(lines):
        if len(line) > 50 * MAX_COLUMNS:
            raise too_large(name, f"{MAX_COLUMNS:,} columns")
        lines[number] = b"\t".join(line.split())
        if number < 200 and not re.match(rb"\s*[-\d]", line):
            lines[number] = re.sub(rb"\t(?=[\[(])", b" ", lines[number])
    return b"\n".join(lines)
