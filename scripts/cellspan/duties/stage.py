"""Duties: a new battery's operation over one pass of its record."""

from cellspan.duties.settings import DutySettings
from cellspan.stage import Stage

STAGE = Stage(
    name="duties",
    settings=DutySettings,
    result="cellspan.duties.result:Duty",
    function="cellspan.duties.simulate:simulate_duties",
    report="cellspan.duties.report:REPORT",
    pictures="cellspan.duties.pictures:PICTURES",
    takes_many=True,
    cheap=True,
    points_per_job=300,
    batteries=lambda _: 1,
)
