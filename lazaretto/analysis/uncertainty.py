"""What a scenario's ranges and a fit's draws imply: quantiles over a fixed sample of them."""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ..model.ranges import even_days
from ..scenario.draws import Draws
from ..scenario.members import Members
from ..scenario.scenario import Scenario
from ..solver.stack import measure_all
from .choices import ranges_of
from .outcomes import R0, Outcome
from .sweep import check_distinct

QUANTILES = (0.05, 0.25, 0.5, 0.75, 0.95)


def is_slow(scenario: Scenario) -> bool:
    """Whether many runs of it take seconds: those with triggers cannot be stacked."""
    return any(change.trigger for change in scenario.interventions) or scenario.equations.size > 30


def _members(scenario: Scenario, draws: Draws | None) -> Members | None:
    count = 64 if is_slow(scenario) else 512
    knobs = {}
    if draws:
        count = min(count, draws.count)
        knobs = {knob: values[:count] for knob, values in draws.under(scenario).items()}
    if ranges := ranges_of(scenario, scenario.ranges):
        check_distinct([item.knob for item in ranges])
        shares = even_shares(len(ranges), count)
        knobs |= {item.knob: item.span.at(shares[:, index]) for index, item in enumerate(ranges)}
    return Members(scenario, knobs) if knobs else None


def even_shares(columns: int, count: int) -> np.ndarray:
    """Always the same quasi-random points of the unit cube."""
    from scipy.stats import qmc  # half a second that most commands need not spend

    return qmc.Sobol(columns, rng=1).random_base2(math.ceil(math.log2(count)))[:count]


class Bands(NamedTuple):
    quantiles: dict[str, np.ndarray]
    """For each series, (quantiles, even days). If any run fails there are none."""
    failed: float = 0.0
    """The share of the runs that are invalid or stop early."""


@lru_cache(maxsize=24)
def bands(scenario: Scenario, names: tuple[str, ...], draws: Draws | None = None) -> Bands:
    if not (members := _members(scenario, draws)):
        return Bands({})
    days = even_days(scenario.days)
    values = measure_all(
        members, lambda runs: np.hstack([runs.at(name, days) for name in names]), len(names) * len(days)
    )
    if failed := np.isnan(values).all(axis=1).mean():  # leaving them out would hide the worst cases
        return Bands({}, float(failed))
    return Bands(dict(zip(names, np.hsplit(np.quantile(values, QUANTILES, axis=0), len(names)), strict=True)))


@lru_cache(maxsize=24)
def spread_of(scenario: Scenario, series: str, day: float = 0.0, draws: Draws | None = None) -> dict[str, list[float]]:
    """The quantiles of each figure of the comparison table, where every run has that figure."""
    if not (members := _members(scenario, draws)):
        return {}
    model = scenario.model
    outcomes = {kind: Outcome(kind, series) for kind in ("peak", "peak_day") if series in model.series}
    outcomes |= {
        name: Outcome("total", name) for name in ("infections", "deaths") if name in ("infections", *model.totals)
    }
    outcomes |= {"days_over": Outcome("days_over")} if scenario.capacity else {}
    values = measure_all(
        members, lambda runs: np.column_stack([it.of_runs(runs, scenario) for it in outcomes.values()]), len(outcomes)
    )
    columns = {"R0": R0.of_members(members, day), **dict(zip(outcomes, values.T, strict=True))}
    return {
        key: np.quantile(column, QUANTILES).tolist() for key, column in columns.items() if np.isfinite(column).all()
    }
