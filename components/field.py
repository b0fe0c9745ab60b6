"""The page's text field. assets/field.js is its other half."""

from typing import Any, Literal

from dash.development.base_component import Component

Reports = Literal["when done", "at a pause", "every key"]


class Field(Component):
    """A field whose text belongs to the person typing. With dcc.Input, any answer from the server would replace it.

    `text` is what the server says, and `value` what the field reports. One that reports "when done" does so on Enter
    or on leaving it, and "at a pause" also when the typing stops. Once the server has dealt with that, and the focus
    has left, it shows `text` again. One that reports on "every key" is part of a form, and keeps what was typed for
    as long as it is on the page; with an `edition`, for as long as that stays the same, on the page or not.
    `n_submit` counts the presses of Enter. Other properties go to the HTML element.
    """

    _children_props: list[str] = []  # noqa: RUF012 (as Dash declares it)
    _base_nodes = ["children"]  # noqa: RUF012
    _namespace = "lazaretto"
    _type = "Field"

    def __init__(self, text: str, id: str | dict[str, Any], reports: Reports = "when done", **more: Any) -> None:
        self._prop_names = ["id", "text", "value", "reports", "edition", "multiline", "n_submit", *_ATTRIBUTES]
        self._valid_wildcard_attributes: list[str] = []
        super().__init__(id=id, text=text, value=text, reports=reports, **more)


_ATTRIBUTES = ("className", "style", "placeholder", "maxLength", "inputMode", "spellCheck", "rows", "wrap")
