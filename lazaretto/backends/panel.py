"""One panel of an exported picture. Lines differ in dash as well as colour, so that it survives greyscale."""

import math
from itertools import product
from typing import Any

import numpy as np
from matplotlib.colors import LinearSegmentedColormap

from ..charts.chart import Mark, Panel, Trace
from ..charts.palette import HEAT, VERMILIONS, hex_of
from ..text import number
from .canvas import LEADING, Box, Canvas, fitted, font, width_of, wrapped
from .plotly import heat_scale
from .ticks import ticks_of

_DASHES = [
    "-",
    (0, (5, 1.5)),
    (0, (1, 1.2)),
    (0, (5, 1.2, 1, 1.2)),
    (0, (2.5, 1.2)),
    (0, (9, 1.5)),
    (0, (4, 1, 1, 1, 1, 1)),
]
_MOST_LANES = 7
_REACHES = (0.5, 1.5, 3, 5, 8, 12, 17)


class PanelDrawing:
    def __init__(self, canvas: Canvas, panel: Panel, size: float) -> None:
        self.canvas, self.panel, self.size, self.line = canvas, panel, size, size * LEADING
        self.traces = [trace for trace in panel.traces if not trace.hidden]
        if (
            len({trace.colour for trace in self.traces if trace.faint}) > 1
        ):  # one ghost tells the story; six are clutter
            self.traces = [
                trace
                for trace in self.traces
                if not trace.faint or trace.colour in VERMILIONS or trace.kind == "threads"
            ]
        self.named = [trace for trace in panel.named() if not trace.hidden]
        self.ends = [] if panel.legend else [it for it in self.named if np.isfinite(it.y).any()]
        self.marks = [*panel.marks, *panel.callouts]
        if [it.colour for it in self.ends] == ["alert"]:  # a lone capacity line is named inside the panel
            capacity = self.ends.pop()
            self.marks.append(Mark("across", capacity.name, y=float(capacity.y[-1]), colour="alert"))
            self.traces = [it for it in self.traces if it is not capacity or np.ptp(it.y)]
        self.x_limits, self.y_limits = panel.limits("x"), panel.limits("y")
        lines = sorted((it for it in self.named if it.kind == "line" and not it.dashed), key=lambda it: it.colour != 0)
        meaningful = panel.legend and any(trace.dashed for trace in self.traces)
        self.dashes = {} if meaningful else {it.colour: _DASHES[i % len(_DASHES)] for i, it in enumerate(lines)}

    def margins(self, cell: Box) -> tuple[float, float]:
        """The room needed left and right of the axes."""
        size, width = self.size, cell.right - cell.left
        left = max((width_of(it, size) for it in ticks_of(self.panel.y, self.y_limits, 9).values()), default=0)
        right = 6.0 * size if any(trace.kind == "heat" for trace in self.traces) else 2.4 * size
        if self.ends:
            right = max(width_of(it.name, size, True) for it in self.ends) + 4 * size
        return min(left + 0.8 * size, 0.45 * width), min(right, 0.38 * width)

    def draw(self, cell: Box, left: float, right: float) -> None:
        canvas, panel, size = self.canvas, self.panel, self.size
        title, smaller = fitted(panel.y.title, cell.right - cell.left - size, size, 1, True)
        top = canvas.write(title, cell.left, cell.top, smaller, "ink", bold=True)
        self.box = Box(cell.left + left, 0, cell.right - right, cell.bottom - self.line * (1.7 + bool(panel.x.title)))
        top = self._spans(self._keys(cell, top) if panel.legend else top)
        self.box = box = self.box._replace(top=min(top + 0.5 * size, self.box.bottom - 2 * size))
        self.axes = canvas.axes(box)
        self._frame(left)
        for index, trace in enumerate(self.traces):
            self._trace(trace, index)
        self._end_labels(cell)
        self.taken: list[Box] = []
        for mark in self.marks:
            self._mark(mark)
        self.axes.set(xlim=self.x_limits, ylim=self.y_limits)

    def _across(self, values: Any) -> Any:
        return self.box.left + _share(values, self.x_limits, self.panel.x.log) * (self.box.right - self.box.left)

    def _down(self, values: Any) -> Any:
        return self.box.bottom - _share(values, self.y_limits, self.panel.y.log) * (self.box.bottom - self.box.top)

    def _frame(self, left: float) -> None:
        axes, panel, box, size, muted = self.axes, self.panel, self.box, self.size, hex_of("muted")
        axes.set(xscale="log" if panel.x.log else "linear", yscale="log" if panel.y.log else "linear")
        axes.set(xlim=self.x_limits, ylim=self.y_limits)
        widest = max(width_of(it, size) for it in ["0", *ticks_of(panel.x, self.x_limits, 6).values()])
        across = ticks_of(panel.x, self.x_limits, min(8, int((box.right - box.left) / (widest + 2 * size))))
        up = ticks_of(panel.y, self.y_limits, min(8, int((box.bottom - box.top) / (2.6 * size))))
        tight = min(size, (box.bottom - box.top) / max(len(up), 1) / 1.15)
        axes.set_xticks(list(across), across.values(), fontproperties=font(size))
        axes.set_yticks(
            list(up), ["".join(wrapped(it, left, tight, most=1)) for it in up.values()], fontproperties=font(tight)
        )
        axes.minorticks_off()
        axes.tick_params(colors=muted, left=False, length=size / 3, width=size / 16, pad=size / 4)
        axes.grid(axis="x" if panel.y.categories else "y", color=hex_of("grid"), linewidth=size / 14)
        axes.set_axisbelow(True)
        axes.spines[["left", "top", "right"]].set_visible(False)
        axes.spines["bottom"].set(color=muted, linewidth=size / 16)
        if self.x_limits[0] < 0:
            axes.axvline(0, color=muted, linewidth=size / 16)
        title, smaller = fitted(panel.x.title, box.right - box.left, size, 1)
        self.canvas.write(
            title, (box.left + box.right) / 2, box.bottom + 1.4 * self.line, smaller, "muted", align="center"
        )

    def _style(self, trace: Trace, index: int = 0) -> dict[str, Any]:
        style: dict[str, Any] = {"color": hex_of(trace.colour), "alpha": 0.3 if trace.faint else 1}
        if trace.kind in ("points", "rings"):
            face = style["color"] if trace.kind == "points" else "white"
            size = self.size * (0.35 if len(trace.x) > 12 else 0.65)
            return style | {"linestyle": "", "marker": "o", "markersize": size, "markerfacecolor": face, "zorder": 4}
        if trace.kind in ("bars", "band"):
            alpha = 0.18 if trace.kind == "band" else 0.45 if index % 2 else 1
            return style | {"alpha": alpha, "linewidth": self.size * 0.7, "solid_capstyle": "butt"}
        dash = (0, (3, 2)) if trace.dashed else "-" if trace.faint else self.dashes.get(trace.colour, "-")
        thin = trace.kind == "threads" or trace.faint or trace.colour == "alert"
        return style | {
            "linestyle": "-" if trace.kind == "threads" and not trace.dashed else dash,
            "linewidth": self.size / (11 if thin else 5.5),
        }

    def _trace(self, trace: Trace, index: int) -> None:
        axes, style = self.axes, self._style(trace, index)
        fill = {"color": style["color"], "alpha": style["alpha"], "linewidth": 0}
        if trace.kind == "band" and trace.low is not None:
            axes.fill_between(trace.x, trace.low, trace.y, **fill)
        elif trace.kind == "bars":
            start = 0 if trace.low is None else trace.low
            axes.barh(trace.y, trace.x - start, 0.38 if trace.whiskers else 0.62, start, **fill)
            if trace.whiskers:
                axes.hlines(trace.y, trace.whiskers[0], trace.whiskers[1], hex_of("ink"), linewidth=self.size / 12)
        elif trace.z is not None:
            shades, ticks = heat_scale(trace.z)
            mesh = axes.pcolormesh(
                trace.x, trace.y, shades, cmap=LinearSegmentedColormap.from_list("", HEAT), rasterized=True
            )
            place = self.box._replace(left=self.box.right + self.size, right=self.box.right + 1.8 * self.size)
            bar = self.canvas.figure.colorbar(mesh, self.canvas.axes(place))
            low, high = bar.ax.get_ylim()
            ticks = ticks or {it: number(it, 4) for it in bar.get_ticks() if low <= it <= high}
            bar.ax.set_yticks(list(ticks), ticks.values(), fontproperties=font(0.85 * self.size), color=hex_of("muted"))
        else:
            axes.plot(trace.x, trace.y, **style)

    def _keys(self, cell: Box, top: float) -> float:
        x, size = cell.left, self.size
        for trace in self.named:
            name = wrapped(trace.name, cell.right - cell.left - 4 * size, size, most=1)
            width = width_of("".join(name), size) + 3.8 * size
            if x > cell.left and x + width > cell.right:
                x, top = cell.left, top + self.line
            xs = [x + size] if trace.kind in ("points", "rings") else [x, x + 2.2 * size]
            self.canvas.stroke(xs, [top + 0.65 * size] * len(xs), **self._style(trace, self._position(trace)))
            self.canvas.write(name, x + 2.6 * size, top, size, trace.colour)
            x += width
        return top + self.line * bool(self.named)

    def _position(self, trace: Trace) -> int:
        return next(index for index, other in enumerate(self.traces) if other is trace)

    def _spans(self, top: float) -> float:
        """Interventions are named above the axes, each over a bar as long as it lasts."""
        lanes: list[list[tuple[float, float]]] = []
        box, size = self.box, 0.9 * self.size
        for mark in (mark for mark in self.panel.marks if mark.kind == "span" and mark.label):
            text = wrapped(mark.label, box.right - box.left, size, most=1)
            start, end, width = self._across(mark.x), self._across(mark.until), width_of("".join(text), size)
            left = min(start, box.right - width)
            reach = left - size / 2, max(end, left + width) + size / 2
            free = (i for i, lane in enumerate(lanes) if all(reach[1] <= a or b <= reach[0] for a, b in lane))
            if (lane := next(free, len(lanes))) < _MOST_LANES:
                lanes += [[] for _ in range(lane + 1 - len(lanes))]
                lanes[lane].append(reach)
                below = self.canvas.write(text, left, top + lane * 1.15 * self.line, size, mark.colour)
                self.canvas.stroke(
                    [start, end], [below] * 2, color=hex_of(mark.colour), linewidth=size / 7, solid_capstyle="butt"
                )
        return top + len(lanes) * 1.15 * self.line

    def _end_labels(self, cell: Box) -> None:
        box, size = self.box, self.size
        if not self.ends:
            return
        room = (box.bottom + size - box.top) / len(self.ends) / (1.1 * self.line)
        size *= min(1, room)
        labels = []
        for trace in self.ends:
            lines, own = fitted(
                trace.name, cell.right - box.right - 3.6 * self.size, size, min(3, max(1, int(room))), True
            )
            end = float(np.clip(self._down(trace.y[np.isfinite(trace.y)][-1]), box.top, box.bottom))
            labels.append((end, len(lines) * own * LEADING + 0.1 * size, lines, own, trace))
        labels.sort(key=lambda label: label[0])
        tops, floor = [], box.top - size / 2
        for end, height, *_ in labels:
            tops.append(max(end - height / 2, floor))
            floor = tops[-1] + height
        ceiling = box.bottom + size / 2
        for top, (end, height, lines, own, trace) in zip(tops[::-1], labels[::-1], strict=True):
            ceiling = top = min(top, ceiling - height)
            xs = [box.right + step * self.size for step in (0.15, 1.2, 3.2)]
            middle = top + 0.65 * own
            self.canvas.stroke(xs[:2], [end, middle], color=hex_of(trace.colour), linewidth=size / 25)
            sample = xs[2:] if trace.kind in ("points", "rings") else xs[1:]
            self.canvas.stroke([x - 0.2 * size for x in sample], [middle] * len(sample), **self._style(trace))
            self.canvas.write(lines, box.right + 3.5 * self.size, top, own, trace.colour, bold=True)

    def _mark(self, mark: Mark) -> None:
        axes, box = self.axes, self.box
        colour = hex_of(mark.colour)
        rule: dict[str, Any] = {"color": colour, "linewidth": self.size / 11, "linestyle": (0, (2, 2))}
        if mark.kind == "span":
            axes.axvspan(mark.x, mark.until, color=colour, alpha=mark.opacity, linewidth=0)
            return
        x = box.right if mark.kind == "across" else self._across(mark.x)
        y = box.top if mark.kind == "upright" else self._down(mark.y)
        if not (box.left - 1 <= x <= box.right + 1 and box.top - 1 <= y <= box.bottom + 1):
            return
        if mark.kind == "point":
            axes.plot(mark.x, mark.y, "o", color=colour, markersize=self.size / 2.2, zorder=3)
        else:
            axes.axhline(mark.y, **rule) if mark.kind == "across" else axes.axvline(mark.x, **rule)
        if mark.label:
            self._call_out(mark, x, y)

    def _call_out(self, mark: Mark, x: float, y: float) -> None:
        """Put the label in the nearest place that is clear of lines and other labels."""
        box, size = self.box, 0.9 * self.size
        roomy = box.right - box.left > 20 * size
        lines = wrapped(
            mark.label if roomy else mark.label.split(" on ")[0], 0.62 * (box.right - box.left), size, True, 3
        )
        width, height = max(width_of(it, size, True) for it in lines), len(lines) * size * LEADING
        ink = np.hstack([np.zeros((2, 0)), *(self._path(it) for it in self.traces if it.kind in ("line", "points"))])
        for level in (it.y for it in self.marks if it.kind == "across"):
            ink = np.hstack([ink, [np.linspace(box.left, box.right, 200), np.full(200, self._down(level))]])
        places = []
        sliding = mark.kind == "across"  # its label can sit anywhere along the line
        for anchor, reach in product(
            np.linspace(x, box.left, 9) if sliding else [x], _REACHES[: 1 if sliding else None]
        ):
            for angle in np.arange(16) * math.pi / 8:
                dx, dy = math.cos(angle), -math.sin(angle)
                left = anchor + dx * reach * size + width * (np.clip(3 * dx, -1, 1) - 1) / 2
                top = y + dy * reach * size + height * (np.clip(3 * dy, -1, 1) - 1) / 2
                place = Box(left, top, left + width, top + height)
                inside = box.left <= left <= box.right - width and box.top - size / 2 <= top <= box.bottom - height
                if inside and not any(map(place.meets, self.taken)):
                    crossed = (abs(ink[0] - left - width / 2) < width / 2 + 2) & (
                        abs(ink[1] - top - height / 2) < height / 2 + 1
                    )
                    places.append(
                        (
                            min(crossed.sum(), 60) + 20 * crossed.any() + reach + 0.3 * dy + (x - anchor) / 500,
                            reach,
                            place,
                        )
                    )
        if places:
            _, reach, place = min(places)
            self.taken.append(place)
            self.canvas.write(lines, place.left, place.top, size, mark.colour, bold=True)
            if reach > 1:
                nearest = min(max(x, place.left), place.right), min(max(y, place.top), place.bottom)
                self.canvas.stroke([x, nearest[0]], [y, nearest[1]], color=hex_of(mark.colour), linewidth=size / 20)

    def _path(self, trace: Trace) -> np.ndarray:
        """Points along a trace, a few apart on the paper."""
        points = np.array([self._across(trace.x), self._down(trace.y)])
        points = np.clip(points[:, np.isfinite(points).all(axis=0)], -100, 2000)
        if trace.kind != "line" or not points.size:
            return points
        along = np.r_[0, np.cumsum(np.hypot(*np.diff(points)))]
        return np.array([np.interp(np.linspace(0, along[-1], 500), along, row) for row in points])


def _share(values: Any, limits: tuple[float, float], log: bool) -> Any:
    if log:
        return np.log(np.maximum(values, 1e-300) / limits[0]) / math.log(limits[1] / limits[0])
    return (values - limits[0]) / (limits[1] - limits[0])
