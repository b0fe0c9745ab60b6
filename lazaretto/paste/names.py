"""Which names a run of letters holds: SI is S times I, but beta is one name, and KI could be either."""

import re
from collections.abc import Collection

from ..errors import quoted
from ..model.expression import PI_NAMES, TIME
from ..model.symbols import GREEK
from .questions import Answer, Question
from .statements import Statement

WORD = r"(?:`[^`]+`|[^\W\d])(?:`[^`]+`|_‹\w*›|\w)*"
_SPELT_OUT = str.maketrans({letter: name for name, letter in GREEK.items()})
_GREEK_NAMES = "|".join(sorted(GREEK, key=len, reverse=True))
_SYMBOL = re.compile(
    rf"(?P<base>`[^`]+`|{_GREEK_NAMES}|[^\W\d_])(?:_‹\w*›|_(?:\d+|{_GREEK_NAMES}|[a-z]+\d*|[^\W_])|\d+)?"
)
_LEAST_WORD = 3  # letters in a row that stand for nothing: that is a word, and no product


def canonical(written: str) -> str:
    """β_‹1›, beta_1 and β1 are all beta1."""
    name = re.sub("[`‹›\\s]", "", written).translate(_SPELT_OUT)
    return re.sub(r"_(?=\d+$)", "", name).rstrip("_") or name


class Vocabulary:
    def __init__(self, compartments: Collection[str], declared: Collection[str]) -> None:
        self.compartments = compartments
        self.declared = {*compartments, *declared}
        self.remarks: dict[str, str] = {}
        self._longest = max(map(len, self.declared), default=0) + 4

    def names_in(self, word: str, statement: Statement, is_starred: bool) -> list[str]:
        """`is_starred` says that a * stands beside it. Whoever writes those does not leave others out."""
        whole = canonical(word)
        if whole in self.declared or _SYMBOL.fullmatch(word):
            return [whole]
        symbols = self._symbols(word)
        if not symbols:
            return [whole]
        names = list(map(canonical, symbols))
        strange = [not self._is_known(symbol) for symbol in symbols]
        pattern = "".join(
            "?" if odd else "C" if name in self.compartments else "k" for odd, name in zip(strange, names, strict=True)
        )
        if "?" not in pattern:
            return names
        is_ordinary_word = (
            word.isascii() and re.search(f"[a-z]{{{_LEAST_WORD}}}", word) and pattern.count("?") >= _LEAST_WORD
        )
        if is_ordinary_word:
            return [whole]
        if statement.is_tex:
            return names
        if word.isascii() and (is_starred or "C" not in pattern):
            return [whole]
        # A small letter in front is a rate, as in bSI. Anywhere else it may be a subscript that has been lost.
        if re.fullmatch(r"\?[kC]+", pattern) and word[0].islower():
            self.remarks[word] = f"{word} is read as {' × '.join(symbols)}."
            return names
        raise _question(statement.line, word, symbols, pattern)

    def _symbols(self, word: str) -> list[str]:
        """From the left, the longest declared name or else one symbol. Empty if the word is not made of those."""
        symbols = []
        place = 0
        while place < len(word):
            single = _SYMBOL.match(word, place)
            ends = range(min(len(word), place + self._longest), single.end() - 1 if single else place, -1)
            declared = (
                end
                for end in ends
                if canonical(word[place:end]) in self.declared and not re.match(r"[\d_›]", word[end:])
            )
            end = next(declared, single.end() if single else 0)
            if not end:
                return []
            symbols.append(word[place:end])
            place = end
        return symbols

    def _is_known(self, symbol: str) -> bool:
        """A Greek letter, or one with a subscript, is plainly a symbol of its own."""
        return canonical(symbol) in (*self.declared, TIME, *PI_NAMES) or len(symbol) > 1 or not symbol.isascii()


def _question(line: int, word: str, symbols: list[str], pattern: str) -> Question:
    # In βhSI it is βh that may be one name.
    last = max(pattern.rindex("?") + 1, 2)
    name = "".join(symbols[:last])
    product = " ".join(symbols)
    answers = [Answer(f"{name} is one name", line=f"{name} = ?"), Answer(" × ".join(symbols), old=word, new=product)]
    question = f"is {name} one name, perhaps with a subscript, or is {word} the product {' × '.join(symbols)}?"
    return Question(
        line, question, f"For a name, give {name} a value; for the product, write {quoted(product)}", answers
    )
