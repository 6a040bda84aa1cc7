"""What the controller believes about the future."""

from typing import Literal

Forecast = Literal["perfect"]
