"""Actions on pinned scenarios."""

from itertools import count

from lazaretto.analysis.comparison import framed_like
from lazaretto.errors import InputError, quoted
from lazaretto.scenario.knobs import changed_knobs, name_of, symbol_of, value_of
from lazaretto.scenario.workspace import Workspace
from lazaretto.text import number

from .registry import Told, action, item_at, spliced


def _free_name(workspace: Workspace) -> str:
    scenario = workspace.scenario
    parts = [name_of(scenario, change) for change in scenario.interventions]
    parts += [f"{symbol_of(scenario, knob)} = {number(value_of(scenario, knob))}" for knob in changed_knobs(scenario)]
    preset = scenario.model.file.presets.get(scenario.preset or "")
    stem = ", ".join(parts[:2])[:150] or (preset and preset.title[:150]) or "Baseline"
    taken = {pin.name for pin in workspace.pins}
    return next(name for n in count(1) if (name := stem if n == 1 else f"{stem} ({n})") not in taken)


@action
def pin(workspace: Workspace, name: str = "") -> Told:
    name = name.strip() or _free_name(workspace)
    pinned = workspace.replace(pins=(*workspace.pins, {"name": name, "scenario": workspace.scenario}))
    return pinned, "" if workspace.view == "compare" else f"Pinned as {quoted(name)}. It is under Compare."


@action
def rename_pin(workspace: Workspace, index: int, value: str) -> Workspace:
    old, name = item_at(workspace.pins, index), value.strip()
    if not name:
        raise InputError("a pinned scenario needs a name")
    renamed = workspace.replace(pins=spliced(workspace.pins, index, {"name": name, "scenario": old.scenario}))
    return renamed.with_options(baseline=name) if workspace.options.baseline == old.name else renamed


@action
def restore_pin(workspace: Workspace, index: int) -> Workspace:
    return workspace.replace(scenario=framed_like(item_at(workspace.pins, index).scenario, workspace.scenario))


@action
def remove_pin(workspace: Workspace, index: int) -> Workspace:
    return workspace.replace(pins=spliced(workspace.pins, index))


@action
def share_horizon(workspace: Workspace, days: float | None = None) -> Workspace:
    """Give the scenario and every pin one horizon: by default, the scenario's."""
    scenario = workspace.scenario.replace(days=days or workspace.scenario.days)
    pins = [{"name": pin.name, "scenario": pin.scenario.replace(days=scenario.days)} for pin in workspace.pins]
    return workspace.replace(scenario=scenario, pins=pins)
