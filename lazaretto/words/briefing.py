"""What a briefing says beside its chart and its table. Nothing above its assumptions has a symbol."""

from ..analysis.decisions.comparison import Comparison, Entry
from ..analysis.results import Results
from ..text import listed, number, percent, reproduction_number
from . import course, threshold
from .basics import named
from .cautions import cautions, placeholders
from .comparison import Cell, comparison_cautions, later_waves
from .measures import decisions, short_name

_WEIGHTED = "Weighted days count a day by how hard its measures are: ten days of a 60% cut count as six."


def option_cell(entry: Entry) -> Cell:
    return Cell(entry.name, decisions(entry.scenario, entry.usual))


def lead(comparison: Comparison) -> list[str]:
    """What the headline and the chart leave out."""
    entries = comparison.entries
    told = []
    if placeholders(entries[0].scenario):
        told.append("Some assumptions are only placeholders: see the limits below.")
    if len(entries) == 1:
        told.append(course.after_horizon(entries[0].course, comparison.series, rounded=True))
    else:
        told += later_waves(comparison)
        if all(entry.scenario.capacity and not entry.run.stopped for entry in entries):
            told += _within_capacity(comparison)
    if any(entry.ledger.days for entry in entries):
        told.append(comparison.unit.worded(_WEIGHTED))
    return list(filter(None, told))


def _within_capacity(comparison: Comparison) -> list[str]:
    within = [entry for entry in comparison.entries if not entry.course.over_capacity]
    if not within:
        return ["Every option exceeds the capacity."]
    told = []
    safe = []
    for entry in within:
        uncertainty = comparison.uncertainties.get(entry)
        if uncertainty and uncertainty.over_capacity:
            share = percent(uncertainty.over_capacity)
            told.append(f"With {named(entry.name)}, capacity is exceeded over {share} of the range.")
        else:
            safe.append(named(entry.name))
    return [f"Within capacity: {listed(safe)}.", *told] if safe else told


def reproduction(comparison: Comparison, first: Results) -> str:
    """`first` has the results of the first option."""
    under = f"Under {named(comparison.entries[0].name)}, " if len(comparison.entries) > 1 else ""
    return f"{under}R₀, the new cases per case, is {reproduction_number(first.R0)}. {threshold.verdict(first)}"


def prices(comparison: Comparison) -> list[str]:
    shared = comparison.entries[0].scenario
    told = [f"{number(cost)} for each of the {name}" for name, cost in shared.costs.items()]
    for entry in comparison.entries:
        told += [
            f"{number(change.cost)}{comparison.unit.worded(' a day')} for {short_name(entry.scenario, change)} in {named(entry.name)}"
            for change in entry.scenario.interventions
            if change.cost is not None
        ]
    return told


def limits(comparison: Comparison, results: Results, opened: Results) -> list[str]:
    """From the results of the first option, and of the open one."""
    file = results.scenario.model.file
    found = [
        "People within a compartment are alike and mix evenly. "
        "Chance, places and behaviour count only where the equations have them.",
        "The numbers follow from the assumptions above, and are no more certain than those.",
    ]
    if file.citation and file.notes and not results.scenario.variant:
        found.append(
            f"The paper's text is corrected or qualified on {len(file.notes)} points; the Model view lists them."
        )
    found += [course.renewal(results, results.counts["infections"].value), *cautions(opened, opened.course)]
    said_above = " ".join(comparison_cautions(comparison))
    return [text for text in dict.fromkeys(found) if text and text not in said_above]
