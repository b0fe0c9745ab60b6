"""A Chart as a Plotly figure, built as plain dictionaries because graph objects cost more than the integration.

Labels travel in `layout.meta` and the browser places them as elements: that keeps users' text out of Plotly's markup,
lets labels dodge each other in pixels, and makes the ones at the ends of lines keyboard-operable switches.
"""

import html
import math
import textwrap
from dataclasses import replace
from typing import Any

import numpy as np

from ..charts.chart import Axis, Chart, Mark, Panel, Trace
from ..charts.palette import HEAT, hex_of
from ..text import number
from .plotly_grid import Style, arranged

Json = dict[str, Any]

_BAR_TITLE_CHARACTERS = 28
_LANE_PIXELS = 5
_LONGEST_ON_A_PHONE = 11  # characters


def figure(chart: Chart, style: Style) -> Json:
    if style.narrow:
        chart = chart.with_panels(_for_a_phone)
    built = _Figure(style)
    for panel in chart.panels:
        built.add(panel)
    margin, places = arranged(chart, style)
    cells = []
    for index, place in enumerate(places):
        suffix = _suffix(index)
        built.layout[f"xaxis{suffix}"] |= {"domain": place.across, "nticks": place.ticks[0]}
        built.layout[f"yaxis{suffix}"] |= {"domain": place.up, "nticks": place.ticks[1]}
        for letter, ticks in zip("xy", place.ticks, strict=True):
            axis = built.layout[f"{letter}axis{suffix}"]
            if "dtick" in axis:  # decades, of which Plotly would label every one
                axis["dtick"] = math.ceil(axis["dtick"] / (ticks + 1))
        cells.append({"axis": suffix} | place.room._asdict() | built.ranges[index])
    meta = {"labels": built.labels, "cells": cells, "summary": chart.summary}
    return {"data": built.data, "layout": built.layout | {"margin": margin | {"autoexpand": False}, "meta": meta}}


def _for_a_phone(panel: Panel) -> Panel:
    """Long names have no room at the ends of their lines."""
    is_cramped = any(len(trace.name) > _LONGEST_ON_A_PHONE and not trace.key for trace in panel.named())
    return replace(panel, legend=True) if is_cramped else panel


def _suffix(index: int) -> str:
    """Plotly names its axes x, x2, x3 and so on."""
    return str(index + 1) if index else ""


def _weight(trace: Trace) -> float:
    if trace.faint:
        return 0.7
    return 1.45 if trace.leading else 1


def _plain(text: str) -> str:
    """Plotly reads tags in any text, and in hover text it also fills in templates such as %{y}."""
    return html.escape(text, quote=False).replace("%{", "%&#123;")


def _values(axis: Axis, values: Any) -> Any:
    values = np.asarray(values, dtype=float)
    if axis.calendar:  # text without a zone, which Plotly shows as written wherever the browser is
        seconds = np.floor(axis.calendar.days_at(np.nan_to_num(values)) * 86400 + 1e-4).astype("timedelta64[s]")
        return np.datetime_as_string(np.datetime64(axis.calendar.start, "s") + seconds).tolist()
    if values.ndim == 0:
        return float(values)
    # Seven digits halve the bytes, and are every digit that the chart shows of numbers of this size.
    return values.astype(np.float32) if 1e-20 < _largest(values) < 1e7 else np.ascontiguousarray(values)


def _range(axis: Axis, limits: tuple[float, float]) -> list:
    if axis.calendar:
        return _values(axis, limits)
    return [math.log10(limit) if axis.log else limit for limit in limits]


def _largest(values: np.ndarray) -> float:
    return float(np.fmax.reduce(np.abs(values), axis=None, initial=0))


def _hover_format(axis: Axis, values: np.ndarray) -> str:
    if axis.calendar:
        return "%-d %b %Y"
    largest = _largest(values)
    return ",.3~p" if axis.percent else ",.0f" if largest >= 1000 else ",.4~r" if largest > 1e-4 else ".3~g"


class _Figure:
    def __init__(self, style: Style) -> None:
        self.style = style
        self.data: list[Json] = []
        self.labels: list[Json] = []
        self.ranges: list[Json] = []
        self.layout: Json = {
            "font": {"family": "Inter, system-ui, sans-serif", "size": style.font, "color": self.hex("muted")},
            "paper_bgcolor": "rgba(0,0,0,0)",
            "plot_bgcolor": "rgba(0,0,0,0)",
            "uirevision": "kept",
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

    def add(self, panel: Panel) -> None:
        self.suffix = suffix = _suffix(len(self.ranges))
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
            "uirevision": repr((panel.x.title, panel.x.log, panel.x.calendar, panel.x.limits)),
        }
        self.layout[f"yaxis{suffix}"] = self._axis(panel.y, y_limits) | {
            "anchor": f"x{suffix}",
            "showline": False,
            "ticks": "",
            "ticklabelstandoff": 6,
            "uirevision": repr((panel.y.title, panel.y.log, panel.x.limits)),
        }
        has_values = any(np.isfinite(trace.y).any() for trace in panel.traces)
        if has_values and not panel.y.log and panel.y.categories is None:
            # A new range would undo the user's zoom, and these limits do not. Plotly misreads them on other scales.
            fitted = {"minallowed": y_limits[0], "maxallowed": y_limits[1]}
            self.layout[f"yaxis{suffix}"] |= {"autorange": True, "autorangeoptions": fitted}
            del self.layout[f"yaxis{suffix}"]["range"]
        self.ranges.append({"x": _range(panel.x, x_limits), "y": _range(panel.y, y_limits)})
        if panel.legend or all(trace.kind != "line" for trace in panel.traces):
            self.layout["hovermode"] = "closest"
        self._label("title", panel.y.title, "ink")
        for trace in panel.traces:
            self.data += self._traces(panel, trace)
        for trace in panel.named():
            self._trace_label(panel, trace)
        for mark in panel.marks:
            self._mark(panel, mark)
        has_lines = any(trace.kind == "line" for trace in panel.traces)
        for mark in panel.callouts[:1] if self.style.narrow and has_lines else panel.callouts:
            self._label("callout", mark.label, mark.colour, x=_values(panel.x, mark.x), y=mark.y)

    def _axis(self, axis: Axis, limits: tuple[float, float]) -> Json:
        size = max(map(abs, limits))
        extreme = size >= 1e13 or size < 1e-5 or (axis.log and limits[0] < 1e-3)
        made: Json = {
            "type": "date" if axis.calendar else "log" if axis.log else "linear",
            "range": _range(axis, limits),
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
            made["dtick"] = math.log10(limits[1] / limits[0])
        if axis.percent:
            made["tickformat"] = ",.3~p"
        if axis.calendar:
            made["tickformat"] = (
                "%-d %b\n%Y" if axis.calendar.days_at(limits[1]) < 1000 else "%b\n%Y"
            )  # the year where it changes
        if axis.categories is not None:
            names = [_plain(self.style.short(name)) for name in axis.categories]
            made |= {"tickvals": list(range(len(names))), "ticktext": names, "showgrid": False, "fixedrange": True}
        return made

    def _traces(self, panel: Panel, trace: Trace) -> list[Json]:
        colour, thick = self.hex(trace.colour), 4.5 if self.style.large else 2.25
        made: Json = {
            "type": "scatter",
            "mode": "lines",
            "x": _values(panel.x, trace.x),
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
                width = 1 if trace.kind == "threads" else thick * _weight(trace)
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
                return [self._heat(panel, made, trace)]
        return [made]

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

    def _heat(self, panel: Panel, made: Json, trace: Trace) -> Json:
        assert trace.z is not None
        shades, ticks = heat_scale(trace.z)
        across, up = ("|%-d %b %Y" if axis.calendar else ":,.4~g" for axis in (panel.x, panel.y))
        lines = textwrap.wrap(trace.name, _BAR_TITLE_CHARACTERS, max_lines=2, placeholder="…")
        title = {"text": "<br>".join(map(_plain, lines)), "side": "right"}
        return made | {
            "type": "heatmap",
            "x": made["x"] if panel.x.calendar else np.ascontiguousarray(trace.x),
            "y": made["y"] if panel.y.calendar else np.ascontiguousarray(trace.y),
            "z": shades.astype(np.float32),
            "hovertext": [[number(value, 4) for value in row] for row in trace.z.tolist()],
            "hovertemplate": f"%{{x{across}}}, %{{y{up}}}: <b>%{{hovertext}}</b><extra></extra>",
            "colorscale": [[index / (len(HEAT) - 1), colour] for index, colour in enumerate(HEAT)],
            "colorbar": {"thickness": 12, "outlinewidth": 0, "x": 1, "xpad": 12, "ypad": 0, "title": title}
            | ({"tickvals": list(ticks), "ticktext": list(ticks.values())} if ticks else {"tickformat": ",.4~r"}),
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
            text = self.style.short(trace.name) if trace.key else trace.name
            self._label("end", text, trace.colour, y=float(ends[-1]), key=trace.key, hidden=trace.hidden)

    def _mark(self, panel: Panel, mark: Mark) -> None:
        x, y, colour = f"x{self.suffix}", f"y{self.suffix}", self.hex(mark.colour)
        at, until = _values(panel.x, mark.x), _values(panel.x, mark.until)
        line = {"type": "line", "line": {"color": colour, "width": 1.25, "dash": "dot"}}
        upright = {"xref": x, "yref": f"{y} domain", "x0": at, "y0": 0, "y1": 1}
        shapes = self.layout["shapes"]
        if mark.lane is not None:
            top = -_LANE_PIXELS * mark.lane
            bar = {"type": "rect", "fillcolor": colour, "opacity": 0.6, "line": {"width": 0}, "x1": until}
            shapes.append(upright | bar | {"ysizemode": "pixel", "yanchor": 1, "y0": top + 9, "y1": top + 6})
            return
        if mark.kind == "span":
            fill = {
                "type": "rect",
                "fillcolor": colour,
                "opacity": mark.opacity,
                "line": {"width": 0},
                "layer": "below",
            }
            shapes.append(upright | fill | {"x1": until})
        elif mark.kind == "upright":
            shapes.append(upright | line | {"x1": at})
        elif mark.kind == "across":
            shapes.append(line | {"xref": f"{x} domain", "yref": y, "x0": 0, "x1": 1, "y0": mark.y, "y1": mark.y})
        self._label(mark.kind, mark.label, mark.colour, x=at, y=mark.y)
        if mark.grips:
            grips = {grip.edge: grip._asdict() for grip in mark.grips}
            self._label("band", mark.label, mark.colour, x=at, until=until, grips=grips)


def heat_scale(z: np.ndarray) -> tuple[np.ndarray, dict[float, str]]:
    """The values to colour by: logarithms, with their tick labels, where the map spans decades."""
    values = z[np.isfinite(z)]
    if not len(values) or values.min() <= 0 or values.max() < 100 * values.min():
        return z, {}
    decades = range(math.ceil(math.log10(values.min())), math.floor(math.log10(values.max())) + 1)
    return np.log10(z), {float(power): number(10.0**power) for power in decades[:: len(decades) // 8 + 1]}
