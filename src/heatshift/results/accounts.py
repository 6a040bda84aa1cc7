"""Price the plant's flows. Every sum is kept for each twelve months of the period."""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import replace
from functools import cached_property, reduce

import numpy as np

from heatshift.arrays import Array, Bools, Ints, Matrix
from heatshift.control.operation import Operation
from heatshift.dispatch.problem import EXPORT, IMPORT
from heatshift.inputs.circuits.units import Outlet
from heatshift.inputs.meters import EXCESS, SITE
from heatshift.inputs.yearly_limits import PRICING_STRATEGIES
from heatshift.plant.source_tanks import upper_limits
from heatshift.results.reserves import settle_reserves
from heatshift.results.support import settle_support
from heatshift.scenario.names import distinct_name
from heatshift.tolerances import RUNNING

COSTS = ("electricity", "fuel", "heat", "variable", "starts", "peak_charges", "standing")
REVENUES = ("export_revenue", "support", "reserve_revenue")
_CHARGES = ("standing_charge", "capacity_charge", "peak_charge", "excess_charge")
METER_ITEMS = ("energy", "export", *_CHARGES)


def fee_items(fees: Collection[str]) -> dict[str, str]:
    """Each fee's row in the bill. One that is named like another item of a bill gets `_fee` added."""
    return {fee: distinct_name(fee, {*METER_ITEMS, *fees}, "fee") if fee in METER_ITEMS else fee for fee in fees}


class Accounts:
    """`items[owner][item]` is money by year, for a unit or a meter; `parts` sums them as the summary's `cost`."""

    def __init__(self, operation: Operation) -> None:
        self.operation, self.inputs, self.record = operation, operation.inputs, operation.record
        time = self.inputs.time
        self._edges = np.minimum(time.year_edges.round().astype(np.int64), time.steps)
        self.years = np.diff(self._edges) / np.diff(time.year_edges)  # how much of each twelve months there is
        self._flows = np.ascontiguousarray(self.record.flows.T)
        self.items: dict[tuple[str, str], dict[str, Array]] = defaultdict(dict)
        self.parts = {part: np.zeros(len(self.years)) for part in COSTS + REVENUES}
        self.co2_t = np.zeros(len(self.years))
        self.supported_hours: dict[str, float] = {}  # the full load hours that each unit's support used up
        self.reserves, self._schedules = settle_reserves(operation)
        for name, own in self.reserves.items():
            self._enter(
                ("reserve", name), "reserve", "reserve_revenue", self.energy(own.capacity_revenue + own.energy_revenue)
            )
        for name in self.inputs.tariffs:
            self._bill_meter(name)
        for name in self.inputs.units:
            self._bill_unit(name)
        for name, link in self.inputs.system.links.items() if self.inputs.system else ():
            taken = self._flows[self.inputs.wiring.links[name]].sum(0)
            self._enter(("link", name), "variable", "variable", self.energy(taken, link.cost))
        self._bill_peaks()
        for name in self.inputs.units:
            self._pay_support(name)

    @property
    def operating(self) -> Array:
        return np.sum([self.parts[part] for part in COSTS], 0) - np.sum([self.parts[part] for part in REVENUES], 0)

    def added_heat(self, name: str) -> Array:
        """A unit's output, less what a heat pump takes from a heating circuit or a tank: another unit made that."""
        system = self.inputs.system
        lifts = system is not None and system.units[name].source and not system.source_cools(name)
        return self.drawn[name] if lifts else self.output[name]

    def units_of_kind(self, kind: int) -> list[str]:
        return [
            name for name, unit in self.inputs.units.items() if unit.performance.kind == kind and not self.cools(name)
        ]

    def cools(self, unit: str) -> bool:
        return self.inputs.system is not None and self.inputs.system.unit_cools(unit)

    def batteries(self, meter: str) -> list[int]:
        """The places of the stores behind a meter."""
        return [index for index, store in enumerate(self.inputs.stores.values()) if store.is_battery and meter == SITE]

    def mwh(self, mw: Array) -> float:
        """Over the whole period."""
        return float(mw.sum()) * self.inputs.time.hours

    def energy(self, mw: Array, weight: Array | None = None) -> Array:
        """MWh by year, each times `weight`."""
        return np.add.reduceat(mw if weight is None else mw * weight, self._edges[:-1]) * self.inputs.time.hours

    @cached_property
    def output(self) -> dict[str, Array]:
        """Each unit's MW: heat made or dumped, or electricity where it makes no heat."""
        output = {name: self._own_flow(name) for name in self.inputs.units}
        return output | {
            name: np.sum([mw * outlet.output for mw, outlet in own], 0) for name, own in self.outlets.items()
        }

    def _own_flow(self, name: str) -> Array:
        own = self.inputs.layout.units[name]
        return self._flows[own[0]] if len(own) == 1 else self._flows[own].sum(0)

    @cached_property
    def outlets(self) -> dict[str, list[tuple[Array, Outlet]]]:
        """Of the units that have several ways to work: each outlet's flow, and how it really performed."""
        return {
            name: [(self._flows[flow], self._as_run(name, way, flow)) for way, flow in own.items()]
            for name, own in self.inputs.wiring.outlets.items()
        }

    def _as_run(self, name: str, way: str, flow: int) -> Outlet:
        """A tank's real water changes what a solar field or a heat pump gives and draws."""
        inputs = self.inputs
        assert inputs.system is not None
        own, meter = inputs.system.units[name], inputs.units[name].meter
        outlet = own.outlets[way]

        def real(node: int) -> Array:
            return self.record.coefficient[:, inputs.problem.flows.term(flow, node)]

        if own.source and meter:
            outlet = replace(outlet, more_power=-real(inputs.layout.meter_nodes[meter]))
        return replace(outlet, output=np.abs(real(inputs.wiring.nodes[outlet.circuit])))

    @cached_property
    def drawn(self) -> dict[str, Array]:
        """The MW of electricity that each unit with a meter draws; negative if it makes them."""
        metered = [name for name, unit in self.inputs.units.items() if unit.meter]
        drawn = {name: self._own_flow(name) * self.power(name) for name in metered}
        for name in drawn.keys() & self.outlets.keys():
            drawn[name] = drawn[name] + sum(mw * outlet.more_power for mw, outlet in self.outlets[name])
        return drawn

    def fuel(self, name: str) -> Array:
        """The MW that a unit burns, at the lower heating value."""
        return self._as_at_full_load(name) * self.inputs.units[name].performance.fuel

    def _as_at_full_load(self, name: str) -> Array:
        """The MW that a unit's fuel would make at its efficiency at full load."""
        unit = self.inputs.units[name]
        if len(unit.performance.segments) == 1:
            return self.output[name]
        return np.array([segment.fuel for segment in unit.segments]) @ self._flows[self.inputs.layout.units[name]]

    def power(self, name: str) -> Array:
        """The MW that a unit with a meter draws for each MW of its output."""
        layout, unit = self.inputs.layout, self.inputs.units[name]
        own, first = layout.units[name], -self.record.coefficient[:, layout.power_terms[layout.units[name][0]]]
        if len(unit.performance.segments) == 1:
            return first
        flows, factors = self._flows[own], np.array([segment.power for segment in unit.segments])
        mean = np.divide(factors @ flows, flows.sum(0), out=np.ones(len(first)), where=flows.any(0))
        return first / factors[0] * mean

    @property
    def unmet(self) -> Array:
        return self._unmet_in(cooling=False) if self.inputs.system else self._flows[self.inputs.layout.unmet_heat]

    @cached_property
    def unmet_cooling(self) -> Array:
        return self._unmet_in(cooling=True)

    def _unmet_in(self, *, cooling: bool) -> Array:
        names = self.inputs.system.named(cooling=cooling) if self.inputs.system else []
        return self._flows[[self.inputs.wiring.unmet[name] for name in names]].sum(0)

    @property
    def cooling_mwh(self) -> Array:
        """Cooling that reached the buildings, by year."""
        if self.inputs.system is None:
            return np.zeros(len(self.years))
        return np.maximum(self.energy(self.inputs.system.load(cooling=True).delivered - self.unmet_cooling), 0)

    @cached_property
    def delivered_mwh(self) -> Array:
        """Heat that reached the buildings, by year."""
        return np.maximum(self.energy(self.inputs.load.delivered) - self.energy(self.unmet), 0)

    def charge(self, store: str) -> Array:
        """The net MW that a store takes from its circuit or meter."""
        if (ports := self.inputs.wiring.ports.get(store)) is not None:
            return self._flows[ports[0]] - self._flows[ports[1]]
        return self.record.charge[:, list(self.inputs.stores).index(store)]

    def metered(self, kind: int, meter: str | None = None) -> Array:
        """The MW of IMPORT, EXPORT or UNMET_POWER at one meter, or at all."""
        meters = self.inputs.layout.meters
        flows = [self._flows[own[kind]] for name, own in meters.items() if kind in own and meter in (None, name)]
        return flows[0] if len(flows) == 1 else sum(flows, np.zeros(self.inputs.time.steps))

    @cached_property
    def upper(self) -> Matrix:
        """[step, flow] The most that each could have given."""
        return upper_limits(self.inputs.source_tanks, self.inputs.problem.flows.upper, self.record)

    def available(self, name: str) -> Array:
        """The MW that a unit could have given."""
        upper = self.upper[:, self.inputs.layout.units[name]].sum(axis=1)
        if not (self.inputs.system and name in self.outlets and self.inputs.units[name].performance.weather_driven):
            return upper
        own = self.inputs.system.units[name]  # what it left unused counts at its best yield from a circuit's return
        best = reduce(np.maximum, (own.outlets[circuit].output for circuit in own.at))
        return self.output[name] + (upper - self._own_flow(name)) * best

    def running(self, name: str) -> Bools:
        """[step, module] Whether it is on; without on/off rules, whether the unit gives anything."""
        modules = self.inputs.layout.modules.get(name)
        return (self.output[name] > RUNNING)[:, None] if modules is None else self.record.on[:, modules]

    def starts(self, name: str) -> Ints | Bools:
        """The number of modules that start in each step."""
        on, modules = self.running(name), self.inputs.layout.modules.get(name)
        started = on.copy()
        started[1:] &= ~on[:-1]
        if modules is not None:
            started[0] &= self.operation.first.history[modules] < 0
        return started.sum(axis=1) if on.shape[1] > 1 else started[:, 0]

    def connection_mw(self, meter: str) -> float:
        """The size that a meter's capacity charge is on."""
        inputs, tariff = self.inputs, self.inputs.tariffs[meter]
        if tariff.connection_mw is not None:
            return tariff.connection_mw
        built = [unit for unit in inputs.units.values() if unit.meter == meter and unit.available.any()]
        rating = sum(unit.performance.electric_rating_mw * unit.count for unit in built)
        if meter == SITE:
            rating += inputs.power_demand.max()
            for index, store in enumerate(inputs.stores.values()):
                rate = np.max(store.max_charge) if store.is_battery and store.nominal_mwh else 0.0
                rating += rate if rate < np.inf else self.record.charge[:, index].max(initial=0)
        return float(rating if tariff.import_limit is None else min(rating, tariff.import_limit.max()))

    def _enter(self, owner: tuple[str, str], item: str, part: str, money: Array) -> None:
        self.parts[part] = self.parts[part] + money
        self.items[owner][item] = self.items[owner].get(item, 0) + (-money if part in REVENUES else money)

    def _pro_rata(self, per_year: Array) -> Array:
        return np.add.reduceat(per_year, self._edges[:-1]) / np.diff(self._edges) * self.years

    def _bill_meter(self, name: str) -> None:
        tariff, bought, owner = self.inputs.tariffs[name], self.metered(IMPORT, name), ("meter", name)
        schedule = self._schedules.get(name)  # with the activation of reserves undone
        self._enter(
            owner, "energy", "electricity", self.energy(bought if schedule is None else schedule.clip(0), tariff.price)
        )
        for fee, item in fee_items(tariff.fees).items():
            self._enter(owner, item, "electricity", self.energy(bought, tariff.fees[fee]))
        if EXPORT in self.inputs.layout.meters[name]:
            sold = self.metered(EXPORT, name) if schedule is None else -schedule.clip(None, 0)
            self._enter(owner, "export", "export_revenue", self.energy(sold, tariff.export_price))
        if tariff.standing_per_year is not None and tariff.standing_per_year.any():
            self._enter(owner, "standing_charge", "standing", self._pro_rata(tariff.standing_per_year))
        if tariff.capacity_per_mw_year is not None and tariff.capacity_per_mw_year.any():
            charge = self._pro_rata(tariff.capacity_per_mw_year) * self.connection_mw(name)
            self._enter(owner, "capacity_charge", "standing", charge)
        if tariff.co2_kg is not None:
            self.co2_t += self.energy(bought, tariff.co2_kg) / 1000

    def _bill_unit(self, name: str) -> None:
        unit, output, owner = self.inputs.units[name], self.output[name], ("unit", name)
        variable = unit.variable_cost if unit.has_variable_cost else None
        prices = {"fuel": unit.performance.fuel_cost, "heat": unit.performance.heat_cost, "variable": variable}
        for part, price in prices.items():
            if price is not None:
                self._enter(
                    owner, part, part, self.energy(self._as_at_full_load(name) if part == "fuel" else output, price)
                )
        if unit.rules and unit.rules.start_cost:
            starts = self.energy(self.starts(name).astype(float)) / self.inputs.time.hours
            self._enter(owner, "starts", "starts", starts * unit.rules.start_cost)
        if unit.performance.co2_kg is not None:
            self.co2_t += self.energy(self._as_at_full_load(name), unit.performance.co2_kg) / 1000

    def _pay_support(self, name: str) -> None:
        unit, time = self.inputs.units[name], self.inputs.time
        if unit.support is None:
            return
        energy = charges = np.zeros(len(self.years))
        if unit.support.caps.max_share_of_electricity_cost is not None:
            energy, charges = self.energy(self.electricity_cost(name)) / time.hours, self._share_of_charges(name)
        output, drawn = self.output[name], self.drawn.get(name)
        foreseen = self.inputs.control.strategy in PRICING_STRATEGIES
        paid, hours = settle_support(unit.support, time, output, drawn, energy, charges, unit.rating_mw, foreseen)
        self.supported_hours[name] = hours
        self._enter(("unit", name), "support", "support", paid)

    def _share_of_charges(self, name: str) -> Array:
        """The peak and fixed charges of a unit's meter by year, times the unit's share of the import."""
        meter = self.inputs.units[name].meter
        assert meter
        bill = self.items["meter", meter]
        charges = sum((bill[item] for item in _CHARGES if item in bill), np.zeros(len(self.years)))
        own = self.energy(np.maximum(self.drawn[name], 0), self.source_shares(meter)["import"])
        return charges * own / np.maximum(self.energy(self.metered(IMPORT, meter)), 1e-300)

    def _bill_peaks(self) -> None:
        for name, charge, periods in self.inputs.layout.billings:
            year = np.searchsorted(self._edges, charge.first_step, side="right") - 1
            billed_mw = np.maximum(self.operation.last.paid[periods] - charge.free_mw, 0)
            money = np.bincount(year, charge.price * billed_mw, len(self.years)).astype(float)
            item = "excess_charge" if charge.key.endswith(EXCESS) else "peak_charge"
            self._enter(("meter" if name in self.inputs.tariffs else "unit", name), item, "peak_charges", money)

    def electricity_cost(self, name: str) -> Array:
        """The money in each step for what a unit draws: its share of import, and local power at the export price."""
        unit = self.inputs.units[name]
        assert unit.meter and unit.tariff
        bought = self.source_shares(unit.meter)["import"]
        price = bought * unit.tariff.import_cost + (1 - bought) * unit.tariff.export_price
        return np.maximum(self.drawn[name], 0) * price * self.inputs.time.hours

    def source_shares(self, meter: str) -> dict[str, Array]:
        """Where a meter's electricity comes from in each step. Every use is taken to get the same mix."""
        inputs, zeros = self.inputs, np.zeros(self.inputs.time.steps)
        sources = {"renewables": zeros, "generators": zeros, "storage": zeros, "import": self.metered(IMPORT, meter)}
        for name, drawn in self.drawn.items():
            if inputs.units[name].meter == meter:
                source = "renewables" if inputs.units[name].performance.weather_driven else "generators"
                sources[source] = sources[source] + np.maximum(-drawn, 0)
        for index in self.batteries(meter):
            sources["storage"] = sources["storage"] + np.maximum(-self.record.charge[:, index], 0)
        total = np.maximum(sum(sources.values(), zeros), 1e-300)
        return {source: mw / total for source, mw in sources.items()}

    def electricity_imbalance(self) -> float:
        """The MWh by which the meters' balances are open, over all steps."""
        inputs, error = self.inputs, 0.0
        for meter in inputs.tariffs:
            uses = [drawn for name, drawn in self.drawn.items() if inputs.units[name].meter == meter]
            uses += [self.record.charge[:, store] for store in self.batteries(meter)]
            uses += [
                self._flows[flow] if kind == EXPORT else -self._flows[flow]
                for kind, flow in inputs.layout.meters[meter].items()
            ]
            error += np.abs(sum(uses, inputs.power_demand if meter == SITE else np.zeros(inputs.time.steps))).sum()
        return float(error * inputs.time.hours)
