"""What the plant must be able to give on the worst day."""

from pydantic import Field

from heatshift.scenario.base import Model, Positive


class Security(Model):
    """Stores and the sun never count towards it. A run that falls short warns; `size` chooses no such design."""

    design_peak_mw: Positive | None = Field(
        None, description="The load at the plant that must be covered. Default: the period's peak."
    )
    design_air_c: float | None = Field(
        None, ge=-70, le=30, description="The air temperature at which it must be covered. Default: the period's own."
    )
    n_minus_1: bool = Field(True, description="It must be covered while the largest unit, or module of one, is out.")
