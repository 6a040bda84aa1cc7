"""Dynamic programming over on/off states and an even grid of store levels.

A table holds the least cost from the end of a step onwards, by state and level, and is linear between levels. With a
step's cost convex and piecewise linear in its heat, the best next level is at a corner of that cost or on the grid.
Either is the same shift for all levels and for all states of one lineup, so a row of the table lies by lineup, then
level, then state, and each shift is one long loop. Rows are in single precision, counted from their least value.
"""

from typing import NamedTuple

import numpy as np

from heatshift.arrays import Array, Ints, SingleMatrix, Singles
from heatshift.compiled import entry_kernel, inline_kernel
from heatshift.dispatch.commitment.switch_states import Moves, single_state
from heatshift.dispatch.convex.schedule import OneStore, final_costs
from heatshift.dispatch.step.corners import find_corners
from heatshift.dispatch.step.supply import SupplyCurve
from heatshift.tolerances import CLOSED

TABLE_CELLS = 32_000_000  # held in memory at once
_IMPOSSIBLE = 1e30


class Choices(NamedTuple):
    """What each lineup can do. Lineup `n` has step `t` in row `n * firm + t` of the curve; later steps follow them."""

    curve: SupplyCurve
    store: OneStore  # the part of it that the grid spans
    floor: Array  # [step + 1] MWh below that part, from before the first step on
    firm: int
    conditions: Ints  # [step] that moves may need
    levels: int
    penalty: float  # per MWh beyond full or empty
    scarce: float  # a price above which heat is made only to keep the store from running out
    gain: Array  # room for one step's corners: MWh into the store, rising
    cost: Array


def within_band(choices: Choices, level: Array, band_mwh: float) -> Choices:
    """With the grid on only a band of the whole store, which follows this `level`."""
    store = choices.store
    room = np.maximum(np.append(store.capacity[0], store.capacity) - band_mwh, 0)
    floor = np.clip(np.append(store.level, level) - band_mwh / 2, 0, room)
    band = store._replace(level=store.level - floor[0], capacity=np.minimum(store.capacity, band_mwh))
    return choices._replace(store=band, floor=floor)


class Tables:
    """Memory that one search uses for all its tables."""

    def __init__(self) -> None:
        self._cells = np.empty(0, np.float32)

    def take(self, rows: int, cells: int) -> SingleMatrix:
        if len(self._cells) < rows * cells:
            self._cells = np.empty(rows * cells, np.float32)
        return self._cells[: rows * cells].reshape(rows, cells)


def cost_after_firm_steps(choices: Choices, lineups: int, tables: Tables) -> Singles:
    """[level] It is the same whichever decisions are searched."""
    store, firm = choices.store, choices.firm
    last = final_costs(store, choices.floor[-1] + np.linspace(0, store.capacity[-1], choices.levels))
    table = tables.take(len(store.capacity) - firm + 1, choices.levels)
    table[-1] = last - last.min()
    fill_table(choices, single_state(), firm, (lineups - 1) * firm, table, np.empty((2, choices.levels), np.float32))
    return table[0].copy()


def best_lineups(choices: Choices, moves: Moves, state: int, after: Singles, tables: Tables) -> Ints:
    """[firm step] A table that is too long for memory is filled in parts, and then once more on the way forward."""
    store, firm, cells = choices.store, choices.firm, len(moves.lineup) * choices.levels
    length = min(max(TABLE_CELLS // cells, int(np.sqrt(firm))), firm)
    ends = {firm: np.concatenate([after.repeat(count) for count in np.diff(moves.begin)])}
    parts = [(first, min(first + length, firm)) for first in range(0, firm, length)]

    def filled(first: int, end: int) -> SingleMatrix:
        table = tables.take(end - first + 1, cells)
        table[-1] = ends[end]
        fill_table(choices, moves, first, 0, table, np.empty((2, cells), np.float32))
        return table

    for first, end in reversed(parts[1:]):
        ends[first] = filled(first, end)[0].copy()
    lineups, level = np.empty(firm, np.int64), store.level
    for first, end in parts:
        state, level = follow_table(choices, moves, first, filled(first, end), state, level, lineups)
    return lineups


@inline_kernel
def _corners(choices: Choices, row: int, step: int) -> int:
    """In MWh and money. What the store cannot take at its rate is paid for as overflow."""
    store, gain, cost = choices.store, choices.gain, choices.cost
    count = find_corners(choices.curve, row, -store.max_discharge[step], store.max_charge[step], gain, cost)
    if count and gain[0] > store.max_charge[step] + CLOSED:
        cost[0] += choices.penalty * (gain[0] - store.max_charge[step]) + 1e3 * choices.penalty * gain[0]
    lift = choices.floor[step + 1] - choices.floor[step] * store.retention[step]
    for corner in range(count):
        gain[corner], cost[corner] = gain[corner] * store.hours - lift, cost[corner] * store.hours
    return count


@entry_kernel
def fill_table(
    choices: Choices, moves: Moves, first: int, offset: int, table: SingleMatrix, room: SingleMatrix
) -> None:
    """From `table[-1]`, fill the rest: `table[i]` is for just before step `first + i`. Rows begin at `offset`."""
    store, levels, least = choices.store, choices.levels, 0.0
    for row in range(len(table) - 2, -1, -1):
        step = first + row
        capacity = max(store.capacity[step], CLOSED)
        kept = max(store.capacity[max(step - 1, 0)], CLOSED) * store.retention[step] / capacity
        for lineup in range(len(moves.begin) - 1):
            begin, end = moves.begin[lineup] * levels, moves.begin[lineup + 1] * levels
            corners = _corners(choices, offset + lineup * choices.firm + step, step)
            _step_back(choices, corners, capacity, least, table[row + 1][begin:end], room[0][begin:end])
            _lose(room[0][begin:end], room[1][begin:end], levels, kept)
        least = _choose_moves(moves, choices.conditions[step], levels, room[1], table[row])


@inline_kernel
def _step_back(choices: Choices, corners: int, capacity: float, least: float, after: Singles, best: Singles) -> None:
    """Fill `best` with one lineup's least cost from each level that is kept into the step."""
    gain, cost, levels = choices.gain, choices.cost, choices.levels
    states, spacing = len(best) // levels, capacity / (levels - 1)
    for cell in range(len(best)):
        best[cell] = _IMPOSSIBLE
    for level in range(levels if corners else 0):
        over, under = level * spacing + gain[0] - capacity, -level * spacing - gain[corners - 1]
        if over >= 0 or under >= 0:
            edge = (levels - 1) * states if over >= 0 else 0
            paid = cost[0] + choices.penalty * over if over >= 0 else cost[corners - 1] + choices.penalty * under
            for state in range(states):
                best[level * states + state] = after[edge + state] + (paid - least)
    for corner in range(corners):
        high, low = gain[corner] / spacing, gain[max(corner - 1, 0)] / spacing
        price = (cost[corner] - cost[corner - 1]) / (high - low) if corner else 0.0  # for each level
        scarce = price > choices.scarce * spacing
        if abs(high) < levels - 1 and not scarce:
            shift = int(np.floor(high))
            _lower(best, after, states, shift, 1, high - shift, cost[corner] - least)
        for shift in range(int(np.ceil(max(low, 1.0 - levels))), int(np.floor(min(high, levels - 1.0))) + 1):
            paid = cost[corner] - price * (high - shift) - least
            if not scarce:
                _lower(best, after, states, shift, 0, 0.0, paid)
            elif shift <= 0:
                _lower(best[: (1 - shift) * states], after, states, shift, 0, 0.0, paid)


@inline_kernel
def _lower(best: Singles, after: Singles, states: int, shift: int, beyond: int, share: float, cost: float) -> None:
    """Lower `best` by ending `shift` levels higher, and a `share` of the way to the level `beyond` that."""
    begin = max(-shift, 0) * states
    lowered = best[begin : max(min(len(best), len(after) - (shift + beyond) * states), 0)]
    below, above = after[begin + shift * states :], after[begin + (shift + beyond) * states :]
    paid, upper, lower = np.float32(cost), np.float32(share), np.float32(1 - share)
    for cell in range(len(lowered)):
        value = paid + (lower * below[cell] + upper * above[cell])
        lowered[cell] = value if value < lowered[cell] else lowered[cell]


@inline_kernel
def _lose(kept_values: Singles, values: Singles, levels: int, kept: float) -> None:
    """From the cost by the level that is kept into a step to that by the level before it."""
    states = len(values) // levels
    for level in range(levels):
        place = min(level * kept, levels - 1.0)
        below = min(int(place), levels - 2)
        upper = np.float32(place - below)
        lower, own = np.float32(1) - upper, values[level * states : (level + 1) * states]
        one, other = kept_values[below * states :], kept_values[(below + 1) * states :]
        for state in range(len(own)):
            own[state] = lower * one[state] + upper * other[state]


@inline_kernel
def _choose_moves(moves: Moves, conditions: int, levels: int, entering: Singles, best: Singles) -> float:
    """Each state's cheapest move. Returns a value near the least of the row."""
    least = _IMPOSSIBLE
    for lineup in range(len(moves.ageing)):  # all forced moves at once; the other states are written over below
        begin, end, further = moves.begin[lineup] * levels, moves.begin[lineup + 1] * levels, moves.ageing[lineup]
        own, older = best[begin + max(-further, 0) : end - max(further, 0)], entering[begin + max(further, 0) :]
        for cell in range(len(own) if further else 0):
            own[cell] = older[cell]
    for state in range(len(moves.lineup)):
        cell, stride = _cells(moves, state, levels)
        fresh, done = True, moves.forced[state] and not conditions
        for move in range(moves.first[state], moves.first[state if done else state + 1]):
            if moves.needs[move] & ~conditions == 0:
                (source, apart), starts = _cells(moves, moves.to[move], levels), np.float32(moves.cost[move])
                for level in range(levels):
                    place, value = (
                        np.uint64(cell + level * stride),
                        entering[np.uint64(source + level * apart)] + starts,
                    )
                    best[place] = value if fresh or value < best[place] else best[place]
                fresh = False
        least = min(least, best[cell + levels // 2 * stride], best[cell + (levels - 1) * stride])
    return least if least < _IMPOSSIBLE / 2 else 0.0


@inline_kernel
def _cells(moves: Moves, state: int, levels: int) -> tuple[int, int]:
    """Where a state's lowest level is in a row, and how far apart its levels are."""
    begin = moves.begin[moves.lineup[state]]
    return begin * levels + state - begin, moves.begin[moves.lineup[state] + 1] - begin


@entry_kernel
def follow_table(
    choices: Choices, moves: Moves, first: int, table: SingleMatrix, state: int, level: float, lineups: Ints
) -> tuple[int, float]:
    """Note the best lineup of each of the table's steps, and return the state and the true level after them."""
    for row in range(len(table) - 1):
        step = first + row
        least, chosen, reached = np.inf, state, level
        for move in range(moves.first[state], moves.first[state + 1]):
            if moves.needs[move] & ~choices.conditions[step] == 0:
                to = moves.to[move]
                corners = _corners(choices, moves.lineup[to] * choices.firm + step, step)
                cell, stride = _cells(moves, to, choices.levels)
                kept, capacity = level * choices.store.retention[step], max(choices.store.capacity[step], CLOSED)
                cost, end = _step_on(choices, corners, table[row + 1][cell:], stride, kept, capacity)
                if cost + moves.cost[move] < least:
                    least, chosen, reached = cost + moves.cost[move], to, end
        state, level = chosen, reached
        lineups[step] = moves.lineup[state]
    return state, level


@inline_kernel
def _step_on(
    choices: Choices, corners: int, after: Singles, stride: int, kept: float, capacity: float
) -> tuple[float, float]:
    """The least cost from a true level, and the level that it leads to."""
    gain, cost, last = choices.gain, choices.cost, choices.levels - 1
    spacing, least, reached = capacity / last, 10 * _IMPOSSIBLE, kept
    for corner in range(corners):
        low, high = kept + gain[max(corner - 1, 0)], kept + gain[corner]
        inside = min(max(high, 0.0), capacity)
        below = min(int(inside / spacing), last - 1)
        share = inside / spacing - below
        total = cost[corner] + (1 - share) * after[below * stride] + share * after[(below + 1) * stride]
        unavoidable = corner == (0 if high > inside else corners - 1)  # else the penalty would undercut unmet heat
        total += choices.penalty * abs(high - inside) if unavoidable or high == inside else _IMPOSSIBLE
        if total < least:
            least, reached = total, inside
        if low < high and low <= capacity and high >= 0:
            price = (cost[corner] - cost[corner - 1]) / (high - low)
            for level in range(int(np.ceil(max(low, 0.0) / spacing)), int(min(high / spacing, last)) + 1):
                total = cost[corner - 1] + price * (level * spacing - low) + after[level * stride]
                if total < least:
                    least, reached = total, level * spacing
    return least, reached
