"""A plan followed unit by unit, checked against the study's own words, and costed.

This shares no code with the optimiser, on purpose: a fault in either shows as a disagreement.
"""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from cellspan.fleets.moves import Action, Move, Plan
from cellspan.fleets.settings import FleetSettings
from cellspan.fleets.wear import Wear

COST_KINDS = ("purchase", "order", "upkeep", "storage", "unmet", "salvage", "revenue")
UNIT_TOLERANCE = 1e-5
"""Rounding may pass a limit by this share of one unit."""


class BrokenPlanError(Exception):
    """A plan breaks one of the study's rules."""


@dataclass(frozen=True)
class Account:
    """One period of a plan. Money is that of the period, and income is negative."""

    demand_kwh: float
    capacity_kwh: float
    least_capacity_kwh: float
    installed_kwh: float
    unmet_kwh: float
    cash: dict[str, float]
    present_value: dict[str, float]


def total_cost(accounts: Sequence[Account]) -> float:
    return sum(sum(account.present_value.values()) for account in accounts)


def audit_early_purchases(plans: Sequence[Plan], known_from: int) -> None:
    """Raises BrokenPlanError unless the plans of all futures buy alike until then."""
    for move in {move for plan in plans for move in plan}:
        if move.action == Action.BUY and move.period < known_from:
            _require(len({plan[move] for plan in plans}) == 1, move.period, "known_from")


@dataclass(frozen=True)
class Auditor:
    settings: FleetSettings
    demand_kwh: Sequence[float]
    wears: Mapping[str, Wear]

    def audit(self, plan: Plan) -> list[Account]:
        """Raises BrokenPlanError at the first rule that is broken."""
        by_period: defaultdict[int, Plan] = defaultdict(Plan)
        for move, units in plan.items():
            _require(units >= 0 and 0 <= move.period < len(self.demand_kwh), move.period, "range")
            by_period[move.period][move] = units
        stock, accounts = self.initial_stock(), []
        for period in range(len(self.demand_kwh)):
            stock = self._follow(period, stock, by_period[period])
            accounts.append(self._account(period, by_period[period]))
        _require(not stock, len(accounts) - 1, "the rule that all units are retired at the end")
        return accounts

    def initial_stock(self) -> Counter[tuple[str, int, int]]:
        """Units by type, age and rest. Those already past their greatest age are left out."""
        return +Counter(
            {
                (name, age, 0): units
                for name, battery in self.settings.batteries.items()
                for age, units in enumerate(battery.initial_units[: self.wears[name].greatest_age])
            }
        )

    def capacities_kwh(self, name: str, age: int, rest: int) -> tuple[float, float]:
        """Of a unit in use: the period's mean, and at its end."""
        wear, new_kwh = self.wears[name], self.settings.batteries[name].energy_kwh
        mean_soh, end_soh = wear.mean_soh.item(age, rest), wear.end_soh.item(age, rest)
        usage_rate = self.settings.usage_rate
        return new_kwh * mean_soh * usage_rate, new_kwh * end_soh * usage_rate

    def counted_kwh(self, name: str, age: int, rest: int) -> float:
        """Whichever of those is held against the demand."""
        mean_kwh, end_kwh = self.capacities_kwh(name, age, rest)
        return end_kwh if self.settings.capacity_at == "end" else mean_kwh

    def _follow(
        self, period: int, stock: Counter[tuple[str, int, int]], moves: Plan
    ) -> Counter[tuple[str, int, int]]:
        """The stock for the next period."""
        idle, after = stock.copy(), Counter[tuple[str, int, int]]()
        for (_, action, name, age, rest), units in moves.items():
            battery = self.settings.batteries[name]
            if action == Action.BUY:
                first = battery.on_sale_from
                _require(first != "never" and period >= first, period, "on_sale_from")
                idle[name, 0, 0] += units
            elif action in (Action.USE, Action.STORE):
                alive = self.wears[name].alive
                _require(age < len(alive) and alive[age, rest], period, "the greatest age")
                rested = action == Action.STORE and battery.storage_ageing == "calendar"
                idle[name, age, rest] -= units
                after[name, age + 1, rest + rested] += units
            elif action == Action.RETIRE:
                after[name, age, rest] -= units
        balanced = not any(idle.values()) and not -after
        _require(balanced, period, "the rule that each unit is used or stored until retired")
        return +after

    def _account(self, period: int, moves: Plan) -> Account:
        settings, demand_kwh = self.settings, self.demand_kwh[period]
        cost = dict.fromkeys(COST_KINDS, 0.0)
        capacity_kwh = least_kwh = installed_kwh = bought = 0.0
        for move, units in moves.items():
            kind, each = self._unit_cost(move)
            cost[kind] += units * each
            bought += units * (move.action == Action.BUY)
            if move.action == Action.USE:
                mean_kwh, end_kwh = self.capacities_kwh(move.battery, move.age, move.rest)
                capacity_kwh += units * mean_kwh
                least_kwh += units * end_kwh
                installed_kwh += units * settings.batteries[move.battery].energy_kwh

        slack_kwh = UNIT_TOLERANCE * max(b.energy_kwh for b in settings.batteries.values())
        counted_kwh = least_kwh if settings.capacity_at == "end" else capacity_kwh
        unmet_kwh = max(demand_kwh - counted_kwh, 0)
        if settings.unmet_cost_per_kwh is None:
            _require(unmet_kwh <= slack_kwh, period, "demand_kwh")
            unmet_kwh = 0
        paid_kwh = counted_kwh if settings.revenue_up_to == "limit" else demand_kwh - unmet_kwh
        cost["order"] += _at(settings.order_cost, period) * (bought > 0)
        cost["unmet"] += _at(settings.unmet_cost_per_kwh, period) * unmet_kwh
        cost["revenue"] -= _at(settings.revenue_per_kwh, period) * paid_kwh

        growth = (1 + settings.inflation_per_period) ** period
        cash = {kind: amount * growth for kind, amount in cost.items()}
        spent = cash["purchase"] + cash["order"]
        self._within("budget", period, spent * (1 - 1e-9) - 1e-6)
        self._within("max_purchase_units", period, bought)
        self._within("max_installed_kwh", period, installed_kwh - slack_kwh)
        present_value = {
            kind: amount / (1 + settings.discount_per_period) ** (period + (kind == "salvage"))
            for kind, amount in cash.items()
        }
        return Account(
            demand_kwh, capacity_kwh, least_kwh, installed_kwh, unmet_kwh, cash, present_value
        )

    def _unit_cost(self, move: Move) -> tuple[str, float]:
        battery, period = self.settings.batteries[move.battery], move.period
        if move.action == Action.BUY:
            kept_a_month = (1 - battery.price_fall_per_year) ** (1 / 12)
            months = period * (self.settings.period_months or 0)
            return "purchase", _at(battery.price, period) * kept_a_month**months
        if move.action == Action.USE:
            return "upkeep", _at(battery.upkeep_cost, period)
        if move.action == Action.STORE:
            given = battery.storage_cost
            return "storage", _at(battery.upkeep_cost if given is None else given, period)
        rule = battery.salvage_by_age
        if isinstance(rule, list):
            return "salvage", -rule[move.age - 1] if move.age <= len(rule) else 0
        soh = float(self.wears[move.battery].soh_left[move.age, move.rest])
        sold_kwh = soh * battery.energy_kwh if soh >= rule.min_soh else 0
        return "salvage", -rule.per_unit - sold_kwh * _at(rule.per_kwh, period)

    def _within(self, key: str, period: int, amount: float) -> None:
        limit = getattr(self.settings, key)
        _require(limit is None or amount <= _at(limit, period), period, key)


def _at(setting: float | Sequence[float] | None, period: int) -> float:
    return setting[period] if isinstance(setting, Sequence) else setting or 0


def _require(holds: object, period: int, rule: str) -> None:
    if not holds:
        raise BrokenPlanError(f"breaks {rule} in period {period}")
