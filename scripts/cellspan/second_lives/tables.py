"""The front, its three points and the alternatives, as rows."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from cellspan.second_lives.alternatives import Alternatives, price_to_match
from cellspan.second_lives.dispatch import year_with
from cellspan.second_lives.edge_cell import ENDS, End
from cellspan.second_lives.front import Front
from cellspan.second_lives.problem import Problem
from cellspan.second_lives.requirement import self_sufficiency
from cellspan.second_lives.simulate import Design

CURVE_POINTS = 41
ON_BOUND = 1e-4
BAND_COLUMNS = ("retire_soh", "first_life_years", "retired_kwh", "lcc", "tac", "pack_value")


def front_table(problem: Problem, front: Front, others: Alternatives) -> pd.DataFrame:
    names = [
        " ".join(name for name, index in front.named.items() if index == row)
        for row in range(len(front.designs))
    ]
    rows = [_row(problem, design, others) for design in front.designs]
    return pd.DataFrame([{"point": name, **row} for name, row in zip(names, rows, strict=True)])


def points_table(front: Front, whole: pd.DataFrame) -> pd.DataFrame:
    points = whole.iloc[list(front.named.values())].reset_index(drop=True)
    return points.assign(point=list(front.named))


def beside(points: pd.DataFrame, at_ends: Mapping[End, pd.DataFrame]) -> pd.DataFrame:
    """With the main figures of the same points at each end of the band, or blanks."""
    return points.assign(
        **{
            f"{column}_{end}": at_ends[end][column] if end in at_ends else np.nan
            for column in BAND_COLUMNS
            for end in ENDS
        }
    )


def stacked(at_ends: Mapping[End, pd.DataFrame]) -> pd.DataFrame | None:
    """One table, whose `life` says which end each row is of."""
    if not at_ends:
        return None
    return pd.concat(dict(at_ends), names=["life"]).reset_index("life").reset_index(drop=True)


def soh_table(problem: Problem, front: Front) -> pd.DataFrame:
    """SOH against age over both lives. The moment of retirement is in each."""
    history, share, parts = problem.first_life, np.linspace(0, 1, CURVE_POINTS), []
    for point, index in front.named.items():
        design = front.designs[index]
        first, second = design.figure("first_life_years") * share**2, design.fade.years * share
        lives = {
            "first": (first, np.interp(first, history.years, history.soh)),
            "second": (first[-1] + second, design.fade.soh(second)),
        }
        for life, (years, soh) in lives.items():
            parts.append(pd.DataFrame({"point": point, "life": life, "years": years, "soh": soh}))
    return pd.concat(parts, ignore_index=True)


def trade_off_curve(problem: Problem, front: Front) -> pd.DataFrame:
    curves = soh_table(problem, front)
    return curves.loc[curves["point"] == "trade_off", ["years", "soh"]]


def alternatives_table(problem: Problem, front: Front, others: Alternatives) -> pd.DataFrame:
    none = others.no_store
    rows = [
        {
            "option": "no_store",
            "installed_kwh": 0.0,
            "tac": none.bill,
            "capital_cost_per_year": 0.0,
            "energy_cost_per_year": none.bill,
            "import_kwh_per_year": none.import_kwh,
            "end_self_sufficiency": self_sufficiency(problem.site, none.import_kwh),
            "end_peak_kw": none.peak_kw,
        }
    ]
    stores = {name: front.designs[index] for name, index in front.named.items()}
    for option, design in {"new_store": others.new_store, **stores}.items():
        if design:
            row = _row(problem, design, others)
            rows.append({**row, "option": option, "installed_kwh": row["retired_kwh"]})
    return pd.DataFrame(rows, columns=list(rows[0]))


def _row(problem: Problem, design: Design, others: Alternatives) -> dict[str, Any]:
    last_day = year_with(
        problem.site, problem.settings.store, design.figure("new_kwh") * design.figure("end_soh")
    )
    new_tac = others.new_store.figure("tac") if others.new_store else np.nan
    even_price = price_to_match(problem, design.figures, new_tac)[0]
    prices, pack_kwh = problem.settings.prices, problem.settings.first_life.pack_kwh or np.nan
    pack_value = even_price * pack_kwh * design.figure("retire_soh")
    return {
        **{column: design.figure(column) for column in design.figures},
        "end_import_kwh_per_year": last_day.import_kwh,
        "end_self_sufficiency": self_sufficiency(problem.site, last_day.import_kwh),
        "end_peak_kw": last_day.peak_kw,
        "price_to_match_new": even_price,
        "price_to_match_no_store": price_to_match(problem, design.figures, others.no_store.bill)[0],
        "packs": design.figure("new_kwh") / pack_kwh,
        "pack_value": pack_value,
        "pack_net_value": pack_value - prices.repurposing_share * prices.new_per_kwh * pack_kwh,
        "on_bound": " ".join(_bounds(problem, design)),
    }


def _bounds(problem: Problem, design: Design) -> list[str]:
    """The keys whose limit holds this design where it is."""
    room = {
        problem.earliest.key: problem.earliest.soh - design.figure("retire_soh"),
        problem.latest.key: design.figure("retire_soh") - problem.latest.soh,
        "store.end_of_life_soh": design.figure("end_soh") - problem.settings.store.end_of_life_soh,
        "store.max_kwh": 1 - design.figure("retired_kwh") / problem.max_kwh,
    }
    return [key for key, left in room.items() if left < ON_BOUND]
