"""A rate as a sum of signed terms, and a way to recognise one term however it is written."""

import zlib
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from .expression import COMPARISONS, FUNCTIONS, NUMPY, Expression, Operation

_OPAQUE = (*FUNCTIONS, *COMPARISONS, "and", "or")
_MOST_TERMS = 300
_TALLEST_INLINED = 30  # definitions that build on each other must not make a tree too tall to walk


@dataclass(frozen=True)
class Term:
    sign: int
    tree: Expression
    height: int = 0

    def flipped(self) -> "Term":
        return Term(-self.sign, self.tree, self.height)


def sum_of(terms: Sequence[Term]) -> Expression:
    """As a balanced tree, which stays low however many terms there are."""
    if len(terms) == 1:
        return terms[0].tree if terms[0].sign > 0 else Operation("neg", (terms[0].tree,))
    middle = len(terms) // 2
    return Operation("+", (sum_of(terms[:middle]), sum_of(terms[middle:])))


class Expander:
    """Multiplies out brackets, except for those that stand for what is left of a whole: (1 - p) or (N - I - R)."""

    def __init__(self, compartments: Collection[str], definitions: Mapping[str, Expression]) -> None:
        self._compartments = compartments
        self._inlined: dict[str, list[Term]] = {}
        for name, tree in definitions.items():
            terms = self.terms(tree)
            is_plain = len(terms) == 1 and terms[0].sign > 0
            if not is_plain and max(term.height for term in terms) <= _TALLEST_INLINED:
                self._inlined[name] = terms

    def terms(self, tree: Expression) -> list[Term]:
        if isinstance(tree, str):
            return self._inlined.get(tree) or [Term(1, tree)]
        if not isinstance(tree, Operation):
            return [Term(1, tree) if tree >= 0 else Term(-1, -tree)]
        terms = self._expanded(tree)
        return terms if 0 < len(terms) <= _MOST_TERMS else [Term(1, tree, _height(tree))]

    def _expanded(self, tree: Operation) -> list[Term]:
        first = tree.args[0]
        last = tree.args[-1]
        match tree.op:
            case "+":
                return self.terms(first) + self.terms(last)
            case "-":
                return self.terms(first) + [term.flipped() for term in self.terms(last)]
            case "neg":
                return [term.flipped() for term in self.terms(first)]
            case "*":
                return _combined("*", self._factor(first), self._factor(last))
            case "/":
                return _combined("/", self._factor(first), [Term(1, last, _height(last))])
        return []

    def _factor(self, tree: Expression) -> list[Term]:
        terms = self.terms(tree)
        added = [term.tree for term in terms if term.sign > 0]
        taken = [term.tree for term in terms if term.sign < 0]
        if len(added) == 1 and taken:
            share_left = isinstance(added[0], float)
            people_left = added[0] not in self._compartments and all(it in self._compartments for it in taken)
            if share_left or (people_left and isinstance(added[0], str)):
                return [Term(1, tree, _height(tree))]
        return terms


def _height(tree: Expression) -> int:
    return 1 + max(map(_height, tree.args)) if isinstance(tree, Operation) else 0


def _applied(op: str, left: Expression, right: Expression) -> Expression:
    if right == 1.0:
        return left
    return right if left == 1.0 and op == "*" else Operation(op, (left, right))


def _combined(op: str, lefts: list[Term], rights: list[Term]) -> list[Term]:
    if len(lefts) * len(rights) > _MOST_TERMS:
        return []
    return [
        Term(left.sign * right.sign, _applied(op, left.tree, right.tree), 1 + max(left.height, right.height))
        for left in lefts
        for right in rights
    ]


class Fingerprints:
    """An expression's values at three arbitrary points. They are equal for `b*S*I/N` and `I/N*S*b`, and they add up."""

    def __init__(self, definitions: Mapping[str, Expression]) -> None:
        self._known: dict[str, np.ndarray] = {}
        for name, tree in definitions.items():
            self._known[name] = self.of(tree)

    def of(self, tree: Expression) -> np.ndarray:
        with np.errstate(all="ignore"):
            return self._value(tree) * np.ones(3)

    def _value(self, tree: Expression) -> np.ndarray | float:
        if isinstance(tree, str):
            if tree not in self._known:
                self._known[tree] = np.random.default_rng(zlib.crc32(tree.encode())).uniform(0.2, 0.8, 3)
            return self._known[tree]
        if not isinstance(tree, Operation):
            return tree
        first, *rest = map(self._value, tree.args)
        if tree.op == "^":
            return np.abs(first) ** rest[0]
        if tree.op in _OPAQUE:
            # A stand-in that is defined everywhere and never flat: max(0, t - 200) would be 0 at every point.
            return 1.5 + np.sin(_OPAQUE.index(tree.op) + 3 * first + sum((7 + 4 * n) * it for n, it in enumerate(rest)))
        return NUMPY[tree.op](first, *rest)
