"""The parts of a `second_lives` entry: the first life, the site, the store and the prices."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from cellspan.cells.choice import CellChoice, NamedCell
from cellspan.duties.prices import Price
from cellspan.duties.settings import CRate
from cellspan.study.base import (
    Celsius,
    Count,
    Fraction,
    NonNegative,
    Number,
    Positive,
    PositiveFraction,
    Settings,
)
from cellspan.study.time_of_day import Daily, DailyPower, steps_of

Years = Annotated[Positive, Field(le=100)]


class WholePack(Settings):
    """Age by the whole pack's ampere-hours whatever its size, as Wang et al. do. For `song` only.

    A large pack then ages as fast as a small one, so use it only to reproduce the paper.
    """

    voltage_v: Positive
    """Ampere-hours are the energy discharged ÷ this."""
    amp_hour_scale: Positive = 1
    """A factor on them."""


class FirstLife(Settings):
    """A lifetime, or a vehicle that is charged after each day's driving."""

    lifetime: str | None = None
    """The name of a lifetime. Of the keys below, only the next three go with it."""
    kwh_per_100km: Annotated[Positive, Field(le=5000)] | None = None
    """Energy drawn from the pack. With a lifetime it is optional, and gives the cost per km."""
    efficiency: PositiveFraction = 0.9
    """Energy drawn from the pack ÷ energy bought to charge it."""
    pack_kwh: Positive | None = None
    """The new pack's capacity. With a lifetime it is optional, and gives one pack's value."""
    km_per_year: Positive | None = None
    """The distance that one vehicle drives."""
    days_per_year: Annotated[Positive, Field(le=365)] = 365
    """The days over which that distance is spread."""
    cell: NamedCell = Field(default_factory=lambda: CellChoice(model="naumann-lfp"))
    """As in a lifetime. Default: naumann-lfp."""
    temperature_c: Celsius = 25
    """The cells' temperature."""
    charge_c: CRate = 0.5
    """Charge rate, in new capacities an hour: the current stays the same as the pack fades."""
    discharge_c: CRate = 0.5
    """Discharge rate, likewise."""
    soc_max: Annotated[Fraction, Field(ge=0.2)] = 0.9
    """Each charge ends here. A day that would end below SOC 0.1 takes more than one charge."""
    max_years: Years = 25
    """The vehicle is not kept for longer."""
    whole_pack: WholePack | None = None
    """Default: age per cell."""

    @model_validator(mode="after")
    def _is_one_or_the_other(self) -> Self:
        if self.lifetime:
            apply = {"lifetime", "kwh_per_100km", "efficiency", "pack_kwh"}
            if idle := sorted(self.model_fields_set - apply):
                raise ValueError(
                    f"{', '.join(idle)}: would have no effect, as the lifetime says how the "
                    "battery ages. Remove it, or remove lifetime."
                )
        elif missing := [
            key for key in ("pack_kwh", "km_per_year", "kwh_per_100km") if not getattr(self, key)
        ]:
            raise ValueError(
                f"{', '.join(missing)}: is required for a vehicle. Add it, or name a lifetime."
            )
        elif self.kwh_per_100km and self.kwh_per_100km < 0.4:  # less than a bicycle's
            raise ValueError(
                f"kwh_per_100km: {self.kwh_per_100km:g} looks like kWh per km. "
                f"Write {100 * self.kwh_per_100km:g}."
            )
        return self


class TypicalDay(Settings):
    """One day, repeated. Each key is a number, a list of equal steps from midnight, or values by
    the time at which they start, as in `{6:00: 4, 18:00: 0}`."""

    load_kw: DailyPower
    """What the site consumes."""
    generation_kw: DailyPower = 0
    """What it generates."""

    @model_validator(mode="after")
    def _has_load(self) -> Self:
        if not any(steps_of(self.load_kw).values()):
            raise ValueError("load_kw: is zero all day, so a store has nothing to serve. Give one.")
        return self


class Store(Settings):
    """It discharges into the site's load, and never exports."""

    life_years: Years = 10
    """How long one set of batteries must serve."""
    replacements: Count = 0
    """Further sets to pay for. As in Wang et al., all are paid off within `life_years`."""
    end_of_life_soh: Annotated[Fraction, Field(ge=0.05, le=0.95)] = 0.4
    """SOH may not fall below this within `life_years`."""
    cell: NamedCell | None = None
    """Default: the first life's."""
    temperature_c: Celsius = 25
    """The cells' temperature."""
    charge_efficiency: PositiveFraction = 0.95
    """Energy stored ÷ energy drawn."""
    discharge_efficiency: PositiveFraction = 0.95
    """Energy delivered ÷ energy taken from the store."""
    soc_min: Fraction = 0.1
    """Discharge stops here."""
    soc_max: Fraction = 0.9
    """Charge stops here."""
    power_kw: Positive | None = None
    """The inverter's limit each way. Default: none."""
    max_kwh: Positive | None = None
    """The most capacity to install. Default: ten times what the last day needs, or two days' load
    if that is more."""
    dispatch: Literal["at-once", "dearest-first", "least-bill"] | None = None
    """`at-once` stores the surplus and serves each deficit as it comes; under `max_import_kw` it
    serves only the peaks, and refills from the grid. `dearest-first` keeps the surplus for the
    dearest hours. `least-bill` also charges from the grid, by price. Default: least-bill under
    `max_import_kw` or `needed_kwh`, and otherwise at-once."""
    wear_cost_per_mwh: NonNegative = 0
    """What least-bill counts against energy delivered. It steers, and nobody pays it."""
    discharge_c: CRate | None = None
    """The discharge rate that the cell model sees. Default: the simulated one."""
    whole_pack: WholePack | None = None
    """Default: age per cell."""

    @model_validator(mode="after")
    def _has_room(self) -> Self:
        if self.soc_min >= self.soc_max:
            raise ValueError(
                f"soc_min: {self.soc_min:g} is not below soc_max, {self.soc_max:g}. Lower it."
            )
        return self


class Prices(Settings):
    """A price at the site is a number, a list of equal steps from midnight, values by the time at
    which they start on the site's clock, as in `{7:00: 0.3, 22:00: 0.1}`, or a price record."""

    new_per_kwh: NonNegative = 300
    """A new battery."""
    retired_per_kwh: NonNegative | None = None
    """What the store pays for a kWh of remaining capacity. Default: `new_per_kwh` × SOH."""
    repurposing_share: Fraction = 0.24
    """The cost of testing and rebuilding a pack, as a share of its price when new."""
    recycling_per_kwh: Number = 8.2
    """What recycling earns for a kWh of new capacity. Negative if it costs."""
    import_per_kwh: Price = 0.1176
    """Energy from the grid."""
    import_fee_per_kwh: Price = 0
    """Paid on top of that, such as network charges and taxes."""
    export_per_kwh: Price = 0
    """What the site earns for surplus that it does not store."""
    peak_per_kw_month: NonNegative = 0
    """Paid on each calendar month's highest import in one step."""
    charging_per_kwh: NonNegative | None = None
    """Energy in the first life. Default: the mean price of import, over time."""
    sales_share: Annotated[NonNegative, Field(le=2)] = 0.95
    """What the battery earns in its second life, as a share of the cost of the import and the peaks
    that its discharge replaces."""
    interest_per_year: Fraction = 0.05
    """On the store's batteries."""

    @property
    def records(self) -> dict[str, str]:
        """The name of each price record, by its key in the entry."""
        return {f"prices.{key}": price for key, price in self if isinstance(price, str)}

    @property
    def by_time_of_day(self) -> list[Daily]:
        """Those of import, its fee and export that are no records."""
        at_the_site = self.import_per_kwh, self.import_fee_per_kwh, self.export_per_kwh
        return [price for price in at_the_site if not isinstance(price, str)]
