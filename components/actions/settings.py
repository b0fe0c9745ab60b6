"""Actions on the model, its values and the view."""

from typing import Annotated, Any

from pydantic import Base64Bytes, Field

from lazaretto.analysis.outcomes import R0, parse_outcome
from lazaretto.analysis.solve import solve as solved
from lazaretto.errors import InputError, at
from lazaretto.files import decode_text
from lazaretto.model.ranges import round_up
from lazaretto.scenario import storage
from lazaretto.scenario.knobs import HORIZON, symbol_of, turned
from lazaretto.scenario.options import Options
from lazaretto.scenario.scenario import Scenario, baseline_of, preset_scenario
from lazaretto.scenario.scenes import open_step, scenario_of_step
from lazaretto.scenario.targets import with_preset
from lazaretto.scenario.workspace import View, Workspace
from lazaretto.text import listed, typed_number
from lazaretto.words.outcomes import obstacle, solution

from .registry import Told, Typed, action


def with_model(workspace: Workspace, scenario: Scenario) -> Workspace:
    """Another model. Pins stay; options, which name the old model's parts, start afresh."""
    return workspace.replace(scenario=scenario, draft=None, options=Options())


@action
def open_link(workspace: Workspace, value: str) -> Workspace:
    return storage.read_link(value)


@action
def open_file(workspace: Workspace, name: Annotated[str, Field(max_length=300)], content: Base64Bytes) -> Told:
    """What the file does not bring, such as pins and data, stays."""
    with at(name):
        opened = storage.read_file(text := decode_text(content))
    opened = opened.replace(pins=opened.pins or workspace.pins, data=opened.data or workspace.data)
    if not storage.is_xml(text):
        return opened, ""
    told = f"Infected: {listed(opened.scenario.model.infected) or 'none found'}. If that is wrong, correct it under Compartments."
    return opened.replace(view="model").with_options(model_part="tables"), told


@action
def model(workspace: Workspace, value: str) -> Workspace:
    return with_model(workspace, preset_scenario(value, None, None, None))


@action
def preset(workspace: Workspace, value: str) -> Workspace:
    return workspace.replace(scenario=with_preset(workspace.scenario, value)).with_options(figure="")


@action
def variant(workspace: Workspace, value: str) -> Workspace:
    return workspace.replace(scenario=workspace.scenario.replace(variant=value or None))


@action
def set_(workspace: Workspace, knob: str, value: float | str) -> Workspace:
    with at("Horizon" if knob == HORIZON else symbol_of(workspace.scenario, knob)):
        typed = typed_number(value) if isinstance(value, str) else value
    return workspace.replace(scenario=turned(workspace.scenario, {knob: typed}))


@action
def reset(workspace: Workspace, knob: str | None = None) -> Workspace:
    scenario, usual = workspace.scenario, baseline_of(workspace.scenario)
    if step := open_step(workspace):
        usual = scenario_of_step(scenario, step, answered=bool(workspace.options.guess))
    if knob in (None, HORIZON):
        scenario = scenario.replace(days=usual.days)
    values: dict[str, float | str] = {**usual.parameters, **usual.start}
    return workspace.replace(scenario=scenario.with_values({k: v for k, v in values.items() if knob in (None, k)}))


@action
def threshold(workspace: Workspace, knob: str) -> Workspace:
    answer = solved(workspace.scenario, knob, R0, 1.0, workspace.options.period)
    if answer.value is None:
        raise InputError(obstacle(workspace.scenario, knob, R0, 1.0, answer) or "")
    return workspace.replace(scenario=turned(workspace.scenario, {knob: float(f"{answer.value:.12g}")}))


@action
def solve(workspace: Workspace, knob: str, outcome: str, target: Typed) -> Told:
    scenario, goal = workspace.scenario, parse_outcome(workspace.scenario, outcome)
    workspace = workspace.with_options(goal_lever=knob, goal_outcome=outcome, goal_value=target)
    answer = solved(scenario, knob, goal, target, workspace.options.period)
    if answer.value is None:
        reason = obstacle(scenario, knob, goal, target, answer)
        return workspace, f"{reason} Sweep → Two parameters shows what a pair of levers can do."
    value = float(f"{answer.value:.{12 if goal == R0 else 8}g}")
    told = solution(scenario, knob, goal, target, answer)
    return workspace.replace(scenario=turned(scenario, {knob: value})), told


@action
def start_date(workspace: Workspace, value: str) -> Workspace:
    return workspace.replace(scenario=workspace.scenario.replace(start_date=value or None))


@action
def capacity_series(workspace: Workspace, value: str) -> Workspace:
    scenario = workspace.scenario
    if not value:
        return workspace.replace(scenario=scenario.replace(capacity=None))
    peak = parse_outcome(scenario, f"peak:{value}").of(scenario)
    level = scenario.capacity.level if scenario.capacity else round_up(peak / 3) if peak > 0 else 0.0
    return workspace.replace(scenario=scenario.replace(capacity={"series": value, "level": level}))


@action
def capacity_level(workspace: Workspace, value: Typed) -> Workspace:
    scenario = workspace.scenario
    series = scenario.capacity.series if scenario.capacity else scenario.model.focus
    return workspace.replace(scenario=scenario.replace(capacity={"series": series, "level": value}))


@action
def view(workspace: Workspace, value: View) -> Workspace:
    return workspace.replace(view=value)


@action
def show_pairs(workspace: Workspace) -> Workspace:
    return workspace.replace(view="sweep").with_options(sweep_kind="map", sweep_outcome="R0")


@action
def reset_view(workspace: Workspace) -> Workspace:
    """Forget the ranges and choices of the analyses, but not which part of each view is open."""
    prefixes, parts = ("sweep_", "branch_", "sensitivity_"), ("_kind", "_part")
    return workspace.with_options(
        **{key: it for key, it in Options() if key.startswith(prefixes) and not key.endswith(parts)}
    )


@action
def option(workspace: Workspace, key: str, value: Any) -> Workspace:
    return workspace.with_options(**{key: value})


@action
def toggle(workspace: Workspace, key: str, item: str, value: bool | None = None) -> Workspace:
    """Add an item to a list option, or take it out."""
    items = getattr(workspace.options, key, None) if key in Options.model_fields else None
    if not isinstance(items, tuple):
        raise InputError("that option is not a list")
    wanted = item not in items if value is None else value
    return workspace.with_options(**{key: [other for other in items if other != item] + [item] * wanted})
