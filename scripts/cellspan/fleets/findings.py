"""What a fleet's inputs, its search and its plan can show."""

import numpy as np

from cellspan.findings import MODERATE, SLIGHT, SMALL, WHOLE, caveat, effect, note, warning
from cellspan.wording import counted, number, percent


@note
def lists_are_longer(periods: int, keys: list[str]) -> str:
    return f"Only the first {periods} values of {', '.join(keys)} are used."


@note
def weights_scaled(total: float) -> str:
    return f"The futures' weights add up to {number(total)}, so each counts as its share of that."


@note
def no_futures() -> str:
    return "The fleet has no `futures`, so `known_from` changes nothing."


@effect(SMALL)
@caveat
def demand_moved(file_start: str, plan_start: str) -> str:
    return (
        f"The demand from {file_start} on stands for that from {plan_start}, when the plan starts. "
        "To begin elsewhere in the file, give `start` under `demand_kwh`."
    )


@note
def life_in_periods(battery: str, periods: int, life: str = "central") -> str:
    side = "" if life == "central" else f" on the {life} side of its band"
    return f"A unit of {battery} lasts {counted(periods, 'period')} of use{side}."


@note
def no_band(battery: str) -> str:
    return (
        f"The cell of {battery} has no band, so the plan is not tried under a shorter or a longer "
        "life. A generic or a joint cell has one."
    )


@effect(lambda rise: rise)
@warning
def capacity_rises(battery: str, age: int, rise: float) -> str:
    return (
        f"The capacity of {battery} rises with age, by {percent(rise)} of a new unit's, first at "
        f"age {age}. The plan counts on that. Check that `capacity_by_age` lists the capacity "
        "left, from new to old, and not the capacity lost."
    )


@effect(SMALL)
@caveat
def list_taken_as_ends(battery: str) -> str:
    return (
        f"The capacities listed for {battery} are taken to hold to each period's last day. "
        "If they are means, the fleet will be short by then: list those at the periods' ends."
    )


@effect(SMALL)
@caveat
def initial_units_too_old(battery: str, units: int) -> str:
    return (
        f"{units} initial units of {battery} are already past their life. "
        "The plan leaves them out, with no capacity and no salvage."
    )


@effect(MODERATE)
@caveat
def retired_at_the_horizon(battery: str, kept_months: int) -> str:
    return (
        f"Units of {battery} are retired after {kept_months} months only because their "
        "lifetime looks no further. Raise its `horizon_years`."
    )


@effect(lambda overrun_months, life_months: overrun_months / max(life_months, 1))
@caveat
def life_rounded_up(
    battery: str,
    life_months: float,
    kept_months: int,
    overrun_months: float,
    better_period_months: int | None,
) -> str:
    cure = "To set the greatest age yourself, give capacity_by_age in place of lifetime."
    if better_period_months:
        cure = (
            f"Set period_months to {better_period_months}, and give what goes by period to match."
        )
    return (
        f"The life of {battery}, {life_months:,.1f} months, is rounded up to whole periods: "
        f"{kept_months:,} months. So a unit may serve {overrun_months:,.1f} months past its end "
        f"of life, and the plan may cost too little. {cure}"
    )


@effect(lambda kept_months, life_months: 1 - kept_months / life_months)
@caveat
def life_rounded_down(battery: str, life_months: float, kept_months: int) -> str:
    return (
        f"Units of {battery} serve {kept_months:,} of the {life_months:,.0f} months that they "
        "last, as each must see its last period out. Shorter periods would use more of their life."
    )


@effect(lambda share: share)
@caveat
def short_at_the_end(when: str, short_kwh: float, share: float) -> str:
    return (
        f"Capacity meets the demand on each period's average, but is up to {percent(share)} short "
        f"on its last day: {number(short_kwh)} kWh at {when}. "
        "For a guarantee, set `capacity_at: end`."
    )


@effect(lambda share: share)
@caveat
def short_under_low_life(first: str, worst: str, short_kwh: float, share: float) -> str:
    return (
        f"If the batteries age as fast as the worst one in ten, this plan is short from {first}, "
        f"and by {percent(share)} ({number(short_kwh)} kWh) in {worst}. To buy more only when that "
        "shows, set `futures: band`; to cover it from the start, give the type `life: low`."
    )


@note
def no_baseline(fault: str) -> str:
    return f"The baseline has no cost, as {fault}."


@note
def mean_plan_fails(futures: list[str], weight: float) -> str:
    return (
        f"A plan for the mean future would fail with a chance of {percent(weight)}: its early "
        f"purchases cannot serve {', '.join(map(repr, futures))}, whatever is bought later."
    )


@note
def no_mean_plan() -> str:
    return "No plan for the mean future was found, so there is none to compare with."


@effect(SLIGHT)
@caveat
def comparisons_cut_short(time_limit_s: float) -> str:
    return (
        "The costs with foresight and for the mean future may be too high, as the time limit of "
        f"{time_limit_s:g} s cut their searches short. Raise `time_limit_s`."
    )


def _unproven_share(cost: float, bound: float) -> float:
    return min((cost - bound) / abs(cost), WHOLE) if cost else WHOLE


@effect(_unproven_share)
@caveat
def search_cut_short(time_limit_s: float, cost: float, bound: float) -> str:
    return (
        f"The plan is the best found within the time limit of {time_limit_s:g} s, "
        f"{_how_far_from_best(cost, bound)}. Another run may find another. "
        "Raise `time_limit_s` to narrow this."
    )


@effect(_unproven_share)
@caveat
def search_stalled(gap: float, cost: float, bound: float) -> str:
    return (
        f"The plan is the best found, {_how_far_from_best(cost, bound)}. The search gained too "
        f"little to go on to the {percent(gap)} asked for. Raise `time_limit_s` to give it more "
        "patience, or set `gap: 0` to use all of that time."
    )


def _how_far_from_best(cost: float, bound: float) -> str:
    """The gap is a share of the plan's cost. What the plan may waste is a share of the bound."""
    if cost <= 0:
        return f"and the best earns at most {_rounded(cost - bound)} more"
    if cost > 2 * bound:
        return "but no useful bound was found: the best may cost less than half as much"
    return f"and costs at most {_rounded(100 * (cost - bound) / bound)} % more than the best"


def _rounded(value: float) -> str:
    return np.format_float_positional(value, precision=3, fractional=False, trim="-")
