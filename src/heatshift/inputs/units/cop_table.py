"""Read a maker's table of operating points, and fit it."""

import re

import numpy as np

from heatshift.arrays import Array
from heatshift.caveats import warn
from heatshift.errors import InputError
from heatshift.inputs.files import at_key
from heatshift.inputs.resolver import Resolver, memoised
from heatshift.physics import cop
from heatshift.physics.cop_table import TableFit, fit_table
from heatshift.scenario.heat_pump import (
    CopTable,
)
from heatshift.series.tables import HeadedTable, read_table

_POOR_FIT = 0.03
_NOT_A_TEMPERATURE = r"(?!.*(rate|m3|m³|kg|l/|[km]w\b|_[km]w|return|rücklauf))"
_COLUMNS = {
    "source": rf"{_NOT_A_TEMPERATURE}(?!.*outlet).*(source|(?<![a-z])air|ambient|brine|outdoor|evap|quelle|au(ß|ss)en)",
    "supply": rf"{_NOT_A_TEMPERATURE}(?!.*(source|inlet)).*(supply|flow|sink|cond|vorlauf)",
    "cop": r"(.*[^a-z])?cop([^a-z]|$)",
    "heat": r"(?!.*(elec|input|source|cool|temp|°c|_c$)).*(heat|duty|capacity|output|thermal|heizleistung)",
    "electricity": r".*(elec|elek|input|aufnahme)",
}


@memoised
def fitted_table(resolver: Resolver, spec: CopTable, key: str) -> TableFit:
    try:
        with at_key(f"{key}.file"):
            fit = fit_table(*_points(read_table(resolver.uses(spec.file), spec.sheet), spec))
    except InputError as error:
        fault = error.faults[0]
        raise InputError(fault.cause, fault.remedy, key=f"{key}.file") from None
    if not fit.cop_surface.complete:
        warn(
            "few_cop_points",
            "{key}: {file} has {points} points at {supplies} supply temperature{s}, which support {terms} of the fit's"
            " 6 terms.",
            key=key,
            s="s" * (len(set(fit.supply_c)) > 1),
            file=spec.file.name,
            points=len(fit.source_c),
            supplies=len(set(fit.supply_c)),
            terms=len(fit.cop_surface.terms),
        )
    for what, surface in (("COP", fit.cop_surface), ("output", fit.heat_surface)):
        if surface and surface.error > _POOR_FIT:
            warn(
                "poor_table_fit",
                "{key}: the fit misses the {quantity} in {file} by {error:.1%} RMS. Check its rows.",
                key=key,
                quantity=what,
                file=spec.file.name,
                error=surface.error,
            )
    return fit


def _column(table: HeadedTable, what: str, stated: str | None = None, *, needed: bool = False) -> str | None:
    found = [stated] if stated else [name for name in table.names if re.match(_COLUMNS[what], name.lower())]
    if len(found) > 1 or (needed and not found):
        raise InputError(
            f"It is not clear which column of {table.source} is the {what}. It has: {', '.join(table.names)}.",
            f"Name it in {'cop' if what == 'electricity' else what}_column.",
        )
    return found[0] if found else None


def _points(table: HeadedTable, spec: CopTable) -> tuple[Array, Array, Array, Array | None]:
    """Source and supply temperature, COP, and the output if there is one."""

    def numbers(what: str, stated: str | None, unit: str) -> Array:
        return table.numbers(str(_column(table, what, stated, needed=True)), unit=unit)

    source_c, supply_c = numbers("source", spec.source_column, "C"), numbers("supply", spec.supply_column, "C")
    heat = numbers("heat", spec.heat_column, "MW") if _column(table, "heat", spec.heat_column) else None
    if heat is not None and not _column(table, "cop", spec.cop_column) and _column(table, "electricity"):
        with np.errstate(all="ignore"):
            values = heat / numbers("electricity", None, "MW")
    else:
        values = numbers("cop", spec.cop_column, "")
    possible = (values >= cop.MIN_COP) & (values < cop.carnot(source_c, supply_c)) & (source_c < supply_c)
    if (wrong := ~possible if heat is None else ~possible | (heat <= 0)).any():
        row = int(wrong.argmax())
        raise InputError(
            f"{table.source}, line {table.rows[row]}: a heat pump cannot give this output at a COP of "
            f"{values[row]:.3g} from {source_c[row]:g} to {supply_c[row]:g} °C.",
            "Check the columns and their units, and leave out points at which it does not run.",
        )
    return source_c, supply_c, values, heat
