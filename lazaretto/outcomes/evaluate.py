"""The one evaluator of outcomes. It takes a single run or a batch, so every view and command gets the same figure."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..solver.peaks import EVEN, Peaks, exceeds
from ..solver.runs import Runs
from ..solver.stepping import StepBudget
from .burden import burden_of
from .fate import SETTLED, Fate, follow, has_come_to_rest
from .outcome import Outcome

_ALIKE = 5e-3  # of their height: waves that repeat for ever creep towards it, and the first is as good as the highest
_LEVEL = 1e-2  # the change over a run's last quarter, as a share, of a series that has levelled off


def so_far(outcome: Outcome, runs: Runs) -> np.ndarray:
    """The outcome of each run, up to the last day that it has reached."""
    scenario = runs.batch.scenario
    last_day = np.array([runs.end])
    match outcome.kind:
        case "peak":
            return runs.peak(outcome.series).value
        case "peak_day":
            return runs.peak(outcome.series).day
        case "days_over":
            assert scenario.capacity
            return runs.days_above(scenario.capacity.series, scenario.capacity.level)
        case "days_in_force":
            return burden_of(runs).days
        case "weighted_days":
            return burden_of(runs).weighted_days
        case "cost":
            of_totals = sum(price * runs.at(name, last_day)[:, 0] for name, price in scenario.costs.items())
            return burden_of(runs).cost + of_totals
    return runs.at(outcome.series, last_day)[:, 0]


def in_the_end(outcome: Outcome, runs: Runs, fate: Fate) -> np.ndarray:
    """The outcome of each whole outbreak, for runs that were followed to this fate.

    NaN where it has no end, so that the last day followed is never taken for one.
    """
    if outcome.kind == "peak":
        return whole_peaks(runs, fate, outcome.series).value
    if outcome.kind == "peak_day":
        return whole_peaks(runs, fate, outcome.series).day
    has_end = _has_end(outcome, runs, fate)
    if not has_end.any():
        return np.full(len(has_end), np.nan)
    return np.where(has_end, so_far(outcome, runs), np.nan)


def whole_peaks(runs: Runs, fate: Fate, series: str) -> Peaks:
    """A series that levels off has a highest value, but no day. One that is still rising has neither."""
    if fate == "grows":
        return Peaks(np.full(runs.batch.count, np.nan), np.full(runs.batch.count, np.nan))
    peak = runs.peak(series, _ALIKE if fate == "stays" else EVEN)
    lowest_after = np.fmin.reduce(runs.series(series), axis=0, where=runs.days > peak.day, initial=np.inf)
    is_behind = (peak.day == 0) | (peak.value > (1 + SETTLED) * lowest_after)
    has_value = is_behind
    if fate in ("over", "stays") and not is_behind.all():
        has_value = is_behind | has_come_to_rest(runs, series, _LEVEL)
    return Peaks(np.where(has_value, peak.value, np.nan), np.where(is_behind, peak.day, np.nan))


def _has_end(outcome: Outcome, runs: Runs, fate: Fate) -> np.ndarray:
    scenario = runs.batch.scenario
    if outcome.kind in ("total", "final"):
        return _is_final(outcome.series, runs, fate)
    if outcome.kind == "days_over":
        assert scenario.capacity
        series = scenario.capacity.series
        lately = np.fmax.reduce(runs.series(series), axis=0, where=runs.days >= 0.75 * runs.end, initial=-np.inf)
        peak = whole_peaks(runs, fate, series).value
        is_past = (fate in ("over", "stays")) | ~exceeds(peak, scenario.capacity.level)
        return np.isfinite(peak) & is_past & ~exceeds(lately, scenario.capacity.level)

    late = burden_of(runs, since=0.75 * runs.end)
    has_end = (late.cost if outcome.kind == "cost" else late.days) == 0
    if fate not in ("over", "stays") and runs.batch.triggered.any():
        has_end[:] = False
    if outcome.kind == "cost":
        for name in scenario.costs:
            has_end &= _is_final(name, runs, fate)
    return has_end


def _is_final(series: str, runs: Runs, fate: Fate) -> np.ndarray:
    """Deaths of old age go on after an outbreak is over."""
    if fate != "over":
        return np.zeros(runs.batch.count, dtype=bool)
    return has_come_to_rest(runs, series)


class Measured(NamedTuple):
    """One outcome of every member of a batch, in both of the ways that its window allows."""

    outcome: Outcome
    by_day: np.ndarray
    final: np.ndarray
    """NaN where there is no end, or none was asked for."""

    def in_its_window(self) -> np.ndarray:
        """With NaN for a member that has no such figure."""
        return self.final if self.outcome.window.to_end else self.by_day

    def for_all(self) -> tuple[Outcome, np.ndarray]:
        """If one member has no end, all are taken on the window's day, and the outcome returned says so."""
        lacks_end = np.isnan(self.final) & np.isfinite(self.by_day)
        if self.outcome.window.to_end and not lacks_end.any():
            return self.outcome, self.final
        return self.outcome.by(self.outcome.window.day), self.by_day


def measure(outcomes: Sequence[Outcome], runs: Runs) -> np.ndarray:
    """(members, 2 × outcomes), for `measure_all`: each outcome by its window's day, and then each in the end."""
    scenario = runs.batch.scenario
    by_day = np.full((runs.batch.count, len(outcomes)), np.nan)
    days = [outcome.window.day or scenario.days for outcome in outcomes]
    for day in set(days):
        longer = runs.continued(day, StepBudget(runs.batch.equations.budget))
        for column, outcome in enumerate(outcomes):
            if days[column] == day and not longer.stop:
                by_day[:, column] = so_far(outcome, longer)

    final = np.full_like(by_day, np.nan)
    if to_end := [outcome for outcome in outcomes if outcome.window.to_end]:
        peaks_only = []
        if all(outcome.is_peak for outcome in to_end):
            peaks_only = [outcome.series for outcome in to_end]
        for members, followed, fate in follow(runs, peaks_only):
            for column, outcome in enumerate(outcomes):
                if outcome.window.to_end:
                    final[members, column] = in_the_end(outcome, followed, fate)
    return np.hstack([by_day, final])


def measured(outcomes: Sequence[Outcome], values: np.ndarray) -> list[Measured]:
    """From what `measure` gave."""
    by_day, final = np.hsplit(values, 2)
    return [Measured(outcome, by_day[:, column], final[:, column]) for column, outcome in enumerate(outcomes)]
