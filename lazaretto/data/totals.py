"""Telling a running total from new counts, which also rise throughout while an outbreak grows."""

import numpy as np

from . import words

_SMALL_CORRECTION = 0.08  # of a running total
_STEPS_FOR_A_CORRECTION = 40  # a larger one is believed once in so many
_FEWEST_STEPS = 14
_SURE_STEPS = 30  # for which noisy new counts do not keep rising
_MUCH_NOISE = 0.12
_LARGE_STEP = 400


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
    return bool(has_levelled_off) or (len(steps) >= _FEWEST_STEPS and _has_independent_steps(values))


def _has_independent_steps(values: np.ndarray) -> bool:
    """Between new counts, a large step up is followed by a small one: their correlation is −0.5, and a total's is 0."""
    steps = np.diff(values)
    counts = np.maximum(steps, 0) + 1
    clock = np.linspace(-1, 1, len(steps))
    weights = np.sqrt(np.minimum(counts, _LARGE_STEP))
    noise = np.log(counts) - np.polyval(np.polyfit(clock, np.log(counts), 3, w=weights), clock)
    late = np.std(noise[len(noise) // 2 :])
    if len(steps) >= _SURE_STEPS and late > _MUCH_NOISE:
        return True
    if 0.35 < np.mean((counts * np.expm1(-noise)) ** 2 / (2 * np.abs(values[1:]) + 1)) < 2.5:
        return False  # just what the steps between Poisson counts would scatter
    noise *= np.sqrt(np.minimum(counts, 1 / max(late, 1e-6) ** 2))  # small steps are noisier
    has_noise = np.median(np.abs(np.diff(np.log(counts), 2)) * np.sqrt(counts[1:-1])) > 0.6  # more than rounding makes
    return bool(has_noise and noise[1:] @ noise[:-1] > -0.3 * noise @ noise)
