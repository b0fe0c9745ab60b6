"""The range of a slider, and a sensible one where the file gives none."""

import math
from dataclasses import dataclass

import numpy as np

from ..errors import InputError
from .schema import Adjustable


@dataclass(frozen=True)
class Range:
    low: float
    high: float
    log: bool = False
    zero: bool = False
    """A log range that also reaches 0, one step below `low`."""

    @classmethod
    def checked(cls, low: float, high: float, log: bool = False) -> "Range":
        if not low < high:
            raise InputError(f"the range must run from a lower value to a higher one, not {low:g} to {high:g}")
        if log and low <= 0:
            raise InputError("a logarithmic range must start above zero")
        return cls(low, high, log)

    def spread(self, count: int) -> np.ndarray:
        """Evenly spaced values on this range's scale, ends included."""
        if not self.log:
            return np.linspace(self.low, self.high, count)
        return np.r_[[0.0] * self.zero, np.geomspace(self.low, self.high, count - self.zero)]

    def at(self, shares: np.ndarray) -> np.ndarray:
        """The values at the given shares of the way from low to high."""
        return self.low * (self.high / self.low) ** shares if self.log else self.low + (self.high - self.low) * shares

    def share(self, values: np.ndarray) -> np.ndarray:
        if self.log:
            return np.log(np.maximum(values, self.low) / self.low) / math.log(self.high / self.low)
        return (values - self.low) / (self.high - self.low)


def round_up(value: float) -> float:
    """The next of 1, 2 or 5 times a power of ten."""
    value = min(max(value, 1e-300), 1e300)
    exponent = math.floor(math.log10(value))
    return next(step for digit in (1, 2, 5, 10) if (step := float(f"{digit}e{exponent}")) >= value * (1 - 1e-12))


def range_for(item: Adjustable, value: float, zero: bool = False) -> Range:
    size = abs(value) or 0.25
    if item.scale == "log":
        high = item.max or round_up(max(size, item.min or 0) * 100)
        return Range(item.min or min(round_up(size / 100), high / 1e4), high, log=True, zero=zero or item.min == 0)
    low = item.min if item.min is not None else 0.0 if value >= 0 else -round_up(3 * size)
    high = item.max if item.max is not None else round_up(max(3 * size, 2 * low))
    if low >= high:
        low = high - round_up(3 * max(size, abs(high)))
    return Range(low, high, log=item.scale is None and low > 0 and high / low >= 1000)


def even_days(horizon: float) -> np.ndarray:
    """Days for a table or a band: daily for any usual horizon, and always in round steps."""
    step = round_up(horizon / 200) if horizon < 100 else max(1.0, round_up(horizon / 1000))
    return np.unique(np.r_[np.round(np.arange(0, horizon - step / 1e6, step), 12), horizon])
