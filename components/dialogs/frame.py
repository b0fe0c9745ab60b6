"""The page's one dialog."""

from typing import Literal, get_args

from dash import ClientsideFunction, Input, clientside_callback, dcc, html, set_props

from ..context import Child
from ..notices import undo_button
from ..widgets import aria, button, data

Follower = Literal["export", "qr", "models"]


def layout() -> html.Dialog:
    heading = html.Div([html.H2(id="dialog-title"), button("Close", "close-dialog", "link")], className="heading")
    parts = [
        heading,
        html.Div(id="dialog-body"),
        html.P([html.Span(id="dialog-status", role="status"), undo_button()], id="dialog-notice"),
        dcc.Store(id="dialog-open"),
        *(dcc.Store(id=f"follow-{name}") for name in get_args(Follower)),
    ]
    return html.Dialog(parts, id="dialog", **aria(labelledby="dialog-title"))


def open_dialog(title: str, kind: str, *content: Child) -> None:
    """From within a callback. `kind` is a class for the style sheet."""
    set_props("dialog-title", {"children": title})
    set_props("dialog-body", {"children": list(content), "className": kind})
    set_props("dialog-open", {"data": True})


def fill_dialog(*content: Child) -> None:
    """New content for the open one. If the user has closed it meanwhile, it stays closed."""
    set_props("dialog-body", {"children": list(content)})


def following(name: Follower) -> html.Div:
    """Part of a dialog that shows the workspace. The store "follow-NAME" changes whenever that does, as after Back."""
    return html.Div(hidden=True, **data(follows=f"follow-{name}"))


def close_dialog() -> None:
    set_props("dialog-open", {"data": False})


# The `open` property would show it, but only showModal() keeps the focus inside.
clientside_callback(
    ClientsideFunction("lazaretto", "showDialog"),
    Input("dialog-open", "data"),
    Input("close-dialog", "n_clicks"),
    prevent_initial_call=True,
)
