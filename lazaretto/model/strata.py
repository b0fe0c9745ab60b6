"""Splitting any model into age groups, and giving it a vaccination campaign. docs/ages.md has the method.

Each compartment of the hosts becomes one for each group, and its old name their sum. So a rate that is left as it is
reads the totals. A group that looks like the whole population then stays so, whatever the rates.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import lru_cache
from typing import Any

import numpy as np
import tomli_w

from ..errors import InputError, at, quoted
from ..lazy import cached_property
from .ages import Ages, Campaign, Setting
from .expression import Expression, evaluate, names, parse, substitute, unparse
from .factors import added, apart, over, per_person, times
from .flow import Move
from .model import Model, Strata, read_model, resolved
from .outline import DOSES, VACCINATED, of_age, outline_of, setting_parameter, shielding_parameter
from .terms import Expander, sum_of

_DOSED = "doses_offered"
_LEAST_LEFT = 1e-3  # of a group, so that the last doses of a perfect campaign divide by something
_MOST_NAMES = 600  # in one rate with its definitions written out

Table = dict[str, Any]


class _Splitter:
    def __init__(self, model: Model, ages: Ages | None, campaign: Campaign | None) -> None:
        self.model = model
        self.outline = outline_of(model, ages, campaign is not None)
        self.ages = ages
        self.campaign = campaign
        self.bounds = ages.bounds if ages else (0,)
        self.shares = ages.shares.tolist() if ages else [1.0]
        self.groups = range(len(self.bounds))
        self.hosts = [name for name in model.compartments if name in model.hosts]
        self.infected = [name for name in self.hosts if name in model.carriers]
        catching = {move.source for move in model.moves if move.infection}
        self.dosed = [name for name in self.hosts if campaign and name in catching and name not in self.infected]
        self.by_age = ages.by_age if ages else ()
        self.definitions: dict[str, Expression] = {}
        self._pressures: dict[Expression, int] = {}
        self._written_out: dict[str, Expression] = {}
        for name, tree in model.definitions.items():
            whole = substitute(tree, self._written_out)
            used = list(names(whole))
            if len(used) > _MOST_NAMES:
                raise InputError(f"the definition {quoted(name)} is too long to be written out for each group")
            if set(used).intersection([*self.hosts, *self.by_age]):
                self._written_out[name] = whole

    def part(self, name: str, group: int) -> str:
        return of_age(name, self.bounds[group])

    def protected(self, name: str, group: int) -> str:
        return self.part(f"{name}_protected", group)

    def in_group(self, tree: Expression, group: int, alike: list[str] | None = None) -> Expression:
        """With the group's parameters; and for the `alike` compartments, a population in which all are like the group.

        The protected still count as what they were, as in N = S + I + R, wherever they are not the ones who catch it.
        """
        new: dict[str, Expression] = {name: times(name, self.part(name, group)) for name in self.by_age}
        new |= {name: added([name, f"{name}_protected"]) for name in self.dosed}
        for name in alike or ():
            own = added([self.part(name, group), *[self.protected(name, group)] * (name in self.dosed)])
            new[name] = over(own, self.shares[group])
        return substitute(tree, new)

    def on_totals(self, tree: Expression) -> Expression:
        return substitute(tree, {name: added([name, f"{name}_protected"]) for name in self.dosed})

    def rate(self, move: Move, group: int, source: str | None) -> Expression:
        """`source` is the compartment that the group's flow leaves."""
        tree = substitute(move.rate, self._written_out)
        share = self.shares[group]
        if source is None or move.source is None:
            return times(share, self.in_group(tree, group, self.infected))
        each = per_person(tree, move.source)
        if move.infection:
            return times(source, self.force(over(tree, move.source) if each is None else each, group))
        if each is None:
            return times(share, self.in_group(substitute(tree, {move.source: over(source, share)}), group))
        return times(source, self.in_group(each, group))

    def force(self, each: Expression, group: int) -> Expression:
        """The risk of one person. What comes from other people follows contacts; the rest falls on all ages alike."""
        own, rest = apart(each, self.model.compartments)
        terms = Expander(self.model.compartments, {}).terms(rest)
        with_cases, without = self.model.probe.without([term.tree for term in terms], [(), self.infected]).T
        is_direct = (with_cases != 0) & (without == 0)
        if not self.ages or not is_direct.any():
            return self.in_group(each, group)
        direct = [term for term, chosen in zip(terms, is_direct, strict=True) if chosen]
        others = [term for term, chosen in zip(terms, is_direct, strict=True) if not chosen]
        exposure = self.exposure(sum_of(direct) if others else rest, group)
        return times(
            self.in_group(own, group), added([exposure, self.in_group(sum_of(others), group)]) if others else exposure
        )

    def exposure(self, pressure: Expression, group: int) -> str:
        """The name of a sum over the groups: contacts with each, times the risk in a population that is all like it."""
        if pressure not in self._pressures:
            number = self._pressures[pressure] = len(self._pressures) + 1
            risks = [self.part(f"risk{number}_from", other) for other in self.groups]
            for other in self.groups:
                self.definitions[risks[other]] = self.in_group(pressure, other, self.hosts)
            for own in self.groups:
                products = [times(self.contacts(own, other), risks[other]) for other in self.groups]
                self.definitions[self.part(f"exposure{number}", own)] = added(products)
        return self.part(f"exposure{self._pressures[pressure]}", group)

    def contacts(self, own: int, other: int) -> str:
        name = f"contacts_{self.bounds[own]}_with_{self.bounds[other]}"
        if name not in self.definitions:
            terms = [
                times(float(rows[own, other]), setting_parameter(key))
                for key, rows in self.mixing.items()
                if rows[own, other]
            ]
            self.definitions[name] = times(added(terms), self.shielding(max(own, other)))
        return name

    def shielding(self, older: int) -> Expression:
        if not older:
            return 1.0
        name = self.part("unshielded", older)
        self.definitions[name] = times(self.shielding(older - 1), shielding_parameter(self.bounds[older]))
        return name

    @cached_property
    def mixing(self) -> dict[Setting, np.ndarray]:
        """Over their largest eigenvalue, which is the factor by which they would change R0."""
        assert self.ages
        scale = self.ages.strength / np.abs(np.linalg.eigvals(self.ages.matrix)).max()
        return {setting: scale * rows for setting, rows in self.ages.by_setting.items()}

    def flows(self) -> Iterator[tuple[Move | None, Table]]:
        """Each with the move that it is a part of."""
        for move in self.model.moves:
            if not {move.source, move.target}.intersection(self.hosts):
                yield move, _flow(move, move.source, move.target, self.on_totals(move.rate))
                continue
            for group in self.groups:
                source, target = (end and self.part(end, group) for end in (move.source, move.target))
                yield move, _flow(move, source, target, self.rate(move, group, source))
                if move.source in self.dosed and not move.target:  # the protected die like anyone else
                    source = self.protected(move.source, group)
                    yield None, _flow(move, source, None, self.rate(move, group, source))
        if self.campaign:
            yield from ((None, flow) for flow in self.vaccinations(self.campaign))

    def vaccinations(self, campaign: Campaign) -> Iterator[Table]:
        """Of those who have had no dose, the same share is susceptible as of all whom no dose has protected."""
        self.definitions["dosing"] = over(DOSES, self.on_totals(added(self.hosts)))
        done = 0.0
        for turn in campaign.turns(self.bounds):
            size = sum(self.shares[group] for group in turn)
            start, done = done, done + campaign.uptake * size
            left = f"max({size!r} - {campaign.efficacy!r} * ({_DOSED} - {start!r}), {_LEAST_LEFT * size!r})"
            chance = self.part("protection", turn[0])
            self.definitions[chance] = parse(
                f"if({start!r} <= {_DOSED} < {done!r}, dosing * {campaign.efficacy!r} / {left}, 0)"
            )
            for group in turn:
                for name in self.dosed:
                    source = self.part(name, group)
                    yield {"from": source, "to": self.protected(name, group), "rate": f"{chance} * {source}"}
        # It runs on past the last turn and fades, because a solver stalls on a count that halts at its own switch.
        yield {"to": _DOSED, "rate": f"dosing * min(1, 2 - {_DOSED})"}

    def compartments(self) -> Iterator[tuple[str, Table, str, int | None]]:
        """Each with its entry in the file, the name of its total, and its group."""
        model = self.model
        bands = self.ages.names if self.ages else ["all"]
        known = [*model.parameters, *model.compartments]
        start = {name: resolved(it.initial, known) for name, it in model.file.compartments.items()}
        wholes = {name: added([self.part(name, group) for group in self.groups]) for name in self.hosts}
        for name, item in model.file.compartments.items():
            fields = item.model_dump(exclude_defaults=True, exclude={"source"})
            if name not in self.hosts:
                yield name, fields | {"initial": _text(substitute(start[name], wholes))}, name, None
                continue
            for group, band in enumerate(bands):
                own = {it: over(self.part(it, group), self.shares[group]) for it in self.hosts}
                initial = _text(times(self.shares[group], substitute(start[name], own)))
                named = {"label": f"{model.label(name)[:150]}, {band}", "symbol": f"{model.symbol(name)[:150]}_{band}"}
                # One unit for all groups is how a model file says that they are one population.
                yield self.part(name, group), fields | named | {"initial": initial, "unit": self.unit}, name, group
        for name in self.dosed:
            for group, band in enumerate(bands):
                fields = {"label": f"Protected by a dose, {band}", "initial": 0, "unit": self.unit}
                yield self.protected(name, group), fields, VACCINATED, group
        if self.campaign:
            yield _DOSED, {"label": "Doses on offer, per person", "initial": 0}, "", None

    @property
    def unit(self) -> str:
        own = self.model.quantity(self.hosts[0]).unit
        return own or ("share of the population" if self.model.file.unit == "share" else "people")

    def sums(self) -> dict[str, Expression]:
        found = {name: added([self.part(name, group) for group in self.groups]) for name in self.hosts}
        for name in self.dosed:
            found[f"{name}_protected"] = added([self.protected(name, group) for group in self.groups])
        return found | ({VACCINATED: added([f"{name}_protected" for name in self.dosed])} if self.campaign else {})

    def text(self, flows: Sequence[Table]) -> str:
        file = self.outline.file
        own = {name: self.on_totals(tree) for name, tree in self.model.definitions.items()}
        labels = {name: {"label": self.outline.quantity(name).label} for name in (*self.hosts, *file.definitions)}
        definitions = self.sums() | own | self.definitions
        data = {
            "format": file.format,
            "name": f"{file.name[:150]}, {'by age' if self.ages else 'with vaccination'}",
            "summary": self.ages.credit if self.ages else "",
            **file.model_dump(include={"time_unit", "days", "unit", "totals"}, exclude_defaults=True),
            "focus": self.part(self.model.focus, 0) if self.model.focus in self.hosts else self.model.focus,
            "parameters": {name: it.model_dump(exclude_defaults=True) for name, it in file.parameters.items()},
            "compartments": {name: fields for name, fields, _, _ in self.compartments()},
            "definitions": {
                name: labels.get(name, {}) | {"expression": unparse(it)} for name, it in definitions.items()
            },
            "flows": flows,
        }
        return tomli_w.dumps(data)


def _text(tree: Expression) -> str | float:
    return float(evaluate(tree, {})) if next(names(tree), None) is None else unparse(tree)


def _flow(move: Move, source: str | None, target: str | None, rate: Expression) -> Table:
    fields = {"from": source, "to": target, "rate": unparse(rate), "infection": move.infection, "total": move.total}
    return {key: value for key, value in fields.items() if value}


@lru_cache(maxsize=32)
def split_model(model: Model, ages: Ages | None, campaign: Campaign | None) -> Model:
    """An ordinary model, which also knows of which total each compartment is a part."""
    splitter = _Splitter(model, ages, campaign)
    moves, flows = zip(*splitter.flows(), strict=True)
    with at("with these groups"):
        split = read_model(splitter.text(flows))
    origins = np.zeros((len(moves), len(model.flows)))
    for row, move in enumerate(moves):
        if move:
            written = model.flows[move.written]
            is_along = move.target == written.target if written.target else move.source == written.source
            origins[row, move.written] = 1 if is_along else -1
    _, _, totals, groups = zip(*splitter.compartments(), strict=True)
    shares = [1.0 if group is None else splitter.shares[group] for group in groups]
    sharing = np.array(
        [[share * (name == total) for total, share in zip(totals, shares, strict=True)] for name in model.compartments]
    )
    negative = [name for name, total in zip(split.compartments, totals, strict=True) if total in model.may_be_negative]
    return replace(split, may_be_negative=tuple(negative), strata=Strata(totals, groups, sharing, origins))
