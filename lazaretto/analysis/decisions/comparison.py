"""Policy options side by side."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Generic, TypeVar

from ...clock import TimeUnit
from ...outcomes.burden import has_costs
from ...outcomes.course import Course, course_of
from ...outcomes.figures import named_day, over_whole_outbreak, value_of
from ...outcomes.outcome import R0, Outcome, Window
from ...scenario.decisions import has_same_model, levers_moved
from ...scenario.draws import Draws
from ...scenario.scenario import Scenario, baseline_of
from ...solver.run import Run
from ..basics import basics_of
from ..sensitivity.uncertainty import Uncertainty, Wanted
from .effect import Contrast, contrast_of
from .ledger import Ledger, ledger_of

TIE = 2e-4
"""Options whose figures differ by less than this share are equally good."""
_CRITERIA = ("peak", "infections", "deaths", "days_over", "cost")


@dataclass(frozen=True, eq=False)
class Option:
    name: str
    index: int
    run: Run
    is_apart: bool
    """Whether it has a model or assumptions of its own."""

    @property
    def scenario(self) -> Scenario:
        return self.run.scenario


AnyOption = TypeVar("AnyOption", bound=Option)


@dataclass(frozen=True, eq=False)
class Lineup(Generic[AnyOption]):
    """What it takes to draw the options' curves."""

    entries: tuple[AnyOption, ...]
    opened: AnyOption
    series: str
    draws: Draws | None
    """Where the shared assumptions have been fitted."""

    @property
    def unit(self) -> TimeUnit:
        return self.opened.scenario.model.time_unit

    @property
    def drawable(self) -> list[AnyOption]:
        """Those whose model has the compared series, and the same unit of time."""
        return [
            entry
            for entry in self.entries
            if self.series in entry.scenario.model.series and entry.scenario.model.time_unit == self.unit
        ]


@dataclass(frozen=True, eq=False)
class Entry(Option):
    course: Course
    ledger: Ledger
    shared: Scenario
    """ "No action", whose assumptions the options share."""
    draws: Draws | None

    @property
    def usual(self) -> Scenario:
        return _usual(self.scenario, self.shared)

    @property
    def uncertain(self) -> Scenario:
        """A range on a lever is about its baseline, so an option that halves the lever halves the range."""
        moved = {} if self.is_apart else levers_moved(self.scenario, self.usual)
        ranges = []
        for span in self.scenario.ranges:
            if span.knob not in moved:
                ranges.append(span)
                continue
            own = moved[span.knob]
            usual = self.usual.parameters[span.knob]
            if usual > 0 and own > 0:
                ends = {end: it * own / usual for end in ("low", "high") if (it := getattr(span, end)) is not None}
                ranges.append(span.model_copy(update=ends))
        return self.scenario.replace(ranges=ranges)


def _usual(scenario: Scenario, shared: Scenario) -> Scenario:
    """What an option's levers are measured against."""
    return shared if has_same_model(scenario, shared) else baseline_of(scenario)


@dataclass(frozen=True)
class Column:
    """One outcome of every option whose model has it, all in the same window."""

    outcome: Outcome
    figures: Mapping[Entry, float]
    """NaN where it is undefined, or the run stops early."""

    @property
    def values(self) -> dict[Entry, float]:
        """Those that are defined."""
        return {entry: value for entry, value in self.figures.items() if not math.isnan(value)}

    @property
    def day(self) -> float | None:
        """None for the whole outbreak."""
        return self.outcome.window.named_day


@dataclass(frozen=True, eq=False)
class Comparison(Lineup[Entry]):
    baseline: Entry
    criterion: str
    """What the options are judged by."""
    columns: Mapping[str, Column]
    contrasts: Mapping[Entry, Contrast]
    """Each alternative against the baseline."""
    day: float
    """It picks the period for R0."""
    uncertainties: Mapping[Entry, Uncertainty] = field(default_factory=dict)

    @property
    def criteria(self) -> list[str]:
        return _criteria(self.columns, self.opened)

    @property
    def ranked(self) -> list[Entry]:
        """Those with the open option's model. A figure from another model is shown, but wins nothing."""
        return [entry for entry in self.entries if has_same_model(entry.scenario, self.opened.scenario)]

    def best(self, key: str) -> list[Entry]:
        """Several if they tie."""
        values = {entry: value for entry, value in self.columns[key].values.items() if entry in self.ranked}
        least = min(values.values(), default=0)
        return [entry for entry, value in values.items() if value <= least * (1 + TIE)]

    def beaten(self, burden: str) -> dict[Entry, Entry]:
        """For each option that has one, another that is better on one count and no worse on the other."""
        harm = self.columns[self.criterion].values
        # A measure that never ends outlasts any that does, wherever the horizon is.
        counts = {it: ((False, harm[it]), it.ledger.weight(burden)) for it in harm if not it.is_apart}

        def is_no_worse(one: Entry, other: Entry) -> bool:
            pairs = zip(counts[one], counts[other], strict=True)
            return all(own <= (theirs[0], theirs[1] * (1 + TIE)) for own, theirs in pairs)

        found = {}
        for entry in counts:
            better = [other for other in counts if is_no_worse(other, entry) and not is_no_worse(entry, other)]
            if better:
                found[entry] = min(better, key=harm.__getitem__)
        return found

    def over_ranges(self) -> dict[Entry, Wanted]:
        """What to ask of the ranges and the fit, for each option that has any."""
        wanted = {}
        for entry in self.entries:
            if entry.scenario.ranges or entry.draws:
                series = (self.series,) if entry in self.drawable else ()
                outcomes = [it.outcome for key, it in self.columns.items() if key != "cost" and entry in it.figures]
                wanted[entry] = Wanted(entry.uncertain, entry.draws, series, tuple(outcomes), self.day)
        return wanted


def _criteria(columns: Mapping[str, Column], opened: Entry) -> list[str]:
    return [key for key in _CRITERIA if key in columns and (opened in columns[key].figures or key == "cost")]


def comparison_of(lineup: Lineup[Option], baseline: str, criterion: str, day: float) -> Comparison:
    """A baseline or a criterion that does not exist gives way to the first."""
    entries = _entries(lineup)
    opened = entries[lineup.opened.index]
    base = next((entry for entry in entries if entry.name == baseline), entries[0])
    columns = _columns(entries, lineup.series, day)
    return Comparison(
        entries,
        opened,
        lineup.series,
        lineup.draws,
        baseline=base,
        criterion=criterion if criterion in _criteria(columns, opened) else "peak",
        columns=columns,
        contrasts={it: contrast_of(it.course, base.course, lineup.series) for it in entries if it is not base},
        day=day,
    )


def _entries(lineup: Lineup[Option]) -> tuple[Entry, ...]:
    shared = lineup.entries[0].scenario
    courses = [course_of(option.scenario) for option in lineup.entries]
    until = named_day(*courses)
    entries = []
    for option, course in zip(lineup.entries, courses, strict=True):
        ledger = ledger_of(course, _usual(option.scenario, shared), until)
        draws = None if option.is_apart else lineup.draws
        entries.append(Entry(option.name, option.index, course.shown, option.is_apart, course, ledger, shared, draws))
    return tuple(entries)


def _columns(entries: Sequence[Entry], series: str, day: float) -> dict[str, Column]:
    R0s = {entry: float(basics_of(entry.scenario, day).threshold.R0[0]) for entry in entries}
    columns = {"R0": Column(R0, R0s)}

    # An option that is still rising has no peak, and the others keep theirs.
    window = Window(to_end=True, day=named_day(*(entry.course for entry in entries)))
    with_series = [entry for entry in entries if series in entry.scenario.model.series]
    for kind in ("peak", "peak_day"):
        columns[kind] = _column(Outcome(kind, series, window), with_series)

    counted = {
        Outcome("total", "infections"): list(entries),
        Outcome("total", "deaths"): [entry for entry in entries if "deaths" in entry.scenario.model.totals],
        Outcome("days_over"): [entry for entry in entries if entry.scenario.capacity],
    }
    if any(has_costs(entry.scenario) for entry in entries):
        counted[Outcome("cost")] = [entry for entry in entries if entry.scenario.costs == entry.shared.costs]
    for outcome, having in counted.items():
        if having:
            columns[outcome.key] = _column(over_whole_outbreak(outcome, *(it.course for it in having)), having)
    return columns


def _column(outcome: Outcome, entries: Sequence[Entry]) -> Column:
    return Column(outcome, {entry: value_of(outcome, entry.course) for entry in entries})
