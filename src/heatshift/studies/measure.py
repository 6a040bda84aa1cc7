"""The one measure of cost by which runs are ranked. Neither unmet demand nor an emptied store makes a run cheap.

    valued cost = operating cost - final level value + penalty on unmet demand

It takes no solver, so that every design of a sweep can afford it. The manual states it in docs/study-methods.md.
"""

from statistics import fmean
from typing import NamedTuple

from heatshift.inputs.unmet import POWER_OVER_HEAT
from heatshift.project.final_levels import charges_for_warmth, final_level_value
from heatshift.project.run import Outcome
from heatshift.project.simulate import Simulated

UNMET_COOLING, UNMET_ELECTRICITY = "unmet_cooling_mwh", "unmet_electricity_mwh"  # a study's figures


class ValuedCost(NamedTuple):
    """The parts of the measure, over the operated period."""

    operating: float
    final_level_value: float  # negative where the stores end emptier than they began
    heat_penalty: float  # with that on cooling
    electricity_penalty: float

    @property
    def money(self) -> float:
        """Without the penalties, which nobody pays."""
        return self.operating - self.final_level_value

    @property
    def total(self) -> float:
        return self.money + self.heat_penalty + self.electricity_penalty


def valued_cost(period: Simulated) -> ValuedCost:
    """Unmet demand costs what it does to an optimiser."""
    figures, price = period.figures, period.inputs.unmet_cost
    return ValuedCost(
        figures["cost"]["operating"],
        sum((final_level_value(period, name) for name in figures["stores"]), 0.0),
        (figures["heat"]["unmet_mwh"] + _unmet_cooling_mwh(period)) * price,
        figures["electricity"]["unmet_mwh"] * price * POWER_OVER_HEAT,
    )


def ranked_cost_per_mwh(outcome: Outcome) -> float | None:
    """The valued cost per MWh of heat demanded. With economics it is of the whole project, investments included."""
    figures, inputs, valued = outcome.figures, outcome.period.inputs, valued_cost(outcome.period)
    if economics := figures.get("economics"):
        heat, unmet, cost = economics["heat_mwh_per_year"], economics["unmet_mwh_per_year"], economics["lcoh_per_mwh"]
        level_value = valued.final_level_value + sum(charges_for_warmth(outcome.period).values())  # which `cost` has
        cooling, electricity = _unmet_per_year(outcome)
        added = (unmet + cooling + POWER_OVER_HEAT * electricity) * inputs.unmet_cost - level_value / inputs.time.years
        if cost is not None and not added:
            return cost
        total = (cost or 0.0) * heat + added
    else:
        heat, unmet, total = figures["heat"]["delivered_mwh"], figures["heat"]["unmet_mwh"], valued.total
    return total / (heat + unmet) if heat + unmet > 0 else None


def unmet_besides_heat(outcome: Outcome) -> dict[str, float]:
    """MWh in the period or, if that is more, in as long a time on the mean of the project's years."""
    cooling, electricity = (mwh * outcome.period.inputs.time.years for mwh in _unmet_per_year(outcome))
    return {
        UNMET_COOLING: max(_unmet_cooling_mwh(outcome.period), cooling),
        UNMET_ELECTRICITY: max(outcome.figures["electricity"]["unmet_mwh"], electricity),
    }


def _unmet_per_year(outcome: Outcome) -> tuple[float, float]:
    """Of cooling and of electricity, over the project."""
    if outcome.project is None:
        return 0.0, 0.0
    years = outcome.project.years
    return fmean(years.unmet_cooling_mwh.tolist()), fmean(years.unmet_electricity_mwh.tolist())


def _unmet_cooling_mwh(period: Simulated) -> float:
    return period.figures["cooling"]["unmet_mwh"] if "cooling" in period.figures else 0.0
