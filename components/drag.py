"""A drag that follows the pointer.

Dash drops an answer once a newer request exists, so plain wiring would freeze for as long as the slider moves. Here
assets/drag.js keeps one request in flight, for the positions that the pointer is about to reach:

    the slider moves → (browser) frames-wanted → (server) frames → (browser) draw
    release → (browser) released → (server) the workspace
"""

import time
from contextlib import suppress
from dataclasses import replace
from functools import partial

from dash import MATCH, ClientsideFunction, Input, Output, State, callback, clientside_callback, dcc, set_props
from pydantic import Field

from lazaretto import limits
from lazaretto.backends.plotly import Json
from lazaretto.charts.chart import Chart
from lazaretto.deadline import OutOfTime, time_limit
from lazaretto.errors import InputError, Record, validated
from lazaretto.workspace.state import Changed, Workspace
from lazaretto.workspace.values import parameter_of, with_values

from . import answers, readouts, views
from .context import Context
from .edits import edit
from .notices import as_sentence
from .sidebar.fields import field_text
from .sidebar.scale import scale_in
from .sidebar.slider import lay_readings
from .turns import CROWD, waiting

_BATCH_SECONDS = 0.2
_WORDS_EVERY = 8  # frames; nobody reads faster, and the words cost several times as much as the lines


def stores() -> list[dcc.Store]:
    return [dcc.Store(id=name) for name in ("frames-wanted", "frames", "preview", "previewed", "released")]


class Position(Record):
    parameter: str
    """As its control names it; see `values.key_of`."""
    position: int


class FramesWanted(Record):
    parameter: str
    positions: list[int] = Field(min_length=1, max_length=24)


clientside_callback(
    ClientsideFunction("lazaretto", "sliderSet"),
    Input({"type": "slider", "parameter": MATCH}, "value"),
    prevent_initial_call=True,
)
clientside_callback(
    ClientsideFunction("lazaretto", "takePreview"), Input("previewed", "data"), prevent_initial_call=True
)


@edit(Input("released", "data"))
def move_slider(workspace: Workspace, moved: Position) -> Changed:
    parameter = parameter_of(workspace, moved.parameter)
    return with_values(workspace, {parameter: scale_in(workspace, parameter).value_at(moved.position)})


def _with_times_once(figure: Json) -> Json:
    """A line with the same times as an earlier one names its position instead."""
    first_with: dict[object, int] = {}
    for index, trace in enumerate(figure["data"]):
        times = trace["x"]
        first = first_with.setdefault(tuple(times) if isinstance(times, list) else times.tobytes(), index)
        trace["x"] = times if first == index else first
    return figure


def _drawn(context: Context, chart: Chart | None) -> Json:
    return {"chart": chart.name, "figure": _with_times_once(context.figure(chart))} if chart else {}


def _rough_frame(context: Context) -> Json:
    live = views.VIEWS[context.workspace.view].live
    return _drawn(context, live.lines(context, True)) if live else {}


def _worded_frame(context: Context) -> Json:
    """Its words are those of a finished change, so a drag never says anything that its release would take back."""
    readings = readouts.readings(context)
    live = views.VIEWS[context.workspace.view].live
    if not live:
        return {"readings": readings}
    chart = live.lines(context, False)
    return _drawn(context, chart) | {"readings": readings | live.readings(context, chart)}


def _frame(context: Context, with_words: bool) -> object:
    """Texts and lines only: a tree of components would take the browser longer than a frame lasts."""
    key = context.key
    live = views.VIEWS[context.workspace.view].live
    has_lines = live is not None and (context.workspace.view == "curves" or context.options.compare_part == "curves")
    if has_lines and not with_words:
        return answers.remembered(answers.digest("lines", key), partial(_rough_frame, context))
    with suppress(OutOfTime), time_limit(0 if waiting() >= CROWD else limits.FRAME_WORDS_SECONDS):
        return answers.remembered(answers.digest("words", key), partial(_worded_frame, context))
    blank = readouts.first_readings(context) | (live.blank_readings if live else {})
    return _rough_frame(context) | {"readings": blank}


@callback(
    Output("frames", "data"),
    Input("frames-wanted", "data"),
    State("workspace", "data"),
    State("screen", "data"),
    prevent_initial_call=True,
)
def make_frames(request: Json, workspace: Json, screen: Json) -> Json:
    """One frame if other visitors are waiting, and otherwise as many as fit in a short time."""
    wanted = validated(FramesWanted, request)
    context = replace(Context.of(workspace, screen), dragging=True)
    parameter = parameter_of(context.workspace, wanted.parameter)
    scale = scale_in(context.workspace, parameter)
    started = time.monotonic()
    frames = []
    for index, position in enumerate(wanted.positions):
        frame: Json = {
            "position": position,
            "value": field_text(context.scenario, parameter, scale.value_at(position)),
        }
        try:
            there = Position(parameter=wanted.parameter, position=position)
            moved = replace(context, workspace=move_slider(context.workspace, there).workspace)
            frame["shown"] = _frame(moved, with_words=index % _WORDS_EVERY == 0)
            frame["readings"] = lay_readings(moved.workspace, parameter)
        except (InputError, OutOfTime) as error:
            frame["error"] = as_sentence(error)
        frames.append(frame)
        if time.monotonic() - started > _BATCH_SECONDS or waiting():
            break
    return {"frames": frames, "previewed": views.VIEWS[context.workspace.view].previewed}


@callback(
    Output("previewed", "data"),
    Input("preview", "data"),
    State("workspace", "data"),
    State("screen", "data"),
    State("job-results", "data"),
    prevent_initial_call=True,
)
def preview_view(request: Json, workspace: Json, screen: Json, job_results: Json | None) -> Json:
    """A view that is too slow for frames follows as fast as it can, apart from them."""
    context = Context.of(workspace, screen, job_results)
    moved = move_slider(context.workspace, validated(Position, request)).workspace
    id, layout = views.VIEWS[moved.view].previewed_part or ("view", lambda moved: views.render(moved).children)
    set_props(id, {"children": layout(replace(context, workspace=moved, dragging=True))})
    return request
