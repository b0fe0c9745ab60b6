"""Files of people by age, and of the contacts between ages. They are split into cells like any other data file."""

import re
from itertools import pairwise, zip_longest
from typing import NamedTuple

import numpy as np

from .. import limits
from ..errors import InputError, quoted, validated
from ..model.ages import Census
from . import words
from .choices import Cell, Choices, Question, Row
from .dates import shape_of
from .mixing import Survey
from .numbers import decimal_mark, is_number, number_in
from .sheets import sheets_of
from .table import text_of

_AROUND = re.compile(r"\b(?:aged?|ages|years?|yrs?|old|jahre|ans|anos)\b|^[xya](?=\d)|(?<=\d)y\b")
_CLOSED = re.compile(r"(\d{1,3}) ?(?:-+|to|bis|a|\.\.?|_) ?(\d{1,3})")
_HALF_OPEN = re.compile(r"\[(\d{1,3}) ?[,;] ?(\d{1,3}|inf)\)")
_OPEN = re.compile(r"(\d{1,3}) ?(?:\+|\.|plus|(?:and|or|&) (?:over|older|above|up|more))|(?:>=|≥) ?(\d{1,3})")
_UNDER = re.compile(r"(?:<|under) ?(\d{1,3})")


class _Band(NamedTuple):
    first: int
    after: int | None
    """The first age that is not in it; None if the cell does not say."""


def _band(cell: Cell) -> _Band | None:
    text = _AROUND.sub("", words.folded(text_of(cell)).replace("–", "-").replace("—", "-").replace("−", "-")).strip()
    if found := _CLOSED.fullmatch(text):
        return _Band(int(found[1]), int(found[2]) + 1)
    if found := _HALF_OPEN.fullmatch(text):
        return _Band(int(found[1]), int(found[2]) if found[2].isdigit() else None)
    if found := _OPEN.fullmatch(text):
        return _Band(int(found[1] or found[2]), None)
    if found := _UNDER.fullmatch(text):
        return _Band(0, int(found[1]))
    return _Band(int(text), None) if re.fullmatch(r"\d{1,3}", text) else None


def _checked(cells: list[Cell], where: str) -> list[_Band]:
    bands = [band for cell in cells if (band := _band(cell))]
    if len(bands) > limits.AGE_BANDS:
        raise InputError(f"{where} has more than {limits.AGE_BANDS} bands of ages")
    if len(bands) < 2:
        raise InputError(f"{where} needs bands of ages such as 0-19, 20-64 and 65+")
    ordered = sorted(zip(bands, map(text_of, cells), strict=True), key=lambda pair: pair[0].first)
    if ordered[0][0].first:
        raise InputError(f"the youngest band of {where} is {quoted(ordered[0][1])}, and must start at 0")
    # 0-5, 5-10 and 0-4, 5-9 are both in use, but not together.
    overlaps = {band.after - later.first for (band, _), (later, _) in pairwise(ordered) if band.after}
    for (band, text), (later, later_text) in pairwise(ordered):
        is_open = band.after is None and not text.isdigit()
        if band.first == later.first or is_open or (band.after not in (None, later.first) and overlaps != {1}):
            fault = "leave a gap" if band.after and band.after < later.first else "overlap"
            raise InputError(f"the bands {quoted(text)} and {quoted(later_text)} of {where} {fault}")
    return bands


def _rows(content: bytes) -> tuple[list[Row], str]:
    """Without the empty columns to the left."""
    if len(content) > limits.AGE_BYTES:
        raise InputError(f"the file is larger than the limit of {limits.AGE_BYTES / 1e6:g} MB")
    sheets = [sheet for sheet in sheets_of(content, Choices(), {}) if sheet.head]
    if not sheets:
        raise InputError("the file is empty")
    with_bands = [it for it in sheets if sum(any(map(_band, row[:3])) for _, row in it.head) > 1] or sheets
    if len(with_bands) > 1:
        raise InputError(f"{len(with_bands)} sheets have bands of ages; keep one")
    rows = with_bands[0].head
    margin = min(next(index for index, cell in enumerate(row) if cell != "") for _, row in rows)
    return _bands_first([(number, row[margin:]) for number, row in rows]), with_bands[0].separator


def _bands_first(rows: list[Row]) -> list[Row]:
    """With the column of bands moved to the front, and without columns of remarks."""
    columns = list(zip_longest(*(row for _, row in rows), fillvalue=""))
    spelt = [sum(bool(_band(cell)) and not is_number(cell) for cell in column) for column in columns]
    first = spelt.index(max(spelt)) if max(spelt) > 1 else 0
    others = [
        at for at, column in enumerate(columns) if at != first and any(_band(it) or is_number(it) for it in column)
    ]
    is_plain = not first and len(others) == len(columns) - 1
    return (
        rows
        if is_plain
        else [(number, [columns[at][line] for at in (first, *others)]) for line, (number, _) in enumerate(rows)]
    )


def _filled(cells: list[Cell]) -> list[Cell]:
    while cells and cells[-1] == "":
        cells = cells[:-1]
    return cells


def _body(rows: list[Row]) -> list[Row]:
    """The rows that start with a band. Between them, only a total may stand."""
    places = [at for at, (_, row) in enumerate(rows) if _band(row[0]) and not _is_heading(row)]
    for number, row in rows[places[0] :] if places else ():
        is_band_lost = not _band(row[0]) and len(_filled(row)) > 1 and not words.TOTAL.match(text_of(row[0]))
        if is_band_lost and (number < rows[places[-1]][0] or re.search(r"\d", text_of(row[0]))):
            hint = "; a spreadsheet may have made a date of it" if shape_of(row[0]) else ""
            raise InputError(f"row {number}: {quoted(text_of(row[0]))} is no band of ages{hint}")
    return [(rows[at][0], _filled(rows[at][1])) for at in places]


def _is_heading(row: list[Cell]) -> bool:
    return any(_band(cell) and not is_number(cell) for cell in row[1:])


def _numbers(body: list[Row], width: int, separator: str) -> np.ndarray:
    cells = [cell for _, row in body for cell in row[1:]]
    try:
        decimal = decimal_mark(cells, list, separator == "comma")
    except Question as question:
        raise InputError(
            f"{question.cause}; write the numbers without thousands marks, and with a decimal point"
        ) from None
    for number, row in body:
        if len(row) != width + 1:
            raise InputError(f"row {number} has {len(row) - 1} numbers, and needs {width}")
        for cell in row[1:]:
            if (value := number_in(cell, decimal)) is None or value < 0:
                raise InputError(f"row {number}: {quoted(text_of(cell))} is not a number of 0 or more")
    return np.array([[number_in(cell, decimal) for cell in row[1:]] for _, row in body])


def has_contacts(content: bytes) -> bool:
    """Whether the file is of contacts, and not of people."""
    return any(len(row) > 2 and _band(row[0]) for row in (_filled(row) for _, row in _rows(content)[0]))


def read_census(content: bytes) -> Census:
    rows, separator = _rows(content)
    body = _body(rows)
    bands = _checked([row[0] for _, row in body], "the first column")
    counts = _numbers(body, 1, separator)[:, 0]
    order = np.argsort([band.first for band in bands])
    return validated(Census, {"bounds": [bands[at].first for at in order], "counts": counts[order].tolist()})


def read_contacts(content: bytes) -> Survey:
    rows, separator = _rows(content)
    headings = next((_filled(row) for _, row in rows if sum(map(bool, map(_band, row))) > 1), [])
    has_row_heading = not headings or not _band(headings[0])
    top = next((number for number, row in rows if _filled(row) == headings), 0)
    body = _body([row for row in rows if row[0] > top])
    down = _checked([row[0] for _, row in body], "the first column")
    columns = headings[has_row_heading:]
    if stranger := next((cell for cell in columns if not _band(cell)), None):
        raise InputError(f"the heading {quoted(text_of(stranger))} is no band of ages")
    across = _checked(columns, "the heading row")
    firsts = [[band.first for band in bands] for bands in (down, across)]
    if sorted(firsts[0]) != sorted(firsts[1]):
        raise InputError("the heading row and the first column must have the same bands of ages")
    matrix = _numbers(body, len(across), separator)[np.ix_(*map(np.argsort, firsts))]
    return Survey(tuple(sorted(firsts[0])), {"all": matrix})
