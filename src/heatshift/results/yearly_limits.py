"""The renewable share, and the summary's `yearly_limits`."""

import numpy as np

from heatshift.arrays import Array
from heatshift.caveats import NOTE, SERIOUS, warn
from heatshift.dispatch.problem import DUMP, UNIT
from heatshift.inputs.yearly_limits import CO2, SHARE, YearlyLimit
from heatshift.results.accounts import Accounts
from heatshift.results.figures import Figures
from heatshift.tolerances import KEPT


def renewable_heat(accounts: Accounts) -> tuple[Array, Array]:
    """By year, the renewable heat and all heat. What is dumped is taken off both, so off the renewable heat first."""
    renewable, whole = np.zeros((2, len(accounts.years)))
    for name, unit in accounts.inputs.units.items():
        if unit.performance.kind in (UNIT, DUMP) and not accounts.cools(name):
            mwh = accounts.energy(accounts.added_heat(name))
            whole += mwh if unit.performance.kind == UNIT else -mwh
            renewable += mwh * unit.renewable_share if unit.performance.kind == UNIT else -mwh
    return np.maximum(renewable, 0), whole


def renewable_share(accounts: Accounts) -> float:
    renewable, whole = (float(mwh.sum()) for mwh in renewable_heat(accounts))
    return min(renewable / whole, 1.0) if whole > 0 else 0.0


def limit_figures(accounts: Accounts) -> Figures:
    """In a period of several years, each limit's figures are those of the year that comes nearest to missing it."""
    return {limit.name: _figures(accounts, limit) for limit in accounts.inputs.limits}


def _reached(accounts: Accounts, limit: YearlyLimit) -> Array:
    if limit.unit is not None:
        return accounts.energy(accounts.fuel(limit.unit))
    if limit.name == CO2:
        return accounts.co2_t
    renewable, whole = renewable_heat(accounts)
    return np.divide(renewable, whole, out=np.ones(len(whole)), where=whole > 0)


def _figures(accounts: Accounts, limit: YearlyLimit) -> Figures:
    reached, inputs, years = _reached(accounts, limit).tolist(), accounts.inputs, []
    for year, (value, stated) in enumerate(zip(reached, limit.values, strict=True)):
        if stated is not None:
            excess = stated - value if limit.name == SHARE else value - stated
            missed = excess > KEPT * max(stated, 1)
            price = None if missed else accounts.operation.limit_prices.get((limit.name, year), 0.0)
            figures = {"limit": stated, "value": value, "shortfall": excess * missed + 0.0, "shadow_price": price}
            years.append((excess, figures))
            if missed:
                _warn_of_shortfall(accounts, limit, (inputs.year or inputs.time.year_from(0)) + year, value, stated)
            elif price is None:
                _warn_of_unknown_price(accounts, limit)
    if not years:
        return {"limit": None, "value": max(reached), "shortfall": 0.0, "shadow_price": 0.0}
    return max(years, key=lambda year: year[0])[1]


def _warn_of_unknown_price(accounts: Accounts, limit: YearlyLimit) -> None:
    why = "only the strategy optimal gives one. The marginal cost of heat leaves the limit out."
    if accounts.inputs.control.strategy == "optimal":
        why = "the plant can do no better than this limit."
    warn(
        "no_shadow_price",
        "{key} binds, but has no shadow price: {why} To see what it costs, compare with a run without it.",
        key=limit.key,
        severity=NOTE,
        why=why,
    )


def _warn_of_shortfall(accounts: Accounts, limit: YearlyLimit, year: int, value: float, stated: float) -> None:
    inputs, scale = accounts.inputs, 100 if limit.name == SHARE else 1
    why = "No operation that delivers the heat keeps it."
    if inputs.control.strategy != "optimal":
        why = "The plant is run without foresight; the strategy optimal shows whether it can be kept."
    elif inputs.layout.modules or not inputs.exact:
        why = "No operation was found that keeps it and delivers the heat."
    warn(
        "yearly_limit_missed",
        "{key} is missed in {year} by {shortfall:amount} {unit}: {value:amount} against {limit:amount}. {why}",
        key=limit.key,
        severity=SERIOUS,
        year=year,
        shortfall=scale * abs(value - stated),
        unit={SHARE: "percentage points", CO2: "t"}.get(limit.name, "MWh"),
        value=scale * value,
        limit=scale * stated,
        why=why,
    )
