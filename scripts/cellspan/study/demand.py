"""A fleet's demand, taken from a file."""

import re
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from cellspan.study.base import Positive
from cellspan.study.source import Source
from cellspan.study.stamps import TimeFormat


def _year_or_month(value: Any) -> str:
    found = re.fullmatch(r"([12]\d{3})(?:-?(0[1-9]|1[0-2])(?:-\d\d)?)?", str(value))
    if not found:
        raise ValueError(f"{value!r} is no month. Write it as 2014-01, or give a year.")
    return "-".join(filter(None, found.groups()))


Month = Annotated[str, BeforeValidator(_year_or_month)]


class DemandFile(Source):
    """A table of demand over time, or with one row for each period."""

    aggregate: Literal["max", "sum"] = "max"
    """How the rows within a period make its demand."""
    scale: Positive = 1
    """What turns the file's numbers into kWh of capacity. No unit is converted otherwise."""
    start: Month | None = None
    """The first month of the first period, as in 2014-01. Default: the file's first."""
    end: Month | None = None
    """The last month, included. Default: that of the last whole period."""
    time_column: str | Annotated[list[str], Field(min_length=1)] | None = None
    """Its name or number, from 1. A list joins columns, such as a year and a month."""
    value_column: str | None = None
    """Its name or number, from 1."""
    time_format: TimeFormat | None = None
    """As for a record."""

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        if self.path is None:
            raise ValueError("path: is required. Name the file that holds the demand.")
        if self.start and self.end and self.start[: len(self.end)] > self.end:
            raise ValueError("start: is after end. Swap or correct them.")
        return self
