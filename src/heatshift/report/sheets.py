"""Parts from which every command builds its Excel workbook. Text stays text, whatever it begins with."""

import io
import math
import re
import textwrap
from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import datetime
from numbers import Real
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from heatshift.caveats import warn

MOST_ROWS = 1_048_576
COLOURS = ("#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00", "#8C6D31", "#7F7F7F")
_HEADER = {"bold": True, "font_color": "white", "bg_color": "#1F3A5F", "text_wrap": True, "valign": "vcenter"}
STYLES: dict[str, dict[str, Any]] = {
    "title": {"bold": True, "font_size": 14},
    "bold": {"bold": True},
    "caption": {"bold": True, "indent": 1},
    "note": {"font_color": "#595959"},
    "header": _HEADER,
    "column_header": _HEADER | {"align": "center"},
    "text": {},
    "plain": {"align": "right"},
    "whole": {"num_format": "#,##0"},
    "decimal": {"num_format": "#,##0.00"},
    "fine": {"num_format": "0.0000"},
    "percent": {"num_format": "0.00%"},
    "input": {"num_format": "0.00%", "font_color": "#0000FF", "bg_color": "#FFF2CC", "border": 1},
    "time": {"num_format": "yyyy-mm-dd hh:mm", "align": "left"},
}


class Formula(NamedTuple):
    """A live cell, and the value that readers see if they do not recalculate. Never build one from a user's text."""

    text: str
    value: float | str
    style: str = "whole"


def flatten(nested: Any, key: str = "") -> Iterator[tuple[str, Any]]:
    """The leaves of nested mappings by dotted name."""
    if not isinstance(nested, Mapping):
        yield key, nested
        return
    for name, value in nested.items():
        yield from flatten(value, f"{key}.{name}" if key else str(name))


def _number_style(size: float) -> str:
    return "whole" if size >= 1000 or size == 0 else "decimal" if size >= 1 else "fine"


def _column_style(column: pd.Series) -> str:
    if str(column.name).lower() == "year":
        return "plain"
    if column.dtype.kind in "iu":
        return "whole"
    return _number_style(column.abs().max()) if column.dtype.kind == "f" else ""


class Book:
    """A workbook in memory: add sheets, then take its bytes from `close`."""

    def __init__(self, title: str = "") -> None:
        import xlsxwriter

        self._bytes = io.BytesIO()
        self.excel = xlsxwriter.Workbook(self._bytes, {"in_memory": True})
        self.excel.set_properties({"title": title, "comments": "Made with heatshift"})
        self.styles = {name: self.excel.add_format(style) for name, style in STYLES.items()}

    def sheet(self, name: str, title: str = "") -> "Sheet":
        """A new sheet, whose name is made one that Excel allows and that is not taken."""
        stem = re.sub(r"[\[\]:*?/\\'\x00-\x1f]", " ", name)[:27].strip() or "Sheet"
        taken = {"history", *(sheet.name.lower() for sheet in self.excel.worksheets())}
        names = (stem if number == 1 else f"{stem} {number}" for number in range(1, len(taken) + 2))
        sheet = Sheet(self, next(name for name in names if name.lower() not in taken))
        if title:
            sheet.line(title, style="title")
        return sheet

    def data_sheet(self, name: str, frame: pd.DataFrame) -> "SheetTable":
        """A sheet that holds one table from its first cell, with a filter and a fixed header."""
        if len(frame) >= MOST_ROWS:
            wording = "The sheet {sheet} holds the first {count:,} of {total:,} rows: Excel allows no more."
            warn("sheet_cut", wording, sheet=name, count=MOST_ROWS - 1, total=len(frame))
        sheet = self.sheet(name)
        table = sheet.frame(frame.iloc[: MOST_ROWS - 1])
        sheet.excel.freeze_panes(1, 1)
        sheet.excel.repeat_rows(0)
        sheet.excel.autofilter(0, 0, table.rows, len(table.columns) - 1)
        return table

    def notes_sheet(self, name: str, nested: Mapping[str, Any], warnings: Sequence[str] = ()) -> "Sheet":
        """A sheet of dotted keys and their values, such as a summary or a scenario, under any warnings."""
        sheet = self.sheet(name, name)
        sheet.warnings(warnings)
        sheet.table(["Key", "Value"], flatten(nested))
        return sheet

    def close(self) -> bytes:
        self.excel.close()
        return self._bytes.getvalue()


class Sheet:
    """A worksheet that is filled from the top; `row` is the next free row."""

    def __init__(self, book: Book, name: str) -> None:
        self.book, self.name, self.row = book, name, 0
        self.excel = book.excel.add_worksheet(name)
        self.excel.hide_gridlines(2)
        self.excel.set_landscape()
        self.excel.fit_to_pages(1, 0)
        self._widths: dict[int, int] = {}
        self._charts = 0
        self._first_table: int | None = None

    def write(self, row: int, column: int, value: Any, style: str = "") -> None:
        styles = self.book.styles
        if isinstance(value, Formula):
            self.excel.write_formula(row, column, f"={value.text}", styles[value.style], value.value)
        elif isinstance(value, bool | np.bool_):
            self.excel.write_boolean(row, column, bool(value))
        elif isinstance(value, float | Real):
            if math.isfinite(value):
                usual = "plain" if isinstance(value, int) and abs(value) < 10_000 else _number_style(abs(float(value)))
                self.excel.write_number(row, column, value, styles[style or usual])
        elif value is None or value is pd.NaT or value is pd.NA:
            return
        elif isinstance(value, datetime):
            self.excel.write_datetime(row, column, value.replace(tzinfo=None), styles["time"])
        else:
            self._write_text(row, column, str(value), styles[style or "text"])

    def _write_text(self, row: int, column: int, text: str, style: Any) -> None:
        # xlsxwriter takes a string between <r> and </r> for ready-made XML.
        self.excel.write_string(row, column, f"{text} " if text.endswith("</r>") else text, style)

    def line(self, *values: Any, style: str = "") -> None:
        for column, value in enumerate(values):
            self.write(self.row, column, value, style)
        self.row += 1

    def paragraph(self, text: str, style: str = "") -> None:
        """In lines that fit a screen and a page."""
        for line in textwrap.wrap(text, 110):
            self.line(line, style=style)

    def warnings(self, messages: Sequence[str]) -> None:
        if messages:
            self.line("Warnings", style="bold")
            for message in messages:
                self.line(message, style="note")
            self.row += 1

    def table(self, columns: Sequence[str], rows: Iterable[Sequence[Any]], styles: Sequence[str] = ()) -> "SheetTable":
        """A header and rows, then an empty line. `styles` names a style for each column; "" chooses one by size."""
        top, styles = self.row, styles or [""] * len(columns)
        if self._first_table is None:
            self._first_table = top
        for column, name in enumerate(columns):
            self.write(top, column, name, "column_header" if column else "header")
        self.row += 1
        for column, name in enumerate(columns):
            self._widen(column, max(13, *map(len, name.split(" "))))
        self.excel.set_row(top, 15 * max(math.ceil(len(n) / self._widths[c]) for c, n in enumerate(columns)) + 3)
        for row in rows:
            for column, value in enumerate(row):
                self.write(self.row, column, value, styles[column])
                if isinstance(value, str | datetime):
                    self._widen(column, min(len(value), 26 if column else 60) if isinstance(value, str) else 16)
            self.row += 1
        self.row += 1
        return SheetTable(self, top, self.row - top - 2, list(columns))

    def frame(self, frame: pd.DataFrame) -> "SheetTable":
        """A DataFrame's columns as a table; reset its index first if that is wanted."""
        styles = [_column_style(column) for _, column in frame.items()]
        return self.table([str(name) for name in frame.columns], frame.itertuples(index=False, name=None), styles)

    def _widen(self, column: int, characters: int) -> None:
        if characters > self._widths.get(column, 0):
            self._widths[column] = characters
            self.excel.set_column(column, column, characters + 2)

    def place(self, chart: Any) -> None:
        """Put a chart beside the tables so far, or under them if they are wide and short, and below earlier charts."""
        under = not self._widths or (len(self._widths) > 6 and self.row < 30)
        beside = (self._first_table or 1, len(self._widths) + 1)  # clear of the notes above it
        row, column = (self.row, int(bool(self._widths))) if under else beside
        self.excel.insert_chart(row + 19 * self._charts, column, chart, {"object_position": 3})
        self._charts += 1


class SheetTable(NamedTuple):
    """Where a table stands: its header is in row `top`, and `rows` rows follow."""

    sheet: Sheet
    top: int
    rows: int
    columns: list[str]

    def chart(
        self,
        kind: str,
        title: str,
        y: Sequence[str],
        *,
        x: str = "",
        unit: str = "",
        on: Sheet | None = None,
        stacked: bool = True,
    ) -> None:
        """Chart the columns `y` against `x` (default: the first), beside the table or `on` another sheet.

        `kind` is column, bar or area, which may be `stacked`, or line, or scatter.
        """
        if not y or not self.rows:
            return
        filled = kind in ("column", "bar", "area")
        chart = self.sheet.book.excel.add_chart({"type": kind} | ({"subtype": "stacked"} if filled and stacked else {}))
        for number, name in enumerate(y):
            colour, column = {"color": COLOURS[number % len(COLOURS)]}, self.columns.index(name)
            series = {"name": [self.sheet.name, self.top, column], "values": self._cells(column)}
            series["categories"] = self._cells(self.columns.index(x) if x else 0)
            look: dict[str, Any] = {"fill": colour, "gap": 60} if filled else {"line": colour | {"width": 1.25}}
            if kind == "scatter":
                look = {"marker": {"type": "circle", "size": 5, "fill": colour, "border": colour}}
            chart.add_series(series | look)
        self._dress(chart, kind, title, x, unit)
        chart.set_legend({"position": "bottom"} if len(y) > 1 else {"none": True})
        (on or self.sheet).place(chart)

    def _dress(self, chart: Any, kind: str, title: str, x: str, unit: str) -> None:
        grid = {"visible": True, "line": {"color": "#E0E0E0"}}
        values = {"name": _label(unit), "major_gridlines": grid, "num_format": "#,##0.##" if unit == "MW" else "#,##0"}
        categories: dict[str, Any] = {"label_position": "low", "reverse": kind == "bar"}
        if kind == "scatter":
            categories["name"] = _label(x)
        elif self.rows > 100:
            every = self.rows // 12
            categories |= {"text_axis": True, "interval_unit": every, "interval_tick": every, "num_format": "d mmm yy"}
        chart.set_x_axis(values if kind == "bar" else categories)
        chart.set_y_axis(categories if kind == "bar" else values)
        chart.set_title({"name": _label(title), "name_font": {"size": 12}})
        chart.set_size({"width": 760, "height": 360})

    def _cells(self, column: int) -> list[Any]:
        return [self.sheet.name, self.top + 1, column, self.top + self.rows, column]


def _label(text: str) -> str:
    """xlsxwriter reads a chart's label as a reference if it has the form Sheet!A1."""
    return text.replace("!", "! ")


def tables_workbook(summary: Mapping[str, Any], tables: Mapping[str, pd.DataFrame]) -> bytes:
    """A summary, and a sheet for each table."""
    book = Book(summary["name"])
    book.notes_sheet(
        "Summary", {key: value for key, value in summary.items() if key != "warnings"}, summary["warnings"]
    )
    for name, table in tables.items():
        book.data_sheet(name, table)
    return book.close()
