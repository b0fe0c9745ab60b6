"""What the chart leaves out: whatever of note follows the horizon."""

from dataclasses import dataclass

import numpy as np

from .. import limits
from ..model.ranges import round_up
from ..scenario.scenario import counts_people
from ..solver.run import Peak, Run
from .cautions import deep_trough
from .course import Course

NOTABLE = 0.01
"""A figure that changes by more than this share after the horizon is worth giving again."""
# As shares of the highest value in the chart. An endemic disease always ripples on its way to its level.
_LEAST_WAVE = 0.1
_LEAST_RIPPLE = 1 / 3


@dataclass(frozen=True)
class Beyond:
    higher: bool
    """The series goes higher than it does in the chart."""
    wave: Peak | None
    """The highest wave that has its crest after the horizon."""
    trough: float | None
    """A day before that crest on which less than one person is infected."""
    breach: float | None
    """The first day over capacity, where the chart shows none."""
    days_to_show: float
    """A horizon that would show all this."""


def beyond_horizon(run: Run, course: Course, series: str) -> Beyond | None:
    whole = course.run
    if run.stopped or whole.end <= run.end * (1 + 1e-9):
        return None
    peak = course.peak(series)
    highest = peak or whole.peak(series)
    margin = 0 if peak else NOTABLE  # a level is approached for ever
    if course.repeated_crests(series):
        margin = _LEAST_WAVE  # and so is the height of a wave that comes every year
    higher = highest.day > run.end and highest.value > (1 + margin) * run.peak(series).value
    wave = peak if higher else _lesser_wave(run, course, series)
    breach = _later_breach(run, whole)
    growing = list(final_counts(run, course))
    if not (higher or wave or growing or breach is not None):
        return None

    ends = [1.2 * run.end, 1.2 * (breach or 0)]
    ends += [_first_day(whole, whole.series(name) >= (1 - NOTABLE / 2) * whole.final(name)) for name in growing]
    if wave:
        ebbed = (whole.days > wave.day) & (whole.series(series) < 0.1 * wave.value)
        ends.append(min(_first_day(whole, ebbed), 2 * wave.day))
    elif higher and course.fate not in ("over", "stays"):
        ends.append(min(4 * run.end, 0.9 * whole.end))
    elif higher:
        ends.append(_first_day(whole, whole.series(series) >= (1 - NOTABLE / 2) * highest.value))
    trough = deep_trough(whole, wave.day) if wave else None
    return Beyond(higher, wave, trough, breach, min(_tidy(max(ends)), limits.DAYS))


def final_counts(run: Run, course: Course) -> dict[str, float]:
    """Infections and totals that end notably higher than they stand at the horizon, and by a whole person at least."""
    least = 1.0 if counts_people(run.scenario) else 1e-9
    names = [name for name in ("infections", *run.scenario.model.totals) if course.is_final(name)]
    finals = {name: course.run.final(name) for name in names if not run.stopped}
    return {name: it for name, it in finals.items() if it - run.final(name) > max(least, NOTABLE * run.final(name))}


def _tidy(days: float) -> float:
    step = round_up(days / 25)
    return float(np.ceil(days / step) * step)


def _first_day(run: Run, holds: np.ndarray) -> float:
    return float(run.days[holds.argmax()]) if holds.any() else run.end


def _later_breach(run: Run, whole: Run) -> float | None:
    capacity = run.scenario.capacity
    if not capacity or run.peak(capacity.series).value > capacity.level:
        return None
    return next((start for start, _ in whole.spans_above(capacity.series, capacity.level)), None)


def _lesser_wave(run: Run, course: Course, series: str) -> Peak | None:
    """One more wave is no news where the chart already has two as high."""
    values = course.run.series(series)
    least = (_LEAST_WAVE if course.fate == "over" else _LEAST_RIPPLE) * run.peak(series).value
    crests = course.crests(series)
    is_later = course.run.days[crests] > run.end
    later = crests[is_later & (values[crests] >= least)]
    if not len(later):
        return None
    row = later[np.argmax(values[later] >= 0.99 * values[later].max())]
    if (values[crests[~is_later]] >= 0.9 * values[row]).sum() >= 2:
        return None
    return course.crest_at(series, row)
