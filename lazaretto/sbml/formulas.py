"""SBML's mathematics as expressions. Whatever has no counterpart is refused by its name."""

import math
from collections.abc import Mapping
from functools import partial, reduce
from itertools import pairwise
from typing import Any

from .. import limits
from ..errors import InputError, quoted
from ..model.expression import COMPARISONS, TIME, Expression, Operation, names, parse, substitute
from .library import OPERATORS, libsbml

_SIGNS = {kind: op for op, kind in OPERATORS.items() if op != "neg"} | {libsbml.AST_POWER: "^"}
_CONSTANTS = {
    libsbml.AST_CONSTANT_PI: math.pi,
    libsbml.AST_CONSTANT_E: math.e,
    libsbml.AST_NAME_AVOGADRO: 6.02214179e23,
    libsbml.AST_CONSTANT_TRUE: 1.0,
    libsbml.AST_CONSTANT_FALSE: 0.0,
}
# Functions that model files lack, in terms of those that they have.
_WRITTEN_OUT = {
    libsbml.AST_FUNCTION_CEILING: "-floor(-a)",
    libsbml.AST_FUNCTION_TAN: "sin(a) / cos(a)",
    libsbml.AST_FUNCTION_SINH: "(exp(a) - exp(-a)) / 2",
    libsbml.AST_FUNCTION_COSH: "(exp(a) + exp(-a)) / 2",
    libsbml.AST_FUNCTION_REM: "if(a < 0, -mod(-a, abs(b)), mod(a, abs(b)))",
    libsbml.AST_FUNCTION_QUOTIENT: "if(a / b < 0, -floor(-a / b), floor(a / b))",
    libsbml.AST_LOGICAL_XOR: "(a != 0) != (b != 0)",
}
_KNOWN = (*_SIGNS, *_WRITTEN_OUT, libsbml.AST_FUNCTION_LOG, libsbml.AST_FUNCTION_PIECEWISE)


def joined(op: str, left: Expression, right: Expression) -> Expression:
    """Without the factors of 1 that unit compartments leave everywhere."""
    if op in "*/" and right == 1.0:
        return left
    return right if op == "*" and left == 1.0 else Operation(op, (left, right))


class Formulas:
    def __init__(self, model: Any, scope: Mapping[str, Expression]) -> None:
        self.model, self.scope, self.nodes = model, scope, 0

    def of(self, node: Any, local: Mapping[str, Expression] | None = None, depth: int = 0) -> Expression:
        """`local` has a function's arguments, or a reaction's own parameters."""
        if node is None:
            raise InputError("it has no formula")
        self.nodes += 1
        if depth > 100 or self.nodes > limits.OPERATIONS:
            raise InputError("the formulas are nested too deep or are too long")
        kind = node.getType()
        if kind in _CONSTANTS or node.isNumber():
            value = _CONSTANTS[kind] if kind in _CONSTANTS else float(node.getValue())
            return Operation("neg", (-value,)) if value < 0 else value
        if kind == libsbml.AST_NAME_TIME:
            return TIME
        if kind == libsbml.AST_NAME:
            found = (local or {}).get(node.getName(), self.scope.get(node.getName()))
            if found is None:
                raise InputError(f"{quoted(node.getName())} is not a species, parameter, compartment or reaction")
            self.nodes += size_of(found) if isinstance(found, Operation) else 0
            return found
        function = self.model.getFunctionDefinition(node.getName()) if kind == libsbml.AST_FUNCTION else None
        if not function and kind not in _KNOWN:
            name = "delay" if kind == libsbml.AST_FUNCTION_DELAY else node.getName() or libsbml.formulaToL3String(node)
            raise InputError(f"{quoted(name)} cannot be represented")
        args = [self.of(node.getChild(index), local, depth + 1) for index in range(node.getNumChildren())]
        if function:
            places = [function.getArgument(index).getName() for index in range(function.getNumArguments())]
            return self.of(function.getBody(), dict(zip(places, args, strict=False)), depth + 1)
        return _applied(kind, args)


def size_of(tree: Expression) -> int:
    return 1 + sum(map(size_of, tree.args)) if isinstance(tree, Operation) else 1


def _applied(kind: int, args: list[Expression]) -> Expression:
    op = _SIGNS.get(kind, "")
    if len(args) > limits.EXPRESSION_HEIGHT or (not args and op not in ("+", "*")):
        raise InputError("a function has no arguments, or too many")
    if kind in _WRITTEN_OUT:
        formula = parse(_WRITTEN_OUT[kind])
        if len(args) != len(set(names(formula))):
            raise InputError("a function has the wrong number of arguments")
        return substitute(formula, dict(zip("ab", args, strict=False)))
    if kind == libsbml.AST_FUNCTION_PIECEWISE:
        # Without an otherwise the value is undefined, and simulators take 0.
        chosen = args[-1] if len(args) % 2 else 0.0
        for value, condition in reversed(list(zip(args[::2], args[1::2], strict=False))):
            chosen = Operation("if", (condition, value, chosen))
        return chosen
    if op in COMPARISONS and args[1:]:
        tests: list[Expression] = [Operation(op, pair) for pair in pairwise(args)]
        return reduce(partial(joined, "and"), tests)
    if kind == libsbml.AST_FUNCTION_LOG:
        return Operation("/", (Operation("log", (args[-1],)), Operation("log", (args[0] if args[1:] else 10.0,))))
    if op == "sqrt" and args[1:] and args[0] != 2.0:
        return Operation("^", (args[1], Operation("/", (1.0, args[0]))))
    if op in ("exp", "log", "sqrt", "sin", "cos", "abs", "tanh", "floor", "not") or (op == "-" and len(args) == 1):
        return Operation("neg" if op == "-" else op, (args[-1],))
    return reduce(lambda left, right: joined(op, left, right), args) if args else float(op == "*")
