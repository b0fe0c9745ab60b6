"""Telling the user something: a notice over the page, or an error beside the control that caused it."""

import logging
import re
from typing import Any

import flask
from dash import ClientsideFunction, Input, clientside_callback, dcc, html, set_props

from lazaretto.deadline import Abandoned, OutOfTime
from lazaretto.errors import InputError, InvalidValue
from lazaretto.model.model import Model
from lazaretto.model.outline import may_be_added
from lazaretto.text import in_sentence, sentence

_OPENERS = (
    "a", "an", "at", "the", "this", "that", "there", "it", "no", "unknown", "intervention", "flow", "line", "nothing",
    "two", "age", "write", "with",
)  # fmt: skip
UNEXPECTED = "Something went wrong on the server. Your settings are unchanged."
REMEDIES = {
    "; name one with --date-column": "",
    "count them by date with --count": "choose “One case” under “Each row is”",
    "use --count to count rows": "to count rows, choose “One case” under “Each row is”",
    "use --count": "choose “One case” under “Each row is”",
    "choose with --encoding": "choose another under Encoding",
    "give one with --cost": "give one under Costs",
    "days_over needs a capacity; set one with --capacity": "that needs a capacity; set one in the side bar",
    "give it one with --start-date": "give it one under “Horizon, dates and capacity”",
    " (the model file gives it no min below zero)": "",
}
"""What a message says to the user of a command, and what the page says instead."""


def undo_button() -> html.Button:
    return html.Button("Undo", className="link undo")


def layout() -> list[Any]:
    """assets/notice.js fills these, and listens to the buttons."""
    dismiss = html.Button("Dismiss", id="dismiss", className="link")
    return [
        dcc.Store(id="message"),
        html.Div([html.Span(id="notice-text", role="alert"), undo_button(), dismiss], id="notice"),
        html.Div(id="connection", role="status"),
        html.Div(id="announcer", className="unseen", role="status"),
    ]


def notify(text: str, **more: Any) -> None:
    """From within a callback. With `can_undo` it offers that; with `bad` it stays until the next change succeeds."""
    set_props("message", {"data": {"text": text, **more}})


def as_sentence(error: InputError | OutOfTime | str) -> str:
    """Unless the message starts with a name, whose case matters."""
    message = str(error)
    for written, shown in REMEDIES.items():
        message = message.replace(written, shown)
    if message.split(" ")[0] in _OPENERS:
        return sentence(message)
    return message if message.endswith((".", "?", "!")) else f"{message}."


def beside_control(error: InputError | OutOfTime, model: Model) -> str:
    """It needs no path to the value, since it stands beside it, and it calls parameters what the page calls them."""
    message = error.cause if isinstance(error, InvalidValue) else str(error)
    message = re.sub(r'^intervention (?:\d+|"[^"]*"): ', "", message)
    if message.startswith("should "):
        message = f"it {message}"
    first, _, rest = message.partition(" ")
    if first in (*model.parameters, *model.compartments) and rest.startswith(("cannot be", "would start")):
        message = f"{model.label(first)} {rest}"

    def label(found: re.Match[str]) -> str:
        name = found[0]
        return in_sentence(model.label(name)) if "_" in name and may_be_added(name) else name

    return as_sentence(re.sub(r"\w+", label, message))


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


clientside_callback(ClientsideFunction("lazaretto", "showNotice"), Input("message", "data"), prevent_initial_call=True)
