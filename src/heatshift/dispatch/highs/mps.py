"""A problem's whole MILP as the text of an MPS file, with names that can be read."""

import re
from collections import Counter, defaultdict
from collections.abc import Hashable, Sequence
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

import numpy as np

from heatshift.arrays import Ints, Matrix
from heatshift.dispatch import costs
from heatshift.dispatch.highs.formulation import Formulation
from heatshift.dispatch.highs.solver import whole_model
from heatshift.dispatch.problem import Problem


class PartNames(NamedTuple):
    nodes: Sequence[str]
    flows: Sequence[str]
    modules: Sequence[str]
    stores: Sequence[str]


class SumRow(NamedTuple):
    """`weights` times the flows' MWh in `steps` is at most `allowed`, or else the largest excess of a `cap` is paid."""

    steps: slice
    weights: Matrix
    allowed: float
    cap: Hashable | None


class Condition(NamedTuple):
    """A cap's whole support, which is `claim` times the flows' MWh, is unpaid unless the sum is `kept`."""

    kept: SumRow
    claim: Matrix


def mps_text(problem: Problem, names: PartNames, sums: Sequence[SumRow], conditions: Sequence[Condition]) -> str:
    """Its objective has a constant, so that a plan that refills the stores has its operating cost as its value."""
    import highspy

    model, integers = whole_model(problem)
    unpaid = _add_sums(model, problem.hours, sums)
    for condition in conditions:
        integers = np.append(integers, _add_condition(model, problem, condition, unpaid))
    programme, highs, lp = model.programme, highspy.Highs(), highspy.HighsLp()
    lp.num_col_, lp.num_row_ = len(programme.cost), len(programme.row_lower)
    lp.col_cost_, lp.col_lower_, lp.col_upper_ = programme.cost, programme.lower, programme.upper
    lp.row_lower_, lp.row_upper_ = programme.row_lower, programme.row_upper
    lp.a_matrix_.start_, lp.a_matrix_.index_, lp.a_matrix_.value_ = programme.matrix()
    lp.offset_ = costs.final_value(problem, problem.stores.level) - float(problem.peaks.price @ problem.peaks.paid)
    kinds: Any = np.full(lp.num_col_, highspy.HighsVarType.kContinuous, object)
    kinds[integers] = highspy.HighsVarType.kInteger
    lp.integrality_ = kinds.tolist() if len(integers) else []
    lp.col_names_, lp.row_names_ = _names(model, PartNames._make(map(_plain, names)))
    highs.setOptionValue("output_flag", False)
    highs.passModel(lp)
    with TemporaryDirectory() as folder:
        highs.writeModel(str(path := Path(folder, "model.mps")))
        return path.read_text(encoding="ascii")


def _add_sums(model: Formulation, hours: float, sums: Sequence[SumRow]) -> dict[Hashable, Ints]:
    """Returns for each cap the column of the support that is not paid."""
    programme = model.programme
    unpaid = defaultdict[Hashable, Ints](lambda: programme.columns([0.0], np.inf, 1.0))
    for own in sums:
        programme.topic = "yearly_limit" if own.cap is None else "support_cap"
        row = programme.rows(-np.inf, [own.allowed])
        programme.add(row, model.flow[own.steps], own.weights * hours)
        if own.cap is not None:
            programme.add(row, unpaid[own.cap], -1.0)
    return unpaid


def _add_condition(model: Formulation, problem: Problem, condition: Condition, unpaid: dict[Hashable, Ints]) -> Ints:
    """Returns the column that is 1 where the support is forfeited, and else 0."""
    programme, own = model.programme, condition.kept
    programme.topic = "min_scop"
    forfeited, upper = programme.columns([0.0], 1.0), problem.flows.upper[own.steps]
    excess, claim = own.weights * problem.hours, condition.claim * problem.hours
    most_excess, most_claim = (float(each[each > 0] @ upper[each > 0]) for each in (excess, claim))
    kept = programme.rows(-np.inf, [own.allowed], (forfeited, -most_excess))
    lost = programme.rows(-np.inf, [most_claim], (forfeited, most_claim), (unpaid[own.cap], -1.0))
    programme.add(kept, model.flow[own.steps], excess)
    programme.add(lost, model.flow[own.steps], claim)
    return forfeited


def _names(model: Formulation, names: PartNames) -> tuple[list[str], list[str]]:
    """Of columns and rows: by the block's topic and the place in it, or by the user's name where there is one."""
    columns, rows = _by_topic(model.programme.column_blocks), _by_topic(model.programme.row_blocks)
    stores, batteries = np.array(names.stores, object), model.batteries

    def rename(known: list[str], places: Ints, what: str, owners: Any) -> None:
        for (step, owner), place in np.ndenumerate(places):
            known[place] = f"{what}({owners[owner]},{step})"

    rename(rows, model.balance, "balance", names.nodes)
    rename(columns, model.flow, "mw", names.flows)
    rename(columns, model.on, "on", names.modules)
    rename(columns, model.level, "level_mwh", stores)
    rename(columns, model.charge, "charge_mw", stores)
    rename(columns, model.cycling.backward, "discharge_mw", stores[batteries])
    rename(columns, model.given, "discharge_mw", np.delete(stores, batteries))
    return columns, rows


def _by_topic(blocks: list[tuple[str, tuple[int, ...]]]) -> list[str]:
    names, seen = list[str](), Counter[str]()
    for topic, shape in blocks:
        seen[topic] += 1
        names += [f"{topic}_{seen[topic]}({','.join(map(str, place))})" for place in np.ndindex(shape)]
    return names


def _plain(names: Sequence[str]) -> list[str]:
    """Short, without spaces or other marks that a reader may refuse, and still distinct."""
    plain = [re.sub(r"[^\w.]", "_", name, flags=re.ASCII)[:60] for name in names]
    return [name if plain.count(name) == 1 else f"{name}~{place + 1}" for place, name in enumerate(plain)]
