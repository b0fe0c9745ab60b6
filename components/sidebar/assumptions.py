"""What one assumes about the world: every parameter that is not a lever, the start, the frame and the uncertainty.

A fold is filled only while it is open, because Dash visits every component on the page at each step of a drag.
"""

from collections import defaultdict
from collections.abc import Callable, Sequence
from functools import partial

from dash import MATCH, Input, html

from lazaretto.analysis.decisions.proposals import proposed_capacity
from lazaretto.analysis.sensitivity.choices import continuous_parameters, ranges_of
from lazaretto.dates import typed_date
from lazaretto.model.outline import DOSES, is_factor_by_age
from lazaretto.scenario.parameters import HORIZON, changed_parameters, symbol_of, value_of
from lazaretto.scenario.scenario import Scenario, baseline_of, campaign_of, counts_people
from lazaretto.words.basics import when, worded
from lazaretto.workspace.calendars import with_calendar
from lazaretto.workspace.state import Changed, Workspace
from lazaretto.workspace.values import with_frame

from ..context import Child, Context
from ..edits import edit
from ..options import option_dropdown, option_number
from ..spans import range_list
from ..widgets import cautions, data, dropdown, note, number_field, text_field
from . import ages
from .fields import read_amount, read_level
from .slider import quantity_control, slider

_CHANCE = {"off": "Off", "lines": "20 thin lines", "band": "A band"}


def depends_on(context: Context) -> object:
    """Not on the levers, unless they move a range or a starting value."""
    scenario = context.scenario
    fixed = {name: value for name, value in scenario.parameters.items() if name not in scenario.model.levers}
    values = (fixed, scenario.start, scenario.starting_values())
    follows_levers = scenario.ranges or (scenario.ages and scenario.ages.by_age)
    frame = scenario.model_dump(
        include={"preset", "days", "start_date", "capacity", "interventions", "costs", "ages", "ranges"}
    )
    return (
        values,
        follows_levers and (scenario.parameters, context.workspace.assumed.parameters),
        context.workspace.fit and context.workspace.fit.scenario,
        frame,
        context.options.chance,
        context.options.seed,
        context.open_folds,
        _has_costs(context.workspace),
    )


def _has_costs(workspace: Workspace) -> bool:
    return bool(workspace.policies or workspace.decisions.measures or workspace.assumed.costs)


def layout(context: Context) -> list[Child]:
    scenario = context.scenario
    model = context.model
    groups: dict[str, list[str]] = defaultdict(list)
    for name, parameter in model.file.parameters.items():
        if (
            name not in model.levers
            and not is_factor_by_age(model, name)
            and (name != DOSES or not campaign_of(scenario))
        ):
            groups[parameter.group or "Other parameters"].append(name)
    groups["Starting values"] += model.compartments

    def fold(title: str, content: Callable[[], Sequence[Child]], changes: int, state: str = "") -> html.Details:
        badge = html.Span(state or f"{changes} changed", className="badge") if changes or state else None
        shown = content() if title in context.open_folds else []
        return html.Details(
            [html.Summary([title, badge]), *shown], id={"fold": title}, className="group", **data(fold=title)
        )

    def controls(names: list[str]) -> list[Child]:
        return [quantity_control(context.workspace, name) for name in names]

    changed = set(changed_parameters(scenario))
    has_own_horizon = scenario.days != baseline_of(scenario).days
    uncertain = len(scenario.ranges) + (context.options.chance != "off")
    folds = [
        *(fold(title, partial(controls, names), len(changed.intersection(names))) for title, names in groups.items()),
        fold(
            ages.TITLE,
            partial(ages.layout, context.workspace.assumed),
            0,
            scenario.ages.country or "own" if scenario.ages else "",
        ),
        fold("Horizon, dates and capacity", partial(_frame, context.workspace, has_own_horizon), int(has_own_horizon)),
        fold("Uncertainty and chance", partial(_uncertainty, context), uncertain),
    ]
    if _has_costs(context.workspace):
        folds.append(fold("Costs", partial(_costs, scenario), len(scenario.costs)))
    return [html.Div(html.H2("What you assume"), className="heading"), html.Div(folds)]


def _frame(workspace: Workspace, has_own_horizon: bool) -> list[Child]:
    scenario = workspace.scenario
    model = scenario.model
    capacity = scenario.capacity
    names = [*model.compartments, "incidence", *([capacity.series] if capacity else [])]
    series = {"": "Nothing"} | {name: model.title(name) for name in names}
    # Not a dcc.DatePickerSingle, which drops a date that it cannot read, and takes 10/03/2021 for October.
    date = when(scenario, 0) if scenario.start_date else ""
    fields = [
        text_field(worded(scenario, "Day 0 is"), date, "start-date", placeholder="A date, such as 1 Mar 2021"),
        dropdown("Capacity on", series, capacity.series if capacity else "", "capacity-series"),
        number_field("Capacity", capacity.level, "capacity-level") if capacity else None,
    ]
    unit = worded(scenario, "days") + (f", to {when(scenario, scenario.days)}" if scenario.start_date else "")
    horizon = slider(workspace, HORIZON, "Horizon", "Horizon", unit, changed=has_own_horizon)
    return [horizon, html.Div(fields, className="stack")]


def _costs(scenario: Scenario) -> list[Child]:
    model = scenario.model
    labels = {"infections": "Infections"} | {name: model.label(name) for name in model.totals}
    fields = [
        number_field(f"{label}, each", scenario.costs.get(name), {"type": "cost", "total": name}, placeholder="None")
        for name, label in labels.items()
    ]
    return [
        html.Div([note("In any one currency. A measure has its own cost, on its card."), *fields], className="stack")
    ]


@edit(Input({"type": "cost", "total": MATCH}, "value"))
def set_cost(workspace: Workspace, typed: str, total: str) -> Changed:
    costs = {name: cost for name, cost in workspace.scenario.costs.items() if name != total}
    if typed.strip():
        costs[total] = read_amount(typed)
    return with_frame(workspace, costs=costs)


def _uncertainty(context: Context) -> list[Child]:
    scenario = context.scenario
    options = context.options
    ranges = ranges_of(scenario, scenario.ranges)
    outside = [it.parameter for it in ranges if not it.span.low <= value_of(scenario, it.parameter) <= it.span.high]
    parts = [
        note("A range gives bands on the chart. Until you type its ends, it is ±25% and follows the slider."),
        range_list(scenario, "ranges", ranges, continuous_parameters(scenario), "Add an uncertain value"),
        option_dropdown("Chance", "chance", _CHANCE, options.chance) if counts_people(scenario) else None,
        option_number("Seed", "seed", options.seed, where="chance") if options.chance != "off" else None,
        *cautions(
            f"{symbol_of(scenario, parameter)} is outside its range, so the bands do not follow it."
            for parameter in outside
        ),
    ]
    return [html.Div(parts, className="stack")]


@edit(Input("start-date", "value"))
def set_start_date(workspace: Workspace, typed: str) -> Changed:
    return with_calendar(workspace, typed_date(typed) if typed.strip() else None)


@edit(Input("capacity-series", "value"))
def set_capacity_series(workspace: Workspace, series: str) -> Changed:
    scenario = workspace.scenario
    if not series:
        return with_frame(workspace, capacity=None)
    level = scenario.capacity.level if scenario.capacity else proposed_capacity(scenario, series)
    return with_frame(workspace, capacity={"series": series, "level": level})


@edit(Input("capacity-level", "value"))
def set_capacity_level(workspace: Workspace, typed: str) -> Changed:
    scenario = workspace.scenario
    series = scenario.capacity.series if scenario.capacity else scenario.model.focus
    return with_frame(workspace, capacity={"series": series, "level": read_level(scenario, series, typed)})
