"""What must travel with a picture: the model, R0, the changed assumptions and the warning."""

from importlib.metadata import version

from ..analysis.comparison import Comparison
from ..analysis.results import Results
from ..scenario.scenario import Scenario
from ..words.basics import short
from ..words.cautions import cautions
from ..words.comparison import comparison_cautions, later_waves
from ..words.course import after_horizon
from ..words.measures import settings

WARNING = "This is a model scenario, not a forecast."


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


def footer(analysis: Results) -> list[str]:
    return [
        f"Model: {model_line(analysis.scenario)}. {settings(analysis)}",
        *filter(None, [after_horizon(analysis, analysis.series)]),
        *cautions(analysis),
        f"{WARNING} {product()}.",
    ]


def comparison_footer(comparison: Comparison) -> list[str]:
    models = [model_line(entry.analysis.scenario) for entry in comparison.entries]
    shared = len(set(models)) == 1
    lines = [
        f"{short(entry.name)}: {settings(entry.analysis)}" + f" {model}." * (not shared)
        for entry, model in zip(comparison.entries, models, strict=True)
    ]
    return [
        *lines,
        *later_waves(comparison),
        *comparison_cautions(comparison),
        f"Model: {models[0]}. " * shared + f"{WARNING} {product()}.",
    ]
