"""A joint cell, from tests, a data sheet or both."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from cellspan.cells import findings as table_findings
from cellspan.cells.compare import refuse_no_fade, rmse
from cellspan.cells.definition import CellDefinition, TestedRange
from cellspan.cells.joint import findings
from cellspan.cells.joint.check_ups import STRESSES, Histories, predict
from cellspan.cells.joint.curve import Estimate, stretch
from cellspan.cells.joint.factors import COEFFICIENTS
from cellspan.cells.joint.regression import regress_with_corrections
from cellspan.cells.joint.sheet import as_check_ups, fit_sheet
from cellspan.cells.joint.table import read_check_ups
from cellspan.cells.joint.tested import stresses_not_shown, tested_range
from cellspan.cells.models.joint import UNITS, JointParameters
from cellspan.cells.result import FittedCell
from cellspan.cells.settings import CellSettings
from cellspan.findings import Finding
from cellspan.study.messages import parse
from cellspan.study.yaml_file import read_yaml

LEAST_SOH = 0.7
FOLDS = 8
CONDITIONS_DRAWN = 6
MISSED_SHARE_OF_LOSS = 0.025
"""About 5 % in life."""
FAR_SIGMAS = 3
LEAST_INSIDE_SHARE, CONDITIONS_TO_JUDGE = 0.6, 5
FEWEST_RESISTANCES = 4


def fit_joint(settings: CellSettings) -> FittedCell:
    pool = parse(CellDefinition, read_yaml(settings.prior_file))
    prior, chemistry = pool.parameters(JointParameters).estimate(), settings.chemistry or ""
    found: list[Finding] = []
    if settings.paths:
        tests = down_to_least_soh(read_check_ups(settings, found), found)
        refuse_no_fade(1 - tests["soh"][tests["days"] > 0].to_numpy())
        sheet = as_check_ups(settings.sheet_points, prior.mean)
        check_ups = pd.concat([tests, sheet], ignore_index=True)
        estimate = regress_with_corrections(check_ups, prior)
    else:
        estimate = fit_sheet(settings.sheet_points, prior)
        check_ups = sheet = as_check_ups(settings.sheet_points, estimate.mean)
        found += _on_trust(sheet, prior, chemistry)
    found += _on_sheet(sheet, estimate, has_tests=bool(settings.paths))
    resistance_per_loss, of_cell = fit_resistance(check_ups, found)
    if unseen := stresses_not_shown(check_ups):
        of_cell.append(findings.stresses_not_shown(unseen, chemistry))

    aged = check_ups[check_ups["days"] > 0]
    points = _points(aged, estimate, held_back(aged, prior, estimate) if settings.paths else None)
    inside_share = _inside_share(points)
    if settings.paths and inside_share is None:
        found.append(table_findings.fit_is_unchecked())
    can_judge = aged["condition"].nunique() >= CONDITIONS_TO_JUDGE
    if can_judge and inside_share is not None and inside_share < LEAST_INSIDE_SHARE:
        of_cell.append(findings.band_misses_tests(inside_share))

    definition = CellDefinition.holding(
        JointParameters.of(estimate, resistance_per_loss),
        model="joint",
        title="Fitted cell",
        chemistry=chemistry,
        source=_source(settings),
        units=UNITS,
        limits=pool.limits,
        tested=_together(tested_range(check_ups), pool.tested),
        caveats=[finding.text for finding in of_cell],
    )
    error, spread = rmse(points["fitted"] - points["measured"]), points["measured"].var(ddof=0)
    return FittedCell(
        model="joint",
        form="two-powers",
        point_count=len(points),
        r2=float(1 - error**2 / (spread or 1)),
        rmse=error,
        held_back_rmse=None if inside_share is None else rmse(points["held_back"] - aged["soh"]),
        held_back_inside_share=inside_share,
        points=points.reset_index(drop=True),
        coefficients=_coefficients(estimate, prior),
        curves=_curves(aged, estimate),
        spec=definition.given(),
        x_label="Days on test",
        y_label="SOH",
        findings=[*dict.fromkeys(found), *of_cell],
    )


def down_to_least_soh(check_ups: pd.DataFrame, found: list[Finding]) -> pd.DataFrame:
    """Past a knee, two powers are no model. A cell's only aged check-up is kept all the same."""
    aged_days = check_ups["days"].where(check_ups["days"] > 0)
    first_days = aged_days.groupby([check_ups["condition"], check_ups["cell"]]).transform("min")
    is_kept = (check_ups["soh"] >= LEAST_SOH) | (aged_days == first_days)
    if not is_kept.all():
        found.append(findings.spent_check_ups_left_out(int((~is_kept).sum()), LEAST_SOH))
    return check_ups[is_kept]


def held_back(aged: pd.DataFrame, prior: Estimate, whole: Estimate) -> pd.DataFrame | None:
    """Each condition, predicted from the others, with the spreads of the whole fit."""
    folds = pd.factorize(aged["condition"], sort=True)[0] % FOLDS
    if not folds.any():
        return None
    parts = []
    for fold in np.unique(folds):
        others = regress_with_corrections(aged[folds != fold], prior, spreads=whole.spreads)
        parts.append(predict(others, aged[folds == fold]))
    return pd.concat(parts).loc[aged.index]


def fit_resistance(
    check_ups: pd.DataFrame, found: list[Finding]
) -> tuple[float | None, list[Finding]]:
    """β in resistance = 1 + β · loss, and what a lifetime must say of it."""
    if "resistance" not in check_ups:
        return None, []
    measured = check_ups[check_ups["resistance"].notna() & (check_ups["soh"] < 1)]
    if len(measured) < FEWEST_RESISTANCES:
        return None, []
    loss = 1 - measured["soh"]
    per_loss = max(float(loss @ (measured["resistance"] - 1) / (loss @ loss)), 0.0)
    error = rmse((1 + per_loss * loss) / measured["resistance"] - 1)
    found.append(findings.resistance_fitted(per_loss, error))
    return per_loss, [] if measured["efc"].any() else [findings.resistance_of_storage_only()]


def _on_trust(sheet: pd.DataFrame, prior: Estimate, chemistry: str) -> Iterator[Finding]:
    yield findings.sheet_is_trusted()
    expected = Histories(sheet).course(prior.mean)
    misses = stretch(1 - sheet["soh"].to_numpy()) - expected.stretched
    sigmas = np.abs(misses / np.sqrt(expected.variance(prior) + prior.spreads.noise**2)).max()
    if sigmas > FAR_SIGMAS:
        yield findings.far_from_the_prior(sigmas, chemistry)


def _on_sheet(sheet: pd.DataFrame, estimate: Estimate, *, has_tests: bool) -> Iterator[Finding]:
    if sheet.empty:
        return
    stated, fitted = sheet["soh"].to_numpy(), predict(estimate, sheet)["soh"].to_numpy()
    misses = np.abs(fitted - stated) / np.maximum(MISSED_SHARE_OF_LOSS * (1 - stated), 0.005)
    if misses[worst := int(misses.argmax())] > 1:
        yield findings.sheet_point_missed(worst + 1, stated[worst], fitted[worst], has_tests)


def _points(aged: pd.DataFrame, estimate: Estimate, unseen: pd.DataFrame | None) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "series": aged["condition"],
            "x": aged["days"],
            "measured": aged["soh"],
            "fitted": predict(estimate, aged)["soh"],
            "held_back": np.nan if unseen is None else unseen["soh"],
            "curve": np.where(aged["efc"] > 0, "cycling", "storage"),
            "held_back_low": np.nan if unseen is None else unseen["soh_low"],
            "held_back_high": np.nan if unseen is None else unseen["soh_high"],
        }
    )


def _inside_share(points: pd.DataFrame) -> float | None:
    """Each condition counts the same."""
    if points["held_back"].isna().all():
        return None
    is_inside = points["measured"].between(points["held_back_low"], points["held_back_high"])
    return float(is_inside.groupby(points["series"]).mean().mean())


def _coefficients(estimate: Estimate, prior: Estimate) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "curve": "joint",
            "coefficient": COEFFICIENTS,
            "value": estimate.mean,
            "sd": np.sqrt(np.diag(estimate.covariance)),
            "prior_value": prior.mean,
            "prior_sd": np.sqrt(np.diag(prior.covariance)),
        }
    )


def _curves(aged: pd.DataFrame, estimate: Estimate) -> pd.DataFrame:
    """The fit and its band along a few conditions, from the mildest to the harshest."""
    lasts = aged.loc[aged.groupby("condition")["days"].idxmax()]
    by_pace = lasts.iloc[np.argsort(((1 - lasts["soh"]) / np.sqrt(lasts["days"])).to_numpy())]
    places = np.unique(np.linspace(0, len(lasts) - 1, CONDITIONS_DRAWN).round().astype(int))
    shares = np.linspace(0, 1, 41) ** 2
    parts = []
    for _, last in by_pace.iloc[places].iterrows():
        ages = {"days": last["days"] * shares, "efc": last["efc"] * shares}
        along = pd.DataFrame({"series": last["condition"], **ages, **last[list(STRESSES)]})
        parts.append(along[["series", "days", "efc"]].join(predict(estimate, along)))
    return pd.concat(parts, ignore_index=True)


def _together(own: TestedRange, pooled: TestedRange) -> TestedRange:
    """The prior stands for its own tests, and the band allows for the step from those to ours."""
    spans: dict[str, object] = {"years": max(own.years or 0, pooled.years or 0)}
    for name, span in pooled:
        if isinstance(span, tuple):
            ends = *span, *(getattr(own, name) or ())
            spans[name] = min(ends), max(ends)
    return parse(TestedRange, spans)


def _source(settings: CellSettings) -> str:
    data = [Path(path).name for path in settings.paths[:3]]
    if settings.sheet_points:
        data.append("a data sheet")
    return f"cellspan's joint model, fitted to {', '.join(data)}."
