"""What a reader should know before repeating the numbers."""

from ..analysis.results import Results
from ..analysis.uncertainty import Bands
from ..scenario.knobs import name_of
from ..scenario.scenario import Scenario
from ..text import listed, number, percent, sentence
from . import ages, course, threshold
from .basics import when

_MOST_NAMED = 12


def cautions(results: Results) -> list[str]:
    scenario = results.scenario
    doubts = results.doubts
    found = ages.impossible_shares(scenario) + ([sentence(results.run.stopped)] if results.run.stopped else [])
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
    if doubts.trough is not None:
        day = when(scenario, doubts.trough)
        found.append(f"Less than one case is left around {day}. A real outbreak would probably end, not return.")
    found += [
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


def missing_Rt(results: Results) -> list[str]:
    return [threshold.Rt_gap(results.scenario, results.Rt_gap)] if results.Rt_gap else []


def warnings(results: Results) -> list[str]:
    """The cautions, and the reason for each figure that is missing."""
    missing_R0 = [f"R0 is undefined. {threshold.R0_reason(results)}"] if results.R0 is None else []
    return cautions(results) + missing_R0 + missing_Rt(results)


def notes(results: Results) -> list[str]:
    """What explains a figure that is right, but could be misread."""
    found = [
        course.renewal(results),
        course.counted_apart(results),
        course.after_horizon(results, results.scenario.model.focus),
    ]
    return list(filter(None, found))


def missing_bands(bands: Bands) -> str:
    if not bands.failed:
        return ""
    return f"There are no bands, because {percent(bands.failed)} of the runs in these ranges are invalid or stop early."
