"""The Curves view: the headline, and the switches of the main chart. The chart itself is part of the page's frame."""

from dash import Input, html

from lazaretto.charts.chart import Chart
from lazaretto.charts.curves import bare_chart, curves_caution, curves_chart, curves_headline
from lazaretto.errors import Record
from lazaretto.model.model import Model
from lazaretto.words import course
from lazaretto.words.basics import joined
from lazaretto.words.fit import misfit
from lazaretto.workspace.options import Options
from lazaretto.workspace.results import MOST_LINES, Curves, complete_curves, curves_of, lines_of
from lazaretto.workspace.state import Workspace
from lazaretto.workspace.values import with_horizon

from .. import ranges
from ..context import WORKING, Child, Context, Reading, Rendered
from ..dialogs.glossary import term
from ..edits import edit
from ..options import list_checkbox, option_button, scale_switch, segmented, set_list_item
from ..prebuilt import prebuilt
from ..widgets import data, live, menu, note, toolbar
from . import ages
from .player import player


def lines(context: Context, rough: bool) -> Chart:
    chart = bare_chart(lines_of(context.workspace, rough), context.options)
    for trace in (trace for panel in chart.panels for trace in panel.traces if trace.hidden):
        trace.x, trace.y = trace.x[-1:], trace.y[-1:]  # only its label shows, at its end
    return chart


def _readings(curves: Curves, chart: Chart) -> dict[str, Reading]:
    results = curves.results
    title, subtitle = curves_headline(curves)
    return {
        "headline": Reading(title),
        "beyond": Reading(subtitle or course.after_horizon(results.course, results.series)),
        "show-later": Reading(course.show_more(results.beyond(results.series)), "link"),
        "extinction": Reading(chart.remark),
        "chart-caution": Reading(curves_caution(curves), "caution"),
        "chart-key": Reading(joined(misfit(curves.lines.observed), chart.key), "note grow"),
    }


def readings(context: Context, chart: Chart | None) -> dict[str, Reading]:
    """For a frame of a drag."""
    assert chart
    return _readings(curves_of(context.workspace), chart)


BLANK_READINGS = {
    "headline": Reading(WORKING),
    "beyond": Reading(""),
    "show-later": Reading("", "link"),
    "extinction": Reading(""),
    "chart-caution": Reading("", "caution"),
    "chart-key": Reading("", "note grow"),
}


def layout(context: Context) -> Rendered:
    uncertainties = ranges.uncertainties(context)
    curves = complete_curves(context.workspace, uncertainties or [])
    chart = curves_chart(curves, context.options)
    offer = ranges.offer(context) if uncertainties is None else None
    return _around(context, chart, _readings(curves, chart), offer)


def first_layout(context: Context) -> Rendered:
    chart = bare_chart(lines_of(context.workspace, context.is_rough), context.options)
    return _around(context, chart, BLANK_READINGS, None)


def _around(context: Context, chart: Chart, readings: dict[str, Reading], offer: Child) -> Rendered:
    options = context.options
    lede = [
        live(html.H2, "headline", readings),
        html.P([live(html.Span, "beyond", readings), " ", live(html.Button, "show-later", readings)]),
        live(html.P, "extinction", readings),
        live(html.P, "chart-caution", readings),
        offer,
    ]
    switches = _switches(context.model, options, ages.switch(context), readings["chart-key"])
    return Rendered([html.Div(lede, className="lede"), player(context) if options.play else None, switches], (chart,))


@prebuilt
def _switches(model: Model, options: Options, by_age: Child, key: Reading) -> html.Div:
    can_leave_out = options.layout == "together" and 0 < len(model.infected) < len(model.compartments)
    return toolbar(
        by_age,
        _lines_switch(options.lines) if can_leave_out else None,
        scale_switch(options),
        _more(model, options),
        live(html.Span, "chart-key", {"chart-key": key}),
        None if options.play else option_button("Play", "play", True, "play", **data(key="play")),
        kind="under-chart",
    )


def _lines_switch(lines: str) -> html.Div:
    return segmented("Lines", "lines", {"outbreak": "Outbreak", "all": "Everyone"}, lines)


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


class Hiding(Record):
    series: str
    is_hidden: bool


@edit(Input("hidden-line", "data"))
def hide_line(workspace: Workspace, wanted: Hiding) -> Workspace:
    """From a click on the label at its end."""
    return set_list_item(workspace, "hidden", wanted.series, wanted.is_hidden)


@edit(Input("show-later", "n_clicks"))
def show_later(workspace: Workspace) -> Workspace:
    results = Context(workspace).results
    beyond = results.beyond(results.series)
    return with_horizon(workspace, beyond.days_to_show) if beyond else workspace
