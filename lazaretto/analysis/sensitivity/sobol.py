"""Global sensitivity: Sobol indices and partial rank correlations, from one seeded quasi-random design."""

from collections.abc import Callable

import numpy as np

from ... import limits
from ...errors import InputError, Record
from ...outcomes.outcome import Outcome
from ...scenario.batch import Batch
from ...scenario.scenario import Scenario
from ...solver.batches import Progress, no_progress
from ...text import in_sentence, percent
from ..measuring import measure_each
from .sweep import Varied, check_distinct

_RESAMPLES = 400


class Interval(Record):
    """An estimate with its 95% interval."""

    value: float
    low: float
    high: float


class Indices(Record):
    first: Interval
    """The share of the variance that this parameter explains alone."""
    total: Interval
    """The share in which it takes part, with others too."""
    prcc: Interval


class GlobalSensitivity(Record):
    indices: dict[str, Indices]
    runs: int
    seed: int
    until: float | None = None
    """The day up to which the outcome was taken; None for the whole outbreak."""

    def of(self, outcome: Outcome) -> Outcome:
        """The outcome that was asked for, with the window that it got."""
        return outcome.by(self.until) if self.until else outcome


def global_sensitivity(
    scenario: Scenario,
    ranges: list[Varied],
    outcome: Outcome,
    samples: int,
    seed: int,
    day: float = 0.0,
    progress: Progress = no_progress,
) -> GlobalSensitivity:
    """Each parameter is uniform over its range, on the range's scale, and independent of the others."""
    parameters, label = [item.parameter for item in ranges], in_sentence(outcome.label(scenario))
    check_distinct(parameters)
    if not parameters:
        raise InputError("choose at least one parameter to vary")
    if samples < 64 or samples & (samples - 1):
        raise InputError("the number of samples must be a power of two, 64 or more")
    if (runs := samples * (len(parameters) + 2)) > limits.SWEEP_CELLS:
        raise InputError(f"that needs more than {limits.SWEEP_CELLS:,} runs; take fewer samples or parameters")

    taken = outcome

    def measured(shares: np.ndarray) -> np.ndarray:
        nonlocal taken
        batch = Batch(scenario, {item.parameter: item.span.at(shares[:, i]) for i, item in enumerate(ranges)})
        taken, values = measure_each([outcome], batch, day, progress)[0].for_all()
        if missing := np.isnan(values).mean():  # leaving them out would bias every index
            raise InputError(f"the {label} is undefined in {percent(missing)} of the runs; narrow the ranges")
        if np.ptp(values) <= 1e-6 * np.abs(values).max():
            raise InputError(f"the {label} does not change over these ranges")
        return values

    found = dict(zip(parameters, indices_of(measured, len(parameters), samples, seed), strict=True))
    ranked = dict(sorted(found.items(), key=lambda it: -it[1].total.value))
    return GlobalSensitivity(indices=ranked, runs=runs, seed=seed, until=taken.last_day(scenario))


def indices_of(function: Callable[[np.ndarray], np.ndarray], count: int, samples: int, seed: int) -> list[Indices]:
    """Of a function on the unit cube. Saltelli's estimators, with percentile bootstrap intervals."""
    from scipy import stats  # half a second that most commands need not spend

    random = np.random.default_rng(seed)
    A, B = np.hsplit(stats.qmc.Sobol(2 * count, rng=random).random(samples), 2)
    design = np.vstack([A, B, *(np.where(np.arange(count) == i, B, A) for i in range(count))])
    values = function(design).reshape(count + 2, 1, samples)

    def sobol(rows: np.ndarray) -> np.ndarray:
        f = values[:, :, rows]
        mixed = f[2:] if count > 1 else f[[2, 2]]  # SciPy fails on a single parameter
        result = stats.sobol_indices(func={"f_A": f[0], "f_B": f[1], "f_AB": mixed}, n=samples)
        return np.reshape([result.first_order, result.total_order], (2, -1))[:, :count]

    resampled = [sobol(random.integers(samples, size=samples)) for _ in range(_RESAMPLES)]
    variance = np.array([sobol(np.arange(samples)), *np.percentile(resampled, [2.5, 97.5], axis=0)])
    ranks = stats.rankdata(np.column_stack([design[: 2 * samples], values[:2].ravel()]), axis=0)
    precision = np.linalg.inv(np.corrcoef(ranks.T) + 1e-12 * np.eye(count + 1))
    partial = np.clip(-precision[-1, :-1] / np.sqrt(np.diag(precision)[:-1] * precision[-1, -1]), -1 + 1e-15, 1 - 1e-15)
    correlation = np.tanh(np.arctanh(partial) + np.array([[0], [-1.96], [1.96]]) / np.sqrt(2 * samples - count - 2))

    def interval(three: np.ndarray) -> Interval:
        return Interval(value=three[0], low=three[1], high=three[2])

    return [
        Indices(first=interval(variance[:, 0, i]), total=interval(variance[:, 1, i]), prcc=interval(correlation[:, i]))
        for i in range(count)
    ]
