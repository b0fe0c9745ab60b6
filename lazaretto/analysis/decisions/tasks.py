"""A lesson's task, such as "bring R0 below 1 using only Kq", checked against a scenario."""

import math
import re
from dataclasses import dataclass
from typing import Literal

from ...errors import InputError, quoted
from ...model.schema import Task
from ...outcomes.course import course_of
from ...outcomes.figures import figure_of
from ...outcomes.outcome import R0, Outcome, parse_outcome
from ...scenario.parameters import all_parameters, intervention_field, value_of, with_parameters
from ...scenario.scenario import Scenario
from ...text import side_of_one, typed_number
from ..measuring import value_for


@dataclass(frozen=True)
class Attempt:
    state: Literal["done", "not yet", "on the line", "others moved"]
    outcome: Outcome
    sign: str
    """ "<" or ">"."""
    target: float
    value: float = math.nan
    """Of the whole outbreak: pushing the wave off the chart does not do the task."""

    @property
    def done(self) -> bool:
        return self.state == "done"


def attempt(scenario: Scenario, start: Scenario, task: Task) -> Attempt:
    """`start` is the scenario that the student was given."""
    found = re.fullmatch(r"([^<>]+)([<>])([^<>=]+)", task.goal)
    if not found:
        raise InputError(f'write the goal like "R0 < 1" or "peak:I < 20000", not {quoted(task.goal)}')
    for parameter in task.using:
        intervention_field(start, parameter)  # which refuses an unknown one
    outcome, target = parse_outcome(start, found[1]), typed_number(found[3])
    sign = found[2]
    if task.using and not _only_these_moved(scenario, start, task.using):
        return Attempt("others moved", outcome, sign, target)
    if outcome.is_of_runs and not course_of(scenario).shown.stopped:
        outcome, value = figure_of(outcome, course_of(scenario))
    else:
        value = value_for(outcome, scenario)
    if outcome == R0 and target == 1 and not math.isnan(value) and not side_of_one(value):
        return Attempt("on the line", outcome, sign, target, value)
    is_met = value < target if sign == "<" else value > target
    return Attempt("done" if is_met else "not yet", outcome, sign, target, value)


def _only_these_moved(scenario: Scenario, start: Scenario, allowed: tuple[str, ...]) -> bool:
    if (all_parameters(scenario), scenario.variant, scenario.days) != (
        all_parameters(start),
        start.variant,
        start.days,
    ):
        return False
    following = [name for name, it in start.start.items() if isinstance(it, str) and scenario.start[name] == it]
    # A measure's parameters overlap: its timing moves its start and its end too. So the allowed ones are put back.
    moved = {
        parameter: value_of(start, parameter)
        for parameter in allowed
        if value_of(scenario, parameter) != value_of(start, parameter)
    }
    back = with_parameters(scenario, moved) if any("." in parameter for parameter in moved) else scenario
    fixed = [parameter for parameter in all_parameters(start) if parameter not in (*allowed, *following)]
    return all(
        math.isclose(value_of(back, parameter), value_of(start, parameter), rel_tol=1e-12) for parameter in fixed
    )
