"""Global sensitivity: Sobol indices and partial rank correlations, from one seeded quasi-random design."""

from collections.abc import Callable

import numpy as np

from .. import limits
from ..errors import InputError, Record
from ..scenario.members import Members
from ..scenario.scenario import Scenario
from ..solver.stack import Progress
from ..text import in_sentence, percent
from .outcomes import Outcome
from .sweep import Varied, check_distinct

_RESAMPLES = 400


class Interval(Record):
    """An estimate with its 95% interval."""

    value: float
    low: float
    high: float


class Indices(Record):
    first: Interval
    """The share of the variance that this knob explains alone."""
    total: Interval
    """The share in which it takes part, with others too."""
    prcc: Interval


class GlobalSensitivity(Record):
    indices: dict[str, Indices]
    runs: int
    seed: int


def global_sensitivity(
    scenario: Scenario,
    ranges: list[Varied],
    outcome: Outcome,
    samples: int,
    seed: int,
    day: float = 0.0,
    progress: Progress = lambda share: None,
) -> GlobalSensitivity:
    """Each knob is uniform over its range, on the range's scale, and independent of the others."""
    knobs, label = [item.knob for item in ranges], in_sentence(outcome.label(scenario))
    check_distinct(knobs)
    if not knobs:
        raise InputError("choose at least one parameter to vary")
    if samples < 64 or samples & (samples - 1):
        raise InputError("the number of samples must be a power of two, 64 or more")
    if (runs := samples * (len(knobs) + 2)) > limits.SWEEP_CELLS:
        raise InputError(f"that needs more than {limits.SWEEP_CELLS:,} runs; take fewer samples or parameters")

    def measured(shares: np.ndarray) -> np.ndarray:
        members = Members(scenario, {item.knob: item.span.at(shares[:, i]) for i, item in enumerate(ranges)})
        values = outcome.of_members(members, day, progress)
        if missing := np.isnan(values).mean():  # leaving them out would bias every index
            raise InputError(f"the {label} is undefined in {percent(missing)} of the runs; narrow the ranges")
        if np.ptp(values) <= 1e-6 * np.abs(values).max():
            raise InputError(f"the {label} does not change over these ranges")
        return values

    found = dict(zip(knobs, indices_of(measured, len(knobs), samples, seed), strict=True))
    return GlobalSensitivity(
        indices=dict(sorted(found.items(), key=lambda it: -it[1].total.value)), runs=runs, seed=seed
    )


def indices_of(function: Callable[[np.ndarray], np.ndarray], count: int, samples: int, seed: int) -> list[Indices]:
    """Of a function on the unit cube. Saltelli's estimators, with percentile bootstrap intervals."""
    from scipy import stats  # half a second that most commands need not spend

    random = np.random.default_rng(seed)
    A, B = np.hsplit(stats.qmc.Sobol(2 * count, rng=random).random(samples), 2)
    design = np.vstack([A, B, *(np.where(np.arange(count) == i, B, A) for i in range(count))])
    values = function(design).reshape(count + 2, 1, samples)

    def sobol(rows: np.ndarray) -> np.ndarray:
        f = values[:, :, rows]
        result = stats.sobol_indices(func={"f_A": f[0], "f_B": f[1], "f_AB": f[2:]}, n=samples)
        return np.reshape([result.first_order, result.total_order], (2, count))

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
