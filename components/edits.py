"""The one place where the workspace changes.

An edit is a callback whose function takes the workspace and returns the next one:

    @edit(Input({"type": "remove-measure", "index": MATCH}, "n_clicks"))
    def remove_measure(workspace: Workspace, index: int) -> Workspace: ...

It has no Output, and writes the store with `set_props`. Dash fires a callback that has an Output whenever its controls
are drawn anew, which for these is after every change.
"""

import inspect
from collections.abc import Callable
from typing import Annotated, Any, Literal, TypeVar

from dash import Input, State, callback, ctx, set_props
from pydantic import BeforeValidator, create_model

from lazaretto.deadline import OutOfTime
from lazaretto.errors import InputError, Record, validated
from lazaretto.text import typed_number
from lazaretto.workspace.state import Workspace
from lazaretto.workspace.storage import fragment_of, read_link

from .notices import complain, notify

WithNotice = tuple[Workspace, str]
"""What an edit returns if it also has something to tell the user."""
Typed = Annotated[float, BeforeValidator(lambda value: typed_number(value) if isinstance(value, str) else value)]
"""A number, or one as a person types it."""

Edit = TypeVar("Edit", bound=Callable[..., Workspace | WithNotice])
Item = TypeVar("Item")

_COUNTERS = ("n_clicks", "n_submit")


def workspace_of(data: dict[str, Any] | None) -> Workspace:
    """The store's content. It is empty until the address has been read."""
    return validated(Workspace, data) if data else read_link("")


def edit(*dependencies: Input | State, history: Literal["push", "replace"] = "push") -> Callable[[Edit], Edit]:
    """Register a function as an edit, and return it unchanged.

    After the workspace, it is given the value of each dependency that is not a count of clicks, and by name, any key of
    the triggering id that it asks for. These are checked against its annotations. If it raises an InputError, the user
    sees the message and the controls go back. With `history="replace"`, Back does not stop at the change.
    """

    def register(function: Edit) -> Edit:
        parameters = list(inspect.signature(function).parameters.values())[1:]
        fields: dict[str, Any] = {
            it.name: (it.annotation, ... if it.default is it.empty else it.default) for it in parameters
        }
        signature = create_model(function.__name__, __base__=Record, **fields)

        def apply(*values: Any) -> None:
            *own, stored = values
            given = [it for it, source in zip(own, dependencies, strict=True) if not _is_counter(source)]
            if _is_emptied_dropdown(dependencies[0], own[0]):
                return
            keys = ctx.triggered_id if isinstance(ctx.triggered_id, dict) else {}
            arguments = dict(zip(fields, given, strict=False)) | {key: keys[key] for key in keys if key in fields}
            _apply(workspace_of(stored), lambda old: function(old, **dict(validated(signature, arguments))), history)

        apply.__name__ = function.__name__  # for Dash's debugger
        callback(*dependencies, State("workspace", "data"), prevent_initial_call=True)(apply)
        return function

    return register


def _is_counter(dependency: Input | State) -> bool:
    return dependency.component_property in _COUNTERS


def _is_emptied_dropdown(dependency: Input | State, value: object) -> bool:
    """A dropdown empties itself for a moment when its options change."""
    return dependency.component_property == "value" and value is None


def _apply(old: Workspace, change: Callable[[Workspace], Workspace | WithNotice], history: str) -> None:
    try:
        result = change(old)
        new, notice = result if isinstance(result, tuple) else (result, "")
        fragment = fragment_of(new)  # a state that could not be opened again is refused here
    except (InputError, OutOfTime) as error:
        complain(error)
        set_props("shown", {"data": {}})  # every panel is drawn again, and so is the field with the refused text
        set_props("workspace", {"data": old.as_data()})
        return
    notify(notice)
    if new == old:  # a drag that ends where it began leaves its last frame on the page
        set_props("shown", {"data": {}})
    set_props("link", {"data": {"fragment": fragment, "push": history == "push" and new != old}})
    set_props("workspace", {"data": new.as_data()})


def item_at(items: tuple[Item, ...], index: int) -> Item:
    if not 0 <= index < len(items):
        raise InputError("that item is no longer there")
    return items[index]


def spliced(items: tuple[Item, ...], index: int, *new: Any) -> tuple[Any, ...]:
    """Without the item at `index`, and with `new` in its place."""
    item_at(items, index)
    return (*items[:index], *new, *items[index + 1 :])
