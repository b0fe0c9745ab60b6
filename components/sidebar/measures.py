"""The cards that edit interventions."""

from typing import Any, Literal

from dash import MATCH, Input, html

from lazaretto.analysis.proposals import proposed_measure, trigger_levels, two_digits
from lazaretto.scenario.intervention import Intervention
from lazaretto.scenario.knobs import effect_of, symbol_of, value_of
from lazaretto.text import sentence
from lazaretto.words.basics import when
from lazaretto.words.measures import time_in_force
from lazaretto.workspace.state import Workspace

from ..context import Child, Context
from ..edits import edit, item_at, spliced
from ..widgets import button, checkbox, dropdown, note, row, text_field
from .slider import slider


def layout(context: Context) -> list[Child]:
    adding = row(
        button("+ Dated measure", {"type": "add-measure", "triggered": False}),
        button("+ When cases rise", {"type": "add-measure", "triggered": True}),
    )
    cards = [_card(context, index, change) for index, change in enumerate(context.scenario.interventions)]
    return [html.Div(cards), adding, button("What would it take to meet a target?", "open-goal", "link")]


def _card(context: Context, index: int, change: Intervention) -> html.Div:
    scenario = context.scenario
    model = context.model
    number = index + 1

    def field(name: str) -> dict[str, Any]:
        return {"type": "measure", "index": index, "field": name}

    name = text_field(
        f"Name of measure {number}", change.name, field("name"), True, placeholder=effect_of(scenario, change)
    )
    remove = button("Remove", {"type": "remove-measure", "index": index}, "link", f"Remove measure {number}")
    parameters = {name: model.title(name) for name in (*model.levers, *model.parameters)}
    effect = row(
        dropdown("Action", {"multiply": "Multiply", "set": "Set"}, change.action, field("action"), unseen=True),
        dropdown("Parameter", parameters, change.parameter, field("parameter"), unseen=True),
    )
    timing: list[Child] = []
    if change.trigger:
        series = {name: model.title(name) for name in model.series}
        timing += [
            dropdown("Watch", series, change.trigger.series, field("series")),
            _slider(context, f"{number}.above", "On above"),
            _slider(context, f"{number}.below", "Off below"),
        ]
    if not change.trigger or change.start or change.end is not None:
        timing.append(_slider(context, f"{number}.start", "From day"))
        timing.append(None if change.end is None else _slider(context, f"{number}.end", "To day"))
    if not change.trigger:
        timing.append(checkbox("Never ends", change.end is None, {"type": "measure-lasts", "index": index}))
    strength = _slider(context, f"{number}.strength", "By" if change.action == "multiply" else "To")
    summary = note(sentence(time_in_force(context.results, index)))
    return html.Div([row(name, remove), effect, strength, *timing, summary], className="card measure")


def _slider(context: Context, knob: str, label: str) -> html.Div:
    scenario = context.scenario
    is_dated = scenario.start_date and knob.endswith((".start", ".end"))
    date = when(scenario, value_of(scenario, knob)) if is_dated else ""
    return slider(scenario, knob, label, symbol_of(scenario, knob), date)


def _with_measure(workspace: Workspace, index: int, *new: dict[str, Any]) -> Workspace:
    scenario = workspace.scenario
    return workspace.replace(scenario=scenario.replace(interventions=spliced(scenario.interventions, index, *new)))


@edit(Input({"type": "add-measure", "triggered": MATCH}, "n_clicks"))
def add_measure(workspace: Workspace, triggered: bool) -> Workspace:
    scenario = workspace.scenario
    changes = (*scenario.interventions, proposed_measure(scenario, triggered))
    return workspace.replace(scenario=scenario.replace(interventions=changes))


@edit(Input({"type": "measure", "index": MATCH, "field": MATCH}, "value"))
def edit_measure(
    workspace: Workspace, value: str, index: int, field: Literal["name", "action", "parameter", "series"]
) -> Workspace:
    scenario = workspace.scenario
    old = item_at(scenario.interventions, index)
    new = old.model_dump()
    if field == "series":
        new["trigger"] = trigger_levels(scenario, value)
    else:
        new[field] = value
    usual = scenario.parameters.get(new["parameter"], 0.0)
    # A change of action keeps the effect, written the other way.
    if new["action"] == "set" and old.action == "multiply":
        new["value"] = float(f"{usual * old.value:.6g}")
    elif new["action"] == "multiply" and old.action == "set":
        new["value"] = float(f"{old.value / usual:.6g}") if usual else 1.0
    elif new["parameter"] != old.parameter and old.action == "set":
        new["value"] = usual
    return _with_measure(workspace, index, new)


@edit(Input({"type": "measure-lasts", "index": MATCH, "value": MATCH}, "n_clicks"))
def set_lasting(workspace: Workspace, index: int, value: bool) -> Workspace:
    old = item_at(workspace.scenario.interventions, index)
    halfway = max(old.start, two_digits((old.start + workspace.scenario.days) / 2))
    return _with_measure(workspace, index, old.model_dump() | {"end": None if value else halfway})


@edit(Input({"type": "remove-measure", "index": MATCH}, "n_clicks"))
def remove_measure(workspace: Workspace, index: int) -> Workspace:
    return _with_measure(workspace, index)
