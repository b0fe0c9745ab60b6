"""Charts of the Sweep view."""

import numpy as np

from ..analysis.sensitivity.families import Family, Line
from ..analysis.sensitivity.sweep import Swept, Varied
from ..outcomes.outcome import R0
from ..scenario.parameters import DAY_FIELDS, field_of, symbol_of, title_of, value_of
from ..scenario.scenario import Scenario, calendar_of
from ..solver.run import Run
from ..text import in_sentence, number, sentence
from ..words import outcomes as words
from ..words.basics import setting
from .chart import Axis, Chart, Mark, Panel, Trace
from .curves import time_axis, unit_title
from .palette import in_order


def _axis(scenario: Scenario, varied: Varied) -> Axis:
    axis = Axis(title_of(scenario, varied.parameter), varied.span.log, (varied.span.low, varied.span.high))
    if field_of(scenario, varied.parameter) in DAY_FIELDS and not axis.log:
        axis.calendar = calendar_of(scenario)
    return axis


def _labelled(scenario: Scenario, family: Family[Line]) -> dict[str, Line]:
    symbol = symbol_of(scenario, family.varied.parameter)
    parameter = family.varied.parameter
    names = [setting(scenario, parameter, level, 8) for level in family.lines]
    if len(set(names)) < len(names):  # within one day
        names = [number(level, 8) for level in family.lines]
    return {f"{symbol} = {name}": line for name, line in zip(names, family.lines.values(), strict=True)}


def family(scenario: Scenario, runs: Family[Run], swept: Swept) -> Chart:
    """`swept` has the outcome at even steps over the same range."""
    outcome, values = swept
    series = outcome.series or scenario.model.focus
    curves = [
        Trace(name + " (stops early)" * bool(run.stopped), run.days, run.series(series), in_order(index))
        for index, (name, run) in enumerate(_labelled(scenario, runs).items())
    ]
    lines = runs.varied
    fine = Varied(lines.parameter, lines.span, len(values))
    label = words.bounded(scenario, outcome)
    marks = [
        Mark("upright", "Now", x=value_of(scenario, lines.parameter)),
        *([Mark("across", y=1)] if outcome == R0 else []),
    ]
    left = Panel(time_axis(scenario), Axis(unit_title(scenario, series)), curves, legend=True)
    right = Panel(_axis(scenario, fine), Axis(label), [Trace(label, fine.values, values, "ink", labelled=False)], marks)
    title = words.along(scenario, lines, outcome, values)
    return Chart("sweep", title, f"{title}. One curve for each of {lines.count} values.", [[left, right]])


def heat_map(scenario: Scenario, x: Varied, y: Varied, swept: Swept, threshold: list[np.ndarray]) -> Chart:
    """The swept values are (y, x), and `threshold` is the line where R0 = 1."""
    outcome, values = swept
    label = words.bounded(scenario, outcome)
    here = np.array([[value_of(scenario, x.parameter)], [value_of(scenario, y.parameter)]])
    traces = [Trace(label, x.values, y.values, kind="heat", z=values)]
    traces += [Trace("R₀ = 1", line[:, 0], line[:, 1], "alert") for line in threshold]
    if all(it.span.low <= place[0] <= it.span.high for it, place in zip((x, y), here, strict=True)):
        traces.append(Trace("Now", here[0], here[1], "ink", "rings"))
    title = words.across(scenario, x, y, outcome, values)
    summary = f"A heat map of {x.count} by {y.count} cells. {title}."
    return Chart("heat-map", title, summary, [[Panel(_axis(scenario, x), _axis(scenario, y), traces, legend=True)]])


def thresholds(scenario: Scenario, solved: Varied, over: Varied, curves: Family[np.ndarray] | np.ndarray) -> Chart:
    """A model with two parameters has one curve, and no family."""
    lines = _labelled(scenario, curves) if isinstance(curves, Family) else {"R₀ = 1": curves}
    traces = [Trace(name, over.values, row, in_order(index)) for index, (name, row) in enumerate(lines.items())]
    title = words.thresholds(scenario, solved, over, np.array(list(lines.values())))
    y = Axis(f"{title_of(scenario, solved.parameter)} at R₀ = 1", solved.span.log)
    panel = Panel(
        _axis(scenario, over), y, traces, [Mark("upright", "Now", x=value_of(scenario, over.parameter))], legend=True
    )
    return Chart("thresholds", title, sentence(title), [[panel]])


def definition(scenario: Scenario, name: str, along: Varied, curves: Family[np.ndarray]) -> Chart:
    model = scenario.model
    lines = curves.varied
    traces = [
        Trace(label, along.values, values, in_order(index))
        for index, (label, values) in enumerate(_labelled(scenario, curves).items())
    ]
    x = Axis(unit_title(scenario, along.parameter), along.span.log, (along.span.low, along.span.high))
    title = f"{model.label(name)} against {in_sentence(model.title(along.parameter))}"
    title += f", for {lines.count} values of {symbol_of(scenario, lines.parameter)}"
    summary = f"{title}. The other compartments keep their starting values."
    return Chart("definition", title, summary, [[Panel(x, Axis(unit_title(scenario, name)), traces)]])
