"""A lesson's task, such as "bring R0 below 1 using only Kq", checked against a scenario."""

import math
import re
from dataclasses import dataclass
from typing import Literal

from ..errors import InputError, quoted
from ..model.schema import Task
from ..scenario.knobs import all_knobs, intervention_field, turned, value_of
from ..scenario.scenario import Scenario
from ..text import side_of_one, typed_number
from .outcomes import R0, Outcome, parse_outcome
from .results import remembered


@dataclass(frozen=True)
class Attempt:
    state: Literal["done", "not yet", "on the line", "others moved"]
    outcome: Outcome
    sign: str
    """ "<" or ">"."""
    target: float
    value: float = math.nan
    followed: bool = False
    """The value is that of the whole outbreak: pushing the wave off the chart does not do the task."""

    @property
    def done(self) -> bool:
        return self.state == "done"


def attempt(scenario: Scenario, start: Scenario, task: Task) -> Attempt:
    """`start` is the scenario that the student was given."""
    found = re.fullmatch(r"([^<>]+)([<>])([^<>=]+)", task.goal)
    if not found:
        raise InputError(f'write the goal like "R0 < 1" or "peak:I < 20000", not {quoted(task.goal)}')
    for knob in task.using:
        intervention_field(start, knob)  # which refuses an unknown one
    outcome, target = parse_outcome(start, found[1]), typed_number(found[3])
    sign = found[2]
    if task.using and not _only_these_moved(scenario, start, task.using):
        return Attempt("others moved", outcome, sign, target)
    followed = outcome.is_of_runs and outcome.can_be_followed(remembered(scenario).course, scenario)
    value = outcome.of_course(remembered(scenario).course, scenario) if followed else outcome.of(scenario)
    if outcome == R0 and target == 1 and not math.isnan(value) and not side_of_one(value):
        return Attempt("on the line", outcome, sign, target, value)
    is_met = value < target if sign == "<" else value > target
    return Attempt("done" if is_met else "not yet", outcome, sign, target, value, followed)


def _only_these_moved(scenario: Scenario, start: Scenario, allowed: tuple[str, ...]) -> bool:
    if (all_knobs(scenario), scenario.variant, scenario.days) != (all_knobs(start), start.variant, start.days):
        return False
    following = [name for name, it in start.start.items() if isinstance(it, str) and scenario.start[name] == it]
    # A measure's knobs overlap: its timing moves its start and its end too. So the allowed ones are put back.
    moved = {knob: value_of(start, knob) for knob in allowed if value_of(scenario, knob) != value_of(start, knob)}
    back = turned(scenario, moved) if any("." in knob for knob in moved) else scenario
    fixed = [knob for knob in all_knobs(start) if knob not in (*allowed, *following)]
    return all(math.isclose(value_of(back, knob), value_of(start, knob), rel_tol=1e-12) for knob in fixed)
