"""A run: the solution of one scenario, readable at any moment."""

import math
from copy import copy
from functools import lru_cache
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from .. import limits
from ..equations.generations import effective_reproduction
from ..equations.structure import groups_of
from ..errors import InputError
from ..lazy import cached_property
from ..scenario.batch import Batch
from ..scenario.scenario import Scenario
from .accuracy import lowest_values
from .integrate import FINE, Integration, Precision
from .interpolation import hermite_error
from .peaks import EVEN, Crests, Peak, exceeds, highest_crests
from .schedule import Period
from .series import column_of, series_values
from .stepping import StepBudget
from .stops import Stop

if TYPE_CHECKING:
    import pandas as pd

_FEWEST_POINTS = 200
_ZOOM = np.linspace(0, 1, 65)
_MOST_CRESTS = 24  # of the earliest, and as many of the highest, that are looked at closely


class Solution(NamedTuple):
    """A day on which parameters change appears twice: as the end of one period and the start of the next."""

    batch: Batch
    t: np.ndarray
    y: np.ndarray
    slopes: np.ndarray
    p: np.ndarray


def _read_only(array: np.ndarray) -> np.ndarray:
    """Runs are shared between callers, so none may change what another will read."""
    array.flags.writeable = False
    return array


class Run:
    """What `simulate` returns. `table` holds the rows; `stopped` says why they end early, or is None."""

    def __init__(self, scenario: Scenario, step: float, _precision: Precision = FINE) -> None:
        self.scenario = scenario
        """What was run."""
        self.step = step
        """The days between rows of `table`."""
        self._equations = scenario.equations
        parts = math.ceil(_FEWEST_POINTS * min(step, scenario.days) / scenario.days)
        spacing = min(step, scenario.days) / parts
        self._adopt(Integration(Batch(scenario), spacing, _precision))

    def _adopt(self, integration: Integration) -> None:
        self._integration = integration
        self._crests: dict[str, Crests] = {}
        self._peaks: dict[tuple[str, float], Peak] = {}
        self._series: dict[str, np.ndarray] = {}
        for stale in ("_solution", "table"):
            self.__dict__.pop(stale, None)

    @property
    def stopped(self) -> str | None:
        """Why the run ends before the horizon, or None."""
        stop = self._integration.stop
        return stop.reason if stop else None

    @property
    def end(self) -> float:
        """The last day reached."""
        return float(self._integration.pieces[-1].t[-1])

    @property
    def periods(self) -> list[Period]:
        """The stretches in which no parameter changes, each with its `start`, `end` and `parameters`."""
        return [piece.period for piece in self._integration.pieces]

    @cached_property
    def _solution(self) -> Solution:
        """`table` seldom needs it, so a plain `simulate` does not pay for the added rows."""
        slopes = self._integration.refine()
        pieces = self._integration.pieces
        t = np.concatenate([piece.t for piece in pieces])
        y = self._without_noise(np.concatenate([piece.y for piece in pieces]))
        p = np.repeat([piece.period.parameters for piece in pieces], [len(piece.t) for piece in pieces], axis=0)
        return Solution(self._integration.batch, *map(_read_only, (t, y, np.concatenate(slopes), p)))

    def _without_noise(self, y: np.ndarray) -> np.ndarray:
        return np.maximum(y, lowest_values(self._equations))

    @property
    def days(self) -> np.ndarray:
        """Moments close enough together to draw every curve. The array is the caller's own."""
        return self._solution.t.copy()

    def series(self, name: str) -> np.ndarray:
        """A compartment, total or definition, or "incidence", "infections" or "Rt", at each of `days`."""
        if name not in self._series:
            solution = self._solution
            self._series[name] = series_values(self._equations, name, solution.y, solution.p, solution.t)
        return self._series[name].copy()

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
        states, rows = self._interpolated(days, slice(None))
        return self._without_noise(states), self._solution.p[rows]

    def _interpolated(self, days: np.ndarray, columns: slice) -> tuple[np.ndarray, np.ndarray]:
        """Some columns of the state, and the row before each day."""
        t = self._solution.t
        y = self._solution.y[:, columns]
        slopes = self._solution.slopes[:, columns]
        left = np.maximum(np.searchsorted(t, days, "right") - 1, 0)
        right = np.minimum(left + 1, len(t) - 1)
        width = (t[right] - t[left])[:, None]
        s = (days - t[left])[:, None] / np.where(width > 0, width, np.inf)
        rise = y[right] - y[left]
        bend = (1 - s) * (width * slopes[left] - rise) + s * (rise - width * slopes[right])
        return y[left] + s * rise + s * (1 - s) * bend, left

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
        is_within = (moments >= 0) & (moments <= self.end * (1 + 1e-12))
        return np.where(is_within, self._values_at(name, moments), np.nan)

    def _values_at(self, name: str, days: np.ndarray) -> np.ndarray:
        column = column_of(self._equations, name)
        if column is None:
            return series_values(self._equations, name, *self.states_at(days), days)
        values = self._interpolated(days, slice(column, column + 1))[0][:, 0]
        return np.maximum(values, lowest_values(self._equations)[column])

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
        return highest(self, name, EVEN)

    def _crests_of(self, name: str) -> Crests:
        """Those within 2% of the highest row, each located by two close looks between its neighbours."""
        t = self._solution.t
        values = self.series(name)
        top = np.fmax.reduce(values)
        padded = np.concatenate([[-np.inf], np.where(np.isnan(values), -np.inf, values), [-np.inf]])
        rows = np.flatnonzero((values >= padded[:-2]) & (values >= padded[2:]) & (values >= top - 0.02 * abs(top)))
        if len(rows) > _MOST_CRESTS:
            rows = np.union1d(rows[:_MOST_CRESTS], rows[np.argsort(-values[rows])[:_MOST_CRESTS]])
        low = t[np.maximum(rows - 1, 0)]
        high = t[np.minimum(rows + 1, len(t) - 1)]
        each = np.arange(len(rows))
        for _ in range(2):
            moments = low[:, None] + (high - low)[:, None] * _ZOOM
            closer = np.fmax(self._values_at(name, moments.ravel()), -np.inf).reshape(moments.shape)
            best = closer.argmax(axis=1)
            low = moments[each, np.maximum(best - 1, 0)]
            high = moments[each, np.minimum(best + 1, len(_ZOOM) - 1)]
        day = np.where(closer[each, best] > values[rows], moments[each, best], t[rows])
        return Crests(np.zeros(len(rows), dtype=int), np.fmax(self._exactly_at(name, day), values[rows]), day)

    def _exactly_at(self, name: str, days: np.ndarray) -> np.ndarray:
        """Cubic interpolation may be a few people out in a million, which the height of a peak would show."""
        solution = self._solution
        states, p = self.states_at(days)
        states += hermite_error(solution.t, solution.y, solution.slopes, days)
        return series_values(self._equations, name, states, p, days)

    def spans_above(self, name: str, level: float) -> list[tuple[float, float]]:
        """The stretches of time in which a series is above a level."""
        peak = self.peak(name)
        if not exceeds(peak.value, level):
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


def simulate(scenario: Scenario, step: float = 1.0) -> Run:
    """Integrate a scenario. `step` is the number of days between rows of the run's `table`."""
    if not (math.isfinite(step) and step > 0):
        raise InputError("the step must be a number of days above zero")
    if scenario.days / step > limits.ROWS:
        raise InputError(f"that step gives more than {limits.ROWS:,} rows")
    return Run(scenario, step)


def run_of(scenario: Scenario, precision: Precision = FINE) -> Run:
    """A finished run: nothing that is asked of it calls the solver. Its cost follows what happens, not the horizon."""
    run = Run(scenario, scenario.days / _FEWEST_POINTS, precision)
    solution_of(run)
    return run


def continued(run: Run, last_day: float, budget: StepBudget) -> Run:
    """The same run, taken past its horizon and finished. One that has stopped stays as it is."""
    if run.stopped or last_day <= run.end:
        return run
    longer = copy(run)
    longer._adopt(run._integration.continued(last_day, budget))
    solution_of(longer)
    return longer


def cut(run: Run, last_day: float) -> Run:
    """The part of a run up to an earlier day. It cannot be continued."""
    state = run.states_at(np.array([last_day]))[0][0]
    part = copy(run)
    part._adopt(run._integration.ending_at(last_day, state))
    solution_of(part)
    return part


def solution_of(run: Run) -> Solution:
    return run._solution


def stop_of(run: Run) -> Stop | None:
    return run._integration.stop


def highest(run: Run, name: str, even: float) -> Peak:
    """As `Run.peak`. Waves that differ by less than the share `even` are equally high."""
    if (name, even) not in run._peaks:
        if name not in run._crests:
            run._crests[name] = run._crests_of(name)
        peaks = highest_crests(run.days[:, None], run.series(name)[:, None], run._crests[name], even)
        run._peaks[name, even] = Peak(float(peaks.value[0]), float(peaks.day[0]))
    return run._peaks[name, even]
