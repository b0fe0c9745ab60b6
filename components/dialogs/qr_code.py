"""The link as a QR code."""

from urllib.parse import urlsplit

import segno
from dash import MATCH, Input, State, callback, html

from lazaretto.backends.plotly import Json
from lazaretto.workspace.storage import fragment_of, page_address

from ..edits import workspace_of
from ..widgets import cautions
from .frame import open_dialog

_TITLE = "Open this on your phone"
_TOO_LONG = "This link is too long for a QR code. Remove options or data, or add the model to the server."
_UNREACHABLE = (
    "Phones cannot reach this address. Start with “lazaretto serve --host 0.0.0.0”, "
    "and open the page by this computer's network address."
)


@callback(
    Input({"type": "show-qr", "where": MATCH}, "n_clicks"),
    State("address", "href"),
    State("workspace", "data"),
    prevent_initial_call=True,
)
def show_qr_code(_clicks: int, href: str, workspace: Json) -> None:
    address = page_address(href)
    try:
        code = segno.make_qr(address + fragment_of(workspace_of(workspace)), error="l", boost_error=False)
    except segno.DataOverflowError:
        open_dialog(_TITLE, "narrow", *cautions([_TOO_LONG]))
        return
    source = code.svg_data_uri(light="#fff", omitsize=True)
    image = html.Img(src=source, alt=f"QR code of the link to {address}", className="qr")
    is_local = urlsplit(address).hostname in ("127.0.0.1", "localhost", "::1")
    open_dialog(_TITLE, "narrow", image, *cautions([_UNREACHABLE] if is_local else []))
