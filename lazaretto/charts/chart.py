"""A chart as plain data. The page, the exported picture and the CSV are all drawn from the same one."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Literal, NamedTuple

import numpy as np

from ..clock import Calendar, TimeUnit

Colour = int | Literal["ink", "muted", "alert"]
"""A place in the palette, or a role."""


@dataclass
class Axis:
    title: str = ""
    log: bool = False
    limits: tuple[float, float] | None = None
    percent: bool = False
    time: TimeUnit | None = None
    calendar: Calendar | None = None
    """Values are the model's times, shown as dates."""
    categories: list[str] | None = None


@dataclass
class Trace:
    name: str
    x: np.ndarray
    y: np.ndarray
    colour: Colour = 0
    kind: Literal["line", "points", "rings", "band", "bars", "heat", "threads"] = "line"
    key: str | None = None
    """The series' name in the model, for traces that stand for one."""
    dashed: bool = False
    faint: bool = False
    leading: bool = False
    """The line that the headline is about."""
    labelled: bool = True
    hidden: bool = False
    low: np.ndarray | None = None
    """The lower edge of a band; for horizontal bars, where each starts."""
    z: np.ndarray | None = None
    """Of a heat map: (y, x)."""
    whiskers: tuple[np.ndarray, np.ndarray] | None = None
    sample: Callable[[np.ndarray], np.ndarray] | None = None
    """The same curve on any days, for a table with even steps."""


class Grip(NamedTuple):
    """Where a band can be taken hold of, and the parameter that this moves. The parameter's slider counts positions."""

    edge: str
    """ "whole", "start" or "end"."""
    parameter: str
    position: int
    last: int
    days: float
    """From one position to the next: real days on a calendar, and otherwise the model's."""


@dataclass
class Mark:
    kind: Literal["span", "across", "upright", "point"]
    label: str = ""
    x: float = 0.0
    y: float = 0.0
    until: float = 0.0
    colour: Colour = "muted"
    opacity: float = 0.11
    """Of a span."""
    lane: int | None = None
    """Of a span that a screen shows only as a thin bar, in this row from the top. A picture has room for all."""
    measure: int | None = None
    """For the span of a dated measure of the open option, its position among them."""
    grips: tuple[Grip, ...] = ()


@dataclass
class Panel:
    x: Axis
    y: Axis
    traces: list[Trace]
    marks: list[Mark] = field(default_factory=list)
    legend: bool = False
    """Name the traces in a row above the panel, where they have no right-hand end to label."""

    callouts: list[Mark] = field(default_factory=list)
    """Named points of the lines, such as a peak, which move with them."""

    def named(self) -> list[Trace]:
        """The traces that get a label: the first of each name."""
        return list(
            {trace.name: trace for trace in self.traces[::-1] if trace.labelled and trace.kind != "heat"}.values()
        )[::-1]

    def limits(self, which: Literal["x", "y"]) -> tuple[float, float]:
        """The range to show along one axis."""
        axis: Axis = getattr(self, which)
        if axis.limits:
            return axis.limits
        if axis.categories is not None:
            return len(axis.categories) - 0.4, -0.6
        shown = [trace for trace in self.traces if not trace.hidden]
        arrays = [getattr(trace, which) for trace in shown]
        arrays += [trace.low for trace in shown if trace.low is not None and (which == "y") == (trace.kind == "band")]
        arrays += [edge for trace in shown if trace.whiskers and which == "x" for edge in trace.whiskers]
        arrays += [[getattr(mark, which)] for mark in self.marks if mark.kind in ("point", _LINE_AT[which])]
        values = np.concatenate([[], *arrays])
        values = values[np.isfinite(values) & ((values > 0) | (not axis.log))]
        if not len(values):
            return (1.0, 10.0) if axis.log else (0.0, 1.0)
        low, high = float(values.min()), float(values.max())
        if axis.log:
            return 10.0 ** math.floor(math.log10(max(low, high * 1e-7, 1e-300))), high * 1.6
        low = 0.0 if low > -1e-7 * abs(high) else low
        high = max(high, 0.0)
        margin = 0.06 * (high - low) or 1.0
        return low - margin * (low < 0), high + margin


_LINE_AT = {"x": "upright", "y": "across"}


@dataclass
class Chart:
    name: str
    """Unique within a view; also the stem of exported files."""
    title: str
    """The finding, in a line."""
    summary: str
    """What the chart shows, for those who cannot see it."""
    rows: list[list[Panel]]
    heights: list[float] | None = None
    caution: str = ""
    remark: str = ""
    subtitle: str = ""
    """It must go wherever the title goes."""
    ghost: str = "the baseline"
    """What the faint line is."""

    @property
    def key(self) -> str:
        """What the unlabelled marks mean."""
        unnamed = [trace for panel in self.panels for trace in panel.traces if not trace.labelled and not trace.hidden]
        meanings = {
            f"Faint: {self.ghost}.": any(it.faint and it.kind == "line" for it in unnamed),
            "Thin lines: runs with chance.": any(it.faint and it.kind == "threads" for it in unnamed),
            "Dots: observed.": any(it.name.startswith("Observed") for it in unnamed),
            "Bands: 50% and 90% of runs; dashed: median.": any(it.kind == "band" for it in unnamed),
        }
        return " ".join(text for text, shown in meanings.items() if shown)

    @property
    def panels(self) -> list[Panel]:
        return [panel for row in self.rows for panel in row]

    def with_panels(self, change: Callable[[Panel], Panel]) -> "Chart":
        return replace(self, rows=[list(map(change, row)) for row in self.rows])
