"""Charts of the Sensitivity view."""

import math

import numpy as np

from ..analysis.elasticity import relative_changes
from ..analysis.outcomes import Outcome
from ..analysis.sensitivity import GlobalSensitivity, Interval
from ..analysis.summary import Analysis
from ..scenario.knobs import symbol_of, title_of
from ..scenario.scenario import Scenario
from ..text import in_sentence, listed, number, percent
from .chart import Axis, Chart, Colour, Panel, Trace

MOST_BARS = 16


def in_words(analysis: Analysis) -> dict[str, str]:
    """For each parameter: "10% less K₁ lowers R₀ by 6.8%". This is the true change, not the elasticity times 10%."""
    words = {}
    for name, change in relative_changes(analysis, 0.9).items():
        if math.isnan(change):
            effect = "leaves R₀ undefined"
        else:
            effect = (
                f"{'raises' if change > 0 else 'lowers'} R₀ by {percent(change)}"
                if abs(change) > 1e-12
                else "leaves R₀ as it is"
            )
        words[name] = f"10% less {analysis.scenario.model.symbol(name)} {effect}"
    return words


def elasticities(analysis: Analysis, found: dict[str, float], words: dict[str, str]) -> Chart:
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
    knobs, indices = list(result.indices)[:MOST_BARS], list(result.indices.values())[:MOST_BARS]
    symbols = [symbol_of(scenario, knob) for knob in knobs]
    sobol = [
        _bars("Alone", [it.first for it in indices], 1, -0.2),
        _bars("With interactions", [it.total for it in indices], 0, 0.2),
    ]
    ranks = [_bars("Above zero: more raises it", [it.prcc for it in indices], 6)]
    panels = [
        Panel(Axis("Share of the variance"), Axis("Sobol indices", categories=symbols), sobol, legend=True),
        Panel(
            Axis("Correlation", limits=(-1.05, 1.05)),
            Axis("Partial rank correlation", categories=symbols),
            ranks,
            legend=True,
        ),
    ]
    rivals = [knob for knob, it in zip(knobs, indices, strict=True) if it.total.high >= indices[0].total.low][:3]
    leaders = listed(
        [title_of(scenario, knobs[0])] if len(rivals) == 1 else [symbol_of(scenario, knob) for knob in rivals]
    )
    title = f"{leaders} {'matters' if len(rivals) == 1 else 'matter'} most for {in_sentence(outcome.label(scenario))} over these ranges"
    totals = "; ".join(f"{symbol} {number(it.total.value, 2)}" for symbol, it in zip(symbols, indices, strict=True))
    return Chart("sensitivity", title, f"{title}. Total Sobol indices: {totals}.", [panels])
