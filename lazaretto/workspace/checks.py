"""Trying everything that a model file stages, so that a fault shows when it is checked and not in front of a class."""

from ..analysis.claims import claims_of
from ..analysis.decisions.tasks import attempt
from ..errors import at
from ..scenario.scenario import Scenario, preset_scenario
from ..scenario.scenes import scenario_of_scene
from .lessons import step_of_file
from .scenes import staged


def check_scenes(scenario: Scenario) -> None:
    """Raise an InputError for the first preset, variant, figure or lesson step of the model that cannot open."""
    file, source = scenario.model.file, (scenario.model_name, scenario.model_text)
    for preset in file.presets:
        preset_scenario(*source, preset, None)
    for variant in file.variants:
        preset_scenario(*source, None, variant)
    for index, figure in enumerate(file.figures):
        claims_of(scenario, index)
        with at(f"figure {figure.number}"):
            staged(scenario_of_scene(scenario, figure), figure)
    for name, lesson in file.lessons.items():
        for number, step in enumerate(lesson.steps, 1):
            with at(f"lesson {name}, step {number}"):
                opened = step_of_file(scenario, step).stage.scenario
                if step.task:
                    attempt(opened, opened, step.task)
