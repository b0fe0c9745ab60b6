"""The user's own models: opening, renaming and deleting them. assets/own-models.js keeps them in the browser."""

from typing import Annotated, Any

from dash import MATCH, ClientsideFunction, Input, State, callback, clientside_callback, dcc, html
from pydantic import Field

from lazaretto import limits
from lazaretto.backends.plotly import Json
from lazaretto.errors import Record, at
from lazaretto.model.catalogue import model_texts
from lazaretto.model.model import Model
from lazaretto.scenario.scenario import preset_scenario
from lazaretto.workspace.drafts import with_model_name
from lazaretto.workspace.models import with_model
from lazaretto.workspace.names import free_name, in_quotes
from lazaretto.workspace.state import Changed, Workspace
from lazaretto.workspace.storage import read_state

from .context import Child, Context, Screen
from .dialogs.frame import fill_dialog, following, open_dialog
from .edits import edit
from .widgets import button, note, row, text_field

PREFIX = "(kept) "
"""Before an identity, in the picker of models."""
MANAGE = "(manage)"
_TITLE = "Your own models"


def stores() -> list[dcc.Store]:
    return [dcc.Store(id=name) for name in ("kept-model", "renamed-model", "deleted-model")]


def names_in(workspace: Workspace, screen: Screen) -> dict[str, str]:
    """By identity, with the open one. Namesakes are numbered, the oldest first."""
    names = {model.id: model.name for model in screen.kept_models}
    if workspace.identity:
        names[workspace.identity] = workspace.scenario.model.file.name
    told_apart: dict[str, str] = {}
    for id, name in names.items():
        told_apart[id] = free_name(name, told_apart.values())
    return told_apart


class Stored(Record):
    id: Annotated[str, Field(max_length=40)]
    name: Annotated[str, Field(max_length=200)]
    version: int
    state: dict[str, Any]


@edit(Input("kept-model", "data"))
def open_kept_model(workspace: Workspace, stored: Stored) -> Changed:
    with at("this model cannot be opened"):
        target = read_state(stored.version, stored.state).replace(model_id=stored.id)
    if target.assumptions.model.file.name != stored.name:  # it was renamed while it was not open
        draft = target.draft
        target = with_model_name(target.replace(draft=None), stored.name).workspace.replace(draft=draft)
    return with_model(workspace, target)


@edit(Input("renamed-model", "data"))
@edit(Input("model-name", "value"))
def name_model(workspace: Workspace, name: str) -> Changed:
    return with_model_name(workspace, name)


@edit(Input("deleted-model", "data"))
def leave_deleted_model(workspace: Workspace, id: str) -> Changed:
    if workspace.identity != id:
        return Changed(workspace)
    name = in_quotes(workspace.scenario.model.file.name)
    built_in = [preset_scenario(key, None, None, None) for key in model_texts()]
    own = workspace.assumptions.model
    nearest = max(built_in, key=lambda it: _likeness(it.model, own))
    changed = with_model(workspace.replace(draft=None), Workspace.of(nearest))
    return changed.telling(f"Deleted {name}, and opened {in_quotes(nearest.model.file.name)} in its place.")


def _likeness(one: Model, other: Model) -> float:
    """The share of their names that they have in common."""
    names = [{*model.compartments, *model.parameters} for model in (one, other)]
    return len(names[0] & names[1]) / len(names[0] | names[1])


def _list(workspace: Workspace, screen: Screen) -> list[Child]:
    rows = [
        row(
            text_field(f"Name of {name}", name, {"type": "kept-name", "id": id}, unseen=True, maxLength=200),
            button("Delete", {"type": "delete-kept", "id": id}, "link", f"Delete {name}"),
        )
        for id, name in names_in(workspace, screen).items()
    ]
    where = f"This browser keeps up to {limits.KEPT_MODELS}. To take one elsewhere, share its link or save its file."
    return [
        html.Div(rows, className="stack own-models"),
        note(where if rows else "There are none."),
        following("models"),
    ]


def show_list(workspace: Workspace, screen: Screen) -> None:
    open_dialog(_TITLE, "narrow stack", *_list(workspace, screen))


_STATES = State("workspace", "data"), State("screen", "data")


@callback(Input("manage-models", "n_clicks"), *_STATES, prevent_initial_call=True)
def open_list(_clicks: int, workspace: Json, screen: Json) -> None:
    context = Context.of(workspace, screen)
    show_list(context.workspace, context.screen)


@callback(Input("follow-models", "data"), *_STATES, prevent_initial_call=True)
def follow_list(_count: int, workspace: Json, screen: Json) -> None:
    context = Context.of(workspace, screen)
    fill_dialog(*_list(context.workspace, context.screen))


clientside_callback(
    ClientsideFunction("lazaretto", "openKept"),
    Input("model", "value"),
    Input("model", "id"),  # Dash tells callbacks without outputs apart by their inputs, and header.py has one too
    prevent_initial_call=True,
)
clientside_callback(
    ClientsideFunction("lazaretto", "renameKept"),
    Input({"type": "kept-name", "id": MATCH}, "value"),
    prevent_initial_call=True,
)
clientside_callback(
    ClientsideFunction("lazaretto", "deleteKept"),
    Input({"type": "delete-kept", "id": MATCH}, "n_clicks"),
    prevent_initial_call=True,
)
