"""Actions of the model editor. Text with a mistake is kept as a draft, while the last good model runs on."""

from contextlib import suppress
from typing import Literal

from lazaretto.errors import InputError
from lazaretto.model.editing import Editor, Section
from lazaretto.scenario.own_model import adopted, text_being_edited, with_new_name
from lazaretto.scenario.workspace import Workspace

from .registry import action

Field = Literal[
    "label",
    "initial",
    "infected",
    "value",
    "min",
    "max",
    "lever",
    "expression",
    "from",
    "to",
    "rate",
    "infection",
    "total",
]


@action
def edit_text(workspace: Workspace, value: str) -> Workspace:
    try:
        return workspace.replace(scenario=adopted(workspace.scenario, value), draft=None)
    except InputError:
        own = adopted(workspace.scenario, text_being_edited(workspace.replace(draft=None)))
        return workspace.replace(scenario=own, draft=value)


@action
def settle_draft(workspace: Workspace, keep: bool) -> Workspace:
    return edit_text(workspace, text_being_edited(workspace)) if keep else workspace.replace(draft=None)


@action
def edit_cell(workspace: Workspace, section: Section, key: str, field: Field, value: str | bool) -> Workspace:
    editor = Editor(text_being_edited(workspace))
    editor.set(section, key, field, value)
    if field == "infected":
        with suppress(InputError):  # the text has another mistake, which the page shows
            editor.mark_infections(key)
    return edit_text(workspace, editor.text)


@action
def add_row(workspace: Workspace, section: Section, fields: dict[Field | Literal["name"], str | bool]) -> Workspace:
    editor = Editor(text_being_edited(workspace))
    editor.add(section, {str(key): value for key, value in fields.items()})
    return edit_text(workspace, editor.text)


@action
def remove_row(workspace: Workspace, section: Section, key: str) -> Workspace:
    editor = Editor(text_being_edited(workspace))
    editor.remove(section, key)
    return edit_text(workspace, editor.text)


@action
def rename_row(workspace: Workspace, key: str, value: str) -> Workspace:
    if workspace.draft is not None:
        raise InputError("the model has a mistake; mend it, or discard the edits, before renaming")
    return with_new_name(workspace, key, value.strip())


@action
def name_model(workspace: Workspace, value: str) -> Workspace:
    editor = Editor(text_being_edited(workspace))
    editor.document["name"] = value
    return edit_text(workspace, editor.text)
