"""What a scenario's ranges and a fit's draws imply: quantiles over a fixed sample of them."""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from pydantic import Field

from ...errors import Record
from ...model.ranges import even_days
from ...outcomes.evaluate import Measured, measure, measured
from ...outcomes.outcome import R0, Outcome
from ...scenario.batch import Batch
from ...scenario.draws import Draws
from ...scenario.scenario import Scenario
from ...solver.batches import Progress, measure_all, no_progress
from ...solver.peaks import exceeds
from ...solver.runs import Runs
from ..measuring import measure_each, whole
from .choices import ranges_of
from .sweep import check_distinct

QUANTILES = (0.05, 0.25, 0.5, 0.75, 0.95)


class Spread(Record):
    quantiles: list[float]
    day: float | None
    """Up to which the outcome is taken; None for the whole outbreak."""


class Uncertainty(Record):
    """Plain data, since a job may bring it."""

    bands: dict[str, list[list[float | None]]] = Field(default_factory=dict)
    """For each series, its quantiles on even days."""
    spreads: dict[str, Spread] = Field(default_factory=dict)
    """By the key of each outcome that every run has."""
    over_capacity: float | None = None
    """The share of the runs that exceed the capacity at some time. It comes with the bands."""
    failed: float = 0.0
    """The share that are invalid or stop early. There is then nothing else: leaving them out would hide the worst."""

    def band(self, series: str) -> np.ndarray:
        return np.array(self.bands[series], dtype=float)


class Wanted(NamedTuple):
    """All that an `Uncertainty` depends on."""

    scenario: Scenario
    draws: Draws | None = None
    series: tuple[str, ...] = ()
    outcomes: tuple[Outcome, ...] = ()
    day: float = 0.0
    """It picks the period for R0."""


def is_slow(scenario: Scenario) -> bool:
    """Whether many runs of it take seconds: those with triggers cannot be stacked."""
    return any(change.trigger for change in scenario.interventions) or scenario.equations.size > 30


def even_shares(columns: int, count: int) -> np.ndarray:
    """Always the same quasi-random points of the unit cube."""
    from scipy.stats import qmc  # half a second that most commands need not spend

    return qmc.Sobol(columns, rng=1).random_base2(math.ceil(math.log2(count)))[:count]


def _batch(scenario: Scenario, draws: Draws | None) -> Batch | None:
    count = 64 if is_slow(scenario) else 512
    parameters = {}
    if draws:
        count = min(count, draws.count)
        parameters = {parameter: values[:count] for parameter, values in draws.under(scenario).items()}
    if ranges := ranges_of(scenario, scenario.ranges):
        check_distinct([item.parameter for item in ranges])
        shares = even_shares(len(ranges), count)
        parameters |= {item.parameter: item.span.at(shares[:, index]) for index, item in enumerate(ranges)}
    return Batch(scenario, parameters) if parameters else None


def uncertainty_of(wanted: Wanted, progress: Progress = no_progress) -> Uncertainty:
    """One set of runs serves the bands, the outcomes and the capacity."""
    scenario = wanted.scenario
    batch = _batch(scenario, wanted.draws)
    if not batch:
        return Uncertainty()
    outcomes = [outcome for outcome in wanted.outcomes if outcome.is_of_runs]
    capacity = scenario.capacity if wanted.series else None
    if capacity:
        outcomes.append(whole(Outcome("peak", capacity.series), scenario))
    days = even_days(scenario.days)

    def curves_and_outcomes(runs: Runs) -> np.ndarray:
        return np.hstack([*(runs.at(name, days) for name in wanted.series), measure(outcomes, runs)])

    curve_columns = len(wanted.series) * len(days)
    values = measure_all(batch, curves_and_outcomes, curve_columns + 2 * len(outcomes), progress)
    if failed := np.isnan(values).all(axis=1).mean():
        return Uncertainty(failed=failed)

    curves = np.quantile(values[:, :curve_columns], QUANTILES, axis=0)
    curves = np.where(np.isfinite(curves), curves, None)  # type: ignore[call-overload]
    by_series = curves.reshape(len(QUANTILES), len(wanted.series), len(days)).swapaxes(0, 1)
    bands = dict(zip(wanted.series, by_series.tolist(), strict=True))
    found = measured(outcomes, values[:, curve_columns:])
    over_capacity = None
    if capacity:
        peaks = found.pop()
        over_capacity = float(exceeds(np.fmax(peaks.by_day, peaks.final), capacity.level).mean())
    if R0 in wanted.outcomes:
        found[:0] = measure_each([R0], batch, wanted.day)
    return Uncertainty(bands=bands, spreads=_spreads(found, scenario), over_capacity=over_capacity)


def _spreads(found: list[Measured], scenario: Scenario) -> dict[str, Spread]:
    spreads = {}
    for outcome, values in (item.for_all() for item in found):
        if np.isfinite(values).all():
            day = outcome.last_day(scenario)
            spreads[outcome.key] = Spread(quantiles=np.quantile(values, QUANTILES).tolist(), day=day)
    return spreads


kept_uncertainty = lru_cache(maxsize=24)(uncertainty_of)
"""An edit to one option leaves the others as they were."""
