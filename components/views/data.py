"""The Data view: observed series against the model, and after a fit, what comes next."""

from dash import MATCH, Input, html

from lazaretto import limits
from lazaretto.charts import data as charts
from lazaretto.errors import InputError
from lazaretto.fitting.projection import Trial
from lazaretto.fitting.result import Fit
from lazaretto.model.catalogue import model_texts
from lazaretto.model.model import read_model
from lazaretto.scenario.decisions import has_same_model
from lazaretto.scenario.scenario import measures_of, preset_of, preset_scenario
from lazaretto.text import sentence
from lazaretto.words import projection
from lazaretto.words.basics import joined, lasting, named
from lazaretto.words.estimates import no_delay, too_many
from lazaretto.words.fit import misfit, mismatch
from lazaretto.workspace.figures import with_example
from lazaretto.workspace.fits import days_ahead
from lazaretto.workspace.lineup import listing_of
from lazaretto.workspace.outlook import Outlook, outlook_of, outlook_of_trial
from lazaretto.workspace.state import Changed, Workspace

from ..context import Child, Context, Rendered
from ..drawings import plot
from ..edits import edit
from ..jobs.running import edit_button, result_of, start_button
from ..options import option_number, scale_switch, segmented
from ..widgets import button, cautions, finding, note, toolbar, upload
from . import data_fit, data_series


def layout(context: Context) -> Rendered:
    outlook = outlook_of(context.workspace)
    if not outlook.targets:
        return Rendered([_invitation(context)])
    fit = outlook.fit
    part = context.options.data_part
    top = _trial(context) if fit and part == "test" else _chart(context, outlook)
    residuals = charts.residuals(outlook) if fit and outlook.matches and part == "manual" else None
    children = [
        *top.children,
        *(data_fit.own_choices(context) if part == "manual" else ()),
        data_fit.findings(context, fit) if fit else None,
        data_fit.assumption_fields(context) if fit and part != "manual" else None,
        html.P(misfit(outlook.matches), id="misfit", className="note"),
        plot(context, residuals, "small") if residuals else None,
        *data_series.layout(context, outlook.targets),
        toolbar(*_loading(""), note(_credit(context))),
    ]
    return Rendered(children, (*top.charts, *filter(None, [residuals])))


def _switches(context: Context, fit: Fit | None, *more: Child) -> html.Div:
    parts = {"fit": "Projection", "test": "Test on the last weeks", "manual": "Own fit"}
    if not fit:
        parts = {"fit": "Automatic fit", "manual": "Own fit"}
    chosen = context.options.data_part if context.options.data_part in parts else "fit"
    label = f"{context.model.time_unit.name.capitalize()}s" + " ahead" * (chosen != "test")
    ahead = option_number(label, "ahead", days_ahead(context.workspace)) if fit else None
    return toolbar(segmented("Show", "data_part", parts, chosen), ahead, scale_switch(context.options), *more)


def _option_name(workspace: Workspace) -> str:
    """Empty for the baseline itself."""
    opened = listing_of(workspace).opened
    return "" if opened.id is None else opened.name


def _chart(context: Context, outlook: Outlook) -> Rendered:
    scenario = outlook.run.scenario
    fit = outlook.fit
    title = ""
    if outlook.fans:
        title = projection.expectation(scenario, outlook.fans[0], _option_name(context.workspace))
    chart = charts.comparison(outlook, title, context.options.scale == "log") if outlook.matches else None
    problems = [
        *(too_many(fit) if fit else ()),
        *(mismatch(target.observed) for target in outlook.targets),
        outlook.no_fans and sentence(outlook.no_fans),
        _under_an_option(context),
    ]
    of_measures = no_delay(fit) if fit and _option_name(context.workspace) else ""
    children = [
        finding(chart.title if chart else "No observed value lies within the run"),
        *cautions(problems),
        *(() if fit else _before_a_fit(context)),
        plot(context, chart, "tall" if len(outlook.matches) > 1 else "data") if chart else None,
        _switches(context, fit, data_fit.acting_button(scenario, fit) if fit else None),
        note(joined(projection.TRUST, of_measures)) if outlook.fans else None,
    ]
    return Rendered(children, (chart,) if chart else ())


def _before_a_fit(context: Context) -> list[Child]:
    old = context.workspace.fit
    can_go_back = bool(old and has_same_model(old.scenario, context.scenario))
    if context.options.data_part == "manual" and not can_go_back:
        return []
    starting = [
        edit_button("automatic fit", "Fit again" if old else "Fit and project", "primary"),
        button("Back to the last fit", "back-to-fit") if can_go_back else None,
    ]
    stale = note("The assumptions have changed since the fit, so there is no projection.") if old else None
    return [stale, toolbar(data_fit.assumption_fields(context), *starting)]


def _trial(context: Context) -> Rendered:
    fit = context.workspace.fit
    length = lasting(context.scenario, days_ahead(context.workspace))
    trial = result_of(context, "trial", Trial)
    if not trial:
        waiting = finding(f"Would the fit have foreseen the last {length.removeprefix('a ')}?")
        return Rendered([waiting, _switches(context, fit, start_button(context, "trial", "Test", automatic=True))])
    outlook = outlook_of_trial(context.workspace, trial)
    chart = charts.comparison(outlook, projection.verdict(trial.fans), context.options.scale == "log")
    told = note("This fit saw nothing after the line. Where the model holds, about nine values in ten fall inside.")
    return Rendered([finding(chart.title), plot(context, chart, "data"), _switches(context, fit), told], (chart,))


def _under_an_option(context: Context) -> str:
    workspace = context.workspace
    scenario = workspace.scenario
    if workspace.decisions.moves and (workspace.policy or workspace.current_fit):
        return "A lever is moved, which acts from day 0. To act from now on, use a dated measure."
    if workspace.decisions.measures == workspace.baseline.measures:
        return ""
    last = workspace.fit.last_data if workspace.fit else scenario.days
    is_fitted = workspace.fit and measures_of(workspace.fit.scenario) == measures_of(scenario)
    if is_fitted or all(change.start >= last for change in measures_of(scenario)):
        return ""
    remedy = "open" if workspace.policy else "keep them as an option, and open"
    return f"A fit takes these measures for what happened. If they are only a plan, {remedy} {named(workspace.baseline_name)}."


def _credit(context: Context) -> str:
    preset = preset_of(context.scenario)
    if preset.example and not context.workspace.data:
        return joined(preset.example.credit, preset.help)
    return joined(preset.help if preset.match else "", "Links and scenario files hold these series.")


def _loading(kind: str) -> list[Child]:
    return [
        upload("Open a data file…", "data-file", "", limits.DATA_BYTES, kind),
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
            finding("Fit the model to your counts, and see what the next weeks may bring."),
            html.P(
                "Counts or a line list, as CSV, text, JSON or Excel. You see how the file was read before it is used."
            ),
            toolbar(*_loading("primary")),
            note(joined("Up to 50 MB. The server keeps nothing.", preset.help if preset.match else "")),
            html.Div(examples, className="tiles"),
        ]
    )


@edit(Input({"type": "example", "name": MATCH, "preset": MATCH}, "n_clicks"))
def open_example(workspace: Workspace, name: str, preset: str) -> Changed:
    scenario = preset_scenario(name, None, preset, None)
    if not preset_of(scenario).example:
        raise InputError("that preset has no example data")
    return with_example(workspace, scenario)
