"""Editing the model in tables, with each mistake at its row."""

from contextlib import suppress
from typing import Any, Literal

from dash import ALL, MATCH, Input, State, html

from lazaretto.clock import DAY, UNITS, UnitName
from lazaretto.errors import InputError
from lazaretto.model.editing import Editor, Section, fault_place, rows_of
from lazaretto.model.toml import read_toml
from lazaretto.text import exact
from lazaretto.workspace.drafts import fault_of, text_being_edited, with_new_name, with_text
from lazaretto.workspace.state import Workspace

from ..context import Child, Context, Rendered
from ..drawings import diagram
from ..edits import edit, item_at
from ..widgets import button, checkbox, dropdown, row, scrolling, text_field
from .editor import equations, status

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
_MOST_MENUS = 40  # flows; a longer table has text fields for the ends, which the browser draws much faster
Field = Literal[
    "name",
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


def layout(context: Context) -> Rendered:
    fault = fault_of(context.workspace)
    try:
        file = read_toml(text_being_edited(context.workspace))
    except InputError:
        return Rendered([status(context, fault), html.P("The tables need valid TOML. Mend the text first.")])
    name = text_field("Name", str(file.get("name", "")), "model-name", maxLength=200)
    tables = [part for section in _COLUMNS for part in _Table(file, section, fault).layout()]
    units = {unit: unit.capitalize() for unit in UNITS}
    time_unit = dropdown("Rates are per", units, str(file.get("time_unit", "day")), "time-unit")
    parts = [row(name, time_unit), diagram(context), *tables, html.H3("Equations"), equations(context)]
    return Rendered([status(context, fault), html.Article(parts, className="editor")])


class _Table:
    def __init__(self, file: dict[str, Any], section: Section, fault: str) -> None:
        self.section = section
        self.fault = fault
        self.rows = rows_of(file, section)
        unit = UNITS.get(str(file.get("time_unit")), DAY)
        self.columns = {field: unit.worded(title) for field, title in _COLUMNS[section].items()}
        self.ends = {"": "outside"} | {name: name for name in rows_of(file, "compartments")}

    def layout(self) -> list[Child]:
        title = self.section.capitalize()
        head = html.Tr([*(html.Th(heading, scope="col") for heading in self.columns.values()), html.Td()])
        body = [self._row(position, *item) for position, item in enumerate(self.rows.items())]
        return [html.H3(title), scrolling(title, html.Table([html.Thead(head), html.Tbody([*body, self._new_row()])]))]

    def _row(self, position: int, key: str, entry: dict[str, Any]) -> html.Tr:
        """Its cells go by its position, so that they outlast a change of its name, and keep the focus."""
        spoken = f"flow {int(key) + 1}" if self.section == "flows" and key.isdecimal() else key
        cells = []
        for field, title in self.columns.items():
            place = {"section": self.section, "position": position, "field": field}
            label = f"{title} of {spoken}"
            value = key if field == "name" else entry.get(field, "")
            if field in _SWITCHES:
                hidden_label = html.Span(label, className="unseen")
                cells.append(html.Td(checkbox(hidden_label, value is True, {"type": "cell-switch"} | place)))
            else:
                cells.append(self._cell(field, label, value, {"type": "cell"} | place))
        remove = button("×", {"type": "remove-row", "section": self.section, "key": key}, "link", f"Remove {spoken}")
        is_faulty = fault_place(self.fault) == (self.section, key)
        marks: dict[str, Any] = {"className": "faulty", "title": self.fault} if is_faulty else {}
        return html.Tr([*cells, html.Td(remove)], **marks)

    def _new_row(self) -> html.Tr:
        """Persistence keeps what was typed while the view is drawn again, until the row has been added."""
        kind = self.section.removesuffix("s")
        kept = {"persistence": f"{len(self.rows)} rows", "persistence_type": "memory"}
        cells = []
        for field, title in self.columns.items():
            id = {"type": "new-cell", "section": self.section, "field": field}
            label = f"{title} of the new {kind}"
            if field in _SWITCHES:
                cells.append(html.Td(dropdown(label, {"": "No", "yes": "Yes"}, "", id, unseen=True, **kept)))
            else:
                cells.append(self._cell(field, label, "", id, **kept))
        add = button("Add", {"type": "add-row", "section": self.section}, spoken=f"Add the {kind}")
        return html.Tr([*cells, html.Td(add)], className="new")

    def _cell(self, field: str, label: str, value: Any, id: dict[str, Any], **more: Any) -> html.Td:
        shown = exact(value) if isinstance(value, float) else str(value)
        if field in ("from", "to") and len(self.rows) <= _MOST_MENUS:
            ends = self.ends | {shown: self.ends.get(shown, shown)}
            return html.Td(dropdown(label, ends, shown, id, unseen=True, **more), className=field)
        return html.Td(text_field(label, shown, id, unseen=True, spellCheck=False, **more), className=field)


@edit(Input({"type": "cell", "section": MATCH, "position": MATCH, "field": MATCH}, "value"))
@edit(Input({"type": "cell-switch", "section": MATCH, "position": MATCH, "field": MATCH, "value": MATCH}, "n_clicks"))
def edit_cell_at(workspace: Workspace, value: str | bool, section: Section, position: int, field: Field) -> Workspace:
    keys = tuple(rows_of(read_toml(text_being_edited(workspace)), section))
    return edit_cell(workspace, value, section, item_at(keys, position), field)


def edit_cell(workspace: Workspace, value: str | bool, section: Section, key: str, field: Field) -> Workspace:
    if field == "name":
        if workspace.draft is not None:
            raise InputError("the model has a mistake; mend it, or discard the edits, before renaming")
        return with_new_name(workspace, key, str(value).strip())
    editor = Editor(text_being_edited(workspace))
    editor.set(section, key, field, value)
    if field == "infected":
        with suppress(InputError):  # the text has another mistake, which the page shows
            editor.mark_infections(key)
    return with_text(workspace, editor.text)


@edit(
    Input({"type": "add-row", "section": MATCH}, "n_clicks"),
    Input({"type": "new-cell", "section": MATCH, "field": ALL}, "n_submit"),
    State({"type": "new-cell", "section": MATCH, "field": ALL}, "value"),
)
def add_row(workspace: Workspace, values: list[str | None], section: Section) -> Workspace:
    """`values` are in the order of the columns."""
    fields: dict[str, str | bool] = {
        field: bool(value) if field in _SWITCHES else value or ""
        for field, value in zip(_COLUMNS[section], values, strict=False)
    }
    editor = Editor(text_being_edited(workspace))
    editor.add(section, fields)
    return with_text(workspace, editor.text)


@edit(Input({"type": "remove-row", "section": MATCH, "key": MATCH}, "n_clicks"))
def remove_row(workspace: Workspace, section: Section, key: str) -> Workspace:
    editor = Editor(text_being_edited(workspace))
    editor.remove(section, key)
    return with_text(workspace, editor.text)


@edit(Input("model-name", "value"))
def name_model(workspace: Workspace, name: str) -> Workspace:
    editor = Editor(text_being_edited(workspace))
    editor.document["name"] = name
    return with_text(workspace, editor.text)


@edit(Input("time-unit", "value"))
def set_time_unit(workspace: Workspace, unit: UnitName) -> Workspace:
    editor = Editor(text_being_edited(workspace))
    editor.document["time_unit"] = unit
    return with_text(workspace, editor.text)
