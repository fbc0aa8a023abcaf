"""What a reader must know to use a second life's figures."""

from cellspan.findings import LARGE, MODERATE, SMALL, WHOLE, caveat, effect, note, warning
from cellspan.lifetimes.findings import Departure, effect_of_departures, in_words
from cellspan.wording import number, percent

_BOUNDS = {
    "retire_soh_max": "no pack retires above {soh}",
    "retire_soh_min": "no pack is driven below {soh}",
    "first_life.max_years": "the vehicle is kept for {years} years at most",
    "lifetime.start_soh": "the first life starts at {soh}",
    "lifetime.end_of_life_soh": "the first life ends at {soh}",
    "lifetime.ends_with_qualification": "the first life ends as it fails its service's rule",
    "lifetime.horizon_years": "the first life is followed for {years} years only",
    "store.end_of_life_soh": "the store may not fade below {end_soh}",
    "store.max_kwh": "the store may be no larger",
}
_PRICES = {"new_per_kwh": "new batteries", "import_per_kwh": "energy from the grid"}


@note
def front_is_one_point() -> str:
    return "There is nothing to trade off: one retirement and one size are best for both costs."


@note
def on_bound(keys: list[str], soh: float, years: float, end_soh: float) -> str:
    figures = {"soh": percent(soh), "years": number(years), "end_soh": percent(end_soh)}
    told = " and ".join(_BOUNDS[key].format(**figures) for key in keys)
    return f"This choice meets a limit: {told}. To move that, change `{'` or `'.join(keys)}`."


@note
def cost_is_per_use(objective: str) -> str:
    per = "km driven" if objective == "cost_per_km" else "kWh of the first life"
    return f"The choices weigh the life-cycle cost per {per}, not its total."


@note
def favours_early_retirement(fairer_objective: str) -> str:
    return (
        "Life-cycle cost gives no credit for the first life's use, so it favours early "
        f"retirement. To count that use, set `objective: {fairer_objective}`."
    )


@note
def no_store_is_cheaper(no_store_tac: float, least_tac: float) -> str:
    return (
        f"The store does not pay for itself: it adds at least {number(least_tac - no_store_tac)} a "
        "year to the site's costs, which is the price of meeting the requirement."
    )


@note
def no_new_store_serves() -> str:
    return "No store of new batteries meets the requirement, so there is no break-even price."


@note
def band_is_generic(cell: str) -> str:
    return (
        f"The cautious and the hopeful answer are those of {cell}, as the chosen cell has no band "
        "of its own. The central answer may lie outside them."
    )


@note
def no_answer_if_ageing_slowly(why: str) -> str:
    return f"There is no answer for batteries that age slowly. {why}"


@note
def peaks_are_not_shaved() -> str:
    return (
        "The charge on peaks is in the bill, but the store is not run to lower it. To see what "
        "that would save, require `max_import_kw` instead, and sweep it."
    )


@note
def replacements_paid_early(sets: int) -> str:
    return (
        f"As in Wang et al., all {sets} sets of batteries are paid off within the life of one, "
        "which overstates the cost of each year of service."
    )


@effect(WHOLE)
@warning
def no_answer_if_ageing_fast(why: str) -> str:
    return f"If the batteries age as fast as one in ten does, this plan fails. {why}"


@effect(LARGE)
@caveat
def prices_of_the_paper(prices: dict[str, float]) -> str:
    used = " and ".join(f"{price:g} a kWh for {_PRICES[key]}" for key, price in prices.items())
    keys = " and ".join(f"`prices.{key}`" for key in prices)
    return (
        f"The costs rest on a paper's prices in US dollars. Those are {used}. Give yours as {keys}."
    )


@effect(lambda price_per_kwh, new_per_kwh: 1 - new_per_kwh / price_per_kwh)
@caveat
def used_beats_new(price_per_kwh: float, new_per_kwh: float) -> str:
    return (
        f"Used capacity seems worth more than new, {number(price_per_kwh)} a kWh against "
        f"{number(new_per_kwh)}, only because this cell's fade slows with age. Pay no more for it "
        "than for new."
    )


@effect(effect_of_departures)
@caveat
def driving_outside_tested_range(departures: list[Departure]) -> str:
    return f"The driving is outside the cell's tested range: {in_words(departures)}."


@effect(effect_of_departures)
@caveat
def store_outside_tested_range(departures: list[Departure]) -> str:
    return f"The store is outside the cell's tested range: {in_words(departures)}."


@effect(SMALL)
@caveat
def store_has_another_cell() -> str:
    return "The store has another cell than the first life, and starts as if aged in the store."


@effect(lambda end_soh: 1 - end_soh)
@caveat
def knows_no_knee(end_soh: float) -> str:
    return (
        f"The cell is taken to fade smoothly down to {percent(end_soh)} of its capacity. A used "
        "cell may meet a knee, where its fade speeds up, and this answer has no allowance for one."
    )


@effect(lambda end_soh, fitted_soh: 1 - end_soh / fitted_soh)
@caveat
def fades_past_the_tests(end_soh: float, fitted_soh: float) -> str:
    return (
        f"The store fades to {percent(end_soh)} of its cells' new capacity, and the tests behind "
        f"the model end at {percent(fitted_soh)}. Cells that meet a knee do worse than its band."
    )


@effect(lambda start_soh: 1 - start_soh)
@caveat
def first_life_starts_used(start_soh: float) -> str:
    return (
        f"The first life starts at {percent(start_soh)} of capacity. The battery is priced as new, "
        "but its earlier years and use are not counted."
    )


@effect(LARGE)
@caveat
def seasonal_store(days_of_load: float) -> str:
    return (
        f"The requirement takes a store of {days_of_load:.0f} days' load, whose self-discharge is "
        "not modelled. A slightly lower one may take a far smaller store."
    )


@effect(lambda share: share)
@caveat
def model_is_off(share: float) -> str:
    return (
        f"Choices up to {percent(share)} cheaper may exist, as the search misjudged costs by that "
        "much. The figures shown are simulated."
    )


@effect(lambda days: LARGE * min(abs(days / 365 - max(round(days / 365), 1)), 1))
@caveat
def seasons_uneven(days: float) -> str:
    return (
        f"The site's {days:,.0f} days stand for every year, so the seasons are not weighted evenly."
    )


@effect(MODERATE)
@caveat
def peak_of_a_typical_day() -> str:
    return (
        "The store is sized to the one day that is given, and a busier one would pass the limit. "
        "A site record would show how often that happens."
    )


@effect(MODERATE)
@caveat
def plans_with_foresight() -> str:
    return "The store is run knowing every load and price ahead, so a real one will save less."


@effect(MODERATE)
@caveat
def coarse_steps(step_h: float) -> str:
    return (
        f"The site's steps of {step_h:.3g} hours hide the peaks and surpluses within them, which "
        "understates what a store must do."
    )


@effect(MODERATE)
@caveat
def prices_without_dates() -> str:
    return "The site's record has no dates, so for its prices it is taken to start at midnight."
