"""Electricity prices from the power system model."""

from collections.abc import Mapping
from typing import Any, Literal

from pydantic import Field, TypeAdapter, ValidationInfo, field_validator

from heatshift.scenario.adjusted import Adjusted
from heatshift.scenario.base import FilePath


class MarketPrice(Adjusted):
    """The prices of a market file, with its surplus hours and CO2 (Siddiqui 2022, chapter 3)."""

    model: Literal["market"] = "market"
    file: FilePath = Field(description="The market file. It is run over its own period, whatever the scenario's.")
    price: Literal["generation", "consumer"] = Field(
        "generation", description="The marginal cost, or that with the market file's `consumer_price` and losses."
    )
    set: dict[str, Any] = Field({}, description="Changes to the market file, such as {storage: {capacity_mwh: 5000}}.")
    align: Literal["weekday", "date"] | None = Field(None, description="Lays another year onto the period.")

    @field_validator("set")
    @classmethod
    def _paths_beside_the_scenario(cls, changes: dict[str, Any], info: ValidationInfo) -> dict[str, Any]:
        def placed(key: Any, value: Any) -> Any:
            if isinstance(value, Mapping):
                return {name: placed(name, item) for name, item in value.items()}
            if isinstance(value, list | tuple):
                return [placed(key, item) for item in value]
            if isinstance(value, str) and str(key).endswith("file"):
                return TypeAdapter(FilePath).validate_python(value, context=info.context)
            return value

        return placed("", changes)
