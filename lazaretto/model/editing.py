"""Changes to a model file's text that keep the user's comments and layout."""

import re
from typing import Any, Literal

import tomlkit
from tomlkit.exceptions import TOMLKitError

from ..errors import InputError, quoted
from ..text import typed_number
from .expression import NAME
from .infection import infection_flows
from .model import read_model
from .toml import read_toml, standard_toml
from .writing import inline, whole

Section = Literal["compartments", "parameters", "definitions", "flows"]
BARE = {"parameters": "value", "definitions": "expression"}
"""The field that an entry stands for when it is written without braces."""


def rows_of(data: dict[str, Any], section: Section) -> dict[str, dict[str, Any]]:
    """A section's entries by name, or flows by position, as far as a faulty file allows."""
    found = data.get(section)
    entries = enumerate(found) if isinstance(found, list) else found.items() if isinstance(found, dict) else ()
    return {str(key): it if isinstance(it, dict) else {BARE.get(section, "initial"): it} for key, it in entries}


def _typed(field: str, value: str | bool) -> Any:
    if isinstance(value, str) and field in ("value", "min", "max", "initial"):
        try:
            return whole(typed_number(value))
        except InputError:
            pass  # kept as typed: a formula, or a mistake that the check will place
    return value.strip() if isinstance(value, str) else value


class Editor:
    def __init__(self, text: str) -> None:
        self.data = read_toml(text)
        try:
            self.document: Any = tomlkit.parse(standard_toml(text))
        except TOMLKitError:
            raise InputError("this file can only be edited as text") from None

    @property
    def text(self) -> str:
        return tomlkit.dumps(self.document)

    def _place(self, section: Section, key: str) -> Any:
        if key not in rows_of(self.data, section):
            raise InputError("that row is no longer there")
        return int(key) if isinstance(self.data[section], list) else key

    def check_free(self, name: str) -> None:
        if not re.fullmatch(NAME, name):
            raise InputError(f"{quoted(name)} is not a name: use letters, digits and _, and start with a letter")
        if any(name in rows_of(self.data, section) for section in ("compartments", "parameters", "definitions")):
            raise InputError(f"the name {quoted(name)} is already in use")

    def set(self, section: Section, key: str, field: str, value: str | bool) -> None:
        place = self._place(section, key)
        if not isinstance(self.data[section][place], dict):
            self.document[section][place] = inline(rows_of(self.data, section)[key])
        entry = self.document[section][place]
        if field in ("value", "initial") and entry.get("source") == "placeholder":
            del entry["source"]
        if value in ("", False):
            entry.pop(field, None)
        else:
            entry[field] = _typed(field, value)

    def add(self, section: Section, fields: dict[str, str | bool]) -> None:
        name = str(fields.pop("name", "")).strip()
        entry = {field: _typed(field, value) for field, value in fields.items() if value not in ("", False)}
        if not isinstance(self.data.get(section), list if section == "flows" else dict):
            self.document[section] = tomlkit.aot() if section == "flows" else tomlkit.table()
        if section == "flows":
            self.document[section].append(entry)
        else:
            self.check_free(name)
            self.document[section][name] = inline(
                entry | ({"initial": 0} if section == "compartments" and "initial" not in entry else {})
            )

    def remove(self, section: Section, key: str) -> None:
        """A compartment takes its flows with it, and its term in a starting value such as N - I - R."""
        del self.document[section][self._place(section, key)]
        term = re.compile(rf"\s*[-+]\s*{re.escape(key)}(?=\s*(?:[-+)]|$))")
        for name, entry in rows_of(self.data, "compartments").items() if section == "compartments" else ():
            if name != key and term.search(formula := str(entry.get("initial", ""))):
                self.set("compartments", name, "initial", term.sub("", formula))
        for position, flow in reversed(rows_of(self.data, "flows").items()) if section == "compartments" else ():
            if key in (flow.get("from"), flow.get("to")):
                del self.document["flows"][self._place("flows", position)]

    def mark_infections(self, compartment: str) -> None:
        """Bring the flows in and out of a compartment into line with whether it is infected."""
        data = read_toml(self.text)
        infected = [name for name, it in rows_of(data, "compartments").items() if it.get("infected")]
        flows, bare = rows_of(data, "flows"), Editor(self.text)
        for key in flows:
            bare.set("flows", key, "infection", False)
        for (key, flow), marked in zip(flows.items(), infection_flows(read_model(bare.text), infected), strict=True):
            if compartment in (flow.get("from"), flow.get("to")):
                self.set("flows", key, "infection", marked)


_NAMING = (
    r"(?:rate|initial|expression|from|to|focus|parameter|series|using|goal|outcome|may_be_negative|ours|free|parameter)"
)


def uses_of(name: str) -> re.Pattern[str]:
    return re.compile(rf"(?<![\w.]){re.escape(name)}(?![\w(])")


def renamed(text: str, old: str, new: str) -> str:
    """With the name changed where it is declared and wherever it is used, but not in labels or comments."""
    editor = Editor(text)
    editor.check_free(new)
    word = uses_of(old)

    def visit(node: Any, naming: bool, key: str = "") -> None:
        for place, value in list(node.items() if isinstance(node, dict) else enumerate(node)):
            named = (
                naming
                or (key == "definitions" and not isinstance(value, dict))
                or bool(re.fullmatch(_NAMING, str(place)))
            )
            if isinstance(value, dict | list):
                visit(value, (named and isinstance(value, list)) or place in ("set", "match"), str(place))
            elif isinstance(value, str) and named and word.search(value):
                node[place] = word.sub(new, str(value))

    visit(editor.document, False)
    key = new if new.isascii() else f'"{new}"'
    name, lines, section = rf'"?{re.escape(old)}"?(?=\s*[=\].])', editor.text.split("\n"), ""
    anywhere = r"^\s*\[(?:parameters|compartments|definitions)\.|\bset\.|\bset\s*=\s*\{(?:[^}\n]*,)?\s*"
    for index, line in enumerate(lines):
        section = line.partition("#")[0].strip("[] \t") if line.lstrip().startswith("[") else section
        declares = section in ("parameters", "compartments", "definitions") or section.endswith(".set")
        lines[index] = re.sub("(" + r"^\s*|" * declares + anywhere + ")" + name, lambda found: found[1] + key, line)
    return "\n".join(lines)


def fault_place(message: str) -> tuple[str, str] | None:
    """The section and row that a message about a model file starts with."""
    if found := re.match(rf"(flow|parameter|compartment|definition) ({NAME}|\d+)", message):
        return f"{found[1]}s", str(int(found[2]) - 1) if found[1] == "flow" and found[2].isdecimal() else found[2]
    if found := re.match(rf"circular (definitions|starting values): ({NAME})|({NAME}) would start", message):
        return "definitions" if found[1] == "definitions" else "compartments", found[2] or found[3]
    return None


def fault_line(text: str, message: str) -> int | None:
    """The line, from 1, at which a message points."""
    if found := re.match(r"line (\d+)", message):
        return int(found[1])
    place, starts = fault_place(message), []
    if place and place[0] == "flows" and place[1].isdecimal():
        heads = [it.start() for it in re.finditer(r"\[\[flows\]\]", text)][int(place[1]) :]
        field = re.match(r"flow \d+, (\w+)", message)
        within = (
            heads and field and re.compile(rf"^ *{field[1]}\b", re.M).search(text, heads[0], [*heads, len(text)][1])
        )
        starts = [within.start()] if within else heads
    elif key := place or re.match(r'(?:unknown key "|"?)(\w+)', message):
        name = re.escape(key[1])
        starts = [it.start() for it in re.finditer(rf'^ *(\[\w*\.?)?"?{name}"? *[=\]]', text, re.M)]
    return text.count("\n", 0, starts[0]) + 1 if starts else None
