"""Solve a programme with HiGHS, from as good a start as can be had."""

import sys
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from heatshift.arrays import Array, Bools, Ints
from heatshift.dispatch.highs.interior import InteriorPoint
from heatshift.dispatch.highs.parts import settled_in_stages
from heatshift.dispatch.highs.presolve import solve_reduced
from heatshift.dispatch.highs.programme import Programme, Vertex
from heatshift.dispatch.highs.supervised import supervised
from heatshift.tolerances import RUNNING, SAME_COST, UNMET

STAGE = 336  # steps of a long programme that are solved together for its first basis
LONG = 4 * STAGE
_AT_BOUND = 1e-3  # an interior point's freedom
_OFF_BOUND = 1e-4  # a value so far from its bound is loose, however little freedom it has
_STRICTNESS = (1.0, 1e-3, 1e-6)  # factors on these two, tried in turn
_MISSED = 1e-8  # a row so far from its bounds may need a column that looks idle, so nothing is held in its steps
_SHARP = 1e-13  # share of the cost: so near to the optimum, even the costs that settle ties have had their effect
_NEAR = 1e-6  # share of the cost: a hundredth of that at which a search for whole numbers stops
_MOST_PIVOTS = 30_000  # on a face; each takes longer than the last
_UNLIMITED = 2**31 - 1
_MANY_INTEGERS = 3_000


class SearchLimits(NamedTuple):
    seconds: float
    tolerance: float  # money from the bound at which it ends
    nodes: int


class Engine:
    """One HiGHS instance. A programme starts from the basis of the last one that had its shape."""

    def __init__(self) -> None:
        import highspy

        self._highs: Any = highspy.Highs()
        self._highs.setOptionValue("output_flag", False)
        self._highs.setOptionValue("mip_rel_gap", 0.0)
        self._highs.setOptionValue("simplex_dual_edge_weight_strategy", 1)  # Devex needs no set-up on a given basis
        self._optimal, self._refused = highspy.HighsModelStatus.kOptimal, highspy.HighsStatus.kError
        self._shape = (0, 0)
        self.basis: Any = None
        self.linear_seconds = 0.0  # that a search's last linear programme took

    def solve(self, programme: Programme) -> Vertex | None:
        """The optimum with every column continuous, or None if there is none."""
        if programme.steps > 2 * STAGE and programme.spans_time and (found := self._solve_on_face(programme)):
            return found
        shape = self._load(programme, np.empty(0, np.int64))
        if shape == self._shape:
            self._highs.setBasis(self.basis)
        elif programme.steps > LONG and (basis := _staged_basis(programme)):
            self._highs.setBasis(basis)
        if found := self._run(programme):
            self._shape, self.basis = shape, self._highs.getBasis()
        return found

    def solve_nearly(self, programme: Programme) -> Vertex | None:
        """As `solve`, but a long programme only so near to its optimum that its time is sure to be short."""
        long = programme.steps > LONG and programme.spans_time
        if long and (inner := solve_reduced(programme.sparse(), _NEAR)):
            values = settled_in_stages(programme, inner.values, Engine()._solve_afresh)
            if values is not None and _missed(programme, values).max() <= UNMET:
                objective = float(values @ programme.cost)
                return Vertex(values, objective, min(objective, rough_bound(programme, inner, _NEAR)), inner.duals)
        return self.solve(programme)

    def _solve_afresh(self, programme: Programme) -> Vertex | None:
        self._load(programme, np.empty(0, np.int64))
        return self._run(programme)

    def change_costs(self, columns: Ints, cost: Array) -> None:
        """Of the programme that was solved last, in its `money`."""
        self._highs.changeColsCost(columns.size, columns.ravel().astype(np.int32), cost.ravel())

    def change_bounds(self, columns: Ints, lower: Array | Bools, upper: Array | Bools) -> None:
        bounds = (bound.ravel().astype(float) for bound in (lower, upper))
        self._highs.changeColsBounds(columns.size, columns.ravel().astype(np.int32), *bounds)

    def again(self) -> Array | None:
        """The columns' values after such changes."""
        self._highs.setOptionValue("simplex_strategy", 0)  # lets it take the primal method after a change of costs
        self._highs.run()
        if self._highs.getModelStatus() != self._optimal:
            return None
        return np.array(self._highs.getSolution().col_value)

    def basic_columns(self) -> Ints:
        """Of the last solution. The rows count as further columns."""
        basic = self._highs.getBasicVariables()[1].astype(np.int64)
        return np.where(basic < 0, self._highs.getNumCol() - 1 - basic, basic)

    def _run(self, programme: Programme, most_pivots: int = _UNLIMITED) -> Vertex | None:
        highs = self._highs
        highs.setOptionValue("time_limit", np.inf)
        highs.setOptionValue("simplex_iteration_limit", most_pivots)
        highs.run()
        highs.setOptionValue("simplex_iteration_limit", _UNLIMITED)
        if highs.getModelStatus() != self._optimal:
            return None
        objective, solution = highs.getObjectiveValue() * programme.money, highs.getSolution()
        return Vertex(np.array(solution.col_value), objective, objective, np.array(solution.row_dual) * programme.money)

    def _solve_on_face(self, programme: Programme) -> Vertex | None:
        """What the interior point method finds at a bound is held there, and the simplex method settles the rest.

        A point that keeps every row without its traces is an optimum already. Of a blurred one, less is held.
        """
        if (inner := solve_reduced(programme.sparse(), _SHARP)) is None:
            return None
        if not programme.needs_vertex and (found := _as_optimum(programme, inner, _MISSED)):
            return found
        tries = (self._settle(programme, inner, strictness) for strictness in _STRICTNESS)
        return next(tries) or _as_optimum(programme, inner, UNMET) or next(filter(None, tries), None)

    def _settle(self, programme: Programme, inner: InteriorPoint, strictness: float) -> Vertex | None:
        if (held := _face(programme, inner, strictness)) is None:
            return None
        face, values, loose = held
        self._load(face, np.empty(0, np.int64))
        if (found := self._run(face, _MOST_PIVOTS)) is None:
            return None
        values[loose] = found.values
        objective = float(values @ programme.cost)
        if objective - _inner_cost(programme, inner) > 1e-8 * (np.abs(programme.cost) @ np.abs(values)):
            return None
        return Vertex(values, objective, objective, inner.duals)

    def search(self, programme: Programme, integers: Ints, start: Vertex | None, limits: SearchLimits) -> Vertex | None:
        """The best whole-numbered solution found within the limits."""
        values, found = None if start is None else start.values, list[Vertex | None]([None])
        if len(integers) > _MANY_INTEGERS and limits.seconds < np.inf and sys.executable:
            return supervised(_search_alone, (programme, integers, values, limits), limits.seconds)
        self.search_telling(found.append, programme, integers, values, limits, often=False)
        return found[-1]

    def search_telling(
        self, tell: Callable[[Vertex], None], programme: Programme, integers: Ints, start: Array | None,
        limits: SearchLimits, *, often: bool,
    ) -> None:  # fmt: skip
        """Tells the last solution, and each better one or better bound on the way if asked to do so `often`."""
        highs, money, none = self._highs, programme.money, np.empty(0)
        self._load(programme, integers)
        highs.setOptionValue("time_limit", limits.seconds)
        highs.setOptionValue("mip_abs_gap", limits.tolerance / money)
        highs.setOptionValue("mip_max_nodes", limits.nodes)
        best = None if start is None else Vertex(start, float(start @ programme.cost), -np.inf, none)
        if start is not None:
            highs.setSolution(len(start), np.arange(len(start), dtype=np.int32), start)

        def improved(event: Any) -> None:
            nonlocal best
            found = event.data_out
            tell(
                best := Vertex(
                    np.array(found.mip_solution),
                    found.objective_function_value * money,
                    found.mip_dual_bound * money,
                    none,
                )
            )

        def meanwhile(event: Any) -> None:  # Python sees Ctrl-C only while it runs
            nonlocal best
            bound = event.data_out.mip_dual_bound * money
            if often and best and bound > best.bound + limits.tolerance / 10:
                tell(best := best._replace(bound=bound))

        highs.clearCallbacks()
        highs.cbMipInterrupt.subscribe(meanwhile)
        if often:
            highs.cbMipImprovingSolution.subscribe(improved)
        highs.run()
        if (info := highs.getInfo()).primal_solution_status == 2:  # feasible
            objective, bound = info.objective_function_value * money, info.mip_dual_bound * money
            tell(Vertex(np.array(highs.getSolution().col_value), objective, bound, none))

    def _load(self, programme: Programme, integers: Ints) -> tuple[int, int]:
        starts, rows, factors = programme.matrix()
        shape = len(programme.cost), len(programme.row_lower)
        integrality = np.zeros(shape[0], np.int32)
        integrality[integers] = 1
        by_column, minimise, offset = 1, 1, 0.0
        cost = programme.cost / programme.money
        bounds = programme.lower, programme.upper, programme.row_lower, programme.row_upper
        status = self._highs.passModel(
            *shape, len(rows), by_column, minimise, offset, cost, *bounds, starts, rows, factors, integrality
        )
        if status == self._refused:  # it would run what it has all the same, and might never end
            raise RuntimeError("HiGHS did not take the programme")
        return shape


def rough_bound(programme: Programme, inner: InteriorPoint, tolerance: float) -> float:
    """No solution is cheaper, if the point was sought within this `tolerance`."""
    return float(inner.values @ programme.cost - 10 * tolerance * np.abs(inner.values) @ np.abs(programme.cost))


def _inner_cost(programme: Programme, inner: InteriorPoint) -> float:
    """With what its rows still lack at their prices, since it can otherwise lie below the optimum."""
    rows, columns, factors = programme.entries()
    lacking = inner.slack - np.bincount(rows, factors * inner.values[columns], len(inner.duals))
    return float(inner.values @ programme.cost + lacking @ inner.duals)


def _missed(programme: Programme, values: Array) -> Array:
    """[row] How far it lies beyond its bounds."""
    rows, columns, factors = programme.entries()
    left = np.bincount(rows, factors * values[columns], len(programme.row_lower))
    return np.maximum(programme.row_lower - left, left - programme.row_upper)


def _as_optimum(programme: Programme, inner: InteriorPoint, tolerance: float) -> Vertex | None:
    """The point without its traces, if it is optimal and then keeps every row within the `tolerance`."""
    lower, upper, values = programme.lower, programme.upper, inner.values
    values = np.where(values < lower + RUNNING, lower, np.where(values > upper - RUNNING, upper, values))
    if inner.gap > SAME_COST or _missed(programme, values).max() > tolerance:
        return None
    objective = float(values @ programme.cost)
    return Vertex(values, objective, objective, inner.duals)


def _face(programme: Programme, inner: InteriorPoint, strictness: float) -> tuple[Programme, Array, Bools] | None:
    """The programme in its loose columns, the values of the others, and which are loose.

    Where all rows are equations, its costs are the reduced ones.
    """
    nearer = np.where(programme.upper - inner.values < inner.values - programme.lower, programme.upper, programme.lower)
    loose = inner.freedom[: len(nearer)] > strictness * _AT_BOUND
    loose |= np.abs(inner.values - nearer) > strictness * _OFF_BOUND
    rows, columns, factors = programme.entries()
    blurred = programme.step[columns[_missed(programme, inner.values)[rows] > _MISSED]]
    if len(np.unique(blurred)) > 2 * STAGE:  # the face would be about as hard as the whole
        return None
    loose |= np.isin(programme.step, blurred) & (programme.lower < programme.upper)
    values = np.where(loose, 0.0, nearer)
    own, useful = loose[columns], np.zeros(len(inner.duals), bool)
    useful[rows[own]] = True
    settled = np.bincount(rows, factors * values[columns], len(useful))
    lower, upper = programme.row_lower - settled, programme.row_upper - settled
    if not (np.maximum(lower, -upper)[~useful] < RUNNING).all() or not own.any():
        return None
    cost = programme.cost
    if (lower == upper).all():
        cost = cost - np.bincount(columns, factors * inner.duals[rows], len(values))
    face = Programme(money=programme.money)
    face.columns(programme.lower[loose], programme.upper[loose], cost[loose])
    face.rows(lower[useful], upper[useful])
    face.add((np.cumsum(useful) - 1)[rows[own]], (np.cumsum(loose) - 1)[columns[own]], factors[own])
    face.step = programme.step[loose]
    return face, values, loose


def _search_alone(
    tell: Callable[[Vertex], None], programme: Programme, integers: Ints, start: Array | None, limits: SearchLimits
) -> None:
    Engine().search_telling(tell, programme, integers, start, limits, often=True)


def _staged_basis(programme: Programme) -> Any:
    """A basis near the optimum, from solving one stage of steps after another; None if a stage has no solution.

    A pivot's time grows with the programme, so most are best made in small ones. Rows that tie a stage to a free
    column outside time, such as a peak, are left out. The stages' bases are triangular together, so they make a basis.
    """
    import highspy

    rows, columns, factors = programme.entries()
    stage, row_stage = programme.step // STAGE, np.full(len(programme.row_lower), -1)
    np.maximum.at(row_stage, rows, stage[columns])
    row_stage[rows[((stage < 0) & (programme.lower < programme.upper))[columns]]] = -1
    entry_stage, values = row_stage[rows], programme.lower.copy()
    basic, engine = np.append(np.zeros(len(stage), bool), row_stage < 0), Engine()  # columns, then rows
    for index in range(stage.max() + 1):
        own_columns, own_rows = np.flatnonzero(stage == index), np.flatnonzero(row_stage == index)
        entries = np.flatnonzero(entry_stage == index)
        row, column, factor = np.searchsorted(own_rows, rows[entries]), columns[entries], factors[entries]
        own = stage[column] == index
        settled = np.bincount(row[~own], factor[~own] * values[column[~own]], len(own_rows))
        part = Programme(money=programme.money)
        part.columns(programme.lower[own_columns], programme.upper[own_columns], programme.cost[own_columns])
        part.rows(programme.row_lower[own_rows] - settled, programme.row_upper[own_rows] - settled)
        part.add(row[own], np.searchsorted(own_columns, column[own]), factor[own])
        if (solution := engine.solve(part)) is None:
            return None
        values[own_columns] = solution.values
        basic[np.append(own_columns, len(stage) + own_rows)[engine.basic_columns()]] = True
    at = np.append(values, np.bincount(rows, factors * values[columns], len(row_stage)))
    lower, upper = np.append(programme.lower, programme.row_lower), np.append(programme.upper, programme.row_upper)
    basis, kinds = highspy.HighsBasis(), highspy.HighsBasisStatus
    status = np.array([kinds.kLower, kinds.kUpper, kinds.kBasic], object)[np.where(basic, 2, upper - at < at - lower)]
    basis.col_status, basis.row_status, basis.alien = (
        status[: len(stage)].tolist(),
        status[len(stage) :].tolist(),
        False,
    )
    return basis
