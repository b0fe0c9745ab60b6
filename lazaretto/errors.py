"""The one exception that bad input raises, and the helpers that word it."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from difflib import get_close_matches
from typing import Any, TypeVar

from pydantic import BaseModel, ConfigDict, ValidationError, model_validator


class InputError(ValueError):
    """Input that cannot be used. The message names the cause and is fit to show to a user."""


class InvalidValue(InputError):
    """A value that a record refuses. The message starts with its place there, and `cause` is the rest."""

    cause = ""


class Record(BaseModel):
    """Base of everything read from a file, link or request: immutable, finite, with no unknown keys."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, protected_namespaces=())


def in_full(part: object) -> object:
    """For a key of what a result depends on. A record's own `repr` is slow, and leaves out its longest fields."""
    if isinstance(part, Record):
        return part.model_dump_json()
    if isinstance(part, tuple | list):
        return [in_full(item) for item in part]
    return part


def checked_once() -> Any:
    """Goes after a record's validators. Pydantic would run them again whenever the record becomes part of another."""

    def unless_checked(cls: type, data: Any, check: Callable[[Any], Any]) -> Any:
        return data if type(data) is cls else check(data)

    return model_validator(mode="wrap")(unless_checked)


R = TypeVar("R", bound=BaseModel)


def quoted(text: object) -> str:
    shown = str(text).encode("utf-8", "replace").decode()
    return f'"{shown[:57]}…"' if len(shown) > 60 else f'"{shown}"'


def unknown(kind: str, name: str, known: Iterable[str]) -> InputError:
    """An error for a name that does not exist, with the nearest one that does."""
    names = list(known)
    by_lower_case = {candidate.lower(): candidate for candidate in reversed(names)}
    nearest = get_close_matches(name[:80].lower(), by_lower_case, n=1, cutoff=0.5)
    if nearest:
        hint = f"did you mean {quoted(by_lower_case[nearest[0]])}?"
    elif names:
        hint = "choose from " + ", ".join(names[:20]) + (", …" if len(names) > 20 else "")
    else:
        hint = "there are none"
    return InputError(f"unknown {kind} {quoted(name)} ({hint})")


@contextmanager
def at(place: str) -> Iterator[None]:
    """Put `place` before the message of any InputError raised inside."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}") from None


def validated(record: type[R], data: Any) -> R:
    """Build a record from plain data, or raise an InputError that says where the data is wrong."""
    try:
        return record.model_validate(data)
    except ValidationError as error:
        # A misspelt key also shows up as a missing one; the misspelling is the more useful report.
        fault = min(error.errors(), key=lambda fault: fault["type"] != "extra_forbidden")
    path = [part for part in fault["loc"] if isinstance(part, int) or not part.startswith(_UNION_MEMBERS)]
    if fault["type"] == "extra_forbidden":
        cause = str(unknown("key", str(path.pop()), _keys_of(record)))
    elif fault["type"] == "missing":
        cause = f"{quoted(path.pop())} is missing"
    elif fault["type"] == "value_error":
        cause = str(fault["ctx"]["error"])
    else:
        cause = _requirement(fault["type"], fault.get("ctx", {}))
        given = fault["input"]
        if isinstance(given, str | int | float):
            given = f"{given:.12g}" if isinstance(given, float) else given
            cause += f", not {quoted(given)}"
    refusal = InvalidValue(f"{_place(path)}: {cause}" if path else cause)
    refusal.cause = cause
    raise refusal


_KINDS = {
    "float": "a number", "finite": "a finite number", "int": "a whole number", "bool": "true or false",
    "string": "text", "bytes": "a file's content", "base64": "a file's content", "date": "a date, such as 2020-03-15",
    "dict": "a table of keys and values", "model": "a table of keys and values", "tuple": "a list", "list": "a list",
}  # fmt: skip
_BOUNDS = {
    "greater_than": "should be above {gt}",
    "greater_than_equal": "should be at least {ge}",
    "less_than": "should be below {lt}",
    "less_than_equal": "should be at most {le}",
    "too_short": "should have at least {min_length} in it",
    "too_long": "should have at most {max_length} entries",
    "string_too_short": "should not be empty",
    "string_too_long": "should have at most {max_length} characters",
    "string_pattern_mismatch": "should be in the usual form",
    "literal_error": "should be {expected}",
}


def _requirement(kind: str, details: dict[str, Any]) -> str:
    """What a value must be, in our words: pydantic's own speak of its types and parsers."""
    if kind in _BOUNDS:
        shown = {key: f"{it:,.12g}" if isinstance(it, int | float) else it for key, it in details.items()}
        return _BOUNDS[kind].format(**shown).replace("'", '"')
    return "should be " + _KINDS.get(kind.partition("_")[0], "another kind of value")


_UNION_MEMBERS = ("float", "constrained-", "function-", "[key]")
_SECTIONS = {"parameters", "compartments", "definitions", "presets", "variants", "totals"}


def _place(path: list[int | str]) -> str:
    """("flows", 1, "rate") reads "flow 2, rate"."""
    words: list[str] = []
    for part in path:
        if isinstance(part, int) and words:
            singular = "option" if words[-1] == "policies" else words[-1].removesuffix("s")
            words[-1] = f"{singular} {part + 1}"
        elif words and words[-1] in _SECTIONS:
            words[-1] = f"{words[-1].removesuffix('s')} {str(part)[:60]}"
        else:
            words.append(str(part)[:60])
    return ", ".join(words)


def _keys_of(record: type[BaseModel]) -> list[str]:
    schema = record.model_json_schema()
    tables = [schema, *schema.get("$defs", {}).values()]
    return sorted({key for table in tables for key in table.get("properties", {})})
