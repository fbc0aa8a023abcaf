"""A fleet's futures, each with all that it takes to plan it and to check the plan."""

from collections.abc import Mapping
from dataclasses import dataclass

from cellspan.errors import InputError
from cellspan.findings import Finding
from cellspan.fleets import findings
from cellspan.fleets.audit import Auditor
from cellspan.fleets.dates import Calendar
from cellspan.fleets.inputs import gather_demand, gather_wear, refuse_out_of_scale
from cellspan.fleets.problem import Problem, pose
from cellspan.fleets.settings import FleetSettings, Variant
from cellspan.lifetimes.result import Lifetime

BAND_WEIGHTS = {"low": 0.3, "central": 0.4, "high": 0.3}
"""Swanson's rule for the 10 %, 50 % and 90 % points, which keeps a skewed spread's mean."""


@dataclass(frozen=True)
class Future:
    """A fleet with no `futures` has one."""

    name: str
    weight: float
    """The weights of a fleet add up to 1."""
    lifetimes: Mapping[str, Lifetime]
    """By type."""
    problem: Problem
    auditor: Auditor

    @property
    def settings(self) -> FleetSettings:
        return self.auditor.settings


def gather_futures(
    settings: FleetSettings, inputs: Mapping[str, Lifetime], found: list[Finding]
) -> tuple[list[Future], Calendar]:
    """What there is to say of them is added to `found`."""
    variants = _of_band(settings, inputs) if settings.futures == "band" else settings.variants()
    total_weight = sum(variant.weight for variant in variants)
    if abs(total_weight - 1) > 1e-6:
        found.append(findings.weights_scaled(total_weight))
    if settings.futures is None and settings.known_from != 1:
        found.append(findings.no_futures())
    futures, starts = [], []
    for index, (name, weight, own) in enumerate(variants):
        lifetimes = {
            battery: inputs[settings.lifetime_key(index, battery)]
            for battery, keys in own.batteries.items()
            if keys.lifetime is not None
        }
        try:
            demand_kwh, first_month = gather_demand(own, found)
            problem = pose(
                own, demand_kwh, wears := gather_wear(own, len(demand_kwh), lifetimes, found)
            )
            refuse_out_of_scale(problem)
        except InputError as error:
            raise InputError(
                in_future(name, str(error)) if settings.futures else str(error)
            ) from None
        auditor = Auditor(own, demand_kwh.tolist(), wears)
        futures.append(Future(name, weight / total_weight, lifetimes, problem, auditor))
        starts += [first_month] if first_month else []
    if len(lengths := {future.problem.periods for future in futures}) > 1:
        raise InputError(
            f"futures: their demands cover from {min(lengths)} to {max(lengths)} periods. "
            f"Make them equally long, or give `periods: {min(lengths)}`."
        )
    return futures, _calendar(settings, starts, found)


def in_future(name: str, sentence: str) -> str:
    return f"In the future {name!r}: {sentence}"


def _of_band(settings: FleetSettings, inputs: Mapping[str, Lifetime]) -> list[Variant]:
    banded = [
        name
        for name, battery in settings.batteries.items()
        if battery.lifetime and inputs[settings.lifetime_key(0, name)].band is not None
    ]
    if not banded:
        raise InputError(
            "futures: band needs a lifetime with a band, and no type has one. "
            "Give the lifetime a generic or a joint cell, such as generic-lfp."
        )
    return [
        Variant(
            f"{life} life",
            weight,
            settings.changed({f"batteries.{name}.life": life for name in banded}),
        )
        for life, weight in BAND_WEIGHTS.items()
    ]


def _calendar(settings: FleetSettings, file_starts: list[str], found: list[Finding]) -> Calendar:
    given = settings.start and f"{settings.start}-01"[:7]
    calendar = Calendar(given or next(iter(file_starts), None), settings.period_months)
    for start in file_starts:
        if start != calendar.start:
            own = Calendar(start, settings.period_months)
            found.append(findings.demand_moved(own.when(0), calendar.when(0)))
    return calendar
