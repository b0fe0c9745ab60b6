"""What stands in for any view while a lesson's question is open. The server sends nothing that would answer it."""

from dataclasses import replace
from typing import Annotated

from dash import ClientsideFunction, Input, Output, clientside_callback, dcc, html
from pydantic import Field

from lazaretto import limits
from lazaretto.charts.chart import Chart
from lazaretto.charts.compare import bare_overlay
from lazaretto.charts.curves import bare_chart
from lazaretto.charts.questions import (
    one_line,
    sketch_beside_truth,
    sketch_pad,
    sketch_top,
    without_findings,
    without_grips,
)
from lazaretto.errors import InputError, Record, validated
from lazaretto.outcomes.course import shown_run
from lazaretto.scenario.scenario import headline_series
from lazaretto.scenario.sketch import Sketch
from lazaretto.words.measures import decisions
from lazaretto.workspace import lessons
from lazaretto.workspace.lineup import listing_of
from lazaretto.workspace.recap import runs_of
from lazaretto.workspace.results import curves_of, lines_of, lineup_of
from lazaretto.workspace.state import LessonStep, Workspace

from ..context import Child, Context, Rendered
from ..drawings import diagram
from ..edits import edit
from ..widgets import aria, data, finding, note, table

_KEYS = "Sketch. Left and right arrows move along, up and down arrows set the height."


def stores() -> list[dcc.Store]:
    return [dcc.Store(id="sketched")]


def layout(context: Context, step: LessonStep) -> Rendered:
    workspace = context.workspace
    if step.sketch:
        hint = note("Draw on the chart with a finger, the mouse or the arrow keys. Draw over a part to change it.")
        pad = html.Div(
            [finding("Draw your prediction"), hint],
            id="sketch-pad",
            tabIndex=0,
            role="application",
            **aria(label=_KEYS),
            **data(step=(context.options.lesson, context.options.step, step.question)),
        )
        return Rendered([pad], (sketch_pad(step.sketch, *runs_of(step)),))
    first, *others = listing_of(workspace).entries
    parts: list[Child] = []
    if step.stage.policies and others:
        rows = [[it.name, decisions(it.scenario, first.scenario) or "Nothing changes"] for it in others]
        parts = [table(["Option", "What it does"], rows, "asked-options")]
    if not step.before:
        model = [finding(f"The model: {context.model.file.name}"), html.Div(diagram(context), className="asked-model")]
        return Rendered([*parts, *model])
    if step.stage.view == "compare":
        before = shown_run(step.before)
        compared = context.options.compared
        return Rendered(
            [*parts, finding("With no action" if parts else "Before the change")],
            (one_line(compared if compared in step.before.model.series else headline_series(step.before), before),),
        )
    earlier = Workspace.of(step.before, options=step.stage.options)
    chart = without_findings(bare_chart(replace(lines_of(earlier), ghost=None), earlier.options))
    is_unchanged = step.before.replace(days=context.scenario.days) == context.scenario
    title = "So far" if is_unchanged else "Before the change"
    return Rendered([*parts, finding(title)], (chart,))


def _all_options(context: Context) -> Chart:
    """In the place of the main chart."""
    chart = bare_overlay(lineup_of(context.workspace), log=context.options.scale == "log")
    return replace(without_grips(chart), name="curves", summary="The curve of each option.")


def curves_only(context: Context, step: LessonStep) -> Rendered:
    """For a step that hides the other results even once it is answered."""
    if sketch := context.options.sketch:
        return Rendered([finding("Your sketch and the model")], (sketch_beside_truth(sketch, *runs_of(step)),))
    if context.workspace.view == "compare":
        return Rendered([finding("What happens")], (_all_options(context),))
    curves = curves_of(context.workspace)
    chart = without_grips(bare_chart(curves.lines, context.options, curves))
    chart = replace(chart, summary="The curves of this step.", ghost="before the change")
    return Rendered([finding("What happens"), html.P(chart.key, className="note under-chart")], (chart,))


class Drawn(Record):
    first: int
    heights: Annotated[list[int], Field(max_length=limits.SKETCH_POINTS)]


clientside_callback(
    ClientsideFunction("lazaretto", "takeSketch"),
    Output("sketched", "data"),
    Input("commit-sketch", "n_clicks"),
    prevent_initial_call=True,
)


@edit(Input("sketched", "data"), history="replace")
def commit_sketch(workspace: Workspace, drawn: Drawn) -> Workspace:
    step = lessons.open_question(workspace)
    if not (step and step.sketch):
        return workspace
    if len(drawn.heights) < limits.SKETCH_POINTS / 2:
        raise InputError("a sketch should cross at least half of the chart; draw it from left to right")
    frame = {"series": step.sketch, "days": step.stage.scenario.days, "top": sketch_top(step.sketch, *runs_of(step))}
    return lessons.answered(workspace, sketch=validated(Sketch, frame | dict(drawn)))
