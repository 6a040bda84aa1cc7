"""Support that is capped over a plant's life, spent in the order of the years."""

from heatshift.errors import InputError
from heatshift.inputs.resolve import Inputs
from heatshift.project.period_years import full_years
from heatshift.project.simulate import Simulated, with_hours_left
from heatshift.tolerances import KEPT

_YEAR_HOURS = 8784


class SupportedHours:
    """The full load hours that are left of each support which is capped over the plant's life."""

    def __init__(self, inputs: Inputs) -> None:
        caps = {name: unit.support.caps.hours_left for name, unit in inputs.units.items() if unit.support}
        self.left = {name: hours for name, hours in caps.items() if hours is not None}
        self._years = inputs.time.years
        if self.left and full_years(inputs.time) > 1:
            cause = "A cap over the plant's life cannot be spent over a project whose period spans several years."
            remedy = "Give a period of one year, or use support.years in its place."
            raise InputError(cause, remedy, key=f"units.{next(iter(self.left))}.support.full_load_hours")

    def within(self, inputs: Inputs) -> Inputs:
        return with_hours_left(inputs, self._for_period())

    def runs_out(self, latest: Simulated) -> bool:
        """Whether some support ends in this year or the next, or just has, if it is spent as in the latest year."""
        return any(left < 2 * self._spent(latest, name) for name, left in self.left.items())

    def spend(self, latest: Simulated) -> dict[str, float]:
        """Returns what there was before."""
        before = self._for_period()
        after = {name: left - self._spent(latest, name) for name, left in self.left.items()}
        self.left = {name: left if left > KEPT else 0.0 for name, left in after.items()}
        return before

    def _for_period(self) -> dict[str, float]:
        """A part of a year stands for a whole one. More hours than a year has are as good as any number."""
        return {name: min(left, 2 * _YEAR_HOURS) * min(self._years, 1) for name, left in self.left.items()}

    def _spent(self, run: Simulated, name: str) -> float:
        return run.accounts.supported_hours[name] / min(self._years, 1)
