"""Differences between options: the cells of their table, and what must be said beside it."""

import math
from collections.abc import Callable, Iterable
from typing import NamedTuple

from ..analysis.comparison import Comparison, Entry
from ..analysis.effect import SAME
from ..scenario.decisions import has_same_model
from ..scenario.knobs import title_of, value_of
from ..scenario.scenario import Scenario
from ..text import in_sentence, number, percent, reproduction_number
from .basics import about, amount, bare_when, eventually, named, on_day, short, time_between, when
from .course import after_horizon

Figure = Callable[[Scenario, float], str]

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
    if len({reproduction_number(entry.analysis.R0) for entry in comparison.entries}) > 1:  # else the readouts have it
        keys.insert(0, "R0")
    headings = [
        criterion_title(comparison, key) if key in LEAST else comparison.unit.worded(COLUMNS[key]) for key in keys
    ]
    rows = [[_cell(comparison, entry, key, amount) for key in keys] for entry in comparison.entries]
    return _with_ledger(comparison, headings, rows, amount)


def rounded_table(comparison: Comparison) -> tuple[list[str], list[list[Cell]]]:
    """For a reader who decides: no symbol, and three digits."""
    keys = [key for key in comparison.criteria if key != "cost"]
    rows = []
    for entry in comparison.entries:
        peak, *others = (_cell(comparison, entry, key, about) for key in keys)
        day = entry.figures(comparison.series)["peak_day"]
        if day is not None and math.isfinite(day):
            peak = peak._replace(remark=f"{on_day(entry.scenario, day)}")
        rows.append([peak, *others])
    return _with_ledger(comparison, [criterion_title(comparison, key) for key in keys], rows, about)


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
    day = comparison.whole(key).day
    return criterion_name(comparison, key) + (f" {eventually(comparison.baseline.scenario, day)}" if day else "")


def _cell(comparison: Comparison, entry: Entry, key: str, figure: Figure) -> Cell:
    base = comparison.baseline
    if key not in LEAST:
        value, usual = (it.figures(comparison.series)[key] for it in (entry, base))
        return Cell(_figure(entry, key, value), "" if entry is base else difference(key, value, usual, base.scenario))
    values = comparison.whole(key).values
    if entry not in values:
        return Cell(_figure(entry, key, entry.figures(comparison.series).get(key)))
    change = "" if entry is base else difference(key, values[entry], values.get(base))
    remark = "not all priced" if key == "cost" and entry.ledger.unpriced else ""
    return Cell(figure(entry.scenario, values[entry]), change, remark)


def _with_ledger(
    comparison: Comparison, headings: list[str], rows: list[list[Cell]], figure: Figure
) -> tuple[list[str], list[list[Cell]]]:
    entries = comparison.entries
    if any(entry.ledger.days for entry in entries):
        headings = [*headings, comparison.unit.worded(BURDENS["days_in_force"])]
        rows = [[*row, _days_cell(entry)] for row, entry in zip(rows, entries, strict=True)]
    if "cost" in comparison.criteria:
        headings = [*headings, criterion_title(comparison, "cost")]
        rows = [[*row, _cell(comparison, it, "cost", figure)] for row, it in zip(rows, entries, strict=True)]
    return headings, rows


def _days_cell(entry: Entry) -> Cell:
    ledger = entry.ledger
    if not ledger.days:
        return Cell("0")
    return Cell(
        number(ledger.days),
        f"weighted: {number(ledger.weighted_days)}",
        f"by {when(entry.scenario, entry.scenario.days)}, and goes on" * ledger.goes_on,
    )


def _figure(entry: Entry, column: str, value: float | None) -> str:
    scenario = entry.analysis.scenario
    if value is None:
        return "–"
    if column == "R0":
        return reproduction_number(value)
    if math.isnan(value):
        if entry.analysis.run.stopped:
            return "run stops"
        return {"peak": "still rising", "peak_day": "no peak"}.get(column, "undefined")
    if column == "peak_day":
        return when(scenario, value) + " (end)" * (value == scenario.days)
    return amount(scenario, value)


def quantile(scenario: Scenario, column: str, value: float) -> str:
    if column == "peak_day":
        return bare_when(scenario, value)
    return reproduction_number(value) if column == "R0" else amount(scenario, value)


def later_waves(comparison: Comparison) -> list[str]:
    """For a chart that travels without its table: each wave that it leaves out."""
    series = comparison.series
    return [
        f"{short(entry.name)}: {after_horizon(entry.analysis, series, about)}"
        for entry in comparison.entries
        if series in entry.analysis.scenario.model.series and (beyond := entry.analysis.beyond(series)) and beyond.wave
    ]


def _not_like_for_like(entry: Entry) -> str:
    own, shared = entry.scenario, entry.shared
    if not has_same_model(own, shared):
        is_namesake = own.model.file.name == shared.model.file.name
        model = "another version of the model" if is_namesake else f"another model, {named(own.model.file.name)}"
        return f"{named(entry.name)} is not like for like: it has {model}."
    differences = [
        f"{in_sentence(title_of(own, knob))} is {number(value_of(own, knob), 4)}, not {number(value_of(shared, knob), 4)}"
        for knob, value in {**own.parameters, **own.start}.items()
        if knob not in own.model.levers and value != {**shared.parameters, **shared.start}[knob]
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


def comparison_cautions(comparison: Comparison) -> list[str]:
    scenarios = [entry.analysis.scenario for entry in comparison.entries]
    found = [_not_like_for_like(entry) for entry in comparison.entries if entry.is_apart]
    if len({scenario.start_date for scenario in scenarios}) > 1:
        found.append("These options have different start dates, so the chart counts time from each one's start.")
    for entry in comparison.entries:
        results = entry.analysis
        if results.run.stopped:
            found.append(f"{entry.name}: {results.run.stopped}.")
        elif comparison.series in results.scenario.model.series:
            beyond = results.beyond(comparison.series)
            if beyond and beyond.higher and beyond.trough is not None:
                day = when(results.scenario, beyond.trough)
                found.append(
                    f"{entry.name}: less than one case is left around {day}, so the later wave may never come."
                )
    return found


def source_of_draws(comparison: Comparison) -> str:
    sources = ["the fit"] * bool(comparison.entries[0].draws)
    has_ranges = any(entry.scenario.ranges for entry in comparison.entries)
    return " and ".join(sources + ["the ranges"] * (has_ranges or not sources))


def spread_table(comparison: Comparison) -> tuple[list[str], list[list[Cell]]]:
    """The figures over the ranges: the median, above the middle 50% and 90% of runs. Each row starts with its name."""
    spreads = comparison.spreads
    columns = [column for column in COLUMNS if any(column in spread for spread in spreads.values())]
    rows = [
        [
            Cell(entry.name, "50% of runs", "90% of runs"),
            *(_quantiles(entry.analysis.scenario, column, spread.get(column)) for column in columns),
        ]
        for entry, spread in spreads.items()
    ]
    return [
        f"Median over {source_of_draws(comparison)}, up to the horizon",
        *(comparison.unit.worded(COLUMNS[column]) for column in columns),
    ], rows


def _quantiles(scenario: Scenario, column: str, values: list[float] | None) -> Cell:
    if not values:
        return Cell("–")
    lowest, low, median, high, highest = (quantile(scenario, column, value) for value in values)
    return Cell(median, f"{low} – {high}", f"{lowest} – {highest}")
