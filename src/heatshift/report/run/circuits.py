"""The report's section on circuits and links."""

import numpy as np

from heatshift.report import charts
from heatshift.report.charts import ALARM, INK, Panel, Trace, colours
from heatshift.report.figures import number
from heatshift.report.page import Chart, Section, Table
from heatshift.report.run.tables import Column, by_name
from heatshift.report.run.view import NEGLIGIBLE, Run

_CIRCUIT_COLUMNS: tuple[Column, ...] = (
    ("Carries", "carries", str),
    ("Demand (MWh)", "demand_mwh", number),
    ("Network loss (MWh)", "network_loss_mwh", number),
    ("Produced (MWh)", "produced_mwh", number),
    ("Received (MWh)", "received_mwh", number),
    ("Sent (MWh)", "sent_mwh", number),
    ("To heat pumps (MWh)", "source_mwh", number),
    ("Dumped (MWh)", "dumped_mwh", number),
    ("Unmet (MWh)", "unmet_mwh", number),
    ("Peak load (MW)", "peak_mw", number),
    ("Firm capacity (MW)", "firm_capacity_mw", number),
)
_LINK_COLUMNS: tuple[Column, ...] = (
    ("From", "from", str),
    ("To", "to", str),
    ("Size (MW)", "capacity_mw", number),
    ("Taken (MWh)", "heat_mwh", number),
    ("Of which back (MWh)", "back_mwh", number),
    ("Lost (MWh)", "loss_mwh", number),
    ("Peak (MW)", "peak_mw", number),
    ("Full (h)", "full_hours", number),
    ("Worth of more ({}/MW)", "worth_per_mw", number),
)
_LINK_NOTE = (
    "The worth is what the first MW more would have saved in this period, with unmet demand at its penalty. Later MW "
    "save less."
)


def circuits_section(run: Run) -> Section | None:
    if not run.scenario.circuits:
        return None
    circuits = {
        name: own | {"carries": "cooling" if run.cools(name) else "heat"}
        for name, own in run.summary["circuits"].items()
    }
    links = {
        name: run.summary["links"][name] | dict(zip(("from", "to"), link.directions[0], strict=True))
        for name, link in run.scenario.links.items()
    }
    table = by_name("Link", links, _LINK_COLUMNS, run.currency)
    note = _LINK_NOTE * any(own["worth_per_mw"] for own in links.values())
    shown = Table(table.header, table.rows, note=note, colours=run.colours) if links else None
    return Section("Circuits", [by_name("Circuit", circuits, _CIRCUIT_COLUMNS), shown, _balances(run)])


def _balances(run: Run) -> Chart:
    names = list(run.summary["circuits"])
    panels = [Panel(f"{name} (MW)", list(filter(_flows, _traces(run, name))), 170) for name in names]
    prices, scarce = [], 0.5 * run.summary["control"]["unmet_cost_per_mwh"]
    for name, colour in colours(names).items():
        cost = run[f"circuits.{name}.marginal_cost_per_mwh"]
        prices.append(Trace(f"Marginal cost in {name}", np.where(cost < scarce, cost, np.nan), colour))
    figure = charts.time_chart(run.times, [*panels, Panel(f"{run.currency}/MWh", prices, 130)])
    return Chart(figure, "Each circuit's balance", "What a circuit gets is above zero, and what it passes on below.")


def _flows(trace: Trace) -> bool:
    return bool(np.abs(np.asarray(trace.values)).max() > NEGLIGIBLE)


def _traces(run: Run, circuit: str) -> list[Trace]:
    gets, gives = dict[str, np.ndarray](), dict[str, np.ndarray]()
    for name, unit in run.scenario.units.items():
        (gives if unit.type == "heat_dump" else gets)[name] = run.output(name, circuit)
        if vars(unit).get("source") == circuit:
            gives[name] = run[f"{name}.source_mw"]
    for name in (name for name in run.scenario.stores if circuit in run.circuits_of(name)):
        gets[name], gives[name] = run[f"{name}.discharge_mw"], run[f"{name}.charge_mw"]
    for name, link in run.scenario.links.items():
        for (start, end), column in zip(link.directions, ("heat_mw", "back_mw"), strict=False):
            taken = run[f"links.{name}.{column}"]
            gets |= {name: taken * (1 - link.loss_share)} if end == circuit else {}
            gives |= {name: taken} if start == circuit else {}
    own = f"circuits.{circuit}"
    return [
        *(Trace(name, mw, run.colours[name], "area") for name, mw in gets.items()),
        Trace("Unmet", run[f"{own}.unmet_mw"], ALARM, "area"),
        *(Trace(name, -mw, run.colours[name], "below") for name, mw in gives.items()),
        Trace("Load", run[f"{own}.demand_mw"] + run[f"{own}.loss_mw"], INK, "mean"),
    ]
