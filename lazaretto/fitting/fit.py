"""Fitting chosen values of a scenario to observed series."""

import numpy as np

from ..analysis.reproduction.threshold import R0_of, reproduction_numbers
from ..analysis.sensitivity.sweep import Varied
from ..errors import InputError, quoted
from ..scenario.observed import Observed
from ..scenario.parameters import symbol_of, with_parameters
from ..scenario.scenario import Scenario
from ..solver.batches import Progress, no_progress
from ..text import finite
from . import summary
from .growth import growth_alone
from .intervals import Spread, along_ridges, profiled
from .losses import Noise
from .posterior import posterior
from .problem import Problem
from .result import Curve, Doubt, Estimate, Fit, Loss
from .search import costs_of, descend
from .space import space_of
from .targets import Window, target_of


def fit(
    scenario: Scenario,
    data: list[Observed],
    window: Window,
    free: list[Varied],
    loss: Loss,
    seed: int,
    progress: Progress = no_progress,
    with_draws: bool = False,
) -> Fit:
    """The draws, which a projection needs, take a second or two more."""
    targets = [target_of(scenario, item, *window) for item in data]
    doubts: list[Doubt] = []
    if loss != "squares":
        targets, doubts = summary.without_negatives(targets)
    targets = [target for target in targets if len(target.values)]
    space = space_of(scenario, free)
    problem = Problem(scenario, targets, space, [Noise.guessed(loss, target.values) for target in targets])
    random = np.random.default_rng(seed)
    searching = 0.7 if with_draws else 1.0  # the share of the time
    point = _best_point(problem, random, lambda share: progress(searching * share))
    spread = Spread(problem, point)
    margins = spread.margins(np.eye(problem.unknowns))
    R0 = R0_of(problem.batch(point[None]).single(0))
    reach = profiled(
        problem, point, spread, lambda points: np.column_stack([points, *([_log_R0(problem, points)] if R0 else [])])
    )
    below, above = np.minimum(along_ridges(problem, point, spread, reach[:, : len(point)]), 1)
    rows = space.values_at(np.array([point, point - below, point + above]))
    is_inside = (point > 1e-4) & (point < 1 - 1e-4) & ~spread.idle[: len(point)]
    if (cut := is_inside & ((point - below <= 0) | (point + above >= 1))).any():
        names = [symbol_of(scenario, parameter) for parameter, is_cut in zip(space.names, cut, strict=True) if is_cut]
        doubts.append(Doubt(kind="interval cut", names=tuple(names)))
    doubts += _about_estimates(problem, point, spread, margins) + _about_residuals(problem, spread)

    fitted = with_parameters(
        scenario, {parameter: float(f"{value:.6g}") for parameter, value in zip(space.names, rows[0], strict=True)}
    )
    curves = _curves(problem, spread, margins[len(point) :].tolist())
    draws = None
    if with_draws:
        sample = posterior(problem, point[None], random, lambda share: progress(searching + (1 - searching) * share))
        draws = summary.draws_of(fitted, space.parameters_at(sample.points[-sample.walkers :]), problem.last_data)
        scatters = summary.scatters_of(problem, sample, spread.mean)
        curves = [curve.model_copy(update={"scatter": it}) for curve, it in zip(curves, scatters, strict=True)]
    progress(1.0)
    return Fit(
        scenario=fitted,
        loss=loss,
        estimates={
            parameter: Estimate(value=it[0], low=it[1], high=it[2])
            for parameter, it in zip(space.names, rows.T, strict=True)
        },
        R0=_on_log_scale(R0, *reach[:, -1]) if R0 else None,
        curves=tuple(curves),
        doubts=tuple(doubts),
        last_data=problem.last_data,
        growth=growth_alone(problem, spread.mean),
        held=summary.held_fixed(fitted, space.names),
        draws=draws,
    )


def _best_point(problem: Problem, random: np.random.Generator, progress: Progress) -> np.ndarray:
    from scipy.stats import qmc  # half a second that most commands need not spend

    space = problem.space
    size = len(space.names)
    present = space.present[None]
    shares = qmc.Sobol(size, rng=random).random(16 if problem.slow else 64 if size < 3 else 256)
    even = np.column_stack([item.span.at(shares[:, index]) for index, item in enumerate(space.unknowns)])
    near = np.clip(present + 0.1 * random.normal(size=shares.shape), 0, 1)
    pool = np.vstack([shares, space.points_at(even), near])
    costs = costs_of(problem.residuals(pool))
    progress(0.15)
    count = 2 if problem.slow else min(4 * size + 2, 24)
    # The best of each kind of guess, so that the starts do not all lie in one valley.
    chosen = (costs.reshape(3, -1).argsort(axis=1) + len(shares) * np.arange(3)[:, None]).T.ravel()[:count]
    points, costs = descend(
        problem.residuals, np.vstack([present, pool[chosen]]), 20, 1e-3, lambda share: progress(0.15 + 0.4 * share)
    )
    if not np.isfinite(costs.min()):
        raise InputError("no values within the bounds give a run that reaches the end of the data")
    points, costs = descend(
        problem.residuals,
        points[costs.argsort()[: 1 + count // 4]],
        60,
        1e-6,
        lambda share: progress(0.55 + 0.35 * share),
    )
    point = points[[costs.argmin()]]
    for _ in range(4 if problem.loss == "negbin" or len(problem.targets) > 1 else 1):
        problem.estimate_noise(point[0])
        point = descend(problem.residuals, point, 40, 1e-10)[0]
    problem.estimate_noise(point[0])
    return point[0]


def _log_R0(problem: Problem, points: np.ndarray) -> np.ndarray:
    with np.errstate(all="ignore"):
        return np.log(reproduction_numbers(problem.batch(points)))


def _on_log_scale(value: float, below: float, above: float) -> Estimate:
    return Estimate(
        value=value,
        low=value * np.exp(-below) if below < 20 else None,
        high=value * np.exp(above) if above < 20 else None,
    )


def _curves(problem: Problem, spread: Spread, scale_margins: list[float]) -> list[Curve]:
    margins = np.nan_to_num(spread.margins(spread.J), posinf=0)
    curves = []
    parts = map(problem.split, (spread.mean, margins, spread.scales))
    for target, noise, mean, margin, scales in zip(problem.targets, problem.noises, *parts, strict=True):
        curves.append(
            Curve(
                name=target.observed.name,
                series=target.observed.series,
                days=target.days.tolist(),
                values=target.values.tolist(),
                fitted=mean.tolist(),
                low=np.maximum(mean - margin, np.minimum(mean, 0)).tolist(),
                high=(mean + margin).tolist(),
                rmse=target.rmse(mean),
                scale=_on_log_scale(
                    float(scales[0]), *[scale_margins.pop(0) if target.observed.free_scale else 0.0] * 2
                ),
                scale_kind="free" if target.observed.free_scale else "given",
                dispersion=finite(noise.size) if problem.loss == "negbin" else None,
            )
        )
    return curves


def _about_estimates(problem: Problem, point: np.ndarray, spread: Spread, margins: np.ndarray) -> list[Doubt]:
    names = [symbol_of(problem.scenario, parameter) for parameter in problem.space.names]
    names += [f"the scale of {quoted(it.observed.name)}" for it in problem.targets if it.observed.free_scale]
    pairs, found = spread.entangled(), []
    for index, (share, value) in enumerate(zip(point, problem.space.values_at(point), strict=True)):
        if spread.idle[index]:
            found.append(Doubt(kind="idle", names=(names[index],)))
        elif not 1e-4 < share < 1 - 1e-4:
            found.append(
                Doubt(kind="lower bound" if share < 0.5 else "upper bound", names=(names[index],), amount=value)
            )
        elif margins[index] > 0.5 and not any(index in pair for pair in pairs):
            found.append(Doubt(kind="loose", names=(names[index],)))
    return found + [Doubt(kind="entangled", names=(names[a], names[b])) for a, b in pairs[:4]]


def _about_residuals(problem: Problem, spread: Spread) -> list[Doubt]:
    standard, found = (problem.values - spread.mean) / spread.deviation, []
    if problem.loss == "poisson" and (excess := (standard**2).sum() / spread.freedom) > 2:
        found.append(Doubt(kind="scatter", amount=excess))
    for target, part, mean in zip(problem.targets, problem.split(standard), problem.split(spread.mean), strict=True):
        visible = target.rmse(mean) > 1e-3 * np.abs(target.values).max()
        if visible and len(part) >= 10 and part[1:] @ part[:-1] > 0.55 * part @ part:
            found.append(Doubt(kind="runs", names=(quoted(target.observed.name),)))
    return found
