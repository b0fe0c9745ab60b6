"""The page's one dialog."""

from dash import ClientsideFunction, Input, clientside_callback, dcc, html, set_props

from ..context import Child
from ..widgets import aria, button


def layout() -> html.Dialog:
    heading = html.Div([html.H2(id="dialog-title"), button("Close", "close-dialog", "link")], className="heading")
    parts = [
        heading,
        html.Div(id="dialog-body"),
        html.P(id="dialog-status", role="status"),
        dcc.Store(id="dialog-open"),
    ]
    return html.Dialog(parts, id="dialog", **aria(labelledby="dialog-title"))


def open_dialog(title: str, kind: str, *content: Child) -> None:
    """From within a callback. `kind` is a class for the style sheet."""
    set_props("dialog-title", {"children": title})
    set_props("dialog-body", {"children": list(content), "className": kind})
    set_props("dialog-status", {"children": ""})
    set_props("dialog-open", {"data": True})


def close_dialog() -> None:
    set_props("dialog-open", {"data": False})


# The `open` property would show it, but only showModal() keeps the focus inside.
clientside_callback(
    ClientsideFunction("lazaretto", "showDialog"),
    Input("dialog-open", "data"),
    Input("close-dialog", "n_clicks"),
    prevent_initial_call=True,
)
