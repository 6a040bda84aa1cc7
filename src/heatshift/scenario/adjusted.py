"""What may be done to any series, whatever its source."""

from pydantic import Field

from heatshift.scenario.base import Model, Size, Year


class Adjusted(Model):
    """The base of every series that is more than a number: `(values * factor + offset)`, scaled, times `by_year`."""

    factor: float | None = Field(None, description="Multiplies every value. It also converts another currency.")
    offset: float = Field(0, description="Added to every value after the factor, in the key's unit.")
    scale_to_mwh: Size | None = Field(None, description="Scales a power so that it comes to this energy per year.")
    by_year: dict[Year, float] | None = Field(
        None, min_length=1, description="A factor for each year, interpolated between these years and held outside."
    )

    @property
    def multiplier(self) -> float:
        return 1.0 if self.factor is None else self.factor


class Constant(Adjusted):
    """A number that changes from year to year."""

    value: float = Field(description="The value, in the key's unit.")
