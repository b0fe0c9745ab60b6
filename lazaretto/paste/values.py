"""Values as tables print them: with units, citations, ranges, and powers that copying has flattened."""

import re
from collections.abc import Collection
from typing import NamedTuple

from ..errors import quoted
from ..text import typed_number
from .questions import Question

_NUMBER = r"(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"
_INVERSE = r"\^?\s*\(?\s*-\s*1\s*\)?"
_UNIT = re.compile(
    r"\(?\s*(?:(?:people|persons|individuals)\s*)?(?:(?:per|1?\s*/)\s*)?\b(hour|day|week|month|year)s?\b"
    rf"\s*(?:{_INVERSE})?\s*\)?$|(?:people|persons|individuals)$"
)
_SHORT_UNITS = {"h": "hour", "hr": "hour", "d": "day", "wk": "week", "y": "year", "yr": "year"}
_SHORT_UNIT = re.compile(rf"(?<=[\d)])\s+`?({'|'.join(_SHORT_UNITS)})`?\s*{_INVERSE}$")
_GROUPED = re.compile(r"\d{1,3}(?:[ ,]\d{3})+(?:\.\d+)?|\d+,\d+")
_CITATION = re.compile(r"(?<=[\w)])\s*\[\d+(?:\s*[-,]\s*\d+)*\]$")
_ASIDE = re.compile(r"[-+*/^().\de\s]*[\d)]\s*([(\[][-\d\s.,;e]+[)\]])")
_LOST_POWER = re.compile(rf"({_NUMBER})\s*\*\s*10\s*-\s*(\d+)")
_DIFFERENCE = re.compile(rf"({_NUMBER})\s*-\s*({_NUMBER})")


class Value(NamedTuple):
    text: str
    unit: str | None
    remarks: list[str]


def value_in(right: str, line: int, declared: Collection[str]) -> Value:
    """`right` is what follows the = of anything but a derivative."""
    remarks = []
    text = right.strip()
    if citation := _CITATION.search(text):
        remarks.append(f"{citation[0].strip()} on line {line} is taken for a citation, and left out.")
        text = text[: citation.start()]
    text, unit = _without_unit(text, declared)
    if "x" not in declared:
        text = re.sub(r"(?<=\d)\s*x\s*(?=10\b)", " * ", text)
    if lost := _LOST_POWER.fullmatch(text):
        remarks.append(f"{quoted(text)} on line {line} is read as {lost[1]} × 10^-{lost[2]}.")
        text = f"{lost[1]} * 10^-{lost[2]}"
    _check_is_one_value(text, line)
    if _GROUPED.fullmatch(text):
        text = repr(typed_number(text))
    return Value(f"({text[:-1]}) / 100" if text.endswith("%") else text, unit, remarks)


def _without_unit(text: str, declared: Collection[str]) -> tuple[str, str | None]:
    if (short := _SHORT_UNIT.search(text)) and short[1] not in declared:
        return text[: short.start()], _SHORT_UNITS[short[1]]
    if (unit := _UNIT.search(text)) and unit.start() and unit[1] not in declared:
        closes_another = unit[0].count(")") > unit[0].count("(")  # 1/(14 days)
        return text[: unit.start()].strip() + ")" * closes_another, unit[1]
    return text, None


def _check_is_one_value(text: str, line: int) -> None:
    if aside := _ASIDE.fullmatch(text):
        raise Question(line, f"is {aside[1]} a range or a source, or a factor?", "Take it out, or put a * before it")
    if pair := _DIFFERENCE.fullmatch(text):
        if pair[1] == "10" and pair[2].isdigit():
            raise Question(line, f"is {quoted(text)} a power that copying has flattened?", f"Write 10^-{pair[2]}")
        if float(pair[1]) < float(pair[2]):
            raise Question(line, f"is {quoted(text)} a range?", "Give one value")
