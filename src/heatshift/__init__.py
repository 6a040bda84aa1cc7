"""Size and operate heat pumps and heat stores against hourly electricity prices.

The names in `__all__` are the public interface; the packages behind them may change. Each is imported when it is first
used, so that the command line starts quickly.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from heatshift.errors import InputError
from heatshift.version import __version__ as __version__

if TYPE_CHECKING:
    from heatshift.api.control import Comparison, Schedule, compare, plan
    from heatshift.api.runs import Result, check, load, run
    from heatshift.api.studies import Sensitivity, Sizing, Sweep, sensitivity, size, sweep
    from heatshift.scenario.root import Scenario
    from heatshift.series.standalone import read_series

__all__ = [
    "Comparison",
    "InputError",
    "Result",
    "Scenario",
    "Schedule",
    "Sensitivity",
    "Sizing",
    "Sweep",
    "check",
    "compare",
    "load",
    "plan",
    "read_series",
    "run",
    "sensitivity",
    "size",
    "sweep",
]

_HOMES = {
    "api.runs": ("load", "check", "run", "Result"),
    "api.control": ("compare", "Comparison", "plan", "Schedule"),
    "api.studies": ("sweep", "Sweep", "size", "Sizing", "sensitivity", "Sensitivity"),
    "scenario.root": ("Scenario",),
    "series.standalone": ("read_series",),
}


def __getattr__(name: str) -> Any:
    for home, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f"heatshift.{home}"), name)
    raise AttributeError(f"module 'heatshift' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
