"""A file as sheets of rows of cells. Text is split again on each pass, so a large file is never held as cells."""

import csv
import io
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import islice

from .. import limits
from ..deadline import check_time
from ..errors import InputError
from ..lazy import cached_property
from .choices import Cell, Choices, Guess, Guesses, Row
from .dates import shape_of
from .encodings import ENCODINGS, decoded
from .numbers import is_missing, is_number
from .records import grids_of_json, is_json
from .workbooks import grids_of_workbook

SEPARATORS = {"tab": "\t", "semicolon": ";", "bar": "|", "comma": ",", "gaps": r"\s{2,}", "spaces": r"\s+"}


@dataclass
class Sheet:
    name: str
    rows: Callable[[], Iterator[Row]]
    separator: str = ""

    @cached_property
    def head(self) -> list[Row]:
        """Enough rows to tell the layout, without blank ones, trimmed."""
        found, cells = [], 0
        for number, row in self.rows():
            if any(trimmed := [trim(cell) for cell in row]) or 0.0 in trimmed:
                found.append((number, trimmed))
            if (cells := cells + len(row)) > 60_000 and len(found) > 12:
                break
        return found


def trim(cell: Cell) -> Cell:
    """Without padding, and without the marks by which spreadsheets force text."""
    if not isinstance(cell, str):
        return cell
    if cell[:1].isalnum() and cell[-1].isalnum():
        return cell
    cell = cell.strip().strip("\u200b\u200e\u200f\ufeff")
    return cell.removeprefix("=").strip("\"'").strip() if cell.startswith(("'", '"', '="')) else cell


def sheets_of(content: bytes, choices: Choices, guesses: Guesses) -> list[Sheet]:
    if len(content) > limits.DATA_BYTES:
        raise InputError(f"the file is larger than the limit of {limits.DATA_BYTES / 1e6:g} MB")
    if content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        return _sheets(grids_of_workbook(content))
    if content.startswith((b"\x1f\x8b", b"%PDF")):
        raise InputError("the file is compressed or a PDF; give a CSV, text, JSON or Excel file")
    text, encoding = decoded(content, choices.encoding, [choices.column or "", *choices.where, *choices.where.values()])
    guesses["encoding"] = Guess(encoding, ENCODINGS)
    if is_json(text):
        return _sheets(grids_of_json(text))
    text = _without_comments(text)
    by_sign = {sign: name for name, sign in SEPARATORS.items()} | {" ": "spaces", r"\t": "tab"}
    declared = re.match(r'"?sep=(.)', text)
    separator = choices.separator or (declared and declared[1]) or _separator(text[:200_000])
    separator = by_sign.get(separator, separator)
    if separator not in SEPARATORS and len(separator) != 1:
        raise InputError(f"the separator must be one character, or one of {', '.join(SEPARATORS)}")
    guesses["separator"] = Guess(separator, list(SEPARATORS))
    return [Sheet("", partial(_split, text, separator), separator)]


def _sheets(grids: dict[str, list[Row]]) -> list[Sheet]:
    return [Sheet(name, grid.__iter__) for name, grid in grids.items()]


def _lines(text: str) -> Iterator[str]:
    """A block at a time, because a list of every line would take several times the file's size."""
    start = 0
    while start < len(text):
        end = text.find("\n", start + 500_000) + 1 or len(text)
        yield from io.StringIO(re.sub(r"\r{1,3}\n|\r", "\n", text[start:end]))
        start = end


def _split(text: str, separator: str) -> Iterator[Row]:
    sign = SEPARATORS.get(separator, separator)
    lines = _lines(text)
    if len(sign) > 1:
        cell = re.compile(r'"[^"]*"|' + (r"\S+(?: \S+)*" if separator == "gaps" else r"\S+"))
        yield from enumerate(map(cell.findall, lines), 1)
        return
    reader, first = csv.reader(lines, delimiter=sign, skipinitialspace=True), 1
    try:
        for row in reader:
            if reader.line_num - first > 20 or (reader.line_num > first and _holds_rows(row, sign)):
                raise csv.Error
            if not first % 20_000:
                check_time("reading the file")
            yield first, row  # type: ignore[misc]
            first = reader.line_num + 1
    except csv.Error:
        raise InputError(f"row {first}: a quotation mark is not closed, or a cell is too long") from None


def _holds_rows(row: list[str], sign: str) -> bool:
    """Whether a cell that spans lines has swallowed rows of data."""
    return any(
        shape_of(part) for cell in row for line in cell.split("\n")[1:] if sign in line for part in line.split(sign)
    )


def _separator(text: str) -> str:
    def score(separator: str) -> float:
        """The rows that split, each by the share of its cells that are numbers or dates."""
        total = 0.0
        try:
            for _, row in islice(_split(text, separator), 120):
                cells = [trim(cell) for cell in row[:40]]
                if len(cells) > 1 and any(cells):
                    total += 1 + sum(bool(is_number(it) or is_missing(it) or shape_of(it)) for it in cells) / len(cells)
        except InputError:
            pass
        return round(total, 6)

    scores = {separator: score(separator) for separator in SEPARATORS}
    marked, spaced = (
        max(list(SEPARATORS)[:4], key=scores.__getitem__),
        max(list(SEPARATORS)[4:], key=scores.__getitem__),
    )
    lines = [line for line in text.splitlines()[:120] if line.strip()]
    # One column, in which only some of the numbers have a comma or a space.
    bare = [line.strip() for line in lines[1:]]
    if any(map(str.isdigit, bare)) and all(map(is_number, bare)) and not re.search("[,;| ]", lines[0].strip()):
        return "tab"
    # Spaces also occur inside dates and names, and commas inside numbers.
    commas_split = marked != "comma" or not all(re.fullmatch(r"[^,]*(,\d+\b[^,]*)*", line) for line in lines)
    return marked if scores[marked] >= scores[spaced] * (0.6 if commas_split else 1) else spaced


def _without_comments(text: str) -> str:
    """Comment lines become blank, so that rows keep their numbers. The last one before the data may be their heading."""
    leading = re.match(r"(?:[ \t]*(?:(?:#(?!\d|N/A)|%|//)[^\r\n]*)?(?:\r\n|\r|\n))*", text[:200_000])
    comments = leading[0] if leading else ""
    lines = re.split(r"\r\n|\r|\n", comments)
    body = text[len(comments) :]
    first_cells = re.split(r"[,;|\s]+", re.split(r"[\r\n]", body[:2000])[0])
    has_heading = not any(is_number(trim(cell)) or shape_of(trim(cell)) for cell in first_cells)
    last = max((at for at, line in enumerate(lines) if line.strip()), default=None)
    kept = "\n".join(line if at == last and not has_heading else "" for at, line in enumerate(lines))
    return kept + (re.sub(r"(?m)^#[# \t][^\r\n]*", "", body) if "#" in body else body)
