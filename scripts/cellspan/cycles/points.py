"""The points of the cycles stage. No study names them: they follow from duties and lifetimes."""

from typing import Any

from cellspan.cycles.settings import AS_NEW, CyclesSettings
from cellspan.duties.settings import DutySettings
from cellspan.lifetimes.settings import LifetimeSettings
from cellspan.records.settings import RecordSettings
from cellspan.study.points import Point


class Counting:
    """Lifetimes that need the same counting share one point."""

    def __init__(self) -> None:
        self._points: dict[tuple[Any, ...], Point] = {}

    def in_order(self) -> list[Point]:
        """Those that build on another come last."""
        return sorted(self._points.values(), key=lambda point: AS_NEW in point.inputs)

    def of_new_battery(self, duty: Point) -> Point:
        assert isinstance(duty.settings, DutySettings)
        return self._point(CyclesSettings(duty=duty.settings), duty, None)

    def rewire(self, lifetime: LifetimeSettings, inputs: dict[str, Point]) -> dict[str, Point]:
        """A lifetime's inputs, with a counting in place of each duty and the temperature."""
        rest, counted = dict(inputs), {}
        temperature = rest.pop("temperature_record", None)
        for duty_key, cycles_key in lifetime.duty_keys().items():
            duty = rest.pop(duty_key)
            assert isinstance(duty.settings, DutySettings)
            record = duty.inputs["record"].settings if duty.inputs else None
            kind = record.kind if isinstance(record, RecordSettings) else "cycle"
            needed = lifetime.cycles_needed(duty.settings, kind)
            counted[cycles_key] = self._point(needed, duty, temperature)
        return counted | rest

    def _point(self, settings: CyclesSettings, duty: Point, temperature: Point | None) -> Point:
        inputs, choices = {"duty": duty, **duty.inputs}, duty.choices
        if temperature:
            inputs["temperature_record"], choices = temperature, choices | temperature.choices
        if len(settings.sohs) > 1 and not (temperature or settings.min_depth or settings.heating):
            inputs[AS_NEW] = self.of_new_battery(duty)
        point = Point("cycles", duty.name, settings, inputs, choices)
        asked = settings.sohs, settings.min_depth, settings.heating, settings.air_c
        return self._points.setdefault((duty, temperature, *asked), point)
