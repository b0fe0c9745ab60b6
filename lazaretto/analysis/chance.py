"""What chance does to a scenario: sample runs, and how often the outbreak dies out early."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ..errors import InputError
from ..model.ranges import even_days
from ..scenario.members import Members
from ..scenario.scenario import Scenario
from ..solver.stochastic import Ensemble, ensemble
from ..text import in_sentence
from .comparison import remembered


@dataclass(frozen=True)
class Extinction:
    """The share of runs, with its 95% Wilson interval."""

    probability: float
    low: float
    high: float
    runs: int
    before: int | None
    """The number of infections that counts as an outbreak. None where none is expected: any end in time counts."""


def _check_runnable(scenario: Scenario) -> None:
    if stopped := remembered(scenario).run.stopped:
        raise InputError(f"there are no runs with chance, because {in_sentence(stopped)}")


@lru_cache(maxsize=16)
def sample_runs(scenario: Scenario, names: tuple[str, ...], runs: int, seed: int) -> Ensemble:
    _check_runnable(scenario)
    return ensemble(scenario, runs, seed, even_days(scenario.days), names)


@lru_cache(maxsize=48)
def extinction(scenario: Scenario, runs: int, seed: int) -> Extinction:
    """Early means before a quarter of the infections that the equations give, and before 500 at most."""
    _check_runnable(scenario)
    analysis, equations = remembered(scenario), scenario.equations
    nobody = Members(scenario).start * ~np.isin(np.arange(equations.size), equations.infected)
    arrivals = [
        equations.slopes(nobody, it.parameters[None], it.start + 0.37)[0, equations.infected]
        for it in analysis.run.periods
    ]
    if (np.array(arrivals) > 0).any():
        raise InputError("cases keep arriving even when nobody is infected, so the outbreak cannot die out")
    fades = analysis.R0 is not None and all((R0 or 0) <= 1 for R0 in analysis.R0_by_period)
    before = None if fades else round(min(500, max(10, analysis.infections / 4)))
    ended = ensemble(scenario, runs, seed, np.linspace(0, scenario.days, 201), until=before or 1e300).ended
    share, pull = float(ended.mean()), 1.96**2 / runs
    middle, margin = (share + pull / 2) / (1 + pull), math.sqrt(pull * share * (1 - share) + pull**2 / 4) / (1 + pull)
    return Extinction(share, max(0.0, middle - margin), min(1.0, middle + margin), runs, before)
