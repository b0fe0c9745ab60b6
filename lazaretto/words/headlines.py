"""The finding of a chart, in one line."""

import math
from typing import NamedTuple

from ..analysis.decisions.comparison import Comparison, Entry
from ..analysis.decisions.effect import Contrast, PeakEffect
from ..analysis.results import Results
from ..equations.structure import structure_of
from ..outcomes.beyond import beyond_horizon
from ..outcomes.course import Course
from ..scenario.parameters import changed_parameters, value_of
from ..scenario.scenario import Scenario
from ..text import in_sentence, listed, percent, sentence
from . import trough
from .basics import about, eventually, joined, named, on_day, short, time_between, when
from .comparison import LEAST, difference, more_or_fewer, unpriced
from .course import capacity_first
from .measures import doing

_REAL_CUT = 1 / 3  # a measure that puts off the peak and lowers it by less than this has mainly delayed it


class Headline(NamedTuple):
    title: str
    subtitle: str = ""
    """Where the title says that the outbreak would end: what the equations give if it does not."""


def headline(
    results: Results, contrast: Contrast | None, name: str = "", share_over: float | None = None, against: str = ""
) -> Headline:
    """The finding of one scenario, against the baseline. `name` is its own, if it is a kept option.

    `share_over` is that of the runs over its ranges which exceed the capacity. `against` names a chosen baseline.
    """
    course = results.course
    series = results.series
    if contrast and (effect := contrast.peak):
        cause = named(name) if name else _cause(course.scenario, contrast.old.scenario)
        finding = f"{cause} {_change(course, effect, series)}{_ending(contrast, effect)}"
        if against:
            finding = f"Against {named(against)}, {finding}"
    else:
        resting = results.long_run.resting
        finding = _alone(course, series, resting.state.get(series) if resting else None)
    first = trough.finding(course.scenario, course.trough) if course.trough else ""
    return _after_trough(first, joined(capacity_first(course, series, share_over), finding))


def _after_trough(first: str, finding: str) -> Headline:
    if not first:
        return Headline(finding)
    return Headline(first, sentence(f"In the equations, {in_sentence(finding)}"))


def comparison_headline(comparison: Comparison) -> Headline:
    """The option that does best over the whole outbreak, against the baseline."""
    if len(comparison.entries) > 1:
        return _after_trough(trough.among_options(comparison), _best_option(comparison))
    course = comparison.baseline.course
    first = trough.finding(course.scenario, course.trough) if course.trough else ""
    return _after_trough(first, joined(_capacity(comparison, comparison.baseline), _alone(course, comparison.series)))


def _capacity(comparison: Comparison, entry: Entry) -> str:
    uncertainty = comparison.uncertainties.get(entry)
    return capacity_first(entry.course, comparison.series, uncertainty.over_capacity if uncertainty else None)


def _best_option(comparison: Comparison) -> str:
    base = comparison.baseline
    others = [entry for entry in comparison.ranked if entry is not base]
    effects = {entry: effect for entry in others if (effect := comparison.contrasts[entry].peak)}
    leaders = comparison.best("peak")
    # One alternative is described whatever it does. Of several, one must be alone in the lead.
    has_subject = len(others) == 1 or (len(leaders) == 1 and leaders[0] in effects)
    if comparison.criterion != "peak" or base not in comparison.ranked or not effects or not has_subject:
        return _by_criterion(comparison)
    best = min(effects, key=lambda entry: effects[entry].change)
    change = _change(best.course, effects[best], comparison.series)
    ending = _ending(comparison.contrasts[best], effects[best])
    finding = f"{named(best.name)} {change} against {named(base.name)}{ending}"
    if effects[best].delay:
        finding = f"Against {named(base.name)}, {named(best.name)} {change}{ending}"
    capacity = _capacity(comparison, best)
    if not capacity:
        return finding
    if not (best.course.over_capacity and base.course.over_capacity):
        return f"{finding}. With it, {in_sentence(capacity)}"
    if effects[best].change < 0:
        return f"{finding}. Even so, {in_sentence(capacity)}"
    return f"{finding}. With either, capacity is exceeded"


def _by_criterion(comparison: Comparison) -> str:
    key = comparison.criterion
    column = comparison.columns[key]
    values = column.values
    best = comparison.best(key)
    base = comparison.baseline
    if len(values.keys() & set(comparison.ranked)) < 2:
        return f"{len(comparison.entries)} options compared"
    least = comparison.unit.worded(LEAST[key])
    if column.day:
        least += f" {eventually(base.scenario, column.day)}"
    if len(best) == len(comparison.entries):
        return f"The options tie for {least}"
    stated = f"{listed([named(entry.name) for entry in best])} {'has' if len(best) == 1 else 'share'} {least}"
    if base in best or base not in values or base not in comparison.ranked:
        return stated + unpriced(key, best)
    gap = difference(key, values[best[0]], values[base])
    return f"{stated}: {gap} than {named(base.name)}{unpriced(key, best)}"


def _alone(course: Course, series: str, lasting_level: float | None = None) -> str:
    scenario = course.scenario
    run = course.shown
    if run.stopped:
        return f"The run stops {on_day(scenario, run.end)}"
    label = scenario.model.label(series)
    peak = course.peak(series) or run.peak(series)
    height = about(scenario, peak.value, series)
    beyond = beyond_horizon(course, series)
    if peak.day > run.end:
        return f"{label}: a peak of {height} {on_day(scenario, peak.day)}, past the end of this chart"
    if beyond and beyond.higher:
        if 0 < peak.day < run.end:
            return f"{label}: a first peak of {height} {on_day(scenario, peak.day)}, and higher later"
        return f"{label}: {about(scenario, run.final(series), series)} by {when(scenario, run.end)}, with more to come"
    if peak.day == 0:
        return f"{label}: no rise above the starting {height}"
    if not course.peak(series) and math.isfinite(course.top(series).value):
        return f"{label}: levelling off near {about(scenario, course.followed.final(series), series)}"
    if peak.day == run.end:
        return f"{label}: {height} by {when(scenario, peak.day)}, with no peak yet"
    stated = f"{label}: a peak of {height} {on_day(scenario, peak.day)}"
    if not lasting_level:
        return stated
    level = about(scenario, lasting_level, series)
    return f"{stated}, and {level if level.startswith('under') else f'about {level}'} in the long run"


def _cause(scenario: Scenario, usual: Scenario) -> str:
    parameters = changed_parameters(scenario, usual)
    added = [change for change in scenario.interventions if change not in usual.interventions]
    if len(added) == 1 and not parameters and len(scenario.interventions) == len(usual.interventions) + 1:
        return short(doing(scenario, added[0]))
    if len(parameters) == 1 and scenario.interventions == usual.interventions:
        higher = value_of(scenario, parameters[0]) > value_of(usual, parameters[0])
        label = in_sentence(scenario.model.label(parameters[0])) + " at the start" * (parameters[0] in scenario.start)
        return f"{'Raising' if higher else 'Lowering'} {label}"
    return "This set of changes"


def _mainly_delays(effect: PeakEffect) -> bool:
    return bool(effect.delay) and effect.change > -_REAL_CUT


def _change(course: Course, effect: PeakEffect, series: str) -> str:
    """ "cuts the peak by 43%", or "delays the peak by 376 days, to day 445, and lowers it by 6.5%"."""
    scenario = course.scenario
    peak = "the peak"
    model = scenario.model
    has_groups = sum(population[0] in model.hosts for population in model.populations if len(population) > 1) > 1
    structure = structure_of(scenario.equations)
    is_cases = series == model.focus and series in [
        scenario.equations.model.wholes[index] for index in structure.transmitting
    ]
    if not is_cases or has_groups or len(structure.strains) > 1:
        label = in_sentence(model.label(series))
        peak += f" {label}" if label.startswith(("in ", "on ", "at ")) else f" of {label}"
    size = percent(effect.change)
    day = when(scenario, effect.new.day)
    if _mainly_delays(effect):
        height = "without lowering it"
        if effect.change:
            height = f"and {'lowers' if effect.change < 0 else 'raises'} it by {size}"
        return f"delays {peak} by {time_between(effect.old.day, effect.new.day, scenario)}, to {day}, {height}"
    if not effect.change:
        return f"leaves the height of {peak} unchanged"
    stated = f"{'cuts' if effect.change < 0 else 'raises'} {peak} by {size}"
    if effect.delay:
        stated += f" and delays it by {time_between(effect.old.day, effect.new.day, scenario)}"
    return f"{stated}, to {day}" if effect.delay and effect.new.day > course.shown.end else stated


def _ending(contrast: Contrast, effect: PeakEffect) -> str:
    """ "; in the end, 1.2% fewer deaths". Given wherever the chart could suggest a larger saving than there is."""
    course = contrast.new
    saving = contrast.saving
    if not saving:
        return ""
    is_off_the_chart = bool(effect.delay) and effect.new.day > course.shown.end
    is_put_off = _mainly_delays(effect) or is_off_the_chart
    could_mislead = not effect.change or beyond_horizon(course, contrast.series) is not None
    if not is_put_off and not (could_mislead and saving.outcome.window.to_end):
        return ""
    by = eventually(course.scenario, saving.outcome.window.named_day)
    return f"; {by}, {more_or_fewer(saving.outcome.series, saving.new, saving.old)}"
