"""Differences between scenarios, in words."""

import math

from markupsafe import Markup

from .. import text
from ..analysis.comparison import Comparison, Entry
from ..analysis.plans import ranges_of
from ..analysis.summary import Analysis
from ..analysis.uncertainty import spread_of
from ..scenario.knobs import name_of, symbol_of, value_of
from ..scenario.scenario import Scenario, baseline_of
from ..text import in_sentence, number, percent
from . import markup, wording
from .markup import h, join

COLUMNS = {
    "R0": "R₀",
    "peak": "Peak",
    "peak_day": "Peak day",
    "infections": "Infections",
    "deaths": "Deaths",
    "days_over": "Days over capacity",
}
_SAME = 2e-5  # twice the promised accuracy of a run


def changed_knobs(scenario: Scenario, other: Scenario | None = None) -> list[str]:
    """The parameters and starting values that differ from another scenario's; by default, from the preset's."""
    other = other or baseline_of(scenario)
    own, theirs = {**scenario.parameters, **scenario.start}, {**other.parameters, **other.start}
    return [name for name, value in own.items() if value != theirs.get(name, value)]


def assumptions(scenario: Scenario, other: Scenario | None = None) -> list[str]:
    """What was changed, from the preset unless another scenario is given."""
    other = other or baseline_of(scenario)
    changes = [
        f"{symbol_of(scenario, knob)} {number(value_of(other, knob), 4)} → {number(value_of(scenario, knob), 4)}"
        for knob in changed_knobs(scenario, other)
    ]
    changes += [
        f"{symbol_of(scenario, it.knob)} uncertain, {number(it.span.low, 4)} to {number(it.span.high, 4)}"
        for it in ranges_of(scenario, scenario.ranges)
    ]
    own, usual = described(scenario), described(other.model_copy(update={"start_date": scenario.start_date}))
    return changes + [it for it in own if it not in usual] + [f"without {it}" for it in usual if it not in own]


def described(scenario: Scenario) -> list[str]:
    return [f"{it.name}: " * bool(it.name) + wording.intervention(scenario, it) for it in scenario.interventions]


def difference(column: str, value: float | None, baseline: float | None) -> str:
    """ "41% fewer", "6 days later"; empty where the two cannot be compared."""
    if value is None or baseline is None or math.isnan(value) or math.isnan(baseline):
        return ""
    gap = value - baseline
    if abs(gap) <= (_SAME * max(abs(value), abs(baseline)) if column != "peak_day" else 0.005):
        return "same"
    if column == "peak_day":
        return f"{text.days(float(f'{abs(gap):.2g}') if abs(gap) < 10 else round(abs(gap)))} {'later' if gap > 0 else 'earlier'}"
    more, less = ("higher", "lower") if column in ("R0", "peak") else ("more", "fewer")
    size = number(abs(gap)) if column == "days_over" or baseline <= 0 else percent(gap / baseline)
    return f"{size} {more if gap > 0 else less}"


def _effect_on_peak(new: Analysis, old: Analysis, series: str) -> str | None:
    """ "cuts the peak by 43%"; None unless both runs really have their peak behind them."""
    if any(series not in it.scenario.model.series or it.run.stopped for it in (new, old)):
        return None
    now, before = new.run.peak(series), old.run.peak(series)
    if now.day == new.run.end or before.day == old.run.end or not before.value > 0:
        return None
    change = now.value / before.value - 1
    if abs(change) <= _SAME:
        return "leaves the peak unchanged"
    return f"{'cuts' if change < 0 else 'raises'} the peak by {percent(change)}"


def headline(analysis: Analysis, preset: Analysis | None) -> str:
    """The finding of one scenario, against its preset if it has moved from it."""
    scenario, model = analysis.scenario, analysis.scenario.model
    if preset and (effect := _effect_on_peak(analysis, preset, model.focus)):
        knobs = changed_knobs(scenario)
        added = [change for change in scenario.interventions if change not in preset.scenario.interventions]
        cause = "This set of changes"
        if len(added) == 1 and not knobs:
            cause = name_of(scenario, added[0])
        elif len(knobs) == 1 and scenario.interventions == preset.scenario.interventions:
            higher = value_of(scenario, knobs[0]) > value_of(preset.scenario, knobs[0])
            label = in_sentence(model.label(knobs[0])) + " at the start" * (knobs[0] in scenario.start)
            cause = f"{'Raising' if higher else 'Lowering'} {label}"
        return f"{cause} {effect}"
    label, peak = model.label(model.focus), analysis.run.peak(model.focus)
    if analysis.run.stopped:
        return f"The run stops on {wording.when(scenario, analysis.run.end)}"
    if peak.day == 0:
        return f"{label}: no rise above the starting {number(peak.value)}"
    if peak.day == analysis.run.end:
        return f"{label}: {number(peak.value)} by {wording.when(scenario, peak.day)}, with no peak yet"
    return f"{label}: a peak of {number(peak.value)} on {wording.when(scenario, peak.day)}"


def comparison_headline(comparison: Comparison) -> str:
    """The scenario with the lowest peak, against the baseline."""
    base, series = comparison.baseline, comparison.series
    effects = [
        (entry.analysis.run.peak(series).value, f"“{entry.name}” {effect} against “{base.name}”")
        for entry in comparison.entries
        if entry is not base and (effect := _effect_on_peak(entry.analysis, base.analysis, series))
    ]
    if effects:
        return min(effects)[1]
    return (
        headline(base.analysis, None)
        if len(comparison.entries) == 1
        else f"{len(comparison.entries)} scenarios compared"
    )


def table(comparison: Comparison) -> tuple[list[str], list[list[tuple[str, str]]]]:
    """The headings, and for each entry, each figure with its difference from the baseline."""
    figures = [entry.figures(comparison.series) for entry in comparison.entries]
    base = comparison.baseline.figures(comparison.series)
    columns = [column for column in COLUMNS if any(row[column] is not None for row in figures)]
    rows = [
        [
            (_cell(entry, column, row[column]), "" if entry is comparison.baseline else difference(column, row[column], base[column]))
            for column in columns
        ]
        for entry, row in zip(comparison.entries, figures, strict=True)
    ]  # fmt: skip
    for entry, cells in zip(comparison.entries, rows, strict=True):
        if entry.analysis.scenario.interventions and cells[0][1] == "same":  # it is the same only until they begin
            cells[0] = cells[0][0], ""
    peak = f"Peak of {comparison.baseline.analysis.scenario.model.symbol(comparison.series)}"
    return [peak if column == "peak" else COLUMNS[column] for column in columns], rows


def spread_table(comparison: Comparison) -> Markup | None:
    """The comparison's figures over the ranges, for the scenarios that have some."""
    spreads = [(it, spread_of(it.analysis.scenario, comparison.series, it.analysis.day)) for it in comparison.entries]
    columns = [column for column in COLUMNS if any(column in spread for _, spread in spreads)]

    def cell(scenario: Scenario, column: str, quantiles: list[float] | None) -> Markup | str:
        if not quantiles:
            return "–"
        shown = [
            wording.when(scenario, value).removeprefix("day ") if column == "peak_day"
            else text.reproduction_number(value) if column == "R0" else wording.amount(scenario, value)
            for value in quantiles
        ]  # fmt: skip
        return join(shown[2], h("small", f"{shown[1]} – {shown[3]}"), h("small", f"{shown[0]} – {shown[4]}"))

    rows = [
        [
            join(entry.name, h("small", "50% of runs"), h("small", "90% of runs")),
            *(cell(entry.analysis.scenario, it, spread.get(it)) for it in columns),
        ]
        for entry, spread in spreads
        if spread
    ]
    return markup.table(["Median over the ranges", *(COLUMNS[it] for it in columns)], rows, "figures") if rows else None


def _cell(entry: Entry, column: str, value: float | None) -> str:
    scenario = entry.analysis.scenario
    if value is None:
        return "–"
    if column == "R0":
        later = [it for it in entry.analysis.R0_by_period if it is not None] if scenario.interventions else []
        lowest = text.reproduction_number(min(later, default=value))
        shown = text.reproduction_number(value)
        return shown if lowest == shown else f"{shown} (lowest {lowest})"
    if math.isnan(value):
        return "run stops" if entry.analysis.run.stopped else "undefined"
    if column == "peak_day":
        return wording.when(scenario, value) + " (end)" * (value == scenario.days)
    return wording.amount(scenario, value)


def comparison_cautions(comparison: Comparison) -> list[str]:
    scenarios = [entry.analysis.scenario for entry in comparison.entries]
    cautions = []
    if len({scenario.days for scenario in scenarios}) > 1:
        cautions.append("These scenarios run for different numbers of days, so their totals are not like for like.")
    if len({scenario.model.file.name for scenario in scenarios}) > 1:
        cautions.append("These scenarios come from different models.")
    if len({scenario.start_date for scenario in scenarios}) > 1:
        cautions.append("These scenarios have different start dates, so the chart counts days from each one's start.")
    return cautions + [f"{it.name}: {it.analysis.run.stopped}." for it in comparison.entries if it.analysis.run.stopped]
