"""The policy options: a tab for each, and the open one's name and buttons."""

from dash import MATCH, Input, html

from lazaretto import limits
from lazaretto.charts.compare import option_colour
from lazaretto.charts.palette import hex_of
from lazaretto.errors import InputError, at
from lazaretto.scenario.decisions import decided, has_same_model, levers_moved, shares_assumptions
from lazaretto.scenario.scenario import baseline_of
from lazaretto.workspace import policies
from lazaretto.workspace.policies import Option, options_of, with_added, with_list
from lazaretto.workspace.state import Workspace

from ..context import Child, Context
from ..edits import edit
from ..widgets import aria, button, note, row, text_field


def depends_on(context: Context) -> object:
    options, chosen = options_of(context.workspace)
    is_shared = not context.workspace.policies or shares_assumptions(context.scenario, options[0].scenario)
    return (
        [option.name for option in options],
        chosen,
        is_shared,
        context.screen.theme,
        context.options.lesson,
        len(context.workspace.policies),
    )


def layout(context: Context) -> list[Child]:
    if context.options.lesson and not context.workspace.policies:
        return [html.Div(html.H2("What you decide"), className="heading")]
    options, chosen = options_of(context.workspace)
    is_full = len(options) >= limits.POLICIES
    tabs = [_tab(context, index, option.name, index == chosen) for index, option in enumerate(options)]
    adding = button("+ Option", "add-option", "link", disabled=is_full, title=f"Up to {limits.POLICIES} in all")
    parts: list[Child] = [
        html.Div([html.H2("What you decide"), adding], className="heading"),
        html.Div(tabs, className="option-tabs", role="group", **aria(label="Options")),
    ]
    if chosen:
        name = text_field("Name of the option", options[chosen].name, "option-name", unseen=True, maxLength=200)
        copy = button("Duplicate", "duplicate-option", "link", disabled=is_full)
        parts.append(row(name, copy, button("Remove", "remove-option", "link", "Remove the option")))
    elif len(options) > 1:
        parts.append(note("Every option starts from these values."))
    if not shares_assumptions(context.scenario, options[0].scenario):
        sharing = button("Use the shared ones", "share-assumptions", "link")
        parts.append(html.P(["This option has assumptions of its own. ", sharing], className="caution"))
    return parts


def _tab(context: Context, index: int, name: str, is_open: bool) -> html.Button:
    colour = {"--colour": hex_of(option_colour(index), context.screen.theme)}
    return button(name, {"type": "option-tab", "index": index}, style=colour, title=name, **aria(pressed=is_open))


@edit(Input({"type": "option-tab", "index": MATCH}, "n_clicks"))
def open_option(workspace: Workspace, index: int) -> Workspace:
    return policies.opened(workspace, index)


@edit(Input("add-option", "n_clicks"))
@edit(Input("add-first-option", "n_clicks"))
def add_option(workspace: Workspace) -> Workspace:
    return with_added(workspace, "", policies.no_action(workspace))


@edit(Input("duplicate-option", "n_clicks"))
def duplicate_option(workspace: Workspace) -> Workspace:
    return with_added(workspace, "", workspace.scenario)


@edit(Input("option-name", "value"))
def rename_option(workspace: Workspace, typed: str) -> Workspace:
    options, chosen = options_of(workspace)
    old = options[chosen]
    name = typed.strip()
    if not name:
        raise InputError("an option needs a name")
    options[chosen] = old._replace(name=name)
    renamed = with_list(workspace, options, chosen)
    return renamed.with_options(baseline=name) if workspace.options.baseline == old.name else renamed


@edit(Input("remove-option", "n_clicks"))
def remove_option(workspace: Workspace) -> Workspace:
    options, chosen = options_of(workspace)
    if not chosen:
        raise InputError("the first option stays, since the others are measured against it")
    del options[chosen]
    return with_list(workspace, options, min(chosen, len(options) - 1))


@edit(Input("share-assumptions", "n_clicks"))
def share_assumptions(workspace: Workspace) -> Workspace:
    options, chosen = options_of(workspace)
    shared = options[0].scenario
    own = workspace.scenario
    levers = levers_moved(own, shared if has_same_model(own, shared) else baseline_of(own))
    with at("this option does not fit the shared model"):
        options[chosen] = Option(options[chosen].name, decided(shared, levers, own.interventions))
    return with_list(workspace, options, chosen)
