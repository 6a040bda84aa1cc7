"""Third stage of reading: find the columns that give the time."""

import re
from copy import copy
from functools import cached_property
from itertools import pairwise, starmap

import numpy as np

from heatshift.arrays import Ints
from heatshift.caveats import warn
from heatshift.errors import InputError
from heatshift.series.columns import LIKE_A_UNIT
from heatshift.series.layout import TIME_NAME, TableLayout
from heatshift.series.numbers import is_number
from heatshift.series.record import runs
from heatshift.series.separators import most_cells_pass
from heatshift.series.stamps import (
    is_clock,
    is_date,
)
from heatshift.series.zones import zones_in

_PARTS = {
    "year": r"year|yr|yyyy|yy|jahr|år|vuosi|année|annee|año|anno|rok|jaar",
    "month": r"month|mon?|mm?|monat|måned|månad|kuukausi|kk|mois|mes|mese|maand",
    "day": r"day|dd?|dy|da|tag|dag|päivä|pv|jour|d[ií]a|giorno",
    "day_of_year": r"doy|day of (the )?year|julian day",
    "hour": r"((delivery|trade|trading|opr) )?(hours?|hr|hh?|he|"
    r"stunde|std|timm?e|tunti|heure|hora|ora|uur|hodina|godzina)"
    r"( (ending|beginning|starting|of day|number))?|uhrzeit|zeit",
    "minute": r"minutes?|min|mi",
    "period": r"((settlement|trading|delivery) ?)?(periode?|interval)|sp|"
    r"half hour|quarter( hour)?|viertelstunde|isp|ptu",
}
START_NAME = re.compile(r"start|from|begin|\b(von|ab|fra|från|début|van)\b", re.IGNORECASE)
END_NAME = re.compile(
    r"(\b|_)(end|ende|ending|to|until|bis|till?|slut|fin|tot)(\b|_)|(?-i:End(?![a-z]))|endtime|enddat|endzeit", re.I
)
_ASIDE = re.compile(r"publi[sck]|öffentl|creat|erstell|updat|modif|issue|receiv|export|stmp|woz", re.IGNORECASE)
PERIODS_A_DAY = (24, 48, 96, 144, 288)
PRODUCT = re.compile(r"([A-Z]+)_(?:([01]\d|2[0-3])_([01]\d|2[0-4])|(\d{3}))")
"""A market's product, such as POS_00_04 or POS_001: its name, and its hours or the number of its quarter hour."""


class TimeColumns:
    """Which columns give the time.

    In a table with one row a day, `quantities` has the value columns of each, and `days_across` those that are read.
    """

    def __init__(self, layout: TableLayout) -> None:
        self.layout, self.names = layout, layout.names
        dotted = [at for at in range(len(self.names)) if self._is_dotted_clock(at)]
        columns = [(at, cells) for at, cells in enumerate(layout.samples) if at not in dotted]
        self.dates = [at for at, cells in columns if most_cells_pass(is_date, cells, 0.7) or self._is_serial(at)]
        self.clocks = dotted + [
            at for at, cells in columns if most_cells_pass(is_clock, cells, 0.7) and at not in self.dates
        ]
        self.parts = self._parts()
        self.products = [at for at, cells in columns if self.dates and self._is_product(at)]
        self.used = {*self.dates, *self.clocks, *self.parts.values()}
        self.quantities = self._days_across() if self.dates or "day" in self.parts else {}
        self.days_across = next(iter(self.quantities.values()), [])
        self._tables = {} if self.quantities else self._side_by_side()
        self.own_rows = False

    @cached_property
    def found(self) -> bool:
        return bool(self.dates or self.parts)

    def refuse_unread_stamps(self) -> None:
        """Rows may be counted from 1 January only where there are no stamps to say otherwise."""
        for cells in self.layout.samples:
            if len(set(cells)) > 1 and most_cells_pass(
                lambda cell: re.search(r"\d\D+\d", cell) and not is_number(cell), cells
            ):
                raise InputError(
                    f"{self.layout.lines.name}: {cells[0][:60]!r} cannot be read as a date and time.",
                    "Write the stamps like 2024-01-31 13:00 or 31.01.2024 13:00.",
                )

    def of(self, at: int) -> "TimeColumns":
        """The time columns of one column of values, which has its own where tables stand side by side."""
        own = copy(self)
        if self.quantities:
            own.days_across = next((columns for columns in self.quantities.values() if at == columns[0]), [])
            own.dates = [date for date in self.dates if date < self.days_across[0]] or self.dates
        elif table := next((table for table in self._tables if at in table), None):
            own.dates, own.clocks = (
                [at for at in kind if at in self._tables[table]] for kind in (self.dates, self.clocks)
            )
            own.own_rows = True
        return own

    def _side_by_side(self) -> dict[range, range]:
        """Where tables stand side by side: the columns of each, and the run of time columns that begins or ends it."""
        samples, timed = self.layout.samples, np.isin(np.arange(len(self.names)), [*self.dates, *self.clocks])
        dated = [at for at in self.dates if not _ASIDE.search(self.names[at])]
        uneven = len({len(samples[at]) for at in dated}) > 1
        dated = [at for at in dated if uneven or not END_NAME.search(self.names[at])]
        blocks = [block for block in map(range, *runs(timed)) if any(at in block for at in dated)]
        clocks = {
            (any(zones_in(self.names[at]) == ("UTC",) for at in block), any(self._is_timed(at) for at in block))
            for block in blocks
        }
        if len(blocks) < 2 or not (uneven or len(clocks) == 1):  # they give one time in two ways
            return {}
        measured = [at not in self.used and most_cells_pass(is_number, own) for at, own in enumerate(samples)]
        begun = list(pairwise([*(block.start for block in blocks), len(self.names)]))
        if all(any(measured[start:stop]) for start, stop in begun):
            return dict(zip(starmap(range, begun), blocks, strict=True))
        ended = list(pairwise([0, *(block.stop for block in blocks)]))
        if not all(any(measured[start:stop]) for start, stop in ended):
            return {}
        if len({tuple(self.names[block.start : block.stop]) for block in blocks}) == 1:
            return dict(zip(starmap(range, ended), blocks, strict=True))
        if any(measured[at] and len(set(samples[at])) > 1 for at in range(blocks[0].start)):
            warn(
                "one_time_for_all_columns",
                "{file} has times in several places, and all its values are given those in {column}. If it holds "
                "tables side by side, put each one's time before its values.",
                file=self.layout.lines.name,
                column=self.names[max(self.dates, key=self.rank)] or "the first",
            )
        return {}

    def _is_timed(self, at: int) -> bool:
        """Whether the time of day changes in a column."""
        clocks = (
            re.search(r"\d\d?:\d\d(:\d\d)? ?([AaPp]|$)?|(?<=^\d{8})\d+", cell) for cell in self.layout.samples[at]
        )
        return len({clock[0] for clock in clocks if clock}) > 1

    def _is_product(self, at: int) -> bool:
        return "product" in self.names[at].lower() and most_cells_pass(PRODUCT.fullmatch, self.layout.samples[at], 0.9)

    def rows_among(self, lines: Ints) -> Ints:
        """Of tables that stand side by side, one may end before the others."""
        if not self.own_rows:
            return lines
        shapes = (shape for at in (*self.dates, *self.clocks) for shape in self.layout.lines.column(at, lines).shapes)
        filled = [shape.rows[[0, -1]] for shape in shapes if shape.text]
        return lines[np.min(filled) : np.max(filled) + 1] if filled else lines

    def _is_dotted_clock(self, at: int) -> bool:
        """Whether a column holds times such as 13.00 or 13.00.00, as Danish and Finnish programs write them."""
        named = re.fullmatch(r"time|tid|tidspunkt|kl\.?|klo|klokken|aika|(uhr)?zeit|ora", self.names[at], re.IGNORECASE)
        cells = self.layout.samples[at] if named else []
        decimal_hours = {cell.partition(".")[2] for cell in cells} == {"00", "50"}
        return (
            bool(cells)
            and not decimal_hours
            and most_cells_pass(re.compile(r"[012]?\d\.[0-5][05](\.00)?").fullmatch, cells, 0.99)
        )

    def _is_serial(self, at: int) -> bool:
        """Whether a column holds Unix times or a spreadsheet's day numbers."""
        if not TIME_NAME.search(self.names[at]) and (at or self.names[at] or len(self.names) == 1):
            return False
        days = r"|[2-6]\d{4}([.,]\d+)?" * bool(self.names[at])
        return most_cells_pass(
            re.compile(rf"(1\d{{9}}|[6-9]\d{{8}})(000)*(\.0+)?{days}").fullmatch, self.layout.samples[at], 0.9
        )

    def _parts(self) -> dict[str, int]:
        parts: dict[str, int] = {}
        unnamed = zip((r"(19|20)\d\d", "0?[1-9]|1[0-2]", r"[0-3]?\d"), self.layout.samples, strict=False)
        if (
            len(self.names) > 3
            and not any(self.names)
            and all(most_cells_pass(re.compile(form).fullmatch, cells, 0.99) for form, cells in unnamed)
        ):
            return {"year": 0, "month": 1, "day": 2}
        for at, cells in enumerate(self.layout.samples):
            words = re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", self.names[at]).lower()
            name = re.sub(r"[\s_]+", " ", re.sub(r"[(\[].*|utc", "", words)).strip()
            if at not in self.dates and most_cells_pass(
                re.compile(r"\d{1,4}([.,]0*)?|\d\d?[AaBb]").fullmatch, cells, 0.9
            ):
                kinds = [kind for kind, pattern in _PARTS.items() if re.fullmatch(pattern, name) and kind not in parts]
                kinds += ["minute"] * (name == "mm" and "hour" in parts)
                parts.update(dict.fromkeys(kinds[:1], at))
        if self.dates:
            return {kind: at for kind, at in parts.items() if len(self.names[at]) > 2 or kind not in ("month", "day")}
        return parts if {"month", "day"} <= parts.keys() or {"year", "day_of_year"} <= parts.keys() else {}

    def _days_across(self) -> dict[str, list[int]]:
        if not any(self.names):
            first = max([*self.dates[:1], *self.parts.values()]) + 1
            after = [at for at in range(first, len(self.names)) if at not in self.dates]
            columns = [at for at in after if most_cells_pass(is_number, self.layout.samples[at])]
            return {"": columns} if len(columns) in (*PERIODS_A_DAY, 25, 50, 100) and not self.clocks else {}
        found: dict[str, list[int]] = {}
        for at, name in enumerate(self.names):
            quantity, time = heading_time(name)
            if time and at not in self.used:
                found.setdefault(quantity, []).append(at)
        found = {quantity: columns for quantity, columns in found.items() if len(columns) >= 23}
        before = range(min((columns[0] for columns in found.values()), default=0))
        timed = [at for at in (*self.dates, *self.clocks) if not _ASIDE.search(self.names[at])]
        return {} if any(map(self._is_timed, timed)) or self.parts.get("hour") in before else found

    def rank(self, at: int) -> tuple[bool, ...]:
        """Of several time columns, the best changes from row to row, starts the interval, and is in UTC."""
        name, cells = self.names[at], self.layout.samples[at]
        absolute = most_cells_pass(re.compile(r"(Z|[-+]\d\d:?\d\d)$").search, cells) and most_cells_pass(
            lambda cell: ":" in cell, cells
        )
        timed = most_cells_pass(re.compile(r":|\d{10}").search, cells)
        in_utc = absolute or (zones_in(name) or self._zone_legend(at)) == ("UTC",)
        return (
            not _ASIDE.search(name),
            len(set(cells)) > 1 + bool(END_NAME.search(name)),  # in one day's rows, only the last ends on another date
            timed,
            not END_NAME.search(name),
            in_utc,
            bool(START_NAME.search(name)),
        )

    def time_of_day(self, rows: Ints, midnight: Ints) -> int | None:
        if self.clocks:
            return max(self.clocks, key=self.rank)
        repeated = np.count_nonzero(np.diff(midnight)) < len(rows) - 1
        if named := [self.parts[kind] for kind in ("hour", "period") if kind in self.parts]:
            return named[0] if repeated else None
        for at in range(len(self.names)) if repeated else ():  # a counter that starts again each day
            if (
                at not in self.used
                and most_cells_pass(re.compile(r"\d{1,3}").fullmatch, self.layout.samples[at], 0.99)
                and len(self.names) > 2
            ):
                first_day = self.integers(at, rows[midnight == midnight[min(30, len(rows) - 1)]])
                if len(first_day) > 22 and first_day.min() <= 1 and (np.abs(np.diff(first_day)) == 1).mean() > 0.9:
                    self.used.add(at)
                    return at
        return None

    def integers(self, at: int, rows: Ints) -> Ints:
        cells = self.layout.lines.column(at, rows)
        codes, texts = cells.labels
        matches = [re.fullmatch(r"([0-9]{1,4})(?:[.,]0*|[AaBb])?", text) for text in texts]
        numbers = np.array([int(match[1]) if match else -1 for match in matches])
        if [text.upper().lstrip("0") for text in texts if text[-1:].isalpha()] == ["2A"]:  # hours 1, 2, 2A, 3
            numbers += [text[-1:].isalpha() for text in texts]
        numbers = numbers[codes]
        if (numbers < 0).any():
            row = int(np.argmin(numbers))
            raise InputError(
                f"{cells.where(row)}: {cells.text(row)[:40]!r} in {self.names[at]} is not a whole number.",
                "Correct it.",
            )
        return numbers

    def zone_elsewhere(self) -> tuple[str, ...]:
        """The zone that a column of zones gives, or else a legend of the time columns that are read."""
        for name, cells in zip(self.names, self.layout.samples, strict=True):
            if re.match(r"time ?_?zone|tz\b|zeitzone|aikavyöhyke|tidszone?", name, re.IGNORECASE):
                if zones := zones_in(" ".join(dict.fromkeys(cells))):
                    return zones
                break
        read = [max(kind, key=self.rank) for kind in (self.dates, self.clocks) if kind]
        return next(filter(None, map(self._zone_legend, (*read, *self.parts.values()))), ())

    def _zone_legend(self, at: int) -> tuple[str, ...]:
        """The zone in a line such as "date: Date and time (UTC)", or in words such as "local_time in Europe/Oslo"."""
        name = re.escape(self.names[at])
        legend = name and re.search(rf"(?m)^\W*{name} *[:=][^\d\n]*$|\b{name} in [^,;\t\n]{{2,40}}", self.layout.around)
        return zones_in(legend[0]) if legend else ()


def heading_time(name: str) -> tuple[str, str]:
    """In a table with one row a day: the unit, if any, and the time of day or number that head a column."""
    name = re.sub(r"[\[\]()]", "", name).strip()
    unit = LIKE_A_UNIT.search(name)
    if unit and (unit.start() == 0 or unit.end() == len(name)):
        name = name.replace(unit[0], "", 1).strip(" _")
    match = re.fullmatch(
        r"(?:h|hh|he|hr|hour|stunde|std|heure|ora|hora|p|sp|period|interval|q|qh|t)?[ _.]?([0-9]{1,3})[abh]?",
        name.lower(),
    )
    return unit[0] if unit else "", name if is_clock(name) else match[1] if match else ""
