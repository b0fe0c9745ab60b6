"""Charts of the Sweep view."""

import numpy as np
from contourpy import contour_generator

from ..analysis.outcomes import R0, Outcome
from ..analysis.sweep import Varied, sweep, threshold_curves
from ..scenario.knobs import symbol_of, title_of, turned, value_of
from ..scenario.members import Members
from ..scenario.scenario import Scenario
from ..solver.run import sketch
from ..text import in_sentence, number, sentence
from ..words import outcomes as words
from .chart import Axis, Chart, Mark, Panel, Trace
from .curves import time_axis, unit_title
from .palette import in_order


def _axis(scenario: Scenario, varied: Varied) -> Axis:
    return Axis(title_of(scenario, varied.knob), varied.span.log, (varied.span.low, varied.span.high))


def _levels(scenario: Scenario, lines: Varied) -> dict[str, float]:
    """Each line's value, rounded so that its label is the value used."""
    digits = 3 if len({f"{value:.3g}" for value in lines.values}) == lines.count else 8
    return {
        f"{symbol_of(scenario, lines.knob)} = {number(value, digits)}": float(f"{value:.{digits}g}")
        for value in lines.values
    }


def family(scenario: Scenario, lines: Varied, outcome: Outcome, points: int, day: float) -> Chart:
    series, curves = outcome.series or scenario.model.focus, []
    for index, (name, value) in enumerate(_levels(scenario, lines).items()):
        run = sketch(turned(scenario, {lines.knob: value}))
        curves.append(Trace(name + " (stops early)" * bool(run.stopped), run.days, run.series(series), in_order(index)))
    fine = Varied(lines.knob, lines.span, points)
    values, label = sweep(scenario, [fine], outcome, day), words.bounded(scenario, outcome)
    marks = [
        Mark("upright", "Now", x=value_of(scenario, lines.knob)),
        *([Mark("across", y=1)] if outcome == R0 else []),
    ]
    left = Panel(time_axis(scenario), Axis(unit_title(scenario, series)), curves, legend=True)
    right = Panel(_axis(scenario, fine), Axis(label), [Trace(label, fine.values, values, "ink", labelled=False)], marks)
    title = words.along(scenario, lines, outcome, values)
    return Chart("sweep", title, f"{title}. One curve for each of {lines.count} values.", [[left, right]])


def _threshold_contour(scenario: Scenario, x: Varied, y: Varied, day: float) -> list[Trace]:
    count = 61 if scenario.equations.size <= 12 else 13
    fine = [Varied(it.knob, it.span, count) for it in (y, x)]
    lines = contour_generator(
        fine[1].values, fine[0].values, np.ma.masked_invalid(sweep(scenario, fine, R0, day))
    ).lines(1.0)
    return [Trace("R₀ = 1", line[:, 0], line[:, 1], "alert") for line in map(np.asarray, lines)]


def heat_map(scenario: Scenario, x: Varied, y: Varied, outcome: Outcome, values: np.ndarray, day: float) -> Chart:
    """`values` is (y, x)."""
    label = words.bounded(scenario, outcome)
    here = np.array([[value_of(scenario, x.knob)], [value_of(scenario, y.knob)]])
    traces = [Trace(label, x.values, y.values, kind="heat", z=values), *_threshold_contour(scenario, x, y, day)]
    if all(it.span.low <= place[0] <= it.span.high for it, place in zip((x, y), here, strict=True)):
        traces.append(Trace("Now", here[0], here[1], "ink", "rings"))
    title = words.across(scenario, x, y, outcome, values)
    summary = f"A heat map of {x.count} by {y.count} cells. {title}."
    return Chart("heat-map", title, summary, [[Panel(_axis(scenario, x), _axis(scenario, y), traces, legend=True)]])


def thresholds(scenario: Scenario, solved: Varied, over: Varied, lines: Varied | None, day: float) -> Chart:
    levels = _levels(scenario, lines) if lines else {"R₀ = 1": 0.0}
    values = threshold_curves(
        scenario, solved, over, {lines.knob: np.array(list(levels.values()))} if lines else {}, day
    )
    traces = [
        Trace(name, over.values, row, in_order(i)) for i, (name, row) in enumerate(zip(levels, values, strict=True))
    ]
    title = words.thresholds(scenario, solved, over, values)
    y = Axis(f"{title_of(scenario, solved.knob)} at R₀ = 1", solved.span.log)
    panel = Panel(
        _axis(scenario, over), y, traces, [Mark("upright", "Now", x=value_of(scenario, over.knob))], legend=True
    )
    return Chart("thresholds", title, sentence(title), [[panel]])


def definition(scenario: Scenario, name: str, along: Varied, lines: Varied) -> Chart:
    """The other compartments keep their starting values."""
    model, equations, traces = scenario.model, scenario.equations, []
    for index, (label, value) in enumerate(_levels(scenario, lines).items()):
        members = Members(turned(scenario, {lines.knob: value}))
        states = np.repeat(members.start, along.count, axis=0)
        states[:, equations.index[along.knob]] = along.values
        traces.append(
            Trace(label, along.values, equations.definition(name, states, members.parameters_on(0.0)), in_order(index))
        )
    x = Axis(unit_title(scenario, along.knob), along.span.log, (along.span.low, along.span.high))
    title = f"{model.label(name)} against {in_sentence(model.title(along.knob))}"
    title += f", for {lines.count} values of {symbol_of(scenario, lines.knob)}"
    summary = f"{title}. The other compartments keep their starting values."
    return Chart("definition", title, summary, [[Panel(x, Axis(unit_title(scenario, name)), traces)]])
