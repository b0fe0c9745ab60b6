"""Many runs in one banded LSODA call, for sweeps, bands and fits. A stack notes which members it cannot vouch for."""

import math
from contextlib import suppress
from copy import copy
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ..deadline import check_time
from ..equations.breakpoints import apart, timing_of
from ..equations.generations import growth_of_the_day
from ..equations.structure import structure_of
from ..scenario.batch import Batch
from . import accuracy
from .interpolation import Quartics
from .peaks import EVEN, Crests, Peaks, exceeds, highest_crests
from .runs import Stretch
from .series import column_of, series_values
from .stepping import StepBudget, lsoda

EARLY_POINTS = 24
_EVALUATIONS = 12_000  # in one call of the solver; five times as many with the deep tolerance
_BETWEEN_CHECKS = 64  # evaluations
_ROUGH = 4e-5
_LENIENCE = 100
_MOST_BREAKPOINTS = 1_000  # of all members together; with more, the stack is split


class Grid(NamedTuple):
    points: int
    deep: bool
    """Whether deep troughs are followed."""


class StackFailed(Exception):
    """Some member is too hard to be solved beside the others."""


class Doubts:
    """For each member of the stack as it was first made. Its parts and continuations all write here."""

    def __init__(self, count: int) -> None:
        self.stopped = np.zeros(count, dtype=bool)
        """The run truly ends before the horizon."""
        self.needs_finer_grid = np.zeros(count, dtype=bool)
        self.needs_own_run = np.zeros(count, dtype=bool)


@dataclass(frozen=True)
class _Leg:
    """One period of every member. Members differ in its start and length, so it runs on a clock from 0 to 1."""

    start: np.ndarray
    length: np.ndarray
    p: np.ndarray
    clock: np.ndarray
    y: np.ndarray
    """(clock, members, width)"""

    @property
    def days(self) -> np.ndarray:
        return self.start + self.length * self.clock[:, None]

    def only(self, chosen: np.ndarray) -> "_Leg":
        return replace(
            self, start=self.start[chosen], length=self.length[chosen], p=self.p[chosen], y=self.y[:, chosen]
        )


class Stack:
    """See `Runs` for what it answers."""

    stop = None

    def __init__(self, batch: Batch, grid: Grid, relative: float, lenient: bool) -> None:
        self.batch = batch
        self.equations = batch.equations
        self.grid = grid
        self.relative = relative
        self.lenient = lenient
        self.tolerance = accuracy.absolute(self.equations, batch.start, grid.deep)
        self.doubts = Doubts(batch.count)
        self.members = np.arange(batch.count)
        """Their places in `doubts`."""
        self.end = 0.0
        self.legs: list[_Leg] = []

        added = self._advance(batch.scenario.days)
        self.doubts.needs_finer_grid |= self._may_return(added)
        self.doubts.stopped = self._leaves_bounds(added) & ~self.doubts.needs_finer_grid

    def continued(self, last_day: float, budget: StepBudget) -> "Stack":
        """Each call of the solver has a budget of its own here."""
        if last_day <= self.end:
            return self
        longer = copy(self)
        added = longer._advance(last_day)
        is_special = longer._may_return(added) | longer._leaves_bounds(added)
        self.doubts.needs_own_run[self.members[is_special]] = True
        return longer

    def only(self, chosen: np.ndarray) -> "Stack":
        if chosen.all():
            return self
        part = copy(self)
        part.batch = self.batch[chosen]
        part.tolerance = self.tolerance[chosen]
        part.members = self.members[chosen]
        part.legs = [leg.only(chosen) for leg in self.legs]
        return part

    @property
    def is_spoilt(self) -> np.ndarray:
        doubts = self.doubts
        return (doubts.stopped | doubts.needs_finer_grid | doubts.needs_own_run)[self.members]

    def _advance(self, last_day: float) -> list[_Leg]:
        """Returns the legs that it has added."""
        count = self.batch.count
        first_day = self.end
        self.end = last_day
        bounds = np.tile([first_day, last_day], (count, 1))
        edges = np.sort(np.clip(np.hstack([bounds, *self.batch.windows]), first_day, last_day), axis=1)
        if self.legs:
            state = self.legs[-1].y[-1]
        else:
            state = np.hstack([self.batch.start, np.zeros((count, len(self.equations.tallies)))])
        added = []
        for start, length in zip(edges.T, np.diff(edges, axis=1).T, strict=False):
            if not length.any():
                continue
            p = self.batch.parameters_on(start + length / 2)
            clock = _clock(max(8, math.ceil(self.grid.points * length.max() / (last_day - first_day))))
            added.append(_Leg(start, length, p, clock, self._solve(state, start, length, p, clock, np.arange(count))))
            state = added[-1].y[-1]
        self.legs = self.legs + added
        return added

    def _solve(
        self,
        state: np.ndarray,
        start: np.ndarray,
        length: np.ndarray,
        p: np.ndarray,
        clock: np.ndarray,
        who: np.ndarray,
    ) -> np.ndarray:
        equations = self.equations
        shape = state.shape
        is_timed = structure_of(equations).timed
        span = float(length.max())
        pace = None if (length == span).all() else (length / span)[:, None]
        out = np.empty(shape)
        budget = StepBudget(5 * _EVALUATIONS if self.grid.deep else _EVALUATIONS)

        def slope(y: np.ndarray, s: float) -> np.ndarray:
            if budget.spent % _BETWEEN_CHECKS == 0:
                check_time("making many runs")
                if not budget.left or not math.isfinite(y.sum()):
                    raise StackFailed
            budget.spent += 1
            day = start + length * (s / span) if is_timed else 0.0
            fill(y.reshape(shape).T[: equations.size], day, out.T)
            return (out if pace is None else out * pace).ravel()

        breakpoints = self._breakpoints(start, length, p)
        outputs = np.union1d(clock, breakpoints)
        with np.errstate(all="ignore"):
            fill = equations.bind_slopes(np.ascontiguousarray(p.T))
            solved = lsoda(
                slope,
                state.ravel(),
                outputs * span,
                ml=equations.width - 1,
                mu=equations.width - 1,
                rtol=self.relative,
                atol=self.tolerance[who].ravel(),
                tcrit=np.append(breakpoints, clock[-1]) * span,
                h0=1e-12 if self.grid.deep else 0.0,
            )
        if len(solved.rows) < len(outputs):
            raise StackFailed
        y = solved.rows.reshape(len(outputs), *shape)
        if not len(breakpoints):
            return y
        on_clock = y[np.searchsorted(outputs, clock)]
        self._doubt_pulses(clock, on_clock, breakpoints, y[np.searchsorted(outputs, breakpoints)], who)
        return on_clock

    def _breakpoints(self, start: np.ndarray, length: np.ndarray, p: np.ndarray) -> np.ndarray:
        """Those of every member, on the clock that they share."""
        timing = timing_of(self.equations)
        found = np.empty(0)
        if not structure_of(self.equations).timed:
            return found
        _, distinct = np.unique(np.column_stack([start, length, p[:, timing.parameters]]), axis=0, return_index=True)
        for member in distinct[length[distinct] > 0]:
            days = timing.breakpoints(p[member], 0.0, self.end)
            found = apart(np.union1d(found, (days - start[member]) / length[member]), 0, 1)
            if len(found) > _MOST_BREAKPOINTS:
                raise StackFailed
        return found

    def _leaves_bounds(self, legs: list[_Leg]) -> np.ndarray:
        size = self.equations.size
        floor = accuracy.negative_floor(self.equations, self.tolerance)
        ceiling = accuracy.ceiling(self.batch.start)
        leaves = np.zeros(self.batch.count, dtype=bool)
        for leg in legs:
            leaves |= (leg.y.min(axis=0)[:, :size] < floor).any(axis=1)
            near = np.flatnonzero(leg.y.max(axis=0)[:, :size].sum(axis=1) > ceiling)
            leaves[near] |= leg.y[:, near, :size].sum(axis=2).max(axis=0) > ceiling[near]
        return leaves

    def _may_return(self, checked: list[_Leg]) -> np.ndarray:
        """Members in which a strain sinks below the tolerance, and could grow again in these last legs."""
        returns = np.zeros(self.batch.count, dtype=bool)
        for strain in structure_of(self.equations).strains:
            sunk = np.zeros(self.batch.count, dtype=bool)
            for number, leg in enumerate(self.legs):
                trough = np.logical_or.accumulate(accuracy.in_trough(strain, leg.y, self.tolerance)) | sunk
                sunk = trough[-1]
                if number < len(self.legs) - len(checked):
                    continue
                for row in np.searchsorted(leg.clock, np.linspace(0.125, 1, 8)):
                    if len(who := np.flatnonzero(trough[row] & ~returns)):
                        t = leg.start[who] + leg.length[who] * leg.clock[row]
                        returns[who] = growth_of_the_day(self.equations, strain, leg.y[row, who], leg.p[who], t) > 0
        return returns

    def _distrust(self, who: np.ndarray) -> None:
        self.doubts.needs_finer_grid[self.members[who]] = True

    def _doubt_pulses(
        self, clock: np.ndarray, y: np.ndarray, breakpoints: np.ndarray, there: np.ndarray, who: np.ndarray
    ) -> None:
        """Where the state at a breakpoint is not what the grid would make of it, the grid has missed something."""
        columns = y.reshape(len(clock), -1)
        allowed = 10 * _ROUGH * np.abs(y).max(axis=0) + 1e3 * self.tolerance[who]
        missed = np.zeros(y.shape[1], dtype=bool)
        everything = np.arange(columns.shape[1])
        for moment, state in zip(breakpoints, there, strict=True):
            rows = np.full(len(everything), np.searchsorted(clock, moment))
            expected = Quartics(clock, columns, rows, everything)(np.array(moment))[0]
            missed |= (np.abs(expected.reshape(state.shape) - state) > allowed).any(axis=1)
        self._distrust(who[missed])

    def _doubt_sudden_outbreaks(self) -> None:
        """An outbreak that fits between two grid points leaves no trace but a jump in cumulative infections."""
        total = self.legs[-1].y[-1, :, self.equations.size]
        for leg in self.legs:
            jumps = np.diff(leg.y[EARLY_POINTS:, :, self.equations.size], axis=0).max(axis=0)
            self._distrust(jumps > 0.3 * np.abs(total) + self.tolerance[:, -1])

    def _is_rough(self, who: np.ndarray, error: np.ndarray, size: np.ndarray) -> np.ndarray:
        return np.asarray(error > _ROUGH * np.abs(size[who]) + self.tolerance[who].max(axis=1))

    def _doubt(self, who: np.ndarray, error: np.ndarray, size: np.ndarray) -> None:
        if self.lenient:
            error = error / _LENIENCE
        self._distrust(who[self._is_rough(who, error, size)])

    @property
    def days(self) -> np.ndarray:
        return np.concatenate([leg.days for leg in self.legs])

    @property
    def states(self) -> np.ndarray:
        return np.concatenate([leg.y for leg in self.legs])

    def series(self, name: str) -> np.ndarray:
        return np.concatenate([self._values(leg, name) for leg in self.legs])

    def _values(self, leg: _Leg, name: str) -> np.ndarray:
        """(clock, members)"""
        if (column := column_of(self.equations, name)) is not None:
            return np.ascontiguousarray(leg.y[:, :, column])
        t = leg.days
        p = np.tile(leg.p, (len(leg.clock), 1))
        return series_values(self.equations, name, leg.y.reshape(t.size, -1), p, t.ravel()).reshape(t.shape)

    def peak(self, name: str, even: float = EVEN) -> Peaks:
        self._doubt_sudden_outbreaks()
        series = [self._values(leg, name) for leg in self.legs]
        top = np.fmax.reduce([np.fmax.reduce(values, axis=0) for values in series])
        found = [self._crests(leg, name, values, top) for leg, values in zip(self.legs, series, strict=True)]
        crests = Crests(*map(np.concatenate, zip(*found, strict=True)))
        return highest_crests(self.days, np.concatenate(series), crests, even)

    def _crests(self, leg: _Leg, name: str, values: np.ndarray, top: np.ndarray) -> Crests:
        """Those that could be the highest, although the grid may have missed much of their height."""
        is_crest = (values >= top - 0.3 * np.abs(top)) & (leg.length > 0)
        is_crest[1:] &= values[1:] > values[:-1]
        is_crest[:-1] &= values[:-1] >= values[1:]
        rows, who = np.nonzero(is_crest)
        clock, height, error = Quartics(leg.clock, values, rows, who).summit()
        if len(rough := np.flatnonzero(self._is_rough(who, error, top) & ~self.is_spoilt[who])):
            with suppress(StackFailed):
                clock[rough], height[rough], error[rough] = self._zoomed_summits(leg, name, rows[rough], who[rough])
        self._doubt(who, error, top)
        return Crests(who, height, leg.start[who] + leg.length[who] * clock)

    def _zoomed_summits(
        self, leg: _Leg, name: str, rows: np.ndarray, who: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Integrate again between the neighbours of each summit, which costs far less than a finer grid throughout."""
        before = np.maximum(rows - 1, 0)
        first = leg.clock[before]
        width = leg.clock[np.minimum(rows + 1, len(leg.clock) - 1)] - first
        start = leg.start[who] + leg.length[who] * first
        length = leg.length[who] * width
        clock = np.linspace(0, 1, 41)
        y = self._solve(leg.y[before, who], start, length, leg.p[who], clock, who)
        values = self._values(_Leg(start, length, leg.p[who], clock, y), name)
        tops = np.nan_to_num(values, nan=-np.inf).argmax(axis=0)
        place, height, error = Quartics(clock, values, tops, np.arange(len(who))).summit()
        return first + width * place, height, error

    def at(self, name: str, days: np.ndarray) -> np.ndarray:
        result = np.full((self.batch.count, len(days)), np.nan)
        for leg in self.legs:
            with np.errstate(all="ignore"):
                clock = (days - leg.start[:, None]) / leg.length[:, None]
            who, which = np.nonzero((clock >= 0) & (clock <= 1 + 1e-12))
            if not len(who):
                continue
            values = self._values(leg, name)
            wanted = clock[who, which]
            result[who, which], error = Quartics(leg.clock, values, np.searchsorted(leg.clock, wanted), who)(wanted)
            self._doubt(who, error, np.abs(values).max(axis=0))
        if (column := column_of(self.equations, name)) is None:
            return result
        return np.maximum(result, accuracy.lowest_values(self.equations)[column])

    def stretches(self) -> list[Stretch]:
        return [
            Stretch(leg.start, leg.start + leg.length, self.batch.in_window(leg.start + leg.length / 2), leg.p)
            for leg in self.legs
        ]

    def days_above(self, name: str, level: float) -> np.ndarray:
        top = self.peak(name).value
        total = np.zeros(self.batch.count)
        for leg in self.legs:
            values = self._values(leg, name)
            above = values > level
            rows, who = np.nonzero(above[1:] != above[:-1])
            clock, error = Quartics(leg.clock, values, rows, who).crossing(level)
            self._doubt(who, 10 * error, top)
            share = above[-1].astype(float)
            np.add.at(share, who, np.where(above[rows, who], clock, -clock))
            total += share * leg.length
        is_over = exceeds(top, level)
        is_missed = is_over & (total == 0)  # over the level only between two grid points
        if self.lenient:  # the most that it can be
            longest_steps = [leg.length.max() * np.diff(leg.clock).max() for leg in self.legs]
            total[is_missed] = max(longest_steps)
        else:
            self._distrust(is_missed)
        return np.where(is_over, total, 0.0)


def _clock(steps: int) -> np.ndarray:
    """Even steps from 0 to 1, crowded towards 0, where a restart sets off fast transients."""
    early = 3 / steps * 1.35 ** np.arange(-EARLY_POINTS, 0)
    return np.concatenate([[0.0], early, np.arange(3, steps + 1) / steps])
