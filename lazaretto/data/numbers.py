"""Numbers as they are written in tables. Which mark is the decimal one is decided for a whole column at once."""

import math
import re
import unicodedata
from collections.abc import Callable, Iterable
from functools import lru_cache

from ..errors import quoted
from . import words
from .choices import Cell, Question

_MISSING = re.compile(
    r"[-–—−.…?*:x_/]*|#?n[./]?[ad]\.?|nan|null|none|nil|missing|unknown|k\. ?a\.?|s/d|#(value!|div/0!|ref!|nv)|\\n|-9{3,}(\.0*)?"
    r"|[<≤] ?\d+|\[[a-z]\]|: [a-z]",  # withheld
    re.IGNORECASE,
)
_GROUPS = r"[1-9]\d{0,2}(?:%(mark)s\d{3})+|[1-9]\d?(?:%(mark)s\d\d)+%(mark)s\d{3}"  # the second is Indian: 12,34,567
_FORMS = {
    decimal: re.compile(
        rf"[-+]?(?=[.,]?\d)(?:{_GROUPS % {'mark': f'[{other} ]'}}|\d*)(?:[{decimal}]\d*)?(?:e[-+]?\d+)?", re.I | re.A
    )
    for decimal, other in (".,", ",.")
}


def is_missing(cell: Cell) -> bool:
    return bool(_MISSING.fullmatch(cell)) if isinstance(cell, str) else cell in (-999, -9999, -99999)


def _plain(text: str) -> str:
    text = re.sub(r"(?<=\d)(?: [bdeprsu]{1,2}| ?\([a-z]\)|\s?%)$", "", words.NOTE.sub("", text))  # p: provisional
    text = re.sub(r"^(?:[Dd]ay|Tag|Jour|D[ií]a|Giorno) (?=\d+$)", "", text)
    text = unicodedata.normalize("NFKC", text.rstrip("*†‡¹²³ ")).translate(
        {0x2212: "-", 0x2013: "-", 0x27: " ", 0x2019: " "}
    )
    return re.sub(r"^([-+]) ", r"\1", re.sub(r"^\((.+)\)$|^(.+)-$", r"-\1\2", text))


def number_in(cell: Cell, decimal: str) -> float | None:
    if not isinstance(cell, str):
        return cell
    return _parsed(cell, decimal) if len(cell) <= 60 else None


@lru_cache(maxsize=32_768)
def _parsed(cell: str, decimal: str) -> float | None:
    if not (cell.isascii() and cell.isdigit()):
        if not _FORMS[decimal].fullmatch(cell := _plain(cell)):
            return None
        cell = re.sub("[, ]" if decimal == "." else "[. ]", "", cell).replace(",", ".")
    return value if math.isfinite(value := float(cell)) else None


def forget_numbers() -> None:
    _parsed.cache_clear()


def is_number(cell: Cell) -> bool:
    return any_number(cell) is not None


def any_number(cell: Cell) -> float | None:
    """For times, which have no thousands marks."""
    value = number_in(cell, ".")
    return number_in(cell, ",") if value is None else value


def _evidence(cells: Iterable[Cell]) -> tuple[set[str], list[str]]:
    """The decimal marks that some cell can only be read with, and the cells that could be read either way."""
    marks, unclear = set(), []
    for cell in cells:
        if isinstance(cell, str) and ("." in cell or "," in cell) and not is_missing(cell):
            possible = [mark for mark in ".," if number_in(cell, mark) is not None]
            if len(possible) == 2:
                unclear.append(cell)
            else:
                marks.update(possible)
    return marks, unclear


def decimal_mark(cells: list[Cell], elsewhere: Callable[[], Iterable[Cell]], comma_separated: bool) -> str:
    """From the column itself, then from the rest of the file. Asks where 1.234 could be either."""
    marks, unclear = _evidence(cells)
    if len(marks) == 1 or not unclear:
        if len(marks) == 2:
            raise Question("the column mixes decimal points and decimal commas", "decimal", ".,")
        return marks.pop() if marks else "."
    used = {"." if "." in cell else "," for cell in unclear}
    if not marks and len(used) == 1:
        written = used.pop()
        grouping = "," if written == "." else "."
        whole = [
            abs(number_in(cell, ".") or 0) for cell in cells if isinstance(cell, str) and cell.lstrip("-").isdigit()
        ]
        smallest = min(abs(number_in(cell, grouping) or 0) for cell in unclear)
        # Counts that climb through 950 to 1.020: whole numbers stop just where the marks begin.
        if whole and smallest / 4 <= max(whole) < 1000:
            return grouping
        if len(others := _evidence(elsewhere())[0]) == 1:
            return others.pop()
        if not others and comma_separated and (written == "," or not any(whole)):
            return "."
    readings = " or ".join(f"{number_in(unclear[0], mark):g}" for mark in ".,")
    raise Question(f"{quoted(unclear[0])} could mean {readings}, depending on the decimal mark", "decimal", ".,")
