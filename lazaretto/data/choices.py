"""What a user can say about a file, and the record of what was guessed instead."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import takewhile
from typing import Literal

from pydantic import Field

from ..errors import InputError, Record, quoted, validated

Cell = str | float
"""Spreadsheet dates arrive as ISO text, so a float is always a typed number."""
Row = tuple[int, list[Cell]]
"""The row's number as an editor shows it, and its cells."""
DateFormat = Literal["day-first", "month-first", "year-first", "week", "month", "serial", "days", "years"]
Repeats = Literal["first", "last", "sum"]
# A change to one of these makes every choice after it meaningless.
_FOUNDATIONS = ("encoding", "separator", "sheet", "header_row", "count")


class Choices(Record):
    """None means: work it out from the file. Each is the command-line flag of the same name."""

    encoding: str | None = None
    separator: str | None = None
    sheet: str | None = None
    header_row: int | None = Field(None, ge=0)
    date_column: str | None = None
    date_format: DateFormat | None = None
    language: str | None = Field(None, max_length=20)
    count: bool | None = None
    """Whether each row is one case."""
    year: int | None = Field(None, ge=1000, le=4000)
    where: dict[str, str] = Field(default_factory=dict, max_length=20)
    column: str | None = None
    decimal: Literal[".", ","] | None = None
    repeats: Repeats | None = None

    def corrected(self, key: str, value: str) -> "Choices":
        """With one guess put right, and without the choices that depended on it. `key` is as in Guesses."""
        if key.startswith("where:"):
            column = key.removeprefix("where:")
            earlier = dict(takewhile(lambda item: item[0] != column, self.where.items()))
            return validated(Choices, dict(self) | {"where": earlier | {column: value}})
        kept = dict(self)
        if key in _FOUNDATIONS:
            kept = {name: kept[name] for name in _FOUNDATIONS[: _FOUNDATIONS.index(key)]}
        return validated(Choices, kept | {key: value or None})


@dataclass(frozen=True)
class Guess:
    """One setting as it was taken, with the others that the file allows. No options: any value."""

    value: str | None
    options: list[str] = field(default_factory=list)


Guesses = dict[str, Guess]
"""By the name in Choices; a `where` column as "where:NAME"."""


class Question(InputError):
    """The file can be read in more than one way, and only its owner knows which is meant."""

    def __init__(self, cause: str, key: str, options: Iterable[str] = ()) -> None:
        self.cause, self.key, self.options = cause, key, list(options)
        name, _, column = key.partition(":")
        flag = f"--{name.replace('_', '-')}" + (f" {quoted(column + '=VALUE')}" if column else "")
        shown = ", ".join(map(quoted, self.options[:30])) + ", …" * (len(self.options) > 30)
        remedy = f"choose with {flag}" + f", from {shown}" * bool(shown)
        if key == "count":
            remedy = "count them by date with --count"
        elif key == "repeats":
            remedy += ", or if each row is one case, use --count"
        super().__init__(f"{cause}; {remedy}")
