"""The investments stage: a lifetime's money, as given and at its best."""

from bisect import bisect_right
from collections.abc import Iterator, Mapping
from typing import cast

import numpy as np
import pandas as pd

from cellspan.cycles.result import CycleCount
from cellspan.cycles.settings import CyclesSettings
from cellspan.errors import InputError
from cellspan.findings import Finding
from cellspan.investments import findings, wear_aware
from cellspan.investments.cash_flow import CashFlow, Terms
from cellspan.investments.finance import break_even_rates
from cellspan.investments.result import Investment
from cellspan.investments.settings import InvestmentSettings, amount_for
from cellspan.investments.trials import Trials
from cellspan.lifetimes.result import Lifetime
from cellspan.lifetimes.settings import LifetimeSettings
from cellspan.store.outcome import Outcome
from cellspan.study.messages import parse
from cellspan.units import YEAR_DAYS


def appraise_investment(settings: InvestmentSettings, inputs: Mapping[str, Outcome]) -> Investment:
    """`inputs` are as `inputs_of` lays them out."""
    given = life = cast(Lifetime, inputs["lifetime"])
    lifetime = parse(LifetimeSettings, given.settings)
    keys = lifetime.duty_keys().values()
    duties = [parse(CyclesSettings, inputs[key].settings).duty for key in keys]
    terms = Terms(
        capital_cost=amount_for(settings.capital_cost, duties[0]),
        upkeep_per_year=amount_for(settings.upkeep_per_year, duties[0]),
        salvage=amount_for(settings.salvage, duties[0]),
        discount_per_year=settings.discount_per_year,
    )
    as_given = cash = _cash_flow(given, terms)
    is_wear_aware, wear_prices, constant = settings.is_wear_aware(lifetime, duties), None, None
    found: list[Finding] = []
    if is_wear_aware:
        trials = Trials(inputs, terms)
        if best := wear_aware.better_than(as_given, trials):
            life, wear_prices = trials.lifetime_of(best), wear_aware.prices_table(best, trials)
            cash, constant = _cash_flow(life, terms), wear_aware.best_constant(trials)
            gain = cash.revenue_pv - as_given.revenue_pv
            gain_share = abs(gain) / max(abs(cash.revenue_pv), abs(gain), 1e-9)
            found += _on_steering(life, given, gain_share)
        else:
            found.append(findings.no_wear_price_helps())
    elif settings.operation is None and any(duty.goes_by_price for duty in duties):
        found.append(findings.checked_as_given())
    starts = [0.0, *(change.from_years for change in lifetime.then or [])]
    found += [
        findings.duty_without_prices(from_years)
        for from_years, duty in zip(starts, duties, strict=True)
        if not duty.has_prices and from_years < cash.ends_years[-1]
    ]
    found += _on_unpaid_reserve(life, starts, [cast(CycleCount, inputs[key]) for key in keys])
    if not lifetime.fade_feedback:
        found.append(findings.revenue_does_not_fade())

    npvs = [edge.npv for edge in _at_ends_of_band(life, terms)]
    rates, years = break_even_rates(*cash.flows), cash.yearly_table(lifetime.start_soh)
    return Investment(
        npv=cash.npv,
        npv_low=min(cash.npv, *npvs) if npvs else None,
        npv_high=max(cash.npv, *npvs) if npvs else None,
        irr=max(rates, default=None),
        lcos_per_mwh=cash.lcos_per_mwh,
        payback_years=cash.payback_years,
        life_years=life.life_years,
        revenue_pv=cash.revenue_pv,
        revenue_pv_as_given=as_given.revenue_pv,
        npv_as_given=as_given.npv,
        life_years_as_given=given.life_years,
        first_year_revenue=float(years["revenue"][1]),
        capital_cost=terms.capital_cost,
        operation="wear-aware" if is_wear_aware else "as-given",
        constant=constant,
        years=years,
        flows=cash.flows_table(),
        years_as_given=None if life is given else as_given.yearly_table(lifetime.start_soh),
        wear_prices=wear_prices,
        discount_per_year=terms.discount_per_year,
        energy_kwh=duties[0].energy_kwh,
        findings=[*found, *_on_cash(cash, life, rates)],
    )


def _on_unpaid_reserve(
    life: Lifetime, starts_years: list[float], counts: list[CycleCount]
) -> Iterator[Finding]:
    """From the age at which it first fails its rule, to the end of that duty."""
    years = life.qualified.qualified_years if life.qualified else None
    end_years = life.fade["years"].max()
    if years is None or years >= end_years * (1 - 1e-6):
        return
    phase = bisect_right(starts_years, years) - 1
    levels, until_years = counts[phase].levels, min([*starts_years[phase + 1 :], end_years])
    if "revenue_if_qualified" in levels:
        forgone = (levels["revenue_if_qualified"] - levels["revenue"]).max()
        # With no level simulated below its limit, that is all that the new battery earns.
        per_year = (forgone or levels["revenue"].max()) * YEAR_DAYS / counts[phase].days
        yield findings.reserve_goes_unpaid(years, per_year, (until_years - years) / end_years)


def _cash_flow(life: Lifetime, terms: Terms) -> CashFlow:
    years, soh = life.fade[["years", "soh"]].to_numpy().T
    return CashFlow.along(years, soh, years[-1], _earnings(life), terms)


def _at_ends_of_band(life: Lifetime, terms: Terms) -> Iterator[CashFlow]:
    """Each is a battery of its own, which earns by its own SOH until its own end."""
    if life.band is not None:
        years = life.band["years"].to_numpy()
        for edge, until in (("soh_low", life.life_years_low), ("soh_high", life.life_years_high)):
            soh = life.band[edge].to_numpy()
            yield CashFlow.along(years, soh, until or years[-1], _earnings(life), terms)


def _earnings(life: Lifetime) -> pd.DataFrame:
    if life.earnings is None:
        raise InputError("lifetime: has no earnings. Compute it again, on a duty with prices.")
    return life.earnings


def _on_steering(life: Lifetime, given: Lifetime, gain_share: float) -> Iterator[Finding]:
    yield findings.gain_rests_on_the_cell(life.cell, gain_share)
    since, before = life.extrapolated_from_years, given.extrapolated_from_years
    if since is not None and (before is None or since < before):  # else the lifetime has said so
        yield findings.steered_past_the_tests(since)


def _on_cash(cash: CashFlow, life: Lifetime, rates: list[float]) -> Iterator[Finding]:
    if life.life_years is None:
        yield findings.ends_at_the_horizon(cash.ends_years[-1], cash.soh[-1])
    if len(rates) > 1:
        yield findings.several_rates(rates[0], rates[-1])
    if cash.revenue[-1] < cash.upkeep[-1]:
        paying_years = np.append(0, cash.ends_years[cash.revenue >= cash.upkeep])
        yield findings.runs_at_a_loss(paying_years[-1])
