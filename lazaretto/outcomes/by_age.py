"""What a run means for each age group."""

import math
from dataclasses import dataclass

import numpy as np

from ..scenario.groups import population
from ..solver.run import Run
from .course import Course
from .figures import named_day, run_until
from .outcome import Outcome, Window


@dataclass(frozen=True)
class Group:
    first_age: int
    name: str
    population: float
    infections: float
    totals: dict[str, float]

    @property
    def attack_rate(self) -> float:
        return self.infections / self.population if self.population else 0.0


@dataclass(frozen=True)
class ByAge:
    groups: tuple[Group, ...]
    window: Window


def by_age_of(course: Course) -> ByAge | None:
    """Over the whole outbreak, or up to a named day if infections or deaths have no end."""
    scenario = course.scenario
    if not scenario.ages:
        return None
    counts = [name for name in ("infections", "deaths") if name in ("infections", *scenario.model.totals)]
    if not any(math.isnan(course.final(Outcome("total", name))) for name in counts):
        return ByAge(tuple(groups_in(course.followed)), Window(to_end=True))
    run = run_until(course, named_day(course))
    return ByAge(tuple(groups_in(run)), Window(day=run.end))


def _flow_totals(run: Run) -> np.ndarray:
    """By Gauss's two-point rule between the run's own moments, which never lands on a switch."""
    widths = np.diff(run.days)
    days = (run.days[:-1] + widths * (0.5 + np.array([[-0.5], [0.5]]) / np.sqrt(3))).ravel()
    return np.tile(widths / 2, 2) @ np.nan_to_num(run.scenario.equations.rates(*run.states_at(days), days))


def groups_in(run: Run) -> list[Group]:
    """Up to the last day of the run."""
    scenario = run.scenario
    equations = scenario.equations
    ages = scenario.ages
    if not ages or not equations.model.strata:
        return []
    group_of = np.array([-1 if group is None else group for group in equations.model.strata.groups] + [-1])
    owners = np.maximum(group_of[equations.sources], group_of[equations.targets])
    carried = _flow_totals(run)
    found = []
    for index, (first_age, name, share) in enumerate(zip(ages.bounds, ages.names, ages.shares, strict=True)):
        infections, *others = (equations.tallies @ (carried * (owners == index))).tolist()
        totals = dict(zip(equations.model.totals, others, strict=False))
        found.append(Group(first_age, name, float(share * population(scenario)), infections, totals))
    return found
