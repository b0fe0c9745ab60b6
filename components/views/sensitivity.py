"""The Sensitivity view: elasticities of R0, and the global sensitivity of any outcome."""

from functools import partial

from lazaretto.analysis import plans
from lazaretto.analysis.choices import smooth_knobs
from lazaretto.analysis.elasticity import elasticities, relative_changes
from lazaretto.analysis.sensitivity import GlobalSensitivity
from lazaretto.figures import sensitivity as charts
from lazaretto.figures.markup import h, join, table
from lazaretto.text import listed, number
from lazaretto.words.outcomes import tenth_less
from lazaretto.words.threshold import R0_reason

from ..context import Context, Rendered
from ..jobs import job_control, result_of
from ..spans import outcome_picker, range_list
from ..widgets import finding, number_field, option, plot, scrolling, segmented, select, toolbar
from .parts import under_switch

_PARTS = {"local": "Small changes to R₀", "global": "Whole ranges, any outcome"}


def render(context: Context) -> Rendered:
    part = context.options.sensitivity_part
    return under_switch(
        segmented("Method", "sensitivity_part", _PARTS, part), partial(_local if part == "local" else _global, context)
    )


def _local(context: Context) -> Rendered:
    analysis, model = context.analysis, context.model
    found = elasticities(analysis)
    if not any(found.values()):
        return Rendered(finding(f"R₀ has no elasticities here. {R0_reason(analysis) or 'No small change moves it.'}"))
    words = tenth_less(model, relative_changes(analysis, 0.9))
    chart = charts.elasticities(analysis, found, words)
    rows = [[model.title(name), number(value, 4), words[name]] for name, value in found.items() if value]
    idle = [model.symbol(name) for name, value in found.items() if not value]
    html = join(
        finding(chart.title),
        plot(chart, "ranked", style=f"--bars:{min(len(rows), charts.MOST_BARS)}"),
        scrolling("Elasticities", table(["Parameter", "Elasticity", "In words"], rows)),
        idle and h("p.note", f"A small percentage change of {listed(idle)} has no effect on R₀."),
    )
    return Rendered(html, [chart])


def _global(context: Context) -> Rendered:
    scenario = context.scenario
    _, ranges, outcome, samples, seed, _ = plans.sensitivity(context.workspace)
    key, result = result_of(context, "sensitivity", GlobalSensitivity)
    sizes = {str(count): f"{count * (len(ranges) + 2):,}" for count in sorted({128, 512, 2048, 8192, samples})}
    controls = join(
        toolbar(
            outcome_picker(scenario, "sensitivity_outcome", outcome),
            select("Runs", sizes, str(samples), option("sensitivity_samples")),
            number_field("Seed", seed, option("seed")),
            not result and job_control("sensitivity", key, "Run", automatic=samples <= 512),
        ),
        range_list(scenario, "sensitivity_ranges", ranges, smooth_knobs(scenario)),
    )
    if not (result and result.indices):
        return Rendered(
            join(controls, finding("Which parameters drive the outcome when all of them vary at once?")), results=[key]
        )
    chart = charts.global_indices(scenario, outcome, result)
    note = h("p.note", "Each parameter is uniform over its range. Whiskers are 95% intervals.")
    return Rendered(join(controls, finding(chart.title), plot(chart, "short"), note), [chart], [key])
