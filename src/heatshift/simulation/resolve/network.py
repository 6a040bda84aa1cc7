"""The load that the network puts on the plant."""

from dataclasses import dataclass, field

import numpy as np

from heatshift.arrays import Array
from heatshift.simulation.resolve.demand import heat_demand
from heatshift.simulation.resolve.resolver import Resolver, memoised
from heatshift.simulation.resolve.series import series


@dataclass(frozen=True)
class Load:
    """`total` is what the plant must give: `delivered` to the buildings, and the network's `loss`. All in MW."""

    total: Array
    delivered: Array
    loss: Array
    pumping: Array | None = None  # electricity, at the site's meter
    columns: dict[str, Array] = field(default_factory=dict)  # for the time series, by whole name


@memoised
def network_load(resolver: Resolver) -> Load:
    demand, spec = heat_demand(resolver), resolver.get("network.loss_mw")
    loss = np.zeros_like(demand) if spec is None else series(resolver, spec, "network.loss_mw", "MW", 0)
    if resolver.get("demand.includes_losses"):
        return Load(demand, demand - loss, loss)
    return Load(demand + loss, demand, loss)
