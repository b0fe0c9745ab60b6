"""The Stability view: R0, the equilibria, the phase plane and the bifurcation diagram."""

from functools import lru_cache, partial

from lazaretto.analysis.bifurcation import bifurcation
from lazaretto.analysis.choices import smooth_knobs, telling_parameters, varied
from lazaretto.figures import stability as charts
from lazaretto.figures.markup import h, join
from lazaretto.scenario.scenario import baseline_of
from lazaretto.words.equilibria import special_point

from ..context import Context, Rendered
from ..spans import knob_titles, span_row
from ..widgets import finding, option, plot, segmented, select, toolbar
from . import equilibria, reproduction
from .parts import under_switch

_PARTS = {"R0": "R₀", "equilibria": "Equilibria", "phase": "Phase plane", "bifurcation": "Bifurcation"}
_diagram = lru_cache(maxsize=16)(bifurcation)


def render(context: Context) -> Rendered:
    part = context.options.stability_part
    body = {"R0": reproduction.render, "equilibria": equilibria.render, "phase": _phase, "bifurcation": _bifurcation}[
        part
    ]
    return under_switch(segmented("Topic", "stability_part", _PARTS, part), partial(body, context))


def _phase(context: Context) -> Rendered:
    model, options = context.model, context.options
    names = {name: model.title(name) for name in model.compartments}
    y = options.phase_y if options.phase_y in names else model.focus
    x = next((name for name in (options.phase_x, *names) if name in names and name != y), None)
    if x is None:
        return Rendered(finding("A phase plane needs two compartments."))
    chart = charts.phase_plane(context.analysis, x, y)
    pickers = select("Across", names, x, option("phase_x")), select("Up", names, y, option("phase_y"))
    return Rendered(join(toolbar(pickers), finding(chart.title), plot(chart)), [chart])


def _bifurcation(context: Context) -> Rendered:
    scenario, model, options = context.analysis.frozen, context.model, context.options
    # The default comes from the preset, so that it does not change under a drag.
    over = varied(
        scenario, options.branch_over, telling_parameters(baseline_of(context.scenario)), 2, among=scenario.parameters
    )
    diagram = _diagram(scenario, over.knob, over.span)
    series = options.branch_series if options.branch_series in diagram.drawable else model.focus
    series = series if series in diagram.drawable else next(iter(diagram.drawable), "")
    if not series:
        return Rendered(finding("No compartment of this model affects a rate, so there is nothing to draw."))
    chart = charts.bifurcation(
        diagram, series, options.branch_axis == "R0", (scenario.parameters[over.knob], context.analysis.R0)
    )
    parameters = knob_titles(scenario, (knob for knob in smooth_knobs(scenario) if knob in scenario.parameters))
    controls = toolbar(
        span_row("Vary", "branch_over", over, parameters),
        select("Show", {name: model.title(name) for name in diagram.drawable}, series, option("branch_series")),
        segmented(
            "Horizontal axis", "branch_axis", {"parameter": model.symbol(over.knob), "R0": "R₀"}, options.branch_axis
        ),
    )
    notes = h("p.note", " ".join(special_point(diagram, point) for point in diagram.points))
    return Rendered(join(controls, finding(chart.title), plot(chart, "short"), notes), [chart])
