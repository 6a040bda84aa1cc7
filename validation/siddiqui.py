"""The four controllers, the store's size and the levelised cost beside Siddiqui (2022), chapter 4."""

from functools import cache

import numpy as np

import heatshift
from validation.harness import difference, table
from validation.market import net_zero
from validation.money import VARIABLE_COSTS

YEARS = range(2010, 2015)  # each from midsummer to midsummer
SIZES = (0, 0.1, 0.5, 1, 1.3, 2, 3)  # % of a year's demand
DEMAND_MWH = 50_000
LOSS_SHARE = 0.12
CONTROLLERS = {"surplus_hours": "BSC", "trigger_price": "TRG", "three_mode_rolling": "RDOA", "three_mode": "DOA"}


@cache
def six_years():
    """The thesis's network on the net zero scenario's prices, 2010 to 2015, as scenario keys with their series."""
    britain = net_zero(year_2010=True) | {"period": {"start": "2010-01-01", "end": "2016-01-01"}, "heat_networks": None}
    market = heatshift.run_market(britain, {"pricing.charge": "floored"}).series
    keys = {name: britain[name] for name in ("site", "period", "weather")} | {"currency": "GBP"}
    keys["site"] = keys["site"] | {"timezone": "Europe/London"}
    town = {"model": "town", "annual_mwh": DEMAND_MWH}
    boiler = {"backup": {"type": "electric_boiler", "capacity_mw": 100}}
    grid = {"price_per_mwh": market["price_per_mwh"]}
    load = heatshift.run(keys | {"demand": {"heat_mw": town}, "grid": grid, "units": boiler}).series["demand.heat_mw"]
    pump = {
        "type": "heat_pump",
        "capacity_mw": (1 + LOSS_SHARE) * float(load.max()),
        "cop": {"model": "carnot", "sink": "log_mean", "efficiency": 0.65},
        "source_c": {"model": "ground", "depth_m": 3},
    }
    return keys | {
        "demand": {"heat_mw": load},
        "network": {
            "supply_c": 70,
            "return_c": {"model": "linear_in_load", "peak_mw": float(load.max())},
            "loss_mw": {"model": "share_of_load", "share": LOSS_SHARE},
        },
        "grid": grid,
        "units": {"pump": pump} | boiler,
        "stores": {"tank": {"type": "ideal", "capacity_mwh": 0, "loss_per_hour": 0.0002}},
        "control": {"surplus": 1.0 * (market["hour_type"] == "surplus")},
    }


def changes(year, size, strategy):
    period = {"start": f"{year}-07-01", "end": f"{year + 1}-07-01"}
    return {"period": period, "stores.tank.capacity_mwh": size / 100 * DEMAND_MWH, "control.strategy": strategy}


@cache
def electricity(year, size, strategy):
    """Thousand pounds in the year from midsummer."""
    scenario = heatshift.load(six_years(), changes(year, size, strategy))
    return heatshift.run(scenario).summary["cost"]["electricity"] / 1000


def label(year):
    return f"{year}–{year % 100 + 1}"


def controllers():
    costs = {year: {name: electricity(year, 1, name) for name in CONTROLLERS} for year in YEARS}
    rows = [[label(year), *(f"{cost:,.0f}" for cost in own.values())] for year, own in costs.items()]
    header = ["Year", *(f"`{name}` ({short})" for name, short in CONTROLLERS.items())]
    ranked = sum(bool(np.all(np.diff([own[name] for name in CONTROLLERS]) <= 1e-6)) for own in costs.values())
    total = {name: sum(own[name] for own in costs.values()) for name in CONTROLLERS}
    return f"""### The four controllers (4.4, Figure 4.19)

Electricity in thousand pounds a year, with a store of 1 % of demand.

{table(header, rows)}

The thesis ranks them BSC, TRG, RDOA, DOA from dearest to cheapest. Here that order holds in {ranked} of {len(YEARS)}
years. It puts RDOA 18 % above DOA; over these five years it is
{difference(total["three_mode_rolling"], total["three_mode"])}. That share depends on how little of the bill is left
once the store is used: the thesis itself gives 20 % and 80 % for large stores in its worst and best years."""


def store_size():
    costs = {year: [electricity(year, size, "three_mode_rolling") for size in SIZES] for year in YEARS}
    rows = [
        [label(year), *(f"{cost:,.0f}" for cost in own), f"{own[SIZES.index(1)] / own[SIZES.index(2)]:.2f}"]
        for year, own in costs.items()
    ]
    dearest, cheapest = (label(pick(costs, key=lambda year: costs[year][SIZES.index(1)])) for pick in (max, min))
    return f"""### Electricity cost against store size (Figure 4.20)

Thousand pounds a year under `three_mode_rolling`, by the store's share of a year's demand.

{table(["Year", *(f"{size:g} %" for size in SIZES), "1 % over 2 %"], rows)}

In the thesis the last column is at most 1.25, the worst year is 2010–11 and the best 2013–14. Here, with a 1 %
store, the worst is {dearest} and the best {cheapest}. A larger store can cost more, since the rule then asks for a
larger reserve at any price."""


def levelised(size, store):
    """£/MWh by part, with the mean electricity cost of the five years, as in the thesis."""
    costs = {
        "demand.heat_mw": {"value": 1, "scale_to_mwh": DEMAND_MWH},
        "network.investment": {"preset": "siddiqui_network_medium"},
        "units.pump.investment": {"preset": "siddiqui_heat_pump_medium"},
        "stores.tank.investment": {"preset": store},
        "economics": {"discount_rate": 0.035},
    }
    scenario = heatshift.load(six_years(), changes(YEARS[-1], size, "merit_order") | costs)
    economics = heatshift.run(scenario).summary["economics"]
    parts = {name: economics["assets"].get(name, {}).get("per_mwh", 0.0) for name in ("network", "pump", "tank")}
    parts["pump"] += VARIABLE_COSTS["medium"]
    bills = [electricity(year, size, "three_mode_rolling") for year in YEARS]
    return parts | {"electricity": 1000 * np.mean(bills) / DEMAND_MWH}


def best_store():
    laws = {"Economies of scale": "siddiqui_store_by_mwh", "£4,450 per MWh": "siddiqui_store_medium"}
    totals = {name: [sum(levelised(size, store=law).values()) for size in SIZES] for name, law in laws.items()}
    rows = [
        [name, *(f"{cost:.1f}" for cost in own), f"{SIZES[np.argmin(own)]:g} %", difference(min(own), own[0])]
        for name, own in totals.items()
    ]
    bill = levelised(1.3, "siddiqui_store_medium")["electricity"]
    return f"""### The best store (4.5)

£/MWh of heat delivered, at 3.5 % and the medium costs of Table D-1, under each of its two cost laws for the store.

{table(["Store's cost", *(f"{size:g} %" for size in SIZES), "Best of these", "Against no store"], rows)}

The thesis uses economies of scale, and finds the best store at 1.3 % and a saving of about 11 %. The curve is flat
around its minimum, so the place of that minimum follows the few dear weeks. The saving follows our dear
hours, which are much dearer than the thesis's. With a store of 1.3 %, electricity costs {bill:.1f} £/MWh of heat, where
the thesis has about 9. Its levelised costs are compared under [the cost of heat](#the-cost-of-heat)."""


def section() -> str:
    keys = six_years()
    price, load = keys["grid"]["price_per_mwh"], keys["demand"]["heat_mw"]
    introduction = f"""## Heat network control and store size: Siddiqui (2022); Siddiqui, Macadam and Barrett (2021)

The thesis's hourly series are not published, so these are **stand-ins**. Prices are our market model's for its net
zero scenario, with a mean of {price.mean():.0f} £/MWh and a highest of {price.max():,.0f}; their level differs from
the thesis's (see the power system section). They follow `pricing.charge: floored`, so none is negative or clipped.
The load is the `town` model's mixed urban load on daily Central England temperatures, at 50 GWh a year on average. It
peaks at {load.max():.1f} MW, where the thesis's urban load has 22. The heat pump is sized at the peak, as in the
thesis: {keys["units"]["pump"]["capacity_mw"]:.1f} MW with the network's loss. The store is ideal and loses 0.02 % an
hour. The COP, the network and the years from midsummer to midsummer are as in the thesis."""
    return "\n\n".join([introduction, controllers(), store_size(), best_store()])
