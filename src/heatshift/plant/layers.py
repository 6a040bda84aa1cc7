"""A tank as layers of any thickness that move with their water: a plug flow model.

It suits a tank with inlets at several heights, which holds more than one boundary between warm and cold. `layer_c` is
each layer's temperature, hottest first, and `share` its part of the volume, which is also taken for its part of the
height. Their number is fixed: to make way for a new layer, the two neighbours that differ least become one.

Heat is counted in kelvin of the whole tank. Only `exchange` and `cool` change it.
"""

import math

import numpy as np

from heatshift.arrays import Array
from heatshift.compiled import entry_kernel, inline_kernel, step_kernel

LAYERS = 40
_THICKEST = 2.5 / LAYERS  # so that some neighbours are always thin enough to become one
_EMPTY = 1e-12
_ALIKE_K2 = 1e-6  # among layers of one temperature, the thinnest are joined first
_SWEEPS, _SETTLED_K = 50, 0.01


def layered(temperature_c: Array, shares: Array) -> tuple[Array, Array]:
    """The `layer_c` and `share` of at most LAYERS volumes of water, in any order."""
    parts = [(float(c), float(share)) for c, share in zip(temperature_c, shares / shares.sum(), strict=True) if share]
    while len(parts) < LAYERS:
        c, share = parts.pop(int(np.argmax([share for _, share in parts])))
        parts += [(c, share / 2)] * 2
    layer_c, share_of = np.array(sorted(parts, key=lambda part: -part[0])).T.copy()
    return layer_c, share_of


def slice_c(layer_c: Array, share: Array, count: int) -> Array:
    """[step, slice] The mean temperatures of equal slices from the top down, from layers as [step, layer]."""
    above = np.cumsum(share, axis=1) - share
    heat = [(layer_c * np.clip(edge - above, 0, share)).sum(axis=1) for edge in np.linspace(0, 1, count + 1)]
    return np.diff(heat, axis=0).T * count


@step_kernel
def heat_above(layer_c: Array, share: Array, base_c: float) -> float:
    """What the warmer water gives as it is cooled to `base_c`."""
    heat = 0.0
    for layer in range(len(share)):
        heat += share[layer] * max(layer_c[layer] - base_c, 0.0)
    return heat


@step_kernel
def room_below(layer_c: Array, share: Array, aim_c: float) -> float:
    """What the colder water takes as it is heated to `aim_c`."""
    heat = 0.0
    for layer in range(len(share)):
        heat += share[layer] * max(aim_c - layer_c[layer], 0.0)
    return heat


@step_kernel
def heat_on_top(layer_c: Array, share: Array, return_c: float, useful_c: float, volume: float) -> float:
    """The heat above the return in all water that is at least `useful_c`, or in the top `volume` if that is more."""
    heat = 0.0
    for layer in range(len(share)):
        taken = share[layer] if layer_c[layer] >= useful_c else min(max(volume, 0.0), share[layer])
        heat, volume = heat + taken * max(layer_c[layer] - return_c, 0.0), volume - taken
    return heat


@inline_kernel
def _nearest(layer_c: Array, near_c: float, upper: int, lower: int) -> tuple[int, int, int]:
    """Of the layers that are next above and below, the one nearer to `near_c`, and the two that are next after it."""
    if lower == len(layer_c) or (upper >= 0 and layer_c[upper] - near_c < near_c - layer_c[lower]):
        return upper, upper - 1, lower
    return lower, upper, lower + 1


@inline_kernel
def _first_below(layer_c: Array, near_c: float) -> int:
    layer = 0
    while layer < len(layer_c) and layer_c[layer] > near_c:
        layer += 1
    return layer


@step_kernel
def outflow_c(layer_c: Array, share: Array, near_c: float, inflow_c: float, heat: float, most_c: float) -> float:
    """The water that this `exchange` would take out, each layer counting by its heat and as at most `most_c`."""
    lower = _first_below(layer_c, near_c)
    upper, sign, moved, total = lower - 1, math.copysign(1.0, heat), 0.0, 0.0
    wanted = max(abs(heat), _EMPTY)
    for _ in range(len(share)):
        layer, upper, lower = _nearest(layer_c, near_c, upper, lower)
        part = min(share[layer] * max(sign * (inflow_c - layer_c[layer]), 0.0), wanted - moved)
        moved, total = moved + part, total + part * min(layer_c[layer], most_c)
    return total / moved if moved > 0 else min(layer_c[0], most_c)


@entry_kernel
def exchange(layer_c: Array, share: Array, near_c: float, inflow_c: float, heat: float) -> None:
    """Replace the water nearest to `near_c` by some at `inflow_c`, until the tank has gained `heat`, or given it."""
    lower = _first_below(layer_c, near_c)
    upper, sign, wanted, volume = lower - 1, math.copysign(1.0, heat), abs(heat), 0.0
    for _ in range(len(share)):
        layer, upper, lower = _nearest(layer_c, near_c, upper, lower)
        change_k = sign * (inflow_c - layer_c[layer])
        if change_k > 0 and wanted > 0:
            taken = min(share[layer], wanted / change_k)
            share[layer] -= taken
            wanted, volume = wanted - taken * change_k, volume + taken
    if volume > 0:
        _insert(layer_c, share, inflow_c, volume)
        _even_out(layer_c, share)


@step_kernel
def _insert(layer_c: Array, share: Array, inflow_c: float, volume: float) -> None:
    """Join the neighbours that this mixes least, and put the new layer where it floats."""
    free, least = 1, np.inf
    for layer in range(1, len(share)):
        both, thinner = share[layer - 1] + share[layer], min(share[layer - 1], share[layer])
        if both <= _THICKEST or thinner <= _EMPTY:
            mixing = (
                thinner * (1 - thinner / max(both, _EMPTY)) * ((layer_c[layer - 1] - layer_c[layer]) ** 2 + _ALIKE_K2)
            )
            if mixing < least:
                free, least = layer, mixing
    share[free - 1] += share[free]
    if share[free] > 0:
        layer_c[free - 1] += (layer_c[free] - layer_c[free - 1]) * share[free] / share[free - 1]
    while free > 0 and layer_c[free - 1] < inflow_c:
        layer_c[free], share[free], free = layer_c[free - 1], share[free - 1], free - 1
    while free < len(share) - 1 and layer_c[free + 1] > inflow_c:
        layer_c[free], share[free], free = layer_c[free + 1], share[free + 1], free + 1
    layer_c[free], share[free] = inflow_c, volume


@inline_kernel
def _even_out(layer_c: Array, share: Array) -> None:
    """Halve the thickest layer until none is too thick and none is empty."""
    for _ in range(2 * len(share)):
        thickest, thinnest = 0, 1.0
        for layer in range(len(share)):
            thickest, thinnest = layer if share[layer] > share[thickest] else thickest, min(thinnest, share[layer])
        if share[thickest] <= _THICKEST and thinnest > _EMPTY:
            return
        share[thickest] /= 2
        _insert(layer_c, share, layer_c[thickest], share[thickest])


@inline_kernel
def _draw_together(layer_c: Array, share: Array, lower: int, by_k: float) -> None:
    """Pass heat down from the layer above, until the two differ by so much less."""
    both = share[lower - 1] + share[lower]
    layer_c[lower - 1] -= by_k * share[lower] / both
    layer_c[lower] += by_k * share[lower - 1] / both


@step_kernel
def mix(layer_c: Array, share: Array, steepest_k: float) -> None:
    """The inlets stir a boundary until the temperature falls by no more than `steepest_k` over the tank's height."""
    for sweep in range(_SWEEPS):
        worst_k = 0.0
        for place in range(1, len(share)):
            lower = place if sweep % 2 else len(share) - place
            excess_k = layer_c[lower - 1] - layer_c[lower] - steepest_k * (share[lower - 1] + share[lower]) / 2
            if excess_k > 0:
                _draw_together(layer_c, share, lower, excess_k)
                worst_k = max(worst_k, excess_k)
        if worst_k < _SETTLED_K:
            return


@step_kernel
def conduct(layer_c: Array, share: Array, fourier: float) -> None:
    """`fourier` is the step's Fourier number over the tank's height. Each pair of neighbours is solved exactly."""
    for lower in range(1, len(share)):
        evened = -math.expm1(-2 * fourier / (share[lower - 1] * share[lower]))
        _draw_together(layer_c, share, lower, evened * (layer_c[lower - 1] - layer_c[lower]))


@step_kernel
def cool(layer_c: Array, share: Array, cooling: float, lid_share: float, lid_c: float, wall_c: float) -> float:
    """Walls and floor cool or warm all the water, and the lid the top. Returns the heat lost."""
    lost = 0.0
    for layer in range(len(share)):
        drop_k = cooling * (1 - lid_share) * (layer_c[layer] - wall_c)
        layer_c[layer], lost = layer_c[layer] - drop_k, lost + drop_k * share[layer]
    if layer_c[0] < lid_c:  # water that the lid warms stays on top
        by_lid = min(cooling * lid_share, share[0]) * (layer_c[0] - lid_c)
        layer_c[0] -= by_lid / share[0]
        return lost + by_lid
    return lost + _cool_top(layer_c, share, cooling * lid_share, lid_c)


@inline_kernel
def _cool_top(layer_c: Array, share: Array, cooling: float, lid_c: float) -> float:
    """Water that the lid cools sinks, and mixes with all that it is then colder than."""
    volume = heat = top_c = 0.0
    mixed = 0
    while mixed == 0 or (mixed < len(share) and top_c < layer_c[mixed]):
        volume, heat, mixed = volume + share[mixed], heat + share[mixed] * layer_c[mixed], mixed + 1
        top_c = (heat + cooling * lid_c) / (volume + cooling)
    for layer in range(mixed):
        layer_c[layer] = top_c
    return heat - volume * top_c
