"""An SBML file as a model file. Each species keeps the meaning that it has in the formulas: amount or concentration."""

import math
import re
from collections.abc import Sequence
from typing import Any

from .. import limits
from ..clock import DAY
from ..errors import InputError, at, quoted, unknown
from ..model.expression import TIME, Expression, evaluate, names, parse, substitute, unparse
from ..model.infection import infection_flows, likely_infected
from ..model.model import dependency_order, read_model
from ..model.writing import model_toml
from ..text import listed
from .events import Events
from .formulas import Formulas, joined, size_of
from .library import facts_of, libsbml
from .time_units import unit_in

_DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>'  # the text is decoded already, whatever its own says


def toml_of(text: str, infected: Sequence[str] | None = None) -> str:
    """`infected` replaces the proposal, or what the file says if Lazaretto wrote it."""
    data = _Reader(_model_in(text)).data()
    marked = [name for name, it in data["compartments"].items() if it.get("infected")]
    if infected is not None or not marked:
        for flow in data["flows"]:
            flow.pop("infection", None)
        model = read_model(model_toml(data))
        if strangers := [name for name in infected or () if name not in model.compartments]:
            raise unknown("compartment", strangers[0], model.compartments)
        marked = likely_infected(model) if infected is None else list(infected)
        for name, entry in data["compartments"].items():
            entry.pop("infected", None)
            entry |= {"infected": True} if name in marked else {}
        for flow, is_infection in zip(data["flows"], infection_flows(model, marked), strict=True):
            flow |= {"infection": True} if is_infection else {}
        data["focus"] = next((name for name in marked if re.fullmatch(r"I|infect(ed|ious)s?", name, re.I)), None)
    return model_toml(data)


def _model_in(text: str) -> Any:
    if "<!DOCTYPE" in text or "<!ENTITY" in text:
        raise InputError("an SBML file has no DOCTYPE or entities")
    depth = 0
    for tag in re.finditer(r"<(/?)[^!?<>][^<>]*?(/?)>", text):  # libsbml recurses, and would crash
        if (depth := depth + (-1 if tag[1] else not tag[2])) > 400:
            raise InputError("the XML is nested too deep")
    document = libsbml.readSBMLFromString(_DECLARATION + re.sub(r"^\s*<\?xml[^>]*>", "", text))
    for error in map(document.getError, range(document.getNumErrors())):
        is_about_drawing = re.search(r"[Pp]ackage '?(render|layout)", error.getMessage())
        if error.isFatal() or (error.isError() and not is_about_drawing):
            raise InputError(f"line {error.getLine()}: not valid SBML: {error.getShortMessage()}")
    for plugin in map(document.getPlugin, range(document.getNumPlugins())):
        if document.getLevel() > 2 and (name := plugin.getPackageName()) not in (
            "layout",
            "render",
            "groups",
            "l3v2extendedmath",
        ):
            raise InputError(f"the SBML package {quoted(name)} cannot be represented")
    if not (model := document.getModel()):
        raise InputError("the SBML file holds no model")
    if model.getNumSpecies() > 2 * limits.COMPARTMENTS or model.getNumReactions() > limits.FLOWS:
        raise InputError(f"the model has more than {limits.COMPARTMENTS} compartments or {limits.FLOWS:,} flows")
    return model.clone()  # the document frees its own copy


class _Reader:
    def __init__(self, model: Any) -> None:
        self.model = model
        self._refuse_the_rest()
        rules = list(model.getListOfRules())
        self.assigned = {rule.getVariable(): rule for rule in rules if rule.isAssignment()}
        self.rated = {rule.getVariable(): rule for rule in rules if rule.isRate()}
        self.elements = {it.getId(): it for it in (*model.getListOfSpecies(), *model.getListOfParameters())}
        self.taken = {TIME, *self.elements}
        self.names = {
            key: facts_of(it).get("name") or (self._fresh(key) if key == TIME else key)
            for key, it in self.elements.items()
        }
        self.sizes = {it.getId(): self._size(it) for it in model.getListOfCompartments()}
        # A formula may name a reaction, and means its rate.
        self.reactions = {it.getId(): self._fresh(it.getId()) for it in model.getListOfReactions()}
        self.rates: dict[str, Expression] = {}
        self.formulas = Formulas(model, {**self.reactions, **self.sizes, **self.names})
        moving = {it.getId() for it in model.getListOfSpecies() if not (it.getConstant() or it.getBoundaryCondition())}
        self.states = [
            key for key in self.elements if key in self.rated or (key in moving and key not in self.assigned)
        ]
        self.parameters: dict[str, dict[str, Any]] = {}

    def _refuse_the_rest(self) -> None:
        model = self.model
        for rule in model.getListOfRules():
            if rule.isAlgebraic():
                raise InputError(
                    f"the algebraic rule {quoted(libsbml.formulaToL3String(rule.getMath()))} cannot be represented"
                )
        known = {it.getId() for it in (*model.getListOfSpecies(), *model.getListOfParameters())}
        for target in (
            *(it.getVariable() for it in model.getListOfRules()),
            *(it.getSymbol() for it in model.getListOfInitialAssignments()),
        ):
            if target not in known:
                raise InputError(
                    f"a rule or assignment for {quoted(target)}, a compartment size or stoichiometry, cannot be represented"
                )
        if model.getNumConstraints():
            raise InputError("a constraint cannot be represented")
        if any(it.isSetConversionFactor() for it in (model, *model.getListOfSpecies())):
            raise InputError("a conversion factor cannot be represented")

    def _fresh(self, stem: str) -> str:
        while stem in self.taken:
            stem += "_"
        self.taken.add(stem)
        return stem

    @staticmethod
    def _size(compartment: Any) -> float:
        return float(compartment.getSize()) if compartment.isSetSize() and compartment.getSize() > 0 else 1.0

    def _volume(self, key: str) -> float:
        """Amount per unit of the symbol."""
        species = self.model.getSpecies(key)
        return (
            self.sizes.get(species.getCompartment(), 1.0) if species and not species.getHasOnlySubstanceUnits() else 1.0
        )

    def _initial(self, key: str) -> Expression:
        element = self.elements[key]
        with at(quoted(key)):
            if source := self.model.getInitialAssignment(key) or self.assigned.get(key):
                return self.formulas.of(source.getMath())
            if not self.model.getSpecies(key):
                value = element.getValue() if element.isSetValue() else math.nan
            elif element.isSetInitialAmount():
                value = element.getInitialAmount() / self._volume(key)
            else:
                value = (
                    element.getInitialConcentration()
                    * self.sizes.get(element.getCompartment(), 1.0)
                    / self._volume(key)
                )
            if not math.isfinite(value):
                raise InputError("it has no value")
            return float(value)

    def _described(self, key: str, *switches: str) -> dict[str, Any]:
        element = self.elements[key]
        label = {"label": element.getName().replace("_", " ")[:200]} if element.getName() not in ("", key) else {}
        label |= {"unit": unit[:200]} if (unit := facts_of(element).get("unit")) else {}
        return label | {switch: True for switch in switches if switch in facts_of(element)}

    def data(self) -> dict[str, Any]:
        flows = self._flows()
        local = self.parameters
        self.parameters = {}
        initial = {self.names[key]: self._initial(key) for key in self.elements}
        trees = [*initial.values(), *(parse(flow["rate"]) for flow in flows)]
        used = {name for tree in trees for name in names(tree)}
        named_rates = {name: tree for name, tree in self.rates.items() if name in used}
        start: dict[str, Any] = {TIME: 0.0} | {name: entry["value"] for name, entry in local.items()}
        for name in dependency_order(initial | named_rates, "initial values"):
            start[name] = float(evaluate((initial | named_rates)[name], start))
        definitions = {self.names[key]: initial[self.names[key]] for key in self.assigned} | named_rates
        states = {self.names[key] for key in self.states}
        events = self.model.getListOfEvents()
        changed = {self.names.get(it.getVariable()) for event in events for it in event.getListOfEventAssignments()}
        for key, name in self.names.items():
            if name in states or name in definitions:
                continue
            sources = set(names(initial[name]))
            if (
                sources
                and name not in changed
                and not sources & {*states, *changed, *map(self.names.get, self.assigned), *named_rates, TIME}
            ):
                definitions[name] = initial[name]  # it keeps following the parameters that it is made from
            else:
                self.parameters[name] = {"value": start[name]} | self._described(key, "lever")
        self.parameters |= local
        timed = Events(
            self.model, self.formulas, {name: it["value"] for name, it in self.parameters.items()}, definitions
        )
        changes = timed.interventions(used | timed.read())
        for change in changes:
            entry = self.parameters[change["parameter"]]
            if change["value"] < min(entry.get("min", 0), 0):  # a parameter may be negative only if its range says so
                entry["min"] = 2 * min(change["value"], entry["value"])
        unit = unit_in(self.model)
        summary = ["Imported from SBML."]
        if not unit:
            summary.append("The file gives no usual unit of time, so one unit is shown as a day.")
        if timed.left_out:
            summary.append(f"Events that set {listed(timed.left_out[:8])} are left out, since nothing reads the value.")
        facts = facts_of(self.model)
        fixed: dict[str, Expression] = {
            TIME: 0.0
        }  # a starting formula cannot name a definition, so each is written out
        for name in dependency_order(definitions, "rules"):
            fixed[name] = tree if size_of(tree := substitute(definitions[name], fixed)) < 200 else start[name]

        def written(tree: Expression) -> str | float:
            return tree if isinstance(tree, float) else unparse(tree)

        return {
            "format": 1,
            "name": (self.model.getName() or self.model.getId() or "SBML model")[:200],
            "summary": " ".join(summary)[:2000],
            "time_unit": unit != DAY and unit and unit.name,
            "days": float(facts["days"]) if re.fullmatch(r"\d+\.?\d*", facts.get("days", "")) else None,
            "unit": facts.get("unit"),
            "focus": facts.get("focus"),
            "default_preset": "events" * bool(changes),
            "parameters": self.parameters,
            "compartments": {
                self.names[key]: {"initial": written(substitute(initial[self.names[key]], fixed))}
                | self._described(key, "infected")
                for key in self.states
            },
            "definitions": {
                name: {"expression": unparse(definitions[name])} | self._described(key)
                for key, name in self.names.items()
                if name in definitions
            }
            | {name: {"expression": unparse(tree)} for name, tree in named_rates.items()},
            "flows": flows,
            "presets": changes
            and {
                "events": {"title": "With the file's events", "interventions": changes},
                "plain": {"title": "Without events"},
            },
        }

    def _flows(self) -> list[dict[str, Any]]:
        flows = []
        for reaction in self.model.getListOfReactions():
            with at(f"reaction {quoted(reaction.getId())}"):
                flows += self._of_reaction(reaction)
        for key, rule in self.rated.items():
            with at(f"the rate rule for {quoted(key)}"):
                flows.append({"to": self.names[key], "rate": unparse(self.formulas.of(rule.getMath()))})
        return flows

    def _of_reaction(self, reaction: Any) -> list[dict[str, Any]]:
        """By net change, so S + I → 2 I is one flow from S to I."""
        if not (law := reaction.getKineticLaw()):
            raise InputError("it has no kinetic law")
        if reaction.isSetFast() and reaction.getFast():
            raise InputError("a fast reaction cannot be represented")
        local = {}
        for parameter in (*law.getListOfLocalParameters(), *law.getListOfParameters()):
            if (key := parameter.getId()) not in local:
                local[key] = self._fresh(f"{key}_{reaction.getId()}" if key in self.taken else key)
                self.parameters[local[key]] = {"value": parameter.getValue()}
        rate = self.formulas.of(law.getMath(), local)
        if size_of(rate) > limits.EXPRESSION_CHARACTERS:
            raise InputError("its kinetic law is too long")
        self.rates[self.reactions[reaction.getId()]] = rate
        net: dict[str, float] = {}
        for sign, references in ((-1, reaction.getListOfReactants()), (1, reaction.getListOfProducts())):
            for reference in references:
                if reference.isSetStoichiometryMath():
                    raise InputError("stoichiometryMath cannot be represented")
                if (key := reference.getSpecies()) in self.states and key not in self.rated:
                    count = reference.getStoichiometry() if math.isfinite(reference.getStoichiometry()) else 1.0
                    net[key] = net.get(key, 0.0) + sign * count / self._volume(key)
        facts, flows = facts_of(reaction), []
        while net := {key: change for key, change in net.items() if abs(change) > 1e-300}:
            source, target = (next((key for key in net if net[key] * sign > 0), None) for sign in (-1, 1))
            size = min(abs(net[key]) for key in (source, target) if key)
            net |= {key: net[key] + sign * size for key, sign in ((source, 1), (target, -1)) if key}
            ends = {field: self.names[key] for field, key in (("from", source), ("to", target)) if key}
            marks = ({"infection": True} if "infection" in facts else {}) | (
                {"total": facts["total"]} if "total" in facts else {}
            )
            flows.append(ends | {"rate": unparse(joined("*", size, rate))} | marks)
        return flows
