"""Finding the best plan for the open option, and what a week's slip would cost it."""

from dash import Input, html

from lazaretto import limits
from lazaretto.analysis.decisions.timing import slip_of
from lazaretto.errors import InputError, Record
from lazaretto.outcomes.course import course_of
from lazaretto.words import decision, measures, trough
from lazaretto.words import plan as words
from lazaretto.words.basics import joined, named
from lazaretto.words.comparison import criterion_name
from lazaretto.workspace.jobs import FoundPlan, asked_by
from lazaretto.workspace.names import names_of
from lazaretto.workspace.policies import opened, with_added
from lazaretto.workspace.results import compare
from lazaretto.workspace.state import Changed, Workspace

from ..context import Child, Context
from ..edits import edit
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
    is_full = len(context.workspace.policies) + 1 >= limits.POLICIES
    hint = "Remove an option first" if is_full else f"For the least: {criteria[key]}. The result is a new option."
    finding = edit_button("plan", "Find the best plan", "primary grow", disabled=is_full, title=hint)

    slip = None
    if not comparison.opened.course.trough:  # else a week either way would only move a wave that hardly comes
        slip = slip_of(context.scenario, comparison.columns[key].outcome, comparison.opened.draws)
    fragility = slip and note(decision.slip(context.scenario, slip, decision.subject_of(comparison, key)))
    return [html.Div([row(finding, menu("Aim", aim, "aim")), fragility], className="planning")]


class Answer(Record):
    key: str
    option: int
    result: FoundPlan


@edit(Input("found-plan", "data"))
def add_plan(workspace: Workspace, answer: Answer) -> Changed:
    """Beside the option that asked for it. It opens only if the user is still looking at that one."""
    found = answer.result
    asker = asked_by(workspace, "plan", answer.option, answer.key)
    if not asker and answer.option not in names_of(workspace):
        raise InputError("the option was removed during the search, so its plan is not added")
    if not asker:
        raise InputError(
            "the option or the assumptions changed during the search, so its plan no longer fits; search again"
        )
    if found.lowest_peak is not None:
        return Changed(workspace, words.over_capacity(asker.scenario, found.lowest_peak))
    pairs = zip(asker.decisions.measures, found.interventions, strict=False)
    decisions = asker.decisions.replace(measures=[old.replace(**dict(new), ranges=()) for old, new in pairs])
    name = f"{names_of(asker)[asker.chosen][:_LONGEST_STEM]}, best plan"
    added = with_added(asker, decisions, name, asker.own_assumptions)
    planned = added.scenario
    told = f"Added {named(added.policies[-1].name)}. {measures.decisions(planned, planned)}."
    low = course_of(planned).trough
    notes = [
        trough.finding(planned, low) if low else "",
        words.CUT_SHORT if found.is_cut_short else "",
        words.at_bounds(planned, found.at_bounds),
        words.fixed_order(planned),
    ]
    shown = added if asker.chosen == workspace.chosen else opened(added, workspace.chosen)
    return Changed(shown, joined(told, *notes))
