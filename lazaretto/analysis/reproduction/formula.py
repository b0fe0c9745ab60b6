"""R0 as a formula. SymPy works on the compiled graph, never on a user's text, and within a time budget."""

import math
import operator
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import lru_cache, reduce
from typing import Any

import numpy as np
import sympy

from ... import limits
from ...equations.compiled import Equations
from ...equations.structure import structure_of
from ...model.expression import Expression, Operation, evaluate, names
from .threshold import Threshold

_HIGHEST_DEGREE = 300  # a power is expanded inside one call, where the clock cannot interrupt it
_LONGEST = 160  # names in a formula that anyone would still read
_SYMPY: dict[str, Any] = {
    "+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv, "^": operator.pow,
    "neg": operator.neg, "min": sympy.Min, "max": sympy.Max,
    **{name: getattr(sympy, name) for name in ("exp", "log", "sqrt", "sin", "cos", "tanh")},
}  # fmt: skip


@dataclass(frozen=True)
class Formula:
    terms: tuple[Expression, ...]
    """They add up to R0. A compartment's name stands for its size at the disease-free state."""
    values: dict[str, float]


class _GiveUp(BaseException):
    """Not an Exception, which SymPy would catch in places."""


def formula_of(threshold: Threshold) -> Formula | None:
    """None unless a formula can be derived in time and gives the R0 that was computed numerically."""
    system, R0 = threshold.system, float(threshold.R0[0])
    if math.isnan(R0) or system.structure.timed or system.equations.model.strata:
        return None
    model = system.equations.model
    values = dict(zip(model.parameters + model.compartments, np.r_[system.p[0], threshold.state[0]], strict=True))
    for terms in _candidates(system.equations):
        if math.isclose(sum(evaluate(term, values) for term in terms), R0, rel_tol=1e-7):
            return Formula(terms, {name: float(values[name]) for term in terms for name in names(term)})
    return None


@contextmanager
def _budget(seconds: float) -> Iterator[None]:
    """A profile hook is the one way to interrupt pure Python that works in any thread and on any system."""
    ends, before = time.thread_time() + seconds, sys.getprofile()
    calls = 0

    def check(*_: object) -> None:
        nonlocal calls
        calls += 1
        if not calls % 2000 and time.thread_time() > ends:
            raise _GiveUp

    sys.setprofile(check)
    try:
        yield
    finally:
        sys.setprofile(before)


@lru_cache(maxsize=48)
def _candidates(equations: Equations) -> list[tuple[Expression, ...]]:
    """With the disease-free state solved for, where that is possible, and then with it left as symbols."""
    found: list[tuple[Expression, ...]] = []
    try:
        with _budget(limits.FORMULA_SECONDS):
            derivation = _Derivation(equations)
            terms = derivation.terms()
            found.append(derivation.trees(terms))
            if state := derivation.disease_free():
                found.insert(0, derivation.trees([term.xreplace(state) for term in terms]))
    except (_GiveUp, ArithmeticError, RecursionError, TypeError, ValueError, sympy.polys.BasePolynomialError):
        pass
    return found


class _Derivation:
    def __init__(self, equations: Equations) -> None:
        self.equations, model = equations, equations.model
        self.p = [sympy.Symbol(f"p{i:03}", real=True) for i in range(len(model.parameters))]
        self.x = [sympy.Symbol(f"x{i:03}", real=True) for i in range(equations.size)]
        self.names = dict(zip(self.p + self.x, model.parameters + model.compartments, strict=True))
        self._known: dict[int, tuple[Any, float]] = {}

    def _value(self, node: int) -> tuple[Any, float]:
        """A node while nobody is infected, and a bound on its degree."""
        if node in self._known:
            return self._known[node]
        op, index = self.equations.graph.nodes[node][:2]
        if op == "number":
            made = sympy.Rational(repr(index)), 1.0
        elif op in ("parameter", "state"):
            made = (
                self.p[index] if op == "parameter" else self.x[index] * int(index not in self.equations.infected),
                1.0,
            )
        elif op in _SYMPY:
            args, degrees = zip(*map(self._value, self.equations.graph.arguments(node)), strict=True)
            degree = sum(degrees) if op in ("*", "/") else max(degrees)
            if op == "^" and args[1].is_number:
                degree *= max(1.0, abs(float(args[1])))
            if degree > _HIGHEST_DEGREE:
                raise _GiveUp
            made = _SYMPY[op](*args), degree
        else:
            raise _GiveUp
        self._known[node] = made
        return made

    def terms(self) -> list[Any]:
        equations, zero = self.equations, self.equations.graph.zero
        slopes = sympy.Matrix(
            [[self._value(row.get(state, zero))[0] for state in equations.infected] for row in equations.gradient_nodes]
        )
        balance = equations.stoichiometry[equations.infected].astype(int)
        new = np.maximum(balance, 0) * equations.is_infection
        F, V = sympy.Matrix(new) * slopes, sympy.Matrix(new - balance) * slopes
        entry = np.flatnonzero(new.any(axis=1)).tolist()
        stays = V.LUsolve(sympy.eye(V.rows)[:, entry])
        K = F[entry, :] * stays
        if len(entry) == 2 and sympy.cancel(K.det()) != 0:
            a, b, c, d = map(_tidy, K)
            if b * c == 0:
                return [sympy.Max(a, d)]
            return [sympy.sqrt(b * c)] if a == d == 0 else [(a + d + sympy.sqrt((a - d) ** 2 + 4 * b * c)) / 2]
        # The trace, by transmitting compartment. It is R0 where K has rank one, which formula_of checks.
        return [(stays[column, :] * F[entry, column])[0] for column in range(V.rows)]

    def disease_free(self) -> dict[Any, Any]:
        equations = self.equations
        healthy = [index for index in structure_of(equations).live if index not in equations.infected]
        rates = sympy.Matrix([self._value(node)[0] for node in equations.rate_nodes])
        slopes = sympy.Matrix(equations.stoichiometry[healthy].astype(int)) * rates
        unknowns = [self.x[index] for index in healthy]
        solutions = sympy.linsolve(list(slopes), unknowns) if healthy else ()
        return {x: it for row in solutions for x, it in zip(unknowns, row, strict=True) if x != it}

    def trees(self, terms: list[Any]) -> tuple[Expression, ...]:
        made = tuple(self._tree(tidy) for term in terms if (tidy := _tidy(term)) != 0)
        if not made or sum(1 for tree in made for _ in names(tree)) > _LONGEST:
            raise _GiveUp
        return made

    def _tree(self, expression: Any) -> Expression:
        def chain(op: str, parts: Any) -> Expression:
            return reduce(lambda left, right: Operation(op, (left, right)), map(self._tree, parts))

        if expression.is_Symbol:
            return self.names[expression]
        if expression.is_Add:
            terms = sorted(expression.as_ordered_terms(), key=lambda term: term.could_extract_minus_sign())
            tree = self._tree(terms[0])
            for term in terms[1:]:
                minus = term.could_extract_minus_sign()
                tree = Operation("-" if minus else "+", (tree, self._tree(-term if minus else term)))
            return tree
        if expression.is_number:
            return float(expression)
        if expression.could_extract_minus_sign():
            return Operation("neg", (self._tree(-expression),))
        if (fraction := sympy.fraction(expression))[1] != 1:
            return chain("/", fraction)
        if expression.is_Mul:
            return chain("*", expression.as_ordered_factors())
        if expression.is_Pow:
            return (
                Operation("sqrt", (self._tree(expression.base),))
                if expression.exp == sympy.S.Half
                else chain("^", expression.args)
            )
        name = type(expression).__name__.lower()
        if name not in _SYMPY:
            raise _GiveUp
        return (
            chain(name, expression.args)
            if name in ("min", "max")
            else Operation(name, (self._tree(expression.args[0]),))
        )


def _tidy(expression: Any) -> Any:
    """One fraction, whose brackets are written with more plus signs than minus signs."""
    together = sympy.factor_terms(sympy.together(expression))
    if together.has(sympy.Max) or any(not power.exp.is_Integer for power in together.atoms(sympy.Pow)):
        return expression
    if sympy.count_ops(together) < 30:  # factoring a long one is slow, and multiplies out its telling brackets
        together = min(together, sympy.factor(together), key=sympy.count_ops)
    factors = []
    for factor in sympy.Mul.make_args(together):
        base, power = factor.as_base_exp()
        minus = sum(term.could_extract_minus_sign() for term in base.args) if base.is_Add else 0
        factors += [(-1) ** power, (-base) ** power] if 2 * minus > len(base.args) else [factor]
    return sympy.Mul(*factors)
