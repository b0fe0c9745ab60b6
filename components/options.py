"""Controls for the options of the views, and their edits. `where` tells two controls for one option apart."""

from collections.abc import Mapping
from typing import Any

from dash import MATCH, Input, html

from lazaretto.errors import InputError
from lazaretto.workspace.options import Options
from lazaretto.workspace.state import View, Workspace

from .edits import Typed, edit
from .prebuilt import prebuilt
from .widgets import Content, aria, button, checkbox, dropdown, number_field


def option_dropdown(
    label: str, key: str, choices: Mapping[str, str], chosen: str | None, where: str = "", **more: Any
) -> html.Div:
    return dropdown(label, choices, chosen, {"type": "option", "key": key, "where": where}, **more)


def option_number(label: str, key: str, value: float, where: str = "") -> html.Label:
    return number_field(label, value, {"type": "option-number", "key": key, "where": where})


def option_button(label: Content, key: str, value: str | bool, kind: str = "", **more: Any) -> html.Button:
    where = label if isinstance(label, str) else ""
    return button(label, {"type": "choice", "key": key, "value": value, "where": where}, kind, **more)


def segmented(label: str, key: str, choices: Mapping[str, str], chosen: str) -> html.Div:
    buttons = [option_button(text, key, value, **aria(pressed=value == chosen)) for value, text in choices.items()]
    return html.Div(buttons, className="segmented", role="group", **aria(label=label))


@prebuilt
def scale_switch(options: Options) -> html.Div:
    return segmented("Scale", "scale", {"linear": "Linear", "log": "Log"}, options.scale)


def list_checkbox(label: str, key: str, item: str, options: Options) -> html.Button:
    return checkbox(label, item in getattr(options, key), {"type": "list-item", "key": key, "item": item})


def view_button(label: str, view: str, where: str, kind: str = "", **more: Any) -> html.Button:
    return button(label, {"type": "view", "view": view, "where": where}, kind, **more)


@edit(Input({"type": "option", "key": MATCH, "where": MATCH}, "value"))
@edit(Input({"type": "choice", "key": MATCH, "value": MATCH, "where": MATCH}, "n_clicks"))
def set_option(workspace: Workspace, value: Any, key: str) -> Workspace:
    return workspace.with_options(**{key: value})


@edit(Input({"type": "option-number", "key": MATCH, "where": MATCH}, "value"))
def set_number(workspace: Workspace, value: Typed, key: str) -> Workspace:
    return workspace.with_options(**{key: value})


@edit(Input({"type": "list-item", "key": MATCH, "item": MATCH, "value": MATCH}, "n_clicks"))
def set_list_item(workspace: Workspace, key: str, item: str, value: bool) -> Workspace:
    """Add an item to an option that is a list, or take it out."""
    items = getattr(workspace.options, key) if key in Options.model_fields else None
    if not isinstance(items, tuple):
        raise InputError("that option is not a list")
    others = [other for other in items if other != item]
    return workspace.with_options(**{key: [*others, item] if value else others})


@edit(Input({"type": "view", "view": MATCH, "where": MATCH}, "n_clicks"))
def open_view(workspace: Workspace, view: View) -> Workspace:
    return workspace.replace(view=view)
