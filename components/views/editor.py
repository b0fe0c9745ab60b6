"""The editing parts of the Model view: tables, or the file's text, with each mistake at its place."""

import re
from typing import Any

from markupsafe import Markup

from lazaretto.errors import InputError
from lazaretto.figures import mathml
from lazaretto.figures.diagram import diagram
from lazaretto.figures.markup import h, join
from lazaretto.model.editing import Section, fault_line, fault_place, rows_of
from lazaretto.model.lint import likely_slips
from lazaretto.model.toml import read_toml
from lazaretto.scenario.own_model import adopted, text_being_edited
from lazaretto.text import exact, sentence

from ..context import Context, Rendered
from ..widgets import act, button, cautions, choices_of, command, labelled, scrolling

_COLUMNS: dict[Section, dict[str, str]] = {
    "flows": {
        "from": "From",
        "to": "To",
        "rate": "Rate, in people a day",
        "infection": "Infection",
        "total": "Adds to total",
    },
    "compartments": {"name": "Name", "label": "Label", "initial": "Starts at", "infected": "Infected"},
    "parameters": {"name": "Name", "label": "Label", "value": "Value", "min": "Min", "max": "Max", "lever": "Lever"},
    "definitions": {"name": "Name", "expression": "Expression", "label": "Label"},
}
_SWITCHES = ("infection", "infected", "lever")


def _fault(context: Context) -> str:
    try:
        if context.workspace.draft is not None:
            adopted(context.scenario, context.workspace.draft)
    except InputError as error:
        return str(error)
    return ""


def _status(context: Context, fault: str, remedy: Any = None) -> Markup:
    if context.workspace.draft is None:
        return h("div.verdict", cautions(map(sentence, likely_slips(context.model)[:5])), id="verdict", role="status")
    words = f"{fault}. The last good model is still running." if fault else "These edits are not applied yet."
    buttons = (
        remedy,
        not fault and button("Apply", act("settle_draft", keep=True)),
        button("Discard edits", act("settle_draft", keep=False), "link"),
    )
    return h("div.verdict", h("div.fault.row", h("span.grow", words), buttons), id="verdict", role="status")


def _remedy(fault: str) -> Markup | None:
    name = re.search(r'unknown name "(\w+)"', fault)
    fields = name and {"name": name[1], "value": "0.01", "lever": True}
    return name and button(f"Add {name[1]} as a parameter", act("add_row", section="parameters", fields=fields))


def _picture(context: Context) -> Markup:
    return scrolling("Flow diagram", diagram(context.model, context.screen.theme))


def as_text(context: Context) -> Rendered:
    text, fault = text_being_edited(context.workspace), _fault(context)
    line = fault_line(text, fault)
    area = h(
        "textarea",
        "\n" + text,
        id="model-text",
        aria_label="Model file",
        spellcheck="false",
        wrap="off",
        data_action=act("edit_text"),
    )
    status = _status(
        context, fault, [line and command(f"Go to line {line}", "go-to-line", data_line=line), _remedy(fault)]
    )
    beside = h("div", _picture(context), scrolling("Equations", mathml.equations(context.model)))
    return Rendered(join(status, h("div.editor.pair", area, beside)))


def as_tables(context: Context) -> Rendered:
    fault = _fault(context)
    try:
        data = read_toml(text_being_edited(context.workspace))
    except InputError:
        return Rendered(join(_status(context, fault), h("p", "The tables need valid TOML. Mend the text first.")))
    name = labelled(
        "Name", h("input.grow", type="text", value=data.get("name", ""), maxlength=200, data_action=act("name_model"))
    )
    tables = [_Table(data, section, fault).render() for section in _COLUMNS]
    equations = h("h3", "Equations"), scrolling("Equations", mathml.equations(context.model))
    return Rendered(
        join(_status(context, fault, _remedy(fault)), h("article.editor", name, _picture(context), tables, equations))
    )


class _Table:
    def __init__(self, data: dict[str, Any], section: Section, fault: str) -> None:
        self.section, self.rows, self.fault = section, rows_of(data, section), fault
        self.ends = {"": "outside"} | {name: name for name in rows_of(data, "compartments")}
        self.kind = section.removesuffix("s")

    def render(self) -> Markup:
        columns, form = _COLUMNS[self.section], f"new-{self.kind}"
        new = [
            h("td", self._field(field, "", name=field, form=form, aria_label=f"{title} of the new {self.kind}"))
            for field, title in columns.items()
        ]
        adding = h(
            "tr.new",
            new,
            h("td", h("button", "Add", type="submit", form=form, aria_label=f"Add the {self.kind}")),
            id=f"{form}-row",
        )
        head = h("tr", (h("th", title, scope="col") for title in columns.values()), h("td"))
        body = [self._row(key, entry) for key, entry in self.rows.items()]
        return join(
            h("h3", self.section.capitalize()),
            scrolling(self.section.capitalize(), h("table", h("thead", head), h("tbody", body, adding))),
            h(
                "form",
                id=form,
                hidden=True,
                data_action=act("add_row", section=self.section),
                data_clears=True,
                data_nests="fields",
            ),
        )

    def _row(self, key: str, entry: dict[str, Any]) -> Markup:
        spoken = f"flow {int(key) + 1}" if self.section == "flows" and key.isdecimal() else key
        cells = []
        for field, title in _COLUMNS[self.section].items():
            action = (
                act("rename_row", key=key)
                if field == "name"
                else act("edit_cell", section=self.section, key=key, field=field)
            )
            value = key if field == "name" else entry.get(field, "")
            cells.append(h("td", self._field(field, value, data_action=action, aria_label=f"{title} of {spoken}")))
        remove = button("×", act("remove_row", section=self.section, key=key), "link", aria_label=f"Remove {spoken}")
        faulty = fault_place(self.fault) == (self.section, key)
        return h("tr" + ".faulty" * faulty, cells, h("td", remove), title=self.fault if faulty else None)

    def _field(self, field: str, value: Any, **attributes: Any) -> Markup:
        if field in _SWITCHES:
            return h("input", type="checkbox", checked=value is True, **attributes)
        shown = exact(value) if isinstance(value, float) else str(value)
        if field in ("from", "to") and len(self.ends) <= 25:
            return h(
                "select",
                choices_of({shown: shown} | self.ends if shown not in self.ends else self.ends, shown),
                **attributes,
            )
        return h(f"input.{field}", type="text", value=shown, autocomplete="off", spellcheck="false", **attributes)
