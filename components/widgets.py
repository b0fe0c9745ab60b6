"""Small pieces of layout that the whole page shares. None has a callback."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

from dash import dcc, html, remount
from dash.development.base_component import Component

from lazaretto.model.model import Model
from lazaretto.model.symbols import split_symbol
from lazaretto.text import written_out

from .context import Child, Reading
from .field import Field
from .prebuilt import prebuilt

Id = str | dict[str, Any]
Content = Child | Sequence[Child]

_SEARCH_FROM = 15  # options
_FIELD_CHARACTERS = 8


def aria(**attributes: object) -> dict[str, Any]:
    """For `**aria(label="…")`, since a name with a hyphen cannot be a keyword."""
    return _prefixed("aria", attributes)


def data(**attributes: object) -> dict[str, Any]:
    return _prefixed("data", attributes)


def _prefixed(prefix: str, attributes: dict[str, object]) -> dict[str, Any]:
    return {
        f"{prefix}-{name}": str(value).lower() if isinstance(value, bool) else str(value)
        for name, value in attributes.items()
    }


def button(label: Content, id: Id, kind: str = "", spoken: str = "", **more: Any) -> html.Button:
    """`spoken` is its name for a screen reader, where the label needs its surroundings."""
    return html.Button(label, id=id, className=kind, **(aria(label=spoken) if spoken else {}), **more)


def checkbox(label: Content, checked: bool, id: dict[str, Any]) -> html.Button:
    """A button, because dcc.Checklist presents itself to a screen reader as a list. Its id says what a click would set."""
    return button(label, id | {"value": not checked}, "check", role="checkbox", **aria(checked=checked))


def labelled(label: str, control: Component, unseen: bool = False) -> html.Label:
    return html.Label([html.Span(label, className="unseen" if unseen else "caption"), control], className="field")


def dropdown(
    label: str, choices: Mapping[str, str], chosen: str | None, id: Id, unseen: bool = False, **more: Any
) -> html.Div:
    """assets/dash/names.js gives the control its label, for which dcc.Dropdown has no property."""
    control = dcc.Dropdown(
        [{"label": text, "value": value} for value, text in choices.items()],
        chosen if chosen in choices else None,
        id=id,
        clearable=False,
        searchable=len(choices) >= _SEARCH_FROM,
        maxHeight=460,
        **more,
    )
    caption = None if unseen else html.Span(label, className="caption")
    return html.Div([caption, control], className="field", **data(label=label))


def text_field(label: str, value: str, id: Id, unseen: bool = False, **more: Any) -> html.Label:
    """`more` is for the Field, which says when it reports."""
    more["className"] = f"input {more.get('className', '')}".strip()
    return labelled(label, Field(value, id, **more), unseen)


def text_area(label: str, value: str, id: Id, unseen: bool = False, **more: Any) -> html.Label:
    return labelled(label, Field(value, id, multiline=True, **more), unseen)


def number_field(label: str, value: float | None, id: Id, unseen: bool = False, **more: Any) -> html.Label:
    """Text and not a number input, which would refuse 0,006 and round to its step."""
    shown = "" if value is None else written_out(value)
    # A field may cut off decimals, but never an exponent, whole digits or the first digit that counts.
    needed = len(shown if "e" in shown else re.sub(r"(\.0*\d)\d*", r"\1", shown))
    if needed > _FIELD_CHARACTERS:
        more["style"] = {"width": f"{needed + 3}ch"}
    return text_field(label, shown, id, unseen, className="number", **more)


def upload(label: str, store: str, where: str, limit: int, kind: str = "") -> dcc.Upload:
    """A button that puts a file into the store of that id. assets/files.js refuses one of more than `limit` bytes.

    It takes any kind of file: dcc.Upload would drop another kind without a word, and the reader can say what is wrong.
    """
    return dcc.Upload(
        html.Button(label, className=kind),
        id={"type": "upload", "store": store, "where": where, "limit": limit},
        className="upload-button",
    )


def menu(label: str, content: Sequence[Child], kind: str = "") -> html.Details:
    return html.Details([html.Summary(label), html.Div(content, className="sheet")], className=f"menu {kind}")


def toolbar(*content: Child, kind: str = "") -> html.Div:
    return html.Div(content, className=f"toolbar {kind}")


def row(*content: Child, kind: str = "") -> html.Div:
    return html.Div(content, className=f"row {kind}".strip())


def finding(*content: Child) -> html.H2:
    """The sentence that says what a view shows."""
    return html.H2(content, className="finding")


def note(*content: Child) -> html.P:
    return html.P(content, className="note")


def cautions(messages: Iterable[str]) -> list[html.P]:
    return [html.P(message, className="caution") for message in messages if message]


def live(element: Callable[..., Component], id: str, readings: Mapping[str, Reading]) -> Component:
    """An element whose text a drag changes behind React's back, and which is therefore mounted afresh afterwards."""
    return _live(element, id, readings[id])


@prebuilt
def _live(element: Callable[..., Component], id: str, reading: Reading) -> Component:
    return remount(element(reading.text, id=id, className=reading.kind))


def scrolling(label: str, *content: Child) -> html.Div:
    """For what may be wider than the screen. It takes focus, so that a keyboard can scroll it."""
    return html.Div(content, className="scroll", tabIndex=0, role="group", **aria(label=label))


def table(headings: Iterable[Content], rows: Iterable[Sequence[Content]], kind: str = "") -> html.Table:
    """The first cell of each row is its heading."""
    head = html.Tr([html.Th(heading, scope="col") if heading != "" else html.Td() for heading in headings])
    body = [html.Tr([html.Th(first, scope="row"), *map(html.Td, rest)]) for first, *rest in rows]
    return html.Table([html.Thead(head), html.Tbody(body)], className=kind)


def symbol(model: Model, name: str) -> html.Span:
    base, subscript = split_symbol(model.quantity(name).symbol or name)
    return html.Span([base, html.Sub(subscript)] if subscript else base, className="symbol")
