"""A `Problem` as a linear programme: one function for each of its parts."""

from typing import NamedTuple

import numpy as np

from heatshift.arrays import Bools, Ints
from heatshift.dispatch.costs import power_of_ten_above
from heatshift.dispatch.highs.dependent import Dependence, dependence, without_balances
from heatshift.dispatch.highs.machines import add_ramps
from heatshift.dispatch.highs.programme import Programme
from heatshift.dispatch.highs.ties import add_ties
from heatshift.dispatch.machines import has_ramps
from heatshift.dispatch.problem import IMPORT, NONE, UNMET_HEAT, Problem

_DEAREST = 500  # the most that a price is, in the money that HiGHS sees
# In that money per MW, to settle a tie: ten times the tolerance of HiGHS, and no part of the reported objective.
_NUDGE = 1e-6


class Opposed(NamedTuple):
    """Pairs of columns, of which at most one may be above zero."""

    forward: Ints  # [step, pair] charge or import
    backward: Ints  # [step, pair] discharge or export
    tempting: Bools  # [step, pair] where the prices alone reward running both


class Formulation(NamedTuple):
    """A programme, and where the problem's quantities are in it."""

    programme: Programme
    balance: Ints  # [step, node] rows
    flow: Ints  # [step, flow]
    start: Ints  # [store]
    level: Ints  # [step, store]
    charge: Ints  # [step, store]; net for a single heat store
    given: Ints  # [step, heat store] discharge, where there are several
    batteries: Ints  # [battery] index of the store
    cycling: Opposed  # [step, battery]
    trading: Opposed  # [step, meter that can export]
    on: Ints  # [step, module]
    started: Ints  # [step, module]
    follows: Bools  # [store] its level follows from those of others, and its `charge` is left at 0


def formulate(problem: Problem) -> Formulation:
    """All but whole numbers, opposed flows, least values and the floor of a store that drifts below it."""
    dependent = dependence(problem)
    problem = without_balances(problem, dependent.follows)
    programme, flows = Programme(problem.steps, power_of_ten_above(problem.dearest / _DEAREST)), problem.flows
    flow = programme.columns(flows.lower, flows.upper, flows.cost * problem.hours)
    programme.cost[flow[:, flows.kind == UNMET_HEAT]] += _NUDGE * programme.money * np.arange(len(flow))[::-1, None]
    balance = programme.rows(problem.demand, problem.demand)
    programme.add(balance[:, flows.term_node], flow[:, flows.term_flow], flows.coefficient)

    start, level, continuity = _add_levels(programme, problem, dependent)
    batteries, tanks = np.flatnonzero(~problem.heat_stores), np.flatnonzero(problem.heat_stores)
    charge = np.empty_like(level)
    charge[:, tanks], given = _add_tanks(programme, problem, tanks, continuity, balance)
    cycling = _add_batteries(programme, problem, batteries, continuity, balance)
    charge[:, batteries] = cycling.forward
    trading = _limit_trade(programme, problem, flow, batteries, cycling)
    _add_final_value(programme, problem, level)
    _add_preheating(programme, problem, flow)
    _add_peaks(programme, problem, flow)
    on, started = _add_modules(programme, problem, flow)
    if has_ramps(problem):
        add_ramps(programme, problem, flow, on)
    if problem.ties is not None:
        gives = dict(zip(batteries, cycling.backward.T, strict=True)) | dict(zip(tanks, given.T, strict=False))
        charges = [[own, *([gives[store]] if store in gives else [])] for store, own in enumerate(charge.T)]
        add_ties(programme, problem.ties, flow, start, level, charges)
    programme.spans_time = spans_time(problem)
    places = balance, flow, start, level, charge, given, batteries, cycling, trading, on, started
    return Formulation(programme, *places, dependent.follows)


def spans_time(problem: Problem) -> bool:
    return bool(problem.peaks.price.any() or problem.stores.cyclic.any() or has_ramps(problem))


def add_direction(programme: Programme, forward: Ints, backward: Ints) -> Ints:
    """Columns that allow only `forward` at 1, and only `backward` at 0."""
    programme.topic = "direction"
    direction = programme.columns(np.zeros(len(forward)), 1.0, step=programme.step[forward])
    most = programme.upper[backward]
    programme.rows(-np.inf, 0.0, (forward, 1.0), (direction, -programme.upper[forward]))
    programme.rows(-np.inf, most, (backward, 1.0), (direction, most))
    return direction


def _add_levels(programme: Programme, problem: Problem, dependent: Dependence) -> tuple[Ints, Ints, Ints]:
    programme.topic = "store"
    stores = problem.stores
    cyclic = stores.cyclic
    start = programme.columns(np.where(cyclic, 0.0, stores.level), np.where(cyclic, np.inf, stores.level))
    lowest = np.where(cyclic, stores.floor, np.minimum(stores.level, stores.floor))
    drifted = lowest * np.cumprod(np.minimum(stores.retention, 1), axis=0)
    level = programme.columns(np.minimum(drifted, stores.capacity), stores.capacity)
    (follows, weights, offset), before = dependent, np.vstack([start, level[:-1]])
    continuity = programme.rows(offset, offset, (level, 1.0), (before, -stores.retention * ~follows))
    programme.add(continuity[:, follows, None], level[:, None], -weights[follows])
    programme.rows(0.0, 0.0, (start[cyclic], 1.0), (level[-1, cyclic], -1.0))
    return start, level, continuity


def _add_tanks(
    programme: Programme, problem: Problem, tanks: Ints, continuity: Ints, balance: Ints
) -> tuple[Ints, Ints]:
    """The columns of their charge, which is net unless there are columns of their discharge too."""
    charge = programme.columns(-problem.stores.max_discharge[:, tanks], problem.stores.max_charge[:, tanks])
    programme.add(continuity[:, tanks], charge, -problem.hours)
    programme.add(balance[:, problem.stores.node[tanks]], charge, -1.0)
    if len(tanks) > 1:  # so that no heat passes from one to another for nothing
        whole = np.maximum(problem.stores.capacity.max(axis=0), problem.stores.level)[tanks] * 2 / problem.hours
        programme.upper[charge] = np.minimum(programme.upper[charge], whole)
        given = programme.columns(
            0.0, np.minimum(problem.stores.max_discharge[:, tanks], whole), 100 * _NUDGE * programme.money
        )
        programme.lower[charge], programme.cost[charge] = 0.0, 100 * _NUDGE * programme.money
        programme.add(continuity[:, tanks], given, problem.hours)
        programme.add(balance[:, problem.stores.node[tanks]], given, 1.0)
        return charge, given
    return charge, charge[:, :0]


def _add_batteries(programme: Programme, problem: Problem, batteries: Ints, continuity: Ints, balance: Ints) -> Opposed:
    stores, flows = problem.stores, problem.flows
    gain = stores.charge_efficiency[batteries] * problem.hours
    drain = problem.hours / stores.discharge_efficiency[batteries]
    fullest = np.maximum(stores.capacity.max(axis=0), stores.level)[batteries]
    charge = programme.columns(
        0.0, np.minimum(stores.max_charge[:, batteries], fullest / gain), _NUDGE * programme.money
    )
    discharge = programme.columns(
        0.0, np.minimum(stores.max_discharge[:, batteries], fullest / drain), _NUDGE * programme.money
    )
    for columns, energy, power in ((charge, -gain, -1.0), (discharge, drain, 1.0)):
        programme.add(continuity[:, batteries], columns, energy)
        programme.add(balance[:, stores.node[batteries]], columns, power)
    imports = [flows.of(IMPORT, meter)[0] for meter in stores.node[batteries]]
    return Opposed(charge, discharge, (flows.cost[:, imports] < 0) & (gain < drain))


def _limit_trade(programme: Programme, problem: Problem, flow: Ints, batteries: Ints, cycling: Opposed) -> Opposed:
    """Bound import by what a meter can use and export by what it can spare, as if it never did both."""
    flows = problem.flows
    meters, imports, exports = np.array(flows.trades(), np.int64).reshape(-1, 3).T
    for meter, bought, sold in zip(meters, imports, exports, strict=True):
        terms = (flows.term_node == meter) & (flows.term_flow != bought) & (flows.term_flow != sold)
        local = flows.term_flow[terms]
        drawn = -flows.coefficient[:, terms] * np.array([flows.lower[:, local], flows.upper[:, local]])
        own, demand = problem.stores.node[batteries] == meter, problem.demand[:, meter]
        use = demand + drawn.max(axis=0).sum(axis=1) + programme.upper[cycling.forward[:, own]].sum(axis=1)
        spare = -demand - drawn.min(axis=0).sum(axis=1) + programme.upper[cycling.backward[:, own]].sum(axis=1)
        for index, most in ((bought, use), (sold, spare)):
            programme.upper[flow[:, index]] = np.clip(most, flows.lower[:, index], flows.upper[:, index])
    possible = (programme.upper[flow[:, imports]] > 0) & (programme.upper[flow[:, exports]] > 0)
    pays = flows.cost[:, imports] + flows.cost[:, exports] < 0
    return Opposed(flow[:, imports], flow[:, exports], possible & pays)


def _add_final_value(programme: Programme, problem: Problem, level: Ints) -> None:
    programme.topic = "final_level"
    valued = ~problem.stores.cyclic
    blocks = programme.columns(0.0, problem.final.width[valued], -problem.final.price[valued])
    programme.add(programme.rows(0.0, 0.0, (level[-1, valued], -1.0))[:, None], blocks, 1.0)


def _add_preheating(programme: Programme, problem: Problem, flow: Ints) -> None:
    programme.topic = "preheating"
    flows = problem.flows
    step, preheater = np.nonzero(flows.share < 1)
    share, node = flows.share[step, preheater][:, None], flows.term_node[flows.preheaters[preheater]]
    given = np.maximum(flows.coefficient[step], 0) * (flows.term_node == node[:, None])
    rows, columns = programme.rows(-np.inf, np.zeros(len(step)))[:, None], flow[step][:, flows.term_flow]
    programme.add(rows, columns[:, flows.preheaters], given[:, flows.preheaters] * (flows.share[step] <= share))
    programme.add(rows, columns, -share * given)


def _add_peaks(programme: Programme, problem: Problem, flow: Ints) -> None:
    programme.topic = "peak"
    peaks = problem.peaks
    peak = programme.columns(peaks.paid, np.inf, peaks.price)
    counts = peaks.period != NONE
    if not len(peaks.interval):
        programme.rows(-np.inf, 0.0, (flow[:, peaks.flow][counts], 1.0), (peak[peaks.period[counts]], -1.0))
        return
    for charge, own in enumerate(counts.T):
        _, first, row = np.unique(peaks.interval[own, charge], return_index=True, return_inverse=True)
        rows = programme.rows(-np.inf, 0.0, (peak[peaks.period[own, charge][first]], -1.0))
        programme.add(rows[row], flow[own, peaks.flow[charge]], peaks.weight[own, charge])


def _add_modules(programme: Programme, problem: Problem, flow: Ints) -> tuple[Ints, Ints]:
    """The columns of being on, and of starting."""
    programme.topic = "switching"
    rules = problem.modules
    upper, output = problem.flows.upper[:, rules.flow], flow[:, rules.flow]
    if not len(rules.flow):
        return output, output
    was_on = (rules.history > 0).astype(float)
    step = np.arange(len(upper))[:, None]
    outages = np.cumsum(upper <= 0, axis=0, dtype=np.int64)
    held_on = (rules.history > 0) & (step < rules.min_up - rules.history) & (outages == 0)
    held_off = (rules.history <= 0) & (step < rules.min_down + rules.history)
    on = programme.columns(held_on, (upper > 0) & ~held_off)
    start = programme.columns(np.zeros(on.shape), 1.0, rules.start_cost + 10 * _NUDGE * programme.money)
    before = np.vstack([programme.columns(was_on, was_on), on[:-1]])
    switched = np.flatnonzero(problem.flows.module != NONE)
    gate, most = on[:, problem.flows.module[switched]], problem.flows.upper[:, switched]
    programme.rows(-np.inf, 0.0, (flow[:, switched], 1.0), (gate, -most))
    loaded = problem.loaded_flows
    owner = problem.flows.module[loaded]
    programme.rows(
        0.0, np.inf, (flow[:, loaded], 1.0), (on[:, owner], -problem.flows.upper[:, loaded] * rules.min_load[owner])
    )
    programme.rows(0.0, np.inf, (start, 1.0), (on, -1.0), (before, 1.0))
    for module, (up, down) in enumerate(zip(rules.min_up, rules.min_down, strict=True)):
        _add_min_up(programme, on[:, module], start[:, module], up, outages[:, module])
        _add_min_down(programme, before[:, module], start[:, module], down)
    return on, start


def _add_min_up(programme: Programme, on: Ints, start: Ints, steps: int, outages: Ints) -> None:
    """A unit is on if it started in the last `steps`, with no outage since (Rajan and Takriti 2005)."""
    programme.topic = "min_up"
    if steps > 1:
        rows = programme.rows(-np.inf, 0.0, (on, -1.0))
        for lag in range(min(steps, len(on))):
            end = len(on) - lag
            programme.add(rows[lag:], start[:end], outages[lag:] == outages[:end])


def _add_min_down(programme: Programme, before: Ints, start: Ints, steps: int) -> None:
    """In any `steps` a unit starts once at most, and not at all if it was on just before them."""
    programme.topic = "min_down"
    if steps > 1:
        rows = programme.rows(-np.inf, 1.0, (before, 1.0))
        for lead in range(min(steps, len(start))):
            programme.add(rows[: len(start) - lead], start[lead:], 1.0)
