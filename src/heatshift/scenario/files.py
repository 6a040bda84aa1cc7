"""Series that the user brings: files and pandas Series."""

from typing import Annotated, Any, Literal

import pandas as pd
from pydantic import BeforeValidator, Field, PlainValidator, WithJsonSchema, model_validator

from heatshift.scenario.adjusted import Adjusted
from heatshift.scenario.base import FilePath, Size, Zone, as_list


class Measured(Adjusted):
    unit: str | None = Field(None, description="The values' unit, where the data does not state it.")
    timezone: Zone | None = Field(None, description="The stamps' time zone, where the data does not state it.")
    stamps: Literal["start", "end"] | None = Field(None, description="Whether a stamp starts or ends its interval.")
    cumulative: bool | None = Field(None, description="The values are readings of a meter's register.")
    fill_gaps_hours: Size = Field(3, description="The longest gap that is filled, with a warning.")
    align: Literal["weekday", "date"] | None = Field(None, description="Lays another year onto the period.")


class FileSeries(Measured):
    """A column of a file."""

    file: Annotated[tuple[FilePath, ...], BeforeValidator(as_list)] = Field(
        min_length=1, description="The file, or several that are joined in order."
    )
    column: int | str | None = Field(None, description="The column's name or zero-based index.")
    select: dict[str, str | int] | None = Field(None, description="Keeps the rows with these values in these columns.")
    sheet: int | str | None = Field(None, description="The workbook's sheet, by name or zero-based index.")


def _own_copy(series: Any) -> pd.Series:
    if not isinstance(series, pd.Series):
        raise ValueError("This is not a pandas Series.\nIn a scenario file, use {file: ...}.")
    return series.copy()


class PandasSeries(Measured):
    """A pandas Series with a time index (in Python only)."""

    series: Annotated[Any, PlainValidator(_own_copy), WithJsonSchema({"not": {}})]

    @model_validator(mode="before")
    @classmethod
    def _bare_series(cls, value: Any) -> Any:
        return {"series": value} if isinstance(value, pd.Series) else value
