"""The scenario as one circuit sees it: with that circuit's `demand` and `network` at the top.

So every model of a demand, a unit or a tank serves any circuit. A cooling circuit is seen with its cooling as
`demand.heat_mw` and with its temperatures swapped, so that `supply_c` is the warmer as everywhere else.
"""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

import pandas as pd

from heatshift.arrays import Array
from heatshift.caveats import Caveat, collect_warnings, pass_on
from heatshift.errors import InputError
from heatshift.inputs.network import return_temperature, supply_temperature
from heatshift.inputs.period import period_of, time_grid
from heatshift.inputs.resolver import Resolver
from heatshift.scenario.circuits import MAIN
from heatshift.scenario.demand import Demand
from heatshift.scenario.files import PandasSeries

_OWN_KEY = re.compile(r"(?<![\w.])(demand|network)\.(\w+)")
_WHEN_COOLING = {"heat_mw": "cooling_mw", "supply_c": "return_c", "return_c": "supply_c"}


def cools(resolver: Resolver, circuit: str) -> bool:
    return circuit != MAIN and resolver.get("circuits")[circuit].cools


@contextmanager
def seen_from(resolver: Resolver, circuit: str, **parts: Any) -> Iterator[Resolver]:
    """A resolver for the circuit, with any other `parts`. Its faults and warnings name the circuit's own keys."""
    if circuit == MAIN and not parts:
        yield resolver
        return
    cooling = cools(resolver, circuit)
    if circuit != MAIN:
        own = resolver.get("circuits")[circuit]
        load, network = own.demand.cooling_mw if cooling else own.demand.heat_mw, own.network
        parts |= {
            "demand": Demand.model_construct(heat_mw=load or 0.0, includes_losses=own.demand.includes_losses),
            "network": network.model_copy(
                update={"supply_c": network.return_c, "return_c": network.supply_c} if cooling else {}
            ),
            "period": period_of(time_grid(resolver)),
            "security": _for_own_peak(resolver.get("security"), cooling=cooling),
        }

    def renamed(text: str) -> str:
        def own_key(found: re.Match[str]) -> str:
            return f"circuits.{circuit}.{found[1]}.{_WHEN_COOLING.get(found[2], found[2]) if cooling else found[2]}"

        return text if circuit == MAIN else _OWN_KEY.sub(own_key, text)

    def reworded(caveat: Caveat) -> Caveat:
        figures = (
            (name, renamed(value) if name.endswith("key") and value else value) for name, value in caveat.figures
        )
        return replace(caveat, key=renamed(caveat.key), figures=tuple(figures))

    try:
        with collect_warnings() as caveats, resolver.reading(resolver.get("").model_copy(update=parts)) as view:
            yield view
    except InputError as error:
        faults = (
            replace(one, cause=renamed(one.cause), remedy=renamed(one.remedy), key=renamed(one.key))
            for one in error.faults
        )
        raise InputError(faults) from None
    pass_on(map(reworded, caveats))


def _for_own_peak(security: Any, *, cooling: bool) -> Any:
    """A stated design peak is that of `main`. A modelled one is worked out for each circuit that heats."""
    if security is None or (security.design_peak_mw == "model" and not cooling):
        return security
    return security.model_copy(update={"design_peak_mw": None})


def supply_of(resolver: Resolver, circuit: str, needed_by: str) -> Array:
    """The temperature at which a circuit's water leaves the plant."""
    with seen_from(resolver, circuit) as view:
        return (return_temperature if cools(resolver, circuit) else supply_temperature)(view, needed_by)


def supply_if_stated(resolver: Resolver, circuit: str) -> Array | None:
    network = resolver.get("network") if circuit == MAIN else resolver.get("circuits")[circuit].network
    return None if network.supply_c is None else supply_of(resolver, circuit, "links")


def return_of(resolver: Resolver, circuit: str, needed_by: str) -> Array:
    with seen_from(resolver, circuit) as view:
        return (supply_temperature if cools(resolver, circuit) else return_temperature)(view, needed_by)


def as_series(resolver: Resolver, values: Array) -> Any:
    """Values for each step, in a form that a key takes."""
    if values.min() == values.max():
        return float(values[0])
    return PandasSeries(series=pd.Series(values, time_grid(resolver).utc))
