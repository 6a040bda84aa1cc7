"""Random whole scenarios."""

import numpy as np
import pandas as pd

from heatshift.scenario.control import OPTIONS
from tests.cases import battery, boiler, pump, site, tank, timed

STRATEGIES = [name for name in OPTIONS if name != "collocation"]
UNMET = 10_000


class Draw:
    def __init__(self, seed):
        self.random = np.random.default_rng(seed)
        self.minutes = self.pick(60, 60, 30, 15, 5)
        self.steps = int(self.pick(1, 2, *self.random.integers(3, 30, 18)))

    def pick(self, *options):
        return options[self.random.integers(len(options))]

    def size(self, most):
        return self.pick(0, *[round(self.random.uniform(0.1, most), 1)] * 9)

    def series(self, low, high):
        return timed(self.random.uniform(low, high, self.steps).round(2), minutes=self.minutes)

    def some(self, share, **keys):
        return {key: value for key, value in keys.items() if self.random.random() < share}

    def rules(self):
        hours = self.minutes / 60
        times = self.some(
            0.5, start_cost=15, min_up_hours=3 * hours, min_down_hours=2 * hours, count=self.pick(0, 2, 2)
        )
        return self.pick({}, {}, {}, {"min_load": self.pick(0.3, 1)} | times)

    def time(self, step):
        return pd.Timestamp("2025-01-06") + pd.Timedelta(minutes=int(step) * self.minutes)

    def terms(self, of):
        stop = self.random.integers(self.steps)
        support = {"per_mwh": 20, "of": of} | self.some(0.5, only_positive_prices=True)
        return self.some(0.15, outages=[[self.time(stop), self.time(stop + 2)]], support=support)

    def chp(self):
        size, fuel = self.size(2), {"efficiency": 0.5, "fuel_price_per_mwh": 30}
        sold = timed([self.pick(np.nan, np.nan, np.nan, 0, size) for _ in range(self.steps)], minutes=self.minutes)
        terms = self.pick(self.terms("electricity"), self.terms("heat"), {"fixed_mw": sold, "count": 1})
        return {"type": "chp", "capacity_mw": size, "electric_efficiency": 0.35} | fuel | self.rules() | terms

    def units(self):
        limits = self.some(0.2, availability=self.series(0, 1), variable_cost_per_mwh=3, grid={})
        limits |= self.some(0.15, max_price_per_mwh=90) | self.terms(self.pick("heat", "source_heat"))
        cop = self.pick(3, self.series(2, 4), {"model": "carnot"}, {"model": "lorenz", "efficiency": 0.5})
        source = {"source_c": self.series(0, 15)} | self.some(0.3, max_supply_c=70) if isinstance(cop, dict) else {}
        fuel = {"efficiency": 0.5, "fuel_price_per_mwh": 30}
        return {"hp": pump(self.size(4), cop, **source, **limits, **self.rules())} | self.some(
            0.3,
            rod={"type": "electric_boiler", "capacity_mw": self.size(4)},
            gas=boiler(self.size(5), 45, **self.rules()),
            chp=self.chp(),
            waste={"type": "heat_supply", "capacity_mw": self.size(2)} | self.some(0.3, peak_charge={"per_mw": 9000}),
            cooler={"type": "heat_dump", "capacity_mw": self.size(2)},
            pv={"type": "pv", "capacity_mw": self.size(4), "capacity_factor": self.series(0, 1)},
            wind={"type": "wind", "capacity_mw": self.size(2), "capacity_factor": self.series(0, 1)},
            engine={"type": "generator", "capacity_mw": self.size(2)} | fuel,
        )

    def stores(self):
        def shared():
            return self.some(0.25, initial=self.pick(0.5, 1, "cyclic"), max_charge_mw=1.5, max_discharge_mw=1)

        ideal = tank(self.size(8), **self.some(0.5, loss_per_hour=0.03))
        water = {"type": self.pick("two_layer", "multi_node"), "volume_m3": self.size(150), "ambient_c": 10}
        others = self.some(0.15, second=tank(self.size(3), **shared()), cell=battery(self.size(2), 0.9, **shared()))
        return self.some(0.85, tank=self.pick(ideal, ideal, ideal, water) | shared()) | others

    def scenario(self):
        grid = self.some(
            0.25,
            import_fee_per_mwh={"model": "time_of_use", "default": 20, "bands": [{"value": 5, "hours": [0, 2]}]},
            export_price_per_mwh=self.pick(5, 60),
            import_limit_mw=self.size(3),
            export_limit_mw=self.size(1),
            peak_charge={"per_mw": 5000, "every": self.pick("year", "month")},
            standing_charge_per_year=1000,
        )
        network = {"supply_c": self.series(75, 80), "return_c": 40} | self.some(0.3, loss_mw=0.1)
        load, price, power = self.series(0, self.size(6)), self.series(-30, 150), self.pick(None, self.series(0, 1))
        control = {"unmet_cost_per_mwh": UNMET + 1, "surplus": self.series(-1, 1)}
        period = {"start": self.time(0), "end": self.time(self.steps), "step_minutes": self.minutes}
        sections = {"network": network, "control": control, "period": period}
        return site(load, price, self.units(), self.stores(), power=power, grid=grid, **sections)

    def control(self):
        strategy = self.pick("rolling", *STRATEGIES)
        own = {"price": self.series(-30, 150), "demand": self.series(0, 4)}
        keys = {"horizon_hours": self.minutes / 10, "replan_hours": self.minutes / 30}
        keys["forecast"] = self.pick("perfect", "day_ahead", "persistence", "error", own)
        return {"control.strategy": strategy} | {f"control.{k}": keys[k] for k in keys if k in OPTIONS[strategy]}


class CrossedDraw(Draw):
    """With part load, ramps, circuits, reserves and yearly limits, in combinations that the manual allows."""

    def scenario(self):
        scenario = super().scenario()
        self.features = self.choose_features()
        for feature in self.features:
            getattr(self, f"_add_{feature}")(scenario)
        return scenario

    def choose_features(self):
        return self.some(0.45, machines=1, circuits=1, reserves=1, limits=1, thermocline=1)

    def _add_thermocline(self, scenario):
        water = {"type": "thermocline", "volume_m3": self.size(150), "ambient_c": 10}
        scenario["stores"]["tank"] = water | self.some(0.3, initial=self.pick(0.5, 1, "cyclic"), max_discharge_mw=1)

    def _add_machines(self, scenario):
        for name, unit in scenario["units"].items():
            if name in ("hp", "gas", "chp", "rod") and "fixed_mw" not in unit:
                unit |= self.some(0.3, ramp_per_hour=self.pick(0.3, 0.6) * 60 / self.minutes)
                if "support" not in unit:
                    unit |= self.some(
                        0.5, part_load=self.pick([[0.3, 0.85], [1, 1]], [[0.3, 0.9], [0.6, 1.08], [1, 1]])
                    )

    def _add_circuits(self, scenario):
        units, water = scenario["units"], {"supply_c": self.pick(65, 65, 90), "return_c": 40}
        scenario["circuits"] = {"east": {"demand": {"heat_mw": self.series(0, 2)}, "network": water}}
        link = self.some(0.5, capacity_mw=self.size(2), loss_share=0.05, both_ways=True)
        scenario["links"] = {"trunk": {"from": "main", "to": "east"} | link}
        units |= self.some(
            0.6, local=boiler(self.size(3), 70, circuit=self.pick("east", ["east", "main"]), **self.rules())
        )
        scenario["stores"] |= self.some(0.2, buffer=tank(self.size(3), circuit="east"))
        if self.pick(True, False):
            chilled = {"demand": {"cooling_mw": self.series(0, 1)}, "network": {"supply_c": 8, "return_c": 14}}
            scenario["circuits"]["chilled"] = chilled
            units["chiller"] = {"type": "chiller", "capacity_mw": self.size(2), "cop": 4, "circuit": "chilled"}
            units["recovery"] = pump(self.size(2), 3, source="chilled")

    def _add_reserves(self, scenario):
        able = [name for name in ("hp", "rod", "chp", "engine", "recovery", "chiller") if name in scenario["units"]]
        if "cell" in scenario["stores"]:
            scenario["stores"]["cell"] |= {"max_charge_mw": 1.5, "max_discharge_mw": 1}
            able.append("cell")
        if "export_price_per_mwh" in scenario["grid"]:
            scenario["grid"]["export_price_per_mwh"] = -30
        scenario["reserves"] = {}
        for direction in self.pick(["up"], ["down"], ["up", "down"]):
            offer = {"units": [name for name in able if self.pick(True, False)] or ["hp"]} | self.some(0.5, max_mw=0.8)
            product = {"direction": direction, "price_per_mw_hour": self.series(0, 60), "offers": [offer]}
            product |= self.some(0.5, activated_share=self.series(0, 0.4), energy_price_per_mwh=self.series(0, 200))
            product |= self.some(0.2, block_hours=self.minutes / 30, hold_hours=0.25, min_bid_mw=0.3)
            scenario["reserves"][f"r_{direction}"] = product

    def _add_limits(self, scenario):
        scenario["grid"]["co2_kg_mwh"] = 200
        limits = {"max_co2_t": self.pick(500, 2000, 5000)}
        if "chilled" not in scenario.get("circuits", ()):
            limits = self.pick(limits, {"min_renewable_share": self.pick(0.3, 0.7)})
        scenario["yearly_limits"] = limits

    def control(self):
        """A strategy that takes all the features."""
        allowed = STRATEGIES
        if self.features.keys() & {"circuits", "limits"}:
            allowed = ["rolling", "merit_order"]
        if "reserves" in self.features:
            forecast = self.pick("perfect", "day_ahead", "persistence")
            return {
                "control.strategy": "rolling",
                "control.forecast": forecast,
                "control.replan_hours": self.minutes / 30,
            }
        while (control := super().control())["control.strategy"] not in allowed:
            pass
        return control


class PairedDraw(CrossedDraw):
    """A heat pump with a curve and a ramp beside a given store: under a given strategy, or with all other features."""

    def __init__(self, seed, store, strategy=None):
        super().__init__(seed)
        self.steps, self.store, self.strategy = 6, store, strategy

    def choose_features(self):
        return dict.fromkeys(["pair"] if self.strategy else ["pair", "circuits", "reserves", "limits"])

    def _add_pair(self, scenario):
        machine = {"part_load": [[0.3, 0.85], [1, 1]], "min_load": 0.3, "ramp_per_hour": 30 / self.minutes}
        scenario["units"]["hp"] = pump(2, 3, **machine)
        # A load that jumps by more than the ramp, so that the ramp binds and the store is used.
        scenario["demand"]["heat_mw"] = timed(np.resize([0.7, 0.8, 4, 3.5], self.steps), minutes=self.minutes)
        water = {"type": self.store, "volume_m3": 20, "ambient_c": 10, "initial": 0.5}
        scenario["stores"]["tank"] = tank(1, initial=0.5) if self.store in ("ideal", "battery") else water
        if self.store == "battery":
            scenario["stores"]["cell"] = battery(1, 0.9)
        if self.store == "source":
            water["type"] = self.pick("thermocline", "two_layer")
            scenario["units"]["lift"] = pump(1, 4, source="tank", min_source_c=10)

    def _add_limits(self, scenario):
        scenario["grid"]["co2_kg_mwh"] = 200
        scenario["yearly_limits"] = {"max_co2_t": self.pick(500, 2000, 5000)}

    def control(self):
        return {"control.strategy": self.strategy} if self.strategy else super().control()
