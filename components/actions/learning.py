"""Actions that open a paper's figure or move through a lesson."""

from lazaretto.scenario.scenes import staged
from lazaretto.scenario.workspace import Workspace

from .registry import action, item_at
from .settings import model


@action
def open_figure(workspace: Workspace, index: int, name: str | None = None) -> Workspace:
    scenario = model(workspace, name).scenario if name else workspace.scenario
    figure = item_at(scenario.model.file.figures, index)
    return staged(scenario, figure).replace(pins=workspace.pins).with_options(figure=figure.number)
