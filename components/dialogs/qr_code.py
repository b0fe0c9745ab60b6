"""The link as a QR code, and where it is too long for one, as a file."""

from urllib.parse import urlsplit

from dash import MATCH, ClientsideFunction, Input, State, callback, clientside_callback, ctx, dcc, html

from lazaretto.backends.plotly import Json
from lazaretto.export.qr import qr_picture
from lazaretto.workspace.authoring import steps_of
from lazaretto.workspace.lessons import for_students, length_of
from lazaretto.workspace.state import Workspace
from lazaretto.workspace.storage import fragment_of, page_address

from ..context import Child
from ..downloads import download_button
from ..edits import workspace_of
from ..widgets import button, cautions, data, note, row
from .frame import close_dialog, fill_dialog, following, open_dialog

_TITLE = "Open this on your phone"
_TOO_LONG = "This link is too long for a QR code. Send the link itself, or the file: Share → Open reads it."
_UNREACHABLE = (
    "Phones cannot reach this address. Start with “lazaretto serve --host 0.0.0.0”, "
    "and open the page by this computer's network address."
)


_STATES = State("address", "data"), State("workspace", "data")


@callback(Input({"type": "show-qr", "where": MATCH}, "n_clicks"), *_STATES, prevent_initial_call=True)
def show_qr_code(_clicks: int, href: str, workspace: Json) -> None:
    shared = workspace_of(workspace)
    is_lesson = bool(length_of(shared)) or ctx.triggered_id["where"] == "lesson"
    open_dialog("Share the lesson" if is_lesson else _TITLE, "narrow stack", *_content(href, shared, is_lesson))


@callback(Input("follow-qr", "data"), State("qr-of-lesson", "data"), *_STATES, prevent_initial_call=True)
def follow_workspace(_count: int, was_lesson: bool, href: str, workspace: Json) -> None:
    shared = workspace_of(workspace)
    is_lesson = bool(length_of(shared))
    if is_lesson == was_lesson or (was_lesson and steps_of(shared)):
        fill_dialog(*_content(href, shared, was_lesson))
    else:
        close_dialog()  # its title would be wrong


def _content(href: str, shared: Workspace, is_lesson: bool) -> list[Child]:
    address = page_address(href)
    students = for_students(shared) if is_lesson else shared
    link = address + fragment_of(students)
    source = qr_picture(link)
    image = html.Img(src=source, alt=f"QR code of the link to {address}", className="qr") if source else None
    is_local = urlsplit(address).hostname in ("127.0.0.1", "localhost", "::1")
    others = row(
        button("Copy link", "copy-shown-link", **data(link=link)),
        download_button("Save as a file", "lesson" if is_lesson else "scenario", "qr"),
        note(f"Students start at step {students.options.step}, without answers.") if is_lesson else None,
    )
    warnings = cautions(["" if source else _TOO_LONG, _UNREACHABLE if is_local else ""])
    return [image, *warnings, others, dcc.Store(id="qr-of-lesson", data=is_lesson), following("qr")]


clientside_callback(
    ClientsideFunction("lazaretto", "copyShownLink"),
    Input("copy-shown-link", "n_clicks"),
    State("copy-shown-link", "data-link"),
    prevent_initial_call=True,
)
