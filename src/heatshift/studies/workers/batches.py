"""How many designs a worker gets at once."""

from collections.abc import Hashable, Sequence

from heatshift.project.appraised_keys import is_appraised
from heatshift.scenario.base import comparable
from heatshift.scenario.functions import UserFunction
from heatshift.scenario.io.saving import python_keys
from heatshift.scenario.root import Scenario
from heatshift.studies.designs import Values

_MOST_ALIKE = 500  # designs, whose appraisals take about half a second


def batch_size(seconds: float | None, waiting: int, workers: int, batch_seconds: float) -> int:
    """Large enough to make the handing over cheap, and small enough that all the workers end together."""
    return max(1, min(int(batch_seconds / max(seconds, 1e-4)), waiting // (2 * workers))) if seconds else 1


def with_alike(scenario: Scenario, designs: Sequence[Values], places: range, size: int) -> int:
    """The `size` of a batch from these places, with the designs after it that can take over its last operation."""
    following = places[size : size + _MOST_ALIKE]
    if not following or scenario.economics is None:
        return size
    last = _operated_values(designs[places[size - 1]])
    others = (count for count, place in enumerate(following) if _operated_values(designs[place]) != last)
    alike = next(others, len(following))
    return size + alike if alike and not python_keys(scenario, UserFunction) else size


def _operated_values(values: Values) -> Hashable:
    return comparable({key: value for key, value in values.items() if not is_appraised(key)})
