"""What must travel with a picture: the model, R0, the changed assumptions and the warning."""

from importlib.metadata import version

from ..analysis.comparison import Comparison
from ..analysis.summary import Analysis
from ..figures import findings
from ..scenario.scenario import Scenario
from ..text import listed, reproduction_number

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


def _settings(analysis: Analysis) -> str:
    R0 = f"R₀ {reproduction_number(analysis.R0)}"
    if analysis.scenario.interventions:
        R0 += f" with {listed(analysis.names_in_force(analysis.period)) or 'no intervention'} in force"
    changes = "; ".join(findings.assumptions(analysis.scenario))
    return f"{R0}. " + (f"Changed: {changes}." if changes else "No assumption changed.")


def footer(analysis: Analysis) -> list[str]:
    return [
        f"Model: {model_line(analysis.scenario)}. {_settings(analysis)}",
        *analysis.cautions,
        f"{WARNING} {product()}.",
    ]


def comparison_footer(comparison: Comparison) -> list[str]:
    models = [model_line(entry.analysis.scenario) for entry in comparison.entries]
    shared = len(set(models)) == 1
    lines = [
        f"{entry.name[:40]}{'…' * (len(entry.name) > 40)}: {_settings(entry.analysis)}" + f" {model}." * (not shared)
        for entry, model in zip(comparison.entries, models, strict=True)
    ]
    return [
        *lines,
        *findings.comparison_cautions(comparison),
        f"Model: {models[0]}. " * shared + f"{WARNING} {product()}.",
    ]
