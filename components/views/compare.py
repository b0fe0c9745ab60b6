"""The Compare view: the options on one chart and in one table, their trade-off, and how far their order holds."""

from dataclasses import replace

from dash import Input, html

from lazaretto.analysis.decisions.comparison import Comparison, Entry
from lazaretto.analysis.decisions.robustness import robustness_of
from lazaretto.charts import compare as charts
from lazaretto.charts.chart import Chart
from lazaretto.charts.palette import hex_of
from lazaretto.outcomes.beyond import Beyond, beyond_horizon
from lazaretto.scenario.span import Span
from lazaretto.words import comparison as words
from lazaretto.words import decision
from lazaretto.words.course import show_more
from lazaretto.words.headlines import comparison_headline
from lazaretto.words.measures import decisions
from lazaretto.workspace.carrying import with_assumptions
from lazaretto.workspace.lineup import listing_of
from lazaretto.workspace.results import compare, lineup_of
from lazaretto.workspace.state import EXPLORING, Changed, Workspace
from lazaretto.workspace.values import with_horizon

from .. import ranges
from ..context import WORKING, Child, Context, Reading, Rendered
from ..drawings import plot
from ..edits import edit
from ..options import option_dropdown, scale_switch, segmented
from ..widgets import button, cautions, dropdown, finding, live, menu, note, row, scrolling, table, toolbar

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


def lines(context: Context, rough: bool) -> Chart | None:
    lineup = lineup_of(context.workspace, rough)
    if context.options.compare_part == "curves" or len(lineup.entries) == 1:
        return charts.bare_overlay(lineup, log=context.options.scale == "log")
    if context.options.compare_part == "trade-off" and not rough:
        return _main_chart(context, compare(context.workspace))
    return None


def _main_chart(context: Context, comparison: Comparison) -> Chart:
    if _part(context, comparison) == "trade-off":
        return charts.trade_off(comparison, _burden(context, comparison))
    return charts.overlay(comparison, log=context.options.scale == "log")


def readings(context: Context, chart: Chart | None) -> dict[str, Reading]:
    """For a frame of a drag."""
    comparison = compare(context.workspace)
    if _part(context, comparison) == "trade-off":
        return {"headline": Reading(decision.trade_off(comparison, _burden(context, comparison)))}
    title, subtitle = comparison_headline(comparison)
    return {"headline": Reading(title), "subtitle": Reading(subtitle)}


BLANK_READINGS = {"headline": Reading(WORKING), "subtitle": Reading("")}


def first_layout(context: Context) -> Rendered | None:
    if context.options.compare_part != "curves":
        return None
    chart = charts.bare_overlay(lineup_of(context.workspace, context.is_rough), log=context.options.scale == "log")
    lede = html.Div(live(html.H2, "headline", BLANK_READINGS), className="lede inline")
    switch = toolbar(segmented("Comparison", "compare_part", _PARTS, "curves"))
    return Rendered([switch, lede, plot(context, chart, "short"), html.Div(id="tables")], (chart,))


def over_ranges(context: Context) -> Comparison:
    """With the ranges, as far as they are known."""
    comparison = compare(context.workspace)
    found = ranges.uncertainties(context) or []
    return replace(comparison, uncertainties=dict(zip(comparison.over_ranges(), found, strict=False)))


def layout(context: Context) -> Rendered:
    comparison = over_ranges(context)
    is_pending = bool(comparison.over_ranges()) and not comparison.uncertainties
    shown = _doubts(context, comparison) if _part(context, comparison) == "doubts" else _chart(context, comparison)
    is_uneven = any(entry.scenario.days != context.scenario.days for entry in comparison.entries)
    children = [
        _switches(context, comparison),
        *cautions(words.troughs(comparison) if _part(context, comparison) != "curves" else []),
        *cautions(words.comparison_cautions(comparison)),
        *shown.children,
        ranges.offer(context) if is_pending else None,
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
    kept = [entry for entry in listing_of(context.workspace).entries if entry.id != EXPLORING]
    names = {str(entry.id or 0): entry.name for entry in kept}
    more = [
        option_dropdown("Show", "compared", {name: model.title(name) for name in model.series}, comparison.series),
        dropdown("Against", names, str(context.workspace.against), "against"),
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
    chart = _main_chart(context, comparison)
    later = _later_button(comparison) if chart.name == "comparison" else None
    said = {"headline": Reading(chart.title), "subtitle": Reading(chart.subtitle)}
    lede = html.Div([live(html.H2, "headline", said), live(html.P, "subtitle", said), later], className="lede inline")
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
    return _tables(context, compare(context.workspace))


def _tables(context: Context, comparison: Comparison) -> list[Child]:
    return [scrolling("Comparison", _table(context, comparison)), _spread_table(comparison)]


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


def _furthest(comparison: Comparison) -> Beyond | None:
    """Of the option that goes on furthest past its chart."""
    beyond = [beyond_horizon(entry.course, comparison.series) for entry in comparison.drawable]
    return max(filter(None, beyond), key=lambda found: found.days_to_show, default=None)


def _later_button(comparison: Comparison) -> html.Button | None:
    furthest = _furthest(comparison)
    return button(show_more(furthest), "show-all-later", "link") if furthest else None


@edit(Input("against", "value"))
def measure_against(workspace: Workspace, id: int) -> Workspace:
    """In every view, and every sentence."""
    return workspace.replace(against=id)


@edit(Input("show-all-later", "n_clicks"))
def show_all_later(workspace: Workspace) -> Workspace:
    furthest = _furthest(compare(workspace))
    return with_horizon(workspace, furthest.days_to_show) if furthest else workspace


@edit(Input("share-horizon", "n_clicks"))
def share_horizon(workspace: Workspace) -> Workspace:
    return with_horizon(workspace, workspace.scenario.days)


@edit(Input("propose-ranges", "n_clicks"))
def propose_ranges(workspace: Workspace) -> Changed:
    parameters = robustness_of(compare(workspace)).weightiest[:_MOST_PROPOSED]
    ranges = [Span(knob=parameter) for parameter in parameters]
    shared = workspace.replace(chosen=EXPLORING)
    changed = with_assumptions(shared, shared.assumptions.replace(ranges=ranges))
    return changed.with_workspace(changed.workspace.replace(chosen=workspace.chosen))
