"""Tables without time: a manufacturer's table, a table of zones, a power curve."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from heatshift.arrays import Array
from heatshift.errors import InputError, suggest
from heatshift.series.units import convert, unit_in


@dataclass(frozen=True)
class Table:
    """Named columns. `rows` holds each row's line in the file, counted from 1, for messages."""

    source: str
    names: tuple[str, ...]
    rows: tuple[int, ...]
    _frame: pd.DataFrame

    def __len__(self) -> int:
        return len(self.rows)

    def find(self, *names: str) -> str | None:
        """The first of `names` that is a column, in any letter case and with or without its unit, as the file spells it."""
        return next((own for name in names for own in self.names if own.lower() == name.lower()), None)

    def _named(self, name: str) -> str:
        if (found := self.find(name)) is None:
            raise InputError(f"{self.source} has no column {name!r}.", suggest(name, self.names))
        return found

    def unit(self, name: str) -> str:
        """The unit that the file states for a column, or ""."""
        return unit_in(self._named(name))

    def text(self, name: str) -> list[str]:
        """A column's cells, stripped."""
        return [cell.strip() for cell in self._frame[self._named(name)]]

    def numbers(self, name: str, *, unit: str = "", blanks: bool = False) -> Array:
        """A column's numbers, converted to `unit` if it states its own. Blanks are an error, or NaN with `blanks`."""
        values = pd.to_numeric(self._frame[self._named(name)], errors="coerce").to_numpy(float)
        if not blanks and np.isnan(values).any():
            raise InputError(
                f"{self.source}, line {self.rows[int(np.argmax(np.isnan(values)))]}: {name} is not a number."
            )
        return convert(values, self.unit(name), unit) if unit else values


def read_table(path: Path, sheet: str | int | None = None) -> Table:
    """Read the table in a text file or workbook."""
    frame = pd.read_csv(path, dtype=str, keep_default_na=False)
    return Table(path.name, tuple(frame.columns), tuple(range(2, len(frame) + 2)), frame)
