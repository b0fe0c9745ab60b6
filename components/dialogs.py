"""The dialogs: exporting a chart, and the link as a QR code."""

from urllib.parse import urlsplit

import segno
from markupsafe import Markup

from lazaretto.figures.markup import h
from lazaretto.scenario.storage import fragment_of

from .context import Context
from .downloads import charts_of
from .widgets import cautions, choices_of, command, dialog, labelled

_SIZES = {"slide": "Slide, 16:9", "document": "Document", "square": "Square"}


def export(context: Context) -> Markup:
    """assets/export.js keeps the preview up to date."""
    charts = charts_of(context)
    titles = (h("option", chart.title, value=chart.name) for chart in charts)
    form = h(
        "form.export",
        h(
            "div.toolbar",
            labelled("Title", h("input", type="text", name="title", value=charts[0].title, maxlength=300)),
            labelled("Size", h("select", choices_of(_SIZES, "slide"), name="size")),
            h("span", labelled("Chart", h("select", titles, name="chart")), hidden=len(charts) == 1),
        ),
        h("img.preview", alt=f"Preview. {charts[0].summary}"),
        h(
            "div.toolbar",
            command("Copy picture", "copy-picture", "primary"),
            (command(what.upper(), "download", data_what=what) for what in ("png", "svg", "csv")),
            h("span.grow"),
            command("One-page briefing", "download", data_what="briefing"),
        ),
    )
    return dialog("Export", form)


def qr_code(context: Context, address: str) -> Markup:
    link = address + fragment_of(context.workspace)
    try:
        code = segno.make_qr(link, error="l", boost_error=False)
    except segno.DataOverflowError:
        problem = (
            "This link is too long for a QR code. Remove pinned scenarios or data, or add the model to the server."
        )
        return dialog("Open this on your phone", cautions([problem]))
    local = urlsplit(address).hostname in ("127.0.0.1", "localhost", "::1")
    advice = (
        "Phones cannot reach this address. Start with “lazaretto serve --host 0.0.0.0”, "
        "and open the page by this computer's network address."
    )
    image = h("img.qr", src=code.svg_data_uri(light="#fff", omitsize=True), alt=f"QR code of the link to {address}")
    return dialog("Open this on your phone", image, cautions([advice] * local))
