"""The comparison's tables, as the page and the briefing show them."""

from markupsafe import Markup

from ..analysis.comparison import Comparison
from ..analysis.uncertainty import spread_of
from ..scenario.scenario import Scenario
from ..words.comparison import COLUMNS, Cell, quantile
from .markup import h, join, table


def cell(figure: Cell) -> Markup:
    return join(figure.value, h("small", figure.change), figure.later and h("small.later", figure.later))


def spread_table(comparison: Comparison) -> Markup | None:
    """The comparison's figures over the ranges, for the scenarios that have some."""
    spreads = [(it, spread_of(it.analysis.scenario, comparison.series, it.analysis.day)) for it in comparison.entries]
    columns = [column for column in COLUMNS if any(column in spread for _, spread in spreads)]
    rows = [
        [
            join(entry.name, h("small", "50% of runs"), h("small", "90% of runs")),
            *(_quantiles(entry.analysis.scenario, column, spread.get(column)) for column in columns),
        ]
        for entry, spread in spreads
        if spread
    ]
    headings = ["Median over the ranges, up to the horizon", *(COLUMNS[column] for column in columns)]
    return table(headings, rows, "figures") if rows else None


def _quantiles(scenario: Scenario, column: str, values: list[float] | None) -> Markup | str:
    if not values:
        return "–"
    lowest, low, median, high, highest = (quantile(scenario, column, value) for value in values)
    return join(median, h("small", f"{low} – {high}"), h("small", f"{lowest} – {highest}"))
