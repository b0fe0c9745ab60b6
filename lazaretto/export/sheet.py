"""A student's sheet, to print or hand in: a single HTML file with no script and nothing to fetch."""

from ..backends.picture import inline_svg
from ..charts.plain import in_plain_words
from ..charts.questions import sketch_beside_truth
from ..words import lessons as words
from ..workspace.lessons import OWN, title_of
from ..workspace.recap import Taken, runs_of, steps_taken
from ..workspace.state import Workspace
from ..workspace.storage import fragment_of
from . import captions
from .qr import qr_picture
from .templates import templates


def sheet(workspace: Workspace, address: str, name: str = "") -> str:
    """`address` is the dashboard's. The link holds the answers, and none of the student's other work."""
    steps = steps_taken(workspace)
    own = workspace.lesson if workspace.options.lesson == OWN else None
    link = address + fragment_of(workspace.replace(aside=None, draft=None, equations="", lesson=own, writing=False))
    return templates.get_template("sheet.html").render(
        title=title_of(workspace),
        name=name.strip(),
        tally=words.tally(steps),
        steps=[{"title": it.step.title, "lines": words.account(it), "svg": _picture(it)} for it in steps],
        link=link,
        address=address,
        code=qr_picture(link),
        product=captions.product(),
    )


def _picture(taken: Taken) -> str:
    if not taken.reply.sketch:
        return ""
    truth, before = runs_of(taken.step)
    chart = sketch_beside_truth(taken.reply.sketch, truth, before)
    return inline_svg(in_plain_words(chart, truth.scenario.model), (230, 125, 7))
