"""Play: time runs along the chart while the flow diagram fills and drains. assets/play.js steps through the film."""

import numpy as np
from dash import ClientsideFunction, Input, clientside_callback, dcc, html

from lazaretto.backends.plotly import Json
from lazaretto.model.ranges import even_days
from lazaretto.scenario.scenario import calendar_of
from lazaretto.solver.run import Run
from lazaretto.text import number
from lazaretto.words.basics import when

from ..context import Context
from ..drawings import diagram
from ..options import option_button
from ..widgets import aria, button, data, row

_MOST_MOMENTS = 400
_HINT = "Each box is full at its own highest value. Thicker arrows carry more people."


def _shares(values: np.ndarray) -> list:
    return np.round(np.maximum(np.nan_to_num(values), 0) / max(np.nanmax(values), 1e-300), 4).tolist()


def _film(run: Run) -> Json:
    scenario = run.scenario
    days = even_days(scenario.days)
    days = days[days <= run.end][:: len(days) // _MOST_MOMENTS + 1]
    calendar = calendar_of(scenario)
    compartments = {}
    for name in scenario.model.compartments:
        values = run.at(name, days)
        without_noise = np.where(abs(values) < 1e-7 * values.max(), 0, values)
        compartments[name] = {"levels": _shares(values), "texts": [number(value) for value in without_noise]}
    return {
        "days": (calendar.days_at(days) if calendar else days).tolist(),
        "dayZero": scenario.start_date and str(scenario.start_date),
        "times": [when(scenario, day, precise=True) for day in days],
        "flows": _shares(run.flow_rates(days).T),
        "compartments": compartments,
    }


def player(context: Context) -> html.Div:
    film = _film(context.basics.run)
    time = dcc.Slider(0, max(len(film["days"]) - 1, 1), 1, id="play-time", marks=None, allow_direct_input=False)
    controls = row(
        button("Pause", "pause", "primary", **data(key="play")),
        html.Div(time, className="grow", **data(label="Time")),
        html.Output(id="play-moment", **aria(live="off")),
        option_button("Close", "play", False, "link", spoken="Close the player"),
    )
    return html.Div(
        [controls, diagram(context, compact=True), dcc.Store(id="film", data=film)], id="player", title=_HINT
    )


clientside_callback(
    ClientsideFunction("lazaretto", "play"),
    Input("stage", "className"),
    Input("film", "data", allow_optional=True),
    Input("play-time", "drag_value", allow_optional=True),
    prevent_initial_call=True,
)
