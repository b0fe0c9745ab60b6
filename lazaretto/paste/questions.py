"""Text that can be read in two ways."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from ..errors import InputError


class Answer(NamedTuple):
    """One reading, as an edit that makes the text say so."""

    label: str
    line: str = ""
    """To add."""
    old: str = ""
    new: str = ""
    """In place of `old`, wherever that stands apart."""

    def applied_to(self, text: str) -> str:
        if self.old:
            return re.sub(rf"(?<![^\W\d]){re.escape(self.old)}(?!\w)", lambda _: self.new, text)
        return f"{text.rstrip()}\n{self.line}\n"


class Question(InputError):
    def __init__(self, line: int, question: str, remedy: str, answers: Sequence[Answer] = ()) -> None:
        """`line` is 0 for a question about no line in particular."""
        self.question = f"line {line}: {question}" if line else question
        super().__init__(f"{self.question} {remedy}")
        self.answers = answers
