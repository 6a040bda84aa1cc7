"""An opened file: its columns, and any of them as a `RegularSeries`. Files are parsed once, until they change."""

import re
from collections.abc import Callable, Hashable, Mapping
from dataclasses import replace
from functools import cached_property, lru_cache
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

from heatshift.arrays import Array, Ints
from heatshift.caveats import Caveat, collect_warnings, pass_on, warn
from heatshift.errors import InputError
from heatshift.series.cells import Cells
from heatshift.series.clocks import ZoneEvidence
from heatshift.series.columns import (
    Column,
    check_currency,
    column_index,
    find_column,
    is_label,
    listed,
    settled_unit,
    stated_unit,
)
from heatshift.series.conventions import as_published, stated_zones, without_codes
from heatshift.series.decoding import decode
from heatshift.series.frames import FrameFile
from heatshift.series.heading_units import unit_in
from heatshift.series.layout import TableLayout, find_table, warn_of_split_decimals
from heatshift.series.numbers import is_number, read_numbers
from heatshift.series.options import SeriesOptions
from heatshift.series.placing import Rows, SharedTimeError, to_record
from heatshift.series.publishers import declared_for_column, is_named, recognise
from heatshift.series.record import RegularSeries
from heatshift.series.reshaping import as_table
from heatshift.series.selecting import Stack, selected_lines
from heatshift.series.separators import counts_rows, most_cells_pass, split_lines
from heatshift.series.time_columns import TimeColumns
from heatshift.series.timeline import Timeline, bare_timeline, read_timeline
from heatshift.series.units import fits

Value = TypeVar("Value")

_AUXILIARY = re.compile(
    r".*_q|(.*[ _])?(id|qc|flag|status|quality|kvalitet)|qn(_\w+)?|index|nr\.?|no\.?|row|#|"
    r"version\w*|sequence|station\w*",
    re.I,
)


def open_file(path: Path | FrameFile, sheet: str | int | None = None) -> "DataFile":
    if isinstance(path, FrameFile):
        file, warnings = _opened(path, sheet)
        pass_on(warnings)
        return file
    try:
        state = path.stat()
    except ValueError:
        raise InputError(f"{str(path)!r} is not a path.", "Check the path.") from None
    except OSError:
        return DataFile(path, sheet)  # which says what is wrong
    file, warnings = _opened(path.absolute(), sheet, state.st_size, state.st_mtime_ns, state.st_ctime_ns)
    pass_on(warnings)
    return file


@lru_cache(maxsize=6)
def _opened(path: Path | FrameFile, sheet: str | int | None, *state: int) -> tuple["DataFile", list[Caveat]]:
    with collect_warnings() as warnings:
        return DataFile(path, sheet), warnings


forget_files = _opened.cache_clear


class DataFile:
    def __init__(self, path: Path | FrameFile, sheet: str | int | None) -> None:
        self.name = path.name
        content, self.sheets, self._from_1904 = decode(path, sheet)
        layout = find_table(split_lines(as_table(content, self.name), self.name))
        self.publisher = recognise(layout.around, layout.lines.separator)
        if not self.publisher.name:  # it may have been saved again, with quotes or another separator
            resaved = "\n".join(",".join(row) for row in layout.above[::-1])
            self.publisher = recognise(resaved, layout.lines.separator)
            layout = replace(layout, around=resaved) if self.publisher.name else layout
        if names := self.publisher.names:
            layout = replace(
                layout, names=[*names, *[""] * len(layout.names)][: len(layout.names)], units=[""] * len(layout.names)
            )
        self.layout, self.time = layout, TimeColumns(layout)
        self._memory: dict[Hashable, tuple[Any, list[Caveat]]] = {}

    def _once(self, key: Hashable, work: Callable[[], Value]) -> Value:
        if key not in self._memory:
            with collect_warnings() as warnings:
                self._memory[key] = work(), warnings
        value, warnings = self._memory[key]
        pass_on(warnings)
        return value

    def column_at(self, at: int, layout: TableLayout | None = None) -> Column:
        layout, name = layout or self.layout, self.layout.names[at]
        unit = declared_for_column(self.publisher.units, name) or (
            "" if self.publisher.names else stated_unit(layout, at)
        )
        unit = declared_for_column(self.publisher.meant, str(unit)) or unit
        return Column(at, name, str(unit))

    def columns(self, options: SeriesOptions) -> list[Column]:
        """The columns that hold measurements."""
        if self.time.quantities:
            return [
                Column(own[0], name or "value", unit_in(name) if name else self.column_at(own[0]).unit)
                for name, own in self.time.quantities.items()
            ]
        self._timeline(options)  # it may find the hour in a column without a name
        return [column for column in self._numeric if column.index not in self.time.used]

    @cached_property
    def _numeric(self) -> list[Column]:
        numeric = [at for at in range(len(self.layout.names)) if at not in self.time.used and self._has_numbers(at)]
        measured = [at for at in numeric if not self._is_auxiliary(at)]
        return [self.column_at(at) for at in measured or numeric]

    def _has_numbers(self, at: int) -> bool:
        if cells := self.layout.samples[at]:
            return most_cells_pass(is_number, cells, 0.4)
        return any(is_number(shape.text) for shape in self.layout.column(at).shapes)

    def _is_auxiliary(self, at: int) -> bool:
        name, cells = self.layout.names[at], self.layout.samples[at]
        if _AUXILIARY.fullmatch(name) or is_named(self.publisher.auxiliary, name):
            return True
        if not self.column_at(at).unit and is_label(self.layout, at):
            return True
        if len(set(cells)) == 1 and re.fullmatch(r'[="]*\d{10,}"?', cells[0]):  # a meter's number, whatever the unit
            return True
        if at > 0 or not most_cells_pass(str.isdecimal, cells, 0.99):
            return False
        return counts_rows([self.layout.lines.row(line)[0] for line in self.layout.body[:20]])

    def choose(self, options: SeriesOptions, wanted: str = "") -> Column:
        """The column that `options` name, or else the only one that can be meant for a key in the unit `wanted`."""
        columns, names = self.columns(options), self.layout.names
        if list(self.time.quantities) == [""]:
            return columns[0]
        if self.time.quantities and options.column is not None:
            return columns[
                column_index([own.name for own in columns], options.column, self.name, [*range(len(columns))])
            ]
        if options.column is not None:
            if isinstance(options.column, str):  # a heading of several rows names a column in each
                rows = (row for row in (names, *self.layout.above[:6]) if len(row) == len(names))
                names = next((row for row in rows if find_column(row, options.column)), names)
            at = column_index(names, options.column, self.name, [column.index for column in columns])
            if at in self.time.used:
                raise InputError(f"Column {options.column!r} of {self.name} gives the time.", self._choices(columns))
            return self.column_at(at)
        if not columns:
            raise InputError(f"{self.name} has no column of numbers.", "Check the file.")
        possible = [column for column in columns if not wanted or not column.unit or fits(column.unit, wanted)]
        if self.time.quantities:  # beside kWh there is reactive energy, in a unit that is of no use here
            possible = [column for column in possible if column.unit] or possible
        if len(columns) > 1 and len(possible) != 1:
            raise InputError(
                f"{self.name} has several columns that could be meant.", self._choices(possible or columns)
            )
        if len(columns) > 1:
            warn(
                "column_chosen_by_unit",
                "{file}: {column} is read, as no other column's unit suits. Set column to be sure.",
                file=self.name,
                column=possible[0].label,
            )
        return (possible or columns)[0]

    def _choices(self, columns: list[Column]) -> str:
        names = {column.index: column.name for column in columns}
        shown = [
            names.get(at, "") if [*names.values()].count(names.get(at, "")) == 1 else ""
            for at in range(max(names, default=0) + 1)
        ]
        return f"Set column to one of: {listed(shown, list(names))}.{self.publisher.legend_of(names.values())}"

    def record(self, column: Column, options: SeriesOptions, site_zone: str | None = None) -> RegularSeries:
        timeline, lines, cells = self._timeline(options, column.index)
        layout = replace(self.layout, body=self._selected(options)) if options.select else self.layout
        if options.select and not column.unit and not self.time.quantities:  # stacked series may each have their own
            column = replace(column, unit=self.column_at(column.index, layout).unit)
        if not options.unit:
            check_currency(layout, column.label, column.unit)
        key = (column.index, options.select, options.decimal)
        values, beside = self._once(
            key, lambda: self._values(column, cells or self.layout.lines.column(column.index, lines), options)
        )
        timeline = as_published(timeline, self.publisher, layout, column, options)
        unit = settled_unit(layout, column, beside, options.unit)
        held = is_named(self.publisher.held, column.name)
        rows = Rows(self.name, column.label, timeline, values, unit, lines, held)
        usual = (self.publisher.timezone, self.publisher.name) if self.publisher.timezone else None
        quiet = bool(self.publisher.name)
        try:
            record = to_record(rows, options, ZoneEvidence(options.timezone, usual, site_zone), quiet=quiet)
        except InputError as error:  # several series in one also make the clock changes look wrong
            if not (remedy := self.stack(options).advice()):
                raise
            shared = isinstance(error, SharedTimeError)
            raise InputError(
                error.faults[0].cause if shared else f"{self.name} has several rows for the same time.", remedy
            ) from None
        if options.select and np.isnan(record.values).mean() > 0.1:
            self.stack(options).warn_of_other_hours()
        return record

    def _values(self, column: Column, cells: Cells, options: SeriesOptions) -> tuple[Array, str]:
        def others(at: int) -> Array:
            own = self.layout.lines.column(at, cells.numbers)
            return read_numbers(own, self.layout.names[at], None, self._usual_decimal)[0]

        values, unit = read_numbers(cells, column.label, options.decimal, self._usual_decimal)
        return without_codes(values, self.publisher, self.layout, column, others), unit

    def _usual_decimal(self) -> str | None:
        return self.layout.decimal_mark(column.index for column in self._numeric[:30]) or self.publisher.decimal

    def _timeline(self, options: SeriesOptions, at: int | None = None) -> tuple[Timeline, Ints, Cells | None]:
        """The times of a column, the line of each, and the cells of a table with one row a day."""
        at = self.time.days_across[0] if at is None and self.time.days_across else at
        time = self.time if at is None else self.time.of(at)

        def read() -> tuple[Timeline, Ints, Cells | None]:
            lines = time.rows_among(self._selected(options))
            if not self.time.found:
                self.time.refuse_unread_stamps()
                warn_of_split_decimals(self.layout)
                return bare_timeline(len(lines), self.name), lines, None
            day_first = self.publisher.day_first if options.day_first is None else options.day_first
            timeline, cells = read_timeline(time, lines, day_first, from_1904=self._from_1904)
            zones = stated_zones(timeline, self.publisher, self.around(options), self.layout.lines.separator)
            timeline = replace(timeline, zones=zones, typical=timeline.typical or self.publisher.typical)
            return timeline, cells.numbers if cells else lines, cells

        return self._once(("time", options.select, options.day_first, *time.dates, *time.days_across[:1]), read)

    def around(self, options: SeriesOptions) -> str:
        """The text around the table. Of a list of places there, only the one that `select` chooses is kept."""
        text = self.layout.around
        for name, value in dict(options.select or ()).items():
            if text.startswith(str(name)):
                text = re.sub(rf"(?m)^(?!{re.escape(str(value))}\W)\d+[,;\t].*\n", "", text)
        return text

    def _selected(self, options: SeriesOptions) -> Ints:
        return selected_lines(self.time, dict(options.select or ()), self.publisher.select)

    def stack(self, options: SeriesOptions) -> Stack:
        """The series that stand below each other in the rows that `options` select."""

        def instants(select: Mapping[str, object]) -> tuple[Ints, Ints]:
            timeline, lines, _ = self._timeline(replace(options, select=select))
            return timeline.wall if timeline.offset is None else timeline.wall - timeline.offset, lines

        self._timeline(options)  # it may find the hour among the numeric columns
        numeric = frozenset(column.index for column in self._numeric)
        return Stack(self.time, self.publisher, numeric, dict(options.select or ()), instants)

    def fact(self, pattern: str) -> float | None:
        """The number that a pattern's group finds around the table."""
        match = re.search(pattern, self.layout.around)
        return float(match[1]) if match else None
