"""A scenario's numbers in plain words, the same on the page, in the terminal and in a briefing."""

from .. import text
from ..analysis.chance import Extinction
from ..analysis.equilibria import Equilibrium
from ..analysis.summary import Analysis
from ..scenario.intervention import Intervention
from ..scenario.knobs import effect_of
from ..scenario.scenario import Scenario, counts_people
from ..solver.schedule import Period
from ..text import number


def when(scenario: Scenario, day: float, precise: bool = False) -> str:
    """ "day 20", or with a calendar, "21 Mar 2020"."""
    if dated := scenario.date_of(day):
        return text.date(dated)
    if precise:
        return f"day {number(day, 5)}"
    return f"day {number(day, 2) if scenario.days <= 30 or day < 1 else number(round(day))}"


def amount(scenario: Scenario, value: float | None) -> str:
    """A count of people, without the solver's noise around zero."""
    if value is not None and 0 < abs(value) < 1e-4 and counts_people(scenario):
        return "under 0.0001"
    return number(value)


def verdict(analysis: Analysis) -> str:
    """What R0 means."""
    if analysis.R0 is None:
        return analysis.R0_reason or ""
    side = text.side_of_one(analysis.R0)
    if side == 0 and _grows_at_first(analysis):
        return "At the threshold in the end, but it grows at first: Rt starts above 1."
    if side == 0:
        return "At the threshold: it neither grows nor falls."
    if side > 0:
        pace = analysis.doubling_time
        return f"It spreads: at first, cases double every {duration(pace)}." if pace else "It spreads."
    if any(point.kind == "endemic" and point.stability == "stable" for point in analysis.equilibria):
        return "Below 1, yet the outcome depends on the start: a few cases die out, many persist."
    if _grows_at_first(analysis):
        return "It dies out in the end, but grows at first: Rt starts above 1."
    pace = analysis.halving_time
    return f"It dies out: cases halve every {duration(pace)}." if pace else "It dies out."


def _grows_at_first(analysis: Analysis) -> bool:
    return bool(analysis.run.at("Rt", [analysis.period.start])[0] > 1 + 1e-9)


def duration(days: float) -> str:
    for unit, per_day in (("day", 1), ("hour", 24), ("minute", 1440), ("second", 86400)):
        if days * per_day >= 1 or unit == "second":
            shown = number(days * per_day, 2)
            return unit if shown == "1" else f"{shown} {unit}s"
    raise AssertionError


def several_outcomes(analysis: Analysis) -> bool:
    return sum(point.stability == "stable" for point in analysis.equilibria) > 1


def level(analysis: Analysis, point: Equilibrium) -> str:
    """ "I = 2,983" for an endemic equilibrium."""
    model = analysis.scenario.model
    return f"{model.symbol(model.focus)} = {number(point.state[model.focus])}" if point.kind == "endemic" else ""


def no_equilibrium(analysis: Analysis) -> str:
    if analysis.threshold.system.structure.timed:
        return "Does not apply: the rates change with time."
    return "No equilibrium: the model never comes to rest."


def peak_timing(analysis: Analysis, series: str) -> str:
    run, scenario = analysis.run, analysis.scenario
    peak = run.peak(series)
    if run.stopped:
        return f"so far; the run stops on {when(scenario, run.end)}"
    if peak.day == 0:
        return "at the start; it never rises above that"
    if peak.day < run.end:
        return f"on {when(scenario, peak.day)}"
    rising = peak.value > run.at(series, [0.95 * run.end])[0] * 1.001
    return f"{'still rising on' if rising else 'levels off by'} {when(scenario, peak.day)}"


def stretch(scenario: Scenario, start: float, end: float | None, precise: bool = True) -> str:
    if end is None:
        return f"from {when(scenario, start, precise)} on"
    return f"{when(scenario, start, precise)} to {when(scenario, end, precise).removeprefix('day ')}"


def period_name(analysis: Analysis, period: Period) -> str:
    acting = text.listed(analysis.names_in_force(period)) or "no intervention"
    scenario = analysis.scenario
    return f"{stretch(scenario, period.start, period.end, not any(it.trigger for it in scenario.interventions))} ({acting})"


def intervention(scenario: Scenario, change: Intervention) -> str:
    """ "β × 0.4, day 30 to 60"."""
    parts = [effect_of(scenario, change)]
    if trigger := change.trigger:
        symbol = scenario.model.symbol(trigger.series)
        parts.append(f"on when {symbol} passes {number(trigger.above)} and off below {number(trigger.below)}")
    if not trigger or change.start or change.end is not None:
        parts.append(stretch(scenario, change.start, change.end))
    return ", ".join(parts)


def time_in_force(analysis: Analysis, index: int) -> str:
    spans = analysis.run.spans_in_force(index)
    if not spans:
        return "never in force in this run"
    return f"in force for {text.days(analysis.days_in_force(index))}" + f", in {len(spans)} spells" * (len(spans) > 1)


def capacity(analysis: Analysis) -> str:
    scenario = analysis.scenario
    if not scenario.capacity:
        return ""
    subject, limit = scenario.model.title(scenario.capacity.series), number(scenario.capacity.level)
    if not analysis.over_capacity:
        return f"{subject} stays within the capacity of {limit}{' until the run stops' * bool(analysis.run.stopped)}."
    count, first = text.days(analysis.days_over_capacity or 0), when(scenario, analysis.over_capacity[0][0])
    return f"{subject} is above the capacity of {limit} for {count}, first on {first}."


def extinction(scenario: Scenario, found: Extinction) -> str:
    fate = f"before {number(found.before)} infections" if found.before else f"by {when(scenario, scenario.days)}"
    return (
        f"The outbreak dies out {fate} in {found.probability:.0%} of {found.runs:,} runs with chance "
        f"(95% interval {found.low:.1%} to {found.high:.1%})."
    )
