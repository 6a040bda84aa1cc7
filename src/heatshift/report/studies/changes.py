"""What differs between the plants of a comparison."""

from collections.abc import Mapping
from typing import Any

from heatshift.report.figures import number
from heatshift.report.page import Table

_FIGURES = (
    ("Pipe loss (MWh)", "network_loss_mwh", 1, 1),
    ("Pumping (MWh)", "pumping_mwh", 1, 1),
    ("Heat pumps' seasonal COP", "scop", 1, 2),
    ("Boilers' efficiency (%)", "boiler_efficiency", 100, 1),
    ("Heat delivered over all electricity", "delivered_per_electricity", 1, 2),
)


def changes_table(rows: Mapping[str, Mapping[str, Any]], currency: str) -> Table:
    """Without rows unless there are several scenarios. The saving is given only where they deliver the same."""
    ran = {label: row for label, row in rows.items() if not row["error"]}
    runs, body = list(ran.values()), []
    for name, figure, scale, decimals in _FIGURES if len({row["scenario"] for row in runs}) > 1 else ():
        cells = ["" if row[figure] is None else number(scale * row[figure], decimals) for row in runs]
        body += [[name, *cells]] * (len(set(cells)) > 1)
    heat = [row["delivered_mwh"] for row in runs]
    if body:
        body.insert(0, ["Heat delivered (MWh)", *(number(mwh, 0) for mwh in heat)])
    unmet = [[row.get(f"unmet_{kind}_mwh") or 0.0 for row in runs] for kind in ("cooling", "electricity")]
    if body and all(max(mwh) - min(mwh) <= 0.001 * min(heat) for mwh in (heat, *unmet)):
        costs = [row["operating_cost"] - row["final_level_value"] for row in runs]  # without the penalties
        body.append([f"Saving against the first ({currency})", *(number(costs[0] - cost, 0) for cost in costs)])
    return Table(["What changed", *ran], body)
