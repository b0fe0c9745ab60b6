"""The periods of a run. Parameters are constant within each, and the solver restarts between them."""

from collections.abc import Callable
from copy import copy
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
import scipy

from .. import limits
from ..equations.breakpoints import apart, timing_of
from ..scenario.batch import Batch
from ..scenario.parameters import name_of
from . import accuracy, stops
from .series import series_values
from .stepping import Monitor, StepBudget
from .stops import Stop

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

    def __post_init__(self) -> None:
        self.parameters.flags.writeable = False
        self.in_force.flags.writeable = False


class Schedule:
    """Lays out the periods, a stretch at a time. The solver's event detection finds when triggers switch."""

    def __init__(self, batch: Batch, tolerance: np.ndarray) -> None:
        self.batch = batch
        self.equations = batch.equations
        self.tolerance = tolerance
        changes = batch.scenario.interventions
        self.triggers = {index: change.trigger for index, change in enumerate(changes) if change.trigger}
        self.day = 0.0
        if self.triggers:
            self.on = ~batch.triggered
            self.since = batch.windows[0].copy()
            self.switches = np.zeros(len(changes), dtype=int)
            self.state = np.r_[batch.start[0], np.zeros(len(self.equations.tallies))]

    def branch(self) -> "Schedule":
        """A copy that can go on, and leave this one where it is."""
        other = copy(self)
        if self.triggers:
            other.on = self.on.copy()
            other.since = self.since.copy()
            other.switches = self.switches.copy()
        return other

    def advance(self, last: float) -> tuple[list[Period], Stop | None]:
        """The periods from here to the day `last`, and the reason if they end before it."""
        batch = self.batch
        first = self.day
        if not batch.scenario.interventions:
            self.day = last
            return [Period(first, last, batch.base_parameters[0], np.zeros(0, dtype=bool))], None
        inner = {day for day in np.ravel(batch.windows).tolist() if first < day < last}
        edges = sorted({first, last, *inner})
        if self.triggers:
            return self._with_triggers(edges)
        self.day = last
        periods = [
            Period(start, end, batch.parameters_on(start)[0], batch.in_window(start)[0])
            for start, end in pairwise(edges)
        ]
        return periods, None

    def _with_triggers(self, edges: list[float]) -> tuple[list[Period], Stop | None]:
        self._last = edges[-1]
        self._budget = StepBudget(self.equations.budget)
        periods: list[Period] = []
        for edge in edges[1:]:
            while self.day < edge:
                window = self.batch.in_window(self.day)[0]
                watched = [index for index in self.triggers if window[index]]
                in_force = self.on & window
                p = self.batch.parameters_under(in_force[None], self.since)
                if self.switches.sum() > limits.SWITCHES:
                    return periods or [Period(self.day, self.day, p[0], in_force)], self._endless()
                due = [index for index in watched if self._overshoot(index, p)(self.day, self.state) > 0]
                if due:
                    self._switch(due)
                    continue
                start = self.day
                state = self.state
                if not self._to_next_switch(edge, p, watched):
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

    def _to_next_switch(self, edge: float, p: np.ndarray, watched: list[int]) -> bool:
        """To the edge or the next switch. Returns whether the solver got there."""
        breakpoints = timing_of(self.equations).breakpoints(p[0], 0.0, self._last)
        for stop in [*apart(breakpoints, self.day, edge).tolist(), edge]:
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
        ceiling = 10 * float(accuracy.ceiling(self.batch.start[0]))
        monitor = Monitor(self._budget, self.equations.size, ceiling)
        slope = self.equations.bind_scalar(p[0].tolist(), monitor)

        def checked(t: float, y: np.ndarray) -> np.ndarray:
            values = np.array(slope(y, t))
            if monitor.fault:
                raise ArithmeticError
            return values

        solution = scipy.integrate.solve_ivp(
            checked,
            (self.day, stop),
            self.state,
            method="LSODA",
            rtol=accuracy.RELATIVE / 100,
            atol=self.tolerance,
            events=[self._overshoot(index, p) for index in watched],
            first_step=min(1e-8, stop - self.day),
        )
        self._budget.spent += solution.nfev
        return solution

    def _endless(self) -> Stop:
        scenario = self.batch.scenario
        busiest = scenario.interventions[int(self.switches.argmax())]
        return stops.endless_switching(name_of(scenario, busiest), stops.moment(scenario.model, self.day))
