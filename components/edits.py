"""The one place where the workspace changes.

An edit is a callback whose function takes the workspace and returns the next one:

    @edit(Input({"type": "remove-measure", "id": MATCH}, "n_clicks"))
    def remove_measure(workspace: Workspace, id: int) -> Workspace: ...

It names what it acts on by an id or a name, never by a position, since the page that the user sees may be a few edits
behind. If it changes or drops anything else, it returns a `Changed`, whose notice comes with an Undo button.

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
from lazaretto.text import field_number
from lazaretto.workspace.policies import check_options
from lazaretto.workspace.state import Changed, Workspace
from lazaretto.workspace.storage import fragment_of, read_link

from .notices import as_sentence, beside_control, notify


def _read_if_text(value: object) -> object:
    return field_number(value) if isinstance(value, str) else value


Typed = Annotated[float, BeforeValidator(_read_if_text)]
"""A number, or one as a person types it."""

Edit = TypeVar("Edit", bound=Callable[..., Workspace | Changed])
Item = TypeVar("Item")
History = Literal["push", "replace", "typing"]

_COUNTERS = ("n_clicks", "n_submit")


def workspace_of(data: dict[str, Any] | None) -> Workspace:
    """The store's content. It is empty until the address has been read."""
    return validated(Workspace, data) if data else read_link("")


def edit(*dependencies: Input | State, history: History = "push") -> Callable[[Edit], Edit]:
    """Register a function as an edit, and return it unchanged.

    After the workspace, it is given the value of each dependency that is not a count of clicks, and by name, any key of
    the triggering id that it asks for. These are checked against its annotations. If it raises an InputError, the user
    sees the message beside the control. With `history="replace"`, Back does not stop at the change, and with "typing",
    it stops once for all such changes in a row.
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
            old = workspace_of(stored)
            try:
                _store(old, function(old, **dict(validated(signature, arguments))), history)
            except (InputError, OutOfTime) as error:
                _refuse(old, error, is_from_store=dependencies[0].component_property == "data")

        apply.__name__ = function.__name__  # for Dash's debugger
        callback(*dependencies, State("workspace", "data"), prevent_initial_call=True)(apply)
        return function

    return register


def _is_counter(dependency: Input | State) -> bool:
    return dependency.component_property in _COUNTERS


def _is_emptied_dropdown(dependency: Input | State, value: object) -> bool:
    """A dropdown empties itself for a moment when its options change."""
    return dependency.component_property == "value" and value is None


def _store(old: Workspace, result: Workspace | Changed, history: History) -> None:
    new, notice = result if isinstance(result, Changed) else Changed(result)
    check_options(new)  # with the next line, so that a state which could not be opened again is refused
    fragment = fragment_of(new)
    is_changed = new != old
    notify(notice, can_undo=is_changed)
    if not is_changed:  # a drag that ends where it began leaves its last frame on the page
        set_props("shown", {"data": {}})
    set_props("link", {"data": {"fragment": fragment, "history": history if is_changed else "replace"}})
    set_props("workspace", {"data": new.as_data()})


def _refuse(old: Workspace, error: InputError | OutOfTime, is_from_store: bool) -> None:
    if is_from_store:
        notify(as_sentence(error), bad=True)
    else:
        notify(beside_control(error, old.scenario.model), bad=True, control=ctx.triggered_id)
    set_props("shown", {"data": {}})  # every panel is drawn again, which puts a slider or a menu back
    set_props("workspace", {"data": old.as_data()})


def item_at(items: tuple[Item, ...], index: int) -> Item:
    if not 0 <= index < len(items):
        raise InputError("that item is no longer there")
    return items[index]


def spliced(items: tuple[Item, ...], index: int, *new: Any) -> tuple[Any, ...]:
    """Without the item at `index`, and with `new` in its place."""
    item_at(items, index)
    return (*items[:index], *new, *items[index + 1 :])
