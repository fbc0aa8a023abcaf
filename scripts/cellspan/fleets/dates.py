"""When a plan's periods are."""

from dataclasses import dataclass

MONTHS = (
    *("January", "February", "March", "April", "May", "June", "July"),
    *("August", "September", "October", "November", "December"),
)


@dataclass(frozen=True)
class Calendar:
    start: str | None = None
    """The first month, as in 2027-01, where that is known."""
    period_months: int | None = None

    def date(self, period: int) -> str:
        """The month in which a period starts, as a table has it."""
        year, month = self._month(period)
        return f"{year}-{month:02}"

    def when(self, period: int) -> str:
        """The same as a sentence has it. With no dates, the period's number."""
        if self.start is None:
            return f"period {period}"
        year, month = self._month(period)
        return f"{MONTHS[month - 1]} {year}"

    def end_of(self, period: int) -> str:
        if self.start is None:
            return f"the end of period {period}"
        year, month = self._month(period + 1, less_months=1)
        return f"the end of {MONTHS[month - 1]} {year}"

    def _month(self, period: int, less_months: int = 0) -> tuple[int, int]:
        assert self.start
        year, month = map(int, self.start.split("-"))
        years, month = divmod(month - 1 + period * (self.period_months or 0) - less_months, 12)
        return year + years, month + 1
