"""The rules for peaks and for passing a level. A single run and a stack of runs both follow them."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

ACCURACY = 1e-5
"""What a run promises, relative to the size of a value."""
EVEN = 1e-4
"""Two waves that differ by less than this share of their height are equally high."""
_PLATEAU = 1e-7  # values this close, relative to their size, are the same as far as the solver can tell
_DIP = 0.99  # of their height: two crests are two waves if the curve falls below this between them


@dataclass(frozen=True)
class Peak:
    value: float
    day: float


class Peaks(NamedTuple):
    """One entry for each member of a batch."""

    value: np.ndarray
    day: np.ndarray


class Crests(NamedTuple):
    """Local maxima, each located between the solver's rows."""

    member: np.ndarray
    height: np.ndarray
    day: np.ndarray


def highest_crests(days: np.ndarray, values: np.ndarray, crests: Crests, even: float = EVEN) -> Peaks:
    """The highest value of each member, and the day of the first wave that is as high. NaN without a crest.

    A trigger cuts every wave off at one level, seasons repeat, and a best plan evens its waves out. The solver's noise
    must not choose among them. `days` and `values` are the solver's rows, as (rows, members).
    """
    count = values.shape[1]
    height = np.full(count, np.nan)
    np.fmax.at(height, crests.member, crests.height)
    day = np.full(count, np.nan)
    is_highest = crests.height == height[crests.member]
    day[crests.member[is_highest]] = crests.day[is_highest]

    is_as_high = crests.height >= (height - even * np.abs(height))[crests.member]
    if is_as_high.sum() > is_highest.sum():
        is_dip = (days < day) & (values < _DIP * height)
        last_dip = np.where(is_dip, days, -np.inf).max(axis=0)
        is_earlier_wave = is_as_high & (crests.day < last_dip[crests.member])
        np.fmin.at(day, crests.member[is_earlier_wave], crests.day[is_earlier_wave])

    for edge in (-1, 0):  # on a plateau, noise would pick the day
        is_level = height - values[edge] <= _PLATEAU * np.abs(height)
        day = np.where(is_level, days[edge], day)
    return Peaks(height, day)


def exceeds(peak: float | np.ndarray, level: float) -> np.ndarray:
    """A peak that only touches a level, as one that was solved for does, stays within it."""
    return np.asarray(peak > level + ACCURACY * abs(level))
