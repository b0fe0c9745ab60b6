"""LaTeX as plain notation: \\frac{a}{b} is ((a)/(b)), \\beta_{hv} is β_‹hv›, and \\mathrm{ICU} is `ICU`."""

import re

from .. import limits
from ..errors import InputError, quoted
from ..model.symbols import GREEK

_FUNCTIONS = ("exp", "log", "ln", "sin", "cos", "tanh", "min", "max")
_SIMPLE = {
    **{name: f" {letter}" for name, letter in GREEK.items()},
    **{f"var{name}": f" {GREEK[name]}" for name in ("epsilon", "theta", "phi", "rho", "sigma", "kappa")},
    **{name: f" {name} " for name in _FUNCTIONS},
    **dict.fromkeys(("cdot", "times", "ast"), " * "),
    **dict.fromkeys(("le", "leq", "leqslant"), " <= "),
    **dict.fromkeys(("ge", "geq", "geqslant"), " >= "),
    **dict.fromkeys(("ne", "neq"), " != "),
    **dict.fromkeys(("approx", "equiv", "triangleq", "coloneqq", "simeq"), " = "),
    **dict.fromkeys(("land", "wedge"), " and "),
    **dict.fromkeys(("lor", "vee"), " or "),
    **dict.fromkeys(("bmod", "mod"), " mod "),
    **dict.fromkeys(("quad", "qquad"), " ¶ "),
    **dict.fromkeys(("dots", "ldots", "cdots"), " … "),
    **dict.fromkeys(("lvert", "rvert", "vert"), "|"),
    **dict.fromkeys(("left", "right", "displaystyle", "textstyle", "rm", "it", "bf", "limits", "!"), ""),
    **dict.fromkeys((f"{size}{side}" for size in ("big", "Big", "bigg", "Bigg") for side in ("", "l", "r")), ""),
    **dict.fromkeys((",", ";", ":", " ", ""), " "),
    **{"lt": " < ", "gt": " > ", "div": " / ", "partial": "d", "prime": "'", "ell": " l", "%": "%", "_": "_"},
    **{"{": "(", "}": ")", "lbrace": "(", "rbrace": ")", "lfloor": " floor(", "rfloor": ")", "if": " if "},
}
_FRACTIONS = ("frac", "dfrac", "tfrac", "cfrac")
_UPRIGHT = ("mathrm", "text", "textrm", "textit", "mathit", "mbox", "operatorname", "mathsf", "textnormal")
_FONTS = ("mathbf", "boldsymbol", "bm", "mathbb", "ensuremath")
_ACCENTS = {"bar": "bar", "overline": "bar", "hat": "hat", "widehat": "hat", "tilde": "tilde", "widetilde": "tilde"}
_REFUSED = {
    **dict.fromkeys(("sum", "prod"), "write a sum over groups out, term by term"),
    **dict.fromkeys(("int", "nabla"), "only ordinary differential equations can be read"),
    "ddot": "only first derivatives can be read",
}
_KEYWORD = re.compile(
    r"d|e|and|or|if|not|mod|abs|floor|where|with|per|people|persons|individuals|(?:hour|day|week|month|year)s?"
    f"|{'|'.join(_FUNCTIONS)}"
)
_TOKEN = re.compile(r"\\[A-Za-z]+\s*|\\.?|.", re.DOTALL)
_BARE_SUBSCRIPT = re.compile(r"\d+|[a-z]+\d*")
_CASES = re.compile(r"\\begin\{(d?cases)\}((?:(?!\\begin\{d?cases\}).)*?)\\end\{\1\}", re.DOTALL)


def plain_of(text: str) -> str:
    # Both forms of a letter in one paper are two symbols.
    for name in ("epsilon", "phi"):
        if f"\\var{name}" in text and f"\\{name}" in text:
            raise InputError(f"it has both \\{name} and \\var{name}; give one of them another name")
    plain = _Reader(text.replace("{,}", ",").replace("&", " ").replace("~", " ")).until_end(0)
    return " ".join(plain.split()).replace(" _‹", "_‹")


class _Reader:
    def __init__(self, text: str) -> None:
        self.text = text
        self.place = 0

    def take(self) -> str:
        found = _TOKEN.match(self.text, self.place)
        self.place = found.end() if found else self.place
        return found[0] if found else ""

    def until_end(self, depth: int) -> str:
        """Of the text, or of the group that has been opened."""
        parts = []
        while (token := self.take()) and not (token == "}" and depth):
            parts.append(self.converted(token, depth))
        if depth and not token:
            raise InputError('a "}" is missing')
        return "".join(parts)

    def argument(self, depth: int) -> str:
        while (token := self.take()).isspace():
            pass
        if not token:
            raise InputError("it ends too early")
        _check(depth)
        return (self.until_end(depth + 1) if token == "{" else self.converted(token, depth + 1)).strip()

    def converted(self, token: str, depth: int) -> str:
        _check(depth)
        if token == "}":
            raise InputError('a "{" is missing')
        if token == "{":
            inner = self.until_end(depth + 1)
            if "¦" in inner:
                return "(({})/({}))".format(*inner.split("¦", 1))
            return f"({inner})" if re.search(r"[-+/]", inner) else inner
        if token == "_":
            return f"_‹{self.subscript(depth)}› "
        if token == "^":
            power = self.argument(depth)
            return power if power == "'" else f"^({power}) "
        return self.command(token[1:].strip(), depth) if token[0] == "\\" else token

    def subscript(self, depth: int) -> str:
        """TeX would take one character of \\beta_hv, but whoever writes that means both."""
        if bare := _BARE_SUBSCRIPT.match(self.text, self.place):
            self.place = bare.end()
            return bare[0]
        return re.sub(r"[\W_]", "", self.argument(depth))

    def command(self, name: str, depth: int) -> str:
        if name in _SIMPLE:
            return _SIMPLE[name]
        if name in _FRACTIONS:
            return f" (({self.argument(depth)})/({self.argument(depth)})) "
        if name == "over":
            return "¦"
        if name == "sqrt":
            return self.root(depth)
        if name == "dot":
            return f"\u0307{self.argument(depth)}"
        if name in _UPRIGHT:
            words = self.argument(depth).split()
            return " " + " ".join(_as_name(word) if len(words) < 3 else word for word in words) + " "
        if name in _FONTS:
            return self.argument(depth)
        if name in ("mathcal", "mathscr", "mathfrak"):
            return f" `cal{self.argument(depth)}`"
        if name in _ACCENTS:
            return f" `{self.argument(depth)}{_ACCENTS[name]}`"
        if name == "hspace":
            self.argument(depth)
            return " "
        raise InputError(
            f"{quoted(chr(92) + name)} cannot be read" + (f"; {_REFUSED[name]}" if name in _REFUSED else "")
        )

    def root(self, depth: int) -> str:
        degree = re.compile(r"\[(\d+)\]").match(self.text, self.place)
        if not degree:
            return f" sqrt({self.argument(depth)}) "
        self.place = degree.end()
        return f" (({self.argument(depth)})^(1/{degree[1]})) "


def _check(depth: int) -> None:
    if depth > limits.EXPRESSION_NESTING:
        raise InputError(f"it is nested more than {limits.EXPRESSION_NESTING} deep")


def _as_name(word: str) -> str:
    return f"`{word}`" if re.fullmatch(r"\w{2,}", word) and not _KEYWORD.fullmatch(word) else word


def with_conditions(text: str) -> str:
    """A `cases` block that defines a value piece by piece becomes if(…). One that holds equations stays."""
    for _ in range(limits.EXPRESSION_NESTING):
        text, before = _CASES.sub(_as_condition, text), text
        if text == before:
            break
    return text


def _as_condition(block: re.Match[str]) -> str:
    rows = [row.split("&", 1) for row in block[2].split("\\\\") if row.strip()]
    if not rows or any(len(row) < 2 or "=" in row[0] or row[1].lstrip().startswith("=") for row in rows):
        return f"\\begin{{system}}{block[2]}\\end{{system}}"
    written = "0"
    for value, condition in reversed(rows):
        value = value.strip(" ,\n")
        condition = re.sub(
            r"\\(?:text\w*|mbox|mathrm)\{\s*(?:if|for|when)\s*\}|\b(?:if|for|when)\b|\\q?quad", " ", condition
        )
        condition = re.sub(r"(?<![<>=!])=(?!=)", "==", condition).strip(" ,.;\n")
        is_rest = re.search("otherwise|else", condition)
        written = value if is_rest else f"\\if({condition}, {value}, {written})"
    return " ".join(f"({written})".split()) + "\n" * block[0].count("\n")
