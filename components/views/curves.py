"""The Curves view: the headline, and the switches of the main chart. The chart itself is part of the page's frame."""

from dash import Input, html

from lazaretto.charts.chart import Chart
from lazaretto.charts.curves import bare_chart, curves_chart
from lazaretto.model.model import Model
from lazaretto.words import course
from lazaretto.words.basics import joined
from lazaretto.words.fit import misfit
from lazaretto.workspace.options import Options
from lazaretto.workspace.results import MOST_LINES, curves_of
from lazaretto.workspace.state import Workspace

from ..context import Context, Live, Reading, Rendered
from ..dialogs.glossary import term
from ..edits import edit
from ..options import list_checkbox, option_button, scale_switch, segmented, set_list_item
from ..prebuilt import prebuilt
from ..widgets import data, live, menu, note, toolbar
from . import ages
from .player import player


def lines(context: Context) -> Chart:
    chart = bare_chart(curves_of(context.workspace, hurried=True, rough=True), context.options)
    for trace in (trace for panel in chart.panels for trace in panel.traces if trace.hidden):
        trace.x, trace.y = trace.x[-1:], trace.y[-1:]  # only its label shows, at its end
    return chart


def live_parts(context: Context) -> Live:
    curves = curves_of(context.workspace, context.dragging)
    chart = curves_chart(curves, context.options)
    results = curves.results
    later = course.after_horizon(results, results.series)
    readings = {
        "headline": Reading(chart.title),
        "beyond": Reading(later),
        "show-later": Reading(later and course.show_more(results, results.series), "link"),
        "extinction": Reading(chart.remark),
        "chart-caution": Reading(chart.caution, "caution"),
        "chart-key": Reading(joined(misfit(curves.observed), chart.key), "note grow"),
    }
    return Live(readings, chart)


def layout(context: Context) -> Rendered:
    readings, chart = live_parts(context)
    options = context.options
    lede = [
        live(html.H2, "headline", readings),
        html.P([live(html.Span, "beyond", readings), " ", live(html.Button, "show-later", readings)]),
        live(html.P, "extinction", readings),
        live(html.P, "chart-caution", readings),
    ]
    can_leave_out = options.layout == "together" and 0 < len(context.model.infected) < len(context.model.compartments)
    switches = toolbar(
        ages.switch(context),
        _lines_switch(options.lines) if can_leave_out else None,
        scale_switch(options),
        _more(context.model, options),
        live(html.Span, "chart-key", readings),
        None if options.play else option_button("Play", "play", True, "play", **data(key="play")),
        kind="under-chart",
    )
    return Rendered([html.Div(lede, className="lede"), player(context) if options.play else None, switches], (chart,))


@prebuilt
def _lines_switch(lines: str) -> html.Div:
    return segmented("Lines", "lines", {"outbreak": "Outbreak", "all": "Everyone"}, lines)


@prebuilt
def _more(model: Model, options: Options) -> html.Details:
    series = [name for name in model.series if name not in model.compartments]
    if len(model.compartments) > MOST_LINES:
        series += model.compartments
    content = [
        segmented("Layout", "layout", {"together": "One chart", "separate": "One each"}, options.layout),
        segmented("Units", "units", {"people": "People", "share": "Shares"}, options.units),
        *(list_checkbox(model.title(name), "extras", name, options) for name in series),
        note(term("Rt", "What is Rt?")),
    ]
    return menu("More", content, "upward")


@edit(Input("hidden-line", "data"))
def toggle_line(workspace: Workspace, name: str) -> Workspace:
    """From a click on the label at its end."""
    return set_list_item(workspace, "hidden", name, name not in workspace.options.hidden)


@edit(Input("show-later", "n_clicks"))
def show_later(workspace: Workspace) -> Workspace:
    results = Context(workspace).results
    beyond = results.beyond(results.series)
    return workspace.with_horizon(beyond.days_to_show) if beyond else workspace
