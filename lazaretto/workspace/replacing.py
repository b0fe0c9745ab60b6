"""Opening a scenario file on a page that already has work on it."""

from ..text import listed
from . import lessons
from .state import Changed, Workspace


def _work_in(workspace: Workspace) -> list[str]:
    parts = {
        "settings": workspace.given or workspace.is_exploring or workspace.assumptions.ages,
        "options": workspace.policies,
        "data": workspace.data,
        "unfinished edit": workspace.draft is not None,
    }
    return [name for name, is_there in parts.items() if is_there]


def with_scenario_file(workspace: Workspace, opened: Workspace) -> Changed:
    """A file is a whole page, and opens as it was saved. Only a lesson in progress sets the user's work aside."""
    own = lessons.closed(workspace)
    lost = []
    if lessons.length_of(opened):
        opened = opened.replace(aside=own.stage, draft=own.draft)
    else:
        lost = _work_in(own)
    if own.lesson and own.lesson.steps and opened.lesson and opened.lesson != own.lesson:
        lost.append("lesson")
    if own.equations.strip() and opened.equations.strip() and opened.equations != own.equations:
        lost.append("equations")
    opened = opened.replace(
        lesson=opened.lesson or own.lesson,
        writing=opened.writing or (own.writing and not opened.lesson),
        equations=opened.equations or own.equations,
    )
    return Changed(opened, f"The file took the place of your {listed(lost)}." if lost else "")
