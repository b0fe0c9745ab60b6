"""Integrating one scenario with LSODA. A fault ends the run with a reason; nothing is clipped to hide it."""

import math
from copy import copy
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import pairwise, repeat
from typing import NamedTuple

import numpy as np

from ..deadline import check_time
from ..equations.generations import grows_on_the_day, growth_of_the_day
from ..equations.landmarks import apart, timing_of
from ..equations.structure import structure_of
from ..scenario.members import Members
from ..text import number
from . import accuracy, stops
from .lsoda import lsoda
from .schedule import Period, schedule
from .stops import Fault

# Points soon after each restart. They show fast transients, and because LSODA sizes its first step by the first
# output, they make its steps independent of the horizon and the grid.
_EARLY = 2.0 ** np.arange(-12, 8)
_BOTTOMLESS = 1.5 * math.log(accuracy.DEEP)  # a fall, as a logarithm, that is surely past the deepest tolerance
_GRADES = 1.04 ** np.arange(-90, 83)  # of the spacing, up to where their steps are as long as it


class Precision(NamedTuple):
    relative: float
    defect: float
    """How far the trapezium rule may be off between two rows, as a share of the column, before rows are added."""
    looks: int
    """How many rows of a trough are checked for a return."""
    graded: bool = False
    """Rows start close together and draw apart, which spares a long run integrating its first wave again to add them."""


FINE = Precision(accuracy.RELATIVE, 3e-4, 40)
GRADED = FINE._replace(graded=True)
ROUGH = Precision(1e-5, 2e-2, 6)


@dataclass(frozen=True, eq=False)
class Piece:
    period: Period
    t: np.ndarray
    y: np.ndarray


@lru_cache(maxsize=4)
def _times(start: float, end: float, spacing: float, graded: bool = False) -> np.ndarray:
    """The multiples of `spacing` within a period, its ends, and the early points."""
    grid = np.arange(math.floor(start / spacing), math.ceil(end / spacing) + 1) * spacing
    if graded:
        grid = np.concatenate([spacing * _GRADES, grid[grid > spacing * _GRADES[-1]]])
    t, gap = np.union1d(start + _EARLY[spacing > _EARLY], grid), 1e-12 * max(end, 1)
    return np.concatenate([[start], t[(t > start + gap) & (t < end - gap)], [end]])


class Integration:
    """The pieces of one run, and why it stopped early if it did."""

    def __init__(self, members: Members, spacing: float, precision: Precision = FINE) -> None:
        self.precision = precision
        self.members, self.equations, self.spacing = members, members.equations, spacing
        self.ceiling = float(accuracy.ceiling(members.start[0]))
        self._run(deep=False)
        if not self._settle_troughs():
            self._run(deep=True)
            if (day := self._return_from_trough()) is not None:
                self._cut(day)
        # Only the main pass needs a budget for the whole run: later calls cover ground that it has already crossed.
        self.fuel = repeat(None)

    def _run(self, deep: bool) -> None:
        self.tolerance = accuracy.absolute(self.equations, self.members.start, deep)[0]
        self.floor = accuracy.negative_floor(self.equations, self.tolerance)
        self.fuel = repeat(None, self.equations.budget)
        self.pieces: list[Piece] = []
        periods, self.stopped = schedule(self.members, self.tolerance)
        state = np.zeros(self.equations.width)
        state[: self.equations.size] = self.members.start[0]
        for period in periods:
            t = _times(period.start, period.end, self.spacing, self.precision.graded)
            if len(landmarks := self._landmarks(period.parameters, t)):
                t = np.union1d(t, landmarks)
            y, fault = self.solve(period.parameters, state if period.state is None else period.state, t)
            if fault or (not self._plainly_sound(y) and not self._sound(y).all()):
                self._stop_within(period, t[: len(y) + 1], y, fault)
                return
            self.pieces.append(Piece(period, t, y))
            state = y[-1]

    def continued(self, members: Members, spacing: float) -> "Integration | None":
        """The same run to the later horizon of `members`. None where it needs a fresh start, as after any surprise."""
        last = self.pieces[-1]
        days = members.scenario.days
        is_switched = members.triggered.any() or any(
            (edges[edges < days] >= last.t[-1]).any() for edges in members.windows
        )
        if self.stopped or is_switched or structure_of(self.equations).timed:
            return None
        longer = copy(self)
        longer.members, longer.spacing = members, spacing
        longer.fuel = repeat(None, self.equations.budget // 2)
        t = _times(float(last.t[-1]), days, spacing)
        y, fault = longer.solve(last.period.parameters, last.y[-1], t)
        if fault or not longer._sound(y).all():
            return None
        joined = Piece(replace(last.period, end=days), np.concatenate([last.t, t[1:]]), np.concatenate([last.y, y[1:]]))
        longer.pieces = [*self.pieces[:-1], joined]
        longer.fuel = repeat(None)
        return longer if longer._settle_troughs() else None

    def _landmarks(self, p: np.ndarray, t: np.ndarray) -> np.ndarray:
        found = timing_of(self.equations).landmarks(p, 0.0, self.members.scenario.days)
        return apart(found, t[0], t[-1]) if len(found) else found

    def solve(self, p: np.ndarray, state: np.ndarray, t: np.ndarray) -> tuple[np.ndarray, Fault | None]:
        """The rows that the solver reached, at least the first, and the fault that stopped it."""
        check_time()
        landmarks = self._landmarks(p, t)
        if not len(landmarks):
            return self._solve(p, state, t, t[-1:])
        outputs = np.union1d(t, landmarks)  # odeint moves on to the next critical time only at an output
        if timing_of(self.equations).has_jumps:
            y, fault = self._solve_afresh(p, state, outputs, landmarks)
        else:
            y, fault = self._solve(p, state, outputs, np.append(landmarks, t[-1]))
        rows = np.searchsorted(outputs, t)
        return y[rows[rows < len(y)]], fault

    def _solve_afresh(
        self, p: np.ndarray, state: np.ndarray, t: np.ndarray, landmarks: np.ndarray
    ) -> tuple[np.ndarray, Fault | None]:
        """Restarting at each landmark, so that no step draws on slopes from before a jump."""
        rows = [state[None]]
        fault = None
        for first, last in pairwise([0, *np.searchsorted(t, landmarks), len(t) - 1]):
            y, fault = self._solve(p, rows[-1][-1], t[first : last + 1], t[last:][:1])
            if len(y) > 1:
                rows.append(y[1:])
            if fault:
                break
        return np.concatenate(rows), fault

    def _solve(
        self, p: np.ndarray, state: np.ndarray, t: np.ndarray, critical: np.ndarray
    ) -> tuple[np.ndarray, Fault | None]:
        """The solver lands on each critical time, and never looks past it before it has."""
        near = int(np.searchsorted(t, t[0] + 1e-13 * max(t[-1], 1)))
        if near == len(t):  # too short for LSODA to start, and for anything to happen
            return np.tile(state, (near, 1)), None
        if near > 1:  # the same holds for outputs that only rounding parts from the start
            y, fault = self._solve(p, state, np.delete(t, range(1, near)), critical)
            return np.concatenate([np.tile(state, (near - 1, 1)), y]), fault
        faults: list[tuple[type, float, np.ndarray]] = []
        try:
            slope = self.equations.bind_scalar(p.tolist(), self.fuel, faults)
        except (ArithmeticError, ValueError):
            return state[None], Fault(ValueError, t[0], state)
        y, reached, succeeded = lsoda(
            slope, state, t, rtol=self.precision.relative, atol=self.tolerance, mxstep=self.equations.budget,
            tcrit=critical, h0=1e-12 if self.tolerance.min() == accuracy.DEEP and t[0] == 0 else 0.0,
        )  # fmt: skip
        if not faults and succeeded and math.isfinite(y[-1].sum()):
            return y, None
        good = np.isfinite(y[1:]).all(axis=1) & (reached >= t[1:] * (1 - 1e-13))
        good[-1] = False
        return y[: 1 + int(good.argmin())], Fault(*faults[0]) if faults else Fault(RuntimeError, t[0], state)

    def _plainly_sound(self, y: np.ndarray) -> bool:
        """A quick test that nearly every run passes."""
        return bool(y.min() >= self.floor.max() and y.max() * self.equations.size <= self.ceiling)

    def _sound(self, y: np.ndarray) -> np.ndarray:
        people = y[:, : self.equations.size]
        return (people >= self.floor).all(axis=1) & (people.sum(axis=1) <= self.ceiling)

    def _stop_within(self, period: Period, t: np.ndarray, y: np.ndarray, fault: Fault | None) -> None:
        """Close in on the moment of the fault, and end the run there."""
        times, rows = [t[:1]], [y[:1]]
        for attempt in range(5):
            sound = self._sound(y)
            count = len(y) if sound.all() else max(1, int(sound.argmin()))
            times.append(t[1:count])
            rows.append(y[1:count])
            beyond = y[count] if count < len(y) else None
            if attempt == 4 or count == len(t) or (fault and fault.kind is StopIteration and beyond is None):
                break
            self.fuel = repeat(None, self.equations.budget // 4)
            t = np.linspace(t[count - 1], t[count], 65)
            y, closer_fault = self.solve(period.parameters, y[count - 1], t)
            if not closer_fault and self._sound(y).all():
                break
            fault = closer_fault or fault
        piece = Piece(period, np.concatenate(times), np.concatenate(rows))
        self.pieces.append(piece)
        self.stopped = self._reason(period, fault, beyond, float(piece.t[-1]))

    def _reason(self, period: Period, fault: Fault | None, beyond: np.ndarray | None, day: float) -> str:
        """`beyond` is the first row that is out of bounds, if the solver reached one."""
        moment = f"{self.equations.model.time_unit.name} {number(day)}"
        if beyond is not None and (negative := beyond[: self.equations.size] < self.floor).any():
            return stops.turns_negative(self.equations.model.compartments[int(negative.argmax())], moment)
        if beyond is not None or (fault and fault.kind is OverflowError):
            return stops.diverges(moment)
        if not fault or fault.kind is RuntimeError:
            return stops.inaccurate(moment)
        if fault.kind is StopIteration:
            return stops.out_of_steps(self.equations.budget, moment)
        return stops.not_computable(self.equations.model, period.parameters, fault, moment)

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
            rows = np.union1d(after[:: max(1, len(after) // self.precision.looks)], np.intersect1d(ends - 1, after))
            t = np.concatenate([piece.t for piece in self.pieces])[rows]
            p = np.array([piece.period.parameters for piece in self.pieces])[np.searchsorted(ends, rows, "right")]
            # With imported cases there is no growth rate, and no trough to speak of: arrivals decide what follows.
            days += t[grows_on_the_day(self.equations, strain, y[rows], p, t)].tolist()
        return min(days, default=None)

    def _settle_troughs(self) -> bool:
        """False if the run needs the deep tolerance. A followed run is cut short of a return that even that would lose."""
        day = self._return_from_trough()
        if day is None:
            return True
        strains = structure_of(self.equations).strains
        period, t, y = self.pieces[-1].period, self.pieces[-1].t, self.pieces[-1].y
        if not self.precision.graded or len(strains) > 1:
            return False
        rows = np.flatnonzero(t < day)[-1::-4][::-1]
        rates = growth_of_the_day(self.equations, strains[0], y[rows], period.parameters[None], t[rows])
        falling = (rates < 0) & accuracy.in_trough(strains[0], y, self.tolerance)[rows]
        fall = np.diff(t[rows]) * np.maximum(rates[1:], rates[:-1]) * (falling[1:] & falling[:-1])
        if not fall.sum() < _BOTTOMLESS:
            return False
        self._cut(float(t[rows[falling][-1]]))
        return True

    def _cut(self, day: float) -> None:
        kept = [(piece, piece.t <= day) for piece in self.pieces if piece.t[0] <= day]
        self.pieces = [Piece(piece.period, piece.t[rows], piece.y[rows]) for piece, rows in kept]
        self.stopped = stops.lost_in_trough(f"{self.equations.model.time_unit.name} {number(day)}")

    def refined(self, piece: Piece) -> tuple[Piece, np.ndarray]:
        """The piece and its slopes, with points added until cubic interpolation is good: to about 1e-6 in a fine run."""
        t, y, p = piece.t, piece.y, piece.period.parameters[None]
        slopes = self.equations.slopes(y, p, t)
        for _ in range(5):
            widths = np.diff(t)
            defect = np.abs(np.diff(y, axis=0) - widths[:, None] * (slopes[1:] + slopes[:-1]) / 2)
            excess = (defect / (self.precision.defect * np.abs(y).max(axis=0) + 1e5 * self.tolerance)).max(axis=1)
            rough = np.flatnonzero((excess > 1) & (widths > 1e-9 * (1 + t[1:])))
            if not len(rough) or len(t) > 20 * len(piece.t) + 5000:
                break
            parts = np.minimum(np.ceil(1.3 * np.cbrt(excess[rough])), 16).astype(int)
            added = np.concatenate([t[i] + widths[i] * np.arange(1, n) / n for i, n in zip(rough, parts, strict=True)])
            rows, fault = self.solve(p[0], y[rough[0]], np.concatenate([t[rough[:1]], added]))
            if fault:
                break
            places = np.searchsorted(t, added)
            t, y = np.insert(t, places, added), np.insert(y, places, rows[1:], axis=0)
            slopes = np.insert(slopes, places, self.equations.slopes(rows[1:], p, added), axis=0)
        return Piece(piece.period, t, y), np.nan_to_num(slopes, posinf=0, neginf=0)
