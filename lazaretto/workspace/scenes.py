"""A model file's scene as a state of the page."""

from collections.abc import Mapping

from ..model.schema import Scene
from ..scenario.scenario import Scenario
from .names import names_of
from .state import Workspace


def staged(scenario: Scenario, scene: Scene, levers: Mapping[str, float] | None = None) -> Workspace:
    """The scenario, looked at in the scene's way. `levers` is their baseline."""
    options = {key: value for key, value in scene.options.items() if key != "baseline"}
    return Workspace.of(scenario, levers, view=scene.view, options=options)


def measured_against(workspace: Workspace, name: object) -> Workspace:
    """Scenes and older links give that option by its name."""
    ids = [id for id, other in names_of(workspace).items() if other == name]
    return workspace.replace(against=ids[0] if ids else 0)
