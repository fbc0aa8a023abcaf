"""A lifetime's band, and what its own capacity checks make of it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from cellspan.cells.models.joint import Model as JointCell
from cellspan.findings import Finding
from cellspan.lifetimes import findings
from cellspan.lifetimes.band import Band, Edge, Prospects
from cellspan.lifetimes.checks import CapacityCheck, ChecksFile
from cellspan.lifetimes.fade import Fade
from cellspan.lifetimes.phases import Phase, YearsTo, years_of_life, years_qualified
from cellspan.lifetimes.result import Qualified, Remaining
from cellspan.lifetimes.settings import LifetimeSettings
from cellspan.lifetimes.tables import CURVE_SHARES
from cellspan.store.frames import frame_of

SURPRISING_SIGMAS = 2.5


@dataclass(frozen=True)
class Outlook:
    fade: Fade
    """The central course, given the checks."""
    band: Band | None = None
    life_years_low: float | None = None
    life_years_high: float | None = None
    remaining: Remaining | None = None
    checks: pd.DataFrame | None = None
    findings: list[Finding] = field(default_factory=list)


def outlook_of(fade: Fade, phases: Sequence[Phase], settings: LifetimeSettings) -> Outlook:
    if not isinstance(fade.cell, JointCell):
        return Outlook(fade)
    found: list[Finding] = []
    checks = _checks(settings, found)
    prospects = Prospects(fade.cell, phases[0].stresses, checks, phases[1:])
    band = prospects.band(settings.start_soh)
    low, high = life_of(band.low, phases, settings), life_of(band.high, phases, settings)
    if not checks:
        return Outlook(fade, band, low, high)

    checked = prospects.fade(phases, settings.horizon_years)
    latest_years = max(check.years for check in checks)

    def left(life_years: float | None) -> float | None:
        return None if life_years is None else max(life_years - latest_years, 0.0)

    remaining = Remaining(
        checked_years=latest_years,
        remaining_years=left(checked.years if checked.life_ends else None),
        remaining_years_low=left(low),
        remaining_years_high=left(high),
    )
    found.append(findings.checks_moved_life(len(checks), fade.years, fade.life_ends))
    found += _on_checks(checks, checked)
    table = pd.DataFrame([check.model_dump() for check in checks]).round(8)
    return Outlook(checked, band, low, high, remaining, table, found)


def _checks(settings: LifetimeSettings, found: list[Finding]) -> list[CapacityCheck]:
    if not isinstance(settings.capacity_checks, ChecksFile):
        checks = settings.capacity_checks or []
    else:
        from cellspan.lifetimes.read_checks import checks_in

        checks = checks_in(settings.capacity_checks, found)
    # A check of the new battery still tells the error that all its checks share.
    return [check.model_copy(update={"years": max(check.years, 1e-9)}) for check in checks]


def _on_checks(checks: list[CapacityCheck], fade: Fade) -> Iterator[Finding]:
    in_order = sorted(checks, key=lambda check: check.years)
    followed = fade.soh(np.array([check.years for check in in_order]))
    misses = np.array([check.soh for check in in_order]) - followed
    sigmas = misses / [check.uncertainty for check in in_order]
    worst = int(np.abs(sigmas).argmax())
    if sigmas[-1] < -SURPRISING_SIGMAS:
        yield findings.knee_may_have_begun(in_order[-1].soh, followed[-1])
    elif abs(sigmas[worst]) > SURPRISING_SIGMAS:
        check = in_order[worst]
        yield findings.check_is_off_course(check.years, check.soh, followed[worst])


def life_of(edge: Edge, phases: Sequence[Phase], settings: LifetimeSettings) -> float | None:
    years = years_of_life(edge.years_to, phases)
    return years if years <= settings.horizon_years else None


def qualified_of(
    outlook: Outlook, phases: Sequence[Phase], settings: LifetimeSettings
) -> Qualified | None:
    band = outlook.band
    longest_years = years_of_life(band.high.years_to, phases) if band else outlook.fade.years
    reach_years = min(longest_years, settings.horizon_years)
    if all(phase.qualifying_soh is None or phase.from_years > reach_years for phase in phases):
        return None

    def until(years_to: YearsTo) -> float | None:
        years = years_qualified(years_to, phases)
        return years if years <= settings.horizon_years else None

    central = until(outlook.fade.years_to)
    return Qualified(
        # The central course is known only as far as it lives.
        qualified_years=None if central is None or central > outlook.fade.years else central,
        qualified_years_low=until(band.low.years_to) if band else None,
        qualified_years_high=until(band.high.years_to) if band else None,
    )


def band_table(band: Band, phases: Sequence[Phase], settings: LifetimeSettings) -> pd.DataFrame:
    longest_years = life_of(band.high, phases, settings) or settings.horizon_years
    years = longest_years * CURVE_SHARES
    return frame_of(
        {"years": years, "soh_low": band.low.soh_at(years), "soh_high": band.high.soh_at(years)}
    )
