"""The archetypes and daily schedules that come with heatshift, as tables that users can replace or extend."""

import csv
from collections.abc import Mapping
from dataclasses import dataclass, fields
from functools import cache
from pathlib import Path

import numpy as np

from heatshift.arrays import Array, Bools
from heatshift.demand.building import Archetype

DATA = Path(__file__).parent / "data"
SECTORS = ("domestic", "non_domestic")
DAYS = ("weekday", "weekend")
HOUR_COLUMNS = tuple(f"h{hour}" for hour in range(24))
TEXT_FIELDS = tuple(field.name for field in fields(Archetype) if field.type is str)
NUMBER_FIELDS = tuple(field.name for field in fields(Archetype) if field.type is float)


@dataclass(frozen=True)
class Library:
    """Archetypes by name, and schedules by name as weekday and weekend by hour."""

    archetypes: Mapping[str, Archetype]
    schedules: Mapping[str, Array]

    @property
    def domestic(self) -> Bools:
        return np.array([archetype.sector == "domestic" for archetype in self.archetypes.values()])

    @property
    def floor_area_m2(self) -> Array:
        return np.array([archetype.floor_area_m2 for archetype in self.archetypes.values()])

    def members(self, sector: str) -> dict[str, Bools]:
        """What a name stands for: an archetype, a group such as `flat`, or `all` of the sector."""
        own = self.domestic == (sector == "domestic")
        names = np.array(list(self.archetypes))
        groups = np.array([archetype.group for archetype in self.archetypes.values()])
        by_group = {str(group): own & (groups == group) for group in groups[own] if group}
        return {"all": own} | by_group | {str(name): names == name for name in names[own]}

    def mixes(self, sector: str) -> dict[str, Array]:
        """For each name, the buildings of each archetype in one dwelling, or in one m² of non-domestic floor."""
        shares = np.array([archetype.share for archetype in self.archetypes.values()])
        size = 1 if sector == "domestic" else self.floor_area_m2
        weights = {name: chosen * (1 if chosen.sum() == 1 else shares) for name, chosen in self.members(sector).items()}
        return {name: weight / weight.sum() / size for name, weight in weights.items() if weight.any()}


def bundled_rows(name: str) -> list[dict[str, str]]:
    with (DATA / f"{name}.csv").open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


@cache
def bundled_schedules() -> dict[str, Array]:
    rows = {(row["schedule"], row["day"]): [float(row[h]) for h in HOUR_COLUMNS] for row in bundled_rows("schedules")}
    return {name: np.array([rows[name, day] for day in DAYS]) for name, _ in rows}


@cache
def bundled_library() -> Library:
    """The archetypes of Siddiqui (2022), Tables B-1 and B-2."""
    archetypes = {}
    for row in bundled_rows("archetypes"):
        values: dict = {key: row[key] for key in TEXT_FIELDS} | {key: float(row[key]) for key in NUMBER_FIELDS}
        archetypes[row["archetype"]] = Archetype(**values)
    return Library(archetypes, bundled_schedules())
