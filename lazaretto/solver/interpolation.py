"""Interpolation between the solver's rows, with estimates of its error."""

import numpy as np

_MOST_UNEVEN = 8  # the ratio of two neighbouring steps that can still be compared


def hermite_error(t: np.ndarray, y: np.ndarray, slopes: np.ndarray, days: np.ndarray) -> np.ndarray:
    """(days, columns): what cubic Hermite interpolation leaves out between the rows a and b, y⁗ (t − a)² (t − b)² / 24.

    y⁗ comes from how the cubic term changes from one step to the next. The estimates from the two sides get a harmonic
    mean, so that a kink on one side does no harm. Beside a switch there is none.
    """
    rows = np.clip(np.searchsorted(t, days, "right") + np.arange(-2, 2)[:, None], 0, len(t) - 1)
    times = t[rows]
    widths = np.diff(times, axis=0)[:, :, None]
    with np.errstate(all="ignore"):
        cubic = (slopes[rows[1:]] + slopes[rows[:-1]] - 2 * np.diff(y[rows], axis=0) / widths) / widths**2
        before, after = np.diff(cubic, axis=0) / (2 * (widths[1:] + widths[:-1]))
        is_usable = (before * after > 0) & (_MOST_UNEVEN * widths.min(axis=0) > widths.max(axis=0))
        quartic = np.where(is_usable, 2 * before * after / (before + after), 0)
    return quartic * (((days - times[1]) * (days - times[2])) ** 2)[:, None]


class Quartics:
    """For each pair of `rows` and `columns`, the quartic through the five values around that row of that column."""

    def __init__(self, grid: np.ndarray, values: np.ndarray, rows: np.ndarray, columns: np.ndarray) -> None:
        self.grid, self.rows = grid, rows
        around = np.clip(rows, 2, len(grid) - 3) + np.array([0, -1, 1, -2, 2])[:, None]
        self.nodes, self.terms = grid[around], values[around, columns]
        for order in range(1, 5):  # Newton's divided differences
            self.terms[order:] = np.diff(self.terms[order - 1 :], axis=0) / (self.nodes[order:] - self.nodes[:-order])

    def __call__(self, x: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The value, and the size of the highest term, which exceeds the error where the grid resolves the curve."""
        value, last = self.terms[4], self.terms[4]
        for order in (3, 2, 1, 0):
            offset = x - self.nodes[order]
            value, last = value * offset + self.terms[order], last * offset
        return value, np.abs(last)

    def summit(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Place, height and error of the maximum between each row's neighbours."""
        first = low = self.grid[np.maximum(self.rows - 1, 0)]
        last = high = self.grid[np.minimum(self.rows + 1, len(self.grid) - 1)]
        each, shares = np.arange(len(self.rows)), np.linspace(0, 1, 9)[:, None]
        error = self(np.array([3 * low + high, low + 3 * high]) / 4)[1].max(axis=0)
        for _ in range(6):
            x = low + (high - low) * shares
            values = self(x)[0]
            best, reach = values.argmax(axis=0), (high - low) / 8
            place = x[best, each]
            low, high = np.maximum(place - reach, first), np.minimum(place + reach, last)
        return place, values[best, each], error

    def crossing(self, level: float) -> tuple[np.ndarray, np.ndarray]:
        """Place and error of the crossing between each row and the next."""
        low, high = self.grid[self.rows], self.grid[self.rows + 1]
        started_above = self(low)[0] > level
        for _ in range(24):
            middle = (low + high) / 2
            value, error = self(middle)
            same = (value > level) == started_above
            low, high = np.where(same, middle, low), np.where(same, high, middle)
        return middle, error
