"""The bands of measures on a chart, as handles. assets/handles.js moves them as if they were those parameters' sliders."""

from dataclasses import replace

from lazaretto.charts.chart import Chart, Grip, Mark, Panel
from lazaretto.scenario.parameters import value_of
from lazaretto.workspace.state import Workspace
from lazaretto.workspace.values import key_of

from .sidebar.scale import scale_of


def with_grips(chart: Chart, workspace: Workspace) -> Chart:
    if not workspace.decisions.measures:
        return chart

    def with_handles(panel: Panel) -> Panel:
        return replace(panel, marks=[_held(mark, workspace) for mark in panel.marks])

    return chart.with_panels(with_handles)


def _held(mark: Mark, workspace: Workspace) -> Mark:
    """An edge that lies off the chart cannot be taken hold of."""
    if mark.measure is None:
        return mark
    scenario = workspace.scenario
    change = scenario.interventions[mark.measure]
    if change.start < 0:
        return mark
    has_end = change.end is not None and change.end <= scenario.days
    grips = []
    for edge, field in (("whole", "timing"), ("start", "start"), ("end", "end")):
        if has_end or edge != "end":
            parameter = f"{mark.measure + 1}.{field}"
            scale = scale_of(scenario, parameter)
            position = scale.position_of(value_of(scenario, parameter))
            days = (scale.span.high - scale.span.low) / scale.last
            days *= scenario.model.time_unit.days if scenario.start_date else 1
            grips.append(Grip(edge, key_of(workspace, parameter), position, scale.last, days))
    return replace(mark, grips=tuple(grips))
