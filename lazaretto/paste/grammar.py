"""One side of an equation, in plain notation, as an expression. The grammar is the allow-list."""

import math
import re
from collections.abc import Iterator, Mapping
from functools import cache, reduce
from typing import Any, NamedTuple

from lark import Lark, Token, Transformer, UnexpectedInput, v_args

from .. import limits
from ..errors import InputError, quoted
from ..model.expression import FUNCTIONS, Expression, Operation, unparse
from .names import WORD, Vocabulary
from .questions import Answer, Question
from .statements import Statement

AT_START = "·0"
"""After a compartment's name: S(0)."""

_GRAMMAR = r"""
?start: test
?test: both | test "or" both -> either
?both: comparison | both "and" comparison -> all_of
comparison: sum (COMPARISON sum)*
?sum: term | sum "+" term -> add | sum "-" term -> subtract
?term: signed | term "*" signed -> multiply | term "/" signed -> divide | term "mod" signed -> remainder
?signed: product | "-" signed -> negative | "+" signed
product: power+
?power: atom | atom "^" exponent -> raised
?exponent: power | "-" exponent -> negative
?atom: NUMBER -> number | NAME -> name | "(" test ")" -> bracketed | CALL test ("," test)* ")" -> call

COMPARISON: "<=" | ">=" | "==" | "!=" | "<" | ">"
NUMBER: /(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?/
NAME: /`[^`]+`/
CALL: /@\w+\(/
%ignore " "
"""
_TOKEN = re.compile(rf"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?|{WORD}|[<>=!]=|\S")
_HINTS = {",": " (write decimals with a point)", "'": "; a prime marks a derivative, so give β' a name such as β_2"}
_RAISED_FUNCTION = re.compile(r"\b(sin|cos|tanh)\s*\^\s*(\d|\(\d\))\s*(\((?:[^()]|\((?:[^()]|\([^()]*\))*\))*\))")
_BRACKETS = str.maketrans("[]{}", "()()")
_ARGUMENTS = re.compile(rf"\s*\(\s*({WORD}(?:\s*,\s*{WORD})*)\s*\)")
_DELAY = re.compile(r"\s*\(\s*t\s*[-+]")
_OF_TIME = re.compile(r"\s*\(\s*t\s*\)")
_OF_ZERO = re.compile(r"\s*\(\s*(?:0|t_?‹?0›?\s*)\s*\)")


class _Product(NamedTuple):
    """Factors side by side, which after a / can be read in two ways."""

    tree: Expression
    factors: int


class _Bare(float):
    """A number as it was written, outside any bracket."""


class _Ambiguous(Exception):
    pass


def _tree(node: Any) -> Expression:
    node = node.tree if isinstance(node, _Product) else node
    return float(node) if isinstance(node, float) else node


def _operation(op: str) -> Any:
    return lambda _, *args: Operation(op, tuple(map(_tree, args)))


@v_args(inline=True)
class _Builder(Transformer):
    either = _operation("or")
    all_of = _operation("and")
    add = _operation("+")
    subtract = _operation("-")
    multiply = _operation("*")
    remainder = _operation("mod")
    negative = _operation("neg")
    raised = _operation("^")

    def number(self, token: Token) -> float:
        if math.isinf(float(token)):
            raise InputError(f"the number {quoted(token)} is too large")
        return _Bare(token)

    def name(self, token: Token) -> str:
        return str(token[1:-1])

    def bracketed(self, inner: Any) -> Expression:
        return _tree(inner)

    def call(self, token: Token, *args: Any) -> Expression:
        return Operation(token[1:-1], tuple(map(_tree, args)))

    def comparison(self, *parts: Any) -> Expression:
        sides = list(map(_tree, parts[::2]))
        tests: list[Expression] = [Operation(str(op), (sides[i], sides[i + 1])) for i, op in enumerate(parts[1::2])]
        return reduce(lambda left, right: Operation("and", (left, right)), tests) if tests else sides[0]

    def product(self, *factors: Any) -> _Product:
        if bare := [factor for factor in factors[1:] if isinstance(factor, _Bare)]:
            raise _Ambiguous(
                f"is the {bare[0]:g} a subscript, a power or a factor? Copying can flatten those.",
                f"Write _{bare[0]:g}, ^{bare[0]:g} or * {bare[0]:g}",
            )
        return _Product(reduce(lambda left, right: Operation("*", (left, right)), map(_tree, factors)), len(factors))

    def divide(self, above: Any, below: Any) -> Expression:
        if isinstance(below, _Product) and below.factors > 1 and height_of(below.tree) < limits.EXPRESSION_HEIGHT:
            raise _Ambiguous(
                f"is all of {quoted(unparse(below.tree))} under the /, or only its first factor?",
                "Put brackets around the divisor, and a * after it if more follows",
            )
        return Operation("/", (_tree(above), _tree(below)))


@cache
def _parser() -> Lark:
    return Lark(_GRAMMAR, parser="lalr", transformer=_Builder())


def height_of(tree: Expression) -> int:
    height = 0
    level = [tree]
    while level := [argument for node in level if isinstance(node, Operation) for argument in node.args]:
        height += 1
    return height


def expression_of(
    text: str, statement: Statement, vocabulary: Vocabulary, functions: Mapping[str, list[str]]
) -> Expression:
    """`functions` has the arguments of those that the text defines. A call of one is an operation of its name."""
    text = _RAISED_FUNCTION.sub(r"\1\3^\2 ", text.translate(_BRACKETS))
    tokens = list(_tokens(text, statement, vocabulary, functions))
    try:
        tree = _tree(_parser().parse(" ".join(tokens)))
    except UnexpectedInput as error:
        found = str(getattr(error, "token", "") or getattr(error, "char", "")).strip("`@")
        if not found:
            raise InputError('a ")" is missing' if text.count("(") > text.count(")") else "it ends too early") from None
        raise InputError(f"{quoted(found)} cannot stand here{_HINTS.get(found, '')}") from None
    except _Ambiguous as doubt:
        raise Question(statement.line, *doubt.args) from None
    if height_of(tree) > limits.EXPRESSION_HEIGHT:
        raise InputError(f"it chains more than {limits.EXPRESSION_HEIGHT} operations; use definitions")
    return tree


def _tokens(
    text: str, statement: Statement, vocabulary: Vocabulary, functions: Mapping[str, list[str]]
) -> Iterator[str]:
    place = 0
    bars = 0
    while found := _TOKEN.search(text, place):
        token = found[0]
        place = found.end()
        rest = text[place : place + 200]
        if token == "|":
            bars += 1
            yield "@abs(" if bars % 2 else ")"
        elif not re.fullmatch(WORD, token):
            yield "?" if token in "`@" else token
        elif token in (*FUNCTIONS, "ln") and token not in vocabulary.declared and (bracket := re.match(r"\s*\(", rest)):
            place += bracket.end()
            yield f"@{token}("
        elif token in ("and", "or", "mod") and token not in vocabulary.declared:
            yield token
        elif token in (*FUNCTIONS, "ln") and token not in vocabulary.declared:
            raise InputError(f"write the argument of {token} in brackets")
        else:
            is_starred = text[: found.start()].rstrip().endswith("*") or rest.lstrip().startswith("*")
            *factors, last = vocabulary.names_in(token, statement, is_starred)
            yield from (f"`{name}`" for name in factors)
            written, used = _with_brackets(last, token, rest, statement, vocabulary, functions)
            place += used
            yield written


def _with_brackets(
    name: str, word: str, rest: str, statement: Statement, vocabulary: Vocabulary, functions: Mapping[str, list[str]]
) -> tuple[str, int]:
    """A name with what follows it in brackets, which may be a factor or an argument; and how much of `rest` that took."""
    is_compartment = name in vocabulary.compartments
    if name in functions and (bracket := re.match(r"\s*\(", rest)):
        return f"@{name}(", bracket.end()
    if of_time := _OF_TIME.match(rest):
        if name not in vocabulary.declared:
            vocabulary.remarks[name] = f"{word}(t) is not defined, so it is held constant."
        return f"`{name}`", of_time.end()
    if is_compartment and (of_zero := _OF_ZERO.match(rest)):
        return f"`{name}{AT_START}`", of_zero.end()
    if is_compartment and _DELAY.match(rest):
        raise InputError(f"{name}(t − …) is a delay, and only ordinary differential equations can be read")
    arguments = _ARGUMENTS.match(rest)
    if arguments and not is_compartment and name not in vocabulary.declared:
        raise _function_or_product(statement.line, word, arguments[1])
    return f"`{name}`", 0


def _function_or_product(line: int, word: str, arguments: str) -> Question:
    call = f"{word}({arguments})"
    answers = [Answer(f"{call} is a function; I will write it", line=f"{call} = ?")]
    if "," not in arguments:
        answers.append(Answer(f"{word} × {arguments}", line=f"{word} = ?"))
    question = f"is {call} a function whose formula is missing, or {word} times {arguments}?"
    return Question(line, question, f'Add a line "{call} = …", or give {word} a value', answers)
