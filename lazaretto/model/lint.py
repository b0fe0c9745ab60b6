"""Likely slips in a model that is otherwise valid."""

import numpy as np

from .expression import names, parse
from .model import Model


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
    return slips + _endless_outflows(model)


def _endless_outflows(model: Model) -> list[str]:
    """Evaluate every rate with each compartment empty in turn."""
    rates = model.probe.rates([flow.rate for flow in model.flows], 1 - np.eye(len(model.compartments)))
    return [
        f"flow {number} keeps taking from {flow.source} when it is empty; should the rate be multiplied by {flow.source}?"
        for number, flow in enumerate(model.flows, 1)
        if flow.source and rates[number - 1, model.compartments.index(flow.source)] > 0
    ]
