"""The inputs whose uncertainty a study follows: those that the user names, or else the usual ones."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from heatshift.errors import InputError
from heatshift.inputs.weather_years import covered_years, follows_project_year, movable_year
from heatshift.project.investments import catalogue_range, priced
from heatshift.scenario.adjusted import Adjusted
from heatshift.scenario.heat_pump import CopModel
from heatshift.scenario.io.loading import with_values
from heatshift.scenario.root import Scenario
from heatshift.studies.designs import Values
from heatshift.studies.varying import Axis, Choice, is_number, spaced, takes_whole_numbers, value_at

# The usual ranges are round assumptions, not statistics: each is a share up and down, and the rate's is absolute.
_INVESTMENT, _PRICE, _FEE, _DEMAND, _COP, _RESERVE, _RATE = 0.2, 0.3, 0.2, 0.1, 0.1, 0.5, 0.02
_UNIT_PRICES = {"fuel_price_per_mwh": "Fuel price", "price_per_mwh": "Heat price", "co2_price_per_t": "CO2 price"}


@dataclass(frozen=True)
class Amount:
    """A number from `low` to `high`, which times its weight is the value of each key. `own` is the scenario's."""

    name: str
    weights: dict[str, float]
    low: float
    high: float
    own: float | None
    factor: bool = False  # it multiplies the scenario's values

    def values(self, amount: float) -> Values:
        return {key: amount * weight for key, weight in self.weights.items()}

    def quantile(self, share: float) -> float:
        """Triangular, with its peak at the scenario's value; uniform if that is not in the range."""
        width = self.high - self.low
        if self.own is None or not self.low <= self.own <= self.high:
            return self.low + share * width
        if share * width < self.own - self.low:
            return self.low + (share * width * (self.own - self.low)) ** 0.5
        return self.high - ((1 - share) * width * (self.high - self.own)) ** 0.5


@dataclass(frozen=True)
class Cases:
    """Alternatives that are equally likely, by label."""

    name: str
    cases: dict[Any, Values]

    def values(self, label: Any) -> Values:
        return self.cases[label]

    def quantile(self, share: float) -> Any:
        return list(self.cases)[min(int(share * len(self.cases)), len(self.cases) - 1)]


Uncertain = Amount | Cases


def stated(scenario: Scenario, axis: Axis) -> Uncertain:
    if not isinstance(axis, Choice):
        if axis.relative and not axis.count:
            if not (weights := scalable(scenario, axis.key)):
                with_values(scenario, {axis.key: 1})  # an unknown key has a better message
                cause = "A range in per cent needs a value other than 0 in the scenario."
                raise InputError(cause, "Give LOW:HIGH in the key's unit.", key=axis.key)
            if not takes_whole_numbers(scenario, axis):
                return Amount(axis.key, weights, 1 + axis.low, 1 + axis.high, 1.0, factor=True)
        elif not axis.count and not takes_whole_numbers(scenario, axis):
            return Amount(axis.key, {axis.key: 1.0}, axis.low, axis.high, own_number(scenario, axis.key))
        axis = spaced(scenario, axis, 200)
    return Cases(axis.key, {label: {axis.key: value} for label, value in zip(axis.labels, axis.values, strict=True)})


def own_number(scenario: Scenario, key: str) -> float | None:
    own = value_at(scenario, key)
    return float(own) if is_number(own) else 1.0 if own is None and key.endswith(".factor") else None


def scalable(scenario: Scenario, key: str) -> dict[str, float]:
    """The keys that scale the value at `key` when they are all multiplied, with their present values."""
    value = value_at(scenario, key)
    if isinstance(value, tuple | dict):
        names = range(len(value)) if isinstance(value, tuple) else value
        return {inner: own for name in names for inner, own in scalable(scenario, f"{key}.{name}").items()}
    if isinstance(value, Adjusted) and value.scale_to_mwh is not None:
        return {f"{key}.scale_to_mwh": value.scale_to_mwh}
    if isinstance(value, Adjusted):
        offset = {f"{key}.offset": value.offset} if value.offset else {}
        return {f"{key}.factor": 1.0 if value.factor is None else value.factor} | offset
    if isinstance(value, CopModel) or (value is not None and key.endswith(".investment")):
        return {f"{key}.factor": value.factor}
    return {key: own} if (own := own_number(scenario, key)) else {}


def usual(scenario: Scenario) -> list[Uncertain]:
    found: list[Uncertain] = []
    for name, share, keys in _usual_scales(scenario):
        if weights := {inner: own for key in keys for inner, own in scalable(scenario, key).items()}:
            found.append(Amount(name, weights, 1 - share, 1 + share, 1.0, factor=True))
    for one in priced(scenario) if scenario.economics else ():
        low, high = catalogue_range(scenario, one) or (1 - _INVESTMENT, 1 + _INVESTMENT)
        if weights := scalable(scenario, f"{one.key}.factor"):
            found.append(Amount(f"Investment: {one.name}", weights, low, high, 1.0, factor=True))
    if scenario.economics:
        rates, stated_rate = scenario.economics.discount_rates, scenario.economics.discount_rate
        rate, key = rates[0], "economics.discount_rate"
        weights = {key: 1.0}
        if isinstance(stated_rate, dict):  # later rates keep their ratio to the first
            weights = {f"{key}.{year}": own / rate for year, own in rates.items()} if rate else {f"{key}.0": 1.0}
        low, high = round(max(rate - _RATE, min(rate, 0)), 10), round(min(rate + _RATE, 0.999), 10)
        found.append(Amount("Discount rate", weights, low, high, rate))
    return [*found, *filter(None, [weather_years(scenario)])]


def _usual_scales(scenario: Scenario) -> Iterator[tuple[str, float, list[str]]]:
    grids = ["grid", *(f"units.{name}.grid" for name in scenario.units)]
    yield "Electricity price", _PRICE, [f"{grid}.{way}price_per_mwh" for grid in grids for way in ("", "export_")]
    yield "Electricity fees", _FEE, [f"{grid}.import_fee_per_mwh" for grid in grids]
    yield "Reserve prices", _RESERVE, [f"reserves.{name}.price_per_mw_hour" for name in scenario.reserves]
    for name in scenario.fuels:
        yield f"Fuel price: {name}", _PRICE, [f"fuels.{name}.price_per_mwh"]
        yield f"CO2 price: {name}", _PRICE, [f"fuels.{name}.co2_price_per_t"]
    for key, what in _UNIT_PRICES.items():
        alike: dict[Any, list[str]] = {}  # units that pay the same price burn the same fuel
        for name in scenario.units:
            alike.setdefault(value_at(scenario, f"units.{name}.{key}"), []).append(name)
        for names in alike.values():
            yield f"{what}: {', '.join(names)}", _PRICE, [f"units.{name}.{key}" for name in names]
    demands = ["demand", *(f"circuits.{name}.demand" for name in scenario.circuits)]
    yield "Heat demand", _DEMAND, [f"{demand}.heat_mw" for demand in demands]
    yield "Cooling demand", _DEMAND, [f"{demand}.cooling_mw" for demand in demands]
    for name in scenario.units:
        yield f"COP: {name}", _COP, [f"units.{name}.cop"]


def weather_years(scenario: Scenario) -> Cases | None:
    """A period of one year, moved to each other year that all the scenario's series cover."""
    if (own := movable_year(scenario)) is None:
        return None
    fixed = _first_year(scenario, own)
    cases: dict[Any, Values] = {year: period | fixed for year, period in covered_years(scenario).items()}
    return Cases("Weather and price year", cases) if len(cases) > 1 else None


def _first_year(scenario: Scenario, year: int) -> dict[str, Any]:
    """The project stays where it is while the period moves."""
    economics, dated = scenario.economics, [one.owner for one in priced(scenario)]
    if economics is None or economics.start_year:
        return {}
    timed = bool(follows_project_year(scenario) or economics.tariff or economics.reference)
    timed = timed or any(getattr(one, "from_year", None) or getattr(one, "until_year", None) for one in dated)
    return {"economics.start_year": year} if timed else {}


def open_ended(scenario: Scenario, key: str) -> Amount:
    """A key whose break-even value is sought, with no range given."""
    if (own := own_number(scenario, key)) is not None:
        return Amount(key, {key: 1.0}, own, own, own)
    if weights := scalable(scenario, key):
        return Amount(key, weights, 1.0, 1.0, 1.0, factor=True)
    with_values(scenario, {key: 1})
    raise InputError("The scenario gives no number to start from.", f"Give a range: {key}=LOW:HIGH.", key=key)
