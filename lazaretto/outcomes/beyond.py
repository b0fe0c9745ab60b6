"""What the chart leaves out: whatever of note follows the horizon."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from .. import limits
from ..model.ranges import round_up
from ..scenario.scenario import counts_people
from ..solver.peaks import Peak
from ..solver.run import Run
from .course import Course
from .outcome import Outcome

NOTABLE = 0.01
"""A figure that changes by more than this share after the horizon is worth giving again."""
# As shares of the highest value in the chart. An endemic disease always ripples on its way to its level.
_LEAST_WAVE = 0.1
_LEAST_RIPPLE = 1 / 3
_EBBED = 0.1  # of a wave's height


@dataclass(frozen=True)
class Beyond:
    higher: bool
    """The series goes higher than it does in the chart."""
    wave: Peak | None
    """The highest wave that has its crest after the horizon."""
    breach: float | None
    """The first day over capacity, where the chart shows none."""
    days_to_count: float
    """A day by which that wave has ebbed, that breach has begun, and any final count is nearly reached."""
    days_to_show: float
    """A horizon that would show all this."""


@lru_cache(maxsize=64)
def beyond_horizon(course: Course, series: str) -> Beyond | None:
    """None if nothing of note follows the horizon, for this series or the totals."""
    shown = course.shown
    followed = course.followed
    if shown.stopped:
        return None
    if course.fate == "grows":
        breach = _later_breach(course)
        is_swelling = series in (*course.scenario.model.carriers, course.scenario.model.focus)
        return Beyond(is_swelling, None, breach, 0.0, _tidy(4 * shown.end))
    if followed.end <= shown.end:
        return None

    peak = course.peak(series)
    highest = peak or followed.peak(series)
    margin = 0 if peak else NOTABLE  # a level is approached for ever
    higher = highest.day > shown.end and highest.value > (1 + margin) * shown.peak(series).value
    wave = peak if higher else _lesser_wave(course, series)
    breach = _later_breach(course)
    growing = final_counts(course)
    if not (higher or wave or growing or breach is not None):
        return None

    days_to_count = 1.2 * (breach or 0)
    ends = [1.2 * shown.end]
    if wave:
        has_ebbed = (followed.days > wave.day) & (followed.series(series) < _EBBED * wave.value)
        ends.append(min(_first_day(followed, has_ebbed), 2 * wave.day))
        if not _is_one_of_many(course, series, wave.value):
            days_to_count = max(days_to_count, ends[-1])
    for name, final in growing.items():
        days_to_count = max(days_to_count, _day_of_nearly(followed, name, final))
    ends.append(days_to_count)
    if higher and not wave:
        has_level = course.fate in ("over", "stays")
        ends.append(_day_of_nearly(followed, series, highest.value) if has_level else 4 * shown.end)
    return Beyond(higher, wave, breach, days_to_count, _tidy(max(ends)))


def final_counts(course: Course) -> dict[str, float]:
    """Infections and totals that end notably higher than they stand at the horizon, and by a whole person at least."""
    if course.fate != "over":
        return {}
    least = 1.0 if counts_people(course.scenario) else 1e-9
    found = {}
    for name in ("infections", *course.scenario.model.totals):
        final = course.final(Outcome("total", name))
        at_horizon = course.shown.final(name)
        if final - at_horizon > max(least, NOTABLE * at_horizon):
            found[name] = final
    return found


def _tidy(days: float) -> float:
    step = round_up(days / 25)
    return min(float(np.ceil(days / step) * step), limits.DAYS)


def _first_day(run: Run, holds: np.ndarray) -> float:
    return float(run.days[holds.argmax()]) if holds.any() else run.end


def _day_of_nearly(run: Run, series: str, level: float) -> float:
    return _first_day(run, run.series(series) >= (1 - NOTABLE / 2) * level)


def _later_breach(course: Course) -> float | None:
    spans = course.over_capacity
    if spans and spans[0][0] >= course.shown.end:
        return spans[0][0]
    return None


def _is_one_of_many(course: Course, series: str, height: float) -> bool:
    """One more wave is no news where the chart already has two nearly as high."""
    crests = course.crests(series)
    in_chart = crests[course.followed.days[crests] <= course.shown.end]
    return bool((course.followed.series(series)[in_chart] >= 0.9 * height).sum() >= 2)


def _lesser_wave(course: Course, series: str) -> Peak | None:
    values = course.followed.series(series)
    share = _LEAST_WAVE if course.fate == "over" else _LEAST_RIPPLE
    crests = course.crests(series)
    is_later = course.followed.days[crests] > course.shown.end
    if not is_later.any():
        return None
    later = crests[is_later & (values[crests] >= share * course.shown.series(series).max())]
    if not len(later):
        return None
    row = later[np.argmax(values[later] >= 0.99 * values[later].max())]
    if _is_one_of_many(course, series, values[row]):
        return None
    return course.crest_at(series, row)
