"""Size and operate heat pumps and heat stores against hourly electricity prices.

The names in `__all__` are the public interface; the packages behind them may change. Each is imported when it is first
used, so that the command line starts quickly.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from heatshift.errors import InputError
from heatshift.version import __version__ as __version__

if TYPE_CHECKING:
    from heatshift.api import Result, check, load, run
    from heatshift.scenario.root import Scenario
    from heatshift.series.reading import read_series

__all__ = ["InputError", "Result", "Scenario", "check", "load", "read_series", "run"]

_HOMES = {"Scenario": "scenario.root", "read_series": "series.reading"}


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"module 'heatshift' has no attribute {name!r}")
    return getattr(import_module(f"heatshift.{_HOMES.get(name, 'api')}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
