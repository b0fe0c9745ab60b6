"""The cards that edit the open option's measures."""

from typing import Any, Literal

from dash import MATCH, Input, html

from lazaretto.analysis.decisions.proposals import (
    named_measures,
    proposed_campaign,
    proposed_measure,
    trigger_levels,
    two_digits,
)
from lazaretto.errors import InputError, at
from lazaretto.model.outline import DOSES
from lazaretto.outcomes.course import Course, course_of
from lazaretto.scenario.groups import can_be_split
from lazaretto.scenario.intervention import Intervention
from lazaretto.scenario.parameters import symbol_of
from lazaretto.scenario.scenario import Scenario, campaign_of, measures_of
from lazaretto.text import sentence, typed_number
from lazaretto.words.basics import worded
from lazaretto.words.measures import time_in_force
from lazaretto.workspace.fits import open_draws
from lazaretto.workspace.policies import with_decision
from lazaretto.workspace.state import Workspace

from ..context import WORKING, Child, Context
from ..edits import edit, item_at, spliced
from ..prebuilt import prebuilt
from ..widgets import button, checkbox, dropdown, live, menu, note, number_field, row, text_field
from . import campaign, planning
from .slider import lay_readings, slider

_ACTIONS = {"cut": "Cut", "rise": "Raise", "set": "Set"}
_CAMPAIGNS = {"Vaccinate": False, "Vaccinate when cases rise": True}


def depends_on(context: Context) -> object:
    return measures_of(context.scenario) and (context.scenario, context.options, len(context.workspace.policies))


def layout(context: Context) -> list[Child]:
    if not measures_of(context.scenario):
        return []
    return [*_cards(context, course_of(context.scenario)), *planning.layout(context)]


def first_layout(context: Context) -> list[Child]:
    """Without what needs a run."""
    return _cards(context, None)


def _cards(context: Context, course: Course | None) -> list[Child]:
    return [_card(context, index, change, course) for index, change in enumerate(measures_of(context.scenario))]


def adding_buttons(scenario: Scenario) -> html.Div:
    names = [*named_measures(scenario), *(_CAMPAIGNS if can_be_split(scenario) and not campaign_of(scenario) else ())]
    return _adding_buttons(*names)


@prebuilt
def _adding_buttons(*names: str) -> html.Div:
    others = [button(name, {"type": "add-named", "name": name}) for name in names]
    adding = row(
        button("+ Dated measure", {"type": "add-measure", "triggered": False}),
        menu("+ Other", [button("When cases rise", {"type": "add-measure", "triggered": True}), *others], "right"),
    )
    goal = button("What would it take to meet a target?", "open-goal", "link")
    return html.Div([adding, goal], className="adding unless-presenting")


def _action_of(change: Intervention) -> str:
    if change.action == "set":
        return "set"
    return "cut" if change.value <= 1 else "rise"


def _card(context: Context, index: int, change: Intervention, course: Course | None) -> html.Div:
    scenario = context.scenario
    model = context.model
    number = index + 1

    def field(name: str) -> dict[str, Any]:
        return {"type": "measure", "index": index, "field": name}

    def control(name: str, label: str, unit: str = "") -> html.Div:
        parameter = f"{number}.{name}"
        return slider(scenario, parameter, label, symbol_of(scenario, parameter), unit)

    deed = live(html.P, f"measure-{number}", lay_readings(context.workspace, f"{number}.timing"))
    remove = button("×", {"type": "remove-measure", "index": index}, "link", f"Remove measure {number}", title="Remove")
    action = _action_of(change)
    names = [name for name in (*model.levers, *model.parameters) if name != DOSES or not campaign_of(scenario)]
    parameters = {name: model.label(name) for name in names}
    if len(set(parameters.values())) < len(parameters):
        parameters = {name: model.title(name) for name in parameters}
    parts: list[Child] = [
        row(deed, remove),
        row(
            dropdown("Action", _ACTIONS, action, field("action"), unseen=True),
            dropdown("Parameter", parameters, change.parameter, field("parameter"), unseen=True),
        ),
        control("strength", "To") if action == "set" else control(action, "By", "%"),
    ]
    if change.campaign:
        parts[1:] = [control("strength", "Doses"), *campaign.fields(scenario, index, change.campaign)]
    if change.trigger:
        series = {name: model.title(name) for name in model.series}
        parts.append(dropdown("Watch", series, change.trigger.series, field("series")))
        parts += [control("above", "On at"), control("below", "Off at")]
    if not change.trigger or change.start or change.end is not None:
        parts.append(control("timing", "From" if scenario.start_date else worded(scenario, "From day")))
        parts.append(None if change.end is None else control("length", "For", worded(scenario, "days")))
    lasting = checkbox("Never ends", change.end is None, {"type": "measure-lasts", "index": index})
    name = text_field("Name", change.name, field("name"), maxLength=200)
    cost = number_field(worded(scenario, "Cost a day"), change.cost, field("cost"), placeholder="None")
    # An option's only measure goes by the option's name.
    if change.name or len(measures_of(scenario)) > 1:
        parts.append(name)
    parts.append(html.Div([None if change.trigger or change.campaign else lasting, cost], className="row details"))
    if change.trigger or change.campaign or change.start >= scenario.days:
        parts.append(note(sentence(time_in_force(course, index)) if course else WORKING))
    return html.Div(parts, className="card measure")


def _with_measure(workspace: Workspace, index: int, *new: dict[str, Any]) -> Workspace:
    scenario = workspace.scenario
    changed = scenario.replace(interventions=spliced(scenario.interventions, index, *new))
    return with_decision(workspace, changed)


@edit(Input({"type": "add-measure", "triggered": MATCH}, "n_clicks"))
def add_measure(workspace: Workspace, triggered: bool) -> Workspace:
    scenario = workspace.scenario
    draws = open_draws(workspace)
    changes = (*scenario.interventions, proposed_measure(scenario, triggered, draws.last_data if draws else None))
    return with_decision(workspace, scenario.replace(interventions=changes))


@edit(Input({"type": "add-named", "name": MATCH}, "n_clicks"))
def add_named_measure(workspace: Workspace, name: str) -> Workspace:
    scenario = workspace.scenario
    draws = open_draws(workspace)
    last_data = draws.last_data if draws else None
    if name in _CAMPAIGNS:
        change = proposed_campaign(scenario, _CAMPAIGNS[name], last_data)
    elif name in (offered := named_measures(scenario)):
        change = proposed_measure(scenario, False, last_data) | offered[name]
    else:
        raise InputError("that measure needs other age groups")
    return with_decision(workspace, scenario.replace(interventions=(*scenario.interventions, change)))


@edit(Input({"type": "measure", "index": MATCH, "field": MATCH}, "value"))
def edit_measure(
    workspace: Workspace, value: str, index: int, field: Literal["name", "action", "parameter", "series", "cost"]
) -> Workspace:
    scenario = workspace.scenario
    old = item_at(scenario.interventions, index)
    changes: dict[str, Any] = {field: value}
    if field == "series":
        changes = {"trigger": trigger_levels(scenario, value)}
    elif field == "cost":
        with at("The cost"):
            changes = {"cost": typed_number(value) if value.strip() else None}
    elif field == "action":
        changes = _with_action(old, value, scenario.parameters[old.parameter])
    elif field == "parameter" and old.action == "set":
        changes["value"] = scenario.parameters.get(value, 0.0)
    return _with_measure(workspace, index, old.model_dump() | changes)


def _with_action(old: Intervention, action: str, usual: float) -> dict[str, Any]:
    """The effect stays where the new action can say it. Otherwise the parameter is halved or doubled."""
    if action == "set":
        return {} if old.action == "set" else {"action": "set", "value": float(f"{usual * old.value:.6g}")}
    factor = old.value
    if old.action == "set":
        factor = float(f"{old.value / usual:.6g}") if usual else 1.0
    if action == "cut":
        return {"action": "multiply", "value": factor if 0 <= factor < 1 else 0.5}
    return {"action": "multiply", "value": factor if factor > 1 else 2.0}


@edit(Input({"type": "measure-lasts", "index": MATCH, "value": MATCH}, "n_clicks"))
def set_lasting(workspace: Workspace, index: int, value: bool) -> Workspace:
    old = item_at(workspace.scenario.interventions, index)
    halfway = max(old.start, two_digits((old.start + workspace.scenario.days) / 2))
    return _with_measure(workspace, index, old.model_dump() | {"end": None if value else halfway})


@edit(Input({"type": "remove-measure", "index": MATCH}, "n_clicks"))
def remove_measure(workspace: Workspace, index: int) -> Workspace:
    return _with_measure(workspace, index)
