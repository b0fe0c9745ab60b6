"""Why a run stops early."""

import math
from typing import Literal, NamedTuple

import numpy as np

from .. import limits
from ..errors import quoted
from ..model.expression import TIME, Expression, Operation, evaluate, unparse
from ..model.model import Model
from ..text import number

FaultKind = Literal["budget", "diverges", "inaccurate", "not computable"]


class Fault(NamedTuple):
    """What went wrong in the solver, and where. The state may be one that it only tried."""

    kind: FaultKind
    t: float
    state: np.ndarray


class Stop(NamedTuple):
    kind: Literal[FaultKind, "negative", "trough", "switching"]
    reason: str
    """This is `Run.stopped`."""


LOST_TRIGGER = Stop("inaccurate", "The solver lost track of a trigger")


def moment(model: Model, day: float) -> str:
    """ "day 38"."""
    return f"{model.time_unit.name} {number(day)}"


def turns_negative(compartment: str, moment: str) -> Stop:
    reason = f"{compartment} reaches zero on {moment} and would turn negative: a flow takes more than it holds"
    return Stop("negative", reason)


def diverges(moment: str) -> Stop:
    return Stop("diverges", f"The numbers grow without bound: they pass any real population on {moment}")


def out_of_steps(budget: int, moment: str) -> Stop:
    return Stop("budget", f"The solver used up its {budget:,} steps by {moment}; shorten the horizon")


def inaccurate(moment: str) -> Stop:
    return Stop("inaccurate", f"The solver cannot keep its accuracy past {moment}: the rates are too extreme")


def lost_in_trough(moment: str) -> Stop:
    reason = (
        f"By {moment} infection has fallen too close to zero for a computer to follow. It is extinct in "
        "any real population, but the equations would bring it back at a time that cannot be computed"
    )
    return Stop("trough", reason)


def endless_switching(name: str, moment: str) -> Stop:
    reason = (
        f"{quoted(name)} switches on and off without end ({limits.SWITCHES} switches by {moment}); "
        "set its off level further below its on level"
    )
    return Stop("switching", reason)


def not_computable(model: Model, p: np.ndarray, fault: Fault, moment: str) -> Stop:
    """Names the first rate that fails, and the value that it fails on."""
    values: dict[str, object] = {TIME: fault.t}
    values.update(zip(model.parameters, p, strict=True))
    values.update(zip(model.compartments, fault.state, strict=False))
    for name, tree in model.definitions.items():
        values[name] = evaluate(tree, values)
    for position, flow in enumerate(model.flows, 1):
        if cause := _cause(flow.rate, model, values):
            ends = f"{flow.source or 'outside'} to {flow.target or 'outside'}"
            reason = f"The rate of flow {position} ({ends}) cannot be computed on {moment}: {cause}"
            return Stop("not computable", reason)
    return Stop("not computable", f"A rate cannot be computed on {moment}")


def _cause(tree: Expression, model: Model, values: dict[str, object]) -> str | None:
    """The innermost operation that fails."""
    if isinstance(tree, str) and tree in model.definitions and not math.isfinite(evaluate(tree, values)):
        return _cause(model.definitions[tree], model, values)
    if not isinstance(tree, Operation):
        return None
    for argument in tree.args:
        if cause := _cause(argument, model, values):
            return cause
    if math.isfinite(evaluate(tree, values)):
        return None
    culprit = tree.args[-1] if tree.op == "/" else tree.args[0]
    action = {
        "/": "divides by",
        "sqrt": "takes the square root of",
        "log": "takes the logarithm of",
        "^": "takes a power of",
    }.get(tree.op, "overflows with")
    return f"it {action} {quoted(unparse(culprit))}, which is {number(float(evaluate(culprit, values)))}"
