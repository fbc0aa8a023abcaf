"""What a joint fit, and a lifetime of its cell, have to say."""

from cellspan.cells.findings import share_of_loss
from cellspan.findings import LARGE, SLIGHT, SMALL, WHOLE, caveat, effect, note
from cellspan.wording import counted, listed, number, percent


@effect(lambda share: LARGE * share)
@caveat
def shallower_than_any_test(share: float, shallowest: float) -> str:
    return (
        f"{percent(share)} of the throughput is in cycles shallower than any test, so their wear "
        f"is extrapolated. No test was under {percent(shallowest)} deep, and the band has not been "
        "checked there."
    )


@effect(SMALL)
@caveat
def stresses_not_shown(stresses: list[str], chemistry: str) -> str:
    return (
        f"The cell's data does not show the effect of {listed(stresses, 'or')}. There the prior "
        f"for {chemistry.upper()} cells carries the fit, and the band is wider for it."
    )


@effect(lambda stated_soh, fitted_soh: share_of_loss(stated_soh, fitted_soh))
@caveat
def sheet_point_missed(place: int, stated_soh: float, fitted_soh: float, has_tests: bool) -> str:
    cause = "The tests say otherwise" if has_tests else "No curve passes through all the points"
    return (
        f"The fit misses the data sheet most at point {place}, with SOH {percent(fitted_soh, 3)} "
        f"for {percent(stated_soh, 3)}. {cause}."
    )


@effect(WHOLE)
@caveat
def far_from_the_prior(sigmas: float, chemistry: str) -> str:
    return (
        f"The data sheet is unlike any {chemistry.upper()} cell that was measured: it lies "
        f"{number(sigmas, 2)} standard deviations from them. It is taken at its word, so check its "
        "figures and its chemistry."
    )


@note
def sheet_is_trusted() -> str:
    return "The curve passes through the data sheet, which no measurement has checked."


@note
def spent_check_ups_left_out(count: int, least_soh: float) -> str:
    return (
        f"Below SOH {percent(least_soh)} the model is not fitted: {counted(count, 'check-up')} "
        "left out."
    )


@note
def resistance_fitted(per_loss: float, rmse: float) -> str:
    return (
        f"Resistance grows {number(per_loss, 2)} times as fast as capacity fades. That line misses "
        f"the measured resistance by {percent(rmse)}."
    )


@effect(SLIGHT)
@caveat
def resistance_of_storage_only() -> str:
    return "Resistance was measured in storage only, and is taken to follow cycling loss alike."


@effect(lambda inside_share: 0.8 - inside_share)
@caveat
def band_misses_tests(inside_share: float) -> str:
    return (
        f"Only {percent(inside_share)} of the held-back check-ups lie inside the band, where 80 % "
        "should. The cells may meet knees, or differ in a way that the model does not know."
    )
