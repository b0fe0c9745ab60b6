"""A model file's scene as a state of the page."""

from ..model.schema import Scene
from ..scenario.scenario import Scenario
from ..scenario.scenes import scenario_of_scene
from .policies import SCENE, carried_over
from .state import Workspace


def staged(scenario: Scenario, scene: Scene) -> Workspace:
    """A scene of the scenario's model."""
    return Workspace(scenario=scenario_of_scene(scenario, scene)).replace(view=scene.view, options=scene.options)


def with_scene(workspace: Workspace, scene: Scene) -> Workspace:
    """A scene replaces the settings, but nothing that the user brought or wrote."""
    options = workspace.options
    opened = staged(workspace.scenario, scene).replace(
        data=workspace.data, draft=workspace.draft, equations=workspace.equations
    )
    opened = carried_over(workspace, opened, SCENE)
    return opened.with_options(data_from=options.data_from, data_to=options.data_to)
