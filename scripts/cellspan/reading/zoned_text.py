"""Time stamps with a zone as text, where Arrow has no database of zones, as on some Windows."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc


def zoned_text(stamps: pa.Array) -> pa.Array:
    """As Arrow writes them: `2025-06-03 13:45:00+0200`."""
    utc = stamps.cast(pa.timestamp(stamps.type.unit))
    local = pa.array(stamps.to_pandas().dt.tz_localize(None), utc.type)
    ahead = pc.subtract(local, utc).fill_null(0).to_numpy() // np.timedelta64(1, "m")
    offsets_min, which = np.unique(ahead, return_inverse=True)
    endings = ["Z" if stamps.type.tz == "UTC" else _offset(minutes) for minutes in offsets_min]
    ending = pa.array(endings, pa.string()).take(which)
    return pc.binary_join_element_wise(local.cast(pa.string()), ending, "")


def _offset(minutes: int) -> str:
    return f"{'-' if minutes < 0 else '+'}{abs(minutes) // 60:02}{abs(minutes) % 60:02}"
