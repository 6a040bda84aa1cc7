"""A COP model of the scenario as functions of the heat pump's temperatures."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from heatshift.arrays import Array, Bools
from heatshift.caveats import warn
from heatshift.errors import InputError
from heatshift.inputs.network import return_temperature
from heatshift.inputs.resolver import Resolver
from heatshift.inputs.units.cop_function import checked_cop, wanted_temperatures
from heatshift.inputs.units.cop_table import fitted_table
from heatshift.physics import cop
from heatshift.scenario.heat_pump import (
    AirRegression,
    Carnot,
    CopFunction,
    CopModel,
    CopTable,
    Lorenz,
    RatedAt,
    TwoStageAmmonia,
    WaterRegression,
)

_AMMONIA_LIFTS_K = (20, 100)  # assumed: the paper uses its model from 54 to 87 K


class Temperatures(NamedTuple):
    source_c: Array
    supply_c: Array
    inlet_c: Array  # NaN for a model that does not use it

    @property
    def lift_k(self) -> Array:
        return self.supply_c - self.source_c


@dataclass(frozen=True)
class CopCurves:
    cop: Callable[[Temperatures], Array]
    uses_inlet: bool = False
    heat: Callable[[Temperatures], Array] | None = None  # maximum output, in any unit
    outside: Callable[[Temperatures], Bools] | None = None  # the model's range
    beyond: str = ""  # what that range is, and what is done outside it
    facts: dict[str, Any] = field(default_factory=dict)


def rated_temperatures(resolver: Resolver, point: RatedAt, key: str, uses_inlet: bool) -> Temperatures:
    inlet_c = np.nan if point.return_c is None else point.return_c
    if uses_inlet and point.return_c is None:
        inlet_c = float(return_temperature(resolver, key).mean())
        if inlet_c >= point.supply_c:
            raise InputError("The network's return is not below the rated supply_c.", "Give its return_c.", key=key)
    return Temperatures(*(np.array([value]) for value in (point.source_c, point.supply_c, inlet_c)))


def _carnot(spec: Carnot, resolver: Resolver, key: str) -> CopCurves:
    if spec.sink == "supply":
        return CopCurves(lambda at: cop.carnot(at.source_c, at.supply_c, spec.efficiency or 0.5))

    def on_log_mean(at: Temperatures) -> Array:
        sink_c = cop.condenser_mean_c(at.supply_c, at.inlet_c, spec.approach_k)
        return cop.carnot(at.source_c, sink_c, spec.efficiency or 0.65)

    return CopCurves(on_log_mean, uses_inlet=True)


def _lorenz(spec: Lorenz, resolver: Resolver, key: str) -> CopCurves:
    efficiency = spec.efficiency or 0.5
    if spec.rated:
        limit = cop.lorenz(*rated_temperatures(resolver, spec.rated, f"{key}.rated", True), spec.source_cooling_k)[0]
        efficiency = float(spec.rated.cop / limit)
        if not 0 < efficiency <= 1:
            raise InputError(
                f"A COP of {spec.rated.cop:g} does not fit these temperatures, whose Lorenz COP is {limit:.3g}.",
                "Check the rated point.",
                key=f"{key}.rated",
            )
    return CopCurves(
        lambda at: cop.lorenz(*at, spec.source_cooling_k, efficiency),
        uses_inlet=True,
        facts={"lorenz_efficiency": efficiency},
    )


def _regression(spec: AirRegression | WaterRegression, resolver: Resolver, key: str) -> CopCurves:
    curve = cop.AIR_REGRESSION if isinstance(spec, AirRegression) else cop.WATER_REGRESSION
    return _for_lifts(lambda at: curve.cop(at.lift_k), curve.min_lift_k, curve.max_lift_k)


def _ammonia(spec: TwoStageAmmonia, resolver: Resolver, key: str) -> CopCurves:
    if spec.lift_shift_k > 0 and spec.cop_shift > 0:
        warn(
            "cop_shifted_twice",
            "{key} has both lift_shift_k and cop_shift. In Trabert et al. each alone matches the maker's offer.",
            key=key,
        )
    return _for_lifts(
        lambda at: cop.two_stage_ammonia(at.source_c, at.supply_c, spec.lift_shift_k, spec.cop_shift), *_AMMONIA_LIFTS_K
    )


def _for_lifts(formula: Callable[[Temperatures], Array], low_k: float, high_k: float) -> CopCurves:
    return CopCurves(
        formula,
        outside=lambda at: (at.lift_k < low_k) | (at.lift_k > high_k),
        beyond=f"It holds for lifts of {low_k:g} to {high_k:g} K, and is extrapolated.",
    )


def _table(spec: CopTable, resolver: Resolver, key: str) -> CopCurves:
    fit = fitted_table(resolver, spec, key)
    facts = {"cop_fit_error": fit.cop_surface.error}
    if fit.heat_surface:
        facts["capacity_fit_error"] = fit.heat_surface.error
    if spec.return_c is not None and spec.return_c >= fit.supply_c.max():
        raise InputError("return_c is not below the table's supply temperatures.", "Correct it.", key=f"{key}.return_c")

    def corrected(at: Temperatures) -> Array:
        ratio = 1.0 if spec.return_c is None else cop.lorenz_ratio(*at, spec.return_c)
        return fit.cop(at.source_c, at.supply_c) * ratio

    return CopCurves(
        corrected,
        uses_inlet=spec.return_c is not None,
        heat=(lambda at: fit.heat(at.source_c, at.supply_c)) if fit.heat_surface else None,
        outside=lambda at: fit.outside(at.source_c, at.supply_c),
        beyond=f"The table has sources of {_span(fit.source_c)} and a supply of {_span(fit.supply_c)}. Beyond its "
        "points, the COP at its edge is extrapolated in proportion to the Carnot COP.",
        facts=facts,
    )


def _function(spec: CopFunction, resolver: Resolver, key: str) -> CopCurves:
    resolver.calls_user_code()
    names = wanted_temperatures(spec.function, key)
    return CopCurves(lambda at: checked_cop(spec.function, names, at, key), uses_inlet="return_c" in names)


COP_MODELS: dict[type[CopModel], Callable[[Any, Resolver, str], CopCurves]] = {
    Carnot: _carnot,
    Lorenz: _lorenz,
    AirRegression: _regression,
    WaterRegression: _regression,
    TwoStageAmmonia: _ammonia,
    CopTable: _table,
    CopFunction: _function,
}


def cop_curves(spec: CopModel, resolver: Resolver, key: str) -> CopCurves:
    """The COP model at the dotted `key`, before its `factor`."""
    return COP_MODELS[type(spec)](spec, resolver, key)


def _span(values_c: Array) -> str:
    return " to ".join(dict.fromkeys(f"{value:g}" for value in (values_c.min(), values_c.max()))) + " °C"
