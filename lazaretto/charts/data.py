"""Charts of the Data view: each observed series against the model, with what a fit expects next; and the residuals."""

from dataclasses import replace
from functools import partial

import numpy as np

from ..fitting.projection import Fan
from ..fitting.targets import Match
from ..scenario.scenario import Scenario, assumed_changes
from ..text import listed, number, percent
from ..words.basics import joined
from ..words.fit import misfit
from ..workspace.outlook import Outlook
from .chart import Axis, Chart, Colour, Mark, Panel, Trace
from .curves import in_rows, intervention_marks, time_axis
from .palette import colour_of

_PERIODS = {
    "daily": "a day",
    "weekly": "a week",
    "week-ending": "a week",
    "monthly": "a month",
    "quarterly": "a quarter",
    "yearly": "a year",
}
_HEADROOM = 1.12
_WIDEST_FAN = 2.0  # times its own middle half; what reaches higher would flatten the data


def _axis(scenario: Scenario, first: float, last: float) -> Axis:
    margin = 0.01 * (last - first) or 1.0
    return replace(time_axis(scenario), limits=(first - margin, last + margin))


def _line(outlook: Outlook, match: Match, colour: Colour) -> Trace:
    target = match.target
    name = "Fit" if outlook.fit and outlook.is_fitted else "Model"
    if target.covers:
        return Trace(name, target.days, match.predicted, colour)
    run = outlook.run
    series = target.observed.series
    days = np.append(run.days[run.days < target.days[-1]], target.days[-1])
    return Trace(name, days, match.scale * run.at(series, days), colour)


def _fan_traces(match: Match, fan: Fan, colour: Colour) -> list[Trace]:
    """They open from the end of the fitted line."""
    days = np.r_[match.target.days[-1], fan.days]
    lowest, low, median, high, highest = (np.r_[match.predicted[-1], column] for column in fan.quantiles)
    traces = [
        Trace("90% of what may come", days, highest, colour, "band", low=lowest),
        Trace("50%", days, high, colour, "band", low=low),
        Trace("Median", days, median, colour, dashed=True),
    ]
    if fan.observed:
        inside = np.array(fan.inside())
        days, observed = np.array([fan.days, fan.observed])
        traces.append(Trace("Held back, inside", days[inside], observed[inside], "ink", "rings"))
        traces.append(Trace("Held back, outside", days[~inside], observed[~inside], "alert", "points"))
    return [trace for trace in traces if len(trace.x)]


def _heights(match: Match, fan: Fan | None, log: bool) -> tuple[float, float]:
    """The data set the frame, however far from them an unfitted model is."""
    values = np.concatenate([match.target.values, fan.observed or [] if fan else []])
    top = max(float(values.max()), 0)
    if fan:
        top = max(top, min(max(fan.quantiles[-1]), _WIDEST_FAN * max(fan.quantiles[-2])))
    if log:
        least = values[values > 0].min(initial=top or 1.0)
        return least / 2, 2 * max(top, least)
    return min(_HEADROOM * float(values.min()), 0), _HEADROOM * top or 1.0


def _changes(scenario: Scenario) -> list[Mark]:
    return [
        Mark("upright", f"{'+' if it.value > 1 else '−'}{percent(it.value - 1)}", x=it.start)
        for it in assumed_changes(scenario)
    ]


def _panel(outlook: Outlook, match: Match, log: bool) -> Panel:
    scenario = outlook.run.scenario
    target = match.target
    item = target.observed
    colour = colour_of(scenario.model, item.series)
    colour = 0 if colour == "ink" else colour
    traces = [Trace("Observed", target.days, target.values, "ink", "points"), _line(outlook, match, colour)]
    marks = intervention_marks(outlook.run) + _changes(scenario)
    fan = next((it for it in outlook.fans if it.name == item.name), None)
    last = float(target.days[-1])
    if fan:
        traces += _fan_traces(match, fan, colour)
        marks.append(Mark("upright", "last data", x=last, colour="ink"))
        last = max(last, fan.days[-1])
    title = joined(item.name, _PERIODS.get(item.counts, ""))
    if item.counts == "cumulative":
        title = f"{item.name}: increase since the last value"
    y = Axis(title, log=log, limits=_heights(match, fan, log))
    shown = [replace(mark, measure=None) for mark in marks if mark.x < last]
    return Panel(_axis(scenario, float(target.days[0]), last), y, traces, shown, legend=True)


def comparison(outlook: Outlook, title: str = "", log: bool = False) -> Chart:
    panels = list(map(partial(_panel, outlook, log=log), outlook.matches))
    title = title or f"The model against {listed([match.target.observed.name for match in outlook.matches])}"
    return Chart("data", title, f"{title}. {misfit(outlook.matches)}", in_rows(panels))


def residuals(outlook: Outlook) -> Chart:
    scenario = outlook.run.scenario
    panels = [
        Panel(
            _axis(scenario, float(target.days[0]), float(target.days[-1])),
            Axis(f"{target.observed.name}: observed less fitted"),
            [Trace("Residual", target.days, target.values - match.predicted, "ink", "points", labelled=False)],
            [Mark("across")],
        )
        for match in outlook.matches
        for target in [match.target]
    ]
    errors = listed([number(match.rmse, 4) for match in outlook.matches])
    return Chart("residuals", "Residuals of the fit", f"Residuals of the fit. RMSE: {errors}.", in_rows(panels))
