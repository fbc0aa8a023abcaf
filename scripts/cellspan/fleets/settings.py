"""The `fleets` section: a demand for capacity, and the batteries that may meet it."""

import glob
from collections.abc import Iterator
from pathlib import Path
from typing import Annotated, Any, Literal, NamedTuple, Self

from pydantic import (
    ConfigDict,
    Field,
    PrivateAttr,
    ValidationInfo,
    field_validator,
    model_validator,
)

from cellspan.errors import InputError
from cellspan.study.base import (
    Count,
    Entry,
    Fraction,
    NonNegative,
    Number,
    Positive,
    PositiveCount,
    PositiveFraction,
    Reference,
    S,
    Settings,
)
from cellspan.study.demand import DemandFile, Month
from cellspan.study.messages import parse
from cellspan.study.source import files_matching
from cellspan.study.sweep import Changes, dotted, with_changes

MAX_PERIODS = 600
MAX_AGES = 1_200
MAX_TYPES = 20
MAX_FUTURES = 50
MAX_UNITS = 1_000_000
MAX_AMOUNT = 1e12

Amount = Annotated[NonNegative, Field(le=MAX_AMOUNT)]
SignedAmount = Annotated[Number, Field(ge=-MAX_AMOUNT, le=MAX_AMOUNT)]
Units = Annotated[Count, Field(le=MAX_UNITS)]
Rate = Annotated[Number, Field(gt=-1, lt=1)]
ByPeriod = Amount | list[Amount]
Life = Literal["low", "central", "high"]
SAME_IN_EVERY_FUTURE = (
    *("start", "periods", "period_months", "month_days", "capacity_at"),
    *("futures", "known_from", "gap", "time_limit_s"),
)


class SalvageRule(Settings):
    """Salvage by the capacity that a unit has left when it is retired."""

    per_kwh: ByPeriod = 0
    """Paid for each kWh left, such as a second-life price."""
    min_soh: Fraction = 0
    """Below this state of health, nothing is paid by the kWh."""
    per_unit: SignedAmount = 0
    """Paid for every unit besides. Negative for a disposal fee."""


class BatterySettings(Settings):
    """One type of battery. Any cost may be a list by period."""

    lifetime: str | None = None
    """The name of a lifetime, which gives capacity by age and the greatest age."""
    life: Life = "central"
    """Which course of the lifetime to plan on: `low` and `high` are the edges of its band."""
    capacity_by_age: list[Fraction] | None = None
    """In place of a lifetime: the mean share of capacity in each period of a unit's life."""
    energy_kwh: Annotated[Positive, Field(le=MAX_AMOUNT)]
    """The capacity of one new unit."""
    price: ByPeriod | None = None
    """Of one unit. Required, unless the type is never on sale."""
    price_fall_per_year: Rate = 0
    """The share by which the price falls in a year, before inflation. Needs `period_months`."""
    upkeep_cost: ByPeriod = 0
    """For one unit in use, for one period."""
    storage_cost: ByPeriod | None = None
    """For one unit in storage, for one period. Default: `upkeep_cost`."""
    salvage_by_age: list[SignedAmount] | SalvageRule = Field(default_factory=list)
    """Paid for a retired unit, from age 1 and nothing past the list's end; or a rule."""
    initial_units: list[Units] = Field(default_factory=list)
    """Units owned at the start, by age in periods, from 0."""
    on_sale_from: Count | Literal["never"] = 0
    """The first period in which it can be bought. Periods count from 0."""
    storage_ageing: Literal["full", "calendar"] = "full"
    """Whether a stored unit ages as one in use does, or by the calendar alone."""
    stored_capacity_by_age: list[Fraction] | None = None
    """For `storage_ageing: calendar` with `capacity_by_age`: the same for a unit never used."""

    @model_validator(mode="after")
    def _fits_together(self) -> Self:
        if (self.lifetime is None) == (self.capacity_by_age is None):
            raise ValueError("Give either lifetime (a lifetime's name) or capacity_by_age.")
        if self.life != "central" and self.lifetime is None:
            raise ValueError("life: is a side of a lifetime's band. Remove it, or name a lifetime.")
        if self.price is None and self.on_sale_from != "never":
            raise ValueError("price: is required. Add it, or set on_sale_from: never.")
        for key in ("capacity_by_age", "initial_units"):
            if (ages := len(getattr(self, key) or [])) > MAX_AGES:
                raise ValueError(f"{key}: has {ages} ages. Give at most {MAX_AGES}.")
        if self.capacity_by_age is not None:
            self._check_ages(len(self.capacity_by_age))
        self._check_stored_capacity()
        return self

    def _check_ages(self, greatest_age: int) -> None:
        if not greatest_age:
            raise ValueError("capacity_by_age: is empty. Give a share for each period of life.")
        if any(self.initial_units[greatest_age:]):
            raise ValueError(
                f"initial_units: has units of age {greatest_age} or more, where capacity_by_age "
                "has ended. Leave them out, or lengthen that list."
            )

    def _check_stored_capacity(self) -> None:
        stored, used = self.stored_capacity_by_age or [], self.capacity_by_age or []
        if bool(stored) != (self.storage_ageing == "calendar" and bool(used)):
            raise ValueError(
                "stored_capacity_by_age: goes with capacity_by_age and storage_ageing: calendar. "
                + ("Remove it, or give both." if stored else "Add it.")
            )
        if stored and (len(stored) != len(used) or any(map(float.__lt__, stored, used))):
            raise ValueError(
                "stored_capacity_by_age: does not fit capacity_by_age. "
                "Give as many ages, and at each a share at least as large."
            )


class FutureSettings(Settings):
    """One future. Its other keys replace the fleet's, dotted if nested, as a sweep's case does."""

    model_config = ConfigDict(extra="allow")

    weight: Annotated[Positive, Field(le=MAX_AMOUNT)] = 1
    """How likely it is, beside the others."""
    name: str | None = None
    """For the tables and sentences. Default: its place in the list, as in `future 1`."""

    @model_validator(mode="before")
    @classmethod
    def _find_files(cls, raw: Any, info: ValidationInfo) -> Any:
        """Paths become absolute, as they must hold wherever the settings are read again."""
        if not isinstance(raw, dict):
            return raw
        try:
            keys = dotted({str(key): value for key, value in raw.items()})
        except InputError as error:
            raise ValueError(str(error).removeprefix("sweep.")) from None
        if isinstance(path := keys.get("demand_kwh.path"), str | list):
            patterns = [path] if isinstance(path, str) else map(str, path)
            keys["demand_kwh.path"] = [
                one for each in patterns for one in files_matching(each, info)
            ]
        if isinstance(text := keys.get("demand_kwh"), str) and _number_in(text) is None:
            first, *others = files_matching(text, info)
            folder = Path((info.context or {}).get("folder", ".")).absolute()
            keys["demand_kwh"] = str(Path(glob.escape(str(folder)), text)) if others else first
        return keys


class Variant(NamedTuple):
    """A fleet's settings in one of its futures."""

    name: str
    weight: float
    settings: "FleetSettings"


class FleetSettings(Entry):
    """When to buy, use, store and retire batteries. Any cost or limit may be a list by period."""

    demand_kwh: ByPeriod | DemandFile
    """Capacity that must stand ready in each period: a list, a file, or one number for all."""
    periods: Annotated[PositiveCount, Field(le=MAX_PERIODS)] | None = None
    """The length of the plan. Default: as many periods as the demand has."""
    period_months: Annotated[PositiveCount, Field(le=600)] | None = None
    """The length of a period. Required with a lifetime or a demand file."""
    start: Month | None = None
    """The month in which the plan starts, as in 2027-01. Default: the demand file's first."""
    capacity_at: Literal["mean", "end"] = "mean"
    """Whether the demand is held on each period's average or, as in a guarantee, to its end."""
    month_days: Annotated[Number, Field(ge=28, le=31)] | None = None
    """The days of a lifetime that make a month. Default: 365 ÷ 12."""
    batteries: dict[str, BatterySettings]
    """The types of battery, each under a name of your choice."""
    usage_rate: PositiveFraction = 1
    """The share of time that a unit is available. It derates capacity."""
    order_cost: ByPeriod = 0
    """Paid once in each period in which anything is bought."""
    inflation_per_period: Rate = 0
    """Every cost and income grows by this share in each period."""
    discount_per_period: Rate = 0
    """Money a period later counts 1 ÷ (1 + this) as much."""
    budget: ByPeriod | None = None
    """The most to spend on purchases and orders in a period. It does not grow with inflation."""
    max_purchase_units: Units | list[Units] | None = None
    """The most units to buy in a period, all types together."""
    max_installed_kwh: ByPeriod | None = None
    """The most capacity in use in a period, counted as new. Stored units do not count."""
    unmet_cost_per_kwh: ByPeriod | None = None
    """Demand may go unmet at this cost for each kWh and period. By default it must be met."""
    revenue_per_kwh: ByPeriod = 0
    """Earned for each kWh of capacity in use, in each period."""
    revenue_up_to: Literal["demand", "limit"] = "demand"
    """Whether capacity earns up to the demand, or as far as `max_installed_kwh` allows."""
    futures: list[FutureSettings] | Literal["band"] | None = None
    """Weighted cases of demand, prices or life, over which the expected cost is least. `band`
    makes three from the lifetimes' bands: the low, central and high life, at 0.3, 0.4 and 0.3."""
    known_from: Count = 1
    """With `futures`: purchases in the periods before this one are the same in all of them."""
    gap: Fraction = 0.0025
    """Stop once the plan is proven to be within this share of the least cost."""
    time_limit_s: Positive = 60
    """Stop then, and keep the best plan found. Unless `gap` is 0, it also sets how much work the
    search may do, which as a rule ends it far sooner."""

    _listed: list[Variant] = PrivateAttr(default_factory=list)

    @field_validator("demand_kwh", mode="before")
    @classmethod
    def _text_is_a_path(cls, demand: Any) -> Any:
        if not isinstance(demand, str):
            return demand
        number = _number_in(demand)
        return {"path": demand} if number is None else number

    @model_validator(mode="after")
    def _fits_together(self) -> Self:
        if not 1 <= len(self.batteries) <= MAX_TYPES:
            raise ValueError(f"batteries: has {len(self.batteries)} types. Give 1 to {MAX_TYPES}.")
        from_file = isinstance(self.demand_kwh, DemandFile)
        if self.period_months is None and (from_file or self.references()):
            raise ValueError("period_months: is required with a lifetime or a demand file. Add it.")
        falls = any(battery.price_fall_per_year for battery in self.batteries.values())
        if self.period_months is None and (self.start or falls):
            needs = "start" if self.start else "price_fall_per_year"
            raise ValueError(f"period_months: is required with {needs}. Add it.")
        if self.revenue_up_to == "limit" and self.max_installed_kwh is None:
            raise ValueError("revenue_up_to: limit needs max_installed_kwh. Add it.")
        if isinstance(self.demand_kwh, list):
            self.check_periods(self.periods or len(self.demand_kwh))
        elif self.periods:
            self.check_periods(self.periods)
        elif not from_file:
            raise ValueError("periods: is required when demand_kwh is one number. Add it.")
        self._check_futures()
        return self

    def _check_futures(self) -> None:
        if self.futures == "band":
            for name, battery in self.batteries.items():
                if battery.life != "central":
                    raise ValueError(f"batteries.{name}.life: is set by futures: band. Remove one.")
        elif self.futures is not None:
            if not 1 <= len(self.futures) <= MAX_FUTURES:
                raise ValueError(f"futures: has {len(self.futures)}. Give 1 to {MAX_FUTURES}.")
            self._listed = [self._variant(*each) for each in enumerate(self.futures)]
            if len({variant.name for variant in self._listed}) < len(self._listed):
                raise ValueError("futures: two have the same name. Give each its own.")

    def _variant(self, index: int, future: FutureSettings) -> Variant:
        changes, at = future.model_extra or {}, f"futures.{index}"
        for key in changes:
            if key.partition(".")[0] in SAME_IN_EVERY_FUTURE or key.endswith(".storage_ageing"):
                raise ValueError(f"{at}.{key}: cannot differ between futures. Set it on the fleet.")
            is_known = any(f"{key}.".startswith(f"batteries.{name}.") for name in self.batteries)
            if key.partition(".")[0] == "batteries" and not is_known:
                raise ValueError(
                    f"{at}.{key}: names no type of the fleet. Choose from: "
                    f"{', '.join(self.batteries)}. For a type that only some futures offer, add "
                    "it to the fleet with on_sale_from: never, and change that in those."
                )
        try:
            settings = self.changed(changes)
        except InputError as error:
            faults = (f"{at}: {fault.removeprefix('sweep: ')}" for fault in str(error).splitlines())
            raise ValueError("\n".join(faults)) from None
        return Variant(future.name or f"future {index + 1}", future.weight, settings)

    def changed(self, changes: Changes) -> "FleetSettings":
        """With these keys replaced, and no futures."""
        own = self.model_dump(mode="json", exclude_unset=True, exclude={"futures"})
        if "demand_kwh.path" in changes and isinstance(own["demand_kwh"], list):
            del own["demand_kwh"]
        return parse(FleetSettings, with_changes(own, changes))

    def variants(self) -> list[Variant]:
        """The futures that are listed or, with none, the fleet as it stands."""
        return self._listed or [Variant("", 1, self)]

    def parts(self, kind: type[S]) -> Iterator[S]:
        yield from super().parts(kind)
        for variant in self._listed:
            yield from variant.settings.parts(kind)

    def check_periods(self, periods: int) -> None:
        """Raise ValueError unless a plan of this length is allowed and every list covers it."""
        if not 1 <= periods <= MAX_PERIODS:
            raise ValueError(
                f"demand_kwh: has {periods} periods, and a plan has 1 to {MAX_PERIODS}. "
                + ("Use longer periods, or set periods." if periods else "Give one for each.")
            )
        for key, values in self.lists_by_period():
            if len(values) < periods:
                raise ValueError(
                    f"{key}: has {len(values)} values for {periods} periods. "
                    "Give one for each period, or one number for all."
                )

    def lists_by_period(self) -> Iterator[tuple[str, list[float]]]:
        """Every setting that was given period by period, under its dotted key."""
        found = {key: value for key, value in self if key != "futures"}
        for name, battery in self.batteries.items():
            for key in ("price", "upkeep_cost", "storage_cost"):
                found[f"batteries.{name}.{key}"] = getattr(battery, key)
            if isinstance(rule := battery.salvage_by_age, SalvageRule):
                found[f"batteries.{name}.salvage_by_age.per_kwh"] = rule.per_kwh
        return ((key, values) for key, values in found.items() if isinstance(values, list))

    def lifetime_key(self, future: int, battery: str) -> str:
        """The key that names this type's lifetime in that future."""
        own = self._listed[future].settings if self._listed else self
        is_changed = own.batteries[battery].lifetime != self.batteries[battery].lifetime
        return f"futures.{future}." * is_changed + f"batteries.{battery}.lifetime"

    def references(self) -> dict[str, Reference]:
        return {
            self.lifetime_key(future, name): Reference("lifetimes", battery.lifetime)
            for future, variant in enumerate(self.variants())
            for name, battery in variant.settings.batteries.items()
            if battery.lifetime is not None
        }


def _number_in(text: str) -> float | None:
    """YAML reads 1e6 as text."""
    try:
        return float(text)
    except ValueError:
        return None
