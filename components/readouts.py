"""The four figures above every view, and what must be said beside them."""

import math
from typing import Any

from markupsafe import Markup

from lazaretto.analysis.comparison import headline_series
from lazaretto.analysis.results import Results
from lazaretto.figures.markup import h, join
from lazaretto.text import exact, number, reproduction_number, side_of_one
from lazaretto.words import course, equilibria
from lazaretto.words.basics import amount
from lazaretto.words.cautions import cautions as cautions_of
from lazaretto.words.measures import period_name
from lazaretto.words.threshold import verdict

from .context import Context
from .glossary import term
from .lesson import task_status
from .widgets import act, button, cautions, option, select

_MOST_EQUILIBRIA = 3


def render(context: Context) -> Markup:
    analysis, scenario, model = context.analysis, context.scenario, context.model
    peak = amount(scenario, analysis.highest(model.focus).value)
    capacity = h("p.caution" if analysis.ever_over_capacity else "p", course.capacity(analysis), id="capacity")
    return join(
        _card("r0", term("R0"), _threshold(analysis)),
        _card(
            "stability", join(term("stability"), " of each ", term("equilibrium", "equilibrium")), _stability(analysis)
        ),
        _card(
            "peak",
            f"{(model.label if context.screen.presenting else model.title)(model.focus)} at peak",
            _figure(peak, course.peak_timing(analysis, model.focus)),
        ),
        _card(
            "infections",
            "Infections",
            _figure(amount(scenario, analysis.infections), course.under_infections(analysis)),
        ),
        h(
            "div.remarks",
            task_status(context),
            _period(context),
            _later(context),
            capacity if scenario.capacity else None,
            cautions(cautions_of(analysis)),
        ),
    )


def _card(name: str, heading: Any, body: Markup) -> Markup:
    return h(f"div.readout.{name}", h("h2", heading), h("div", body, id=name))


def _figure(value: str, words: str) -> Markup:
    return join(h("strong" + ".long" * (len(value) > 11), value), " ", h("p", words))


def _threshold(analysis: Results) -> Markup:
    R0 = analysis.R0
    if R0 is None:
        return join(h("strong.long", "Undefined"), " ", h("p", verdict(analysis)))
    # Linear up to the threshold, a third of the way along, and logarithmic from there to 100.
    filled = R0 / 3 if R0 <= 1 else min(1.0, (1 + math.log10(R0)) / 3)
    kind = ("", ".spreads", ".fades")[side_of_one(R0)]
    gauge = h(f"span.gauge{kind}", style=f"--filled:{filled:.3f}", aria_hidden="true")
    return join(h("div.figure", h("strong", reproduction_number(R0)), gauge), " ", h("p", verdict(analysis)))


def _stability(analysis: Results) -> Markup:
    points = analysis.equilibria
    if not points:
        return h("p", equilibria.no_equilibrium(analysis))
    shown = equilibria.telling(analysis, _MOST_EQUILIBRIA)
    lines = [
        h("li", f"{point.kind.capitalize()}: ", h(f"b.{point.stability}", point.stability),
          (level := equilibria.level(analysis, point)) and [", ", h("span.whole", level)], " ")
        for point in shown
    ]  # fmt: skip
    remark = equilibria.remark(analysis, len(shown))
    return join(h("ul", lines), remark and h("p", remark))


def _later(context: Context) -> Markup | None:
    """What the chart leaves out, and a button that brings it in. Compare has its own, for all its scenarios."""
    analysis, series = context.analysis, headline_series(context.scenario)
    if context.workspace.view == "compare" or not (beyond := analysis.beyond(series)):
        return None
    show = button(course.show_more(analysis, series), act("share_horizon", days=beyond.days_to_show), "link")
    return h("p", course.after_horizon(analysis, series), " ", show, id="beyond")


def _period(context: Context) -> Markup | None:
    analysis = context.analysis
    if not context.scenario.interventions:
        return None
    periods = {
        exact(period.start): f"{period_name(analysis, period)}: R₀ {reproduction_number(R0)}"
        for period, R0 in zip(analysis.run.periods, analysis.R0_by_period, strict=True)
    }
    return select("R₀ and stability describe", periods, exact(analysis.period.start), option("period"))


def announcement(context: Context) -> str:
    """For a screen reader, once a change is finished."""
    analysis, model = context.analysis, context.model
    peak = f"{number(analysis.highest(model.focus).value)} {course.peak_timing(analysis, model.focus)}"
    stability = " ".join(f"{point.kind}: {point.stability}." for point in analysis.equilibria)
    return (
        f"R0 {reproduction_number(analysis.R0)}. {verdict(analysis)} {stability} Peak {peak}. "
        f"{course.infections(analysis)} {' '.join(cautions_of(analysis))} {(task_status(context) or Markup()).striptags()}"
    )
