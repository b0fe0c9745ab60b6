"""The course of one run: its peak, its counts, its capacity, and what follows the horizon."""

import math

from .. import text
from ..analysis.chance import Extinction
from ..analysis.results import Results
from ..outcomes.beyond import Beyond, beyond_horizon
from ..outcomes.course import Course
from ..scenario.scenario import Scenario
from ..solver.runs import length_of
from ..text import in_sentence, listed, number, percent
from .basics import amount, count, eventually, joined, on_day, when
from .trough import if_it_returns

GROWS = "cases grow without bound"


def peak_timing(results: Results, series: str) -> str:
    """What follows the value of `results.highest`."""
    run = results.run
    scenario = results.scenario
    peak = results.highest(series)
    beyond = results.beyond(series)
    if run.stopped:
        return f"so far; the run stops {on_day(scenario, run.end)}"
    if peak.day > run.end:
        return f"{on_day(scenario, peak.day)}, past the horizon"
    if beyond and beyond.higher:
        if peak.day == run.end:
            return f"{on_day(scenario, peak.day)}, and still rising"
        return f"{on_day(scenario, peak.day)}; it goes higher after the horizon"
    if peak.day == 0 and results.course.peak(series):
        return "at the start; it never rises above that"
    if peak.day < run.end:
        return on_day(scenario, peak.day)
    is_followed = results.course.followed.end > run.end
    if not is_followed and peak.value > run.at(series, [0.95 * run.end])[0] * 1.001:
        return f"still rising on {when(scenario, peak.day)}"
    return f"levels off by {when(scenario, peak.day)}"


def highest(results: Results, series: str) -> str:
    scenario = results.scenario
    value = amount(scenario, results.highest(series).value, series)
    timing = peak_timing(results, series).replace("and still rising", "and is still rising")
    link = {"levels": ", and ", "still": ", and is "}.get(timing.split()[0], " ")
    return f"The curve for {in_sentence(scenario.model.title(series))} reaches {value}{link}{timing}."


def under_infections(results: Results) -> str:
    """What follows the number of infections in its readout: "in the end, with 2,192 deaths"."""
    scenario = results.scenario
    day = results.counts["infections"].outcome.window.named_day
    stated = eventually(scenario, day)
    if deaths := results.counts.get("deaths"):
        stated += f", with {count(scenario, deaths.value, 'deaths')}"
        if deaths.outcome.window.named_day != day:
            stated += f" {eventually(scenario, deaths.outcome.window.named_day)}"
    stated += if_it_returns(results.course, day or math.inf)
    if found := results.renewal:
        causes = [
            cause for cause, applies in (("newcomers", found.births), ("reinfections", found.reinfection)) if applies
        ]
        return f"{stated}. Above the population, as {listed(causes) or 'repeats'} count too"
    return stated


def renewal(results: Results, infections: float) -> str:
    """To stand beside this number of infections."""
    found = results.renewal
    if not found or infections <= found.population:
        return ""
    causes = []
    if found.births:
        causes.append("births or arrivals renew the susceptible")
    if found.reinfection:
        causes.append("people can catch it again")
    return (
        f"There are more infections than the starting population of {number(found.population)}, "
        f"because {listed(causes) or 'one person can count more than once'}."
    )


def counted_apart(results: Results) -> str:
    model = results.scenario.model
    if not model.other_populations:
        return ""
    others = [
        f"{number(infections)} among {listed([model.symbol(name) for name in population[:4]])}"
        for population, infections in zip(model.other_populations[:3], results.run.infections_elsewhere, strict=False)
    ]
    return f"Infections in other populations are counted apart: {'; '.join(others)}."


def infections(results: Results) -> str:
    scenario = results.scenario
    outcome, value = results.counts["infections"]
    stated = f"There are {count(scenario, value, 'infections')} {eventually(scenario, outcome.window.named_day)}."
    return joined(stated, renewal(results, value))


def not_known(course: Course) -> str:
    if not course.is_cut_short:
        return ""
    last = when(course.scenario, math.floor(course.followed.end))
    return f"This run is slow to compute, so it was followed only to {last}. What comes later is not known."


def after_horizon(course: Course, series: str, rounded: bool = False) -> str:
    """Why the chart should not be taken for the whole story; empty if it can be."""
    if not (beyond := beyond_horizon(course, series)):
        return ""
    scenario = course.scenario
    subject = in_sentence(scenario.model.title(series))
    after = f"After {when(scenario, course.shown.end)}"
    if course.fate == "grows":
        return f"{after}, {GROWS}."
    if wave := beyond.wave:
        verb = "peaks at" if beyond.higher else "has another wave, of"
        stated = (
            f"{after}, {subject} {verb} {amount(scenario, wave.value, series, rounded)} {on_day(scenario, wave.day)}"
        )
        if course.trough and course.trough.first_day < wave.day:
            left = f"less than one case is left around {when(scenario, course.trough.first_day)}"
            return f"{stated}, unless it dies out first: {left}."
        return f"{stated}."
    if beyond.higher:
        reached = amount(scenario, course.followed.peak(series).value, series, rounded)
        if math.isfinite(course.top(series).value):
            return f"{after}, {subject} rises further, and levels off near {reached}."
        return f"{after}, {subject} rises further, to {reached} by {when(scenario, course.followed.end)}."
    if beyond.breach is not None:
        return f"{after}, the capacity is exceeded, first {on_day(scenario, beyond.breach)}."
    return f"The outbreak is not over by {when(scenario, course.shown.end)}."


def show_more(beyond: Beyond | None) -> str:
    """The label of the button that moves the horizon."""
    if not beyond:
        return ""
    return "Show the later wave" if beyond.wave else "Show the rest"


def capacity(course: Course) -> str:
    scenario = course.scenario
    if not scenario.capacity:
        return ""
    subject = scenario.model.title(scenario.capacity.series)
    limit = number(scenario.capacity.level)
    spans = course.over_capacity
    if not spans:
        return f"{subject} stays within the capacity of {limit}{_as_far_as_followed(course)}."
    first = on_day(scenario, spans[0][0])
    proviso = if_it_returns(course, spans[0][0])
    horizon = course.shown.end
    if spans[0][0] >= horizon:
        return f"{subject} passes the capacity of {limit} {first}, after the horizon{proviso}."
    unit = scenario.model.time_unit
    above = f"{subject} is above the capacity of {limit}"
    if course.fate == "over" and spans[-1][1] < course.followed.end:
        return f"{above} for {unit.count(length_of(spans))} in all, first {first}{proviso}."
    shown = length_of([(start, min(end, horizon)) for start, end in spans if start < horizon])
    if spans[-1][1] >= horizon:
        return f"{above} for {unit.count(shown)} up to {when(scenario, horizon)}, first {first}{proviso}."
    return f"{above} for {unit.count(shown)}, first {first}{proviso}."


def _as_far_as_followed(course: Course) -> str:
    assert course.scenario.capacity
    if course.shown.stopped:
        return " until the run stops"
    if course.fate in ("over", "stays") and math.isfinite(course.top(course.scenario.capacity.series).value):
        return ""
    return f" up to {when(course.scenario, course.followed.end)}"


def capacity_first(course: Course, series: str, share_over: float | None = None) -> str:
    """The opening of a headline about a series that has a capacity. `share_over` is that of the runs over the ranges."""
    scenario = course.scenario
    if not scenario.capacity or scenario.capacity.series != series:
        return ""
    if spans := course.over_capacity:
        return f"Capacity is exceeded, first {on_day(scenario, spans[0][0])}."
    if share_over:
        return f"Capacity is exceeded over {percent(share_over)} of the range, though not at these values."
    return f"Capacity is kept{_as_far_as_followed(course)}."


def extinction(scenario: Scenario, found: Extinction) -> str:
    fate = f"before {number(found.before)} infections" if found.before else f"by {when(scenario, scenario.days)}"
    share = f"{found.probability:.0%}" if 0.01 <= found.probability <= 0.99 else text.percent(found.probability)
    return (
        f"The outbreak dies out {fate} in {share} of {found.runs:,} runs with chance "
        f"(95% interval {found.low:.1%} to {found.high:.1%})."
    )
