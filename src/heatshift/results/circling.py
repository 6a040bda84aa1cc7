"""Heat that a heat pump sends round through lossy links, in steps in which it pays to waste heat."""

from itertools import pairwise

import numpy as np

from heatshift.arrays import Array
from heatshift.caveats import warn
from heatshift.inputs.circuits.checks import ring_in
from heatshift.results.circuits import CircuitBalances
from heatshift.tolerances import UNMET


def warn_of_circling(balances: CircuitBalances) -> None:
    """No link is closed against it, since the heat pump may as well be working as an electric boiler."""
    moved, lost = _moved_and_lost(balances)
    if not ring_in(moved):
        return
    gain = {start: np.nan_to_num(-balances.accounts.operation.marginal_cost_in(start)).clip(0) for start, _ in moved}
    wasted, earned = np.zeros((2, len(balances.flows)))
    for step in np.flatnonzero(sum(gain.values())):
        ring = list(pairwise(ring_in(ends for ends, mw in moved.items() if mw[step] > UNMET)))
        for ends in (ends for ends in ring if gain[ends[0]][step] > 0):
            mw = min(moved[each][step] for each in ring) * lost[ends][step] / moved[ends][step]
            wasted[step] += mw
            earned[step] += mw * gain[ends[0]][step]
    if wasted.max() > UNMET:
        warn(
            "heat_circles",
            "A heat pump sends heat in a circle through {key} while it pays to waste heat. That loses {mwh:amount} MWh "
            "and earns about {money:money}, which real pipes would not. Give their loss as network.loss_mw in place "
            "of loss_share.",
            key="links",
            mwh=balances.accounts.mwh(wasted),
            money=balances.accounts.mwh(earned),
        )


def _moved_and_lost(balances: CircuitBalances) -> tuple[dict[tuple[str, str], Array], dict[tuple[str, str], Array]]:
    """By the circuits from and to which heat goes, the MW that links and heat pumps bring, and those that they lose."""
    system = balances.system
    ways = [
        ((way.start, way.end), mw, link.loss_share)
        for name, link in system.links.items()
        for way, mw in zip(link.directions, balances.taken(name), strict=True)
    ]
    for pump, own in system.units.items():
        if own.source is not None:
            start, taken = system.stores.get(own.source, own.source), balances.from_source(pump)
            ways += [((start, end), np.minimum(mw, taken), 0.0) for end, mw in balances.output(pump).items()]
    moved, lost = ({ends: np.zeros(len(balances.flows)) for ends, *_ in ways if ends[0] != ends[1]} for _ in range(2))
    for ends, mw, share in (way for way in ways if way[0] in moved):
        moved[ends] += mw * (1 - share)
        lost[ends] += mw * share
    return moved, lost
