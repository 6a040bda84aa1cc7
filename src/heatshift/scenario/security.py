"""What the plant must be able to give on the worst day."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from heatshift.scenario.adjusted import Constant
from heatshift.scenario.base import Model, Positive
from heatshift.scenario.one_of import OneOf


class Security(Model):
    """Stores and the sun never count towards it. A run that falls short warns; `size` chooses no such design."""

    design_peak_mw: Annotated[Positive | Constant | Literal["model"] | None, OneOf] = Field(
        None,
        description="The load at the plant that must be covered. `model` works it out for each year from the demand at "
        "`design_air_c`. Default: the period's peak.",
    )
    design_air_c: float | None = Field(
        None, ge=-70, le=30, description="The air temperature at which it must be covered. Default: the period's own."
    )
    n_minus_1: bool = Field(True, description="It must be covered while the largest unit, or module of one, is out.")

    @model_validator(mode="after")
    def _model_has_a_temperature(self) -> Self:
        if self.design_peak_mw == "model" and self.design_air_c is None:
            raise ValueError("The model's design peak needs a temperature.\nGive design_air_c.")
        return self
