"""The summary's `circuits`, `links` and `cooling`, and `heat` where there are several circuits."""

from functools import cached_property

import numpy as np

from heatshift.arrays import Array
from heatshift.caveats import SERIOUS, warn
from heatshift.dispatch.problem import DUMP, UNIT
from heatshift.inputs.circuits.loads import together
from heatshift.results.accounts import Accounts
from heatshift.results.cold_heat import cold_heat_figures
from heatshift.results.figures import Figures, check_balance
from heatshift.results.heat import delivered_per_electricity, store_imbalance_mwh, unmet_figures
from heatshift.scenario.circuits import MAIN
from heatshift.tolerances import UNMET


class CircuitBalances:
    """Each circuit's MW, of heat or of cooling, worked out from what its units and links did."""

    def __init__(self, accounts: Accounts) -> None:
        assert accounts.inputs.system is not None
        self.accounts, self.inputs, self.system = accounts, accounts.inputs, accounts.inputs.system
        self.flows, self.wiring = accounts.record.flows, accounts.inputs.wiring

    def unmet(self, circuit: str) -> Array:
        return self.flows[:, self.wiring.unmet[circuit]]

    def taken(self, link: str) -> list[Array]:
        """In each of its directions."""
        return [self.flows[:, flow] for flow in self.wiring.links[link]]

    def output(self, unit: str) -> dict[str, Array]:
        """By circuit."""
        placement = self.system.units[unit]
        if not placement.outlets:
            return dict.fromkeys(placement.at, self.accounts.output[unit])
        output = {circuit: np.zeros(len(self.flows)) for circuit in placement.at}
        for mw, outlet in self.accounts.outlets[unit]:
            output[outlet.circuit] += mw * outlet.output
        return output

    def from_source(self, pump: str) -> Array:
        return self.accounts.output[pump] - self.accounts.drawn[pump]

    @cached_property
    def parts(self) -> dict[str, dict[str, Array]]:
        """By circuit: what is `produced`, `dumped`, `received`, `sent`, taken as a `source`, and `charged`."""
        names = ("produced", "dumped", "received", "sent", "source", "charged")
        parts = {circuit: {name: np.zeros(len(self.flows)) for name in names} for circuit in self.system.circuits}
        for unit, placement in self.system.units.items():
            for circuit, mw in self.output(unit).items():
                parts[circuit][{UNIT: "produced", DUMP: "dumped"}[self.inputs.units[unit].performance.kind]] += mw
            if (source := placement.source) in parts:
                parts[source]["produced" if self.system.circuits[source].cools else "source"] += self.from_source(unit)
        for name, link in self.system.links.items():
            for way, mw in zip(link.directions, self.taken(name), strict=True):
                parts[way.start]["sent"] += mw
                parts[way.end]["received"] += mw * (1 - link.loss_share)
        for store, circuit in self.system.stores.items():
            parts[circuit]["charged"] += self.accounts.charge(store)
        return parts

    def imbalance_mwh(self, circuit: str) -> float:
        own = self.parts[circuit]
        uses = self.system.circuits[circuit].load.total + own["dumped"] + own["sent"] + own["source"] + own["charged"]
        return self.accounts.mwh(np.abs(own["produced"] + own["received"] + self.unmet(circuit) - uses))


def circuit_figures(accounts: Accounts, stores: dict[str, Figures], firm: dict[str, float]) -> Figures:
    """`firm` is each circuit's firm capacity."""
    balances = CircuitBalances(accounts)
    system, circuits = balances.system, {}
    for name in system.circuits:
        circuits[name] = _of_circuits(balances, [name], stores, firm) | {
            f"{part}_mwh": accounts.mwh(balances.parts[name][part]) for part in ("received", "sent")
        }
        _warn_of_unmet(balances, name)
    figures: Figures = {"circuits": circuits, "links": {name: _of_link(balances, name) for name in system.links}}
    for kind, cooling in (("heat", False), ("cooling", True)):
        if names := system.named(cooling=cooling):
            lost = sum(
                figures["links"][name]["loss_mwh"]
                for name, own in system.links.items()
                if own.directions[0].start in names
            )
            figures[kind] = whole = _of_circuits(balances, names, stores, firm) | {"link_loss_mwh": float(lost)}
            handled = whole["produced_mwh"] + sum(store["capacity_mwh"] for store in stores.values())
            check_balance(kind, whole["balance_error_mwh"], handled)
    figures["heat"]["delivered_per_electricity"] = None if "cooling" in figures else delivered_per_electricity(accounts)
    return figures


def _of_circuits(
    balances: CircuitBalances, names: list[str], stores: dict[str, Figures], firm: dict[str, float]
) -> Figures:
    accounts, system, time = balances.accounts, balances.system, balances.inputs.time
    load = together((system.circuits[name].load for name in names), time.steps)
    unmet = np.sum([balances.unmet(name) for name in names], axis=0)
    error = sum(balances.imbalance_mwh(name) for name in names)
    error += sum(store_imbalance_mwh(stores[store]) for store, circuit in system.stores.items() if circuit in names)

    def total(part: str) -> float:
        return sum(accounts.mwh(balances.parts[name][part]) for name in names)

    return {
        "demand_mwh": load.summed_mw["delivered"] * accounts.inputs.time.hours,
        "delivered_mwh": float(np.maximum(accounts.energy(load.delivered) - accounts.energy(unmet), 0).sum()),
        "network_loss_mwh": load.summed_mw["loss"] * accounts.inputs.time.hours,
        "produced_mwh": total("produced"),
        "dumped_mwh": total("dumped"),
        "source_mwh": total("source"),
        **unmet_figures(accounts, unmet),
        "peak_mw": load.peak_mw,
        **cold_heat_figures(accounts, [balances.wiring.nodes[name] for name in names]),
        "balance_error_mwh": error,
        "firm_capacity_mw": _firm_of(balances, names, firm),
    }


def _firm_of(balances: CircuitBalances, names: list[str], firm: dict[str, float]) -> float | None:
    """Firm capacities do not add up, so several circuits have one only if just one of them has a load."""
    loaded = [name for name in names if balances.system.circuits[name].load.peak_mw > 0] or names[:1]
    return firm[loaded[0]] if len(loaded) == 1 else None


def _warn_of_unmet(balances: CircuitBalances, name: str) -> None:
    unmet, cooling = balances.unmet(name), balances.system.circuits[name].cools
    if (short := unmet > UNMET).any():
        warn(
            "unmet_in_circuit",
            "{mwh:amount} MWh of {what} are not delivered in the circuit {circuit}, in {when}; the largest shortfall "
            "is {peak_mw:amount} MW. Costs leave this out.",
            key="demand.heat_mw" if name == MAIN else f"circuits.{name}.demand",
            severity=SERIOUS,
            what="cooling" if cooling else "heat",
            circuit=name,
            mwh=balances.accounts.mwh(unmet),
            when=balances.inputs.time.describe(short),
            peak_mw=float(unmet.max()),
        )


def _of_link(balances: CircuitBalances, name: str) -> Figures:
    accounts, link, taken = balances.accounts, balances.system.links[name], balances.taken(name)
    mwh, full_steps, worth = accounts.mwh(np.sum(taken, axis=0)), 0, 0.0
    for way, mw in zip(link.directions, taken, strict=True) if link.capacity_mw is not None else ():
        if (full := (way.open > 0) & (mw >= (link.capacity_mw or 0.0) * way.open - UNMET)).any():
            start, end = (accounts.operation.marginal_cost_in(circuit) for circuit in (way.start, way.end))
            gain = np.maximum(end * (1 - link.loss_share) - start - link.cost, 0)
            full_steps += int(np.count_nonzero(full & (mw > UNMET)))
            worth += accounts.mwh(np.nan_to_num(gain * way.open)[full])
    return {
        "capacity_mw": link.capacity_mw,
        "heat_mwh": mwh,
        "back_mwh": sum((accounts.mwh(mw) for mw in taken[1:]), 0.0),
        "loss_mwh": mwh * link.loss_share,
        "peak_mw": float(np.max(taken)),
        "full_hours": full_steps * balances.inputs.time.hours,
        "worth_per_mw": worth,
        "cost": float(sum(accounts.items.get(("link", name), {}).get("variable", ()))),
    }


def unit_circuit_figures(accounts: Accounts, name: str, own: Figures) -> Figures:
    """What changes in a unit's figures, or is added to them."""
    balances = CircuitBalances(accounts)
    placement, figures = balances.system.units[name], Figures()
    if balances.system.unit_cools(name):
        figures |= {"heat_mwh": 0.0, "heat_share": 0.0, "cooling_mwh": own["heat_mwh"]}
    if placement.source is not None:
        part = "cooling_mwh" if balances.system.source_cools(name) else "source_mwh"
        figures[part] = accounts.mwh(balances.from_source(name))
    if len(placement.at) > 1:
        figures["circuits"] = {circuit: accounts.mwh(mw) for circuit, mw in balances.output(name).items()}
    return figures


def circuit_columns(accounts: Accounts) -> dict[str, Array]:
    """For the time series, by whole name."""
    balances, columns = CircuitBalances(accounts), dict[str, Array]()
    system = balances.system
    for name, circuit in system.circuits.items():
        own = {"demand_mw": circuit.load.delivered} | (
            {"loss_mw": circuit.load.loss} if circuit.load.loss.any() else {}
        )
        own |= {"unmet_mw": balances.unmet(name), "marginal_cost_per_mwh": accounts.operation.marginal_cost_in(name)}
        columns |= {f"circuits.{name}.{column}": values for column, values in own.items()}
    for name in system.links:
        columns |= zip((f"links.{name}.heat_mw", f"links.{name}.back_mw"), balances.taken(name), strict=False)
    for name, placement in system.units.items():
        if placement.source is not None:
            part = "cooling_mw" if system.source_cools(name) else "source_mw"
            columns[f"{name}.{part}"] = balances.from_source(name)
        if len(placement.at) > 1:
            columns |= {f"{name}.to_{circuit}_mw": mw for circuit, mw in balances.output(name).items()}
    return columns
