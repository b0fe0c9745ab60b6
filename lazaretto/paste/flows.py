"""From one equation for each compartment to flows, with who is infected and which flows are infections."""

import re
from collections.abc import Mapping
from typing import Any

import numpy as np

from ..errors import InputError, quoted, unknown
from ..model.expression import Expression, Operation, unparse
from ..model.infection import infection_flows, likely_infected
from ..model.model import Model, read_model
from ..model.terms import Expander, Fingerprints
from ..model.writing import model_toml
from .names import canonical

OUTSIDE = "outside"


def arrow(source: str | None, target: str | None) -> str:
    """How the setting `infections` names a flow."""
    return f"{source or OUTSIDE} -> {target or OUTSIDE}"


def with_flows(
    data: dict[str, Any], derivatives: Mapping[str, Expression], settings: Mapping[str, str]
) -> dict[str, Any]:
    """`data` is a model file without flows."""
    net = [{"to": name, "rate": unparse(tree)} for name, tree in derivatives.items()]
    bare = _model(data, net)
    infected = _listed(settings["infected"], bare) if "infected" in settings else _proposed(bare)
    compartments = {
        name: entry | ({"infected": True} if name in infected else {}) for name, entry in data["compartments"].items()
    }
    data = data | {"compartments": compartments}
    flows = _joined(_model(_with_totals_whole(data, bare, infected), net))
    if not flows or not _add_up(_model(data, flows), derivatives):
        flows = net
    marks = infection_flows(_model(data, flows), infected)
    if not any(marks):
        marks = _driven_arrivals(_model(data, flows), infected)
    if "infections" in settings:
        marks = _marked(flows, settings["infections"], infected)
    return data | {
        "flows": [flow | ({"infection": True} if mark else {}) for flow, mark in zip(flows, marks, strict=True)]
    }


def _model(data: dict[str, Any], flows: list[dict[str, Any]]) -> Model:
    return read_model(model_toml(data | {"flows": flows}))


def _with_totals_whole(data: dict[str, Any], model: Model, infected: list[str]) -> dict[str, Any]:
    """N = S + I + R stands in as a parameter, so that births at μN are one arrival and not the dead coming back."""
    expander = Expander(model.compartments, {})
    totals = []
    for name, tree in model.definitions.items():
        terms = expander.terms(tree)
        is_sum = all(term.sign > 0 and term.tree in model.compartments for term in terms)
        if is_sum and len(terms) > 1 and any(term.tree not in infected for term in terms):
            totals.append(name)
    return data | {
        "parameters": data["parameters"] | {name: {"value": 1} for name in totals},
        "definitions": {name: entry for name, entry in data["definitions"].items() if name not in totals},
    }


def _listed(setting: str, model: Model) -> list[str]:
    given = [canonical(name) for name in re.split(r"[,\s]+", setting) if name and name != "none"]
    if strangers := [name for name in given if name not in model.compartments]:
        raise InputError(f"infected: {unknown('compartment', strangers[0], model.compartments)}")
    return given


def _proposed(model: Model) -> list[str]:
    """From the rates; or where a slip hides who goes where, from the usual letters."""
    by_letter = [name for name in model.compartments if re.fullmatch(r"[EI](_.+|\d*)", name)]
    found = likely_infected(model) or _filled_from_the_rest(model)
    return [name for name in model.compartments if name in found or (name in by_letter and not found)]


def _filled_from_the_rest(model: Model) -> list[str]:
    """Where the susceptible have no equation, and appear only as (1 − x) or (N − I)."""

    def taken_from_a_whole(tree: Expression) -> set[Expression]:
        if not isinstance(tree, Operation):
            return set()
        return set(tree.args[1:] if tree.op == "-" else ()).union(*map(taken_from_a_whole, tree.args))

    return [
        move.target for move in model.moves if move.target and not move.source
        and move.target in taken_from_a_whole(move.rate) and model.probe.needs([move.rate])[0]
    ]  # fmt: skip


def _driven_arrivals(model: Model, infected: list[str]) -> list[bool]:
    """For each flow, whether it brings newcomers to an infected compartment, and stops without the infected."""
    rates = model.probe.without([flow.rate for flow in model.flows], [infected])[:, 0]
    return [
        not flow.source and flow.target in infected and rate == 0 for flow, rate in zip(model.flows, rates, strict=True)
    ]


def _joined(model: Model) -> list[dict[str, Any]]:
    """One flow for each pair of ends, except that arrivals and removals of different kinds stay apart."""
    expander = Expander(model.compartments, {})
    rates: dict[tuple[str | None, str | None, int], list[tuple[int, Expression]]] = {}
    for index, move in enumerate(model.moves):
        terms = [(term.sign, term.tree) for term in expander.terms(move.rate) if term.tree != 0.0]
        if move.source and move.target:
            rates.setdefault((move.source, move.target, 0), []).extend(terms)
        elif all(sign > 0 for sign, _ in terms):
            rates |= {(move.source, move.target, 1000 * index + place): [term] for place, term in enumerate(terms)}
        else:
            rates[move.source, move.target, 1000 * index] = terms
    order = {name: place for place, name in enumerate(model.compartments)}
    ends = sorted(
        filter(rates.get, rates), key=lambda it: (order[it[0] or it[1] or ""], it[0] is not None, it[1] is None)
    )
    return [
        {key: end for key, end in (("from", source), ("to", target)) if end}
        | {"rate": unparse(_sum(rates[source, target, place]))}
        for source, target, place in ends
    ]


def _sum(terms: list[tuple[int, Expression]]) -> Expression:
    (sign, total), *rest = sorted(terms, key=lambda term: -term[0])
    total = total if sign > 0 else Operation("neg", (total,))
    for sign, tree in rest:
        total = Operation("+" if sign > 0 else "-", (total, tree))
    return total


def _add_up(model: Model, derivatives: Mapping[str, Expression]) -> bool:
    """Whether the flows are the very equations. Should they ever not be, the equations go in whole."""
    prints = Fingerprints(model.definitions)
    rates = [prints.of(flow.rate) for flow in model.flows]
    for name, tree in derivatives.items():
        signs = np.array([(flow.target == name) - (flow.source == name) for flow in model.flows])
        if not (np.abs(signs @ rates - prints.of(tree)) <= 1e-9 * np.abs(signs) @ np.abs(rates)).all():
            return False
    return True


def _marked(flows: list[dict[str, Any]], setting: str, infected: list[str]) -> list[bool]:
    arrows = [arrow(flow.get("from"), flow.get("to")) for flow in flows]
    given = [" -> ".join(map(canonical, item.split("->"))) for item in setting.split(",") if "->" in item]
    if strangers := [item for item in given if item not in arrows]:
        raise InputError(f"infections: there is no flow {quoted(strangers[0])}")
    return [name in given and flow.get("to") in infected for name, flow in zip(arrows, flows, strict=True)]
