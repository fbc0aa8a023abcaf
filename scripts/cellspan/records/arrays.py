"""What `record_from_arrays` is given, as plain arrays in our units."""

import reprlib
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from cellspan.errors import InputError
from cellspan.reading.names import UNITS, unit_named
from cellspan.records import frames
from cellspan.records.frames import Table
from cellspan.records.prices import PER_MWH
from cellspan.units import HOUR_S, ZERO_CELSIUS_K, Floats

SAME_STEP = 0.01
# Into our unit: what to divide by, and what to add then.
_SCALES = {
    "mHz": (1000, 0),
    "percent": (100, 0),
    "W": (1000, 0),
    "MW": (1e-3, 0),
    "K": (1, -ZERO_CELSIUS_K),
    "F": (1.8, -32 / 1.8),
} | {unit: (1 / per_mwh, 0) for unit, per_mwh in PER_MWH.items()}


def check_seconds(key: str, seconds: Any) -> None:
    if seconds is not None and (isinstance(seconds, bool) or not isinstance(seconds, Real)):
        raise InputError(f"{key} is {reprlib.repr(seconds)}. Give seconds, or a Timedelta.")


def unpacked(kind: str, values: Any) -> tuple[Any, pd.Index | None]:
    """The values without pandas' labels, and the times among those, if they have any."""
    if isinstance(values, Table):
        return [_numbers(one) for one in frames.columns_for(kind, values)], frames.times_of(values)
    if not isinstance(values, list | tuple) or len(values) != 2:
        return values, None
    series = [one for one in values if isinstance(one, pd.Series)]
    timed = [one for one in series if frames.times_of(one) is not None]
    if len(timed) == 2 and not timed[0].index.equals(timed[1].index):
        raise InputError(
            "values: load and generation have different times. Align them, or give each to "
            "read_record under `load` and `generation`, as its `path`."
        )
    columns = [_numbers(one) if isinstance(one, pd.Series) else one for one in values]
    return columns, frames.times_of(timed[0]) if timed else None


def check_step(times: pd.Index, step_s: float) -> None:
    """Against the values' own times."""
    if not isinstance(times, pd.DatetimeIndex | pd.TimedeltaIndex) or len(times) < 2:
        return
    own_s = (times[1:] - times[:-1]).median().total_seconds()
    if abs(own_s - step_s) > SAME_STEP * abs(own_s):
        raise InputError(
            f"step_s is {step_s:g}, but the values' own times are {own_s:g} s apart. Remove it or, "
            "to pass over those times, give the values as an array."
        )


def unit_of(kind: str, unit: Any) -> str:
    known = [one for one in UNITS[kind] if one not in ("per-MW-block", "per-MW")]
    if (named := unit_named(str(unit))) not in known:
        raise InputError(f"unit: {unit!r} is no unit of {kind}. Choose from: {', '.join(known)}.")
    return str(named)


def in_our_unit(columns: Floats, unit: str, step_s: float) -> Floats:
    """An energy is that of one step."""
    if unit in ("Wh", "kWh", "MWh"):
        columns, unit = columns * HOUR_S / step_s, unit.removesuffix("h")
    divisor, offset = _SCALES.get(unit, (1, 0))
    if unit == "mHz" and np.nanmedian(np.abs(columns)) < 5_000:
        raise InputError(
            "values: are deviations from the nominal frequency. Add 50,000 or 60,000 mHz to them, "
            "or give them to read_record."
        )
    return columns / divisor + offset


def _numbers(column: pd.Series) -> Any:
    """pandas' own mark of a missing value is no number to NumPy."""
    return column.to_numpy(na_value=np.nan) if column.hasnans else column.to_numpy()
