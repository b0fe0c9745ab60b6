"""A Matplotlib figure measured in points from its top left corner, with text that wraps to a width."""

import re
from collections.abc import Iterable
from functools import cache, lru_cache
from typing import Any, NamedTuple

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties, fontManager
from matplotlib.lines import Line2D
from matplotlib.textpath import text_to_path

from ..charts.chart import Colour
from ..charts.palette import hex_of

LEADING = 1.3
_FAMILIES = (
    "Inter",
    "Arial",
    "Liberation Sans",
    "DejaVu Sans",
    "Noto Sans CJK JP",
    "Microsoft YaHei",
    "Arial Unicode MS",
)


class Box(NamedTuple):
    left: float
    top: float
    right: float
    bottom: float

    def meets(self, other: "Box") -> bool:
        return (
            self.left < other.right and other.left < self.right and self.top < other.bottom and other.top < self.bottom
        )


@cache
def families() -> list[str]:
    """Each character comes from the first of these that has it. DejaVu ships with Matplotlib."""
    installed = {font.name for font in fontManager.ttflist}
    return [name for name in _FAMILIES if name in installed]


def font(size: float, bold: bool = False) -> FontProperties:
    return FontProperties(family=families(), size=size, weight="bold" if bold else "normal")


@lru_cache(maxsize=4096)
def _unit_width(word: str, bold: bool) -> float:
    return float(text_to_path.get_text_width_height_descent(word, font(100, bold), False)[0]) / 100


def width_of(text: str, size: float, bold: bool = False) -> float:
    """A little generous, because an SVG may be shown in another font."""
    words = text.split(" ")
    return 1.03 * size * (sum(_unit_width(word, bold) for word in words if word) + 0.33 * (len(words) - 1))


def wrapped(text: str, width: float, size: float, bold: bool = False, most: int = 99) -> list[str]:
    """At most `most` lines; an ellipsis ends the last if the text goes on."""
    lines: list[str] = []
    for word in re.sub(r"[\x00-\x1f\ufffe\uffff]", " ", text[:3000]).split():
        if lines and width_of(f"{lines[-1]} {word}", size, bold) <= width:
            lines[-1] += f" {word}"
            continue
        while len(lines) <= most and len(word) > 1 and (whole := width_of(word, size, bold)) > width:
            cut = max(1, int(0.85 * len(word) * width / whole))
            lines.append(word[:cut])
            word = word[cut:]
        lines.append(word)
        if len(lines) > most:
            return [*lines[: most - 1], lines[most - 1][:-2] + "…"]
    return lines


def fitted(text: str, width: float, size: float, most: int, bold: bool = False) -> tuple[list[str], float]:
    """Lines that take no more height than `most` lines at `size`, in smaller type if need be."""
    for scale in (1, 0.85, 0.72, 0.6):
        lines = wrapped(text, width, size * scale, bold, int(most / scale))
        if not lines or not lines[-1].endswith("…"):
            break
    return lines, size * scale


class Canvas:
    def __init__(self, width: float, height: float) -> None:
        self.width, self.height = width, height
        self.figure = Figure((width / 72, height / 72), facecolor="white")

    def write(
        self,
        lines: Iterable[str],
        x: float,
        y: float,
        size: float,
        colour: Colour,
        bold: bool = False,
        align: str = "left",
    ) -> float:
        """Returns the height below the last line."""
        for line in lines:
            place = x / self.width, 1 - (y + size) / self.height
            self.figure.text(*place, line, fontproperties=font(size, bold), color=hex_of(colour), ha=align)
            y += size * LEADING
        return y

    def stroke(self, xs: list[float], ys: list[float], **style: Any) -> None:
        self.figure.add_artist(Line2D([x / self.width for x in xs], [1 - y / self.height for y in ys], **style))

    def axes(self, box: Box) -> Axes:
        width, height = max(box.right - box.left, 1) / self.width, max(box.bottom - box.top, 1) / self.height
        return self.figure.add_axes((box.left / self.width, 1 - box.bottom / self.height, width, height))
