"""What chance does to a scenario: sample runs, and how often the outbreak dies out early."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ..errors import InputError
from ..model.ranges import even_days
from ..outcomes.course import course_of, shown_run
from ..scenario.scenario import Scenario
from ..solver.run import Run
from ..solver.stochastic import Ending, Ensemble, ensemble
from ..text import in_sentence, number


@dataclass(frozen=True)
class Extinction:
    """The share of runs, with its 95% Wilson interval."""

    probability: float
    low: float
    high: float
    runs: int
    before: int | None
    """The number of infections that counts as an outbreak. None where none is expected: any end in time counts."""


def _runnable(scenario: Scenario) -> Run:
    run = shown_run(scenario)
    if run.stopped:
        raise InputError(f"there are no runs with chance, because {in_sentence(run.stopped)}")
    return run


@lru_cache(maxsize=16)
def sample_runs(scenario: Scenario, names: tuple[str, ...], runs: int, seed: int) -> Ensemble:
    return ensemble(_runnable(scenario), runs, seed, even_days(scenario.days), names)


def _last_arrival(run: Run) -> float:
    """The last day on which cases arrive even if nobody is infected."""
    equations = run.scenario.equations
    days = (run.days[1:] + run.days[:-1]) / 2
    states, p = run.states_at(days)
    states[:, equations.infected] = 0
    arriving = np.nan_to_num(equations.slopes(states, p, days)[:, equations.infected]).sum(axis=1) * np.diff(run.days)
    # The tail of a smooth pulse never quite ends; a thousandth of a case can be left out.
    to_come = np.cumsum(arriving[::-1])[::-1] > 1e-3
    return float(run.days[1:][to_come].max(initial=0))


@lru_cache(maxsize=48)
def extinction(scenario: Scenario, runs: int, seed: int) -> Extinction:
    """Early means before a quarter of the infections that the equations give, and before 500 at most."""
    run = _runnable(scenario)
    course = course_of(scenario)
    whole = run if course.followed.stopped else course.followed
    last_arrival = _last_arrival(whole)
    if last_arrival > 0.9 * whole.end:
        raise InputError("cases keep arriving even when nobody is infected, so the outbreak cannot die out")
    Rt = whole.series("Rt")
    if np.isfinite(Rt).any() and not (Rt > 1 + 1e-9).any():
        if last_arrival >= run.end:
            raise InputError(
                f"cases arrive until {scenario.model.time_unit.name} {number(last_arrival)}, so the outbreak cannot die out before that"
            )
        guide, before = run, None
    else:
        guide, before = whole, round(min(500, max(10, whole.infections / 4)))
    ending = Ending(before or math.inf, last_arrival)
    share = float(ensemble(guide, runs, seed, np.linspace(0, guide.end, 201), ending=ending).ended.mean())
    pull = 1.96**2 / runs
    middle = (share + pull / 2) / (1 + pull)
    margin = math.sqrt(pull * share * (1 - share) + pull**2 / 4) / (1 + pull)
    return Extinction(share, max(0.0, middle - margin), min(1.0, middle + margin), runs, before)
