"""A prosumer's own figures, under any strategy."""

import numpy as np

from heatshift.caveats import SERIOUS, warn
from heatshift.control.operation import Operation
from heatshift.inputs.prosumer import Supplies
from heatshift.results.accounts import Accounts

_AGREEMENT = 0.01  # between the plan's peak and the plant's


def prosumer_figures(accounts: Accounts, named: Supplies) -> dict[str, float | None]:
    """The summary's `prosumer`. The bill is that of Li, Hou and Nord (2022), eqs. 1 to 3."""
    _warn_of_missed_peak(accounts.operation)
    inputs = accounts.inputs
    bought_mw, bill = accounts.output[named.bought], accounts.items["unit", named.bought]
    energy, load = (float(np.sum(bill.get(item, 0))) for item in ("heat", "peak_charge"))
    flow_cost = inputs.units[named.bought].performance.flow_cost
    flow = 0.0 if flow_cost is None else accounts.mwh(bought_mw * flow_cost)
    offered = accounts.mwh(accounts.available(named.waste)) if named.waste else 0.0
    used = accounts.mwh(accounts.output[named.waste]) if named.waste else 0.0
    return {
        "bought_mwh": accounts.mwh(bought_mw),
        "peak_mw": float(bought_mw.max()),
        "bill": energy + load,
        "energy_charge": energy - flow,
        "load_charge": load,
        **({} if flow_cost is None else {"flow_charge": flow}),
        "waste_offered_mwh": offered,
        "waste_used_mwh": used,
        "self_utilisation": used / offered if offered > 0 else None,
    }


def _warn_of_missed_peak(operation: Operation) -> None:
    plan, inputs = operation.plan, operation.inputs
    if plan is None or inputs.exact or not len(plan.peak):
        return
    worst = int(np.argmax(operation.last.paid - plan.peak))
    if (real := operation.last.paid[worst]) > (1 + _AGREEMENT) * plan.peak[worst] + 1e-6:
        warn(
            "planned_peak_missed",
            "The plan's peak is {planned_mw:.3g} MW, but the layered tank falls short and the peak is "
            "{peak_mw:.3g} MW. This understates the tank's saving; collocation plans with its layers.",
            key="prosumer",
            severity=SERIOUS,
            planned_mw=float(plan.peak[worst]),
            peak_mw=float(real),
        )
