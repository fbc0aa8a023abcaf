"""Fits, for a notebook or a script."""

import os
from collections.abc import Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any, Literal

import pandas as pd

from cellspan.cells import constant_stress
from cellspan.cells.choice import CellChoice, suggest_cell
from cellspan.cells.law import load_cell
from cellspan.cells.result import FittedCell
from cellspan.cells.stage import STAGE
from cellspan.errors import InputError
from cellspan.run.single import Tables, computed_by, run_entry
from cellspan.study.messages import parse

__all__ = ["FittedCell", "fit_cell", "predict_tests"]


@computed_by(partial(run_entry, STAGE))
def fit_cell(
    path: Tables | None = None,
    *,
    model: Literal["joint", "zhao", "muenzel", "liu", "storage"],
    chemistry: Literal["lfp", "nmc", "nca"] | None = None,
    data_sheet: Mapping[str, float] | Sequence[Mapping[str, float]] | pd.DataFrame | None = None,
    form: str | None = None,
    columns: Mapping[str, str] = {},
    conditions: Mapping[str, float] = {},
    fixed: Mapping[str, float] = {},
    end_of_life_soh: float = 0.8,
    where: Mapping[str, str | Sequence[str]] = {},
    member: str | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    separator: Literal[",", ";", "|", "tab", "space"] | None = None,
    skip_lines: int | None = None,
    decimal: Literal["point", "comma"] | None = None,
) -> FittedCell:
    """Fit an ageing law to tests or a data sheet. The result serves as a lifetime's `cell`.

    Parameters
    ----------
    path
        A file, a glob, a URL or a list of them; or a DataFrame.
    model
        joint: storage and cycle tests together, or a data sheet, with a band.
        zhao: SOH against cycles, by depth. muenzel: cycle life against depth and mean SOC.
        liu: SOH against cycles, by temperature. storage: SOH against time, by temperature and SOC.
    chemistry
        Required for joint. It chooses the prior, which carries what the data does not show.
    data_sheet
        For joint: one point or a list. Each has `soh` and `cycles` or `efc`, with the test's
        `depth`, `temperature_c`, rates and `days`; or for storage, `years` and `soc`.
    form
        Of the model's curve. Default: the sound form that best predicts held-back tests.
    columns
        Headers that are not recognised, by quantity, as in `{"soh": "Retention"}`.
    conditions
        What all tests had in common: `temperature_c` [°C], `soc`, `depth` and `mean_soc` [0 to 1],
        `charge_c` and `discharge_c` [1/h].
    fixed
        Coefficients that are given instead of fitted: `activation_j_mol`, `exponent`, `soc_slope`.
    end_of_life_soh
        For muenzel: the SOH at which the table's lives ended [0 to 1].
    where, member, sheet, encoding, separator, skip_lines, decimal
        As for `read_record`.
    """


def predict_tests(
    cell: str | FittedCell | Mapping[str, Any], tests: pd.DataFrame | str | os.PathLike[str]
) -> pd.DataFrame:
    """What a cell predicts for each row of a table of tests, whose own `soh` is not read.

    Parameters
    ----------
    cell
        A cell's name, what `fit_cell` returned, or `{"model": ..., <coefficient>: ...}`.
    tests
        A DataFrame or a CSV file with `days`, `efc` [new capacities], `temperature_c` [°C],
        `soc_mean` and `depth` [0 to 1], and `charge_c` and `discharge_c` [1/h]. Each row is a test
        under constant conditions. One in storage has 0 for `efc`, `depth` and both rates.

    Returns
    -------
    DataFrame
        `soh`, `soh_low` and `soh_high`, with the index of `tests`. Four check-ups in five lie
        between the last two, which are blank for a cell that has no band.
    """
    keys = dict(cell) if isinstance(cell, Mapping) else {"model": cell}
    model = keys.get("model")
    fitted = model if isinstance(model, FittedCell) else None
    choice = parse(CellChoice, keys | {"model": "the fitted cell"} if fitted else keys)
    if not fitted and not choice.is_installed:
        raise InputError(f"cell: {choice.model!r} is no cell. {suggest_cell(choice.model, [])}")
    if not isinstance(tests, pd.DataFrame):
        try:
            tests = pd.read_csv(Path(tests))
        except (OSError, TypeError, ValueError) as error:
            raise InputError(f"tests: {error}. Give a DataFrame, or a CSV file's path.") from None
    return constant_stress.predict_tests(load_cell(choice, fitted), tests)
