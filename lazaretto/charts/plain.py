"""A chart for a reader who does not know the model."""

from dataclasses import replace

from ..model.model import Model
from ..words.basics import without_symbols
from .chart import Chart, Panel

# The analyses speak of parameters by their symbols, and their axes must say which is which.
_FOR_ANY_READER = ("curves", "comparison", "trade-off", "how-often-best")


def in_plain_words(chart: Chart, model: Model) -> Chart:
    """Series and parameters go by their labels alone."""
    if chart.name not in _FOR_ANY_READER:
        return chart

    def plain(text: str) -> str:
        return without_symbols(text, model)

    def plain_panel(panel: Panel) -> Panel:
        traces = [replace(trace, name=plain(trace.name)) for trace in panel.traces]
        return replace(panel, y=replace(panel.y, title=plain(panel.y.title)), traces=traces)

    rows = [list(map(plain_panel, row)) for row in chart.rows]
    return replace(chart, title=plain(chart.title), summary=plain(chart.summary), rows=rows)
