"""A figure that follows the clock, such as a tariff or a typical day's load."""

import re
from typing import Annotated, Any

from pydantic import BeforeValidator

from cellspan.study.base import NonNegative, Number

DAY_HOURS = 24
DAY_MINUTES = 60 * DAY_HOURS


def _hour(key: Any) -> float:
    if clock := re.fullmatch(r"(\d\d?):([0-5]\d)", str(key)):
        hour = int(clock[1]) + int(clock[2]) / 60
    elif isinstance(key, int) and key >= 60:  # YAML reads an unquoted 17:30 as 1050
        hour = key / 60
    else:
        hour = float(key) if re.fullmatch(r"\d+(\.\d*)?", str(key)) else DAY_HOURS
    if hour >= DAY_HOURS:
        raise ValueError(
            f"{key!r} is no time of day. Give the time at which each value starts, from 0:00 to "
            "23:59, as in {7:00: 0.3, 22:30: 0.1}."
        )
    return hour


def _keys_as_hours(values: Any) -> Any:
    if isinstance(values, list | dict) and not values:
        raise ValueError("is empty. Give a number, a list, or values by time of day.")
    if isinstance(values, list) and len(values) > DAY_MINUTES:
        raise ValueError(
            f"has {len(values):,} values, and a list is the steps of one day. For a longer series, "
            "give a record."
        )
    if not isinstance(values, dict):
        return values
    by_hour = {_hour(key): value for key, value in values.items()}
    if len(by_hour) < len(values):
        raise ValueError("has the same time of day twice. Remove one.")
    return by_hour


Daily = float | list[float] | dict[float, float]
DailyPrice = Annotated[Number | list[Number] | dict[float, Number], BeforeValidator(_keys_as_hours)]
DailyPower = Annotated[
    NonNegative | list[NonNegative] | dict[float, NonNegative], BeforeValidator(_keys_as_hours)
]


def steps_of(daily: Daily) -> dict[float, float]:
    """Each value by the hour at which it starts, in order and from hour 0."""
    if isinstance(daily, list):
        return {DAY_HOURS * step / len(daily): value for step, value in enumerate(daily)}
    if isinstance(daily, dict):
        return {0.0: daily[max(daily)]} | dict(sorted(daily.items()))
    return {0.0: daily}
