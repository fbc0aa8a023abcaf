"""Small tables of floats, made quickly: a sweep makes thousands."""

from collections.abc import Mapping
from functools import lru_cache

import numpy as np
import pandas as pd

from cellspan.units import Floats


def frame_of(columns: Mapping[str, Floats]) -> pd.DataFrame:
    """As `pd.DataFrame(columns)`, which spends most of its time on the names."""
    values = np.array(list(columns.values()), dtype=float)
    return pd.DataFrame(values.T, columns=_names(tuple(columns)).view(), copy=False)


@lru_cache
def _names(names: tuple[str, ...]) -> pd.Index:
    return pd.Index(names)
