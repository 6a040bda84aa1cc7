"""A link's limits in each step."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from heatshift.arrays import Array
from heatshift.caveats import SERIOUS, warn
from heatshift.errors import InputError
from heatshift.inputs.circuits.views import cools, return_of, supply_if_stated
from heatshift.inputs.period import in_years
from heatshift.inputs.resolver import Resolver
from heatshift.inputs.series import series
from heatshift.scenario.circuits import CircuitLink


class Direction(NamedTuple):
    start: str
    end: str
    open: Array  # [step] the share of its capacity that it can carry
    share: Array | None  # of the end's supply, where it only preheats or precools


@dataclass(frozen=True)
class ResolvedLink:
    directions: list[Direction]  # forward, and then back if it goes both ways
    capacity_mw: float | None
    loss_share: float
    cost: Array  # per MWh that it takes


def resolve_link(resolver: Resolver, name: str, spec: CircuitLink) -> ResolvedLink:
    key = f"links.{name}"
    available = series(resolver, spec.availability, f"{key}.availability", "share", 0, 1)
    if spec.capacity_mw is None and ((available > 0) & (available < 1)).any():
        cause = "availability is a share of the capacity, and there is none."
        raise InputError(cause, "Give capacity_mw, or only 0 and 1.", key=f"{key}.availability")
    if spec.from_year or spec.until_year:
        available = available * in_years(resolver, spec.from_year, spec.until_year)
    directions = []
    for start, end in spec.directions:
        share = _preheat_share(resolver, start, end, key)
        if share is None:
            directions.append(Direction(start, end, available, None))
            continue
        directions.append(Direction(start, end, available * (share > 0), np.where(share > 0, share, 1.0)))
        if not share.any():
            wording = "{key} can carry nothing from {start} to {end}: its water does not even reach the return there."
            warn("link_never_carries", wording, key=key, severity=SERIOUS, start=start, end=end)
    cost = series(resolver, spec.variable_cost_per_mwh, f"{key}.variable_cost_per_mwh", "per_mwh", 0)
    return ResolvedLink(directions, spec.capacity_mw, spec.loss_share, cost)


def _preheat_share(resolver: Resolver, start: str, end: str, key: str) -> Array | None:
    """None where the water is always hot enough, or cold enough, or where a circuit does not give its supply."""
    offered_c, supply_c = supply_if_stated(resolver, start), supply_if_stated(resolver, end)
    if offered_c is None or supply_c is None:
        return None
    if (offered_c <= supply_c if cools(resolver, end) else offered_c >= supply_c).all():
        return None
    return_c = return_of(resolver, end, key)
    return np.clip((offered_c - return_c) / (supply_c - return_c), 0, 1)
