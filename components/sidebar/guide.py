"""The card above the levers: a lesson in progress or being written, or the paper's figure that is open."""

from dash import html

from lazaretto.analysis.claims import claims_of
from lazaretto.scenario.scenario import baseline_of
from lazaretto.words.sources import claim_row
from lazaretto.workspace import lessons

from ..context import Child, Context
from ..options import option_button
from ..widgets import button, note, table
from . import lesson, writing


def depends_on(context: Context) -> object:
    workspace = context.workspace
    if context.options.lesson:
        return context.scenario, context.options, workspace.lesson
    return context.options.figure, workspace.writing and workspace.lesson, workspace.writing


def layout(context: Context) -> list[Child]:
    workspace = context.workspace
    close = button("Close", {"type": "close-lesson", "where": "top"}, "link")
    if step := lessons.open_step(workspace):
        content = [html.H3(step.title) if step.title else None, *lesson.content(context, step)]
        return [_card("lesson", lesson.heading(context), close, content, lessons.hides_results(workspace))]
    if lessons.is_at_recap(workspace):
        return [
            _card("lesson", "Lesson, recap", close, [html.H3(lessons.title_of(workspace)), *lesson.ending(context)])
        ]
    cards = [_card("ended", "The model no longer has this lesson", close, [])] if context.options.lesson else []
    if workspace.writing:
        cards.append(_card("writing", "Your lesson", button("Close", "stop-writing", "link"), writing.content(context)))
    for index, figure in enumerate(context.model.file.figures):
        if figure.number == context.options.figure:
            content = [html.H3(figure.title), *_claims(context, index)]
            close = option_button("Close", "figure", "", "link")
            cards.append(_card("figure", f"Figure {figure.number} of the paper", close, content))
    return [*cards]


def _card(id: str, heading: str, close: html.Button, content: list[Child], is_alone: bool = False) -> html.Section:
    top = html.Div([html.H2(heading), close], className="heading")
    return html.Section([top, *content], id=id, className="card guide" + " alone" * is_alone)


def _claims(context: Context, index: int) -> list[Child]:
    claims = claims_of(baseline_of(context.scenario), index)
    rows = [claim_row(claim, computed) for claim, computed in claims]
    notes = [*(claim.note for claim, _ in claims), context.model.file.figures[index].note]
    return [
        table(["As published", "Paper", "Computed"], rows, "figures") if rows else None,
        *(note(text) for text in notes if text),
    ]
