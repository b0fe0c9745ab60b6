"""The Model view: diagram, equations, parameters, citation and notes, all from the model file."""

from dataclasses import replace
from urllib.parse import quote

from dash import html

from lazaretto.model.schema import Note
from lazaretto.scenario.decisions import levers_of
from lazaretto.scenario.groups import is_split, unsplit
from lazaretto.scenario.parameters import value_of
from lazaretto.scenario.scenario import preset_of
from lazaretto.text import number
from lazaretto.words import sources
from lazaretto.workspace.state import Workspace

from ..context import Child, Context, Rendered
from ..downloads import MODEL_FORMATS, download_button
from ..drawings import diagram
from ..header import open_file_button
from ..options import segmented
from ..widgets import button, menu, note, row, scrolling, symbol, table, toolbar
from . import editor, new_model, tables
from .parts import under_switch

_PARTS = {"overview": "Overview", "tables": "Edit in tables", "text": "Edit as text", "new": "New model"}
_DIAGRAM_KEY = (
    "An arrow out of a box shows its rate per person in that box, where the flow has one. "
    "Orange arrows are new infections; shaded boxes are infected."
)
_SPLIT = "Shown without its groups. The downloads have them."


def layout(context: Context) -> Rendered:
    """It shows and edits the model as it is written, whatever groups it is run in."""
    remark = note(_SPLIT) if is_split(context.scenario) else None
    if remark:
        context = replace(context, workspace=_unsplit(context.workspace))
    part = context.options.model_part
    files = [
        open_file_button("Open a model, SBML or equations…", "model"),
        download_button("Download the model file", "model"),
        *(download_button(f"Download as {label}", what) for what, label in MODEL_FORMATS.items()),
    ]
    switch = segmented("Mode", "model_part", _PARTS, part)
    top = toolbar(switch, html.Span(remark, className="grow"), menu("Files", files, "right"), kind="switches")
    layouts = {"overview": _overview, "tables": tables.layout, "text": editor.layout, "new": new_model.layout}
    return under_switch(top, layouts[part], context)


def _unsplit(workspace: Workspace) -> Workspace:
    levers = levers_of(workspace.assumed)
    kept = {name: getattr(workspace, name) for name in ("draft", "equations", "options", "fit", "model_id")}
    return Workspace.of(unsplit(workspace.scenario), levers, **kept)


def _overview(context: Context) -> Rendered:
    file = context.model.file
    preset = preset_of(context.scenario)
    parts = [
        row(
            html.H2(file.name),
            button("Rename or delete…", "manage-models", "link") if context.workspace.identity else None,
        ),
        html.P(file.summary) if file.summary else None,
        note(preset.help) if preset.help else None,
        _citation(context),
        diagram(context),
        note(_DIAGRAM_KEY),
        html.H3("Equations"),
        editor.equations(context),
        html.H3("Values"),
        scrolling("Values", _values(context)),
    ]
    if file.notes:
        parts += [html.H3("Notes on the paper" if file.citation else "Notes"), *map(_note, file.notes)]
    return Rendered([html.Article(parts)])


def _citation(context: Context) -> Child:
    if not (citation := context.model.file.citation):
        return None
    address = f"https://doi.org/{quote(citation.doi or '')}"
    link = html.A("Read the paper", href=address, target="_blank", rel="noopener") if citation.doi else None
    return note(f"{sources.citation(context.model)}. ", link)


def _values(context: Context) -> html.Table:
    model = context.model
    rows: list[list] = []
    fit = context.workspace.fit
    values = {**context.scenario.parameters, **context.scenario.start}
    fitted = [name for name, it in fit.estimates.items() if values.get(name) == it.value] if fit else []
    for name, source in sources.value_sources(context.scenario, fitted).items():
        quantity = model.quantity(name)
        meaning = (quantity.label or name) + (" at the start" if name in model.compartments else "")
        value = number(value_of(context.scenario, name), 6)
        rows.append([symbol(model, name), [meaning, html.Small(quantity.help)], value, quantity.unit, source])
    return table(["Symbol", "Meaning", "Value", "Unit", "Source"], rows, "prose")


def _note(remark: Note) -> html.Section:
    parts = {"Printed": remark.printed, "Used here": remark.used, "Why": remark.why}
    details = [part for label, text in parts.items() if text for part in (html.Dt(label), html.Dd(text))]
    content = [
        html.H4(remark.title),
        html.P(remark.text) if remark.text else None,
        html.Dl(details) if details else None,
    ]
    return html.Section(content, className="erratum")
