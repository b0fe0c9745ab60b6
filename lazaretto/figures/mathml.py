"""Expressions typeset as MathML, which browsers draw without a library."""

from collections.abc import Callable

from markupsafe import Markup

from ..model.expression import FUNCTIONS, Expression, Operation, needs_brackets
from ..model.model import Model
from ..model.symbols import split_symbol
from ..text import exact
from .markup import h, join


def symbol(model: Model, name: str) -> Markup:
    base, subscript = split_symbol(model.quantity(name).symbol or name)
    return h("msub", h("mi", base), h("mtext", subscript)) if subscript else h("mi", base)


def bracketed(*inner: object, brackets: str = "()") -> Markup:
    return h("mrow", h("mo", brackets[0]), inner, h("mo", brackets[1]))


def typeset(model: Model, tree: Expression, shown: Callable[[float], str] = exact) -> Markup:
    if not isinstance(tree, Operation):
        return symbol(model, tree) if isinstance(tree, str) else h("mn", shown(tree).replace("-", "−"))
    bare = [typeset(model, arg, shown) for arg in tree.args]
    if tree.op == "sqrt":
        return h("msqrt", bare)
    parts = [bracketed(part) if _bracket(tree, i) else part for i, part in enumerate(bare)]
    if tree.op in FUNCTIONS:
        return h("mrow", h("mi", tree.op), bracketed(h("mo", ",").join(bare)))
    match tree.op:
        case "/":
            return h("mfrac", bare)
        case "^":
            return h("msup", parts[0], bare[1])
        case "neg":
            return h("mrow", h("mo", "−"), parts)
        case "*":
            sign = h("mo", "·") if _starts_with_number(tree.args[1]) else h("mspace", width="0.17em")
            return h("mrow", parts[0], sign, parts[1])
    return h("mrow", parts[0], h("mo", "+" if tree.op == "+" else "−"), parts[1])


def _bracket(parent: Operation, position: int) -> bool:
    child = parent.args[position]
    if isinstance(child, Operation) and parent.op == "*" and child.op in "*/":
        return False
    return needs_brackets(parent, position)


def _starts_with_number(tree: Expression) -> bool:
    return (
        _starts_with_number(tree.args[0])
        if isinstance(tree, Operation) and tree.op in "*^"
        else isinstance(tree, float)
    )


def line(*pieces: object) -> Markup:
    """Each piece is its own formula, so that a long line wraps between them."""
    return h("div.formula", (h("math", piece, displaystyle="true") for piece in pieces))


def equations(model: Model) -> Markup:
    lines = [
        line(join(symbol(model, name), h("mo", "=")), typeset(model, tree)) for name, tree in model.definitions.items()
    ]
    for name in model.compartments:
        terms: list[Markup] = []
        for sign, end in (("+", "target"), ("−", "source")):
            for flow in (flow for flow in model.flows if getattr(flow, end) == name):
                rate = typeset(model, flow.rate)
                if isinstance(flow.rate, Operation) and flow.rate.op in ("+", "-", "neg"):
                    rate = bracketed(rate)
                terms.append(join(h("mo", sign, form="infix") if terms or sign == "−" else None, rate))
        change = h("mfrac", h("mrow", h("mi", "d"), symbol(model, name)), h("mrow", h("mi", "d"), h("mi", "t")))
        lines.append(line(join(change, h("mo", "=", form="infix")), *(terms or [h("mn", "0")])))
    return join(lines)
