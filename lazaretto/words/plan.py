"""The best plan, or why there is none."""

from ..analysis.decisions.plan import Limit, Plan
from ..scenario.parameters import symbol_of
from ..scenario.scenario import Scenario, campaign_of
from ..text import in_sentence, listed, number
from . import trough
from .basics import about, eventually

CUT_SHORT = "Time ran out, so the search was cut short. This is the best plan so far."
_SIGNS = {"<": "below", "<=": "at or below", ">": "above", ">=": "at or above"}


def aim(plan: Plan) -> str:
    """The outcome's label, with the day on which it is taken if it has no final value."""
    outcome = plan.goal.outcome
    label = in_sentence(outcome.label(plan.scenario))
    day = outcome.window.named_day
    return f"{label} {eventually(plan.scenario, day)}" if day else label


def _demand(scenario: Scenario, limit: Limit) -> str:
    return f"{in_sentence(limit.outcome.label(scenario))} {_SIGNS[limit.sign]} {number(limit.level, 6)}"


def obstacle(plan: Plan) -> str | None:
    """A search cannot prove that there is none, so it says what it found."""
    if plan.feasible:
        return None
    scenario = plan.scenario
    demands = listed([_demand(scenario, limit) for limit in plan.limited])
    reached = listed([outcome.shown(value) for outcome, value in plan.limited.values()])
    return f"No plan was found in these ranges that keeps {demands}. The closest gives {reached}."


def notes(plan: Plan, to_end: bool) -> list[str]:
    """`to_end` is whether the whole outbreak was asked for."""
    scenario = plan.scenario
    told = [trough.explained(scenario, plan.trough)] if plan.trough else []
    if plan.is_cut_short:
        told.append(CUT_SHORT)
    if to_end and (day := plan.goal.outcome.window.named_day):
        told.append(f"The outcome has no final value here, so it is taken {eventually(scenario, day)}.")
    if plan.at_bounds:
        told.append(at_bounds(scenario, plan.at_bounds))
    return told


def at_bounds(scenario: Scenario, parameters: list[str]) -> str:
    names = listed([symbol_of(scenario, parameter) for parameter in parameters])
    return names and f"{names} {'is' if len(parameters) == 1 else 'are'} at the end of the range tried."


def over_capacity(scenario: Scenario, lowest_peak: float) -> str:
    return (
        f"No plan was found that stays within the capacity. The closest peaks at {about(scenario, lowest_peak)}. "
        "Under Aim, let more change, or add a measure."
    )


def fixed_order(scenario: Scenario) -> str:
    is_open = scenario.ages and campaign_of(scenario)
    return "The order of vaccination was not varied, and can matter more: try the others too." if is_open else ""
