"""A site's load, generation and prices, step by step."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from cellspan.battery.profile import Signals
from cellspan.duties.daily import clock_s, mean_over
from cellspan.duties.prices import DutyPrices
from cellspan.duties.settings import DutySettings
from cellspan.duties.tariff import PriceSeries, Tariff
from cellspan.errors import InputError
from cellspan.findings import Finding
from cellspan.records.memory import record_from_arrays
from cellspan.records.record import Record
from cellspan.second_lives.parts import Prices, TypicalDay
from cellspan.study.time_of_day import DAY_HOURS, steps_of
from cellspan.units import DAY_S, HOUR_S, SECOND_US, YEAR_DAYS, Floats, Ints

# A typical day is cut this fine, so that rates and time at each SOC do not depend on its form.
DAY_STEPS = 288
YEAR_MONTHS = 12


class PeakCharge(NamedTuple):
    """On each month's highest import."""

    firsts: Ints
    """Each month's first step."""
    per_kw_year: Floats
    """What a kW of each month's peak adds to a year's bill."""


NO_PEAK_CHARGE = PeakCharge(np.zeros(1, np.int64), np.zeros(1))


@dataclass(frozen=True)
class Site:
    """The series repeats, and its totals are scaled to a year."""

    duration_s: Floats
    load_kw: Floats
    generation_kw: Floats
    import_price: Floats
    export_price: Floats
    peak_charge: PeakCharge = NO_PEAK_CHARGE
    max_import_kw: float | None = None
    findings: list[Finding] = field(default_factory=list)

    @property
    def steps(self) -> int:
        return len(self.duration_s)

    @cached_property
    def deficit_kw(self) -> Floats:
        """Negative where there is a surplus."""
        return self.load_kw - self.generation_kw

    @cached_property
    def days(self) -> float:
        return float(self.duration_s.sum()) / DAY_S

    @cached_property
    def limit_kw(self) -> Floats:
        """On each step's import. Where peaks are charged for, a store never raises a month's."""
        limit_kw = np.full(self.steps, np.inf if self.max_import_kw is None else self.max_import_kw)
        if not self.peak_charge.per_kw_year.any():
            return limit_kw
        lengths = np.diff(self.peak_charge.firsts, append=self.steps)
        return np.minimum(limit_kw, self._peaks_kw(self.deficit_kw).repeat(lengths))

    @cached_property
    def firsts_of_alike_steps(self) -> Ints:
        series = [self.load_kw, self.generation_kw, self.import_price, self.export_price]
        table = np.column_stack([*series, self.limit_kw])
        return np.flatnonzero(np.append(True, (table[1:] != table[:-1]).any(axis=1)))

    @cached_property
    def mean_import_price(self) -> float:
        return float(np.average(self.import_price, weights=self.duration_s))

    def per_year(self, per_hour: Floats) -> float:
        return float(per_hour @ self.duration_s) / HOUR_S * YEAR_DAYS / self.days

    def peak_cost_per_year(self, import_kw: Floats) -> float:
        return float(self._peaks_kw(import_kw) @ self.peak_charge.per_kw_year)

    def _peaks_kw(self, import_kw: Floats) -> Floats:
        return np.maximum.reduceat(import_kw, self.peak_charge.firsts).clip(min=0)


def site_from_day(day: TypicalDay, prices: Prices, inputs: Mapping[str, Any] = {}) -> Site:
    """Under a price record, the day is repeated over all of that record."""
    if prices.records:
        record = _day_over(inputs[next(iter(prices.records))], day)
        return site_from_record(record, prices, inputs)
    courses = (day.load_kw, day.generation_kw, *prices.by_time_of_day)
    changes_h = [hour for course in courses for hour in steps_of(course)]
    edges_h = np.unique(np.append(np.linspace(0, DAY_HOURS, DAY_STEPS + 1), changes_h).round(9))
    start_h, duration_h = edges_h[:-1], np.diff(edges_h)
    load_kw, generation_kw, import_price, fee, export_price = (
        mean_over(course, start_h + duration_h / 4, duration_h / 2) for course in courses
    )
    every_month = NO_PEAK_CHARGE._replace(
        per_kw_year=np.array([YEAR_MONTHS * prices.peak_per_kw_month])
    )
    duration_s = duration_h * HOUR_S
    return Site(duration_s, load_kw, generation_kw, import_price + fee, export_price, every_month)


def site_from_record(record: Record, prices: Prices, inputs: Mapping[str, Any] = {}) -> Site:
    """`inputs` has the price records, by key. The site is billed as a duty on it would be."""
    blocks = [(block.time_us, block.duration_s, *block.values) for block in record.blocks()]
    time_us, duration_s, load_kw, generation_kw = map(np.concatenate, zip(*blocks, strict=True))
    if load_kw @ duration_s <= 0:
        raise InputError("site: the record has no load. Check its load columns and their sign.")
    billed = DutyPrices(**{key: price for key, price in prices if key in DutyPrices.model_fields})
    tariff = Tariff(DutySettings(record="site", prices=billed), record, inputs)
    priced = tariff.over(Signals(duration_s, {}, time_us))
    market = priced.market
    site = Site(duration_s, load_kw, generation_kw, market.import_per_kwh, market.export_per_kwh)

    firsts = np.flatnonzero(np.diff(priced.month, prepend=priced.month[0] - 1))
    months_per_year = np.add.reduceat(priced.month_share, firsts) * YEAR_DAYS / site.days
    peak_charge = PeakCharge(firsts, prices.peak_per_kw_month * months_per_year)
    return replace(site, peak_charge=peak_charge, findings=tariff.findings)


def _day_over(prices: Record, day: TypicalDay) -> Record:
    """In the longest steps that hold every change of the day and of the price."""
    courses, span = (day.load_kw, day.generation_kw), PriceSeries(prices)
    changes_s = [hour * HOUR_S for course in courses for hour in steps_of(course)]
    common_s = math.gcd(*(round(seconds) for seconds in (HOUR_S, prices.step_s, *changes_s)))
    step_s = max(common_s, round(DAY_S / DAY_STEPS))
    time_us = np.arange(span.first_us, span.end_us, step_s * SECOND_US)
    start_h = clock_s(time_us, prices.timezone) % DAY_S / HOUR_S
    duration_h = np.full(len(time_us), step_s / HOUR_S)
    times = pd.DatetimeIndex(time_us.view("datetime64[us]"), tz="UTC")
    values = [mean_over(course, start_h, duration_h) for course in courses]
    return replace(record_from_arrays("site", values, times=times), timezone=prices.timezone)
