"""The address bar holds the whole workspace, so a reload keeps it and Back undoes a change."""

from typing import Annotated, Any

from dash import ClientsideFunction, Input, Output, clientside_callback, dcc, set_props
from pydantic import Base64Bytes, Field

from lazaretto.errors import Record, at
from lazaretto.files import decode_text
from lazaretto.text import listed
from lazaretto.workspace import storage
from lazaretto.workspace.policies import carried_over
from lazaretto.workspace.state import Workspace

from .edits import WithNotice, edit


def layout() -> list[Any]:
    stores = [dcc.Store(id=name) for name in ("link", "visited-link", "model-file")]
    return [dcc.Location(id="address", refresh=False), *stores]


clientside_callback(
    ClientsideFunction("lazaretto", "readAddress"), Output("visited-link", "data"), Input("address", "href")
)
clientside_callback(ClientsideFunction("lazaretto", "writeAddress"), Input("link", "data"), prevent_initial_call=True)


@edit(Input("visited-link", "data"), history="replace")
def open_link(workspace: Workspace, link: str) -> Workspace:
    """A broken one keeps its place in the address bar, under the message."""
    opened = storage.read_link(link)
    set_props("shown", {"data": {}})  # Back may come before the page has caught up with the change that it undoes
    return opened


class UploadedFile(Record):
    name: Annotated[str, Field(max_length=300)]
    content: Base64Bytes


@edit(Input("model-file", "data"))
def open_file(workspace: Workspace, file: UploadedFile) -> WithNotice:
    """A scenario, model or SBML file, or equations. What it does not bring, such as options and data, stays."""
    with at(file.name):
        text = decode_text(file.content)
        if storage.is_equations(text) and not storage.is_xml(text):  # there its questions can be answered
            return workspace.replace(equations=text, view="model").with_options(model_part="new"), ""
        opened = storage.read_file(text)
    opened = carried_over(workspace, opened.replace(data=opened.data or workspace.data))
    if not storage.is_xml(text):
        is_replaced = workspace.lesson and workspace.lesson.steps and opened.lesson != workspace.lesson
        return opened, "The file's lesson took the place of yours. Back restores it." if is_replaced else ""
    infected = listed(opened.scenario.model.infected) or "none found"
    notice = f"Infected: {infected}. If that is wrong, correct it under Compartments."
    return opened.replace(view="model").with_options(model_part="tables"), notice
