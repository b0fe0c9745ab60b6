"""A file as sheets of rows of cells. Text is split again on each pass, so a large file is never held as cells."""

import csv
import datetime
import io
import re
import zipfile
import zlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import islice

from .. import limits
from ..deadline import check_time
from ..errors import InputError
from ..lazy import cached_property
from .choices import Cell, Choices, Guess, Guesses
from .dates import shape_of
from .encodings import ENCODINGS, decoded
from .numbers import is_missing, is_number

Row = tuple[int, list[Cell]]
"""The row's number as an editor shows it, and its cells."""
SEPARATORS = {"tab": "\t", "semicolon": ";", "bar": "|", "comma": ",", "gaps": r"\s{2,}", "spaces": r"\s+"}
_TOO_LARGE = f"larger than the limit of {limits.DATA_BYTES / 1e6:g} MB"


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
        raise InputError(f"the file is {_TOO_LARGE}")
    if content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        return _workbook(content)
    if content.startswith((b"\x1f\x8b", b"%PDF")):
        raise InputError("the file is compressed or a PDF; give a CSV, text or Excel file")
    text, encoding = decoded(content, choices.encoding, [choices.column or "", *choices.where, *choices.where.values()])
    guesses["encoding"] = Guess(encoding, ENCODINGS)
    by_sign = {sign: name for name, sign in SEPARATORS.items()} | {" ": "spaces", r"\t": "tab"}
    declared = re.match(r'"?sep=(.)', text)
    separator = choices.separator or (declared and declared[1]) or _separator(text[:200_000])
    separator = by_sign.get(separator, separator)
    if separator not in SEPARATORS and len(separator) != 1:
        raise InputError(f"the separator must be one character, or one of {', '.join(SEPARATORS)}")
    guesses["separator"] = Guess(separator, list(SEPARATORS))
    return [Sheet("", partial(_split, text, separator), separator)]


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
                check_time()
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


def _workbook(content: bytes) -> list[Sheet]:
    from python_calamine import CalamineError, CalamineWorkbook

    try:
        if content.startswith(b"PK"):
            _check_unpacked(zipfile.ZipFile(io.BytesIO(content)))
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        grids = {name: book.get_sheet_by_name(name).to_python(skip_empty_area=False) for name in book.sheet_names}
    except (CalamineError, zipfile.BadZipFile, zlib.error, RuntimeError, EOFError):
        raise InputError(
            "the file is not an Excel workbook that can be read; it may be damaged or have a password"
        ) from None
    return [Sheet(name, partial(_cells, grid)) for name, grid in grids.items()]


def _check_unpacked(archive: zipfile.ZipFile) -> None:
    if sum(entry.file_size for entry in archive.infolist()) > limits.DATA_BYTES:
        raise InputError(f"unpacked, the file is {_TOO_LARGE}")
    if "xl/workbook.xml" not in archive.namelist():
        raise InputError("the file is an archive but not an .xlsx workbook; unpack it, or save it as .xlsx or CSV")
    # A sheet is read as a full rectangle, so two far-apart cells could ask for gigabytes.
    cells = 0
    for xml in (archive.read(name) for name in archive.namelist()):
        letters = max(
            set(re.findall(rb"""\sr=["']([A-Za-z]+)\d""", xml)), key=lambda it: (len(it), it.upper()), default=b""
        )
        columns = sum((letter - 64) * 26**place for place, letter in enumerate(letters.upper()[::-1][:9]))
        cells += columns * max(
            (int(row[1]) for row in re.finditer(rb"""\sr=["'][A-Za-z]*(\d{1,12})""", xml)), default=0
        )
    if cells > limits.DATA_CELLS:
        raise InputError(f"the sheets span more than {limits.DATA_CELLS:,} cells; remove stray cells far from the data")


def _cells(grid: list[list]) -> Iterator[Row]:
    def cell(value: object) -> Cell:
        if isinstance(value, datetime.date):
            return value.isoformat()
        return float(value) if isinstance(value, int | float) and not isinstance(value, bool) else str(value)

    return ((number, [cell(value) for value in row]) for number, row in enumerate(grid, 1))
