"""Pictures of a record."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from cellspan.records.dates import zone_in_words
from cellspan.records.record import Record
from cellspan.records.report import on_own_clock, quantity_of
from cellspan.report.chart import (
    BLUE,
    RED,
    SKY,
    Area,
    Axis,
    Dots,
    Line,
    Picture,
    StagePictures,
    days_of,
    stairs,
)
from cellspan.store.outcome import Outcome
from cellspan.units import Floats


def draw(record: Record, _later: list[Outcome]) -> Iterator[Picture]:
    words, unit, factor = quantity_of(record)
    values = Axis(f"{words} ({unit})")
    envelope, spread, gaps = record.envelope, record.distribution, record.gaps
    is_short = pd.Timestamp(record.end) - pd.Timestamp(record.start) < pd.Timedelta(days=2)
    time = Axis("Hours" if is_short else "Days")
    if record.dated:
        time = Axis(f"Time ({zone_in_words(record.timezone)})", scale="date")

    def places(times: pd.Series) -> Floats:
        days = days_of(on_own_clock(record, [record.start, *times]))
        return days[1:] if record.dated else (days[1:] - days[0]) * (24 if is_short else 1)

    at = places(envelope["time"])
    breaks = np.flatnonzero(np.diff(at) > 3 * np.median(np.diff(at, append=np.inf))) + 1
    at = np.insert(at, breaks, np.nan)
    low, mean, high = (
        np.insert(factor * envelope[column].to_numpy(), breaks, np.nan)
        for column in ("min", "mean", "max")
    )
    extremes = Area(at, low, high, SKY, "Lowest to highest", is_band=True)
    marks = (extremes, Line(at, mean, BLUE, "Mean", width=1))
    yield Picture("series", "The whole record", time, values, marks)

    edges = factor * np.append(spread["low"], spread["high"].iloc[-1])
    value, share = stairs(edges, 100 * spread["share"])
    shares = [Area(value, 0, share)]
    caption = "How its values are distributed"
    yield Picture("distribution", caption, values, Axis("Share of samples (%)"), shares)

    if gap_count := record.held_gaps + record.skipped_gaps:
        dots = [
            Dots(places(some["start"]), some["missing_s"] / 60, colour, label)
            for is_skipped, label, colour in ((0, "Held", BLUE), (1, "Skipped", RED))
            if len(some := gaps[gaps["skipped"] == is_skipped])
        ]
        caption = f"Its {len(gaps)} longest gaps" if len(gaps) < gap_count else "Its gaps"
        whole = replace(time, low=np.nanmin(at), high=np.nanmax(at))
        yield Picture("gaps", caption, whole, Axis("Length of the gap (minutes)", low=0), dots)


PICTURES = StagePictures(draw)
