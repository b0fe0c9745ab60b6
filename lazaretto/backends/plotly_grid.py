"""Where each panel of a Plotly figure lies, with room around it for ticks, titles and labels.

The outer margins are pixels, and exact. The gaps between panels are shares of a frame whose size is only known roughly.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

from ..charts.chart import Chart, Panel
from ..text import number

_CHARACTER = 0.58  # of the font's size
_BOLD = 1.08
_ROW_HEIGHT = 10.2  # font sizes; the style sheet gives each row at least this
_LEAST_HEIGHT = 24


@dataclass(frozen=True)
class Style:
    theme: str = "light"
    narrow: bool = False
    large: bool = False
    width: int = 900
    """Of the frame, in pixels."""

    @property
    def font(self) -> int:
        if self.narrow:
            return 11
        return 19 if self.large else 13

    def short(self, title: str) -> str:
        """On a phone, "Infectious (I)" is just "I"."""
        return title[title.rfind("(") + 1 : -1] if self.narrow and title.endswith(")") else title


class Room(NamedTuple):
    """In pixels."""

    left: float
    right: float
    above: float
    below: float


class Place(NamedTuple):
    across: tuple[float, float]
    up: tuple[float, float]
    ticks: tuple[int, int]
    room: Room


def _rows(chart: Chart, style: Style) -> list[list[Panel]]:
    """A phone has at most two panels side by side, and one where they have legends."""
    if not style.narrow:
        return chart.rows
    most = 1 if any(panel.legend for panel in chart.panels) else 2
    return [row[first : first + most] for row in chart.rows for first in range(0, len(row), most)]


def height_in_rows(chart: Chart, style: Style) -> float:
    """On a phone a legend wraps, and takes half a row more."""
    has_legend = any(panel.legend for panel in chart.panels)
    return len(_rows(chart, style)) * (1.5 if style.narrow and has_legend else 1)


def _room(panel: Panel, style: Style, width: float) -> Room:
    font = style.font

    def wide(text: str) -> float:
        return len(text) * _CHARACTER * font

    # With a digit to spare, so that an axis can grow in a drag.
    ticks = panel.y.categories or [number(panel.limits("y")[1]) + "0", "0.000"]
    left = min(max(wide(style.short(tick)) for tick in ticks) + 12, 0.45 * width)
    names = [style.short(trace.name) if trace.key else trace.name for trace in panel.named()]
    right = 1.8 * font
    legend_rows = 0
    if panel.legend:
        legend_rows = math.ceil(sum(wide(name) + 2.6 * font for name in names) / width)
    elif names:
        right = max(right, min(_BOLD * max(map(wide, names)) + 16, 0.3 * width))
    if any(trace.kind == "heat" for trace in panel.traces):
        right = 11.5 * font  # the colour bar, its figures and its title
    above = font * (0.9 + 1.45 * (bool(panel.y.title) + legend_rows))
    below = font * (2.2 + 1.5 * bool(panel.x.title) + 1.2 * bool(panel.x.calendar))
    return Room(left, right, above, below)


def arranged(chart: Chart, style: Style) -> tuple[dict[str, int], list[Place]]:
    """The figure's margins, and each panel's place in the order of `chart.panels`."""
    rows = _rows(chart, style)
    shares = chart.heights if chart.heights and len(rows) == len(chart.rows) else [1.0] * len(rows)
    height = style.font * max(_LEAST_HEIGHT, _ROW_HEIGHT * height_in_rows(chart, style))
    columns = max(map(len, rows))
    # The rows of an even grid keep to its columns; otherwise each row fills the width.
    widths = [style.width / (len(row) if chart.heights else columns) for row in rows]
    rooms = [[_room(panel, style, width) for panel in row] for row, width in zip(rows, widths, strict=True)]
    leftmost = max(row[0].left for row in rooms)
    rightmost = max(row[-1].right for row in rooms)

    boxes = []
    top = 0.0
    for row, width, share in zip(rooms, widths, shares, strict=True):
        bottom = top + height * share / sum(shares)
        for column, own in enumerate(row):
            # Neighbouring panels share their edges, so that days and titles line up.
            room = own._replace(above=max(other.above for other in row))
            if not column:
                room = room._replace(left=leftmost)
            if len(row) == 1:
                room = room._replace(right=rightmost)
            start = column * width + room.left
            end = max(start + 20, (column + 1) * width - room.right)
            ceiling = top + room.above
            boxes.append((start, end, ceiling, max(ceiling + 10, bottom - room.below), room))
        top = bottom

    west = min(box[0] for box in boxes)
    east = max(box[1] for box in boxes)
    north = min(box[2] for box in boxes)
    south = max(box[3] for box in boxes)
    places = [
        Place(
            across=((start - west) / (east - west), (end - west) / (east - west)),
            up=((south - floor) / (south - north), (south - ceiling) / (south - north)),
            ticks=(
                max(4, round((end - start) / (7.5 * style.font))),
                max(3, round((floor - ceiling) / (3 * style.font))),
            ),
            room=room,
        )
        for start, end, ceiling, floor, room in boxes
    ]
    margin = {"l": west, "r": style.width - east, "t": north, "b": height - south}
    return {side: max(0, round(size)) for side, size in margin.items()}, places
