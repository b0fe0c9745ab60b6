"""The card above the levers: a lesson in progress, or the paper's figure that is open."""

from dash import html

from lazaretto.analysis.claims import claims_of
from lazaretto.scenario.scenario import baseline_of
from lazaretto.words.sources import claim_row
from lazaretto.workspace.scenes import open_step

from ..context import Child, Context
from ..options import option_button
from ..widgets import note, table
from . import lesson


def depends_on(context: Context) -> object:
    if context.options.lesson:
        return context.scenario, context.options
    return context.options.figure


def layout(context: Context) -> list[Child]:
    if step := open_step(context.workspace):
        return [_card("lesson", lesson.heading(context), step.title, lesson.content(context, step))]
    for index, figure in enumerate(context.model.file.figures):
        if figure.number == context.options.figure:
            return [_card("figure", f"Figure {figure.number} of the paper", figure.title, _claims(context, index))]
    return []


def _card(key: str, heading: str, title: str, content: list[Child]) -> html.Section:
    """It is open while the option `key` is set."""
    top = html.Div([html.H2(heading), option_button("Close", key, "", "link")], className="heading")
    return html.Section([top, html.H3(title), *content], id=key, className="card guide")


def _claims(context: Context, index: int) -> list[Child]:
    claims = claims_of(baseline_of(context.scenario), index)
    rows = [claim_row(claim, computed) for claim, computed in claims]
    notes = [*(claim.note for claim, _ in claims), context.model.file.figures[index].note]
    return [
        table(["As published", "Paper", "Computed"], rows, "figures") if rows else None,
        *(note(text) for text in notes if text),
    ]
