"""The course of one run: its peak, its counts, its capacity, and what follows the horizon."""

from collections.abc import Callable

from .. import text
from ..analysis.chance import Extinction
from ..analysis.results import Results, length_of
from ..scenario.scenario import Scenario
from ..text import in_sentence, listed, number
from .basics import amount, joined, on_day, when


def peak_timing(results: Results, series: str) -> str:
    """What follows the value of `results.highest`."""
    run, scenario = results.run, results.scenario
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
    if peak.day == 0:
        return "at the start; it never rises above that"
    if peak.day < run.end:
        return f"{on_day(scenario, peak.day)}"
    is_followed = results.course.run.end > run.end
    rising = not is_followed and peak.value > run.at(series, [0.95 * run.end])[0] * 1.001
    return f"{'still rising on' if rising else 'levels off by'} {when(scenario, peak.day)}"


def highest(results: Results, series: str) -> str:
    scenario = results.scenario
    value = amount(scenario, results.highest(series).value)
    timing = peak_timing(results, series).replace("and still rising", "and is still rising")
    link = {"levels": ", and ", "still": ", and is "}.get(timing.split()[0], " ")
    return f"The curve for {in_sentence(scenario.model.title(series))} reaches {value}{link}{timing}."


def under_infections(results: Results) -> str:
    """What follows the number of infections in its readout: "by day 140; 12 deaths. In the end 782,000; 2,192 deaths"."""
    scenario = results.scenario
    final = results.final_counts
    deaths = results.totals.get("deaths")
    stated = f"by {when(scenario, results.run.end)}"
    if deaths is not None:
        stated += f"; {amount(scenario, deaths)} deaths"
    later = [
        amount(scenario, final[name]) + unit
        for name, unit in (("infections", ""), ("deaths", " deaths"))
        if name in final
    ]
    if later:
        return f"{stated}. In the end {'; '.join(later)}"
    if found := results.renewal:
        causes = ["newcomers"] * found.births + ["reinfections"] * found.reinfection
        return f"{stated}. Above the population, as {listed(causes) or 'repeats'} count too"
    return stated


def _renewed_by(births: bool, reinfection: bool) -> str:
    causes = ["births or arrivals renew the susceptible"] * births + ["people can catch it again"] * reinfection
    return listed(causes) or "one person can count more than once"


def renewal(results: Results) -> str:
    if not (found := results.renewal):
        return ""
    return (
        f"There are more infections than the starting population of {number(found.population)}, "
        f"because {_renewed_by(found.births, found.reinfection)}."
    )


def counted_apart(results: Results) -> str:
    model = results.scenario.model
    if not model.other_populations:
        return ""
    others = [
        f"{amount(results.scenario, count)} among {listed([model.symbol(name) for name in population[:4]])}"
        for population, count in zip(model.other_populations[:3], results.run.infections_elsewhere, strict=False)
    ]
    return f"Infections in other populations are counted apart: {'; '.join(others)}."


def infections(results: Results) -> str:
    scenario = results.scenario
    stated = f"There are {amount(scenario, results.infections)} infections by {when(scenario, results.run.end)}"
    if final := results.final_counts.get("infections"):
        stated += f", and {amount(scenario, final)} in the end"
    return joined(f"{stated}.", renewal(results))


def after_horizon(results: Results, series: str, figure: Callable[[Scenario, float], str] = amount) -> str:
    """Why the chart should not be taken for the whole story; empty if it can be."""
    if not (beyond := results.beyond(series)):
        return ""
    scenario = results.scenario
    subject = in_sentence(scenario.model.title(series))
    after = f"After {when(scenario, results.run.end)}"
    if wave := beyond.wave:
        verb = "peaks at" if beyond.higher else "has another wave, of"
        stated = f"{after}, {subject} {verb} {figure(scenario, wave.value)} {on_day(scenario, wave.day)}"
        if beyond.trough is None:
            return f"{stated}."
        return f"{stated}, unless it dies out first: less than one case is left around {when(scenario, beyond.trough)}."
    if beyond.higher:
        whole = results.course.run
        reached = figure(scenario, whole.peak(series).value)
        if results.course.fate in ("over", "stays"):
            return f"{after}, {subject} rises further, and levels off near {reached}."
        return f"{after}, {subject} rises further, to {reached} by {when(scenario, whole.end)}."
    if beyond.breach is not None:
        return f"{after}, the capacity is exceeded, first {on_day(scenario, beyond.breach)}."
    return f"The outbreak is not over by {when(scenario, results.run.end)}."


def show_more(results: Results, series: str) -> str:
    """The label of the button that moves the horizon."""
    beyond = results.beyond(series)
    return "Show the later wave" if beyond and beyond.wave else "Show the rest"


def capacity(results: Results) -> str:
    scenario = results.scenario
    if not scenario.capacity:
        return ""
    subject = scenario.model.title(scenario.capacity.series)
    limit = number(scenario.capacity.level)
    spans = results.ever_over_capacity
    if not spans:
        return f"{subject} stays within the capacity of {limit}{_as_far_as_followed(results)}."
    first = on_day(scenario, spans[0][0])
    horizon = when(scenario, results.run.end)
    if not results.over_capacity:
        return f"{subject} passes the capacity of {limit} {first}, after the horizon."
    unit = scenario.model.time_unit
    shown = length_of(results.over_capacity)
    if results.course.fate == "over" and spans[-1][1] < results.course.run.end:
        return f"{subject} is above the capacity of {limit} for {unit.count(length_of(spans))} in all, first {first}."
    goes_on = spans[-1][1] >= results.run.end
    return f"{subject} is above the capacity of {limit} for {unit.count(shown)}{f' up to {horizon}' * goes_on}, first {first}."


def _as_far_as_followed(results: Results) -> str:
    if results.run.stopped:
        return " until the run stops"
    course = results.course
    series = results.scenario.capacity.series if results.scenario.capacity else ""
    if course.fate in ("over", "stays") and (course.peak(series) or course.rests(series)):
        return ""
    return f" up to {when(results.scenario, max(course.run.end, results.run.end))}"


def capacity_first(results: Results, series: str) -> str:
    """The opening of a headline about a series that has a capacity."""
    scenario = results.scenario
    if not scenario.capacity or scenario.capacity.series != series:
        return ""
    if spans := results.ever_over_capacity:
        return f"Capacity is exceeded, first {on_day(scenario, spans[0][0])}."
    return f"Capacity is kept{_as_far_as_followed(results)}."


def extinction(scenario: Scenario, found: Extinction) -> str:
    fate = f"before {number(found.before)} infections" if found.before else f"by {when(scenario, scenario.days)}"
    share = f"{found.probability:.0%}" if 0.01 <= found.probability <= 0.99 else text.percent(found.probability)
    return (
        f"The outbreak dies out {fate} in {share} of {found.runs:,} runs with chance "
        f"(95% interval {found.low:.1%} to {found.high:.1%})."
    )
