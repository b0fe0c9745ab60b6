"""The main chart: compartments over time."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from ..analysis.chance import extinction, sample_runs
from ..analysis.results import Results, remembered
from ..analysis.uncertainty import bands
from ..equations.structure import groups_of
from ..errors import InputError
from ..fitting.targets import targets_of
from ..model.ranges import even_days
from ..scenario.knobs import name_of
from ..scenario.options import Options
from ..scenario.scenario import Scenario, baseline_of, counts_people
from ..scenario.workspace import Workspace
from ..solver.run import Run
from ..text import listed, number, sentence
from ..words import course
from ..words.basics import when
from ..words.cautions import missing_Rt
from ..words.headlines import headline
from .chart import Axis, Chart, Colour, Mark, Panel, Trace
from .overlays import band_traces, chance_traces, drawn_with, observed_trace
from .palette import colour_of

MOST_LINES = 12


def time_axis(scenario: Scenario, days: float | None = None) -> Axis:
    title = "" if scenario.start_date else "Day"
    return Axis(title, limits=(0, days or scenario.days), time=True, day_zero=scenario.start_date)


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
        Mark("span", name_of(scenario, change) if labelled and not spell else "", x=start, until=end)
        for index, change in enumerate(scenario.interventions)
        for spell, (start, end) in enumerate(analysis.run.spans_in_force(index))
    ]


def peak_callout(results: Results, series: str, words: str, colour: Colour) -> list[Mark]:
    """Nothing where the highest value is the start, the end, or off the chart. Without words, just the number."""
    peak = results.run.peak(series)
    beyond = results.beyond(series)
    if not 0 < peak.day < results.run.end or (beyond and beyond.higher):
        return []
    label = f"{words}: {number(peak.value)} on {when(results.scenario, peak.day)}"
    return [Mark("point", label if words else number(peak.value), peak.day, peak.value, colour=colour)]


def ghost_of(scenario: Scenario) -> Results | None:
    """The preset's own run over the same days, if the scenario has moved away from it."""
    preset = baseline_of(scenario)
    if all(getattr(preset, key) == getattr(scenario, key) for key in ("parameters", "start", "interventions")):
        return None
    same = (preset.days, preset.start_date) == (scenario.days, scenario.start_date)
    return remembered(preset if same else preset.replace(days=scenario.days, start_date=scenario.start_date))


def drawn_compartments(workspace: Workspace) -> list[str]:
    """All of them, or of a large model, the headline one, those asked for, and the first infected ones."""
    model = workspace.scenario.model
    asked = [name for name in workspace.options.extras if name in model.compartments]
    usual = list(dict.fromkeys([model.focus, *model.infected, *model.compartments]))
    kept = usual if len(usual) <= MOST_LINES else usual[:6] + asked
    return [name for name in model.compartments if name in kept]


class _Builder:
    def __init__(self, workspace: Workspace, analysis: Results, banded: tuple[str, ...]) -> None:
        self.analysis, self.scenario, self.model = analysis, analysis.scenario, analysis.scenario.model
        self.options: Options = workspace.options
        self.ghost = ghost_of(self.scenario)
        self.shares = self.options.units == "share"
        self.targets = [target for target in targets_of(workspace) if len(target.days)]
        self.bands, self.caution = bands(self.scenario, banded) if banded and self.scenario.ranges else ({}, "")
        self.samples: dict[str, np.ndarray] = {}
        self.remark = ""
        if banded and self.options.chance != "off":
            self._add_chance(banded)

    def _add_chance(self, names: tuple[str, ...]) -> None:
        scenario, seed, small = self.scenario, self.options.seed, len(self.model.flows) <= 40
        try:
            self.samples = sample_runs(
                scenario, names, 200 if small and self.options.chance == "band" else 20, seed
            ).series
            if self.model.infected:
                self.remark = course.extinction(scenario, extinction(scenario, 1000 if small else 200, seed))
        except InputError as error:
            self.caution = sentence(str(error))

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
        made = [self.line(name, run, series, key=series, labelled=not alone)]
        if self.ghost:
            made.append(self.line(f"{name}, preset", self.ghost.run, series, faint=True, labelled=False))
        capacity = self.scenario.capacity
        if capacity and capacity.series == series and (alone or not _dwarfed(self.scenario, [series])):
            days = even_days(self.scenario.days)
            line = np.full(len(days), capacity.level) / self.divisor(run, series, days)
            made.append(Trace("Capacity", days, line, "alert", dashed=True))
        made = self.overlays(series) + made
        for trace in made:
            trace.hidden = series in self.options.hidden and not alone
        return made

    def overlays(self, series: str) -> list[Trace]:
        colour, run = colour_of(self.model, series), self.analysis.run
        made = [observed_trace(target, run, colour) for target in self.targets if drawn_with(target) == series]
        if series in self.bands:
            made += band_traces(self.model.title(series), even_days(self.scenario.days), self.bands[series], colour)
        if series in self.samples:
            days, as_band = even_days(self.scenario.days), self.options.chance == "band" and series not in self.bands
            made += chance_traces(self.model.title(series), days, self.samples[series], colour, as_band)
        for trace in made:
            trace.y = trace.y / (divisor := self.divisor(run, series, trace.x))
            trace.low = None if trace.low is None else trace.low / divisor
        return made

    def callouts(self, names: list[str]) -> list[Mark]:
        series = self.model.focus
        if series not in names or (series in self.options.hidden and len(names) > 1):
            return []
        runs: list[tuple[Results, str, Colour]] = [(self.analysis, "Peak", colour_of(self.model, series))]
        if self.ghost:
            runs.append((self.ghost, "Preset's peak", "muted"))
        return [
            replace(mark, y=float(np.max(mark.y / self.divisor(own.run, series, np.array([mark.x])))))
            for own, words, colour in runs
            for mark in peak_callout(own, series, words, colour)
        ]

    def panel(self, names: list[str], first: bool) -> Panel:
        alone, counted = len(names) == 1, names[0] in self.model.compartments
        if counted and self.shares:
            whole = "its own group" if groups_of(self.scenario.equations).any() else "that day's population"
            title = f"{self.model.title(names[0])}, share" if alone else f"Share of {whole}"
        elif alone:
            title = unit_title(self.scenario, names[0])
        else:
            units = dict.fromkeys(unit_of(self.scenario, name) for name in names)
            title = listed(list(units)).capitalize()
        traces = [trace for name in names for trace in self.traces(name, alone)]
        marks = intervention_marks(self.analysis, labelled=first)
        if names == ["Rt"]:
            marks.append(Mark("across", y=1))
            self.caution = " ".join([self.caution, *missing_Rt(self.analysis)]).strip()
        if self.analysis.run.stopped:
            marks.append(Mark("upright", "The run stops here" * first, x=self.analysis.run.end, colour="alert"))
        y = Axis(title, log=self.options.scale == "log", percent=self.shares and counted)
        return Panel(
            time_axis(self.scenario),
            y,
            sorted(traces, key=lambda trace: not trace.faint),
            marks,
            callouts=self.callouts(names),
        )


def in_rows(panels: list[Panel]) -> list[list[Panel]]:
    columns = 2 if len(panels) == 4 else min(3, len(panels)) if len(panels) < 10 else 4
    return [panels[row * columns :][:columns] for row in range(math.ceil(len(panels) / max(columns, 1)))]


def _dwarfed(scenario: Scenario, compartments: list[str]) -> list[str]:
    """A compartment whose capacity would be lost at the foot of the shared axis gets a panel of its own too."""
    capacity, population = scenario.capacity, sum(scenario.starting_values().values())
    return (
        [capacity.series]
        if capacity and capacity.series in compartments and 0 < capacity.level < 0.03 * population
        else []
    )


def curves(workspace: Workspace, analysis: Results, quick: bool = False) -> Chart:
    """A quick one, for a frame of a drag, leaves out whatever needs many runs."""
    scenario = analysis.scenario
    model, compartments = scenario.model, drawn_compartments(workspace)
    asked = [*workspace.options.extras, *([scenario.capacity.series] if scenario.capacity else [])]
    asked += filter(None, map(drawn_with, targets_of(workspace)))
    extras = [name for name in model.series if name in asked and name not in compartments][:MOST_LINES]
    # Bands around every line of one panel would hide each other.
    apart = workspace.options.layout == "separate"
    banded = tuple(name for name in compartments + extras if apart or name in (model.focus, *asked))
    build = _Builder(workspace, analysis, () if quick else banded)
    if apart:
        rows = in_rows([build.panel([name], first=not index) for index, name in enumerate(compartments + extras)])
        heights = None
    else:
        rows = [
            [build.panel(compartments, first=True)],
            *in_rows([build.panel([name], False) for name in _dwarfed(scenario, compartments) + extras]),
        ]
        heights = [1.6] + [1.0] * (len(rows) - 1)
    for panel in (panel for row in rows[:-1] for panel in row):
        panel.x.title = ""
    summary = (
        f"Lines for {', '.join(model.label(name) for name in compartments + extras)} over {number(scenario.days)} days. "
        f"{course.highest(analysis, model.focus)}"
    )
    return Chart("curves", headline(analysis, build.ghost), summary, rows, heights, build.caution, build.remark)
