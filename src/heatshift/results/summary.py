"""The figures of `summary.json`, from an operated period's accounts."""

from functools import lru_cache

from heatshift.caveats import warn
from heatshift.dispatch.problem import IMPORT, UNIT
from heatshift.results.accounts import Accounts
from heatshift.results.circling import warn_of_circling
from heatshift.results.circuit_security import firm_by_circuit, security_by_circuit
from heatshift.results.circuits import CircuitBalances, circuit_figures, unit_circuit_figures
from heatshift.results.electricity import electricity_figures
from heatshift.results.figures import Figures
from heatshift.results.heat import heat_figures
from heatshift.results.prosumer import prosumer_figures
from heatshift.results.reserves import reserve_figures
from heatshift.results.source_stores import source_store_figures
from heatshift.results.stores import store_figures
from heatshift.results.units import unit_figures
from heatshift.results.yearly_limits import limit_figures, renewable_share
from heatshift.scenario.circuits import MAIN
from heatshift.series.grid import TimeGrid


def summarise(accounts: Accounts) -> Figures:
    """All but what concerns the scenario as a whole: its name, inputs, warnings and economics."""
    inputs, time = accounts.inputs, accounts.inputs.time
    prosumer = {"prosumer": prosumer_figures(accounts, inputs.prosumer.supplies)} if inputs.prosumer else {}
    made = sum(accounts.mwh(accounts.added_heat(name)) for name in accounts.units_of_kind(UNIT))
    stores = {name: store_figures(accounts, index, name) for index, name in enumerate(inputs.stores)}
    stores = source_store_figures(accounts, stores)
    bills = {kind: _bills(accounts, kind) for kind in ("meter", "unit")}
    units = {name: unit_figures(accounts, name, made) | {"cost": bills["unit"].get(name, {})} for name in inputs.units}
    firm = firm_by_circuit(inputs)
    if inputs.system:
        balances = circuit_figures(accounts, stores, {name: own.without_largest for name, own in firm.items()})
        units = {name: own | unit_circuit_figures(accounts, name, own) for name, own in units.items()}
        warn_of_circling(CircuitBalances(accounts))
    else:
        balances = {"heat": heat_figures(accounts, made, stores) | {"firm_capacity_mw": firm[MAIN].without_largest}}
    balances["heat"]["renewable_share"] = renewable_share(accounts)
    return {
        "period": dict(_period(time)),
        "control": accounts.operation.control,
        **balances,
        "electricity": electricity_figures(accounts),
        "cost": {"operating": float(accounts.operating.sum())} | {k: float(v.sum()) for k, v in accounts.parts.items()},
        "bill": bills["meter"],
        "units": units,
        "stores": stores,
        **({"reserves": reserve_figures(accounts.operation, accounts.reserves)} if inputs.reserves else {}),
        "co2_t": _co2(accounts, units),
        **({"security": security_by_circuit(inputs, firm)} if inputs.design.security else {}),
        **({"yearly_limits": limit_figures(accounts)} if inputs.limits else {}),
        **prosumer,
    }


@lru_cache(maxsize=16)
def _period(time: TimeGrid) -> Figures:
    return time.span | {"years": time.years}


def _bills(accounts: Accounts, kind: str) -> dict[str, dict[str, float]]:
    items = {name: items for (owner, name), items in accounts.items.items() if owner == kind}
    return {name: {item: float(money.sum()) for item, money in bill.items()} for name, bill in items.items()}


def _co2(accounts: Accounts, units: dict[str, Figures]) -> float:
    inputs, total = accounts.inputs, float(accounts.co2_t.sum())
    fuelled = [name for name, figures in units.items() if figures["fuel_mwh"]]
    silent = list(dict.fromkeys(key for name in fuelled if (key := inputs.units[name].missing_co2_key)))
    if total and any(t.co2_kg is None and accounts.metered(IMPORT, name).any() for name, t in inputs.tariffs.items()):
        silent.append("grid.co2_kg_mwh")
    if total and silent:
        warn(
            "co2_incomplete",
            "The CO2 figure is incomplete, since these are not given: {keys}.",
            key=silent[0],
            keys=", ".join(silent),
        )
    return total
