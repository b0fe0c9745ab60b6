"""The Model view: diagram, equations, parameters, citation and notes, all from the model file."""

from functools import partial
from urllib.parse import quote

from markupsafe import Markup

from lazaretto.figures import mathml, sources
from lazaretto.figures.diagram import diagram
from lazaretto.figures.markup import h, join, table
from lazaretto.fitting.matching import preset_of
from lazaretto.model.schema import Note
from lazaretto.scenario.knobs import value_of
from lazaretto.text import number

from ..context import Context, Rendered
from ..widgets import command, menu, scrolling, segmented, symbol
from . import editor
from .parts import under_switch

_PARTS = {"overview": "Overview", "tables": "Edit in tables", "text": "Edit as text"}


def render(context: Context) -> Rendered:
    part = context.options.model_part
    files = menu(
        "Files",
        command("Open a model or SBML file…", "open-file"),
        command("Download the model file", "download", data_what="model"),
        command("Download as SBML", "download", data_what="sbml"),
        kind="right",
    )
    body = {"overview": _overview, "tables": editor.as_tables, "text": editor.as_text}[part]
    return under_switch(
        join(segmented("Mode", "model_part", _PARTS, part), h("span.grow"), files), partial(body, context)
    )


def _overview(context: Context) -> Rendered:
    model, file = context.model, context.model.file
    doi = file.citation and file.citation.doi
    link = doi and h("a", "Read the paper", href=f"https://doi.org/{quote(doi)}", target="_blank", rel="noopener")
    html = h(
        "article",
        h("h2", file.name),
        h("p", file.summary),
        h("p.note", preset_of(context.scenario).help),
        file.citation and h("p.note", sources.citation(model), ". ", link),
        scrolling("Flow diagram", diagram(model, context.screen.theme)),
        h(
            "p.note",
            "An arrow out of a box shows its rate per person in that box, where the flow has one. "
            "Orange arrows are new infections; shaded boxes are infected.",
        ),
        h("h3", "Equations"),
        scrolling("Equations", mathml.equations(model)),
        h("h3", "Values"),
        scrolling("Values", _values(context)),
        file.notes and [h("h3", "Notes on the paper" if file.citation else "Notes"), map(_note, file.notes)],
    )
    return Rendered(html)


def _values(context: Context) -> Markup:
    model, rows = context.model, []
    for name, source in sources.value_sources(context.scenario).items():
        item = model.quantity(name)
        meaning = (item.label or name) + " at the start" * (name in model.compartments)
        value = number(value_of(context.scenario, name), 6)
        rows.append([symbol(model, name), join(meaning, h("small", item.help)), value, item.unit, source])
    return table(["Symbol", "Meaning", "Value", "Unit", "Source"], rows, "prose")


def _note(note: Note) -> Markup:
    parts = [("Printed", note.printed), ("Used here", note.used), ("Why", note.why)]
    details = [(h("dt", label), h("dd", text)) for label, text in parts if text]
    return h("section.erratum", h("h4", note.title), note.text and h("p", note.text), details and h("dl", details))
