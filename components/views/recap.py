"""The end of a lesson: what the student predicted and found, and the sheet to print or hand in."""

from typing import Annotated

from dash import MATCH, ClientsideFunction, Input, State, callback, clientside_callback, ctx, dcc, html, set_props
from pydantic import Field

from lazaretto.backends.plotly import Json
from lazaretto.errors import Record, validated
from lazaretto.words import lessons as words
from lazaretto.workspace.lessons import title_of
from lazaretto.workspace.recap import steps_taken
from lazaretto.workspace.storage import page_address

from ..context import Context, Rendered
from ..downloads import send
from ..edits import workspace_of
from ..widgets import button, finding, note, text_field, toolbar


class Student(Record):
    name: Annotated[str, Field(max_length=100)]


def layout(context: Context) -> Rendered:
    steps = steps_taken(context.workspace)
    handing_in = toolbar(
        text_field("Your name", "", "student-name", reports="every key", edition="any", maxLength=100),
        button("Print my sheet", {"type": "sheet", "to": "printer"}, "primary"),
        button("Save it as a file", {"type": "sheet", "to": "file"}),
        kind="handing-in",
    )
    entries = [
        html.Li(
            [
                html.H3(it.step.title) if it.step.title else None,
                *(html.P([html.B(f"{label}: "), text]) for label, text in words.account(it)),
            ]
        )
        for it in steps
    ]
    parts = [
        finding("What you found"),
        html.P(words.tally(steps)),
        handing_in,
        note("The server keeps neither your name nor your answers."),
        html.Ol(entries),
        dcc.Store(id="printed-sheet"),
    ]
    return Rendered([html.Article(parts, id="recap")])


@callback(
    Input({"type": "sheet", "to": MATCH}, "n_clicks"),
    State("student-name", "value"),
    State("address", "data"),
    State("workspace", "data"),
    prevent_initial_call=True,
)
def hand_out_sheet(_clicks: int, typed: str | None, href: str, stored: Json) -> None:
    from lazaretto.export.sheet import sheet  # Matplotlib takes most of a second to load

    workspace = workspace_of(stored)
    name = validated(Student, {"name": typed or ""}).name
    page = sheet(workspace, page_address(href), name)
    if ctx.triggered_id["to"] == "file":
        send(workspace, f"{name} {title_of(workspace)}", "html", page)
    else:
        set_props("printed-sheet", {"data": page})


clientside_callback(
    ClientsideFunction("lazaretto", "printPage"), Input("printed-sheet", "data"), prevent_initial_call=True
)
