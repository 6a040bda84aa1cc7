"""What a strategy may know, and what it is asked."""

from typing import NamedTuple, Protocol

import numpy as np

from heatshift.arrays import Array, Ints
from heatshift.dispatch.problem import Flows, Problem
from heatshift.plant.orders import Orders


class Present(NamedTuple):
    """The plant as the controller reads it before step `now`."""

    now: int
    level: Array  # [store] useful MWh
    history: Ints  # [switch] steps on (positive) or off (negative)
    paid: Array  # [billing period] the highest MW so far
    contents: Array  # [store, place] as in `plant/stores.py`


class Outlook(NamedTuple):
    """The parts of a problem that have to be forecast."""

    demand: Array
    power_demand: Array
    flows: Flows


class Forecast(Protocol):
    @property
    def exact(self) -> bool:
        """Whether it is the truth."""

    @property
    def news(self) -> Ints:
        """The steps at which new prices are published."""

    def outlook(self, now: int, steps: Ints) -> Outlook:
        """What is believed before step `now` of any `steps` of the period. Past steps are known."""

    def price(self, now: int, steps: Ints) -> Array:
        """The same for the site's electricity price before fees."""


class Strategy(Protocol):
    def orders(self, present: Present) -> Orders:
        """Orders for one or more steps from `present.now`. It is asked again when they have been carried out."""


class Perfect(NamedTuple):
    """The forecast that comes true."""

    problem: Problem
    prices: Array
    exact: bool = True
    news: Ints = np.empty(0, dtype=np.int64)

    def outlook(self, now: int, steps: Ints) -> Outlook:
        demand, power_demand, flows = self.problem.demand, self.problem.power_demand, self.problem.flows
        lower, upper, cost, power, share = (
            values.take(steps, axis=0) for values in (flows.lower, flows.upper, flows.cost, flows.power, flows.share)
        )
        flows = Flows(flows.kind, flows.heat, flows.meter, lower, upper, cost, power, flows.preheaters, share)
        return Outlook(demand.take(steps), power_demand.take(steps, axis=0), flows)

    def price(self, now: int, steps: Ints) -> Array:
        return self.prices.take(steps)
