"""A view that has several parts behind a switch."""

from collections.abc import Callable
from dataclasses import replace

from markupsafe import Markup

from lazaretto.errors import InputError
from lazaretto.figures.markup import h, join
from lazaretto.text import sentence

from ..context import Rendered
from ..widgets import act, button, cautions


def under_switch(switch: Markup, body: Callable[[], Rendered]) -> Rendered:
    """Where a part cannot be computed, the reason takes its place, and the other parts stay within reach."""
    try:
        rendered = body()
    except InputError as error:
        rendered = Rendered(
            join(cautions([sentence(str(error))]), h("p", button("Reset this view", act("reset_view"))))
        )
    return replace(rendered, html=join(h("div.toolbar", switch), rendered.html))
