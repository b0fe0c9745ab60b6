"""A run: the solution of one scenario, readable at any moment."""

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from .. import limits
from ..equations.generations import effective_reproduction
from ..equations.structure import groups_of
from ..errors import InputError
from ..lazy import cached_property
from ..scenario.members import Members
from ..scenario.scenario import Scenario
from .accuracy import lowest_values
from .integrate import FINE, GRADED, ROUGH, Integration
from .schedule import Period
from .series import column_of, series_values

if TYPE_CHECKING:
    import pandas as pd

_FEWEST_POINTS = 200
_EVEN = 1e-4  # of their height: two waves that no figure on the page tells apart
_TIE = 1e-5  # the promised accuracy of a run
PLATEAU = 1e-7
"""Values this close, relative to their size, are the same as far as the solver can tell."""


@dataclass(frozen=True)
class Peak:
    value: float
    day: float


class _Solution(NamedTuple):
    """A day on which parameters change appears twice: as the end of one period and the start of the next."""

    t: np.ndarray
    y: np.ndarray
    slopes: np.ndarray
    p: np.ndarray


class Run:
    """What `simulate` returns. `table` holds the rows; `stopped` says why they end early, or is None."""

    _precision = FINE
    _zooms = 2

    def __init__(self, scenario: Scenario, step: float) -> None:
        self.scenario = scenario
        """What was run."""
        self.step = step
        """The days between rows of `table`."""
        self._equations = scenario.equations
        self._peaks: dict[str, Peak] = {}
        self._series: dict[str, np.ndarray] = {}
        parts = math.ceil(_FEWEST_POINTS * min(step, scenario.days) / scenario.days)
        spacing = min(step, scenario.days) / parts
        self._integration = self._integrated(Members(scenario), spacing)
        self.stopped: str | None = self._integration.stopped
        """Why the run ends before the horizon, or None."""
        self.end = float(self._integration.pieces[-1].t[-1])
        """The last day reached."""

    def _integrated(self, members: Members, spacing: float) -> Integration:
        return Integration(members, spacing, self._precision)

    @property
    def periods(self) -> list[Period]:
        """The stretches in which no parameter changes, each with its `start`, `end` and `parameters`."""
        return [piece.period for piece in self._integration.pieces]

    @cached_property
    def _solution(self) -> _Solution:
        pieces, slopes = zip(*map(self._integration.refined, self._integration.pieces), strict=True)
        p = np.repeat([piece.period.parameters for piece in pieces], [len(piece.t) for piece in pieces], axis=0)
        t, y = np.concatenate([piece.t for piece in pieces]), np.concatenate([piece.y for piece in pieces])
        return _Solution(t, self._without_noise(y), np.concatenate(slopes), p)

    def _without_noise(self, y: np.ndarray) -> np.ndarray:
        return np.maximum(y, lowest_values(self._equations))

    @property
    def days(self) -> np.ndarray:
        """Moments close enough together to draw every curve."""
        return self._solution.t

    def series(self, name: str) -> np.ndarray:
        """A compartment, total or definition, or "incidence", "infections" or "Rt", at each of `days`."""
        if name not in self._series:
            t, y, _, p = self._solution
            self._series[name] = series_values(self._equations, name, y, p, t)
        return self._series[name]

    def population(self, days: np.ndarray | None = None, of: str | None = None) -> np.ndarray:
        """The sum of the compartments, or of those in one's own group, on the given days or else at each of `days`."""
        states = self._solution.y if days is None else self.states_at(days)[0]
        return states[:, : self._equations.size] @ self._members_of(of)

    def _members_of(self, name: str | None) -> np.ndarray:
        """All age groups of a population count together."""
        model = self._equations.model
        if not name:
            return np.array(model.wholes) != ""
        if model.strata and name in self.scenario.model.hosts:
            return np.isin(model.compartments, model.hosts)
        groups = groups_of(self._equations)
        return groups == groups[self._equations.index[name]]

    def states_at(self, days: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The compartments and tallies on these days, by cubic Hermite interpolation, and the parameters in force."""
        t, y, slopes, p = self._solution
        left = np.maximum(np.searchsorted(t, days, "right") - 1, 0)
        right = np.minimum(left + 1, len(t) - 1)
        width = (t[right] - t[left])[:, None]
        s = (days - t[left])[:, None] / np.where(width > 0, width, np.inf)
        rise = y[right] - y[left]
        bend = (1 - s) * (width * slopes[left] - rise) + s * (rise - width * slopes[right])
        return self._without_noise(y[left] + s * rise + s * (1 - s) * bend), p[left]

    def _rows_at(self, days: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The solver's own rows where it has all of these days, which needs no interpolation."""
        pieces = self._integration.pieces
        t = np.concatenate([piece.t for piece in pieces])
        rows = np.searchsorted(t, days + 1e-12 * (1 + days), "right") - 1
        if (days - t[rows] > 1e-12 * (1 + days)).any():
            return self.states_at(days)
        p = np.repeat([piece.period.parameters for piece in pieces], [len(piece.t) for piece in pieces], axis=0)
        y = np.concatenate([piece.y for piece in pieces])[rows]
        return self._without_noise(y), p[rows if len(pieces) > 1 else [0]]

    def at(self, name: str, days: "np.ndarray | list[float]") -> np.ndarray:
        """A series on the given days; NaN outside the run."""
        moments = np.asarray(days, dtype=float)
        values = series_values(self._equations, name, *self.states_at(moments), moments)
        return np.where((moments >= 0) & (moments <= self.end * (1 + 1e-12)), values, np.nan)

    def flow_rates(self, days: np.ndarray) -> np.ndarray:
        """(days, flows), for the flows as the file has them. With age groups, their sum over the groups."""
        rates = self._equations.written_rates(*self.states_at(days), days)
        strata = self._equations.model.strata
        return rates @ strata.flows if strata else rates

    @property
    def infections(self) -> float:
        """New infections over the whole run. The first cases and infected arrivals are not among them."""
        return float(self._last_row[self._equations.size])

    @property
    def infections_elsewhere(self) -> list[float]:
        """The same for each population that is counted apart, such as mosquitoes; see `Model.other_populations`."""
        return self._last_row[self._equations.size + 1 + len(self.scenario.model.totals) :].tolist()

    @property
    def _last_row(self) -> np.ndarray:
        return self._without_noise(self._integration.pieces[-1].y[-1])

    def final(self, name: str) -> float:
        """A series on the last day reached."""
        column = column_of(self._equations, name)
        return float(self.series(name)[-1] if column is None else self._last_row[column])

    def peak(self, name: str) -> Peak:
        """The highest value and its day, from the solution and not from the grid."""
        if name not in self._peaks:
            self._peaks[name] = self._find_peak(name)
        return self._peaks[name]

    def _find_peak(self, name: str) -> Peak:
        t, values = self.days, self.series(name)
        if np.isnan(values).all():
            return Peak(math.nan, math.nan)
        top = np.nanmax(values)
        padded = np.concatenate([[-np.inf], values, [-np.inf]])
        tops = np.flatnonzero((values >= padded[:-2]) & (values >= padded[2:]) & (values >= top - 0.02 * abs(top)))
        tops = tops[np.argsort(-values[tops], kind="stable")[:12]]
        low, high = t[np.maximum(tops - 1, 0)], t[np.minimum(tops + 1, len(t) - 1)]
        best = Peak(float(top), float(t[np.nanargmax(values)]))
        crests: list[Peak] = []
        for _ in range(self._zooms if len(tops) else 0):
            moments = (low[:, None] + (high - low)[:, None] * _ZOOM).ravel()
            closer = self.at(name, moments)
            closer = np.where(np.isnan(closer), -np.inf, closer)
            index = int(closer.argmax())
            if not crests:
                places = closer.reshape(len(low), -1).argmax(axis=1) + len(_ZOOM) * np.arange(len(low))
                crests = [Peak(float(closer[place]), float(moments[place])) for place in places]
            if closer[index] > best.value:
                best = Peak(float(closer[index]), float(moments[index]))
            reach = (high - low)[index // len(_ZOOM)] * _ZOOM[1]
            low, high = np.array([max(moments[index] - reach, 0)]), np.array([min(moments[index] + reach, self.end)])
        best = self._first_of_its_height(name, self._confirmed(name, best), crests)
        for edge in (0, -1):  # on a plateau, noise would pick the day
            if best.value - values[edge] <= PLATEAU * abs(best.value):
                return Peak(best.value, float(t[edge]))
        return best

    def _first_of_its_height(self, name: str, peak: Peak, crests: list[Peak]) -> Peak:
        """A trigger cuts every wave off at one level, and a best plan evens them out. Noise must not choose among them."""
        for crest in sorted(crests, key=lambda crest: crest.day):
            between = self.series(name)[(self.days > crest.day) & (self.days < peak.day)]
            if crest.value >= peak.value - _EVEN * abs(peak.value) and between.min(initial=np.inf) < 0.99 * peak.value:
                return Peak(peak.value, crest.day)
        earlier = self.series(name)[self.days < peak.day]
        as_high = np.flatnonzero(earlier >= peak.value - _TIE * abs(peak.value))
        if len(as_high) and earlier[as_high[0] :].min() < 0.99 * peak.value:
            return Peak(peak.value, float(self.days[as_high[0]]))
        return peak

    def _confirmed(self, name: str, peak: Peak) -> Peak:
        """Take the height from the solver itself: interpolation could be a person or two out in a million."""
        t, y, _, p = self._solution
        left = int(np.searchsorted(t, peak.day, "right")) - 1
        if t[left] == peak.day:
            return peak
        rows, fault = self._integration.solve(p[left], y[left], np.array([t[left], peak.day]))
        value = series_values(self._equations, name, rows[-1:], p[left][None], peak.day)[0]
        return peak if fault else Peak(float(value), peak.day)

    def spans_above(self, name: str, level: float) -> list[tuple[float, float]]:
        """The stretches of time in which a series is above a level."""
        peak = self.peak(name)
        if not peak.value > level:
            return []
        place = np.searchsorted(self.days, peak.day)
        t = np.insert(self.days, place, peak.day)
        values = np.insert(self.series(name), place, peak.value)
        above = values > level
        if level == 0:  # what has once been positive only decays towards zero; noise must not end the stretch
            above = np.logical_or.accumulate(above) & (np.abs(values) < 1e-9 * peak.value) | above
        changes = np.flatnonzero(above[1:] != above[:-1])
        low, high, rows = t[changes], t[changes + 1], np.arange(len(changes))
        for _ in range(4 if len(changes) else 0):
            moments = low[:, None] + (high - low)[:, None] * _ZOOM
            crossed = (self.at(name, moments.ravel()).reshape(moments.shape) > level) != above[changes, None]
            crossed[:, 0], crossed[:, -1] = False, True
            first = crossed.argmax(axis=1)
            low, high = moments[rows, first - 1], moments[rows, first]
        edges = [0.0] * int(above[0]) + high.tolist() + [self.end] * int(above[-1])
        return list(zip(edges[::2], edges[1::2], strict=True))

    def spans_in_force(self, index: int) -> list[tuple[float, float]]:
        """The stretches of time in which an intervention, given by its position, acts."""
        spans: list[tuple[float, float]] = []
        for period in self.periods:
            if period.in_force[index] and period.end > period.start:
                start = spans.pop()[0] if spans and spans[-1][1] == period.start else period.start
                spans.append((start, min(period.end, self.end)))
        return spans

    @cached_property
    def table(self) -> "pd.DataFrame":
        """One row for each step: day, the compartments, incidence, infections, other totals and Rt."""
        import pandas as pd  # a third of a second that the dashboard need not spend

        equations = self._equations
        model = self.scenario.model
        days = np.round(np.arange(math.floor(self.end / self.step + 1e-9) + 1) * self.step, 12)
        if self.end - days[-1] > 1e-9 * self.step:
            days = np.append(days, self.end)
        states, p = self._rows_at(days)
        columns: dict[str, object] = {}

        def add(name: str, values: object) -> None:
            while name in model.compartments or name in columns:  # a compartment keeps its name
                name += "_"
            columns[name] = values

        add("day", days)
        if self.scenario.start_date:
            add("date", [str(self.scenario.date_of(day)) for day in days])
        if equations.model.strata:
            names = dict.fromkeys(filter(None, [*model.compartments, *equations.model.wholes]))
            columns |= {name: states[:, equations.model.parts_of(name)].sum(axis=1) for name in names}
        else:
            columns |= {name: states[:, index] for index, name in enumerate(model.compartments)}
        add("incidence", equations.slopes(states, p, days)[:, equations.size])
        for index, name in enumerate(["infections", *model.totals], equations.size):
            add(name, states[:, index])
        add("Rt", effective_reproduction(equations, states, p, days))
        if self.scenario.start_date:
            return pd.DataFrame(columns)
        return pd.DataFrame(np.array(list(columns.values())).T, columns=_headings(tuple(columns)).copy(), copy=False)


@lru_cache(maxsize=64)
def _headings(names: tuple[str, ...]) -> "pd.Index":
    import pandas as pd

    return pd.Index(names)


_ZOOM = np.linspace(0, 1, 65)


class _RoughRun(Run):
    _precision = ROUGH
    _zooms = 1

    def _confirmed(self, name: str, peak: Peak) -> Peak:
        return peak


class _LongRun(Run):
    _precision = GRADED

    def __init__(self, scenario: Scenario, so_far: Run | None) -> None:
        self._so_far = so_far
        super().__init__(scenario, scenario.days / _FEWEST_POINTS)
        self._so_far = None

    def _integrated(self, members: Members, spacing: float) -> Integration:
        continued = self._so_far and self._so_far._integration.continued(members, spacing)
        return continued or super()._integrated(members, spacing)


def simulate(scenario: Scenario, step: float = 1.0) -> Run:
    """Integrate a scenario. `step` is the number of days between rows of the run's `table`."""
    if not (math.isfinite(step) and step > 0):
        raise InputError("the step must be a number of days above zero")
    if scenario.days / step > limits.ROWS:
        raise InputError(f"that step gives more than {limits.ROWS:,} rows")
    return Run(scenario, step)


def sketch(scenario: Scenario) -> Run:
    """A run for charts and readouts, whose cost follows what happens and not the number of days."""
    return Run(scenario, scenario.days / _FEWEST_POINTS)


def glimpse(scenario: Scenario) -> Run:
    """A run that is good to a pixel and to three digits, for the frames of a drag that have no words."""
    return _RoughRun(scenario, scenario.days / _FEWEST_POINTS)


def long_run(scenario: Scenario, so_far: Run | None = None) -> Run:
    """As `sketch`, for a horizon far past the first wave. `so_far` is the same run to an earlier one."""
    return _LongRun(scenario, so_far)
