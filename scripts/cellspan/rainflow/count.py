"""Cycles of a series that is in memory."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from cellspan.errors import InputError
from cellspan.rainflow.counter import Rainflow, Residue, peeled
from cellspan.relay import Stepwise, relay
from cellspan.units import Floats


def count_cycles(
    soc: ArrayLike, residue: Residue = "half", *, chunk_size: int = 262_144
) -> pd.DataFrame:
    """Rainflow cycles of any one-dimensional series, by the four-point rule of ASTM E1049.

    Parameters
    ----------
    soc
        The series, in any unit. Of a dated Series, `soc.index[cycles["start"]]` gives the times.
    residue
        What is still open at the end counts as "half" cycles, or is closed as it would be
        if the series were to "repeat". A cycle across that seam may start after its end.
    chunk_size
        Samples counted at a time. The result does not depend on it.

    Returns
    -------
    One row a cycle, in no set order: `depth`, `mean`, `count` (1 or 0.5), and the positions
    `start` and `end` of its two turning points. On a plateau, the position is its first.
    """
    if not isinstance(residue, str) or residue not in ("half", "repeat"):
        raise InputError(f"residue is {residue!r}. Give 'half' or 'repeat'.")
    if not isinstance(chunk_size, int | np.integer) or chunk_size < 1:
        raise InputError(f"chunk_size is {chunk_size!r}. Give a whole number, 1 or more.")
    values = _as_floats(soc)
    counter = Rainflow(expected_cycles=len(values) // 2 + 4)  # untouched pages cost nothing

    def counting(first: int) -> Stepwise[None]:
        chunk = peeled(values[first : first + chunk_size], first)
        yield
        counter.add(chunk)

    relay(map(counting, range(0, len(values), chunk_size)), min(chunk_size, len(values)))
    counter.close(residue)
    names = ("depth", "mean", "count", "start", "end")
    return pd.DataFrame(dict(zip(names, counter.take(), strict=True)), copy=False)


def _as_floats(soc: ArrayLike) -> Floats:
    if isinstance(soc, np.ma.MaskedArray):
        soc = np.ma.filled(soc.astype(float), np.nan)
    if isinstance(soc, pd.DataFrame) and soc.shape[1] == 1:
        soc = soc.iloc[:, 0]
    try:
        values = np.asarray(soc)
    except ValueError:
        raise InputError("The series has rows of several lengths. Give one column.") from None
    if values.ndim != 1:
        raise InputError(f"The series has shape {values.shape}. Give one column of numbers.")
    try:
        if values.dtype.kind in "cmM":
            raise TypeError(f"it holds {values.dtype}")
        return values.astype(np.float64, copy=False)
    except (TypeError, ValueError) as error:
        raise InputError(
            f"The series is not all real numbers: {error}. Convert it, and drop missing values."
        ) from error
