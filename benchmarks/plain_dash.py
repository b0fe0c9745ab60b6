"""The peer of cost.py: the Dash app that one would write first. A slider, `odeint`, a figure and R0 from its formula."""

import os

import numpy as np
import plotly.graph_objects as go
from dash import Dash, Input, Output, dcc, html
from scipy.integrate import odeint

import lazaretto
from lazaretto.cli.serve import run_server
from tests.support import BY_HAND, closed_form_R0

app = Dash(__name__)
app.layout = html.Div([dcc.Store(id="moved"), html.P(id="r0"), dcc.Graph(id="chart")])


@app.callback(Output("chart", "figure"), Output("r0", "children"), Input("moved", "data"))
def show(moved: dict) -> tuple[go.Figure, str]:
    name = moved["model"]
    scenario = lazaretto.load(name)
    parameters = {**scenario.parameters, **moved["values"]}
    start = scenario.starting_values()
    days = np.linspace(0, scenario.days, 201)
    rows = odeint(lambda y, t: BY_HAND[name](y, parameters), list(start.values()), days)
    figure = go.Figure([go.Scatter(x=days, y=column, name=label) for label, column in zip(start, rows.T, strict=True)])
    return figure, f"R0 = {closed_form_R0(name, parameters)}"


if __name__ == "__main__":
    run_server(app.server, "127.0.0.1", int(os.environ["PORT"]))
