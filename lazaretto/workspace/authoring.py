"""Writing a lesson in the page: each step is the scene on show, with words."""

from collections.abc import Sequence
from contextlib import suppress
from typing import Literal

import numpy as np

from .. import limits
from ..analysis.decisions.tasks import attempt
from ..errors import InputError
from ..model.schema import Wording
from ..scenario.decisions import has_same_model
from ..scenario.parameters import range_of, with_parameters
from ..scenario.scenario import Scenario, baseline_of
from .decisions import applied
from .lessons import NO_PROGRESS
from .state import LessonStep, OwnLesson, Stage, Workspace

_TRIES = 17

Before = Literal["nothing", "baseline", "previous", "kept"]
"""What students see until they answer."""


def steps_of(workspace: Workspace) -> tuple[LessonStep, ...]:
    return workspace.lesson.steps if workspace.lesson else ()


def with_steps(workspace: Workspace, steps: Sequence[LessonStep]) -> Workspace:
    if len(steps) > limits.LESSON_STEPS:
        raise InputError(f"a lesson can have at most {limits.LESSON_STEPS} steps")
    old = workspace.lesson or OwnLesson()
    next_id = max([old.next_id, *(step.id + 1 for step in steps)])
    return workspace.replace(lesson=OwnLesson(title=old.title, steps=tuple(steps), next_id=next_id))


def place_of(workspace: Workspace, id: int) -> int:
    """That of a step, from 0. The lesson's next id stands for a new step, at the end."""
    ids = [*(step.id for step in steps_of(workspace)), (workspace.lesson or OwnLesson()).next_id]
    if id not in ids:
        raise InputError("that step is no longer there")
    return ids.index(id)


def scene_of(workspace: Workspace) -> Stage:
    """What is on show. The list of lessons is no scene."""
    shown = workspace.replace(view="curves") if workspace.view == "learn" else workspace
    return shown.with_options(**NO_PROGRESS, figure="").stage


def befores_of(workspace: Workspace, stage: Stage, index: int) -> dict[Before, Scenario]:
    """The scenarios that the step at `index` could be a change from."""
    steps = steps_of(workspace)
    scenario = stage.scenario
    found: dict[Before, Scenario] = {}
    if index < len(steps) and (kept := steps[index].before):
        found["kept"] = kept
    usual = applied(stage.assumptions, stage.baseline)
    if usual == scenario and not stage.policies:  # the teacher has changed only assumptions
        usual = baseline_of(scenario)
    found["baseline"] = usual.replace(days=scenario.days)
    if 0 < index <= len(steps):
        found["previous"] = steps[index - 1].stage.scenario
    return {key: it for key, it in found.items() if it != scenario and has_same_model(it, scenario)}


def written(id: int, wording: Wording, stage: Stage, before: Scenario | None) -> LessonStep:
    """Refuses a step that could not be taken."""
    scenario = stage.scenario
    if wording.sketch:
        scenario.model.check_series(wording.sketch)
        plain = stage.options.model_copy(update={"scale": "linear", "units": "people"})
        stage = stage.model_copy(update={"view": "curves", "options": plain})
    if wording.task and attempt(scenario, scenario, wording.task).done:
        raise InputError("the scene already meets this goal; a task starts from a scene that does not")
    return LessonStep(**dict(wording), id=id, stage=stage, before=before if wording.question else None)


def seems_possible(step: LessonStep) -> bool:
    """Whether a task with one lever is met somewhere along its slider. A narrow range can slip through."""
    task, start = step.task, step.stage.scenario
    if not task or len(task.using) != 1:
        return True
    (parameter,) = task.using
    for value in range_of(start, parameter).at(np.linspace(0, 1, _TRIES)):
        with suppress(InputError):
            if attempt(with_parameters(start, {parameter: value}), start, task).done:
                return True
    return False
