"""A prosumer's part of a run's report: its bill beside the same site without the tank, its temperatures and flows."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from heatshift.report.charts import PALETTE, Panel, Trace, time_chart
from heatshift.report.figures import NOTHING, number, percent
from heatshift.report.page import Chart, Section, Table
from heatshift.report.run.view import Run


def _whole(value: float) -> str:
    return number(value, 0)


_ROWS: tuple[tuple[str, str, Callable[[float], str]], ...] = (
    ("Heat bought (MWh)", "bought_mwh", number),
    ("Peak of bought heat (MW)", "peak_mw", number),
    ("Energy charge ({})", "energy_charge", _whole),
    ("Load charge ({})", "load_charge", _whole),
    ("Flow charge ({})", "flow_charge", _whole),
    ("Heat bill ({})", "bill", _whole),
    ("Waste heat used (MWh)", "waste_used_mwh", number),
    ("Self-utilisation of waste heat", "self_utilisation", percent),
)
_PANELS = {
    "Heat (MW)": {"prosumer.lift_mw": "Bought to lift the supply", "prosumer.charge_mw": "Bought to charge the tank"},
    "Water (°C)": {
        "network.supply_c": "Supply",
        "network.return_c": "Return",
        "prosumer.preheated_c": "After the waste heat",
    },
    "Flow (kg/s)": {
        "prosumer.flow_kg_s": "Through the buildings",
        "prosumer.tank_flow_kg_s": "Through the tank",
        "prosumer.charge_flow_kg_s": "Charging",
    },
}


def prosumer_section(run: Run) -> Section | None:
    if (figures := run.summary.get("prosumer")) is None:
        return None
    compared = {store: run.savings[store] for store in run.heat_stores if run.savings and store in run.savings}
    blocks = [
        block
        for store, change in compared.items()
        for block in (_payback(run, store, change), _beside(run, store, change))
    ]
    return Section("The prosumer's heat bill", [*(blocks or [bill_table(figures, run.currency)]), _circuit(run)])


def bill_table(figures: Mapping[str, Any], currency: str) -> Table:
    rows = [
        [label.format(currency), write(figures[key])] for label, key, write in _ROWS if figures.get(key) is not None
    ]
    return Table([], rows)


def _beside(run: Run, store: str, change: Mapping[str, Any]) -> Table:
    rows = []
    for label, key, write in _ROWS:
        if figure := change.get(key):
            relative = percent(figure["change"] / abs(figure["without"])) if figure["without"] else NOTHING
            values = [write(figure[case]) for case in ("without", "with", "change")]
            rows.append([label.format(run.currency), *values, NOTHING if write is percent else relative])
    note = "Self-utilisation is the waste heat used over that on offer. It counts what the tank and pipes then lose."
    return Table(["Figure", f"Without {store}", f"With {store}", "Change", "Relative"], rows, note=note)


def _payback(run: Run, store: str, change: Mapping[str, Any]) -> str:
    if change["unmet_mwh"]["change"] < -1e-3:
        return f"Without {store} more heat goes undelivered, so the two bills are not for the same heat."
    if (years := change.get("payback_years", {}).get("with")) is not None:
        method = "its investment after grants, over its yearly saving less upkeep"
        return f"The store ({store}) pays back in {number(years, 1)} years: {method}."
    if run.scenario.stores[store].investment is None:
        return f"Give stores.{store}.investment to see its payback."
    period_years = run.summary["period"]["years"]
    if period_years < 0.5 or abs(period_years - round(period_years)) > 0.01:
        return f"The payback of {store} needs a period of whole years."
    return f"The store ({store}) never pays back: it saves no more than its upkeep."


def _circuit(run: Run) -> Chart | None:
    if "prosumer.flow_kg_s" not in run:
        return None
    colours = iter(PALETTE)
    panels = [
        Panel(title, [Trace(name, run[column], next(colours)) for column, name in lines.items() if np.any(run[column])])
        for title, lines in _PANELS.items()
    ]
    note = "From the replay of the optimised set-points. Supply and return are at the buildings."
    return Chart(time_chart(run.times, panels), "Temperatures and flows", note)
