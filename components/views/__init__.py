"""The views, in the order of their tabs."""

from collections.abc import Callable
from dataclasses import dataclass

from ..context import Context, Rendered
from . import compare, curves, model


@dataclass(frozen=True)
class View:
    title: str
    render: Callable[[Context], Rendered]
    live: bool = False
    """Quick enough to be part of every frame of a drag."""


VIEWS = {
    "curves": View("Curves", curves.render, live=True),
    "compare": View("Compare", compare.render, live=True),
    "model": View("Model", model.render),
}
