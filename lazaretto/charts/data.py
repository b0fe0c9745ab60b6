"""Charts of the Data view: each observed series against the model, and a fit's residuals."""

import numpy as np

from ..analysis.results import Results
from ..fitting.fit import Curve, Fit
from ..fitting.targets import Match
from ..scenario.scenario import Scenario
from ..text import listed, number, reproduction_number
from ..words.fit import misfit
from .chart import Axis, Chart, Mark, Panel, Trace
from .curves import in_rows, intervention_marks, time_axis
from .palette import colour_of


def _axis(scenario: Scenario, days: np.ndarray) -> Axis:
    return time_axis(scenario, min(scenario.days, float(days[-1])) or scenario.days)


def _panel(analysis: Results, match: Match, curve: Curve | None) -> Panel:
    scenario = analysis.scenario
    target = match.target
    item = target.observed
    scale = match.scale
    colour, name = (
        colour_of(scenario.model, item.series),
        scenario.model.symbol(item.series) + f" × {number(scale)}" * (scale != 1),
    )
    colour = 0 if colour == "ink" else colour
    line = Trace(f"Model: {name}", target.days, match.predicted, colour)
    if not target.covers:
        line.x, line.y = analysis.run.days, scale * analysis.run.series(item.series)
        line.x, line.y = (it[: np.searchsorted(line.x, target.days[-1]) + 1] for it in (line.x, line.y))
        line.sample = lambda days: scale * analysis.run.at(item.series, days)
    traces = [line, Trace("Observed", target.days, target.values, "ink", "points")]
    if curve:
        traces.insert(
            0,
            Trace("Fit, 95% band", np.array(curve.days), np.array(curve.high), colour, "band", low=np.array(curve.low)),
        )
    return Panel(
        _axis(scenario, target.days), Axis(item.name), traces, intervention_marks(analysis, False), legend=True
    )


def comparison(analysis: Results, matches: list[Match], fit: Fit | None) -> Chart:
    curves = {curve.name: curve for curve in fit.curves} if fit else {}
    panels = [_panel(analysis, match, curves.get(match.target.observed.name)) for match in matches]
    title = f"The model against {listed([match.target.observed.name for match in matches])}"
    return Chart("data", title, f"{title}. {misfit(matches)}.", in_rows(panels))


def residuals(scenario: Scenario, fit: Fit) -> Chart:
    panels = [
        Panel(
            _axis(scenario, days := np.array(curve.days)),
            Axis(f"{curve.name}: observed less fitted"),
            [Trace("Residual", days, np.subtract(curve.values, curve.fitted), "ink", "points", labelled=False)],
            [Mark("across")],
        )
        for curve in fit.curves
    ]
    title = "Residuals of the fit" + (f", which gives R₀ {reproduction_number(fit.R0.value)}" if fit.R0 else "")
    return Chart(
        "residuals", title, f"{title}. RMSE: {listed([number(it.rmse, 4) for it in fit.curves])}.", in_rows(panels)
    )
