"""What must travel with a picture: the options, the doubts, the assumptions and the warning."""

from importlib.metadata import version

from ..analysis.basics import Basics, basics_of
from ..analysis.decisions.comparison import Comparison
from ..analysis.decisions.robustness import Robustness
from ..analysis.results import Results
from ..backends.picture_table import Table
from ..scenario.scenario import Scenario, measures_of
from ..text import in_sentence, sentence
from ..words import ages
from ..words.basics import joined, without_symbols
from ..words.cautions import cautions
from ..words.comparison import comparison_cautions, later_waves, rounded_table, troughs
from ..words.course import after_horizon
from ..words.decision import what_would_change
from ..words.measures import decisions, settings

WARNING = "This is a model scenario, not a forecast."
_MOST_DOUBTS = 3


def model_line(scenario: Scenario) -> str:
    file = scenario.model.file
    parts = [
        file.name + (f" ({file.citation.authors} {file.citation.year or ''}".rstrip() + ")" if file.citation else "")
    ]
    if preset := file.presets.get(scenario.preset or ""):
        parts.append(f"preset “{preset.title or scenario.preset}”")
    if scenario.variant:
        parts.append(f"variant “{file.variants[scenario.variant].title or scenario.variant}”")
    return ", ".join(parts)


def product() -> str:
    return f"Lazaretto {version('lazaretto')}"


def footer(results: Results) -> list[str]:
    """Symbols wait for the assumptions, which come last."""
    scenario = results.scenario
    above = [
        sentence(decisions(scenario, scenario)) if measures_of(scenario) else "",
        after_horizon(results.course, results.series, rounded=True),
    ]
    return [
        *(without_symbols(line, scenario.model) for line in above if line),
        _assumed(results),
        *cautions(results, results.course),
        f"{WARNING} {product()}.",
    ]


def _assumed(results: Basics) -> str:
    scenario = results.scenario
    grouped = joined(ages.groups(scenario), ages.alike(scenario), scenario.ages.credit) if scenario.ages else ""
    return joined(f"Assumptions: {model_line(scenario)}.", grouped, settings(results))


def comparison_table(comparison: Comparison) -> Table:
    headings, cells = rounded_table(comparison)
    rows = []
    for entry, (peak, *others) in zip(comparison.entries, cells, strict=True):
        done = decisions(entry.scenario, entry.usual).removeprefix(f"{entry.name}: ")
        name = f"{entry.name}: {in_sentence(done)}" if done else entry.name
        figures = [f"{cell.value} ({cell.remark})" if cell.remark else cell.value for cell in others]
        rows.append([name, peak.value, *figures])
    return Table(["Option", *headings], rows)


def comparison_footer(comparison: Comparison, robustness: Robustness) -> list[str]:
    above = [*troughs(comparison), *later_waves(comparison), *comparison_cautions(comparison)]
    if doubts := what_would_change(comparison, robustness):
        above.append(f"What would change this: {joined(*doubts[:_MOST_DOUBTS])}")
    first = comparison.entries[0]
    return [
        *(without_symbols(line, first.scenario.model) for line in above),
        _assumed(basics_of(first.scenario, comparison.day)),
        f"{WARNING} {product()}.",
    ]
