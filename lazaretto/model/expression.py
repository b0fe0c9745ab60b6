"""Arithmetic expressions, parsed against an allow-list into a small tree. No text is ever executed."""

import math
import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import lru_cache, reduce
from typing import Any

import numpy as np

from .. import limits
from ..errors import InputError, quoted, unknown
from ..text import exact, typed_number


@dataclass(frozen=True)
class Operation:
    op: str
    args: tuple["Expression", ...]


Expression = float | str | Operation
"""A number, a name, or an operation on expressions."""

TIME = "t"
PI_NAMES = ("pi", "π")
"""They stand for the constant wherever the model has no such name of its own."""
FUNCTIONS = ("exp", "log", "sqrt", "sin", "cos", "min", "max", "abs", "tanh", "floor", "mod", "if", "not")
COMPARISONS = ("<", "<=", ">", ">=", "==", "!=")
"""Each gives 1 or 0, as "and", "or" and "not" do. Any value but 0 counts as true."""


def _as_number(test: Callable[..., Any]) -> Callable[..., Any]:
    return lambda *values: 1.0 * test(*map(np.real, values))


def _absolute(value: Any) -> Any:
    return np.where(np.real(value) < 0, -value, value)[()]


def _chosen(test: Any, then: Any, otherwise: Any) -> Any:
    return np.where(np.real(test) != 0, then, otherwise)[()]


def _remainder(value: Any, divisor: Any) -> Any:
    return value - divisor * np.floor(np.real(np.divide(value, divisor)))


# They take complex values too, which is how elasticities are found.
NUMPY: dict[str, Callable[..., Any]] = {
    "+": np.add, "-": np.subtract, "*": np.multiply, "/": np.divide, "^": np.power, "neg": np.negative,
    "exp": np.exp, "log": np.log, "sqrt": np.sqrt, "sin": np.sin, "cos": np.cos, "min": np.minimum, "max": np.maximum,
    "abs": _absolute, "tanh": np.tanh, "floor": _as_number(np.floor), "mod": _remainder,
    "if": _chosen,
    "<": _as_number(np.less), "<=": _as_number(np.less_equal), "==": _as_number(np.equal),
    ">": _as_number(np.greater), ">=": _as_number(np.greater_equal), "!=": _as_number(np.not_equal),
    "and": _as_number(np.logical_and), "or": _as_number(np.logical_or), "not": _as_number(np.logical_not),
}  # fmt: skip
PRECEDENCE = {"or": 1, "and": 2, **dict.fromkeys(COMPARISONS, 3), "+": 4, "-": 4, "*": 5, "/": 5, "neg": 6, "^": 7}
_ARGUMENTS = {"mod": (2, "two values"), "if": (3, "a condition and two values")}
NAME = r"[^\W\d]\w*"

_PASTED = str.maketrans({"−": "-", "–": "-", "×": "*", "·": "*", "⋅": "*", "∙": "*", "∗": "*", "÷": "/", "⁄": "/"})
_PASTED |= str.maketrans({"≤": "<=", "≥": ">=", "≠": "!=", "∧": " and ", "∨": " or "})
_FROM_SUPERSCRIPT = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻", "0123456789-")
_TOKEN = re.compile(rf"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?|{NAME}|[<>=!]=|\S")


@lru_cache(maxsize=2048)
def parse(text: str) -> Expression:
    if len(text) > limits.EXPRESSION_CHARACTERS:
        raise InputError(f"the expression is longer than {limits.EXPRESSION_CHARACTERS:,} characters")
    plain = text.translate(_PASTED).replace("**", "^").replace("&&", " and ").replace("||", " or ")
    plain = re.sub("⁻?[⁰¹²³⁴⁵⁶⁷⁸⁹]+", lambda power: f"^({power[0].translate(_FROM_SUPERSCRIPT)})", plain)
    return _Parser(_TOKEN.findall(plain)).whole()


class _Parser:
    """Precedence climbing. Each method returns a tree with its height."""

    def __init__(self, tokens: list[str]) -> None:
        self.tokens = ["", *reversed(tokens)]

    def whole(self) -> Expression:
        if len(self.tokens) == 1:
            raise InputError("the expression is empty")
        tree, _ = self.expression(0, 0)
        self.expect("")
        return tree

    def expect(self, wanted: str) -> None:
        found = self.tokens.pop()
        if found == wanted:
            return
        if not found:
            raise InputError('a ")" is missing')
        if found[0].isalnum() or found == "(":
            raise InputError(f'an operator is missing before {quoted(found)} (write "*" to multiply)')
        hint = {",": " (write decimals with a point)", "=": ' (write "==" to compare)'}.get(found, "")
        raise InputError(f"{quoted(found)} is not allowed here{hint}")

    def expression(self, floor: int, nesting: int) -> tuple[Expression, int]:
        if nesting > limits.EXPRESSION_NESTING:
            raise InputError(f"the expression is nested more than {limits.EXPRESSION_NESTING} deep")
        left = self.operand(nesting + 1)
        compared = None
        while (op := self.tokens[-1]) != "neg" and PRECEDENCE.get(op, 0) > floor:
            self.tokens.pop()
            right = self.expression(PRECEDENCE[op] - (op == "^"), nesting + 1)
            if op in COMPARISONS and compared:  # a < t < b
                left = _joined("and", left, _joined(op, compared, right))
            else:
                left = _joined(op, left, right)
            compared = right if op in COMPARISONS else None
        return left

    def operand(self, nesting: int) -> tuple[Expression, int]:
        token = self.tokens.pop()
        if not token:
            raise InputError("the expression ends too early")
        if token in "+-":
            inner = self.expression(PRECEDENCE["neg"], nesting)
            return inner if token == "+" else _joined("neg", inner)
        if token == "(":
            inner = self.expression(0, nesting)
            self.expect(")")
            return inner
        if re.match(r"\.?[0-9]", token):
            if math.isinf(float(token)):
                raise InputError(f"the number {quoted(token)} is too large")
            return float(token), 0
        if not re.fullmatch(NAME, token):
            raise InputError(f"{quoted(token)} is not allowed here")
        return self.call(token, nesting) if self.tokens[-1] == "(" else (token, 0)

    def call(self, function: str, nesting: int) -> tuple[Expression, int]:
        function = "log" if function == "ln" else function
        if function not in FUNCTIONS:
            raise InputError(f'{unknown("function", function, FUNCTIONS)}; to multiply, write "*" before "("')
        args: list[tuple[Expression, int]] = []
        while self.tokens[-1] == ("," if args else "("):
            self.tokens.pop()
            args.append(self.expression(0, nesting))
        self.expect(")")
        if function in ("min", "max"):
            if len(args) < 2:
                raise InputError(f"{function} needs at least two values")
            return reduce(lambda left, right: _joined(function, left, right), args)
        count, wanted = _ARGUMENTS.get(function, (1, "one value"))
        if len(args) != count:
            raise InputError(f"{function} takes {wanted}")
        return _joined(function, *args)


def _joined(op: str, *parts: tuple[Expression, int]) -> tuple[Expression, int]:
    height = 1 + max(height for _, height in parts)
    if height > limits.EXPRESSION_HEIGHT:
        raise InputError(f"the expression chains more than {limits.EXPRESSION_HEIGHT} operations; use definitions")
    tree = Operation(op, tuple(part for part, _ in parts))
    if next(names(tree), None) is None and not math.isfinite(evaluate(tree, {})):
        raise InputError(f"{quoted(unparse(tree))} is too large or is not a number")
    return tree, height


def names(tree: Expression) -> Iterator[str]:
    pending = [tree]
    while pending:
        node = pending.pop()
        if isinstance(node, Operation):
            pending += node.args
        elif isinstance(node, str):
            yield node


def substitute(tree: Expression, replacements: Mapping[str, Expression]) -> Expression:
    if isinstance(tree, Operation):
        return Operation(tree.op, tuple([substitute(arg, replacements) for arg in tree.args]))
    return replacements.get(tree, tree) if isinstance(tree, str) else tree


def evaluate(tree: Expression, values: Mapping[str, Any]) -> Any:
    """The value for numbers or arrays; NaN or infinity where the arithmetic fails."""

    def value(node: Expression) -> Any:
        if isinstance(node, Operation):
            return NUMPY[node.op](*[value(arg) for arg in node.args])
        return values[node] if isinstance(node, str) else node

    with np.errstate(all="ignore"):
        return value(tree)


def constant(text: str) -> float:
    """A typed number, or arithmetic on numbers alone, such as 1/10."""
    if not re.search(r"[\d)]\s*[-+*/^]|\(", text.translate(_PASTED)):
        return typed_number(text)
    tree = substitute(parse(text), dict.fromkeys(PI_NAMES, math.pi))
    if (name := next(names(tree), None)) is not None:
        raise InputError(f"{quoted(text)} is not a number, because it uses {quoted(name)}; a formula is a definition")
    return float(evaluate(tree, {}))


def constant_if_text(value: object) -> object:
    """For a field of a record: text is read as a constant, and anything else is left to the field's own check."""
    return constant(value) if isinstance(value, str) else value


def needs_brackets(parent: Operation, position: int) -> bool:
    child = parent.args[position]
    if isinstance(child, float):
        return child < 0
    if isinstance(child, str) or child.op not in PRECEDENCE or parent.op not in PRECEDENCE:
        return False
    if PRECEDENCE[child.op] == PRECEDENCE[parent.op]:
        return position == 1 or parent.op in ("^", "neg", *COMPARISONS)
    return PRECEDENCE[child.op] < PRECEDENCE[parent.op] or (child.op == "neg" and position == 1)


def unparse(tree: Expression) -> str:
    """Text that parses back to the same tree."""
    if not isinstance(tree, Operation):
        return tree if isinstance(tree, str) else exact(tree)
    parts = [f"({unparse(arg)})" if needs_brackets(tree, i) else unparse(arg) for i, arg in enumerate(tree.args)]
    if tree.op in FUNCTIONS:
        return f"{tree.op}({', '.join(parts)})"
    return "-" + parts[0] if tree.op == "neg" else ("^" if tree.op == "^" else f" {tree.op} ").join(parts)
