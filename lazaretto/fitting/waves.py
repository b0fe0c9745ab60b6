"""Where the latest wave of a long series begins."""

import numpy as np
from scipy.ndimage import uniform_filter1d

from ..clock import TimeUnit
from .targets import Target

_MOST_WAVES = 2  # that changes in transmission can follow
_LEAST_DAYS = 42
_LEAST_VALUES = 10
_DEPTH = np.log(2.5)  # of a trough, below the waves on both sides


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


def latest_wave(target: Target, unit: TimeUnit) -> int:
    """The position of the last trough that has enough values after it; 0 if the series has only a wave or two."""
    values = np.maximum(target.values, 0)
    if target.covers:
        lengths = target.covers[1] - target.covers[0]
        values = values / lengths * np.median(lengths)
    step = np.median(np.diff(target.days)) * unit.days
    smooth = uniform_filter1d(values, 7 if step < 3 else 2, mode="nearest")
    troughs = _troughs(np.log(np.maximum(smooth, 0) + 0.03 * smooth.max() + 1e-300))
    if len(troughs) < _MOST_WAVES:
        return 0
    days_left = (target.days[-1] - target.days) * unit.days
    usable = [at for at in troughs if days_left[at] >= _LEAST_DAYS and len(values) - at >= _LEAST_VALUES]
    return usable[-1] if usable else 0
