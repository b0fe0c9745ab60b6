"""Cutting pasted text into statements: one equation, value or setting each, without its tags and punctuation."""

import re
import unicodedata
from dataclasses import dataclass, field
from typing import NamedTuple

from .. import limits
from ..errors import InputError, at, quoted
from .latex import plain_of, with_conditions

_SETTINGS = {
    "name": r".+",
    "time_unit": r"[A-Za-z]+",
    "days": r"[\d.e+]+",
    "focus": r"[^\s=+*/]+",
    "infected": r"[^=+*/()]*",
    "infections": r"(?:[^=+*/()]*->[^=+*/()]*|none)",
}
_SETTING = re.compile(r"[%#]?\s*(name|time[_ ]unit|days|horizon|focus|infected|infections)\s*[=:]\s*(.*?)\s*")
_COMMENT = re.compile(r"(?<![\\\d])%.*|(?<=\d)%\s*[^\s,;.].*|#.*")
_FRAME = re.compile(
    r"\\begin\{(?:array|alignat\*?|alignedat|IEEEeqnarray)\}\s*\{[^{}]*\}|\\(?:begin|end)\{[\w*]+\}"
    r"|\\(?:documentclass|usepackage)(?:\[[^\]]*\])?\{[^{}]*\}|\\(?:tag|label|section|intertext|eqno)\*?\{[^{}]*\}"
    r"|\\(?:nonumber|notag|noindent|centering)|\\left\s*\\(?:\{|lbrace)(?=\s*\\begin)"
    r"|(?<=\\end\{array\})\s*\\right\s*\\\}|(?<=\\end\{aligned\})\s*\\right\s*\\\}"
)
_UNSEEN_BRACKET = re.compile(r"\\(?:left|right)\s*\.")
_BREAK = re.compile(r"\\\\(?:\s*\[[\d.\s]*[a-z]{2}\])?|\$+|\\\[|\\\]|\\\(|\\\)")
_SUBSCRIPTS = re.compile("[₀-₉ₐ-ₜᵢ-ᵥ]+")
_SUPERSCRIPTS = re.compile("[⁻⁺]?[⁰¹²³⁴-⁹]+")
_SIGNS = str.maketrans(
    {"−": "-", "–": "-", "—": "-", "×": "*", "·": "*", "⋅": "*", "∙": "*", "∗": "*", "÷": "/", "⁄": "/", "∕": "/"}
    | {"′": "'", "’": "'", "≤": "<=", "≥": ">=", "≠": "!=", "≈": "=", "≡": "=", "\u200b": "", "\ufeff": ""}
    | dict.fromkeys("⎧⎨⎩⎪‹›`", " ")
)
_NUMBERING = re.compile(r"(?:^|(?<=[\s,.;]))[\s.…]*\((?:[A-Z]\.?)?\d+(?:\.\d+)*[a-z]?\)[\s.,]*$")
_OPENING = re.compile(
    r"^(?:(?:where|with|and|here|let|also|subject to|for|the|initial|conditions?|values?|parameters?)\b[\s,:]*)+(?![\s,:]*[=('])",
    re.IGNORECASE,
)
_PROSE = re.compile(r"(?<![\w])[A-Za-z]{3,}(?![\w(])")
_LEAST_PROSE = 3  # words


class Statement(NamedTuple):
    line: int
    text: str
    is_tex: bool
    """Then every letter is a symbol of its own."""


@dataclass
class Page:
    statements: list[Statement] = field(default_factory=list)
    settings: dict[str, str] = field(default_factory=dict)
    skipped: list[int] = field(default_factory=list)
    """The lines of prose."""


def setting_on(line: str) -> tuple[str, str] | None:
    found = _SETTING.fullmatch(line.strip()) if len(line) < 2_000 else None
    if not found:
        return None
    key = found[1].replace(" ", "_").replace("horizon", "days")
    return (key, found[2]) if re.fullmatch(_SETTINGS[key], found[2]) else None


def page_of(text: str) -> Page:
    if len(text) > limits.EQUATION_CHARACTERS:
        raise InputError(f"the equations are longer than {limits.EQUATION_CHARACTERS:,} characters")
    page = Page()
    lines = []
    for line in text.splitlines():
        setting = setting_on(line)
        if setting:
            page.settings[setting[0]] = setting[1]
        lines.append("" if setting else _COMMENT.sub("", _plain_characters(line)))
    body = _FRAME.sub(lambda found: " $ " + "\n" * found[0].count("\n"), with_conditions("\n".join(lines)))
    for piece in _joined(_pieces(_UNSEEN_BRACKET.sub(" ", body))):
        for part in _parts(piece.text):
            _add(page, piece._replace(text=part))
    return page


def _plain_characters(line: str) -> str:
    """Subscripts and powers first, since the normal form would flatten them."""
    line = _SUBSCRIPTS.sub(lambda found: f"_{unicodedata.normalize('NFKC', found[0])} ", line)
    line = _SUPERSCRIPTS.sub(lambda found: f"^({unicodedata.normalize('NFKC', found[0])})", line)
    line = unicodedata.normalize("NFKD", line.replace("˙", "\u0307")).translate(_SIGNS)
    return " ".join(line.replace("**", "^").replace("<-", "=").replace(":=", "=").split())


def _pieces(body: str) -> list[Statement]:
    pieces = []
    pending = ""
    first = 1
    for number, line in enumerate(body.split("\n"), 1):
        first = first if pending else number
        pending += f" {line}"
        unescaped = re.sub(r"\\\\|\\[{}]", "", pending)
        if unescaped.count("{") > unescaped.count("}") and "\\" in pending:
            continue  # a fraction that runs over several lines
        is_tex = bool(re.search(r"\\|[_^]\{", pending))
        for part in _BREAK.split(pending):
            with at(f"line {first}"):
                plain = plain_of(part) if is_tex else part.replace("&&", " and ").replace("&", " ")
            if plain := _NUMBERING.sub(_unless_a_factor, " ".join(plain.split())).strip(" ¶"):
                pieces.append(Statement(first, plain, is_tex))
        pending = ""
    if pending:
        raise InputError(f'line {first}: a "}}" is missing')
    return pieces


def _unless_a_factor(numbering: re.Match[str]) -> str:
    """After an operator, (2) is a number."""
    return numbering[0] if numbering.string[: numbering.start()].rstrip().endswith((*"+-*/^=",)) else ""


def _joined(pieces: list[Statement]) -> list[Statement]:
    """An equation may run over several lines. In text from a PDF, so may dS/dt, without its bar."""
    whole: list[Statement] = []
    for piece in pieces:
        last = whole[-1].text if whole else ""
        if re.match(r"d ?t\b", piece.text) and (upper := re.match(r"d ?[^\s=/]+(?= ?=|$)", last)):
            text = f"{upper[0]}/dt {last[upper.end() :]} {piece.text.partition('t')[2]}"
        elif (
            last
            and not (_is_prose(last) or _is_prose(piece.text))
            and (piece.text[0] in "+-*/=" or last[-1] in "+-*/=(" or _is_open(last))
        ):
            text = f"{last} {piece.text}"
        else:
            whole.append(piece)
            continue
        whole[-1] = Statement(whole[-1].line, text, whole[-1].is_tex or piece.is_tex)
    return whole


def _is_open(text: str) -> bool:
    return text.count("(") + text.count("[") > text.count(")") + text.count("]")


def _parts(text: str) -> list[str]:
    """Several values may share a line: β = 0.3, γ = 0.1 and N = 1000."""
    parts = [""]
    depth = 0
    for token in re.split(r"([()\[\]{}]|[;¶]|,(?!\d)|\band\b)", text):
        depth += (token in ("(", "[", "{")) - (token in (")", "]", "}"))
        if token in (",", ";", "¶", "and") and depth <= 0 and re.search("[=<>]", parts[-1]):
            parts.append("")
        else:
            parts[-1] += " " if token == "¶" else token
    return parts


def _is_prose(text: str) -> bool:
    return len(_PROSE.findall(text)) >= _LEAST_PROSE and not re.search(r"[=+*^]|\s-\s", text)


def _add(page: Page, statement: Statement) -> None:
    text = _OPENING.sub("", statement.text.strip(" .,;:…")).strip(" .,;:…")
    if len(text) > limits.EXPRESSION_CHARACTERS:
        raise InputError(f"line {statement.line}: it is longer than {limits.EXPRESSION_CHARACTERS:,} characters")
    relation = re.search(r"[<>]=?|=", text)
    if not text or _NUMBERING.fullmatch(text) or (relation and relation[0] != "="):  # S(0) ≥ 0 says nothing new
        return
    if relation:
        page.statements.append(statement._replace(text=text))
    elif _is_prose(text):
        page.skipped.append(statement.line)
    elif not re.fullmatch(r"[A-Z][a-z]{3,}(?: [A-Za-z]+)*", text):  # a heading
        raise InputError(
            f'line {statement.line}: {quoted(text)} has no "=". If it is part of a fraction, the bar was lost in '
            "copying; write it as (above)/(below)"
        )
