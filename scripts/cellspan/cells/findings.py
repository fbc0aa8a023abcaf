"""What a table of ageing tests, a fit or a cell's own law has to say."""

import math
from dataclasses import dataclass
from typing import Literal

from cellspan.findings import LARGE, MODERATE, SLIGHT, SMALL, WHOLE, caveat, effect, note
from cellspan.wording import counted, in_unit, listed, name_of, number, percent

OtherUnit = Literal["per cent", "kelvin"]

MOST_NAMED = 5
GIVE_DAYS = "Add a column of days, or give `charge_c` and `discharge_c` under `conditions`."


def share_of_loss(soh: float, course_soh: float) -> float:
    """By which two states of health differ. Life differs by about as much."""
    return abs(soh - course_soh) / max(1 - soh, 1 - course_soh, abs(soh - course_soh))


# The table


@dataclass(frozen=True)
class ColumnRead:
    quantity: str
    header: str
    unit: OtherUnit | None = None
    """Where it is not ours."""


@dataclass(frozen=True)
class Outlier:
    value: float
    clock: str
    """The quantity that its age is in."""
    age: float
    cell: str | None


@note
def columns_read(columns: list[ColumnRead]) -> str:
    told = []
    for column in columns:
        unit = f" in {column.unit}" if column.unit else ""
        told.append(f"{column.quantity} from {column.header!r}{unit}")
    return f"Read {', '.join(told)}."


@note
def column_passed_over(quantity: str, reason: str) -> str:
    return f"No {quantity} is read. {reason}"


@note
def incomplete_rows(count: int) -> str:
    return f"Rows that lack a value are left out ({count:,})."


@effect(SMALL)
@caveat
def cycled_rows_left_out(count: int, shown_by: list[str]) -> str:
    return (
        f"This fit of storage leaves out {counted(count, 'row')} of cycled cells. They show it by "
        f"their {listed([name_of(key) for key in shown_by])}. To use them too, choose a model "
        "with a cycling term."
    )


@note
def age_starts_again(age: str) -> str:
    return (
        f"Where {age} starts again, another cell is taken to begin. If it is the same cell, "
        f"let {age} count on."
    )


@note
def capacity_adds_up() -> str:
    return "The capacity adds up from cycle to cycle, so each cycle's own is taken."


def _age(clock: str, age: float) -> str:
    return f"{number(age, 6)} {name_of(clock)}"


def _named(measure: str, outliers: list[Outlier]) -> str:
    named = []
    for one in outliers[:MOST_NAMED]:
        of_cell = f" of {one.cell}" if one.cell is not None else ""
        value = percent(one.value, 4) if measure == "soh" else f"{one.value:.4g}"
        named.append(f"{name_of(measure)} {value} at {_age(one.clock, one.age)}{of_cell}")
    if len(outliers) > MOST_NAMED:
        named.append(f"and {len(outliers) - MOST_NAMED} more")
    return "; ".join(named)


@effect(SLIGHT)
@caveat
def outliers_left_out(measure: str, outliers: list[Outlier]) -> str:
    return (
        f"The fit leaves out {counted(len(outliers), 'check')} off the course of a test, as a "
        f"spike or a cycle cut short is. Left out: {_named(measure, outliers)}."
    )


@effect(MODERATE)
@caveat
def outliers_kept(measure: str, outliers: list[Outlier]) -> str:
    return (
        f"The fit keeps {counted(len(outliers), 'check')} off the course of a test that is too "
        f"short to judge by. Kept: {_named(measure, outliers)}. Remove any that is a spike or a "
        "cycle cut short."
    )


@effect(MODERATE)
@caveat
def first_check_is_late(age: str, first: float) -> str:
    return (
        f"What a cell lost before its first check, at {_age(age, first)}, is not counted. That "
        "capacity is taken for the new cell's. Add the new cell's check, or give a column of `soh`."
    )


@note
def efc_in_new_capacities() -> str:
    return "Full cycles are taken in new capacities, so a faded cell's cycle counts for less."


@effect(lambda ratio: 1 / ratio - 1 if ratio else WHOLE)
@caveat
def cycles_and_efc_disagree(ratio: float) -> str:
    return (
        f"Cycles × depth is {number(ratio, 2)} times the table's full cycles, and the fit follows "
        "the cycles. If the full cycles are right, remove the column of cycles."
    )


@note
def time_is_not_age() -> str:
    return "The column of time is too short to be the tests' age, and is not used."


@note
def no_rests_assumed() -> str:
    return "Cycle tests with no days are taken to have run at their rates with no rests."


@note
def condition_assumed(quantity: str, value: float) -> str:
    return (
        f"The tests give no {name_of(quantity)}, so {in_unit(quantity, value)} is assumed. To say "
        f"otherwise, give `{quantity}` under `conditions`."
    )


@note
def lives_end_at(soh: float) -> str:
    return f"The lives are taken to end at SOH {percent(soh, 3)}."


# The fit

_FLAWS = {
    "rises_within": "rises by {points} points of SOH within the tests, and is held level there",
    "rises_past": "rises past the tests",
    "dives_past": "dives past the tests",
    "speeds_up": "dives: its loss speeds up without end",
    "negative_life": "dives to a life below zero between the tests",
    "faster_in_the_cold": "ages faster in the cold",
}


@dataclass(frozen=True)
class Flaw:
    """How a fitted curve is unsound."""

    kind: Literal[
        "rises_within",
        "rises_past",
        "dives_past",
        "speeds_up",
        "negative_life",
        "faster_in_the_cold",
    ]
    rise: float = 0.0
    """The SOH that it wins back."""

    def __str__(self) -> str:
        """To follow "The curve"."""
        return _FLAWS[self.kind].format(points=number(100 * self.rise, 2))


@effect(MODERATE)
@caveat
def flawed_curve(curve: str, form: str, flaw: Flaw) -> str:
    return f"The fitted {curve} curve ({form}) {flaw}."


@effect(MODERATE)
@caveat
def fit_is_unchecked() -> str:
    return "The tests are too few to hold any back, so the fit is unchecked."


@effect(lambda r2: math.sqrt(min(1 - r2, 1)))
@caveat
def fit_is_poor(r2: float) -> str:
    return (
        f"The fit is poor: it explains {percent(max(r2, 0))} of the tests' variance (R² {r2:.2f})."
    )


@effect(LARGE)
@caveat
def unlike_tests_pooled(group: str, spans: dict[str, tuple[float, float]]) -> str:
    told = listed([f"{name_of(key)} {in_unit(key, *span)}" for key, span in spans.items()])
    return (
        f"One {group} curve stands for unlike tests, so it gives back their mean and not each. "
        f"They span {told}. Choose those nearest your duty with `where`."
    )


# The fitted cell. It keeps these, and each of its lifetimes repeats them.


@effect(MODERATE)
@caveat
def calendar_counts_twice() -> str:
    return (
        "The life counts some calendar loss twice. Some cycle tests give no duration, so the "
        f"calendar loss within them counts as cycling. {GIVE_DAYS}"
    )


@effect(LARGE)
@caveat
def tests_give_no_duration() -> str:
    return (
        "The tests give no duration, so a slower duty than theirs will last less than this. All "
        f"their loss counts as cycling, and time at rest costs nothing. {GIVE_DAYS}"
    )


@effect(LARGE)
@caveat
def calendar_scaled(share: float) -> str:
    return (
        f"Loss at rest is not measured: it is taken as {percent(share)} of zhao-nmc's, as the "
        "tests fade more slowly. Add storage tests, as rows of depth 0, to fit your own."
    )


@effect(LARGE)
@caveat
def curves_borrowed(groups: list[str]) -> str:
    return f"The tests say nothing of the {listed(groups)} loss, which is taken from zhao-nmc."


@effect(MODERATE)
@caveat
def factors_borrowed() -> str:
    return "The fitted cell's factors for temperature and rate are Muenzel et al.'s."


@effect(MODERATE)
@caveat
def all_loss_is_cycling() -> str:
    return "The fitted cell has no calendar term: all loss in the tests counts as cycling."


# A cell on a duty


@note
def data_sheet_end(efc: float, soh: float) -> str:
    return f"The cell's {efc:,.0f} full cycles are taken to end at SOH {percent(soh, 3)}."


@effect(lambda soh, end_of_life_soh: share_of_loss(soh, end_of_life_soh))
@caveat
def assumed_end(efc: float, soh: float, end_of_life_soh: float) -> str:
    return (
        f"The cell's {efc:,.0f} full cycles are taken to end at SOH {percent(soh, 3)}, but this "
        f"life ends at {percent(end_of_life_soh, 3)}. Give the SOH to which your data sheet or "
        "tests count as the cell's `nominal_end_soh`."
    )


@effect(lambda share: LARGE * share)
@caveat
def no_calendar_loss_in_the_cold(below_c: float, share: float) -> str:
    return (
        f"The model has no calendar loss below {below_c:g} °C, which is {percent(share)} of the "
        "time. There its loss turns negative, and is held at zero."
    )


@effect(LARGE)
@caveat
def near_edge_of_group(depth: float) -> str:
    return (
        f"Many cycles are about {percent(depth)} deep, where a slightly different depth gives a "
        "very different life. That is an edge between this model's groups."
    )


@effect(LARGE)
@caveat
def harsh_on_shallow_cycles() -> str:
    return (
        "This model charges every cycle from 1 to 50 % deep alike, which is harsh on a duty whose "
        "cycles are mostly a few per cent deep."
    )


def age_in_group(group: str, count: float) -> str:
    return f"{count:,.0f} months" if group == "calendar" else f"{count:,.0f} {group} cycles"
