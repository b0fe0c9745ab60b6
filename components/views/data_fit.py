"""The Data view's fit: starting one, what it found and held fixed, and acting on it."""

from dash import MATCH, Input, html

from lazaretto.analysis.decisions.proposals import first_day_to_act, proposed_measure
from lazaretto.analysis.sensitivity.choices import continuous_parameters
from lazaretto.errors import InputError, Record
from lazaretto.fitting.result import Fit
from lazaretto.fitting.space import bounds_of
from lazaretto.fitting.unknowns import assumptions_of
from lazaretto.outcomes.beyond import beyond_horizon
from lazaretto.scenario.scenario import Scenario
from lazaretto.text import WEEKDAYS
from lazaretto.words import estimates
from lazaretto.words.basics import on_day
from lazaretto.words.fit import doubts
from lazaretto.workspace import fits
from lazaretto.workspace.decisions import applied
from lazaretto.workspace.jobs import TaskName, asked_by
from lazaretto.workspace.policies import opened, with_added
from lazaretto.workspace.results import compare
from lazaretto.workspace.state import EXPLORING, Changed, Workspace
from lazaretto.workspace.values import with_assumed, with_horizon, with_measure_added

from ..context import Child, Context
from ..edits import edit
from ..jobs.running import edit_button
from ..options import option_dropdown, option_number
from ..sidebar.fields import read_field, typed_share
from ..spans import range_list
from ..widgets import button, cautions, note, number_field, scrolling, table, toolbar
from .data_series import edit_data

_LOSSES = {"squares": "Least squares", "poisson": "Poisson", "negbin": "Negative binomial"}


def assumption_fields(context: Context) -> html.Div | None:
    """What a fit holds fixed and most depends on, to be put right where it is used."""
    scenario = fits.to_be_fitted(context.workspace)
    fields = [
        number_field(_with_unit(scenario, name), scenario.parameters[name], {"type": "held", "name": name})
        for name in assumptions_of(scenario)
    ]
    if first := next((it for it in context.workspace.data if it.fitted), None):
        share = None if first.free_scale or first.scale == 1 else round(100 * first.scale, 6)
        fields.append(number_field("Reported, %", share, "share-reported", placeholder="Unknown"))
    return toolbar(html.Span("Held fixed", className="note"), *fields, kind="held") if fields else None


def _with_unit(scenario: Scenario, name: str) -> str:
    unit = scenario.model.quantity(name).unit
    return scenario.model.label(name) + f", {unit}" * unit.startswith("per")


def own_choices(context: Context) -> list[Child]:
    scenario = fits.to_be_fitted(context.workspace)
    options = context.options
    free = bounds_of(scenario, options.fit_free)
    return [
        html.H3("What to fit, and within which bounds"),
        range_list(scenario, "fit_free", free, continuous_parameters(scenario), "Fit another value"),
        toolbar(
            option_dropdown("By", "fit_loss", _LOSSES, options.fit_loss),
            option_number("Seed", "seed", options.seed),
            edit_button("fit", "Fit these", "primary"),
        ),
    ]


def findings(context: Context, fit: Fit) -> html.Div:
    taken = [it for it in fits.data_of(context.workspace) if it.fitted and fit.automatic]
    beside = [
        html.P(estimates.account(fit)),
        *(note(estimates.matched(fit, item)) for item in taken),
        *cautions(doubts(fit)),
    ]
    found = scrolling("Estimates", table(["Best fit", "Estimate", "95% interval"], estimates.rows(fit), "figures"))
    return html.Div([html.Div(beside, className="stack"), found], id="estimates", className="pair")


def acting_button(scenario: Scenario, fit: Fit) -> html.Button:
    return button(f"What if we act {_when_to_act(scenario, fit)}?", "act-on-fit", "primary")


def _when_to_act(scenario: Scenario, fit: Fit) -> str:
    day = first_day_to_act(scenario, fit.last_data)
    date = scenario.date_of(day)
    return f"on {WEEKDAYS[0]}" if date and not date.weekday() else on_day(scenario, day)


class Answer(Record):
    task: TaskName
    key: str
    option: int
    result: Fit


@edit(Input("found-fit", "data"))
def take_fit(workspace: Workspace, answer: Answer) -> Changed:
    asker = asked_by(workspace, answer.task, answer.option, answer.key)
    if not asker:
        raise InputError("the data or the assumptions changed during the fit; fit again")
    changed = fits.with_fit(asker, answer.result)
    fitted = changed.workspace
    if workspace.chosen in (EXPLORING, *(policy.id for policy in fitted.policies)):
        fitted = opened(fitted, workspace.chosen)
    return changed.with_workspace(fitted.with_options(data_part="fit") if answer.task == "automatic fit" else fitted)


@edit(Input("back-to-fit", "n_clicks"))
def back_to_fit(workspace: Workspace) -> Changed:
    return fits.back_to_fit(workspace)


@edit(Input({"type": "held", "name": MATCH}, "value"))
def set_held(workspace: Workspace, typed: str, name: str) -> Changed:
    """It is an assumption here, even if it is a lever in the side bar."""
    value = read_field(workspace.scenario, name, typed)
    return with_assumed(workspace.replace(exploring=workspace.exploring.without_moves([name])), {name: value})


@edit(Input("share-reported", "value"))
def set_share_reported(workspace: Workspace, typed: str) -> Changed:
    """Of the first fitted series; the table of series has a scale for each. Empty leaves it to the fit."""
    share = typed_share(typed) if typed.strip().removesuffix("%") else None
    name = next((it.name for it in workspace.data if it.fitted), "")
    # A scale of exactly 1 stands for "not given".
    return edit_data(workspace, str(min(share, 1 - 1e-9)) if share else "auto", name, "scale")


@edit(Input("act-on-fit", "n_clicks"))
def act_on_fit(workspace: Workspace) -> Workspace:
    """A new option with a first measure to edit, beside the baseline. A peak that has passed is no criterion."""
    fit = workspace.current_fit
    if not fit:
        raise InputError("the assumptions are no longer those of the fit; fit again")
    shared = applied(workspace.assumptions, workspace.baseline)
    name = f"Act {_when_to_act(shared, fit)}"
    for policy in workspace.policies:
        if policy.name == name:
            return opened(workspace, policy.id).replace(view="compare")
    added = with_added(workspace, workspace.baseline, name).replace(view="compare")
    added = with_measure_added(added, proposed_measure(shared, False, fit.last_data))
    acting = added.decisions.measures[-1]
    comparison = compare(added)
    ends = [beyond_horizon(entry.course, comparison.series) for entry in comparison.drawable]
    added = with_horizon(added, max(shared.days, *(it.days_to_show for it in ends if it), acting.end or 0))
    peak = comparison.entries[0].course.peak(comparison.series)
    has_peaked = peak is not None and peak.day <= acting.start
    return added.with_options(criterion="infections") if has_peaked and added.options.criterion == "peak" else added
