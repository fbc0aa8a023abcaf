"""The text of the detail tables, against pandas' own."""

import numpy as np
import pandas as pd

from cellspan.report.csv_text import csv_text, fields_of


def test_every_kind_of_value_is_written_as_pandas_would():
    rng, rows = np.random.default_rng(0), 1200
    edges = [0.0, -0.0, 1.0, -3.0, 1e-4, 9.9e-5, 1e9, 1e10 + 0.5, 1e16, np.nan, np.inf, -np.inf]
    texts = ["plain", "a, b", 'a "b"', "two\nlines", "", None, " é ", 3, 0.5, True]
    table = pd.DataFrame(
        {
            "any size": rng.normal(size=rows) * 10.0 ** rng.integers(-20, 20, rows),
            "edges": np.resize(edges, rows),
            "single": rng.normal(size=rows).astype(np.float32),
            "count": rng.integers(-5, 5, rows),
            "flag": rng.random(rows) < 0.5,
            'mixed, "odd"': pd.Series(texts * (rows // len(texts)), dtype=object),
            "day": pd.date_range("2024-01-01", periods=rows),
            "time": pd.date_range("2024-01-01", periods=rows, freq="15min", tz="UTC"),
        }
    )
    for part in (table, table[:0]):
        ours = csv_text(list(part), [fields_of(column) for _, column in part.items()])
        assert ours == part.to_csv(index=False, lineterminator="\n")
