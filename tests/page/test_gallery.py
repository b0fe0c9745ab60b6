import pytest

import lazaretto
from lazaretto.figures.gallery import claim_rows
from tests.support import PUBLISHED, ROOT

FIGURES = [(name, *it) for name in PUBLISHED for it in enumerate(lazaretto.load(name).model.file.figures)]


def table_rows():
    for name, index, figure in FIGURES:
        for label, paper, computed, note in claim_rows(lazaretto.load(name), index) or [("", "", "", "")]:
            yield f"| `{name}` | {figure.number}. {figure.title} | {label} | {paper} | {computed} | {note or figure.note * (not label)} |"


@pytest.mark.parametrize(("name", "index", "figure"), FIGURES, ids=lambda it: getattr(it, "number", it))
def test_each_figure_opens_in_its_view_with_a_chart(client, name, index, figure):
    view = client.post("/api/view", json={"actions": [{"do": "open_figure", "name": name, "index": index}]}).json
    assert view["name"] == figure.view
    assert [chart for chart in view["charts"].values() if chart["data"]]


def test_the_manual_has_the_computed_table():
    written = [line for line in (ROOT / "docs/papers.md").read_text("utf-8").splitlines() if line.startswith("| `")]
    assert written == list(table_rows())
