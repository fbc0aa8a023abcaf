"""The `second_lives` section: when to retire a battery into a store at a site."""

from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from cellspan.cells.choice import CellChoice
from cellspan.second_lives.parts import FirstLife, Prices, Store, TypicalDay
from cellspan.study.base import (
    Entry,
    Fraction,
    NonNegative,
    Positive,
    PositiveCount,
    PositiveFraction,
    Reference,
)

REQUIREMENTS = ("self_sufficiency", "max_import_kwh_per_year", "max_import_kw", "needed_kwh")


def _name_means_lifetime(first_life: Any) -> Any:
    return {"lifetime": str(first_life)} if isinstance(first_life, str | int) else first_life


class SecondLifeSettings(Entry):
    """The SOH at which to retire a battery, and the size of the store that it then becomes."""

    first_life: Annotated[FirstLife, BeforeValidator(_name_means_lifetime)]
    """The name of a lifetime, or a vehicle's pack_kwh, km_per_year and kwh_per_100km."""
    site: str | TypicalDay
    """The name of a site record, or a typical day's load_kw and generation_kw."""
    self_sufficiency: PositiveFraction | None = None
    """The requirement: the share of the load that is not imported, on the store's last day."""
    max_import_kwh_per_year: NonNegative | None = None
    """The requirement as a cap on grid import, in place of `self_sufficiency`."""
    max_import_kw: Positive | None = None
    """The requirement as a peak: the highest import in any step. The site needs no generation."""
    needed_kwh: Positive | None = None
    """The requirement as the capacity that the store must still have on its last day."""
    retire_soh_max: Annotated[PositiveFraction, Field(le=0.99)] | None = None
    """The earliest retirement. Default: 0.9, or the end of the first life if that is higher."""
    retire_soh_min: PositiveFraction | None = None
    """The latest. Default: the end of the lifetime, or 0.7 for a vehicle's figures."""
    store: Store = Field(default_factory=Store)
    """The second life."""
    prices: Prices = Field(default_factory=Prices)
    """In any one currency. The defaults are those of Wang et al., in US dollars."""
    objective: Literal["lcc", "cost_per_km", "cost_per_kwh"] = "lcc"
    """What is traded against the store's annual cost: the life-cycle cost, or that divided by the
    distance driven or the energy delivered in the first life."""
    lcc_weight: Fraction = 0.5
    """The weight of that objective in the trade-off point. The annual cost has the rest."""
    points: Annotated[PositiveCount, Field(ge=2, le=1000)] = 11
    """How many points of the front to seek, both ends included."""
    band: bool = True
    """Whether to answer at both ends of the cell's band too, which takes three times as long."""

    @property
    def dispatch(self) -> str:
        is_sized_by_energy = self.max_import_kw is None and self.needed_kwh is None
        return self.store.dispatch or ("at-once" if is_sized_by_energy else "least-bill")

    @model_validator(mode="after")
    def _has_one_requirement(self) -> Self:
        if sum(getattr(self, key) is not None for key in REQUIREMENTS) != 1:
            raise ValueError(
                "Give just one of self_sufficiency (such as 0.6), max_import_kwh_per_year, "
                "max_import_kw and needed_kwh. It says what the store must still achieve on its "
                "last day."
            )
        return self

    @model_validator(mode="after")
    def _dispatch_fits(self) -> Self:
        by_price = self.dispatch == "least-bill"
        if by_price and not (self.max_import_kw or self.needed_kwh):
            raise ValueError(
                "store.dispatch: least-bill buys energy to store it, which raises the import that "
                "the requirement caps. Choose dearest-first, or require max_import_kw or "
                "needed_kwh."
            )
        if self.dispatch == "dearest-first" and self.max_import_kw:
            raise ValueError(
                "store.dispatch: dearest-first keeps no charge for a peak. Remove it, or choose "
                "at-once."
            )
        if by_price and not (self.max_import_kw or self.store.power_kw):
            raise ValueError(
                "store.power_kw: is required where the store charges by price and max_import_kw "
                "does not limit it. Add it."
            )
        if self.store.wear_cost_per_mwh and not by_price:
            raise ValueError(
                "store.wear_cost_per_mwh: would have no effect, as only least-bill goes by it. "
                "Remove it."
            )
        return self

    @model_validator(mode="after")
    def _bounds_are_in_order(self) -> Self:
        lowest, highest = self.retire_soh_min, self.retire_soh_max
        if lowest and lowest > (highest or 0.99):
            raise ValueError(
                f"retire_soh_min: {lowest:g} is above retire_soh_max, {highest or 0.99:g}. "
                "Lower it."
            )
        if highest and highest <= self.store.end_of_life_soh:
            raise ValueError(
                f"store.end_of_life_soh: {self.store.end_of_life_soh:g} is not below "
                f"retire_soh_max, {highest:g}, which leaves no second life. Lower it."
            )
        return self

    @model_validator(mode="after")
    def _fits_the_first_life(self) -> Self:
        if self.objective == "cost_per_km" and self.first_life.kwh_per_100km is None:
            raise ValueError(
                "objective: cost_per_km needs a distance. Write first_life: {lifetime: "
                f"{self.first_life.lifetime}, kwh_per_100km: ...}}, or choose cost_per_kwh."
            )
        if not self.first_life.lifetime:
            self._check_whole_pack(self.first_life.cell)
        return self

    def check_against(self, referred: dict[str, Any]) -> None:
        if lifetime := referred.get("first_life.lifetime"):
            self._check_whole_pack(lifetime.cell)

    def _check_whole_pack(self, first_cell: CellChoice) -> None:
        cells = {"first_life": first_cell, "store": self.store.cell or first_cell}
        for key, cell in cells.items():
            if getattr(self, key).whole_pack and cell.model != "song":
                raise ValueError(
                    f"{key}.whole_pack: only the song cell ages by ampere-hours, and this is "
                    f"{cell.model}. Remove it, or set {key}.cell to song."
                )

    def references(self) -> dict[str, Reference]:
        found = {}
        if name := self.first_life.lifetime:
            found["first_life.lifetime"] = Reference("lifetimes", name)
        if isinstance(self.site, str):
            found["site"] = Reference("records", self.site, ("site",))
        for key, name in self.prices.records.items():
            found[key] = Reference("records", name, ("price",))
        for key, cell in self._own_cells().items():
            found |= cell.references(key)
        return found

    def resources(self) -> list[Path]:
        """A lifetime brings the files of its own cell, and of the generic one beside it."""
        cells = list(self._own_cells().values())
        cells += [CellChoice(model=cell.generic) for cell in cells if cell.generic]
        return [path for cell in cells for path in cell.resources()]

    def _own_cells(self) -> dict[str, CellChoice]:
        cells = {} if self.first_life.lifetime else {"first_life.cell": self.first_life.cell}
        return cells | ({"store.cell": self.store.cell} if self.store.cell else {})
