"""What a unit can do and what that takes: all that the rest of a run knows about a type of unit."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

from heatshift.arrays import Array
from heatshift.dispatch.problem import UNIT


class Segment(NamedTuple):
    """A part of a module's output: its share of the capacity, and what a MWh of it takes over one at full load."""

    width: float
    fuel: float
    power: float


@dataclass(frozen=True)
class Performance:
    """One module, before availability and outages. Its output is heat, or electricity where it makes no heat.

    Everything but `capacity` and the ratings is per MWh of output. An array has a value for each step.
    """

    rating_mw: float  # nameplate output
    capacity: Array | float  # the most output in each step
    kind: int = UNIT  # UNIT, DUMP, RENEWABLE (electricity that may be curtailed) or GENERATOR
    power: Array | float | None = None  # electricity drawn, negative if made; None for a unit that needs no meter
    electric_rating_mw: float = 0.0  # the most electricity that it draws
    fuel: Array | float = 0.0  # at the lower heating value
    fuel_cost: Array | None = None  # with the price of its CO2
    heat_cost: Array | None = None
    flow_cost: Array | None = None  # the part of `heat_cost` that is charged on the water
    co2_kg: Array | None = None
    weather_driven: bool = False  # sun or wind: what it does not give is curtailed, and it is not firm
    share: Array | None = None  # the share of a step's production that it can make, where it only preheats
    # [step, 3]: `power` with water coming in at the return temperature, half way to the supply, and at the supply.
    power_by_inlet: Array | None = None
    segments: tuple[Segment, ...] = (Segment(1.0, 1.0, 1.0),)  # in the order in which they fill
    columns: dict[str, Array] = field(default_factory=dict)  # for the time series, each as NAME.column
    facts: dict[str, Any] = field(default_factory=dict)  # for the summary, under units.NAME
    boundless: bool = False  # its output rises with the COP, and nothing caps it
