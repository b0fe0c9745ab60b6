"""One series across the pinned scenarios."""

from functools import partial

from ..analysis.comparison import Comparison, Entry
from ..analysis.uncertainty import Bands
from ..model.ranges import even_days
from ..scenario.scenario import Scenario
from ..text import number
from ..words.cautions import missing_bands
from ..words.headlines import comparison_headline
from .chart import Axis, Chart, Colour, Mark, Panel, Trace
from .curves import intervention_marks, peak_callout, time_axis, unit_title
from .overlays import band_traces


def pin_colour(pin: int | None) -> Colour:
    return "ink" if pin is None else (1, 0, 2, 3, 4, 7)[pin]


def overlay(scenario: Scenario, comparison: Comparison, bands: dict[Entry, Bands], log: bool) -> Chart:
    """`scenario` is the one on the sliders, whose calendar and capacity frame the chart."""
    series = comparison.series
    entries = comparison.drawable
    traces = [
        Trace(entry.name, run.days, run.series(series), pin_colour(entry.pin), sample=partial(run.at, series))
        for entry in entries
        for run in [entry.analysis.run]
    ]
    caution = ""
    for entry, band in bands.items():
        if band.failed and not caution:
            caution = f"{entry.name}: {missing_bands(band)}"
        if band.quantiles:
            days = even_days(entry.analysis.scenario.days)
            traces[:0] = band_traces(entry.name, days, band.quantiles[series], pin_colour(entry.pin))
    words = "Peak" if len(entries) <= 2 else ""
    callouts = [mark for it in entries for mark in peak_callout(it.analysis, series, words, pin_colour(it.pin))]
    x = time_axis(scenario, max(entry.analysis.scenario.days for entry in entries))
    if len({entry.analysis.scenario.start_date for entry in entries}) > 1:
        x.title, x.day_zero = "Day", None
    # Bands of several scenarios would pile up; only those that all share are drawn.
    marks = [
        mark
        for mark in intervention_marks(entries[0].analysis)
        if all(mark in intervention_marks(it.analysis) for it in entries)
    ]
    if scenario.capacity and scenario.capacity.series == series:
        marks.append(
            Mark("across", f"Capacity {number(scenario.capacity.level)}", y=scenario.capacity.level, colour="alert")
        )
    y = Axis(unit_title(scenario, series), log=log)
    peaks = "; ".join(f"{entry.name}: {number(entry.analysis.highest(series).value)}" for entry in entries)
    summary = f"{scenario.model.label(series)} over time in each scenario. Highest values: {peaks}."
    return Chart(
        "comparison",
        comparison_headline(comparison),
        summary,
        [[Panel(x, y, traces, marks, callouts=callouts)]],
        caution=caution,
    )
