"""The numbers behind a chart, as CSV."""

from collections.abc import Iterator

import numpy as np

from ..charts.chart import Chart, Panel, Trace
from ..clock import DAY
from ..model.ranges import even_days
from .csv import csv_text


def chart_csv(chart: Chart) -> str:
    """One column for each line where all share a horizontal axis; otherwise one row for each point."""
    drawn = [(panel, trace) for panel in chart.panels for trace in panel.traces if not trace.hidden]
    if drawn and all(panel.x.time for panel in chart.panels):
        return _over_time(drawn)
    for panel, trace in drawn:
        if trace.z is not None:
            cells = np.column_stack([axis.ravel() for axis in (*np.meshgrid(trace.x, trace.y), trace.z)])
            return csv_text([panel.x.title, panel.y.title, trace.name], cells.tolist())
    headings = ["series", "horizontal axis", "x", "vertical axis", "y", "low", "high"]
    return csv_text(headings, (row for panel, trace in drawn for row in _points(panel, trace)))


def _over_time(drawn: list[tuple[Panel, Trace]]) -> str:
    axis = drawn[0][0].x
    own = [trace.x for _, trace in drawn if not trace.sample]
    if len(own) < len(drawn):
        own.append(even_days(drawn[0][0].limits("x")[1]))
    days = np.unique(np.concatenate(own))
    columns: list[tuple[str, list]] = [((axis.time or DAY).name, days.tolist())]
    if axis.calendar:
        columns.append(("date", [str(axis.calendar.date_at(day)) for day in days]))
    for panel, trace in drawn:
        name = panel.y.title if trace.key and not trace.labelled else f"{trace.name} [{panel.y.title}]"
        for suffix, values in ((", low", trace.low), (", high" * (trace.low is not None), trace.y)):
            if values is not None:
                column = trace.sample(days) if trace.sample else np.full(len(days), np.nan)
                if not trace.sample:
                    column[np.searchsorted(days, trace.x)] = values
                columns.append((name + suffix, column.tolist()))
    return csv_text([name for name, _ in columns], zip(*(values for _, values in columns), strict=True))


def _points(panel: Panel, trace: Trace) -> Iterator[list[object]]:
    x = trace.x - trace.low if trace.kind == "bars" and trace.low is not None else trace.x
    for row, (across, up) in enumerate(zip(x.tolist(), trace.y.tolist(), strict=True)):
        level = panel.y.categories[round(up)] if panel.y.categories else up
        interval = [float(edge[row]) for edge in trace.whiskers] if trace.whiskers else ["", ""]
        yield [trace.name, panel.x.title, across, panel.y.title, level, *interval]
