"""Local quartics through gridded values, many at once, each with an estimate of its error."""

import numpy as np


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
