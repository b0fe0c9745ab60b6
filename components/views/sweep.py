"""The Sweep view: families of curves, heat maps, threshold curves and definitions."""

import math
import time
from dataclasses import replace
from functools import lru_cache, partial
from typing import Any

import numpy as np

from lazaretto.analysis import plans
from lazaretto.analysis.choices import smooth_knobs, telling_parameters, varied
from lazaretto.analysis.outcomes import Outcome
from lazaretto.analysis.sweep import Varied, sweep
from lazaretto.errors import InputError
from lazaretto.figures import sweep as charts
from lazaretto.figures.chart import Chart
from lazaretto.figures.markup import h, join
from lazaretto.jobs.tasks import Grid
from lazaretto.model.expression import names
from lazaretto.model.ranges import Range, round_up
from lazaretto.scenario.options import Span
from lazaretto.scenario.scenario import Scenario, baseline_of

from ..context import Context, Rendered
from ..jobs import job_control, result_of
from ..spans import knob_titles, outcome_picker, span_row
from ..widgets import act, finding, option, plot, segmented, select, toolbar
from .parts import under_switch

_KINDS = {"family": "One parameter", "map": "Two parameters", "threshold": "Thresholds", "definition": "Definitions"}
_MOST_LINES = 9


def render(context: Context) -> Rendered:
    kind = context.options.sweep_kind
    kinds = {key: title for key, title in _KINDS.items() if key != "definition" or context.model.definitions}
    body = {"family": _family, "map": _map, "threshold": _thresholds, "definition": _definition}[kind]
    return under_switch(segmented("Kind of sweep", "sweep_kind", kinds, kind), partial(body, context))


def _shown(chart: Chart, *controls: Any) -> Rendered:
    return Rendered(join(toolbar(controls), finding(chart.title), plot(chart, "short")), [chart])


def _live_runs(scenario: Scenario, outcome: Outcome) -> int:
    """How many members take a fraction of a second."""
    alone = any(change.trigger for change in scenario.interventions) and outcome.kind not in ("R0", "endemic")
    runs = 25 if alone else 400 if outcome.kind == "endemic" else plans.GRID**2
    return max(9, int(runs * min(1, (8 / scenario.equations.size) ** 2)))


def _lines(context: Context, fallbacks: list[str], count: int = 5) -> Varied:
    lines = varied(context.scenario, context.options.sweep_lines, fallbacks, count, near=0.5)
    return replace(lines, count=min(lines.count, _MOST_LINES))


def _family(context: Context) -> Rendered:
    scenario, options, knobs = context.scenario, context.options, smooth_knobs(context.scenario)
    lines, outcome = _lines(context, knobs), plans.chosen_outcome(scenario, options.sweep_outcome)
    chart = charts.family(scenario, lines, outcome, min(61, _live_runs(scenario, outcome)), options.period)
    vary = span_row("Vary", "sweep_lines", lines, knob_titles(scenario, knobs), "Lines")
    return _shown(chart, vary, outcome_picker(scenario, "sweep_outcome", outcome))


@lru_cache(maxsize=16)
def _live_grid(
    scenario: Scenario, asked: tuple[Varied, ...], outcome: Outcome, day: float
) -> tuple[list[Varied], np.ndarray]:
    """As fine as a second or two allow, judged by a small grid first: the cost of a cell varies a hundredfold."""

    def grid(side: int) -> tuple[list[Varied], np.ndarray]:
        axes = [replace(axis, count=min(axis.count, side)) for axis in asked]
        return axes, sweep(scenario, axes, outcome, day)

    most, started = math.isqrt(_live_runs(scenario, outcome)), time.thread_time()
    pilot = grid(small := min(most, 10))
    side = min(most, int(small * math.sqrt(3 / max(time.thread_time() - started, 1e-3))))
    return grid(side) if side >= 2 * small else pilot


def _map(context: Context) -> Rendered:
    """A coarse grid follows the sliders; a finer one replaces it when its job is done."""
    base, asked, outcome, day = plans.heat_map(context.workspace)
    scenario, (key, fine) = context.scenario, result_of(context, "sweep", Grid)
    if fine and len(fine.values) == asked[0].count * asked[1].count:
        axes, values = asked, np.array(fine.values, dtype=float).reshape(asked[0].count, -1)
    else:
        axes, values = _live_grid(base, tuple(asked), outcome, day)
    chart = charts.heat_map(scenario, axes[1], axes[0], outcome, values, day)
    titles = knob_titles(scenario, smooth_knobs(scenario))
    sizes = {str(count): f"{count} × {count}" for count in sorted({plans.GRID, 100, 200, 300, asked[0].count})}
    html = join(
        toolbar(
            span_row("Across", "sweep_x", asked[1], titles),
            outcome_picker(scenario, "sweep_outcome", outcome),
            span_row("Up", "sweep_y", asked[0], titles),
            select("Grid", sizes, str(asked[0].count), act("grid")),
        ),
        h(
            "div.row",
            finding(chart.title, h("span.note", " A click moves the sliders.")),
            axes != asked and job_control("sweep", key, "Refine", True),
        ),
        h("div.clickable", plot(chart, "short"), data_click=act("move_to", knobs=[asked[1].knob, asked[0].knob])),
    )
    return Rendered(html, [chart], [key])


def _thresholds(context: Context) -> Rendered:
    scenario, options = context.scenario, context.options
    knobs = telling_parameters(baseline_of(scenario))
    solved = varied(scenario, options.sweep_y, (it for it in knobs if it != options.sweep_x.knob), 2)
    levers = [knob for knob in smooth_knobs(scenario) if knob in scenario.parameters and knob != solved.knob]
    over = varied(scenario, options.sweep_x, levers, 2)
    over = replace(over, count=41 if scenario.equations.size <= 12 else 9)
    others = [knob for knob in levers if knob != over.knob]
    lines = _lines(context, others, 3) if others else None
    if lines and lines.knob not in others:  # left over from another kind of sweep
        lines = varied(scenario, Span(), others, 3, near=0.5)
    chart = charts.thresholds(scenario, solved, over, lines, options.period)
    titles = knob_titles(scenario, smooth_knobs(scenario))
    return _shown(
        chart,
        span_row("Solve for", "sweep_y", solved, titles),
        span_row("Across", "sweep_x", over, titles),
        lines and span_row("For each", "sweep_lines", lines, knob_titles(scenario, others), "Lines"),
    )


def _definition(context: Context) -> Rendered:
    scenario, model, options = context.scenario, context.model, context.options
    if not model.definitions:
        raise InputError("this model has no definitions")
    name = (
        options.sweep_definition
        if options.sweep_definition in model.definitions
        else next(iter(model.file.definitions))
    )
    used = {name}
    for other, tree in reversed(list(model.definitions.items())):
        used |= set(names(tree)) if other in used else set()
    span = options.sweep_along
    compartment = span.knob if span.knob in model.compartments else model.focus
    reach = round_up(context.analysis.run.peak(compartment).value or 1.0)
    along = Varied(compartment, Range.checked(span.low or 0.0, span.high or reach, bool(span.log)), 201)
    knobs = sorted(smooth_knobs(scenario), key=lambda knob: knob not in used)
    lines = _lines(context, knobs, 4)
    return _shown(
        charts.definition(scenario, name, along, lines),
        select("Show", {it: model.title(it) for it in model.file.definitions}, name, option("sweep_definition")),
        span_row("Against", "sweep_along", along, {it: model.title(it) for it in model.compartments}),
        span_row("For each", "sweep_lines", lines, knob_titles(scenario, knobs), "Lines"),
    )
