"""The four figures above every view, and what must be said beside them."""

import math
from functools import lru_cache

from dash import html, remount

from lazaretto.analysis.outlook import outlook_of
from lazaretto.analysis.results import Results
from lazaretto.text import exact, reproduction_number, side_of_one
from lazaretto.words import course, equilibria
from lazaretto.words.basics import amount, joined
from lazaretto.words.cautions import cautions
from lazaretto.words.estimates import line_at_the_edge
from lazaretto.words.measures import period_name
from lazaretto.words.threshold import verdict
from lazaretto.workspace.fits import current_fit

from .context import Child, Context, Reading
from .dialogs.glossary import term
from .options import option_dropdown
from .prebuilt import prebuilt
from .sidebar.lesson import task_status
from .widgets import aria, live

_MOST_EQUILIBRIA = 3
_LONG_FIGURE = 11  # characters, past which a figure gets smaller type
# A disease that stays is bad news, however stable its equilibrium.
_TONES = {"stays": "bad", "would stay": "bad", "waves": "bad", "depends": "bad", "dies out": "good"}


def readings(context: Context) -> dict[str, Reading]:
    shown = _readings_of(context.results) | {"task": task_status(context)}
    # The Data view says so in its own account of the fit.
    if context.workspace.view != "data" and (edge := line_at_the_edge(current_fit(context.workspace))):
        shown["cautions"] = Reading(joined(edge, shown["cautions"].text), "caution")
    return shown


@lru_cache(maxsize=4)  # the readouts and the announcement both ask
def _readings_of(results: Results) -> dict[str, Reading]:
    scenario = results.scenario
    focus = scenario.model.focus
    outlook = outlook_of(results)
    R0 = results.R0
    return {
        "r0-value": Reading("Undefined", "long") if R0 is None else Reading(reproduction_number(R0)),
        "r0-gauge": _gauge(R0),
        "r0-verdict": Reading(verdict(results)),
        "outlook": Reading(equilibria.OUTLOOKS[outlook], _TONES.get(outlook, "")),
        "equilibria": Reading(equilibria.in_terms(results, _MOST_EQUILIBRIA)),
        "peak-value": _figure(amount(scenario, results.highest(focus).value)),
        "peak-timing": Reading(course.peak_timing(results, focus)),
        "infections-value": _figure(amount(scenario, results.infections)),
        "infections-timing": Reading(course.under_infections(results)),
        "capacity": Reading(course.capacity(results), "caution" if results.ever_over_capacity else ""),
        "cautions": Reading(joined(*cautions(results), course.counted_apart(results)), "caution"),
    }


def _figure(text: str) -> Reading:
    return Reading(text, "long" if len(text) > _LONG_FIGURE else "")


def _gauge(R0: float | None) -> Reading:
    """Its text is how full it is: linear up to the threshold, a third of the way, and logarithmic from there to 100."""
    if R0 is None:
        return Reading("0", "absent")
    filled = R0 / 3 if R0 <= 1 else min(1.0, (1 + math.log10(R0)) / 3)
    return Reading(f"{filled:.3f}", {1: "bad", 0: "", -1: "good"}[side_of_one(R0)])


def layout(context: Context) -> list[Child]:
    shown = readings(context)
    model = context.model
    filled = shown["r0-gauge"]
    gauge = remount(html.Progress(id="r0-gauge", value=filled.text, max=1, className=filled.kind, **aria(hidden=True)))
    threshold = html.Div([live(html.Strong, "r0-value", shown), html.Span(gauge, className="gauge")], className="row")
    long_run = "If this period lasted" if context.scenario.interventions else "In the long run"
    remarks = [
        live(html.P, "task", shown),
        _period_picker(context.results),
        live(html.P, "capacity", shown),
        live(html.P, "cautions", shown),
    ]

    def card(name: str, heading: html.H2, figure: str | html.Div, words: str) -> html.Div:
        body = [live(html.Strong, figure, shown) if isinstance(figure, str) else figure, live(html.P, words, shown)]
        return html.Div([heading, html.Div(body, id=name)], className=f"readout {name}")

    return [
        card("r0", _heading("New cases per case, R₀", "R0"), threshold, "r0-verdict"),
        card("stability", _heading(long_run, "stability"), "outlook", "equilibria"),
        card("peak", _heading(f"{model.label(model.focus)} at peak"), "peak-value", "peak-timing"),
        card("infections", _heading("Infections"), "infections-value", "infections-timing"),
        html.Div(remarks, className="remarks"),
    ]


@prebuilt
def _heading(text: str, glossary_entry: str = "") -> html.H2:
    return html.H2(term(glossary_entry, text) if glossary_entry else text)


def _period_picker(results: Results) -> html.Div | None:
    if not results.scenario.interventions:
        return None
    periods = {
        exact(period.start): f"{period_name(results, period)}: R₀ {reproduction_number(R0)}"
        for period, R0 in zip(results.run.periods, results.R0_by_period, strict=True)
    }
    return option_dropdown("R₀ and stability describe", "period", periods, exact(results.period.start))


def announcement(context: Context) -> str:
    """For a screen reader, once a change is finished."""
    said = {name: reading.text for name, reading in readings(context).items()}
    return joined(
        f"R0 {said['r0-value']}.",
        said["r0-verdict"],
        f"{said['outlook']}.",
        f"Peak {said['peak-value']} {said['peak-timing']}.",
        course.infections(context.results),
        said["cautions"],
        said["task"],
    )
