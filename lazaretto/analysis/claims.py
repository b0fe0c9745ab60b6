"""The papers' figures: the numbers that each paper states, beside the computed ones."""

from functools import lru_cache

from ..errors import at
from ..model.schema import Claim
from ..outcomes.outcome import R0, parse_outcome
from ..scenario.parameters import range_of
from ..scenario.scenario import Scenario
from ..scenario.scenes import scenario_of_scene
from .decisions.solve import solve
from .equilibria.bifurcation import bifurcation
from .measuring import value_for


def computed(scenario: Scenario, claim: Claim) -> float | None:
    """The outcome "threshold:NAME" is the value of NAME that gives R0 = 1; "bifurcation:NAME" is R0 at that point."""
    scenario = scenario.with_values(claim.set)
    kind, _, parameter = claim.outcome.partition(":")
    if kind == "threshold":
        return solve(scenario, parameter, R0, 1.0).value
    if kind == "bifurcation":
        points = bifurcation(scenario, parameter, range_of(scenario, parameter)).points
        return points[0].R0 if points else None
    return value_for(parse_outcome(scenario, claim.outcome), scenario)


@lru_cache(maxsize=128)
def claims_of(scenario: Scenario, index: int) -> list[tuple[Claim, float | None]]:
    """Each claim with its computed value, for a figure of the scenario's model."""
    figure = scenario.model.file.figures[index]
    with at(f"figure {figure.number}"):
        own = scenario_of_scene(scenario, figure)
        return [(claim, computed(own, claim)) for claim in figure.claims]
