"""Fade over the years, under a stress that may change as capacity shrinks."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np
from scipy.integrate import solve_ivp
from scipy.optimize import brentq

from cellspan.cells.law import Cell
from cellspan.cycles.stress import Stress
from cellspan.errors import InputError, NoAnswerError
from cellspan.units import YEAR_DAYS, Floats

TOTALS = ("cycles", "efc", "asked_kwh", "unserved_kwh")
EVER_YEARS = 1e6
AMPERE_HOUR_STEP = 0.04
SAME_SOH = 1e-9


@dataclass(frozen=True)
class Fade:
    """A battery's course from its start to the end of its life, or to the horizon."""

    cell: Cell
    years: float
    life_ends: bool
    _state: Callable[[Floats], Floats]
    """The exposures of the cell's terms, then those of its resistance, then the TOTALS."""
    _knows_resistance: bool = True

    def exposure(self, years: Floats) -> Floats:
        return self._state(years)[: len(self.cell.terms)].clip(min=0)

    def losses(self, years: Floats) -> Floats:
        """By term, since the cell was new."""
        return self.cell.losses(self.exposure(years))

    def soh(self, years: Floats) -> Floats:
        return 1 - self.losses(years).sum(axis=0)

    def whole_exposure(self, years: Floats) -> Floats:
        """That of each term, followed by any that the cell's resistance has of its own."""
        return self._state(years)[: -len(TOTALS)].clip(min=0)

    def resistance(self, years: Floats) -> Floats | None:
        """Relative to the new cell. None if the cell does not model it, or its past is unknown."""
        return self.cell.resistance(self.whole_exposure(years)) if self._knows_resistance else None

    def totals(self, years: Floats) -> dict[str, Floats]:
        """Cycles, throughput and energy since the start."""
        return dict(zip(TOTALS, self._state(years)[-len(TOTALS) :], strict=True))

    def years_to(self, soh: float) -> float:
        """The age at which it has fallen so far. Infinite if that is past its end."""

        def above(years: float) -> float:
            return float(self.soh(np.array([years]))[0]) - soh

        if above(0) <= SAME_SOH:
            return 0.0
        if above(self.years) >= -SAME_SOH:
            return self.years if above(self.years) <= SAME_SOH else np.inf
        return float(brentq(above, 0, self.years))

    def followed_by(self, later: "Fade") -> "Fade":
        """`later` begins with this one's last exposure, and counts its years from there."""

        def state(years: Floats) -> Floats:
            before = self._state(np.minimum(years, self.years))
            after = later._state(np.maximum(years - self.years, 0))
            after[-len(TOTALS) :] += before[-len(TOTALS) :]
            return np.where(years <= self.years, before, after)

        whole_years = self.years + later.years
        return Fade(self.cell, whole_years, later.life_ends, state, self._knows_resistance)


def age(
    cell: Cell,
    stress_by_soh: Mapping[float, Stress],
    end_soh: float,
    horizon_years: float,
    start_exposure: Floats | None = None,
) -> Fade:
    """Follow a cell to `end_soh`. Its pace is interpolated between the stresses given.

    `start_exposure` is a `Fade.whole_exposure`, or a `Fade.exposure` if capacity alone matters.
    """
    terms = len(cell.terms)
    sohs, places = np.array(sorted(stress_by_soh)), np.arange(len(stress_by_soh), dtype=float)
    paces = [_checked_pace(cell, stress_by_soh[soh]) for soh in sohs]

    def soh_of(state: Floats) -> float:
        return 1 - float(cell.losses(np.maximum(state[:terms], 0)).sum())

    def per_year(_: float, state: Floats) -> Floats:
        if len(sohs) == 1:
            return YEAR_DAYS * paces[0](state[:terms])
        place = float(np.interp(soh_of(state), sohs, places))
        below = min(int(place), len(sohs) - 2)
        older, newer = paces[below](state[:terms]), paces[below + 1](state[:terms])
        return YEAR_DAYS * (older + (place - below) * (newer - older))

    def life_left(_: float, state: Floats) -> float:
        return soh_of(state) - end_soh

    life_left.terminal = True  # type: ignore[attr-defined]
    start = np.zeros_like(paces[0](np.zeros(terms)))
    knows_resistance = True
    if start_exposure is not None and start_exposure.any():
        start[: len(start_exposure)] = start_exposure
        knows_resistance = len(start_exposure) == len(start) - len(TOTALS)
    if len(sohs) == 1 and cell.has_one_pace:
        steady = per_year(0, start)

        def state_at(years: Floats) -> Floats:
            return start[:, None] + steady[:, None] * years

        life_years = _years_until(lambda t: life_left(t, start + steady * t), horizon_years)
        years = min(life_years, horizon_years)
        return Fade(cell, years, life_years <= horizon_years, state_at, knows_resistance)

    # Exposures differ by many orders of magnitude, so each has a tolerance of its own.
    greatest = np.max([pace(start[:terms]) for pace in paces], axis=0)
    solution = solve_ivp(
        per_year,
        (0, horizon_years),
        start,
        events=life_left,
        dense_output=True,
        first_step=min(1e-3, horizon_years),
        rtol=1e-7,
        atol=1e-6 * greatest + 1e-300,
    )
    if not solution.success:
        raise InputError("The cell's fade runs away on this duty. Check its coefficients.")
    state = _remembering(solution.sol)
    return Fade(cell, float(solution.t[-1]), solution.status == 1, state, knows_resistance)


def _remembering(state: Callable[[Floats], Floats]) -> Callable[[Floats], Floats]:
    """A solver's interpolation is slow, and every table asks it about the same ages."""

    @lru_cache(maxsize=8)
    def at(years: bytes) -> Floats:
        return state(np.frombuffer(years))

    return lambda years: at(np.asarray(years, float).tobytes()).copy()


def _years_until(life_left: Callable[[float], float], horizon_years: float) -> float:
    """Infinite if some is left at the horizon. No law is asked about ages far past its end."""
    if life_left(0.0) <= 0:
        return 0.0
    before, after = 0.0, min(1.0, horizon_years)
    while life_left(after) > 0:
        if after == horizon_years:
            return np.inf
        before, after = after, min(4 * after, horizon_years)
    return float(brentq(life_left, before, after, xtol=1e-300, disp=False))


def as_capacity_fades(
    cell: Cell, stress: Stress, end_soh: float, *, keeps_current: bool = False
) -> dict[float, Stress]:
    """A course of SOC that stays the same moves ever less charge.

    Its current falls alike, unless it `keeps_current`, as a test at a stated rate does.
    """
    if not cell.counts_ampere_hours:
        return {1.0: stress}
    stresses = {}
    for soh in soh_steps(end_soh):
        cycles = stress.cycles
        if keeps_current and soh > 0:
            cycles = replace(
                cycles, charge_c=cycles.charge_c / soh, discharge_c=cycles.discharge_c / soh
            )
        stresses[soh] = replace(stress, cycles=cycles, soh=soh)
    return stresses


def soh_steps(end_soh: float) -> list[float]:
    """The same steps whatever the end, so that a life is the sum of its parts."""
    return np.arange(1, end_soh - AMPERE_HOUR_STEP, -AMPERE_HOUR_STEP).round(9).tolist()


def exposure_at_soh(cell: Cell, stress_by_soh: Mapping[float, Stress], soh: float) -> Floats:
    """The state of a used cell with no known history: as if it had aged under this stress."""
    if soh >= 1:
        return np.zeros(len(cell.terms))
    past = age(cell, stress_by_soh, soh, EVER_YEARS)
    if not past.life_ends:
        raise NoAnswerError(
            f"This cell does not fade to SOH {soh:g} on this duty, so its life never ends. "
            "For a battery at rest, choose a cell with a calendar term."
        )
    return past.whole_exposure(np.array([past.years]))[:, 0]


def _checked_pace(cell: Cell, stress: Stress) -> Callable[[Floats], Floats]:
    """A cell's pace, followed by that of its resistance and of the TOTALS."""
    with np.errstate(all="ignore"):
        felt = cell.felt(stress)
        pace = cell.pace(felt)
        resistance = [np.sum(wear) for wear in cell.resistance_wear(felt)]
        when_new = np.concatenate([pace(np.zeros(len(cell.terms))), resistance])
    if not (np.isfinite(when_new) & (when_new >= 0)).all():
        raise InputError(
            "The cell's model gives a negative or endless loss on this duty. Check any "
            "coefficients that the study replaces, and the duty's rates and temperature."
        )
    if cell.has_one_pace:
        always = np.concatenate([when_new, totals_per_day(stress)])
        return lambda _: always
    steady = np.concatenate([resistance, totals_per_day(stress)])
    return lambda exposure: np.concatenate([pace(exposure), steady])


def totals_per_day(stress: Stress) -> list[float]:
    """In the order of TOTALS."""
    cycles = stress.cycles
    return [
        cycles.per_day.sum(),
        cycles.efc_per_day.sum(),
        stress.asked_kwh_per_day,
        stress.unserved_kwh_per_day,
    ]
