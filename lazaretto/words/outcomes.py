"""One outcome over many runs: what it would take, a lesson's task, sweeps and sensitivity."""

import math

import numpy as np

from ..analysis.decisions.effect import SAME
from ..analysis.decisions.solve import Answer
from ..analysis.decisions.tasks import Attempt
from ..analysis.sensitivity.sobol import GlobalSensitivity
from ..analysis.sensitivity.sweep import Varied
from ..model.model import Model
from ..outcomes.outcome import Outcome
from ..scenario.parameters import symbol_of, title_of
from ..scenario.scenario import Scenario
from ..text import in_sentence, listed, number, percent
from .basics import setting, when


def bounded(scenario: Scenario, outcome: Outcome) -> str:
    """The outcome's label, with its window: "Deaths by day 300", "Deaths in the end"."""
    label = outcome.label(scenario)
    if not outcome.is_of_runs:
        return label
    if outcome.kind == "peak_day" and scenario.start_date:
        label += f", counted from {when(scenario, 0)},"
    if outcome.window.to_end:
        return f"{label} in the end" if outcome.kind in ("total", "final") else label
    preposition = {"final": "on", "peak": "up to", "peak_day": "up to"}.get(outcome.kind, "by")
    return f"{label} {preposition} {when(scenario, outcome.window.day or scenario.days)}"


def window(scenario: Scenario, outcome: Outcome, end_was_asked: bool) -> str:
    """Over what time a command has taken its outcome. Empty for one that has no window."""
    if not outcome.is_of_runs:
        return ""
    if outcome.window.to_end:
        return "The outcome is that of the whole outbreak, past the horizon too."
    day = when(scenario, outcome.window.day or scenario.days)
    if end_was_asked:
        return f"The outcome is taken up to {day}, because it has no final value here."
    return f"The outcome is taken up to the horizon, {day}. Add --until end for the whole outbreak."


def obstacle(scenario: Scenario, parameter: str, outcome: Outcome, target: float, answer: Answer) -> str | None:
    """Why no value meets the target."""
    symbol = symbol_of(scenario, parameter)
    label = in_sentence(bounded(scenario, outcome))
    if answer.obstacle is None:
        return None
    if answer.obstacle == "undefined":
        return f"No value of {symbol} in its range gives a defined {label}."
    tried = f"{symbol} from {setting(scenario, parameter, answer.tried[0])} to {setting(scenario, parameter, answer.tried[1])}"
    reached = outcome.shown(answer.best_outcome)
    closest = f"{reached}, at {symbol} = {setting(scenario, parameter, answer.best_value or 0, 4)}"
    return {
        "no effect": f"{symbol} has no effect here: with {tried}, {label} stays at {reached}.",
        "too high": f"No value of {tried} is enough. The best reachable {label} is {closest}.",
        "too low": f"Every value of {tried} keeps {label} below {number(target)}. The highest is {closest}.",
        "jump": f"With {tried}, {label} jumps past {number(target)} without meeting it. The nearest is {closest}.",
    }[answer.obstacle]


def solution(scenario: Scenario, parameter: str, outcome: Outcome, target: float, answer: Answer) -> str:
    label = in_sentence(bounded(scenario, outcome))
    return f"{symbol_of(scenario, parameter)} = {setting(scenario, parameter, answer.value or 0, 4)} brings {label} to {number(target)}."


def attempt(scenario: Scenario, tried: Attempt, allowed: tuple[str, ...]) -> str:
    if tried.state == "others moved":
        return f"Change only {listed([symbol_of(scenario, parameter) for parameter in allowed])}."
    if tried.state == "on the line":
        return "Nearly: R₀ is exactly 1. Go a little further."
    state = f"{bounded(scenario, tried.outcome)} is {tried.outcome.shown(tried.value)}"
    if tried.done:
        return f"Done: {state}."
    return f"Not yet: {state}, and must be {'below' if tried.sign == '<' else 'above'} {number(tried.target, 6)}."


def along(scenario: Scenario, varied: Varied, outcome: Outcome, values: np.ndarray) -> str:
    low, high = (setting(scenario, varied.parameter, end) for end in (varied.span.low, varied.span.high))
    moving = f"{symbol_of(scenario, varied.parameter)} goes from {low} to {high}"
    return f"As {moving}, {in_sentence(bounded(scenario, outcome))} {_trend(values, outcome)}"


def _trend(values: np.ndarray, outcome: Outcome) -> str:
    known = values[np.isfinite(values)]
    if not len(known):
        return "is undefined throughout"
    partly = ", where it is defined" if len(known) < len(values) else ""
    slack = SAME * np.abs(known).max()
    steps = np.diff(known)
    if np.ptp(known) <= slack:
        return f"stays at {outcome.shown(known[0])}{partly}"
    if (steps >= -slack).all() or (steps <= slack).all():
        verb = "rises" if known[-1] > known[0] else "falls"
        return f"{verb} from {outcome.shown(known[0])} to {outcome.shown(known[-1])}{partly}"
    return f"varies between {outcome.shown(known.min())} and {outcome.shown(known.max())}{partly}"


def across(scenario: Scenario, x: Varied, y: Varied, outcome: Outcome, values: np.ndarray) -> str:
    known = values[np.isfinite(values)]
    reach = f"runs from {outcome.shown(known.min())} to {outcome.shown(known.max())}" if len(known) else "is undefined"
    title = f"{bounded(scenario, outcome)} {reach} over {symbol_of(scenario, x.parameter)} and {symbol_of(scenario, y.parameter)}"
    if 0 < len(known) < values.size:
        title += f"; the blank {percent(1 - len(known) / values.size)} is undefined"
    return title


def thresholds(scenario: Scenario, solved: Varied, over: Varied, values: np.ndarray) -> str:
    name = symbol_of(scenario, solved.parameter)
    if np.isnan(values).all():
        return f"No {name} from {number(solved.span.low)} to {number(solved.span.high)} gives R₀ = 1 here"
    reach = f"between {number(np.nanmin(values))} and {number(np.nanmax(values))}"
    partly = ", where its range has one" if np.isnan(values).any() else ""
    return f"The {name} that gives R₀ = 1 lies {reach} as {symbol_of(scenario, over.parameter)} varies{partly}"


def tenth_less(model: Model, changes: dict[str, float]) -> dict[str, str]:
    """For each parameter: "10% less K₁ lowers R₀ by 6.8%". These are true changes, not elasticities times 10%."""

    def effect(change: float) -> str:
        if math.isnan(change):
            return "leaves R₀ undefined"
        if abs(change) <= 1e-12:
            return "leaves R₀ as it is"
        return f"{'raises' if change > 0 else 'lowers'} R₀ by {percent(change)}"

    return {name: f"10% less {model.symbol(name)} {effect(change)}" for name, change in changes.items()}


def matters_most(scenario: Scenario, outcome: Outcome, result: GlobalSensitivity) -> str:
    """Every parameter whose interval reaches the leader's shares the lead."""
    leader = next(iter(result.indices.values()))
    rivals = [parameter for parameter, it in result.indices.items() if it.total.high >= leader.total.low] or list(
        result.indices
    )[:1]
    label = in_sentence(bounded(scenario, result.of(outcome)))
    if len(rivals) == 1:
        return f"{title_of(scenario, rivals[0])} matters most for {label} over these ranges"
    if len(rivals) > 3:
        return f"No parameter clearly matters most for {label} over these ranges"
    return (
        f"{listed([symbol_of(scenario, parameter) for parameter in rivals])} matter most for {label} over these ranges"
    )
