"""The best plan, or why there is none."""

from ..analysis.plan import Limit, Plan
from ..scenario.knobs import symbol_of
from ..scenario.scenario import Scenario, campaign_of
from ..text import in_sentence, listed, number
from .basics import about, eventually

_SIGNS = {"<": "below", "<=": "at or below", ">": "above", ">=": "at or above"}


def aim(plan: Plan) -> str:
    """The outcome's label, with the day on which it is taken if it has no final value."""
    label = in_sentence(plan.goal.label(plan.scenario))
    return label if plan.is_final else f"{label} {eventually(plan.scenario, plan.until)}"


def _demand(scenario: Scenario, limit: Limit) -> str:
    return f"{in_sentence(limit.outcome.label(scenario))} {_SIGNS[limit.sign]} {number(limit.level, 6)}"


def obstacle(plan: Plan) -> str | None:
    """A search cannot prove that there is none, so it says what it found."""
    if plan.feasible:
        return None
    scenario = plan.scenario
    demands = listed([_demand(scenario, limit) for limit in plan.limited])
    reached = listed([limit.outcome.shown(value) for limit, value in plan.limited.items()])
    return f"No plan was found in these ranges that keeps {demands}. The closest gives {reached}."


def notes(plan: Plan) -> list[str]:
    scenario = plan.scenario
    told = []
    if not plan.is_final:
        told.append(f"The outcome has no final value here, so it is taken {eventually(scenario, plan.until)}.")
    return told + [at_bounds(scenario, plan.at_bounds)] * bool(plan.at_bounds)


def at_bounds(scenario: Scenario, knobs: list[str]) -> str:
    names = listed([symbol_of(scenario, knob) for knob in knobs])
    return names and f"{names} {'is' if len(knobs) == 1 else 'are'} at the end of the range tried."


def over_capacity(scenario: Scenario, lowest_peak: float) -> str:
    return (
        f"No plan was found that stays within the capacity. The closest peaks at {about(scenario, lowest_peak)}. "
        "Under Aim, let more change, or add a measure."
    )


def fixed_order(scenario: Scenario) -> str:
    is_open = scenario.ages and campaign_of(scenario)
    return "The order of vaccination was not varied, and can matter more: try the others too." if is_open else ""
