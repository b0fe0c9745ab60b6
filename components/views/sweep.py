"""The Sweep view: families of curves, heat maps, threshold curves and definitions."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
from dash import Input, html

from lazaretto import limits
from lazaretto.analysis.sensitivity import families
from lazaretto.analysis.sensitivity.choices import chosen_outcome, continuous_parameters, telling_parameters, varied
from lazaretto.analysis.sensitivity.quick_sweeps import quick_grid, quick_runs
from lazaretto.analysis.sensitivity.sweep import Swept, Varied, sweep, threshold_curves
from lazaretto.charts import sweep as charts
from lazaretto.charts.chart import Chart
from lazaretto.dates import typed_day
from lazaretto.errors import InputError
from lazaretto.model.expression import names
from lazaretto.model.ranges import Range, round_up
from lazaretto.scenario.scenario import baseline_of, calendar_of
from lazaretto.scenario.span import Span
from lazaretto.workspace import plans
from lazaretto.workspace.jobs import Grid
from lazaretto.workspace.state import Changed, Workspace
from lazaretto.workspace.values import with_values

from ..context import Child, Context, Rendered
from ..drawings import plot
from ..edits import edit
from ..jobs.running import result_of, start_button
from ..options import option_dropdown, segmented
from ..spans import outcome_picker, parameter_titles, span_row
from ..widgets import dropdown, finding, row, toolbar
from .parts import under_controls, under_switch

_KINDS = {"family": "One parameter", "map": "Two parameters", "threshold": "Thresholds", "definition": "Definitions"}


def layout(context: Context) -> Rendered:
    kind = context.options.sweep_kind
    kinds = {key: title for key, title in _KINDS.items() if key != "definition" or context.model.definitions}
    part = {"family": _family, "map": _map, "threshold": _thresholds, "definition": _definition}[kind]
    return under_switch(segmented("Kind of sweep", "sweep_kind", kinds, kind), part, context)


def _shown(context: Context, draw: Callable[[], Chart], *controls: Child) -> Rendered:
    def drawn() -> Rendered:
        chart = draw()
        return Rendered([finding(chart.title), plot(context, chart, "short")], (chart,))

    return under_controls(toolbar(*controls), drawn)


def _lines(context: Context, fallbacks: list[str], count: int = 5) -> Varied:
    lines = varied(context.scenario, context.options.sweep_lines, fallbacks, count, near=0.5)
    return replace(lines, count=min(lines.count, limits.SWEEP_LINES))


def _family(context: Context) -> Rendered:
    scenario = context.scenario
    parameters = continuous_parameters(scenario)
    lines = _lines(context, parameters)
    outcome = chosen_outcome(scenario, context.options.sweep_outcome)

    def draw() -> Chart:
        fine = replace(lines, count=min(61, quick_runs(scenario, outcome)))
        swept = sweep(scenario, [fine], outcome, context.options.period)
        return charts.family(scenario, families.runs(scenario, lines), swept)

    return _shown(
        context,
        draw,
        span_row("Vary", "sweep_lines", lines, parameter_titles(scenario, parameters), "Lines"),
        outcome_picker(scenario, "sweep_outcome", outcome),
    )


def _map(context: Context) -> Rendered:
    scenario = context.scenario
    up, across = plans.axes_of_map(context.workspace)
    titles = parameter_titles(scenario, continuous_parameters(scenario))
    sizes = {str(count): f"{count} × {count}" for count in sorted({plans.GRID, 100, 200, 300, up.count})}
    controls = [
        span_row("Across", "sweep_x", across, titles),
        outcome_picker(scenario, "sweep_outcome", chosen_outcome(scenario, context.options.sweep_outcome)),
        span_row("Up", "sweep_y", up, titles),
        dropdown("Grid", sizes, str(up.count), "grid"),
    ]
    return under_controls(html.Div(controls, className="toolbar two-rows"), lambda: _heat_map(context))


def _check_different(one: Varied, other: Varied) -> None:
    if one.parameter == other.parameter:
        raise InputError("the same parameter is chosen twice; choose another for one of them")


def _heat_map(context: Context) -> Rendered:
    """A coarse grid follows the sliders; a finer one replaces it when its job is done."""
    scenario = context.scenario
    _check_different(*plans.axes_of_map(context.workspace))
    base, asked, outcome, day = plans.heat_map(context.workspace)
    up, across = asked
    fine = result_of(context, "sweep", Grid)
    if fine and len(fine.values) == up.count * across.count:
        axes = asked
        taken = outcome if fine.to_end else outcome.by(outcome.window.day)
        swept = Swept(taken, np.array(fine.values, dtype=float).reshape(up.count, -1))
    else:
        axes, swept = quick_grid(base, tuple(asked), outcome, day)
    threshold = families.threshold_contour(scenario, across, up, day)
    chart = charts.heat_map(scenario, axes[1], axes[0], swept, threshold)
    heading = row(
        finding(chart.title, html.Span(" A click moves the sliders.", className="note")),
        start_button(context, "sweep", "Refine", automatic=True) if axes != asked else None,
    )
    return Rendered([heading, plot(context, chart, "short")], (chart,))


def _thresholds(context: Context) -> Rendered:
    scenario = context.scenario
    options = context.options
    parameters = telling_parameters(baseline_of(scenario))
    solved = varied(
        scenario, options.sweep_y, (parameter for parameter in parameters if parameter != options.sweep_x.knob), 2
    )
    levers = [
        parameter
        for parameter in continuous_parameters(scenario)
        if parameter in scenario.parameters and parameter != solved.parameter
    ]
    over = replace(varied(scenario, options.sweep_x, levers, 2), count=41 if scenario.equations.size <= 12 else 9)
    titles = parameter_titles(scenario, continuous_parameters(scenario))
    controls = [span_row("Solve for", "sweep_y", solved, titles), span_row("Across", "sweep_x", over, titles)]

    others = [parameter for parameter in levers if parameter != over.parameter]
    lines = _lines(context, others, 3) if others else None
    if lines and lines.parameter not in others:  # left over from another kind of sweep
        lines = varied(scenario, Span(), others, 3, near=0.5)
    if lines:
        controls.append(span_row("For each", "sweep_lines", lines, parameter_titles(scenario, others), "Lines"))

    def draw() -> Chart:
        _check_different(solved, over)
        if lines:
            return charts.thresholds(
                scenario, solved, over, families.thresholds(scenario, solved, over, lines, options.period)
            )
        return charts.thresholds(
            scenario, solved, over, threshold_curves(scenario, solved, over, {}, options.period)[0]
        )

    return _shown(context, draw, *controls)


def _definition(context: Context) -> Rendered:
    scenario = context.scenario
    model = context.model
    options = context.options
    titles = {name: model.title(name) for name in model.file.definitions}
    if not titles:
        raise InputError("this model has no definitions")
    name = options.sweep_definition if options.sweep_definition in titles else next(iter(titles))
    used = {name}
    for other, tree in reversed(list(model.definitions.items())):
        if other in used:
            used.update(names(tree))

    span = options.sweep_along
    compartment = span.knob if span.knob in model.compartments else model.focus
    reach = round_up(context.basics.run.peak(compartment).value or 1.0)
    along = Varied(compartment, Range.checked(span.low or 0.0, span.high or reach, bool(span.log)), 201)
    parameters = sorted(continuous_parameters(scenario), key=lambda parameter: parameter not in used)
    lines = _lines(context, parameters, 4)
    return _shown(
        context,
        lambda: charts.definition(scenario, name, along, families.definitions(scenario, name, along, lines)),
        option_dropdown("Show", "sweep_definition", titles, name),
        span_row("Against", "sweep_along", along, {it: model.title(it) for it in model.compartments}),
        span_row("For each", "sweep_lines", lines, parameter_titles(scenario, parameters), "Lines"),
    )


@edit(Input("grid", "value"))
def set_grid(workspace: Workspace, count: int) -> Workspace:
    spans = {key: dict(getattr(workspace.options, key)) | {"count": count} for key in ("sweep_x", "sweep_y")}
    return workspace.with_options(**spans)


@edit(Input({"type": "graph", "name": "heat-map"}, "clickData"))
def move_to_cell(workspace: Workspace, click: dict[str, Any]) -> Changed:
    up, across = plans.heat_map(workspace)[1]
    point = click["points"][0]

    def value(place: float | str) -> float:
        return (
            typed_day(place[:10], calendar_of(workspace.scenario)) if isinstance(place, str) else float(f"{place:.4g}")
        )

    values = {across.parameter: value(point["x"]), up.parameter: value(point["y"])}
    return with_values(workspace, values)
