"""Pictures of records and duties."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from cellspan.report.pictures.style import BLUE, ORANGE, RED, SKY, Picture, axes, picture
from cellspan.report.sentences import QUANTITIES
from cellspan.store.outcome import Outcome
from cellspan.units import Floats


def record(outcome: Outcome) -> Iterator[Picture]:
    label = "{} ({})".format(*QUANTITIES[outcome.result.facts["quantity"]])
    envelope, spread, gaps = (outcome.tables[name] for name in ("envelope", "distribution", "gaps"))
    start = pd.Timestamp(outcome.summary["start"])
    is_short = pd.Timestamp(outcome.summary["end"]) - start < pd.Timedelta(days=2)
    unit = "Hours" if is_short else "Days"
    since = f"{unit} since {start:%Y-%m-%d}" if outcome.result.facts["dated"] else unit

    def elapsed(times: pd.Series) -> Floats:
        seconds = (pd.to_datetime(times, format="ISO8601") - start).dt.total_seconds()
        return seconds.to_numpy() / (3_600 if is_short else 86_400)

    at = elapsed(envelope["time"])
    breaks = np.flatnonzero(np.diff(at) > 3 * np.median(np.diff(at, append=np.inf))) + 1
    at, low, mean, high = (
        np.insert(np.asarray(one), breaks, np.nan)
        for one in (at, envelope["min"], envelope["mean"], envelope["max"])
    )
    drawn = axes(since, label)
    drawn.fill_between(at, low, high, color=SKY, lw=0.3, label="Lowest to highest")
    drawn.plot(at, mean, color=BLUE, lw=0.7, label="Mean")
    yield picture("series", "The whole record, with its extremes kept.", drawn)

    drawn = axes(label, "Share of samples (%)")
    drawn.stairs(100 * spread["share"], [*spread["low"], spread["high"].iloc[-1]], fill=True)
    drawn.locator_params(axis="x", nbins=6)
    yield picture("distribution", "How its values are distributed.", drawn)

    if len(gaps):
        drawn = axes(since, "Length of the gap (minutes)")
        for is_skipped, words, colour, marker in ((0, "Held", BLUE, "o"), (1, "Skipped", RED, "s")):
            if len(some := gaps[gaps["skipped"] == is_skipped]):
                at, minutes = elapsed(some["start"]), some["missing_s"] / 60
                drawn.vlines(at, 0, minutes, color=colour, lw=0.7)
                drawn.plot(at, minutes, marker, color=colour, ms=4, label=words)
        yield picture("gaps", f"Its gaps{', the 200 longest' * (len(gaps) == 200)}.", drawn)


def duty(outcome: Outcome, counted: Outcome) -> Iterator[Picture]:
    trace = outcome.tables["trace"]
    drawn = axes("Days in service", "SOC (%)")
    drawn.plot(trace["day"], 100 * trace["soc"], lw=1)
    drawn.set_ylim(-2, 102)
    yield picture("soc", "A new battery's state of charge at the start.", drawn)

    if outcome.inputs and counted.status == "ok":
        dwell = counted.tables["dwell"].query("soh == 1")
        share = 100 * dwell["days"] / dwell["days"].sum()
        drawn = axes("SOC (%)", "Share of time (%)")
        drawn.hist(100 * dwell["soc"], np.arange(-1, 102, 2.0).tolist(), weights=share)
        yield picture("time_at_soc", "Time spent at each state of charge.", drawn)

    if (unserved := outcome.tables.get("unserved")) is not None:
        drawn = axes("Days in service", "Not served so far (kWh)")
        drawn.plot([0, *unserved["day"]], [0, *unserved["unserved_so_far_kwh"]], color=ORANGE)
        drawn.set_ylim(0, max(1.05 * unserved["unserved_so_far_kwh"].max(), 1))
        yield picture("unserved", "Energy that was asked for and refused, both ways.", drawn)
