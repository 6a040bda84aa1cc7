"""Tables without time: a manufacturer's table, a table of zones, a power curve."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from heatshift.arrays import Array
from heatshift.caveats import warn
from heatshift.errors import InputError
from heatshift.series.cells import MAX_COLUMNS, Lines, too_large
from heatshift.series.columns import column_index, find_column
from heatshift.series.decoding import decode
from heatshift.series.heading_units import unit_in
from heatshift.series.layout import TableLayout, check_widths, names_and_units, sample_lines
from heatshift.series.numbers import is_blank, is_number, read_numbers
from heatshift.series.reading import enough_memory
from heatshift.series.separators import most_cells_pass, split_lines
from heatshift.series.units import convert


@dataclass(frozen=True)
class HeadedTable:
    """Named columns. `rows` holds each row's line in the file, counted from 1, for messages."""

    source: str
    names: tuple[str, ...]
    rows: tuple[int, ...]
    _layout: TableLayout

    def __len__(self) -> int:
        return len(self.rows)

    def find(self, *names: str) -> str | None:
        """The first of `names` that is a column, in any letter case and with or without its unit."""
        return next((self.names[at] for name in names for at in find_column(self.names, name)), None)

    def _index(self, name: str) -> int:
        return column_index(self.names, name, self.source, list(range(len(self.names))))

    def unit(self, name: str) -> str:
        """The unit that the file states for a column, or ""."""
        at = self._index(name)
        return self._layout.units[at] or unit_in(self.names[at])

    def text(self, name: str) -> list[str]:
        """A column's cells, stripped."""
        cells = self._layout.column(self._index(name))
        return [cells.text(row) for row in range(len(cells))]

    def numbers(self, name: str, *, unit: str = "", blanks: bool = False) -> Array:
        """A column's numbers, converted to `unit` if it states its own. Blanks are an error, or NaN with `blanks`."""
        cells = self._layout.column(self._index(name))
        try:
            values, beside = read_numbers(cells, name, None, self._usual_decimal)
        except InputError as error:  # a table has no option `decimal`
            cause, remedy = error.faults[0].cause, error.faults[0].remedy
            raise InputError(
                cause, "Leave out thousands marks, or write a fourth decimal." if "decimal:" in remedy else remedy
            ) from None
        for row in np.flatnonzero(np.isnan(values)).tolist():
            if cells.text(row).startswith("#"):
                raise InputError(
                    f"{cells.where(row)}: {name} holds the spreadsheet error {cells.text(row)}.",
                    "Correct the cell, or leave it empty.",
                )
        if not blanks and np.isnan(values).any():
            raise InputError(
                f"{cells.where(int(np.argmax(np.isnan(values))))}: {name} has no value.",
                "Fill it in, or delete the row.",
            )
        try:
            return convert(values, beside or self.unit(name), unit) if unit else values
        except InputError as error:
            raise InputError(f"{self.source}, {name}: {error.faults[0].cause}", error.faults[0].remedy) from None

    def _usual_decimal(self) -> str | None:
        numeric = [at for at, cells in enumerate(self._layout.samples) if most_cells_pass(is_number, cells)]
        return self._layout.decimal_mark(numeric)


def read_table(path: Path, sheet: str | int | None = None) -> HeadedTable:
    """Read the table in a text file or workbook, below any titles and above any notes."""
    with enough_memory([path]):
        lines = split_lines(decode(path, sheet)[0], path.name, dated=False)
        layout = _find_headed_table(lines)
    return HeadedTable(path.name, tuple(layout.names), tuple((layout.body + 1).tolist()), layout)


def _find_headed_table(lines: Lines) -> TableLayout:
    if lines.widths.max() > MAX_COLUMNS:
        raise too_large(lines.name, f"{MAX_COLUMNS:,} columns")
    starts = {line: lines.text(line).strip(' ;,\t"')[:1] for line in np.flatnonzero(~lines.blank()).tolist()}
    filled = np.array([line for line, start in starts.items() if start not in ("#", "")], dtype=np.int64)
    top = [lines.row(line) for line in filled[:50]]
    counts = [sum(map(bool, row)) for row in top]
    usual = np.median([sum(map(bool, lines.row(line))) for line in sample_lines(filled)] or [0])
    wide = [at for at, count in enumerate(counts) if count >= usual]
    texts = [at for at in wide if not any(map(is_number, top[at]))]
    first_numbers = next((at for at in wide if at not in texts and texts and at > texts[0]), len(top))
    heading = max([at for at in texts if at < first_numbers] or wide[:1] or [0], key=lambda at: ([*counts, 0][at], -at))
    names, units = names_and_units(top[heading : heading + 1])
    if heading + 1 < len(top) and not any(map(is_number, top[heading + 1])):
        own, below = names_and_units([top[heading + 1], top[heading]])
        if own == names and any(below):
            units, heading = below, heading + 1
    body = filled[heading + 1 :]
    if len(body) > 1 and all(map(is_blank, lines.row(body[0]))):  # a row of dashes, for no units
        body = body[1:]
    while len(body) > 1 and usual > 1 and _is_note(lines.row(body[-1])):
        body = body[:-1]
    if not len(body):
        raise InputError(f"{lines.name} has no rows below a line of headings.", "Give a table with named columns.")
    check_widths(lines, body, names)
    for line in (line for line, start in starts.items() if start == "#" and line > filled[heading]):
        if lines.widths[line] == lines.widths[body[0]] > 1 and any(map(is_number, lines.row(line))):
            warn(
                "row_taken_for_comment",
                "{file}, line {line} begins with #, so the row {text!r} is passed over as a comment.",
                file=lines.name,
                line=int(line) + 1,
                text=lines.text(line)[:40],
            )
    while names and not names[-1]:
        names.pop()
    return TableLayout(lines, body, names, (units + [""] * len(names))[: len(names)], "")


def _is_note(row: list[str]) -> bool:
    cells = [cell for cell in row if cell]
    return not any(map(is_number, cells)) and (
        len(row) == 1 or ":" in "".join(cells[:1]) or (len(cells) == 1 and cells[0].count(" ") > 3)
    )
