"""Constants and array types that several stages share."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Rows = NDArray[np.void]
"""With named fields."""
Times = Ints | range
"""In microseconds. Even times are a range, and seldom need to be made one by one."""

KW_PER_MW = 1000.0
HOUR_S = 3_600.0
DAY_S = 86_400.0
SECOND_US = 1_000_000
HOUR_US = 3_600 * SECOND_US
DAY_US = 24 * HOUR_US
FIRST_US, LAST_US = -719_162 * DAY_US, 2_932_896 * DAY_US  # the years 1 and 9999
YEAR_DAYS = 365.0
MONTH_DAYS = YEAR_DAYS / 12
ZERO_CELSIUS_K = 273.15
ROOM_TEMPERATURE_K = 298.15
GAS_CONSTANT_J_MOL_K = 8.3144598

# Depth is rounded before it meets an edge, so that 0.95 - 0.05 is a depth of 0.9.
DEPTH_DECIMALS = 9
SHALLOW_DEPTH = 0.01


def each_of(times_us: Times) -> Ints:
    if isinstance(times_us, range):
        return np.arange(times_us.start, times_us.stop, times_us.step, dtype=np.int64)
    return times_us
