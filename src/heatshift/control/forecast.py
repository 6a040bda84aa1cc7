"""A forecast that may be wrong: beliefs about prices, demand and weather, and all that follows from them."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from heatshift.arrays import Array, Ints
from heatshift.control.beliefs import Belief
from heatshift.control.strategy import Outlook, Perfect
from heatshift.dispatch.problem import EXPORT, IMPORT, UNMET_HEAT, UNMET_POWER


class Exposed(NamedTuple):
    """What a unit's flows are without the price and the weather. Arrays have a value for each step."""

    flows: slice
    meter: int
    scale: Array  # from one module's capacity to a flow's upper limit; NaN where the output is sold
    max_price: float
    cost: Array  # without `bonus`
    bonus: Array | None  # support that is paid only at positive prices


@dataclass(frozen=True)
class Fallible:
    """The columns of `prices` are each meter's price and then its export price; of `demands`, the heat and then each
    meter's electricity; of `weather`, each exposed unit's capacity and power, and then the preheaters' shares.
    """

    truth: Perfect
    prices: Belief
    demands: Belief
    weather: Belief
    units: Sequence[Exposed]
    fees: Array  # [step, meter]
    export_limit: Array  # [step, meter]
    news: Ints  # the steps at which new prices are published
    exact: bool = False

    def price(self, now: int, steps: Ints) -> Array:
        return self.prices.at(now, steps)[:, 0] if self.fees.shape[1] else self.truth.price(now, steps)

    def outlook(self, now: int, steps: Ints) -> Outlook:
        flows = self.truth.outlook(now, steps).flows
        prices, demands, weather = (belief.at(now, steps) for belief in (self.prices, self.demands, self.weather))
        for index, unit in enumerate(self.units):
            price, scale = prices[:, 2 * unit.meter] if unit.meter >= 0 else 0.0, unit.scale.take(steps)
            upper = (scale * weather[:, 2 * index] * (price <= unit.max_price))[:, None]
            np.copyto(flows.upper[:, unit.flows], upper, where=~np.isnan(upper))
            flows.power[:, unit.flows] = weather[:, 2 * index + 1, None]
            if unit.bonus is not None:
                flows.cost[:, unit.flows] = (unit.cost.take(steps) - unit.bonus.take(steps) * (price > 0))[:, None]
        flows.share[:] = weather[:, 2 * len(self.units) :]
        for flow, (kind, meter) in enumerate(zip(flows.kind.tolist(), flows.meter.tolist(), strict=True)):
            if kind == IMPORT:
                flows.cost[:, flow] = prices[:, 2 * meter] + self.fees[steps, meter]
            elif kind == EXPORT:
                flows.cost[:, flow], flows.upper[:, flow] = -prices[:, 2 * meter + 1], self.export_limit[steps, meter]
            elif kind in (UNMET_HEAT, UNMET_POWER):
                flows.upper[:, flow] = demands[:, 1 + meter]
        return Outlook(demands[:, 0].copy(), demands[:, 1:].copy(), flows)
