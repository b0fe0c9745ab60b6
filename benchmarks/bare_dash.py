"""The peer of first_chart.py: a Dash page with one graph, on the same web server."""

import os

from dash import Dash, dcc

from lazaretto.cli.serve import run_server

app = Dash(__name__)
app.layout = dcc.Graph(id="chart", figure={"data": [{"y": list(range(200))}]})

if __name__ == "__main__":
    run_server(app.server, "127.0.0.1", int(os.environ["PORT"]))
