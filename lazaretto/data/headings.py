"""Finding the heading row of a table among titles, units and totals."""

import re
from collections import Counter
from itertools import zip_longest

from ..errors import InputError
from . import words
from .choices import Cell, Row
from .dates import shape_of
from .numbers import is_missing, is_number
from .sheets import Sheet
from .table import Layout, count_filled, text_of


def _is_data(row: list[Cell], width: int) -> bool:
    """A time and a number, with few enough words that it is not a heading."""
    dates = sum(bool(shape_of(cell)) for cell in row)
    numbers = sum(is_number(cell) and not shape_of(cell) for cell in row)
    return bool(dates and numbers) or numbers >= min(2, width)


def with_header(sheet: Sheet, chosen: int | None) -> Layout:
    head = sheet.head
    width = Counter(count_filled(row) for _, row in head if any(map(is_number, row))).most_common(1) or [(1, 0)]
    rows = [at for at, (_, row) in enumerate(head) if _is_data(row, width[0][0])]
    dated = [at for at, (_, row) in enumerate(head) if any(map(shape_of, row[:40]))]
    if len(dated) > 4 * len(rows):  # a line list need have no number
        rows = dated
        width = Counter(count_filled(head[at][1]) for at in rows).most_common(1)
    if not rows:
        raise InputError("no row has both a date and a number")
    # Titles and headings can hold numbers too: the data starts where rows become like most of the others.
    kinds = {at: _kinds(head[at][1]) for at in rows}
    usual = [Counter(it).most_common(1)[0][0] for it in zip(*(kind.ljust(40) for kind in kinds.values()), strict=False)]
    first = next(
        (at for at in rows if all(a == b or " " in (a, b) for a, b in zip(kinds[at], usual, strict=False))), rows[0]
    )
    above = [(number, row) for number, row in head[:first] if _may_head(row)]
    header = max(above[::-1], key=lambda it: _heading_score(it[1], width[0][0]), default=None)
    if header and count_filled(header[1]) < min(2, width[0][0] - 1):
        header = None
    if header:
        header = next((it for it in above if it[0] == header[0] + 1 and _continues(header[1], it[1])), header)
    if chosen is not None:
        header = next(((number, row) for number, row in head if number == chosen), None)
    if not header:
        count = max(len(head[at][1]) for at in rows)
        return Layout(sheet, chosen or 0, [f"column {index + 1}" for index in range(count)])
    return Layout(sheet, header[0], _names(header, head, head[first][1]))


def _kinds(row: list[Cell]) -> str:
    return "".join("d" if shape_of(it) else " " if is_missing(it) else "n" if is_number(it) else "w" for it in row[:40])


def _continues(upper: list[Cell], lower: list[Cell]) -> bool:
    """Whether two rows are one heading: the time is named above alone, and some column below alone."""
    pairs = list(zip_longest(upper, lower, fillvalue=""))
    return (
        min(count_filled(upper), count_filled(lower)) > 1
        and _names_time([above for above, below in pairs if below == ""])
        and any(above == "" != below for above, below in pairs)
    )


def _may_head(row: list[Cell]) -> bool:
    kinds = _kinds(row)
    totals = [cell for cell in row[:2] if isinstance(cell, str) and words.TOTAL.match(cell)]
    # Beside the word for the time, 0-17 is an age group and "Total" a heading.
    if _names_time([cell for cell in row if cell not in totals]):
        return not any(it.year or it.kind != "either" for it in map(shape_of, row[:40]) if it)
    return (
        "w" in kinds and "d" not in kinds and not (totals and "n" in kinds) and kinds.count("n") <= 3 * kinds.count("w")
    )


def _names_time(row: list[Cell]) -> bool:
    patterns = (words.DATE, words.DAY, words.WEEK)
    return any(
        it.search(words.spaced(cell))
        for cell in row
        if isinstance(cell, str) and cell[:1] not in "#(["
        for it in patterns
    )


def _heading_score(row: list[Cell], width: int) -> tuple[bool, bool, int, bool]:
    """A row of units or tags under the heading is as wide, but names no date."""
    return (
        count_filled(row) >= max(width - 1, min(width, 2)),
        _names_time(row) and "n" not in _kinds(row)[:1],
        min(count_filled(row), width),
        "n" not in _kinds(row),
    )


def _has_row_names(names: list[str], first: list[Cell], body: list[list[Cell]]) -> bool:
    """R gives them no heading. An unquoted 1,020 also makes a row one cell longer, but leaves three digits."""
    if len(first) != len(names) + 1:
        return False
    if first[0] in ("0", "1") and shape_of(first[1]):
        return True
    rows = [row for row in body if any(map(is_number, row))]
    is_longer = all(len(row) == len(first) and row[-1] != "" for row in rows)
    may_have_spilled = all(any(re.fullmatch(r"\d{3}", str(cell)) for cell in row[2:]) for row in rows)
    is_time_first = bool(shape_of(first[0])) and _names_time([names[0]])
    is_numbered = [row[0] for row in rows] == [str(number) for number in range(1, len(rows) + 1)]
    is_second_a_time = len({row[1] for row in rows if row[1:]}) == len(rows) and is_numbered
    is_unique = len({row[0] for row in rows}) == len(rows)
    return is_longer and is_unique and not is_time_first and (is_second_a_time or not may_have_spilled)


def _names(header: Row, head: list[Row], first: list[Cell]) -> list[str]:
    names = [text_of(cell) for cell in header[1]]
    names[0] = names[0].lstrip("# ")
    if len(first) == len(names) - 1 and not names[0] and names[-1]:
        names = names[1:]  # "# day cases", split at its spaces
    if _has_row_names(names, first, [row for number, row in head if number > header[0]]):
        names = ["date" if shape_of(first[0]) else "row", *names]
    upper = next((row for number, row in head if number == header[0] - 1), [])
    repeated = any(count > 1 for name, count in Counter(names).items() if name)
    if (repeated and count_filled(upper) > 1) or _continues(upper, header[1]):
        group = ""
        for index, name in enumerate(names):  # merged cells above the headings
            group = text_of(upper[index]) or group if index < len(upper) else group
            names[index] = f"{group} {name}".strip()
    seen: Counter[str] = Counter()
    for index, name in enumerate(names):
        seen[name] += 1
        names[index] = f"column {index + 1}" if not name else name if seen[name] == 1 else f"{name} ({seen[name]})"
    return names
