"""The main chart: compartments over time."""

import math
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from ..analysis.basics import Basics
from ..analysis.sensitivity.uncertainty import Uncertainty
from ..equations.structure import groups_of
from ..model.ranges import even_days
from ..outcomes.course import Course
from ..scenario.scenario import Scenario, calendar_of, counts_people, headline_series, measures_of
from ..scenario.sketch import Sketch
from ..solver.run import Run
from ..text import listed, percent, sentence
from ..words import course as course_words
from ..words import trough
from ..words.basics import about, joined, named, on_day, short, worded
from ..words.cautions import missing_bands, missing_Rt
from ..words.headlines import Headline, headline
from ..words.measures import short_name
from ..workspace.options import Options
from ..workspace.results import Curves, Lines
from .chart import Axis, Chart, Colour, Mark, Panel, Trace
from .overlays import band_traces, chance_traces, observed_trace, sketch_trace
from .palette import colour_of

_CERTAIN = Uncertainty()
_LEAST_CAPACITY = 0.03  # of a panel's height: a lower line would be lost at the foot of the axis


def time_axis(scenario: Scenario, days: float | None = None) -> Axis:
    title = "" if scenario.start_date else worded(scenario, "Day")
    return Axis(title, limits=(0, days or scenario.days), time=scenario.model.time_unit, calendar=calendar_of(scenario))


def unit_of(scenario: Scenario, series: str) -> str:
    usual = "people" if counts_people(scenario) else "share of the population"
    return scenario.model.quantity(series).unit or usual * (series in scenario.model.compartments)


def unit_title(scenario: Scenario, series: str) -> str:
    """The series' name with its unit, for an axis."""
    model, unit = scenario.model, unit_of(scenario, series)
    return f"{model.title(series)}, {unit}" if unit else model.title(series)


def intervention_marks(run: Run, labelled: bool = True) -> list[Mark]:
    scenario = run.scenario
    return [
        Mark(
            "span",
            short_name(scenario, change) if labelled and not spell else "",
            x=start,
            until=end,
            measure=None if change.trigger else index,
        )
        for index, change in enumerate(measures_of(scenario))
        for spell, (start, end) in enumerate(run.spans_in_force(index))
    ]


def last_data_mark(day: float | None, scenario: Scenario, labelled: bool = True) -> list[Mark]:
    return [Mark("upright", "last data" * labelled, x=day)] if day and day <= scenario.days else []


def peak_callout(
    run: Run, series: str, name: str, colour: Colour, course: Course | None, whole: float | None = None
) -> list[Mark]:
    """At the peak of the whole outbreak, if the chart has it. Without a course, at the highest point of the line.

    Without a name, it is just the number. With `whole`, that number is a share of it.
    """
    peak = course.peak(series) if course else run.peak(series)
    if not peak or not 0 < peak.day < run.end:
        return []
    label = percent(peak.value / whole) if whole else about(run.scenario, peak.value, series)
    if name:
        label = f"{name} {label} {on_day(run.scenario, peak.day)}".strip()
    return [Mark("point", label, peak.day, peak.value / (whole or 1), colour=colour)]


class _Builder:
    def __init__(self, lines: Lines, options: Options, curves: Curves | None) -> None:
        self.lines = lines
        self.options = options
        self.curves = curves
        self.run = lines.run
        self.scenario = lines.run.scenario
        self.model = self.scenario.model
        self.series = headline_series(self.scenario)
        self.shares = options.units == "share"
        self.dwarfed = _dwarfed(lines)

    def divisor(self, run: Run, series: str, days: np.ndarray | None = None) -> np.ndarray | float:
        if not self.shares or series not in self.model.compartments:
            return 1.0
        return np.where((total := run.population(days, series)) > 0, total, np.nan)

    def line(self, name: str, run: Run, series: str, **style: Any) -> Trace:
        def sample(days: np.ndarray) -> np.ndarray:
            return run.at(series, days) / self.divisor(run, series, days)

        values = run.series(series) / self.divisor(run, series)
        return Trace(name, run.days, values, colour_of(self.model, series), sample=sample, **style)

    def traces(self, series: str, alone: bool) -> list[Trace]:
        name, run = self.model.title(series), self.run
        is_background = series in self.lines.background
        made = [self.line(name, run, series, key=series, labelled=not (alone or is_background))]
        made[0].leading = series == self.series
        # In the foreground only the headline's own line has its baseline, which keeps the chart calm.
        if self.lines.ghost and (alone or made[0].leading or not self.lines.background):
            made.append(self.line(f"{name}, baseline", self.lines.ghost, series, faint=True, labelled=False))
        capacity = self.scenario.capacity
        if capacity and capacity.series == series and (alone or not self.dwarfed):
            days = even_days(self.scenario.days)
            line = np.full(len(days), capacity.level) / self.divisor(run, series, days)
            made.append(Trace("Capacity", days, line, "alert", dashed=True))
        if sketch := self.sketch_of([series]):
            made.append(sketch_trace(sketch))
        made = self.overlays(series) + made
        for trace in made:
            trace.hidden = (is_background or series in self.options.hidden) and not alone
        return made

    def sketch_of(self, names: list[str]) -> Sketch | None:
        sketch = self.options.sketch
        return sketch if sketch and sketch.series in names and not self.shares else None

    def overlays(self, series: str) -> list[Trace]:
        observed = self.lines.observed
        uncertainty = self.curves.uncertainty if self.curves else _CERTAIN
        samples = self.curves.samples if self.curves else {}
        if not (observed or uncertainty.bands or samples):
            return []
        run = self.run
        colour = colour_of(self.model, series)
        title = self.model.title(series)
        days = even_days(self.scenario.days)
        made = [observed_trace(match, colour, self.model.time_unit) for match in observed if match.curve == series]
        if series in uncertainty.bands:
            made += band_traces(title, days, uncertainty.band(series), colour)
        if series in samples:
            as_band = self.options.chance == "band" and series not in uncertainty.bands
            made += chance_traces(title, days, samples[series], colour, as_band)
        for trace in made:
            trace.y = trace.y / (divisor := self.divisor(run, series, trace.x))
            trace.low = None if trace.low is None else trace.low / divisor
        return made

    def callouts(self, names: list[str]) -> list[Mark]:
        series = self.series
        is_shared = len(names) > 1
        if series not in names or (is_shared and (self.dwarfed or series in self.options.hidden)):
            return []
        curves = self.curves
        # Until the run has been followed, its highest point may not be the peak.
        own = curves.results.course if curves else None
        marks = self.callout(self.run, "Peak:" if curves else " ", colour_of(self.model, series), own)
        if ghost := self.lines.ghost:
            old = curves.contrast.old if curves and curves.contrast else None
            marks += self.callout(ghost, f"{short(self.lines.ghost_name) or 'Baseline'}:", "muted", old)
        return marks

    def callout(self, run: Run, name: str, colour: Colour, course: Course | None) -> list[Mark]:
        whole = None
        if self.shares and self.series in self.model.compartments:
            whole = float(run.population(np.array([run.peak(self.series).day]), self.series)[0])
        return peak_callout(run, self.series, name, colour, course, whole)

    def panel(self, names: list[str], first: bool) -> Panel:
        alone, counted = len(names) == 1, names[0] in self.model.compartments
        if counted and self.shares:
            whole = (
                "its own group"
                if groups_of(self.scenario.equations).any()
                else worded(self.scenario, "that day's population")
            )
            title = f"{self.model.title(names[0])}, share" if alone else f"Share of {whole}"
        elif alone:
            title = unit_title(self.scenario, names[0])
        else:
            shown = [name for name in names if name not in self.lines.background]
            units = dict.fromkeys(unit_of(self.scenario, name) for name in shown)
            title = listed(list(units)).capitalize()
        traces = [trace for name in names for trace in self.traces(name, alone)]
        marks = intervention_marks(self.run, labelled=first)
        marks += last_data_mark(self.lines.last_data, self.scenario, first)
        if names == ["Rt"]:
            marks.append(Mark("across", y=1))
        if self.run.stopped:
            marks.append(Mark("upright", "The run stops here" * first, x=self.run.end, colour="alert"))
        y = Axis(title, log=self.options.scale == "log", percent=self.shares and counted)
        panel = Panel(
            time_axis(self.scenario),
            y,
            sorted(traces, key=lambda trace: not trace.faint),
            marks,
            callouts=self.callouts(names),
        )
        if (sketch := self.sketch_of(names)) and not y.log:  # the axis that it was drawn on, if the truth fits
            low, high = panel.limits("y")
            y.limits = low, max(high, sketch.top)
        return panel


def in_rows(panels: list[Panel]) -> list[list[Panel]]:
    columns = 2 if len(panels) == 4 else min(3, len(panels)) if len(panels) < 10 else 4
    return [panels[row * columns :][:columns] for row in range(math.ceil(len(panels) / max(columns, 1)))]


def _dwarfed(lines: Lines) -> list[str]:
    """A compartment whose capacity would be lost on the shared axis gets a panel of its own too."""
    scenario = lines.run.scenario
    capacity = scenario.capacity
    if not capacity or capacity.series not in lines.compartments:
        return []
    if len(lines.compartments) - len(lines.background) == 1:
        return []
    # Judged by the population and not by the curves, so that panels do not come and go under a drag.
    population = sum(scenario.starting_values().values())
    return [capacity.series] if 0 < capacity.level < _LEAST_CAPACITY * population else []


def bare_chart(lines: Lines, options: Options, curves: Curves | None = None) -> Chart:
    """Without its words. Without `curves` it has no bands either, and calls nothing the peak."""
    names = lines.compartments + lines.extras
    build = _Builder(lines, options, curves)
    if options.layout == "separate":
        rows = in_rows([build.panel([name], first=not index) for index, name in enumerate(names)])
        heights = None
    else:
        below = [build.panel([name], first=False) for name in build.dwarfed + lines.extras]
        rows = [[build.panel(lines.compartments, first=True)], *in_rows(below)]
        heights = [1.6] + [1.0] * (len(rows) - 1)
        if build.dwarfed:
            heights[:2] = 1.1, 1.5  # the headline is about the lower panel
    for row in rows[:-1]:
        for panel in row:
            panel.x.title = ""
    chart = Chart("curves", "", "", rows, heights)
    return replace(chart, ghost=named(lines.ghost_name)) if lines.ghost_name else chart


def curves_headline(curves: Curves) -> Headline:
    lines = curves.lines
    return headline(curves.results, curves.contrast, lines.name, curves.uncertainty.over_capacity, lines.against)


def curves_caution(curves: Curves) -> str:
    told = [sentence(curves.chance_refused) if curves.chance_refused else missing_bands(curves.uncertainty)]
    if "Rt" in curves.lines.extras:
        told += missing_Rt(curves.results)
    contrast = curves.contrast
    if contrast and contrast.peak and (low := contrast.old.trough) and low.first_day < contrast.peak.old.day:
        ghost = named(curves.lines.ghost_name) if curves.lines.ghost_name else "the baseline"
        told.append(f"With {ghost}, the outbreak {trough.would_end(contrast.old.scenario, low)}, before its peak.")
    return joined(*told)


def curves_chart(curves: Curves, options: Options) -> Chart:
    lines = curves.lines
    scenario = lines.run.scenario
    model = scenario.model
    drawn = [model.label(name) for name in lines.compartments + lines.extras if name not in lines.background]
    title, subtitle = curves_headline(curves)
    highest = course_words.highest(curves.results, model.focus)
    return replace(
        bare_chart(lines, options, curves),
        title=title,
        subtitle=subtitle,
        summary=f"Lines for {', '.join(drawn)} over {model.time_unit.count(scenario.days)}. {highest}",
        caution=curves_caution(curves),
        remark=course_words.extinction(scenario, curves.extinction) if curves.extinction else "",
    )


def Rt_chart(results: Basics) -> Chart:
    """For a scenario that has no R0."""
    run = results.run
    line = Trace("Rt", run.days, run.series("Rt"), "ink", labelled=False, sample=partial(run.at, "Rt"))
    title = "New cases per case over time (Rt)"
    panel = Panel(time_axis(results.scenario), Axis(title), [line], [Mark("across", y=1)])
    return Chart("Rt", title, sentence(title), [[panel]])
