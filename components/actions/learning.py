"""Actions that open a paper's figure or move through a lesson."""

from lazaretto.errors import InputError
from lazaretto.scenario.scenario import with_setup
from lazaretto.scenario.scenes import open_step, staged
from lazaretto.scenario.workspace import Workspace

from .registry import action, item_at
from .settings import model


@action
def open_figure(workspace: Workspace, index: int, name: str | None = None) -> Workspace:
    scenario = model(workspace, name).scenario if name else workspace.scenario
    figure = item_at(scenario.model.file.figures, index)
    return staged(scenario, figure).replace(pins=workspace.pins, data=workspace.data).with_options(figure=figure.number)


@action
def start_lesson(workspace: Workspace, lesson: str, name: str | None = None) -> Workspace:
    return lesson_step((model(workspace, name) if name else workspace).with_options(lesson=lesson), 1)


@action
def lesson_step(workspace: Workspace, number: int) -> Workspace:
    if not (step := open_step(workspace.with_options(step=number))):
        raise InputError("that step is no longer there")
    return (
        staged(workspace.scenario, step)
        .replace(pins=workspace.pins, data=workspace.data)
        .with_options(lesson=workspace.options.lesson, step=number)
    )


@action
def guess(workspace: Workspace, choice: int) -> Workspace:
    """Record the prediction, and only then show what happens."""
    if (step := open_step(workspace)) and step.then:
        workspace = workspace.replace(scenario=with_setup(staged(workspace.scenario, step).scenario, step.then))
    return workspace.with_options(guess=choice)
