"""Terms that nearly cancel. Papers have such slips, and the equations still run as they are written."""

from collections import Counter
from itertools import combinations
from typing import NamedTuple

from ..model.expression import Expression, Operation, names, substitute, unparse
from ..model.model import Model
from ..model.terms import Expander

_MOST_TERMS = 200
_MOST_SLIPS = 8


class _Loose(NamedTuple):
    """A term that no other cancels."""

    compartment: str
    sign: int
    tree: Expression
    factors: Counter[str]


def _factors(tree: Expression, below: bool = False) -> list[str]:
    if isinstance(tree, Operation) and tree.op in ("*", "/"):
        return _factors(tree.args[0], below) + _factors(tree.args[1], below != (tree.op == "/"))
    return ["/" * below + unparse(tree)]


def _loose_terms(model: Model) -> list[_Loose]:
    expander = Expander(model.compartments, {})
    found = []
    for flow in model.flows:
        if not (flow.source and flow.target):
            for term in expander.terms(flow.rate):
                sign = term.sign * (1 if flow.target else -1)
                found.append(_Loose(flow.source or flow.target or "", sign, term.tree, Counter(_factors(term.tree))))
    # A constant inflow is like no other term.
    varying = {*model.compartments, *model.definitions}
    return [term for term in found if varying.intersection(names(term.tree))][:_MOST_TERMS]


def _parameters(model: Model, term: _Loose) -> set[str]:
    return set(term.factors) - set(model.compartments)


def near_misses(model: Model) -> list[str]:
    symbols = {name: model.symbol(name) for name in (*model.parameters, *model.compartments, *model.definitions)}

    def shown(term: _Loose) -> str:
        text = unparse(substitute(term.tree, symbols)).replace(" * ", " ").replace(" / ", "/")
        return f"{'+' if term.sign > 0 else '−'}{text} in the equation of {model.symbol(term.compartment)}"

    terms = _loose_terms(model)
    # Deaths from crowding, d (S + I) S, have the same term in two equations, and its square in each.
    crowding = [_parameters(model, term) for term in terms if term.factors[term.compartment] > 1]
    found = []
    for one, other in combinations((term for term in terms if _parameters(model, term) not in crowding), 2):
        if one.compartment != other.compartment and (doubt := _doubt(model, one, other)):
            found.append(f"{shown(one)} and {shown(other)} {doubt}")
    return found[:_MOST_SLIPS]


def _doubt(model: Model, one: _Loose, other: _Loose) -> str:
    only_here = list((one.factors - other.factors).elements())
    only_there = list((other.factors - one.factors).elements())
    shared = list((one.factors & other.factors).elements())
    if not only_here and not only_there:
        return "would cancel if one had the other sign. Is a sign flipped?" if one.sign == other.sign else ""
    if one.sign == other.sign:
        return ""
    differing = only_here + only_there
    if len(differing) == 1 and (len(shared) > 1 or differing[0] not in model.compartments):
        factor = differing[0]
        written = (
            f"the division by {model.symbol(factor[1:])}" if factor[0] == "/" else f"the factor {model.symbol(factor)}"
        )
        return f"would cancel but for {written}. Is it missing from one?"
    is_swap = len(only_here) == len(only_there) == 1
    compartments = [factor in model.compartments for factor in differing]
    # Every compartment has its μ·X, and every rate is some parameter times a compartment.
    if is_swap and (all(compartments) or (not any(compartments) and len(shared) > 1)):
        first, second = (model.symbol(factor.lstrip("/")) for factor in differing)
        return f"would cancel but for {first} against {second}. Is one a misprint?"
    return ""
