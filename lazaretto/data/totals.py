"""Telling a running total from new counts, which also rise throughout while an outbreak grows."""

import numpy as np

from . import words

_SMALL_CORRECTION = 0.08  # of a running total
_STEPS_FOR_A_CORRECTION = 40  # a larger one is believed once in so many
_FEWEST_STEPS = 14
_SURE_STEPS = 30  # for which noisy new counts do not keep rising
_LEAST_NOISE = 0.03


def rises(values: np.ndarray) -> bool:
    """Throughout, but for small corrections."""
    steps = np.diff(values)
    if len(steps) < 3:
        return False
    return bool(-steps[steps < 0].sum() < 0.1 * steps[steps > 0].sum() and (steps < 0).mean() < 0.15)


def is_running_total(name: str, values: np.ndarray) -> bool:
    """The heading decides if it can, and then the shape."""
    heading = words.spaced(name)
    if not rises(values) or words.RUNNING.search(heading):
        return rises(values)
    steps = np.diff(values)
    large_falls = (steps < -_SMALL_CORRECTION * values[:-1]).sum()
    if words.NEW.search(heading) or large_falls > len(steps) // _STEPS_FOR_A_CORRECTION:
        return False
    has_levelled_off = steps[-max(2, len(steps) // 6) :].max() < 0.25 * steps.max()
    return bool(has_levelled_off) or (len(steps) >= _FEWEST_STEPS and _has_independent_steps(steps))


def _has_independent_steps(steps: np.ndarray) -> bool:
    """Between new counts, a large step up is followed by a small one: their correlation is −0.5, and a total's is 0."""
    logs = np.log1p(np.maximum(steps, 0))
    if np.median(np.abs(np.diff(logs[len(logs) // 2 :], 2))) < _LEAST_NOISE:
        return False  # without noise there is nothing to go by
    clock = np.linspace(-1, 1, len(logs))
    noise = logs - np.polyval(np.polyfit(clock, logs, 2), clock)
    return len(steps) >= _SURE_STEPS or bool(noise[1:] @ noise[:-1] > -0.3 * noise @ noise)
