"""Editing the model as text, and what that shares with the tables.

Text with a mistake is kept as a draft, while the last good model runs on.
"""

import re
from typing import Any, Literal

from dash import MATCH, ClientsideFunction, Input, clientside_callback, html

from lazaretto.backends import tex
from lazaretto.errors import Record
from lazaretto.model.editing import Editor, fault_line, fault_place
from lazaretto.model.lint import likely_slips
from lazaretto.text import sentence
from lazaretto.workspace.drafts import fault_of, text_being_edited, with_text
from lazaretto.workspace.state import Changed, Workspace

from ..context import Context, Rendered
from ..drawings import diagram, formulas
from ..edits import edit
from ..widgets import button, cautions, text_area

_MOST_SLIPS = 5
SOURCE_TEXT: dict[str, Any] = {"reports": "at a pause", "className": "source", "spellCheck": False}


def _go_to(line: int | None) -> html.Button | None:
    return button(f"Go to line {line}", {"type": "go-to-line", "line": line}) if line else None


def _slips(context: Context, text: str) -> list[html.P]:
    """With `text`, each names its line there."""
    shown = []
    for slip in likely_slips(context.model)[:_MOST_SLIPS]:
        line = fault_line(text, slip) if text and fault_place(slip) else None
        shown.append(sentence(f"line {line}: {slip}" if line else slip))
    return cautions(shown)


def status(context: Context, fault: str, text: str = "") -> html.Div:
    if context.workspace.draft is None:
        return html.Div(_slips(context, text), id="verdict", role="status")
    words = f"{fault}. The last good model is still running." if fault else "These edits are not applied yet."
    unknown = re.search(r'unknown name "(\w+)"', fault)
    parts = [
        html.Span(words, className="grow"),
        _go_to(fault_line(text, fault)) if text else None,
        button(f"Add {unknown[1]} as a parameter", {"type": "declare", "name": unknown[1]}) if unknown else None,
        None if fault else button("Apply", "apply-draft"),
        button("Discard edits", "discard-draft", "link"),
    ]
    return html.Div(html.Div(parts, className="fault row"), id="verdict", role="status")


def equations(context: Context) -> html.Div:
    return formulas("Equations", tex.equations(context.model))


def layout(context: Context) -> Rendered:
    text = text_being_edited(context.workspace)
    fault = fault_of(context.workspace)
    area = text_area("Model file", text, "model-text", unseen=True, wrap="off", **SOURCE_TEXT)
    beside = html.Div([diagram(context), equations(context)])
    return Rendered([status(context, fault, text), html.Div([area, beside], className="editor pair")])


clientside_callback(
    ClientsideFunction("lazaretto", "goToLine"),
    Input({"type": "go-to-line", "line": MATCH}, "n_clicks"),
    prevent_initial_call=True,
)


@edit(Input("model-text", "value"), history="typing")
def edit_text(workspace: Workspace, text: str) -> Changed:
    return with_text(workspace, text)


@edit(Input("equations-text", "value"), history="typing")
def edit_equations(workspace: Workspace, text: str) -> Workspace:
    return workspace.replace(equations=text).with_options(asked_values=())


class Unsent(Record):
    id: Literal["model-text", "equations-text"]
    text: str


@edit(Input("unsent-text", "data"))
def restore_text(workspace: Workspace, unsent: Unsent) -> Changed:
    """What was typed just before a reload; see assets/editor.js."""
    if unsent.id == "model-text":
        return with_text(workspace, unsent.text)
    return Changed(edit_equations(workspace, unsent.text))


@edit(Input("apply-draft", "n_clicks"))
def apply_draft(workspace: Workspace) -> Changed:
    return with_text(workspace, text_being_edited(workspace))


@edit(Input("discard-draft", "n_clicks"))
def discard_draft(workspace: Workspace) -> Changed:
    return Changed(workspace.replace(draft=None), "The edits are discarded.")


@edit(Input({"type": "declare", "name": MATCH}, "n_clicks"))
def declare_parameter(workspace: Workspace, name: str) -> Changed:
    editor = Editor(text_being_edited(workspace))
    editor.add("parameters", {"name": name, "value": "0.01", "lever": True})
    return with_text(workspace, editor.text)
