"""Scenes: the ready-made settings that a model file holds for its figures and lessons."""

from ..model.schema import Scene
from .scenario import Scenario, preset_scenario, with_setup


def scenario_of_scene(scenario: Scenario, scene: Scene) -> Scenario:
    """A scene of the scenario's model."""
    start = preset_scenario(scenario.model_name, scenario.model_text, scene.preset, scene.variant)
    return with_setup(start, scene)
