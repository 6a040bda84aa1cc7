"""One window of the prosumer's operation, by direct collocation (Li, Hou and Nord 2022, 2.3 and 2.4).

Set-points are constant in a step. The tank's temperatures are a polynomial through the step's start and its two Radau
points. The last point is the step's end, so continuity (their eq. 15) needs no variables of its own. The flow through
the tank has a value at each point, because a valve moves it to hold the supply while the tank's top changes.
"""

from typing import Any, NamedTuple

import numpy as np

from heatshift.arrays import Array, Ints
from heatshift.dispatch.problem import NONE
from heatshift.errors import InputError
from heatshift.interrupts import passing_on_interrupts
from heatshift.prosumer.circuit import Circuit, Conditions, SetPoints

Symbol = Any  # a CasADi expression

# Radau IIA with points at 1/3 and 1 of the step: the slope at each point, from the values at 0, 1/3 and 1.
_SLOPES = ((-2.0, 1.5, 0.5), (2.0, -4.5, 2.5))
_POINTS = len(_SLOPES)

_ROUNDING_K = 0.3  # of the corner in max(x, 0), which IPOPT needs smooth
_INVERSION_K = 1.0  # over which buoyancy sets in
_OVERTURN_HOURS = 0.5  # in which a node mixes with a colder one above it
_PUMPING = 1e-4  # the full flow costs this share of the peak load's heat, to settle flows that nothing else decides
_DUST = 3e-4  # in scaled heat, of which the peak load is 10

_IPOPT = {
    "print_level": 0,
    "sb": "yes",
    "tol": 1e-4,
    "constr_viol_tol": 1e-6,
    # Many operations cost almost the same, so stop at a feasible one once the cost no longer moves.
    "acceptable_iter": 3,
    "acceptable_obj_change_tol": 1e-5,
    "acceptable_constr_viol_tol": 5e-4,
    "acceptable_compl_inf_tol": 2e-4,
    "acceptable_tol": 0.1,
    "bound_relax_factor": 0.0,
    "mu_init": 1e-2,
    "nlp_scaling_method": "none",
    "mumps_pivot_order": 6,  # QAMD, since a peak's row is dense
    "min_refinement_steps": 0,
    "mumps_permuting_scaling": 0,
    "mumps_scaling": 0,
}


class CollocationWindow(NamedTuple):
    """The steps to optimise, what they start from and what they should leave."""

    conditions: Conditions
    start_c: Array  # [node]
    period: Ints  # [step] index into `peak_price`, or NONE where the step does not count
    peak_price: Array  # [period] per MW
    paid_mw: Array  # [period] that cost nothing more
    final_c: float  # mean temperature at which the tank should end
    final_price: float  # per MWh short of that
    unmet_price: float


class WindowSolution(NamedTuple):
    """IPOPT's last point, which means nothing unless it is `solved`."""

    solved: bool
    status: str
    iterations: int
    objective: float  # scaled, so only for comparing solutions of one window
    set_points: SetPoints
    bought_mw: Array  # [step]
    nodes_c: Array  # [step, node] at the step's end


class _Step(NamedTuple):
    """The variables that have one value in a step."""

    supply_c: Symbol
    return_c: Symbol  # both at the buildings
    preheated_c: Symbol  # after the waste heat
    flow: Symbol
    charge_flow: Symbol
    waste_mw: Symbol
    lift_mw: Symbol
    charge_mw: Symbol
    draw_mw: Symbol
    unmet_mw: Symbol


def require_casadi() -> Any:
    try:
        import casadi
    except ImportError:
        raise InputError(
            "collocation needs CasADi, which is not installed.",
            'Install it with: pip install "heatshift[nlp]"',
            key="control.strategy",
        ) from None
    return casadi


class Optimiser:
    """Solves windows of one circuit. The problem is built once for each shape of window."""

    def __init__(self, circuit: Circuit, peak_mw: float, price: float, max_iterations: int) -> None:
        """`peak_mw` and `price` are typical sizes, by which the problem is scaled."""
        self._circuit = circuit
        self._nodes = len(circuit.tank.wall_mw_k)
        self._points = _POINTS if self._nodes else 0
        self._mw, self._price, self._max_iterations = peak_mw / 10, price, max_iterations
        flow = circuit.max_flow / 10
        self._scale = self._column(_Step(10, 10, 10, flow, flow, *[self._mw] * 5), flow, 10, steps=1)[0]
        self._built: dict[tuple[int, int], tuple[Any, Array]] = {}

    @passing_on_interrupts()
    def solve(self, window: CollocationWindow, guess: SetPoints, guess_c: Array) -> WindowSolution:
        """Optimise a window, starting from set-points and the node temperatures [step, node] that they give."""
        steps, periods = shape = len(window.period), len(window.peak_price)
        if shape not in self._built:
            self._built[shape] = self._build(steps, periods)
        solver, lowest = self._built[shape]
        lower, upper = self._bounds(window.conditions)
        start = np.clip(self._start(window, guess, guess_c), lower, upper)
        counts = window.period[:, None] == np.arange(periods)
        bought = _Step(*start.T[: len(_Step._fields)])
        peak = np.maximum(window.paid_mw, (counts.T * (bought.lift_mw + bought.charge_mw)).max(axis=1, initial=0))
        short_mwh = max(self._circuit.tank.node_mwh_k * (window.final_c - guess_c[-1]).sum(), 0)
        answer = solver(
            x0=self._vector(start, peak, short_mwh),
            lbx=self._vector(lower, window.paid_mw, 0),
            ubx=self._vector(upper, np.full(periods, np.inf), np.inf),
            lbg=lowest,
            ubg=0,
            p=np.concatenate(
                [
                    np.column_stack([*window.conditions, window.period == NONE, counts]).ravel(),
                    window.start_c,
                    window.peak_price,
                    [window.final_c, window.final_price, window.unmet_price],
                ]
            ),
        )
        values = np.asarray(answer["x"]).ravel()[: start.size].reshape(start.shape) * self._scale
        step, stats = _Step(*np.ascontiguousarray(values.T[: len(_Step._fields)])), solver.stats()
        step = _rounded_to_bounds(step, window.conditions.waste_mw, _DUST * self._mw)
        return WindowSolution(
            solved=stats["success"],
            status=stats["return_status"].replace("_", " ").lower(),
            iterations=stats["iter_count"],
            objective=float(answer["f"]),
            set_points=SetPoints(*(getattr(step, name) for name in SetPoints._fields)),
            bought_mw=step.lift_mw + step.charge_mw,
            nodes_c=values[:, values.shape[1] - self._nodes :],
        )

    def _column(self, step: _Step, tank_flow: Array | float, nodes_c: Array | float, steps: int) -> Array:
        """All variables [step, variable]: those of the step, the tank's flow at each point, its nodes at each point."""
        scalars = [np.broadcast_to(value, steps) for value in (*step, *[tank_flow] * self._points)]
        return np.column_stack([*scalars, *[np.broadcast_to(nodes_c, (steps, self._nodes))] * self._points]) * 1.0

    def _vector(self, values: Array, peak_mw: Array, short_mwh: float) -> Array:
        return np.concatenate([(values / self._scale).ravel(), peak_mw / self._mw, [short_mwh / self._mw]])

    def _bounds(self, given: Conditions) -> tuple[Array, Array]:
        """Their eq. 8."""
        circuit, steps = self._circuit, len(given.demand_mw)
        tank = bool(self._nodes)
        cold_c, hot_c = -50, circuit.max_supply_c + 20  # out of reach, but they keep early iterations sane
        lower = _Step(given.min_supply_c, cold_c, cold_c, circuit.min_flow, 0, 0, 0, 0, -np.inf if tank else 0, 0)
        upper = _Step(
            supply_c=hot_c,
            return_c=hot_c,
            preheated_c=hot_c,
            flow=circuit.max_flow,
            charge_flow=circuit.max_charge_flow if tank else 0,
            waste_mw=given.waste_mw,
            lift_mw=given.bought_mw,
            charge_mw=given.bought_mw if tank else 0,
            draw_mw=np.inf if tank else 0,
            unmet_mw=np.clip(given.demand_mw - _firm_mw(circuit, given), 0, given.demand_mw),
        )
        return self._column(lower, 0, cold_c, steps), self._column(upper, circuit.max_tank_flow, hot_c, steps)

    def _start(self, window: CollocationWindow, guess: SetPoints, nodes_c: Array) -> Array:
        given, water = window.conditions, self._circuit.water
        return_c = guess.supply_c - given.demand_mw / (water * guess.flow)
        loss = given.pipe_loss_mw_k * (guess.supply_c + return_c - 2 * given.ground_c)
        preheated_c = return_c + (guess.waste_mw - loss / 2) / (water * guess.flow)
        step = _Step(
            return_c=return_c,
            preheated_c=preheated_c,
            lift_mw=given.demand_mw + loss - guess.waste_mw - guess.draw_mw,
            unmet_mw=0,
            **guess._asdict(),
        )
        gain_k = np.maximum(abs(nodes_c[:, 0] - preheated_c), 1) if self._nodes else 1
        start = self._column(step, np.minimum(abs(guess.draw_mw) / (water * gain_k), guess.flow), nodes_c, len(loss))
        if self._nodes:  # the first point lies a third into the step
            start[:, -2 * self._nodes : -self._nodes] = (2 * np.vstack([window.start_c, nodes_c[:-1]]) + nodes_c) / 3
        return start

    @passing_on_interrupts(at_once=False)
    def _build(self, steps: int, periods: int) -> tuple[Any, Array]:
        """The solver, and the constraints' lower bounds. Their upper bounds are 0."""
        ca = require_casadi()
        one_step, lowest = self._one_step(periods)
        nodes, tank = self._nodes, self._circuit.tank
        scaled, peak, short = ca.MX.sym("x", len(self._scale), steps), ca.MX.sym("peak", periods), ca.MX.sym("short")
        given = ca.MX.sym("given", len(Conditions._fields) + 1 + periods, steps)
        start_c, peak_price = ca.MX.sym("start_c", nodes), ca.MX.sym("peak_price", periods)
        final_c, final_price, unmet_price = (ca.MX.sym(name) for name in ("final_c", "final_price", "unmet_price"))

        ends_c = scaled[len(self._scale) - nodes :, :] * self._scale[-1]
        starts_c = ca.horzcat(start_c, ends_c)[:, :steps]
        residuals, costs = one_step.map(steps)(scaled, starts_c, given, peak * self._mw, unmet_price)
        lacking = tank.node_mwh_k * (nodes * final_c - ca.sum1(ends_c[:, -1])) / self._mw - short
        cost = ca.sum2(costs) + (ca.dot(peak_price, peak) + final_price * short) * self._mw  # their eq. 16
        problem = {
            "x": ca.vertcat(ca.vec(scaled), peak, short),
            "p": ca.vertcat(ca.vec(given), start_c, peak_price, final_c, final_price, unmet_price),
            "f": cost / (self._price * self._mw * self._circuit.hours) + steps,  # never near 0, for the stopping rule
            "g": ca.vertcat(ca.vec(residuals), lacking),
        }
        options = {"print_time": False, "show_eval_warnings": False, "calc_lam_p": False}
        ipopt = _IPOPT | {"max_iter": self._max_iterations}
        solver = ca.nlpsol("prosumer", "ipopt", problem, options | {"ipopt": ipopt})
        return solver, np.append(np.tile(lowest, steps), -np.inf)

    def _one_step(self, periods: int) -> tuple[Any, Array]:
        """The function from a step's variables to its constraints and cost, and the constraints' lower bounds."""
        ca = require_casadi()
        circuit, nodes, count = self._circuit, self._nodes, len(_Step._fields)
        scaled, start_c = ca.SX.sym("x", len(self._scale)), ca.SX.sym("start_c", nodes)
        inputs = ca.SX.sym("given", len(Conditions._fields) + 1 + periods)
        peak_mw, unmet_price = ca.SX.sym("peak", periods), ca.SX.sym("unmet_price")
        values, known = ca.vertsplit(scaled * self._scale), ca.vertsplit(inputs)
        step, given = _Step(*values[:count]), Conditions(*known[: len(Conditions._fields)])
        uncounted, *counts = known[len(Conditions._fields) :]
        tank_flows, nodes_c = values[count : count + self._points], values[count + self._points :]

        rules = _StepConstraints(self._mw)
        _network(rules, circuit, step, given)
        if nodes:
            points_c = [nodes_c[point * nodes : (point + 1) * nodes] for point in range(_POINTS)]
            _tank(rules, circuit, step, given, tank_flows, [ca.vertsplit(start_c), *points_c])
        else:
            rules.at_most_mw(step.lift_mw, _heat(circuit, step.flow, circuit.max_supply_c - step.preheated_c))
        bought_mw = step.lift_mw + step.charge_mw  # their eq. 9
        rules.at_most_mw(bought_mw, ca.fmax(given.bought_mw, _DUST * self._mw))  # in an outage, the bounds see to it
        if periods:  # their eq. 5
            cap_mw = sum(counts[period] * peak_mw[period] for period in range(periods))
            rules.at_most_mw(bought_mw, cap_mw + uncounted * (given.bought_mw + self._mw))

        cost = given.bought_price * bought_mw + given.waste_price * step.waste_mw + unmet_price * step.unmet_mw
        moved = sum((flow / circuit.max_flow) ** 2 for flow in (step.flow, step.charge_flow, *tank_flows))
        outputs = [
            ca.vertcat(*rules.residuals),
            (cost + _PUMPING * self._price * 10 * self._mw * moved) * circuit.hours,
        ]
        return ca.Function("step", [scaled, start_c, inputs, peak_mw, unmet_price], outputs), np.array(rules.lowest)


class _StepConstraints:
    """A step's constraints, scaled to be of order one."""

    def __init__(self, mw: float) -> None:
        self.mw = mw
        self.residuals: list[Symbol] = []
        self.lowest: list[float] = []

    def equal(self, left: Symbol, right: Symbol, scale: float) -> None:
        self.residuals.append((left - right) / scale)
        self.lowest.append(0)

    def at_most(self, value: Symbol, limit: Symbol, scale: float) -> None:
        self.residuals.append((value - limit) / scale)
        self.lowest.append(-np.inf)

    def equal_mw(self, left: Symbol, right: Symbol) -> None:
        self.equal(left, right, self.mw)

    def at_most_mw(self, value: Symbol, limit: Symbol) -> None:
        self.at_most(value, limit, self.mw)


def _rounded_to_bounds(step: _Step, offered_mw: Array, dust_mw: float) -> _Step:
    """An interior point never reaches a bound, which would show as a trickle of bought heat all summer."""
    idle = step.lift_mw < dust_mw
    spare_mw = np.where(idle & (step.draw_mw > dust_mw), dust_mw, 0)
    return step._replace(
        waste_mw=np.where(offered_mw - step.waste_mw < dust_mw, offered_mw, step.waste_mw + idle * dust_mw),
        draw_mw=step.draw_mw + spare_mw,
        lift_mw=np.where(idle, 0, step.lift_mw),
        charge_mw=np.where(step.charge_mw < dust_mw, 0, step.charge_mw),
    )


def _firm_mw(circuit: Circuit, given: Conditions) -> Array:
    """Demand that the lifting exchanger can surely meet by itself, and which is therefore never shed to cut a peak."""
    flow = min(circuit.max_flow, circuit.max_lift_flow)
    loss_mw = 2 * given.pipe_loss_mw_k * np.maximum(circuit.max_supply_c - given.ground_c, 0)
    supply_c = circuit.max_supply_c - loss_mw / (circuit.water * flow)
    carried_mw = _heat(circuit, flow, circuit.cooling_slope * supply_c + given.cooling_offset_k)
    return np.minimum(given.bought_mw, carried_mw) - loss_mw


def _heat(circuit: Circuit, flow: Symbol, rise_k: Symbol) -> Symbol:
    """Their eqs. 11 to 13."""
    return circuit.water * flow * rise_k


def _positive(kelvin: Symbol) -> Symbol:
    """max(kelvin, 0), rounded from above."""
    return (kelvin + (kelvin**2 + _ROUNDING_K**2) ** 0.5) / 2


def _network(rules: _StepConstraints, circuit: Circuit, step: _Step, given: Conditions) -> None:
    """The buildings, the pipes and the waste heat."""
    supply_loss = given.pipe_loss_mw_k * (step.supply_c - given.ground_c)
    return_loss = given.pipe_loss_mw_k * (step.return_c - given.ground_c)
    delivered, cooling_k = given.demand_mw - step.unmet_mw, step.supply_c - step.return_c
    rules.equal_mw(_heat(circuit, step.flow, cooling_k), delivered)
    rules.equal_mw(_heat(circuit, step.flow, step.preheated_c - step.return_c), step.waste_mw - return_loss)
    rules.equal_mw(step.lift_mw + step.draw_mw + step.waste_mw, delivered + supply_loss + return_loss)  # their eq. 10
    rules.at_most(cooling_k, circuit.cooling_slope * step.supply_c + given.cooling_offset_k, 10)

    room_k = _positive(circuit.max_waste_c - step.return_c + return_loss / (circuit.water * step.flow))
    rules.at_most_mw(step.waste_mw, _heat(circuit, step.flow, room_k))
    if circuit.max_waste_flow < circuit.max_flow:
        rules.at_most_mw(step.waste_mw, _heat(circuit, circuit.max_waste_flow, room_k))
    if circuit.max_lift_flow < circuit.max_flow:
        rules.at_most_mw(step.lift_mw, _heat(circuit, circuit.max_lift_flow, circuit.max_supply_c - step.preheated_c))


def _tank(
    rules: _StepConstraints,
    circuit: Circuit,
    step: _Step,
    given: Conditions,
    flows: list[Symbol],
    nodes_c: list[list[Symbol]],
) -> None:
    """Their eq. 14, and the limits at each point. `nodes_c` has the step's start, then each point."""
    tank = circuit.tank
    for flow, point_c, weights in zip(flows, nodes_c[1:], _SLOPES, strict=True):
        for node, gain_mw in enumerate(_node_gains(circuit, step, given, flow, point_c)):
            rise_k = sum(weight * values[node] for weight, values in zip(weights, nodes_c, strict=True))
            rules.equal(rise_k, gain_mw * circuit.hours / tank.node_mwh_k, 10)
        rules.equal_mw(step.draw_mw, _heat(circuit, flow, point_c[0] - step.preheated_c))
        rules.at_most(flow, step.flow, circuit.max_flow / 10)
        rules.at_most_mw(step.lift_mw, _heat(circuit, step.flow - flow, circuit.max_supply_c - step.preheated_c))
        rules.at_most_mw(step.charge_mw, _heat(circuit, step.charge_flow, circuit.max_supply_c - point_c[-1]))
    if np.isfinite(tank.max_charge_mw):
        rules.at_most_mw(step.charge_mw - step.draw_mw, tank.max_charge_mw)
    if np.isfinite(tank.max_discharge_mw):
        rules.at_most_mw(step.draw_mw - step.charge_mw, tank.max_discharge_mw)


def _node_gains(circuit: Circuit, step: _Step, given: Conditions, flow: Symbol, nodes_c: list[Symbol]) -> list[Symbol]:
    """MW into each node. `flow` rises through the tank and the charging flow sinks; both at once only mix it."""
    tank = circuit.tank
    above, below = [nodes_c[-1], *nodes_c[:-1]], [*nodes_c[1:], step.preheated_c]
    gains = [
        _heat(circuit, step.charge_flow, above[node] - here)
        + _heat(circuit, flow, below[node] - here)
        - float(tank.wall_mw_k[node]) * (here - given.wall_c)
        for node, here in enumerate(nodes_c)
    ]
    gains[0] += step.charge_mw - tank.lid_mw_k * (nodes_c[0] - given.lid_c)
    for node in range(len(nodes_c) - 1):
        difference_k = nodes_c[node + 1] - nodes_c[node]
        inversion_k = difference_k.fmax(0)
        # This must rise with the inversion everywhere: a negative slope makes Newton's steps grow without bound.
        overturn_k = inversion_k**3 / (inversion_k**2 + _INVERSION_K**2)
        rising_mw = float(tank.conduction_mw_k[node]) * difference_k + overturn_k * tank.node_mwh_k / _OVERTURN_HOURS
        gains[node] += rising_mw
        gains[node + 1] -= rising_mw
    return gains
