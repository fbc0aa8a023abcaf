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
    def fronts(self) -> dict[str, pd.DataFrame]:
        """Those of `low`, `central` and `high` that there are. The first is the one to plan on."""
        ends = {} if self.band_front is None else dict(list(self.band_front.groupby("life")))
        known = ends | {"central": self.front}
        return {life: known[life] for life in ("low", "central", "high") if life in known}

    @property
    def trade_offs(self) -> dict[str, pd.Series]:
        """The trade-off point of each of the `fronts`."""
        return {
            life: front[front["point"].str.contains("trade_off")].iloc[0]
            for life, front in self.fronts.items()
        }
