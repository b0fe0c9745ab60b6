"""Files that the page hands out."""

import re
import unicodedata
from typing import Literal

import flask
from pydantic import Field

from lazaretto.analysis.comparison import compare
from lazaretto.errors import Record
from lazaretto.figures.chart import Chart
from lazaretto.scenario.storage import LOCAL_ADDRESS, file_text

from .context import Address, Context
from .views import VIEWS


class Wish(Record):
    what: Literal["scenario", "model", "sbml", "briefing", "png", "svg", "csv"]
    chart: str = ""
    title: str = Field("", max_length=300)
    size: Literal["slide", "document", "square"] = "slide"
    address: Address = LOCAL_ADDRESS


def _attachment(stem: str, extension: str, content: str | bytes, mimetype: str) -> flask.Response:
    """The file name keeps only ASCII letters and digits of a user's text."""
    plain = unicodedata.normalize("NFKD", stem).encode("ascii", "ignore").decode().lower()
    name = "-".join(re.findall(r"[a-z0-9]+", plain))[:60].strip("-") or "lazaretto"
    return flask.Response(
        content, mimetype=mimetype, headers={"Content-Disposition": f'attachment; filename="{name}.{extension}"'}
    )


def charts_of(context: Context) -> list[Chart]:
    """Those of the open view, or if it has none, the curves."""
    return VIEWS[context.workspace.view].render(context).charts or VIEWS["curves"].render(context).charts


def respond(context: Context, wish: Wish) -> flask.Response:
    stem = context.scenario.model_name or context.model.file.name
    if wish.what == "scenario":
        return _attachment(f"{stem} scenario", "toml", file_text(context.workspace), "application/toml")
    if wish.what == "model":
        return _attachment(stem, "toml", context.workspace.draft or context.model.text, "application/toml")
    if wish.what == "sbml":
        from lazaretto.sbml.writer import sbml_text  # an extra, which may be absent

        return _attachment(stem, "xml", sbml_text(context.scenario), "application/sbml+xml")
    # Imported here because Matplotlib takes most of a second to load.
    from lazaretto.export import briefing, captions, numbers, picture

    if wish.what == "briefing":
        return _attachment(
            f"{stem} briefing", "html", briefing.briefing(context.workspace, wish.address, wish.title), "text/html"
        )
    charts = charts_of(context)
    chart = next((it for it in charts if it.name == wish.chart), charts[0])
    if wish.what == "csv":  # the byte-order mark tells Excel that it is UTF-8
        return _attachment(f"{stem} {chart.name}", "csv", "\ufeff" + numbers.chart_csv(chart), "text/csv")
    compared = chart.name == "comparison"
    footer = captions.comparison_footer(compare(context.workspace)) if compared else captions.footer(context.analysis)
    footer[-1] = f"{chart.caution} {chart.remark} {chart.key} {footer[-1]}"
    content = picture.picture(chart, wish.title.strip() or chart.title, footer, wish.size, wish.what)
    return _attachment(
        f"{stem} {chart.name}", wish.what, content, "image/png" if wish.what == "png" else "image/svg+xml"
    )
