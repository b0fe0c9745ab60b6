"""A Chart as a Plotly figure, built as plain dictionaries because graph objects cost more than the integration.

Labels travel beside the figure and the browser places them as HTML: that keeps users' text out of Plotly's markup,
lets labels dodge each other in pixels, and makes the ones at the ends of lines keyboard-operable switches.
"""

import html
import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..text import number
from .chart import Axis, Chart, Mark, Panel, Trace
from .palette import HEAT, hex_of

Json = dict[str, Any]


@dataclass(frozen=True)
class Style:
    theme: str = "light"
    narrow: bool = False
    large: bool = False

    @property
    def font(self) -> int:
        return 11 if self.narrow else 19 if self.large else 13


def figure(chart: Chart, style: Style) -> Json:
    """`cells` tells the browser each panel's place and margins; it turns them into domains for the actual size."""
    rows = chart.rows
    if style.narrow:
        rows = [row[first : first + 2] for row in rows for first in range(0, len(row), 2)]
    built = _Figure(style)
    for panel in chart.panels:
        built.add(panel)
    cells = iter(built.cells)
    return {
        "data": built.data,
        "xs": list(built.xs.values()),
        "layout": built.layout,
        "labels": built.labels,
        "rows": [[next(cells) for _ in row] for row in rows],
        "heights": chart.heights if chart.heights and len(rows) == len(chart.rows) else [1] * len(rows),
        "summary": chart.summary,
    }


def _plain(text: str) -> str:
    """Plotly reads tags in any text, and in hover text it also fills in templates such as %{y}."""
    return html.escape(text, quote=False).replace("%{", "%&#123;")


def _values(axis: Axis, values: Any) -> Any:
    values = np.asarray(values, dtype=float)
    if axis.day_zero:  # text without a zone, which Plotly shows as written wherever the browser is
        seconds = np.floor(np.nan_to_num(values) * 86400 + 1e-4).astype("timedelta64[s]")
        return np.datetime_as_string(np.datetime64(axis.day_zero, "s") + seconds).tolist()
    if values.ndim == 0:
        return float(values)
    # Seven digits halve the bytes, and are every digit that the chart shows of numbers of this size.
    return values.astype(np.float32) if 1e-20 < _largest(values) < 1e7 else np.ascontiguousarray(values)


def _largest(values: np.ndarray) -> float:
    return float(np.fmax.reduce(np.abs(values), axis=None, initial=0))


def _hover_format(axis: Axis, values: np.ndarray) -> str:
    if axis.day_zero:
        return "%-d %b %Y"
    largest = _largest(values)
    return ",.3~p" if axis.percent else ",.0f" if largest >= 1000 else ",.4~r" if largest > 1e-4 else ".3~g"


class _Figure:
    def __init__(self, style: Style) -> None:
        self.style = style
        self.data: list[Json] = []
        self.labels: list[Json] = []
        self.cells: list[Json] = []
        self.xs: dict[tuple[int, object], Any] = {}
        self.layout: Json = {
            "font": {"family": "Inter, system-ui, sans-serif", "size": style.font, "color": self.hex("muted")},
            "paper_bgcolor": "rgba(0,0,0,0)",
            "plot_bgcolor": "rgba(0,0,0,0)",
            "margin": {"l": 0, "r": 0, "t": 0, "b": 0, "autoexpand": False},
            "showlegend": False,
            "hovermode": "x unified",
            "hoverlabel": {
                "bgcolor": self.hex("paper"),
                "bordercolor": self.hex("grid"),
                "font": {"color": self.hex("ink")},
                "namelength": 22 if style.narrow else 60,
            },
            "dragmode": False if style.narrow else "zoom",
            "barmode": "overlay",
            "shapes": [],
        }

    def hex(self, colour: Any) -> str:
        return hex_of(colour, self.style.theme)

    def _short(self, title: str) -> str:
        """On a phone, "Infectious (I)" is just "I"."""
        return title[title.rfind("(") + 1 : -1] if self.style.narrow and title.endswith(")") else title

    def add(self, panel: Panel) -> None:
        self.suffix = suffix = str(len(self.cells) + 1) if self.cells else ""
        x_limits, y_limits = panel.limits("x"), panel.limits("y")
        self.layout[f"xaxis{suffix}"] = self._axis(panel.x, x_limits) | {
            "anchor": f"y{suffix}",
            "title": {"text": _plain(panel.x.title), "standoff": 4, "font": {"size": self.style.font}},
            "showgrid": panel.y.categories is not None,
            "showline": True,
            "ticks": "outside",
            "hoverformat": _hover_format(panel.x, np.array(x_limits)),
            "spikecolor": self.hex("muted"),
            "spikethickness": -1,
        }
        self.layout[f"yaxis{suffix}"] = self._axis(panel.y, y_limits) | {"anchor": f"x{suffix}", "ticklabelstandoff": 6}
        if panel.legend or any(trace.kind in ("heat", "bars") for trace in panel.traces):
            self.layout["hovermode"] = "closest"
        self._label("title", panel.y.title, "ink")
        for trace in panel.traces:
            self.data += self._traces(panel, trace)
        for trace in panel.named():
            self._trace_label(panel, trace)
        for mark in panel.marks:
            self._mark(panel, mark)
        heat = any(trace.kind == "heat" for trace in panel.traces)
        widest = max(len(self._short(it)) for it in panel.y.categories or [number(y_limits[1]) + "0", "0.000"])
        self.cells.append(
            {
                "axis": suffix,
                "tick": widest,
                "titled": bool(panel.x.title),
                "colourbar": heat,
                "identity": panel.y.title,
                "steady": not panel.y.limits and panel.y.categories is None,
            }
        )

    def _axis(self, axis: Axis, limits: tuple[float, float]) -> Json:
        size = max(map(abs, limits))
        extreme = size >= 1e13 or size < 1e-5 or (axis.log and limits[0] < 1e-3)
        made: Json = {
            "type": "date" if axis.day_zero else "log" if axis.log else "linear",
            "range": [math.log10(limit) for limit in limits] if axis.log else _values(axis, limits) if axis.day_zero else limits,
            "exponentformat": "power" if extreme else "none",
            "separatethousands": True,
            "gridcolor": self.hex("grid"),
            "linecolor": self.hex("muted"),
            "tickcolor": self.hex("muted"),
            "tickangle": 0,
            "zeroline": not axis.log and limits[0] < 0 and axis.categories is None,
            "zerolinecolor": self.hex("muted"),
            "automargin": False,
        }  # fmt: skip
        if axis.log and limits[1] > 30 * limits[0]:
            made["dtick"] = math.ceil(math.log10(limits[1] / limits[0]) / (4 if self.style.narrow else 8))
        if axis.percent:
            made["tickformat"] = ",.3~p"
        if axis.day_zero:
            made["tickformat"] = "%-d %b<br>%Y" if limits[1] < 1000 else "%b<br>%Y"
        if axis.categories is not None:
            names = [_plain(self._short(name)) for name in axis.categories]
            made |= {"tickvals": list(range(len(names))), "ticktext": names, "showgrid": False, "fixedrange": True}
        return made

    def _traces(self, panel: Panel, trace: Trace) -> list[Json]:
        colour, thick = self.hex(trace.colour), 4.5 if self.style.large else 2.25
        made: Json = {
            "type": "scatter",
            "mode": "lines",
            "x": self._shared_x(panel, trace),
            "y": _values(panel.y, trace.y),
            "xaxis": f"x{self.suffix}",
            "yaxis": f"y{self.suffix}",
            "name": _plain(trace.name),
            "visible": not trace.hidden,
            "yhoverformat": _hover_format(panel.y, trace.y),
        }
        if trace.key:
            made["meta"] = trace.key
        if trace.faint:
            made |= {"opacity": 0.3, "hoverinfo": "skip"}
        match trace.kind:
            case "line" | "threads":
                width = 1 if trace.kind == "threads" else thick * (0.7 if trace.faint else 1)
                made["line"] = {"color": colour, "width": width, "dash": "dash" if trace.dashed else "solid"}
                if trace.kind == "threads":
                    made["hoverinfo"] = "all" if trace.dashed else "skip"
            case "points" | "rings":
                size = (6 if len(trace.x) > 12 else 11) * (1.5 if self.style.large else 1)
                fill = colour if trace.kind == "points" else self.hex("paper")
                marker = {"color": fill, "size": size, "line": {"color": colour, "width": 2 * (trace.kind == "rings")}}
                made |= {"mode": "markers", "marker": marker, "cliponaxis": False}
            case "band":
                made |= {"line": {"width": 0}, "hoverinfo": "skip"}
                return [
                    made | {"y": _values(panel.y, trace.low)},
                    made | {"fill": "tonexty", "fillcolor": f"{colour}2e"},
                ]
            case "bars":
                return [self._bars(made, trace)]
            case "heat":
                return [self._heat(made, trace)]
        return [made]

    def _shared_x(self, panel: Panel, trace: Trace) -> int:
        """Most traces have the same days, so these travel once, and a trace holds their place in "xs"."""
        key = id(trace.x), panel.x.day_zero
        if key not in self.xs:
            self.xs[key] = _values(panel.x, trace.x)
        return list(self.xs).index(key)

    def _bars(self, made: Json, trace: Trace) -> Json:
        start = np.zeros(len(trace.x)) if trace.low is None else trace.low
        made |= {
            "type": "bar",
            "orientation": "h",
            "x": trace.x - start,
            "base": start,
            "width": 0.38 if trace.whiskers else 0.62,
        }
        made |= {"marker": {"color": self.hex(trace.colour)}, "hoverinfo": "text+name"}
        made["hovertext"] = [number(value, 4) for value in trace.x - start]
        if trace.whiskers:
            low, high = trace.whiskers
            made["error_x"] = {
                "array": high - trace.x,
                "arrayminus": trace.x - low,
                "color": self.hex("ink"),
                "thickness": 1,
                "width": 2,
            }
        return made  # fmt: skip

    def _heat(self, made: Json, trace: Trace) -> Json:
        assert trace.z is not None
        shades, ticks = heat_scale(trace.z)
        return made | {
            "type": "heatmap",
            "x": np.ascontiguousarray(trace.x),
            "y": np.ascontiguousarray(trace.y),
            "z": shades.astype(np.float32),
            "hovertext": [[number(value, 4) for value in row] for row in trace.z.tolist()],
            "hovertemplate": "%{x:,.4~g}, %{y:,.4~g}: <b>%{hovertext}</b><extra></extra>",
            "colorscale": [[index / (len(HEAT) - 1), colour] for index, colour in enumerate(HEAT)],
            "colorbar": {"thickness": 12, "outlinewidth": 0, "xpad": 0, "ypad": 0, "yanchor": "bottom"}
            | ({"tickvals": list(ticks), "ticktext": list(ticks.values())} if ticks else {"exponentformat": "none"}),
        }

    def _label(self, kind: str, text: str, colour: Any, **place: Any) -> None:
        if text:
            self.labels.append({"kind": kind, "text": text, "colour": self.hex(colour), "axis": self.suffix, **place})

    def _trace_label(self, panel: Panel, trace: Trace) -> None:
        if panel.legend:
            self._label("key", trace.name, trace.colour, swatch="dashed" if trace.dashed else trace.kind)
            return
        ends = trace.y[np.isfinite(trace.y)]
        if len(ends):
            text = self._short(trace.name) if trace.key else trace.name
            self._label("end", text, trace.colour, y=float(ends[-1]), key=trace.key, hidden=trace.hidden)

    def _mark(self, panel: Panel, mark: Mark) -> None:
        x, y, colour = f"x{self.suffix}", f"y{self.suffix}", self.hex(mark.colour)
        at, until = _values(panel.x, mark.x), _values(panel.x, mark.until)
        line = {"type": "line", "line": {"color": colour, "width": 1.25, "dash": "dot"}}
        upright = {"xref": x, "yref": f"{y} domain", "x0": at, "y0": 0, "y1": 1}
        shapes = self.layout["shapes"]
        if mark.kind == "span":
            fill = {"type": "rect", "fillcolor": colour, "opacity": 0.11, "line": {"width": 0}, "layer": "below"}
            shapes.append(upright | fill | {"x1": until})
        elif mark.kind == "upright":
            shapes.append(upright | line | {"x1": at})
        elif mark.kind == "across":
            shapes.append(line | {"xref": f"{x} domain", "yref": y, "x0": 0, "x1": 1, "y0": mark.y, "y1": mark.y})
        self._label(mark.kind, mark.label, mark.colour, x=at, y=mark.y)


def heat_scale(z: np.ndarray) -> tuple[np.ndarray, dict[float, str]]:
    """The values to colour by: logarithms, with their tick labels, where the map spans decades."""
    values = z[np.isfinite(z)]
    if not len(values) or values.min() <= 0 or values.max() < 100 * values.min():
        return z, {}
    decades = range(math.ceil(math.log10(values.min())), math.floor(math.log10(values.max())) + 1)
    return np.log10(z), {float(power): number(10.0**power) for power in decades[:: len(decades) // 8 + 1]}
