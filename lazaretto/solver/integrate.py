"""Integrating one scenario with LSODA. A fault ends the run with a reason; nothing is clipped to hide it."""

import math
from copy import copy
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ..equations.breakpoints import apart, timing_of
from ..equations.generations import grows_on_the_day, growth_of_the_day
from ..equations.structure import structure_of
from ..scenario.batch import Batch
from . import accuracy, stops
from .schedule import Period, Schedule
from .stepping import Monitor, StepBudget, lsoda
from .stops import Fault, Stop

# Points soon after each restart. They show fast transients, and because LSODA sizes its first step by the first
# output, they make its steps independent of the horizon and the grid.
_EARLY = 2.0 ** np.arange(-12, 8)
_GRADED = np.geomspace(1 / 8, 8, 24)  # of the spacing: more points after a restart, which spare adding rows there later
_WIDENING = 1.01  # past the horizon, the day of each row as a multiple of the one before
_BOTTOMLESS = 1.5 * math.log(accuracy.DEEP)  # a fall, as a logarithm, that is surely past the deepest tolerance
_LEAST_FOR_REFINING = 10_000  # evaluations
_LONG_GAP = 4  # smooth steps in a row, which cost more to cross again than starting the solver anew
_CLOSER_LOOKS = 4  # at the moment of a fault, each 64 times closer than the last


class Precision(NamedTuple):
    relative: float
    defect: float
    """How far the trapezium rule may be off between two rows, as a share of the column, before rows are added."""
    looks: int
    """How many rows of a trough are checked for a return."""


FINE = Precision(accuracy.RELATIVE, 3e-4, 40)
ROUGH = Precision(1e-5, 2e-2, 6)
"""Good to a pixel and to three digits."""


@dataclass(frozen=True, eq=False)
class Piece:
    period: Period
    t: np.ndarray
    y: np.ndarray
    slopes: np.ndarray | None = None
    """Of its first rows, or all, once those have been refined."""


@lru_cache(maxsize=16)
def _times(start: float, end: float, spacing: float, horizon: float) -> np.ndarray:
    """The days of a period's rows: its ends, the early points, multiples of `spacing`, and past the horizon ever fewer."""
    grid = np.arange(math.floor(start / spacing), math.ceil(min(end, horizon) / spacing) + 1) * spacing
    if end > horizon:
        count = math.ceil(math.log(end / horizon, _WIDENING))
        grid = np.concatenate([grid, horizon * _WIDENING ** np.arange(1, count)])
    local_spacing = max(spacing, start * (_WIDENING - 1)) if start >= horizon else spacing
    early = _EARLY[local_spacing > _EARLY]
    if start < horizon:
        early = np.concatenate([early, spacing * _GRADED])
    t = np.union1d(start + early, grid)
    gap = 1e-12 * max(end, 1)
    return np.concatenate([[start], t[(t > start + gap) & (t < end - gap)], [end]])


class Integration:
    """The pieces of one run, one for each period, and why it stopped early if it did."""

    def __init__(self, batch: Batch, spacing: float, precision: Precision) -> None:
        self.batch = batch
        self.equations = batch.equations
        self.spacing = spacing
        self.precision = precision
        self.ceiling = float(accuracy.ceiling(batch.start[0]))
        self.last_day = batch.scenario.days
        self.budget = StepBudget(self.equations.budget)
        self._reset(deep=False)
        self._advance()
        self._resolve_troughs()

    def continued(self, last_day: float, budget: StepBudget) -> "Integration":
        """The same run, taken further. It must not have stopped."""
        longer = copy(self)
        longer.last_day = last_day
        longer.budget = budget
        longer.schedule = self.schedule.branch()
        longer._advance()
        longer._resolve_troughs()
        return longer

    def ending_at(self, day: float, state: np.ndarray) -> "Integration":
        """The part up to a day within it, on which it has this state."""
        part = copy(self)
        part.last_day = day
        part.stop = None
        *whole, last = (piece for piece in self.pieces if piece.t[0] < day)
        before = last.t < day
        ended = Piece(replace(last.period, end=day), np.append(last.t[before], day), np.vstack([last.y[before], state]))
        part.pieces = [*whole, ended]
        return part

    def _reset(self, deep: bool) -> None:
        self.deep = deep
        self.tolerance = accuracy.absolute(self.equations, self.batch.start, deep)[0]
        self.floor = accuracy.negative_floor(self.equations, self.tolerance)
        self.schedule = Schedule(self.batch, self.tolerance)
        self.pieces: list[Piece] = []
        self.stop: Stop | None = None

    def _advance(self) -> None:
        """From the last row, or from day 0, to `last_day`."""
        periods, self.stop = self.schedule.advance(self.last_day)
        for period in periods:
            t = _times(period.start, period.end, self.spacing, self.batch.scenario.days)
            if len(breakpoints := self._breakpoints(period.parameters, t)):
                t = np.union1d(t, breakpoints)
            y, fault = self._solve(period.parameters, self._state_for(period), t, self.budget)
            if fault or not self._is_sound(y):
                self._stop_within(period, t[: len(y) + 1], y, fault)
                return
            self._append(Piece(period, t, y))

    def _state_for(self, period: Period) -> np.ndarray:
        if period.state is not None:
            return period.state
        if self.pieces:
            return self.pieces[-1].y[-1]
        return np.concatenate([self.batch.start[0], np.zeros(len(self.equations.tallies))])

    def _append(self, piece: Piece) -> None:
        """Where nothing changes, as at the horizon, the last piece goes on."""
        pieces = self.pieces
        if pieces and self._goes_on(pieces[-1].period, piece.period):
            *pieces, last = pieces
            period = replace(last.period, end=piece.period.end)
            piece = Piece(
                period, np.concatenate([last.t, piece.t[1:]]), np.concatenate([last.y, piece.y[1:]]), last.slopes
            )
        self.pieces = [*pieces, piece]

    def _goes_on(self, earlier: Period, later: Period) -> bool:
        is_past_horizon = later.start >= self.batch.scenario.days
        return is_past_horizon and bool((earlier.in_force == later.in_force).all())

    def _breakpoints(self, p: np.ndarray, t: np.ndarray) -> np.ndarray:
        found = timing_of(self.equations).breakpoints(p, 0.0, self.last_day)
        return apart(found, t[0], t[-1]) if len(found) else found

    def _solve(
        self, p: np.ndarray, state: np.ndarray, t: np.ndarray, budget: StepBudget
    ) -> tuple[np.ndarray, Fault | None]:
        """The rows that the solver reached, at least the first, and the fault that stopped it."""
        breakpoints = self._breakpoints(p, t)
        if not len(breakpoints):
            return self._call(p, state, t, t[-1:], budget)
        outputs = np.union1d(t, breakpoints)  # odeint moves on to the next critical time only at an output
        if timing_of(self.equations).has_jumps:
            y, fault = self._solve_afresh(p, state, outputs, breakpoints, budget)
        else:
            y, fault = self._call(p, state, outputs, np.append(breakpoints, t[-1]), budget)
        rows = np.searchsorted(outputs, t)
        return y[rows[rows < len(y)]], fault

    def _solve_afresh(
        self, p: np.ndarray, state: np.ndarray, t: np.ndarray, breakpoints: np.ndarray, budget: StepBudget
    ) -> tuple[np.ndarray, Fault | None]:
        """Restarting at each breakpoint, so that no step draws on slopes from before a jump."""
        rows = [state[None]]
        fault = None
        for first, last in pairwise([0, *np.searchsorted(t, breakpoints), len(t) - 1]):
            y, fault = self._call(p, rows[-1][-1], t[first : last + 1], t[last:][:1], budget)
            if len(y) > 1:
                rows.append(y[1:])
            if fault:
                break
        return np.concatenate(rows), fault

    def _call(
        self, p: np.ndarray, state: np.ndarray, t: np.ndarray, critical: np.ndarray, budget: StepBudget
    ) -> tuple[np.ndarray, Fault | None]:
        """One call of the solver. It lands on each critical time, and never looks past it before it has."""
        near = int(np.searchsorted(t, t[0] + 1e-13 * max(t[-1], 1)))
        if near == len(t):  # too short for LSODA to start, and for anything to happen
            return np.tile(state, (near, 1)), None
        if near > 1:  # the same holds for outputs that only rounding parts from the start
            y, fault = self._call(p, state, np.delete(t, range(1, near)), critical, budget)
            return np.concatenate([np.tile(state, (near - 1, 1)), y]), fault

        # The solver tries states that it then rejects, so one of those must be far above the ceiling to count.
        monitor = Monitor(budget, self.equations.size, 10 * self.ceiling)
        try:
            slope = self.equations.bind_scalar(p.tolist(), monitor)
        except (ArithmeticError, ValueError):
            return state[None], Fault("not computable", t[0], state)
        first_step = 1e-12 if self.deep and t[0] == 0 else 0.0  # zero leaves the choice to LSODA
        relative = self.precision.relative
        if t[0] >= self.batch.scenario.days and not self.deep:
            relative = max(relative, accuracy.PAST_HORIZON)
        solved = lsoda(slope, state, t, monitor, rtol=relative, atol=self.tolerance, tcrit=critical, h0=first_step)
        budget.spent += solved.evaluations
        if len(solved.rows) == len(t):
            return solved.rows, None
        return solved.rows, monitor.fault or Fault("inaccurate", t[0], state)

    def _is_sound(self, y: np.ndarray) -> bool:
        is_plainly_sound = y.min() >= self.floor.max() and y.max() * self.equations.size <= self.ceiling
        return bool(is_plainly_sound or self._sound_rows(y).all())

    def _sound_rows(self, y: np.ndarray) -> np.ndarray:
        people = y[:, : self.equations.size]
        return (people >= self.floor).all(axis=1) & (people.sum(axis=1) <= self.ceiling)

    def _stop_within(self, period: Period, t: np.ndarray, y: np.ndarray, fault: Fault | None) -> None:
        """Close in on the moment of the fault, and end the run there."""
        times = [t[:1]]
        rows = [y[:1]]
        budget = StepBudget(self.budget.total // 4)
        for look in range(_CLOSER_LOOKS + 1):
            sound = self._sound_rows(y)
            count = len(y) if sound.all() else max(1, int(sound.argmin()))
            times.append(t[1:count])
            rows.append(y[1:count])
            unsound = y[count] if count < len(y) else None
            is_out_of_steps = fault and fault.kind == "budget" and unsound is None
            if look == _CLOSER_LOOKS or count == len(t) or is_out_of_steps:
                break
            # The solver may have met the fault in a long step, well past the next row.
            last = max(t[count], fault.t) if fault and unsound is None else t[count]
            t = np.linspace(t[count - 1], last, 65)
            y, closer_fault = self._solve(period.parameters, y[count - 1], t, budget)
            if not closer_fault and self._is_sound(y):
                break
            fault = closer_fault or fault
        self._append(Piece(period, np.concatenate(times), np.concatenate(rows)))
        self.stop = self._reason(period, fault, unsound)

    def _reason(self, period: Period, fault: Fault | None, unsound: np.ndarray | None) -> Stop:
        """`unsound` is the first row that is out of bounds, if the solver reached one."""
        model = self.equations.model
        moment = stops.moment(model, float(self.pieces[-1].t[-1]))
        if unsound is not None:
            is_negative = unsound[: self.equations.size] < self.floor
            if is_negative.any():
                return stops.turns_negative(model.compartments[int(is_negative.argmax())], moment)
            return stops.diverges(moment)
        if not fault or fault.kind == "inaccurate":
            return stops.inaccurate(moment)
        if fault.kind == "diverges":
            return stops.diverges(moment)
        if fault.kind == "budget":
            return stops.out_of_steps(self.budget.total, moment)
        return stops.not_computable(model, period.parameters, fault, moment)

    def _resolve_troughs(self) -> None:
        """Where infection sinks below the tolerance and could come back, start again with the deep tolerance.

        If it sinks below that too, the run is cut short of the return.
        """
        day = self._return_from_trough()
        if day is None:
            return
        if self.deep:
            self._cut(day)
        elif (bottom := self._bottomless_fall(day)) is not None:
            self._cut(bottom)
        else:
            self._start_again_deep()

    def _start_again_deep(self) -> None:
        horizon = self.batch.scenario.days
        shallow = self.pieces
        self._reset(deep=True)
        self._advance()
        self._resolve_troughs()
        if self.stop and self.pieces[-1].t[-1] < horizon < self.last_day:
            # What was already known up to the horizon stays so.
            stop = self.stop
            self.pieces = shallow
            self._cut(horizon)
            self.stop = stop

    def _return_from_trough(self) -> float | None:
        """The first day on which a strain could grow again after sinking below what the tolerance follows."""
        y = self.pieces[0].y if len(self.pieces) == 1 else np.concatenate([piece.y for piece in self.pieces])
        days = []
        for strain in structure_of(self.equations).strains:
            sunk = accuracy.in_trough(strain, y, self.tolerance)
            if not sunk.any():
                continue
            ends = np.cumsum([len(piece.t) for piece in self.pieces])
            after = np.arange(sunk.argmax(), len(y))
            rows = np.union1d(
                after[:: max(1, len(after) // self.equations.few(self.precision.looks))],
                np.intersect1d(ends - 1, after),
            )
            t = np.concatenate([piece.t for piece in self.pieces])[rows]
            p = np.array([piece.period.parameters for piece in self.pieces])[np.searchsorted(ends, rows, "right")]
            # With imported cases there is no growth rate, and no trough to speak of: arrivals decide what follows.
            days += t[grows_on_the_day(self.equations, strain, y[rows], p, t)].tolist()
        return min(days, default=None)

    def _bottomless_fall(self, return_day: float) -> float | None:
        """The last day of a fall past the horizon that even the deep tolerance could not follow, which spares trying."""
        strains = structure_of(self.equations).strains
        if return_day <= self.batch.scenario.days or len(strains) > 1:
            return None
        last = self.pieces[-1]
        rows = np.flatnonzero(last.t < return_day)
        rows = rows[:: -max(4, len(rows) // self.equations.few(200))][::-1]
        t = last.t[rows]
        rates = growth_of_the_day(self.equations, strains[0], last.y[rows], last.period.parameters[None], t)
        is_falling = (rates < 0) & accuracy.in_trough(strains[0], last.y, self.tolerance)[rows]
        least_falls = np.diff(t) * np.maximum(rates[1:], rates[:-1])
        if least_falls[is_falling[1:] & is_falling[:-1]].sum() < _BOTTOMLESS:
            return max(float(t[is_falling][-1]), self.batch.scenario.days)
        return None

    def _cut(self, day: float) -> None:
        kept = [(piece, piece.t <= day) for piece in self.pieces if piece.t[0] <= day]
        self.pieces = [Piece(piece.period, piece.t[rows], piece.y[rows]) for piece, rows in kept]
        self.stop = stops.lost_in_trough(stops.moment(self.equations.model, day))

    def refine(self) -> list[np.ndarray]:
        """Add rows until cubic interpolation is good, to about 1e-6 in a fine run. Returns each piece's slopes."""
        # This covers ground that the run has already crossed, a few times at most. A restart in a stiff stretch can
        # cost far more than that, and the rows there then stay as they are.
        budget = StepBudget(_LEAST_FOR_REFINING + 3 * self.budget.spent)
        self.pieces = [self._refined(piece, budget) for piece in self.pieces]
        self.budget.spent += budget.spent
        return [piece.slopes for piece in self.pieces if piece.slopes is not None]

    def _refined(self, piece: Piece, budget: StepBudget) -> Piece:
        done = 0 if piece.slopes is None else len(piece.slopes) - 1
        if piece.slopes is not None and done + 1 == len(piece.t):
            return piece
        sizes = np.abs(piece.y).max(axis=0)
        t = piece.t[done:]
        y = piece.y[done:]
        p = piece.period.parameters[None]
        slopes = self.equations.slopes(y, p, t)
        for _ in range(5):
            widths = np.diff(t)
            defect = np.abs(np.diff(y, axis=0) - widths[:, None] * (slopes[1:] + slopes[:-1]) / 2)
            allowed = self.precision.defect * sizes + 1e5 * self.tolerance
            excess = (defect / allowed).max(axis=1)
            rough = np.flatnonzero((excess > 1) & (widths > 1e-9 * (1 + t[1:])))
            if not len(rough) or len(t) > 20 * len(piece.t) + 5000:
                break
            parts = np.minimum(np.ceil(2 * np.cbrt(excess[rough])), 32).astype(int)
            added, rows = self._rows_between(piece.period, t, y, rough, parts, budget)
            if not len(added):
                break
            sizes = np.maximum(sizes, np.abs(rows).max(axis=0))
            places = np.searchsorted(t, added)
            t = np.insert(t, places, added)
            y = np.insert(y, places, rows, axis=0)
            slopes = np.insert(slopes, places, self.equations.slopes(rows, p, added), axis=0)
        if not np.isfinite(slopes).all():
            slopes = np.nan_to_num(slopes, posinf=0, neginf=0)
        if piece.slopes is not None:
            t = np.concatenate([piece.t[:done], t])
            y = np.concatenate([piece.y[:done], y])
            slopes = np.concatenate([piece.slopes[:done], slopes])
        return Piece(piece.period, t, y, slopes)

    def _rows_between(
        self, period: Period, t: np.ndarray, y: np.ndarray, steps: np.ndarray, parts: np.ndarray, budget: StepBudget
    ) -> tuple[np.ndarray, np.ndarray]:
        """The days and rows that divide each of these steps into so many parts. After a fault, those before it."""
        days = [np.empty(0)]
        rows = [y[:0]]
        widths = (t[steps + 1] - t[steps]) / parts
        for group in np.split(np.arange(len(steps)), np.flatnonzero(np.diff(steps) > _LONG_GAP) + 1):
            first = steps[group[0]]
            inner = [t[steps[i]] + widths[i] * np.arange(1, parts[i]) for i in group]
            times = np.concatenate([t[first : first + 1], *inner])
            solved, fault = self._solve(period.parameters, y[first], times, budget)
            if fault:
                break
            days.append(times[1:])
            rows.append(solved[1:])
        return np.concatenate(days), np.concatenate(rows)
