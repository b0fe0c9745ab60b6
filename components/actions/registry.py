"""Looking actions up by name, and checking their arguments against their signatures."""

import inspect
from collections.abc import Callable
from typing import Annotated, Any, TypeVar

from pydantic import BeforeValidator, create_model

from lazaretto.errors import InputError, Record, unknown, validated
from lazaretto.scenario.workspace import Workspace
from lazaretto.text import typed_number

Told = tuple[Workspace, str]
"""The result of an action that also has something to tell the user."""
Typed = Annotated[float, BeforeValidator(lambda value: typed_number(value) if isinstance(value, str) else value)]
"""A number, or one as a person types it."""

_ACTIONS: dict[str, tuple[Callable[..., Workspace | Told], type[Record]]] = {}
F = TypeVar("F", bound=Callable[..., Workspace | Told])
T = TypeVar("T")


def action(function: F) -> F:
    fields: dict[str, Any] = {
        item.name: (item.annotation, ... if item.default is item.empty else item.default)
        for item in list(inspect.signature(function).parameters.values())[1:]
    }
    name = function.__name__.rstrip("_")
    _ACTIONS[name] = function, create_model(name, __base__=Record, **fields)
    return function


def apply(workspace: Workspace, message: dict[str, Any]) -> Told:
    arguments = dict(message)
    name = str(arguments.pop("do", ""))
    if name not in _ACTIONS:
        raise unknown("action", name, _ACTIONS)
    function, signature = _ACTIONS[name]
    result = function(workspace, **dict(validated(signature, arguments)))
    return result if isinstance(result, tuple) else (result, "")


def item_at(items: tuple[T, ...], index: int) -> T:
    if not 0 <= index < len(items):
        raise InputError("that item is no longer there")
    return items[index]


def spliced(items: tuple[T, ...], index: int, *new: Any) -> tuple[Any, ...]:
    """Without the item at `index`, and with `new` in its place."""
    item_at(items, index)
    return (*items[:index], *new, *items[index + 1 :])
