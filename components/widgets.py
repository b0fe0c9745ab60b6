"""Small controls. Each names an action (see actions/) that the browser sends when it is used."""

from collections.abc import Iterable, Mapping
from typing import Any

import orjson
from markupsafe import Markup

from lazaretto.figures.chart import Chart
from lazaretto.figures.markup import h, join
from lazaretto.model.model import Model
from lazaretto.model.symbols import split_symbol
from lazaretto.text import exact


def act(name: str, /, **arguments: Any) -> str:
    """For `data_action`. A field or menu adds its own `value`; a form adds its named fields."""
    return orjson.dumps({"do": name, **arguments}).decode()


def button(label: Any, action: str, kind: str = "", **attributes: Any) -> Markup:
    return h(f"button.{kind}", label, type="button", data_action=action, **attributes)


def command(label: Any, name: str, kind: str = "", **attributes: Any) -> Markup:
    """A button for something that the browser does by itself; see assets/commands.js."""
    return h(f"button.{kind}", label, type="button", data_command=name, **attributes)


def choices_of(choices: Mapping[str, str], chosen: str | None) -> Markup:
    return join(h("option", label, value=value, selected=value == chosen) for value, label in choices.items())


def labelled(label: str, control: Markup, unseen: bool = False) -> Markup:
    return h("label.field", h("span.unseen" if unseen else "span", label), control)


def select(label: str, choices: Mapping[str, str], chosen: str | None, action: str, unseen: bool = False) -> Markup:
    return labelled(label, h("select", choices_of(choices, chosen), data_action=action), unseen)


def number_input(value: float | None, **attributes: Any) -> Markup:
    """Text and not type=number, which would refuse 0,006 and round to its step."""
    shown = "" if value is None else exact(value)
    # A field may cut off decimals, but never an exponent or whole digits.
    needed = len(shown if "e" in shown else shown.partition(".")[0])
    attributes["style"] = f"width:{needed + 2}ch" if needed > 7 else None
    return h("input.number", type="text", inputmode="decimal", autocomplete="off", value=shown, **attributes)


def number_field(label: str, value: float | None, action: str) -> Markup:
    return labelled(label, number_input(value, data_action=action))


def checkbox(label: Any, checked: bool, action: str) -> Markup:
    return h("label.check", h("input", type="checkbox", checked=checked, data_action=action), label)


def option(key: str, **more: Any) -> str:
    return act("option", key=key, **more)


def segmented(label: str, key: str, choices: Mapping[str, str], chosen: str) -> Markup:
    buttons = (
        button(text, option(key, value=value), aria_pressed=str(value == chosen).lower())
        for value, text in choices.items()
    )
    return h("div.segmented", buttons, role="group", aria_label=label)


def menu(label: str, *content: Any, kind: str = "") -> Markup:
    return h(f"details.menu.{kind}", h("summary", label), h("div.sheet", content))


def toolbar(*content: Any) -> Markup:
    return h("div.toolbar", content)


def finding(*content: Any) -> Markup:
    """The sentence that says what a view shows."""
    return h("p.finding", content)


def plot(chart: Chart, kind: str = "", **attributes: Any) -> Markup:
    return h(f"div.plot.{kind}", id=f"plot-{chart.name}", data_keep=True, **attributes)


def scrolling(label: str, *content: Any) -> Markup:
    """For what may be wider than the screen. It takes focus, so that a keyboard can scroll it."""
    return h("div.scroll", content, tabindex=0, role="group", aria_label=label)


def cautions(messages: Iterable[str]) -> Markup:
    return join(h("p.caution", message) for message in messages)


def symbol(model: Model, name: str) -> Markup:
    base, subscript = split_symbol(model.quantity(name).symbol or name)
    return h("span.symbol", base, subscript and h("sub", subscript))


def dialog(title: str, *content: Any) -> Markup:
    heading = h("div.heading", h("h2", title, id="dialog-title"), command("Close", "close-dialog", "link"))
    return join(heading, content, h("p.status", role="status"))


def guide_card(key: str, heading: str, title: str, *content: Any) -> Markup:
    """The card above the levers, open while the option `key` is set."""
    top = h("div.heading", h("h2", heading), button("Close", option(key, value=""), "link"))
    return h("section.card.guide", top, h("h3", title), content, id=key)
