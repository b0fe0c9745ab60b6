"""The paragraph and the list of limits of a briefing."""

from ..analysis.comparison import Comparison
from ..analysis.results import Results
from ..text import reproduction_number
from . import course, threshold
from .basics import joined, named
from .cautions import cautions
from .comparison import against_baseline, comparison_cautions
from .measures import period_name


def lead(comparison: Comparison, own: Results, pinned: bool) -> list[str]:
    """About the baseline if there are pins, else about the scenario itself; then how the alternatives differ."""
    results = comparison.baseline.analysis if pinned else own
    model = results.scenario.model
    series = comparison.series if comparison.series in model.series else model.focus
    baseline = named(comparison.baseline.name) if pinned else "the preset"

    R0 = f"R₀ is {reproduction_number(results.R0)}"
    if pinned:
        R0 = f"In {baseline}, {R0}"
    if results.scenario.interventions:
        # R0 then holds for one period, and its verdict would be mistaken for that of the whole run.
        opening = f"{R0} for {period_name(results, results.period)}."
        if results.R0 is not None and results.opening.start.Rt is not None:
            opening = joined(opening, threshold.against_R0(results, results.opening))
    else:
        opening = f"{R0}. {threshold.verdict(results)}"
    beyond = results.beyond(series)
    is_in_peak = beyond and beyond.higher and beyond.wave and beyond.trough is None
    told = [
        opening,
        course.highest(results, series),
        "" if is_in_peak else course.after_horizon(results, series),
        course.infections(results),
        course.counted_apart(results),
        course.capacity(results),
        *against_baseline(comparison, baseline),
    ]
    return list(filter(None, told))


def limits(comparison: Comparison, own: Results) -> list[str]:
    file = own.scenario.model.file
    found = [
        "People within a compartment are alike and mix evenly. "
        "Chance, places and behaviour count only where the equations have them.",
        "The numbers follow from the assumptions above, and are no more certain than those.",
    ]
    if file.citation and file.notes and not own.scenario.variant:
        found.append(
            f"The paper's text is corrected or qualified on {len(file.notes)} points; the Model view lists them."
        )
    return [*found, *dict.fromkeys([*cautions(own), *comparison_cautions(comparison)])]
