"""Writing a model file as a person would: one line for each parameter and compartment."""

from typing import Any

import tomlkit

LISTED = ("parameters", "compartments", "definitions", "totals")


def inline(fields: dict[str, Any]) -> Any:
    made = tomlkit.inline_table()
    made.update({key: whole(value) for key, value in fields.items()})
    return made


def whole(value: Any) -> Any:
    """1000 and not 1000.0."""
    return int(value) if isinstance(value, float) and value.is_integer() and abs(value) < 1e12 else value


def model_toml(data: dict[str, Any]) -> str:
    document = tomlkit.document()
    for key, value in data.items():
        if key in LISTED and value:
            section = tomlkit.table()
            section.update({name: inline(fields) for name, fields in value.items()})
            document[key] = section
        elif value:
            document[key] = whole(value)
    return tomlkit.dumps(document)
