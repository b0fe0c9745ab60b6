"""A table of figures under an exported picture."""

from collections.abc import Sequence
from dataclasses import dataclass

from ..charts.palette import hex_of
from .canvas import LEADING, Canvas, width_of, wrapped

_LEAST_FIRST = 0.3  # of the width, for the column of names


@dataclass(frozen=True)
class Table:
    headings: Sequence[str]
    rows: Sequence[Sequence[str]]
    """Each starts with its name. The rest are figures, and stand to the right."""


class TableDrawing:
    """It measures itself first, since it is placed from the bottom of the picture."""

    def __init__(self, table: Table, width: float, size: float) -> None:
        self.width = width
        words = [heading.split() for heading in table.headings[1:]]
        columns = list(zip(*table.rows, strict=True))[1:]
        # A heading may take two lines.
        unit_widths = [
            max(0.6 * width_of(" ".join(heading), 1), *(width_of(it, 1) for it in (*heading, *column))) + 1.5
            for heading, column in zip(words, columns, strict=True)
        ]
        self.size = size = min(size, (1 - _LEAST_FIRST) * width / sum(unit_widths))
        self.widths = [width - size * sum(unit_widths), *(size * it for it in unit_widths)]
        self.cells = [
            [wrapped(text, room - size, size, most=3) for text, room in zip(row, self.widths, strict=True)]
            for row in (table.headings, *table.rows)
        ]
        self.heights = [size * (LEADING * max(map(len, row)) + 0.3) for row in self.cells]

    def draw(self, canvas: Canvas, left: float, top: float) -> None:
        for index, (row, height) in enumerate(zip(self.cells, self.heights, strict=True)):
            right = left + self.widths[0]
            canvas.write(row[0], left, top, self.size, "ink" if index else "muted")
            for lines, room in zip(row[1:], self.widths[1:], strict=True):
                right += room
                canvas.write(lines, right, top, self.size, "ink" if index else "muted", align="right")
            top += height
            rule = top - 0.1 * self.size
            canvas.stroke([left, right], [rule, rule], color=hex_of("grid" if index else "muted"), linewidth=0.5)
