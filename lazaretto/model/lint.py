"""Likely slips in a model that is otherwise valid."""

import numpy as np

from ..errors import InputError
from ..text import exact
from .expression import Expression, Operation, evaluate, names, parse
from .model import Model
from .schema import Adjustable


def likely_slips(model: Model) -> list[str]:
    slips = []
    if not any(move.infection for move in model.moves):
        slips.append("no flow has infection = true, so there is no R0 and no incidence")
    starts = [parse(item.initial) for item in model.file.compartments.values() if isinstance(item.initial, str)]
    of_variants = [flow.rate for variant in model.file.variants.values() for flow in variant.flows]
    trees = [*starts, *model.definitions.values(), *(flow.rate for flow in model.flows)]
    used = {name for tree in trees for name in names(tree)}
    slips += [
        f"parameter {name} is not used"
        for name in model.parameters
        if name not in used and not any(name in str(rate) for rate in of_variants)
    ]
    ends = {end for flow in model.flows for end in (flow.source, flow.target)}
    slips += [f"compartment {name} has no flow in or out" for name in model.compartments if name not in ends]
    return _outside_their_ranges(model) + slips + _endless_outflows(model)


def _outside_their_ranges(model: Model) -> list[str]:
    values: list[tuple[str, str, Adjustable, float | str]] = []
    values += [("parameter", name, it, it.value) for name, it in model.file.parameters.items()]
    values += [("compartment", name, it, it.initial) for name, it in model.file.compartments.items()]
    slips = []
    for kind, name, item, value in values:
        if isinstance(value, str) or (value == 0 and getattr(item, "zero", kind == "compartment")):
            continue
        if item.min is not None and value < item.min:
            slips.append(f"{kind} {name} is {exact(value)}, below its min of {exact(item.min)}")
        if item.max is not None and value > item.max:
            slips.append(f"{kind} {name} is {exact(value)}, above its max of {exact(item.max)}")
    return slips


def _divides_by_zero(tree: Expression) -> bool:
    if not isinstance(tree, Operation):
        return False
    if tree.op == "/" and next(names(tree.args[1]), None) is None and evaluate(tree.args[1], {}) == 0:
        return True
    return any(_divides_by_zero(part) for part in tree.args)


def check_arithmetic(model: Model) -> None:
    """For text that is being edited. A stored file with such a rate still opens, and its run says where it stops."""
    places = {f"flow {number}, rate": flow.rate for number, flow in enumerate(model.flows, 1)}
    places |= {f"definition {name}": tree for name, tree in model.definitions.items()}
    for place, tree in places.items():
        if _divides_by_zero(tree):
            raise InputError(f"{place}: it divides by zero")


def _endless_outflows(model: Model) -> list[str]:
    """Evaluate every rate with each compartment empty in turn."""
    rates = model.probe.rates([flow.rate for flow in model.flows], 1 - np.eye(len(model.compartments)))
    return [
        f"flow {number} keeps taking from {flow.source} when it is empty; should the rate be multiplied by {flow.source}?"
        for number, flow in enumerate(model.flows, 1)
        if flow.source and rates[number - 1, model.compartments.index(flow.source)] > 0
    ]
