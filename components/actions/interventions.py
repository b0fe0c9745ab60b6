"""Actions on interventions."""

from typing import Any, Literal

from lazaretto.analysis.outcomes import R0
from lazaretto.analysis.results import remembered
from lazaretto.scenario.knobs import turned
from lazaretto.scenario.scenario import Scenario
from lazaretto.scenario.workspace import Workspace

from .registry import action, item_at, spliced


def _rounded(value: float) -> float:
    return float(f"{value:.2g}")


def _helpful_factor(scenario: Scenario, parameter: str) -> float:
    """Half or double, whichever lowers R0."""
    halved = turned(scenario, {parameter: scenario.parameters[parameter] / 2})
    return 2.0 if R0.of(halved) > R0.of(scenario) else 0.5


def _levels(scenario: Scenario, series: str) -> dict[str, Any]:
    peak = remembered(scenario).run.peak(scenario.model.check_series(series)).value
    above = _rounded(peak / 4) if peak > 0 else 1.0
    return {"series": series, "above": above, "below": _rounded(above / 4)}


@action
def add_intervention(workspace: Workspace, triggered: bool = False) -> Workspace:
    """One that visibly helps, as a start for the user's own."""
    scenario, model = workspace.scenario, workspace.scenario.model
    lever = next((name for name in model.levers if scenario.parameters[name]), next(iter(model.levers), ""))
    change: dict[str, Any] = {
        "parameter": lever,
        "action": "multiply",
        "value": lever and _helpful_factor(scenario, lever),
    }
    if triggered:
        change["trigger"] = _levels(scenario, model.focus)
    else:
        start = remembered(scenario).run.peak(model.focus).day / 3
        start = round(start) if scenario.days >= 50 else _rounded(start)
        change |= {"start": start, "end": _rounded(start + scenario.days / 3)}
    return workspace.replace(scenario=scenario.replace(interventions=(*scenario.interventions, change)))


@action
def edit_intervention(
    workspace: Workspace,
    index: int,
    field: Literal["name", "action", "parameter", "series", "lasting"],
    value: str | bool,
) -> Workspace:
    scenario = workspace.scenario
    old = item_at(scenario.interventions, index)
    new = old.model_dump()
    if field == "lasting":
        new["end"] = None if value else max(old.start, _rounded((old.start + scenario.days) / 2))
    elif field == "series":
        new["trigger"] = _levels(scenario, str(value))
    else:
        new[field] = value
    usual = scenario.parameters.get(new["parameter"], 0.0)
    if new["action"] != old.action:  # keep the effect, written the other way
        factor = old.value / usual if usual else 1.0
        new["value"] = float(f"{usual * old.value if new['action'] == 'set' else factor:.6g}")
    elif new["parameter"] != old.parameter and old.action == "set":
        new["value"] = usual
    return workspace.replace(scenario=scenario.replace(interventions=spliced(scenario.interventions, index, new)))


@action
def remove_intervention(workspace: Workspace, index: int) -> Workspace:
    scenario = workspace.scenario
    return workspace.replace(scenario=scenario.replace(interventions=spliced(scenario.interventions, index)))
