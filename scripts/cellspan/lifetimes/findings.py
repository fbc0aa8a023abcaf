"""What a lifetime can show of its cell's limits, and of what drives it."""

from dataclasses import dataclass

from cellspan.cells.findings import share_of_loss
from cellspan.findings import LARGE, MODERATE, SMALL, WHOLE, caveat, effect, note, warning
from cellspan.wording import counted, in_unit, in_years, listed, name_of, number, percent

# So far past the tests, they say little.
FAR_C, FAR_SOC = 20.0, 0.5


@dataclass(frozen=True)
class Departure:
    """One way in which a duty lies outside a cell's tests."""

    key: str
    """One of a cell's `tested`."""
    typical: float
    share: float
    tested_low: float
    tested_high: float

    @property
    def effect(self) -> float:
        """Large where all of the duty lies far outside, and less for less of it, or nearer."""
        nearest = min(max(self.typical, self.tested_low), self.tested_high)
        beyond = abs(self.typical - nearest)
        if self.key.endswith("temperature_c"):
            far = FAR_C
        elif self.key.endswith("soc"):
            far = FAR_SOC
        else:  # a depth or a rate, which go by their ratio
            far = max(self.typical, nearest)
        is_gentler_rate = self.key.endswith("charge_c") and self.typical < nearest
        return (MODERATE if is_gentler_rate else LARGE) * self.share * min(beyond / far, 1)

    def __str__(self) -> str:
        low, high = self.tested_low, self.tested_high
        tested = f"{in_unit(self.key, low)} only" if low == high else in_unit(self.key, low, high)
        whole = "time" if self.key in ("temperature_c", "soc") else "throughput"
        part = f" for {percent(self.share)} of the {whole}" if self.share < 0.995 else ""
        rounded = (float(f"{self.typical:.{digits}g}") for digits in (2, 3))
        outside = next((value for value in rounded if not low <= value <= high), self.typical)
        typical = in_unit(self.key, outside)
        return f"{name_of(self.key)} is about {typical}{part} (tested: {tested})"


def in_words(departures: list[Departure]) -> str:
    """The one that matters most ends the sentence, and the others make a second."""
    first, *others = sorted(departures, key=lambda one: -one.effect)
    return f"{first}. Also, {'; '.join(map(str, others))}" if others else str(first)


def effect_of_departures(departures: list[Departure]) -> float:
    return max(one.effect for one in departures)


def _effect_from_then_on(departures: list[Departure], life_share: float) -> float:
    return life_share * effect_of_departures(departures)


@effect(effect_of_departures)
@caveat
def outside_tested_range(departures: list[Departure]) -> str:
    return f"The duty is outside the cell's tested range: {in_words(departures)}."


@effect(_effect_from_then_on)
@caveat
def leaves_tested_range(years: float, departures: list[Departure], life_share: float) -> str:
    return (
        f"As capacity fades, the duty leaves the cell's tested range by {in_years(years)}, for the "
        f"last {percent(life_share)} of its life. Then {in_words(departures)}."
    )


@effect(_effect_from_then_on)
@caveat
def changes_to_untested(years: float, departures: list[Departure], life_share: float) -> str:
    return (
        f"The duty that begins at {in_years(years)}, for the last {percent(life_share)} of the "
        f"life, is outside the cell's tested range. Its {in_words(departures)}."
    )


@effect(lambda life_share: LARGE * life_share)
@caveat
def past_the_data(years_by_limit: dict[str, float], life_share: float) -> str:
    limits = sorted(years_by_limit, key=years_by_limit.__getitem__)
    passed = listed([f"{limit} at {in_years(years_by_limit[limit])}" for limit in limits])
    return (
        f"The last {percent(life_share)} of the life is extrapolated past the cell's data. "
        f"It passes {passed}."
    )


@effect(LARGE)
@caveat
def no_calendar_term() -> str:
    return "The cell's model has no calendar term: time at rest costs nothing."


@effect(LARGE)
@caveat
def no_cycling_term() -> str:
    return "The cell's model has no cycling term: use costs nothing."


@effect(MODERATE)
@caveat
def ignores_temperature() -> str:
    return "The cell's model ignores temperature."


@effect(SMALL)
@caveat
def caveat_of_the_cell(text: str) -> str:
    """As the cell's own file words it."""
    return text


@note
def outlives_horizon(horizon_years: float, soh: float) -> str:
    return (
        f"Life does not end within the horizon of {in_years(horizon_years)}: SOH is then "
        f"{percent(soh, 3)}."
    )


@effect(lambda years_without, life_years: years_without / life_years - 1)
@caveat
def ripple_shortens_life(
    depth: float, years_without: float, life_ends: bool, life_years: float
) -> str:
    return (
        f"Ripple or noise drives this result: without cycles up to {percent(depth)} deep, the life "
        f"would be {'' if life_ends else 'over '}{in_years(years_without)}. "
        f"If they are not real, set `min_depth: {depth:g}`."
    )


@effect(lambda share: share)
@caveat
def ripple_is_much_throughput(depth: float, share: float) -> str:
    return (
        f"Ripple or noise may drive this result: cycles up to {percent(depth)} deep make up "
        f"{percent(share)} of the throughput. If they are not real, set `min_depth: {depth:g}`."
    )


@note
def checks_moved_life(checks: int, years_without: float, life_ends: bool) -> str:
    return (
        f"Without its {counted(checks, 'capacity check')}, the life would be "
        f"{'' if life_ends else 'over '}{in_years(years_without)}."
    )


@effect(WHOLE)
@warning
def knee_may_have_begun(soh: float, course_soh: float) -> str:
    return (
        f"A knee may have begun: the latest check has SOH {percent(soh, 3)}, and the model can "
        f"follow it only to {percent(course_soh, 3)}. If that check is sound, less life is left "
        "than this says."
    )


@effect(share_of_loss)
@caveat
def check_is_off_course(years: float, soh: float, course_soh: float) -> str:
    return (
        f"The check at {in_years(years)} has SOH {percent(soh, 3)}, but the course passes at "
        f"{percent(course_soh, 3)}. Correct it or, if it is sound, lower its `uncertainty`."
    )


@effect(lambda life_ratio: 1 / life_ratio - 1)
@caveat
def contradicted_by_the_field(cell: str, life_ratio: float, generic_cell: str) -> str:
    share = f"{percent(life_ratio)} of" if life_ratio < 1 else f"{life_ratio:.2g} times"
    return (
        f"Field data contradicts this cell: {cell} gives home batteries {share} their measured "
        f"life. Unless yours is this very cell, use `{generic_cell}`."
    )


@effect(lambda life_share: life_share)
@caveat
def outlives_qualification(years: float, qualifying_soh: float, life_share: float) -> str:
    when = f"after {in_years(years)}" if years else "from the start"
    return (
        f"The battery qualifies for its service only down to SOH {percent(qualifying_soh, 3)}, and "
        f"so fails the rule {when}. The life is that of one which carries on regardless. Give it "
        "more `energy_kwh`, sell less later with `then`, or set `ends_with_qualification: true`."
    )


@effect(lambda first_kwh, later_kwh: 1 - min(first_kwh, later_kwh) / max(first_kwh, later_kwh))
@warning
def duties_differ_in_size(first_kwh: float, later_kwh: float) -> str:
    return (
        f"The duties of this life are those of two batteries, of {number(first_kwh)} and "
        f"{number(later_kwh)} kWh. Give each the `energy_kwh` of the new battery: fade is taken "
        "off for you, and added cells would count as equally worn."
    )


@note
def change_not_reached(from_years: float) -> str:
    return f"The duty that would begin at {in_years(from_years)} is never reached."


@note
def heat_does_not_grow() -> str:
    return "The cell's model has no resistance, so an old cell heats no more than a new one."


@effect(LARGE)
@warning
def too_hot(limit_c: float, share: float) -> str:
    return (
        f"The cells come to stand above {limit_c:g} °C for {percent(share)} of the time, where a "
        "real battery would cut its power. Check `rise_c_at_1c`, or give `cooling_setpoint_c`."
    )
