"""The Compare view: the options on one chart and in one table, their trade-off, and how far their order holds."""

from dash import Input, html

from lazaretto.analysis.comparison import Comparison, Entry
from lazaretto.analysis.robustness import robustness_of
from lazaretto.charts import compare as charts
from lazaretto.charts.chart import Chart
from lazaretto.charts.palette import hex_of
from lazaretto.scenario.span import Span
from lazaretto.words import comparison as words
from lazaretto.words import decision
from lazaretto.words.course import show_more
from lazaretto.words.measures import decisions
from lazaretto.workspace.policies import with_assumptions
from lazaretto.workspace.results import compare
from lazaretto.workspace.state import Workspace

from ..context import Child, Context, Live, Reading, Rendered
from ..drawings import plot
from ..edits import edit
from ..options import option_dropdown, scale_switch, segmented
from ..widgets import button, cautions, finding, live, menu, note, row, scrolling, table, toolbar

_PARTS = {"curves": "Over time", "trade-off": "Trade-off", "doubts": "If we are wrong"}
_MOST_PROPOSED = 3  # ranges


def _burdens(comparison: Comparison) -> dict[str, str]:
    has_prices = any(entry.ledger.cost for entry in comparison.entries)
    return {
        key: comparison.unit.worded(label)
        for key, label in words.BURDENS.items()
        if has_prices or key != "measures_cost"
    }


def _burden(context: Context, comparison: Comparison) -> str:
    return context.options.burden if context.options.burden in _burdens(comparison) else "days_in_force"


def _part(context: Context, comparison: Comparison) -> str:
    return context.options.compare_part if len(comparison.entries) > 1 else "curves"


def lines(context: Context) -> Chart | None:
    if context.options.compare_part != "curves":
        return None
    return charts.bare_overlay(compare(context.workspace, rough=True), log=context.options.scale == "log")


def _live(context: Context, comparison: Comparison) -> Live:
    if _part(context, comparison) == "trade-off":
        chart = charts.trade_off(comparison, _burden(context, comparison))
    else:
        bands = {} if context.dragging else comparison.bands()
        chart = charts.overlay(comparison, bands, log=context.options.scale == "log")
    return Live({"headline": Reading(chart.title)}, chart)


def live_parts(context: Context) -> Live | None:
    comparison = compare(context.workspace, context.dragging)
    return None if _part(context, comparison) == "doubts" else _live(context, comparison)


def layout(context: Context) -> Rendered:
    comparison = compare(context.workspace)
    shown = _doubts(context, comparison) if _part(context, comparison) == "doubts" else _chart(context, comparison)
    is_uneven = any(entry.scenario.days != context.scenario.days for entry in comparison.entries)
    children = [
        _switches(context, comparison),
        *cautions(words.comparison_cautions(comparison)),
        *shown.children,
        html.Div(_tables(context, comparison), id="tables"),
        html.P(button("Use the present horizon for all", "share-horizon")) if is_uneven else None,
    ]
    return Rendered(children, shown.charts)


def _switches(context: Context, comparison: Comparison) -> html.Div:
    if len(comparison.entries) == 1:
        invitation = note("An option is a set of levers and measures. All options share the assumptions.")
        return toolbar(button("Add an option", "add-first-option", "primary"), invitation)
    model = context.model
    part = _part(context, comparison)
    criteria = {key: words.criterion_name(comparison, key) for key in comparison.criteria}
    names = {entry.name: entry.name for entry in comparison.entries}
    more = [
        option_dropdown("Show", "compared", {name: model.title(name) for name in model.series}, comparison.series),
        option_dropdown("Against", "baseline", names, comparison.baseline.name),
        scale_switch(context.options) if part == "curves" else None,
    ]
    return toolbar(
        segmented("Comparison", "compare_part", _PARTS, part),
        option_dropdown("Judge by", "criterion", criteria, comparison.criterion),
        option_dropdown("and", "burden", _burdens(comparison), _burden(context, comparison))
        if part == "trade-off"
        else menu("More", more, "settings"),
    )


def _chart(context: Context, comparison: Comparison) -> Rendered:
    readings, chart = _live(context, comparison)
    later = _later_button(comparison) if chart.name == "comparison" else None
    lede = html.Div([live(html.H2, "headline", readings), later], className="lede inline")
    return Rendered([lede, plot(context, chart, "short"), *cautions([chart.caution])], (chart,))


def _doubts(context: Context, comparison: Comparison) -> Rendered:
    found = robustness_of(comparison)
    told = decision.what_would_change(comparison, found)
    chart = charts.how_often_best(comparison, found.contest) if found.contest and found.contest.draws else None
    parts: list[Child] = [finding(chart.title if chart else "What would change the conclusion")]
    if chart:
        parts.append(plot(context, chart, "ranked", bars=len(found.rivals) - 1))
    parts.append(html.Ul([html.Li(text) for text in told if not chart or text != chart.title]))
    if not found.contest and found.nudges:
        hint = note("This gives the assumptions that matter most a range, and runs every option on the same draws.")
        parts.append(row(button("How often is each best?", "propose-ranges", "primary"), hint))
    return Rendered([html.Div(parts, className="doubts")], (chart,) if chart else ())


def tables(context: Context) -> list[Child]:
    return _tables(context, compare(context.workspace, context.dragging))


def _tables(context: Context, comparison: Comparison) -> list[Child]:
    spread = None if context.dragging else _spread_table(comparison)
    return [scrolling("Comparison", _table(context, comparison)), spread]


def _cell(cell: words.Cell) -> list[Child]:
    return [cell.value, *(html.Small(text) for text in (cell.change, cell.remark) if text)]


def _table(context: Context, comparison: Comparison) -> html.Table:
    headings, cells = words.table(comparison)
    rows: list[list] = [
        [_name(context, entry), *map(_cell, figures)] for entry, figures in zip(comparison.entries, cells, strict=True)
    ]
    return table(["Option", *headings], rows, "figures comparison")


def _spread_table(comparison: Comparison) -> html.Div | None:
    headings, cells = words.spread_table(comparison)
    if not cells:
        return None
    return scrolling("Over the ranges", table(headings, [[*map(_cell, figures)] for figures in cells], "figures"))


def _name(context: Context, entry: Entry) -> list[Child]:
    colour = hex_of(charts.option_colour(entry.index), context.screen.theme)
    name = row(html.I(className="swatch", style={"color": colour}), entry.name)
    return [name, html.Small(decisions(entry.scenario, entry.usual))]


def _horizons_needed(comparison: Comparison) -> dict[Entry, float]:
    """For each option that goes on past its chart."""
    beyond = {entry: entry.analysis.beyond(comparison.series) for entry in comparison.drawable}
    return {entry: found.days_to_show for entry, found in beyond.items() if found}


def _later_button(comparison: Comparison) -> html.Button | None:
    if not (needed := _horizons_needed(comparison)):
        return None
    furthest = max(needed, key=needed.__getitem__)
    return button(show_more(furthest.analysis, comparison.series), "show-all-later", "link")


@edit(Input("show-all-later", "n_clicks"))
def show_all_later(workspace: Workspace) -> Workspace:
    return workspace.with_horizon(max(_horizons_needed(compare(workspace)).values(), default=workspace.scenario.days))


@edit(Input("share-horizon", "n_clicks"))
def share_horizon(workspace: Workspace) -> Workspace:
    return workspace.with_horizon(workspace.scenario.days)


@edit(Input("propose-ranges", "n_clicks"))
def propose_ranges(workspace: Workspace) -> Workspace:
    knobs = robustness_of(compare(workspace)).weightiest[:_MOST_PROPOSED]
    ranges = [Span(knob=knob) for knob in knobs]
    return with_assumptions(workspace, lambda scenario: scenario.replace(ranges=ranges))
