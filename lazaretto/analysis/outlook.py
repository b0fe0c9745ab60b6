"""What becomes of the disease in the long run, under one period's parameters."""

from typing import Literal

from ..scenario.scenario import counts_people
from .results import Results, remembered

Outlook = Literal["stays", "would stay", "trace", "waves", "dies out", "burns out", "depends", "unclear"]

_ENOUGH_WAVES = 3


def outlook_of(results: Results) -> Outlook:
    """The equilibria decide where they can. Stability is local, so the run has a say too."""
    held = results
    if results.scenario.interventions:
        held = remembered(results.frozen, 0.0, results.hurried)
    points = results.equilibria
    stable = {point.kind for point in points if point.stability == "stable"}
    if len(stable) > 1:
        return "depends"
    if "endemic" in stable:
        if _is_under_one_case(results):
            return "trace"
        return "stays" if held.start.has_cases or held.start.undefined else "would stay"

    fate = held.course.fate
    if "disease-free" in stable:
        return "depends" if fate == "stays" else _ending(held)
    if fate == "over":
        return _ending(held)
    if len(held.course.crests(held.scenario.model.focus)) >= _ENOUGH_WAVES and fate != "stopped":
        return "waves"
    if fate == "stays":
        return "stays"
    # A frame of a drag does not follow a slow outbreak to its end, but without an endemic state it has one.
    can_only_end = bool(points) and all(point.kind == "disease-free" for point in points)
    return _ending(held) if held.hurried and fate == "open" and can_only_end else "unclear"


def _is_under_one_case(results: Results) -> bool:
    scenario = results.scenario
    stable = [point for point in results.equilibria if point.stability == "stable"]
    cases = max(sum(point.state[name] or 0 for name in scenario.model.carriers) for point in stable)
    start = scenario.starting_values()
    # A run that starts with a fraction of a case is in densities or thousands, where 1 is no threshold.
    is_head_count = not 0 < sum(start[name] for name in scenario.model.carriers) < 1
    return cases < 1 and is_head_count and counts_people(scenario)


def _ending(results: Results) -> Outlook:
    start = results.start
    return "burns out" if start.has_cases and start.doubling_time else "dies out"
