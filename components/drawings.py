"""Charts, diagrams and formulas as components."""

import zlib
from collections.abc import Iterable, Sequence
from typing import Any

from dash import dcc, html

from lazaretto.backends.diagram import diagram as diagram_svg
from lazaretto.backends.plotly import Json
from lazaretto.backends.plotly_grid import height_in_rows
from lazaretto.charts.chart import Chart
from lazaretto.model.model import Model

from .context import Context
from .widgets import Id, scrolling

_CONFIG: Any = {"displayModeBar": False, "doubleClick": False, "showTips": False, "showAxisDragHandles": False}
_CLEAR = "rgba(0,0,0,0)"
_BLANK = {
    "layout": {
        "xaxis": {"visible": False},
        "yaxis": {"visible": False},
        "paper_bgcolor": _CLEAR,
        "plot_bgcolor": _CLEAR,
    }
}


def _graph(id: Id, figure: Json) -> dcc.Graph:
    return dcc.Graph(id=id, figure=figure, responsive=True, config=_CONFIG, className="graph")


def plot(context: Context, chart: Chart, kind: str = "", **style: object) -> html.Div:
    """assets/labels.js fills the layer of labels."""
    parts = [_graph({"type": "graph", "name": chart.name}, context.figure(chart)), html.Div(className="labels")]
    variables = {f"--{name}": value for name, value in style.items()} | height_of(context, chart)
    return html.Div(parts, id=f"plot-{chart.name}", className=f"plot {kind}", style=variables)


def height_of(context: Context, chart: Chart) -> dict[str, object]:
    """The style that makes a chart's frame tall enough for its rows."""
    return {"--rows": height_in_rows(chart, context.screen.style)}


def main_plot() -> html.Div:
    """The curves. They are part of the first layout, so that Plotly loads while the server works."""
    layers = [_graph("chart", _BLANK), html.Div(className="veils"), html.Div(className="labels")]
    return html.Div(layers, id="plot-curves", className="plot")


def diagram(context: Context, compact: bool = False, model: Model | None = None) -> html.Div:
    """Dash has no SVG components. The markup comes from an XML writer, which escapes the user's text."""
    svg = diagram_svg(model or context.model, context.screen.theme, compact)
    return scrolling("Flow diagram", dcc.Markdown(f"<div>{svg}</div>", dangerously_allow_html=True))


def formulas(label: str, lines: Iterable[Sequence[str]]) -> html.Div:
    """Each line is pieces of TeX, between which it may wrap."""
    paragraphs = [" ".join(rf"$\displaystyle {piece}$" for piece in line) for line in lines]
    text = "\n\n".join(paragraphs)
    # dcc.Markdown typesets a formula only when it first appears, so other text must be another element.
    fresh = html.Div(dcc.Markdown(text, mathjax=True, className="formulas"), id=f"typeset-{zlib.crc32(text.encode())}")
    return scrolling(label, fresh)
