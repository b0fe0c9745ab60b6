"""Many runs in one banded LSODA call, for sweeps, bands and fits.

A member that the stack cannot resolve is tried again on a finer grid and at last on its own, so every member
gets the answer of a single run, and one that fails gets NaN without spoiling the others.
"""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from typing import NamedTuple, Protocol

import numpy as np

from ..deadline import check_time
from ..equations.generations import growth_of_the_day
from ..equations.landmarks import apart, timing_of
from ..equations.structure import structure_of
from ..errors import InputError
from ..scenario.members import Members
from . import accuracy
from .interpolation import Quartics
from .lsoda import lsoda
from .run import PLATEAU, Run, sketch
from .series import column_of, series_values

Progress = Callable[[float], None]

_ATTEMPTS = ((160, False), (800, False), (3000, True))  # grid points, and whether deep troughs are followed
_CELLS = 1_200_000
_EVALUATIONS = 12_000
_ROUGH = 4e-5
_LENIENCE = 100
_MOST_LANDMARKS = 1_000  # of all members together; with more, the stack is split


class Runs(Protocol):
    """What can be asked of many runs. Every answer has one row for each member."""

    def peak(self, name: str) -> tuple[np.ndarray, np.ndarray]: ...
    def at(self, name: str, days: np.ndarray) -> np.ndarray: ...
    def days_above(self, name: str, level: float) -> np.ndarray: ...
    def stretches(self) -> list["Stretch"]: ...


class Stretch(NamedTuple):
    """A time in which no parameter changes, for each member."""

    start: np.ndarray
    end: np.ndarray
    in_force: np.ndarray
    """(members, interventions)"""
    parameters: np.ndarray
    usual: np.ndarray
    """The parameters without any intervention."""


def measure_all(
    members: Members,
    measure: Callable[[Runs], np.ndarray],
    columns: int = 1,
    progress: Progress = lambda share: None,
    relative: float = accuracy.RELATIVE,
    lenient: bool = False,
) -> np.ndarray:
    """(members, columns): `measure` of each member's run, or NaN where the run is invalid or stops early.

    A search that checks its result on a single run can be `lenient`, and do without most tries on a finer grid.
    """
    result = np.full((members.count, columns), np.nan)
    pending = np.flatnonzero(members.valid)
    finished = members.count - len(pending)
    alone = []
    for points, deep in () if members.triggered.any() else _ATTEMPTS:
        size = max(8, _CELLS // ((points + _EARLY_POINTS) * members.equations.width))
        chunks = np.array_split(pending, math.ceil(len(pending) / size))[::-1] if len(pending) else []
        again = [pending[:0]]
        while chunks:
            chunk = chunks.pop()
            if len(chunk) < 3:
                alone.append(chunk)
                continue
            try:
                stack = _Stack(members[chunk], points, deep, relative, lenient)
            except _Failed:
                chunks += np.array_split(chunk, 4)
                continue
            values = measure(stack).reshape(len(chunk), columns)
            settled = stack.stopped | ~stack.unresolved
            result[chunk[settled]] = np.where(stack.stopped[:, None], np.nan, values)[settled]
            again.append(chunk[~settled])
            finished += int(settled.sum())
            progress(finished / members.count)
        pending = np.concatenate(again)
    for member in np.concatenate([pending, *alone]):
        check_time()
        try:
            scenario = members.single(member)
        except InputError:
            continue
        if not (run := sketch(scenario)).stopped:
            result[member] = measure(Single(run)).reshape(columns)
        finished += 1
        progress(finished / members.count)
    return result


@dataclass
class Single:
    """One run, answering as a stack of one."""

    run: Run

    def peak(self, name: str) -> tuple[np.ndarray, np.ndarray]:
        peak = self.run.peak(name)
        return np.array([peak.value]), np.array([peak.day])

    def at(self, name: str, days: np.ndarray) -> np.ndarray:
        return self.run.at(name, days)[None]

    def days_above(self, name: str, level: float) -> np.ndarray:
        return np.array([sum(end - start for start, end in self.run.spans_above(name, level))], dtype=float)

    def stretches(self) -> list[Stretch]:
        usual = Members(self.run.scenario).base_parameters
        found = []
        for period in self.run.periods:
            start, end = np.array([[period.start], [min(period.end, self.run.end)]])
            found.append(Stretch(start, end, period.in_force[None], period.parameters[None], usual))
        return found


class _Failed(Exception):
    pass


@dataclass(frozen=True)
class _Leg:
    """One period of every member. Members differ in its start and length, so it runs on a clock from 0 to 1."""

    start: np.ndarray
    length: np.ndarray
    p: np.ndarray
    clock: np.ndarray
    y: np.ndarray
    """(clock, members, width)"""


class _Stack:
    def __init__(self, members: Members, points: int, deep: bool, relative: float, lenient: bool) -> None:
        self.equations, self.count, self.relative = members.equations, members.count, relative
        self.tolerance = accuracy.absolute(self.equations, members.start, deep)
        self.members = members
        self.deep = deep
        self.lenient = lenient
        self.horizon = horizon = members.scenario.days
        bounds = np.tile([0.0, horizon], (self.count, 1))
        edges = np.sort(np.clip(np.hstack([bounds, *members.windows]), 0, horizon), axis=1)
        state = np.zeros((self.count, self.equations.width))
        state[:, : self.equations.size] = members.start
        self.legs: list[_Leg] = []
        self.unresolved = np.zeros(self.count, dtype=bool)
        for start, length in zip(edges.T, np.diff(edges, axis=1).T, strict=False):
            if length.any():
                p = members.parameters_on(start + length / 2)
                clock = _clock(max(8, math.ceil(points * length.max() / horizon)))
                self.legs.append(
                    _Leg(start, length, p, clock, self._solve(state, start, length, p, clock, slice(None)))
                )
                state = self.legs[-1].y[-1]
        floor, ceiling = accuracy.negative_floor(self.equations, self.tolerance), accuracy.ceiling(members.start)
        self.stopped = np.zeros(self.count, dtype=bool)
        for leg in self.legs:
            size = self.equations.size
            self.stopped |= (leg.y.min(axis=0)[:, :size] < floor).any(axis=1)
            near = np.flatnonzero(leg.y.max(axis=0)[:, :size].sum(axis=1) > ceiling)
            self.stopped[near] |= leg.y[:, near, :size].sum(axis=2).max(axis=0) > ceiling[near]
        self.unresolved |= self._may_return()
        self.stopped &= ~self.unresolved

    def _solve(
        self,
        state: np.ndarray,
        start: np.ndarray,
        length: np.ndarray,
        p: np.ndarray,
        clock: np.ndarray,
        who: np.ndarray | slice,
    ) -> np.ndarray:
        check_time()
        equations, shape, deep = self.equations, state.shape, self.deep
        timed, span = structure_of(equations).timed, float(length.max())
        pace = None if (length == span).all() else (length / span)[:, None]
        out, fuel = np.empty(shape), iter(range(_EVALUATIONS * (5 if deep else 1)))

        def slope(y: np.ndarray, s: float) -> np.ndarray:
            if next(fuel, None) is None or not math.isfinite(y[:: equations.width].sum()):
                raise _Failed
            fill(y.reshape(shape).T[: equations.size], start + length * (s / span) if timed else 0.0, out.T)
            return (out if pace is None else out * pace).ravel()

        band = equations.width - 1
        landmarks = self._landmarks(start, length, p)
        outputs = np.union1d(clock, landmarks)
        with np.errstate(all="ignore"):
            fill = equations.bind_slopes(np.ascontiguousarray(p.T))
            y, _, succeeded = lsoda(
                slope, state.ravel(), outputs * span, band=band, rtol=self.relative, atol=self.tolerance[who].ravel(),
                mxstep=10**6, tcrit=np.append(landmarks, clock[-1]) * span, h0=1e-12 if deep else 0.0,
            )  # fmt: skip
        if not succeeded or not np.isfinite(y[-1]).all():
            raise _Failed
        y = y.reshape(len(outputs), *shape)
        if not len(landmarks):
            return y
        on_clock = y[np.searchsorted(outputs, clock)]
        self._doubt_pulses(clock, on_clock, landmarks, y[np.searchsorted(outputs, landmarks)], who)
        return on_clock

    def _landmarks(self, start: np.ndarray, length: np.ndarray, p: np.ndarray) -> np.ndarray:
        """Those of every member, on the clock that they share."""
        timing = timing_of(self.equations)
        found = np.empty(0)
        if not structure_of(self.equations).timed:
            return found
        _, distinct = np.unique(np.column_stack([start, length, p[:, timing.parameters]]), axis=0, return_index=True)
        for member in distinct[length[distinct] > 0]:
            days = timing.landmarks(p[member], 0.0, self.horizon)
            found = apart(np.union1d(found, (days - start[member]) / length[member]), 0, 1)
            if len(found) > _MOST_LANDMARKS:
                raise _Failed
        return found

    def _doubt_pulses(
        self, clock: np.ndarray, y: np.ndarray, landmarks: np.ndarray, there: np.ndarray, who: np.ndarray | slice
    ) -> None:
        """Where the state at a landmark is not what the grid would make of it, the grid has missed something."""
        columns = y.reshape(len(clock), -1)
        allowed = 10 * _ROUGH * np.abs(y).max(axis=0) + 1e3 * self.tolerance[who]
        missed = np.zeros(y.shape[1], dtype=bool)
        everything = np.arange(columns.shape[1])
        for moment, state in zip(landmarks, there, strict=True):
            rows = np.full(len(everything), np.searchsorted(clock, moment))
            expected = Quartics(clock, columns, rows, everything)(np.array(moment))[0]
            missed |= (np.abs(expected.reshape(state.shape) - state) > allowed).any(axis=1)
        self.unresolved[np.arange(self.count)[who][missed]] = True

    def _may_return(self) -> np.ndarray:
        """Members in which a strain sinks below the tolerance and could then grow again."""
        returns = np.zeros(self.count, dtype=bool)
        for strain in structure_of(self.equations).strains:
            sunk = np.zeros(self.count, dtype=bool)
            for leg in self.legs:
                trough = np.logical_or.accumulate(accuracy.in_trough(strain, leg.y, self.tolerance)) | sunk
                for row in np.searchsorted(leg.clock, np.linspace(0.125, 1, 8)):
                    if len(who := np.flatnonzero(trough[row] & ~returns)):
                        t = leg.start[who] + leg.length[who] * leg.clock[row]
                        returns[who] = growth_of_the_day(self.equations, strain, leg.y[row, who], leg.p[who], t) > 0
                sunk = trough[-1]
        return returns

    def _values(self, leg: _Leg, name: str) -> np.ndarray:
        """(clock, members)"""
        if (column := column_of(self.equations, name)) is not None:
            return np.ascontiguousarray(leg.y[:, :, column])
        t, p = leg.start + leg.length * leg.clock[:, None], np.tile(leg.p, (len(leg.clock), 1))
        return series_values(self.equations, name, leg.y.reshape(t.size, -1), p, t.ravel()).reshape(t.shape)

    def _rough(self, who: np.ndarray, error: np.ndarray, size: np.ndarray) -> np.ndarray:
        return np.asarray(error > _ROUGH * np.abs(size[who]) + self.tolerance[who].max(axis=1))

    def _doubt(self, who: np.ndarray, error: np.ndarray, size: np.ndarray) -> None:
        self.unresolved[who[self._rough(who, error / _LENIENCE if self.lenient else error, size)]] = True

    def _zoomed_summits(
        self, leg: _Leg, name: str, rows: np.ndarray, who: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Integrate again between the neighbours of each summit, which costs far less than a finer grid throughout."""
        before = np.maximum(rows - 1, 0)
        first, clock = leg.clock[before], np.linspace(0, 1, 41)
        width = leg.clock[np.minimum(rows + 1, len(leg.clock) - 1)] - first
        start, length, p = leg.start[who] + leg.length[who] * first, leg.length[who] * width, leg.p[who]
        values = self._values(
            _Leg(start, length, p, clock, self._solve(leg.y[before, who], start, length, p, clock, who)), name
        )
        place, height, error = Quartics(
            clock, values, np.nan_to_num(values, nan=-np.inf).argmax(axis=0), np.arange(len(who))
        ).summit()
        return first + width * place, height, error

    def _doubt_sudden_outbreaks(self) -> None:
        """An outbreak that fits between two grid points leaves no trace but a jump in cumulative infections."""
        total = self.legs[-1].y[-1, :, self.equations.size]
        for leg in self.legs:
            jumps = np.diff(leg.y[_EARLY_POINTS:, :, self.equations.size], axis=0).max(axis=0)
            self.unresolved |= jumps > 0.3 * np.abs(total) + self.tolerance[:, -1]

    def peak(self, name: str) -> tuple[np.ndarray, np.ndarray]:
        self._doubt_sudden_outbreaks()
        series = [self._values(leg, name) for leg in self.legs]
        top = np.fmax.reduce([np.fmax.reduce(values, axis=0) for values in series])
        best, day = np.full(self.count, -np.inf), np.full(self.count, np.nan)
        for leg, values in zip(self.legs, series, strict=True):
            high = (values >= top - 0.3 * np.abs(top)) & (leg.length > 0)
            high[1:] &= values[1:] > values[:-1]
            high[:-1] &= values[:-1] >= values[1:]
            rows, who = np.nonzero(high)
            clock, height, error = Quartics(leg.clock, values, rows, who).summit()
            if len(rough := np.flatnonzero(self._rough(who, error, top) & ~self.stopped[who])):
                with suppress(_Failed):
                    clock[rough], height[rough], error[rough] = self._zoomed_summits(leg, name, rows[rough], who[rough])
            self._doubt(who, error, top)
            np.fmax.at(best, who, height)
            wins = height == best[who]
            day[who[wins]] = (leg.start[who] + leg.length[who] * clock)[wins]
        for edge, when in ((series[-1][-1], self.horizon), (series[0][0], 0.0)):
            day[best - edge <= PLATEAU * np.abs(best)] = when
        return np.where(np.isfinite(best), best, np.nan), np.where(np.isfinite(best), day, np.nan)

    def at(self, name: str, days: np.ndarray) -> np.ndarray:
        result = np.full((self.count, len(days)), np.nan)
        for leg in self.legs:
            with np.errstate(all="ignore"):
                clock = (days - leg.start[:, None]) / leg.length[:, None]
            who, which = np.nonzero((clock >= 0) & (clock <= 1 + 1e-12))
            values, wanted = self._values(leg, name), clock[who, which]
            result[who, which], error = Quartics(leg.clock, values, np.searchsorted(leg.clock, wanted), who)(wanted)
            self._doubt(who, error, np.abs(values).max(axis=0))
        if (column := column_of(self.equations, name)) is None:
            return result
        return np.maximum(result, accuracy.lowest_values(self.equations)[column])

    def stretches(self) -> list[Stretch]:
        usual = self.members.base_parameters
        return [
            Stretch(leg.start, leg.start + leg.length, self.members.in_window(leg.start + leg.length / 2), leg.p, usual)
            for leg in self.legs
        ]

    def days_above(self, name: str, level: float) -> np.ndarray:
        top, _ = self.peak(name)
        total = np.zeros(self.count)
        for leg in self.legs:
            values = self._values(leg, name)
            above = values > level
            rows, who = np.nonzero(above[1:] != above[:-1])
            clock, error = Quartics(leg.clock, values, rows, who).crossing(level)
            self._doubt(who, 10 * error, top)
            share = above[-1].astype(float)
            np.add.at(share, who, np.where(above[rows, who], clock, -clock))
            total += share * leg.length
        is_missed = (top > level) & (total == 0)  # over the level only between two grid points
        if self.lenient:  # the most that it can be
            return np.where(is_missed, max(leg.length.max() * np.diff(leg.clock).max() for leg in self.legs), total)
        self.unresolved |= is_missed
        return total


_EARLY_POINTS = 24


def _clock(steps: int) -> np.ndarray:
    """Even steps from 0 to 1, crowded towards 0, where a restart sets off fast transients."""
    early = 3 / steps * 1.35 ** np.arange(-_EARLY_POINTS, 0)
    return np.concatenate([[0.0], early, np.arange(3, steps + 1) / steps])
