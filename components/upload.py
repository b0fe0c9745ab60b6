"""The preview of a data file: what was understood, each guess as a control, and the rows left out."""

from contextlib import suppress
from typing import Any

import numpy as np
from markupsafe import Markup

from lazaretto import limits
from lazaretto.data.choices import Choices, Guess, Guesses, Question
from lazaretto.data.reader import Series, read_series
from lazaretto.errors import InputError
from lazaretto.figures.markup import h, join, table
from lazaretto.fitting import matching
from lazaretto.scenario.observed import Observed
from lazaretto.text import exact, listed, sentence

from .context import Context
from .widgets import act, button, cautions, choices_of, dialog, labelled, scrolling

_LABELS = {
    "sheet": "Sheet", "column": "Values", "date_column": "Dates in", "date_format": "Dates are", "year": "First year",
    "decimal": "Decimal mark", "repeats": "Rows with one date", "header_row": "Heading row", "separator": "Separator",
    "encoding": "Encoding",
}  # fmt: skip
_OPTIONS = {
    "decimal": {".": "Point: 1,234.5", ",": "Comma: 1.234,5"},
    "repeats": {"first": "Keep the first", "last": "Keep the last", "sum": "Add them up"},
    "date_format": {"week": "week numbers", "month": "months", "serial": "Excel serials", "days": "day numbers"},
}


def _read(content: bytes, choices: Choices, guesses: Guesses) -> Series:
    """Any sheet or column makes a fair first preview; every other question waits for the user."""
    try:
        return read_series(content, choices, guesses)
    except Question as question:
        if question.key in ("sheet", "column"):
            return _read(content, choices.model_copy(update={question.key: question.options[0]}), guesses)
        guesses[question.key] = Guess(None, question.options)
        raise


def preview(context: Context, content: bytes, choices: Choices) -> Markup:
    guesses: Guesses = {}
    try:
        series = _read(content, choices, guesses)
        body = join(_table(series), _adding(context, series, _preset_series(context, content, choices, guesses)))
    except InputError as error:
        cause = f"{error.cause}. Please say above." if isinstance(error, Question) else str(error)
        body = cautions([sentence(cause.split("; name one with")[0])])
    order = {key: place for place, key in enumerate(_LABELS)}
    controls = [_control(key, guesses[key]) for key in sorted(guesses, key=lambda key: order.get(key, 1.5))]
    return dialog("Is this how the file reads?", h("div.upload", h("form.guesses", controls), body))


def _control(key: str, guess: Guess) -> Markup:
    label = _LABELS.get(key) or key.removeprefix("where:")
    asked = {"aria_invalid": "true"} if not guess.value else {}
    if not guess.options:
        return labelled(
            label,
            h(
                "input.number",
                type="text",
                inputmode="numeric",
                name=key,
                id=f"guess-{key}",
                value=guess.value or "",
                **asked,
            ),
        )
    options = {
        it: _OPTIONS.get(key, {}).get(it, it or "(blank)") for it in [*guess.options, *filter(None, [guess.value])]
    }
    prompt = guess.value is None and h("option", "Choose…", selected=True, disabled=True)
    return labelled(
        label,
        h("select", prompt, choices_of(options, guess.value), name=key, id=f"guess-{key}", **(asked if prompt else {})),
    )


def _table(series: Series) -> Markup:
    count, top = len(series.days), int(series.values.argmax())
    shown = list(range(count)) if count <= 7 else [0, 1, 2, -1, count - 3, count - 2, count - 1]
    rows = [["…", ""] if at < 0 else [series.when(series.days[at]), exact(series.values[at])] for at in shown]
    corrections = int((series.values < 0).sum())
    words = f"{count:,} values, highest {exact(series.values[top])} at {series.when(series.days[top])}."
    words += " They look cumulative." * series.cumulative + f" {corrections} are negative, and are kept." * bool(
        corrections
    )
    left = [h("li", f"Row {row}: {why}") for row, why in series.left_out[:500]]
    left_out = h(
        "details.more",
        h("summary", f"Rows left out: {len(series.left_out):,}"),
        scrolling("Rows left out", h("ul", left)),
    )
    return h(
        "div.pair",
        table(["Date" if series.dated else "Day", series.name], rows, "figures"),
        h("div.stack", _sparkline(series), h("p", words), left_out if left else h("p.note", "No row was left out.")),
    )


def _sparkline(series: Series) -> Markup:
    step = len(series.days) // 600 + 1
    x, y = ((it[::step] - it.min()) / (np.ptp(it) or 1) for it in (series.days, series.values))
    line = h("polyline", points=" ".join(f"{400 * a:.1f},{100 - 100 * b:.1f}" for a, b in zip(x, y, strict=True)))
    return h("svg.sparkline", line, viewBox="-2 -2 404 104", preserveAspectRatio="none", aria_hidden="true")


def _preset_series(context: Context, content: bytes, choices: Choices, guesses: Guesses) -> list[Observed]:
    """The comparisons that the preset names, if the file has all their columns."""
    match, found = matching.preset_of(context.scenario).match, []
    if set(match) <= set(guesses.get("column", Guess(None)).options):
        with suppress(InputError):
            for column, target in match.items():
                item = matching.observed(
                    context.scenario, read_series(content, choices.model_copy(update={"column": column})), target
                )
                found.append(item.model_copy(update={"fitted": not item.free_scale}))
    return found


def _adding(context: Context, series: Series, of_preset: list[Observed]) -> Markup:
    scenario, model, notes = context.scenario, context.model, []
    if len(series.days) > limits.OBSERVATIONS:
        series = matching.within(series, series.days[0], series.days[limits.OBSERVATIONS - 1])
        notes.append(f"Only the first {limits.OBSERVATIONS:,} values can be added.")
    usual = matching.usual_series(scenario, series)
    names = {name: model.title(name) for name in model.series if name != "Rt"}

    def adding(items: list[Observed], **more: Any) -> str:
        return act("add_data", items=[item.model_dump(mode="json") for item in items], **more)

    shape = {"spacing": series.spacing, "cumulative": series.cumulative}
    whole = f"Add the preset's comparisons: {listed([model.symbol(item.series) for item in of_preset])}"
    return h(
        "form.toolbar",
        cautions(notes),
        labelled("Compare with", h("select", choices_of(names, usual), name="series")),
        h("button" if of_preset else "button.primary", "Add", type="submit"),
        of_preset and button(whole, adding(of_preset), "primary", data_closes=True),
        data_action=adding([matching.observed(scenario, series, usual)], **shape),
        data_closes=True,
    )
