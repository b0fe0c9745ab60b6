"""Exporting the open view's chart, or the briefing."""

import base64
from typing import Any, Literal

from dash import (
    MATCH,
    ClientsideFunction,
    Input,
    Output,
    State,
    callback,
    clientside_callback,
    ctx,
    dcc,
    html,
)
from pydantic import Field

from lazaretto.analysis.decisions.robustness import robustness_of
from lazaretto.backends.plotly import Json
from lazaretto.charts.chart import Chart
from lazaretto.charts.plain import in_plain_words
from lazaretto.errors import InputError, Record, validated
from lazaretto.words import estimates
from lazaretto.words.basics import joined
from lazaretto.words.projection import TRUST
from lazaretto.workspace.lessons import hides_results
from lazaretto.workspace.results import compare
from lazaretto.workspace.storage import page_address

from .. import views
from ..context import Child, Context
from ..downloads import MEDIA_TYPES, MODEL_FORMATS, download_button, send
from ..widgets import button, dropdown, text_field, toolbar
from .frame import close_dialog, fill_dialog, following, open_dialog

_SIZES = {"slide": "Slide, 16:9", "document": "Document", "square": "Square"}


class Settings(Record):
    chart: str = ""
    title: str = Field("", max_length=300)
    """Empty for the chart's own finding."""
    size: Literal["slide", "document", "square"] = "slide"


def _charts(context: Context) -> tuple[Chart, ...]:
    """Those of the open view, or if it has none, the curves."""
    return views.render(context).charts or views.VIEWS["curves"].layout(context).charts


def _plain(context: Context, chart: Chart) -> Chart:
    return in_plain_words(chart, context.model)


def _chosen(context: Context, settings: Settings) -> Chart:
    charts = _charts(context)
    return next((chart for chart in charts if chart.name == settings.chart), charts[0])


def picture(context: Context, settings: Settings, kind: Literal["png", "svg"]) -> bytes:
    # Imported here because Matplotlib takes most of a second to load.
    from lazaretto.backends.picture import picture as drawn
    from lazaretto.export import captions

    chart = _plain(context, _chosen(context, settings))
    if context.workspace.view == "compare" and chart.name != "curves":
        comparison = compare(context.workspace)
        footer = captions.comparison_footer(comparison, robustness_of(comparison))
        table = captions.comparison_table(comparison)
    else:
        table = None
        footer = captions.footer(context.results)
    if fit := context.workspace.current_fit:
        footer.insert(-1, joined(estimates.fitted_to(fit), estimates.account(fit), *estimates.too_many(fit), TRUST))
    if chart.subtitle:
        footer.insert(0, chart.subtitle)
    footer[-1] = f"{chart.caution} {chart.remark} {chart.key} {footer[-1]}"
    return drawn(chart, settings.title.strip() or chart.title, footer, settings.size, kind, table)


def numbers(context: Context, settings: Settings) -> str:
    from lazaretto.backends.chart_csv import chart_csv

    return "\ufeff" + chart_csv(_chosen(context, settings))  # the byte-order mark tells Excel that it is UTF-8


def _data_address(content: bytes, kind: str) -> str:
    return f"data:{MEDIA_TYPES[kind]};base64,{base64.b64encode(content).decode()}"


_CONTEXT = [State("workspace", "data"), State("screen", "data"), State("job-results", "data")]
_SETTINGS = [State(f"export-{name}", "value") for name in ("chart", "title", "size")]


def _check_nothing_hidden(context: Context) -> None:
    if hides_results(context.workspace):
        raise InputError("there is nothing to export until the lesson shows its results")


def _unpacked(values: tuple[Any, ...]) -> tuple[Context, Settings]:
    """The values of `_SETTINGS` and `_CONTEXT`."""
    chart, title, size, *stores = values
    context = Context.of(*stores)
    _check_nothing_hidden(context)
    settings = validated(Settings, {"chart": chart, "title": title or "", "size": size})
    return context, settings


def _title_field(chart: Chart) -> html.Label:
    """A title that the user types stays for as long as the chart's own finding does."""
    title = chart.title[:300]
    return text_field("Title", title, "export-title", reports="at a pause", edition=title, maxLength=300)


def _content(context: Context, settings: Settings) -> list[Child]:
    charts = [_plain(context, chart) for chart in _charts(context)]
    first = _plain(context, _chosen(context, settings))
    picker = dropdown("Chart", {chart.name: chart.title for chart in charts}, first.name, "export-chart")
    fields = toolbar(
        html.Div(_title_field(first), id="export-titled"),
        dropdown("Size", _SIZES, settings.size, "export-size"),
        html.Div(picker, hidden=len(charts) == 1),
    )
    source = _data_address(picture(context, settings, "svg"), "svg")
    buttons = toolbar(
        button("Copy picture", "copy-picture", "primary"),
        *(button(what.upper(), {"type": "export", "what": what}) for what in ("png", "svg", "csv")),
        html.Span(className="grow"),
        button("One-page briefing", {"type": "export", "what": "briefing"}),
    )
    formats = (download_button(label, what, "export") for what, label in MODEL_FORMATS.items())
    model = toolbar(html.Span("The model itself, as", className="caption"), *formats)
    preview = html.Img(id="export-preview", src=source, alt=f"Preview. {first.summary}")
    return [fields, preview, buttons, model, dcc.Store(id="copied-picture"), following("export")]


@callback(Input("export", "n_clicks"), *_CONTEXT, prevent_initial_call=True)
def open_export(_clicks: int, *stores: Json) -> None:
    context = Context.of(*stores)
    _check_nothing_hidden(context)
    open_dialog("Export", "export", *_content(context, Settings()))


@callback(Input("follow-export", "data"), *_SETTINGS, *_CONTEXT, prevent_initial_call=True)
def follow_workspace(_count: int, chart: str, _title: str, size: str, *stores: Json) -> None:
    context = Context.of(*stores)
    if hides_results(context.workspace):
        close_dialog()
    else:
        fill_dialog(*_content(context, validated(Settings, {"chart": chart, "size": size})))


@callback(Output("export-titled", "children"), Input("export-chart", "value"), *_CONTEXT, prevent_initial_call=True)
def follow_chart(name: str, *stores: Json) -> html.Label:
    context = Context.of(*stores)
    return _title_field(_plain(context, _chosen(context, Settings(chart=name))))


@callback(
    Output("export-preview", "src"),
    *(Input(f"export-{name}", "value") for name in ("chart", "title", "size")),
    *_CONTEXT,
    prevent_initial_call=True,
)
def show_preview(*values: Any) -> str:
    return _data_address(picture(*_unpacked(values), "svg"), "svg")


@callback(
    Input({"type": "export", "what": MATCH}, "n_clicks"),
    State("address", "data"),
    *_SETTINGS,
    *_CONTEXT,
    prevent_initial_call=True,
)
def export(_clicks: int, href: str, *values: Any) -> None:
    context, settings = _unpacked(values)
    workspace = context.workspace
    what = ctx.triggered_id["what"]
    if what == "briefing":
        from lazaretto.export.briefing import briefing

        # A briefing has a finding of its own, which only a title that the user wrote replaces.
        is_own = settings.title != _plain(context, _chosen(context, settings)).title
        send(workspace, "briefing", "html", briefing(workspace, page_address(href), settings.title if is_own else ""))
    elif what == "csv":
        send(workspace, settings.chart, "csv", numbers(context, settings))
    else:
        kind: Literal["png", "svg"] = "png" if what == "png" else "svg"
        send(workspace, settings.chart, kind, picture(context, settings, kind))


@callback(
    Output("copied-picture", "data"),
    Input("copy-picture", "n_clicks"),
    *_SETTINGS,
    *_CONTEXT,
    prevent_initial_call=True,
)
def draw_for_clipboard(_clicks: int, *values: Any) -> str:
    return base64.b64encode(picture(*_unpacked(values), "png")).decode()


# The clipboard must be asked during the click, before the picture exists.
clientside_callback(
    ClientsideFunction("lazaretto", "promisePicture"), Input("copy-picture", "n_clicks"), prevent_initial_call=True
)
clientside_callback(
    ClientsideFunction("lazaretto", "deliverPicture"), Input("copied-picture", "data"), prevent_initial_call=True
)
