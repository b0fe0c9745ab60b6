"""Editing the model in tables, with each mistake at its row."""

from contextlib import suppress
from typing import Any, Literal

from dash import MATCH, Input, html
from pydantic import Json

from lazaretto.clock import DAY, UNITS, UnitName
from lazaretto.errors import InputError
from lazaretto.model.editing import Editor, Section, fault_place, rows_of
from lazaretto.model.toml import read_toml
from lazaretto.text import exact, field_number
from lazaretto.workspace.drafts import fault_of, text_being_edited, with_new_name, with_text
from lazaretto.workspace.options import MOST_REMOVED_ROWS, Options
from lazaretto.workspace.state import Changed, Workspace

from ..context import Child, Context, Rendered
from ..drawings import diagram
from ..edits import edit
from ..sidebar.fields import read_level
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
_NEW_MENU: dict[str, Any] = {"persistence": True, "persistence_type": "memory"}
_NEW_FIELD: dict[str, Any] = {"reports": "every key", "edition": "any"}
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
    tables = [part for section in _COLUMNS for part in _Table(context.options, file, section, fault).layout()]
    units = {unit: unit.capitalize() for unit in UNITS}
    time_unit = dropdown("Rates are per", units, str(file.get("time_unit", "day")), "time-unit")
    parts = [row(name, time_unit, kind="naming"), diagram(context), *tables, html.H3("Equations"), equations(context)]
    return Rendered([status(context, fault), html.Article(parts, className="editor")])


def _slots(options: Options, section: Section, count: int) -> list[int]:
    """Controls name a row by its slot, which outlasts a change of its name and the removal of a row above it."""
    removed = {slot for name, slot in options.removed_rows if name == section}
    return [slot for slot in range(count + len(removed)) if slot not in removed][:count]


def _keys_by_slot(workspace: Workspace, section: Section) -> dict[int, str]:
    keys = rows_of(read_toml(text_being_edited(workspace)), section)
    return dict(zip(_slots(workspace.options, section, len(keys)), keys, strict=True))


def _key_in(workspace: Workspace, section: Section, slot: int) -> str:
    keys = _keys_by_slot(workspace, section)
    if slot not in keys:
        raise InputError("that row is no longer there")
    return keys[slot]


class _Table:
    def __init__(self, options: Options, file: dict[str, Any], section: Section, fault: str) -> None:
        self.section = section
        self.fault = fault
        self.rows = rows_of(file, section)
        self.slots = _slots(options, section, len(self.rows))
        unit = UNITS.get(str(file.get("time_unit")), DAY)
        self.columns = {field: unit.worded(title) for field, title in _COLUMNS[section].items()}
        self.ends = {"": "outside"} | {name: name for name in rows_of(file, "compartments")}

    def layout(self) -> list[Child]:
        title = self.section.capitalize()
        head = html.Tr([*(html.Th(heading, scope="col") for heading in self.columns.values()), html.Td()])
        body = [self._row(slot, *item) for slot, item in zip(self.slots, self.rows.items(), strict=True)]
        return [html.H3(title), scrolling(title, html.Table([html.Thead(head), html.Tbody([*body, self._new_row()])]))]

    def _row(self, slot: int, key: str, entry: dict[str, Any]) -> html.Tr:
        spoken = f"flow {int(key) + 1}" if self.section == "flows" and key.isdecimal() else key
        cells = []
        for field, title in self.columns.items():
            place = {"section": self.section, "slot": slot, "field": field}
            label = f"{title} of {spoken}"
            value = key if field == "name" else entry.get(field, "")
            if field in _SWITCHES:
                hidden_label = html.Span(label, className="unseen")
                cells.append(html.Td(checkbox(hidden_label, value is True, {"type": "cell-switch"} | place)))
            else:
                cells.append(self._cell(field, label, value, {"type": "cell"} | place))
        remove = button("×", {"type": "remove-row", "section": self.section, "slot": slot}, "link", f"Remove {spoken}")
        is_faulty = fault_place(self.fault) == (self.section, key)
        marks: dict[str, Any] = {"className": "faulty", "title": self.fault} if is_faulty else {}
        return html.Tr([*cells, html.Td(remove)], **marks)

    def _new_row(self) -> html.Tr:
        """assets/new-row.js sends it. What was typed or chosen stays while the view is drawn again."""
        kind = self.section.removesuffix("s")
        cells = []
        for field, title in self.columns.items():
            id = {"type": "new-cell", "section": self.section, "field": field}
            label = f"{title} of the new {kind}"
            if field in _SWITCHES:
                cells.append(html.Td(dropdown(label, {"": "No", "yes": "Yes"}, "", id, unseen=True, **_NEW_MENU)))
            else:
                cells.append(self._cell(field, label, "", id, is_new=True))
        add = button("Add", {"type": "add-row", "section": self.section}, "add", f"Add the {kind}")
        return html.Tr([*cells, html.Td(add)], id=f"new-{kind}", className="new")

    def _cell(self, field: str, label: str, value: Any, id: dict[str, Any], is_new: bool = False) -> html.Td:
        shown = exact(value) if isinstance(value, float) else str(value)
        if field in ("from", "to") and len(self.rows) <= _MOST_MENUS:
            ends = self.ends | {shown: self.ends.get(shown, shown)}
            return html.Td(
                dropdown(label, ends, shown, id, unseen=True, **(_NEW_MENU if is_new else {})), className=field
            )
        more = _NEW_FIELD if is_new else {}
        return html.Td(text_field(label, shown, id, unseen=True, spellCheck=False, **more), className=field)


def _as_in_file(workspace: Workspace, field: str, value: str | bool) -> str | bool:
    """A file takes a fraction or a formula as it is typed, but not 10,000 or 82%."""
    if field in ("value", "min", "max", "initial") and isinstance(value, str) and "/" not in value:
        scenario = workspace.scenario
        with suppress(InputError):
            return exact(
                read_level(scenario, scenario.model.focus, value) if field == "initial" else field_number(value)
            )
    return value


@edit(Input({"type": "cell", "section": MATCH, "slot": MATCH, "field": MATCH}, "value"))
@edit(Input({"type": "cell-switch", "section": MATCH, "slot": MATCH, "field": MATCH, "value": MATCH}, "n_clicks"))
def edit_cell_at(workspace: Workspace, value: str | bool, section: Section, slot: int, field: Field) -> Changed:
    return edit_cell(workspace, value, section, _key_in(workspace, section, slot), field)


def edit_cell(workspace: Workspace, value: str | bool, section: Section, key: str, field: Field) -> Changed:
    if field == "name":
        if workspace.draft is not None:
            raise InputError("the model has a mistake; mend it, or discard the edits, before renaming")
        name = str(value).strip()
        return Changed(workspace) if name == key else with_new_name(workspace, key, name)
    editor = Editor(text_being_edited(workspace))
    editor.set(section, key, field, _as_in_file(workspace, field, value))
    if field == "infected":
        with suppress(InputError):  # the text has another mistake, which the page shows
            editor.mark_infections(key)
    return with_text(workspace, editor.text)


@edit(Input({"type": "add-row", "section": MATCH}, "value"))
def add_typed_row(workspace: Workspace, values: Json[list[str]], section: Section) -> Changed:
    return add_row(workspace, values, section)


def add_row(workspace: Workspace, values: list[str], section: Section) -> Changed:
    """`values` are in the order of the columns."""
    fields: dict[str, str | bool] = {
        field: bool(value) if field in _SWITCHES else _as_in_file(workspace, field, value)
        for field, value in zip(_COLUMNS[section], values, strict=False)
    }
    editor = Editor(text_being_edited(workspace))
    editor.add(section, fields)
    return with_text(workspace, editor.text)


@edit(Input({"type": "remove-row", "section": MATCH, "slot": MATCH}, "n_clicks"))
def remove_row(workspace: Workspace, section: Section, slot: int) -> Changed:
    key = _key_in(workspace, section, slot)
    editor = Editor(text_being_edited(workspace))
    removed = [(section, slot)]
    told = f"Removed flow {int(key) + 1}." if section == "flows" else f"Removed {key}."
    if section == "compartments":
        flows = rows_of(editor.data, "flows")
        slots = _keys_by_slot(workspace, "flows")
        removed += [
            ("flows", it) for it, flow in slots.items() if key in (flows[flow].get("from"), flows[flow].get("to"))
        ]
        told = f"Removed {key}, and its flows." if len(removed) > 1 else told
    editor.remove(section, key)
    remembered = [*workspace.options.removed_rows, *removed]
    marked = workspace.with_options(removed_rows=remembered if len(remembered) <= MOST_REMOVED_ROWS else ())
    return with_text(marked, editor.text).telling(told)


@edit(Input("time-unit", "value"))
def set_time_unit(workspace: Workspace, unit: UnitName) -> Changed:
    editor = Editor(text_being_edited(workspace))
    editor.document["time_unit"] = unit
    return with_text(workspace, editor.text)
