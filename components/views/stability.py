"""The Stability view: R0, the equilibria, the phase plane and the bifurcation diagram."""

from functools import lru_cache

from lazaretto.analysis.equilibria.bifurcation import bifurcation
from lazaretto.analysis.equilibria.phase import phase_plane
from lazaretto.analysis.sensitivity.choices import continuous_parameters, telling_parameters, varied
from lazaretto.charts import stability as charts
from lazaretto.errors import InputError
from lazaretto.scenario.scenario import baseline_of
from lazaretto.words.equilibria import special_point

from ..context import Context, Rendered
from ..drawings import plot
from ..options import option_dropdown, segmented
from ..spans import parameter_titles, span_row
from ..widgets import finding, note, toolbar
from . import equilibria, reproduction
from .parts import refusal, under_switch

_PARTS = {"R0": "R₀", "equilibria": "Equilibria", "phase": "Phase plane", "bifurcation": "Bifurcation"}
_diagram = lru_cache(maxsize=16)(bifurcation)


def layout(context: Context) -> Rendered:
    part = context.options.stability_part
    layouts = {"R0": reproduction.layout, "equilibria": equilibria.layout, "phase": _phase, "bifurcation": _bifurcation}
    return under_switch(segmented("Topic", "stability_part", _PARTS, part), layouts[part], context)


def _phase(context: Context) -> Rendered:
    model = context.model
    options = context.options
    names = {name: model.title(name) for name in model.compartments}
    y = options.phase_y if options.phase_y in names else model.focus
    x = next((name for name in (options.phase_x, *names) if name in names and name != y), None)
    if x is None:
        return Rendered([finding("A phase plane needs two compartments.")])
    chart = charts.phase_plane(phase_plane(context.results, x, y))
    pickers = toolbar(option_dropdown("Across", "phase_x", names, x), option_dropdown("Up", "phase_y", names, y))
    return Rendered([pickers, finding(chart.title), plot(context, chart, "short")], (chart,))


def _bifurcation(context: Context) -> Rendered:
    scenario = context.basics.frozen
    model = context.model
    options = context.options
    # The default comes from the preset, so that it does not change under a drag.
    defaults = telling_parameters(baseline_of(context.scenario))
    over = varied(scenario, options.branch_over, defaults, 2, among=scenario.parameters)
    parameters = parameter_titles(scenario, (it for it in continuous_parameters(scenario) if it in scenario.parameters))
    varying = span_row("Vary", "branch_over", over, parameters)
    try:
        diagram = _diagram(scenario, over.parameter, over.span)
    except InputError as error:
        return Rendered([toolbar(varying), *refusal(error).children])
    wanted = (options.branch_series, model.focus, *diagram.drawable)
    series = next((name for name in wanted if name in diagram.drawable), None)
    if series is None:
        return Rendered([finding("No compartment of this model affects a rate, so there is nothing to draw.")])

    now = scenario.parameters[over.parameter], context.basics.R0
    chart = charts.bifurcation(diagram, series, options.branch_axis == "R0", now)
    axes = {"parameter": model.symbol(over.parameter), "R0": "R₀"}
    controls = toolbar(
        varying,
        option_dropdown("Show", "branch_series", {name: model.title(name) for name in diagram.drawable}, series),
        segmented("Horizontal axis", "branch_axis", axes, options.branch_axis),
    )
    points = note(" ".join(special_point(diagram, point) for point in diagram.points))
    return Rendered([controls, finding(chart.title), plot(context, chart, "short"), points], (chart,))
