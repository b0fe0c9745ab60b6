"""JSON as rows of cells: lists of records or of rows, columns, or values by date, wherever they are in the file."""

import re
from collections.abc import Iterator
from typing import Any

import orjson

from .. import limits
from ..errors import InputError
from .choices import Cell, Row
from .dates import shape_of

_DEEPEST = 5
_MOST_TABLES = 500

Records = list[dict[str, Any]]


def is_json(text: str) -> bool:
    return bool(re.match(r'\s*(?:\[\s*[\[{\]]|\{\s*["}])', text))


def grids_of_json(text: str) -> dict[str, list[Row]]:
    """Each table by its path. Row 1 has the keys, so the first record is row 2."""
    grids: dict[str, list[Row]] = {}
    cells = 0
    for path, records in _tables(_parsed(text), ()):
        keys = list(dict.fromkeys(key for record in records for key in record))
        cells += len(keys) * len(records)
        if cells > limits.DATA_CELLS or len(grids) == _MOST_TABLES:
            raise InputError(f"the JSON has more than {limits.DATA_CELLS:,} cells or {_MOST_TABLES} tables")
        rows: list[list[Cell]] = [[_cell(record.get(key)) for key in keys] for record in records]
        if not all(key.isdigit() and len(key) < 4 for key in keys):  # those are places in a list
            rows.insert(0, list(keys))
        grids[".".join(path) or "records"] = list(enumerate(rows, 1))
    if not grids:
        raise InputError('the JSON has no table; give a list of records, such as [{"date": "2020-03-01", "cases": 5}]')
    return grids


def _parsed(text: str) -> Any:
    """One value, or one on each line. Python and R write NaN, which JSON lacks."""
    text = re.sub(r"(?<=[:,\[])(\s*)-?(?:NaN|Infinity)(?=\s*[,\]}])", r"\1null", text)
    try:
        return orjson.loads(text)
    except orjson.JSONDecodeError as error:
        try:
            return [orjson.loads(line) for line in text.splitlines() if line.strip()]
        except orjson.JSONDecodeError:
            raise InputError(f"the JSON is damaged or cut short, at line {error.lineno}") from None


def _tables(node: Any, path: tuple[str, ...]) -> Iterator[tuple[tuple[str, ...], Records]]:
    if not isinstance(node, dict | list) or not node or len(path) > _DEEPEST:
        return
    records = _records(node)
    nested = [it for record in records[:20] for it in record.values() if isinstance(it, dict | list) and len(it) > 1]
    if records:
        yield path, records
    if not records or any(map(_records, nested)):
        for key, child in _entries(node):
            yield from _tables(child, (*path, key))


def _entries(node: dict | list) -> Iterator[tuple[str, Any]]:
    return iter(node.items()) if isinstance(node, dict) else ((str(index), it) for index, it in enumerate(node))


def _records(node: dict | list) -> Records:
    """Empty unless the node itself is a table."""
    if isinstance(node, list):
        return [_flat(it) for it in node] if all(isinstance(it, dict | list) for it in node) else []
    if all(shape_of(key) or re.fullmatch(r"(1[5-9]|20)\d\d", key) for key in node):
        return [{"date": key} | (_flat(it) if isinstance(it, dict) else {"value": it}) for key, it in node.items()]
    columns = {key: dict(_entries(it)) for key, it in node.items() if _is_column(it)}
    if len(columns) < 2 or len({len(column) for column in columns.values()}) > 1:
        return []
    return [{key: column.get(row) for key, column in columns.items()} for row in next(iter(columns.values()))]


def _is_column(node: Any) -> bool:
    """A list of plain values, or as pandas writes one, values by row number."""
    if not isinstance(node, dict | list) or not node:
        return False
    return all(key.isdigit() and not isinstance(it, dict | list) for key, it in _entries(node))


def _flat(record: dict | list) -> dict[str, Any]:
    """{"cases": {"new": 5}} becomes {"cases.new": 5}. A lone wrapper, such as "attributes", is left out."""
    found: dict[str, Any] = {}
    for key, value in _entries(record):
        if isinstance(value, dict) and not _records(value or [0]):
            found |= {name if len(record) == 1 else f"{key}.{name}": it for name, it in value.items()}
        else:
            found[key] = value
    return found


def _cell(value: Any) -> Cell:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float(value)
    return "" if value is None or isinstance(value, dict | list) else str(value)
