"""The options side by side: one series of each, their trade-off, and how often each is best."""

from dataclasses import replace
from functools import partial

import numpy as np

from ..analysis.decisions.comparison import Comparison, Entry, Lineup, Option
from ..analysis.decisions.robustness import Contest
from ..model.ranges import even_days
from ..scenario.scenario import measures_of
from ..text import number, percent, sentence
from ..words import decision
from ..words.basics import amount, short
from ..words.cautions import missing_bands
from ..words.comparison import BURDENS, LEAST, criterion_title
from ..words.headlines import comparison_headline
from .chart import Axis, Chart, Colour, Mark, Panel, Trace
from .curves import intervention_marks, last_data_mark, peak_callout, time_axis, unit_title
from .overlays import band_traces

_COLOURS: tuple[Colour, ...] = ("ink", 1, 0, 2, 3, 4, 7, 8, 5)  # the baseline, the options, and what is being tried
_SHADE = 0.07  # lighter than on the main chart, since the bands of several options lie over each other


def option_colour(index: int) -> Colour:
    return _COLOURS[index]


def _measure_marks(comparison: Lineup, entry: Option) -> list[Mark]:
    """Each is named after its option, but not as its line is. Only those of the open option can be dragged."""
    others = [it for it in comparison.entries if measures_of(it.scenario) and it is not comparison.opened]
    lane = others.index(entry) if entry in others else None
    marks = []
    for mark in intervention_marks(entry.run):
        is_only = len(measures_of(entry.scenario)) == 1
        label = mark.label and f"{short(entry.name)}: {'in force' if is_only else mark.label}"
        own = replace(mark, label=label, colour=option_colour(entry.index), opacity=_SHADE)
        marks.append(own if entry is comparison.opened else replace(own, lane=lane, measure=None))
    return marks


def bare_overlay(comparison: Lineup, log: bool) -> Chart:
    """Without its words."""
    series = comparison.series
    entries = comparison.drawable
    scenario = comparison.opened.scenario
    traces = [
        Trace(entry.name, run.days, run.series(series), option_colour(entry.index), sample=partial(run.at, series))
        for entry in entries
        for run in [entry.run]
    ]
    callouts = []
    for entry in entries:
        course = entry.course if isinstance(entry, Entry) else None
        name = "Peak:" if course else " "  # until the run has been followed, its highest point may not be the peak
        callouts += peak_callout(
            entry.run, series, name if len(entries) <= 2 else "", option_colour(entry.index), course
        )
    callouts = list({mark.label: mark for mark in callouts[::-1]}.values())[::-1]  # a peak that options share, once
    x = time_axis(scenario, max(entry.scenario.days for entry in entries))
    if len({entry.scenario.start_date for entry in entries}) > 1:
        x.title, x.calendar = comparison.unit.worded("Day"), None
    marks = [mark for entry in entries for mark in _measure_marks(comparison, entry)]
    if draws := comparison.draws:
        marks += last_data_mark(draws.last_data, scenario)
    if scenario.capacity and scenario.capacity.series == series:
        level = scenario.capacity.level
        marks.append(Mark("across", f"Capacity {number(level)}", y=level, colour="alert"))
    y = Axis(unit_title(scenario, series), log=log)
    return Chart("comparison", "", "", [[Panel(x, y, traces, marks, callouts=callouts)]])


def overlay(comparison: Comparison, log: bool) -> Chart:
    series = comparison.series
    chart = bare_overlay(comparison, log)
    for entry, found in comparison.uncertainties.items():
        if found.failed and not chart.caution:
            chart.caution = f"{entry.name}: {missing_bands(found)}"
        if series in found.bands:
            days = even_days(entry.scenario.days)
            chart.panels[0].traces[:0] = band_traces(entry.name, days, found.band(series), option_colour(entry.index))
    tops = comparison.columns["peak"].values
    peaks = "; ".join(f"{entry.name}: {amount(entry.scenario, value, series)}" for entry, value in tops.items())
    label = comparison.opened.scenario.model.label(series)
    summary = f"{label} over time under each option. Highest values: {peaks}."
    title, subtitle = comparison_headline(comparison)
    return replace(chart, title=title, subtitle=subtitle, summary=summary)


def trade_off(comparison: Comparison, burden: str) -> Chart:
    """Harm against burden. An option that another beats on both is a ring, and says so."""
    harm = comparison.columns[comparison.criterion].values
    beaten = comparison.beaten(burden)
    traces = []
    callouts = []
    for entry, value in harm.items():
        goes_on, weight = entry.ledger.weight(burden)
        remarks = ["beaten"] * (entry in beaten) + ["goes on"] * goes_on
        label = short(entry.name) + (f" ({', '.join(remarks)})" if remarks else "")
        colour = option_colour(entry.index)
        trace = Trace(entry.name, np.array([weight]), np.array([value]), colour, "points", labelled=False)
        traces.append(replace(trace, kind="rings") if entry in beaten else trace)
        callouts.append(Mark("point", label, weight, value, colour=colour))
    heaviest = max((mark.x for mark in callouts), default=0) or 1.0
    highest = max(harm.values(), default=0) or 1.0
    # With room for the names, which stand above and to the right of the points.
    x = Axis(comparison.unit.worded(BURDENS[burden]), limits=(0, 1.3 * heaviest))
    y = Axis(criterion_title(comparison, comparison.criterion), limits=(0, 1.18 * highest))
    title = decision.trade_off(comparison, burden)
    remark = "Lower and further left is better."
    return Chart("trade-off", title, sentence(title), [[Panel(x, y, traces, callouts)]], remark=remark)


def how_often_best(comparison: Comparison, contest: Contest) -> Chart:
    entries = list(contest.shares)
    traces = [
        Trace(it.name, np.array([contest.shares[it]]), np.array([row]), option_colour(it.index), "bars", labelled=False)
        for row, it in enumerate(entries)
    ]
    x = Axis(f"Share of draws with {comparison.unit.worded(LEAST[comparison.criterion])}", limits=(0, 1), percent=True)
    y = Axis(categories=[f"{short(entry.name)}: {percent(contest.shares[entry])}" for entry in entries])
    title = decision.contest(comparison, contest)
    return Chart("how-often-best", title, title, [[Panel(x, y, traces)]])
