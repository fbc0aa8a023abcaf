"""A battery under a controller, a block at a time."""

from collections.abc import Hashable

import numpy as np

from cellspan.battery.controllers import Controller, Request
from cellspan.battery.course import Course, Run, inverter_of
from cellspan.battery.energy import Energy
from cellspan.battery.loop import Battery, State, Steps, energy_each_way_kwh
from cellspan.battery.profile import Signals
from cellspan.compiled import read_only


class Simulation:
    def __init__(self, battery: Battery, controller: Controller, start: State) -> None:
        self.battery = battery
        self.controller = controller
        self.state = start
        """After the latest block."""
        self.energy = Energy()
        is_plain = not (controller.has_memory or controller.plans_ahead)
        self.inverter = inverter_of(battery) if is_plain else None
        """Only if it can run on a course."""
        self._rule = controller.management.rule_for(battery)

    @property
    def course_key(self) -> Hashable:
        """Equal for those that run on the same course."""
        return self.controller.demand, self.inverter

    def starting_at(self, start: State) -> "Simulation":
        return Simulation(self.battery, self.controller, start)

    def starting_afresh(self, soc: float) -> "Simulation":
        return self.starting_at(self.controller.management.start(soc))

    def advance(self, request: Request) -> Steps:
        controller, duration_s = self.controller, request.signals.duration_s
        setpoint_kw = controller.setpoint_kw(request, self.battery, self.state)
        steps = Steps(*np.empty((3, len(duration_s))))
        # A management that reads frequency is never run without it.
        frequency_hz = read_only(request.signals.series.get("frequency_hz", setpoint_kw))
        start = self.state._replace(queue=self.state.queue.copy())
        soc, memory = controller.management.loop(
            self.battery, self._rule, setpoint_kw, frequency_hz, duration_s, start, steps
        )
        self.state = State(soc, memory, start.queue)
        self._add_up(request, steps)
        return steps

    def run(self, shared: "Shared") -> Run:
        """As `advance`, for one that has an `inverter`, without the figures of each step."""
        run = Run(shared.course_of(self), self.battery, self.state.soc)
        self.state = State(run.end_soc)
        self._add_served(shared.request_of(self), run.discharged_kwh, run.charged_kwh)
        return run

    def _add_up(self, request: Request, steps: Steps) -> None:
        duration_s = request.signals.duration_s
        self._add_served(request, *energy_each_way_kwh(steps.served_kw, duration_s))
        if self.controller.has_memory or self.battery.standby_kw:
            out_kwh, in_kwh = energy_each_way_kwh(steps.restored_kw, duration_s)
            self.energy.restore_out_kwh += out_kwh
            self.energy.restore_in_kwh += in_kwh

    def _add_served(self, request: Request, out_kwh: float, in_kwh: float) -> None:
        served_kwh = self.controller.counted(out_kwh, in_kwh)
        self.energy.discharged_kwh += out_kwh
        self.energy.charged_kwh += in_kwh
        self.energy.asked_kwh += request.energy_kwh
        self.energy.unserved_kwh += max(request.energy_kwh - served_kwh, 0.0)


class Shared:
    """A block's request and course, each worked out once for neighbours that have the same."""

    def __init__(self, signals: Signals) -> None:
        self.signals = signals
        self._demand: Hashable = None
        self._course: Course | None = None
        self._asked_kwh: dict[int, float] = {}

    def request_of(self, simulation: Simulation) -> Request:
        if (demand := simulation.controller.demand) != self._demand:
            self._request = simulation.controller.request(self.signals)
            self._demand, self._course, self._asked_kwh = demand, None, {}
        return self._request

    def asked_kwh_until(self, simulation: Simulation, end: int) -> float:
        """In the steps before that one."""
        power_kw = self.request_of(simulation).power_kw
        if end not in self._asked_kwh:
            steps = power_kw[:end], self.signals.duration_s[:end]
            self._asked_kwh[end] = simulation.controller.counted_kwh(*steps)
        return self._asked_kwh[end]

    def course_of(self, simulation: Simulation) -> Course:
        request, inverter = self.request_of(simulation), simulation.inverter
        assert inverter, "checked by the caller"
        if self._course is None or self._course.inverter != inverter:
            self._course = Course(inverter, request.power_kw, self.signals.duration_s)
        return self._course
