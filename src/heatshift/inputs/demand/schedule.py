"""A table of buildings to the rows of a schedule."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from pydantic import ValidationError

from heatshift.caveats import warn
from heatshift.demand.sheet import SUM_ROWS, CheckedTable, NamedColumns, plain, text_only_columns, unknown_name
from heatshift.errors import InputError
from heatshift.inputs.resolver import Resolver, memoised
from heatshift.scenario.base import FilePath
from heatshift.scenario.buildings import MOST_BUILDINGS, USES, Building, use_named
from heatshift.scenario.demand import BuildingSchedule
from heatshift.series.tables import read_table

_AREAS = ("floor_area", "area", "gia", "gross_internal_area")
_HEATS = ("annual", "heat", "annual_heat", "yearly_heat", "known_heat", "heat_demand")
_YEARLY = ("", "_a", "_yr", "_year", "_per_year")
TEXT_COLUMNS = {"name": ("name", "building", "building_name"), "use": ("use", "type", "building_use", "building_type")}
# For each key of a row, the headings that give it, each with the factor to the key's unit.
NUMBER_COLUMNS: dict[str, dict[str, float]] = {
    "floor_area_m2": {f"{name}_{unit}": m2 for name in _AREAS for unit, m2 in (("m2", 1), ("ft2", 0.3048**2))},
    "dwellings": dict.fromkeys(("dwellings", "homes", "number_of_dwellings"), 1),
    "annual_mwh": {
        f"{name}_{unit}{yearly}": mwh
        for name in _HEATS
        for unit, mwh in (("mwh", 1), ("kwh", 1e-3), ("gwh", 1e3))
        for yearly in _YEARLY
    },
    "kwh_per_m2": dict.fromkeys(("kwh_per_m2", "kwh_m2", "heat_kwh_m2"), 1),
    "from_year": dict.fromkeys(("from_year", "connection_year", "year_of_connection"), 1),
    "until_year": {"until_year": 1},
}


def buildings_of(resolver: Resolver, spec: BuildingSchedule) -> tuple[Building, ...]:
    return spec.buildings if spec.file is None else _read(resolver, spec.file, spec.sheet, spec.ignore_columns)


@memoised
def _read(resolver: Resolver, file: FilePath, sheet: int | str | None, ignored: Sequence[str]) -> tuple[Building, ...]:
    return buildings_from(read_table(resolver.uses(file), sheet), ignored)


def buildings_from(table: NamedColumns, ignored: Sequence[str] = ()) -> tuple[Building, ...]:
    """A building for each row of any table with named columns. A blank cell is a key that is left out."""
    if len(table.rows) > MOST_BUILDINGS:
        cause = f"{table.source} has {len(table.rows):,} rows, but a schedule has at most {MOST_BUILDINGS:,}."
        raise InputError(cause, "Join buildings of one use and year into one row.")
    known = [name for names in (*TEXT_COLUMNS.values(), *NUMBER_COLUMNS.values()) for name in names]
    ignored = [*ignored, *text_only_columns(table, [*known, *map(plain, ignored)])]
    what, offered = "column of a building schedule (see ignore_columns)", [*TEXT_COLUMNS, *NUMBER_COLUMNS]
    sheet = CheckedTable(table, known, what, ignored, offered)
    for key, headings in (TEXT_COLUMNS | NUMBER_COLUMNS).items():
        if len(given := [sheet.columns[name] for name in headings if name in sheet.columns]) > 1:
            sheet.refuse(f"The columns {given[0]!r} and {given[1]!r} both give {key}.", "Keep one of them.")
    if not sheet.columns.keys() & TEXT_COLUMNS["use"]:
        sheet.refuse("The schedule has no column use.", f"Add one, with any of: {', '.join(USES)}.")
    sheet.close()

    names, uses = (sheet.text(*headings) for headings in TEXT_COLUMNS.values())
    labels = [name or "The building" for name in names]
    numbers = {
        key: sheet.stated(heading, labels) * factor
        for key, headings in NUMBER_COLUMNS.items()
        for heading, factor in headings.items()
        if heading in sheet.columns
    }
    sheet.close()
    buildings = []
    for row, (name, use) in enumerate(zip(names, uses, strict=True)):
        keys: dict[str, Any] = {key: float(own[row]) for key, own in numbers.items() if not np.isnan(own[row])}
        if use_named(use) in USES:
            buildings += _checked(sheet, row, labels[row], keys | {"name": name or None, "use": use})
        elif {plain(name), plain(use)} & {*SUM_ROWS}:
            wording = "{file}, line {line}: the row {name!r} is taken for a sum and left out."
            warn("sum_row_left_out", wording, file=table.source, line=int(table.rows[row]), name=name or use)
        else:
            cause = f"has the use {use!r}, which is not known" if use else "has no use"
            sheet.fault(row, f"{labels[row]} {cause}.", unknown_name(use, USES))
    sheet.close()
    if not buildings:
        raise InputError(f"{table.source} has no buildings.", "Give a row for each, below the headings.")
    return tuple(buildings)


def _checked(sheet: CheckedTable, row: int, label: str, keys: dict[str, Any]) -> list[Building]:
    try:
        return [Building(**keys)]
    except ValidationError as errors:
        for error in errors.errors():
            if error["loc"]:
                key = str(error["loc"][0])
                remedy = "Give a year such as 2030." if key.endswith("year") else "Check its unit."
                sheet.fault(row, f"{label} has {keys[key]:g} for {key}.", remedy)
            else:
                cause, _, remedy = str(error["ctx"]["error"]).partition("\n")
                sheet.fault(row, f"{label}: {cause}", remedy)
        return []
