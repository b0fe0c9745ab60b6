"""Building HTML, SVG and MathML. Text is escaped unless it is already Markup, so users' text stays text."""

from collections.abc import Iterable
from html import escape
from typing import Any

from markupsafe import Markup

_VOID = {"input", "img", "br", "meta"}


def h(tag: str, *children: Any, **attributes: Any) -> Markup:
    """`h("div.card", "text", aria_label="…")`. Children may be nested; None and False are left out."""
    name, _, classes = tag.partition(".")
    written = f' class="{classes.replace(".", " ")}"' if classes else ""
    for key, value in attributes.items():
        if value is not None and value is not False:
            key = key.rstrip("_").replace("_", "-")
            written += f" {key}" if value is True else f' {key}="{escape(str(value))}"'
    return Markup(f"<{name}{written}>" if name in _VOID else f"<{name}{written}>{_inner(children)}</{name}>")


def join(*children: Any) -> Markup:
    return Markup(_inner(children))


def _inner(children: Iterable[Any]) -> str:
    parts = []
    for child in children:
        if isinstance(child, str):
            parts.append(child if isinstance(child, Markup) else escape(child, quote=False))
        elif child is not None and child is not False:
            parts.append(_inner(child) if isinstance(child, Iterable) else str(child))
    return "".join(parts)


def table(headings: Iterable[Any], rows: Iterable[Iterable[Any]], kind: str = "") -> Markup:
    """The first cell of each row is its heading."""
    body = [
        h("tr", (h("td", cell) if index else h("th", cell, scope="row") for index, cell in enumerate(row)))
        for row in rows
    ]
    head = h("tr", (h("th", heading, scope="col") if heading else h("td") for heading in headings))
    return h(f"table.{kind}", h("thead", head), h("tbody", body))
