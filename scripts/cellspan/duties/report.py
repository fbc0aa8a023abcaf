"""A duty in words."""

from collections.abc import Iterator

from cellspan.duties.result import Duty
from cellspan.report.part import MONEY, Detail, Headline, Measure, StageReport
from cellspan.study import catalogue
from cellspan.units import YEAR_DAYS
from cellspan.wording import money, number, percent, rounded


def answer(duty: Duty) -> str:
    def a_year(energy_kwh: float) -> str:
        return f"{number(energy_kwh / duty.days * YEAR_DAYS)} kWh"

    text = f"A new battery makes {number(duty.efc_per_year)} equivalent full cycles a year"
    if duty.energy and duty.energy.asked_kwh and duty.kind != "site":
        share = percent(duty.unserved_share)
        text += ", and serves all" if share == "0 %" else f", and cannot serve {share}"
        text += " of the energy asked"
    if duty.settings.get("service") == "peak-shaving":
        text += f", and takes {percent(1 - duty.unserved_share)} of the energy above the limit"
    if duty.energy and duty.energy.restored_kwh:
        if _is_managed(duty):
            text += (
                f". Managed by the operator's rule, it draws {a_year(duty.energy.restore_in_kwh)} "
                f"and gives back {a_year(duty.energy.restore_out_kwh)} a year beside its service"
            )
        elif duty.settings.get("restore", False) is not False:
            text += f". Restoring its SOC moves {a_year(duty.energy.restored_kwh)} a year"
    if duty.standby_kwh and duty.losses_kwh is not None:
        text += (
            f". Standby takes {a_year(duty.standby_kwh)} a year, and losses "
            f"{a_year(max(duty.losses_kwh, 0))}"
        )
    if duty.qualifies_to_soh is not None:
        text += ". It qualifies for its service "
        if duty.qualifies_to_soh < 1:
            text += f"down to {percent(duty.qualifies_to_soh)} of its capacity"
        else:
            text += "only while it is new"
    if duty.grid and duty.grid.self_sufficiency is not None:
        text += f". The site is {percent(duty.grid.self_sufficiency)} self-sufficient"
    if duty.curtailed_kwh:
        text += f". Its export limit curtails {a_year(duty.curtailed_kwh)} a year"
    return f"{text}.{_on_money(duty)}"


def _on_money(duty: Duty) -> str:
    if duty.revenue is None:
        return ""

    def a_year(amount: float) -> str:
        return money(round(amount / duty.days * YEAR_DAYS, 2), duty.currency)

    text = f" It earns {a_year(duty.revenue)} a year"
    if duty.bills:
        text = (
            f" The site's bill is {a_year(duty.bills.bill)} a year, against "
            f"{a_year(duty.bills.bill_without)} without the battery"
        )
    elif duty.reserve_income is not None and duty.reserve_income != duty.revenue:
        text += (
            f": {a_year(duty.reserve_income)} for its reserve, and "
            f"{a_year(duty.revenue - duty.reserve_income)} on the energy that it trades"
        )
    if duty.foresights is not None:
        revenue = duty.foresights.set_index("foresight")["revenue"]
        text += (
            f". It would {'save' if duty.bills else 'earn'} {a_year(revenue['perfect'])} with "
            f"perfect foresight, {a_year(revenue['day-ahead'])} a day ahead, and "
            f"{a_year(revenue['past-days'])} from past days alone"
        )
    return f"{text}."


def headline(duty: Duty) -> Headline:
    use = f"{number(duty.efc_per_year)} full cycles a year"
    earns = ""
    if duty.revenue_per_year is not None:
        amount = money(duty.revenue_per_year, duty.currency)
        earns = f"{'Saves' if duty.bills else 'Earns'} {amount} a year"
    if duty.grid and duty.grid.self_sufficiency is not None:
        return Headline(percent(duty.grid.self_sufficiency), "self-sufficient", earns, use)
    if duty.revenue_per_year is not None:
        return Headline(rounded(duty.revenue_per_year), f"{duty.currency or 'earned'} a year", use)
    return Headline(rounded(duty.efc_per_year), "full cycles a year")


def _unserved_share(duty: Duty) -> float | None:
    """What a site's battery does not take goes to the grid, which is no failure."""
    return duty.unserved_share if duty.kind != "site" else None


def details(duty: Duty) -> Iterator[Detail]:
    if duty.foresights is not None:
        headings = {
            "foresight": "Foresight",
            "revenue_per_year": "Revenue a year",
            "capture": "Share of perfect foresight",
            "efc_per_year": "Full cycles a year",
        }
        title, shares, amounts = (
            "What each foresight would earn",
            ("capture",),
            ("revenue_per_year",),
        )
        yield Detail("foresights", title, duty.foresights, headings, shares, amounts)


def _is_managed(duty: Duty) -> bool:
    return duty.settings.get("management", "none") != "none"


def sources(duty: Duty) -> Iterator[str]:
    yield "ASTM E1049-85, Standard Practices for Cycle Counting in Fatigue Analysis."
    if (service := duty.settings.get("service")) in catalogue.names("services"):
        cited = catalogue.read("services", service)
        yield from (cited["source"], cited["rule"]["source"])


REPORT = StageReport[Duty](
    title="Duties",
    answer=answer,
    measure=Measure(lambda duty: duty.efc_per_year, "use", "full cycles a year"),
    headline=headline,
    noun="Duty",
    beside=(
        Measure(lambda duty: duty.revenue_per_year, "revenue or saving a year", MONEY, best="most"),
        Measure(
            lambda duty: duty.grid.self_sufficiency if duty.grid else None,
            "self-sufficiency",
            "%",
            best="most",
            passes_on=True,
        ),
        Measure(_unserved_share, "energy not served", "%", best="least", passes_on=True),
        Measure(lambda duty: duty.qualifies_to_soh, "qualifies down to SOH", "%", passes_on=True),
        Measure(lambda duty: duty.grid.peak_import_kw if duty.grid else None, "peak import", "kW"),
        Measure(
            lambda duty: duty.bills.bill / duty.days * YEAR_DAYS if duty.bills else None,
            "bill a year",
            MONEY,
        ),
    ),
    columns=("days", "efc", "cycles", "unserved_share", "qualifies"),
    details=details,
    sources=sources,
)
