"""Taking a rate apart into its factors."""

from collections.abc import Collection, Sequence
from functools import reduce

from .expression import Expression, Operation, names


def times(*factors: Expression) -> Expression:
    kept = [it for it in factors if it != 1.0] or [1.0]
    return reduce(lambda left, right: Operation("*", (left, right)), kept)


def over(top: Expression, bottom: Expression) -> Expression:
    return top if bottom == 1.0 else Operation("/", (top, bottom))


def added(terms: Sequence[Expression]) -> Expression:
    return reduce(lambda left, right: Operation("+", (left, right)), terms) if terms else 0.0


def per_person(tree: Expression, name: str) -> Expression | None:
    """What is left of a rate without one factor `name`; None if it is not such a product."""
    if not isinstance(tree, Operation):
        return 1.0 if tree == name else None
    first, last = tree.args[0], tree.args[-1]
    if tree.op == "*":
        if (rest := per_person(first, name)) is not None:
            return times(rest, last)
        return None if (rest := per_person(last, name)) is None else times(first, rest)
    # Only the numerator, and not the condition of an `if`.
    places = {"/": [0], "neg": [0], "+": [0, 1], "-": [0, 1], "if": [1, 2]}.get(tree.op, [])
    args = list(tree.args)
    for place in places:
        rest = 0.0 if args[place] == 0.0 else per_person(args[place], name)
        if rest is None:
            return None
        args[place] = rest
    return Operation(tree.op, tuple(args)) if places else None


def apart(tree: Expression, compartments: Collection[str]) -> tuple[Expression, Expression]:
    """The factors that hold no compartment, and the others."""
    if not any(name in compartments for name in names(tree)):
        return tree, 1.0
    if not isinstance(tree, Operation) or tree.op not in ("*", "/"):
        return 1.0, tree
    (fixed, moving), (other_fixed, other_moving) = (apart(arg, compartments) for arg in tree.args)
    join = times if tree.op == "*" else over
    return join(fixed, other_fixed), join(moving, other_moving)
