"""Differences between scenarios: the cells of the table, and the sentences of a briefing."""

import math
from typing import NamedTuple

from ..analysis.comparison import CURRENT, Comparison, Entry
from ..analysis.effect import SAME
from ..scenario.scenario import Scenario
from ..text import listed, number, percent, reproduction_number
from .basics import amount, eventually, named, short, time_between, when
from .course import after_horizon

COLUMNS = {
    "R0": "R₀",
    "peak": "Peak",
    "peak_day": "Peak day",
    "infections": "Infections",
    "deaths": "Deaths",
    "days_over": "Days over capacity",
}
_COUNTS = ("infections", "deaths", "days_over")


def difference(column: str, value: float | None, baseline: float | None) -> str:
    """ "41% fewer", "6 days later"; empty where the two cannot be compared."""
    if value is None or baseline is None or math.isnan(value) or math.isnan(baseline):
        return ""
    gap = value - baseline
    if abs(gap) <= (SAME * max(abs(value), abs(baseline)) if column != "peak_day" else 0.005):
        return "same"
    if column == "peak_day":
        return f"{time_between(baseline, value)} {'later' if gap > 0 else 'earlier'}"
    more, less = ("higher", "lower") if column in ("R0", "peak") else ("more", "fewer")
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
    later: str = ""
    """The same figure past the horizon, where that would read differently."""


def table(comparison: Comparison) -> tuple[list[str], list[list[Cell]]]:
    """The headings, and a row for each entry."""
    figures = [entry.figures(comparison.series) for entry in comparison.entries]
    columns = [column for column in COLUMNS if any(row[column] is not None for row in figures)]
    rows = [[_cell(comparison, entry, column) for column in columns] for entry in comparison.entries]
    return [_heading(comparison, column) for column in columns], rows


def _heading(comparison: Comparison, column: str) -> str:
    scenario = comparison.baseline.analysis.scenario
    if column == "peak":
        return f"Peak of {scenario.model.symbol(comparison.series)}"
    if column not in _COUNTS:
        return COLUMNS[column]
    horizons = {when(it.analysis.scenario, it.analysis.scenario.days) for it in comparison.entries}
    is_whole = (
        column in comparison.long_run and comparison.long_run[column].day is None and column not in comparison.later
    )
    if is_whole:
        return COLUMNS[column]
    return f"{COLUMNS[column]} by {horizons.pop() if len(horizons) == 1 else 'the horizon'}"


def _cell(comparison: Comparison, entry: Entry, column: str) -> Cell:
    base = comparison.baseline
    value = entry.figures(comparison.series)[column]
    change = "" if entry is base else difference(column, value, base.figures(comparison.series)[column])
    if (
        column == "R0"
        and change == "same"
        and (entry.analysis.scenario.interventions or base.analysis.scenario.interventions)
    ):
        change = ""  # it is the same only until they begin
    later = comparison.later.get(column)
    if not later or entry not in later.values:
        return Cell(_figure(entry, column, value), change)

    scenario = entry.analysis.scenario
    eventual = (
        f"{eventually(scenario, later.day)}{'' if later.day is None else ':'} {amount(scenario, later.values[entry])}"
    )
    if entry is not base and base in later.values:
        eventual += f" ({difference(column, later.values[entry], later.values[base])})"
    return Cell(_figure(entry, column, value), change and f"{change} so far", eventual)


def _figure(entry: Entry, column: str, value: float | None) -> str:
    scenario = entry.analysis.scenario
    if value is None:
        return "–"
    if column == "R0":
        periods = [it for it in entry.analysis.R0_by_period if it is not None] if scenario.interventions else []
        lowest = reproduction_number(min(periods, default=value))
        shown = reproduction_number(value)
        return shown if lowest == shown else f"{shown} (lowest {lowest})"
    if math.isnan(value):
        if entry.analysis.run.stopped:
            return "run stops"
        return {"peak": "still rising", "peak_day": "no peak"}.get(column, "undefined")
    if column == "peak_day":
        return when(scenario, value) + " (end)" * (value == scenario.days)
    return amount(scenario, value)


def quantile(scenario: Scenario, column: str, value: float) -> str:
    if column == "peak_day":
        return when(scenario, value).removeprefix("day ")
    return reproduction_number(value) if column == "R0" else amount(scenario, value)


def name_in_sentence(entry: Entry) -> str:
    return "the current scenario" if entry.name == CURRENT and entry.pin is None else named(entry.name)


def against_baseline(comparison: Comparison, against: str) -> list[str]:
    """What the alternatives change in the whole outbreak. `against` is what the baseline is called."""
    base, series = comparison.baseline, comparison.series
    infections = comparison.long_run.get("infections")
    others = [entry for entry in infections.values if entry is not base] if infections else []
    if not infections or not others or base not in infections.values:
        return []
    best = min(others, key=lambda entry: float(f"{infections.values[entry]:.5g}"))
    leader = ", the alternative with the fewest infections," if len(others) > 1 else ""
    told = [f"Against {against}, {name_in_sentence(best)}{leader} has {_savings(comparison, best)}."]

    scenario = best.analysis.scenario
    if (effect := comparison.contrasts[best].peak) and effect.delay:
        told.append(
            f"Its peak comes on {when(scenario, effect.new.day)} instead of {when(scenario, effect.old.day)}, "
            f"at {amount(scenario, effect.new.value)} against {amount(scenario, effect.old.value)}."
        )
    if len(others) > 1:
        told += _rankings(others, series)
    return told


def _savings(comparison: Comparison, entry: Entry) -> str:
    """Where the horizon tells the same story, its figures serve; otherwise only those past it are given."""
    base = comparison.baseline
    scenario = entry.analysis.scenario
    by_day: dict[str, list[str]] = {}
    for name in ("infections", "deaths"):
        counts = comparison.long_run.get(name)
        if not counts or entry not in counts.values or base not in counts.values:
            continue
        day = counts.day
        value, usual = counts.values[entry], counts.values[base]
        if day is not None and name not in comparison.later and scenario.days == base.analysis.scenario.days:
            day = scenario.days
            value, usual = entry.analysis.run.final(name), base.analysis.run.final(name)
        figures = f"({amount(scenario, value)} against {amount(scenario, usual)})"
        by_day.setdefault(eventually(scenario, day), []).append(f"{more_or_fewer(name, value, usual)} {figures}")
    return ", and ".join(f"{listed(parts)} {moment}" for moment, parts in by_day.items())


def _rankings(others: list[Entry], series: str) -> list[str]:
    told = []
    peaks = {it: it.analysis.course.peak(series) for it in others if series in it.analysis.scenario.model.series}
    heights = {entry: peak.value for entry, peak in peaks.items() if peak}
    if len(heights) == len(others):
        lowest = min(heights.values())
        sharing = [name_in_sentence(entry) for entry, height in heights.items() if height <= lowest * (1 + SAME)]
        told.append(f"Of the alternatives, the lowest peak is that of {listed(sharing)}.")
    if all(entry.analysis.scenario.capacity for entry in others):
        within = [name_in_sentence(entry) for entry in others if not entry.analysis.ever_over_capacity]
        told.append(
            f"Within the capacity throughout: {listed(within)}."
            if within
            else "Every alternative exceeds the capacity."
        )
    return told


def later_waves(comparison: Comparison) -> list[str]:
    """For a chart that travels without its table: each wave that it leaves out."""
    series = comparison.series
    return [
        f"{short(entry.name)}: {after_horizon(entry.analysis, series)}"
        for entry in comparison.entries
        if series in entry.analysis.scenario.model.series and (beyond := entry.analysis.beyond(series)) and beyond.wave
    ]


def comparison_cautions(comparison: Comparison) -> list[str]:
    scenarios = [entry.analysis.scenario for entry in comparison.entries]
    found = []
    if len({scenario.days for scenario in scenarios}) > 1:
        found.append(
            "These scenarios run for different numbers of days, so their counts up to there are not like for like."
        )
    if len({scenario.model.file.name for scenario in scenarios}) > 1:
        found.append("These scenarios come from different models.")
    if len({scenario.start_date for scenario in scenarios}) > 1:
        found.append("These scenarios have different start dates, so the chart counts days from each one's start.")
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
    return ["Median over the ranges, up to the horizon", *(COLUMNS[column] for column in columns)], rows


def _quantiles(scenario: Scenario, column: str, values: list[float] | None) -> Cell:
    if not values:
        return Cell("–")
    lowest, low, median, high, highest = (quantile(scenario, column, value) for value in values)
    return Cell(median, f"{low} – {high}", f"{lowest} – {highest}")
