"""The message bar, and what it says when a callback fails."""

import logging
from typing import Any

import flask
from dash import ClientsideFunction, Input, Output, clientside_callback, dcc, html, set_props

from lazaretto.deadline import Abandoned, OutOfTime
from lazaretto.errors import InputError
from lazaretto.text import sentence

_OPENERS = ("a", "an", "at", "the", "this", "that", "there", "it", "no", "unknown", "intervention", "flow", "line")
UNEXPECTED = "Something went wrong on the server. Your settings are unchanged."


def layout() -> list[Any]:
    dismiss = html.Button("Dismiss", id="dismiss", className="link")
    return [
        dcc.Store(id="message"),
        html.Div([html.Span(id="notice-text", role="alert"), dismiss], id="notice"),
        html.Div(id="connection", role="status"),
        html.Div(id="announcer", className="unseen", role="status"),
    ]


def notify(text: str, bad: bool = False) -> None:
    """From within a callback. A refusal stays until it is dismissed or the next change succeeds."""
    set_props("message", {"data": {"text": text, "bad": bad}})


def as_sentence(error: InputError | OutOfTime) -> str:
    """Unless the message starts with a name, whose case matters."""
    message = str(error)
    return sentence(message) if message.split(" ")[0] in _OPENERS else message


def complain(error: InputError | OutOfTime) -> None:
    notify(as_sentence(error), bad=True)


def on_error(error: Exception) -> None:
    """For every callback. No visitor sees a traceback, but Dash's debugger does."""
    if isinstance(error, Abandoned):
        return
    if isinstance(error, InputError | OutOfTime):
        complain(error)
    elif flask.current_app.debug:
        raise error
    else:
        logging.getLogger(__name__).error("A callback failed", exc_info=error)
        notify(UNEXPECTED, bad=True)


clientside_callback(
    ClientsideFunction("lazaretto", "showNotice"),
    Output("notice-text", "children"),
    Output("notice", "className"),
    Output("dialog-status", "children"),
    Input("message", "data"),
    Input("dismiss", "n_clicks"),
    prevent_initial_call=True,
)
