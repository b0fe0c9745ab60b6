"""A checked model: every name resolved, every expression parsed, one variant applied."""

import math
import re
import unicodedata
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from functools import lru_cache
from graphlib import CycleError, TopologicalSorter

import numpy as np

from .. import limits
from ..clock import UNITS, TimeUnit
from ..errors import InputError, at, quoted, unknown, validated
from ..lazy import cached_property
from . import schema
from .carriers import unmarked_carriers, with_their_infections
from .expression import NAME, PI_NAMES, TIME, Expression, names, parse, substitute
from .flow import Flow, Move
from .net_rates import moves_of
from .populations import Population, hosts_of, populations_of
from .probe import Probe
from .symbols import plain_symbol
from .toml import read_toml

_DERIVED = {
    "incidence": schema.Quantity(label="New infections a day"),
    "infections": schema.Quantity(label="Infections so far"),
    "Rt": schema.Quantity(label="Reproduction number Rt"),
}


@dataclass(frozen=True, eq=False)
class Strata:
    """How the compartments of a model that has been split belong to those of the original."""

    totals: tuple[str, ...]
    """For each, the name of the sum that it is part of; empty if it holds no people."""
    groups: tuple[int | None, ...]
    sharing: np.ndarray
    """(original compartments, these): the share of a starting value that each gets."""
    flows: np.ndarray
    """(these flows, original ones): 1 or −1 where one is a part of the other."""


@dataclass(frozen=True, eq=False)
class Model:
    file: schema.ModelFile
    text: str
    flows: tuple[Flow, ...]
    """As the file has them; see also `moves`."""
    definitions: Mapping[str, Expression]
    """In an order in which each needs only earlier ones."""
    may_be_negative: tuple[str, ...]
    strata: Strata | None = None

    @property
    def time_unit(self) -> TimeUnit:
        """Every "day" in the engine is one of these."""
        return UNITS[self.file.time_unit]

    @cached_property
    def compartments(self) -> tuple[str, ...]:
        return tuple(self.file.compartments)

    @cached_property
    def parameters(self) -> tuple[str, ...]:
        return tuple(self.file.parameters)

    @cached_property
    def infected(self) -> tuple[str, ...]:
        return tuple(name for name, item in self.file.compartments.items() if item.infected)

    @cached_property
    def probe(self) -> Probe:
        return Probe(self.file, self.definitions)

    @cached_property
    def _split_flows(self) -> tuple[Move, ...]:
        return moves_of(self.flows, self.probe, self.infected)

    @cached_property
    def unmarked(self) -> tuple[str, ...]:
        """The compartments that carry infection although the file does not say so."""
        return unmarked_carriers(self._split_flows, self.infected, self.probe)

    @cached_property
    def carriers(self) -> tuple[str, ...]:
        """The compartments that R0 and Rt treat as infected, marked or not."""
        return tuple(name for name in self.compartments if name in self.infected or name in self.unmarked)

    @cached_property
    def moves(self) -> tuple[Move, ...]:
        """Who goes where: the flows, with net rates split into their terms."""
        return with_their_infections(self._split_flows, self.unmarked, self.infected, self.probe)

    @cached_property
    def populations(self) -> tuple[Population, ...]:
        return populations_of(self.compartments, self.moves)

    @cached_property
    def hosts(self) -> tuple[str, ...]:
        """The compartments of those whose infections are counted: people, and not their mosquitoes."""
        if self.strata:
            return tuple(
                name for name, group in zip(self.compartments, self.strata.groups, strict=True) if group is not None
            )
        focus = self.file.focus or "I"
        found = hosts_of(self.populations, self.moves, self.carriers, self.probe, focus)
        units = {move.target: self.quantity(move.target or "").unit for move in self.moves if move.infection}
        if any(units.values()):  # the file says what each population is
            usual = next(unit for name, unit in units.items() if name in found[0])
            unit = self.quantity(focus).unit if focus in self.compartments else usual
            alike = [it for it in self.populations if any(units.get(name) == unit for name in it)]
            found = tuple(alike) or found
        return tuple(name for population in found for name in population) or self.compartments

    @cached_property
    def wholes(self) -> tuple[str, ...]:
        """For each compartment, the name under which the user knows it, or the sum of which it is a part."""
        return self.strata.totals if self.strata else self.compartments

    def parts_of(self, name: str) -> list[int]:
        return [index for index, whole in enumerate(self.wholes) if whole == name]

    @cached_property
    def other_populations(self) -> tuple[Population, ...]:
        """Those that catch the disease too, and are counted apart."""
        catching = {move.target for move in self.moves if move.infection} - set(self.hosts)
        return tuple(population for population in self.populations if catching.intersection(population))

    @cached_property
    def totals(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(flow.total for flow in self.flows if flow.total))

    @cached_property
    def levers(self) -> tuple[str, ...]:
        marked = tuple(name for name, item in self.file.parameters.items() if item.lever)
        return marked or self.parameters[:4]

    @cached_property
    def focus(self) -> str:
        """The compartment that headline figures describe."""
        if self.file.focus or "I" in self.compartments:
            return self.file.focus or "I"
        vectors = {name for population in self.other_populations for name in population}
        return ([name for name in self.infected if name not in vectors] or self.compartments)[-1]

    @cached_property
    def series(self) -> tuple[str, ...]:
        """Everything that a run can plot. Where names coincide, the earlier kind has the name."""
        return tuple(
            dict.fromkeys([*self.compartments, "incidence", "infections", *self.totals, "Rt", *self.file.definitions])
        )

    @cached_property
    def _quantities(self) -> dict[str, schema.Quantity]:
        file = self.file
        totals = {name: file.totals.get(name, schema.Quantity(label=name.capitalize())) for name in self.totals}
        derived = {name: schema.Quantity(label=self.time_unit.worded(it.label)) for name, it in _DERIVED.items()}
        return {**file.definitions, **totals, **derived, **file.parameters, **file.compartments}

    def quantity(self, name: str) -> schema.Quantity:
        return self._quantities.get(name) or schema.Quantity()

    def symbol(self, name: str) -> str:
        return plain_symbol(self.quantity(name).symbol or name)

    def label(self, name: str) -> str:
        return self.quantity(name).label or self.symbol(name)

    def title(self, name: str) -> str:
        """The label with its symbol, where both exist: "Infectious (I)"."""
        label, symbol = self.label(name), self.symbol(name)
        return label if label == symbol or name in (*_DERIVED, *self.totals) else f"{label} ({symbol})"

    def check_series(self, name: str) -> str:
        if name not in self.series:
            raise unknown("series", name, self.series)
        return name


@lru_cache(maxsize=64)
def read_model(text: str, variant: str | None = None) -> Model:
    """Parse and check a model file's text."""
    file = _read_file(text)
    known = [*file.parameters, *file.compartments, *file.definitions, TIME]
    definitions = {}
    for name, item in file.definitions.items():
        with at(f"definition {name}"):
            definitions[name] = resolved(item.expression, known)
    flows = [(f"flow {index}", flow) for index, flow in enumerate(file.flows, 1)]
    negative: tuple[str, ...] = ()
    if variant is not None:
        if variant not in file.variants:
            raise unknown("variant", variant, file.variants)
        flows, negative = _with_variant(flows, variant, file), file.variants[variant].may_be_negative
    return Model(
        file=file,
        text=text,
        flows=tuple(_checked_flow(place, flow, file, known) for place, flow in flows),
        definitions={name: definitions[name] for name in dependency_order(definitions, "definitions")},
        may_be_negative=negative,
    )


@lru_cache(maxsize=64)
def _read_file(text: str) -> schema.ModelFile:
    if len(text) > limits.MODEL_CHARACTERS:
        raise InputError(f"the model file is longer than {limits.MODEL_CHARACTERS:,} characters")
    file = validated(schema.ModelFile, read_toml(text))
    kinds: dict[str, str] = {}
    sections: dict[str, Collection[str]] = {
        "parameter": file.parameters,
        "compartment": file.compartments,
        "definition": file.definitions,
    }
    for kind, section in sections.items():
        for name in section:
            with at(f"{kind} {name[:60]}"):
                _check_name(name)
                if name in kinds:
                    raise InputError(f"the name is already that of a {kinds[name]}")
            kinds[name] = kind
    for key, chosen, choices in (
        ("focus", file.focus, file.compartments),
        ("default_preset", file.default_preset, file.presets),
    ):
        if chosen is not None and chosen not in choices:
            raise InputError(f"{key}: {unknown('name', chosen, choices)}")
    return file


def _check_name(name: str) -> None:
    if name == TIME:
        raise InputError(f'"{TIME}" stands for time; choose another name')
    if len(name) > 100 or not re.fullmatch(NAME, name):
        raise InputError(f"{quoted(name)} is not a name: use letters, digits and _, and start with a letter")


def resolved(source: float | str, known: Collection[str]) -> Expression:
    """Parse an expression whose names must be among `known`. Look-alikes such as µ and μ are the same name."""
    tree = parse(source) if isinstance(source, str) else float(source)
    strangers = sorted({name for name in names(tree) if name not in known})
    if not strangers:
        return tree
    by_look: dict[str, Expression] = dict.fromkeys(PI_NAMES, math.pi)
    by_look |= {unicodedata.normalize("NFKC", name): name for name in known}
    for name in strangers:
        if unicodedata.normalize("NFKC", name) not in by_look:
            raise unknown("name", name, known)
    return substitute(tree, {name: by_look[unicodedata.normalize("NFKC", name)] for name in strangers})


def dependency_order(expressions: Mapping[str, Expression], kind: str) -> list[str]:
    needs = {name: [used for used in names(tree) if used in expressions] for name, tree in expressions.items()}
    try:
        return list(TopologicalSorter(needs).static_order())
    except CycleError as error:
        raise InputError(f"circular {kind}: {' needs '.join(error.args[1][::-1][:12])}") from None


def _with_variant(
    flows: list[tuple[str, schema.Flow]], name: str, file: schema.ModelFile
) -> list[tuple[str, schema.Flow]]:
    variant = file.variants[name]
    with at(f"variant {name}"):
        for kind, used, declared in (
            ("flow name", variant.remove, [flow.name for flow in file.flows if flow.name]),
            ("compartment", variant.may_be_negative, list(file.compartments)),
        ):
            if strangers := [item for item in used if item not in declared]:
                raise unknown(kind, strangers[0], declared)
    replaced = {*variant.remove, *(flow.name for flow in variant.flows if flow.name)}
    added = [(f"variant {name}, flow {index}", flow) for index, flow in enumerate(variant.flows, 1)]
    return [(place, flow) for place, flow in flows if flow.name not in replaced] + added


def _checked_flow(place: str, flow: schema.Flow, file: schema.ModelFile, known: list[str]) -> Flow:
    for key, end in (("from", flow.source), ("to", flow.to)):
        if end is not None and end not in file.compartments:
            raise InputError(f"{place}, {key}: {unknown('compartment', end, file.compartments)}")
    if flow.source == flow.to:
        raise InputError(f'{place}: a flow needs a "from", a "to", or two different ones')
    if flow.infection and not (flow.to and file.compartments[flow.to].infected):
        raise InputError(f"{place}: new infections must go to a compartment that has infected = true")
    if flow.total is not None:
        with at(f"{place}, total"):
            _check_name(flow.total)
            if flow.total in (*file.compartments, *_DERIVED, "day", "date"):
                raise InputError(f"the name {quoted(flow.total)} is already in use")
    with at(f"{place}, rate"):
        return Flow(flow.source, flow.to, resolved(flow.rate, known), flow.infection, flow.total)
