"""The Data view: observed series against the model, and the fit."""

from typing import Any, Literal

import numpy as np
from dash import MATCH, Input, State, dcc, html

from lazaretto import limits
from lazaretto.analysis.choices import smooth_knobs
from lazaretto.charts import data as charts
from lazaretto.data.reader import spacing_of
from lazaretto.dates import typed_date
from lazaretto.errors import InputError, at
from lazaretto.fitting.fit import Fit
from lazaretto.fitting.problem import bounds_of
from lazaretto.fitting.targets import matches
from lazaretto.model.catalogue import model_texts
from lazaretto.model.model import read_model
from lazaretto.scenario.decisions import levers_moved
from lazaretto.scenario.knobs import title_of, turned
from lazaretto.scenario.observed import Observed
from lazaretto.scenario.scenario import calendar_of, preset_of, preset_scenario
from lazaretto.text import exact, number, typed_number
from lazaretto.words.basics import joined, named
from lazaretto.words.fit import cautions_of, doubts, interval, misfit
from lazaretto.workspace.policies import no_action, with_baseline
from lazaretto.workspace.results import data_of, targets_of
from lazaretto.workspace.state import Workspace

from ..context import Child, Context, Rendered
from ..drawings import plot
from ..edits import edit, item_at, spliced
from ..header import with_model
from ..jobs.running import result_of, start_button
from ..options import option_dropdown, option_number
from ..spans import range_list
from ..widgets import (
    button,
    cautions,
    checkbox,
    dropdown,
    finding,
    note,
    number_field,
    scrolling,
    table,
    text_field,
    toolbar,
    upload,
)

_COUNTS = {
    "level": "Current or cumulative",
    "daily": "New that day",
    "weekly": "New in the week from",
    "week-ending": "New in the week up to",
    "monthly": "New that month",
    "since-last": "New since the last row",
}
_LOSSES = {"squares": "Least squares", "poisson": "Poisson", "negbin": "Negative binomial"}
_SCALE_HINT = 'The data are this many times the model. Type "auto" for the best match.'


def layout(context: Context) -> Rendered:
    scenario = context.scenario
    targets = targets_of(context.workspace)
    if not targets:
        return Rendered([_invitation(context)])
    fit = result_of(context, "fit", Fit)
    used = matches(targets, context.results.run)
    chart = charts.comparison(context.results, used, fit) if used else None
    residuals = charts.residuals(scenario, fit) if fit and fit.curves else None
    headings = ["Column", "Compared with", "Each value is", "Scale", "In the fit", ""]
    rows = [_row(context, index, target.observed) for index, target in enumerate(targets)]
    problems = dict.fromkeys(text for target in targets for text in cautions_of(scenario, target))
    children = [
        toolbar(
            html.H2(misfit(used), id="misfit", className="finding grow"),
            None if fit else start_button(context, "fit", "Fit"),
            *_loading(""),
        ),
        *cautions([_under_an_option(context)]),
        _estimates(context, fit) if fit else None,
        plot(context, chart, "tall") if chart else None,
        html.H3("Series"),
        scrolling("Series", table(headings, rows)),
        toolbar(_window(context, "From", "data_from"), _window(context, "to", "data_to")),
        html.Div(cautions(problems), className="stack"),
        *_settings(context),
        html.H3("Residuals") if residuals else None,
        plot(context, residuals, "small") if residuals else None,
        note(_credit(context)),
    ]
    return Rendered(children, tuple(filter(None, [chart, residuals])))


def _under_an_option(context: Context) -> str:
    workspace = context.workspace
    if not workspace.chosen or workspace.scenario == no_action(workspace):
        return ""
    first = named(workspace.policies[0].name)
    return f"A fit takes this option's levers and measures for what happened. If they are only a plan, open {first}."


def _credit(context: Context) -> str:
    preset = preset_of(context.scenario)
    if preset.example and not context.workspace.data:
        return joined(preset.example.credit, preset.help)
    return joined(preset.help if preset.match else "", "Links and scenario files hold these series.")


def _loading(kind: str) -> list[Child]:
    accepted = ".csv,.tsv,.txt,.dat,.prn,.xlsx,.xls"
    return [
        upload("Open a data file…", "data-file", "", accepted, limits.DATA_BYTES, kind),
        button("Paste", "paste-data"),
    ]


def _invitation(context: Context) -> html.Article:
    examples = [
        button([html.Small("Example"), preset.title], {"type": "example", "name": name, "preset": key}, "tile")
        for name, text in model_texts().items()
        for key, preset in read_model(text).file.presets.items()
        if preset.example
    ]
    preset = preset_of(context.scenario)
    return html.Article(
        [
            finding("Set the model against real counts, and fit it to them."),
            html.P("CSV, TSV, plain columns or Excel, as published. You see how the file was read before it is used."),
            toolbar(*_loading("primary")),
            note(joined("Up to 50 MB. The server keeps nothing.", preset.help if preset.match else "")),
            html.Div(examples, className="tiles"),
        ]
    )


def _row(context: Context, index: int, item: Observed) -> list[Child]:
    model = context.model
    name = item.name

    def field(key: str) -> dict[str, Any]:
        return {"type": "data-field", "index": index, "field": key}

    series = {key: model.title(key) for key in (*model.series, item.series)}
    scale = "auto" if item.free_scale else exact(item.scale)
    fitted = html.Span(f"Fit {name}", className="unseen")
    remove = button("Remove", {"type": "data-remove", "index": index}, "link", f"Remove {name}")
    return [
        name,
        dropdown(f"Compare {name} with", series, item.series, field("series"), unseen=True),
        dropdown(f"Each value of {name} is", _COUNTS, item.counts, field("counts"), unseen=True),
        html.Div(text_field(f"Scale of {name}", scale, field("scale"), True, className="number"), title=_SCALE_HINT),
        checkbox(fitted, item.fitted, {"type": "data-fitted", "index": index, "field": "fitted"}),
        remove if context.workspace.data else None,
    ]


def _window(context: Context, label: str, key: str) -> html.Label:
    day = getattr(context.options, key)
    id = {"type": "data-window", "key": key}
    if not context.scenario.start_date:
        return number_field(f"{label} {context.model.time_unit.name}", day, id)
    date = "" if day is None else str(context.scenario.date_of(day))
    return text_field(label, date, id, className="date", placeholder="the start" if key == "data_from" else "the end")


def _settings(context: Context) -> list[Child]:
    scenario = context.scenario
    options = context.options
    free = bounds_of(scenario, options.fit_free)
    return [
        html.H3("What to fit, and within which bounds"),
        range_list(scenario, "fit_free", free, smooth_knobs(scenario), "Fit another value"),
        toolbar(
            option_dropdown("By", "fit_loss", _LOSSES, options.fit_loss), option_number("Seed", "seed", options.seed)
        ),
    ]


def _estimates(context: Context, fit: Fit) -> html.Div:
    named = [(title_of(context.scenario, knob), estimate) for knob, estimate in fit.estimates.items()]
    named += [(f"Scale of {curve.name}", curve.scale) for curve in fit.curves if curve.scale.low != curve.scale.value]
    if fit.R0:
        named.append(("R₀", fit.R0))
    rows = [[name, number(estimate.value, 4), interval(estimate)] for name, estimate in named]
    values = dcc.Store(id="fitted-values", data={knob: estimate.value for knob, estimate in fit.estimates.items()})
    errors = ", ".join(number(curve.rmse, 4) for curve in fit.curves)
    beside = [
        html.P(button("Move the sliders to the fit", "apply-fit", "primary")),
        note(f"The best fit has a misfit (RMSE) of {errors}."),
        *cautions(doubts(fit)),
        values,
    ]
    estimates = scrolling("Estimates", table(["Best fit", "Estimate", "95% interval"], rows, "figures"))
    return html.Div([estimates, html.Div(beside, className="stack")], id="estimates", className="pair")


@edit(Input({"type": "data-field", "index": MATCH, "field": MATCH}, "value"))
@edit(Input({"type": "data-fitted", "index": MATCH, "field": MATCH, "value": MATCH}, "n_clicks"))
def edit_data(
    workspace: Workspace, value: str | bool, index: int, field: Literal["series", "counts", "scale", "fitted"]
) -> Workspace:
    data = data_of(workspace)
    old = item_at(data, index)
    new: dict[str, Any] = dict(old) | {field: value}
    if field == "scale":
        is_free = str(value).strip().lower() in ("", "auto", "free")
        new |= {"free_scale": is_free, "scale": 1.0 if is_free else typed_number(str(value))}
    elif field == "series" and workspace.scenario.model.check_series(str(value)) in workspace.scenario.start:
        new["counts"] = "level"
    elif value == "incidence" and new["counts"] == "level":
        new["counts"] = spacing_of(np.array(old.days), "date", "")
    return workspace.replace(data=spliced(data, index, new))


@edit(Input({"type": "data-remove", "index": MATCH}, "n_clicks"))
def remove_data(workspace: Workspace, index: int) -> Workspace:
    return workspace.replace(data=spliced(workspace.data, index))


@edit(Input({"type": "data-window", "key": MATCH}, "value"))
def set_window(workspace: Workspace, typed: str, key: Literal["data_from", "data_to"]) -> Workspace:
    calendar = calendar_of(workspace.scenario)
    if not typed.strip():
        return workspace.with_options(**{key: None})
    with at("The window"):
        day = calendar.time_of(typed_date(typed)) if calendar else typed_number(typed)
    return workspace.with_options(**{key: day})


@edit(Input({"type": "example", "name": MATCH, "preset": MATCH}, "n_clicks"))
def open_example(workspace: Workspace, name: str, preset: str) -> Workspace:
    scenario = preset_scenario(name, None, preset, None)
    if not preset_of(scenario).example:
        raise InputError("that preset has no example data")
    return with_model(workspace, scenario)


@edit(Input("apply-fit", "n_clicks"), State("fitted-values", "data"))
def apply_fit(workspace: Workspace, values: dict[str, float]) -> Workspace:
    rounded = {knob: float(f"{value:.6g}") for knob, value in values.items()}
    own = levers_moved(workspace.scenario, no_action(workspace)) if workspace.chosen else {}
    return with_baseline(workspace.replace(scenario=turned(workspace.scenario, rounded | own)), rounded)
