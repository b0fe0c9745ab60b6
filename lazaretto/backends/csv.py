"""CSV that a spreadsheet opens safely."""

import csv
import io
import math
from collections.abc import Iterable


def _cell(value: object) -> object:
    if isinstance(value, str):  # a leading apostrophe keeps a spreadsheet from running the text as a formula
        return "'" + value if value.lstrip().startswith(("=", "+", "-", "@")) or value[:1] in ("\t", "\r") else value
    if isinstance(value, float):
        return f"{value + 0.0:.12g}" if math.isfinite(value) else ""
    return value


def csv_text(headings: Iterable[str], rows: Iterable[Iterable[object]]) -> str:
    """Undefined numbers are empty cells."""
    out = io.StringIO()
    writer = csv.writer(out, lineterminator="\n")
    writer.writerow(map(_cell, headings))
    writer.writerows(map(_cell, row) for row in rows)
    return out.getvalue()
