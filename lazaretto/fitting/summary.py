"""The parts of a result that a fit of chosen values and an automatic one work out alike."""

from collections.abc import Mapping

import numpy as np

from ..analysis.reproduction.threshold import reproduction_numbers
from ..model.expression import names
from ..scenario.batch import Batch
from ..scenario.draws import Drawn, Draws
from ..scenario.parameters import intervention_field, value_of
from ..scenario.scenario import Scenario
from .posterior import Sample
from .problem import Problem
from .result import Doubt, Drift, Scatter
from .targets import Target

_DIGITS = 5
_RECENT_BLOCKS = 8
_LEAST_ELASTICITY = 0.05


def short(values: np.ndarray) -> tuple[float, ...]:
    """Since a link holds them."""
    return tuple(float(f"{value:.{_DIGITS}g}") for value in values)


def without_negatives(targets: list[Target]) -> tuple[list[Target], list[Doubt]]:
    negative = sum(int((it.values < 0).sum()) for it in targets)
    doubts = [Doubt(kind="negative counts", amount=negative)] if negative else []
    return [target.only(target.values >= 0) for target in targets], doubts


def draws_of(fitted: Scenario, parameters: Mapping[str, np.ndarray], last_data: float) -> Draws:
    found = []
    for parameter, values in parameters.items():
        field = intervention_field(fitted, parameter)
        change = fitted.interventions[field[0]] if field else None
        found.append(Drawn(knob=parameter, fitted=value_of(fitted, parameter), values=short(values), change=change))
    return Draws(knobs=tuple(found), last_data=last_data)


def scatters_of(problem: Problem, sample: Sample, mean: np.ndarray) -> list[Scatter]:
    found = []
    for index, part in enumerate(problem.split(mean)):
        scales, sizes = (short(column[-sample.walkers :, index]) for column in (sample.scales, sample.sizes))
        drift = drift_of(problem, index, part)
        found.append(Scatter(scales=scales, sizes=sizes, unit=problem.noises[index].unit, drift=drift))
    return found


def drift_of(problem: Problem, index: int, mean: np.ndarray) -> Drift | None:
    """None unless the residuals come in runs. Daily values are taken by the week, which evens out the weekdays."""
    target = problem.targets[index]
    noise = problem.noises[index]
    residuals = noise.residuals(target.values, mean)
    count = len(residuals)
    is_visible = target.rmse(mean) > 1e-3 * np.abs(target.values).max()
    if not is_visible or residuals[1:] @ residuals[:-1] <= 2.5 / np.sqrt(count) * (residuals @ residuals):
        return None
    step = float(np.median(np.diff(target.days)))
    is_daily = np.isclose(step * problem.scenario.model.time_unit.days, 1)
    block = 7 if is_daily and count >= 28 else 1
    floor = block * np.sqrt(noise.variance(np.array([noise.unit]))[0])
    observed, expected = (
        np.maximum(it[count % block :].reshape(-1, block).sum(axis=1), 0) + floor for it in (target.values, mean)
    )
    gaps = np.clip(np.log(observed / expected), -20, 20)[-_RECENT_BLOCKS:]
    return Drift(offset=gaps[-1], pace=np.sqrt(np.mean(np.diff(gaps) ** 2)) / (block * step))


def elasticities(scenario: Scenario) -> dict[str, float]:
    """Of R0, to each parameter that is not zero; zero where R0 is undefined."""
    names = [name for name, value in scenario.parameters.items() if value]
    if not names:
        return {}
    factors = 1 - 0.01 * np.eye(len(names), len(names) + 1)
    lowered = {name: scenario.parameters[name] * row for name, row in zip(names, factors, strict=True)}
    *values, usual = reproduction_numbers(Batch(scenario, lowered))
    with np.errstate(all="ignore"):
        found = np.nan_to_num((1 - np.array(values) / usual) / 0.01, posinf=0, neginf=0)
    return dict(zip(names, found.tolist(), strict=True))


def held_fixed(scenario: Scenario, fitted: list[str]) -> tuple[str, ...]:
    """The parameters that a fitted R0 depends on: those in R0, and those that set how fast the infected move on.

    The length of latency is not in R0, but the same growth takes a larger R0 when latency is longer.
    """
    model = scenario.model
    weights = {name: abs(value) for name, value in elasticities(scenario).items() if abs(value) > _LEAST_ELASTICITY}
    entries = {move.target for move in model.moves if move.infection}
    for move in model.moves:
        if move.source in entries and move.target in model.carriers and move.target != move.source:
            for name in sorted(set(names(move.rate)).intersection(model.parameters)):
                weights.setdefault(name, _LEAST_ELASTICITY)
    return tuple(sorted((name for name in weights if name not in fitted), key=lambda name: -round(weights[name], 2)))
