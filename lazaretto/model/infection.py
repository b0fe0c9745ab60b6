"""Proposing which compartments are infected and which flows are infections, from the rates alone."""

from collections.abc import Collection

import numpy as np

from .expression import TIME, evaluate
from .model import Model


def rates_with(model: Model, factors: np.ndarray) -> np.ndarray:
    """(flows, trials): the rates at an ordinary state, times `factors`, which is (compartments, trials)."""
    values: dict[str, object] = {name: item.value or 0.37 for name, item in model.file.parameters.items()}
    values |= {name: factors[i] * (0.3 + 0.1 * i) for i, name in enumerate(model.compartments)}
    values[TIME] = 1.3
    for name, tree in model.definitions.items():
        values[name] = evaluate(tree, values)
    return np.array([np.broadcast_to(evaluate(flow.rate, values), factors.shape[1]) for flow in model.flows])


def _drivers(model: Model) -> list[set[str]]:
    """For each flow, the compartments other than its source that raise it, if it stops without them."""
    count, names = len(model.compartments), np.array(model.compartments)
    rates = rates_with(model, np.hstack([np.ones((count, 1)), 1 + np.eye(count)]))
    raising = (rates[:, 1:] > rates[:, :1] * (1 + 1e-12)) & (
        names != np.array([flow.source for flow in model.flows])[:, None]
    )
    stops = np.diag(rates_with(model, 1.0 * ~raising.T)) == 0
    return [set(names[row].tolist()) if stopped else set() for row, stopped in zip(raising, stops, strict=True)]


def infection_flows(model: Model, infected: Collection[str]) -> list[bool]:
    """Those that bring the uninfected into an infected compartment, at a rate that the infected drive."""
    return [
        flow.target in infected and flow.source not in infected and bool(drivers.intersection(infected))
        and (flow.source is not None or bool(drivers.difference(infected)))
        for flow, drivers in zip(model.flows, _drivers(model), strict=True)
    ]  # fmt: skip


def likely_infected(model: Model) -> list[str]:
    """Those that lie after an infection, and that either lead to a driver of infection or are a passing stage."""
    driven = [
        (flow, drivers) for flow, drivers in zip(model.flows, _drivers(model), strict=True) if drivers and flow.target
    ]
    catching = [it for it in driven if it[0].source] or [
        it for it in driven if 1 < len(it[1]) < len(model.compartments)
    ]
    susceptible = {flow.source for flow, _ in catching}
    onward = {
        name: {
            flow.target
            for flow in model.flows
            if flow.source == name and flow.target and flow.target not in susceptible
        }
        for name in model.compartments
    }

    def reached(starts: set) -> set[str]:
        while (more := starts.union(*(onward[name] for name in starts))) != starts:
            starts = more
        return starts

    after, drivers = reached({flow.target for flow, _ in catching}), set().union(*(it for _, it in catching))
    return [name for name in model.compartments if name in after and (reached({name}) & drivers or onward[name])]
