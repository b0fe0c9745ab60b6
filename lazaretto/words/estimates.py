"""What a fit found, and what that rests on."""

import math
from functools import partial

import numpy as np

from ..errors import quoted
from ..fitting.result import Curve, Estimate, Fit
from ..scenario.groups import population, population_parameter
from ..scenario.observed import Observed
from ..scenario.parameters import field_of, intervention_field, title_of
from ..scenario.scenario import Scenario, counts_people
from ..text import in_sentence, listed, number, percent, reproduction_number, rounded
from .basics import duration, joined, setting, when
from .fit import interval
from .measures import what_happened, with_unit

_NEARLY_ALL = 0.7  # of the share that the line takes; bands that go no lower lie around it
_MOST_HELD = 4
LOSSES = {"squares": "least squares", "poisson": "Poisson noise", "negbin": "negative binomial noise"}
Row = tuple[str, str, str]
"""A name, its estimate and its 95% interval."""


def share_name(curve: Curve) -> str:
    return f"share of {'deaths' if curve.series == 'deaths' else 'cases'} reported"


def _share(value: float) -> str:
    return "100%" if value >= 0.995 else percent(value)


def _change(factor: float) -> str:
    return f"{'+' if factor > 1 else '−'}{percent(factor - 1)}"


def _parameter_row(scenario: Scenario, parameter: str, estimate: Estimate) -> Row:
    field = intervention_field(scenario, parameter)
    written = partial(setting, scenario, parameter, digits=4)
    if not field or not scenario.interventions[field[0]].assumed:
        return title_of(scenario, parameter), written(estimate.value), interval(estimate, written)
    if field_of(scenario, parameter) == "start":
        day = partial(when, scenario)
        return "Transmission changed on", day(estimate.value), interval(estimate, day)
    return "Size of that change", _change(estimate.value), interval(estimate, _change)


def rows(fit: Fit) -> list[Row]:
    scenario = fit.scenario
    found = []
    for parameter, estimate in fit.estimates.items():
        if not (fit.first_cases and parameter in scenario.start):
            found.append(_parameter_row(scenario, parameter, estimate))
    if first := fit.first_cases:
        found.insert(1, (f"Infected on {when(scenario, 0)}", rounded(first.value), interval(first, rounded)))
    for curve in fit.curves:
        whose = f", {curve.name}" * (len(fit.curves) > 1)
        if curve.scale_kind == "share":
            found.append(
                (share_name(curve).capitalize() + whose, _share(curve.scale.value), interval(curve.scale, _share))
            )
        elif curve.scale_kind in ("free", "excess"):
            found.append((f"Scale of {curve.name}", number(curve.scale.value, 4), interval(curve.scale)))
    if growth := fit.growth:
        name = scenario.model.time_unit.worded("Growth rate, per day")
        found.append((name, number(growth.value), interval(growth, number)))
    if fit.R0:
        found.append(("R₀", reproduction_number(fit.R0.value), interval(fit.R0, reproduction_number)))
    return found


def _growth(fit: Fit) -> str:
    growth = fit.growth
    if not growth or growth.low is None or growth.high is None:
        return ""
    unit = fit.scenario.model.time_unit
    rate = (
        f"{number(growth.value, 2)}{unit.worded(' a day')} (95%: {number(growth.low, 2)} to {number(growth.high, 2)})"
    )
    if growth.low <= 0 <= growth.high:
        return f"The data settle only the growth rate, {rate}, and do not show whether cases rise or fall."
    pace = duration(math.log(2) / abs(growth.value), unit)
    return (
        f"The data settle only the growth rate, {rate}: cases {'double' if growth.value > 0 else 'halve'} every {pace}."
    )


def _population(scenario: Scenario) -> str:
    return number(float(f"{population(scenario):.4g}"))


def _held(fit: Fit) -> str:
    scenario = fit.scenario
    model = scenario.model
    held = [f"{in_sentence(model.label(it))} ({with_unit(model, it, scenario.parameters[it])})" for it in fit.held]
    if len(held) > _MOST_HELD:
        held[_MOST_HELD - 1 :] = [f"{len(held) - _MOST_HELD + 1} more parameters"]
    if fit.automatic and counts_people(scenario) and population_parameter(scenario) not in fit.held[: _MOST_HELD - 1]:
        held.append(f"the population ({_population(scenario)})")
    if not held:
        return ""
    if not fit.R0:
        return f"The fit held fixed {listed(held)}, and its estimates depend on that."
    return f"The fit held fixed {listed(held)}; its R₀ of {reproduction_number(fit.R0.value)} depends on that."


def _reported(fit: Fit, curve: Curve) -> str:
    name = share_name(curve)
    if curve.scale_kind == "share":
        return f"The {name} is about {_share(curve.scale.value)}, if the outbreak slowed through immunity in that population."
    if curve.scale_kind == "unsettled" and curve.scale.low == curve.scale.value:
        taken = f"The data cannot tell the {name}, so it is taken as {_share(curve.scale.value)}"
        return f"{taken}; if it is less, more are infected than the model says."
    if curve.scale_kind == "unsettled":
        least = _share(float(f"{curve.scale.low or 0:.1g}"))
        return f"The data cannot tell the {name}: the line takes {_share(curve.scale.value)}, and the bands allow for as little as {least}."
    return ""


def _excess(fit: Fit, curve: Curve) -> str:
    taken = f"so its values are taken as {rounded(curve.scale.value)} times the model's"
    if curve.series in fit.scenario.model.totals:
        return (
            f"{quoted(curve.name)} has more {curve.series} than the model's severity and population allow, {taken}. "
            "Correct those, and fit again."
        )
    return (
        f"{quoted(curve.name)} has too many cases for a population of {_population(fit.scenario)}, {taken}. "
        "Set the real population, and fit again."
    )


def too_many(fit: Fit) -> list[str]:
    """A model in shares is meant to be scaled up, and needs no warning."""
    return [_excess(fit, it) for it in fit.curves if it.scale_kind == "excess" and counts_people(fit.scenario)]


def line_at_the_edge(fit: Fit | None) -> str:
    """Without this, a headline would seem to contradict its own band."""
    curve = fit.curves[0] if fit else None
    if not curve or curve.scale_kind != "unsettled" or (curve.scale.low or 0) > _NEARLY_ALL * curve.scale.value:
        return ""
    return (
        f"The lines and headlines take the {share_name(curve)} as {_share(curve.scale.value)}. The bands allow for less, "
        "and so for an outbreak that is further on. If you know the share, enter it under Data and fit again."
    )


def no_delay(fit: Fit) -> str:
    if all(curve.series not in ("incidence", "infections") for curve in fit.curves):
        return ""
    return (
        "Cases count from the moment of infection here; in reported cases, a measure would show only after some delay."
    )


def account(fit: Fit) -> str:
    changes = what_happened(fit.scenario) if fit.automatic else []
    found = f"The data are best explained if {listed(changes)}." if changes else ""
    return joined(_growth(fit), found, _held(fit), _reported(fit, fit.curves[0]))


def fitted_to(fit: Fit) -> str:
    """For a briefing or the foot of a picture."""
    names = listed([quoted(curve.name) for curve in fit.curves])
    return f"Fitted to {names} up to {when(fit.scenario, max(fit.last_data - 1e-6, 0))}."


def matched(fit: Fit, item: Observed) -> str:
    """How an automatic fit took a series, so that a wrong guess shows."""
    label = in_sentence(fit.scenario.model.label(item.series))
    taken = f"a current count of {label}"
    if item.counts != "level":
        what = "infections" if item.series in ("incidence", "infections") else label
        taken = f"a running total of {what}, fitted by its increases" if item.counts == "cumulative" else f"new {what}"
    stated = f"{quoted(item.name)} is taken as {taken}, with {LOSSES[fit.loss]}."
    may_be_total = item.counts not in ("level", "cumulative") and bool((np.diff(item.values) >= 0).all())
    return joined(stated, "It never falls: if it is a running total, say so and fit again." * may_be_total)
