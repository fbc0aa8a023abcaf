"""The controller of a duty that goes by price. It plans the whole record for each battery."""

import math
from copy import copy
from typing import get_args

import numpy as np
import pandas as pd

from cellspan.battery.controllers import Controller, Request
from cellspan.battery.loop import Battery, State
from cellspan.battery.profile import Profile, Signals
from cellspan.battery.simulation import Simulation
from cellspan.dispatch.foresight import days_of
from cellspan.dispatch.limits import Limits
from cellspan.dispatch.market import Wear
from cellspan.dispatch.plan import Outlook, dispatch
from cellspan.duties.daily import clock_s
from cellspan.duties.ledger import Ledger
from cellspan.duties.settings import DutySettings, Foresight
from cellspan.duties.tariff import Tariff
from cellspan.errors import InputError
from cellspan.units import DAY_S, KW_PER_MW, YEAR_DAYS, Floats

MOST_STEPS = 1_200_000
"""A plan holds them all in memory."""


class Trader(Controller):
    """Nothing is asked of it, so nothing is unserved."""

    ends_where_it_starts = plans_ahead = True

    def __init__(self, duty: DutySettings, tariff: Tariff, profile: Profile) -> None:
        if profile.steps > MOST_STEPS:
            raise InputError(
                f"record: has {profile.steps:,} steps, and {duty.service} plans up to "
                f"{MOST_STEPS:,}. Give means over longer steps, or cut it with `start:` and `end:`."
            )
        self.duty, self.tariff, self.signals = duty, tariff, Signals.joined(list(profile.blocks()))
        self.soc_start = duty.middle_soc if duty.soc_start is None else duty.soc_start
        self._priced = tariff.over(self.signals)
        self._outlook, self._limits = self._outlook_with(duty.foresight), self._limits_of(duty)
        self._plans: dict[float, Floats] = {}

    def asked_kw(self, signals: Signals) -> Floats:
        return np.zeros(len(signals.duration_s))

    def setpoint_kw(self, request: Request, battery: Battery, state: State) -> Floats:
        if battery.energy_kwh not in self._plans:
            wear = Wear(
                tuple(cost / KW_PER_MW for cost in self.duty.wear_by_layer_per_mwh),
                self.duty.resting_cost_per_mwh_h / KW_PER_MW,
            )
            plan = dispatch(self._outlook, battery, self.soc_start, wear, self._limits)
            self._plans[battery.energy_kwh] = plan
        time_us = request.signals.time_us
        first = np.searchsorted(self.signals.time_us, time_us[0])
        return self._plans[battery.energy_kwh][first : first + len(time_us)]

    def knowing(self, foresight: Foresight) -> "Trader":
        if foresight == self.duty.foresight:
            return self
        other = copy(self)
        other.duty = self.duty.model_copy(update={"foresight": foresight})
        other._outlook, other._plans = self._outlook_with(foresight), {}
        return other

    def _outlook_with(self, foresight: Foresight) -> Outlook:
        if foresight == "perfect":
            return Outlook.perfect(self._priced.market)
        if foresight == "past-days":
            return Outlook.past_days(self._priced.market, self._priced.clock_s)
        market_clock_s = clock_s(self.signals.time_us, self.tariff.market_timezone)
        return Outlook.day_ahead(self._priced.market, market_clock_s)

    def _limits_of(self, duty: DutySettings) -> Limits | None:
        assert duty.energy_kwh, "checked in the settings"
        per_kw, priced = self.tariff.prices.peak_per_kw_month, self._priced
        if not (per_kw or duty.max_cycles_per_day or duty.max_cycles_per_year):
            return None
        day, month = days_of(priced.clock_s), priced.month - priced.month.min()
        years = self.signals.duration_s.sum() / DAY_S / YEAR_DAYS
        return Limits(
            day=day - day[0],
            month=month,
            peak_per_kw=per_kw * np.bincount(month, priced.month_share).astype(float),
            daily_kwh=(duty.max_cycles_per_day or math.inf) * duty.energy_kwh,
            total_kwh=(duty.max_cycles_per_year or math.inf) * duty.energy_kwh * years,
        )


def foresight_table(trader: Trader, battery: Battery, days: float) -> pd.DataFrame:
    """What the same battery would earn under each foresight."""
    rows = []
    for foresight in get_args(Foresight):
        simulation = Simulation(battery, trader.knowing(foresight), State(trader.soc_start))
        steps, ledger = simulation.advance(trader.request(trader.signals)), Ledger(trader.tariff)
        ledger.add(trader.signals, steps)
        efc = np.abs(np.diff(steps.soc, append=simulation.state.soc)).sum() / 2
        rows.append((foresight, ledger.money().revenue, efc / days * YEAR_DAYS))
    table = pd.DataFrame(rows, columns=["foresight", "revenue", "efc_per_year"])
    revenue = table["revenue"]
    table.insert(2, "revenue_per_year", revenue / days * YEAR_DAYS)
    table.insert(3, "capture", revenue / revenue[0] if revenue[0] > 0 else math.nan)
    return table
