"""The four figures above every view, and what must be said beside them."""

import math
from functools import lru_cache

from dash import html, remount

from lazaretto.analysis.basics import Basics
from lazaretto.analysis.results import Results
from lazaretto.text import exact, reproduction_number, side_of_one
from lazaretto.words import course, equilibria
from lazaretto.words.basics import amount, joined
from lazaretto.words.cautions import cautions
from lazaretto.words.estimates import line_at_the_edge
from lazaretto.words.measures import period_name
from lazaretto.words.threshold import verdict
from lazaretto.words.trough import explained, if_it_returns

from .context import WORKING, Child, Context, Reading
from .dialogs.glossary import term
from .options import option_dropdown
from .prebuilt import prebuilt
from .sidebar.lesson import task_status
from .widgets import aria, live

_MOST_EQUILIBRIA = 3
_LONG_FIGURE = 11  # characters, past which a figure gets smaller type
# A disease that stays is bad news, however stable its equilibrium.
_TONES = dict.fromkeys(("stays", "would stay", "waves", "grows", "depends"), "bad") | {"dies out": "good"}


def readings(context: Context) -> dict[str, Reading]:
    shown = _readings_of(context.results) | {"task": task_status(context)}
    trough = context.results.course.trough
    if trough and context.workspace.view in ("curves", "compare"):  # their headlines say it
        others = shown["cautions"].text.removeprefix(explained(context.scenario, trough))
        shown["cautions"] = Reading(others.strip(), "caution")
    # The Data view says so in its own account of the fit.
    if context.workspace.view != "data" and (edge := line_at_the_edge(context.workspace.current_fit)):
        shown["cautions"] = Reading(joined(edge, shown["cautions"].text), "caution")
    return shown


def first_readings(context: Context) -> dict[str, Reading]:
    """R0 alone. Nothing that was said of other values may stay beside it."""
    figures = dict.fromkeys(("outlook", "peak-value", "infections-value"), Reading(WORKING))
    words = ("r0-verdict", "equilibria", "peak-timing", "infections-timing", "capacity", "cautions", "task")
    return _R0_readings(context.basics) | figures | dict.fromkeys(words, Reading(""))


def _R0_readings(basics: Basics) -> dict[str, Reading]:
    R0 = basics.R0
    value = Reading("Undefined", "long") if R0 is None else Reading(reproduction_number(R0))
    return {"r0-value": value, "r0-gauge": _gauge(R0)}


@lru_cache(maxsize=4)  # the readouts and the announcement both ask
def _readings_of(results: Results) -> dict[str, Reading]:
    scenario = results.scenario
    focus = scenario.model.focus
    peak = results.highest(focus)
    outlook = results.long_run.outlook
    return _R0_readings(results) | {
        "r0-verdict": Reading(verdict(results)),
        "outlook": Reading(equilibria.OUTLOOKS[outlook], _TONES.get(outlook, "")),
        "equilibria": Reading(equilibria.in_terms(results, _MOST_EQUILIBRIA)),
        "peak-value": _figure(amount(scenario, peak.value, focus)),
        "peak-timing": Reading(course.peak_timing(results, focus) + if_it_returns(results.course, peak.day)),
        "infections-value": _figure(amount(scenario, results.counts["infections"].value)),
        "infections-timing": Reading(course.under_infections(results)),
        "capacity": Reading(course.capacity(results.course), "caution" if results.course.over_capacity else ""),
        "cautions": Reading(joined(*cautions(results, results.course), course.counted_apart(results)), "caution"),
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
    return _cards(context, readings(context))


def first_layout(context: Context) -> list[Child]:
    return _cards(context, first_readings(context))


def _cards(context: Context, shown: dict[str, Reading]) -> list[Child]:
    model = context.model
    long_run = "If this period lasted" if context.scenario.interventions else "In the long run"
    threshold = html.Div([live(html.Strong, "r0-value", shown), _gauge_bar(shown["r0-gauge"])], className="row")
    remarks = [
        live(html.P, "task", shown),
        _period_picker(context.basics),
        live(html.P, "capacity", shown),
        live(html.P, "cautions", shown),
    ]

    def card(name: str, heading: html.H2, figure: str, words: str) -> html.Div:
        return _card(name, heading, live(html.Strong, figure, shown), live(html.P, words, shown))

    return [
        _card("r0", _heading("New cases per case, R₀", "R0"), threshold, live(html.P, "r0-verdict", shown)),
        card("stability", _heading(long_run, "stability"), "outlook", "equilibria"),
        card("peak", _heading(f"{model.label(model.focus)} at peak"), "peak-value", "peak-timing"),
        card("infections", _heading("Infections"), "infections-value", "infections-timing"),
        html.Div(remarks, className="remarks"),
    ]


def _card(name: str, heading: html.H2, figure: Child, words: Child) -> html.Div:
    return html.Div([heading, html.Div([figure, words], id=name)], className=f"readout {name}")


@prebuilt
def _gauge_bar(filled: Reading) -> html.Span:
    bar = html.Progress(id="r0-gauge", value=filled.text, max=1, className=filled.kind, **aria(hidden=True))
    return html.Span(remount(bar), className="gauge")


@prebuilt
def _heading(text: str, glossary_entry: str = "") -> html.H2:
    return html.H2(term(glossary_entry, text) if glossary_entry else text)


def _period_picker(results: Basics) -> html.Div | None:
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
        *cautions(context.results, context.results.course),
        said["task"],
    )
