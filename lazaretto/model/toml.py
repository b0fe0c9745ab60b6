"""TOML as people type it: Greek keys without quotes, and signs pasted from a paper or a word processor."""

import re
import tomllib
from contextlib import suppress
from typing import Any

from ..errors import InputError

_PIECE = re.compile(
    r'''(?P<kept>"""(?:\\.|[^\\])*?"""|\'\'\'.*?\'\'\'|"(?:\\.|[^"\\\n])*"|'[^'\n]*'|\#[^\n]*)'''
    r"|[“„](?P<curly>[^”“\n]{0,4000})[”“]|(?P<word>[\w-]+)|(?P<minus>[−–])|(?P<space>[^\S\n\t ])",
    re.DOTALL,
)


def standard_toml(text: str) -> str:
    def mended(piece: re.Match[str]) -> str:
        if piece["curly"] is not None:
            return f'"{piece["curly"]}"'
        if piece["word"] and not piece["word"].isascii():
            return f'"{piece["word"]}"'
        return "-" if piece["minus"] else " " if piece["space"] else piece[0]

    return _PIECE.sub(mended, text.lstrip("\ufeff").replace("\r\n", "\n"))


_CAUSES = {
    "Cannot declare|Cannot overwrite|Duplicate|Cannot mutate|Cannot redefine": "a name or section is given twice",
    "Unterminated string|Illegal character '\\\\n'|Expected \"'": "a closing quote is missing",
    "Illegal character|invalid character": "it has a control character",
    "Unescaped|Invalid hex|Escaped character": "a backslash in quotes must be doubled",
    "Expected '='": 'a name must be followed by "=" and a value',
    r"Expected '\]|Unclosed array": 'a "]" or a comma is missing',
    "Unclosed inline table": 'a "}" or a comma is missing, or a formula has no quotes',
    "Invalid date": "there is no such date",
    "Invalid statement|Invalid initial character": "a name or a [section] should start here",
}
"""By the words of tomllib, which speak of its grammar and not of the mistake."""


def _in_our_words(cause: str) -> str:
    for pattern, words in _CAUSES.items():
        if re.search(pattern, cause):
            return words
    return "a value cannot be read (text and formulas need quotes, and decimals a point)"


def read_toml(text: str) -> dict[str, Any]:
    try:
        with suppress(tomllib.TOMLDecodeError):
            return tomllib.loads(text)
        return tomllib.loads(standard_toml(text))
    except tomllib.TOMLDecodeError as error:
        found = re.fullmatch(r"(.*) \(at (?:line (\d+), column \d+|end of document)\)", str(error), re.DOTALL)
        cause, line = (found[1], found[2] or text.count("\n") + 1) if found else (str(error), 1)
        raise InputError(f"line {line}: not valid TOML: {_in_our_words(cause)}") from None
    except (RecursionError, ValueError):
        raise InputError("not valid TOML: a value is nested too deep or is too long") from None
