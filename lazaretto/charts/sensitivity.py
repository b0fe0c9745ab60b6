"""Charts of the Sensitivity view."""

import numpy as np

from ..analysis.basics import Basics
from ..analysis.sensitivity.sobol import GlobalSensitivity, Interval
from ..outcomes.outcome import Outcome
from ..scenario.parameters import symbol_of, title_of
from ..scenario.scenario import Scenario
from ..text import number
from ..words.outcomes import matters_most
from .chart import Axis, Chart, Colour, Panel, Trace

MOST_BARS = 16


def elasticities(analysis: Basics, found: dict[str, float], words: dict[str, str]) -> Chart:
    model, names = analysis.scenario.model, [name for name, value in found.items() if value][:MOST_BARS]
    values, rows = np.array([found[name] for name in names]), np.arange(len(names))
    groups: list[tuple[str, np.ndarray, Colour]] = [
        ("More raises R₀", values > 0, 0),
        ("More lowers R₀", values < 0, 1),
    ]
    bars = [Trace(name, values[who], rows[who], colour, "bars") for name, who, colour in groups if who.any()]
    panel = Panel(
        Axis("Elasticity: % change in R₀ for a 1% rise"),
        Axis(categories=[model.title(name) for name in names]),
        bars,
        legend=True,
    )
    leading = next((name for name in names if name in model.levers), names[0])
    summary = "Elasticities of R₀: " + "; ".join(f"{model.symbol(name)} {number(found[name])}" for name in names)
    return Chart("elasticities", words[leading], summary, [[panel]])


def _bars(name: str, intervals: list[Interval], colour: Colour, shift: float = 0.0) -> Trace:
    value, low, high = np.array([[it.value, it.low, it.high] for it in intervals]).T.copy()
    return Trace(name, value, np.arange(len(value)) + shift, colour, "bars", whiskers=(low, high))


def global_indices(scenario: Scenario, outcome: Outcome, result: GlobalSensitivity) -> Chart:
    parameters, indices = list(result.indices)[:MOST_BARS], list(result.indices.values())[:MOST_BARS]
    symbols = [symbol_of(scenario, parameter) for parameter in parameters]
    titles = [title_of(scenario, parameter) for parameter in parameters]
    sobol = [
        _bars("Alone", [it.first for it in indices], 1, -0.2),
        _bars("With interactions", [it.total for it in indices], 0, 0.2),
    ]
    ranks = [_bars("Above zero: more raises it", [it.prcc for it in indices], 6)]
    panels = [
        Panel(Axis("Share of the variance"), Axis("Sobol indices", categories=titles), sobol, legend=True),
        Panel(
            Axis("Correlation", limits=(-1.05, 1.05)),
            Axis("Partial rank correlation", categories=symbols),
            ranks,
            legend=True,
        ),
    ]
    title = matters_most(scenario, outcome, result)
    totals = "; ".join(f"{symbol} {number(it.total.value, 2)}" for symbol, it in zip(symbols, indices, strict=True))
    return Chart("sensitivity", title, f"{title}. Total Sobol indices: {totals}.", [panels])
