"""Policy options side by side."""

import math
from dataclasses import dataclass

from ..clock import TimeUnit
from ..lazy import cached_property
from ..scenario.decisions import has_same_model, levers_moved, shares_assumptions
from ..scenario.draws import Draws
from ..scenario.scenario import Scenario, baseline_of
from ..solver.run import Peak
from ..solver.stack import Single
from . import whole
from .beyond import NOTABLE
from .burden import has_costs
from .course import run_until
from .effect import Contrast, LongRun, long_run
from .ledger import Ledger, ledger_of
from .outcomes import Outcome
from .results import Results, length_of
from .uncertainty import Bands, bands, spread_of

TIE = 2e-4
"""Options whose figures differ by less than this share are equally good."""


def _top(results: Results, series: str) -> Peak:
    """A curve that levels off has a highest value but no day; one that is still rising has neither."""
    course = results.course
    if course.peak(series):
        return results.highest(series)
    has_settled = course.fate in ("over", "stays") and not results.run.stopped
    return Peak(course.run.peak(series).value if has_settled else math.nan, math.nan)


@dataclass(frozen=True, eq=False)
class Entry:
    name: str
    analysis: Results
    index: int
    shared: Scenario
    """ "No action", whose assumptions the options share."""
    shared_draws: Draws | None = None
    """Where those have been fitted."""

    @property
    def scenario(self) -> Scenario:
        return self.analysis.scenario

    @cached_property
    def is_apart(self) -> bool:
        """Whether it has a model or assumptions of its own."""
        return not shares_assumptions(self.scenario, self.shared)

    @property
    def draws(self) -> Draws | None:
        return self.shared_draws if self.shared_draws and not self.is_apart else None

    @cached_property
    def usual(self) -> Scenario:
        """What its levers are measured against."""
        return self.shared if has_same_model(self.scenario, self.shared) else baseline_of(self.scenario)

    @cached_property
    def ledger(self) -> Ledger:
        return ledger_of(self.analysis, self.usual)

    @cached_property
    def uncertain(self) -> Scenario:
        """A range on a lever is about its baseline, so an option that halves the lever halves the range."""
        ranges = []
        for span in self.scenario.ranges:
            own = levers_moved(self.scenario, self.usual).get(span.knob)
            if own is None or self.is_apart:
                ranges.append(span)
            elif (usual := self.usual.parameters[span.knob]) > 0 and own > 0:
                ends = {end: it * own / usual for end in ("low", "high") if (it := getattr(span, end)) is not None}
                ranges.append(span.model_copy(update=ends))
        return self.scenario.replace(ranges=ranges)

    def figures(self, series: str) -> dict[str, float | None]:
        """The peak is that of the whole outbreak, and the counts run to the horizon.

        None where the model has no such figure; NaN where it is undefined or the run stopped early.
        """
        analysis = self.analysis
        peak = _top(analysis, series) if series in analysis.scenario.model.series else None
        of_run = {
            "peak": peak.value if peak else None,
            "peak_day": peak.day if peak else None,
            "infections": analysis.infections,
            "deaths": analysis.totals.get("deaths"),
            "days_over": analysis.days_over_capacity,
        }
        if analysis.run.stopped:
            of_run = {key: None if value is None else math.nan for key, value in of_run.items()}
        return {"R0": math.nan if analysis.R0 is None else analysis.R0} | of_run


@dataclass(frozen=True)
class Later:
    """One count of several entries, over the whole outbreak or up to a day."""

    values: dict[Entry, float]
    day: float | None
    """None where they are final."""


@dataclass(frozen=True, eq=False)
class Comparison:
    entries: list[Entry]
    opened: Entry
    baseline: Entry
    series: str
    wanted: str = "peak"
    """What the user would judge by."""

    @property
    def unit(self) -> TimeUnit:
        return self.opened.scenario.model.time_unit

    @cached_property
    def criteria(self) -> list[str]:
        """What the open option can be judged by."""
        figures = self.opened.figures(self.series)
        found = [key for key in ("peak", "infections", "deaths", "days_over") if figures[key] is not None]
        return found + ["cost"] * any(has_costs(entry.scenario) for entry in self.entries)

    @property
    def criterion(self) -> str:
        return self.wanted if self.wanted in self.criteria else "peak"

    def outcome(self, key: str) -> Outcome:
        if key in ("infections", "deaths"):
            return Outcome("total", key)
        return Outcome(key, self.series if key == "peak" else "")

    def whole(self, key: str) -> Later:
        """A criterion over the whole outbreak, for the options that have a value of it.

        A count that grows for ever is taken at the horizon, unless that would misstate how the options compare.
        """
        if key == "cost":
            return self._costs
        if key in self.long_run and (self.long_run[key].day is None or not self._horizon_serves(key)):
            return self.long_run[key]
        figures = {entry: entry.figures(self.series)[key] for entry in self.entries}
        known = {entry: value for entry, value in figures.items() if value is not None and not math.isnan(value)}
        if key == "days_over" and not any(entry.analysis.ever_over_capacity for entry in known):
            return Later(known, None)
        if key == "days_over" and known:
            return self._days_over_so_far(list(known))
        return Later(known, None if key == "peak" else self.opened.scenario.days)

    def _days_over_so_far(self, entries: list[Entry]) -> Later:
        """Where a disease stays: up to the horizon, or as far as they are followed if a breach begins after it."""
        day = max(entry.scenario.days for entry in entries)
        if any(start > entry.scenario.days for entry in entries for start, _ in entry.analysis.ever_over_capacity):
            day = max(day, *(entry.analysis.course.run.scenario.days for entry in entries))
        outcome = Outcome("days_over")
        runs = {entry: Single(run_until(entry.scenario, day)) for entry in entries}
        return Later({entry: float(outcome.of_runs(run, entry.scenario)[0]) for entry, run in runs.items()}, day)

    def _horizon_serves(self, key: str) -> bool:
        return len({entry.scenario.days for entry in self.entries}) == 1 and key not in self.later

    @cached_property
    def _costs(self) -> Later:
        """Of the measures and of every priced total. If any of those goes on, all are counted up to one far day."""
        outcome = Outcome("cost")
        priced = self.entries[0].shared.costs
        counted = [it for it in self.entries if not it.analysis.run.stopped and it.scenario.costs == priced]
        day = max((entry.analysis.course.run.scenario.days for entry in counted), default=0.0)
        costs = {entry: float(whole.single(entry.scenario, [outcome], day)[0]) for entry in counted}
        is_final = all(outcome.can_be_followed(entry.analysis.course, entry.scenario) for entry in counted)
        return Later({entry: cost for entry, cost in costs.items() if not math.isnan(cost)}, None if is_final else day)

    @cached_property
    def ranked(self) -> list[Entry]:
        """Those with the open option's model. A figure from another model is shown, but wins nothing."""
        return [entry for entry in self.entries if has_same_model(entry.scenario, self.opened.scenario)]

    def best(self, key: str) -> list[Entry]:
        """Several if they tie."""
        values = {entry: value for entry, value in self.whole(key).values.items() if entry in self.ranked}
        least = min(values.values(), default=0)
        return [entry for entry, value in values.items() if value <= least * (1 + TIE)]

    def beaten(self, burden: str) -> dict[Entry, Entry]:
        """For each option that has one, another that is better on one count and no worse on the other."""
        harm = self.whole(self.criterion).values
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

    @cached_property
    def contrasts(self) -> dict[Entry, Contrast]:
        """Each alternative against the baseline."""
        others = [entry for entry in self.entries if entry is not self.baseline]
        return {entry: Contrast(entry.analysis, self.baseline.analysis, self.series) for entry in others}

    @cached_property
    def spreads(self) -> dict[Entry, dict[str, list[float]]]:
        """The quantiles of each figure over the ranges, for the scenarios that have some."""
        found = {it: spread_of(it.uncertain, self.series, it.analysis.day, it.draws) for it in self.entries}
        return {entry: spread for entry, spread in found.items() if spread}

    @property
    def drawable(self) -> list[Entry]:
        """Those whose model has the compared series, and the same unit of time."""
        models = {entry: entry.scenario.model for entry in self.entries}
        return [
            entry for entry, model in models.items() if self.series in model.series and model.time_unit == self.unit
        ]

    def bands(self) -> dict[Entry, Bands]:
        return {entry: bands(entry.uncertain, (self.series,), entry.draws) for entry in self.drawable}

    @cached_property
    def long_run(self) -> dict[str, Later]:
        """Infections, deaths and days over capacity, whatever the horizon."""
        found = {}
        for key in ("infections", "deaths", "days_over"):
            counted = [
                it for it in self.entries if it.figures(self.series)[key] is not None and not it.analysis.run.stopped
            ]
            results = [entry.analysis for entry in counted]
            if counted and (later := _days_over(results) if key == "days_over" else long_run(results, key)):
                found[key] = Later(dict(zip(counted, later.values, strict=True)), later.day)
        return found

    @cached_property
    def later(self) -> dict[str, Later]:
        """Those of `long_run` that the figures at the horizon would misstate."""
        return {key: later for key, later in self.long_run.items() if self._misstated(key, later)}

    def _misstated(self, key: str, later: Later) -> bool:
        now = {entry: entry.figures(self.series)[key] or 0.0 for entry in later.values}
        if later.day is None:
            return any(value > (1 + NOTABLE) * now[entry] + 1e-9 for entry, value in later.values.items())
        base = self.baseline
        if base not in now or any(later.day <= entry.analysis.scenario.days for entry in now):
            return False
        # Where counts grow for ever, it is the proportions that must hold.
        return any(
            abs(value * now[base] - now[entry] * later.values[base]) > NOTABLE * now[base] * later.values[base]
            for entry, value in later.values.items()
        )


def _days_over(scenarios: list[Results]) -> LongRun | None:
    if any(results.course.fate != "over" for results in scenarios):
        return None
    return LongRun([length_of(results.ever_over_capacity) for results in scenarios], None)
