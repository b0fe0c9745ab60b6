"""A lesson's task, such as "bring R0 below 1 using only Kq", checked against a scenario."""

import math
import re
from dataclasses import dataclass

from ..errors import InputError, quoted, unknown
from ..model.schema import Step, Task
from ..scenario.knobs import all_knobs, symbol_of, value_of
from ..scenario.scenario import Scenario
from ..scenario.scenes import scenario_of_step
from ..text import listed, side_of_one, typed_number
from .outcomes import R0, parse_outcome


@dataclass(frozen=True)
class Attempt:
    done: bool
    words: str


def attempt(scenario: Scenario, step: Step, task: Task) -> Attempt:
    found = re.fullmatch(r"([^<>]+)([<>])([^<>=]+)", task.goal)
    if not found:
        raise InputError(f'write the goal like "R0 < 1" or "peak:I < 20000", not {quoted(task.goal)}')
    start = scenario_of_step(scenario, step)
    if strangers := [knob for knob in task.using if knob not in all_knobs(start)]:
        raise unknown("parameter", strangers[0], all_knobs(start))
    outcome, target = parse_outcome(start, found[1]), typed_number(found[3])
    if task.using and not _only_these_moved(scenario, start, task.using):
        return Attempt(False, f"Change only {listed([symbol_of(start, knob) for knob in task.using])}.")
    value = outcome.of(scenario)
    state = f"{outcome.label(scenario)} is {outcome.shown(value)}"
    on_the_line = outcome == R0 and target == 1 and not math.isnan(value) and not side_of_one(value)
    if on_the_line:
        return Attempt(False, "Nearly: R₀ is exactly 1. Go a little further.")
    if value < target if found[2] == "<" else value > target:
        return Attempt(True, f"Done: {state}.")
    return Attempt(
        False, f"Not yet: {state}, and must be {'below' if found[2] == '<' else 'above'} {found[3].strip()}."
    )


def _only_these_moved(scenario: Scenario, start: Scenario, allowed: tuple[str, ...]) -> bool:
    if (all_knobs(scenario), scenario.variant, scenario.days) != (all_knobs(start), start.variant, start.days):
        return False
    following = [name for name, it in start.start.items() if isinstance(it, str) and scenario.start[name] == it]
    fixed = [knob for knob in all_knobs(start) if knob not in (*allowed, *following)]
    return all(value_of(scenario, knob) == value_of(start, knob) for knob in fixed)
