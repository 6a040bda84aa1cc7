"""Run a plant whose heat pumps cool a tank, with that tank's real water.

Plans and orders see such a tank as three ideal stores: the heat above the return (`hot`), the heat below it (`warm`),
and the `room` for hot water. Before each step, the water sets what they can take and give, and how heat pumps and solar
fields perform. The plant then balances the step as any other. The charges of `hot` and `warm` move the water, and all
three levels are read from it again.

In `contents`, the layers' temperatures stand behind the level of `hot`, and their shares behind that of `warm`. Behind
that of `room` are the last step's SOURCE_C, at which the heat pumps got their water, MOST_GIVEN_MW, and the HOT_MW
of that which needed no topping up.
"""

from typing import Annotated, Any, NamedTuple

import numpy as np

from heatshift.arrays import Array, BoolMatrix, Cube, Matrix
from heatshift.compiled import entry_kernel, inline_kernel, step_kernel
from heatshift.dispatch.problem import StoreViews
from heatshift.dispatch.step.workspace import record_type
from heatshift.plant import layers
from heatshift.plant.layers import LAYERS
from heatshift.plant.operation import carry_out, read_levels
from heatshift.plant.orders import Orders, Plant, Record, State
from heatshift.plant.preheating import preheating_mw
from heatshift.plant.stores import charge_limits, stored_mwh, useful_mwh
from heatshift.plant.workspace import Workspace

PLACES = 1 + LAYERS  # of `contents`
SOURCE_C, MOST_GIVEN_MW, HOT_MW = 1, 2, 3
POINTS = 5  # of a curve, evenly spread over `span_k`
# The load that the tank can preheat is SERVED_MW, which needs SERVED_C. Other preheaters may give PREHEATED of it.
# PUMPS_MW is what the heat pumps take at full load, and FIELDS_MW what the solar fields give.
SUPPLY_C, RETURN_C, LID_C, WALL_C, SERVED_MW, SERVED_C, PREHEATED, PUMPS_MW, FIELDS_MW = range(9)

# Plans count with `hot_c`, `return_c` and `cold_c`. `span_k` reaches from `cold_c` to the warmest return.
TANK = record_type("mwh_per_k hot_c return_c cold_c span_k tolerance_k cooling lid_share fourier zone", "hot warm room")
# A curve gives the coefficient of the term `place`, or a factor on the upper limit of that flow. A heat pump's runs
# from `cold_c` upwards with its source. A field's runs from the return downwards with its inlet.
CURVE = record_type("", "tank place is_limit of_field")


class SourceTanks(NamedTuple):
    build: Annotated[Any, TANK]  # [tank]
    conditions: Cube  # [step, tank, SUPPLY_C and so on]
    curves: Annotated[Any, CURVE]  # [curve]
    points: Cube  # [step, curve, point]
    rivals: BoolMatrix  # [tank, store] the other tanks that can preheat a load which this one can


NO_SOURCE_TANKS = SourceTanks(
    np.zeros(0, TANK), np.zeros((0, 0, 0)), np.zeros(0, CURVE), np.zeros((0, 0, 0)), np.zeros((0, 0), bool)
)


def with_own_tables(plant: Plant, sources: SourceTanks) -> Plant:
    """With copies of the tables that follow the water, in which the levels no longer limit anything."""
    flows, views, build = plant.flows, plant.stores, sources.build
    flows = flows._replace(**{name: getattr(flows, name).copy() for name in ("lower", "upper", "coefficient")})
    views = StoreViews._make(part.copy() for part in views)
    for part in ("hot", "warm", "room"):
        views.floor[build[part]], views.capacity[:, build[part]] = -np.inf, np.inf
    return plant._replace(flows=flows, stores=views)


def upper_limits(sources: SourceTanks, upper: Matrix, record: Record) -> Matrix:
    """[step, flow] The flows' `upper` limits, as the water of a run left them."""
    upper = upper.copy() if sources.curves["is_limit"].any() else upper
    for place in np.flatnonzero(sources.curves["is_limit"]):
        tank = sources.build[sources.curves["tank"][place]]
        way = np.clip((record.contents[:, tank["room"], SOURCE_C] - tank["cold_c"]) / tank["span_k"], 0, 1)
        weights = np.maximum(1 - np.abs(way[:, None] * (POINTS - 1) - np.arange(POINTS)), 0)
        upper[:, sources.curves["place"][place]] *= (weights * sources.points[:, place]).sum(axis=1)
    return upper


def fill(tank: Any, contents: Matrix, temperature_c: Array, shares: Array) -> None:
    """Give a tank this water."""
    contents[tank["hot"], 1:PLACES], contents[tank["warm"], 1:PLACES] = layers.layered(temperature_c, shares)
    _read_water(tank, contents)


def fill_to_levels(tank: Any, contents: Matrix) -> None:
    """Give a tank the hot, return and cold water that its levels stand for."""
    temperature_c = np.array([tank["hot_c"], tank["return_c"], tank["cold_c"]])
    hot, warm = np.clip(contents[[tank["hot"], tank["warm"]], 0] / tank["mwh_per_k"] / -np.diff(temperature_c), 0, 1)
    fill(tank, contents, temperature_c, np.diff([0, hot, max(hot, warm), 1]))


@inline_kernel
def water_of(tank: Any, contents: Matrix) -> tuple[Array, Array]:
    """The `layer_c` and `share` of `plant/layers.py`."""
    return contents[tank["hot"]][1:PLACES], contents[tank["warm"]][1:PLACES]


@inline_kernel
def _read_water(tank: Any, contents: Matrix) -> None:
    """Set the three levels. That of `warm` is negative where the water is colder than `cold_c`."""
    layer_c, share = water_of(tank, contents)
    hot_k, warm_k = tank["hot_c"] - tank["return_c"], tank["return_c"] - tank["cold_c"]
    hot = layers.heat_above(layer_c, share, tank["return_c"])
    warm = warm_k - layers.room_below(layer_c, share, tank["return_c"])
    contents[tank["hot"], 0], contents[tank["warm"], 0] = tank["mwh_per_k"] * hot, tank["mwh_per_k"] * warm
    contents[tank["room"], 0] = tank["mwh_per_k"] * max(warm * hot_k / warm_k - hot, 0.0)


@entry_kernel
def carry_out_with_water(
    sources: SourceTanks, plant: Plant, orders: Orders, start: int, state: State, record: Record, work: Workspace
) -> None:
    """As `carry_out`, for a plant `with_own_tables`."""
    for row in range(len(orders.low)):
        now, end = start + row, row + 1
        for tank in range(len(sources.build)):
            _limit_charges(sources.build[tank], sources.conditions[now, tank], plant, state.contents, now)
            _follow_water(sources, tank, plant, state.contents, record, now)
            _open_room(sources.build[tank], orders.low[row], plant, record, now)
            _allow_for_mixing(sources.build[tank], orders.low, row, state.contents)
        _choose_preheaters(sources, plant, orders.low[row], state.contents, now)
        low, high, on, cap = orders.low[row:end], orders.high[row:end], orders.on[row:end], orders.cap[row:end]
        one = Orders(low, high, on, cap, orders.shadow_price, orders.peak, orders.rank, orders.shed)
        carry_out(plant, one, now, state, record, work)
        for tank in range(len(sources.build)):
            _advance(sources.build[tank], sources.conditions[now, tank], plant.hours, state.contents, record, now)
    read_levels(plant.tanks, state, min(start + len(orders.low), len(plant.demand) - 1))


@inline_kernel
def _limit_charges(tank: Any, at: Array, plant: Plant, contents: Matrix, now: int) -> None:
    """Water that is too cold for the tank's circuit still preheats the load, with no more than the network's flow."""
    layer_c, share = water_of(tank, contents)
    views, mw_per_k, load, return_c = plant.stores, tank.mwh_per_k / plant.hours, at[SERVED_MW], at[RETURN_C]
    volume = load / (mw_per_k * max(at[SERVED_C] - return_c, 1e-9))
    lukewarm = mw_per_k * layers.heat_on_top(layer_c, share, return_c, at[SERVED_C] - tank.tolerance_k, volume)
    lukewarm = min((lukewarm - at[PREHEATED] * load) / (1 - at[PREHEATED]), load)
    hot = mw_per_k * layers.heat_on_top(layer_c, share, return_c, at[SUPPLY_C] - tank.tolerance_k, 0.0)
    contents[tank.room, HOT_MW] = hot
    contents[tank.room, MOST_GIVEN_MW] = views.max_discharge[now, tank.hot] = max(hot, lukewarm)
    cold_room = layers.room_below(layer_c, share, return_c)
    views.max_charge[now, tank.hot] = mw_per_k * (layers.room_below(layer_c, share, at[SUPPLY_C]) - cold_room)
    views.max_charge[now, tank.warm] = mw_per_k * cold_room
    warmth = layers.heat_above(layer_c, share, tank.cold_c) - layers.heat_above(layer_c, share, return_c)
    views.max_discharge[now, tank.warm] = mw_per_k * max(warmth, 0.0)


@inline_kernel
def _choose_preheaters(sources: SourceTanks, plant: Plant, ordered: Array, contents: Matrix, now: int) -> None:
    """A load's flow passes through one tank only. Of two rivals, one is left with what needs no topping up.

    The flow goes to the one that can give more of what the orders ask of both, or else of itself.
    """
    for index in range(len(sources.build)):
        own = sources.build[index].hot
        for rival in range(len(ordered)):
            if sources.rivals[index, rival]:
                hot, gain, asked = _preheating(sources, plant, ordered[own], contents, own, now)
                its_hot, its_gain, its_asked = _preheating(sources, plant, ordered[rival], contents, rival, now)
                both = asked + its_asked
                if (min(gain, both), min(gain, asked), gain) < (
                    min(its_gain, both),
                    min(its_gain, its_asked),
                    its_gain,
                ):
                    plant.stores.max_discharge[now, own] = hot
                else:
                    plant.stores.max_discharge[now, rival] = its_hot


@step_kernel
def _preheating(
    sources: SourceTanks, plant: Plant, ordered: float, contents: Matrix, store: int, now: int
) -> tuple[float, float, float]:
    """The MW that a tank gives without preheating, the more that it gives with it, and the more that is ordered."""
    views, tanks, hours = plant.stores, plant.tanks, plant.hours
    hot, most = np.nan, views.max_discharge[now, store]
    for index in range(len(sources.build)):
        if sources.build[index].hot == store:
            hot = contents[sources.build[index].room, HOT_MW]
    if np.isnan(hot):
        hot, load = charge_limits(views, tanks, contents, store, now, hours)[1], plant.demand[now, views.node[store]]
        most = preheating_mw(plant.flows, views, tanks, contents, store, load, hours, now)
    held = useful_mwh(tanks, contents, store, now) - tanks.build[store].reserve
    held = stored_mwh(tanks, contents, store) if tanks.build[store].by_energy else held
    asked = np.inf if np.isnan(ordered) else (held - ordered) / hours
    return hot, max(most - hot, 0.0), max(asked - hot, 0.0)


@inline_kernel
def _follow_water(sources: SourceTanks, index: int, plant: Plant, contents: Matrix, record: Record, now: int) -> None:
    """Heat pumps and fields perform as with the water that they would take in a step at full load."""
    tank, at, flows = sources.build[index], sources.conditions[now, index], plant.flows
    layer_c, share = water_of(tank, contents)
    k_per_mw, return_c = plant.hours / tank.mwh_per_k, at[RETURN_C]
    source_c = layers.outflow_c(layer_c, share, return_c, tank.cold_c, -at[PUMPS_MW] * k_per_mw, return_c)
    inlet_c = layers.outflow_c(layer_c, share, -np.inf, at[SUPPLY_C], at[FIELDS_MW] * k_per_mw, return_c)
    contents[tank.room, SOURCE_C] = source_c
    for place in range(len(sources.curves)):
        curve = sources.curves[place]
        if curve.tank == index:
            away_k = return_c - inlet_c if curve.of_field else source_c - tank.cold_c
            value = _on_curve(sources.points[now, place], away_k / tank.span_k)
            if curve.is_limit:
                flows.upper[now, curve.place] *= value
                flows.lower[now, curve.place] = min(flows.lower[now, curve.place], flows.upper[now, curve.place])
            else:
                flows.coefficient[now, curve.place] = record.coefficient[now, curve.place] = value


@inline_kernel
def _on_curve(points: Array, way: float) -> float:
    position = min(max(way, 0.0), 1.0) * (POINTS - 1)
    below = min(int(position), POINTS - 2)
    return points[below] + (position - below) * (points[below + 1] - points[below])


@inline_kernel
def _open_room(tank: Any, ordered: Array, plant: Plant, record: Record, now: int) -> None:
    """Orders are followed by `hot` and `warm` alone.

    Without orders, the plant moves its stores as little as it can. What the heat pumps take from `room` then counts
    too, so that hot water goes to the network before they run.
    """
    flows, views, free = plant.flows, plant.stores, np.isnan(ordered[tank.hot])
    views.max_charge[now, tank.room] = views.max_discharge[now, tank.room] = np.inf if free else 0.0
    for term in range(len(flows.term_node)):
        if flows.term_node[term] == views.node[tank.room] and (not free or flows.coefficient[now, term] > 0):
            flows.coefficient[now, term] = record.coefficient[now, term] = 0.0


@inline_kernel
def _allow_for_mixing(tank: Any, ordered: Matrix, row: int, contents: Matrix) -> None:
    """Heat that has passed from hot to warm water, or back, is not made good: only the sum keeps to the orders."""
    if row:
        short, over = (
            ordered[row - 1, tank.hot] - contents[tank.hot, 0],
            contents[tank.warm, 0] - ordered[row - 1, tank.warm],
        )
        if short * over > 0:
            passed = min(short, over) if short > 0 else max(short, over)
            contents[tank.hot, 0] += passed
            contents[tank.warm, 0] -= passed


@inline_kernel
def _advance(tank: Any, at: Array, hours: float, contents: Matrix, record: Record, now: int) -> None:
    """The network takes the hottest water, and the coldest is warmed first. All else is taken nearest to the return."""
    layer_c, share = water_of(tank, contents)
    hot, warm = record.charge[now, tank.hot] * hours, record.charge[now, tank.warm] * hours
    before = tank.mwh_per_k * layers.heat_above(layer_c, share, tank.return_c)
    if hot < 0:
        layers.exchange(layer_c, share, np.inf, at[RETURN_C], hot / tank.mwh_per_k)
    if warm > 0:
        layers.exchange(layer_c, share, -np.inf, at[RETURN_C], warm / tank.mwh_per_k)
    if hot > 0:
        layers.exchange(layer_c, share, at[RETURN_C], at[SUPPLY_C], hot / tank.mwh_per_k)
    if warm < 0:
        layers.exchange(layer_c, share, at[RETURN_C], tank.cold_c, warm / tank.mwh_per_k)
    if tank.zone:
        layers.mix(layer_c, share, (at[SUPPLY_C] - at[RETURN_C]) / tank.zone)
        layers.conduct(layer_c, share, tank.fourier)
    lost = tank.mwh_per_k * layers.cool(layer_c, share, tank.cooling, tank.lid_share, at[LID_C], at[WALL_C])
    _read_water(tank, contents)
    record.loss[now, tank.hot], record.loss[now, tank.room] = before + hot - contents[tank.hot, 0], 0.0
    record.loss[now, tank.warm] = lost - record.loss[now, tank.hot]
    for store in (tank.hot, tank.warm, tank.room):
        record.level[now, store] = contents[store, 0]
        for place in range(PLACES):
            record.contents[now, store, place] = contents[store, place]
