"""The main chart: compartments over time."""

import math

import numpy as np

from ..analysis.comparison import remembered
from ..analysis.summary import Analysis
from ..scenario.knobs import name_of
from ..scenario.options import Options
from ..scenario.scenario import Scenario, baseline_of, counts_people
from ..scenario.workspace import Workspace
from ..solver.run import Run
from ..text import number
from . import findings, wording
from .chart import Axis, Chart, Mark, Panel, Trace
from .palette import colour_of

MOST_LINES = 12


def time_axis(scenario: Scenario, days: float | None = None) -> Axis:
    title = "" if scenario.start_date else "Day"
    return Axis(title, limits=(0, days or scenario.days), day_zero=scenario.start_date)


def unit_title(scenario: Scenario, series: str) -> str:
    """The series' name with its unit, for an axis."""
    model = scenario.model
    unit = model.quantity(series).unit
    if series in model.compartments:
        unit = unit or ("people" if counts_people(scenario) else "share of the population")
    return f"{model.title(series)}, {unit}" if unit else model.title(series)


def intervention_marks(analysis: Analysis, labelled: bool = True) -> list[Mark]:
    scenario = analysis.scenario
    return [
        Mark("span", name_of(scenario, change) if labelled and not spell else "", x=start, until=end)
        for index, change in enumerate(scenario.interventions)
        for spell, (start, end) in enumerate(analysis.run.spans_in_force(index))
    ]


def ghost_of(scenario: Scenario) -> Analysis | None:
    """The preset's own run over the same days, if the scenario has moved away from it."""
    preset = baseline_of(scenario)
    if all(getattr(preset, key) == getattr(scenario, key) for key in ("parameters", "start", "interventions")):
        return None
    return remembered(preset if preset.days == scenario.days else preset.replace(days=scenario.days))


def drawn_compartments(workspace: Workspace) -> list[str]:
    """All of them, or of a large model, the headline one, those asked for, and the first infected ones."""
    model = workspace.scenario.model
    asked = [name for name in workspace.options.extras if name in model.compartments]
    usual = list(dict.fromkeys([model.focus, *model.infected, *model.compartments]))
    kept = usual if len(usual) <= MOST_LINES else usual[:6] + asked
    return [name for name in model.compartments if name in kept]


class _Builder:
    def __init__(self, workspace: Workspace, analysis: Analysis) -> None:
        self.analysis, self.scenario, self.model = analysis, analysis.scenario, analysis.scenario.model
        self.options: Options = workspace.options
        self.ghost = ghost_of(self.scenario)
        self.shares = self.options.units == "share"

    def divisor(self, run: Run, series: str) -> np.ndarray | float:
        if not self.shares or series not in self.model.compartments:
            return 1.0
        return np.where((total := run.population()) > 0, total, np.nan)

    def traces(self, series: str, alone: bool) -> list[Trace]:
        name, colour, run = self.model.title(series), colour_of(self.model, series), self.analysis.run
        hidden = series in self.options.hidden and not alone
        made = []
        if self.ghost:
            before = self.ghost.run
            values = before.series(series) / self.divisor(before, series)
            made.append(
                Trace(f"{name}, preset", before.days, values, colour, faint=True, labelled=False, hidden=hidden)
            )
        values = run.series(series) / self.divisor(run, series)
        made.append(Trace(name, run.days, values, colour, key=series, labelled=not alone, hidden=hidden))
        if (capacity := self.scenario.capacity) and capacity.series == series:
            line = np.full(len(run.days), capacity.level) / self.divisor(run, series)
            made.append(Trace("Capacity", run.days, line, "alert", dashed=True, hidden=hidden))
        return made

    def panel(self, names: list[str], first: bool) -> Panel:
        alone, counted = len(names) == 1, names[0] in self.model.compartments
        if counted and self.shares:
            title = f"{self.model.title(names[0])}, share" if alone else "Share of that day's population"
        elif alone:
            title = unit_title(self.scenario, names[0])
        else:
            title = "People" if counts_people(self.scenario) else "Share of the population"
        traces = [trace for name in names for trace in self.traces(name, alone)]
        marks = intervention_marks(self.analysis, labelled=first)
        if names == ["Rt"]:
            marks.append(Mark("across", y=1))
            if np.isnan(self.analysis.run.series("Rt")).all():
                title = "Rt is undefined here, as R₀ is"
        if self.analysis.run.stopped:
            marks.append(Mark("upright", "The run stops here" * first, x=self.analysis.run.end, colour="alert"))
        y = Axis(title, log=self.options.scale == "log", percent=self.shares and counted)
        return Panel(time_axis(self.scenario), y, sorted(traces, key=lambda trace: not trace.faint), marks)


def in_rows(panels: list[Panel]) -> list[list[Panel]]:
    columns = 2 if len(panels) == 4 else min(3, len(panels)) if len(panels) < 10 else 4
    return [panels[row * columns :][:columns] for row in range(math.ceil(len(panels) / max(columns, 1)))]


def curves(workspace: Workspace, analysis: Analysis) -> Chart:
    build, scenario = _Builder(workspace, analysis), analysis.scenario
    model, compartments = scenario.model, drawn_compartments(workspace)
    asked = [*workspace.options.extras, *([scenario.capacity.series] if scenario.capacity else [])]
    extras = [name for name in model.series if name in asked and name not in compartments][:MOST_LINES]
    if workspace.options.layout == "separate":
        rows = in_rows([build.panel([name], first=not index) for index, name in enumerate(compartments + extras)])
        heights = None
    else:
        rows = [[build.panel(compartments, first=True)], *in_rows([build.panel([name], False) for name in extras])]
        heights = [1.6] + [1.0] * (len(rows) - 1)
    for panel in (panel for row in rows[:-1] for panel in row):
        panel.x.title = ""
    peak = analysis.run.peak(model.focus)
    summary = (
        f"Lines for {', '.join(model.label(name) for name in compartments + extras)} over {number(scenario.days)} days. "
        f"{model.label(model.focus)} is highest at {number(peak.value)}, {wording.peak_timing(analysis, model.focus)}."
    )
    return Chart("curves", findings.headline(analysis, build.ghost), summary, rows, heights)
