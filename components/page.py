"""Assembling the answers to the browser: the whole page, one view, or one frame of a drag."""

from typing import Any

from lazaretto.figures.markup import join
from lazaretto.figures.plotly import Style, figure
from lazaretto.scenario.storage import fragment_of

from . import controls, header, readouts
from .context import Context
from .views import VIEWS
from .widgets import act, button

Json = dict[str, Any]


def view(context: Context) -> Json:
    rendered, screen = VIEWS[context.workspace.view].render(context), context.screen
    style = Style(screen.theme, screen.narrow, screen.presenting)
    return {
        "name": context.workspace.view,
        "html": str(rendered.html),
        "results": rendered.results,
        "charts": {chart.name: figure(chart, style) for chart in rendered.charts},
    }


def frame(context: Context) -> Json:
    """What follows a slider at once. A slower view is left out, and the browser asks for it apart."""
    live = VIEWS[context.workspace.view].live
    return {"panels": {"readouts": str(readouts.render(context))}, "view": view(context) if live else None}


def whole(context: Context) -> Json:
    workspace, answer = context.workspace, frame(context)
    tabs = join(
        button(item.title, act("view", value=name), aria_current="page" if name == workspace.view else None)
        for name, item in VIEWS.items()
    )
    panels = {"header": header.render(context), "controls": controls.render(context), "tabs": tabs}
    answer["panels"] |= {name: str(html) for name, html in panels.items()}
    return answer | {
        "state": workspace.as_data(),
        "link": fragment_of(workspace),
        "title": f"{context.model.file.name} · Lazaretto",
        "announcement": readouts.announcement(context),
    }
