"""Differences between options: the cells of their table, and what must be said beside it."""

import math
from collections.abc import Iterable
from typing import NamedTuple

from ..analysis.decisions.comparison import Comparison, Entry
from ..analysis.decisions.effect import SAME
from ..analysis.sensitivity.uncertainty import Spread
from ..outcomes.beyond import beyond_horizon
from ..outcomes.outcome import Outcome
from ..scenario.decisions import has_same_model
from ..scenario.parameters import title_of, value_of
from ..scenario.scenario import Scenario
from ..text import in_sentence, number, percent, reproduction_number
from . import trough
from .basics import bare_when, eventually, figure, named, on_day, short, time_between, when
from .course import after_horizon, not_known

COLUMNS = {
    "R0": "R₀",
    "peak": "Peak",
    "peak_day": "Peak day",
    "infections": "Infections",
    "deaths": "Deaths",
    "days_over": "Days over capacity",
}
LEAST = {
    "peak": "the lowest peak",
    "infections": "the fewest infections",
    "deaths": "the fewest deaths",
    "days_over": "the fewest days over capacity",
    "cost": "the lowest total cost",
}
BURDENS = {
    "days_in_force": "Days under measures",
    "weighted_days": "Days weighted by strength",
    "measures_cost": "Cost of the measures",
}
_MOST_DIFFERENCES = 4
_TIMES_FROM = 10  # a ratio; "1,900% more" is hard to take in


def difference(column: str, value: float | None, baseline: float | None, scenario: Scenario | None = None) -> str:
    """ "41% fewer", "6 days later"; empty where the two cannot be compared."""
    if value is None or baseline is None or math.isnan(value) or math.isnan(baseline):
        return ""
    gap = value - baseline
    if abs(gap) <= (SAME * max(abs(value), abs(baseline)) if column != "peak_day" else 0.005):
        return "same"
    if scenario and column == "peak_day":
        return f"{time_between(baseline, value, scenario)} {'later' if gap > 0 else 'earlier'}"
    more, less = ("higher", "lower") if column in ("R0", "peak", "cost") else ("more", "fewer")
    if column != "days_over" and 0 < baseline < value / _TIMES_FROM:
        return f"{number(float(f'{value / baseline:.2g}'))} times as {'many' if more == 'more' else 'high'}"
    size = number(abs(gap)) if column == "days_over" or baseline <= 0 else percent(gap / baseline)
    return f"{size} {more if gap > 0 else less}"


def more_or_fewer(name: str, value: float, baseline: float) -> str:
    """ "1.2% fewer deaths"."""
    gap = difference(name, value, baseline)
    return f"as many {name}" if gap == "same" else f"{gap} {name}"


class Cell(NamedTuple):
    value: str
    change: str = ""
    """From the baseline."""
    remark: str = ""


def table(comparison: Comparison) -> tuple[list[str], list[list[Cell]]]:
    """The headings, and a row for each option. Every figure is that of the whole outbreak, or says what else."""
    keys = [key for key in comparison.criteria if key != "cost"]
    keys.insert(1, "peak_day")
    R0s = {reproduction_number(value) for value in comparison.columns["R0"].figures.values()}
    if len(R0s) > 1:  # else the readouts have it
        keys.insert(0, "R0")
    headings = [criterion_title(comparison, key) for key in keys]
    rows = [[_cell(comparison, entry, key) for key in keys] for entry in comparison.entries]
    return _with_ledger(comparison, headings, rows, rounded=False)


def rounded_table(comparison: Comparison) -> tuple[list[str], list[list[Cell]]]:
    """For a reader who decides: no symbol, and three digits."""
    keys = [key for key in comparison.criteria if key != "cost"]
    peak_days = comparison.columns["peak_day"].values
    rows = []
    for entry in comparison.entries:
        peak, *others = (_cell(comparison, entry, key, rounded=True) for key in keys)
        if entry in peak_days:
            peak = peak._replace(
                remark=", ".join(filter(None, [on_day(entry.scenario, peak_days[entry]), peak.remark]))
            )
        rows.append([peak, *others])
    return _with_ledger(comparison, [criterion_title(comparison, key) for key in keys], rows, rounded=True)


def unpriced(key: str, winners: Iterable[Entry]) -> str:
    """To follow "has the lowest total cost"."""
    is_partial = key == "cost" and any(entry.ledger.unpriced for entry in winners)
    return ", though not all that it does is priced" if is_partial else ""


def criterion_name(comparison: Comparison, key: str) -> str:
    if key == "peak":
        return f"{comparison.opened.scenario.model.label(comparison.series)} at peak"
    return "Total cost" if key == "cost" else comparison.unit.worded(COLUMNS[key])


def criterion_title(comparison: Comparison, key: str) -> str:
    """With the day on which it is taken, where it has no final value."""
    name = criterion_name(comparison, key)
    day = comparison.columns[key].day
    return f"{name} {eventually(comparison.baseline.scenario, day)}" if day else name


def _cell(comparison: Comparison, entry: Entry, key: str, rounded: bool = False) -> Cell:
    column = comparison.columns[key]
    base = comparison.baseline
    value = column.figures.get(entry)
    if value is None:
        return Cell("–")
    if math.isnan(value):
        return Cell(_why_missing(entry, key))
    change = "" if entry is base else difference(key, value, column.figures.get(base), base.scenario)
    if key == "peak_day":
        return Cell(when(entry.scenario, value), change)
    remark = ""
    if key == "cost" and entry.ledger.unpriced:
        remark = "not all priced"
    elif key == "peak" and entry.course.trough:
        is_rebound = entry.course.top(comparison.series).day > entry.course.trough.first_day
        remark = "if it comes back" if is_rebound else ""
    return Cell(figure(entry.scenario, column.outcome, value, rounded), change, remark)


def _why_missing(entry: Entry, key: str) -> str:
    if entry.run.stopped and key != "R0":
        return "run stops"
    return {"peak": "still rising", "peak_day": "no peak"}.get(key, "undefined")


def _with_ledger(
    comparison: Comparison, headings: list[str], rows: list[list[Cell]], rounded: bool
) -> tuple[list[str], list[list[Cell]]]:
    entries = comparison.entries
    if any(entry.ledger.days for entry in entries):
        headings = [*headings, comparison.unit.worded(BURDENS["days_in_force"])]
        rows = [[*row, _days_cell(entry)] for row, entry in zip(rows, entries, strict=True)]
    if "cost" in comparison.criteria:
        headings = [*headings, criterion_title(comparison, "cost")]
        rows = [[*row, _cell(comparison, it, "cost", rounded)] for row, it in zip(rows, entries, strict=True)]
    return headings, rows


def _days_cell(entry: Entry) -> Cell:
    ledger = entry.ledger
    if not ledger.days:
        return Cell("0")
    remark = f"{eventually(entry.scenario, ledger.until)}, and goes on" if ledger.goes_on else ""
    return Cell(number(ledger.days), f"weighted: {number(ledger.weighted_days)}", remark)


def later_waves(comparison: Comparison) -> list[str]:
    """For a chart that travels without its table: each wave that it leaves out."""
    series = comparison.series
    return [
        f"{short(entry.name)}: {after_horizon(entry.course, series, rounded=True)}"
        for entry in comparison.drawable
        if (beyond := beyond_horizon(entry.course, series)) and beyond.wave
    ]


def _not_like_for_like(entry: Entry) -> str:
    own, shared = entry.scenario, entry.shared
    if not has_same_model(own, shared):
        is_namesake = own.model.file.name == shared.model.file.name
        model = "another version of the model" if is_namesake else f"another model, {named(own.model.file.name)}"
        return f"{named(entry.name)} is not like for like: it has {model}."
    differences = [
        f"{in_sentence(title_of(own, parameter))} is {number(value_of(own, parameter), 4)}, not {number(value_of(shared, parameter), 4)}"
        for parameter, value in {**own.parameters, **own.start}.items()
        if parameter not in own.model.levers and value != {**shared.parameters, **shared.start}[parameter]
    ]
    if len(differences) > _MOST_DIFFERENCES:
        differences[_MOST_DIFFERENCES - 1 :] = [f"{len(differences) - _MOST_DIFFERENCES + 1} more values differ"]
    others = {
        "variant": "it has another variant of the equations",
        "days": f"it runs for {own.model.time_unit.count(own.days)}, not {number(shared.days)}",
        "start_date": "it has another calendar",
        "capacity": "it has a capacity of its own",
    }
    differences += [words for key, words in others.items() if getattr(own, key) != getattr(shared, key)]
    return f"{named(entry.name)} is not like for like: {'; '.join(differences) or 'its uncertain values differ'}."


def troughs(comparison: Comparison) -> list[str]:
    """For wherever the headline that says so may not be."""
    entries = comparison.entries
    return [f"{it.name}: {trough.explained(it.scenario, it.course.trough)}" for it in entries if it.course.trough]


def comparison_cautions(comparison: Comparison) -> list[str]:
    entries = comparison.entries
    found = [_not_like_for_like(entry) for entry in entries if entry.is_apart]
    if len({entry.scenario.start_date for entry in entries}) > 1:
        found.append("These options have different start dates, so the chart counts time from each one's start.")
    found += [f"{entry.name}: {entry.run.stopped}." for entry in entries if entry.run.stopped]
    found += [f"{entry.name}: {not_known(entry.course)}" for entry in entries if entry.course.is_cut_short]
    return found


def source_of_draws(comparison: Comparison) -> str:
    sources = ["the fit"] * bool(comparison.entries[0].draws)
    has_ranges = any(entry.scenario.ranges for entry in comparison.entries)
    return " and ".join(sources + ["the ranges"] * (has_ranges or not sources))


def spread_table(comparison: Comparison) -> tuple[list[str], list[list[Cell]]]:
    """The figures over the ranges: the median, above the middle 50% and 90% of runs. Each row starts with its name."""
    spreads = {entry: found.spreads for entry, found in comparison.uncertainties.items() if found.spreads}
    columns = {
        key: column
        for key, column in comparison.columns.items()
        if any(column.outcome.key in own for own in spreads.values())
    }
    headings = [f"Median over {source_of_draws(comparison)}", *(criterion_title(comparison, key) for key in columns)]
    rows = []
    for entry, own in spreads.items():
        cells = [_quantiles(entry.scenario, it.outcome, own.get(it.outcome.key)) for it in columns.values()]
        rows.append([Cell(entry.name, "50% of runs", "90% of runs"), *cells])
    return headings, rows


def _quantiles(scenario: Scenario, outcome: Outcome, spread: Spread | None) -> Cell:
    if not spread:
        return Cell("–")
    lowest, low, median, high, highest = (
        bare_when(scenario, value) if outcome.kind == "peak_day" else figure(scenario, outcome, value)
        for value in spread.quantiles
    )
    if spread.day != outcome.window.named_day:  # some of these runs have no end
        median += f" {eventually(scenario, spread.day)}"
    return Cell(median, f"{low} – {high}", f"{lowest} – {highest}")
