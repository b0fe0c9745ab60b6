"""The address bar holds the whole workspace, so a reload keeps it and Back undoes a change. A file can hold it too."""

from typing import Annotated, Any

from dash import ClientsideFunction, Input, Output, clientside_callback, dcc, set_props
from pydantic import Base64Bytes, Field

from lazaretto.errors import Record, at
from lazaretto.files import decode_text
from lazaretto.text import listed
from lazaretto.workspace import lessons, storage
from lazaretto.workspace.models import with_model
from lazaretto.workspace.replacing import with_scenario_file
from lazaretto.workspace.state import Changed, Workspace

from .edits import edit


def layout() -> list[Any]:
    """ "address" is the page's own, without its state."""
    return [dcc.Store(id=name) for name in ("address", "link", "visited-link", "undone-link", "model-file")]


clientside_callback(ClientsideFunction("lazaretto", "readAddress"), Output("address", "data"), Input("address", "id"))
clientside_callback(ClientsideFunction("lazaretto", "writeAddress"), Input("link", "data"), prevent_initial_call=True)


class Visit(Record):
    link: str
    is_earlier: bool = False
    """Whether the page has been there before, as after Back."""


@edit(Input("visited-link", "data"), history="replace")
@edit(Input("undone-link", "data"))
def open_link(workspace: Workspace, visit: Visit) -> Workspace:
    """A broken one keeps its place in the address bar, under the message."""
    opened = storage.read_link(visit.link)
    set_props("shown", {"data": {}})  # Back may come before the page has caught up with the change that it undoes
    return lessons.with_answers_of(opened, workspace) if visit.is_earlier else opened


class UploadedFile(Record):
    name: Annotated[str, Field(max_length=300)]
    content: Base64Bytes


@edit(Input("model-file", "data"))
def open_file(workspace: Workspace, file: UploadedFile) -> Changed:
    """A scenario, model or SBML file, or equations."""
    with at(file.name):
        text = decode_text(file.content)
        if storage.is_equations(text) and not storage.is_xml(text):  # there its questions can be answered
            return _with_equations(workspace, text)
        opened = storage.read_file(text)
    if storage.is_scenario_file(text):
        return with_scenario_file(workspace, opened)
    changed = with_model(workspace, opened, takes_values=False)
    if not storage.is_xml(text):
        return changed.with_workspace(changed.workspace.replace(view="curves"))
    infected = listed(opened.scenario.model.infected) or "none found"
    shown = changed.workspace.replace(view="model").with_options(model_part="tables")
    return changed.with_workspace(shown).telling(
        f"Infected: {infected}. If that is wrong, correct it under Compartments."
    )


def _with_equations(workspace: Workspace, text: str) -> Changed:
    told = "The file's equations took the place of those under New model." if workspace.equations.strip() else ""
    shown = lessons.closed(workspace).replace(equations=text, view="model")
    return Changed(shown.with_options(model_part="new", asked_values=()), told)
