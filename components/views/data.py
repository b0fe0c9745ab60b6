"""The Data view: observed series against the model, and the fit."""

from markupsafe import Markup

from lazaretto.analysis.choices import smooth_knobs
from lazaretto.figures import data as charts
from lazaretto.figures.chart import Chart
from lazaretto.figures.markup import h, join, table
from lazaretto.fitting.fit import Fit
from lazaretto.fitting.matching import preset_of
from lazaretto.fitting.problem import bounds_of
from lazaretto.fitting.targets import Target, targets_of
from lazaretto.model.catalogue import model_texts
from lazaretto.model.model import read_model
from lazaretto.scenario.knobs import title_of
from lazaretto.text import exact, number
from lazaretto.words.fit import cautions_of, doubts, interval, misfit

from ..context import Context, Rendered
from ..jobs import job_control, result_of
from ..spans import range_list
from ..widgets import (
    act,
    button,
    cautions,
    checkbox,
    command,
    finding,
    labelled,
    number_field,
    number_input,
    option,
    plot,
    scrolling,
    select,
    toolbar,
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


def render(context: Context) -> Rendered:
    targets, preset = targets_of(context.workspace), preset_of(context.scenario)
    if not targets:
        return Rendered(_invitation(preset.help if preset.match else ""))
    key, fit = result_of(context, "fit", Fit)
    used = [target for target in targets if len(target.days)]
    drawn = [charts.comparison(context.analysis, used, fit)] if used else []
    residuals = [charts.residuals(context.scenario, fit)] if fit and fit.curves else []
    credit = preset.example.credit if preset.example and not context.workspace.data else ""
    html = join(
        toolbar(
            h("p.finding.grow", misfit(context.analysis, used), id="misfit"),
            not fit and job_control("fit", key, "Fit"),
            _loading(""),
        ),
        fit and _estimates(context, fit),
        [plot(chart, "tall") for chart in drawn],
        h("h3", "Series"),
        scrolling(
            "Series",
            table(["Column", "Compared with", "Each value is", "Scale", "In the fit", ""], _rows(context, targets)),
        ),
        toolbar(_window(context, "From", "data_from"), _window(context, "to", "data_to")),
        cautions(dict.fromkeys(text for target in targets for text in cautions_of(context.scenario, target))),
        _settings(context),
        _residuals(residuals),
        h(
            "p.note",
            credit,
            " ",
            preset.help if credit or preset.match else "",
            " Links and scenario files hold these series." * (not credit),
        ),
    )
    return Rendered(html, drawn + residuals, [key])


def _loading(kind: str) -> Markup:
    return join(command("Open a data file…", "open-data", kind), command("Paste", "paste-data"))


def _invitation(note: str) -> Markup:
    examples = [
        button(join(h("small", "Example"), preset.title), act("open_example", name=name, preset=key), "tile")
        for name, text in model_texts().items()
        for key, preset in read_model(text).file.presets.items()
        if preset.example
    ]
    return h(
        "article",
        finding("Set the model against real counts, and fit it to them."),
        h(
            "p",
            "CSV, TSV, plain columns or Excel, as they were published. You see how the file was read before it is used.",
        ),
        toolbar(_loading("primary")),
        h("p.note", "Up to 50 MB. The server keeps nothing. ", note),
        h("div.tiles", examples),
    )


def _rows(context: Context, targets: list[Target]) -> list[list]:
    model, rows = context.model, []
    for index, item in enumerate(target.observed for target in targets):
        edit = {field: act("edit_data", index=index, field=field) for field in ("series", "counts", "scale", "fitted")}
        names = {name: model.title(name) for name in (*model.series, item.series)}
        scale = "auto" if item.free_scale else exact(item.scale)
        hint = 'The data are this many times the model. Type "auto" for the best match.'
        rows.append(
            [
                item.name,
                select(f"Compare {item.name} with", names, item.series, edit["series"], unseen=True),
                select(f"Each value of {item.name} is", _COUNTS, item.counts, edit["counts"], unseen=True),
                h(
                    "input.number",
                    type="text",
                    value=scale,
                    title=hint,
                    aria_label=f"Scale of {item.name}",
                    data_action=edit["scale"],
                ),
                checkbox(h("span.unseen", f"Fit {item.name}"), item.fitted, edit["fitted"]),
                bool(context.workspace.data)
                and button("Remove", act("remove_data", index=index), "link", aria_label=f"Remove {item.name}"),
            ]
        )
    return rows


def _window(context: Context, label: str, key: str) -> Markup:
    day, action = getattr(context.options, key), act("data_window", key=key)
    if not context.scenario.start_date:
        return labelled(f"{label} day", number_input(day, data_action=action))
    return labelled(
        label, h("input", type="date", value="" if day is None else context.scenario.date_of(day), data_action=action)
    )


def _settings(context: Context) -> Markup:
    scenario, options = context.scenario, context.options
    return join(
        h("h3", "What to fit, and within which bounds"),
        range_list(
            scenario, "fit_free", bounds_of(scenario, options.fit_free), smooth_knobs(scenario), "Fit another value"
        ),
        toolbar(
            select("By", _LOSSES, options.fit_loss, option("fit_loss")),
            number_field("Seed", options.seed, option("seed")),
        ),
    )


def _estimates(context: Context, fit: Fit) -> Markup:
    named = [(title_of(context.scenario, knob), it) for knob, it in fit.estimates.items()]
    named += [(f"Scale of {curve.name}", curve.scale) for curve in fit.curves if curve.scale.low != curve.scale.value]
    named += [("R₀", fit.R0)] if fit.R0 else []
    rows = [[name, number(it.value, 5), interval(it)] for name, it in named]
    values = {knob: it.value for knob, it in fit.estimates.items()}
    errors = ", ".join(number(curve.rmse, 4) for curve in fit.curves)
    return h(
        "div.pair",
        scrolling("Estimates", table([f"Best fit, RMSE {errors}", "Estimate", "95% interval"], rows, "figures")),
        h(
            "div.stack",
            h("p", button("Move the sliders to the fit", act("apply_fit", values=values), "primary")),
            cautions(doubts(fit)),
        ),
        id="estimates",
    )


def _residuals(drawn: list[Chart]) -> Markup:
    return join([h("h3", "Residuals"), plot(chart, "small")] for chart in drawn)
