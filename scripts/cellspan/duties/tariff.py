"""A duty's prices, brought to the steps of its record."""

import math
from collections.abc import Mapping
from functools import cached_property
from typing import Any

import numpy as np

from cellspan.battery.profile import Signals
from cellspan.dispatch.market import Market
from cellspan.duties import findings
from cellspan.duties.daily import clock_s, mean_over
from cellspan.duties.prices import DutyPrices
from cellspan.duties.settings import DutySettings
from cellspan.errors import InputError
from cellspan.findings import Finding
from cellspan.records.record import Record
from cellspan.units import DAY_S, DAY_US, HOUR_S, KW_PER_MW, SECOND_US, YEAR_DAYS, Floats, Ints

CALENDAR_YEAR_DAYS = 365.2425


class PriceSeries:
    """A price record, to be read over other steps. A price holds through a gap."""

    def __init__(self, record: Record) -> None:
        blocks = [(block.time_us, block.duration_s, block.values[0]) for block in record.blocks()]
        time_us, duration_s, self._price = map(np.concatenate, zip(*blocks, strict=True))
        self.timezone, self.first_us = record.timezone, int(time_us[0])
        self.end_us = int(time_us[-1]) + round(duration_s[-1] * SECOND_US)
        self._edges_s = (np.append(time_us, self.end_us) - self.first_us) / SECOND_US
        self._so_far = np.append(0, np.cumsum(np.diff(self._edges_s) * self._price))
        self.skipped_s = float(self._edges_s[-1] - duration_s.sum())

    @property
    def has_every_season(self) -> bool:
        return self.end_us - self.first_us >= (YEAR_DAYS - 1) * DAY_US

    def mean_over(self, time_us: Ints, duration_s: Floats) -> Floats:
        start_s = (self._within(time_us) - self.first_us) / SECOND_US
        place = np.searchsorted(self._edges_s, start_s, side="right") - 1
        mean, end_s = self._price[place], np.minimum(start_s + duration_s, self._edges_s[-1])
        if len(long := np.flatnonzero(end_s > self._edges_s[place + 1])):
            spans_s = np.array([start_s[long], end_s[long]])
            before, after = np.interp(spans_s, self._edges_s, self._so_far)
            mean[long] = (after - before) / (spans_s[1] - spans_s[0])
        return mean

    def _within(self, time_us: Ints) -> Ints:
        """A time outside the record becomes the same date of the nearest year that it has."""
        if self.first_us <= time_us.min() and time_us.max() < self.end_us:
            return time_us
        year_us = CALENDAR_YEAR_DAYS * DAY_US
        later = np.ceil((self.first_us - time_us).clip(min=0) / year_us)
        earlier = np.ceil((time_us - self.end_us + 1).clip(min=0) / year_us)
        moved = time_us + np.rint((later - earlier) * CALENDAR_YEAR_DAYS).astype(np.int64) * DAY_US
        # Leap years leave it up to two days out.
        moved -= (moved - self.first_us).clip(max=0) // DAY_US * DAY_US
        return moved + (self.end_us - 1 - moved).clip(max=0) // DAY_US * DAY_US


class Tariff:
    def __init__(self, duty: DutySettings, record: Record, inputs: Mapping[str, Any]) -> None:
        self.duty, self.record, self.prices = duty, record, duty.prices or DutyPrices()
        self._series = {key: PriceSeries(inputs[key]) for key in self.prices.records}
        self._latest: PricedSteps | None = None
        self.findings: list[Finding] = []
        for key, series in self._series.items():
            self._check_cover(key, series, inputs[key])

    @property
    def market_timezone(self) -> str:
        """That in which tomorrow's prices come out."""
        zones = [series.timezone for series in self._series.values()]
        return zones[0] if zones and self.record.kind != "price" else self.record.timezone

    def _check_cover(self, key: str, series: PriceSeries, prices: Record) -> None:
        first_us, last_us = (
            int(np.datetime64(stamp.removesuffix("Z"), "us").astype(np.int64))
            for stamp in (self.record.start, self.record.end)
        )
        outside_us = max(series.first_us - first_us, 0) + max(last_us - series.end_us, 0)
        if outside_us and not series.has_every_season:
            raise InputError(
                f"{key}: its record runs from {prices.start} to {prices.end}, and the duty's from "
                f"{self.record.start} to {self.record.end}. Give prices for all that time or for "
                "a whole year, or cut the duty's record with `start:` and `end:`."
            )
        if outside_us:
            share = min(outside_us / max(last_us - first_us, 1), 1.0)
            self.findings.append(findings.prices_of_another_year(key, share))
        if series.skipped_s > 1:
            share = series.skipped_s * SECOND_US / (series.end_us - series.first_us)
            self.findings.append(findings.prices_held(key, series.skipped_s, share))

    def over(self, signals: Signals) -> "PricedSteps":
        """The latest block is kept, as every state of health asks for it."""
        if self._latest is None or self._latest.signals is not signals:
            self._latest = PricedSteps(self, signals)
        return self._latest

    def series_of(self, key: str) -> PriceSeries:
        return self._series[f"prices.{key}"]


class PricedSteps:
    """A block's prices. Each is looked up once, and only if it is asked for."""

    def __init__(self, tariff: Tariff, signals: Signals) -> None:
        self._tariff, self.signals = tariff, signals
        self.duration_h = signals.duration_s / HOUR_S

    @cached_property
    def clock_s(self) -> Floats:
        return clock_s(self.signals.time_us, self._tariff.record.timezone)

    @cached_property
    def month(self) -> Ints:
        """Local months since 1970."""
        seconds = self.clock_s.astype(np.int64).view("datetime64[s]")
        return seconds.astype("datetime64[M]").view(np.int64)

    @cached_property
    def month_share(self) -> Floats:
        """The share of its month that each step takes."""
        edges = np.array([self.month, self.month + 1]).view("datetime64[M]")
        days = np.diff(edges.astype("datetime64[D]").view(np.int64), axis=0)[0]
        return self.signals.duration_s / (days * DAY_S)

    @cached_property
    def reserve_per_mw(self) -> float:
        """Over all the steps."""
        return float(self._price("reserve_per_mw_h", 1.0, 0.0) @ self.duration_h)

    @cached_property
    def market(self) -> Market:
        series, tariff = self.signals.series, self._tariff
        nothing = np.zeros(len(self.duration_h))
        spot = series.get("price_per_mwh", nothing) / KW_PER_MW
        bought = self._price("import_per_kwh", KW_PER_MW, spot)
        is_reserve = tariff.prices.reserve_per_mw_h is not None
        limit_kw = tariff.duty.export_limit_kw
        return Market(
            duration_h=self.duration_h,
            import_per_kwh=bought + self._price("import_fee_per_kwh", KW_PER_MW, 0.0),
            export_per_kwh=self._price("export_per_kwh", KW_PER_MW, bought if is_reserve else spot),
            load_kw=series.get("load_kw", nothing),
            generation_kw=series.get("generation_kw", nothing),
            export_limit_kw=math.inf if limit_kw is None else limit_kw,
        )

    def _price(self, key: str, records_unit: float, default: Floats | float) -> Floats:
        price = getattr(self._tariff.prices, key)
        if isinstance(price, str):
            series = self._tariff.series_of(key)
            return series.mean_over(self.signals.time_us, self.signals.duration_s) / records_unit
        if isinstance(price, list | dict):
            return mean_over(price, self.clock_s % DAY_S / HOUR_S, self.duration_h)
        return np.full(len(self.duration_h), default if price is None else price, dtype=float)


def tariff_of(duty: DutySettings, inputs: Mapping[str, Any]) -> Tariff | None:
    """None for a duty that has no prices."""
    return Tariff(duty, inputs["record"], inputs) if duty.has_prices else None
