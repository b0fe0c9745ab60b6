"""Expressions and a model's equations as TeX."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from ..model.expression import COMPARISONS, FUNCTIONS, Expression, Operation, needs_brackets
from ..model.model import Model
from ..model.symbols import split_symbol
from ..text import exact

# A user's symbol may hold any character. Those that TeX would act on give way to their full-width twins.
_INERT = str.maketrans("\\{}$%#&^~`<>", "＼｛｝＄％＃＆＾～｀＜＞")
_FENCES = {"abs": ("|", "|"), "floor": (r"\lfloor", r"\rfloor")}
_SIGNS = {"<=": r"\le", ">=": r"\ge", "==": "=", "!=": r"\ne", "and": r"\land", "or": r"\lor", "<": r"\lt", ">": r"\gt"}


def _text(text: str) -> str:
    return r"\text{" + " ".join(text.translate(_INERT).split()) + "}"


def symbol(model: Model, name: str) -> str:
    base, subscript = split_symbol(model.quantity(name).symbol or name)
    written = base if len(base) == 1 and base.isalpha() else _text(base)
    return f"{written}_{{{_text(subscript)}}}" if subscript else written


def figure(value: float, digits: int | None = None) -> str:
    """To so many significant digits, or else exactly."""
    mantissa, _, exponent = exact(value if digits is None else float(f"{value:.{digits}g}")).partition("e")
    return rf"{mantissa}\times 10^{{{exponent}}}" if exponent else mantissa


def bracketed(inner: str) -> str:
    return rf"\left({inner}\right)"


@dataclass(frozen=True)
class Typesetter:
    symbol: Callable[[str], str]
    has_own_pi: bool = False
    """Then the constant is written as a number."""
    digits: int | None = None

    def typeset(self, tree: Expression) -> str:
        if isinstance(tree, str):
            return self.symbol(tree)
        if not isinstance(tree, Operation):
            return r"\pi" if tree == math.pi and not self.has_own_pi else figure(tree, self.digits)
        if tree.op == "if":
            return self._cases(tree)
        bare = [self.typeset(argument) for argument in tree.args]
        if tree.op == "sqrt":
            return rf"\sqrt{{{bare[0]}}}"
        if tree.op in _FENCES:
            return rf"\left{_FENCES[tree.op][0]} {bare[0]} \right{_FENCES[tree.op][1]}"
        if tree.op in FUNCTIONS:
            name = rf"\operatorname{{{tree.op}}}" if tree.op in ("mod", "not") else "\\" + tree.op.replace("log", "ln")
            return name + bracketed(", ".join(bare))
        parts = [bracketed(part) if _needs_brackets(tree, position) else part for position, part in enumerate(bare)]
        match tree.op:
            case "/":
                return rf"\frac{{{bare[0]}}}{{{bare[1]}}}"
            case "^":
                return f"{{{parts[0]}}}^{{{bare[1]}}}"
            case "neg":
                return f"-{parts[0]}"
            case "*":
                sign = r"\cdot" if _starts_with_number(tree.args[1]) else r"\,"
                return f"{parts[0]} {sign} {parts[1]}"
        return f"{parts[0]} {_SIGNS.get(tree.op, tree.op)} {parts[1]}"

    def _cases(self, tree: Expression) -> str:
        rows = []
        while isinstance(tree, Operation) and tree.op == "if":
            condition, value, tree = tree.args
            rows.append(rf"{self.typeset(value)} & \text{{if }} {self.typeset(condition)} \\")
        return rf"\begin{{cases}} {' '.join(rows)} {self.typeset(tree)} & \text{{otherwise}} \end{{cases}}"

    def equations(self, model: Model) -> list[list[str]]:
        """The definitions, then an equation for each compartment, each in pieces between which a line may break."""
        lines = [[f"{self.symbol(name)} =", self.typeset(tree)] for name, tree in model.definitions.items()]
        for name in model.compartments:
            gains = [("+", flow.rate) for flow in model.flows if flow.target == name]
            losses = [("-", flow.rate) for flow in model.flows if flow.source == name]
            terms: list[str] = []
            for sign, rate in gains + losses:
                written = self.typeset(rate)
                if isinstance(rate, Operation) and rate.op in ("+", "-", "neg", "if", "and", "or", *COMPARISONS):
                    written = bracketed(written)
                terms.append(f"{{}}{sign} {written}" if terms else f"{sign.strip('+')}{written}")
            lines.append([rf"\frac{{d{self.symbol(name)}}}{{dt}} =", *(terms or ["0"])])
        return lines


def _for_the_page(model: Model, digits: int | None = None) -> Typesetter:
    return Typesetter(partial(symbol, model), any(model.symbol(name) == "π" for name in model.parameters), digits)


def typeset(model: Model, tree: Expression, digits: int | None = None) -> str:
    return _for_the_page(model, digits).typeset(tree)


def _needs_brackets(parent: Operation, position: int) -> bool:
    child = parent.args[position]
    if isinstance(child, Operation) and child.op == "if":
        return True
    if isinstance(child, float) and parent.op == "^" and position == 0:
        return "e" in exact(child) or child < 0  # 2×10⁻⁵ is a product once it is written
    if isinstance(child, Operation) and parent.op == "*" and child.op in "*/":
        return False
    return needs_brackets(parent, position)


def _starts_with_number(tree: Expression) -> bool:
    if isinstance(tree, Operation) and tree.op in "*^":
        return _starts_with_number(tree.args[0])
    return isinstance(tree, float)


def equations(model: Model) -> list[list[str]]:
    return _for_the_page(model).equations(model)
