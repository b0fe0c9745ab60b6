"""The main chart: compartments over time."""

import math
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from ..analysis.results import Results
from ..equations.structure import groups_of
from ..model.ranges import even_days
from ..scenario.scenario import Scenario, calendar_of, counts_people, measures_of
from ..scenario.sketch import Sketch
from ..solver.run import Run
from ..text import listed, rounded, sentence
from ..words import course
from ..words.basics import joined, named, on_day, short, worded
from ..words.cautions import missing_bands, missing_Rt
from ..words.headlines import headline
from ..words.measures import short_name
from ..workspace.options import Options
from ..workspace.results import Curves
from .chart import Axis, Chart, Colour, Mark, Panel, Trace
from .overlays import band_traces, chance_traces, observed_trace, sketch_trace
from .palette import colour_of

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


def intervention_marks(analysis: Results, labelled: bool = True) -> list[Mark]:
    scenario = analysis.scenario
    return [
        Mark(
            "span",
            short_name(scenario, change) if labelled and not spell else "",
            x=start,
            until=end,
            measure=None if change.trigger else index,
        )
        for index, change in enumerate(measures_of(scenario))
        for spell, (start, end) in enumerate(analysis.run.spans_in_force(index))
    ]


def last_data_mark(day: float | None, scenario: Scenario, labelled: bool = True) -> list[Mark]:
    return [Mark("upright", "last data" * labelled, x=day)] if day and day <= scenario.days else []


def peak_callout(results: Results, series: str, words: str, colour: Colour) -> list[Mark]:
    """Nothing where the highest value is the start, the end, or off the chart. Without words, just the number."""
    peak = results.run.peak(series)
    if not 0 < peak.day < results.run.end or results.goes_higher(series):
        return []
    label = f"{words}: {rounded(peak.value)} {on_day(results.scenario, peak.day)}"
    return [Mark("point", label if words else rounded(peak.value), peak.day, peak.value, colour=colour)]


class _Builder:
    def __init__(self, curves: Curves, options: Options) -> None:
        self.curves = curves
        self.options = options
        self.analysis = curves.results
        self.scenario = curves.results.scenario
        self.model = self.scenario.model
        self.ghost = curves.contrast.old if curves.contrast else None
        self.shares = options.units == "share"
        self.dwarfed = _dwarfed(curves)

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
        name, run = self.model.title(series), self.analysis.run
        is_background = series in self.curves.background
        made = [self.line(name, run, series, key=series, labelled=not (alone or is_background))]
        made[0].leading = series == self.analysis.series
        # In the foreground only the headline's own line has its baseline, which keeps the chart calm.
        if self.ghost and (alone or made[0].leading or not self.curves.background):
            made.append(self.line(f"{name}, baseline", self.ghost.run, series, faint=True, labelled=False))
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
        curves = self.curves
        if not (curves.observed or curves.bands.quantiles or curves.samples):
            return []
        run = self.analysis.run
        colour = colour_of(self.model, series)
        title = self.model.title(series)
        days = even_days(self.scenario.days)
        made = [
            observed_trace(match, colour, self.model.time_unit) for match in curves.observed if match.curve == series
        ]
        if series in curves.bands.quantiles:
            made += band_traces(title, days, curves.bands.quantiles[series], colour)
        if series in curves.samples:
            as_band = self.options.chance == "band" and series not in curves.bands.quantiles
            made += chance_traces(title, days, curves.samples[series], colour, as_band)
        for trace in made:
            trace.y = trace.y / (divisor := self.divisor(run, series, trace.x))
            trace.low = None if trace.low is None else trace.low / divisor
        return made

    def callouts(self, names: list[str]) -> list[Mark]:
        series = self.analysis.series
        is_shared = len(names) > 1
        if series not in names or (is_shared and (self.dwarfed or series in self.options.hidden)):
            return []
        runs: list[tuple[Results, str, Colour]] = [(self.analysis, "Peak", colour_of(self.model, series))]
        if self.ghost:
            runs.append((self.ghost, short(self.curves.ghost_name) or "Baseline", "muted"))
        return [
            replace(mark, y=float(np.max(mark.y / self.divisor(own.run, series, np.array([mark.x])))))
            for own, words, colour in runs
            for mark in peak_callout(own, series, words, colour)
        ]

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
            shown = [name for name in names if name not in self.curves.background]
            units = dict.fromkeys(unit_of(self.scenario, name) for name in shown)
            title = listed(list(units)).capitalize()
        traces = [trace for name in names for trace in self.traces(name, alone)]
        marks = intervention_marks(self.analysis, labelled=first)
        marks += last_data_mark(self.curves.last_data, self.scenario, first)
        if names == ["Rt"]:
            marks.append(Mark("across", y=1))
        if self.analysis.run.stopped:
            marks.append(Mark("upright", "The run stops here" * first, x=self.analysis.run.end, colour="alert"))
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


def _dwarfed(curves: Curves) -> list[str]:
    """A compartment whose capacity would be lost on the shared axis gets a panel of its own too."""
    scenario = curves.results.scenario
    capacity = scenario.capacity
    if not capacity or capacity.series not in curves.compartments:
        return []
    if len(curves.compartments) - len(curves.background) == 1:
        return []
    # Judged by the population and not by the curves, so that panels do not come and go under a drag.
    population = sum(scenario.starting_values().values())
    return [capacity.series] if 0 < capacity.level < _LEAST_CAPACITY * population else []


def bare_chart(curves: Curves, options: Options) -> Chart:
    """Without its words, which need R0 and the equilibria, and take twice as long as the lines."""
    names = curves.compartments + curves.extras
    build = _Builder(curves, options)
    if options.layout == "separate":
        rows = in_rows([build.panel([name], first=not index) for index, name in enumerate(names)])
        heights = None
    else:
        below = [build.panel([name], first=False) for name in build.dwarfed + curves.extras]
        rows = [[build.panel(curves.compartments, first=True)], *in_rows(below)]
        heights = [1.6] + [1.0] * (len(rows) - 1)
        if build.dwarfed:
            heights[:2] = 1.1, 1.5  # the headline is about the lower panel
    for row in rows[:-1]:
        for panel in row:
            panel.x.title = ""
    return Chart("curves", "", "", rows, heights)


def curves_chart(curves: Curves, options: Options) -> Chart:
    results = curves.results
    scenario = results.scenario
    model = scenario.model
    drawn = [model.label(name) for name in curves.compartments + curves.extras if name not in curves.background]
    summary = f"Lines for {', '.join(drawn)} over {model.time_unit.count(scenario.days)}. {course.highest(results, model.focus)}"
    caution = joined(
        sentence(curves.chance_refused) if curves.chance_refused else missing_bands(curves.bands),
        *(missing_Rt(results) if "Rt" in curves.extras else ()),
    )
    remark = course.extinction(scenario, curves.extinction) if curves.extinction else ""
    title = headline(results, curves.contrast, curves.name)
    chart = replace(bare_chart(curves, options), title=title, summary=summary, caution=caution, remark=remark)
    return replace(chart, ghost=named(curves.ghost_name)) if curves.ghost_name else chart


def Rt_chart(results: Results) -> Chart:
    """For a scenario that has no R0."""
    run = results.run
    line = Trace("Rt", run.days, run.series("Rt"), "ink", labelled=False, sample=partial(run.at, "Rt"))
    title = "New cases per case over time (Rt)"
    panel = Panel(time_axis(results.scenario), Axis(title), [line], [Mark("across", y=1)])
    return Chart("Rt", title, sentence(title), [[panel]])
