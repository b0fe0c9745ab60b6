"""Outcomes: the single numbers that can be solved for, swept, compared and ranked, such as "peak:I"."""

from dataclasses import dataclass

import numpy as np

from ..errors import InputError, unknown
from ..scenario.members import Members
from ..scenario.scenario import Scenario, measures_of
from ..solver.stack import Progress, Runs, Single, measure_all
from ..text import in_sentence, number, reproduction_number
from .burden import burden_of, has_costs
from .course import Course
from .equilibria import endemic_levels
from .threshold import reproduction_numbers

_OF_A_SERIES = ("peak", "peak_day", "final", "endemic")
_OF_MEASURES = ("days_in_force", "weighted_days")
_SPELLINGS = {"peakday": "peak_day", "total": "final", "r0": "R0"}


@dataclass(frozen=True)
class Outcome:
    kind: str
    series: str = ""

    @property
    def key(self) -> str:
        """The text that `parse_outcome` reads."""
        return self.series if self.kind == "total" else f"{self.kind}:{self.series}".rstrip(":")

    def label(self, scenario: Scenario) -> str:
        model = scenario.model
        if self.kind == "total":
            return "Infections" if self.series == "infections" else model.label(self.series)
        unit = model.time_unit
        name = in_sentence(model.title(self.series)) if self.series else ""
        return {
            "R0": "R₀",
            "peak": f"Peak of {name}",
            "peak_day": f"Peak {unit.name} of {name}",
            "final": model.title(self.series) if self.series else "",
            "endemic": f"Endemic level of {name}",
            "days_over": unit.worded("Days over capacity"),
            "days_in_force": unit.worded("Days under measures"),
            "weighted_days": unit.worded("Days under measures, weighted by strength"),
            "cost": "Total cost",
        }[self.kind]

    def shown(self, value: float | None) -> str:
        return reproduction_number(value) if self.kind == "R0" else number(value)

    def of_members(self, members: Members, day: float = 0.0, progress: Progress = lambda share: None) -> np.ndarray:
        """One value for each member, NaN where it is undefined. `day` picks the period for R0 and endemic levels."""
        if self.kind == "R0":
            return reproduction_numbers(members, day)
        if self.kind == "endemic":
            parts = [slice(start, start + 1000) for start in range(0, members.count, 1000)]
            levels = []
            for part in parts:
                levels.append(endemic_levels(members[part], self.series, day))
                progress(len(levels) / len(parts))
            return np.concatenate(levels)
        return measure_all(members, lambda runs: self.of_runs(runs, members.scenario), progress=progress)[:, 0]

    def of_runs(self, runs: Runs, scenario: Scenario, until: float | None = None) -> np.ndarray:
        """With `until`, the runs go on to that day, and the outcome is taken there."""
        last = np.array([scenario.days if until is None else until])
        if self.kind in (*_OF_MEASURES, "cost"):
            burden = burden_of(runs, scenario)
            if self.kind != "cost":
                return burden.days if self.kind == "days_in_force" else burden.weighted_days
            of_totals = sum(price * runs.at(name, last)[:, 0] for name, price in scenario.costs.items())
            return burden.cost_throughout + of_totals
        if self.kind in ("peak", "peak_day"):
            return runs.peak(self.series)[self.kind == "peak_day"]
        if self.kind == "days_over" and scenario.capacity:
            return runs.days_above(scenario.capacity.series, scenario.capacity.level)
        return runs.at(self.series, last)[:, 0]

    @property
    def is_of_runs(self) -> bool:
        """Then `of_members` takes it up to the horizon."""
        return self.kind not in ("R0", "endemic")

    def can_be_followed(self, course: Course, scenario: Scenario) -> bool:
        """Whether the whole outbreak has one such figure. An endemic disease has no final number of deaths."""
        if self.kind in ("peak", "peak_day"):
            return course.fate in ("over", "stays") or course.peak(self.series) is not None
        if self.kind in (*_OF_MEASURES, "cost"):
            may_switch = course.fate != "over" and any(change.trigger for change in scenario.interventions)
            if self.kind != "cost":
                return not may_switch
            never_ends = any(it.cost and it.never_ends for it in scenario.interventions)
            return not (may_switch or never_ends) and all(map(course.is_final, scenario.costs))
        return course.fate == "over" if self.kind == "days_over" else course.is_final(self.series)

    def of_course(self, course: Course, scenario: Scenario) -> float:
        """NaN where this outbreak has no such figure, so that the last day followed is never taken for its end."""
        run = course.run
        if (run.stopped and run.end < scenario.days) or not self.can_be_followed(course, scenario):
            return np.nan
        if self.kind in ("total", "final"):
            return run.final(self.series)
        return float(self.of_runs(Single(run), scenario, run.end)[0])

    def of(self, scenario: Scenario, day: float = 0.0) -> float:
        return float(self.of_members(Members(scenario), day)[0])


R0 = Outcome("R0")


def parse_outcome(scenario: Scenario, text: str) -> Outcome:
    model = scenario.model
    kind, _, series = (part.strip() for part in text.partition(":"))
    kind = _SPELLINGS.get(kind, kind.replace("-", "_"))
    if not series and kind in ("infections", *model.totals):
        return Outcome("total", kind)
    if not series and kind in ("R0", "days_over", "cost", *_OF_MEASURES):
        if kind == "cost" and not has_costs(scenario):
            raise InputError("cost needs a price for a measure or a total; give one with --cost")
        if kind == "days_over" and not scenario.capacity:
            raise InputError("days_over needs a capacity; set one with --capacity")
        return Outcome(kind)
    if kind not in _OF_A_SERIES:
        raise unknown("outcome", text, [outcome.key for outcome in usual_outcomes(scenario)])
    if kind == "endemic" and series and series not in model.compartments:
        raise unknown("compartment", series, model.compartments)
    return Outcome(kind, model.check_series(series or model.focus))


def usual_outcomes(scenario: Scenario) -> list[Outcome]:
    """What the page offers, the most useful first."""
    model = scenario.model
    others = [name for name in (*model.infected[:20], "incidence") if name != model.focus]
    if scenario.capacity and scenario.capacity.series not in (model.focus, *others):
        others.append(scenario.capacity.series)
    return [
        R0,
        Outcome("peak", model.focus),
        Outcome("peak_day", model.focus),
        *(Outcome("total", name) for name in ("infections", *model.totals)),
        Outcome("endemic", model.focus),
        *([Outcome("days_over")] if scenario.capacity else []),
        *(Outcome(kind) for kind in _OF_MEASURES if measures_of(scenario)),
        *([Outcome("cost")] if has_costs(scenario) else []),
        *(Outcome("peak", name) for name in others),
    ]


def outcome_or(scenario: Scenario, text: str, fallback: Outcome) -> Outcome:
    """A view's stored choice, which may name a series that an edit has since removed."""
    try:
        return parse_outcome(scenario, text)
    except InputError:
        return fallback
