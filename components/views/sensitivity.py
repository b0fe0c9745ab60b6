"""The Sensitivity view: elasticities of R0, and the global sensitivity of any outcome."""

from dash import html

from lazaretto.analysis.sensitivity.choices import continuous_parameters
from lazaretto.analysis.sensitivity.elasticity import elasticities, relative_changes
from lazaretto.analysis.sensitivity.sobol import GlobalSensitivity
from lazaretto.charts import sensitivity as charts
from lazaretto.text import listed, number
from lazaretto.words.outcomes import tenth_less
from lazaretto.words.threshold import R0_reason
from lazaretto.workspace import plans

from ..context import Context, Rendered
from ..drawings import plot
from ..jobs.running import result_of, start_button
from ..options import option_dropdown, option_number, segmented
from ..spans import outcome_picker, range_list
from ..widgets import finding, note, scrolling, table, toolbar
from .parts import under_switch

_PARTS = {"local": "Small changes to R₀", "global": "Whole ranges, any outcome"}
_SAMPLES = {128, 512, 2048, 8192}
_AUTOMATIC_UP_TO = 512  # samples, which take a few seconds


def layout(context: Context) -> Rendered:
    part = context.options.sensitivity_part
    switch = segmented("Method", "sensitivity_part", _PARTS, part)
    return under_switch(switch, _local if part == "local" else _global, context)


def _local(context: Context) -> Rendered:
    results = context.basics
    model = context.model
    found = elasticities(results)
    if not any(found.values()):
        reason = R0_reason(results) or "No small change moves it."
        return Rendered([finding(f"R₀ has no elasticities here. {reason}")])
    words = tenth_less(model, relative_changes(results, 0.9))
    chart = charts.elasticities(results, found, words)
    rows = [[model.title(name), number(value, 4), words[name]] for name, value in found.items() if value]
    idle = [model.symbol(name) for name, value in found.items() if not value]
    children = [
        finding(chart.title),
        plot(context, chart, "ranked", bars=min(len(rows), charts.MOST_BARS)),
        scrolling("Elasticities", table(["Parameter", "Elasticity", "In words"], rows)),
        note(f"A small percentage change of {listed(idle)} has no effect on R₀.") if idle else None,
    ]
    return Rendered(children, (chart,))


def _global(context: Context) -> Rendered:
    scenario = context.scenario
    _, ranges, outcome, samples, seed, _ = plans.sensitivity(context.workspace)
    result = result_of(context, "sensitivity", GlobalSensitivity)
    sizes = {str(count): f"{count * (len(ranges) + 2):,}" for count in sorted({*_SAMPLES, samples})}
    settings = toolbar(
        outcome_picker(scenario, "sensitivity_outcome", outcome),
        option_dropdown("Runs", "sensitivity_samples", sizes, str(samples)),
        option_number("Seed", "seed", seed),
        None if result else start_button(context, "sensitivity", "Run", samples <= _AUTOMATIC_UP_TO),
    )
    uniform = html.Summary(f"The {len(ranges)} ranges, over which each parameter is uniform")
    varied = html.Details(
        [uniform, range_list(scenario, "sensitivity_ranges", ranges, continuous_parameters(scenario))], className="more"
    )
    if not (result and result.indices):
        return Rendered(
            [settings, varied, finding("Which parameters drive the outcome when all of them vary at once?")]
        )
    chart = charts.global_indices(scenario, outcome, result)
    drawn = plot(context, chart, "short")
    return Rendered([settings, varied, finding(chart.title), drawn, note("Whiskers are 95% intervals.")], (chart,))
