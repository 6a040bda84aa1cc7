"""Problems for the solvers' tests: put together by hand, or drawn at random."""

from dataclasses import dataclass, field

import numpy as np

from heatshift.dispatch import problem as p

UNMET_COST = 10_000.0


@dataclass
class Site:
    demand: object
    hours: float = 1.0
    power_demand: list = field(default_factory=list)
    flows: list = field(default_factory=list)
    preheaters: list = field(default_factory=list)
    switches: list = field(default_factory=list)
    stores: list = field(default_factory=list)
    finals: list = field(default_factory=list)
    peaks: list = field(default_factory=list)
    nodes: list = field(default_factory=lambda: [p.HEAT])  # after the first, node n has power_demand[n - 1]
    terms: list = field(default_factory=list)  # flow, node and coefficient, besides those of `flow`
    followers: dict = field(default_factory=dict)  # flows that are switched with a module that they do not lead

    def circuit(self, demand):
        """Another node of heat, which may fall short."""
        self.nodes.append(p.HEAT)
        self.power_demand.append(demand)
        self.terms.append((self.flow(demand, UNMET_COST, kind=p.UNMET_HEAT, heat=0), len(self.nodes) - 1, 1.0))
        return len(self.nodes) - 1

    def flow(self, upper, cost=0.0, *, kind=p.UNIT, heat=1.0, meter=p.NONE, power=0.0, lower=0.0, share=None):
        self.flows.append((kind, heat, meter, lower, upper, cost, power))
        if share is not None:
            self.preheaters.append((len(self.flows) - 1, share))
        return len(self.flows) - 1

    def meter(self, price, export_price=None, demand=0.0, import_limit=np.inf, export_limit=100.0):
        """Returns the meter and its import flow."""
        meter = len(self.power_demand)
        self.nodes.append(p.METER)
        self.power_demand.append(demand)
        bought = self.flow(import_limit, price, kind=p.IMPORT, heat=0, meter=meter, power=-1)
        if export_price is not None:
            self.flow(export_limit, -np.asarray(export_price, float), kind=p.EXPORT, heat=0, meter=meter, power=1)
        if np.any(demand) and import_limit < np.inf:
            self.flow(demand, UNMET_COST, kind=p.UNMET_POWER, heat=0, meter=meter, power=-1)
        return meter, bought

    def switch(self, flow, min_load=0.0, start_cost=0.0, min_up=1, min_down=1, history=-1000):
        self.switches.append((flow, min_load, start_cost, min_up, min_down, history))

    def store(self, capacity, level=0.0, retention=1.0, max_charge=np.inf, max_discharge=np.inf, **other):
        efficiency = other.get("efficiency", 1.0)
        fixed = (
            other.get("node", other.get("meter", p.NONE) + 1),
            level,
            other.get("cyclic", False),
            other.get("floor", 0.0),
        )
        self.stores.append((*fixed, efficiency, efficiency, capacity, retention, max_charge, max_discharge))
        self.finals.append(other.get("final", (0.0, 0.0, 0.0)))  # first block's width and price, then the rest's price

    def peak(self, flow, price, period=0, paid=0.0):
        self.peaks.append((flow, period, np.atleast_1d(price), paid))

    def problem(self, firm_steps=None):
        demand = np.array(self.demand, float)
        steps = len(demand)

        def each(rows, place, kind=float):
            return np.array([row[place] for row in rows], kind)

        def series(rows, place, kind=float):
            table = np.empty((steps, len(rows)), kind)
            for index, row in enumerate(rows):
                table[:, index] = row[place]
            return table

        flows = [*self.flows, (p.UNMET_HEAT, 1.0, p.NONE, 0.0, demand, UNMET_COST, 0.0)]
        terms = [(flow, 0, row[1]) for flow, row in enumerate(flows) if row[1]] + self.terms
        terms += [(flow, row[2] + 1, -np.asarray(row[6])) for flow, row in enumerate(flows) if row[2] != p.NONE]
        terms.sort(key=lambda term: term[:2])
        heat_term = {flow: term for term, (flow, node, _) in enumerate(terms) if self.nodes[node] == p.HEAT}
        module = {switch[0]: index for index, switch in enumerate(self.switches)} | self.followers
        final = np.array(self.finals, float).reshape(-1, 3)
        return p.Problem(
            hours=float(self.hours),
            nodes=np.array(self.nodes),
            demand=series([[value] for value in (demand, *self.power_demand)], 0),
            flows=p.Flows(
                each(flows, 0, np.int64),
                np.arange(len(flows)),
                np.array([module.get(flow, p.NONE) for flow in range(len(flows))]),
                *(series(flows, place) for place in range(3, 6)),
                each(terms, 0, np.int64),
                each(terms, 1, np.int64),
                series(terms, 2),
                np.array([heat_term[flow] for flow, _ in self.preheaters], np.int64),
                series(self.preheaters, 1),
            ),
            modules=p.Modules(*(each(self.switches, i, float if i in (1, 2) else np.int64) for i in range(6))),
            stores=p.StoreViews(
                *(each(self.stores, i, kind) for i, kind in enumerate([np.int64, float, bool, float, float, float])),
                *(series(self.stores, place) for place in range(6, 10)),
            ),
            final=p.FinalValue(np.column_stack([final[:, 0], np.full(len(final), np.inf)]), final[:, 1:].copy()),
            peaks=p.Peaks(
                each(self.peaks, 0, np.int64),
                series(self.peaks, 1, np.int64),
                np.array([price for peak in self.peaks for price in peak[2]], float),
                np.array([peak[3] for peak in self.peaks for _ in peak[2]], float),
                np.empty((0, len(self.peaks)), np.int64),
                np.empty((0, len(self.peaks))),
            ),
            firm_steps=steps if firm_steps is None else firm_steps,
            dearest=200.0,
        )


class Dice:
    """Draws that are often round, zero or tied, as real inputs are."""

    def __init__(self, seed, most_steps):
        self.random = np.random.default_rng(seed)
        self.steps = int(self.random.integers(1, most_steps + 1))
        self.round = self.chance(0.4)

    def chance(self, share):
        return self.random.random() < share

    def pick(self, *options):
        return options[self.random.integers(len(options))]

    def number(self, low, high):
        value = self.random.uniform(low, high)
        return float(round(value) if self.round else value)

    def series(self, low, high):
        values = self.random.uniform(low, high, self.pick(1, self.steps, self.steps)) * np.ones(self.steps)
        grain = 10 if high - low > 30 else 1
        return np.round(values / grain) * grain if self.round else values

    def outages(self):
        return self.random.random(self.steps) > self.pick(0, 0, 0.2)


def random_site(dice, *, export_may_pay=False):
    """Units on up to two meters: heat pumps, preheaters, CHP, PV, a boiler, a dump, and limits on the grid."""
    site = Site(dice.series(0, 6), hours=dice.pick(1, 1, 0.25, 0.5))
    for _ in range(dice.pick(1, 1, 1, 2)):
        price, fee = dice.series(-40, 120), dice.pick(0, 0, 15)
        export_price = dice.series(-10, 80) if export_may_pay and dice.chance(0.5) else price - fee
        meter, _ = site.meter(
            price,
            dice.pick(None, export_price, export_price),
            dice.pick(0.0, dice.series(0, 2)),
            dice.pick(np.inf, np.inf, dice.number(0, 4)),
            dice.pick(100.0, dice.number(0, 3)),
        )
        for _ in range(dice.pick(1, 1, 2)):
            share = dice.pick(None, None, None, np.minimum(dice.random.uniform(0.1, 1.3, dice.steps).round(1), 1))
            upper, cop = dice.number(0, 7) * dice.outages(), dice.series(1, 4)
            site.flow(upper, dice.pick(0, 2), meter=meter, power=1 / cop, share=share)
        if dice.chance(0.3):
            site.flow(dice.number(0, 4), dice.series(30, 90), meter=meter, power=-0.8)
        if dice.chance(0.3):
            site.flow(dice.series(0, 3), kind=p.RENEWABLE, heat=0, meter=meter, power=-1)
    if dice.chance(0.6):
        site.flow(dice.number(0, 8), dice.series(20, 80))
    if dice.chance(0.2):
        site.flow(dice.number(0, 3), dice.pick(0, 1), kind=p.DUMP, heat=-1)
    return site


def add_store(site, dice, **other):
    size = dice.pick(0.0, *[dice.number(0, 15)] * 5)
    level = size * dice.pick(0, 0, 0.5, 1, dice.random.random())
    site.store(
        size,
        level,
        dice.pick(1.0, 1.0, 0.999, 0.95, 0.5, dice.random.uniform(0.8, 1, dice.steps)),
        dice.pick(np.inf, np.inf, dice.series(0, 4)),
        dice.pick(np.inf, np.inf, dice.series(0, 4)),
        final=dice.pick((0, 0, 0), (level, 0.5 * UNMET_COST, 0), (size / 2, 60, 20), (0, 0, -5)),
        **other,
    )


def add_peak(site, dice, periods=1):
    flow = dice.pick(*[i for i, flow in enumerate(site.flows) if flow[0] in (p.IMPORT, p.UNIT)])
    period = np.arange(dice.steps) * periods // dice.steps
    price = [dice.pick(0, dice.number(0, 50), dice.number(0, 400)) for _ in range(periods)]
    site.peak(flow, price, np.where(dice.outages(), period, p.NONE), dice.pick(0, 0, dice.number(0, 3)))


def add_switches(site, dice):
    """On/off rules for one or two units, of which one may be two identical modules or have hours that are sold."""
    units = [i for i, flow in enumerate(site.flows) if flow[0] == p.UNIT]
    for flow in dice.random.permutation(units)[: dice.pick(1, 1, 2)]:
        rules = dice.pick(0, 0.25, 0.5, 1), dice.pick(0, dice.number(0, 80)), dice.pick(1, 1, 2, 4), dice.pick(1, 1, 3)
        site.switch(flow, *rules, dice.pick(-1000, -1000, -1, 1, 2, 9))
        kind, heat, meter, _, upper, cost, power = site.flows[flow]
        if dice.chance(0.25) and flow not in dict(site.preheaters):
            site.switch(site.flow(upper, cost, meter=meter, power=power), *rules, dice.pick(-1000, -1, 1))
        elif dice.chance(0.1):
            lower = 0.3 * upper * (dice.random.random(dice.steps) < 0.2)
            site.flows[flow] = kind, heat, meter, lower, upper, cost, power


def one_store_problem(seed, *, peak=False, cyclic=False, switches=False, most_steps=24):
    dice = Dice(seed, most_steps)
    site = random_site(dice)
    if cyclic or dice.chance(0.9):
        add_store(site, dice, cyclic=cyclic)
    if peak:
        add_peak(site, dice)
    if switches:
        add_switches(site, dice)
    return site.problem()


def any_problem(seed):
    dice = Dice(seed, 8)
    site = random_site(dice, export_may_pay=True)
    for _ in range(dice.pick(0, 1, 2)):
        add_store(site, dice, cyclic=dice.chance(0.2))
    if dice.chance(0.6):
        size = dice.number(1, 5)
        floor, level = size * dice.pick(0, 0, 0.2), size * dice.pick(0.1, 0.5, 1)
        rates = dice.pick(np.inf, 1.0), dice.pick(np.inf, 1.0)
        site.store(size, level, dice.pick(1, 0.98), *rates, meter=0, floor=floor, efficiency=dice.pick(1, 0.9, 0.7))
    if dice.chance(0.3):
        add_peak(site, dice, periods=2)
    if dice.chance(0.4):
        add_switches(site, dice)
    return site.problem()


def two_circuit_problem(seed, *, stores=1, switches=False):
    """A second circuit with its own boiler, a lossy link from the first, and a heat pump that draws on the first."""
    dice = Dice(seed, 8)
    site = random_site(dice)
    east = site.circuit(dice.series(0, 3))
    site.terms.append((boiler := site.flow(dice.number(1, 3), dice.series(20, 90), heat=0), east, 1.0))
    site.terms.append((site.flow(dice.number(0, 3), 1, heat=-1), east, 0.9))
    site.terms.append((site.flow(dice.number(0, 2), heat=-0.75, meter=0, power=0.25), east, 1.0))
    for _ in range(stores):
        add_store(site, dice, node=dice.pick(0, east))
    if switches:  # the boiler has a second, dearer stage
        site.switch(boiler, 0.5, dice.number(0, 40), dice.pick(1, 2), dice.pick(1, 2))
        site.terms.append((stage := site.flow(1, 95, heat=0), east, 1.0))
        site.followers[stage] = 0
    return site.problem()


def random_plant(seed, steps):
    """Two to four kinds of machine on prices with a daily rhythm, with any of the things that make a plant hard."""
    dice, hour = Dice(seed, 1), np.arange(steps)
    dice.steps, dice.round, random = steps, False, dice.random
    site = Site(dice.number(4, 10) * (1 + 0.3 * np.sin(hour / 3.8) + random.uniform(-0.1, 0.1, steps)))
    price = 80 + dice.number(10, 60) * np.sin(hour / 1.9 + dice.number(0, 6)) + random.normal(0, 15, steps)
    meter, bought = site.meter(price + 20, dice.pick(price, price, price, 95.0), dice.pick(0.0, 0.5))
    site.flow(20, 90)
    for _ in range(dice.pick(2, 3, 4)):
        size, (cost, power) = dice.number(1.5, 4), dice.pick((2, 1 / 3), (2, 1 / 2.5), (125, -0.95), (38, 0))
        cost, metered = cost * dice.number(0.9, 1.1), meter if power else p.NONE
        rules = dice.pick(0.3, 0.5, 0.7), dice.number(5, 40) * size, dice.pick(1, 2, 4), dice.pick(1, 2, 3)
        for _ in range(dice.pick(1, 1, 2)):
            site.switch(site.flow(size, cost, meter=metered, power=power), *rules)
    for _ in range(dice.pick(1, 1, 2)):
        site.store(dice.number(5, 40), 0.0, dice.pick(1, 0.999, 0.995), *[dice.pick(np.inf, 4.0)] * 2)
    if dice.chance(0.3):
        site.store(2, 0.0, 1.0, 1.0, 1.0, meter=meter, efficiency=0.95)
    if dice.chance(0.4):
        periods = dice.pick(1, 2)
        site.peak(bought, [5.0 * steps / periods] * periods, hour * periods // steps)
    return site.problem()


def stiff_plant(seed, demand, price):
    """For a peak load of 20 MW: up to seven kinds of machine with rules up to a day, and stores of up to ten days."""
    dice, site = Dice(seed, 1), Site(demand)
    between, pick = dice.random.uniform, dice.pick
    meter, bought = site.meter(price + pick(10, 30), price, pick(0.0, 0.0, 0.5))
    site.flow(25, between(70, 130))
    for _ in range(dice.random.integers(1, 8)):
        pump, engine = (2, 1 / between(2.4, 3.8)), (between(100, 160), -between(0.7, 1))
        size, (cost, power) = between(1, 8), pick(pump, pump, engine, (between(20, 45), 0), (1, 1.0))
        rules = pick(0.2, 0.4, 0.6, 1), pick(0, 5, 20, 60) * size, pick(1, 2, 4, 8, 24), pick(1, 1, 2, 6, 12)
        for _ in range(pick(1, 1, 1, 2, 3)):
            site.switch(site.flow(size, cost, meter=meter if power else p.NONE, power=power), *rules)
    for _ in range(pick(0, 1, 1, 1, 2)):
        site.store(pick(20, 60, 200, 600, 5000), 0.0, pick(1, 0.9997, 0.998), *[pick(np.inf, 10.0)] * 2)
    if dice.chance(0.2):
        site.peak(bought, 10.0 * len(price))
    return site.problem()
