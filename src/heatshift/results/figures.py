"""What the parts of the summary share."""

from typing import Any

from heatshift.caveats import SERIOUS, warn

Figures = dict[str, Any]

_OPEN = 1e-6  # of the energy handled: a balance that is further open is reported as a fault


def ratio(part: float, whole: float) -> float | None:
    return float(part / whole) if whole > 0 else None


def check_balance(what: str, error: float, handled: float) -> None:
    if not error <= _OPEN * max(handled, 1):
        warn(
            "balance_open",
            "The balance of {carrier} is open by {error_mwh:.3g} MWh. This is a fault in heatshift: do not use the "
            "result.",
            severity=SERIOUS,
            carrier=what,
            error_mwh=error,
        )
