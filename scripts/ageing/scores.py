"""The joint model and its band on data that it has not seen. Each condition weighs the same."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from ageing import pooling, sets
from cellspan.cells.constant_stress import stress_of_test
from cellspan.cells.definition import CellDefinition
from cellspan.cells.joint.check_ups import STRESSES, Histories, predict
from cellspan.cells.joint.curve import Estimate
from cellspan.cells.joint.regression import regress_with_corrections
from cellspan.cells.joint.settings import SheetPoint
from cellspan.cells.joint.sheet import fit_sheet
from cellspan.cells.models.joint import JointParameters, Model
from cellspan.lifetimes.band import Prospects
from cellspan.lifetimes.checks import CapacityCheck
from cellspan.units import YEAR_DAYS

LEAST_LOSS_FOR_A_LIFE = 0.1
LABORATORY_ERROR_SOH = 0.005
# A data sheet's usual test, and how far off it counts as one step.
_USUAL_TEST = {
    "temperature_c": (25, 10),
    "depth": (1, 0.3),
    "mean_soc": (0.5, 0.3),
    "charge_c": (0.5, 0.5),
}


class Score(NamedTuple):
    rmse_soh: float
    inside_share: float
    width_soh: float
    life_factor: float = np.nan


def score(measured: pd.DataFrame, predicted: pd.DataFrame, margin_soh: float = 0.0) -> Score:
    soh, low, high = measured["soh"], predicted["soh_low"], predicted["soh_high"]
    rows = {
        "square": (predicted["soh"] - soh) ** 2,
        "inside": soh.between(low - margin_soh, high + margin_soh),
        "width": high - low,
    }
    square, inside, width = pd.DataFrame(rows).groupby(measured["condition"]).mean().mean()
    return Score(float(np.sqrt(square)), inside, width)


def conditions_left_out(check_ups: pd.DataFrame, prior: Estimate) -> Score:
    predicted, log_factors = [], []
    for _, held in check_ups.groupby("condition"):
        estimate = regress_with_corrections(check_ups.drop(index=held.index), prior)
        predicted.append(predict(estimate, held))
        lasts = held.loc[held.groupby("cell")["days"].idxmax()]
        spent = lasts[lasts["soh"] <= 1 - LEAST_LOSS_FOR_A_LIFE]
        if len(spent):
            log_factors.append(np.abs(np.log(_life_ratios(estimate, spent))).mean())
    life_factor = float(np.exp(np.median(log_factors))) if log_factors else np.nan
    return score(check_ups, pd.concat(predicted).sort_index())._replace(life_factor=life_factor)


def _life_ratios(estimate: Estimate, check_ups: pd.DataFrame) -> list[float]:
    """The age at which the curve reaches each check-up's SOH, over that check-up's own."""
    ratios, found = np.geomspace(0.02, 50, 200), []
    for row in check_ups.index:
        along = check_ups.loc[[row] * len(ratios)]
        along = along.assign(days=along["days"] * ratios, efc=along["efc"] * ratios)
        loss = Histories(along).course(estimate.mean, estimate.corrections).loss
        found.append(float(np.interp(1 - check_ups["soh"][row], loss, ratios)))
    return found


def first_third(check_ups: pd.DataFrame, prior: Estimate) -> Score:
    early, later = _split(check_ups)
    return score(later, predict(regress_with_corrections(early, prior), later))


def first_third_with_own_checks(check_ups: pd.DataFrame, prior: Estimate) -> Score:
    """Each cell's own early check-ups are also its capacity checks."""
    early, later = _split(check_ups)
    parameters = JointParameters.of(regress_with_corrections(early, prior))
    named = dict.fromkeys(("model", "title", "source", "units"), "")
    cell = Model(CellDefinition.holding(parameters, tested={}, **named))
    predicted = []
    for name, own in later.groupby("cell"):
        last = own.iloc[-1]
        stress = stress_of_test(**last[list(STRESSES)], efc_per_day=last["efc"] / last["days"])
        checks = [
            CapacityCheck(years=row.days / YEAR_DAYS, soh=row.soh, uncertainty=LABORATORY_ERROR_SOH)
            for row in early[early["cell"] == name].itertuples()
        ]
        prospects, years = Prospects(cell, {1.0: stress}, checks), own["days"] / YEAR_DAYS
        edges = prospects.central(), *prospects.band()
        columns = dict(zip(("soh", "soh_low", "soh_high"), edges, strict=True))
        predicted.append(
            pd.DataFrame({key: edge.soh_at(years) for key, edge in columns.items()}, own.index)
        )
    return score(later, pd.concat(predicted).sort_index())


def _split(check_ups: pd.DataFrame) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The first third of each cell's time on test, and the rest."""
    is_early = check_ups["days"] <= check_ups.groupby("cell")["days"].transform("max") / 3
    return check_ups[is_early], check_ups[~is_early]


def given_one_point(check_ups: pd.DataFrame, prior: Estimate) -> Score:
    """The point is the last check-up of the test that is most like a data sheet's."""
    lasts = check_ups.groupby("condition").tail(1)
    lasts = lasts[lasts["efc"] > 0] if lasts["efc"].any() else lasts
    distance = pd.DataFrame(
        {key: (lasts[key] - usual) / step for key, (usual, step) in _USUAL_TEST.items()}
    )
    row = lasts.loc[(distance**2).sum(axis=1).idxmin()]
    if row["efc"]:
        keys = ["soh", "efc", "days", "depth", "mean_soc", "charge_c", "discharge_c"]
        point = row[keys].to_dict()
    else:
        point = {"soh": row["soh"], "years": row["days"] / YEAR_DAYS, "soc": row["mean_soc"]}
    estimate = fit_sheet([SheetPoint(**point, temperature_c=row["temperature_c"])], prior)
    others = check_ups[check_ups["condition"] != row["condition"]]
    return score(others, predict(estimate, others))


def homes_left_out() -> pd.DataFrame:
    """Each home battery, by the generic cell that is made without it."""
    homes = sets.home_batteries()
    parts = [
        predict(pooling.generic(family, homes.drop(index=held.index)), held, with_noise=False)
        for (family, _), held in homes.groupby(["family", "cell"])
    ]
    return pd.concat(parts).sort_index()
