"""A scenario as SBML Level 3 Version 2. Timed interventions become events."""

import re
import unicodedata
from typing import Any

import numpy as np

from ..errors import InputError, quoted
from ..model.expression import COMPARISONS, TIME, Expression, Operation, names, parse, substitute
from ..model.flow import Flow
from ..model.model import resolved
from ..scenario.batch import Batch
from ..scenario.parameters import name_of
from ..scenario.scenario import Scenario
from .library import OPERATORS, annotate, libsbml, xml_text
from .time_units import declare

_TRUTHS = (*COMPARISONS, "and", "or", "not")


def sbml_text(scenario: Scenario) -> str:
    for change in scenario.interventions:
        if change.trigger:
            raise InputError(
                f"{quoted(name_of(scenario, change))} has a trigger; only timed interventions can be exported"
            )
    return str(libsbml.writeSBMLToString(_Writer(scenario).document))


class _Writer:
    def __init__(self, scenario: Scenario) -> None:
        self.scenario, self.model = scenario, scenario.model
        self.document = libsbml.SBMLDocument(3, 2)
        self.sbml = self.document.createModel()
        self.sbml.setName(xml_text(self.model.file.name))
        annotate(self.sbml, days=scenario.days, focus=self.model.focus, unit=self.model.file.unit)
        declare(self.sbml, self.model.time_unit)
        own = [*self.model.compartments, *self.model.parameters, *self.model.definitions]
        self.taken = {"time", *own}
        self.ids = {name: name if name.isascii() and name != "time" else self._fresh(name) for name in own}
        self._add_species()
        self._add_parameters()
        for number, flow in enumerate(self.model.flows, 1):
            self._add_reaction(number, flow)
        self._add_events()

    def _fresh(self, name: str) -> str:
        """An unused SBML identifier, which must be ASCII: β becomes beta."""
        stem = "".join(c if c.isascii() else unicodedata.name(c, "x").split()[-1].lower() for c in name)
        stem = re.sub(r"\W|^(?=\d)", "_", stem)
        while stem in self.taken:
            stem += "_"
        self.taken.add(stem)
        return stem

    def _truth(self, tree: Expression) -> Any:
        """SBML keeps truths and numbers apart."""
        if not (isinstance(tree, Operation) and tree.op in _TRUTHS):
            tree = Operation("!=", (tree, 0.0))
        node = libsbml.ASTNode(OPERATORS[tree.op])
        for argument in tree.args:
            node.addChild(self._math(argument) if tree.op in COMPARISONS else self._truth(argument))
        return node

    def _math(self, tree: Expression) -> Any:
        if isinstance(tree, Operation) and tree.op in _TRUTHS:
            tree = Operation("if", (tree, 1.0, 0.0))
        if isinstance(tree, Operation) and tree.op == "mod":  # SBML's rem has another sign for negative values
            tree = substitute(parse("a - b * floor(a / b)"), dict(zip("ab", tree.args, strict=True)))
        if isinstance(tree, Operation) and tree.op == "if":
            node = libsbml.ASTNode(libsbml.AST_FUNCTION_PIECEWISE)
            for child in (self._math(tree.args[1]), self._truth(tree.args[0]), self._math(tree.args[2])):
                node.addChild(child)
        elif isinstance(tree, Operation):
            node = libsbml.ASTNode(OPERATORS[tree.op])
            for argument in (2.0, *tree.args) if tree.op == "sqrt" else tree.args:
                node.addChild(self._math(argument))
        elif isinstance(tree, str):
            node = libsbml.ASTNode(libsbml.AST_NAME_TIME if tree == TIME else libsbml.AST_NAME)
            node.setName(self.ids.get(tree, "time"))
        else:
            node = libsbml.ASTNode(libsbml.AST_REAL)
            node.setValue(float(tree))
        return node

    def _named(self, element: Any, name: str, **facts: object) -> Any:
        element.setId(self.ids[name])
        element.setName(xml_text(self.model.quantity(name).label))
        annotate(element, name=name != self.ids[name] and name, **facts)
        return element

    def _add_species(self) -> None:
        place = self.sbml.createCompartment()
        place.setId(self._fresh("population"))
        place.setSize(1)
        place.setConstant(True)
        for name, value in self.scenario.starting_values().items():
            species = self._named(
                self.sbml.createSpecies(),
                name,
                infected=name in self.model.infected,
                unit=self.model.quantity(name).unit,
            )
            species.setCompartment(place.getId())
            species.setInitialAmount(float(value))
            species.setHasOnlySubstanceUnits(True)
            species.setBoundaryCondition(False)
            species.setConstant(False)
            if isinstance(formula := self.scenario.start[name], str):
                assignment = self.sbml.createInitialAssignment()
                assignment.setSymbol(self.ids[name])
                assignment.setMath(self._math(resolved(formula, self.ids)))

    def _add_parameters(self) -> None:
        changed = {change.parameter for change in self.scenario.interventions}
        for name in self.model.parameters:
            parameter = self._named(self.sbml.createParameter(), name, lever=self.model.file.parameters[name].lever)
            parameter.setValue(self.scenario.parameters[name])
            parameter.setConstant(name not in changed)
        for name, tree in self.model.definitions.items():
            self._named(self.sbml.createParameter(), name).setConstant(False)
            rule = self.sbml.createAssignmentRule()
            rule.setVariable(self.ids[name])
            rule.setMath(self._math(tree))

    def _add_reaction(self, number: int, flow: Flow) -> None:
        reaction = self.sbml.createReaction()
        reaction.setId(self._fresh(f"flow{number}"))
        reaction.setReversible(False)
        annotate(reaction, infection=flow.infection, total=flow.total)
        for end, create in ((flow.source, reaction.createReactant), (flow.target, reaction.createProduct)):
            if end:
                reference = create()
                reference.setSpecies(self.ids[end])
                reference.setStoichiometry(1)
                reference.setConstant(True)
        for name in sorted(set(names(flow.rate)).intersection(self.model.compartments) - {flow.source, flow.target}):
            reaction.createModifier().setSpecies(self.ids[name])
        reaction.createKineticLaw().setMath(self._math(flow.rate))

    def _add_events(self) -> None:
        """One for each day on which a parameter changes, setting the values then in force."""
        batch = Batch(self.scenario)
        before = batch.base_parameters[0]
        for day in sorted(day for day in set(np.maximum(batch.windows, 0).ravel().tolist()) if day < np.inf):
            after = batch.parameters_on(day)[0]
            if len(changed := np.flatnonzero(after != before)):
                event = self.sbml.createEvent()
                event.setId(self._fresh(f"day_{day:g}"))
                event.setUseValuesFromTriggerTime(True)
                reached = libsbml.ASTNode(libsbml.AST_RELATIONAL_GEQ)
                for side in (TIME, day):
                    reached.addChild(self._math(side))
                trigger = event.createTrigger()
                trigger.setMath(reached)
                trigger.setInitialValue(False)
                trigger.setPersistent(True)
                for index in changed:
                    assignment = event.createEventAssignment()
                    assignment.setVariable(self.ids[self.model.parameters[index]])
                    assignment.setMath(self._math(float(after[index])))
            before = after
