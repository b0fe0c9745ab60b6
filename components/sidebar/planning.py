"""Finding the best plan for the open option, and what a week's slip would cost it."""

from dash import Input, html

from lazaretto import limits
from lazaretto.analysis.decisions.timing import slip_of
from lazaretto.errors import InputError, Record
from lazaretto.outcomes.course import course_of
from lazaretto.scenario.decisions import decided
from lazaretto.scenario.scenario import measures_of
from lazaretto.words import decision, measures, trough
from lazaretto.words import plan as words
from lazaretto.words.basics import joined, named
from lazaretto.words.comparison import criterion_name
from lazaretto.workspace.jobs import FoundPlan, key_of
from lazaretto.workspace.policies import options_of, with_added
from lazaretto.workspace.results import compare
from lazaretto.workspace.state import Workspace

from ..context import Child, Context
from ..edits import WithNotice, edit
from ..jobs.running import edit_button
from ..options import list_checkbox, option_dropdown
from ..widgets import checkbox, menu, note, row

_VARIED = {"timing": "When it starts", "strength": "How strong it is", "length": "How long it lasts"}
_LONGEST_STEM = 150  # characters of an option's name


def layout(context: Context) -> list[Child]:
    options = context.options
    comparison = compare(context.workspace)
    key = comparison.criterion
    criteria = {key: criterion_name(comparison, key) for key in comparison.criteria}
    within = {"type": "choice", "key": "plan_within_capacity", "where": ""}
    aim = [
        option_dropdown("Make least", "criterion", criteria, key, where="plan"),
        html.Span("By changing", className="caption"),
        *(list_checkbox(label, "plan_varies", field, options) for field, label in _VARIED.items()),
        checkbox("Stay within capacity", options.plan_within_capacity, within) if context.scenario.capacity else None,
    ]
    is_full = len(comparison.entries) >= limits.POLICIES
    hint = "Remove an option first" if is_full else f"For the least: {criteria[key]}. The result is a new option."
    finding = edit_button("plan", "Find the best plan", "primary grow", disabled=is_full, title=hint)

    slip = None
    if not comparison.opened.course.trough:  # else a week either way would only move a wave that hardly comes
        slip = slip_of(context.scenario, comparison.columns[key].outcome, comparison.opened.draws)
    fragility = slip and note(decision.slip(context.scenario, slip, decision.subject_of(comparison, key)))
    return [html.Div([row(finding, menu("Aim", aim, "aim")), fragility], className="planning")]


class Answer(Record):
    key: str
    result: FoundPlan


@edit(Input("found-plan", "data"))
def add_plan(workspace: Workspace, answer: Answer) -> WithNotice:
    found = answer.result
    scenario = workspace.scenario
    if found.lowest_peak is not None:
        return workspace, words.over_capacity(scenario, found.lowest_peak)
    if not measures_of(scenario) or answer.key != key_of("plan", workspace):
        raise InputError("the settings changed during the search, so its plan no longer fits; search again")
    options, chosen = options_of(workspace)
    planned = decided(scenario, found.levers, found.interventions)
    added = with_added(workspace, f"{options[chosen].name[:_LONGEST_STEM]}, best plan", planned)
    told = f"Added {named(added.policies[-1].name)}. {measures.decisions(planned, planned)}."
    low = course_of(planned).trough
    notes = [
        trough.finding(planned, low) if low else "",
        words.CUT_SHORT if found.is_cut_short else "",
        words.at_bounds(planned, found.at_bounds),
        words.fixed_order(planned),
    ]
    return added, joined(told, *notes)
