"""The network's temperatures, and the load that it puts on the plant."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from heatshift.arrays import Array
from heatshift.caveats import collect_warnings, pass_on, warn
from heatshift.errors import InputError
from heatshift.inputs.demand.loads import heat_demand, own_loss, total_load
from heatshift.inputs.period import time_grid
from heatshift.inputs.resolver import Resolver, memoised
from heatshift.inputs.series import series
from heatshift.inputs.weather import air_temperature
from heatshift.physics import network
from heatshift.scenario.adjusted import Adjusted
from heatshift.scenario.files import Measured
from heatshift.scenario.network import ConstantLoss, HeatingCurve, Hydraulic, LinearInLoad, Pipes, ShareOfLoad
from heatshift.series.grid import TimeGrid

_METERED_AT = "demand.metered_at"
_LEAST_SPREAD_K = 1.0
_FAULTY_SHARE = 0.05  # of the steps, beyond which a meter's faults are not bridged
_DIP_K = 12.0  # below the median of the two days around


@dataclass(frozen=True)
class Load:
    """`total` is what the plant must give: `delivered` to the buildings, and the network's `loss`. All in MW."""

    total: Array
    delivered: Array
    loss: Array
    pumping: Array | None = None  # electricity, at the site's meter
    columns: dict[str, Array] = field(default_factory=dict)  # for the time series, by whole name

    @cached_property
    def peak_mw(self) -> float:
        return float(self.total.max())

    @cached_property
    def mean_mw(self) -> float:
        return float(self.total.mean())

    @cached_property
    def summed_mw(self) -> dict[str, float]:
        """`delivered`, `loss` and `pumping` over all steps. A study's designs share them with their load."""
        parts = {"delivered": self.delivered, "loss": self.loss, "pumping": self.pumping}
        return {name: 0.0 if mw is None else float(mw.sum()) for name, mw in parts.items()}


@memoised
def network_load(resolver: Resolver) -> Load:
    total, delivered, loss = _heat_flows(resolver)
    columns = {f"network.{name}": values for name, values in _temperatures(resolver).items()}
    if (spec := resolver.get("network.pumping_mw")) is None:
        return Load(total, delivered, loss, None, columns)
    pumping = series(resolver, spec, "network.pumping_mw", "MW", 0)
    return Load(total, delivered, loss, pumping, columns | {"network.pumping_mw": pumping})


@memoised
def _heat_flows(resolver: Resolver) -> tuple[Array, Array, Array]:
    demand, own, spec = heat_demand(resolver), own_loss(resolver), resolver.get("network.loss_mw")
    loss = np.zeros_like(demand) if spec is None else series(resolver, spec, "network.loss_mw", "MW", 0)
    loss, change = (loss, 0.0) if resolver.get(_METERED_AT) is None else _metered_loss(resolver, spec)
    if not resolver.get("demand.includes_losses"):
        return demand + loss, demand - own, loss + own
    if (excessive := loss > demand + 1e-9).any():
        warn(
            "loss_exceeds_heat",
            "{key} is more than the heat metered at the plant in {when}. All of that heat is counted as loss.",
            key="network.loss_mw",
            when=time_grid(resolver).describe(excessive),
        )
    loss = np.minimum(np.maximum(loss, own), demand)  # a loss that the demand includes is the whole of it
    loss_now = np.maximum(loss + change, 0.0)
    return demand + (loss_now - loss), demand - loss, loss_now


def _metered_loss(resolver: Resolver, spec: Any) -> tuple[Array, Array]:
    """The pipes' loss while the load was measured, and how much more it is at the network's own temperatures."""
    if not resolver.get("demand.includes_losses") or not isinstance(spec, Pipes):
        cause = "This has an effect only on a load that includes a loss which follows the temperatures."
        remedy = "Set demand.includes_losses: true and network.loss_mw: {model: pipes}, or leave it out."
        raise InputError(cause, remedy, key=_METERED_AT)
    key, unscaled = "network.loss_mw", spec.model_copy(update={"scale_to_mwh": None})
    then = resolver.get("network").model_copy(update=dict(resolver.get(_METERED_AT)))
    scenario = resolver.get("").model_copy(update={"network": then})
    try:
        with collect_warnings() as caveats, resolver.reading(scenario) as metered:
            loss, plain = (series(metered, each, key, "MW", 0) for each in (spec, unscaled))
    except InputError as error:
        raise InputError([replace(fault, key=_METERED_AT) for fault in error.faults]) from None
    if then != resolver.get("network"):
        pass_on(replace(each, key=each.key.replace("network", _METERED_AT, 1)) for each in caveats if each.key != key)
    scale = loss.sum() / plain.sum() if plain.any() else 1.0
    return loss, scale * (series(resolver, unscaled, key, "MW", 0) - plain)


def supply_temperature(resolver: Resolver, needed_by: str) -> Array:
    return _needed(resolver, "supply_c", needed_by)


def return_temperature(resolver: Resolver, needed_by: str) -> Array:
    return _needed(resolver, "return_c", needed_by)


def _needed(resolver: Resolver, name: str, needed_by: str) -> Array:
    if (values := _temperatures(resolver).get(name)) is None:
        cause = f"This needs the network's {name.removesuffix('_c')} temperature."
        raise InputError(cause, f"Give network.{name}.", key=needed_by)
    return values


@memoised
def _temperatures(resolver: Resolver) -> dict[str, Array]:
    """Those that the scenario gives, with the supply above the return."""
    grid = time_grid(resolver)
    specs = {name: spec for name in ("supply_c", "return_c") if (spec := resolver.get(f"network.{name}")) is not None}
    found = {name: series(resolver, spec, f"network.{name}", "C", 0, 200) for name, spec in specs.items()}
    if len(found) == 2:
        found = _with_spread(found, grid, any(isinstance(spec, Measured) for spec in specs.values()))
    if isinstance(specs.get("supply_c"), Measured):
        _warn_of_dips(found["supply_c"], grid)
    return found


def _with_spread(found: dict[str, Array], grid: TimeGrid, measured: bool) -> dict[str, Array]:
    faulty = found["supply_c"] - found["return_c"] < _LEAST_SPREAD_K
    if not faulty.any():
        return found
    when = grid.describe(faulty)
    if not measured or faulty.mean() > _FAULTY_SHARE:
        cause = f"network.supply_c is not at least {_LEAST_SPREAD_K:g} K above network.return_c in {when}."
        raise InputError(cause, "Correct them, and check that they are not swapped.", key="network.supply_c")
    warn(
        "temperatures_interpolated",
        "{key} is not at least {spread_k:g} K above {return_key} in {when}. Both are interpolated there.",
        key="network.supply_c",
        return_key="network.return_c",
        spread_k=_LEAST_SPREAD_K,
        when=when,
    )
    sound = np.flatnonzero(~faulty)
    return {name: np.interp(np.arange(grid.steps), sound, values[sound]) for name, values in found.items()}


def _warn_of_dips(supply_c: Array, grid: TimeGrid) -> None:
    usual_c = pd.Series(supply_c).rolling(round(48 / grid.hours) + 1, center=True, min_periods=1).median().to_numpy()
    if (dips := supply_c < usual_c - _DIP_K).any():
        warn(
            "supply_dips",
            "{key} dips more than {dip_k:g} K below the days around in {when}, to as little as {lowest_c:.1f} °C. It "
            "is used as measured, which flatters a COP in those hours.",
            key="network.supply_c",
            dip_k=_DIP_K,
            when=grid.describe(dips),
            lowest_c=float(supply_c[dips].min()),
        )


def heating_curve(spec: HeatingCurve, resolver: Resolver, key: str, unit: str) -> Array:
    air_c = air_temperature(resolver, key)
    if spec.air == "daily_mean":
        day = pd.factorize(time_grid(resolver).local.tz_localize(None).normalize())[0]
        air_c = (np.bincount(day, air_c) / np.bincount(day))[day]
    return network.heating_curve(air_c, spec.points)


def linear_in_load(spec: LinearInLoad, resolver: Resolver, key: str, unit: str) -> Array:
    demand = heat_demand(resolver)
    share = np.minimum(demand / (spec.peak_mw or demand.max() or 1.0), 1.0)
    return network.linear_return_c(share, spec.no_load_c, spec.peak_load_c)


def share_of_load(spec: ShareOfLoad | ConstantLoss, resolver: Resolver, key: str, unit: str) -> Array:
    if key == "network.pumping_mw":
        return spec.share * _heat_flows(resolver)[1]
    load = total_load(resolver, _without_growth(resolver.get("demand.heat_mw")), "demand.heat_mw")
    loss = load * spec.share / (1 + spec.share if resolver.get("demand.includes_losses") else 1)
    return np.full_like(loss, loss.mean()) if isinstance(spec, ConstantLoss) else loss


def _without_growth(demand: Any) -> Any:
    """Pipes lose the same heat however many buildings draw on them."""
    if isinstance(demand, tuple):
        return tuple(map(_without_growth, demand))
    return demand.model_copy(update={"by_year": None}) if isinstance(demand, Adjusted) else demand


def pipe_loss(spec: Pipes, resolver: Resolver, key: str, unit: str) -> Array:
    conductance_w_k = sum(pipe.length_m * pipe.u_w_mk for pipe in spec.pipes)
    ground_c = series(resolver, spec.ground_c, f"{key}.ground_c", "C", -90, 60)
    supply_c, return_c = supply_temperature(resolver, key), return_temperature(resolver, key)
    loss_mw = network.pipe_loss_mw(conductance_w_k, supply_c, return_c, ground_c)
    if (gains := loss_mw < 0).any() and not spec.offset:
        step, grid = int(np.argmin(loss_mw)), time_grid(resolver)
        measured = [name for name in ("supply_c", "return_c") if isinstance(resolver.get(f"network.{name}"), Measured)]
        raise InputError(
            f"The network's water is colder than the ground in {grid.describe(gains)}, so {key} would be below 0. At "
            f"{grid.label(step)}, network.supply_c is {supply_c[step]:.1f} °C, network.return_c "
            f"{return_c[step]:.1f} °C and {key}.ground_c {ground_c[step]:.1f} °C.",
            "If the measurement was faulty then, leave its cells empty: a short gap is filled."
            if measured
            else "Correct the one that is wrong.",
            key=f"network.{(measured or ['supply_c'])[0]}",
        )
    return loss_mw


def hydraulic_pumping(spec: Hydraulic, resolver: Resolver, key: str, unit: str) -> Array:
    supply_c, return_c = supply_temperature(resolver, key), return_temperature(resolver, key)
    flow_m3_h = network.flow_m3_h(_heat_flows(resolver)[0], supply_c, return_c)
    if spec.design_flow_m3_h and flow_m3_h.max() > 1.1 * spec.design_flow_m3_h:
        pressure_bar = network.pressure_bar(flow_m3_h / spec.design_flow_m3_h, spec.peak_bar, spec.min_bar)
        warn(
            "flow_above_design",
            "The network's flow reaches {flow_m3_h:,.0f} m³/h, and {key} is {design_m3_h:,.0f}. The pumps are taken "
            "to give {bar:,.1f} bar then, in place of {peak_bar:g}. Check that pumps and pipes allow that.",
            key=f"{key}.design_flow_m3_h",
            flow_m3_h=float(flow_m3_h.max()),
            design_m3_h=spec.design_flow_m3_h,
            bar=float(pressure_bar.max()),
            peak_bar=spec.peak_bar,
        )
    return network.pumping_mw(flow_m3_h, spec.peak_bar, spec.min_bar, spec.efficiency, spec.design_flow_m3_h)
