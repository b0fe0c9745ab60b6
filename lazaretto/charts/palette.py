"""Colours. The series follow Okabe and Ito's palette for colour-blind readers, darkened to read as text on white."""

from functools import lru_cache
from itertools import cycle

from ..model.model import Model
from ..model.symbols import split_symbol
from .chart import Colour

_SERIES = {
    "light": [
        "#c8480a",
        "#0b6aa8",
        "#008361",
        "#94469c",
        "#8f7000",
        "#3b3f8f",
        "#5f6b7a",
        "#3d8799",
        "#7a4a2b",
        "#7d1f0c",
    ],
    "dark": [
        "#ff8a50",
        "#5fb4f0",
        "#3fcfa0",
        "#dd9be3",
        "#e6c44d",
        "#a5a8ff",
        "#b4bfcc",
        "#7fd4e6",
        "#d0a080",
        "#ffc7a8",
    ],
}
VERMILIONS = (0, 9)
_ROLES = {
    "light": {"ink": "#1c2430", "muted": "#5c6675", "alert": "#b3261e", "grid": "#e8eaee", "paper": "#ffffff"},
    "dark": {"ink": "#e8ecf2", "muted": "#a3adbb", "alert": "#ff9088", "grid": "#2b333f", "paper": "#151a21"},
}
HEAT = ["#f7f4ea", "#cfe0d8", "#8fbfc4", "#4f93b0", "#2d5f96", "#242f66"]
"""Lightness falls steadily, so that it survives greyscale."""


def hex_of(colour: Colour | str, theme: str = "light") -> str:
    return _SERIES[theme][colour % len(_SERIES[theme])] if isinstance(colour, int) else _ROLES[theme][colour]


def in_order(index: int) -> Colour:
    """For a family of lines, from cool to warm."""
    return (5, 1, 2, 4, 0, 3, 8, 7, 6)[index % 9]


def colour_of(model: Model, series: str) -> Colour:
    """A compartment keeps its colour everywhere. In every model the infectious are vermilion, S blue and R green."""
    if series not in model.compartments:
        return "ink"
    return _colours(model)[series]


@lru_cache(maxsize=64)
def _colours(model: Model) -> dict[str, int]:
    # Groups such as I_c and I_a get shades of the one colour.
    infectious = [name for name in model.infected if split_symbol(name)[0] == "I"] or [model.focus]
    infectious.sort(key=lambda name: name != model.focus)
    fixed = {name: place for name, place in (("S", 1), ("R", 2)) if name in model.compartments}
    fixed |= dict(zip(infectious, cycle(VERMILIONS), strict=False))
    free = [place for place in range(len(_SERIES["light"])) if place not in (*fixed.values(), *VERMILIONS)]
    others = [name for name in model.compartments if name not in fixed]
    return fixed | dict(zip(others, cycle(free), strict=False))
