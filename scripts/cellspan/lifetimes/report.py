"""A lifetime in words and tables."""

import math
from collections.abc import Iterator

from cellspan.duties.result import Duty
from cellspan.lifetimes.result import Lifetime
from cellspan.report.part import Detail, Headline, Measure, StageReport
from cellspan.wording import number, percent

HEADINGS = {
    "years": "Year",
    "soh": "SOH",
    "soh_low": "SOH, low",
    "soh_high": "SOH, high",
    "resistance": "Resistance, of new",
    "efc": "Full cycles",
    "unserved_share": "Energy not served",
    "revenue": "Revenue",
}
SHARES = ("soh", "soh_low", "soh_high", "resistance", "unserved_share")


def answer(life: Lifetime) -> str:
    sentences = [_life(life)]
    if life.band is not None and life.life_years_low is not None:
        sentences.append(
            f"Four batteries in five last {_span(life.life_years_low, life.life_years_high)}."
        )
    if (left := life.remaining) and left.remaining_years is not None:
        span = _span(left.remaining_years_low, left.remaining_years_high)
        sentences.append(
            f"After its check at {number(left.checked_years)} years, "
            f"{number(left.remaining_years)} years remain ({span})."
        )
    if (generic := life.generic) and generic.generic_life_years_low is not None:
        span = _span(generic.generic_life_years_low, generic.generic_life_years_high)
        sentences.append(f"This cell has no band; that of {generic.generic_cell} is {span}.")
    sentences += [*_on_changes(life), *_on_qualification(life), *_on_heat(life)]
    return " ".join(sentences)


def headline(life: Lifetime) -> Headline:
    until = f"To {percent(life.end_of_life_soh)} of its capacity"
    if (left := life.remaining) and left.remaining_years is not None:
        span = _span(left.remaining_years_low, left.remaining_years_high)
        return Headline(number(left.remaining_years, 2), "more years", f"Likely {span}", until)
    span = ""
    if life.life_years_low is not None:
        span = f"Likely {_span(life.life_years_low, life.life_years_high)}"
    elif (generic := life.generic) and generic.generic_life_years_low is not None:
        span = _span(generic.generic_life_years_low, generic.generic_life_years_high)
        span = f"{generic.generic_cell.removeprefix('generic-').upper()} cells in general: {span}"
    if life.life_years is None:
        return Headline(f"Over {number(life.fade['years'].iloc[-1])}", "years", span, until)
    if life.qualified and (years := life.qualified.qualified_years) is not None:
        lasting = f"qualifies for {number(years, 2)} years" if years else "it never qualifies"
        until += f"; {lasting}"
    return Headline(number(life.life_years, 2), "years", span, until)


def details(life: Lifetime) -> Iterator[Detail]:
    headings = dict(HEADINGS)
    if any(isinstance(one, Duty) and one.kind == "site" for one in life.lineage()):
        del headings["unserved_share"]  # a site's rest goes to the grid, which is no failure
    yield Detail("years", "Year by year", life.years, headings, SHARES, ("revenue",))


def _on_changes(life: Lifetime) -> Iterator[str]:
    if life.phases is not None:
        for years, soh in life.phases[["until_years", "soh"]].to_numpy()[:-1]:
            yield f"Its duty changes at {number(years)} years, with {percent(soh)} left."


def _on_qualification(life: Lifetime) -> Iterator[str]:
    if life.qualified is None:
        return
    years, low_years = life.qualified.qualified_years, life.qualified.qualified_years_low
    if years is None and life.life_years is not None:
        yield "It qualifies for its service all that time."
        if low_years is not None:
            yield f"But one battery in ten fails the rule within {number(low_years, 2)} years."
    elif years and life.life_years and math.isclose(years, life.life_years):
        yield "Its qualification for its service ends then too."
    elif years:
        span = f" ({_span(low_years, life.qualified.qualified_years_high)})" if low_years else ""
        yield f"It qualifies for its service for {number(years)} years{span}."


def _on_heat(life: Lifetime) -> Iterator[str]:
    if warmth := life.warmth:
        yield (
            f"With their own heat the cells average {warmth.mean_temperature_c:.1f} °C at first, "
            f"and {warmth.end_mean_temperature_c:.1f} °C at the end."
        )


def _span(low_years: float | None, high_years: float | None) -> str:
    low = number(low_years or 0, 2)
    return (
        f"{low} years or more" if high_years is None else f"{low} to {number(high_years, 2)} years"
    )


def _life(life: Lifetime) -> str:
    end = dict(zip(life.fade.columns, life.fade.to_numpy()[-1], strict=True))
    if life.life_years is None:
        return (
            f"With {life.cell} cells, life does not end within {number(end['years'])} years: "
            f"{percent(end['soh'])} of the capacity is then left."
        )
    cycling = end["cycling_loss"] / (end["cycling_loss"] + end["calendar_loss"])
    cause = "Cycling" if cycling > 0.5 else "Time, whether in use or at rest,"
    return (
        f"With {life.cell} cells it lasts {number(life.life_years)} years, or "
        f"{number(end['efc'])} full cycles, to {percent(end['soh'])} of its capacity. "
        f"{cause} causes {percent(max(cycling, 1 - cycling))} of the wear."
    )


REPORT = StageReport[Lifetime](
    title="Lifetimes",
    question="How long the batteries last",
    answer=answer,
    headline=headline,
    noun="Lifetime",
    measure=Measure(
        lambda life: life.life_years,
        "life",
        "years",
        "past the horizon",
        none_is_endless=True,
        best="most",
        ends=lambda life: (life.life_years_low, life.life_years_high),
    ),
    columns=(
        "life_years",
        "life_cycles",
        "life_efc",
        "calendar_loss",
        "cycling_loss",
        "extrapolated",
    ),
    details=details,
    sources=lambda life: [life.cell_spec["source"]],
)
