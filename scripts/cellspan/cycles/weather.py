"""A temperature record, laid out by day and by minute of the day."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from cellspan.cycles.histogram import TEMPERATURE_EDGES_C
from cellspan.records.record import Record
from cellspan.units import SECOND_US, Ints

MINUTE_US = 60 * SECOND_US
DAY_MINUTES = 1_440
SEASONS = 365
_MONTH_STARTS = np.cumsum([0, 31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30])


@dataclass(frozen=True)
class Weather:
    """A row for each day that has samples, in the order of the seasons."""

    day: Ints
    """Since 1970, in UTC."""
    temperature_c: NDArray[np.float32]
    """By day and minute. One that is missing is taken from that minute of the days beside it."""


def season_of(day: Ints) -> Ints:
    """The day of a year of 365, from 0. The 29th of February counts as the 28th."""
    date = day.astype("M8[D]")
    month = date.astype("M8[M]")
    of_year, of_month = month.astype(np.int64) % 12, (date - month).astype(np.int64)
    return _MONTH_STARTS[of_year] + np.where(of_year == 1, np.minimum(of_month, 27), of_month)


def weather_of(record: Record) -> Weather:
    by_day: dict[int, NDArray[np.float32]] = {}
    for block in record.blocks():
        time_us = block.time_us
        end_us = time_us[-1] + round(block.duration_s[-1] * SECOND_US)
        minutes = np.arange(time_us[0] // MINUTE_US, -(-end_us // MINUTE_US))
        holding = np.searchsorted(time_us, minutes * MINUTE_US, side="right") - 1
        celsius = block.values[0][holding.clip(min=0)]
        days, firsts = np.unique(minutes // DAY_MINUTES, return_index=True)
        for day, first, part in zip(days, firsts, np.split(celsius, firsts[1:]), strict=True):
            row = by_day.setdefault(int(day), np.full(DAY_MINUTES, np.nan, np.float32))
            start = minutes[first] % DAY_MINUTES
            row[start : start + len(part)] = part
    days = np.array(list(by_day))
    days = days[np.argsort(season_of(days), kind="stable")]
    rows = np.array([by_day[day] for day in days])
    for line in (*rows.T, *rows):  # along the day only where no day has that minute
        is_missing = np.isnan(line)
        if is_missing.any() and not is_missing.all():
            known = np.flatnonzero(~is_missing)
            line[is_missing] = np.interp(np.flatnonzero(is_missing), known, line[known])
    return Weather(days, rows)


def shares_of_time(record: Record) -> pd.DataFrame:
    """The share of its time that the record spends at each temperature."""
    time_s, by_temperature = np.zeros((2, len(TEMPERATURE_EDGES_C) + 1))
    for block in record.blocks():
        celsius = block.values[0]
        bins = np.searchsorted(TEMPERATURE_EDGES_C, celsius)
        time_s += np.bincount(bins, block.duration_s, len(time_s))
        by_temperature += np.bincount(bins, block.duration_s * celsius, len(time_s))
    met = time_s > 0
    return pd.DataFrame(
        {"temperature_c": by_temperature[met] / time_s[met], "share": time_s[met] / time_s.sum()}
    )
