"""Long tables as the text that pandas would write, but several times as fast."""

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from cellspan.units import Floats

_TEXT = pa.large_string()
_PLAIN_SIZES = (1e-4, 1e9)
"""Between these, neither Arrow nor Python writes an exponent."""


def fields_of(column: pd.Series) -> pa.Array:
    """Each value as a field of a CSV file. A missing one is empty."""
    if column.dtype == np.float64:
        return _numbers(column.to_numpy()).fill_null("")
    texts = pa.array(column.astype(str).to_numpy(object), _TEXT, from_pandas=True).fill_null("")
    quoted = _joined(_text('"'), pc.replace_substring(texts, '"', '""'), _text('"'))
    return pc.if_else(pc.match_substring_regex(texts, '[",\r\n]'), quoted, texts)


def csv_text(names: list[str], columns: list[pa.Array]) -> str:
    heading = ",".join(fields_of(pd.Series(names)).to_pylist())
    lines = _joined(*columns, between=",").to_pylist()
    return "\n".join([heading, *lines, ""])


def _numbers(values: Floats) -> pa.Array:
    texts = pa.array(values, from_pandas=True).cast(_TEXT)
    sizes = np.abs(values)
    is_extreme = (sizes > 0) & ((sizes < _PLAIN_SIZES[0]) | (sizes > _PLAIN_SIZES[1]))
    differs = is_extreme | (values == np.floor(values))  # Arrow writes 1.0 as 1
    if not differs.any():
        return texts
    own = pa.array(map(repr, values[differs].tolist()), _TEXT)
    return pc.replace_with_mask(texts, pa.array(differs), own)


def _joined(*parts: pa.Array | pa.Scalar, between: str = "") -> pa.Array:
    return pc.binary_join_element_wise(*parts, _text(between))


def _text(text: str) -> pa.Scalar:
    return pa.scalar(text, _TEXT)
