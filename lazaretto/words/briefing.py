"""What a briefing says beside its chart and its table. Nothing above its assumptions has a symbol."""

from ..analysis.comparison import Comparison, Entry
from ..text import listed, number, reproduction_number
from . import course, threshold
from .basics import about, named
from .cautions import cautions, placeholders
from .comparison import Cell, comparison_cautions, later_waves
from .measures import decisions, short_name

_WEIGHTED = "Weighted days count a day by how hard its measures are: ten days of a 60% cut count as six."


def option_cell(entry: Entry) -> Cell:
    return Cell(entry.name, decisions(entry.scenario, entry.usual))


def lead(comparison: Comparison) -> list[str]:
    """What the headline and the chart leave out."""
    entries = comparison.entries
    told = later_waves(comparison) if len(entries) > 1 else []
    if len(entries) == 1:
        told.append(course.after_horizon(entries[0].analysis, comparison.series, about))
    elif all(entry.scenario.capacity and not entry.analysis.run.stopped for entry in entries):
        within = [named(entry.name) for entry in entries if not entry.analysis.ever_over_capacity]
        told.append(f"Within capacity: {listed(within)}." if within else "Every option exceeds the capacity.")
    told.insert(
        0, placeholders(entries[0].scenario) and "Some assumptions are only placeholders: see the limits below."
    )
    if any(entry.ledger.days for entry in entries):
        told.append(comparison.unit.worded(_WEIGHTED))
    return list(filter(None, told))


def reproduction(comparison: Comparison) -> str:
    first = comparison.entries[0]
    results = first.analysis
    under = f"Under {named(first.name)}, " if len(comparison.entries) > 1 else ""
    return f"{under}R₀, the new cases per case, is {reproduction_number(results.R0)}. {threshold.verdict(results)}"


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


def limits(comparison: Comparison) -> list[str]:
    results = comparison.entries[0].analysis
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
    found += [course.renewal(results), *cautions(comparison.opened.analysis)]
    said_above = comparison_cautions(comparison)
    return [text for text in dict.fromkeys(found) if text and text not in said_above]
