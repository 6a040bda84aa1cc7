"""A table's columns by name, and the units that the file states for them."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from heatshift.caveats import warn
from heatshift.errors import InputError, nearest_name
from heatshift.series.decoding import plain
from heatshift.series.heading_units import FIGURE_IN_BRACKETS, leading_unit, unit_in
from heatshift.series.layout import TableLayout
from heatshift.series.numbers import is_number
from heatshift.series.separators import most_cells_pass
from heatshift.series.stamps import is_clock, is_date
from heatshift.series.units import parse_unit, same_kind
from heatshift.series.zones import zones_in

_UNIT_HEADING = r"units?|einheit|maßeinheit|enhet|enhed|unité|yksikkö|eenheid|uom|currency|währung|valuta"
LIKE_A_UNIT = re.compile(
    r"(?<![^\W\d_])(?:(?i:[kmgt]?wh[a-z]{0,3}|[kmg]w|[kmg]va[rh]*|[kmg]cal|[km]*btuh?|therms?|thermies?)|[kMGT]J|MBH|"
    r"(?i:kilo|mega|giga)(?i:w|j|[ck]al|v)\w+|[кМГ](?:Вт|Дж|кал)\w*)(?![^\W\d_])|[千兆]瓦"
)
_NUMBERED = r"meter|z(ä|ae)hler|måler|mätar|customer|kunden?|client|account|konto|contract|vertrags?|site|serial|serien"
_IDENTIFIER = re.compile(
    rf"({_NUMBERED})(.?(point|punkt|ref|code))?|mpan|mprn|ean.*|nmi|pdl|pod|.*(number|nummer|numéro|nr|\bno|(?-i:Id|ID))\.?",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Column:
    index: int
    name: str
    unit: str

    @property
    def label(self) -> str:
        return self.name or f"column {self.index}"


def find_column(names: Sequence[str], wanted: str) -> list[int]:
    """The columns with this name: exactly, or else in any letter case and spacing, or else without their unit."""
    if exact := [at for at, name in enumerate(names) if name and name == wanted]:
        return exact
    for forms in (names, [re.sub(r"\s*[\[(].*", "", name) for name in names], [*map(_without_unit, names)]):
        if found := [at for at, form in enumerate(forms) if form and _simple(form) == _simple(wanted)]:
            return found
    return []


def _simple(name: str) -> str:
    return re.sub(r"[\s_]+", " ", plain(name).replace("º", "°")).strip().casefold()


def _without_unit(name: str) -> str:
    unit = unit_in(name)
    return name.removesuffix(unit).removesuffix(unit.replace("/", "_")) if unit else name


def column_index(names: Sequence[str], wanted: str | int, source: str, offered: list[int]) -> int:
    """The one column with this name or zero-based index. An error lists those `offered`."""
    found = [] if isinstance(wanted, int) else find_column(names, wanted)
    if not found and re.fullmatch(r"[0-9]{1,4}", str(wanted)) and int(wanted) < len(names):
        return int(wanted)
    if len(found) == 1:
        return found[0]
    if found:
        choices = ", ".join(f"{at} ({names[at]})" for at in found[:20])
        raise InputError(f"{source} has several columns called {wanted!r}.", f"Give the index of one: {choices}.")
    nearest = nearest_name(str(wanted), names)
    remedy = f"Did you mean {nearest}?" if nearest else f"It has: {listed(names, offered)}."
    raise InputError(f"{source} has no column {wanted!r}.", remedy)


def listed(names: Sequence[str], columns: list[int]) -> str:
    return ", ".join(names[at][:80] or str(at) for at in columns[:30]) + ", ..." * (len(columns) > 30)


def stated_unit(layout: TableLayout, at: int) -> str:
    """A column's unit, from its heading, the row of units, a legend, a column of units or the title."""
    name = layout.names[at]
    if same_kind(layout.units[at], "money") and unit_in(name):  # a currency alone says less than the heading
        return unit_in(name)
    return layout.units[at] or unit_in(name) or next(filter(None, _units_elsewhere(layout, at)), "")


def settled_unit(layout: TableLayout, column: Column, beside: str, given: str | None) -> str:
    """The unit that the user has `given`, or else that `beside` the numbers or of the column, with any doubts."""
    stated = column.unit if column.unit and same_kind(beside, "money") else beside or column.unit
    if given and stated and parse_unit(given) != parse_unit(stated) and not same_kind(stated, "money"):
        warn(
            "stated_unit_overridden",
            "{file} gives {column} in {stated}, but it is read in {unit}, as unit says.",
            file=layout.lines.name,
            column=column.label,
            stated=stated,
            unit=given,
        )
    if not (given or stated) and (unread := _unread_unit(layout, column.index)):
        warn(
            "column_unit_unknown",
            "{file}: {unit!r} may give a unit, but is not understood as that of {column}, which is therefore not "
            "converted. Set unit or factor.",
            file=layout.lines.name,
            unit=unread,
            column=column.label,
        )
    figure = FIGURE_IN_BRACKETS.search(column.name)
    if not given and stated and figure and stated in figure[0] and not unit_in(column.name.replace(figure[0], "")):
        warn(
            "unit_beside_figure",
            "{file}: {column} is read in {unit}. Set unit if the figure in its heading has another unit than the "
            "values.",
            file=layout.lines.name,
            column=column.label,
            unit=stated,
        )
    return given or stated


def _units_elsewhere(layout: TableLayout, at: int) -> Iterator[str]:
    name, heading = layout.names[at], next(filter(None, layout.names), "\n")
    lines = [
        line.replace('"', "")
        for line in layout.around.split("\n")
        if " in " in line or not all(own in line for own in (heading, *layout.names))
    ]
    case = "(?i:{})" if len(name) > 2 else "{}"  # t and T may be two columns
    spelled = case.format(re.sub(r"\\ |_", "[ _]", re.escape(name)))
    for line in lines if name else ():
        if legend := re.match(rf"(?:(?i:long.name)\W+|[# ]*\d+\. |[#,;\s]*){spelled}(?:[:;, \t]|\. )(.*)", line):
            yield unit_in(" ".join(re.findall(r"\[.*?\]|\([^()]*\)", legend[1])))
            yield from (unit_in(f"[{cell}]") for cell in re.split(r"[;,\t]", legend[1])[::-1])
        if said := re.search(rf"\b{spelled} in (.+)", line):
            yield leading_unit(said[1])
    yield _unit_column(layout, at)
    if not re.search(r"[\[(]", name):
        yield _title_unit(
            [line for line in lines if heading not in line or not all(own in line for own in layout.names)]
        )
        yield _unit_over_table(layout, at)


def _titles(layout: TableLayout) -> list[list[str]]:
    """The rows above the heading."""
    names = [name for name in layout.names if name]
    rows = list(layout.above)
    heading = next((at for at, row in enumerate(rows) if names and names[-1] in row), -1)
    return rows[heading + 1 :]


def _unit_over_table(layout: TableLayout, at: int) -> str:
    """The unit in a title that stands over this column of numbers and no other. One that stands alone comes first."""
    alone, named = set(), set()
    for row in _titles(layout):
        filled = [place for place, cell in enumerate(row) if cell]
        first = max((place for place in filled if place <= at), default=None)
        if first is None or any(map(is_number, row)):
            continue
        if first and len(row) != len(layout.names) and not most_cells_pass(is_date, layout.samples[first]):
            continue  # a sentence, cut at its spaces or commas
        end = min((place for place in filled if place > at), default=len(layout.names))
        others = [cells for place, cells in enumerate(layout.samples[first:end], first) if place != at]
        unit = unit_in(row[first])
        if unit and unit_in(unit) and not any(_varies(cells) for cells in others):
            if row[first].strip("#[]() ") == unit:
                alone.add(unit)
            elif re.fullmatch(rf"[^\d]*[\[(](in )?{re.escape(unit)}[\])]", row[first]):
                named.add(unit)
    found = alone or named
    return min(found) if len({parse_unit(unit) for unit in found}) == 1 else ""


def _varies(cells: list[str]) -> bool:
    return len(set(cells)) > 1 and most_cells_pass(is_number, cells) and not most_cells_pass(is_date, cells)


def _unread_unit(layout: TableLayout, at: int) -> str:
    """For a column whose unit was not found: the text in its heading, beside it or in a title that may be one."""
    name, titles = layout.names[at], _titles(layout)
    own = [row[at] for row in layout.above[: len(layout.above) - len(titles)] if at < len(row)]
    for text in re.findall(r"[\[(]([^\[\]()]*)[\])]", " ".join([name, *own])):
        if re.search(r"[^\W\d_]|[°$€£]", text) and not (zones_in(text) or is_clock(text) or is_date(text)):
            return text
    for heading, cells in zip(layout.names, layout.samples, strict=True):
        if re.fullmatch(_UNIT_HEADING, heading, re.IGNORECASE) and cells and not is_number(cells[0]):
            return ", ".join(sorted(set(cells))[:5])
    for text in (name, *own, *(" ".join(filter(None, row)) for row in titles)):
        said = rf"(?i)\b(?:(?:{_UNIT_HEADING}) ?[:=]|^(?:{_UNIT_HEADING}) |(?:values|werte|angaben) (?:are )?in )"
        if LIKE_A_UNIT.search(text) or re.search(said, text):
            return text[:80]
    return ""


def is_label(layout: TableLayout, at: int) -> bool:
    """Whether a column's numbers name something, as those of a meter or a customer do."""
    name, cells = layout.names[at], layout.samples[at]
    if not cells or unit_in(name) or layout.units[at] or not all(cell.strip('="').isdecimal() for cell in cells):
        return False
    kinds = set(cells)
    if _IDENTIFIER.fullmatch(name) and len(kinds) <= max(1, len(cells) / 6):
        return True
    return len(kinds) == 1 and len(cells) > 1 and bool(re.fullmatch(r"0\d+|\d{5,}(?<!000)|\d{7,}", cells[0]))


def _unit_column(layout: TableLayout, at: int) -> str:
    """The unit that another column repeats in every row. One that follows a measurement belongs to that alone."""
    found = {}
    for other, (heading, cells) in enumerate(zip(layout.names, layout.samples, strict=True)):
        before = layout.samples[other - 1] if other else []
        if len({parse_unit(cell) or cell for cell in cells}) != 1 or (
            other != at + 1 and len(set(before)) > 1 and most_cells_pass(is_number, before)
        ):
            continue
        if re.fullmatch(_UNIT_HEADING, heading, re.IGNORECASE) and parse_unit(cells[0]):
            found[other] = cells[0]
        elif said := re.fullmatch(r"(?i)(?:.*[(\[])?((?:\w+/)?[kmg]wh?)[)\]]?", cells[0]):
            found[other] = unit_in(f"[{said[1]}]")
    return found.get(at + 1) or next(iter(found.values()), "")


def check_currency(layout: TableLayout, column: str, unit: str) -> None:
    """A column of currencies must agree with itself and with the heading."""
    own = parse_unit(unit)
    for at in find_column(layout.names, "currency") if own is None or own.currencies else ():
        codes = {text for text in layout.column(at).labels[1] if re.fullmatch("[A-Z]{3}", text)}
        if len(codes) > 1 or (own and own.currencies and codes - own.currencies):
            raise InputError(
                f"{layout.lines.name}: the rows of {column} are in {' and '.join(sorted(codes))}"
                f"{f', but its heading says {unit}' if unit else ''}.",
                "Keep the rows of one currency with select, and give it in unit, such as PLN/MWh.",
            )


def _title_unit(lines: list[str]) -> str:
    """The unit in lines such as "Prices in EUR/MWh" or "Unit: kW", if there is just one."""
    pattern = rf"(?:\bin |\b(?:{_UNIT_HEADING})\"?[:=;,\t ]+\"?)(?=(.+))"
    titles = [line for line in lines[:30] if len(line) < 200]
    found = {leading_unit(text) for line in titles for text in re.findall(pattern, line, re.IGNORECASE)} - {""}
    return found.pop() if len(found) == 1 else ""
