"""Handing out files, and those that need no settings: the scenario, and the model in each format."""

import base64
import re
import unicodedata

from dash import MATCH, Input, State, callback, ctx, html, set_props

from lazaretto.backends.plotly import Json
from lazaretto.export.script import script_text
from lazaretto.scenario.groups import written_out
from lazaretto.scenario.parameters import changed_parameters
from lazaretto.workspace.lessons import for_students, title_of
from lazaretto.workspace.state import Workspace
from lazaretto.workspace.storage import file_text

from .edits import workspace_of
from .notices import notify
from .widgets import button

MEDIA_TYPES = {
    "toml": "application/toml",
    "xml": "application/sbml+xml",
    "tex": "application/x-tex",
    "py": "text/x-python",
    "html": "text/html",
    "csv": "text/csv",
    "png": "image/png",
    "svg": "image/svg+xml",
}


MODEL_FORMATS = {"tex": "LaTeX", "py": "SciPy script", "sbml": "SBML"}


def download_button(label: str, what: str, where: str = "") -> html.Button:
    return button(label, {"type": "download", "what": what, "where": where})


def send(workspace: Workspace, subject: str, extension: str, content: str | bytes) -> None:
    """From within a callback. The file's name keeps only ASCII letters and digits of a user's text."""
    scenario = workspace.scenario
    title = f"{scenario.model_name or scenario.model.file.name} {subject}"
    plain = unicodedata.normalize("NFKD", title).encode("ascii", "ignore").decode().lower()
    stem = "-".join(re.findall(r"[a-z0-9]+", plain))[:60].strip("-") or "lazaretto"
    encoded = base64.b64encode(content.encode() if isinstance(content, str) else content).decode()
    file = {"filename": f"{stem}.{extension}", "content": encoded, "base64": True, "type": MEDIA_TYPES[extension]}
    set_props("download", {"data": file})


@callback(
    Input({"type": "download", "what": MATCH, "where": MATCH}, "n_clicks"),
    State("workspace", "data"),
    prevent_initial_call=True,
)
def download(_clicks: int, stored: Json) -> None:
    workspace = workspace_of(stored)
    what = ctx.triggered_id["what"]
    scenario = written_out(workspace.scenario)
    if what == "scenario":
        send(workspace, "scenario", "toml", file_text(workspace))
    elif what == "lesson":
        shared = for_students(workspace)
        send(shared, f"lesson {title_of(shared)}", "toml", file_text(shared))
    elif what == "model":
        send(workspace, "", "toml", workspace.draft or scenario.model.text)
        if changed_parameters(workspace.scenario) or workspace.scenario.interventions:
            notify("A model file has its own values, without your sliders or measures. Share saves those too.")
    elif what == "tex":
        from lazaretto.export.latex import latex_text  # SymPy takes a while to load

        send(workspace, "", "tex", latex_text(scenario))
    elif what == "py":
        send(workspace, "", "py", script_text(scenario))
    else:
        from lazaretto.sbml.writer import sbml_text  # libsbml takes a while to load

        send(workspace, "", "xml", sbml_text(scenario))
