"""The series model `market`: a market file's prices on the scenario's time grid, with its surplus hours and CO2."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from heatshift.arrays import Array
from heatshift.caveats import Caveat, collect_warnings, pass_on
from heatshift.errors import InputError
from heatshift.inputs.files import measured_values
from heatshift.inputs.market.run import MarketRun, run_market
from heatshift.inputs.period import time_grid
from heatshift.inputs.resolver import Resolver, memoised
from heatshift.power_system.system import HourType
from heatshift.scenario.base import MARKS
from heatshift.scenario.files import PandasSeries
from heatshift.scenario.io.loading import load_model, located, source
from heatshift.scenario.io.shapes import TAGS
from heatshift.scenario.market import MarketPrice
from heatshift.scenario.power_system import Market
from heatshift.series.grid import TimeGrid


def market_price(spec: MarketPrice, resolver: Resolver, key: str, unit: str) -> Array:
    (run, caveats), currency = _run(resolver, spec), resolver.get("currency")
    pass_on(
        replace(
            caveat.within("In {file}: {caveat}", file=spec.file.name),
            key=f"{key}.set.{caveat.key}".removesuffix(".set."),
        )
        for caveat in caveats
    )
    if run.market.currency.upper() != currency.upper() and spec.factor is None:
        raise InputError(
            f"The prices of {spec.file.name} are in {run.market.currency}, but the scenario is in {currency}.",
            "Give factor, the exchange rate, beside file; or use one currency.",
        )
    price = run.price_per_mwh if spec.price == "generation" else run.consumer_price_per_mwh
    if price is None:
        remedy = "Add consumer_price: {} to the market file, or remove price."
        raise InputError(f"{spec.file.name} has no consumer_price.", remedy, key=f"{key}.price")
    return _on_period(resolver, spec, run.inputs.grid, price)


@memoised
def surplus_hours(resolver: Resolver, spec: object) -> Array | None:
    """1 in the steps that are mostly surplus and 0 in the others; None unless the price `spec` is a market's."""
    if not isinstance(spec, MarketPrice):
        return None
    run, _ = _run(resolver, spec)
    surplus = np.where(run.flows.hour_type == HourType.SURPLUS, 1.0, 0.0)
    return np.where(_on_period(resolver, spec, run.inputs.grid, surplus) > 0.5, 1.0, 0.0)


@memoised
def co2(resolver: Resolver, spec: object) -> Array | None:
    """The mean CO2 of each step's supply in kg/MWh; None unless the price `spec` is a market's."""
    if not isinstance(spec, MarketPrice):
        return None
    run, _ = _run(resolver, spec)
    return _on_period(resolver, spec, run.inputs.grid, run.co2_kg_mwh)


def _run(resolver: Resolver, spec: MarketPrice) -> tuple[MarketRun, list[Caveat]]:
    """With its caveats, whose keys are those of the market file."""
    with collect_warnings() as caveats:
        return _run_once(resolver, MarketPrice.model_construct(file=spec.file, set=spec.set)), caveats


@memoised
def _run_once(resolver: Resolver, spec: MarketPrice) -> MarketRun:
    market = load_model(Market, resolver.uses(spec.file), dict(_dotted(spec.set)))
    with located(market):
        if not market.preset and "currency" not in source(market).data:
            market = market.model_copy(update={"currency": resolver.get("currency")})
        inner = Resolver(market, resolver.year if _has_by_year(source(market).data) else None, resolver.evaluate)
        run = run_market(inner)
    for path in inner.files:
        resolver.uses(path)
    return run


def _has_by_year(keys: Any) -> bool:
    """Whether the project year matters. Asking for it when it does not would have every year of a project run."""
    if isinstance(keys, Mapping):
        dated = {"by_year", "from_year", "until_year"} & keys.keys() or isinstance(keys.get("years"), Mapping)
        return bool(dated) or _has_by_year(list(keys.values()))
    return isinstance(keys, list) and any(map(_has_by_year, keys))


def _dotted(changes: Mapping[str, Any], above: str = "") -> Iterator[tuple[str, Any]]:
    """Nested changes by dotted key. A whole series is one change."""
    for name, value in changes.items():
        if isinstance(value, Mapping) and value and not value.keys() & {*MARKS, *TAGS}:
            yield from _dotted(value, f"{above}{name}.")
        else:
            yield f"{above}{name}", value


def _on_period(resolver: Resolver, spec: MarketPrice, own: TimeGrid, values: Array) -> Array:
    """The values as a price file would give them: held through shorter steps, and by project year if they span them."""
    grid = time_grid(resolver)
    if own == grid:
        return np.array(values)
    held = PandasSeries(series=pd.Series(values, own.utc, name="market"), align=spec.align, fill_gaps_hours=0)
    try:
        with collect_warnings() as warnings:
            values = measured_values(resolver, held, grid, "per_mwh")
    except InputError:
        if spec.align or (own.start <= grid.start and grid.end <= own.end):
            raise
        raise InputError(
            f"{spec.file.name} covers {_span(own, grid.timezone)}, but the period is {_span(grid, grid.timezone)}.",
            "Use the same weather years in both, or set align: weekday to lay the market's year onto the period.",
        ) from None
    pass_on(_naming(spec.file.name, caveat) for caveat in warnings)
    return values


def _naming(file: str, figure: Any) -> Any:
    """A caveat or one of its figures, naming the market file in place of the series that holds its values."""
    if isinstance(figure, Caveat):
        return replace(figure, figures=tuple((name, _naming(file, value)) for name, value in figure.figures))
    return figure.replace("the pandas Series", file) if isinstance(figure, str) else figure


def _span(grid: TimeGrid, zone: str) -> str:
    return " to ".join(f"{time.tz_convert(zone):%Y-%m-%d %H:%M}" for time in (grid.start, grid.end))
