"""The periods of a run. Parameters are constant within each, and the solver restarts between them."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise, repeat
from typing import Any

import numpy as np
import scipy

from .. import limits
from ..deadline import check_time
from ..equations.landmarks import apart, timing_of
from ..scenario.knobs import name_of
from ..scenario.members import Members
from ..text import number
from . import accuracy, stops
from .series import series_values

# How far past its level a series must be. Without this, rounding would undo a switch whose two levels are equal.
_MARGIN = 1e-10


@dataclass(frozen=True, eq=False)
class Period:
    start: float
    end: float
    parameters: np.ndarray
    in_force: np.ndarray
    """For each intervention."""
    state: np.ndarray | None = None
    """The state in which event detection began the period."""


def schedule(members: Members, tolerance: np.ndarray) -> tuple[list[Period], str | None]:
    """The periods, and the reason if they end before the horizon."""
    horizon = members.scenario.days
    if not members.scenario.interventions:
        return [Period(0.0, horizon, members.base_parameters[0], np.zeros(0, dtype=bool))], None
    starts, ends = members.windows
    edges = sorted({0.0, horizon, *(day for day in [*starts[0].tolist(), *ends[0].tolist()] if 0 < day < horizon)})
    if members.triggered.any():
        return _Switching(members, tolerance).through(edges)
    return [Period(a, b, members.parameters_on(a)[0], members.in_window(a)[0]) for a, b in pairwise(edges)], None


class _Switching:
    """Finds when triggers switch, with the solver's event detection."""

    def __init__(self, members: Members, tolerance: np.ndarray) -> None:
        self.members, self.equations, self.tolerance = members, members.equations, tolerance
        changes = members.scenario.interventions
        self.triggers = {index: change.trigger for index, change in enumerate(changes) if change.trigger}
        self.on = ~members.triggered
        self.since = members.windows[0].copy()
        self.switches = np.zeros(len(changes), dtype=int)
        self.fuel = repeat(None, self.equations.budget)
        self.day = 0.0
        self.state = np.r_[members.start[0], np.zeros(len(self.equations.tallies))]

    def through(self, edges: list[float]) -> tuple[list[Period], str | None]:
        periods: list[Period] = []
        for edge in edges[1:]:
            while self.day < edge:
                check_time()
                window = self.members.in_window(self.day)[0]
                watched = [index for index in self.triggers if window[index]]
                in_force = self.on & window
                p = self.members.parameters_under(in_force[None], self.since)
                if self.switches.sum() > limits.SWITCHES:
                    return periods or [Period(0.0, 0.0, p[0], in_force)], self._endless()
                due = [index for index in watched if self._overshoot(index, p)(self.day, self.state) > 0]
                if due:
                    self._switch(due)
                    continue
                start, state = self.day, self.state
                if not self._advance(edge, p, watched):
                    # The main integration meets the same fault and words it.
                    return [*periods, Period(start, edge, p[0], in_force, state)], stops.LOST_TRIGGER
                if self.day > start:
                    periods.append(Period(start, self.day, p[0], in_force, state))
        return periods, None

    def _overshoot(self, index: int, p: np.ndarray, margins: float = 1.0) -> Callable[[float, np.ndarray], float]:
        """How far the series is past the level at which this trigger switches next."""
        trigger = self.triggers[index]
        sign, level = (-1, trigger.below) if self.on[index] else (1, trigger.above)
        margin = margins * (_MARGIN * abs(level) + 1e-100)

        def overshoot(t: float, y: np.ndarray) -> float:
            value = series_values(self.equations, trigger.series, y[None], p, t)[0]
            return float(sign * (value - level) - margin) if np.isfinite(value) else -1.0

        overshoot.terminal, overshoot.direction = True, 1  # type: ignore[attr-defined]
        return overshoot

    def _switch(self, indices: list[int]) -> None:
        """All at once: the first to switch could otherwise turn the series back before the next has seen it."""
        self.on[indices] = ~self.on[indices]
        self.since[0, indices] = self.day
        self.switches[indices] += 1

    def _advance(self, edge: float, p: np.ndarray, watched: list[int]) -> bool:
        """To the edge or the next switch. Returns whether the solver got there."""
        landmarks = timing_of(self.equations).landmarks(p[0], 0.0, self.members.scenario.days)
        for stop in [*apart(landmarks, self.day, edge).tolist(), edge]:
            try:
                solution = self._solve(stop, p, watched)
            except (ArithmeticError, ValueError):
                return False
            self.day = float(solution.t[-1])
            self.state = solution.y[:, -1]
            if not solution.success or not np.isfinite(self.state).all():
                return False
            if fired := [index for index, times in zip(watched, solution.t_events, strict=True) if len(times)]:
                alongside = [index for index in watched if self._overshoot(index, p, 0.5)(self.day, self.state) > 0]
                self._switch(sorted({*fired, *alongside}))
                break
        return True

    def _solve(self, stop: float, p: np.ndarray, watched: list[int]) -> Any:
        faults: list = []
        ceiling = 10 * accuracy.ceiling(self.members.start[0])
        slope = self.equations.bind_scalar(p[0].tolist(), self.fuel, faults)

        def checked(t: float, y: np.ndarray) -> np.ndarray:
            values = np.array(slope(y, t))
            if faults or y[: self.equations.size].sum() > ceiling:
                raise ArithmeticError
            return values

        return scipy.integrate.solve_ivp(
            checked, (self.day, stop), self.state, method="LSODA", rtol=accuracy.RELATIVE / 100,
            atol=self.tolerance, events=[self._overshoot(index, p) for index in watched],
            first_step=min(1e-8, stop - self.day),
        )  # fmt: skip

    def _endless(self) -> str:
        scenario = self.members.scenario
        busiest = scenario.interventions[int(self.switches.argmax())]
        return stops.endless_switching(
            name_of(scenario, busiest), f"{scenario.model.time_unit.name} {number(self.day)}"
        )
