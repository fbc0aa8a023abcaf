"""The words of an investment's notes and caveats."""

from cellspan.findings import LARGE, MODERATE, caveat, effect, note, warning
from cellspan.wording import in_years, number, percent


@effect(lambda gain_share: gain_share)
@caveat
def gain_rests_on_the_cell(cell: str, gain_share: float) -> str:
    return (
        f"Wear-aware operation brings {percent(gain_share)} of the revenue, which is only as true "
        f"as the cell's model. It steers towards whatever {cell} finds mild."
    )


@effect(MODERATE)
@caveat
def steered_past_the_tests(years: float) -> str:
    since = f"after {in_years(years)}" if years else "from the start"
    return f"Run wear-aware, the cell is beyond the conditions or the length of its tests {since}."


@note
def no_wear_price_helps() -> str:
    return "No wear price was found that earns more, so the duty is run as given."


@note
def checked_as_given() -> str:
    return (
        "It is run as given, since its capacity checks tell of that operation. For wear prices, "
        "name a lifetime with `start_soh` in place of the checks."
    )


@note
def ends_at_the_horizon(years: float, soh: float) -> str:
    return (
        f"The cash flow ends at the lifetime's horizon of {in_years(years)}, with "
        f"{percent(soh)} of the capacity left. Only `salvage` gives that a value."
    )


@note
def several_rates(lowest: float, highest: float) -> str:
    return (
        f"The NPV is zero at more than one rate, from {percent(lowest)} to {percent(highest)}, as "
        "costs follow the income. The IRR given is the highest; go by the NPV."
    )


@note
def runs_at_a_loss(years: float) -> str:
    since = f"From {in_years(years)} on" if years else "From the start"
    return (
        f"{since}, it earns less than its upkeep, yet it is run to the end of its life. To stop "
        "sooner, lower the lifetime's `horizon_years`."
    )


@effect(lambda life_share: life_share)
@warning
def reserve_goes_unpaid(years: float, forgone_per_year: float, life_share: float) -> str:
    since = f"After {in_years(years)} it no longer qualifies" if years else "It never qualifies"
    return (
        f"{since}, so its reserve goes unpaid for {percent(life_share)} of its life. That forgoes "
        f"{number(forgone_per_year)} a year. Raise `energy_kwh`, or sell less with `reserve_kw`."
    )


@effect(LARGE)
@caveat
def duty_without_prices(from_years: float) -> str:
    which = f"The duty from {in_years(from_years)} on" if from_years else "The first duty"
    return f"{which} has no prices, so it counts as earning nothing. Give it `prices`."


@effect(MODERATE)
@caveat
def revenue_does_not_fade() -> str:
    return (
        "The battery is taken to earn as much when old as when new, which overstates its worth. "
        "Set the lifetime's `fade_feedback: true`."
    )
