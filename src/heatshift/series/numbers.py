"""Numbers in any usual spelling: either decimal mark, thousands marks, signs, a unit, and words for no value."""

import re
from collections.abc import Callable
from functools import lru_cache

import numpy as np

from heatshift.arrays import Array
from heatshift.caveats import warn
from heatshift.errors import InputError
from heatshift.series.cells import Cells, CellShape, as_integers, shape_of
from heatshift.series.units import parse_unit

_NO_VALUE = re.compile(
    r"[-—_.?*/x ]*|#?n[./]?[aevd]\.?|<na>|nan|nat|null|none|nil|missing|k\.? ?a\.?|\\n|#[a-z/0]+[!?]"
    r"|bad(?: input)?|no data|i/o timeout|comm fail|error|invalid|unavailable|unknown|undefined",
    re.IGNORECASE,
)
_GRAMMARS = {
    decimal: re.compile(
        rf"(?P<open>\()?(?P<sign>[-+])? ?(?P<symbol>[€£$])? ?(?P<late>-)?(?=\{decimal}?0)"
        rf"(?P<whole>0{{1,3}}(?:[{other} ']000)+|0*)(?:\{decimal}(?P<part>0*))?"
        r"(?:[eE](?P<down>[-+])?(?P<power>0{1,3}))?"
        r"(?P<minus>-)? ?(?P<unit>[^-+0.,:() ][^()]*)?(?(open)\))"
    )
    for decimal, other in (".,", ",.")
}


@lru_cache(maxsize=8192)
def _readings(shape: str) -> dict[str, re.Match[str]]:
    """How a shape reads with each decimal mark that it can have."""
    matches = {decimal: grammar.fullmatch(shape) for decimal, grammar in _GRAMMARS.items()}
    return {decimal: match for decimal, match in matches.items() if match and _unit(match) is not None}


def _unit(match: re.Match[str]) -> str | None:
    """The unit beside a number: "" for none, and None for other text."""
    text = (match["symbol"] or "") + (match["unit"] or "")
    if "0" in text:  # the shape has lost the exponent's digit
        text = text.replace("/m0", "/m2").replace("m0", "m3")
    return text if not text or (parse_unit(text) and text.lower() not in ("a", "d", "y")) else None


def is_number(cell: str) -> bool:
    return bool(_readings(shape_of(cell)))


def is_blank(cell: str) -> bool:
    """Whether a cell is empty or says that there is no value."""
    return bool(_NO_VALUE.fullmatch(shape_of(cell)))


def unmistakable(number: float) -> str:
    """A number as text, never with just three decimals, whose point could be taken for a thousands mark."""
    text = repr(float(number))
    return f"{text}0" if text[-4:-3] == "." and "e" not in text else text


def decimal_marks(cells: Cells) -> dict[str, int]:
    """The decimal marks that some cell can only be read with, each with the first such row."""
    marks: dict[str, int] = {}
    for shape in cells.shapes:
        readings = _readings(shape.text)
        if len(readings) == 1:
            marks.setdefault(next(iter(readings)), int(shape.rows[0]))
        elif (mark := _doubtful_mark(shape)) and (shape.digits[:, 0] == 0).any():  # 0.123 is no thousand
            marks.setdefault(mark, int(shape.rows[np.argmin(shape.digits[:, 0])]))
    return marks


def _doubtful_mark(shape: CellShape) -> str:
    """The mark in a shape such as 0.000, which can be read both ways, or ""."""
    readings = _readings(shape.text)
    return next((mark for mark, match in readings.items() if len(readings) == 2 and match["part"]), "")


def read_numbers(cells: Cells, name: str, decimal: str | None, usual: Callable[[], str | None]) -> tuple[Array, str]:
    """A column's numbers, NaN where it has none, and the unit written beside them.

    Where neither `decimal` nor the column settles the decimal mark, `usual` gives that of the rest of the file.
    """
    decimal = decimal or _settle_decimal(cells, name, usual)
    values, units = np.full(len(cells), np.nan), {}
    for shape in cells.shapes:
        if match := next((_readings(shape.text)[mark] for mark in decimal if mark in _readings(shape.text)), None):
            values[shape.rows] = _evaluate(shape, match)
            units[_unit(match) or ""] = int(shape.rows[0])
        elif not is_blank(shape.text):
            row = int(shape.rows[0])
            remedy = "Check the option decimal." if _readings(shape.text) else "Correct the cell, or leave it empty."
            raise InputError(f"{cells.where(row)}: {cells.text(row)[:40]!r} in {name} is not a number.", remedy)
    if np.abs(np.nan_to_num(values)).max(initial=0) > 1e30:
        row = int(np.nanargmax(np.abs(values)))
        raise InputError(f"{cells.where(row)}: {cells.text(row)[:40]} in {name} is too large.", "Leave the cell empty.")
    units.pop("", None)
    if len({parse_unit(unit) for unit in units}) > 1:
        raise InputError(f"{cells.where(max(units.values()))}: {name} mixes {' and '.join(units)}.", "Use one unit.")
    return values, next(iter(units), "")


def _settle_decimal(cells: Cells, name: str, usual: Callable[[], str | None]) -> str:
    """The column's decimal mark, or both if it mixes them and no cell is in doubt."""
    marks = decimal_marks(cells)
    doubtful = next((shape for shape in cells.shapes if _doubtful_mark(shape)), None)
    if len(marks) > 1:
        first, second = sorted(marks.values())
        grouped = any(match["whole"].strip("0") for shape in cells.shapes for match in _readings(shape.text).values())
        if not grouped:
            warn(
                "decimal_mark_changes",
                "{file}, line {line}: {column} changes between decimal commas and points. Both are read as decimal "
                "marks.",
                file=cells.lines.name,
                line=int(cells.numbers[second]) + 1,
                column=name,
            )
            return ".,"
        raise InputError(
            f"{cells.where(second)}: {name} has both {cells.text(first)} (line {cells.numbers[first] + 1}) and "
            f"{cells.text(second)}, which no one decimal mark explains.",
            "A spreadsheet set to another country may have damaged the file. Download it again, and use it unopened.",
        )
    if marks or doubtful is None:
        return next(iter(marks), ".")
    mark, row = _doubtful_mark(doubtful), int(doubtful.rows[0])
    if mark == "." and cells.lines.separator == ",":
        return "."
    if decimal := usual():
        return decimal
    raise InputError(
        f"{cells.where(row)}: in {cells.text(row)} the {mark!r} could be a decimal mark or a thousands mark.",
        f'Set decimal: "{mark}" if it is the decimal mark, or else decimal: "{".,".replace(mark, "")}".',
    )


def _evaluate(shape: CellShape, match: re.Match[str]) -> Array:
    whole, part = shape.digits_of(match, "whole"), shape.digits_of(match, "part")
    digits = np.hstack([whole, part])
    if digits.shape[1] <= 15 and not match["power"]:
        values = as_integers(digits) / 10.0 ** part.shape[1]  # both are exact, so the quotient is rounded correctly
    else:
        letters = np.frombuffer(f".e{match['down'] or ''}0".encode(), np.uint8)
        marks = np.tile(letters, (len(digits), 1))
        text = np.hstack([whole + 48, marks[:, :1], part + 48, marks[:, 1:], shape.digits_of(match, "power") + 48])
        with np.errstate(over="ignore"):
            values = np.ascontiguousarray(text).view(f"S{text.shape[1]}").ravel().astype(np.float64)
    negative = match["sign"] == "-" or match["late"] or match["minus"] or match["open"]
    return 0.0 - values if negative else values
