"""Circuits besides `main`, the links between them, and the units that cool."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, create_model, field_validator, model_validator

from heatshift.scenario.adjusted import Adjusted
from heatshift.scenario.base import Model, Name, Share, Size
from heatshift.scenario.demand import HeatSeries
from heatshift.scenario.network import Network, Pipes
from heatshift.scenario.one_of import OneOf
from heatshift.scenario.series import Series
from heatshift.scenario.units import Component, Metered, OnCircuits, Switchable

MAIN = "main"  # the circuit of the top-level `demand` and `network`


class CoolingDegreeHours(Adjusted):
    """Cooling in proportion to how far the air is above a base temperature, and a steady part."""

    model: Literal["degree_hours"] = "degree_hours"
    annual_mwh: Size = Field(description="Cooling in an average year. Part of a year gets its season's part.")
    base_c: float = Field(
        18, ge=-10, le=35, description="The air temperature below which only the steady part is left."
    )
    steady_share: Share = Field(0, description="The share of the yearly cooling that is steady, as for servers.")

    @model_validator(mode="after")
    def _one_total(self) -> Self:
        if self.scale_to_mwh is not None:
            raise ValueError("annual_mwh and scale_to_mwh both set the yearly cooling.\nKeep annual_mwh.")
        return self


class CircuitDemand(Model):
    heat_mw: HeatSeries | None = Field(None, description="Heat demand, in the forms of `demand.heat_mw`.")
    cooling_mw: Annotated[Series | CoolingDegreeHours, OneOf] | None = Field(
        None, description="Cooling demand, which makes this a cooling circuit."
    )
    includes_losses: bool = Field(False, description="It was metered at the plant, so it holds the network's loss.")

    @model_validator(mode="after")
    def _heats_or_cools(self) -> Self:
        if self.heat_mw is not None and self.cooling_mw is not None:
            raise ValueError("A circuit has one pair of temperatures, so it heats or it cools.\nMake it two circuits.")
        return self


class WaterCircuit(Model):
    """Water at one pair of temperatures, with its own balance: a district, a temperature level or chilled water."""

    demand: CircuitDemand = Field(
        default_factory=CircuitDemand, description="What it has to deliver. Default: nothing."
    )
    network: Network = Field(default_factory=Network, description="Its temperatures and losses.")

    @property
    def cools(self) -> bool:
        """One without a demand cools if its supply is a number below its return."""
        demand, supply_c, return_c = self.demand, self.network.supply_c, self.network.return_c
        if demand.heat_mw is None and demand.cooling_mw is None:
            return isinstance(supply_c, float | int) and isinstance(return_c, float | int) and supply_c < return_c
        return demand.cooling_mw is not None

    @model_validator(mode="after")
    def _pipes_are_warm(self) -> Self:
        if self.cools and isinstance(self.network.loss_mw, Pipes):
            raise ValueError("The model pipes is for hot water.\nGive a cooling circuit's loss_mw as a share or in MW.")
        return self


# `from` is a keyword, so a class cannot declare it.
_ENDS: dict[str, Any] = {
    "from": (Name, Field(description="The circuit that it takes from.")),
    "to": (Name, Field(description="The circuit that it delivers to.")),
}
_Ends: Any = create_model("_Ends", __base__=Component, **_ENDS)


class CircuitLink(_Ends):
    """A pipe, a heat exchanger or a mixing valve between two circuits."""

    capacity_mw: Size | None = Field(None, description="The most that it takes. Default: no limit.")
    loss_share: float = Field(0, ge=0, lt=1, description="The share of what it takes that does not arrive.")
    both_ways: bool = Field(False, description="It may also carry back, with the same capacity and loss.")
    availability: Series = Field(1.0, description="The share of its capacity that it can carry in each step.")
    variable_cost_per_mwh: Series = Field(0.0, description="Running cost, on what it takes.")

    @property
    def directions(self) -> list[tuple[str, str]]:
        """Pairs of the circuit that gives and the one that gets."""
        ends = vars(self)["from"], vars(self)["to"]
        return [ends, ends[::-1]] if self.both_ways else [ends]


class ChillerCarnot(Model):
    """A share of the Carnot COP between the chilled water's supply and the air."""

    model: Literal["carnot"] = "carnot"
    efficiency: float = Field(0.5, gt=0, le=1, description="The share.")
    approach_k: float = Field(
        15, ge=0, le=40, description="How much the refrigerant's lift exceeds that from the water to the air."
    )


class Chiller(Metered, OnCircuits, Switchable):
    """An electric chiller on a cooling circuit, which rejects its heat to the air."""

    type: Literal["chiller"] = "chiller"
    capacity_mw: Size = Field(description="Cooling output of one module.")
    cop: Annotated[Series | ChillerCarnot, OneOf] = Field(
        description="Cooling over electricity: a number, a series, or `carnot`."
    )

    @field_validator("cop", mode="before")
    @classmethod
    def _model_by_name(cls, value: Any) -> Any:
        return {"model": "carnot"} if value == "carnot" else value


def circuits_of(component: Any) -> tuple[str, ...]:
    """Those of a unit or store; none if it has only to do with electricity."""
    stated = vars(component).get("circuit", ())
    return (MAIN,) if stated is None else (stated,) if isinstance(stated, str) else stated
