"""Opening a paper's figure, or an example with data. Each shows the values of its source, and none of the user's."""

from ..model.schema import Figure
from ..scenario.decisions import has_same_model
from ..scenario.scenario import Scenario
from ..scenario.scenes import scenario_of_scene
from .ages import with_ages
from .lessons import closed
from .models import with_model
from .scenes import staged
from .state import EXPLORING, Changed, Workspace


def _without_own_values(workspace: Workspace) -> Changed:
    workspace = closed(workspace).replace(chosen=EXPLORING)
    old = workspace.assumptions
    figures = old.model.file.figures if workspace.options.figure else ()
    is_a_figure = any(scenario_of_scene(old, figure) == workspace.scenario for figure in figures)
    has_own = workspace.given or workspace.is_exploring or old.ages or old.ranges or old.costs
    told = "The published values have taken the place of yours." if has_own and not is_a_figure else ""
    cleared = workspace.replace(assumptions=old.replace(ranges=(), costs={}), given=(), exploring=workspace.baseline)
    return (with_ages(cleared, None) if old.ages else Changed(cleared)).telling(told)


def with_example(workspace: Workspace, scenario: Scenario) -> Changed:
    """A preset that comes with data."""
    cleared = _without_own_values(workspace)
    return cleared.then(with_model(cleared.workspace, Workspace.of(scenario)))


def with_figure(workspace: Workspace, scenario: Scenario, figure: Figure) -> Changed:
    """A paper's figure of the scenario's model, with just the paper's values. The options stay where they apply."""
    target = staged(scenario_of_scene(scenario, figure), figure)
    cleared = _without_own_values(workspace)
    own = cleared.workspace
    if has_same_model(own.assumptions, scenario):
        target = target.replace(model_id=own.model_id, draft=own.draft)
        own = own.replace(draft=None)
    changed = cleared.then(with_model(own, target))
    window = {key: getattr(own.options, key) for key in ("data_from", "data_to")}
    shown = changed.workspace.replace(view=target.view, options=target.options, given=())
    return changed.with_workspace(shown.with_options(**window, figure=figure.number))
