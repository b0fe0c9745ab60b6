"""Reading a data file: what was understood, each guess as a control, and the rows left out.

The file stays in the browser, and comes to the server afresh with each correction.
"""

from contextlib import suppress
from typing import Any

import numpy as np
from dash import MATCH, Input, State, callback, ctx, dcc, html, set_props

from lazaretto import limits
from lazaretto.backends.plotly import Json
from lazaretto.data.choices import Choices, Guess, Guesses, Question
from lazaretto.data.languages import language_name
from lazaretto.data.reader import Series, read_series
from lazaretto.errors import InputError, Record, at, validated
from lazaretto.fitting import matching
from lazaretto.scenario.groups import population_parameter
from lazaretto.scenario.observed import Counts, Observed
from lazaretto.scenario.scenario import Scenario, preset_of
from lazaretto.text import exact, listed, sentence
from lazaretto.words.basics import joined, named
from lazaretto.words.series import how_read
from lazaretto.workspace.fits import with_series_added
from lazaretto.workspace.names import free_name
from lazaretto.workspace.state import Changed, Workspace
from lazaretto.workspace.values import with_assumed

from ..address import UploadedFile
from ..context import Child
from ..edits import edit, workspace_of
from ..jobs.running import start_after_this_edit
from ..notices import as_sentence
from ..sidebar.fields import read_amount
from ..widgets import button, cautions, dropdown, note, number_field, scrolling, table, text_area, text_field, toolbar
from .frame import close_dialog, open_dialog

_LABELS = {
    "sheet": "Sheet",
    "count": "Each row is",
    "column": "Values",
    "date_column": "Dates in",
    "date_format": "Dates are",
    "language": "Language",
    "year": "First year",
    "decimal": "Decimal mark",
    "repeats": "Rows with one date",
    "header_row": "Heading row",
    "separator": "Separator",
    "encoding": "Encoding",
}
_OPTIONS = {
    "decimal": {".": "Point: 1,234.5", ",": "Comma: 1.234,5"},
    "repeats": {"first": "Keep the first", "last": "Keep the last", "sum": "Add them up"},
    "date_format": {"week": "week numbers", "month": "months", "serial": "Excel serials", "days": "day numbers"},
    "count": {"true": "One case", "false": "A count"},
}
_MOST_LEFT_OUT = 100
_PASTED = "pasted"


def stores() -> list[dcc.Store]:
    return [dcc.Store(id="data-file"), dcc.Store(id="data-choices")]


@callback(Input("paste-data", "n_clicks"), prevent_initial_call=True)
def ask_for_paste(_clicks: int) -> None:
    open_dialog("Paste data", "stack paste", *_paste_form(""))


def _paste_form(text: str) -> list[Child]:
    hint = "Cells from a spreadsheet, or columns of text"
    area = text_area("Pasted data", text, "pasted", unseen=True, reports="every key", rows=12, placeholder=hint)
    return [area, html.P(button("Read", "read-pasted", "primary"))]


@callback(Input("read-pasted", "n_clicks"), State("pasted", "value"), prevent_initial_call=True)
def read_pasted(_clicks: int, text: str) -> None:
    file = UploadedFile.model_construct(name=_PASTED, content=text.encode("utf-8", "replace"))
    set_props("data-file", {"data": file.model_dump(mode="json")})


@callback(Input("data-file", "data"), State("workspace", "data"), prevent_initial_call=True)
def preview_file(file: Json | None, workspace: Json) -> None:
    if file:
        _preview(workspace_of(workspace), file, Choices())


@callback(
    Input({"type": "file-guess", "key": MATCH}, "value"),
    State("data-file", "data"),
    State("data-choices", "data"),
    State("workspace", "data"),
    prevent_initial_call=True,
)
def correct_guess(value: str | None, file: Json, choices: Json, workspace: Json) -> None:
    if value is not None:
        corrected = validated(Choices, choices).corrected(ctx.triggered_id["key"], value)
        _preview(workspace_of(workspace), file, corrected)


def _read(content: bytes, choices: Choices, guesses: Guesses) -> Series:
    """Any sheet or column makes a fair first preview, and so does a line list by onset. Other questions wait."""
    try:
        return read_series(content, choices, guesses)
    except Question as question:
        if question.key in ("sheet", "column", "count") or (question.key == "date_column" and choices.count):
            return _read(content, validated(Choices, dict(choices) | {question.key: question.options[0]}), guesses)
        guesses[question.key] = Guess(None, question.options)
        raise


def _preview(workspace: Workspace, file: Json, choices: Choices) -> None:
    uploaded = validated(UploadedFile, file)
    content = uploaded.content
    guesses: Guesses = {}
    body: list[Child]
    try:
        series = _read(content, choices, guesses)
        body = [
            _summary(series),
            _adding(workspace, series, _preset_series(workspace.scenario, content, choices, guesses)),
        ]
    except InputError as error:
        cause = f"{error.cause}. Please say above." if isinstance(error, Question) else str(error)
        body = [*cautions([sentence(as_sentence(cause))])]
        if uploaded.name == _PASTED and not isinstance(error, Question):
            body.append(html.Div(_paste_form(content.decode("utf-8", "replace")), className="stack paste"))
    # A filter on a column comes after the choice of values.
    order = {key: float(place) for place, key in enumerate(_LABELS)}
    keys = sorted(guesses, key=lambda key: order.get(key, order["column"] + 0.5))
    controls = html.Div([_control(key, guesses[key]) for key in keys], className="guesses")
    if "count" in guesses:  # so that a correction does not raise that question again
        choices = choices.model_copy(update={"count": guesses["count"].value == "true"})
    set_props("data-choices", {"data": choices.model_dump()})
    title = "Is this how the file reads?" if guesses else "This file cannot be read"
    open_dialog(title, "upload", controls, *body)


def _control(key: str, guess: Guess) -> html.Div:
    label = _LABELS.get(key) or key.removeprefix("where:")
    id = {"type": "file-guess", "key": key}
    control: Child
    if guess.options:
        values = [*guess.options, *filter(None, [guess.value])]
        names = {value: language_name(value) for value in values} if key == "language" else _OPTIONS.get(key, {})
        options = {value: names.get(value, value or "(blank)") for value in values}
        control = dropdown(label, options, guess.value, id, placeholder="Choose…")
    else:
        control = text_field(label, guess.value or "", id, inputMode="numeric")
    return html.Div(control, className="asked" if guess.value is None else "")


def _summary(series: Series) -> html.Div:
    count = len(series.days)

    def rows(positions: range) -> list[list[str]]:
        return [[series.when(series.days[at]), exact(series.values[at])] for at in positions]

    shown = rows(range(count)) if count <= 7 else [*rows(range(3)), ["…", ""], *rows(range(count - 3, count))]
    top = int(series.values.argmax())
    words = f"{count:,} values, highest {exact(series.values[top])} at {series.when(series.days[top])}."
    if series.cumulative:
        words += " They look cumulative."
    if corrections := int((series.values < 0).sum()):
        words += f" {corrections} are negative, and are kept."
    beside = html.Div(
        [_sparkline(series), html.P(joined(words, how_read(series))), _left_out(series)], className="stack"
    )
    return html.Div(
        [table(["Date" if series.dated else "Day", series.name], shown, "figures"), beside], className="pair"
    )


def _left_out(series: Series) -> Child:
    if series.counted:
        return None
    if not series.left_out:
        return note("No row was left out.")
    reasons = html.Ul([html.Li(f"Row {row}: {why}") for row, why in series.left_out[:_MOST_LEFT_OUT]])
    heading = html.Summary(f"Rows left out: {len(series.left_out):,}")
    return html.Details([heading, scrolling("Rows left out", reasons)], className="more")


def _sparkline(series: Series) -> dcc.Graph:
    step = len(series.days) // 600 + 1
    points = {"x": np.array(series.days[::step]), "y": np.array(series.values[::step])}
    layout = {
        "xaxis": {"visible": False},
        "yaxis": {"visible": False},
        "margin": dict.fromkeys("lrtb", 2),
        "paper_bgcolor": "rgba(0,0,0,0)",
        "plot_bgcolor": "rgba(0,0,0,0)",
    }
    figure = {"data": [points | {"mode": "lines"}], "layout": layout}
    return dcc.Graph(figure=figure, config={"staticPlot": True}, responsive=True, style={"height": "7rem"})


def _preset_series(scenario: Scenario, content: bytes, choices: Choices, guesses: Guesses) -> list[Observed]:
    """The comparisons that the preset names, if the file has all their columns."""
    match = preset_of(scenario).match
    found = []
    if set(match) <= set(guesses.get("column", Guess(None)).options):
        with suppress(InputError):
            for column, target in match.items():
                series = read_series(content, choices.model_copy(update={"column": column}))
                item = matching.observed(scenario, series, target)
                found.append(item.model_copy(update={"fitted": not item.free_scale}))
    return found


class Offer(Record):
    """What the dialog's buttons would add."""

    item: Observed
    spacing: Counts
    cumulative: bool
    of_preset: list[Observed]


def _adding(workspace: Workspace, series: Series, of_preset: list[Observed]) -> html.Div:
    scenario = workspace.scenario
    model = scenario.model
    notes = []
    if len(series.days) > limits.OBSERVATIONS:
        series = matching.within(series, series.days[0], series.days[limits.OBSERVATIONS - 1])
        notes.append(f"Only the first {limits.OBSERVATIONS:,} values can be added.")
    usual = matching.usual_series(scenario, series)
    item = matching.observed(scenario, series, usual)
    fields: dict[str, Any] = {"item": item, "spacing": series.spacing, "cumulative": series.rises}
    offer = validated(Offer, fields | {"of_preset": of_preset})
    whole = f"Add the preset's comparisons: {listed([model.symbol(item.series) for item in of_preset])}"
    choices = {name: model.title(name) for name in model.series if name != "Rt"}
    choices["incidence"] = "New infections"
    size = population_parameter(scenario)
    population = number_field(
        "Population", scenario.parameters[size] if size else None, "data-population", reports="every key"
    )
    return toolbar(
        dropdown("Compare with", choices, usual, "data-target"),
        html.Div(population, hidden=not size or bool(of_preset), title="Of the place that the data are from"),
        *_buttons(item.name in (it.name for it in workspace.data), item.name, can_fit=not of_preset),
        button(whole, "add-preset-data", "primary") if of_preset else None,
        *cautions(notes),
        dcc.Store(id="data-offer", data=offer.model_dump(mode="json")),
    )


def _buttons(has_namesake: bool, name: str, can_fit: bool) -> list[Child]:
    def adding(label: str, fit: bool, replace: bool, kind: str = "") -> html.Button | None:
        return button(label, {"type": "add-data", "fit": fit, "replace": replace}, kind) if can_fit or not fit else None

    if not has_namesake:
        return [adding("Add and fit", True, False, "primary"), adding("Add", False, False)]
    question = html.P(
        f"You already have a series called {named(name)}. Should this one replace it?", className="caution"
    )
    answers = [adding("Replace it and fit", True, True, "primary"), adding("Replace it", False, True)]
    return [toolbar(question, *answers, adding("Keep both", False, False), kind="namesake")]


def _done() -> None:
    close_dialog()
    set_props("data-file", {"data": None})  # it may be a line list


def with_offer(workspace: Workspace, offer: Offer, series: str, fit: bool, replace: bool) -> Changed:
    """A series that is only added beside a fit is left out of it, so that the projection stays."""
    names = [item.name for item in workspace.data]
    is_replacing = replace and offer.item.name in names
    fields = {
        "name": offer.item.name if is_replacing else free_name(offer.item.name, names),
        "series": series,
        "counts": matching.counts_for(workspace.scenario, series, offer.spacing, offer.cumulative),
        "fitted": fit or is_replacing or not workspace.fit,
    }
    added = with_series_added(workspace, [offer.item.model_copy(update=fields)])
    return added.telling(f"Replaced {named(offer.item.name)}." if is_replacing else "")


@edit(
    Input({"type": "add-data", "fit": MATCH, "replace": MATCH}, "n_clicks"),
    State("data-offer", "data"),
    State("data-target", "value"),
    State("data-population", "value"),
)
def add_data(workspace: Workspace, offer: Offer, series: str, population: str, fit: bool, replace: bool) -> Changed:
    changed = Changed(workspace)
    if size := population_parameter(workspace.scenario):
        with at("the population"):
            changed = with_assumed(workspace, {size: read_amount(population)})
    changed = changed.then(with_offer(changed.workspace, offer, series, fit, replace))
    _done()
    if fit:
        start_after_this_edit("automatic fit")
    return changed


@edit(Input("add-preset-data", "n_clicks"), State("data-offer", "data"))
def add_preset_data(workspace: Workspace, offer: Offer) -> Changed:
    taken = {item.name for item in workspace.data}
    replaced = [named(item.name) for item in offer.of_preset if item.name in taken]
    changed = with_series_added(workspace, offer.of_preset)
    _done()
    return changed.telling(f"Replaced {listed(replaced)}." if replaced else "")
