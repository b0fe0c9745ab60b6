"""The charts of a lesson's question, which show nothing of its answer until the student has given one."""

from dataclasses import replace

import numpy as np

from ..scenario.sketch import Sketch, sketch_grid
from ..solver.run import Run
from ..words.basics import short
from .chart import Axis, Chart, Mark, Panel, Trace
from .curves import intervention_marks, time_axis, unit_title
from .overlays import sketch_trace
from .palette import colour_of

_ROUND_TOPS = (1, 2, 5, 10)
_HEADROOM = 1.25
_MOST_IN_LEGEND = 3


def _line(name: str, run: Run, series: str) -> Trace:
    return Trace(name, run.days, run.series(series), colour_of(run.scenario.model, series))


def sketch_top(series: str, truth: Run, before: Run | None) -> float:
    """Room for the answer, so roughly that the axis says little about it."""
    highest = max(float(np.nanmax(it.series(series), initial=0)) for it in (truth, before) if it)
    needed = _HEADROOM * highest if 0 < highest < 1e300 else 1.0
    decade = 10.0 ** np.floor(np.log10(needed))
    top = float(next(top * decade for top in _ROUND_TOPS if top * decade >= needed))
    everyone = float(truth.population().max())
    return min(top, 1.05 * everyone) if series in truth.scenario.model.compartments and 0 < highest <= everyone else top


def _panel(series: str, truth: Run, before: Run | None, top: float, *lines: Trace) -> Panel:
    scenario = truth.scenario
    earlier = [replace(_line("Before", before, series), colour="muted")] if before else []
    # A triggered measure would tell when the curve passes its level.
    marks = [replace(mark, measure=None) for mark in intervention_marks(truth) if mark.measure is not None]
    if (capacity := scenario.capacity) and capacity.series == series and capacity.level < top:
        marks.append(Mark("across", "Capacity", y=capacity.level, colour="alert"))
    y = Axis(unit_title(scenario, series), limits=(0, top))
    return Panel(time_axis(scenario), y, [*earlier, *lines], marks, legend=True)


def sketch_pad(series: str, truth: Run, before: Run | None) -> Chart:
    """assets/sketch.js fills in its last line."""
    grid = sketch_grid(truth.scenario.days)
    blank = Trace("Your sketch", grid, np.full(len(grid), np.nan), "ink", dashed=True)
    panel = _panel(series, truth, before, sketch_top(series, truth, before), blank)
    return Chart("curves", "", f"An empty chart of {short(truth.scenario.model.label(series))}, to draw on.", [[panel]])


def sketch_beside_truth(sketch: Sketch, truth: Run, before: Run | None) -> Chart:
    lines = _line("The model", truth, sketch.series), sketch_trace(sketch)
    panel = _panel(sketch.series, truth, before, sketch.top, *lines)
    return Chart("curves", "", "Your sketch beside the model's curve.", [[panel]])


def one_line(series: str, run: Run) -> Chart:
    line = replace(_line("", run, series), labelled=False)
    panel = replace(_panel(series, run, None, 1.06 * float(np.nanmax(line.y, initial=0)) or 1.0, line), legend=False)
    return Chart("curves", "", "The curve before what the question is about.", [[panel]])


def without_grips(chart: Chart) -> Chart:
    """With bands that cannot be moved."""
    return chart.with_panels(lambda panel: replace(panel, marks=[replace(mark, measure=None) for mark in panel.marks]))


def without_findings(chart: Chart) -> Chart:
    bare = without_grips(chart).with_panels(lambda panel: replace(panel, callouts=[]))
    return replace(bare, summary="The curves before what the question is about.")


def with_legends(chart: Chart) -> Chart:
    """For a phone, which has room only for symbols at the ends of lines. A student may not know those."""
    return chart.with_panels(lambda it: replace(it, legend=it.legend or 0 < len(it.named()) <= _MOST_IN_LEGEND))
