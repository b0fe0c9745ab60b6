"""Does the best option stay best if the assumptions are wrong? Every option is run on the same wrong assumptions."""

from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ...outcomes.outcome import Outcome
from ...scenario.batch import Batch
from ...scenario.parameters import range_of, value_of
from ...scenario.scenario import Scenario
from ..measuring import values_of
from ..sensitivity.choices import continuous_parameters, ranges_of
from ..sensitivity.uncertainty import even_shares, is_slow
from .comparison import TIE, Comparison, Entry
from .timing import Slip, slip_of

NUDGE = 0.25
"""How far each assumption is moved, as a share of it."""
_MOST_NUDGED = 24
_FEWEST_NUDGED = 8  # where runs cannot be stacked
_DRAWS = 256
_FEWEST_DRAWS = 32

Parameters = tuple[tuple[str, tuple[float, ...]], ...]


@dataclass(frozen=True)
class Contest:
    """The options on the same draws from the ranges."""

    draws: int
    """Those in which every option could be run."""
    failed: int
    shares: dict[Entry, float]
    """Of the draws, those in which it is best or equal best."""
    has_ties: bool
    spreads: dict[Entry, tuple[float, float]]
    """The middle 90% of its outcome."""


class Nudge(NamedTuple):
    """One assumption moved alone."""

    parameter: str
    factor: float
    values: dict[Entry, float]
    best: list[Entry]


@dataclass(frozen=True)
class Robustness:
    rivals: list[Entry]
    """The options that share their assumptions and have a value."""
    leaders: list[Entry]
    """The best of them as things stand."""
    contest: Contest | None
    nudges: list[Nudge]
    slip: Slip | None
    """That of the first leader."""

    @property
    def untried(self) -> list[str]:
        """The assumptions for which there was no time, or under which an option could not be run."""
        tried = {nudge.parameter for nudge in self.nudges}
        return [parameter for parameter in _assumptions(self.rivals[0]) if parameter not in tried]

    @property
    def weightiest(self) -> list[str]:
        """The assumptions, led by those that move the leader's outcome furthest."""
        outcomes: dict[str, list[float]] = {}
        for nudge in self.nudges:
            outcomes.setdefault(nudge.parameter, []).append(nudge.values[self.leaders[0]])
        return sorted(outcomes, key=lambda parameter: -np.ptp(outcomes[parameter]))


def robustness_of(comparison: Comparison) -> Robustness:
    standing = comparison.columns[comparison.criterion]
    rivals = [entry for entry in standing.values if not entry.is_apart]
    if not rivals:
        return Robustness([], [], None, [], None)
    trial = _Trial(rivals, standing.outcome)
    leaders = _best(rivals, np.array([standing.values[entry] for entry in rivals]))
    slip = slip_of(leaders[0].scenario, standing.outcome, leaders[0].draws)
    return Robustness(rivals, leaders, trial.contest(), trial.nudges(), slip)


def _best(rivals: list[Entry], values: np.ndarray) -> list[Entry]:
    return [entry for entry, value in zip(rivals, values, strict=True) if value <= values.min() * (1 + TIE)]


@lru_cache(maxsize=64)
def _outcomes(scenario: Scenario, parameters: Parameters, outcome: Outcome) -> np.ndarray:
    """Kept, because an edit to one option leaves the others as they were."""
    return values_of(outcome, Batch(scenario, {parameter: np.array(values) for parameter, values in parameters}))


@dataclass(frozen=True)
class _Trial:
    rivals: list[Entry]
    outcome: Outcome

    @property
    def is_slow(self) -> bool:
        return any(is_slow(entry.scenario) for entry in self.rivals)

    def run(self, entry: Entry, parameters: dict[str, np.ndarray]) -> np.ndarray:
        frozen = tuple((parameter, tuple(values.tolist())) for parameter, values in parameters.items())
        return _outcomes(entry.scenario, frozen, self.outcome)

    def contest(self) -> Contest | None:
        ranges = {entry: ranges_of(entry.uncertain, entry.uncertain.ranges) for entry in self.rivals}
        parameters = list(dict.fromkeys(item.parameter for own in ranges.values() for item in own))
        fitted = self.rivals[0].draws
        if not parameters and not fitted:
            return None
        count = min(_FEWEST_DRAWS if self.is_slow else _DRAWS, fitted.count if fitted else _DRAWS)
        shares = dict(zip(parameters, even_shares(len(parameters), count).T, strict=True)) if parameters else {}
        values = np.empty((len(self.rivals), count))
        for row, entry in enumerate(self.rivals):
            drawn = {parameter: it[:count] for parameter, it in fitted.under(entry.scenario).items()} if fitted else {}
            values[row] = self.run(
                entry, drawn | {it.parameter: it.span.at(shares[it.parameter]) for it in ranges[entry]}
            )
        values = values[:, np.isfinite(values).all(axis=0)]
        if not values.size:
            return Contest(0, count, {}, False, {})
        is_best = values <= values.min(axis=0) * (1 + TIE)
        lows, highs = np.quantile(values, [0.05, 0.95], axis=1).tolist()
        return Contest(
            draws=values.shape[1],
            failed=count - values.shape[1],
            shares=dict(zip(self.rivals, is_best.mean(axis=1).tolist(), strict=True)),
            has_ties=bool((is_best.sum(axis=0) > 1).any()),
            spreads=dict(zip(self.rivals, zip(lows, highs, strict=True), strict=True)),
        )

    def _tried(self, shared: Scenario) -> list[str]:
        """If there is no time for all the assumptions, those that matter most where nothing is done."""
        parameters = _assumptions(self.rivals[0])
        most = _FEWEST_NUDGED if self.is_slow else _MOST_NUDGED
        if len(parameters) <= most or self.outcome.kind == "cost" or is_slow(shared):
            return parameters[:most]
        factors = 1 - NUDGE * np.eye(len(parameters) + 1, len(parameters)).T
        lowered = {
            parameter: tuple(value_of(shared, parameter) * row)
            for parameter, row in zip(parameters, factors, strict=True)
        }
        *values, usual = _outcomes(shared, tuple(lowered.items()), self.outcome)
        return [parameters[index] for index in np.argsort(-np.abs(np.array(values) - usual))[:most]]

    def nudges(self) -> list[Nudge]:
        """A lever's baseline is an assumption too, and every option's value of it moves in proportion."""
        shared = self.rivals[0].shared
        moves = [
            (parameter, factor)
            for parameter in self._tried(shared)
            for factor in (1 - NUDGE, 1 + NUDGE)
            if _is_plausible(shared, parameter, factor)
        ]
        if not moves:
            return []
        factors = {
            parameter: np.array([factor if moved == parameter else 1.0 for moved, factor in moves])
            for parameter, _ in moves
        }
        values = np.array(
            [
                self.run(
                    entry,
                    {parameter: value_of(entry.scenario, parameter) * column for parameter, column in factors.items()},
                )
                for entry in self.rivals
            ]
        )
        return [
            Nudge(parameter, factor, dict(zip(self.rivals, column.tolist(), strict=True)), _best(self.rivals, column))
            for (parameter, factor), column in zip(moves, values.T, strict=True)
            if np.isfinite(column).all()
        ]


def _assumptions(entry: Entry) -> list[str]:
    """The parameters and the first cases. The size of the population is known, and would only scale every count.

    After a fit there are none: with any one of them moved alone, the run would no longer follow the data.
    """
    if entry.draws:
        return []
    scenario = entry.shared
    model = scenario.model
    population = sum(scenario.starting_values().values())
    parameters = [
        parameter
        for parameter in continuous_parameters(scenario)
        if scenario.parameters.get(parameter)
        and model.quantity(parameter).unit != "people"
        and not (population > 2 and np.isclose(scenario.parameters[parameter], population))
    ]
    return parameters + [name for name in model.infected if isinstance(it := scenario.start[name], float) and it]


def _is_plausible(scenario: Scenario, parameter: str, factor: float) -> bool:
    """Within the slider's range, which keeps a share from passing 1; unless the value is outside it already."""
    span = range_of(scenario, parameter)
    value = value_of(scenario, parameter)
    return parameter in scenario.start or not span.low <= value <= span.high or span.low <= value * factor <= span.high
