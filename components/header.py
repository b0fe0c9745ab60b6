"""The top bar: the model, preset and variant pickers, and the menus."""

from dash import MATCH, ClientsideFunction, Input, Output, State, clientside_callback, dcc, html
from dash.exceptions import PreventUpdate

from lazaretto import limits
from lazaretto.model.catalogue import model_texts, sections
from lazaretto.model.model import read_model
from lazaretto.scenario.scenario import Scenario, assumed_changes, preset_scenario
from lazaretto.workspace.lessons import closed
from lazaretto.workspace.opening import with_preset
from lazaretto.workspace.policies import carried_over, with_assumptions
from lazaretto.workspace.state import Workspace

from .context import Child, Context
from .downloads import download_button
from .edits import edit
from .widgets import button, data, dropdown, menu, upload

_KEYS = "Keys: 1–9 lever · ← → move · R reset · P play · L log · N next · Esc exit"
_OWN = "(own)"
_KEPT = "(kept) "  # before a name; assets/own-models.js has those models


def layout() -> html.Header:
    share = [
        button("Copy link", "copy-link"),
        button("Show QR code", {"type": "show-qr", "where": "share"}),
        download_button("Save scenario file", "scenario"),
        open_file_button("Open a scenario or model file…", "share"),
    ]
    menus = [
        menu("Share", share, "right"),
        button("Export", "export"),
        button("Present", "present", "unless-narrow"),
        button("", "theme", "half-moon", "Switch between light and dark", title="Light or dark"),
    ]
    presenting = [button("QR code", {"type": "show-qr", "where": "present"}), button("Exit", "exit")]
    return html.Header(
        [
            html.H1("Lazaretto"),
            html.Div(id="pickers", className="unless-presenting"),
            html.Div(menus, className="menus unless-presenting"),
            html.P(_KEYS, className="only-presenting grow"),
            html.Div(presenting, className="menus only-presenting"),
        ],
        id="header",
    )


def open_file_button(label: str, where: str) -> dcc.Upload:
    return upload(label, "model-file", where, ".toml,.txt,.tex,.xml,.sbml", limits.STORED_BYTES)


def pickers(context: Context) -> list[Child]:
    scenario = context.scenario
    file = context.model.file
    presets = {key: preset.title or key for key, preset in file.presets.items()}
    variants = {"": "Standard equations"} | {key: variant.title or key for key, variant in file.variants.items()}
    return [
        _model_picker(scenario, context.screen.kept_models),
        dropdown("Preset", presets, scenario.preset, "preset", True, placeholder="No preset") if presets else None,
        dropdown("Variant", variants, scenario.variant or "", "variant", True) if file.variants else None,
    ]


def _model_picker(scenario: Scenario, kept: tuple[str, ...]) -> html.Div:
    texts = model_texts()
    groups = {"Added on this server": [name for name in texts if name.startswith("local/")]} | sections()
    options: list = []
    own = {name: _KEPT + name for name in kept}
    if scenario.model_name is None:
        own[scenario.model.file.name] = _OWN
    if own:
        options.append({"label": "Your own, kept in this browser", "value": "(kept)", "disabled": True})
        options += [{"label": name, "value": value} for name, value in own.items()]
    for heading, names in groups.items():
        if names:
            options.append({"label": heading, "value": f"({heading})", "disabled": True})
            options += [{"label": read_model(texts[name]).file.name, "value": name} for name in names]
    chosen = scenario.model_name or _OWN
    picker = dcc.Dropdown(options, chosen, id="model", clearable=False, searchable=False, maxHeight=560)
    return html.Div(picker, className="field", **data(label="Model"))


def with_model(workspace: Workspace, scenario: Scenario) -> Workspace:
    """Policy options and data stay; the views' settings, which name the old model's parts, start afresh."""
    workspace = closed(workspace).replace(view=workspace.view)
    fresh = Workspace.fresh(scenario).replace(data=workspace.data, view=workspace.view, equations=workspace.equations)
    return carried_over(workspace, fresh)


@edit(Input("model", "value"))
def choose_model(workspace: Workspace, name: str) -> Workspace:
    if name.startswith(_KEPT):
        raise PreventUpdate
    return with_model(workspace, preset_scenario(name, None, None, None))


@edit(Input("kept-model", "data"))
def open_kept_model(workspace: Workspace, scenario: Scenario) -> Workspace:
    return with_model(
        workspace, scenario.replace(interventions=assumed_changes(scenario)) if workspace.policies else scenario
    )


@edit(Input("preset", "value"))
def choose_preset(workspace: Workspace, name: str) -> Workspace:
    return with_assumptions(workspace, lambda scenario: with_preset(scenario, name)).with_options(figure="")


@edit(Input("variant", "value"))
def choose_variant(workspace: Workspace, name: str) -> Workspace:
    return workspace.replace(scenario=workspace.scenario.replace(variant=name or None))


clientside_callback(
    ClientsideFunction("lazaretto", "describeScreen"),
    Output("screen", "data"),
    Input("theme", "n_clicks"),
    Input("present", "n_clicks"),
    Input("exit", "n_clicks"),
)
clientside_callback(
    ClientsideFunction("lazaretto", "openKept"),
    Output("kept-model", "data"),
    Input("model", "value"),
    prevent_initial_call=True,
)
clientside_callback(
    ClientsideFunction("lazaretto", "copyLink"), Input("copy-link", "n_clicks"), prevent_initial_call=True
)
clientside_callback(
    ClientsideFunction("lazaretto", "takeFile"),
    Input({"type": "upload", "store": MATCH, "where": MATCH, "limit": MATCH}, "contents"),
    State({"type": "upload", "store": MATCH, "where": MATCH, "limit": MATCH}, "filename"),
    prevent_initial_call=True,
)
