"""Runs with chance, from the same flows: each flow moves one whole person at a time, at its rate.

All runs advance together, each by its own step. While few are infected, or events are sparse, a step is one exact
event (Gillespie's method). Other flows leap, with rates taken at the step's midpoint. Departures are drawn from those
present, so no count can go negative.
"""

from dataclasses import dataclass

import numpy as np

from .. import limits
from ..deadline import check_time
from ..equations.breakpoints import apart
from ..equations.structure import structure_of, structure_under
from ..errors import InputError
from ..model.model import Model
from ..scenario.batch import Batch
from ..scenario.scenario import campaign_of, counts_people
from .run import Run
from .series import series_values

_FEW_INFECTED = 60
_FEW_EVENTS = 4
_CHANGE = 0.08
"""The share by which a leap may change a compartment."""


@dataclass(frozen=True)
class Ensemble:
    series: dict[str, np.ndarray]
    """(runs, days)"""
    ended: np.ndarray
    """The runs in which nobody is infected any more."""


@dataclass(frozen=True)
class Ending:
    """A run stops when it reaches so many infections, or has nobody infected and no arrivals still to come."""

    infections: float
    last_arrival: float


def ensemble(
    guide: Run, runs: int, seed: int, days: np.ndarray, names: tuple[str, ...] = (), ending: Ending | None = None
) -> Ensemble:
    """Runs of the same scenario as `guide`, its run without chance. `days` goes from 0 to the last day wanted."""
    if not counts_people(guide.scenario):
        raise InputError("chance needs a model that counts people, and this one holds shares of a population")
    return _Runs(guide, runs, seed, days).through(names, ending)


def _whole_people(model: Model, start: np.ndarray) -> np.ndarray:
    """Age groups are rounded so that their total is, too: one case among three groups is not lost."""
    whole = np.zeros_like(start)
    for name in set(model.wholes):
        parts = model.parts_of(name)
        whole[parts] = np.diff(np.round(start[parts].cumsum()), prepend=0)
    return whole


class _Runs:
    def __init__(self, guide: Run, count: int, seed: int, days: np.ndarray) -> None:
        scenario = guide.scenario
        self.scenario, self.equations, self.days = scenario, scenario.equations, days
        self.random, self.batch = np.random.default_rng(seed), Batch(scenario)
        equations, edges = self.equations, np.ravel(self.batch.windows)
        if self.batch.start.sum() > limits.POPULATION:
            raise InputError(f"chance needs a population of at most {limits.POPULATION:g}")
        if campaign_of(scenario):
            raise InputError("chance cannot follow a vaccination campaign")
        start = _whole_people(equations.model, self.batch.start[0])
        if self.batch.start[0, equations.infected].any() and not start[equations.infected].any():
            raise InputError("chance needs at least one whole infected person at the start")
        self.stops = np.union1d(days, edges[(edges > 0) & (edges < days[-1])])
        if structure_of(equations).timed:
            # Between two stops time stands still for the rates, so there must be stops inside every pulse.
            self.stops = np.union1d(self.stops, apart(guide.days, 0, days[-1]))
        # With its relapse or shedding set to zero, an unmarked compartment keeps no outbreak alive.
        marked = [equations.index[name] for name in equations.model.infected]
        carrying = [structure_under(equations, period.parameters).transmitting for period in guide.periods]
        self.infected = np.unique(np.concatenate([np.array(marked, dtype=int), *carrying]))
        self.state = np.zeros((count, equations.width))
        self.state[:, : equations.size] = start
        self.t, self.next_stop = np.zeros(count), np.ones(count, dtype=int)
        self.on = np.tile(~self.batch.triggered, (count, 1))
        self.since = np.tile(self.batch.windows[0], (count, 1))
        self.balance = np.vstack([equations.stoichiometry, equations.tallies]).T
        self.leaves = (equations.stoichiometry < 0).T.astype(float)
        self.touches_infected = equations.stoichiometry[equations.infected].any(axis=0)
        sources = equations.sources
        place = np.array([np.count_nonzero(sources[:flow] == source) for flow, source in enumerate(sources)])
        self.turns = [
            np.flatnonzero((place == turn) & (sources >= 0)) for turn in range(place[sources >= 0].max(initial=-1) + 1)
        ]
        """The first flow out of every compartment, then every second one, and so on."""

    def through(self, names: tuple[str, ...], ending: Ending | None) -> Ensemble:
        equations, rows = self.equations, np.arange(len(self.t))
        series = {name: np.zeros((len(rows), len(self.days))) for name in names}
        arrived, budget = rows, limits.CHANCE_STEPS + len(self.stops)
        for used in range(budget):
            check_time("making runs with chance")
            on_grid = arrived[np.isin(self.t[arrived], self.days)] if names and len(arrived) else arrived[:0]
            for name in names if len(on_grid) else ():
                values = series_values(equations, name, self.state[on_grid], self._parameters(on_grid), self.t[on_grid])
                series[name][on_grid, np.searchsorted(self.days, self.t[on_grid])] = values
            going = self.t[rows] < self.days[-1]
            if ending:
                going &= self.state[rows, equations.size] < ending.infections
                going &= self.state[rows][:, self.infected].any(axis=1) | (self.t[rows] < ending.last_arrival)
            if not len(rows := rows[going]):
                small = self.state[:, equations.size] < (ending.infections if ending else np.inf)
                return Ensemble(series, small & ~self.state[:, self.infected].any(axis=1))
            # Past half the budget, steps are stretched so that the rest suffices.
            left = budget - used - (len(self.stops) - self.next_stop[rows]) - 1
            shortest = (self.scenario.days - self.t[rows]) / np.maximum(left / 2, 1) * (2 * used > limits.CHANCE_STEPS)
            arrived = rows[self._step(rows, shortest)]
        raise _too_many()

    def _parameters(self, rows: np.ndarray) -> np.ndarray:
        batch, t = self.batch, self.t[rows]
        if not self.scenario.interventions:
            return batch.base_parameters
        return batch.parameters_under(self.on[rows] & batch.in_window(t), self.since[rows])

    def _switch_triggers(self, rows: np.ndarray) -> None:
        for index, change in enumerate(self.scenario.interventions):
            if trigger := change.trigger:
                value = series_values(
                    self.equations, trigger.series, self.state[rows], self._parameters(rows), self.t[rows]
                )
                flips = np.where(self.on[rows, index], value < trigger.below, value > trigger.above)
                flips = rows[flips & self.batch.in_window(self.t[rows])[:, index]]
                self.on[flips, index], self.since[flips, index] = ~self.on[flips, index], self.t[flips]

    def _rates(self, x: np.ndarray, p: np.ndarray, t: np.ndarray) -> np.ndarray:
        rates = np.where((x <= 0) @ self.leaves.T > 0, 0.0, self.equations.rates(x, p, t))
        rates[np.isnan(rates)] = 0  # 0/0, once a whole group has gone
        if rates.min() < 0 or rates.max() > 1e30 or x.max() > 1e3 * limits.POPULATION:
            raise InputError("chance needs every flow to stay finite and never turn negative")
        return rates

    def _step(self, rows: np.ndarray, shortest: np.ndarray) -> np.ndarray:
        """Returns which runs reached their next stop."""
        self._switch_triggers(rows)
        equations, random, tiny = self.equations, self.random, 1e-300
        x, t, p = self.state[rows, : equations.size], self.t[rows], self._parameters(rows)
        midday = (self.stops[self.next_stop[rows] - 1] + self.stops[self.next_stop[rows]]) / 2
        rates = self._rates(x, p, midday)
        few = (x[:, equations.infected].sum(axis=1) < _FEW_INFECTED)[:, None] & self.touches_infected
        leaping = rates * ~few
        pace = np.maximum(
            np.abs(leaping @ equations.stoichiometry.T) / np.maximum(x, 1 / _CHANGE),
            leaping @ self.leaves / np.maximum(x, 1) / 2,
        )
        leap = _CHANGE / (pace.max(axis=1) + tiny)
        exact = few | (leaping.sum(axis=1) * np.minimum(leap, self.scenario.days) < _FEW_EVENTS)[:, None]
        leap[exact.all(axis=1)] = np.inf
        if shortest.any():
            hurried = np.minimum(leap, 1 / ((rates * exact).sum(axis=1) + tiny)) < shortest
            exact[hurried], leap[hurried] = False, shortest[hurried]
            if (
                ((rates @ self.leaves) / np.maximum(x, 1))[hurried][:, equations.infected].T * leap[hurried] > 0.3
            ).any():
                raise _too_many()
        cumulative = np.cumsum(rates * exact, axis=1)
        wait, room = (
            random.exponential(size=len(rows)) / (cumulative[:, -1] + tiny),
            self.stops[self.next_stop[rows]] - t,
        )
        tau = np.minimum(np.minimum(wait, leap), room)
        counts = np.zeros_like(rates)
        fires = np.flatnonzero(wait == tau)
        counts[fires, (cumulative[fires] > random.random((len(fires), 1)) * cumulative[fires, -1:]).argmax(axis=1)] = 1
        if not exact.all():
            midway = np.maximum(x + (rates * ~exact) @ equations.stoichiometry.T * tau[:, None] / 2, x / 2)
            counts += self._leap(x - counts @ self.leaves, self._rates(midway, p, t + tau / 2) * ~exact * tau[:, None])
        self.state[rows] += counts @ self.balance
        arrived = tau == room
        self.t[rows] = np.where(arrived, self.stops[self.next_stop[rows]], np.minimum(t + tau, t + room))
        self.next_stop[rows] += arrived
        return np.asarray(arrived)

    def _leap(self, present: np.ndarray, means: np.ndarray) -> np.ndarray:
        sources, counts = self.equations.sources, np.zeros_like(means)
        counts[:, sources < 0] = self.random.poisson(means[:, sources < 0])
        pool, left = np.maximum(present, means @ self.leaves), present.astype(np.int64)
        for flows in self.turns:
            own = sources[flows]
            counts[:, flows] = drawn = self.random.binomial(
                left[:, own], np.clip(means[:, flows] / np.maximum(pool[:, own], 1e-300), 0, 1)
            )
            left[:, own] -= drawn
            pool[:, own] -= means[:, flows]
        return counts


def _too_many() -> InputError:
    return InputError("there are too many events to follow with chance; shorten the horizon")
