"""A fit that needs no choices. docs/fitting.md describes what it decides, and why."""

import numpy as np

from ..analysis.reproduction.threshold import R0_of, reproduction_numbers
from ..equations.structure import structure_of
from ..errors import InputError, quoted
from ..model.ranges import Range
from ..scenario.batch import Batch
from ..scenario.observed import Observed
from ..scenario.parameters import symbol_of, with_parameters
from ..scenario.scenario import Scenario, measures_of
from ..solver.batches import Progress, no_progress
from ..text import finite
from . import summary
from .changes import LEAST_SHARE, Candidate, search, settled
from .growth import growth_alone
from .losses import Noise, unit_of
from .matching import by_increases
from .posterior import Sample, posterior
from .problem import Problem
from .reporting import Reporting, reporting_of
from .result import Curve, Doubt, Estimate, Fit, Loss
from .targets import Target, Window, target_of
from .unknowns import FIRST_CASES, plan_of
from .waves import after_stray_cases, latest_wave, troughs_of

_FEWEST_VALUES = 5
_MOST_NEGATIVE = 0.1  # of the values; with more, they are no counts
_CLEARLY_BETTER = 5.0  # in log likelihood
_SEARCHING = 0.55  # the share of the time


def fit_automatically(
    scenario: Scenario,
    data: list[Observed],
    window: Window,
    seed: int,
    may_move_start: bool = True,
    loss: Loss | None = None,
    progress: Progress = no_progress,
) -> Fit:
    """A series with a free scale gets a share reported. Day 0 may move to where the data that are used begin."""
    scenario = scenario.replace(interventions=measures_of(scenario))
    data = [by_increases(scenario, item) for item in data]
    targets = _targets(scenario, data, window)
    can_move = may_move_start and not scenario.interventions and all(item.first_date for item in data)
    # A model whose rates have seasons may follow any number of waves, and its day 0 is tied to them.
    can_move = can_move and bool(scenario.start_date) and not structure_of(scenario.equations).timed
    unit = scenario.model.time_unit
    troughs = troughs_of(targets[0], unit) if can_move else []
    random = np.random.default_rng(seed)

    def searched_from(index: int, share: tuple[float, float]) -> tuple[Candidate, list[Doubt]]:
        own, own_window = scenario, window
        if index or (can_move and window[0] is not None):
            own, own_window = _starting_at(scenario, targets[0], index, window)
        found, doubts = _searched(own, _targets(own, data, own_window), loss, random, _part(progress, *share))
        return found, doubts + [Doubt(kind="earlier waves", amount=index)] * bool(index)

    latest = latest_wave(targets[0], unit, troughs[-1]) if troughs else 0
    is_one_try = len(troughs) != 1
    found, doubts = searched_from(latest * is_one_try, (0, _SEARCHING if is_one_try else _SEARCHING / 2))
    if latest and not is_one_try and found.strays:
        found, doubts = searched_from(latest, (_SEARCHING / 2, _SEARCHING))
    reporting = reporting_of(found)
    sample = posterior(reporting.problem, reporting.centres, random, _part(progress, _SEARCHING, 1), reporting.prior)
    return _result(found.scenario, reporting, sample, doubts)


def _part(progress: Progress, start: float, end: float) -> Progress:
    return lambda share: progress(start + (end - start) * share)


def _searched(
    scenario: Scenario, targets: list[Target], loss: Loss | None, random: np.random.Generator, progress: Progress
) -> tuple[Candidate, list[Doubt]]:
    has_negatives = any((it.values < 0).mean() > _MOST_NEGATIVE for it in targets)
    first_loss = loss or ("squares" if has_negatives else "negbin")
    doubts: list[Doubt] = []
    if first_loss != "squares":
        targets, doubts = summary.without_negatives(targets)
    if stray := after_stray_cases(targets[0], scenario.model.time_unit):
        targets = [targets[0].only(np.arange(len(targets[0].days)) >= stray), *targets[1:]]
        doubts.append(Doubt(kind="stray cases", amount=stray))
    noises = [Noise.guessed(first_loss, it.values, unit_of(it.values)) for it in targets]
    found = search(plan_of(scenario, _change_days(targets)), targets, noises, random, progress)
    return _under_better_loss(found) if not loss and first_loss == "negbin" else found, doubts


def _targets(scenario: Scenario, data: list[Observed], window: Window) -> list[Target]:
    targets = [target for item in data if len((target := target_of(scenario, item, *window)).values)]
    if 0 < (count := sum(len(target.values) for target in targets)) < _FEWEST_VALUES:
        raise InputError(f"an automatic fit needs at least {_FEWEST_VALUES} values, and there are {count}")
    if not targets:
        raise InputError("no observed value lies within the run and the window")
    return targets


def _starting_at(scenario: Scenario, target: Target, index: int, window: Window) -> tuple[Scenario, Window]:
    """With day 0 where that value begins, since the first cases are those of day 0."""
    day = float((target.covers[0] if target.covers else target.days)[index])
    moved = scenario.replace(start_date=scenario.date_of(day), days=max(scenario.days - day, 0.001))
    return moved, (None, None if window[1] is None else window[1] - day)


def _change_days(targets: list[Target]) -> Range:
    """A change shows only with some values on either side of it."""
    days = np.unique(np.concatenate([target.days for target in targets]))
    margin = max(2, min(7, len(days) // 6))
    return Range(float(days[min(margin, len(days) - 1)]), float(days[max(len(days) - 1 - margin, 0)]))


def _under_better_loss(found: Candidate) -> Candidate:
    """Least squares, where small values scatter as widely as large ones."""
    problem = found.problem
    parts = list(
        zip(problem.targets, problem.noises, problem.split(problem.predicted(found.point[None])[0]), strict=True)
    )
    noises = [Noise("squares", 1.0, noise.unit).estimated(target.values, mean) for target, noise, mean in parts]
    if any(noise.size < 2 * noise.unit for noise in noises):  # such noise is only rounding
        return found
    total = sum(
        noise.log_likelihood(target.values, mean) for noise, (target, _, mean) in zip(noises, parts, strict=True)
    )
    if total < found.log_likelihood + _CLEARLY_BETTER:
        return found
    return settled(problem.but(noises=noises), found.point, found.scenario)


def _estimate(value: float, draws: np.ndarray) -> Estimate:
    """The middle 95% of the draws, reaching out to the best fit where that lies on a bound."""
    if not np.isfinite(draws).all():
        return Estimate(value=value)
    low, high = np.quantile(draws, [0.025, 0.975])
    return Estimate(value=value, low=min(low, value), high=max(high, value))


def _result(scenario: Scenario, reporting: Reporting, sample: Sample, doubts: list[Doubt]) -> Fit:
    problem = reporting.problem
    space = problem.space
    point = reporting.point[None]
    best = {parameter: float(f"{values[0]:.6g}") for parameter, values in space.parameters_at(point).items()}
    fitted = with_parameters(scenario, best)
    drawn = space.parameters_at(sample.points)
    last = {parameter: values[-sample.walkers :] for parameter, values in drawn.items()}
    R0 = R0_of(fitted)
    first = space.names.index(FIRST_CASES)
    mean = problem.unscaled(point)[0] * problem.by_value(reporting.scales)
    curves = _curves(problem, reporting, sample, mean)

    if not 1e-3 < point[0, 0] < 1 - 1e-3:
        name = symbol_of(scenario, space.names[0])
        doubts.append(
            Doubt(
                kind="lower bound" if point[0, 0] < 0.5 else "upper bound", names=(name,), amount=best[space.names[0]]
            )
        )
    doubts += [Doubt(kind="strays", names=(quoted(it.name),)) for it in curves if it.scatter and it.scatter.drift]
    if curves[0].scale_kind == "share" and curves[0].scale.value < LEAST_SHARE:
        doubts.append(Doubt(kind="small share"))
    has_changes = len(scenario.interventions) > len(measures_of(scenario))
    return Fit(
        scenario=fitted,
        loss=problem.noises[0].loss,
        estimates={parameter: _estimate(value, drawn[parameter]) for parameter, value in best.items()},
        R0=_estimate(R0, reproduction_numbers(Batch(fitted, drawn))) if R0 else None,
        curves=tuple(curves),
        doubts=tuple(doubts),
        last_data=problem.last_data,
        growth=None if has_changes else growth_alone(problem, mean),
        held=summary.held_fixed(fitted, list(best)),
        automatic=True,
        first_cases=_estimate(space.values_at(point)[0, first], space.values_at(sample.points)[:, first]),
        draws=summary.draws_of(fitted, last, problem.last_data),
    )


def _curves(problem: Problem, reporting: Reporting, sample: Sample, mean: np.ndarray) -> list[Curve]:
    last = slice(-sample.walkers, None)
    means = problem.unscaled(sample.points[last]) * problem.by_value(sample.scales[last])
    bands = problem.split(np.nanquantile(means, [0.025, 0.975], axis=0))
    scatters = summary.scatters_of(problem, sample, mean)
    curves = []
    for index, (target, fitted) in enumerate(zip(problem.targets, problem.split(mean), strict=True)):
        noise = problem.noises[index]
        scale = float(f"{reporting.scales[index]:.6g}")
        curves.append(
            Curve(
                name=target.observed.name,
                series=target.observed.series,
                days=target.days.tolist(),
                values=target.values.tolist(),
                fitted=fitted.tolist(),
                low=bands[index][0].tolist(),
                high=bands[index][1].tolist(),
                rmse=target.rmse(fitted),
                scale=_estimate(scale, sample.scales[:, index]),
                scale_kind=reporting.kinds[index],
                dispersion=finite(noise.size) if noise.loss == "negbin" else None,
                scatter=scatters[index],
            )
        )
    return curves
