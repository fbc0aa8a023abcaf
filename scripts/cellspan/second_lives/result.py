"""The result of the second-life stage."""

from dataclasses import field

import pandas as pd

from cellspan.store.outcome import Outcome, outcome_class


@outcome_class
class SecondLifePlan(Outcome):
    """The front between life-cycle cost (`lcc`) and the site's total annual cost (`tac`)."""

    stage: str = "second_lives"

    objective: str
    front_points: int
    model_error: float
    """The share by which the model that chose the points missed their simulated cost."""
    needed_kwh: float
    """The capacity that the store must still have on its last day."""
    load_kwh_per_year: float
    generation_kwh_per_year: float
    no_store_tac: float
    no_store_self_sufficiency: float
    new_store_kwh: float | None
    """None if no store of new batteries meets the requirement."""
    new_store_tac: float | None
    break_even_price_per_kwh: float | None
    """Of remaining capacity, at which a second life costs as much as new batteries."""
    break_even_soh: float | None
    break_even_price_per_kwh_low: float | None = field(default=None, metadata={"always": True})
    """If the used batteries age at the low end of their band, and new ones at its centre."""
    break_even_price_per_kwh_high: float | None = field(default=None, metadata={"always": True})
    band_cell: str | None = field(default=None, metadata={"always": True})
    """The cell whose band that is: the store's own, or the generic one of its chemistry."""
    no_store_peak_kw: float | None = None

    front: pd.DataFrame
    points: pd.DataFrame
    """The front's `min_lcc`, `trade_off` and `min_tac`."""
    soh: pd.DataFrame
    alternatives: pd.DataFrame
    band_front: pd.DataFrame | None = None
    """The front at each end of the band, which `life` names: low or high."""
    band_soh: pd.DataFrame | None = None
    """SOH by age at each end, for its trade-off point."""

    @property
    def trade_off(self) -> pd.Series:
        return self.points.set_index("point").loc["trade_off"]

    @property
    def leading_front(self) -> pd.DataFrame:
        """The one to plan on: that at the low end of the band, or else the central one."""
        if self.band_front is None or self.trade_off_at("low") is None:
            return self.front
        return self.band_front[self.band_front["life"] == "low"]

    def trade_off_at(self, life: str) -> pd.Series | None:
        """At the `low` or the `high` end of the band. None if there is no answer there."""
        if (front := self.band_front) is None:
            return None
        rows = front[(front["life"] == life) & front["point"].str.contains("trade_off")]
        return rows.iloc[0] if len(rows) else None
