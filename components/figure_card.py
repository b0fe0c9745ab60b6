"""The card above the levers: the paper's figure that is open."""

from markupsafe import Markup

from lazaretto.figures.gallery import claim_rows
from lazaretto.figures.markup import h, table
from lazaretto.scenario.scenario import baseline_of

from .context import Context
from .widgets import guide_card


def card(context: Context) -> Markup | None:
    figures = context.model.file.figures
    index = next((i for i, figure in enumerate(figures) if figure.number == context.options.figure), None)
    if index is None:
        return None
    figure, rows = figures[index], claim_rows(baseline_of(context.scenario), index)
    return guide_card(
        "figure",
        f"Figure {figure.number} of the paper",
        figure.title,
        rows and table(["As published", "Paper", "Computed"], [row[:3] for row in rows], "figures"),
        (h("p.note", note) for note in (*(row[3] for row in rows), figure.note) if note),
    )
