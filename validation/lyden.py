"""Lyden and Tuohy's table of outputs, and predictive against fixed-order control on their two kinds of site."""

from functools import reduce
from importlib.resources import files

import heatshift
from validation.harness import SERIES, table

COMMUNITY = files("heatshift") / "examples" / "community" / "scenario.yaml"
BACKUPS = {
    "units.engine": {"type": "generator", "capacity_mw": 0.05, "fuel_price_per_mwh": 85, "fuel_kwh_per_kg": 11.9},
    "units.wood": {"type": "boiler", "capacity_mw": 0.1, "fuel_price_per_mwh": 70, "fuel_kwh_per_kg": 4.8},
}

# Each row of their Table 1, and where a result has it.
OUTPUTS = {
    "Electrical demand": "summary electricity.demand_mwh",
    "District heating demand": "summary heat.demand_mwh",
    "Demand against outdoor temperature": "chart demand",
    "Demand against time of day": "chart daily_profile",
    "Wind output": "summary units.turbine.electricity_mwh",
    "Wind output against wind speed": "chart generation.turbine",
    "PV output": "summary units.roofs.electricity_mwh",
    "PV output against irradiance": "chart generation.roofs",
    "Generator output": "summary units.engine.electricity_mwh",
    "Generator fuel": "summary units.engine.fuel_kg",
    "Imports": "summary electricity.import_mwh",
    "Cost of imports": "summary cost.electricity",
    "Exports": "summary electricity.export_mwh",
    "Income from exports": "summary cost.export_revenue",
    "Battery charging": "series battery.charge_mw",
    "Battery discharging": "series battery.discharge_mw",
    "Battery state of charge": "series battery.level_mwh",
    "Battery self-discharge": "summary stores.battery.standing_loss_mwh",
    "Battery losses": "summary stores.battery.loss_mwh",
    "Battery: peak demand": "store_savings battery.peak_import_mw.change",
    "Battery: generator use": "store_savings battery.generator_mwh.change",
    "Battery: autonomy": "store_savings battery.autonomy.change",
    "Battery: import": "store_savings battery.import_mwh.change",
    "Heat pump output": "summary units.heat_pump.heat_mwh",
    "Heat pump electricity": "summary units.heat_pump.electricity_mwh",
    "COP": "summary units.heat_pump.scop",
    "Its electricity from renewables": "summary units.heat_pump.electricity_sources.renewables",
    "Its electricity from imports": "summary units.heat_pump.electricity_sources.import",
    "Its electricity from storage": "summary units.heat_pump.electricity_sources.storage",
    "Its electricity from the generator": "summary units.heat_pump.electricity_sources.generators",
    "COP against temperatures": "chart cop.heat_pump",
    "Duty against temperatures": "chart output.heat_pump",
    "Boiler output": "summary units.wood.heat_mwh",
    "Boiler fuel": "summary units.wood.fuel_kg",
    "Boiler fuel cost": "summary units.wood.cost.fuel",
    "Tank charging": "series tank.charge_mw",
    "Tank discharging": "series tank.discharge_mw",
    "Tank state of charge": "series tank.level_mwh",
    "Tank self-discharge": "summary stores.tank.standing_loss_mwh",
    "Tank losses": "summary stores.tank.loss_mwh",
    "Node temperatures, from the top": "series tank.node1_c",
    "Tank: peak demand": "store_savings tank.peak_import_mw.change",
    "Tank: generator use": "store_savings tank.generator_mwh.change",
    "Tank: heat pump size": "store_savings tank.heat_pump_peak_mw.change",
    "Tank: heat pump use": "store_savings tank.heat_pump_heat_mwh.change",
}

CONTROLLERS = {
    "Fixed order, with a thermostat": {"strategy": "fixed_order"},
    "Following the load": {"strategy": "merit_order"},
    "Predictive: 24 h, planned hourly": {"strategy": "rolling", "horizon_hours": 24, "replan_hours": 1},
    "Perfect foresight": {"strategy": "optimal"},
}


def _value(result: heatshift.Result, kind: str, name: str) -> str:
    if kind == "chart":
        return "drawn" if result.chart(name).data else "empty"
    if kind == "series":
        return f"mean {result.series[name].mean():,.4g}"
    return f"{reduce(dict.get, name.split('.'), getattr(result, kind)):,.5g}"


def _outputs() -> str:
    result = heatshift.run(heatshift.load(str(COMMUNITY), BACKUPS))
    places = {output: place.split() for output, place in OUTPUTS.items()}
    rows = [[output, f"{kind} `{name}`", _value(result, kind, name)] for output, (kind, name) in places.items()]
    return table(["Their output", "In a `Result`", "In this run"], rows)


def _cooperative() -> dict:
    flats = [{"type": "mid_floor_flat", "age": "pre_1983", "bedrooms": 2, "count": 550}]
    return {
        "currency": "GBP",
        "site": {"timezone": "Europe/London"},
        "period": {"start": "2020-01-01", "end": "2020-12-31"},
        "weather": {"reference_year": "bremerhaven"},
        "demand": {"heat_mw": {"model": "residential", "dwellings": flats}},
        "network": {"supply_c": 60, "return_c": 35},
        "grid": {"price_per_mwh": {"file": SERIES / "price_gb_2020.csv"}},
        "units": {
            "heat_pump": {"type": "heat_pump", "capacity_mw": 1.5, "cop": {"model": "carnot", "efficiency": 0.48}},
            "backup": {"type": "electric_boiler", "capacity_mw": 3},
        },
        "stores": {"tank": {"type": "multi_node", "volume_m3": 300, "nodes": 15}},
    }


def _controllers(site: heatshift.Scenario) -> str:
    runs = {
        name: heatshift.run(heatshift.load(site, {"control": control})).summary for name, control in CONTROLLERS.items()
    }
    base = next(iter(runs.values()))["cost"]["operating"]
    rows = [
        [
            name,
            f"{run['cost']['operating']:,.0f}",
            f"{run['cost']['operating'] / base - 1:+.1%}",
            f"{run['electricity']['import_mwh']:,.0f}",
            f"{run['electricity']['export_mwh']:,.0f}",
            f"{run['heat']['unmet_mwh']:.2f}",
        ]
        for name, run in runs.items()
    ]
    return table(["Control", f"Cost ({site.currency})", "Change", "Import (MWh)", "Export (MWh)", "Unmet (MWh)"], rows)


def section() -> str:
    return f"""\
## Lyden and Tuohy: outputs and control

The paper describes a method and gives no results, so the comparisons here are ours, on stand-ins for the two sites that
it names. Forecasts are perfect. Plans see a layered tank as a simple store, so one plan for the year is no bound, and
planning again each hour from the real tank can do better.

The ecovillage is the `community` example without its battery, on a reference year and a made-up tariff:

{_controllers(heatshift.load(str(COMMUNITY), {"stores.battery": None}))}

The housing cooperative is 550 flats with a 1.5 MW air source heat pump and a 300 m³ tank, on a German coastal reference
year and British day-ahead prices of 2020:

{_controllers(heatshift.load(_cooperative()))}

Each row of their Table 1, from the `community` example with a generator and a wood boiler added. What a store changes
is against the same site without it; the report also gives it in per cent.

{_outputs()}
"""
