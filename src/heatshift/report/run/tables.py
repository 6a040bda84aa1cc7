"""A run's tables. A column or row that is empty for every unit is left out."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial
from typing import Any

from heatshift.report.figures import NOTHING, listed, number, percent
from heatshift.report.labels import capitalised, words
from heatshift.report.page import Table
from heatshift.report.run.view import NEGLIGIBLE, Run
from heatshift.results.accounts import METER_ITEMS, REVENUES

Figures = Mapping[str, Any]
Column = tuple[str, str, Callable[[Any], str]]  # heading, key in the summary, how it is written

_whole, _two = partial(number, decimals=0), partial(number, decimals=2)


UNIT_COLUMNS: tuple[Column, ...] = (
    ("Type", "type", words),
    ("Size (MW)", "capacity_mw", number),
    ("Heat (MWh)", "heat_mwh", number),
    ("Cooling (MWh)", "cooling_mwh", number),
    ("Share of heat", "heat_share", percent),
    ("Electricity (MWh)", "electricity_mwh", number),
    ("Fuel (MWh)", "fuel_mwh", number),
    ("Seasonal COP", "scop", _two),
)
_RUNNING_COLUMNS: tuple[Column, ...] = (
    ("Peak (MW)", "peak_mw", number),
    ("Running (h)", "operating_hours", _whole),
    ("At part load (h)", "part_load_hours", _whole),
    ("Full-load hours (h)", "full_load_hours", _whole),
    ("Starts", "starts", _whole),
    ("Curtailed (MWh)", "curtailed_mwh", number),
    ("Mean price paid ({}/MWh)", "mean_price_per_mwh", _two),
)
STORE_COLUMNS: tuple[Column, ...] = (
    ("Type", "type", words),
    ("Size (MWh)", "capacity_mwh", number),
    ("Volume (m³)", "volume_m3", number),
    ("Charged (MWh)", "charged_mwh", number),
    ("Discharged (MWh)", "discharged_mwh", number),
    ("To heat pumps (MWh)", "source_mwh", number),
    ("Lost (MWh)", "loss_mwh", number),
    ("Change (MWh)", "change_mwh", number),
    ("Cycles", "cycles", number),
)
_SOURCES = {
    "renewables": "Local renewables",
    "import": "Import",
    "storage": "Battery",
    "generators": "CHP and generators",
}
_COSTS = {
    "electricity": "Electricity, with fees",
    "fuel": "Fuel",
    "heat": "Bought heat",
    "variable": "Variable upkeep",
    "starts": "Starts",
    "peak_charges": "Peak charges",
    "standing": "Standing and capacity charges",
    "export_revenue": "Electricity sold",
    "support": "Support",
    "reserve_revenue": "Reserves sold",
}
_METER_ITEMS = {
    "energy": "Electricity at its price",
    "fee": "Import fee",
    "export": "Electricity sold",
    "peak_charge": "Peak charge",
    "excess_charge": "Charge above the connection",
    "standing_charge": "Standing charge",
    "capacity_charge": "Capacity charge",
}
_RESERVE_ITEMS = {"capacity_revenue": "Reserve held", "energy_revenue": "Energy activated"}
_HEAT_ROWS: tuple[Column, ...] = (
    ("Demand (MWh)", "demand_mwh", number),
    ("Network loss (MWh)", "network_loss_mwh", number),
    ("Produced (MWh)", "produced_mwh", number),
    ("Dumped (MWh)", "dumped_mwh", number),
    ("Lost in links (MWh)", "link_loss_mwh", number),
    ("Taken by heat pumps (MWh)", "source_mwh", number),
    ("Unmet (MWh)", "unmet_mwh", number),
    ("Peak load (MW)", "peak_mw", number),
    ("Firm capacity (MW)", "firm_capacity_mw", number),
)
_ELECTRICITY_ROWS: tuple[Column, ...] = (
    ("Consumed in all (MWh)", "consumed_mwh", number),
    ("Of which other demand (MWh)", "demand_mwh", number),
    ("Generated (MWh)", "generated_mwh", number),
    ("Imported (MWh)", "import_mwh", number),
    ("Exported (MWh)", "export_mwh", number),
    ("Unmet (MWh)", "unmet_mwh", number),
    ("Peak import (MW)", "peak_import_mw", number),
    ("Peak export (MW)", "peak_export_mw", number),
    ("Self-consumption", "self_consumption", percent),
    ("Autonomy", "autonomy", percent),
    ("Import in surplus hours", "surplus_share", percent),
)
_SAVING_ROWS: tuple[Column, ...] = (
    ("Operating cost ({})", "operating_cost", _whole),
    ("Unmet heat (MWh)", "unmet_mwh", number),
    ("Unmet cooling (MWh)", "unmet_cooling_mwh", number),
    ("Unmet electricity (MWh)", "unmet_electricity_mwh", number),
    ("CO2 (t)", "co2_t", number),
    ("Peak import (MW)", "peak_import_mw", number),
    ("Import (MWh)", "import_mwh", number),
    ("Export (MWh)", "export_mwh", number),
    ("Autonomy", "autonomy", percent),
    ("Generators' output (MWh)", "generator_mwh", number),
    ("Heat pumps' peak output (MW)", "heat_pump_peak_mw", number),
    ("Heat from heat pumps (MWh)", "heat_pump_heat_mwh", number),
)
_ALWAYS_SHOWN = ("capacity_mw", "capacity_mwh")
_CONTROL = {
    "horizon_hours": "Hours that a plan looks ahead",
    "replan_hours": "Hours between plans",
    "proven_gap": "Proven gap to the optimum",
    "proven_gap_money": "Proven gap to the optimum ({})",
    "gap": "Gap to a lower bound (the true gap may be far smaller)",
    "solver_reason": "Why this solver",
    "unmet_cost_per_mwh": "Penalty on unmet heat ({}/MWh)",
    "is_bound": "Proven to be the least cost",
    "plan_cost": "Cost as planned, with that penalty ({})",
    "plant_cost": "Cost as run, with that penalty ({})",
    "plan_deviation": "The plant's cost above the plan's",
}


def _present(value: Any) -> bool:
    return isinstance(value, str) or (value is not None and abs(value) > NEGLIGIBLE)


def by_name(kind: str, parts: Mapping[str, Figures], columns: Iterable[Column], currency: str = "") -> Table:
    """A row for each unit or store."""
    shown = [
        column
        for column in columns
        if column[1] in _ALWAYS_SHOWN or any(_present(part.get(column[1])) for part in parts.values())
    ]
    rows = [
        [name, *(NOTHING if part.get(key) is None else write(part[key]) for _, key, write in shown)]
        for name, part in parts.items()
    ]
    return Table([kind, *(heading.format(currency) for heading, *_ in shown)], rows)


def _coloured(run: Run, table: Table, title: str = "", note: str = "") -> Table:
    return Table(table.header, table.rows, title, note, colours=run.colours)


def _serving(run: Run, kind: str) -> dict[str, Figures]:
    return {name: figures for name, figures in run.summary[kind].items() if run.serves(name)}


def units(run: Run) -> Table:
    note = "Electricity is drawn by heat pumps and electric boilers, and made by the others." * bool(run.power_units)
    if any(_present(store.get("source_mwh")) for store in run.summary["stores"].values()):
        note += " A heat pump's share leaves out what it takes from a store, since another unit made that heat."
    return _coloured(run, by_name("Unit", _serving(run, "units"), UNIT_COLUMNS), note=note.strip())


def running(run: Run) -> Table:
    return _coloured(run, by_name("Unit", _serving(run, "units"), _RUNNING_COLUMNS, run.currency))


def stores(run: Run) -> Table:
    peaks = {
        name: dict(store) | {flow: run[f"{name}.{flow}"].max() for flow in ("charge_mw", "discharge_mw")}
        for name, store in _serving(run, "stores").items()
    }
    columns = (
        *STORE_COLUMNS,
        ("Peak charge (MW)", "charge_mw", number),
        ("Peak discharge (MW)", "discharge_mw", number),
    )
    return _coloured(run, by_name("Store", peaks, columns))


def _listing(figures: Figures, rows: Iterable[Column], always: Sequence[str] = ()) -> list[list[str]]:
    return [
        [label, write(figures[key])]
        for label, key, write in rows
        if figures.get(key) is not None and (key in always or _present(figures[key]))
    ]


def heat(run: Run) -> Table:
    figures = run.summary["heat"]
    note = (
        f"The balance of all steps closes to {number(figures['balance_error_mwh'])} MWh."
        if figures["balance_error_mwh"] > NEGLIGIBLE
        else "The balance closes in every step."
    )
    if figures.get("firm_capacity_mw") is not None:
        note += (
            " Firm capacity is what is left without the largest unit, the stores and the sun, at design temperature."
        )
    return Table(
        [], _listing(figures, _HEAT_ROWS, ("demand_mwh", "unmet_mwh", "firm_capacity_mw")), "Heat", note, half=True
    )


def security(run: Run) -> Table | None:
    if not (figures := run.summary.get("security")):
        return None
    if "circuits" in figures:
        columns = ("Firm (MW)", "capacity_mw"), ("Design peak (MW)", "design_peak_mw"), ("Margin (MW)", "margin_mw")
        table = by_name("Circuit", figures["circuits"], [(*column, number) for column in columns])
        return Table(table.header, table.rows, "Security of supply")
    rows = [[name, number(mw)] for name, mw in figures["units"].items() if run.serves(name)]
    rest_mw = figures["capacity_mw"] - sum(figures["units"].values())
    if figures["n_minus_1"] and (largest := figures["largest_unit"]):
        module_mw = figures["units"].get(largest, 0.0) / run.scenario.units[largest].count
        rows.append([f"Failure of the largest unit ({largest})", number(-module_mw)])
        rest_mw += module_mw
    if _present(rest_mw):
        rows.append(["Effect of import limits, preheating and shared sources", number(rest_mw)])
    rows += [["Design peak", number(-figures["design_peak_mw"])], ["Margin", number(figures["margin_mw"])]]
    air = "" if figures["design_air_c"] is None else f" at {figures['design_air_c']:g} °C"
    return Table(["Firm heat", "MW"], rows, f"Security of supply{air}", total=True, colours=run.colours)


def electricity(run: Run) -> Table:
    note = "Self-consumption is the share of generation that stays on site; autonomy the share of use that it covers."
    figures = run.summary["electricity"]
    uses_its_own = _present(figures.get("self_consumption"))
    return Table([], _listing(figures, _ELECTRICITY_ROWS), "Electricity", note * uses_its_own, half=True)


def electricity_sources(run: Run) -> Table | None:
    if not (run.power_units or run.batteries):
        return None
    units = {name: unit for name, unit in run.summary["units"].items() if "electricity_sources" in unit}
    used = [source for source in _SOURCES if any(unit["electricity_sources"][source] for unit in units.values())]
    if len(used) < 2:
        return None
    rows = [
        [name, *(percent(unit["electricity_sources"][source] / unit["electricity_mwh"]) for source in used)]
        for name, unit in units.items()
    ]
    note = "In each step, all that is behind one meter gets the same mix."
    return _coloured(
        run,
        Table(["Unit", *(_SOURCES[source] for source in used)], rows),
        "Where each unit's electricity came from",
        note,
    )


def costs(run: Run) -> Table:
    cost, delivered = run.summary["cost"], run.summary["heat"]["delivered_mwh"]
    parts = [(label, -cost[key] if key in REVENUES else cost[key]) for key, label in _COSTS.items() if cost[key]]
    if cost["electricity"] and (fees := _named_fees(run)):
        parts[:1] = [(_METER_ITEMS["energy"], cost["electricity"] - sum(fees.values())), *fees.items()]
    rows = [
        [label, _whole(money), _two(money / delivered if delivered else None)]
        for label, money in [*parts, ("Operating cost", cost["operating"])]
    ]
    return Table(
        ["Kind", run.currency, f"{run.currency}/MWh of heat"], rows, "Operating cost by kind", total=True, half=True
    )


def _named_fees(run: Run) -> dict[str, float]:
    """Each fee over all meters, if the scenario names any."""
    fees: dict[str, float] = {}
    for item, money in (pair for meter in run.summary["bill"].values() for pair in meter.items()):
        if item not in METER_ITEMS:
            label = _METER_ITEMS.get(item, f"Fee: {item}")
            fees[label] = fees.get(label, 0.0) + money
    return fees if fees.keys() - {_METER_ITEMS["fee"]} else {}


def bill(run: Run) -> Table:
    meters = [
        (f"Meter of {name}" if name in run.scenario.units else "Site meter", items, _METER_ITEMS)
        for name, items in run.summary["bill"].items()
    ]
    owners = [*meters, *((name, unit["cost"], _COSTS | _METER_ITEMS) for name, unit in run.summary["units"].items())]
    owners += [(name, {"variable": link["cost"]}, _COSTS) for name, link in run.summary.get("links", {}).items()]
    for name, product in run.summary.get("reserves", {}).items():
        owners.append((name, {item: -product[item] for item in _RESERVE_ITEMS}, _RESERVE_ITEMS))
    items = [
        (f"{owner}: {labels.get(item, words(item))}", money)
        for owner, items, labels in owners
        for item, money in items.items()
        if money
    ]
    rows = [[label, _whole(money)] for label, money in [*items, ("Operating cost", sum(money for _, money in items))]]
    return Table(["Item", run.currency], rows, "The bill", total=True, half=True)


def savings(run: Run, store: str) -> Table:
    figures, rows = run.compared[store], []
    for label, key, write in _SAVING_ROWS:
        without, built = (figures.get(key, {}).get(case) or 0.0 for case in ("without", "with"))
        if _present(without) or _present(built):
            relative = (
                percent((built - without) / abs(without)) if _present(without) and write is not percent else NOTHING
            )
            change = 0.0 if write(without) == write(built) else built - without
            rows.append([label.format(run.currency), write(without), write(built), write(change), relative])
    pumps = [name for name, unit in run.scenario.units.items() if vars(unit).get("source") == store]
    note = f"The same site and strategy, run again without {listed(['this store', *pumps])}."
    if (taken := -run.summary["stores"][store]["change_mwh"]) > 1e-3:
        note += f" It ends with {number(taken)} MWh less than it began, which count as free."
    return Table(["Figure", "Without", "With", "Change", "Relative"], rows, f"What {store} changes", note)


def control(run: Run) -> Table:
    """How the operation was found."""
    facts = {key: value for key, value in run.summary["control"].items() if value not in (None, "")}
    labels = [_CONTROL.get(key, capitalised(words(key)).replace(" per MWh", " ({}/MWh)")) for key in facts]
    rows = [[label.format(run.currency), _fact(*fact)] for label, fact in zip(labels, facts.items(), strict=True)]
    note = "The costs here leave out fixed charges." * ("plant_cost" in facts)
    return Table([], rows, note=note, words=True)


def _fact(key: str, value: Any) -> str:
    if isinstance(value, Mapping):
        return "; ".join(f"{name}: {_fact(name, item)}" for name, item in value.items())
    if isinstance(value, list | tuple):
        return ", ".join(_fact(key, item) for item in value)
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float) or key.endswith("mwh"):
        return percent(value, 2) if key.endswith(("gap", "share", "deviation")) else number(value)
    return words(value) if key in ("strategy", "forecast") and isinstance(value, str) else str(value)
