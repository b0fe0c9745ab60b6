"""Where the outbreak, or its latest wave, begins in a series."""

import numpy as np
import scipy

from ..clock import TimeUnit
from .losses import unit_of
from .targets import Target

_LEAST_DAYS = 63
_LEAST_VALUES = 12
_STRAY_SHARE = 0.01  # of all cases
_HANDFUL = 80  # cases
_DEPTH = np.log(1.6)  # of a trough, below the waves on both sides


def _troughs(values: np.ndarray) -> list[int]:
    found = []
    top = low = 0
    is_falling = False
    for index, value in enumerate(values):
        if not is_falling and value > values[top]:
            top = index
        elif not is_falling and value < values[top] - _DEPTH:
            is_falling = True
            low = index
        elif is_falling and value < values[low]:
            low = index
        elif is_falling and value > values[low] + _DEPTH:
            found.append(low)
            is_falling = False
            top = index
    return found


def troughs_of(target: Target, unit: TimeUnit) -> list[int]:
    """The positions of the lowest values between waves."""
    values = np.maximum(target.values, 0)
    if target.covers:
        lengths = target.covers[1] - target.covers[0]
        values = values / lengths * np.median(lengths)
    span = 21 if np.median(np.diff(target.days)) * unit.days < 3 else 3
    smooth = np.maximum(scipy.ndimage.uniform_filter1d(values, span, mode="nearest"), 0)
    # Among a handful of cases, chance alone makes deep troughs.
    floor = max(0.02 * smooth.max(), _HANDFUL * unit_of(target.values) / span)
    return _troughs(np.log(smooth + floor))


def latest_wave(target: Target, unit: TimeUnit, trough: int) -> int:
    """The position from which to fit: the trough, or further back if too little follows it."""
    days_left = (target.days[-1] - target.days) * unit.days
    enough = min(int((days_left >= _LEAST_DAYS).sum()) - 1, len(target.days) - _LEAST_VALUES)
    return max(min(trough, enough), 0)


def after_stray_cases(target: Target, unit: TimeUnit) -> int:
    """The position at which the outbreak sets in, where a few cases and a week without any come before it; else 0."""
    if not target.covers:
        return 0
    cases = np.flatnonzero(target.values > 0)
    is_early = target.values.cumsum()[cases[:-1]] < _STRAY_SHARE * target.values.sum()
    gaps = (target.covers[0][cases[1:]] - target.covers[1][cases[:-1]]) * unit.days
    after_gaps = cases[1:][is_early & (gaps >= 7)]
    index = int(after_gaps[-1]) if len(after_gaps) else 0
    return index if len(target.values) - index >= _LEAST_VALUES else 0
