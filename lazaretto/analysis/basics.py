"""The curves and R0 of a scenario. They never wait for the run to be followed, or for equilibria."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ..lazy import cached_property
from ..outcomes.course import shown_run
from ..scenario.parameters import name_of
from ..scenario.scenario import Scenario, headline_series
from ..solver.run import Run, solution_of
from ..solver.schedule import Period
from ..text import finite, side_of_one
from .cautions import Doubts, Gap, doubts_about, gap_in_Rt
from .equilibria.system import systems
from .reproduction.start import Start, doubling_time, halving_time, start_on
from .reproduction.threshold import Threshold


def _period_at(run: Run, day: float) -> Period:
    periods = run.periods
    return next((period for period in periods if day < period.end), periods[-1])


@dataclass(frozen=True, eq=False)
class Basics:
    """R0 and growth describe the period that holds `day`."""

    run: Run
    day: float
    threshold: Threshold
    R0_by_period: tuple[float | None, ...]

    @property
    def scenario(self) -> Scenario:
        return self.run.scenario

    @property
    def series(self) -> str:
        return headline_series(self.scenario)

    @property
    def period(self) -> Period:
        return _period_at(self.run, self.day)

    @cached_property
    def frozen(self) -> Scenario:
        """The scenario with this period's parameters for good, and no interventions."""
        if not self.scenario.interventions:
            return self.scenario
        parameters = dict(zip(self.scenario.model.parameters, self.period.parameters.tolist(), strict=True))
        values = {name: float(value) for name, value in self.scenario.starting_values().items()}
        return self.scenario.replace(parameters=parameters, start=values, interventions=())

    @property
    def R0(self) -> float | None:
        return finite(self.threshold.R0[0])

    @property
    def R0_parts(self) -> dict[str, float]:
        return self.threshold.parts()

    @property
    def growth_rate(self) -> float | None:
        """Per day, for a few cases in the state that R0 describes. For this run's own day 0, see `start`."""
        if self.R0 is not None and not side_of_one(self.R0):
            return 0.0
        return self.threshold.growth_rate

    @property
    def doubling_time(self) -> float | None:
        return doubling_time(self.growth_rate)

    @property
    def halving_time(self) -> float | None:
        return halving_time(self.growth_rate)

    @cached_property
    def start(self) -> Start:
        """Rt and growth on day 0 of this run."""
        return start_on(self.run, 0.0)

    @cached_property
    def doubts(self) -> Doubts:
        return doubts_about(self.run)

    @cached_property
    def Rt_gap(self) -> Gap | None:
        return gap_in_Rt(self.run)

    def names_in_force(self, period: Period) -> list[str]:
        changes = zip(self.scenario.interventions, period.in_force, strict=True)
        return [name_of(self.scenario, change) for change, is_on in changes if is_on]


def basics_from(run: Run, day: float = 0.0) -> Basics:
    batch = solution_of(run).batch
    parameters = _period_at(run, day).parameters
    _, system = next(systems(batch.equations, parameters[None], batch.start))
    threshold = Threshold(system)
    if len(run.periods) == 1:
        return Basics(run, day, threshold, (finite(threshold.R0[0]),))

    # A trigger makes many periods, but few different ones.
    distinct, places = np.unique([period.parameters for period in run.periods], axis=0, return_inverse=True)
    values = np.empty(len(distinct))
    for rows, system in systems(batch.equations, distinct, np.tile(batch.start, (len(distinct), 1))):
        values[rows] = Threshold(system).R0
    return Basics(run, day, threshold, tuple(finite(value) for value in values[places.ravel()]))


@lru_cache(maxsize=64)
def _kept_basics(scenario: Scenario, day: float) -> Basics:
    return basics_from(shown_run(scenario), day)


def basics_of(scenario: Scenario, day: float = 0.0) -> Basics:
    return _kept_basics(scenario, day)
