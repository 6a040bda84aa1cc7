"""The keys of `control` that a strategy reads as they are."""

from typing import NamedTuple

from heatshift.scenario.control import Control
from heatshift.scenario.functions import UserFunction


class ControlOptions(NamedTuple):
    strategy: str
    solver: str
    time_limit_seconds: float
    prove: bool
    horizon_hours: float
    replan_hours: float | None
    forecast: str  # its name, or `custom`
    on_below: float
    off_above: float
    order: tuple[str, ...] | None
    trigger_price_per_mwh: float | None
    controller: UserFunction | None

    @property
    def rolling_replan_hours(self) -> float:
        return self.replan_hours or min(24, self.horizon_hours)


def control_options(control: Control) -> ControlOptions:
    stated = vars(control) if isinstance(control.forecast, str) else vars(control) | {"forecast": "custom"}
    return ControlOptions._make(stated[name] for name in ControlOptions._fields)
