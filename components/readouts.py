"""The four figures above every view, and what must be said beside them."""

import math
from typing import Any

from markupsafe import Markup

from lazaretto.analysis.summary import Analysis
from lazaretto.figures import wording
from lazaretto.figures.markup import h, join
from lazaretto.text import exact, number, reproduction_number, side_of_one

from .context import Context
from .glossary import term
from .lesson import task_status
from .widgets import cautions, option, select


def render(context: Context) -> Markup:
    analysis, scenario, model = context.analysis, context.scenario, context.model
    run = analysis.run
    deaths = analysis.totals.get("deaths")
    by = f"by {wording.when(scenario, run.end)}" + (
        "" if deaths is None else f"; {wording.amount(scenario, deaths)} deaths"
    )
    peak = wording.amount(scenario, run.peak(model.focus).value)
    capacity = h("p.caution" if analysis.over_capacity else "p", wording.capacity(analysis), id="capacity")
    return join(
        _card("r0", term("R0"), _threshold(analysis)),
        _card(
            "stability", join(term("stability"), " of each ", term("equilibrium", "equilibrium")), _stability(analysis)
        ),
        _card(
            "peak",
            f"{(model.label if context.screen.presenting else model.title)(model.focus)} at peak",
            _figure(peak, wording.peak_timing(analysis, model.focus)),
        ),
        _card("infections", "Infections", _figure(wording.amount(scenario, analysis.infections), by)),
        h(
            "div.remarks",
            task_status(context),
            _period(context),
            capacity if scenario.capacity else None,
            cautions(analysis.cautions),
        ),
    )


def _card(name: str, heading: Any, body: Markup) -> Markup:
    return h(f"div.readout.{name}", h("h2", heading), h("div", body, id=name))


def _figure(value: str, words: str) -> Markup:
    return join(h("strong" + ".long" * (len(value) > 11), value), " ", h("p", words))


def _threshold(analysis: Analysis) -> Markup:
    R0 = analysis.R0
    if R0 is None:
        return join(h("strong.long", "Undefined"), " ", h("p", wording.verdict(analysis)))
    # Linear up to the threshold, a third of the way along, and logarithmic from there to 100.
    filled = R0 / 3 if R0 <= 1 else min(1.0, (1 + math.log10(R0)) / 3)
    kind = ("", ".spreads", ".fades")[side_of_one(R0)]
    gauge = h(f"span.gauge{kind}", style=f"--filled:{filled:.3f}", aria_hidden="true")
    return join(h("div.figure", h("strong", reproduction_number(R0)), gauge), " ", h("p", wording.verdict(analysis)))


def _stability(analysis: Analysis) -> Markup:
    points = analysis.equilibria
    if not points:
        return h("p", wording.no_equilibrium(analysis))
    lines = [
        h("li", f"{point.kind.capitalize()}: ", h(f"b.{point.stability}", point.stability),
          (level := wording.level(analysis, point)) and [", ", h("span.whole", level)], " ")
        for point in points[:4]
    ]  # fmt: skip
    remark = None
    if wording.several_outcomes(analysis):
        remark = "The outcome depends on the start."
    elif len(points) > 4:
        remark = f"And {number(len(points) - 4)} more."
    elif points[-1].kind != "endemic":
        remark = "No endemic equilibrium."
    return join(h("ul", lines), remark and h("p", remark))


def _period(context: Context) -> Markup | None:
    analysis = context.analysis
    if not context.scenario.interventions:
        return None
    periods = {
        exact(period.start): f"{wording.period_name(analysis, period)}: R₀ {reproduction_number(R0)}"
        for period, R0 in zip(analysis.run.periods, analysis.R0_by_period, strict=True)
    }
    return select("R₀ and stability describe", periods, exact(analysis.period.start), option("period"))


def announcement(context: Context) -> str:
    """For a screen reader, once a change is finished."""
    analysis, model = context.analysis, context.model
    peak = f"{number(analysis.run.peak(model.focus).value)} {wording.peak_timing(analysis, model.focus)}"
    stability = " ".join(f"{point.kind}: {point.stability}." for point in analysis.equilibria)
    return (
        f"R0 {reproduction_number(analysis.R0)}. {wording.verdict(analysis)} {stability} Peak {peak}. "
        f"{number(analysis.infections)} infections. {' '.join(analysis.cautions)} {(task_status(context) or Markup()).striptags()}"
    )
