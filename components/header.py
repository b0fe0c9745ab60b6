"""The top bar: the model, preset and variant pickers, and the menus."""

from dash import MATCH, ClientsideFunction, Input, Output, State, clientside_callback, dcc, html
from dash.exceptions import PreventUpdate

from lazaretto import limits
from lazaretto.model.catalogue import model_texts, sections
from lazaretto.model.model import read_model
from lazaretto.scenario.scenario import preset_scenario
from lazaretto.workspace.carrying import with_assumptions
from lazaretto.workspace.models import with_model
from lazaretto.workspace.presets import with_preset
from lazaretto.workspace.state import Changed, Workspace

from . import own_models
from .context import Child, Context, Screen
from .downloads import download_button
from .edits import edit
from .widgets import button, data, dropdown, menu, upload

_KEYS = "Keys: 1–9 lever · ← → move · R reset · P play · L log · N next · Esc exit"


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
    return upload(label, "model-file", where, limits.STORED_BYTES)


def pickers(context: Context) -> list[Child]:
    scenario = context.scenario
    file = context.model.file
    presets = {key: preset.title or key for key, preset in file.presets.items()}
    variants = {"": "Standard equations"} | {key: variant.title or key for key, variant in file.variants.items()}
    return [
        _model_picker(context),
        dropdown("Preset", presets, scenario.preset, "preset", True, placeholder="No preset") if presets else None,
        dropdown("Variant", variants, scenario.variant or "", "variant", True) if file.variants else None,
    ]


def _model_picker(context: Context) -> html.Div:
    texts = model_texts()
    groups = {"Added on this server": [name for name in texts if name.startswith("local/")]} | sections()
    options: list = []
    if own := own_models.names_in(context.workspace, context.screen):
        options.append({"label": "Your own, kept in this browser", "value": "(kept)", "disabled": True})
        options += [{"label": name, "value": own_models.PREFIX + id} for id, name in own.items()]
        options.append({"label": "Rename or delete…", "value": own_models.MANAGE})
    for heading, names in groups.items():
        if names:
            options.append({"label": heading, "value": f"({heading})", "disabled": True})
            options += [{"label": read_model(texts[name]).file.name, "value": name} for name in names]
    chosen = context.scenario.model_name or own_models.PREFIX + context.workspace.identity
    picker = dcc.Dropdown(options, chosen, id="model", clearable=False, searchable=False, maxHeight=560)
    return html.Div(picker, className="field", **data(label="Model"))


def choose_model(workspace: Workspace, name: str) -> Changed:
    return with_model(workspace, Workspace.of(preset_scenario(name, None, None, None)))


@edit(Input("model", "value"), State("screen", "data"))
def pick_model(workspace: Workspace, name: str, screen: Screen) -> Changed:
    if name.startswith(own_models.PREFIX):
        raise PreventUpdate  # the browser has it, and sends it
    if name == own_models.MANAGE:
        own_models.show_list(workspace, screen)
        return Changed(workspace)
    return choose_model(workspace, name)


@edit(Input("preset", "value"))
def choose_preset(workspace: Workspace, name: str) -> Changed:
    return with_preset(workspace, name)


@edit(Input("variant", "value"))
def choose_variant(workspace: Workspace, name: str) -> Changed:
    return with_assumptions(workspace, workspace.assumed.replace(variant=name or None))


clientside_callback(
    ClientsideFunction("lazaretto", "describeScreen"),
    Output("screen", "data"),
    Input("theme", "n_clicks"),
    Input("present", "n_clicks"),
    Input("exit", "n_clicks"),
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
