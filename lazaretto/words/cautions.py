"""What a reader should know before repeating the numbers."""

from ..analysis.basics import Basics
from ..analysis.results import Results
from ..analysis.sensitivity.uncertainty import Uncertainty
from ..outcomes.course import Course
from ..scenario.parameters import name_of
from ..scenario.scenario import Scenario
from ..text import listed, number, percent, sentence
from . import ages, threshold, trough
from . import course as course_words

_MOST_NAMED = 12


def cautions(results: Basics, course: Course) -> list[str]:
    scenario = results.scenario
    doubts = results.doubts
    found = [trough.explained(scenario, course.trough)] if course.trough else []
    found += ages.impossible_shares(scenario)
    if results.run.stopped:
        found.append(sentence(results.run.stopped))
    found += [
        f"{name} falls to {number(value)}. No real count can be negative: this variant shows a faulty equation."
        for name, value in doubts.negative_counts.items()
    ]
    found += [
        f"The flow from {move.source or 'outside'} to {move.target or 'outside'} is negative at times. "
        "Check for a share above 1."
        for move in doubts.backward_moves[:2]
    ]
    for overlap in doubts.overlaps[:3]:
        names = listed([name_of(scenario, change) for change in overlap.changes])
        symbol = scenario.model.symbol(overlap.changes[0].parameter)
        effect = f"{'cut' if overlap.factor <= 1 else 'raise'} {symbol} by {percent(overlap.factor - 1)}"
        found.append(f"Where {names} overlap they multiply: together they {effect}.")
    found += [
        course_words.not_known(course),
        ages.campaign_caution(scenario),
        placeholders(scenario),
        threshold.basis(results),
        threshold.unmarked(scenario.model),
    ]
    return list(filter(None, found))


def placeholders(scenario: Scenario) -> str:
    """While a value is still the one that stood in for a missing one. A compartment that starts empty is no guess."""
    file = scenario.model.file
    declared: dict[str, object] = {name: it.value for name, it in file.parameters.items() if it.source == "placeholder"}
    declared |= {
        name: it.initial for name, it in file.compartments.items() if it.source == "placeholder" and it.initial != 0
    }
    now = {**scenario.parameters, **scenario.start}
    names = [
        scenario.model.symbol(name) + "(0)" * (name in scenario.start)
        for name, it in declared.items()
        if now[name] == it
    ]
    if len(names) > _MOST_NAMED:
        names[_MOST_NAMED - 1 :] = [f"{len(names) - _MOST_NAMED + 1} more"]
    return (
        f"These are placeholders, not real values, so the results mean nothing yet: {listed(names)}." if names else ""
    )


def missing_Rt(results: Basics) -> list[str]:
    return [threshold.Rt_gap(results.scenario, results.Rt_gap)] if results.Rt_gap else []


def warnings(results: Results) -> list[str]:
    """The cautions, and the reason for each figure that is missing."""
    missing_R0 = [f"R0 is undefined. {threshold.R0_reason(results)}"] if results.R0 is None else []
    return cautions(results, results.course) + missing_R0 + missing_Rt(results)


def notes(results: Results) -> list[str]:
    """What explains a figure that is right, but could be misread."""
    found = [
        course_words.renewal(results, results.run.infections),
        course_words.counted_apart(results),
        course_words.after_horizon(results.course, results.scenario.model.focus),
    ]
    return list(filter(None, found))


def missing_bands(uncertainty: Uncertainty) -> str:
    if not uncertainty.failed:
        return ""
    return f"There are no bands, because {percent(uncertainty.failed)} of the runs in these ranges are invalid or stop early."
