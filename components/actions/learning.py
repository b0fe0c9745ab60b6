"""Actions that open a paper's figure or move through a lesson."""

from lazaretto.errors import InputError
from lazaretto.scenario.scenes import open_step, scenario_of_step, staged
from lazaretto.scenario.workspace import Workspace

from .registry import action, item_at
from .settings import model


def _keeping(old: Workspace, scene: Workspace) -> Workspace:
    """A scene replaces the settings, but nothing that the user brought or wrote."""
    draft = old.draft if old.scenario.model_text == scene.scenario.model_text else None
    kept = scene.replace(pins=old.pins, data=old.data, draft=draft)
    return kept.with_options(data_from=old.options.data_from, data_to=old.options.data_to)


@action
def open_figure(workspace: Workspace, index: int, name: str | None = None) -> Workspace:
    scenario = model(workspace, name).scenario if name else workspace.scenario
    figure = item_at(scenario.model.file.figures, index)
    return _keeping(workspace, staged(scenario, figure)).with_options(figure=figure.number)


@action
def start_lesson(workspace: Workspace, lesson: str, name: str | None = None) -> Workspace:
    return lesson_step((model(workspace, name) if name else workspace).with_options(lesson=lesson), 1)


@action
def lesson_step(workspace: Workspace, number: int) -> Workspace:
    if not (step := open_step(workspace.with_options(step=number))):
        raise InputError("that step is no longer there")
    return _keeping(workspace, staged(workspace.scenario, step)).with_options(
        lesson=workspace.options.lesson, step=number
    )


@action
def guess(workspace: Workspace, choice: int) -> Workspace:
    """Record the prediction, and only then show what happens."""
    if (step := open_step(workspace)) and step.then:
        workspace = workspace.replace(scenario=scenario_of_step(workspace.scenario, step))
    return workspace.with_options(guess=choice)
