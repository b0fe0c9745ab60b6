"""The finding of a chart, in one line."""

from ..analysis.comparison import Comparison
from ..analysis.effect import Contrast, PeakEffect
from ..analysis.results import Results
from ..equations.structure import structure_of
from ..scenario.knobs import changed_knobs, value_of
from ..text import in_sentence, listed, percent, rounded
from .basics import eventually, joined, named, on_day, short, time_between, when
from .comparison import LEAST, difference, more_or_fewer, unpriced
from .course import capacity_first
from .measures import doing

_REAL_CUT = 1 / 3  # a measure that puts off the peak and lowers it by less than this has mainly delayed it


def headline(results: Results, contrast: Contrast | None, name: str = "") -> str:
    """The finding of one scenario, against "No action" if it is an option of that name, or else against its preset."""
    series = results.series
    if contrast and (effect := contrast.peak):
        cause = named(name) if name else _cause(results, contrast.old)
        finding = f"{cause} {_change(results, effect, series)}{_ending(contrast, effect)}"
    else:
        finding = _alone(results, series)
    return joined(capacity_first(results, series), finding)


def comparison_headline(comparison: Comparison) -> str:
    """The option that does best over the whole outbreak, against the baseline."""
    base = comparison.baseline
    series = comparison.series
    if len(comparison.entries) == 1:
        return joined(capacity_first(base.analysis, series), _alone(base.analysis, series))
    others = [entry for entry in comparison.ranked if entry is not base]
    effects = {entry: effect for entry in others if (effect := comparison.contrasts[entry].peak)}
    leaders = comparison.best("peak")
    # One alternative is described whatever it does. Of several, one must be alone in the lead.
    has_subject = len(others) == 1 or (len(leaders) == 1 and leaders[0] in effects)
    if comparison.criterion != "peak" or base not in comparison.ranked or not effects or not has_subject:
        return _by_criterion(comparison)
    best = min(effects, key=lambda entry: effects[entry].change)
    change = _change(best.analysis, effects[best], series)
    ending = _ending(comparison.contrasts[best], effects[best])
    finding = f"{named(best.name)} {change} against {named(base.name)}{ending}"
    if effects[best].delay:
        finding = f"Against {named(base.name)}, {named(best.name)} {change}{ending}"
    capacity = capacity_first(best.analysis, series)
    if capacity and best.analysis.ever_over_capacity and base.analysis.ever_over_capacity:
        return (
            f"{finding}. Even so, {in_sentence(capacity)}"
            if effects[best].change < 0
            else f"{finding}. With either, capacity is exceeded"
        )
    return f"{finding}. With it, {in_sentence(capacity)}" if capacity else finding


def _by_criterion(comparison: Comparison) -> str:
    key = comparison.criterion
    standing = comparison.whole(key)
    best = comparison.best(key)
    base = comparison.baseline
    if len(standing.values.keys() & set(comparison.ranked)) < 2:
        return f"{len(comparison.entries)} options compared"
    least = comparison.unit.worded(LEAST[key]) + (f" {eventually(base.scenario, standing.day)}" if standing.day else "")
    if len(best) == len(comparison.entries):
        return f"The options tie for {least}"
    stated = f"{listed([named(entry.name) for entry in best])} {'has' if len(best) == 1 else 'share'} {least}"
    if base in best or base not in standing.values or base not in comparison.ranked:
        return stated + unpriced(key, best)
    gap = difference(key, standing.values[best[0]], standing.values[base])
    return f"{stated}: {gap} than {named(base.name)}{unpriced(key, best)}"


def _alone(results: Results, series: str) -> str:
    scenario = results.scenario
    label = scenario.model.label(series)
    peak = results.highest(series)
    beyond = results.beyond(series)
    if results.run.stopped:
        return f"The run stops {on_day(scenario, results.run.end)}"
    if peak.day > results.run.end:
        return f"{label}: a peak of {rounded(peak.value)} {on_day(scenario, peak.day)}, past the end of this chart"
    if beyond and beyond.higher:
        if 0 < peak.day < results.run.end:
            return f"{label}: a first peak of {rounded(peak.value)} {on_day(scenario, peak.day)}, and higher later"
        last = results.run.final(series)
        return f"{label}: {rounded(last)} by {when(scenario, results.run.end)}, with more to come"
    if peak.day == 0:
        return f"{label}: no rise above the starting {rounded(peak.value)}"
    if results.course.fate in ("over", "stays") and not results.course.peak(series):
        return f"{label}: levelling off near {rounded(results.course.run.final(series))}"
    if peak.day == results.run.end:
        return f"{label}: {rounded(peak.value)} by {when(scenario, peak.day)}, with no peak yet"
    stated = f"{label}: a peak of {rounded(peak.value)} {on_day(scenario, peak.day)}"
    level = results.lasting_level(series)
    return stated if level is None else f"{stated}, and about {rounded(level)} in the long run"


def _cause(results: Results, preset: Results) -> str:
    scenario, usual = results.scenario, preset.scenario
    knobs = changed_knobs(scenario)
    added = [change for change in scenario.interventions if change not in usual.interventions]
    if len(added) == 1 and not knobs and len(scenario.interventions) == len(usual.interventions) + 1:
        return short(doing(scenario, added[0]))
    if len(knobs) == 1 and scenario.interventions == usual.interventions:
        higher = value_of(scenario, knobs[0]) > value_of(usual, knobs[0])
        label = in_sentence(scenario.model.label(knobs[0])) + " at the start" * (knobs[0] in scenario.start)
        return f"{'Raising' if higher else 'Lowering'} {label}"
    return "This set of changes"


def _mainly_delays(effect: PeakEffect) -> bool:
    return bool(effect.delay) and effect.change > -_REAL_CUT


def _change(results: Results, effect: PeakEffect, series: str) -> str:
    """ "cuts the peak by 43%", or "delays the peak by 376 days, to day 445, and lowers it by 6.5%"."""
    scenario = results.scenario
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
    return f"{stated}, to {day}" if effect.delay and effect.new.day > results.run.end else stated


def _ending(contrast: Contrast, effect: PeakEffect) -> str:
    """ "; in the end, 1.2% fewer deaths". Given wherever the chart could suggest a larger saving than there is."""
    results = contrast.new
    is_put_off = _mainly_delays(effect) or (bool(effect.delay) and effect.new.day > results.run.end)
    is_needed = is_put_off or not effect.change or results.beyond(contrast.series)
    found = contrast.saving(final_only=not is_put_off) if is_needed else None
    if not found:
        return ""
    name, counts = found
    return f"; {eventually(results.scenario, counts.day)}, {more_or_fewer(name, *counts.values)}"
