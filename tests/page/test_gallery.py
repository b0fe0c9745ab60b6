import pytest

import lazaretto
from lazaretto.analysis.claims import claims_of
from lazaretto.components import views
from lazaretto.components.context import Context
from lazaretto.components.views.learn import open_figure
from lazaretto.scenario.scenes import scenario_of_scene
from lazaretto.words.sources import claim_row
from lazaretto.workspace.opening import open_target
from tests.support import PUBLISHED, ROOT

FIGURES = [(name, *it) for name in PUBLISHED for it in enumerate(lazaretto.load(name).model.file.figures)]


def table_rows():
    for name, index, figure in FIGURES:
        rows = [(*claim_row(claim, value), claim.note) for claim, value in claims_of(lazaretto.load(name), index)]
        for label, paper, computed, note in rows or [("", "", "", "")]:
            yield f"| `{name}` | {figure.number}. {figure.title} | {label} | {paper} | {computed} | {note or figure.note * (not label)} |"


@pytest.mark.parametrize(("name", "index", "figure"), FIGURES, ids=lambda it: getattr(it, "number", it))
def test_each_figure_opens_in_its_view_with_a_chart(name, index, figure):
    workspace = open_figure(open_target("sir"), name, index).workspace
    assert workspace.view == figure.view
    assert workspace.scenario == scenario_of_scene(lazaretto.load(name), figure)
    assert views.render(Context(workspace)).charts[0].panels[0].traces


def test_the_manual_has_the_computed_table():
    written = [line for line in (ROOT / "docs/papers.md").read_text("utf-8").splitlines() if line.startswith("| `")]
    assert written == list(table_rows())
