"""The views, in the order of their tabs."""

from collections.abc import Callable
from dataclasses import dataclass

from ..context import Context, Rendered
from . import compare, curves, data, learn, model, sensitivity, stability, sweep


@dataclass(frozen=True)
class View:
    title: str
    render: Callable[[Context], Rendered]
    live: bool = False
    """Quick enough to be part of every frame of a drag."""


VIEWS = {
    "curves": View("Curves", curves.render, live=True),
    "compare": View("Compare", compare.render, live=True),
    "stability": View("Stability", stability.render),
    "sweep": View("Sweep", sweep.render),
    "sensitivity": View("Sensitivity", sensitivity.render),
    "data": View("Data", data.render),
    "model": View("Model", model.render),
    "learn": View("Learn", learn.render),
}
