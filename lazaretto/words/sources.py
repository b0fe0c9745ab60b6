"""Where a model and each of its values come from."""

from collections.abc import Container

from ..model.model import Model
from ..model.schema import Claim
from ..scenario.parameters import changed_parameters
from ..scenario.scenario import Scenario, written_model
from ..text import number


def citation(model: Model) -> str:
    if not (cited := model.file.citation):
        return ""
    authors = f"{cited.authors} ({cited.year})" if cited.year else cited.authors
    parts = [authors, cited.title, cited.journal, cited.doi and f"doi:{cited.doi}"]
    return ". ".join(part.rstrip(".") for part in parts if part)


def value_sources(scenario: Scenario, fitted: Container[str] = ()) -> dict[str, str]:
    """For each parameter and starting value."""
    file = written_model(scenario).file
    preset = file.presets.get(scenario.preset or "")
    changed = changed_parameters(scenario)
    words = {"paper": "The paper", "ours": "Ours, not the paper's" if file.citation else "Ours", None: "The model file"}
    words["placeholder"] = "Placeholder"

    def source(name: str, declared: str | None) -> str:
        if name in fitted:
            return "Fitted"
        return "Changed here" if name in changed else words["ours" if preset and name in preset.ours else declared]

    return {name: source(name, item.source) for name, item in {**file.parameters, **file.compartments}.items()}


def claim_row(claim: Claim, computed: float | None) -> tuple[str, str, str]:
    """What is claimed, the paper's value, and the computed one."""
    return claim.label, number(claim.paper, 5), number(computed, 5)
