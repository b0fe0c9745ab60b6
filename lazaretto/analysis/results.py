"""The results of a scenario, as finished values. `Basics` is what comes at once, and `Results` has all the rest."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache
from types import MappingProxyType

from ..lazy import cached_property
from ..outcomes.beyond import Beyond, beyond_horizon
from ..outcomes.by_age import ByAge, by_age_of
from ..outcomes.course import Course, course_of
from ..outcomes.figures import Figure, figure_of
from ..outcomes.outcome import Outcome
from ..scenario.scenario import Scenario
from ..solver.peaks import Peak
from .basics import Basics, basics_of
from .cautions import Renewal, renewal
from .equilibria.long_run import LongRun, long_run_of
from .equilibria.points import Equilibrium
from .reproduction.start import Opening, opening_of, start_on


@dataclass(frozen=True, eq=False)
class Results(Basics):
    """Peaks and counts are those of the whole outbreak."""

    course: Course
    long_run: LongRun
    counts: Mapping[str, Figure]
    """Infections, and each of the model's totals."""
    by_age: ByAge | None

    @property
    def equilibria(self) -> tuple[Equilibrium, ...]:
        return self.long_run.equilibria

    def beyond(self, series: str) -> Beyond | None:
        return beyond_horizon(self.course, series)

    def highest(self, series: str) -> Peak:
        """The peak of the whole outbreak; where it has none, the highest value up to the horizon."""
        return self.course.peak(series) or self.run.peak(series)

    @cached_property
    def opening(self) -> Opening:
        """How the period that holds `day` begins, checked against what follows."""
        day = self.period.start
        start = start_on(self.run, day) if day else self.start
        return opening_of(start, day, self.course, self.threshold)

    @cached_property
    def renewal(self) -> Renewal | None:
        return renewal(self.run, self.counts["infections"].value)


def results_from(basics: Basics, course: Course) -> Results:
    names = ("infections", *basics.scenario.model.totals)
    counts = {name: figure_of(Outcome("total", name), course) for name in names}
    return Results(
        basics.run,
        basics.day,
        basics.threshold,
        basics.R0_by_period,
        course=course,
        long_run=long_run_of(basics, course),
        counts=MappingProxyType(counts),
        by_age=by_age_of(course),
    )


@lru_cache(maxsize=64)
def _kept_results(scenario: Scenario, day: float) -> Results:
    return results_from(basics_of(scenario, day), course_of(scenario))


def results_of(scenario: Scenario, day: float = 0.0) -> Results:
    """They are kept for a while, since every part of the page asks for them."""
    return _kept_results(scenario, day)
