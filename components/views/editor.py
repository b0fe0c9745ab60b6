"""Editing the model as text, and what that shares with the tables.

Text with a mistake is kept as a draft, while the last good model runs on.
"""

import re

from dash import MATCH, ClientsideFunction, Input, clientside_callback, dcc, html

from lazaretto.backends import tex
from lazaretto.model.editing import Editor, fault_line
from lazaretto.model.lint import likely_slips
from lazaretto.text import sentence
from lazaretto.workspace.drafts import fault_of, text_being_edited, with_text
from lazaretto.workspace.state import Workspace

from ..context import Child, Context, Rendered
from ..drawings import diagram, formulas
from ..edits import edit
from ..widgets import button, cautions, labelled

_MOST_SLIPS = 5


def status(context: Context, fault: str, *remedies: Child) -> html.Div:
    if context.workspace.draft is None:
        slips = cautions(map(sentence, likely_slips(context.model)[:_MOST_SLIPS]))
        return html.Div(slips, id="verdict", role="status")
    words = f"{fault}. The last good model is still running." if fault else "These edits are not applied yet."
    unknown = re.search(r'unknown name "(\w+)"', fault)
    parts = [
        html.Span(words, className="grow"),
        *remedies,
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
    line = fault_line(text, fault)
    area = dcc.Textarea(id="model-text", value=text, spellCheck=False, wrap="off")
    go_to = button(f"Go to line {line}", {"type": "go-to-line", "line": line}) if line else None
    beside = html.Div([diagram(context), equations(context)])
    editor = html.Div([labelled("Model file", area, unseen=True), beside], className="editor pair")
    return Rendered([status(context, fault, go_to), editor])


# assets/editor.js waits for a pause in the typing, and then fills one of these stores.
clientside_callback(
    ClientsideFunction("lazaretto", "modelTyped"), Input("model-text", "value"), prevent_initial_call=True
)
clientside_callback(
    ClientsideFunction("lazaretto", "goToLine"),
    Input({"type": "go-to-line", "line": MATCH}, "n_clicks"),
    prevent_initial_call=True,
)


@edit(Input("typed-model", "data"))
@edit(Input("retyped-model", "data"), history="replace")  # one spell of typing is one step for Back
def edit_text(workspace: Workspace, text: str) -> Workspace:
    """The same box holds the equations of a new model."""
    if workspace.options.model_part == "new":
        return workspace.replace(equations=text)
    return with_text(workspace, text)


@edit(Input("apply-draft", "n_clicks"))
def apply_draft(workspace: Workspace) -> Workspace:
    return with_text(workspace, text_being_edited(workspace))


@edit(Input("discard-draft", "n_clicks"))
def discard_draft(workspace: Workspace) -> Workspace:
    return workspace.replace(draft=None)


@edit(Input({"type": "declare", "name": MATCH}, "n_clicks"))
def declare_parameter(workspace: Workspace, name: str) -> Workspace:
    editor = Editor(text_being_edited(workspace))
    editor.add("parameters", {"name": name, "value": "0.01", "lever": True})
    return with_text(workspace, editor.text)
