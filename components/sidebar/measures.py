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
from lazaretto.errors import InputError
from lazaretto.model.outline import DOSES
from lazaretto.outcomes.course import Course, course_of
from lazaretto.scenario.groups import can_be_split
from lazaretto.scenario.intervention import Intervention
from lazaretto.scenario.parameters import symbol_of
from lazaretto.scenario.scenario import Scenario, campaign_of, measures_of
from lazaretto.text import sentence
from lazaretto.words.basics import worded
from lazaretto.words.measures import time_in_force
from lazaretto.workspace.carrying import measure_name
from lazaretto.workspace.decisions import Measure
from lazaretto.workspace.fits import open_draws
from lazaretto.workspace.state import Changed, Workspace
from lazaretto.workspace.values import measure_with, with_measure, with_measure_added, without_measure

from ..context import WORKING, Child, Context
from ..edits import edit
from ..prebuilt import prebuilt
from ..widgets import button, checkbox, dropdown, live, menu, note, number_field, row, text_field
from . import campaign, planning
from .fields import read_amount
from .slider import lay_readings, slider

_ACTIONS = {"cut": "Cut", "rise": "Raise", "set": "Set"}
_CAMPAIGNS = {"Vaccinate": False, "Vaccinate when cases rise": True}


def depends_on(context: Context) -> object:
    workspace = context.workspace
    return workspace.decisions.measures and (
        context.scenario,
        workspace.decisions,
        context.options,
        len(workspace.policies),
    )


def layout(context: Context) -> list[Child]:
    if not measures_of(context.scenario):
        return []
    return [*_cards(context, course_of(context.scenario)), *planning.layout(context)]


def first_layout(context: Context) -> list[Child]:
    """Without what needs a run."""
    return _cards(context, None)


def _cards(context: Context, course: Course | None) -> list[Child]:
    return [_card(context, index, change, course) for index, change in enumerate(context.workspace.decisions.measures)]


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


def _card(context: Context, index: int, change: Measure, course: Course | None) -> html.Div:
    scenario = context.scenario
    model = context.model
    number = index + 1

    def field(name: str) -> dict[str, Any]:
        return {"type": "measure", "id": change.id, "field": name}

    def control(name: str, label: str, unit: str = "") -> html.Div:
        parameter = f"{number}.{name}"
        return slider(context.workspace, parameter, label, symbol_of(scenario, parameter), unit)

    deed = live(html.P, f"measure-{number}", lay_readings(context.workspace, f"{number}.timing"))
    remove = button(
        "×", {"type": "remove-measure", "id": change.id}, "link", f"Remove measure {number}", title="Remove"
    )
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
        parts[1:] = [control("strength", "Doses"), *campaign.fields(scenario, change.id, change.campaign)]
    if change.trigger:
        series = {name: model.title(name) for name in model.series}
        parts.append(dropdown("Watch", series, change.trigger.series, field("series")))
        parts += [control("above", "On at"), control("below", "Off at")]
    if not change.trigger or change.start or change.end is not None:
        parts.append(control("timing", "From" if scenario.start_date else worded(scenario, "From day")))
        parts.append(None if change.end is None else control("length", "For", worded(scenario, "days")))
    lasting = checkbox("Never ends", change.end is None, {"type": "measure-lasts", "id": change.id})
    name = text_field("Name", change.name, field("name"), maxLength=200)
    cost = number_field(worded(scenario, "Cost a day"), change.cost, field("cost"), placeholder="None")
    # A kept option's only measure goes by the option's name.
    if change.name or len(measures_of(scenario)) > 1:
        parts.append(name)
    parts.append(html.Div([None if change.trigger or change.campaign else lasting, cost], className="row details"))
    if change.trigger or change.campaign or change.start >= scenario.days:
        parts.append(note(sentence(time_in_force(course, index)) if course else WORKING))
    return html.Div(parts, id=f"card-{change.id}", className="card measure")


def _last_data(workspace: Workspace) -> float | None:
    draws = open_draws(workspace)
    return draws.last_data if draws else None


@edit(Input({"type": "add-measure", "triggered": MATCH}, "n_clicks"))
def add_measure(workspace: Workspace, triggered: bool) -> Workspace:
    return with_measure_added(workspace, proposed_measure(workspace.scenario, triggered, _last_data(workspace)))


@edit(Input({"type": "add-named", "name": MATCH}, "n_clicks"))
def add_named_measure(workspace: Workspace, name: str) -> Workspace:
    scenario = workspace.scenario
    if name in _CAMPAIGNS:
        change = proposed_campaign(scenario, _CAMPAIGNS[name], _last_data(workspace))
    elif name in (offered := named_measures(scenario)):
        change = proposed_measure(scenario, False, _last_data(workspace)) | offered[name]
    else:
        raise InputError("that measure needs other age groups")
    return with_measure_added(workspace, change)


@edit(Input({"type": "measure", "id": MATCH, "field": MATCH}, "value"))
def edit_measure(
    workspace: Workspace, value: str, id: int, field: Literal["name", "action", "parameter", "series", "cost"]
) -> Workspace:
    scenario = workspace.scenario
    old = measure_with(workspace, id)
    changes: dict[str, Any] = {field: value}
    if field == "series":
        changes = {"trigger": trigger_levels(scenario, value)}
    elif field == "cost":
        changes = {"cost": read_amount(value) if value.strip() else None}
    elif field == "action":
        changes = _with_action(old, value, scenario.parameters[old.parameter])
    elif field == "parameter" and old.action == "set":
        changes["value"] = scenario.parameters.get(value, 0.0)
    return with_measure(workspace, id, **changes)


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


@edit(Input({"type": "measure-lasts", "id": MATCH, "value": MATCH}, "n_clicks"))
def set_lasting(workspace: Workspace, id: int, value: bool) -> Workspace:
    """One that ends again has the length that it had before."""
    old = measure_with(workspace, id)
    if value == (old.end is None):
        return workspace
    if old.end is not None:
        return with_measure(workspace, id, end=None, former_length=old.end - old.start)
    end = max(old.start, two_digits((old.start + workspace.scenario.days) / 2))
    if old.former_length is not None:
        end = round(old.start + old.former_length, 9)
    return with_measure(workspace, id, end=end, former_length=None)


@edit(Input({"type": "remove-measure", "id": MATCH}, "n_clicks"))
def remove_measure(workspace: Workspace, id: int) -> Changed:
    name = measure_name(workspace.scenario, measure_with(workspace, id))
    return Changed(without_measure(workspace, id), f"Removed {name}.")
