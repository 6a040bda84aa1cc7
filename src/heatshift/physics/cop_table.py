"""COP and maximum output fitted to a manufacturer's table by second-degree polynomials (Lyden and Tuohy, eqs. 4, 5)."""

from dataclasses import dataclass
from itertools import combinations_with_replacement

import numpy as np

from heatshift.arrays import Array, Bools
from heatshift.errors import InputError
from heatshift.physics.cop import MAX_COP, carnot

# Powers of source and supply temperature, in the order in which a thin table gets them.
_TERMS = ((0, 0), (1, 0), (0, 1), (2, 0), (1, 1), (0, 2))


@dataclass(frozen=True)
class Surface:
    """One fitted quantity. `error` is the relative RMS difference from the table."""

    terms: tuple[tuple[int, int], ...]
    coefficients: Array
    error: float

    def __call__(self, source_c: Array, supply_c: Array) -> Array:
        return _design(self.terms, source_c, supply_c) @ self.coefficients

    @property
    def complete(self) -> bool:
        """Whether the table supported all six terms."""
        return len(self.terms) == len(_TERMS)


def fit_surface(source_c: Array, supply_c: Array, values: Array) -> Surface:
    """Least relative squares on the terms that the points determine, leaving a point over to show the error."""
    points = len(set(zip(source_c, supply_c, strict=True)))
    if points < 3 or np.ptp(source_c) == 0:
        raise InputError(
            f"the table is too thin to fit: it has {points} different point(s) at {len(set(source_c))} source "
            "temperature(s)",
            "Give at least 3 points at 2 source temperatures, or use the lorenz model with one rated point.",
        )
    terms: tuple[tuple[int, int], ...] = ()
    for term in _TERMS:
        wider = (*terms, term)
        if len(wider) < points and np.linalg.matrix_rank(_design(wider, source_c, supply_c), tol=1e-6) == len(wider):
            terms = wider
    relative = _design(terms, source_c, supply_c) / values[:, None]
    coefficients = np.linalg.lstsq(relative, np.ones(len(values)))[0].astype(np.float64)
    error = np.sqrt(np.mean((relative @ coefficients - 1) ** 2))
    return Surface(terms, coefficients, float(error))


def _design(terms: tuple[tuple[int, int], ...], source_c: Array, supply_c: Array) -> Array:
    source, supply = (source_c - 10) / 20, (supply_c - 60) / 20
    return np.stack([source**i * supply**j for i, j in terms], axis=-1)


@dataclass(frozen=True)
class TableFit:
    """A table's points and the surfaces through them.

    Outside the points' convex hull the polynomial is not trusted: the heat pump keeps the electrical input and the
    share of the Carnot COP that it has at the table's edge.
    """

    source_c: Array
    supply_c: Array
    cop_surface: Surface
    heat_surface: Surface | None

    def outside(self, source_c: Array, supply_c: Array) -> Bools:
        edge_source_c, edge_supply_c = self._edge(source_c, supply_c)
        return np.abs(edge_source_c - source_c) + np.abs(edge_supply_c - supply_c) > 1e-6

    def cop(self, source_c: Array, supply_c: Array) -> Array:
        return self._extended(self.cop_surface, source_c, supply_c)

    def heat(self, source_c: Array, supply_c: Array) -> Array:
        """The maximum output, in the table's unit. It never grows beyond the table's edge."""
        assert self.heat_surface is not None
        edge = self.heat_surface(*self._edge(source_c, supply_c))
        return np.minimum(self._extended(self.heat_surface, source_c, supply_c), edge)

    def _extended(self, surface: Surface, source_c: Array, supply_c: Array) -> Array:
        edge = self._edge(source_c, supply_c)
        here, there = (np.minimum(carnot(*at), 5 * MAX_COP) for at in ((source_c, supply_c), edge))
        return surface(*edge) * here / there

    def _edge(self, source_c: Array, supply_c: Array) -> tuple[Array, Array]:
        """The nearest supply temperature that the table covers, and the nearest source temperature there."""
        levels = np.unique(self.supply_c)
        sources = [self.source_c[self.supply_c == level] for level in levels]
        supply_c = np.clip(supply_c, levels[0], levels[-1])
        coldest = np.interp(supply_c, levels, _lower_hull(levels, np.array([s.min() for s in sources])))
        warmest = -np.interp(supply_c, levels, _lower_hull(levels, -np.array([s.max() for s in sources])))
        return np.clip(source_c, coldest, warmest), supply_c


def _lower_hull(x: Array, y: Array) -> Array:
    hull = y.copy()
    for i, j in combinations_with_replacement(range(len(x)), 2):
        hull[i : j + 1] = np.minimum(hull[i : j + 1], np.interp(x[i : j + 1], x[[i, j]], y[[i, j]]))
    return hull


def fit_table(source_c: Array, supply_c: Array, cop: Array, heat: Array | None = None) -> TableFit:
    heat_surface = None if heat is None else fit_surface(source_c, supply_c, heat)
    return TableFit(source_c, supply_c, fit_surface(source_c, supply_c, cop), heat_surface)
