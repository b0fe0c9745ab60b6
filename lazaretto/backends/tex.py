"""Expressions and a model's equations as TeX."""

from ..model.expression import FUNCTIONS, Expression, Operation, needs_brackets
from ..model.model import Model
from ..model.symbols import split_symbol
from ..text import exact

# A user's symbol may hold any character. Those that TeX would act on give way to their full-width twins.
_INERT = str.maketrans("\\{}$%#&^~`<>", "＼｛｝＄％＃＆＾～｀＜＞")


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


def typeset(model: Model, tree: Expression, digits: int | None = None) -> str:
    if isinstance(tree, str):
        return symbol(model, tree)
    if not isinstance(tree, Operation):
        return figure(tree, digits)
    bare = [typeset(model, argument, digits) for argument in tree.args]
    if tree.op == "sqrt":
        return rf"\sqrt{{{bare[0]}}}"
    if tree.op in FUNCTIONS:
        return "\\" + tree.op + bracketed(", ".join(bare))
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
    return f"{parts[0]} {tree.op} {parts[1]}"


def _needs_brackets(parent: Operation, position: int) -> bool:
    child = parent.args[position]
    if isinstance(child, Operation) and parent.op == "*" and child.op in "*/":
        return False
    return needs_brackets(parent, position)


def _starts_with_number(tree: Expression) -> bool:
    if isinstance(tree, Operation) and tree.op in "*^":
        return _starts_with_number(tree.args[0])
    return isinstance(tree, float)


def equations(model: Model) -> list[list[str]]:
    """The definitions, then an equation for each compartment. Each comes in pieces, between which a line may break."""
    lines = [[f"{symbol(model, name)} =", typeset(model, tree)] for name, tree in model.definitions.items()]
    for name in model.compartments:
        gains = [("+", flow.rate) for flow in model.flows if flow.target == name]
        losses = [("-", flow.rate) for flow in model.flows if flow.source == name]
        terms: list[str] = []
        for sign, rate in gains + losses:
            written = typeset(model, rate)
            if isinstance(rate, Operation) and rate.op in ("+", "-", "neg"):
                written = bracketed(written)
            terms.append(f"{{}}{sign} {written}" if terms else f"{sign.strip('+')}{written}")
        lines.append([rf"\frac{{d{symbol(model, name)}}}{{dt}} =", *(terms or ["0"])])
    return lines
