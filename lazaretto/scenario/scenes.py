"""Scenes: the ready-made settings that a model file holds for its figures and lessons."""

from ..errors import at
from ..model.schema import Scene
from .scenario import Scenario, preset_scenario, with_setup
from .workspace import Workspace


def staged(scenario: Scenario, scene: Scene) -> Workspace:
    """A scene of the scenario's model."""
    start = preset_scenario(scenario.model_name, scenario.model_text, scene.preset, scene.variant)
    return Workspace(scenario=start).replace(scenario=with_setup(start, scene), view=scene.view, options=scene.options)


def check_scenes(scenario: Scenario) -> None:
    """Raise an InputError for the first preset, variant, figure or lesson step of the model that cannot open."""
    file, source = scenario.model.file, (scenario.model_name, scenario.model_text)
    for preset in file.presets:
        preset_scenario(*source, preset, None)
    for variant in file.variants:
        preset_scenario(*source, None, variant)
    for figure in file.figures:
        with at(f"figure {figure.number}"):
            staged(scenario, figure)
    for name, lesson in file.lessons.items():
        for number, step in enumerate(lesson.steps, 1):
            with at(f"lesson {name}, step {number}"):
                opened = staged(scenario, step).scenario
                if step.then:
                    with_setup(opened, step.then)
