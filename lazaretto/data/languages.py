"""Month names in every language of the Unicode CLDR, as Babel supplies them.

One word can be two months: "listopad" is November in Polish and October in Croatian. So the dates of a sheet settle a
language together, and are then put into English for the rest of the reader.
"""

import pickle
import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from typing import NamedTuple

from ..errors import unknown
from ..text import MONTHS
from . import words
from .choices import Cell, Choices, Guess, Guesses, Question, Row
from .dates import shape_of
from .sheets import Sheet, trim
from .table import month_in

_LONGEST_CELL = 80
_LONGEST_NAME = 10  # words
_MOST_OTHER_WORDS = 4  # a weekday, "of", "year"
_MOST_JUDGED = 400  # cells
_BUDDHIST_ERA = 543  # years, in Thai and Lao dates
_CLOCK = re.compile(r"\d\d?:\d\d(?::\d\d)?")
_AFFIXES = re.compile(r"\b\u05d1|(?<=a)ren\b")  # the Hebrew "in" and the Basque "of", which join the name

Words = tuple[str, ...]


class _Reading(NamedTuple):
    month: int
    numbers: Words
    """The day and the year, as far as the cell has them."""
    length: int
    """Of the month's name, in words."""


def _words_of(text: str) -> Words:
    plain = "".join(str(unicodedata.decimal(it, it)) for it in words.folded(_CLOCK.sub(" ", text)))
    # Vowel signs are no letters to a regular expression, so words are told by what separates them.
    spaced = "".join(" " if unicodedata.category(it)[0] in "PZCS" else it for it in plain)
    return tuple(re.findall(r"\d+|[^\d ]+", _AFFIXES.sub("", spaced)))


@cache
def _month_names() -> dict[Words, dict[str, int]]:
    """For each name, its month in each locale that has it."""
    from babel import localedata

    found: dict[Words, dict[str, int]] = defaultdict(dict)
    for locale in sorted(localedata.locale_identifiers()):
        # Babel's own loader would keep all of every locale, which is 150 MB.
        with open(localedata.resolve_locale_filename(locale), "rb") as file:
            contexts = pickle.load(file).get("months", {})
        lists = [it.get(width) for it in contexts.values() if isinstance(it, dict) for width in ("abbreviated", "wide")]
        for month, name in (pair for names in lists if isinstance(names, dict) for pair in names.items()):
            if locale != "root" and not "".join(key := _words_of(name)).isdigit():
                found[key][locale] = month
    return dict(found)


def _readings(text: str) -> dict[str, _Reading]:
    """By locale, from the longest month name that it finds in the text."""
    parts = _words_of(text)
    found: dict[str, _Reading] = {}
    for length in range(min(_LONGEST_NAME, len(parts)), 0, -1):
        for start in range(len(parts) - length, -1, -1):  # a weekday that is also a month comes before it
            rest = parts[:start] + parts[start + length :]
            numbers = tuple(it for it in rest if it.isdecimal())
            is_range = len(numbers) == 2 and max(map(len, numbers)) < 4 and start in (0, len(rest))  # 2-8 March
            if len(numbers) <= 2 and not is_range and len(rest) - len(numbers) <= _MOST_OTHER_WORDS * bool(numbers):
                for locale, month in _month_names().get(parts[start : start + length], {}).items():
                    found.setdefault(locale, _Reading(month, numbers, length))
    return found


def _reading_in(locale: str, readings: dict[str, _Reading]) -> _Reading | None:
    """A regional locale lists only the names in which it differs from its language."""
    while locale and locale not in readings:
        locale = locale.rpartition("_")[0]
    return readings.get(locale)


def _in_english(reading: _Reading, locale: str) -> str:
    numbers = list(reading.numbers)
    if locale.partition("_")[0] in ("th", "lo"):
        numbers = [str(int(it) - _BUDDHIST_ERA) if len(it) == 4 and int(it) > 2400 else it for it in numbers]
    return " ".join([*numbers[:1], MONTHS[reading.month - 1], *numbers[1:]])


def _candidates(sheet: Sheet) -> list[str]:
    """The texts of the column or row most likely to be dates with a month's name. None if all of those can be read."""
    columns: dict[int, list[Cell]] = defaultdict(list)
    for _, row in sheet.head:
        for index, cell in enumerate(row[:200]):
            columns[index].append(cell)
    best: list[str] = []
    for cells in [*columns.values(), *(row for _, row in sheet.head[:30])]:
        texts = [it for it in dict.fromkeys(cells) if isinstance(it, str) and 1 < len(it) <= _LONGEST_CELL]
        named = [it for it in texts if any(map(str.isalpha, it))]
        numbered = [it for it in named if any(map(str.isdecimal, it))]
        dated = sum(bool(shape_of(it)) for it in texts)
        if dated > 1 and all(map(shape_of, numbered[1:-1] if len(numbered) > 20 else numbered)):
            return []
        if not numbered and any(words.MONTH.search(it) for it in named[:3]) and not all(map(month_in, named[1:])):
            numbered = named[1:]
        if len(numbered) > dated or dated > 1:
            best = max(best, numbered, key=len)
    return best[:: len(best) // _MOST_JUDGED + 1]


def _language_of(cells: list[str], choices: Choices, guesses: Guesses) -> str | None:
    """The one that explains most of the cells, if that is more than the reader's own names do."""
    readings = [_readings(cell) for cell in cells]
    meanings = {
        locale: tuple(_reading_in(locale, own) for own in readings) for own in readings for locale in sorted(own)
    }
    if choices.language:
        if choices.language not in meanings:
            raise unknown("language of these dates", choices.language, meanings)
        guesses["language"] = Guess(choices.language, [choices.language])
        return choices.language
    counts = Counter({locale: len(own) - own.count(None) for locale, own in meanings.items()})
    most = max(counts.values(), default=0)
    if most <= sum(bool(shape_of(cell) or month_in(cell)) for cell in cells) or 2 * most < len(cells):
        return None
    # The Luo "dwe mar achiel" is January, although it holds the English "Mar".
    lengths = {it: sum(own.length for own in meanings[it] if own) for it in counts if counts[it] == most}
    rivals: dict[tuple[_Reading | None, ...], str] = {}
    for locale in sorted(lengths, key=lambda it: (len(it), it)):
        if lengths[locale] == max(lengths.values()):
            rivals.setdefault(meanings[locale], locale)
    known = list(filter(None, next(iter(rivals))))
    has_years = any(len(number) == 4 for it in known for number in it.numbers) or all(it.numbers[1:] for it in known)
    if not has_years and len({it.month for it in known}) < 2:
        return None  # "Ward 3" and "Ward 4" are no dates, whatever the word means somewhere
    options = list(rivals.values())
    guesses["language"] = Guess(options[0] if len(options) == 1 else None, options)
    if len(options) > 1:
        raise Question("the month names mean different months in different languages", "language", options)
    return options[0]


def language_name(locale: str) -> str:
    from babel import Locale

    return Locale.parse(locale).get_display_name("en") or locale


def with_english_months(sheet: Sheet, choices: Choices, guesses: Guesses) -> Sheet:
    cells = _candidates(sheet)
    locale = _language_of(cells, choices, guesses) if cells else None
    if not locale:
        return sheet
    has_numbers = any(map(str.isdecimal, cells[0]))

    @cache
    def translated(cell: Cell) -> Cell:
        text = trim(cell)
        if not isinstance(text, str) or len(text) > _LONGEST_CELL or not any(map(str.isalpha, text)):
            return cell
        reading = _reading_in(locale, _readings(text))
        return _in_english(reading, locale) if reading and bool(reading.numbers) == has_numbers else cell

    def rows() -> Iterator[Row]:
        return ((number, list(map(translated, row))) for number, row in sheet.rows())

    return replace(sheet, rows=rows)
