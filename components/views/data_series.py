"""The Data view's table of observed series, and the window of them that counts."""

from collections.abc import Sequence
from typing import Any, Literal

import numpy as np
from dash import MATCH, Input, html

from lazaretto.data.reader import spacing_of
from lazaretto.dates import typed_date
from lazaretto.errors import InputError
from lazaretto.fitting.targets import Target
from lazaretto.scenario.observed import Observed
from lazaretto.scenario.scenario import calendar_of
from lazaretto.text import exact, field_number
from lazaretto.words.basics import named
from lazaretto.words.fit import cautions_of
from lazaretto.workspace.fits import data_of, with_data, without_fit
from lazaretto.workspace.state import Changed, Workspace

from ..context import Child, Context
from ..edits import edit, spliced
from ..sidebar.fields import read_amount
from ..widgets import button, cautions, checkbox, dropdown, number_field, scrolling, table, text_field, toolbar

_COUNTS = {
    "level": "A current count or total",
    "cumulative": "A total, fitted by its increases",
    "daily": "New that day",
    "weekly": "New in the week from",
    "week-ending": "New in the week up to",
    "monthly": "New that month",
    "quarterly": "New that quarter",
    "yearly": "New that year",
    "since-last": "New since the last row",
}
_SCALE_HINT = (
    'The data are this many times the model: 0.3 if 30% of cases are reported. Type "auto" for the best match.'
)


def layout(context: Context, targets: list[Target]) -> list[Child]:
    headings = ["Column", "Compared with", "Each value is", "Scale", "In the fit", ""]
    rows = [_row(context, item) for item in data_of(context.workspace)]
    problems = dict.fromkeys(text for target in targets for text in cautions_of(context.scenario, target))
    return [
        html.H3("Series"),
        scrolling("Series", table(headings, rows)),
        toolbar(_window(context, "From", "data_from"), _window(context, "to", "data_to")),
        html.Div(cautions(problems), className="stack"),
    ]


def _row(context: Context, item: Observed) -> list[Child]:
    model = context.model
    name = item.name

    def field(key: str) -> dict[str, Any]:
        return {"type": "data-field", "name": name, "field": key}

    series = {key: model.title(key) for key in (*model.series, item.series)}
    fit = context.workspace.fit
    is_found = item.free_scale or (item.scale == 1 and item.fitted and fit and fit.automatic)
    scale = "auto" if is_found else exact(item.scale)
    fitted = html.Span(f"Fit {name}", className="unseen")
    remove = button("Remove", {"type": "data-remove", "name": name}, "link", f"Remove {name}")
    return [
        name,
        dropdown(f"Compare {name} with", series, item.series, field("series"), unseen=True),
        dropdown(f"Each value of {name} is", _COUNTS, item.counts, field("counts"), unseen=True),
        html.Div(text_field(f"Scale of {name}", scale, field("scale"), True, className="number"), title=_SCALE_HINT),
        checkbox(fitted, item.fitted, {"type": "data-fitted", "name": name, "field": "fitted"}),
        remove if context.workspace.data else None,
    ]


def _window(context: Context, label: str, key: str) -> html.Label:
    day = getattr(context.options, key)
    id = {"type": "data-window", "key": key}
    if not context.scenario.start_date:
        return number_field(f"{label} {context.model.time_unit.name}", day, id)
    date = "" if day is None else str(context.scenario.date_of(day))
    return text_field(label, date, id, className="date", placeholder="the start" if key == "data_from" else "the end")


def _place_of(data: Sequence[Observed], name: str) -> int:
    names = [item.name for item in data]
    if name not in names:
        raise InputError("that series is no longer there")
    return names.index(name)


@edit(Input({"type": "data-field", "name": MATCH, "field": MATCH}, "value"))
@edit(Input({"type": "data-fitted", "name": MATCH, "field": MATCH, "value": MATCH}, "n_clicks"))
def edit_data(
    workspace: Workspace, value: str | bool, name: str, field: Literal["series", "counts", "scale", "fitted"]
) -> Changed:
    data = data_of(workspace)
    index = _place_of(data, name)
    old = data[index]
    new: dict[str, Any] = dict(old) | {field: value}
    if field == "scale":
        is_free = str(value).strip().lower() in ("", "auto", "free")
        new |= {"free_scale": is_free, "scale": 1.0 if is_free else field_number(str(value))}
    elif field == "series" and workspace.scenario.model.check_series(str(value)) in workspace.scenario.start:
        new["counts"] = "level"
    elif value == "incidence" and new["counts"] in ("level", "cumulative"):
        new["counts"] = spacing_of(np.array(old.days), "date", "")
    return with_data(workspace, spliced(data, index, new))


@edit(Input({"type": "data-remove", "name": MATCH}, "n_clicks"))
def remove_data(workspace: Workspace, name: str) -> Changed:
    others = spliced(workspace.data, _place_of(workspace.data, name))
    return with_data(workspace, others).telling(f"Removed {named(name)}.")


@edit(Input({"type": "data-window", "key": MATCH}, "value"))
def set_window(workspace: Workspace, typed: str, key: Literal["data_from", "data_to"]) -> Changed:
    calendar = calendar_of(workspace.scenario)
    day = None
    if typed.strip():
        day = calendar.time_of(typed_date(typed)) if calendar else read_amount(typed)
    if day == getattr(workspace.options, key):
        return Changed(workspace)
    return without_fit(workspace.with_options(**{key: day}))
