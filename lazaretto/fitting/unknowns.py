"""What an automatic fit frees in any model: transmission, the first cases, and changes in transmission."""

import re
from dataclasses import dataclass

import numpy as np

from ..analysis.reproduction.threshold import R0_of
from ..equations.structure import structure_of
from ..errors import InputError
from ..model.infection import transmission_parameters
from ..model.ranges import Range
from ..scenario.groups import population, population_parameter
from ..scenario.intervention import Intervention
from ..scenario.parameters import range_of
from ..scenario.scenario import Scenario
from .space import Space, Unknown, even, logarithmic
from .summary import elasticities, held_fixed

FIRST_CASES = ".first"
_EARLY_SHARE = ".early"
_R0_SPAN = (0.1, 40)
_FACTORS = (0.03, 8)
"""Of one change in transmission."""
_MOST_INFECTED = 0.3  # of the population, on day 0
_MOST_EARLY = 0.75  # of the first cases; with more, their falling ill would pass for a growing outbreak
_MOST_ASSUMPTIONS = 3


def transmission_of(scenario: Scenario) -> str:
    """Of the parameters that raise infection, the one that R0 follows most; or if it is nearly as good, one called so."""
    model = scenario.model
    candidates = [name for name in transmission_parameters(model) if not model.file.parameters[name].switch]
    if not candidates:
        raise InputError("no parameter of this model sets transmission; choose the values to fit yourself")
    weights = elasticities(scenario)

    def merit(name: str) -> float:
        is_called_so = re.search(r"^beta|transmi", f"{name} {model.label(name)}", re.I)
        return min(round(weights.get(name, 0), 2), 1) + 0.2 * bool(is_called_so)

    return max(candidates, key=merit)


def _transmission_unknown(scenario: Scenario, name: str) -> Unknown:
    present = scenario.parameters[name]
    whole = range_of(scenario, name)
    R0 = R0_of(scenario.replace(interventions=()))
    if not R0 or present <= 0:
        return logarithmic(name, whole.high / 1e3, whole.high * 10, max(present, whole.high / 3))
    low, high = (present * bound / R0 for bound in _R0_SPAN)
    is_a_chance = whole.high == 1 and not scenario.model.quantity(name).unit.startswith("per")
    return logarithmic(
        name, min(low, present / 2), 1.0 if is_a_chance and present <= 1 else max(high, 2 * present), present
    )


def _stages(scenario: Scenario) -> tuple[dict[str, float], dict[str, float]]:
    """How the first cases are shared out within the stage that infection leads to, and within the later ones."""
    model = scenario.model
    start = scenario.starting_values()
    transmitting = [scenario.equations.model.wholes[index] for index in structure_of(scenario.equations).transmitting]
    entries = {move.target for move in model.moves if move.infection}
    early = [name for name in model.carriers if name in entries and name in model.hosts]
    later = [name for name in model.carriers if name not in early]

    def shares(names: list[str], usual: list[str]) -> dict[str, float]:
        weights = {name: float(start[name]) for name in names if start[name]} or dict.fromkeys(usual, 1.0)
        return {name: weight / sum(weights.values()) for name, weight in weights.items()}

    if not early:
        raise InputError("no flow of this model is marked as an infection; choose the values to fit yourself")
    infectious = [name for name in later if name in transmitting and name in model.hosts]
    return shares(early, early), shares(later, infectious[-1:])


class AutomaticSpace(Space):
    """Transmission, the first cases, perhaps their stage, and then the day and the factor of each change."""

    def __init__(self, plan: "Plan", changes: int) -> None:
        self.plan = plan
        unknowns = list(plan.unknowns)
        for number in range(plan.measures + 1, plan.measures + changes + 1):
            unknowns.append(even(f"{number}.start", plan.change_days, plan.change_days.low))
            unknowns.append(logarithmic(f"{number}.strength", *_FACTORS, 1.0))
        super().__init__(unknowns)

    def parameters_at(self, points: np.ndarray) -> dict[str, np.ndarray]:
        parameters = super().parameters_at(points)
        first = parameters.pop(FIRST_CASES)
        early = parameters.pop(_EARLY_SHARE, 1.0)
        cases = {name: first * early * share for name, share in self.plan.early.items()}
        cases |= {name: first * (1 - early) * share for name, share in self.plan.later.items()}
        return {self.plan.transmission: parameters.pop(self.plan.transmission)} | cases | parameters


@dataclass(frozen=True)
class Plan:
    scenario: Scenario
    """With the user's measures, and no change from an earlier fit."""
    transmission: str
    early: dict[str, float]
    later: dict[str, float]
    unknowns: list[Unknown]
    change_days: Range

    @property
    def measures(self) -> int:
        return len(self.scenario.interventions)

    def with_changes(self, count: int) -> Scenario:
        change = Intervention(parameter=self.transmission, action="multiply", value=1, assumed=True)
        return self.scenario.replace(interventions=(*self.scenario.interventions, *[change] * count))


def plan_of(scenario: Scenario, change_days: Range) -> Plan:
    transmission = transmission_of(scenario)
    early, later = _stages(scenario)
    start = scenario.starting_values()
    total = population(scenario)
    present = float(sum(start[name] for name in (*early, *later)))
    unknowns = [
        _transmission_unknown(scenario, transmission),
        logarithmic(FIRST_CASES, min(1e-4, 1e-11 * total), _MOST_INFECTED * total, present or 1e-4 * total),
    ]
    if later:  # data seldom begin with the first case, so the model's own proportions need not hold
        own = sum(start[name] for name in early) / present if present else 0.0
        unknowns.append(even(_EARLY_SHARE, Range(0, max(_MOST_EARLY, own)), 0.5))
    return Plan(scenario, transmission, early, later, unknowns, change_days)


def assumptions_of(scenario: Scenario) -> list[str]:
    """The population, and the parameters that an automatic fit of this model most depends on."""
    try:
        held = held_fixed(scenario, [transmission_of(scenario)])
    except InputError:
        return []
    return list(dict.fromkeys([*filter(None, [population_parameter(scenario)]), *held]))[:_MOST_ASSUMPTIONS]
