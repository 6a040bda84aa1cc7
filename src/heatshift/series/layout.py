"""Second stage of reading, once the lines are split: find the table among titles, legends and footers."""

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from heatshift.arrays import Ints
from heatshift.caveats import warn
from heatshift.errors import InputError
from heatshift.series.cells import MAX_COLUMNS, Cells, Lines, too_large
from heatshift.series.heading_units import unit_in
from heatshift.series.numbers import decimal_marks, is_blank, is_number
from heatshift.series.separators import COMMENT, PROBES, most_cells_pass
from heatshift.series.stamps import has_date_shape, is_clock, is_date
from heatshift.series.units import parse_unit, same_kind

_MAX_OTHER_LINES = 20_000
TIME_NAME = re.compile(r"time|date|datum|zeit|tid|stamp|epoch|unix|^(dt|ts)$", re.IGNORECASE)


@dataclass(frozen=True, eq=False)
class TableLayout:
    """Where the table lies. A column without a heading has the name ""."""

    lines: Lines
    body: Ints
    names: list[str]
    units: list[str]
    around: str
    """The text above and below the rows."""
    above: tuple[list[str], ...] = ()
    """The cells of the last lines above the rows, the lowest first."""

    def column(self, index: int) -> Cells:
        return self.lines.column(index, self.body)

    def decimal_mark(self, columns: Iterable[int]) -> str | None:
        """The decimal mark that these columns show, if they agree."""
        marks = {mark for at in columns for mark in decimal_marks(self.column(at))}
        return marks.pop() if len(marks) == 1 else None

    @cached_property
    def samples(self) -> list[list[str]]:
        """For each column, those of some evenly spread cells that are not blank."""
        rows = [self.lines.row(line) for line in sample_lines(self.body)]
        return [[row[at] for row in rows if at < len(row) and not is_blank(row[at])] for at in range(len(self.names))]


def sample_lines(lines: Ints, count: int = PROBES) -> Ints:
    """Some of `lines`, in order, picked so that no daily rhythm is followed."""
    if len(lines) <= count:
        return lines
    return lines[np.unique((np.arange(count) * 0.6180339887 % 1 * len(lines)).astype(np.int64))]


def find_table(lines: Lines) -> TableLayout:
    """The longest table whose rows have a date, or else a number, in one place."""
    filled = np.flatnonzero(~lines.blank())
    probes = [lines.row(line) for line in sample_lines(filled)]
    key, dated = _key_column(probes, lines.name)
    is_row = np.zeros(len(lines), dtype=bool)
    for shape in lines.column(key, filled).shapes:
        is_row[filled[shape.rows]] = has_date_shape(shape.text) if dated else is_number(shape.text)
    width = int(np.bincount(np.minimum(lines.widths[is_row], MAX_COLUMNS + 1), minlength=1).argmax())
    if width > MAX_COLUMNS:
        raise too_large(lines.name, f"{MAX_COLUMNS:,} columns")
    if not dated:
        is_row &= lines.widths > width / 2
    body, others = _longest_table(lines, is_row, filled[~is_row[filled]])
    if dated:
        body = _without_dated_footer(lines, body, key)
    if not dated and width == 1:  # a bare column counts its lines, so none can be passed over
        body = _bare_rows(lines, body, others)
    else:
        _report_skipped(lines, others[(others > body[0]) & (others < body[-1])])
    body = _without_cut_off_row(lines, body)
    above, below = filled[filled < body[0]][-300:], filled[filled > body[-1]][:50]
    names, units = _headings(lines, above, body, key if dated else None)
    if dated and names:
        names, units = _over_their_cells(lines, body, key, names, units)
    check_widths(lines, body, names)
    around = "\n".join(lines.text(line)[:5000] for line in (*above, *below))
    names += [""] * (int(lines.widths[sample_lines(body)].max()) - len(names))
    units = (units + [""] * len(names))[: len(names)]
    return TableLayout(lines, body, names[:MAX_COLUMNS], units, around, tuple(map(lines.row, above[::-1][:30])))


def _over_their_cells(
    lines: Lines, body: Ints, key: int, names: list[str], units: list[str]
) -> tuple[list[str], list[str]]:
    """Where rows have more cells than there are names, the time's name shows on which side the names are short."""
    rows = [lines.row(line) for line in sample_lines(body, 20)]
    extra = min(min(_filled_width(row) - _filled_width(names), len(row) - len(names)) for row in rows)
    timed = [at for at, name in enumerate(names) if TIME_NAME.search(name)]
    if extra <= 0 or key in timed:
        return names, units
    shifted = key - extra in timed or (key == 0 and extra == 1 and bool(unit_in(names[0])))  # as R writes row names
    warn(
        "more_cells_than_names",
        "{file}: each row has more cells than the heading has names. The names are laid on from the {side}. Check "
        "with heatshift inspect that each column has its own values.",
        file=lines.name,
        side="right, which puts the time under its name" if shifted else "left",
    )
    return ([""] * extra + names, [""] * extra + units) if shifted else (names, units)


def _filled_width(row: list[str]) -> int:
    return max((at + 1 for at, cell in enumerate(row) if cell), default=0)


def _key_column(probes: list[list[str]], name: str) -> tuple[int, bool]:
    numeric = [row for row in probes if any(map(is_number, row[:40]))]
    dates = Counter(at for row in probes for at, cell in enumerate(row[:40]) if is_date(cell))
    if dates and max(dates.values()) > len(numeric) / 2:
        return min(at for at, count in dates.items() if count > 0.8 * max(dates.values())), True
    numbers = Counter(at for row in numeric for at, cell in enumerate(row[:40]) if is_number(cell))
    if not numbers:
        raise InputError(f"{name} holds no rows of times and numbers.", "Give a table with a row for each time.")
    return min(at for at, count in numbers.items() if count > 0.9 * max(numbers.values())), False


def _longest_table(lines: Lines, is_row: np.ndarray, others: Ints) -> tuple[Ints, Ints]:
    """The rows between one heading and the next different one, and the lines that are neither rows nor headings."""
    if len(others) > _MAX_OTHER_LINES or not is_row.any():
        example = others[len(others) // 2] if len(others) else 0
        raise InputError(
            f"{lines.where(example)}: {lines.text(example)[:60]!r} is not a row with a time.", "Correct the file."
        )
    rows = np.flatnonzero(is_row)
    starts, seen, strays = [0], set[str](), []
    for line in others.tolist():
        text, cells = lines.text(line), [cell for cell in lines.row(line)[:40] if not is_blank(cell)]
        follows_rows = np.searchsorted(rows, line) > np.searchsorted(rows, starts[-1])
        if text in seen and follows_rows:
            continue  # downloads pasted one below the other
        is_heading = (
            len(cells) > 1 and not any(map(is_number, cells[:2])) and not most_cells_pass(is_number, cells[1:], 0.3)
        )
        is_heading |= len(cells) > 23 and bool(np.searchsorted(rows, line) < 4)  # hours 1 to 24, below a dated title
        if follows_rows and is_heading and not text.startswith("#"):
            starts.append(line)
            seen = {text}
        elif not follows_rows:
            seen.add(text)
        else:
            strays.append(line)
    tables = np.split(rows, np.searchsorted(rows, starts[1:]))
    body = max(reversed(tables), key=len)
    for table in tables:
        if table is not body and len(table) > 3:
            warn(
                "other_table_not_read",
                "{file} holds another table, from line {line}, which is not read.",
                file=lines.name,
                line=int(table[0]) + 1,
            )
    return body, np.array(strays, dtype=np.int64)


def _without_dated_footer(lines: Lines, body: Ints, key: int) -> Ints:
    """A last line that stands apart and holds no number, such as the time of the export, is no row."""
    while len(body) > 2 and body[-1] - body[-2] > 1:
        if any(is_number(cell) for at, cell in enumerate(lines.row(body[-1])) if at != key):
            break
        body = body[:-1]
    return body


def _bare_rows(lines: Lines, body: Ints, others: Ints) -> Ints:
    comments = [line for line in others if lines.text(line).startswith(COMMENT) and not is_blank(lines.text(line))]
    every = np.setdiff1d(np.arange(body[0], body[-1] + 1), comments)
    filled = every[~lines.blank()[every]]
    outside = np.setdiff1d(np.flatnonzero(~lines.blank()), every)[:_MAX_OTHER_LINES]
    words = [line for line in outside if is_blank(lines.text(line).strip())]
    readings = (filled, every, np.union1d(every, words).astype(np.int64))  # the last with NaN at either end
    return next((rows for rows in readings if len(rows) % 8760 == 0 or len(rows) % 8784 == 0), every)


def _report_skipped(lines: Lines, between: Ints) -> None:
    skipped = [line for line in between if not lines.text(line).startswith("#") and any(lines.row(line))]
    if skipped:
        _warn_of_lines_without_time(lines, skipped)


def _warn_of_lines_without_time(lines: Lines, skipped: list[int]) -> None:
    warn(
        "line_without_time",
        "{file}, line {line}: {text!r} has no time and is passed over{more}.",
        file=lines.name,
        line=int(skipped[0]) + 1,
        text=lines.text(skipped[0])[:60],
        lines=len(skipped),
        more=f", as are {len(skipped) - 1:,} more lines" * (len(skipped) > 1),
    )


def _without_cut_off_row(lines: Lines, body: Ints) -> Ints:
    if not lines.cut_off or body[-1] != len(lines) - 1 or len(body) < 3:
        return body
    if lines.widths[body[-1]] >= lines.widths[body[:-1]].min() and lines.text(body[-1]).count('"') % 2 == 0:
        return body
    warn(
        "last_line_cut_off",
        "{file}, line {line} is cut off and is passed over.",
        file=lines.name,
        line=int(body[-1]) + 1,
    )
    return body[:-1]


def _headings(lines: Lines, above: Ints, body: Ints, key: int | None) -> tuple[list[str], list[str]]:
    """The names and the units in the lines above the rows."""
    probes = [lines.row(line) for line in sample_lines(body, 10)]
    used = {at for row in probes for at, cell in enumerate(row) if cell and at != key}
    found: list[list[str]] = []
    for line in above[::-1][:8]:
        row = lines.row(line)
        if all(not re.search(r"[^-=*_+ ]", cell) for cell in row) or (len(row) == 1 and row[0].startswith(COMMENT)):
            continue
        row[0] = row[0].lstrip("# ")
        if lines.separator == "\t" and len(row) == len(probes[0]) - 1 and key == 0 and is_clock([*probes[0], ""][1]):
            row.insert(1, "")  # one heading over a date and a time that a space parts
        named = [row[at] for at in used if at < len(row) and row[at]]
        if not found and 0 < len(named) < 23 and key is not None and _is_damaged_row(row, probes[0], key):
            _warn_of_lines_without_time(lines, [line])
        elif len(named) >= len(used) / 2 or (not found and named and most_cells_pass(_is_unit, named)):
            found.append(row)
        elif found or (len(row) > 2 and len(named) > 1):
            break
    return names_and_units(found, key)


def _is_damaged_row(row: list[str], sound: list[str], key: int) -> bool:
    """Whether a line is like a `sound` row but for its time. A heading may have numbers too, but not a row's words."""
    cells = [cell for at, cell in enumerate(row) if cell and at != key]
    words = [cell for cell in cells if not is_number(cell)]
    if words and len(words) < len(cells) and set(words) <= set(sound):
        return True
    return len(words) < 0.1 * len(cells) and bool(re.search(r"\d\D\d", row[min(key, len(row) - 1)]))


def names_and_units(rows: list[list[str]], key: int | None = None) -> tuple[list[str], list[str]]:
    """From heading rows, the lowest first."""
    if (
        len(rows) > 2
        and key is not None
        and not any(rows[0][key : key + 1])
        and not any(map(unit_in, rows[0]))
        and any(map(_is_unit, rows[1]))
    ):
        rows = rows[1:]  # a logger's row of statistics, below names and units
    names, units = rows[0] if rows else [], list[str]()
    if len(rows) > 1:
        lower, upper = rows[:2]
        under_names = key is not None and not any(lower[key : key + 1]) and any(upper[key : key + 1])
        filled = [cell for at, cell in enumerate(lower) if cell and at != key]
        if most_cells_pass(_is_unit, filled, 0.4) or (under_names and any(map(unit_in, filled))):
            names, units = _most_telling(rows[1:], key), lower
        elif most_cells_pass(_is_unit, [cell for at, cell in enumerate(upper) if cell and at != key]):
            units = upper
        elif len(set(filled)) < len(filled) and len(upper) == len(lower):
            names = [f"{top} {own}".strip() for top, own in zip(upper, lower, strict=True)]
    return list(names), [_unit_of(cell) for cell in units]


def _most_telling(rows: list[list[str]], key: int | None) -> list[str]:
    """The lowest row, unless it repeats a few words, such as the channels' types, below one that tells more apart."""

    def distinct(row: list[str]) -> int:
        return len({cell for at, cell in enumerate(row) if cell and at != key and not is_number(cell)})

    repeats = distinct(rows[0]) < sum(1 for at, cell in enumerate(rows[0]) if cell and at != key)
    return max((row for row in rows if len(row) == len(rows[0])), key=distinct) if repeats else rows[0]


def _is_unit(cell: str) -> bool:
    """Whether a cell holds a unit and no name. Hour and Day are names."""
    is_plain_unit = (
        parse_unit(cell) is not None and unit_in(f"[{cell}]") and not (same_kind(cell, "h") and len(cell) > 2)
    )
    return bool(is_plain_unit or re.fullmatch(r"\[[^\[]*\]|\([^(]*\)|in \S+", cell))


def _unit_of(cell: str) -> str:
    return unit_in(cell) or unit_in(f"[{cell}]")


def warn_of_split_decimals(layout: TableLayout) -> None:
    """For a table without times: a spreadsheet makes two columns of one with decimal commas."""
    filled = [cells for cells in layout.samples if cells]
    whole = all(most_cells_pass(re.compile(r"-?\d+(\.0)?").fullmatch, cells, 0.3) for cells in filled)
    if len(filled) == 2 and whole and not any(layout.names[1:]) and len(set(filled[0])) < len(filled[0]):
        warn(
            "columns_may_be_split_decimals",
            "{file} has two columns of whole numbers, as if one column had been split at its decimal commas. If so, "
            "the values lack their decimals: use the file as it was before it was saved again.",
            file=layout.lines.name,
        )


def check_widths(lines: Lines, body: Ints, names: list[str]) -> None:
    """A decimal comma without quotes, in a file separated by commas, would lose its decimals."""
    if lines.separator != "," or not names:
        return
    longer = body[lines.widths[body] > len(names)]
    for shape in lines.column(len(names), longer).shapes:
        if is_number(shape.text):
            line = longer[shape.rows[0]]
            raise InputError(
                f"{lines.where(line)} has more cells than the heading: {lines.text(line)[:60]!r}.",
                "If the numbers hold commas, save the file with semicolons between the cells, or with decimal points.",
            )
