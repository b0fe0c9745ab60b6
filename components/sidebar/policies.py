"""The options: a tab for each, and the buttons that keep what is being tried or act on the open one."""

from dash import MATCH, Input, html

from lazaretto import limits
from lazaretto.charts.compare import option_colour
from lazaretto.charts.palette import hex_of
from lazaretto.workspace import policies
from lazaretto.workspace.names import names_of
from lazaretto.workspace.state import EXPLORING, Changed, Policy, Workspace

from ..context import Child, Context
from ..edits import edit
from ..widgets import aria, button, row, text_field

_AS_OPTION = "Keep these levers and measures under a name, to compare them with others"
_AS_BASELINE = "These values describe how things are, so measure everything from them"


def depends_on(context: Context) -> object:
    workspace = context.workspace
    tried = workspace.is_exploring, bool(workspace.exploring.moves)
    opened = workspace.chosen, bool(workspace.own_assumptions)
    return names_of(workspace), workspace.baseline_name, tried, opened, context.screen.theme, context.options.lesson


def layout(context: Context) -> list[Child]:
    """A move of a lever changes what these say, and never their height."""
    workspace = context.workspace
    if context.options.lesson and not workspace.policies:
        return [html.Div(html.H2("What you decide"), className="heading")]
    is_full = len(workspace.policies) + 1 >= limits.POLICIES
    adding = button("+ Option", "add-option", "link", disabled=is_full, title=f"Up to {limits.POLICIES} in all")
    parts: list[Child] = [
        html.Div([html.H2("What you decide"), adding], className="heading"),
        _tabs(context) if workspace.policies else None,
        _of_option(workspace, is_full) if workspace.policy else _keeping(workspace),
    ]
    if workspace.own_assumptions:
        sharing = button("Use the shared ones", {"type": "share-assumptions", "id": workspace.chosen}, "link")
        parts.append(html.P(["This option has assumptions of its own. ", sharing], className="caution"))
    return parts


def _tabs(context: Context) -> html.Div:
    """The first is the baseline, or what is being tried on it. The colours are those of Compare."""
    workspace = context.workspace
    names = names_of(workspace)
    first = (workspace.baseline_name, 0)
    if workspace.is_exploring:
        first = (names[EXPLORING], len(workspace.policies) + 1)
    tabs = [_tab(context, EXPLORING, *first, kind="first unkept" if workspace.is_exploring else "first")]
    tabs += [_tab(context, it.id, names[it.id], index) for index, it in enumerate(workspace.policies, 1)]
    return html.Div(tabs, className="option-tabs", role="group", **aria(label="Options"))


def _tab(context: Context, id: int, name: str, index: int, kind: str = "") -> html.Button:
    colour = {"--colour": hex_of(option_colour(index), context.screen.theme)}
    pressed = aria(pressed=id == context.workspace.chosen)
    return button(name, {"type": "option-tab", "id": id}, kind, style=colour, title=name, **pressed)


def _keeping(workspace: Workspace) -> html.Div:
    """Never disabled: a click may come before the answer to the value that was just typed."""
    return row(
        button("Keep as option", "keep-option", "" if workspace.is_exploring else "idle", title=_AS_OPTION),
        button("Keep as baseline", "keep-baseline", "" if workspace.exploring.moves else "idle", title=_AS_BASELINE),
        kind="keeping",
    )


def _of_option(workspace: Workspace, is_full: bool) -> html.Div:
    id = workspace.chosen
    return row(
        text_field("Name of the option", names_of(workspace)[id], "option-name", unseen=True, maxLength=200),
        button("Duplicate", {"type": "duplicate-option", "id": id}, "link", disabled=is_full),
        button("Remove", {"type": "remove-option", "id": id}, "link", "Remove the option"),
    )


@edit(Input({"type": "option-tab", "id": MATCH}, "n_clicks"))
def open_option(workspace: Workspace, id: int) -> Workspace:
    return policies.opened(workspace, id)


@edit(Input("add-option", "n_clicks"))
@edit(Input("add-first-option", "n_clicks"))
def add_option(workspace: Workspace) -> Workspace:
    return policies.with_added(workspace, workspace.baseline)


@edit(Input("keep-option", "n_clicks"))
def keep_as_option(workspace: Workspace) -> Workspace:
    return policies.kept_as_option(workspace)


@edit(Input("keep-baseline", "n_clicks"))
def keep_as_baseline(workspace: Workspace) -> Changed:
    return policies.kept_as_baseline(workspace)


def _meant(workspace: Workspace, shown: int) -> Policy:
    """The one that the button was drawn for must still be there. If the user has since opened another, it is that."""
    drawn_for = policies.policy_with(workspace, shown)
    return workspace.policy or drawn_for


@edit(Input({"type": "duplicate-option", "id": MATCH}, "n_clicks"))
def duplicate_option(workspace: Workspace, id: int) -> Workspace:
    original = _meant(workspace, id)
    return policies.with_added(workspace, original.decisions, assumptions=original.assumptions)


@edit(Input("option-name", "value"))
def rename_option(workspace: Workspace, typed: str) -> Workspace:
    return policies.renamed(workspace, typed)


@edit(Input({"type": "remove-option", "id": MATCH}, "n_clicks"))
def remove_option(workspace: Workspace, id: int) -> Changed:
    return policies.removed(workspace, _meant(workspace, id).id)


@edit(Input({"type": "share-assumptions", "id": MATCH}, "n_clicks"))
def share_assumptions(workspace: Workspace, id: int) -> Changed:
    return policies.with_shared_assumptions(workspace, id)
