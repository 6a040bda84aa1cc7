"""Step through a scenario, giving the orders yourself."""

from collections.abc import Mapping
from typing import Any

from heatshift.api.load import Source, load, under_controller
from heatshift.api.run import Result
from heatshift.caveats import collect_warnings, warn
from heatshift.control.observation import Observation
from heatshift.control.stepping import SteppedPlant
from heatshift.errors import InputError
from heatshift.project.run import Outcome
from heatshift.project.simulate import accounted
from heatshift.project.years import resolve_first_year
from heatshift.scenario.io.loading import located


class Simulator:
    """The plant of `run`, a step at a time, for testing or training a controller.

    It passes once through the scenario's period. With `economics`, that is the project's first year, and no more is
    appraised.

    Args:
        scenario: A `Scenario`, or what `load` takes. `control.forecast`, `horizon_hours` and `replan_hours` apply.

    Example:
        >>> plant = heatshift.Simulator(demo)
        >>> while not plant.done:
        ...     cost = plant.step({"tank": 1 if plant.observe().time.hour < 6 else -0.3})
        >>> plant.result().summary["heat"]["unmet_mwh"]
        0.0
    """

    def __init__(self, scenario: Source) -> None:
        whole = under_controller(scenario, orders_given_to_a_simulator)
        with located(whole), collect_warnings() as self._caveats:
            self._inputs = resolve_first_year(whole)
            self._plant = SteppedPlant(self._inputs)
        self._scenario = load(whole, {"economics": None})
        for name, unit in whole.units.items():
            if unit.support and unit.support.has_caps:
                wording = "The cost of a step counts {key} in full. Its caps apply only in the result."
                warn("step_cost_ignores_support_cap", wording, key=f"units.{name}.support")

    @property
    def done(self) -> bool:
        """Whether the period has ended."""
        return self._plant.done

    def observe(self) -> Observation:
        """The plant as the next step begins."""
        return self._plant.observe()

    def step(self, orders: Mapping[str, Any] | None = None) -> float:
        """Run one step, or `control.replan_hours`, under the orders that a controller function would return.

        Returns the money that it costs: energy, starts, any rise of a peak, and unmet demand at its penalty.
        """
        return self._plant.step(orders)

    def reset(self) -> None:
        """Go back to the period's start."""
        self._plant = SteppedPlant(self._inputs)

    def result(self) -> Result:
        """The whole result, once the period has ended."""
        period = accounted(self._plant.operation)
        return Result(Outcome(self._scenario, period, None, [*self._caveats, *period.warnings], period.figures))


def orders_given_to_a_simulator(now: Observation) -> None:
    """Stands in the result's scenario, which has no function that could give its orders again."""
    raise InputError("This scenario was stepped by a Simulator.", "Run it with a controller, or set control.strategy.")
