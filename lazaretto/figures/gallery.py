"""The papers' figures: the numbers that each paper states, beside the computed ones."""

from functools import lru_cache

from ..analysis.bifurcation import bifurcation
from ..analysis.outcomes import R0, parse_outcome
from ..analysis.solve import solve
from ..errors import at
from ..model.schema import Claim
from ..scenario.knobs import range_of
from ..scenario.scenario import Scenario
from ..scenario.scenes import staged
from ..text import number


def computed(scenario: Scenario, claim: Claim) -> float | None:
    """The outcome "threshold:NAME" is the value of NAME that gives R0 = 1; "bifurcation:NAME" is R0 at that point."""
    scenario = scenario.with_values(claim.set)
    kind, _, knob = claim.outcome.partition(":")
    if kind == "threshold":
        return solve(scenario, knob, R0, 1.0).value
    if kind == "bifurcation":
        points = bifurcation(scenario, knob, range_of(scenario, knob)).points
        return points[0].R0 if points else None
    return parse_outcome(scenario, claim.outcome).of(scenario)


@lru_cache(maxsize=128)
def claim_rows(scenario: Scenario, index: int) -> list[tuple[str, str, str, str]]:
    """Label, the paper's value, the computed one and the note, for a figure of the scenario's model."""
    figure = scenario.model.file.figures[index]
    with at(f"figure {figure.number}"):
        own = staged(scenario, figure).scenario
        return [(it.label, number(it.paper, 5), number(computed(own, it), 5), it.note) for it in figure.claims]
