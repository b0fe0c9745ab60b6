"""The results of a scenario, gathered in one object as plain values. Each is computed when first asked for."""

import math
from dataclasses import replace
from functools import lru_cache

import numpy as np

from ..equations.landmarks import timing_of
from ..equations.structure import structure_of
from ..lazy import cached_property
from ..scenario.knobs import name_of
from ..scenario.members import Members
from ..scenario.scenario import Scenario
from ..solver.run import Peak, Run, sketch
from ..solver.schedule import Period
from ..text import side_of_one
from .beyond import Beyond, beyond_horizon, final_counts
from .by_age import Group, groups_in
from .cautions import Doubts, Gap, Renewal, doubts_about, gap_in_Rt, renewal
from .course import Course, as_it_stands, follow
from .equilibria import Equilibrium, equilibria_of
from .search import GLANCE, THOROUGH
from .start import Opening, Start, doubling_time, halving_time, opening_of, start_on
from .system import systems
from .threshold import Threshold

_WELL_PAST = 0.9  # of its peak
_ENOUGH_SEASONS = 3  # waves in the chart, from which a frame of a drag takes the rest to be alike


_remembered_run = lru_cache(maxsize=16)(sketch)
"""The last frame of a drag and its release need the same run."""


def finite(value: float) -> float | None:
    return float(value) if math.isfinite(value) else None


def length_of(spans: list[tuple[float, float]]) -> float:
    return float(sum(end - first for first, end in spans))


class Results:
    """R0, growth and equilibria describe the period that holds `day`.

    Hurried results, for a frame of a drag, search less for equilibria and follow the run less far.
    """

    def __init__(self, scenario: Scenario, day: float = 0.0, run: Run | None = None, hurried: bool = False) -> None:
        self.scenario = scenario
        self.day = day
        self.hurried = hurried
        self._run = run
        self._beyond: dict[str, Beyond | None] = {}

    @cached_property
    def run(self) -> Run:
        return self._run or _remembered_run(self.scenario)

    @property
    def series(self) -> str:
        """What a headline is about: the series with a capacity, or else the model's focus."""
        return self.scenario.capacity.series if self.scenario.capacity else self.scenario.model.focus

    @cached_property
    def course(self) -> Course:
        """The run, followed until the outbreak is over or has settled."""
        if self.hurried and self._has_shown_its_peak():
            return as_it_stands(self.run)
        return follow(self.scenario, self.hurried)

    def _has_shown_its_peak(self) -> bool:
        """Left to itself, an outbreak that is well past its peak, and has faded or turned endemic, will not top it."""
        if self.scenario.interventions:
            return False
        focus = self.scenario.model.focus
        if self.threshold.system.structure.timed:
            is_seasonal = timing_of(self.scenario.equations).periodic
            return is_seasonal and len(as_it_stands(self.run).crests(focus)) >= _ENOUGH_SEASONS
        peak = self.run.peak(focus)
        is_endemic = any(point.kind == "endemic" and point.stability == "stable" for point in self.equilibria)
        return peak.day > 0 and self.run.final(focus) < (_WELL_PAST if is_endemic else 1e-3) * peak.value

    @cached_property
    def final_counts(self) -> dict[str, float]:
        """The infections and totals that end notably higher than they stand at the horizon."""
        return final_counts(self.run, self.course)

    def beyond(self, series: str) -> Beyond | None:
        """What follows the horizon, for this series and the totals; None if nothing of note does."""
        if series not in self._beyond:
            self._beyond[series] = beyond_horizon(self.run, self.course, series)
        return self._beyond[series]

    def goes_higher(self, series: str) -> bool:
        """After the horizon. Hurried results take it that, left to itself, a wave that has turned is the highest."""
        is_left_alone = not self.scenario.interventions and not structure_of(self.scenario.equations).timed
        if self.hurried and is_left_alone and self.run.final(series) < _WELL_PAST * self.run.peak(series).value:
            return False
        beyond = self.beyond(series)
        return bool(beyond and beyond.higher)

    def highest(self, series: str) -> Peak:
        """The peak of the whole outbreak, even past the horizon; where it has none, the highest value up to there."""
        beyond = self.beyond(series)
        return beyond.wave if beyond and beyond.higher and beyond.wave else self.run.peak(series)

    @cached_property
    def period(self) -> Period:
        return next((period for period in self.run.periods if self.day < period.end), self.run.periods[-1])

    @cached_property
    def threshold(self) -> Threshold:
        members = Members(self.scenario)
        p = self.period.parameters[None] if self.scenario.interventions else members.base_parameters
        return Threshold(next(systems(members.equations, p, members.start))[1])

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
        return 0.0 if self.R0 is not None and not side_of_one(self.R0) else self.threshold.growth_rate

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
    def opening(self) -> Opening:
        """How the period that holds `day` begins, checked against what follows."""
        day = self.period.start
        return opening_of(start_on(self.run, day) if day else self.start, day, self.course, self.threshold)

    @cached_property
    def equilibria(self) -> list[Equilibrium]:
        found = equilibria_of(self.threshold, GLANCE if self.hurried else THOROUGH)
        return [self._with_everyone(point) for point in found]

    def _with_everyone(self, point: Equilibrium) -> Equilibrium:
        """Where people end in several places for good, as recovered or vaccinated, any split is at rest: take this run's."""
        system = self.threshold.system
        names = self.scenario.model.compartments
        ends = [name for name in names if system.equations.model.parts_of(name)[0] not in system.structure.live]
        if len(ends) < 2 or not system.structure.closed or None in point.state.values():
            return point
        missing = float(system.start[0].sum()) - sum(value or 0 for value in point.state.values())
        if missing <= 1e-9 * system.scale[0, 0]:
            return point
        run = follow(self.frozen, self.hurried).run
        shares = np.array([run.final(name) for name in ends]) + 1e-300
        added = dict(zip(ends, (missing * shares / shares.sum()).tolist(), strict=True))
        return replace(point, state={name: (it or 0) + added.get(name, 0) for name, it in point.state.items()})

    def lasting_level(self, series: str) -> float | None:
        """Where a compartment comes to rest, if this run is bound for the only stable equilibrium, an endemic one."""
        stable = [point for point in self.equilibria if point.stability == "stable"]
        if self.scenario.interventions or len(stable) != 1 or stable[0].kind != "endemic":
            return None
        level = stable[0].state.get(series)
        run = self.course.run
        late = run.series(series)[run.days >= run.end / 2]
        # Stability is local: a run may circle the equilibrium for good, or never come near it.
        is_bound = self.hurried or (self.course.fate == "stays" and np.ptp(late) <= 0.5 * late.max())
        return level if level and is_bound else None

    @property
    def peaks(self) -> dict[str, Peak]:
        """Up to the horizon."""
        return {name: self.run.peak(name) for name in self.scenario.model.compartments}

    @property
    def infections(self) -> float:
        return self.run.infections

    @property
    def totals(self) -> dict[str, float]:
        return {name: self.run.final(name) for name in self.scenario.model.totals}

    @cached_property
    def by_age(self) -> list[Group]:
        return groups_in(self.run)

    @cached_property
    def doubts(self) -> Doubts:
        return doubts_about(self.run)

    @cached_property
    def Rt_gap(self) -> Gap | None:
        return gap_in_Rt(self.run)

    @cached_property
    def renewal(self) -> Renewal | None:
        return renewal(self.run, self.infections)

    @cached_property
    def over_capacity(self) -> list[tuple[float, float]]:
        capacity = self.scenario.capacity
        return self.run.spans_above(capacity.series, capacity.level) if capacity else []

    @cached_property
    def ever_over_capacity(self) -> list[tuple[float, float]]:
        """In the whole course."""
        capacity = self.scenario.capacity
        if not capacity or self.course.run.end <= self.run.end:
            return self.over_capacity
        return self.course.run.spans_above(capacity.series, capacity.level)

    @property
    def days_over_capacity(self) -> float | None:
        return length_of(self.over_capacity) if self.scenario.capacity else None

    def days_in_force(self, index: int) -> float:
        return length_of(self.run.spans_in_force(index))

    def in_force_later(self, index: int) -> bool:
        """Whether an intervention acts after the horizon too."""
        return any(end > self.run.end for _, end in self.course.run.spans_in_force(index))

    def names_in_force(self, period: Period) -> list[str]:
        changes = zip(self.scenario.interventions, period.in_force, strict=True)
        return [name_of(self.scenario, change) for change, on in changes if on]

    @cached_property
    def R0_by_period(self) -> list[float | None]:
        p = np.array([period.parameters for period in self.run.periods])
        values = np.empty(len(p))
        for rows, system in systems(self.scenario.equations, p, np.tile(Members(self.scenario).start, (len(p), 1))):
            values[rows] = Threshold(system).R0
        return [finite(value) for value in values]


@lru_cache(maxsize=64)
def _remembered(scenario: Scenario, day: float, hurried: bool) -> Results:
    return Results(scenario, day, hurried=hurried)


def remembered(scenario: Scenario, day: float = 0.0, hurried: bool = False) -> Results:
    """Results that are kept for a while: other options and presets are needed again on every frame of a drag."""
    return _remembered(scenario, day, hurried)
