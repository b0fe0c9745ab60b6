"""Expressions as a shared graph of operations, with exact derivatives.

Each distinct operation exists once, so definitions that build on each other cannot blow up, and the derivative
of a node is a few more nodes. Nodes are numbered in the order in which they can be evaluated.
"""

import math
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from .. import limits
from ..errors import InputError
from ..model.expression import NUMPY, Expression, Operation

LEAVES = ("number", "state", "parameter", "time")
TIME_INPUT = -1


class Graph:
    def __init__(self) -> None:
        self.nodes: list[tuple] = []
        """(leaf kind, number or index), or (operation, argument nodes...)."""
        self._known: dict[tuple, int] = {}
        self._gradients: list[dict[int, int]] = []
        self.zero, self.one = self.number(0.0), self.number(1.0)

    def node(self, *key: object) -> int:
        if key not in self._known:
            if len(self.nodes) >= limits.OPERATIONS:
                raise InputError(f"the model and its derivatives need more than {limits.OPERATIONS:,} operations")
            self._known[key] = len(self.nodes)
            self.nodes.append(key)
        return self._known[key]

    def number(self, value: float) -> int:
        return self.node("number", float(value))

    def arguments(self, node: int) -> tuple[int, ...]:
        key = self.nodes[node]
        return () if key[0] in LEAVES else key[1:]

    def ancestors(self, node: int) -> list[int]:
        """The nodes that one is made of, itself included, in the order of evaluation."""
        found = {node}
        pending = [node]
        while pending:
            new = set(self.arguments(pending.pop())) - found
            found |= new
            pending += new
        return sorted(found)

    def values(self, nodes: list[int], p: Mapping[int, float], t: np.ndarray) -> dict[int, np.ndarray]:
        """The values of nodes that depend on no compartment. Each one's arguments must come before it."""
        found: dict[int, Any] = {}
        for node in nodes:
            op, index = self.nodes[node][:2]
            if op == "time":
                found[node] = t
            elif op in LEAVES:
                found[node] = p[index] if op == "parameter" else index
            else:
                found[node] = NUMPY[op](*[found[argument] for argument in self.arguments(node)])
        return found

    def add(self, tree: Expression, scope: Mapping[str, int]) -> int:
        if isinstance(tree, Operation):
            return self.apply(tree.op, *[self.add(arg, scope) for arg in tree.args])
        return scope[tree] if isinstance(tree, str) else self.number(tree)

    def apply(self, op: str, *args: int) -> int:
        first, last = args[0], args[-1]
        if op in NUMPY and all(self.nodes[arg][0] == "number" for arg in args):
            with np.errstate(all="ignore"):
                value = float(NUMPY[op](*[self.nodes[arg][1] for arg in args]))
            if not math.isfinite(value):
                raise InputError("a constant part of the expression is too large or is not a number")
            return self.number(value)
        if op == "abs":
            return self.apply("max", first, self.apply("neg", first))
        if op == "if" and (self.nodes[first][0] == "number" or args[1] == last):
            return last if first == self.zero else args[1]
        if (op in "+-" and last == self.zero) or (op in "*/^" and last == self.one):
            return first
        if (op == "+" and first == self.zero) or (op == "*" and first == self.one):
            return last
        if (op == "*" and self.zero in args) or (op == "/" and first == self.zero):
            return self.zero
        if op == "-" and first == self.zero:
            return self.apply("neg", last)
        if op == "^" and self.nodes[last] == ("number", 2.0):
            return self.node("*", first, first)
        return self.node(op, *args)

    def total(self, plus: Iterable[int], minus: Iterable[int] = ()) -> int:
        result = self.zero
        for op, terms in (("+", plus), ("-", minus)):
            for term in terms:
                result = self.apply(op, result, term)
        return result

    def gradients(self, nodes: list[int]) -> list[dict[int, int]]:
        """For each node, its derivative by each state that it depends on."""
        for node in range(len(self._gradients), max(nodes, default=0) + 1):
            kind, index = self.nodes[node][:2]
            inner = [self._gradients[arg] for arg in self.arguments(node)]
            states = sorted({state for gradient in inner for state in gradient})
            self._gradients.append(
                {index: self.one}
                if kind == "state"
                else {state: self._chain(node, [part.get(state, self.zero) for part in inner]) for state in states}
            )
        return [self._gradients[node] for node in nodes]

    def _chain(self, node: int, slopes: list[int]) -> int:
        op, args, do = self.nodes[node][0], self.arguments(node), self.apply
        a, b, da, db = args[0], args[-1], slopes[0], slopes[-1]
        match op:
            case "+" | "-" | "neg":
                return do(op, *slopes)
            case "*":
                return do("+", do("*", da, b), do("*", a, db))
            case "/":
                return do("/", do("-", da, do("*", node, db)), b)
            case "^":
                by_base = do("*", do("*", b, do("^", a, do("-", b, self.one))), da)
                return by_base if db == self.zero else do("+", by_base, do("*", do("*", node, do("log", a)), db))
            case "exp":
                return do("*", node, da)
            case "log":
                return do("/", da, a)
            case "sqrt":
                return do("/", da, do("+", node, node))
            case "sin":
                return do("*", do("cos", a), da)
            case "cos":
                return do("neg", do("*", do("sin", a), da))
            case "tanh":
                return do("*", do("-", self.one, do("*", node, node)), da)
            case "mod":
                return do("-", da, do("*", do("floor", do("/", a, b)), db))
            case "if":
                return do("if", a, *slopes[1:])
            case _ if op not in ("min", "max"):  # a step, which is flat wherever it has a slope
                return self.zero
        return self.node("pick", a, b, da, db) if op == "min" else self.node("pick", b, a, da, db)

    def parameters_of(self, nodes: list[int], zeros: set[tuple[str, int]]) -> set[int]:
        """Those that the nodes still depend on when the leaves in `zeros` are zero."""
        inputs = self.inputs(list(range(max(nodes, default=0) + 1)), zeros)
        needed = set(nodes)
        for node in range(max(nodes, default=0), -1, -1):
            if node in needed and inputs[node] is not None:
                needed.update(self.arguments(node))
        return {self.nodes[node][1] for node in needed if self.nodes[node][0] == "parameter"}

    def inputs(self, nodes: list[int], zeros: set[tuple[str, int]]) -> list[frozenset[int] | None]:
        """The states (and TIME_INPUT) that each node depends on, or None where the leaves in `zeros` make it zero."""
        found: list[frozenset[int] | None] = []
        for node in range(max(nodes, default=0) + 1):
            op, index = self.nodes[node][:2]
            inner = [found[arg] for arg in self.arguments(node)]
            vanishes = (
                node == self.zero
                or (op in LEAVES and (op, index) in zeros)
                or (op == "*" and None in inner)
                or (op in ("/", "neg", "sqrt", "sin", "tanh") and inner[0] is None)
                or (op == "if" and inner[1:] == [None, None])
                or (op in ("+", "-") and inner == [None, None])
            )
            own = {index} if op == "state" else {TIME_INPUT} if op == "time" else set()
            found.append(None if vanishes else frozenset(own).union(*filter(None, inner)))
        return [found[node] for node in nodes]
