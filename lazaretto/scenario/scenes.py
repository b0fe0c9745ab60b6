"""Scenes: the ready-made settings that a model file holds for its figures and lessons."""

from ..model.schema import Scene, Step
from .scenario import Scenario, preset_scenario, with_setup
from .workspace import Workspace


def staged(scenario: Scenario, scene: Scene) -> Workspace:
    """A scene of the scenario's model."""
    start = preset_scenario(scenario.model_name, scenario.model_text, scene.preset, scene.variant)
    return Workspace(scenario=start).replace(scenario=with_setup(start, scene), view=scene.view, options=scene.options)


def open_step(workspace: Workspace) -> Step | None:
    """The step of the lesson in progress, if the model still has it."""
    lesson, number = workspace.scenario.model.file.lessons.get(workspace.options.lesson), workspace.options.step
    return lesson.steps[number - 1] if lesson and number <= len(lesson.steps) else None


def scenario_of_step(scenario: Scenario, step: Step, answered: bool = True) -> Scenario:
    start = staged(scenario, step).scenario
    return with_setup(start, step.then) if step.then and answered else start
